//! The wanted spread, and the samples that measure it.

use super::sample::{Cascade, Sample, Stream};
use crate::Result;
use crate::graph::{Graph, Vertex};
use crate::solve::tolerance::SHORT_SUM;

/// What a wanted spread counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Unit {
    #[default]
    Vertices,
    /// The greatest spread of one vertex.
    OptOne,
}

pub(crate) struct Spread {
    /// In vertices.
    pub(super) spread: f64,
    pub(super) cascade: Cascade,
    /// The vertex of greatest spread and that spread, if it is the unit.
    pub(super) strongest: Option<(Vertex, f64)>,
    /// Decides what is a solution.
    pub(super) sample: Sample,
    /// Seen by no method, so its estimate is free of selection bias.
    pub(super) fresh: Sample,
}

impl Spread {
    pub(super) fn new(
        graph: &Graph,
        active: &[bool],
        spread: f64,
        unit: Unit,
        cascade: Cascade,
        samples: Option<usize>,
    ) -> Result<Self> {
        let strongest = (unit == Unit::OptOne).then(|| cascade.strongest(graph)).transpose()?;
        let spread = spread * strongest.map_or(1.0, |(_, opt_one)| opt_one);
        let count = samples.unwrap_or_else(|| cascade.default_count(graph, active, spread));
        let sample = cascade.sample(graph, active, count, Stream::Goal)?;
        let fresh = cascade.sample(graph, active, count, Stream::Fresh)?;
        Ok(Self { spread, cascade, strongest, sample, fresh })
    }

    /// The sets of the sample that a solution must meet.
    pub(super) fn needed(&self, graph: &Graph) -> usize {
        (self.spread * self.sample.count as f64 / graph.vertex_count() as f64 * (1.0 - SHORT_SUM))
            .ceil() as usize
    }
}
