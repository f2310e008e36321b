//! The flags that say how to read a file.

use encoding_rs::Encoding;
use std::ffi::OsString;
use std::path::PathBuf;

use super::format::{Format, SET_FORMATS, is_set_format};
use crate::{Error, Result};

#[derive(Clone, Debug, Default, clap::Args, serde::Serialize)]
#[command(next_help_heading = "Input", about = None, long_about = None)]
pub(crate) struct ReadFlags {
    /// The file's format [default: told from the content]
    #[arg(long, value_parser = known_format)]
    pub format: Option<String>,
    /// Use the third column as edge lengths
    #[arg(long)]
    pub weighted: bool,
    /// Use this column or attribute as edge lengths
    #[arg(long, value_name = "NAME")]
    pub weight_column: Option<String>,
    /// Read the values as strengths, so that an edge's length is 1 / value
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strengths: bool,
    /// The column with the start of each edge, or with the site or the set
    #[arg(long, value_name = "NAME")]
    pub source_column: Option<String>,
    /// The column with the end of each edge, or with the client or the element
    #[arg(long, value_name = "NAME")]
    pub target_column: Option<String>,
    /// A table with the x and y, or the longitude and latitude, of each vertex
    #[arg(long, value_name = "FILE")]
    pub coordinates: Option<PathBuf>,
    /// Read each edge as an arc
    #[arg(long, conflicts_with = "undirected")]
    pub directed: bool,
    /// Drop directions
    #[arg(long)]
    pub undirected: bool,
    /// Turn every arc round
    #[arg(long)]
    pub reverse: bool,
    /// Keep only the largest (weakly) connected component
    #[arg(long)]
    pub largest_component: bool,
    /// Keep only the largest strongly connected component; also `--largest-component strong`
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub largest_strong_component: bool,
    /// The code page of a file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = known_encoding)]
    pub encoding: Option<String>,
}

impl ReadFlags {
    pub(super) fn wants_lengths(&self) -> bool {
        self.weighted || self.strengths || self.weight_column.is_some()
    }

    /// The columns that the user names for the two ends and the length.
    pub(super) fn columns(&self) -> [Option<&str>; 3] {
        [&self.source_column, &self.target_column, &self.weight_column].map(Option::as_deref)
    }

    /// Rewrites `--largest-component strong` and `weak` as switches. An optional value would take
    /// the file in `--largest-component FILE`.
    pub fn spelled_out(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Vec<OsString> {
        const WEAK: &str = "--largest-component";
        const STRONG: &str = "--largest-strong-component";
        let mut spelled: Vec<OsString> = Vec::new();
        for argument in arguments.into_iter().map(Into::into) {
            match (spelled.last_mut().filter(|last| *last == WEAK), argument.to_str()) {
                (Some(last), Some("strong")) => *last = STRONG.into(),
                (Some(_), Some("weak")) => {}
                (_, Some("--largest-component=strong")) => spelled.push(STRONG.into()),
                (_, Some("--largest-component=weak")) => spelled.push(WEAK.into()),
                _ => spelled.push(argument),
            }
        }
        spelled
    }

    pub(super) fn code_page(&self) -> Result<Option<&'static Encoding>> {
        self.encoding.as_deref().map(code_page).transpose()
    }
}

fn code_page(name: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        Error::usage(format!(
            "unknown encoding '{name}'; examples are windows-1250, koi8-r and shift_jis"
        ))
    })
}

fn known_format(name: &str) -> Result<String, String> {
    match Format::named(name) {
        Err(error) if !is_set_format(name) => {
            Err(format!("{error}; for sets, {}", SET_FORMATS.join(", ")))
        }
        _ => Ok(name.to_owned()),
    }
}

fn known_encoding(name: &str) -> Result<String> {
    code_page(name).map(|_| name.to_owned())
}
