//! The objective as weighted rows, each a set of edges. A row counts as long as one of its edges is
//! kept.
//!
//! The row of a vertex and a radius r holds the edges through which it is within r of the target,
//! and weighs 1/r − 1/(r + 1). The rows that count for a vertex at distance d add up to 1/d.

use rustc_hash::FxHashMap;

use super::instance::Harmonic;
use super::multi_bfs::MultiBfs;
use crate::Result;
use crate::base::{Lists, memory};
use crate::solve::Run;

const ADVICE: &str = "--method rank needs far less";

/// Edges are numbered like the candidates. Equal rows are merged.
#[derive(Debug, Default)]
pub(super) struct Rows {
    pub edge_count: usize,
    /// Each list is sorted and not empty.
    pub members: Lists,
    pub weights: Vec<f64>,
    /// The centrality with nothing removed. It includes the rows that cannot be saved.
    pub total: f64,
}

impl Rows {
    /// The rows of at most `longest` edges; `None` if the run stops first.
    pub fn new(problem: &Harmonic, longest: usize, run: &Run) -> Result<Option<Self>> {
        run.phase("distances");
        let sources = &problem.in_neighbours;
        memory::require(
            MultiBfs::bytes(problem, sources.len()),
            "the search from all in-neighbours at once",
            ADVICE,
        )?;
        let rows = Self { edge_count: problem.sources().len(), ..Self::default() };
        let mut builder = Builder { rows, longest, ..Builder::default() };
        // The reciprocal of the radius at which each vertex's row last grew; 0 while it is empty.
        let mut level = vec![0.0; problem.graph.vertex_count()];
        sources.iter().for_each(|&source| level[source as usize] = 1.0);
        let mut failure = Ok(());
        let bfs = MultiBfs::new(problem, sources, run, |vertex, hops, before, _| {
            let old = level[vertex as usize];
            let new = 1.0 / f64::from(hops + 1);
            if vertex != problem.target {
                level[vertex as usize] = new;
                if old > 0.0 {
                    failure = builder.add(before, old - new);
                }
            }
            failure.is_ok()
        });
        failure?;
        let Some(bfs) = bfs else { return Ok(None) };
        for (vertex, &weight) in (0..).zip(&level).filter(|&(_, &weight)| weight > 0.0) {
            builder.add(bfs.reached(vertex), weight)?;
        }
        run.reduced("constant_rows", builder.constant);
        run.reduced("merged_rows", builder.merged);
        run.record("rows", builder.rows.weights.len());
        let listed: f64 = builder.rows.weights.iter().sum();
        Ok(Some(Self { total: listed + builder.constant_weight, ..builder.rows }))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.members.iter().zip(self.weights.iter().copied())
    }
}

#[derive(Default)]
struct Builder {
    rows: Rows,
    longest: usize,
    positions: FxHashMap<Box<[u64]>, usize>,
    edges: Vec<u32>,
    merged: usize,
    constant: usize,
    constant_weight: f64,
    /// Memory has been checked for this many bytes.
    allowed_bytes: usize,
}

impl Builder {
    fn add(&mut self, bits: &[u64], weight: f64) -> Result<()> {
        let length = bits.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        let last_word = bits.iter().rposition(|&word| word != 0).expect("no row is empty");
        let last_edge = 64 * last_word + bits[last_word].ilog2() as usize;
        if length > self.longest || last_edge >= self.rows.edge_count {
            self.constant += 1;
            self.constant_weight += weight;
        } else if let Some(&position) = self.positions.get(bits) {
            self.merged += 1;
            self.rows.weights[position] += weight;
        } else {
            let bytes = 4 * self.rows.members.entry_count()
                + self.positions.len() * (size_of_val(bits) + 80);
            if bytes > self.allowed_bytes {
                // Room to double, and for the methods' own copy.
                memory::require(3.0 * bytes as f64, "the rest of the table of rows", ADVICE)?;
                self.allowed_bytes = 2 * bytes;
            }
            self.positions.insert(bits.into(), self.rows.weights.len());
            for_each_bit(bits.iter().copied(), |edge| self.edges.push(edge as u32));
            self.rows.members.push(self.edges.drain(..));
            self.rows.weights.push(weight);
        }
        Ok(())
    }
}

/// Calls `visit` with the position of each set bit, in order.
fn for_each_bit(words: impl Iterator<Item = u64>, mut visit: impl FnMut(usize)) {
    for (index, mut word) in words.enumerate() {
        while word != 0 {
            visit(64 * index + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
