//! The symbolic Cholesky factorisation of the Laplacian, and whether it is affordable.

use std::sync::Arc;

use faer::Side;
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};

use crate::base::memory;
use crate::graph::paths::hops;
use crate::graph::{Graph, Vertex};

/// The elimination order and the shape of the factor. Every subgraph uses the same, with zeros for
/// its lost edges.
#[derive(Debug)]
pub(super) struct Pattern {
    /// The lower triangle: each column holds its diagonal entry, then its edges in the graph's
    /// order.
    pub matrix: SymbolicSparseColMat<usize>,
    pub factor: SymbolicCholesky<usize>,
}

impl Pattern {
    /// `None` if there is no memory for it.
    pub fn new(graph: &Graph) -> Option<Self> {
        let mut starts = vec![0];
        let mut rows = Vec::new();
        for vertex in graph.vertices() {
            rows.push(vertex as usize);
            rows.extend(
                graph
                    .neighbours(vertex)
                    .iter()
                    .filter(|&&other| other > vertex)
                    .map(|&other| other as usize),
            );
            starts.push(rows.len());
        }
        let matrix = SymbolicSparseColMat::new_checked(
            graph.vertex_count(),
            graph.vertex_count(),
            starts,
            None,
            rows,
        );
        let always_blocks = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold(-1.0),
            ..Default::default()
        };
        let factor = factorize_symbolic_cholesky(
            matrix.as_ref(),
            Side::Lower,
            SymmetricOrdering::Amd,
            always_blocks,
        );
        Some(Self { factor: factor.ok()?, matrix })
    }

    pub fn entry_count(&self) -> usize {
        self.factor.len_val()
    }

    /// The most that a factor and its part of the inverse take.
    pub fn bytes(&self) -> f64 {
        32.0 * self.entry_count() as f64
    }

    pub fn blocks(&self) -> &SymbolicSupernodalCholesky<usize> {
        match self.factor.raw() {
            SymbolicCholeskyRaw::Supernodal(blocks) => blocks,
            SymbolicCholeskyRaw::Simplicial(_) => unreachable!("no ratio is below the threshold"),
        }
    }
}

/// The pattern of the factor, if factoring this graph is affordable.
pub(super) fn affordable_pattern(graph: &Graph, target: Vertex) -> Option<Arc<Pattern>> {
    const ALWAYS_FACTORED: usize = 12_000;
    const QUICK_TO_ORDER: usize = 60_000;
    const SMALL_WORLD_HOPS: u32 = 50;
    // A small world fills its factor and suits conjugate gradients; a mesh or a road network does
    // neither.
    let is_small_world = eccentricity(graph, target) <= SMALL_WORLD_HOPS;
    let most_entries = match graph.vertex_count() {
        ..=ALWAYS_FACTORED => usize::MAX,
        _ if !is_small_world => 200_000_000,
        count if count <= QUICK_TO_ORDER => 30_000_000,
        _ => return None,
    };
    let fits =
        |pattern: &Pattern| pattern.entry_count() <= most_entries && memory::fits(pattern.bytes());
    Pattern::new(graph).filter(fits).map(Arc::new)
}

pub(super) fn eccentricity(graph: &Graph, vertex: Vertex) -> u32 {
    hops(graph.outgoing(), &[vertex], |_, _| true).into_iter().max().unwrap_or(0)
}
