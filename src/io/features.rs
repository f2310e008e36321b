//! The features of a GeoJSON file (RFC 7946).

use super::json::{Fields, Json, Node};
use crate::Result;

pub(super) struct Feature<'a> {
    pub node: Node<'a>,
    /// With the feature's own `id`, unless a property has that name.
    pub properties: Fields<'a>,
    /// The type of the geometry; empty if there is none.
    pub kind: String,
    coordinates: Option<Node<'a>>,
}

pub(super) fn features<'a>(json: &'a Json) -> impl Iterator<Item = Feature<'a>> {
    let root = json.root();
    let nodes = match root.fields().get("features") {
        Some(features) => features.elements(),
        None if root.is_array() => root.elements(),
        None => vec![root],
    };
    nodes.into_iter().map(|node| {
        let fields = node.fields();
        let geometry = fields.within("geometry");
        let mut properties = fields.within("properties");
        let id = fields.get("id").filter(|_| properties.get("id").is_none());
        properties.0.extend(id.map(|id| ("id".to_owned(), id)));
        let kind = geometry.text("type").unwrap_or_default().into_owned();
        Feature { node, properties, kind, coordinates: geometry.get("coordinates") }
    })
}

/// Whether the file names no projection, as QGIS and GeoPandas would.
pub(super) fn is_geographic(json: &Json) -> bool {
    const IN_DEGREES: [&str; 5] = ["CRS84", ":4326", ":4269", ":4258", ":4283"];
    let name = json.root().fields().within("crs").within("properties").text("name");
    name.is_none_or(|name| IN_DEGREES.iter().any(|code| name.ends_with(code)))
}

pub(super) fn is_on_globe([longitude, latitude]: [f64; 2]) -> bool {
    longitude.abs() <= 360.0 && latitude.abs() <= 90.0
}

impl Feature<'_> {
    pub fn is_line(&self) -> bool {
        self.kind.ends_with("LineString")
    }

    pub fn is_point(&self) -> bool {
        self.kind.ends_with("Point")
    }

    /// The positions of each part of a point or a line.
    pub fn parts(&self, json: &Json) -> Result<Vec<Vec<[f64; 2]>>> {
        let fault = || json.error(self.node, "the coordinates are missing or are not numbers");
        let position = |node: Node| match node.elements()[..] {
            [x, y, ..] => Some([x.number()?, y.number()?]),
            _ => None,
        };
        let positions = |part: Node| -> Option<Vec<_>> {
            let nodes = if self.is_line() { part.elements() } else { vec![part] };
            nodes
                .into_iter()
                .map(position)
                .collect::<Option<Vec<_>>>()
                .filter(|all| !all.is_empty())
        };
        let all = self.coordinates.ok_or_else(fault)?;
        let parts = if self.kind.starts_with("Multi") { all.elements() } else { vec![all] };
        parts
            .into_iter()
            .map(positions)
            .collect::<Option<Vec<_>>>()
            .filter(|all| !all.is_empty())
            .ok_or_else(fault)
    }
}
