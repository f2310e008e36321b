//! The runs of one study: instances × options × seeds × methods.

use clap::Command;
use rustc_hash::FxHashSet;
use toml::{Spanned, Value};

use super::instances::InstanceFile;
use super::methods::{Runner, Variant};
use super::planner::{Planner, checksum};
use super::setting::Setting;
use super::suite::{Study, clap_cause, unknown};
use super::task::Task;
use crate::bench::grouping::slug;
use crate::bench::log::{CERTIFICATES, Run};
use crate::bench::ranges::numbers;
use crate::{Error, Result};

const DEFAULT_TIME_LIMIT: f64 = 600.0;
const WITH_CERTIFICATES: [&str; 5] = ["closeness", "median", "center", "service", "set-cover"];
const MOST_RUNS: usize = 1_000_000;

impl Planner<'_> {
    pub(super) fn study(
        &self,
        study: &Study,
        position: usize,
        solve: &Command,
    ) -> Result<Vec<Task>> {
        let entries = crate::load::all();
        let problem = study.problem.get_ref();
        let Some((entry, solve)) =
            entries.iter().find(|entry| entry.name == problem).zip(solve.find_subcommand(problem))
        else {
            let known = entries.iter().map(|entry| entry.name);
            return Err(self.source.error(&study.problem, unknown("problem", problem, known)));
        };
        let mut variants = self.variants(study, entry, solve)?;
        self.add_views(study, &variants, solve)?;
        self.method_names.borrow_mut().extend(variants.iter().map(|variant| variant.name.clone()));
        variants.retain(|variant| self.request.filter.keeps_method(&variant.name));
        if self.request.certificates && !WITH_CERTIFICATES.contains(&entry.name) {
            self.notes.add(format!("{problem} has no certificates, and runs without"));
        }
        let seeds = self.seeds(study)?;
        let common = self.common(study)?;
        let mut parser = solve.clone();
        let mut tasks = Vec::new();
        for mut instance in self.instances(study)?.into_iter().filter(|_| !variants.is_empty()) {
            let is_flag =
                |name: &str| solve.get_arguments().any(|flag| flag.get_long() == Some(name));
            instance.advice.retain(|name, _| is_flag(name));
            for case in self.cases(solve, &instance, study)? {
                if tasks.len() + seeds.len() * variants.len() > MOST_RUNS {
                    let cause = format!("this study has more than {MOST_RUNS} runs");
                    return Err(self.source.error(&study.problem, cause));
                }
                let shared = self.of_case(&common, &instance, &case)?;
                let settings =
                    variants.iter().map(|variant| self.settings(solve, &instance, &case, variant));
                let settings = settings.collect::<Result<Vec<_>>>()?;
                for (repeat, &seed) in seeds.iter().enumerate() {
                    let case_position = tasks.len() / variants.len();
                    for (variant, settings) in variants.iter().zip(&settings) {
                        let position = [position, case_position, variant.position];
                        let mut task = self.task(
                            Run { seed, position, ..shared.clone() },
                            &instance,
                            variant,
                            settings,
                        )?;
                        if repeat == 0 {
                            let parsed = parser.try_get_matches_from_mut(&task.arguments);
                            parsed.map_err(|error| self.blame(&error, study, settings))?;
                        } else if !variant.is_random && !study.repeat_all {
                            task.repeats = Some(repeat * variants.len());
                        }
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
        let mut seeds =
            numbers(&text).map_err(|cause| self.source.error(seeds, format!("seeds: {cause}")))?;
        seeds.truncate(self.request.filter.draws.unwrap_or(usize::MAX));
        Ok(seeds)
    }

    /// What all runs on an instance with these settings share.
    fn of_case(&self, common: &Run, instance: &InstanceFile, case: &[Setting]) -> Result<Run> {
        let files = case.iter().filter_map(|setting| setting.file.as_ref()).chain([&instance.path]);
        let data = files.map(|file| self.file_checksum(file)).collect::<Result<Vec<_>>>()?;
        let by_name = |text: fn(&Setting) -> Option<&str>| {
            case.iter()
                .filter_map(|setting| Some((setting.name.clone(), text(setting)?.to_owned())))
                .collect()
        };
        Ok(Run {
            instance: instance.name.clone(),
            parameters: by_name(|setting| Some(&setting.shown)),
            levels: by_name(|setting| setting.level.as_deref()),
            values: by_name(|setting| setting.is_scaled.then(|| setting.value())),
            data: data.join(" "),
            ..common.clone()
        })
    }

    fn task(
        &self,
        run: Run,
        instance: &InstanceFile,
        variant: &Variant,
        settings: &[Setting],
    ) -> Result<Task> {
        let mut run = Run { method: variant.name.clone(), baseline: variant.is_baseline, ..run };
        let mut flags = vec![
            format!("--seed={}", run.seed),
            format!("--time-limit={}", run.time_limit),
            format!("--threads={}", run.threads),
        ];
        let mut outside = None;
        match &variant.runner {
            Runner::Own { method, backend } => {
                run.exact = method.exact;
                flags.insert(0, format!("--method={}", method.name));
                flags.extend(backend.map(|backend| format!("--backend={}", backend.name())));
            }
            Runner::Outside { source, place } => {
                outside = Some(self.outside(source, place, &run, settings)?)
            }
        }

        // Files count by their content, so a run is the same wherever the data lies.
        let mut recipe =
            vec![run.problem.clone(), flags.join(" "), run.memory_limit.unwrap_or(0.0).to_string()];
        recipe.push(self.file_checksum(&instance.path)?);
        for setting in settings {
            let value = match &setting.file {
                Some(file) => self.file_checksum(file)?,
                None if setting.is_scaled => setting.value().to_owned(),
                None => setting.shown.clone(),
            };
            recipe.push(format!("{}={value}", setting.name));
        }
        let is_outside = outside.is_some();
        if let Some((flag, identity)) = outside {
            flags.push(flag);
            recipe.extend(identity);
        }
        let is_certified = self.request.certificates
            && run.exact
            && WITH_CERTIFICATES.contains(&run.problem.as_str());
        recipe.extend(is_certified.then(|| "certificate".to_owned()));
        run.fingerprint = format!("{:08x}", checksum(recipe.join("\n").as_bytes()));
        let certificate = is_certified.then(|| {
            let names =
                [&run.study, &run.instance, &run.method, &run.fingerprint].map(|name| slug(name));
            self.output.join(CERTIFICATES).join(names.join("-") + ".txt")
        });
        flags.extend(certificate.as_ref().map(|path| format!("--certificate={}", path.display())));

        let mut arguments = vec![run.problem.clone(), instance.path.display().to_string()];
        arguments
            .extend(settings.iter().flat_map(|setting| setting.arguments.clone()).chain(flags));
        Ok(Task { run, arguments, is_outside, certificate, repeats: None, in_shard: true })
    }

    /// Puts an error of the parser on the line of the option that it names.
    fn blame(&self, error: &clap::Error, study: &Study, settings: &[Setting]) -> Error {
        let cause = clap_cause(error);
        let is_named = |argument: &String| {
            cause.split([' ', '\'']).any(|word| Some(word) == argument.split('=').next())
        };
        match settings.iter().find(|setting| setting.arguments.iter().any(is_named)) {
            Some(setting) => self.source.error(&setting.place, &cause),
            None => self.source.error(&study.problem, &cause),
        }
    }
}
