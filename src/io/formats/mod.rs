//! The graph formats, one a file, and how to tell them apart.

mod adjacency_list;
mod dictionary;
mod dimacs;
mod document;
mod edge_list;
mod gexf;
mod gml;
mod graphml;
pub(super) mod line;
mod lookalikes;
mod matrix_market;
mod metis;
mod pajek;
mod pmed;
mod preamble;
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
    } else if extension == "adjlist" {
        Ok(Format::AdjacencyList)
    } else if metis::fits(text, ["graph", "metis", "mgraph", "chaco"].contains(&extension)) {
        Ok(Format::Metis)
    } else if file.starts_with("pmed") && pmed::fits(text) {
        Ok(Format::Pmed)
    } else {
        lookalikes::refuse_other_formats(text, first).map(|()| Format::EdgeList)
    }
}

pub(super) fn read(format: Format, text: &Text, draft: &mut Draft) -> Result<()> {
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
        Format::Matrix | Format::Json | Format::GeoJson | Format::Sif | Format::Graph6 => Err(text
            .error("this JSON or matrix is not read; export the graph as an edge list or GraphML")),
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
