//! The graph formats, one a file, and how to tell them apart.

mod adjacency_list;
mod dictionary;
mod dimacs;
mod directions;
mod document;
mod edge_list;
mod geojson;
mod gexf;
mod gml;
mod graph6;
mod graphml;
pub(super) mod line;
mod lookalikes;
mod matrix_market;
mod metis;
mod node_link;
mod pajek;
mod pmed;
mod preamble;
mod sif;
mod square;
mod steiner;
pub(super) mod tntp;
mod xml;

use super::draft::Draft;
use super::format::Format;
use super::text::Text;
use crate::Result;
use line::first_statement;

pub(super) fn detect(text: &Text) -> Result<Format> {
    let first = first_statement(text);
    let (file, extension) = text.file_name();
    let extension = extension.as_str();
    if matrix_market::has_banner(text) {
        Ok(Format::MatrixMarket)
    } else if tntp::has_metadata(text) {
        Ok(Format::Tntp)
    } else if let Some(format) = xml::format_of(text)? {
        Ok(format)
    } else if let Some(format) = super::json::format_of(text) {
        Ok(format)
    } else if is_tsplib(text) {
        Ok(Format::Tsplib)
    } else if pajek::is_start(first) {
        Ok(Format::Pajek)
    } else if steiner::is_start(first) {
        Ok(Format::Steiner)
    } else if gml::has_graph(text) {
        Ok(Format::Gml)
    } else if dimacs::has_problem_line(text) {
        Ok(Format::Dimacs)
    } else if extension == "sif" {
        Ok(Format::Sif)
    } else if ["g6", "s6", "d6"].contains(&extension) || graph6::fits(text) {
        Ok(Format::Graph6)
    } else if extension == "adjlist" {
        Ok(Format::AdjacencyList)
    } else if metis::fits(text, ["graph", "metis", "mgraph", "chaco"].contains(&extension)) {
        Ok(Format::Metis)
    } else if file.starts_with("pmed") && pmed::fits(text) {
        Ok(Format::Pmed)
    } else {
        lookalikes::refuse_multiline(text)?;
        lookalikes::refuse_other_formats(text, first).map(|()| Format::EdgeList)
    }
}

pub(super) fn read(format: Format, text: &Text, draft: &mut Draft) -> Result<()> {
    draft.require(room(format, text))?;
    match format {
        Format::EdgeList => edge_list::read(text, draft),
        Format::AdjacencyList => adjacency_list::read(text, draft),
        Format::MatrixMarket => matrix_market::read(text, draft),
        Format::Metis => metis::read(text, draft),
        Format::Dimacs => dimacs::read(text, draft),
        Format::Gml => gml::read(text, draft),
        Format::GraphMl => graphml::read(text, draft),
        Format::Gexf => gexf::read(text, draft),
        Format::Pajek => pajek::read(text, draft),
        Format::Steiner => steiner::read(text, draft),
        Format::Tntp => tntp::read(text, draft),
        Format::Pmed => pmed::read(text, draft),
        Format::Matrix => square::read(text, draft),
        Format::Json => node_link::read(text, draft),
        Format::GeoJson => geojson::read(text, draft),
        Format::Sif => sif::read(text, draft),
        Format::Graph6 => graph6::read(text, draft),
        Format::Tsplib => Err(lookalikes::no_graph(text, "a TSPLIB file")),
        Format::Points => Err(lookalikes::no_graph(text, "a table of points")),
        Format::Costs => Err(lookalikes::no_graph(text, "a table of costs")),
    }
}

fn is_tsplib(text: &Text) -> bool {
    let is_key = |line: &str, keys: &[&str]| {
        line.split_once(':').is_some_and(|(key, _)| keys.contains(&key.trim()))
    };
    let mut start = text.lines().take(30).map(|line| line.1.trim());
    start.clone().any(|line| is_key(line, &["DIMENSION"]))
        && start.any(|line| is_key(line, &["NAME", "TYPE", "EDGE_WEIGHT_TYPE"]))
}

/// The most bytes that taking a file in needs. The other readers look for themselves.
fn room(format: Format, text: &Text) -> f64 {
    let bytes = text.content().as_bytes();
    let lines = || super::text::count_line_ends(bytes);
    let cells = || bytes.iter().filter(|byte| b" \t\n,;|".contains(byte)).count();
    (match format {
        Format::Gml | Format::GraphMl | Format::Gexf => 6 * bytes.len(),
        Format::MatrixMarket | Format::Dimacs | Format::Steiner => 32 * lines(),
        Format::Tntp | Format::Pmed => 128 * lines(),
        Format::Metis | Format::Pajek => 24 * cells(),
        Format::AdjacencyList | Format::Sif => 64 * cells(),
        Format::Graph6 => 96 * bytes.len(),
        _ => 0,
    }) as f64
}
