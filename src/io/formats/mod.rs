//! The graph formats, one a file, and how to tell them apart.

mod adjacency_list;
mod dictionary;
mod dimacs;
mod document;
pub(super) mod edge_list;
mod gexf;
mod gml;
mod graphml;
mod line;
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
use super::table::is_comment;
use super::text::{Text, trim};
use crate::{Error, Result};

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
}

/// The names that `--format` takes; the first is the one shown.
const NAMES: [(Format, &[&str]); 12] = [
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

    pub fn detect(text: &Text) -> Result<Self> {
        let first = first_statement(text);
        let file = text.name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        let extension = file.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
        if matrix_market::has_banner(text) {
            Ok(Self::MatrixMarket)
        } else if tntp::has_metadata(text) {
            Ok(Self::Tntp)
        } else if let Some(format) = xml::format_of(text)? {
            Ok(format)
        } else if pajek::is_start(first) {
            Ok(Self::Pajek)
        } else if steiner::is_start(first) {
            Ok(Self::Steiner)
        } else if gml::has_graph(text) {
            Ok(Self::Gml)
        } else if dimacs::has_problem_line(text) {
            Ok(Self::Dimacs)
        } else if extension == "adjlist" {
            Ok(Self::AdjacencyList)
        } else if metis::fits(text, ["graph", "metis", "mgraph", "chaco"].contains(&extension)) {
            Ok(Self::Metis)
        } else if file.starts_with("pmed") && pmed::fits(text) {
            Ok(Self::Pmed)
        } else {
            lookalikes::refuse_other_formats(text, first).map(|()| Self::EdgeList)
        }
    }

    pub fn read(self, text: &Text, draft: &mut Draft) -> Result<()> {
        match self {
            Self::EdgeList => edge_list::read(text, draft),
            Self::AdjacencyList => adjacency_list::read(text, draft),
            Self::MatrixMarket => matrix_market::read(text, draft),
            Self::Metis => metis::read(text, draft),
            Self::Dimacs => dimacs::read(text, draft),
            Self::Gml => gml::read(text, draft),
            Self::GraphMl => graphml::read(text, draft),
            Self::Gexf => gexf::read(text, draft),
            Self::Pajek => pajek::read(text, draft),
            Self::Steiner => steiner::read(text, draft),
            Self::Tntp => tntp::read(text, draft),
            Self::Pmed => pmed::read(text, draft),
        }
    }
}

/// The first line that is neither empty nor a comment.
fn first_statement(text: &Text) -> &str {
    text.lines()
        .map(|(_, line)| trim(line))
        .find(|line| !line.is_empty() && !is_comment(line))
        .unwrap_or("")
}

fn starts_with_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}
