//! The parts of a solution.

/// One part of a solution, by position among the instance's labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    /// A vertex, or a set of a set system.
    Single(u32),
    /// An edge, old or new. An undirected one may come either way round.
    Edge(u32, u32),
}

impl Item {
    pub fn singles(positions: impl IntoIterator<Item = u32>) -> Vec<Self> {
        positions.into_iter().map(Self::Single).collect()
    }

    pub fn edges(ends: impl IntoIterator<Item = (u32, u32)>) -> Vec<Self> {
        ends.into_iter().map(|(tail, head)| Self::Edge(tail, head)).collect()
    }

    /// The vertices or sets of a solution that may hold nothing else.
    pub fn only_singles(solution: &[Self]) -> Result<Vec<u32>, String> {
        let single = |item: &Self| match *item {
            Self::Single(position) => Ok(position),
            Self::Edge(..) => Err("a solution of this problem holds no edges".to_owned()),
        };
        solution.iter().map(single).collect()
    }

    /// The edges of a solution that may hold nothing else.
    pub fn only_edges(solution: &[Self]) -> Result<Vec<(u32, u32)>, String> {
        let edge = |item: &Self| match *item {
            Self::Edge(tail, head) => Ok((tail, head)),
            Self::Single(_) => {
                Err("a solution of this problem holds only edges, written u:v".to_owned())
            }
        };
        solution.iter().map(edge).collect()
    }
}
