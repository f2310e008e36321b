//! Turns a study's options, with their lists, ranges and rules, into the flags of each case.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::{Arg, Args, Command, FromArgMatches};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::Planner;
use super::instances::{InstanceFile, short_name};
use super::suite::{Options, clap_cause, unknown};
use crate::Result;
use crate::bench::ranges::{combinations, range};
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, ReadFlags};
use crate::solve::Random;

/// Flags that the runner sets itself, each with what a study writes instead.
const RESERVED: [(&str, &str); 7] = [
    ("method", "use the study's `methods`"),
    ("backend", "use the study's `backends`"),
    ("seed", "use the study's `seeds`"),
    ("time-limit", "set it on the study, outside its options"),
    ("threads", "set it on the study, outside its options"),
    ("output", "results go to the log"),
    ("plot", "plots come from the log"),
];

/// One option with one value.
#[derive(Clone)]
pub(super) struct Setting {
    /// The long name, and `k` for the budget.
    pub name: String,
    /// The value as tables show it, which is the same on every machine.
    pub shown: String,
    /// The argument for `solve`; a switch that is off has none.
    pub argument: Option<String>,
    /// The file that it names.
    pub file: Option<PathBuf>,
    pub place: Spanned<()>,
}

/// Chooses vertices of the instance.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Rule {
    pick: Pick,
    size: Option<usize>,
    draws: Option<usize>,
    #[serde(default)]
    degree: Degree,
    #[serde(default)]
    min_degree: usize,
    max_degree: Option<usize>,
    #[serde(default)]
    seed: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Pick {
    Random,
    HighestDegree,
    LowestDegree,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Degree {
    In,
    Out,
    #[default]
    Total,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SideFile {
    generate: String,
}

impl Rule {
    /// Disjoint groups. `salt` keeps two options with the same rule from drawing the same vertices.
    fn groups(&self, graph: &Graph, salt: u32) -> Result<Vec<Vec<Vertex>>, String> {
        let degree = |&vertex: &Vertex| match self.degree {
            Degree::In => graph.incoming().neighbours(vertex).len(),
            Degree::Total if graph.is_directed() => {
                graph.degree(vertex) + graph.incoming().neighbours(vertex).len()
            }
            Degree::Out | Degree::Total => graph.degree(vertex),
        };
        let allowed = self.min_degree..=self.max_degree.unwrap_or(usize::MAX);
        let mut pool: Vec<_> =
            graph.vertices().filter(|vertex| allowed.contains(&degree(vertex))).collect();
        match self.pick {
            Pick::Random => {
                pool.shuffle(&mut Random::seed_from_u64(self.seed ^ (u64::from(salt) << 32)))
            }
            Pick::HighestDegree => pool.sort_by_key(|vertex| Reverse(degree(vertex))),
            Pick::LowestDegree => pool.sort_by_key(degree),
        }
        let size = self.size.unwrap_or(1);
        let draws = self.draws.unwrap_or(1);
        match size.saturating_mul(draws) {
            0 => Err("`size` and `draws` must be at least 1".to_owned()),
            needed if needed > pool.len() => {
                Err(format!("the rule needs {needed} vertices, and {} qualify", pool.len()))
            }
            needed => Ok(pool[..needed].chunks(size).map(<[_]>::to_vec).collect()),
        }
    }
}

fn takes(flag: &Arg, kind: &str) -> bool {
    flag.get_value_names().is_some_and(|names| names.iter().any(|name| name.contains(kind)))
}

fn setting(
    flag: &Arg,
    shown: String,
    value: &str,
    file: Option<PathBuf>,
    place: &Spanned<Value>,
) -> Setting {
    let long = flag.get_long().unwrap_or_default();
    let name = if long == "budget" { "k" } else { long }.to_owned();
    Setting {
        name,
        shown,
        argument: Some(format!("--{long}={value}")),
        file,
        place: Spanned::new(place.span(), ()),
    }
}

fn file_setting(flag: &Arg, shown: String, path: PathBuf, place: &Spanned<Value>) -> Setting {
    let value = format!("{}{}", if takes(flag, "LIST") { "@" } else { "" }, path.display());
    setting(flag, shown, &value, Some(path), place)
}

impl Planner<'_> {
    /// Every combination of values on this instance. A later layer of options overrides an earlier
    /// one.
    pub(super) fn cases(
        &self,
        solve: &Command,
        instance: &InstanceFile,
        layers: &[&Options],
    ) -> Result<Vec<Vec<Setting>>> {
        let mut options = BTreeMap::new();
        for (name, value) in layers.iter().copied().flatten() {
            let flag = self.flag(solve, name, value)?;
            // The budget sorts last, so that it varies fastest.
            options.insert((flag.get_id() == "budget", flag.get_id()), (flag, value));
        }
        // Rules need the graph, so the options that say how to read it come first.
        let reading = ReadFlags::augment_args(Command::new("read").no_binary_name(true));
        let is_for_reading = |(flag, _): &(&Arg, _)| {
            reading.get_arguments().any(|known| known.get_id() == flag.get_id())
        };
        let (first, rest): (Vec<_>, Vec<_>) = options.into_values().partition(is_for_reading);
        let expand = |options: &[(&Arg, &Spanned<Value>)], read_with: &[Setting]| {
            let values = |&(flag, value)| self.values(flag, value, instance, read_with);
            let lists = options.iter().map(values).collect::<Result<Vec<_>>>()?;
            combinations(&lists).map_err(|cause| self.source.error(options[0].1, cause))
        };
        let mut cases = Vec::new();
        for read_with in expand(&first, &[])? {
            cases.extend(
                expand(&rest, &read_with)?
                    .into_iter()
                    .map(|others| [read_with.clone(), others].concat()),
            );
        }
        Ok(cases)
    }

    fn flag<'c>(&self, solve: &'c Command, name: &str, place: &Spanned<Value>) -> Result<&'c Arg> {
        if let Some((_, advice)) = RESERVED.iter().find(|(reserved, _)| *reserved == name) {
            return Err(self
                .source
                .error(place, format!("a suite has no option '{name}'; {advice}")));
        }
        let flags = || solve.get_arguments().filter(|flag| !flag.is_hide_set());
        let long = if name == "k" { "budget" } else { name };
        flags().find(|flag| flag.get_long() == Some(long)).ok_or_else(|| {
            let known = flags()
                .filter_map(Arg::get_long)
                .filter(|long| RESERVED.iter().all(|(name, _)| name != long));
            self.source.error(place, unknown(&format!("{} option", solve.get_name()), name, known))
        })
    }

    fn values(
        &self,
        flag: &Arg,
        place: &Spanned<Value>,
        instance: &InstanceFile,
        read_with: &[Setting],
    ) -> Result<Vec<Setting>> {
        let plain = |text: String| setting(flag, text.clone(), &text, None, place);
        let error = |cause: &str| {
            self.source.error(place, format!("{}: {cause}", plain(String::new()).name))
        };
        let reading: Vec<_> =
            read_with.iter().filter_map(|setting| setting.argument.clone()).collect();
        Ok(match (place.get_ref(), flag.get_action().takes_values()) {
            (Value::Array(items), _) if items.is_empty() => {
                return Err(error("an empty list leaves nothing to run"));
            }
            (Value::Array(items), _) => {
                let each = |item: &Value| {
                    self.values(
                        flag,
                        &Spanned::new(place.span(), item.clone()),
                        instance,
                        read_with,
                    )
                };
                items.iter().map(each).collect::<Result<Vec<_>>>()?.concat()
            }
            (Value::Boolean(on), false) => {
                let argument = on.then(|| format!("--{}", flag.get_long().unwrap_or_default()));
                vec![Setting { argument, ..plain(on.to_string()) }]
            }
            (_, false) => return Err(error("this is a switch, so write true or false")),
            (Value::Boolean(_), true) => {
                return Err(error("this option takes a value, not true or false"));
            }
            (Value::String(text), _) => match range(text) {
                Some(range) => range
                    .map_err(|cause| error(&cause))?
                    .iter()
                    .map(u64::to_string)
                    .map(plain)
                    .collect(),
                None => vec![
                    self.file_or_column(flag, text, instance, place)?
                        .unwrap_or_else(|| plain(text.clone())),
                ],
            },
            (Value::Table(table), _) if table.contains_key("generate") => {
                let SideFile { generate } = self.source.table(place, "generate")?;
                let more = [vec![format!("--graph={}", instance.path.display())], reading].concat();
                let made = self.generate(&generate, &more, place)?;
                made.into_iter()
                    .map(|made| file_setting(flag, made.name, made.path, place))
                    .collect()
            }
            (Value::Table(_), _) => self.picked(flag, place, instance, &reading)?,
            (number, _) => vec![plain(number.to_string())],
        })
    }

    /// The setting for a value that names a file, or a column as `FILE:COLUMN`.
    fn file_or_column(
        &self,
        flag: &Arg,
        text: &str,
        instance: &InstanceFile,
        place: &Spanned<Value>,
    ) -> Result<Option<Setting>> {
        if let Some((file, column)) = text.rsplit_once(':').filter(|_| takes(flag, "FILE"))
            && let Ok(Some(path)) = self.named_file(flag, file, instance, place)
        {
            return Ok(Some(setting(
                flag,
                text.to_owned(),
                &format!("{}:{column}", path.display()),
                Some(path),
                place,
            )));
        }
        Ok(self
            .named_file(flag, text, instance, place)?
            .map(|path| file_setting(flag, text.to_owned(), path, place)))
    }

    /// The file that a value names, if it names one. That file must exist.
    fn named_file(
        &self,
        flag: &Arg,
        text: &str,
        instance: &InstanceFile,
        place: &Spanned<Value>,
    ) -> Result<Option<PathBuf>> {
        let written = match text.strip_prefix('@') {
            Some(path) if takes(flag, "LIST") => path,
            _ if takes(flag, "FILE")
                || flag.get_value_parser().type_id() == std::any::TypeId::of::<PathBuf>() =>
            {
                text
            }
            _ => return Ok(None),
        };
        let path = match written.strip_prefix("{stem}") {
            Some(ending) => instance.path.with_file_name(short_name(&instance.path) + ending),
            None => self.split_path(written, place).map(|(folder, rest)| folder.join(rest))?,
        };
        // An option such as --demand takes a file or the bare name of an attribute.
        let may_be_attribute = flag.get_value_parser().type_id()
            == std::any::TypeId::of::<String>()
            && !text.contains(['@', '/', '.', '{']);
        match path.is_file() {
            false if !may_be_attribute => {
                Err(self.source.error(place, format!("there is no file {}", path.display())))
            }
            exists => Ok(exists.then_some(path)),
        }
    }

    fn picked(
        &self,
        flag: &Arg,
        place: &Spanned<Value>,
        instance: &InstanceFile,
        reading: &[String],
    ) -> Result<Vec<Setting>> {
        let rule: Rule = self.source.table(place, "pick")?;
        let graph =
            read_graph(&instance.path, reading).map_err(|cause| self.source.error(place, cause))?;
        let groups = rule.groups(&graph, super::checksum(flag.get_id().as_str().as_bytes()));
        let groups = groups
            .map_err(|cause| self.source.error(place, format!("{}: {cause}", instance.name)))?;
        let to_setting = |group: &Vec<Vertex>| {
            let labels: Vec<_> = group.iter().map(|&vertex| graph.label(vertex)).collect();
            let shown = match labels.len() {
                ..=3 => labels.join(","),
                count => format!("{} and {} more", labels[0], count - 1),
            };
            if !takes(flag, "LIST") {
                return Ok(setting(flag, shown, &labels.join(","), None, place));
            }
            // A file holds any number of labels, and labels with commas.
            let path = self.keep(flag.get_id().as_str(), (labels.join("\n") + "\n").as_bytes())?;
            Ok(file_setting(flag, shown, path, place))
        };
        groups.iter().map(to_setting).collect()
    }
}

fn read_graph(path: &Path, arguments: &[String]) -> Result<Graph, String> {
    let command = ReadFlags::augment_args(Command::new("read").no_binary_name(true));
    let options = command
        .try_get_matches_from(arguments)
        .and_then(|flags| ReadFlags::from_arg_matches(&flags));
    let input = Input::file(path, options.map_err(|error| clap_cause(&error))?);
    input.network(Accepts::ANY).map(|network| network.graph).map_err(|error| error.to_string())
}
