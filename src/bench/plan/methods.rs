//! The columns of a study: its methods, each with a back end and options of its own.

use clap::Command;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::planner::Planner;
use super::setting::Setting;
use super::suite::{Options, Study, options_at, unknown};
use crate::Result;
use crate::backend::BackendKind;
use crate::bench::log::Run;
use crate::bench::outside::{Outside, PLACEHOLDERS, Source, fill, solution_file};
use crate::load::Entry;
use crate::problems::MethodInfo;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    method: Option<String>,
    command: Option<Vec<String>>,
    solutions: Option<String>,
    name: Option<String>,
    /// Whether its answer depends on the seed.
    random: Option<bool>,
    #[serde(default)]
    options: Table,
}

pub(super) struct Variant {
    /// What tables call it.
    pub name: String,
    /// Its place among the study's methods.
    pub position: usize,
    pub runner: Runner,
    pub options: Options,
    pub is_random: bool,
    pub is_baseline: bool,
}

pub(super) enum Runner {
    Own { method: MethodInfo, backend: Option<BackendKind> },
    Outside { source: Source, place: Spanned<Value> },
}

impl Runner {
    fn is_random(&self) -> bool {
        match self {
            Self::Own { method, .. } => method.random,
            Self::Outside { source: Source::Solutions(path), .. } => path.contains("{seed}"),
            Self::Outside { .. } => true,
        }
    }
}

impl Planner<'_> {
    pub(super) fn variants(
        &self,
        study: &Study,
        entry: &Entry,
        solve: &Command,
    ) -> Result<Vec<Variant>> {
        let usual =
            (entry.methods)().into_iter().filter(|method| method.name == "exact" || !method.exact);
        let usual: Vec<_> = usual
            .map(|method| Spanned::new(study.problem.span(), Value::from(method.name)))
            .collect();
        let backends = study
            .backends
            .iter()
            .map(|name| self.backend(name).map(Some))
            .collect::<Result<Vec<_>>>()?;
        let mut variants: Vec<Variant> = Vec::new();
        for place in study.methods.as_ref().unwrap_or(&usual) {
            let written: Written = self.source.table(place, "method")?;
            let runners = match &written.method {
                Some(name) if written.command.is_none() && written.solutions.is_none() => {
                    let method =
                        entry.method(name).map_err(|error| self.source.error(place, error))?;
                    own_runners(written.name.as_ref().unwrap_or(name), method, &backends)
                }
                _ => vec![self.outside_runner(&written, place, solve)?],
            };
            for (name, runner) in runners {
                if variants.iter().any(|variant| variant.name == name) {
                    return Err(self
                        .source
                        .error(place, format!("'{name}' is listed twice; give one a `name`")));
                }
                variants.push(Variant {
                    name,
                    position: variants.len(),
                    is_random: written.random.unwrap_or(runner.is_random()),
                    runner,
                    options: options_at(place, written.options.clone()),
                    is_baseline: false,
                });
            }
        }
        let names = || variants.iter().map(|variant| variant.name.as_str());
        let baseline = match &study.baseline {
            _ if variants.is_empty() => {
                return Err(self.source.error(&study.problem, "this study has no methods"));
            }
            Some(wanted) => names().position(|name| name == wanted.get_ref()).ok_or_else(|| {
                self.source.error(wanted, unknown("listed method", wanted.get_ref(), names()))
            })?,
            None => 0,
        };
        variants[baseline].is_baseline = true;
        Ok(variants)
    }

    fn outside_runner(
        &self,
        written: &Written,
        place: &Spanned<Value>,
        solve: &Command,
    ) -> Result<(String, Runner)> {
        let error = |cause: &str| self.source.error(place, cause);
        let (source, words) = match (&written.method, &written.command, &written.solutions) {
            (None, Some(words), None) if !words.is_empty() => {
                (Source::Command(words.clone()), &words[..])
            }
            (None, None, Some(path)) => {
                (Source::Solutions(path.clone()), std::slice::from_ref(path))
            }
            _ => return Err(error("a method needs one of `method`, `command` and `solutions`")),
        };
        let is_known = |name: &str| {
            let long = if name == "k" { "budget".to_owned() } else { name.replace('_', "-") };
            PLACEHOLDERS.contains(&long.as_str())
                || name == "data" && self.data.is_some()
                || solve.get_arguments().any(|flag| flag.get_long() == Some(&long))
        };
        for word in words {
            fill(word, &|name| is_known(name).then(String::new)).map_err(|cause| error(&cause))?;
        }
        let name = written.name.clone().ok_or_else(|| error("give this method a `name`"))?;
        Ok((name, Runner::Outside { source, place: place.clone() }))
    }

    /// The flag that makes `solve` run an outside method, and what must stay the same for its row
    /// to count: its words, and the content of the files among them.
    pub(super) fn outside(
        &self,
        source: &Source,
        place: &Spanned<Value>,
        run: &Run,
        settings: &[Setting],
    ) -> Result<(String, Vec<String>)> {
        let data = self.data.as_ref().map(|data| data.display().to_string());
        let lookup = |name: &str| match name {
            "instance" => Some(run.instance.clone()),
            "problem" => Some(run.problem.clone()),
            "seed" => Some(run.seed.to_string()),
            "data" => data.clone(),
            _ => {
                let setting = settings.iter().find(|setting| setting.name == name)?;
                Some(if setting.is_scaled { setting.value() } else { &setting.shown }.to_owned())
            }
        };
        let folder = &self.source.folder;
        let (source, mut identity, files) = match source {
            Source::Solutions(pattern) => {
                let path = solution_file(folder, pattern, &lookup)
                    .map_err(|cause| self.source.error(place, cause))?;
                (Source::File(path.clone()), Vec::new(), vec![path])
            }
            Source::File(path) => (source.clone(), Vec::new(), vec![path.clone()]),
            Source::Command(words) => {
                let files = words.iter().filter_map(|word| fill(word, &lookup).ok());
                (source.clone(), words.clone(), files.map(|file| folder.join(file)).collect())
            }
        };
        for file in files.iter().filter(|file| file.is_file()) {
            identity.push(self.file_checksum(file)?);
        }
        let outside =
            Outside { name: run.method.clone(), source, instance: run.instance.clone(), data };
        let json =
            serde_json::to_string(&outside).map_err(|cause| self.source.error(place, cause))?;
        Ok((format!("--outside={json}"), identity))
    }

    fn backend(&self, name: &Spanned<String>) -> Result<BackendKind> {
        let Some(backend) = BackendKind::named(name.get_ref()) else {
            let known = BackendKind::AVAILABLE.iter().map(|backend| backend.name());
            return Err(self.source.error(name, unknown("back end", name.get_ref(), known)));
        };
        backend.open().map(drop).map(|()| backend).map_err(|error| self.source.error(name, error))
    }
}

/// A method that uses a back end runs once on each.
fn own_runners(
    stem: &str,
    method: MethodInfo,
    backends: &[Option<BackendKind>],
) -> Vec<(String, Runner)> {
    let backends = if method.uses_backend && !backends.is_empty() { backends } else { &[None] };
    let runner = |&backend: &Option<BackendKind>| {
        let name = match backend {
            Some(backend) if backends.len() > 1 => format!("{stem} ({})", backend.name()),
            _ => stem.to_owned(),
        };
        (name, Runner::Own { method, backend })
    };
    backends.iter().map(runner).collect()
}
