//! The objective from scratch: exact where the Laplacian can be factored, and estimated where it
//! cannot.

use rand::SeedableRng;

use super::instance::Information;
use super::iterative;
use super::remaining::Remaining;
use super::solver::{Solver, balanced_signs, dot};
use crate::graph::EdgeId;
use crate::graph::components::Components;
use crate::solve::{Evaluation, Item, Objective, Random, Score, Sense, Step};

/// With the column of ones, these fill two blocks of the iterative solver.
pub(super) const PROBES: usize = 2 * iterative::LANES - 1;

impl Objective for Information {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let remaining = Remaining::new(self, &self.edges_of(solution)?);
        if solution.len() != self.budget {
            return Err(format!("it removes {} edges, and k is {}", solution.len(), self.budget));
        }
        let parts = Components::from_edges(
            self.graph.vertex_count(),
            remaining.edges().map(|(x, y, _)| (x, y)),
        );
        if let Some(lost) =
            self.graph.vertices().find(|&u| parts.of[u as usize] != parts.of[self.target as usize])
        {
            return Err(format!(
                "it disconnects the graph: {} is cut off from the target",
                self.graph.label(lost)
            ));
        }
        Ok(score(&remaining))
    }
}

impl Information {
    /// The edges of a list, or why it is no set of candidates.
    pub(super) fn edges_of(&self, solution: &[Item]) -> Result<Vec<EdgeId>, String> {
        let mut listed = rustc_hash::FxHashSet::default();
        let edge = |(x, y)| {
            let fault = match self.graph.find_edge(x, y) {
                None => "is not an edge",
                Some(edge) if self.candidates.binary_search(&edge).is_err() => "is not a candidate",
                Some(edge) if !listed.insert(edge) => "is listed twice",
                Some(edge) => return Ok(edge),
            };
            Err(format!("{}:{} {fault}", self.graph.label(x), self.graph.label(y)))
        };
        Item::only_edges(solution)?.into_iter().map(edge).collect()
    }
}

pub(super) fn score(remaining: &Remaining) -> Score {
    let count = remaining.problem.graph.vertex_count();
    let target = remaining.problem.target as usize;
    match Solver::new(remaining) {
        Solver::Direct(factor) => {
            let inverse = factor.selected_inverse();
            let sum: f64 = (0..count).map(|vertex| inverse.resistance(vertex, target)).sum();
            Score::exact(count as f64 / sum).with("resistance_sum", sum)
        }
        solver @ Solver::Iterative { .. } => {
            let (sum, error) = estimate(&solver, count, remaining.problem.seed);
            let centrality = count as f64 / sum;
            Score::estimated(centrality)
                .with("resistance_sum", sum)
                .with("standard_error", centrality * error / sum)
        }
    }
}

/// The resistance sum n L⁺ᵥᵥ + tr L⁺ and its standard error. The first term takes one solve; the
/// second is a mean over random signs. Every solution gets the same signs, so that differences are
/// far more precise than the values.
fn estimate(solver: &Solver, count: usize, seed: u64) -> (f64, f64) {
    let mut currents = vec![1.0; count];
    let mut random = Random::seed_from_u64(seed);
    (0..PROBES).for_each(|_| currents.extend(balanced_signs(count, &mut random)));
    let mut potentials = currents.clone();
    solver.solve(&mut potentials);
    let energies: Vec<f64> =
        currents.chunks(count).zip(potentials.chunks(count)).map(|(a, b)| dot(a, b)).collect();
    let mean = energies[1..].iter().sum::<f64>() / PROBES as f64;
    let variance = energies[1..].iter().map(|energy| (energy - mean).powi(2)).sum::<f64>()
        / (PROBES - 1) as f64;
    (energies[0] / count as f64 + mean, (variance / PROBES as f64).sqrt())
}
