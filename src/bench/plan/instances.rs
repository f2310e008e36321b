//! Finds or generates the files of a study.

use std::path::{Path, PathBuf};

use clap::Parser;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::planner::Planner;
use super::suite::{Options, Study, clap_cause, options_at};
use crate::base::notes::Notes;
use crate::bench::grouping::grouped;
use crate::bench::layout::Absent;
use crate::bench::ranges::{combinations, numbers};
use crate::generate::Kind;
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    file: Option<String>,
    /// Patterns for the name of a file anywhere under `--data`. The first that matches counts.
    find: Option<Vec<String>>,
    /// The files that a found one needs in its folder.
    #[serde(default)]
    beside: Vec<String>,
    /// Where to get the file. It may then be missing.
    source: Option<String>,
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
    /// Its name without the seed.
    pub family: String,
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
    /// Those that are there and that the filter keeps.
    pub(super) fn instances(&self, study: &Study) -> Result<Vec<InstanceFile>> {
        let named = &self.suite.instances;
        let entries: Vec<_> = match &study.instances {
            Some(places) => {
                let entry = |place| match Spanned::<Value>::get_ref(place)
                    .as_str()
                    .and_then(|name| named.get_key_value(name))
                {
                    Some((name, place)) => (Some(name), place),
                    None => (None, place),
                };
                places.iter().map(entry).collect()
            }
            None => {
                let mut all: Vec<_> =
                    named.iter().map(|(name, place)| (Some(name), place)).collect();
                all.sort_by_key(|(_, place)| place.span().start);
                all
            }
        };
        if entries.is_empty() {
            return Err(self
                .source
                .error(&study.problem, format!("study '{}' has no instances", study.name())));
        }
        let mut instances = Vec::new();
        for (name, place) in entries {
            let mut written: Written = self.source.table(place, "file")?;
            written.name = written.name.or(name.cloned());
            if let (Some(name), None, None, None) =
                (name, &written.file, &written.find, &written.generate)
            {
                let name = glob::Pattern::escape(name);
                written.find = Some(vec![format!("{name}.*"), format!("out.{name}")]);
            }
            self.instance_names.borrow_mut().extend(written.name.clone());
            if written.name.as_ref().is_some_and(|name| !self.request.filter.keeps_instance(name)) {
                continue;
            }
            let found = self.files_of(&written, place)?;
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
        tell_namesakes_apart(&mut instances);
        self.instance_names
            .borrow_mut()
            .extend(instances.iter().map(|instance| instance.name.clone()));
        instances.retain(|instance| self.request.filter.keeps_instance(&instance.name));
        Ok(instances)
    }

    fn files_of(&self, written: &Written, place: &Spanned<Value>) -> Result<Vec<Made>> {
        let (paths, first, mut sought) =
            match (&written.file, written.find.as_deref(), &written.generate) {
                (Some(pattern), None, None) => {
                    let (folder, rest) = self.split_path(pattern, place)?;
                    (
                        self.matching(folder, rest, place)?,
                        pattern,
                        folder.join(rest).display().to_string(),
                    )
                }
                (None, Some(patterns @ [first, ..]), None) => {
                    (self.found(patterns, &written.beside, place)?, first, patterns.join(" or "))
                }
                (None, None, Some(recipe)) => return self.generate(recipe, &[], place),
                _ => {
                    return Err(self
                        .source
                        .error(place, "an instance needs one of `file`, `find` and `generate`"));
                }
            };
        if paths.is_empty() {
            sought.extend(written.beside.iter().map(|file| format!(", with {file} beside it")));
            if !written.optional && written.source.is_none() {
                return Err(self.source.error(place, format!("no file matches {sought}")));
            }
            let name = written.name.clone().unwrap_or_else(|| short_name(Path::new(first)));
            let source = written.source.as_ref().map(|source| format!("; get it from {source}"));
            self.notes.add(format!(
                "{name} is missing and left out: no file matches {sought}{}",
                source.unwrap_or_default()
            ));
            self.instance_names.borrow_mut().insert(name.clone());
            self.layout.borrow_mut().add_absent(Absent {
                name,
                file: sought,
                source: written.source.clone(),
            });
        }
        let made = |path: PathBuf| Made {
            name: short_name(&path),
            family: String::new(),
            path,
            advice: Table::new(),
        };
        Ok(paths.into_iter().map(made).collect())
    }

    fn bad_pattern(
        &self,
        pattern: &str,
        error: &glob::PatternError,
        place: &Spanned<Value>,
    ) -> Error {
        self.source.error(place, format!("{pattern} is no valid pattern: {}", error.msg))
    }

    /// At most one file.
    fn found(
        &self,
        patterns: &[String],
        beside: &[String],
        place: &Spanned<Value>,
    ) -> Result<Vec<PathBuf>> {
        let files = self
            .data_files
            .get_or_init(|| self.data.as_deref().map(files_under).unwrap_or_default());

        for text in patterns {
            let pattern =
                glob::Pattern::new(text).map_err(|error| self.bad_pattern(text, &error, place))?;
            let is_meant = |file: &&PathBuf| {
                pattern.matches(&file.file_name().unwrap_or_default().to_string_lossy())
                    && beside.iter().all(|name| file.with_file_name(name).is_file())
            };
            if let Some(file) = files.iter().find(is_meant) {
                return Ok(vec![file.clone()]);
            }
        }
        Ok(Vec::new())
    }

    fn matching(
        &self,
        folder: &Path,
        pattern: &str,
        place: &Spanned<Value>,
    ) -> Result<Vec<PathBuf>> {
        if folder.join(pattern).is_file() {
            return Ok(vec![folder.join(pattern)]);
        }
        let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let visible =
            glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(&whole.to_string_lossy(), visible)
            .map_err(|error| self.bad_pattern(pattern, &error, place))?;
        let files = matches.filter(|path| path.as_ref().map_or(true, |path| path.is_file()));
        files.collect::<Result<_, _>>().map_err(|error| self.source.error(place, error))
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
            let family = name.replace(&format!(" seed {seed}"), "");
            Ok(Made { path: self.keep(&name, &content)?, name, family, advice })
        };
        combinations(&words)
            .map_err(|cause| self.source.error(place, cause))?
            .into_iter()
            .map(make)
            .collect()
    }
}

/// The file's name without its extension, or without KONECT's `out.`.
pub(crate) fn short_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    name.strip_prefix("out.").unwrap_or(stem).to_owned()
}

/// Different files of one name are named by the part of their paths that differs.
fn tell_namesakes_apart(instances: &mut [InstanceFile]) {
    for mut namesakes in grouped(instances, |instance| instance.name.clone()) {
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

/// The files in a folder and a few levels below it: the nearest first, and then by name.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    const LEVELS: usize = 4;
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    for _ in 0..LEVELS {
        let entries = folders.iter().flat_map(|folder| folder.read_dir()).flatten().flatten();
        let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
        paths.sort();
        files.extend(paths.iter().filter(|path| path.is_file()).cloned());
        paths.retain(|path| path.is_dir());
        folders = paths;
    }
    files
}
