//! Expands a suite into runs, and checks all that can be checked without solving.

mod instances;
mod methods;
mod optima;
mod options;
mod suite;

use std::cell::RefCell;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Command;
use instances::InstanceFile;
use methods::Variant;
use options::Setting;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use suite::clap_cause;
use suite::{Source, Study, Suite, unknown};
use toml::{Spanned, Value};

use super::log::{Row, Run};
use super::ranges::numbers;
use crate::base::notes::Notes;
use crate::{Error, Result, problems};

const DEFAULT_TIME_LIMIT: f64 = 600.0;
const MOST_RUNS: usize = 1_000_000;

/// What the user asked for.
pub(crate) struct Request {
    pub suite: PathBuf,
    pub output: PathBuf,
    pub data: Option<PathBuf>,
    /// Names of studies; all if empty.
    pub only: Vec<String>,
    /// Replaces the suite's own limits.
    pub time_limit: Option<f64>,
    pub shard: Shard,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        };
        let shard = text
            .split_once('/')
            .and_then(parse)
            .filter(|shard| (1..=shard.count).contains(&shard.index));
        shard.ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}

pub(crate) struct Plan {
    /// The working folder of every run.
    pub folder: PathBuf,
    pub tasks: Vec<Task>,
}

pub(crate) struct Task {
    pub run: Run,
    /// What follows `exactnet solve`.
    pub arguments: Vec<String>,
    in_shard: bool,
}

impl Plan {
    /// `solve` is the command that will be run; its parser checks every option. Generated files are
    /// written.
    pub fn new(request: &Request, solve: &Command, notes: &Notes) -> Result<Self> {
        let source = Source::read(&request.suite, notes)?;
        let suite = source.parse()?;
        let absolute = |path: &Path| {
            std::path::absolute(path).map_err(|cause| Error::in_file(path.display(), cause))
        };
        let data = request.data.as_deref().map(absolute).transpose()?;
        let output = absolute(&request.output)?;
        let checksums = RefCell::default();
        let planner = Planner {
            request,
            source: &source,
            suite: &suite,
            data,
            output,
            notes,
            checksums,
            left_out: RefCell::default(),
        };

        let names = || suite.study.iter().map(Study::name);
        if let Some(wrong) = request.only.iter().find(|wanted| names().all(|name| name != *wanted))
        {
            return Err(source.file_error(unknown("study", wrong, names())));
        }
        let mut tasks = Vec::new();
        for (position, study) in suite.study.iter().enumerate() {
            if names().take(position).any(|name| name == study.name()) {
                return Err(source.error(
                    &study.problem,
                    format!("two studies are called '{}'; give one a `name`", study.name()),
                ));
            }
            if request.only.is_empty() || request.only.iter().any(|name| name == study.name()) {
                tasks.extend(planner.study(study, position, solve)?);
            }
        }
        // All methods of a case go to one shard, so that their times come from one machine.
        for (number, case) in
            tasks.chunk_by_mut(|a, b| a.run.position[..2] == b.run.position[..2]).enumerate()
        {
            case.iter_mut().for_each(|task| {
                task.in_shard = number % request.shard.count + 1 == request.shard.index
            });
        }
        Ok(Self { folder: source.folder.clone(), tasks })
    }

    /// This shard's tasks that have no row yet, or with `retry_failed` only a failed one.
    pub fn missing(&self, logged: &[Row], retry_failed: bool) -> Vec<&Task> {
        let rows = self.latest_rows(logged);
        let is_done = |row: Option<&Row>| {
            row.is_some_and(|row| !(retry_failed && row.result.failure.is_some()))
        };
        self.tasks
            .iter()
            .zip(rows)
            .filter(|&(task, row)| task.in_shard && !is_done(row))
            .map(|(task, _)| task)
            .collect()
    }

    /// The logged rows that belong to this plan, under its present titles, order and known optima.
    pub fn rows(&self, logged: &[Row]) -> Vec<Row> {
        let current = |(task, row): (&Task, Option<&Row>)| {
            Some(Row { run: task.run.clone(), ..row?.clone() })
        };
        self.tasks.iter().zip(self.latest_rows(logged)).filter_map(current).collect()
    }

