//! The tables of a study that have a column for each method: by instance, and by case.

use super::analysis::{Case, Sample, Study, mean};

use super::tables::{count, factor, rounded};
use crate::bench::layout::Quantity;
use crate::report::document::{Best, Cell, Column, Table, mark_best};
use crate::report::{escape, text};
use crate::solve::Sense;

/// More columns of figures than this do not fit across a page.
const MOST_COLUMNS: usize = 10;

/// A column for each method, with the best of each row marked.
fn rivals(
    study: &Study,
    group: &str,
    samples: &[Sample],
    best: Best,
    cell: impl Fn(&Sample, usize) -> Cell,
) -> Vec<Column> {
    let column = |method: usize| {
        Column::new(
            &study.methods[method].method,
            samples.iter().map(|sample| cell(sample, method)),
        )
        .under(group)
    };
    let mut columns: Vec<_> = (0..study.methods.len()).map(column).collect();
    for row in 0..samples.len() {
        mark_best(columns.iter_mut().map(|column| &mut column.cells[row]), best);
    }
    columns
}

fn instance_names(samples: &[Sample]) -> Column {
    Column::of_text(
        "instance",
        samples.iter().map(|sample| escape::shortened(&sample.0[0].about.instance, 60)),
    )
}

fn speed_ups(study: &Study, samples: &[Sample]) -> Vec<Column> {
    let Some(baseline) = study.baseline() else { return Vec::new() };
    let group = format!("speed-up over {}", study.methods[baseline].method);
    let column = |method: usize| {
        let cells = samples.iter().map(|sample| factor(sample.speed_up(method, baseline)));
        Column::new(&study.methods[method].method, cells).under(&group)
    };
    (0..study.methods.len()).filter(|&method| method != baseline).map(column).collect()
}

/// Means over each instance's cases, if it has several.
pub(super) fn by_instance(study: &Study) -> Vec<Table> {
    let samples = study.all().by(|case| &case.about.instance);
    if samples.len() == study.cases.len() {
        return Vec::new();
    }
    let size = |name, pick: fn(&crate::bench::log::Usage) -> Option<usize>| {
        let size = |sample: &Sample| {
            sample
                .0
                .iter()
                .flat_map(|case| case.rows.iter().flatten())
                .find_map(|row| pick(&row.result.usage))
        };
        Column::new(
            name,
            samples
                .iter()
                .map(|sample| Cell::figure(size(sample).map(|size| size as f64), text::number)),
        )
    };
    let time = |sample: &Sample, method| {
        Cell::figure(mean(sample.commonly_solved().times(method)), rounded)
    };
    let gap = |sample: &Sample, method| Cell::figure(mean(sample.gaps(method)), text::percent);
    let mut parts = vec![
        (
            "mean time over the commonly solved cases",
            rivals(study, "mean time (s)", &samples, Best::Lowest, time),
        ),
        ("geometric mean speed-up", speed_ups(study, &samples)),
        (
            "cases solved",
            rivals(study, "solved", &samples, Best::Highest, |sample, method| {
                count(sample.solved(method))
            }),
        ),
    ];
    if study.methods.iter().any(|run| !run.exact) {
        parts.push(("mean gap", rivals(study, "mean gap", &samples, Best::Lowest, gap)));
    }
    parts.retain(|(_, columns)| columns.iter().any(Column::has_figures));

    let mut pages: Vec<(Vec<&str>, Vec<Column>)> = Vec::new();
    for (topic, columns) in parts {
        match pages.last_mut().filter(|(_, page)| page.len() + columns.len() <= MOST_COLUMNS) {
            Some((topics, page)) => {
                topics.push(topic);
                page.extend(columns);
            }
            None => pages.push((vec![topic], columns)),
        }
    }
    let mut sizes = vec![size("n", |usage| usage.vertices), size("m", |usage| usage.edges)];
    sizes.retain(Column::has_figures);
    let table = |((topics, columns), number): ((Vec<&str>, Vec<Column>), usize)| {
        let front = [instance_names(&samples)].into_iter().chain(sizes.drain(..));
        Table::new(
            &format!("instances-{number}"),
            format!("By instance: {}.", topics.join("; ")),
            front.chain(columns),
        )
    };
    pages.into_iter().zip(1..).map(table).collect()
}

/// Time and objective of each case. A few values of k go across the page; any other option goes
/// down it.
pub(super) fn by_case(study: &Study) -> Vec<Table> {
    let all = study.all();
    let mut options = study.varying();
    let budgets: Vec<_> = all.by(Case::k).iter().map(|sample| sample.0[0].k()).collect();
    let fits =
        budgets.iter().all(Option::is_some) && budgets.len() * study.methods.len() <= MOST_COLUMNS;
    let across = fits && options.remove("k");
    let values = |case: &Case| options.iter().map(|&name| case.parameter(name)).collect::<Vec<_>>();
    let samples = all.by(|case| (&case.about.instance, values(case)));

    let table = |name: &str, caption: String, best, cell: &dyn Fn(&Sample, usize) -> Cell| {
        let mut columns = vec![instance_names(&samples)];
        for (index, name) in options.iter().enumerate() {
            let value = |sample: &Sample| {
                escape::shortened(values(sample.0[0])[index].as_deref().unwrap_or("–"), 30)
            };
            columns.push(Column::new(name, samples.iter().map(|sample| Cell::text(value(sample)))));
        }
        if across {
            for &k in budgets.iter().flatten() {
                let own: Vec<_> =
                    samples.iter().map(|sample| sample.only(|case| case.k() == Some(k))).collect();
                columns.extend(rivals(study, &format!("k = {k}"), &own, best, cell));
            }
        } else {
            columns.extend(rivals(study, "", &samples, best, cell));
        }
        Table::new(name, caption, columns)
    };
    let best = if study.sense() == Sense::Min { Best::Lowest } else { Best::Highest };
    let objectives = Quantity { value: "objective".to_owned(), ..Quantity::default() };
    let objective = |sample: &Sample, method| objectives.cell(study, sample, method);
    let time = |sample: &Sample, method| {
        Cell::figure(
            mean(sample.times(method)).filter(|_| sample.times(method).count() == sample.0.len()),
            rounded,
        )
    };
    let is_mean = samples.len() * if across { budgets.len() } else { 1 } < study.cases.len();
    let averaged = if is_mean { ", as the mean over seeds and draws" } else { "" };

    let mut tables = vec![
        table(
            "time",
            format!("Time in seconds{averaged}. A dash marks what was not solved."),
            Best::Lowest,
            &time,
        ),
        table("objective", format!("Objective{averaged}."), best, &objective),
    ];
    let per_budget = all.by(Case::k);
    let factors = speed_ups(study, &per_budget);
    if across && !factors.is_empty() {
        let names = Column::new("k", budgets.iter().flatten().map(|k| Cell::text(k.to_string())));
        tables.insert(
            1,
            Table::new(
                "speed-up",
                "Geometric mean speed-up for each k.",
                [names].into_iter().chain(factors),
            ),
        );
    }
    tables
}
