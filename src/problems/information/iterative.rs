//! Conjugate gradients with the degrees as preconditioner, for graphs whose factor would fill up.
//!
//! It works on the whole singular Laplacian, because grounding a vertex adds a tiny eigenvalue that
//! slows it down.

use std::array::from_fn;

use rayon::prelude::*;

use crate::graph::{Adjacency, Vertex};

/// Systems solved together: one cache line for each vertex.
pub(super) const LANES: usize = 8;
type Lanes = [f64; LANES];

/// The residual falls by this factor. The error in an energy, such as a resistance, goes with its
/// square.
const TOLERANCE: f64 = 1e-6;
/// Sums are taken over fixed chunks, so that they do not depend on the threads.
const CHUNK: usize = 4096;

/// Turns columns of currents into potentials, with the target at 0. The graph must be connected.
pub(super) fn solve(adjacency: &Adjacency, target: usize, columns: &mut [f64]) {
    let count = adjacency.vertex_count();
    for block in columns.chunks_mut(LANES * count) {
        let currents =
            |vertex| from_fn(|lane| block.get(lane * count + vertex).copied().unwrap_or(0.0));
        let mut currents: Vec<Lanes> = (0..count).map(currents).collect();
        currents[target] = [0.0; LANES];
        currents[target] = total(&currents).map(|sum| -sum);
        let potentials = conjugate_gradients(adjacency, currents);
        for (vertex, values) in potentials.iter().enumerate() {
            for lane in 0..block.len() / count {
                block[lane * count + vertex] = values[lane] - potentials[target][lane];
            }
        }
    }
}

fn total(parts: &[Lanes]) -> Lanes {
    parts.iter().fold([0.0; LANES], |sum, part| from_fn(|lane| sum[lane] + part[lane]))
}

/// Updates each vertex's entry in parallel, and adds up what `update` returns.
fn sweep<T: Send>(entries: &mut [T], update: impl Fn(usize, &mut T) -> Lanes + Sync) -> Lanes {
    let sweep_chunk = |(chunk, entries): (usize, &mut [T])| {
        entries.iter_mut().enumerate().fold([0.0; LANES], |sum, (index, entry)| {
            let term = update(chunk * CHUNK + index, entry);
            from_fn(|lane| sum[lane] + term[lane])
        })
    };
    total(&entries.par_chunks_mut(CHUNK).enumerate().map(sweep_chunk).collect::<Vec<_>>())
}

/// Aligned, so that a neighbour costs one cache miss and not two.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Direction(Lanes);

fn conjugate_gradients(adjacency: &Adjacency, mut residuals: Vec<Lanes>) -> Vec<Lanes> {
    let count = residuals.len();
    let degree = |vertex: usize| adjacency.neighbours(vertex as Vertex).len() as f64;
    let size = |vertex: usize, residual: &Lanes| {
        let scale = degree(vertex).recip();
        residual.map(|value| value * value * scale)
    };
    let mut potentials = vec![[0.0; LANES]; count];
    let mut images = vec![[0.0; LANES]; count];
    let mut directions = vec![Direction([0.0; LANES]); count];
    let mut error = sweep(&mut residuals, |vertex, residual| size(vertex, residual));
    let goal = error.map(|error| error * TOLERANCE * TOLERANCE);
    let mut carry = [0.0; LANES];
    // Exact arithmetic would need at most `count` steps.
    for _ in 0..10 * count {
        let is_active: [bool; LANES] = from_fn(|lane| error[lane] > goal[lane]);
        if !is_active.contains(&true) {
            break;
        }
        let ratio = |a: Lanes, b: Lanes| {
            from_fn(|lane| if is_active[lane] { a[lane] / b[lane] } else { 0.0 })
        };
        sweep(&mut directions, |vertex, Direction(direction)| {
            let scale = degree(vertex).recip();
            *direction =
                from_fn(|lane| residuals[vertex][lane] * scale + carry[lane] * direction[lane]);
            [0.0; LANES]
        });
        let curvature = sweep(&mut images, |vertex, image| {
            let own = &directions[vertex].0;
            let mut sum = own.map(|value| value * degree(vertex));
            for &other in adjacency.neighbours(vertex as Vertex) {
                sum.iter_mut()
                    .zip(&directions[other as usize].0)
                    .for_each(|(sum, value)| *sum -= value);
            }
            *image = sum;
            from_fn(|lane| sum[lane] * own[lane])
        });
        let step: Lanes = ratio(error, curvature);
        sweep(&mut potentials, |vertex, potential| {
            *potential = from_fn(|lane| potential[lane] + step[lane] * directions[vertex].0[lane]);
            [0.0; LANES]
        });
        let next = sweep(&mut residuals, |vertex, residual| {
            *residual = from_fn(|lane| residual[lane] - step[lane] * images[vertex][lane]);
            size(vertex, residual)
        });
        carry = ratio(next, error);
        error = next;
    }
    potentials
}
