//! The flags that say how to read a file.

use encoding_rs::Encoding;

use super::formats::Format;
use super::sets;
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
    /// The code page of a file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = |name: &str| code_page(name).map(|_| name.to_owned()))]
    pub encoding: Option<String>,
}

impl ReadFlags {
    pub(super) fn wants_lengths(&self) -> bool {
        self.weighted || self.weight_column.is_some()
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
        Err(error) if !sets::is_format(name) => {
            Err(format!("{error}; for sets, {}", sets::FORMATS.join(", ")))
        }
        _ => Ok(name.to_owned()),
    }
}
