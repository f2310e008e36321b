//! Products with M, the inverse of the Laplacian grounded at the target: from currents to
//! potentials.

use rand::RngExt;

use super::factor::Factor;
use super::iterative;
use super::remaining::Remaining;

use crate::graph::{Adjacency, EdgeId, Graph};
use crate::solve::Random;

pub(super) enum Solver {
    Direct(Factor),
    Iterative { adjacency: Adjacency, target: usize },
}

impl Solver {
    pub fn new(remaining: &Remaining) -> Self {
        match &remaining.problem.pattern {
            Some(pattern) => Self::Direct(Factor::new(pattern, remaining)),
            None => Self::Iterative {
                adjacency: remaining.adjacency(),
                target: remaining.problem.target as usize,
            },
        }
    }

    /// Each column has an entry for each vertex. The target takes up the balance, whatever its own
    /// entry is.
    pub fn solve(&self, columns: &mut [f64]) {
        match self {
            Self::Direct(factor) => factor.solve(columns),
            Self::Iterative { adjacency, target } => iterative::solve(adjacency, *target, columns),
        }
    }
}

/// A column for each edge: one unit of current in at its first end and out at its second.
pub(super) fn edge_currents(graph: &Graph, edges: &[EdgeId]) -> Vec<f64> {
    let mut columns = vec![0.0; edges.len() * graph.vertex_count()];
    for (column, &edge) in columns.chunks_mut(graph.vertex_count()).zip(edges) {
        let (x, y) = graph.edges()[edge as usize];
        column[x as usize] = 1.0;
        column[y as usize] = -1.0;
    }
    columns
}

/// Random signs, shifted to add up to 0.
pub(super) fn balanced_signs(count: usize, random: &mut Random) -> Vec<f64> {
    let signs: Vec<f64> = (0..count).map(|_| if random.random() { 1.0 } else { -1.0 }).collect();
    let mean = signs.iter().sum::<f64>() / count as f64;
    signs.into_iter().map(|sign| sign - mean).collect()
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
