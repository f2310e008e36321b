//! One option with one value.

use std::path::PathBuf;

use clap::Arg;
use toml::{Spanned, Value};

#[derive(Clone)]
pub(super) struct Setting {
    /// The long name, and `k` for the budget.
    pub name: String,
    /// The value as tables show it, which is the same on every machine.
    pub shown: String,
    /// For `solve`: none for a switch that is off, and several for an option that is repeated.
    pub arguments: Vec<String>,
    /// The file that it names.
    pub file: Option<PathBuf>,
    /// For one of several draws: what they have in common.
    pub level: Option<String>,
    /// Its number among the draws of its level, or else among the option's values.
    pub index: usize,
    /// `shown` is a multiple of something, not the value itself.
    pub is_scaled: bool,
    pub place: Spanned<()>,
}

/// What a suite calls an option.
pub(super) fn name_of(flag: &Arg) -> &str {
    match flag.get_long().unwrap_or_default() {
        "budget" => "k",
        long => long,
    }
}

/// Whether the help calls the option's value a `LIST` or a `FILE`.
pub(super) fn takes(flag: &Arg, kind: &str) -> bool {
    flag.get_value_names().is_some_and(|names| names.iter().any(|name| name.contains(kind)))
}

impl Setting {
    pub fn new(flag: &Arg, shown: String, value: &str, place: &Spanned<Value>) -> Self {
        Self {
            name: name_of(flag).to_owned(),
            shown,
            arguments: vec![format!("--{}={value}", flag.get_long().unwrap_or_default())],
            file: None,
            level: None,
            index: 0,
            is_scaled: false,
            place: Spanned::new(place.span(), ()),
        }
    }

    pub fn of_file(flag: &Arg, shown: String, path: PathBuf, place: &Spanned<Value>) -> Self {
        let value = format!("{}{}", if takes(flag, "LIST") { "@" } else { "" }, path.display());
        Self { file: Some(path), ..Self::new(flag, shown, &value, place) }
    }

    /// The value as `solve` gets it.
    pub fn value(&self) -> &str {
        self.arguments
            .first()
            .and_then(|argument| argument.split_once('='))
            .map_or("", |parts| parts.1)
    }
}

/// The value of another option of the case.
pub(super) fn value_of<'a>(case: &'a [Setting], name: &str) -> Result<&'a str, String> {
    let setting = case.iter().find(|setting| setting.name == name);
    setting.map(Setting::value).ok_or_else(|| format!("it depends on `{name}`, which is not set"))
}
