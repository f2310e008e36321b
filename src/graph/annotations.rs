//! What a file says about its vertices and edges that no solver needs, for maps and GraphML.

use super::{Labels, Vertex};

/// It has labels of its own, so it holds for any graph that a problem makes of the file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    pub labels: Labels,
    /// `[x, y]` or `[longitude, latitude]` of each label; empty if the file has none.
    pub coordinates: Vec<Option<[f64; 2]>>,
    /// The coordinates are longitudes and latitudes.
    pub geographic: bool,
    /// Each has a value for each label.
    pub vertex_attributes: Vec<Attribute>,
    /// The ends of the edges that have attributes, by position in `labels`.
    pub edges: Vec<(Vertex, Vertex)>,
    /// Each has a value for each of `edges`.
    pub edge_attributes: Vec<Attribute>,
}

impl Annotations {
    pub fn coordinates_of(&self, label: &str) -> Option<[f64; 2]> {
        *self.coordinates.get(self.labels.find(label)? as usize)?
    }
}

/// A named column of values, as the file wrote them.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: String,
    pub values: Vec<Option<Box<str>>>,
}
