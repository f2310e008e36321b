//! Random graph models and lattices.

use petgraph::unionfind::UnionFind;
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use crate::graph::{Graph, Vertex};
use crate::solve::Random;

/// Preferential attachment from a star: each later vertex joins `attach` earlier ones. Needs
/// `attach < vertices`.
pub(crate) fn barabasi_albert(vertices: usize, attach: usize, seed: u64) -> Graph {
    assert!(0 < attach && attach < vertices);
    let mut random = Random::seed_from_u64(seed);
    let mut edges: Vec<[Vertex; 2]> = (1..=attach as Vertex).map(|leaf| [0, leaf]).collect();
    let mut last_joined_by = vec![0; vertices];
    for newcomer in attach as Vertex + 1..vertices as Vertex {
        let earlier = edges.len();
        while edges.len() < earlier + attach {
            // A random end of a random edge is a vertex drawn in proportion to its degree.
            let chosen = edges.as_flattened()[random.random_range(0..2 * earlier)];
            if std::mem::replace(&mut last_joined_by[chosen as usize], newcomer) != newcomer {
                edges.push([chosen, newcomer]);
            }
        }
    }
    Graph::from_edges(vertices, false, edges.into_iter().map(Into::into))
}

/// A uniform choice among the graphs with exactly `edges` edges, which must fit.
pub(crate) fn erdos_renyi(vertices: usize, edges: usize, seed: u64) -> Graph {
    // Pair (u, v) with u < v has the number v(v - 1)/2 + u.
    let pair = |number: usize| {
        let larger = (8 * number as u128 + 1).isqrt().div_ceil(2) as usize;
        ((number - larger * (larger - 1) / 2) as Vertex, larger as Vertex)
    };
    let numbers = index::sample(
        &mut Random::seed_from_u64(seed),
        vertices * vertices.saturating_sub(1) / 2,
        edges,
    );
    Graph::from_edges(vertices, false, numbers.into_iter().map(pair))
}

/// A ring in which each vertex has `neighbours` (even, below `vertices`); then each edge's far end
/// moves with probability `rewire`.
pub(crate) fn watts_strogatz(vertices: usize, neighbours: usize, rewire: f64, seed: u64) -> Graph {
    assert!(neighbours.is_multiple_of(2) && neighbours < vertices);
    let mut random = Random::seed_from_u64(seed);
    let edge = |a: usize, b: usize| (a.min(b) as Vertex, a.max(b) as Vertex);
    let ring = (1..=neighbours / 2)
        .flat_map(|step| (0..vertices).map(move |near| (near, (near + step) % vertices)));
    let mut edges: FxHashSet<_> = ring.clone().map(|(near, far)| edge(near, far)).collect();
    let mut degrees = vec![neighbours; vertices];
    for (near, far) in ring {
        if random.random_bool(rewire) && degrees[near] < vertices - 1 {
            let other = loop {
                let other = random.random_range(0..vertices);
                if other != near && edges.insert(edge(near, other)) {
                    break other;
                }
            };
            edges.remove(&edge(near, far));
            degrees[far] -= 1;
            degrees[other] += 1;
        }
    }
    Graph::from_edges(vertices, false, edges)
}

/// A square lattice, numbered row by row.
pub(crate) fn grid(rows: usize, columns: usize) -> Graph {
    Graph::from_edges(rows * columns, false, lattice(rows * columns, columns))
}

/// The edges of a lattice whose last row may be short.
fn lattice(vertices: usize, columns: usize) -> impl Iterator<Item = (Vertex, Vertex)> {
    let across =
        (1..vertices).filter(move |right| right % columns != 0).map(|right| (right - 1, right));
    let down = (columns..vertices).map(move |below| (below - columns, below));
    across.chain(down).map(|(tail, head)| (tail as Vertex, head as Vertex))
}

/// A connected planar network with whole travel times: a shaken lattice with streets missing and
/// fast main roads.
pub(crate) fn road(vertices: usize, seed: u64) -> Graph {
    const MAIN_ROAD_SPACING: usize = 8;
    /// Brings the mean degree to about 2.8, as in real road networks.
    const SPARE_STREETS_KEPT: f64 = 0.4;
    const BLOCK_TIME: f64 = 60.0;
    const MAIN_ROAD_BLOCK_TIME: f64 = 25.0;

    let mut random = Random::seed_from_u64(seed);
    let columns = vertices.saturating_sub(1).isqrt() + 1;
    let cell = |vertex: Vertex| [vertex as usize % columns, vertex as usize / columns];
    let places: Vec<[f64; 2]> = (0..vertices as Vertex)
        .map(|vertex| cell(vertex).map(|at| at as f64 + random.random_range(-0.35..0.35)))
        .collect();
    let is_main = |&(tail, head): &(Vertex, Vertex)| {
        (0..2).any(|axis| {
            cell(tail)[axis] == cell(head)[axis] && cell(tail)[axis] % MAIN_ROAD_SPACING == 4
        })
    };
    let (main_roads, mut streets): (Vec<_>, Vec<_>) = lattice(vertices, columns).partition(is_main);
    streets.shuffle(&mut random);

    let mut joined = UnionFind::new(vertices);
    let mut edges = Vec::new();
    for (roads, kept, time) in
        [(main_roads, 1.0, MAIN_ROAD_BLOCK_TIME), (streets, SPARE_STREETS_KEPT, BLOCK_TIME)]
    {
        for (tail, head) in roads {
            if joined.union(tail, head) || random.random_bool(kept) {
                let [dx, dy] =
                    [0, 1].map(|axis| places[tail as usize][axis] - places[head as usize][axis]);
                edges.push((tail, head, (time * (dx * dx + dy * dy).sqrt()).round()));
            }
        }
    }
    Graph::from_weighted_edges(vertices, false, edges)
}
