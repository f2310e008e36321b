//! The wanted spread, and the samples that measure it.

use super::sample::{Cascade, Probability, Sample};
use crate::Result;
use crate::graph::Graph;
use crate::solve::tolerance::SHORT_SUM;

pub(crate) struct Spread {
    pub(super) spread: f64,
    pub(super) cascade: Cascade,
    /// Decides what is a solution.
    pub(super) sample: Sample,
    /// Seen by no method, so its estimate is free of selection bias.
    pub(super) fresh: Sample,
}

impl Spread {
    pub fn new(
        graph: &Graph,
        active: &[bool],
        spread: f64,
        probability: Probability,
        samples: Option<usize>,
        seed: u64,
    ) -> Result<Self> {
        let cascade = Cascade { probability, seed };
        let count = samples.unwrap_or_else(|| cascade.default_count(graph, active, spread));
        let [sample, fresh] = [0, 1].map(|stream| cascade.sample(graph, active, count, stream));
        Ok(Self { spread, sample: sample?, fresh: fresh?, cascade })
    }

    /// The sets of the sample that a solution must meet.
    pub(super) fn needed(&self, graph: &Graph) -> usize {
        (self.spread * self.sample.count as f64 / graph.vertex_count() as f64 * (1.0 - SHORT_SUM))
            .ceil() as usize
    }
}
