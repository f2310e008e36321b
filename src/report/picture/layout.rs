//! Places vertices so that distances on the page follow hops in the graph.
//!
//! It minimises stress by stochastic gradient descent, one pair of vertices at a time.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::graph::Graph;
use crate::graph::paths::{UNREACHED, hops};
use crate::solve::Random;

pub(super) type Point = [f64; 2];

/// Positions in units of one edge, with the drawing's long axis level. Time and memory are
/// quadratic.
pub(super) fn positions(graph: &Graph) -> Vec<Point> {
    const ROUNDS: i32 = 40;
    const LAST_RATE: f64 = 0.05;
    let mut random = Random::seed_from_u64(0);
    let mut pairs = Vec::new();
    for first in graph.vertices() {
        let row = hops(graph.outgoing(), &[first], |_, _| true);
        pairs.extend((0..first as usize).map(|second| (first as usize, second, row[second])));
    }
    let diameter =
        pairs.iter().map(|pair| pair.2).filter(|&hops| hops != UNREACHED).max().unwrap_or(0);
    let apart = 0.6 * f64::from(diameter) + 2.0;

    let mut points: Vec<Point> =
        graph.vertices().map(|_| [random.random(), random.random()]).collect();
    let first_rate = apart.max(diameter.into()).powi(2);
    for round in 0..ROUNDS {
        let rate =
            first_rate * (LAST_RATE / first_rate).powf(f64::from(round) / f64::from(ROUNDS - 1));
        pairs.shuffle(&mut random);
        for &(first, second, hops) in &pairs {
            let offset = [0, 1].map(|axis| points[first][axis] - points[second][axis]);
            let actual = (offset[0] * offset[0] + offset[1] * offset[1]).sqrt().max(1e-9);
            // Separate components only keep each other at a distance, which leaves their shapes
            // alone.
            let wanted =
                if hops == UNREACHED { actual.clamp(2.0, 2.0 * apart) } else { f64::from(hops) };
            let step = (rate / (wanted * wanted)).min(1.0) * (actual - wanted) / (2.0 * actual);
            for (axis, offset) in offset.into_iter().enumerate() {
                points[first][axis] -= step * offset;
                points[second][axis] += step * offset;
            }
        }
    }
    level(&points)
}

/// Turns the points about their centre until their principal axis is the x axis.
fn level(points: &[Point]) -> Vec<Point> {
    let centre = [0, 1]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let centred = || points.iter().map(|point| [point[0] - centre[0], point[1] - centre[1]]);
    let moment = |a: usize, b: usize| centred().map(|point| point[a] * point[b]).sum::<f64>();
    let (sine, cosine) = ((2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    centred().map(|[x, y]| [x * cosine + y * sine, y * cosine - x * sine]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_laid_out_straight_and_level() {
        let points = positions(&crate::generate::grid(1, 12));
        assert!(((points[0][0] - points[11][0]).abs() - 11.0).abs() < 0.3, "{points:?}");
        assert!(points.iter().all(|point| point[1].abs() < 0.6), "{points:?}");
    }
}