    fn latest_rows<'r>(&self, logged: &'r [Row]) -> Vec<Option<&'r Row>> {
        let latest: FxHashMap<_, _> =
            logged.iter().map(|row| ((row.run.key(), &row.run.fingerprint), row)).collect();
        self.tasks
            .iter()
            .map(|task| latest.get(&(task.run.key(), &task.run.fingerprint)).copied())
            .collect()
    }
}

struct Planner<'a> {
    request: &'a Request,
    source: &'a Source,
    suite: &'a Suite,
    data: Option<PathBuf>,
    output: PathBuf,
    notes: &'a Notes,
    checksums: RefCell<FxHashMap<PathBuf, u32>>,
    /// The names of optional instances that are not there.
    left_out: RefCell<Vec<String>>,
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

impl Planner<'_> {
    fn study(&self, study: &Study, position: usize, solve: &Command) -> Result<Vec<Task>> {
        let entries = crate::load::all();
        let problem = study.problem.get_ref();
        let Some((entry, solve)) =
            entries.iter().find(|entry| entry.name == problem).zip(solve.find_subcommand(problem))
        else {
            let known = entries.iter().map(|entry| entry.name);
            return Err(self.source.error(&study.problem, unknown("problem", problem, known)));
        };
        let variants = self.variants(study, entry)?;
        let seeds = self.seeds(study)?;
        let common = self.common(study)?;
        let mut parser = solve.clone();
        let mut tasks = Vec::new();
        for mut instance in self.instances(study)? {
            instance
                .advice
                .retain(|name, _| solve.get_arguments().any(|flag| flag.get_long() == Some(name)));
            let own = variants
                .iter()
                .map(|variant| self.own_settings(solve, &instance, variant))
                .collect::<Result<Vec<_>>>()?;
            for case in self.cases(
                solve,
                &instance,
                &[&instance.advice, &study.options, &instance.options],
            )? {
                if tasks.len() + seeds.len() * variants.len() > MOST_RUNS {
                    return Err(self.source.error(
                        &study.problem,
                        format!("this study has more than {MOST_RUNS} runs"),
                    ));
                }
                let files =
                    case.iter().filter_map(|setting| setting.file.as_ref()).chain([&instance.path]);
                let data = files
                    .map(|file| self.file_checksum(file))
                    .collect::<Result<Vec<_>>>()?
                    .join(" ");
                for &seed in &seeds {
                    let case_position = tasks.len() / variants.len();
                    for (column, (variant, own)) in variants.iter().zip(&own).enumerate() {
                        let inherited = case
                            .iter()
                            .filter(|setting| own.iter().all(|other| other.name != setting.name));
                        let settings: Vec<_> = inherited.chain(own).collect();
                        let run = Run {
                            instance: instance.name.clone(),
                            parameters: case
                                .iter()
                                .map(|setting| (setting.name.clone(), setting.shown.clone()))
                                .collect(),
                            method: variant.name.clone(),
                            seed,
                            data: data.clone(),
                            exact: variant.method.exact,
                            baseline: variant.is_baseline,
                            position: [position, case_position, column],
                            ..common.clone()
                        };
                        let task = self.task(run, &instance, variant, &settings)?;
                        parser
                            .try_get_matches_from_mut(&task.arguments)
                            .map_err(|error| self.blame(&error, study, &settings))?;
                        tasks.push(task);
                    }
                }
            }
        }
        let planned = tasks.len();
        let mut runs: Vec<_> = tasks.iter_mut().map(|task| &mut task.run).collect();
        runs.iter_mut().for_each(|run| run.planned = planned);
        let mut seen = FxHashSet::default();
        if let Some(run) = runs.iter().find(|run| !seen.insert(run.key())) {
            return Err(self
                .source
                .error(&study.problem, format!("this study lists {} twice", run.case())));
        }
        self.attach_optima(study, &mut runs)?;
        Ok(tasks)
    }

    /// What all runs of a study share.
    fn common(&self, study: &Study) -> Result<Run> {
        let positive = |own: &Option<Spanned<f64>>, shared: &Option<Spanned<f64>>| match own
            .as_ref()
            .or(shared.as_ref())
        {
            Some(limit) if !(f64::MIN_POSITIVE..1e9).contains(limit.get_ref()) => Err(self
                .source
                .error(limit, "a limit must be above 0 and below 10^9, in seconds or GB")),
            limit => Ok(limit.map(|limit| *limit.get_ref())),
        };
        let threads = match study.threads.as_ref().or(self.suite.threads.as_ref()) {
            Some(count) if !(1..=1024).contains(count.get_ref()) => {
                return Err(self.source.error(count, "threads must be from 1 to 1024"));
            }
            count => count.map_or(1, |count| *count.get_ref()),
        };
        let time_limit =
            self.request.time_limit.or(positive(&study.time_limit, &self.suite.time_limit)?);
        let file_stem =
            || self.request.suite.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Run {
            suite: self.suite.title.clone().unwrap_or_else(file_stem),
            study: study.name().to_owned(),
            problem: study.problem.get_ref().clone(),
            time_limit: time_limit.unwrap_or(DEFAULT_TIME_LIMIT),
            memory_limit: positive(&study.memory_limit, &self.suite.memory_limit)?,
            threads,
            ..Run::default()
        })
    }

    fn seeds(&self, study: &Study) -> Result<Vec<u64>> {
        let Some(seeds) = &study.seeds else { return Ok(vec![0]) };
        let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let text = match seeds.get_ref() {
            Value::Array(items) => items.iter().map(word).collect::<Vec<_>>().join(","),
            value => word(value),
        };
        numbers(&text).map_err(|cause| self.source.error(seeds, format!("seeds: {cause}")))
    }

    fn own_settings(
        &self,
        solve: &Command,
        instance: &InstanceFile,
        variant: &Variant,
    ) -> Result<Vec<Setting>> {
        let mut cases = self.cases(solve, instance, &[&variant.options])?;
        match variant.options.values().next() {
            Some(place) if cases.len() > 1 => Err(self.source.error(
                place,
                "a method's options take one value each; list the method again for another",
            )),
            _ => Ok(cases.remove(0)),
        }
    }

    fn task(
        &self,
        mut run: Run,
        instance: &InstanceFile,
        variant: &Variant,
        settings: &[&Setting],
    ) -> Result<Task> {
        let mut flags = vec![
            format!("--method={}", variant.method.name),
            format!("--seed={}", run.seed),
            format!("--time-limit={}", run.time_limit),
            format!("--threads={}", run.threads),
        ];
        flags.extend(variant.backend.map(|backend| format!("--backend={}", backend.name())));

        // Files count by their content, so a run is the same wherever the data lies.
        let mut recipe =
            vec![run.problem.clone(), flags.join(" "), run.memory_limit.unwrap_or(0.0).to_string()];
        recipe.push(self.file_checksum(&instance.path)?);
        for setting in settings {
            let value = setting
                .file
                .as_ref()
                .map_or_else(|| Ok(setting.shown.clone()), |file| self.file_checksum(file))?;
            recipe.push(format!("{}={value}", setting.name));
        }
        run.fingerprint = format!("{:08x}", checksum(recipe.join("\n").as_bytes()));

        let mut arguments = vec![run.problem.clone(), instance.path.display().to_string()];
        arguments
            .extend(settings.iter().filter_map(|setting| setting.argument.clone()).chain(flags));
        Ok(Task { run, arguments, in_shard: true })
    }

    fn file_checksum(&self, path: &Path) -> Result<String> {
        let mut known = self.checksums.borrow_mut();
        if !known.contains_key(path) {
            let mut sink = flate2::CrcWriter::new(std::io::sink());
            File::open(path)
                .and_then(|mut file| std::io::copy(&mut file, &mut sink))
                .map_err(|cause| Error::in_file(path.display(), cause))?;
            known.insert(path.to_owned(), sink.crc().sum());
        }
        Ok(known[path].to_string())
    }

    /// Puts an error of the parser on the line of the option that it names.
    fn blame(&self, error: &clap::Error, study: &Study, settings: &[&Setting]) -> Error {
        let cause = clap_cause(error);
        let is_named = |argument: &String| {
            cause.split([' ', '\'']).any(|word| Some(word) == argument.split('=').next())
        };
        match settings.iter().find(|setting| setting.argument.as_ref().is_some_and(is_named)) {
            Some(setting) => self.source.error(&setting.place, &cause),
            None => self.source.error(&study.problem, &cause),
        }
    }
}
