//! What the user asks of a suite.

use std::path::PathBuf;
use std::str::FromStr;

use glob::Pattern;

/// What the user asked for.
pub(crate) struct Request {
    pub suite: PathBuf,
    pub output: PathBuf,
    pub data: Option<PathBuf>,
    pub filter: Filter,
    /// Replaces the suite's own limits.
    pub time_limit: Option<f64>,
    pub shard: Shard,
    /// Exact methods write a certificate, which is then verified.
    pub certificates: bool,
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

impl Shard {
    /// Whether the group of runs with this number falls to this shard.
    pub fn holds(self, number: usize) -> bool {
        number % self.count + 1 == self.index
    }
}

/// The part of a suite to run and report. An empty list keeps everything.
#[derive(Default)]
pub(crate) struct Filter {
    pub studies: Vec<String>,
    pub instances: Vec<Pattern>,
    pub methods: Vec<Pattern>,
    pub budgets: Vec<u64>,
    /// How many of each rule's draws and of each study's seeds to keep.
    pub draws: Option<usize>,
}

impl Filter {
    pub fn keeps_instance(&self, name: &str) -> bool {
        keeps(&self.instances, name)
    }

    pub fn keeps_method(&self, name: &str) -> bool {
        keeps(&self.methods, name)
    }

    pub fn keeps_budget(&self, k: Option<&str>) -> bool {
        self.budgets.is_empty()
            || k.and_then(|k| k.parse().ok()).is_some_and(|k| self.budgets.contains(&k))
    }

    /// Whether it can leave a study without runs.
    pub fn is_narrow(&self) -> bool {
        !(self.instances.is_empty() && self.methods.is_empty() && self.budgets.is_empty())
    }
}

pub(super) fn is_match(pattern: &Pattern, name: &str) -> bool {
    pattern.as_str() == name || pattern.matches(name)
}

fn keeps(patterns: &[Pattern], name: &str) -> bool {
    patterns.is_empty() || patterns.iter().any(|pattern| is_match(pattern, name))
}
