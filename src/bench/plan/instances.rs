//! Finds or generates the files of a study.

use std::path::{Path, PathBuf};

use clap::Parser;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::Planner;
use super::suite::{Options, Study, clap_cause, options_at};
use crate::base::files;
use crate::base::notes::Notes;
use crate::bench::ranges::{combinations, numbers};
use crate::generate::Kind;
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    file: Option<String>,
    generate: Option<String>,
    name: Option<String>,
    #[serde(default)]
    options: Table,
    /// A missing file is only noted.
    #[serde(default)]
    optional: bool,
}

pub(super) struct InstanceFile {
    pub name: String,
    pub path: PathBuf,
    pub options: Options,
    /// What its generator says to solve it with, unless the suite says otherwise.
    pub advice: Options,
}

/// A file that a generator wrote.
pub(super) struct Made {
    pub name: String,
    pub path: PathBuf,
    advice: Table,
}

#[derive(Parser)]
#[command(name = "generate", no_binary_name = true)]
struct Recipe {
    #[command(subcommand)]
    kind: Kind,
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
}

impl Planner<'_> {
    pub(super) fn instances(&self, study: &Study) -> Result<Vec<InstanceFile>> {
        let mut instances = Vec::new();
        for place in &study.instances {
            let written: Written = self.source.table(place, "file")?;
            let found = match (&written.file, &written.generate) {
                (Some(pattern), None) => self.matching(pattern, written.optional, place)?,
                (None, Some(recipe)) => self.generate(recipe, &[], place)?,
                _ => {
                    return Err(self
                        .source
                        .error(place, "an instance needs either `file` or `generate`"));
                }
            };
            if let (Some(pattern), true) = (&written.file, found.is_empty()) {
                self.left_out
                    .borrow_mut()
                    .push(written.name.clone().unwrap_or_else(|| short_name(Path::new(pattern))));
            }
            if written.name.is_some() && found.len() > 1 {
                return Err(self
                    .source
                    .error(place, format!("one name cannot stand for {} instances", found.len())));
            }
            instances.extend(found.into_iter().map(|made| InstanceFile {
                name: written.name.clone().unwrap_or(made.name),
                path: made.path,
                options: options_at(place, written.options.clone()),
                advice: options_at(place, made.advice),
            }));
        }
        if instances.is_empty() {
            return Err(self
                .source
                .error(&study.problem, format!("study '{}' has no instances", study.name())));
        }
        tell_namesakes_apart(&mut instances);
        Ok(instances)
    }

    /// The folder that a path of the suite starts from, and the rest of it.
    pub(super) fn split_path<'t>(
        &self,
        text: &'t str,
        place: &Spanned<Value>,
    ) -> Result<(&Path, &'t str)> {
        match (text.strip_prefix("{data}"), &self.data) {
            (None, _) => Ok((&self.source.folder, text)),
            (Some(rest), Some(data)) => Ok((data, rest.trim_start_matches('/'))),
            (Some(_), None) => {
                Err(self.source.error(place, "name the folder that {data} stands for with --data"))
            }
        }
    }

    fn matching(&self, pattern: &str, optional: bool, place: &Spanned<Value>) -> Result<Vec<Made>> {
        let (folder, rest) = self.split_path(pattern, place)?;
        let mut paths = vec![folder.join(rest)];
        if !paths[0].is_file() {
            let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(rest);
            let visible = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            let matches = glob::glob_with(&whole.to_string_lossy(), visible).map_err(|error| {
                self.source.error(place, format!("{pattern} is no valid pattern: {}", error.msg))
            })?;
            paths = matches
                .collect::<Result<_, _>>()
                .map_err(|error| self.source.error(place, error))?;
            paths.retain(|path| path.is_file());
        }
        if paths.is_empty() {
            let complaint = format!("no file matches {}", folder.join(rest).display());
            if !optional {
                return Err(self.source.error(place, complaint));
            }
            self.notes.add(format!("{complaint}; it is optional, and left out"));
        }
        Ok(paths
            .into_iter()
            .map(|path| Made { name: short_name(&path), path, advice: Table::new() })
            .collect())
    }

    /// Runs a recipe such as `road --vertices 100,200 --seed 1..3` for each combination of its
    /// numbers.
    pub(super) fn generate(
        &self,
        recipe: &str,
        more: &[String],
        place: &Spanned<Value>,
    ) -> Result<Vec<Made>> {
        let choices = |word: &str| match numbers(word) {
            Ok(numbers) => numbers.iter().map(u64::to_string).collect(),
            Err(_) => vec![word.to_owned()],
        };
        let words: Vec<Vec<String>> = recipe.split_whitespace().map(choices).collect();
        let make = |words: Vec<String>| {
            let Recipe { kind, seed } = Recipe::try_parse_from(words.iter().chain(more))
                .map_err(|error| self.source.error(place, clap_cause(&error)))?;
            let generated = kind
                .generate(seed, &Notes::default())
                .map_err(|error| self.source.error(place, error))?;
            let mut content = Vec::new();
            generated.write(&mut content).map_err(|error| Error::Internal(error.to_string()))?;
            let advice = generated
                .options
                .into_iter()
                .map(|(name, value)| (name.to_owned(), value.into()))
                .collect();
            let name = words.join(" ").replace("--", "");
            Ok(Made { path: self.keep(&name, &content)?, name, advice })
        };
        combinations(&words)
            .map_err(|cause| self.source.error(place, cause))?
            .into_iter()
            .map(make)
            .collect()
    }

    /// Saves a generated file. Its content is part of its name, so files never replace each other.
    pub(super) fn keep(&self, name: &str, content: &[u8]) -> Result<PathBuf> {
        let folder = self.output.join("instances");
        let path = folder.join(format!(
            "{}-{:08x}.txt",
            crate::bench::summary::slug(name),
            super::checksum(content)
        ));
        std::fs::create_dir_all(&folder).map_err(|error| Error::output(folder.display(), error))?;
        if !std::fs::read(&path).is_ok_and(|kept| kept == content) {
            files::write_whole(&path, |out| out.write_all(content))?;
        }
        Ok(path)
    }
}

/// The file's name without its extension, or without KONECT's `out.`.
pub(super) fn short_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    name.strip_prefix("out.").unwrap_or(stem).to_owned()
}

/// Different files of one name are named by the part of their paths that differs.
fn tell_namesakes_apart(instances: &mut [InstanceFile]) {
    for mut namesakes in crate::bench::summary::grouped(instances, |instance| instance.name.clone())
    {
        let first = namesakes[0].path.clone();
        let shared = first
            .ancestors()
            .find(|folder| namesakes.iter().all(|other| other.path.starts_with(folder)));
        if let Some(shared) = shared.filter(|&shared| shared != first) {
            for instance in &mut namesakes {
                instance.name = instance
                    .path
                    .strip_prefix(shared)
                    .unwrap_or(&instance.path)
                    .display()
                    .to_string();
            }
        }
    }
}
