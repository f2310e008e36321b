//! The unordered pairs outside the group that the objective sums over.

use rand::RngExt;

use crate::graph::Vertex;
use crate::solve::Random;

#[derive(Clone, Debug)]
pub(super) enum Pairs {
    /// All pairs of `scored`, which is `outsiders` or a uniform sample of them. Both are sorted.
    Among { outsiders: Vec<Vertex>, scored: Vec<Vertex> },
    /// Sorted and distinct, each with its smaller end first.
    Listed(Vec<(Vertex, Vertex)>),
}

fn pairs_of(vertices: &[Vertex]) -> usize {
    vertices.len() * vertices.len().saturating_sub(1) / 2
}

impl Pairs {
    /// How many pairs the instance has.
    pub fn total(&self) -> f64 {
        match self {
            Self::Among { outsiders, .. } => pairs_of(outsiders) as f64,
            Self::Listed(pairs) => pairs.len() as f64,
        }
    }

    /// How many of them are scored.
    pub fn scored_count(&self) -> usize {
        match self {
            Self::Among { scored, .. } => pairs_of(scored),
            Self::Listed(pairs) => pairs.len(),
        }
    }

    pub fn is_sample(&self) -> bool {
        (self.scored_count() as f64) < self.total()
    }

    /// The pairs that each scored one stands for.
    pub fn weight(&self) -> f64 {
        if self.is_sample() { self.total() / self.scored_count() as f64 } else { 1.0 }
    }

    /// Any pair of the instance, scored or not; `None` if it has none.
    pub fn draw(&self, random: &mut Random) -> Option<(Vertex, Vertex)> {
        (self.total() > 0.0).then(|| match self {
            Self::Among { outsiders, .. } => {
                let count = outsiders.len() as u32;
                let one = random.random_range(0..count);
                let other = random.random_range(0..count - 1);
                (outsiders[one as usize], outsiders[other as usize + usize::from(other >= one)])
            }
            Self::Listed(pairs) => pairs[random.random_range(0..pairs.len() as u32) as usize],
        })
    }
}
