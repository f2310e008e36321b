//! From the rows of a log to the files that a paper is made of.

mod analysis;
mod breakdown;
mod plots;
mod spreadsheet;
mod tables;

use std::path::Path;

use analysis::Study;
use rustc_hash::FxHashMap;

use super::log::Row;
use crate::base::files::write_whole;
use crate::report::comparison::exceeds_budget;
use crate::report::document::{Block, Document};
use crate::report::{escape, text};
use crate::{Error, Result};

pub(crate) struct Summary<'a> {
    studies: Vec<Study<'a>>,
}

impl<'a> Summary<'a> {
    /// No two rows may be of the same run.
    pub fn new(rows: &'a [Row]) -> Self {
        let mut rows: Vec<_> = rows.iter().collect();
        rows.sort_by_key(|row| (row.run.position, row.run.key()));
        Self { studies: grouped(rows, |row| &row.run.study).into_iter().map(Study::new).collect() }
    }

    /// Each case on which two runs, or a run and the suite, cannot both be right.
    pub fn contradictions(&self) -> Vec<&str> {
        self.studies.iter().flat_map(|study| &study.contradictions).map(String::as_str).collect()
    }

    /// How many runs of these studies have no row.
    pub fn missing(&self) -> usize {
        self.studies.iter().map(Study::missing).sum()
    }

    /// A line for each study, for the terminal.
    pub fn text(&self) -> String {
        let line = |study: &Study| {
            let figures = tables::overview_figures(study).map(|figure| figure.to_string());
            [escape::line(&study.about().study)].into_iter().chain(figures).collect()
        };
        text::table(&tables::OVERVIEW, self.studies.iter().map(line), 1)
    }

    /// Writes `runs.csv`, `summary.md`, `summary.tex`, `report.html` and `plots/`.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let document = self.document();
        let save = |name: &str, content: &str| {
            write_whole(&folder.join(name), |out| out.write_all(content.as_bytes()))
        };
        let plots = folder.join("plots");
        std::fs::create_dir_all(&plots).map_err(|error| Error::output(plots.display(), error))?;
        for block in &document.blocks {
            if let Block::Figures(figures) = block {
                figures.iter().try_for_each(|figure| save(&figure.file, &figure.svg))?;
            }
        }
        write_whole(&folder.join("runs.csv"), |out| spreadsheet::write(&self.studies, out))?;
        save("summary.md", &document.markdown())?;
        save("summary.tex", &document.latex())?;
        save("report.html", &document.html())
    }

    fn document(&self) -> Document {
        let alert = |what: &str| Block::Alert(format!("Contradiction in {what}."));
        let mut blocks: Vec<_> = self.contradictions().into_iter().map(alert).collect();
        let rows = self.studies.iter().flat_map(|study| &study.rows);
        let machines = grouped(rows.map(|row| row.machine.describe()), String::clone);
        for runs in &machines {
            let share =
                if machines.len() > 1 { format!(" Runs: {}.", runs.len()) } else { String::new() };
            blocks.push(Block::Paragraph(format!("{}{share}", runs[0])));
        }
        blocks.push(Block::Table(tables::overview(&self.studies)));
        blocks.extend(
            tables::heuristics(&self.studies).filter(|_| self.studies.len() > 1).map(Block::Table),
        );
        for study in &self.studies {
            let about = study.about();
            blocks
                .extend([Block::Heading(about.study.clone()), Block::Paragraph(conditions(study))]);
            let by_method = [
                tables::speed(study),
                tables::quality(study),
                tables::effort(study),
                tables::failures(study),
            ];
            blocks.extend(by_method.into_iter().flatten().map(Block::Table));
            let stem = format!("plots/{}-{}", about.position[0] + 1, slug(&about.study));
            blocks.push(Block::Figures(plots::figures(study, &stem)));
            blocks.extend(
                breakdown::by_instance(study)
                    .into_iter()
                    .chain(breakdown::by_case(study))
                    .map(Block::Table),
            );
        }
        Document {
            title: self.studies.first().map_or("No runs", |study| &study.about().suite).to_owned(),
            blocks,
        }
    }
}

/// What a reader must know before the figures of a study.
fn conditions(study: &Study) -> String {
    let about = study.about();
    let is_shared = |(name, value): &(&String, &String)| {
        study.cases.iter().all(|case| case.about.parameters.get(*name) == Some(value))
    };
    let shared = about
        .parameters
        .iter()
        .filter(is_shared)
        .map(|(name, value)| format!(", {name} = {value}"));
    let memory = about.memory_limit.map(|limit| format!(", {limit} GB")).unwrap_or_default();
    let threads = if about.threads == 1 {
        "one thread".to_owned()
    } else {
        format!("{} threads", about.threads)
    };
    let mut text = format!(
        "Problem {}{}. Each run has {} s{memory} and {threads}. An exact method solves a case \
         with a proof or within the gap that it is given, a heuristic by finishing with a \
         solution.",
        about.problem,
        shared.collect::<String>(),
        about.time_limit
    );
    if study.rows.iter().any(|row| row.result.estimated) {
        text += " Some results rest on a sample, and their optima hold for that sample.";
    }
    let over_budget = study.rows.iter().filter(|row| exceeds_budget(&row.result.details));
    for rows in grouped(over_budget, |row| &row.run.method) {
        text += &format!(
            " Solutions of {} that exceed k count for no objective or gap: {}.",
            rows[0].run.method,
            rows.len()
        );
    }
    text
}

/// The items of each key, with keys in the order of their first item.
pub(super) fn grouped<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let mut groups = Vec::new();
    let mut positions = FxHashMap::default();
    for item in items {
        let position = *positions.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(item);
    }
    groups
}

/// A name that is safe in a path and in a link.
pub(super) fn slug(name: &str) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("-").to_ascii_lowercase().chars().take(60).collect()
}
