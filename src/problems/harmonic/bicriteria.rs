//! Algorithms 2 and 3 of the paper: minimise the Lovász extension by projected subgradients, then
//! round.

use rand::RngExt;

use super::instance::{Effort, Harmonic};
use super::rows::Rows;
use crate::Result;
use crate::solve::Run;

pub(super) fn solve(problem: &Harmonic, run: &Run) -> Result<()> {
    let offer = |edges: &[u32]| {
        let score = problem.score(edges).with("over_budget", edges.len() > problem.budget);
        run.offer_scored(problem.items(edges), score);
    };
    offer(&[]);
    let Some(rows) = Rows::new(problem, usize::MAX, run)? else { return Ok(()) };
    run.phase("heuristic");
    let (point, value) = relax(&rows, problem.budget, problem.effort, run);
    run.detail("relaxation", value);
    offer(&round(&point, run.random(0).random_range(problem.alpha..1.0)));
    Ok(())
}

pub(super) fn round(point: &[f64], threshold: f64) -> Vec<u32> {
    (0..).zip(point).filter(|&(_, &share)| share >= threshold).map(|(edge, _)| edge).collect()
}

/// The best point found, and the extension's value there.
pub(super) fn relax(rows: &Rows, budget: usize, effort: Effort, run: &Run) -> (Vec<f64>, f64) {
    let mut point = vec![0.0; rows.edge_count];
    let mut best = (point.clone(), rows.total);
    let diameter = (rows.edge_count.min(2 * budget) as f64).sqrt();
    let mut weighted_descents = point.clone();
    let mut step_sum = 0.0;
    let mut iterations = 0;
    while diameter > 0.0 && !run.should_stop() {
        let descent = descent(rows, &point);
        let value = rows.total
            - descent.iter().zip(&point).map(|(slope, share)| slope * share).sum::<f64>();
        if value < best.1 {
            best = (point.clone(), value);
        }
        let step = diameter / (rows.total * (iterations as f64 + 1.0).sqrt());
        let is_done = match effort {
            Effort::Iterations(wanted) => iterations >= wanted,
            // Each subgradient gives a linear function below the extension, and so does their mean.
            Effort::Within(error) => {
                step_sum += step;
                weighted_descents
                    .iter_mut()
                    .zip(&descent)
                    .for_each(|(sum, slope)| *sum += step * slope);
                let mut sorted = weighted_descents.clone();
                sorted.sort_by(|a, b| b.total_cmp(a));
                best.1 - (rows.total - sorted[..budget].iter().sum::<f64>() / step_sum) <= error
            }
        };
        if is_done {
            break;
        }
        point.iter_mut().zip(&descent).for_each(|(share, slope)| *share += step * slope);
        project(&mut point, budget as f64);
        iterations += 1;
    }
    run.count("iterations", iterations as usize);
    best
}

/// Minus a subgradient. If edges go in order of falling share, the last edge of a row saves it.
fn descent(rows: &Rows, point: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..point.len()).collect();
    order.sort_by(|&a, &b| point[b].total_cmp(&point[a]));
    let mut places = vec![0; point.len()];
    order.iter().enumerate().for_each(|(place, &edge)| places[edge] = place);
    let mut descent = vec![0.0; point.len()];
    for (members, weight) in rows.iter() {
        descent[order[members.iter().fold(0, |last, &edge| places[edge as usize].max(last))]] +=
            weight;
    }
    descent
}

/// Moves to the nearest point of the unit cube whose shares add up to at most `budget`.
fn project(point: &mut [f64], budget: f64) {
    let fits = |shift: f64| {
        point.iter().map(|share| (share - shift).clamp(0.0, 1.0)).sum::<f64>() <= budget
    };
    let mut low = 0.0;
    let mut high = if fits(0.0) { 0.0 } else { point.iter().copied().fold(0.0, f64::max) };
    while high - low > 1e-13 {
        let middle = f64::midpoint(low, high);
        if fits(middle) { high = middle } else { low = middle }
    }
    point.iter_mut().for_each(|share| *share = (*share - high).clamp(0.0, 1.0));
}
