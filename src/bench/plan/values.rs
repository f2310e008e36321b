//! The values of one option, from its lists, ranges, files, generators and rules.

use std::path::PathBuf;

use clap::Arg;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::instances::{InstanceFile, short_name};
use super::planner::{Planner, checksum};
use super::rules::Rule;
use super::scaled::Scaled;
use super::setting::{Setting, name_of, takes};
use crate::Result;
use crate::bench::ranges::range;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SideFile {
    generate: String,
}

/// An option that is given several times in one run, as `require` may be.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Repeated {
    all: Vec<String>,
}

/// An option as it is written, and what its values may depend on.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub flag: &'a Arg,
    pub place: &'a Spanned<Value>,
    pub instance: &'a InstanceFile,
    /// The arguments that say how to read the instance.
    pub reading: &'a [String],
    /// The settings so far.
    pub case: &'a [Setting],
}

/// The options that a value may depend on.
pub(super) fn needs(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(needs).collect(),
        Value::Table(table) => {
            let text = |key: &str| table.get(key).and_then(Value::as_str);
            let vertex = text("of")
                .filter(|of| of.ends_with("degree"))
                .map(|_| text("vertex").unwrap_or("target"));
            [text("of"), text("among"), text("by"), text("by").map(|_| "time-format"), vertex]
                .into_iter()
                .flatten()
                .collect()
        }
        _ => Vec::new(),
    }
}

impl Planner<'_> {
    pub(super) fn values(&self, context: &Context) -> Result<Vec<Setting>> {
        let mut values = self.unnumbered(context)?;
        for position in 0..values.len() {
            let level = &values[position].level;
            let previous = values[..position].iter().rfind(|other| other.level == *level);
            values[position].index = previous.map_or(0, |previous| previous.index + 1);
        }
        let draws = self.request.filter.draws.unwrap_or(usize::MAX);
        values.retain(|value| value.level.is_none() || value.index < draws);
        Ok(values)
    }

    fn unnumbered(&self, context: &Context) -> Result<Vec<Setting>> {
        let Context { flag, place, instance, reading, case } = *context;
        let plain = |text: String| Setting::new(flag, text.clone(), &text, place);
        let error = |cause: &str| self.source.error(place, format!("{}: {cause}", name_of(flag)));
        // Some switches may also take a value.
        let is_switch = !flag.get_action().takes_values()
            || flag.get_num_args().is_some_and(|count| count.min_values() == 0);
        Ok(match (place.get_ref(), flag.get_action().takes_values()) {
            (Value::Array(items), _) if items.is_empty() => {
                return Err(error("an empty list leaves nothing to run"));
            }
            (Value::Array(items), _) => self.listed(context, items)?,
            (Value::Boolean(on), _) if is_switch => {
                let argument = on.then(|| format!("--{}", flag.get_long().unwrap_or_default()));
                vec![Setting { arguments: Vec::from_iter(argument), ..plain(on.to_string()) }]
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
                let more = [&[format!("--graph={}", instance.path.display())], reading].concat();
                let made = self.generate(&generate, &more, place)?.into_iter();
                made.map(|made| Setting {
                    level: Some(made.family),
                    ..Setting::of_file(flag, made.name, made.path, place)
                })
                .collect()
            }
            (Value::Table(table), _) if table.contains_key("of") => {
                let scaled: Scaled = self.source.table(place, "of")?;
                let values = scaled.values(flag, case, || self.graph(&instance.path, reading));
                let setting = |(shown, value): (String, String)| Setting {
                    is_scaled: true,
                    ..Setting::new(flag, shown, &value, place)
                };
                values.map_err(|cause| error(&cause))?.into_iter().map(setting).collect()
            }
            (Value::Table(table), _) if table.contains_key("all") => {
                let Repeated { all } = self.source.table(place, "all")?;
                let arguments =
                    all.iter().flat_map(|value| plain(value.clone()).arguments).collect();
                vec![Setting { arguments, ..plain(all.join(", ")) }]
            }
            (Value::Table(_), _) => self.picked(context)?,
            (number, _) => vec![plain(number.to_string())],
        })
    }

    /// The draws of different rules are never averaged together.
    fn listed(&self, context: &Context, items: &[Value]) -> Result<Vec<Setting>> {
        let mut values: Vec<Setting> = Vec::new();
        for (item, number) in items.iter().zip(1..) {
            let place = &Spanned::new(context.place.span(), item.clone());
            let mut own = self.unnumbered(&Context { place, ..*context })?;
            for level in own.iter_mut().filter_map(|value| value.level.as_mut()) {
                if item.get("pick").is_some()
                    && values.iter().any(|value| value.level.as_ref() == Some(level))
                {
                    *level += &format!(" (rule {number})");
                }
            }
            values.extend(own);
        }
        Ok(values)
    }

    fn picked(&self, context: &Context) -> Result<Vec<Setting>> {
        let Context { flag, place, instance, reading, case } = *context;
        let rule: Rule = self.source.table(place, "pick")?;
        let read =
            self.graph(&instance.path, reading).map_err(|cause| self.source.error(place, cause))?;
        let salt = checksum(flag.get_id().as_str().as_bytes());
        let draws = rule.draws(&read, case, salt, self.request.filter.draws);
        let draws = draws
            .map_err(|cause| self.source.error(place, format!("{}: {cause}", instance.name)))?;
        let mut values = Vec::new();
        for draw in draws {
            let setting = if takes(flag, "LIST") {
                // A file holds any number of labels, and labels with commas.
                let list = crate::generate::list_text(&draw.items);
                Setting::of_file(
                    flag,
                    draw.shown,
                    self.keep(flag.get_id().as_str(), list.as_bytes())?,
                    place,
                )
            } else {
                Setting::new(flag, draw.shown, &draw.items.concat().join(","), place)
            };
            values.push(Setting { level: Some(draw.level), ..setting });
        }
        Ok(values)
    }

    /// The setting for a value that names a file, or a column as `FILE:COLUMN`.
    fn file_or_column(
        &self,
        flag: &Arg,
        text: &str,
        instance: &InstanceFile,
        place: &Spanned<Value>,
    ) -> Result<Option<Setting>> {
        if let Some((file, column)) =
            text.rsplit_once(':').filter(|_| takes(flag, "FILE") || text.starts_with('@'))
            && let Ok(Some(path)) = self.named_file(flag, file, instance, place)
        {
            let mut setting = Setting::of_file(flag, text.to_owned(), path, place);
            setting.arguments[0] += &format!(":{column}");
            return Ok(Some(setting));
        }
        Ok(self
            .named_file(flag, text, instance, place)?
            .map(|path| Setting::of_file(flag, text.to_owned(), path, place)))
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
        let path = match (written.strip_prefix("{stem}"), written.strip_prefix("{folder}/")) {
            (Some(ending), _) => instance.path.with_file_name(short_name(&instance.path) + ending),
            (_, Some(name)) => instance.path.with_file_name(name),
            _ => self.split_path(written, place).map(|(folder, rest)| folder.join(rest))?,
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
}
