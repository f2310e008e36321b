//! From the rows of a log to the files that a paper is made of.

mod analysis;
mod breakdown;
mod plots;
mod quantity;
mod spreadsheet;
mod tables;
mod views;

use std::path::Path;

use analysis::Study;
use rustc_hash::FxHashSet;

use super::grouping::{grouped, slug};
use super::layout::{Absent, Layout, Views};
use super::log::Row;
use crate::base::files::write_whole;
use crate::base::notes::Notes;
use crate::report::comparison::exceeds_budget;
use crate::report::document::{Block, Column, Document, Table};
use crate::report::{chart, escape, text};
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

    /// Writes `runs.csv`, `summary.md`, `summary.tex`, `report.html`, `tables/` and `plots/`.
    pub fn write(&self, folder: &Path, layout: &Layout, notes: &Notes) -> Result<()> {
        let mut document = self.document(layout, notes);
        make_names_distinct(&mut document.blocks);
        let save = |name: &str, content: &str| {
            let path = folder.join(name);
            if std::fs::read(&path).is_ok_and(|old| old == content.as_bytes()) {
                return Ok(());
            }
            write_whole(&path, |out| out.write_all(content.as_bytes()))
        };
        for inner in ["tables", "plots"].map(|name| folder.join(name)) {
            std::fs::create_dir_all(&inner)
                .map_err(|error| Error::output(inner.display(), error))?;
        }
        for block in &document.blocks {
            match block {
                Block::Table(table) => {
                    save(&format!("tables/{}.tex", table.name), &table.latex())?;
                    save(&format!("tables/{}.md", table.name), &table.markdown())?;
                }
                Block::Figures(figures) => {
                    for figure in figures {
                        save(&format!("plots/{}.tex", figure.name), &figure.latex())?;
                        save(
                            &format!("plots/{}.svg", figure.name),
                            &chart::svg(std::slice::from_ref(&figure.chart)),
                        )?;
                    }
                }
                _ => {}
            }
        }
        write_whole(&folder.join("runs.csv"), |out| spreadsheet::write(&self.studies, out))?;
        save("summary.md", &document.markdown())?;
        save("summary.tex", &document.latex())?;
        save("report.html", &document.html())
    }

    fn document(&self, layout: &Layout, notes: &Notes) -> Document {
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
        blocks.extend(absent(&layout.absent).map(Block::Table));
        for study in &self.studies {
            let name = &study.about().study;
            blocks.extend([Block::Heading(name.clone()), Block::Paragraph(conditions(study))]);
            blocks.extend(
                layout.studies.get(name).into_iter().flat_map(|views| asked(study, views, notes)),
            );
            blocks.extend(usual(study));
        }
        Document {
            title: self.studies.first().map_or("No runs", |study| &study.about().suite).to_owned(),
            blocks,
        }
    }
}

fn absent(instances: &[Absent]) -> Option<Table> {
    let column =
        |name, text: fn(&Absent) -> &str| Column::of_text(name, instances.iter().map(text));
    let columns = [
        column("instance", |absent| &absent.name),
        column("file", |absent| &absent.file),
        column("source", |absent| absent.source.as_deref().unwrap_or("–")),
    ];
    (!instances.is_empty())
        .then(|| Table::new("missing", "Instances that were not found.", columns))
}

/// The tables and plots that the suite names.
fn asked(study: &Study, views: &Views, notes: &Notes) -> Vec<Block> {
    views::complaint(study, views).into_iter().for_each(|complaint| notes.add(complaint));
    let tables = views.tables.iter().map(|view| Block::Table(views::table(study, view)));
    tables
        .chain(views.plots.iter().map(|view| Block::Figures(views::figures(study, view))))
        .collect()
}

/// The tables and plots that every study gets, named after it.
fn usual(study: &Study) -> Vec<Block> {
    let about = study.about();
    let stem = format!("{}-{}-", about.position[0] + 1, slug(&about.study));
    let named = |mut table: Table| {
        table.name.insert_str(0, &stem);
        Block::Table(table)
    };
    let by_method =
        [tables::speed, tables::quality, tables::effort, tables::details, tables::failures];
    let mut blocks: Vec<_> = by_method.iter().filter_map(|table| table(study)).map(named).collect();
    let mut figures = plots::figures(study);
    figures.iter_mut().for_each(|figure| figure.name.insert_str(0, &stem));
    blocks.push(Block::Figures(figures));
    blocks.extend(
        breakdown::by_instance(study).into_iter().chain(breakdown::by_case(study)).map(named),
    );
    blocks
}

/// Names are made from the user's, and two of those may differ only in what a file name drops.
fn make_names_distinct(blocks: &mut [Block]) {
    let mut taken = FxHashSet::default();
    let mut claim = |kind: &'static str, name: &mut String| {
        let stem = name.clone();
        for number in 2.. {
            if taken.insert((kind, name.clone())) {
                break;
            }
            *name = format!("{stem}-{number}");
        }
    };
    for block in blocks {
        match block {
            Block::Table(table) => claim("table", &mut table.name),
            Block::Figures(figures) => {
                figures.iter_mut().for_each(|figure| claim("plot", &mut figure.name))
            }
            _ => {}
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
    if study.rows.iter().any(|row| row.result.copied_from_seed.is_some()) {
        text += " A method that ignores its seed ran once, and that run stands for every seed.";
    }
    let over_budget = study.rows.iter().filter(|row| exceeds_budget(&row.result.details));
    for rows in grouped(over_budget, |row| &row.run.method) {
        text += &format!(
            " Solutions of {} that exceed k count for no gap: {}.",
            rows[0].run.method,
            rows.len()
        );
    }
    text
}
