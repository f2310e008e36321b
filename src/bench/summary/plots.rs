//! The plots of a study.

use super::analysis::{Case, Sample, Study, geometric_mean, mean};
use crate::report::chart::{Chart, Scale, Series, Stroke};
use crate::report::comparison::gap_title;
use crate::report::document::Figure;

pub(super) fn figures(study: &Study) -> Vec<Figure> {
    let mut charts = vec![
        (
            "cactus",
            "Cactus plot: how many cases each method solves, given this much time for each.",
            cactus(study),
        ),
        (
            "profile",
            "Performance profile: the share of cases solved within a factor of the fastest time.",
            profile(study),
        ),
    ];
    if study.varying().contains("k") {
        charts.extend([
            (
                "time",
                "Geometric mean time against k. A run that meets its limit counts with that time.",
                time(study),
            ),
            ("gap", "Mean gap against k.", gap(study)),
        ]);
    }
    let figure = |(name, caption, chart): (&str, &str, Chart)| Figure {
        caption: caption.to_owned(),
        name: name.to_owned(),
        chart,
    };
    charts.into_iter().filter(|(.., chart)| !chart.is_blank()).map(figure).collect()
}

fn series(study: &Study, points: impl Fn(usize) -> Vec<(f64, f64)>) -> Vec<Series> {
    study
        .methods
        .iter()
        .zip(0..)
        .map(|(run, method)| Series { name: run.method.clone(), points: points(method) })
        .collect()
}

/// Each value with `unit` times the number of values up to it.
fn cumulative(values: impl Iterator<Item = f64>, unit: f64) -> Vec<(f64, f64)> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    let points: Vec<_> = values
        .into_iter()
        .zip(1..)
        .map(|(value, count)| (value, unit * f64::from(count)))
        .collect();
    points.chunk_by(|a, b| a.0 == b.0).map(|ties| ties[ties.len() - 1]).collect()
}

fn cactus(study: &Study) -> Chart {
    Chart {
        x: ("time (s)".to_owned(), Scale::Logarithmic),
        y: ("cases solved".to_owned(), Scale::FromZero),
        stroke: Stroke::Steps,
        unproven: Vec::new(),
        series: series(study, |method| cumulative(study.all().times(method), 1.0)),
    }
}

/// Dolan and Moré. A proof is not raced against a guess: two or more exact methods are profiled
/// alone.
fn profile(study: &Study) -> Chart {
    let exact_only = study.methods.iter().filter(|run| run.exact).count() > 1;
    let rivals: Vec<_> = (0..study.methods.len())
        .filter(|&method| study.methods[method].exact || !exact_only)
        .collect();
    let points = |method| {
        let fastest =
            |case: &Case| rivals.iter().filter_map(|&rival| case.time(rival)).reduce(f64::min);
        let ratios =
            study.cases.iter().filter_map(|case| Some(case.time(method)? / fastest(case)?));
        cumulative(
            ratios.filter(|_| rivals.len() > 1 && rivals.contains(&method)),
            100.0 / study.cases.len() as f64,
        )
    };
    Chart {
        x: ("time / fastest time".to_owned(), Scale::Logarithmic),
        y: ("cases solved (%)".to_owned(), Scale::FromZero),
        stroke: Stroke::Steps,
        unproven: Vec::new(),
        series: series(study, points),
    }
}

fn against_k(
    study: &Study,
    y: (String, Scale),
    value: impl Fn(&Sample, usize) -> Option<f64>,
) -> Chart {
    let samples = study.all().by(Case::k);
    let points = |method| {
        samples
            .iter()
            .filter_map(|sample| Some((sample.0[0].k()? as f64, value(sample, method)?)))
            .collect()
    };
    Chart::against_k(y, series(study, points))
}

fn time(study: &Study) -> Chart {
    against_k(study, ("time (s)".to_owned(), Scale::Logarithmic), |sample, method| {
        geometric_mean(
            sample
                .rows(method)
                .filter(|row| row.result.failure.is_none())
                .filter_map(|row| row.recorded("seconds")),
        )
    })
}

fn gap(study: &Study) -> Chart {
    let title = gap_title(study.cases.iter().filter_map(Case::basis));
    against_k(study, (title, Scale::Gaps), |sample, method| {
        mean(sample.gaps(method)).map(|gap| 100.0 * gap)
    })
}
