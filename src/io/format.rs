//! The names of the formats.

use crate::{Error, Result};

/// The formats of set systems.
pub(crate) const SET_FORMATS: [&str; 6] = ["orlib", "rail", "hgr", "domination", "sets", "gmt"];

pub(crate) fn is_set_format(name: &str) -> bool {
    SET_FORMATS.iter().any(|format| format.eq_ignore_ascii_case(name))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    EdgeList,
    AdjacencyList,
    MatrixMarket,
    Metis,
    Dimacs,
    Gml,
    GraphMl,
    Gexf,
    Pajek,
    Steiner,
    Tntp,
    Pmed,
    Matrix,
    Json,
    GeoJson,
    Sif,
    Graph6,
    Tsplib,
    Points,
    Costs,
}

/// The names that `--format` takes; the first is the one shown.
const NAMES: [(Format, &[&str]); 20] = [
    (Format::EdgeList, &["edges", "edgelist", "csv", "tsv", "snap", "konect"]),
    (Format::AdjacencyList, &["adjlist"]),
    (Format::MatrixMarket, &["mtx", "matrixmarket"]),
    (Format::Metis, &["metis"]),
    (Format::Dimacs, &["dimacs"]),
    (Format::Gml, &["gml"]),
    (Format::GraphMl, &["graphml"]),
    (Format::Gexf, &["gexf"]),
    (Format::Pajek, &["pajek", "net"]),
    (Format::Steiner, &["stp", "steinlib", "steiner"]),
    (Format::Tntp, &["tntp"]),
    (Format::Pmed, &["pmed"]),
    (Format::Matrix, &["matrix"]),
    (Format::Json, &["json", "nodelink", "cytoscape", "cyjs"]),
    (Format::GeoJson, &["geojson"]),
    (Format::Sif, &["sif"]),
    (Format::Graph6, &["graph6", "g6", "sparse6", "digraph6"]),
    (Format::Tsplib, &["tsplib", "tsp"]),
    (Format::Points, &["points"]),
    (Format::Costs, &["costs"]),
];

impl Format {
    pub fn named(name: &str) -> Result<Self> {
        let key = super::names::key(name);
        NAMES
            .iter()
            .find(|(_, names)| names.contains(&key.as_str()))
            .map(|(format, _)| *format)
            .ok_or_else(|| {
                let known = NAMES.map(|(_, names)| names[0]).join(", ");
                Error::usage(format!("unknown graph format '{name}'; the formats are csv, {known}"))
            })
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(format, _)| *format == self).map_or("", |(_, names)| names[0])
    }
}
