//! The readers' tests, and what they share.

mod containers;
mod dialects;
mod exercise;
mod faults;
mod formats;
mod mutation;
mod places;
mod round_trip;
mod saved;
mod saved_sets;
mod side_files;

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Accepts, Input, Network, ReadOptions};
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::Graph;

struct File {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

fn file(name: &str, content: impl AsRef<[u8]>) -> File {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    File { path, _folder: folder }
}

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("instances/formats").join(name)
}

fn plain() -> ReadOptions {
    ReadOptions::default()
}

/// A job to read side files for.
fn job() -> Input {
    Input::file("graph", plain().0)
}

fn weighted() -> ReadOptions {
    plain().weighted(true)
}

/// The network and its notes, one a line.
fn read_path(path: &Path, options: &ReadOptions, accepts: Accepts) -> Result<(Network, String)> {
    let input = Input::file(path, options.0.clone());
    Ok((input.network(accepts)?, input.notes.all().join("\n")))
}

fn try_read(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(Network, String)> {
    read_path(&file("input", content).path, options, Accepts::ANY)
}

#[track_caller]
fn read(content: impl AsRef<[u8]>, options: &ReadOptions) -> (Network, String) {
    let content = content.as_ref();
    try_read(content, options)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(content)))
}

/// The edges by their labels, sorted, as in `a-b=2 | b>c`. Lengths are shown if the graph has them.
fn drawn(graph: &Graph) -> String {
    let draw = |(&(tail, head), edge): (&(u32, u32), u32)| {
        let mut ends = [graph.label(tail), graph.label(head)];
        if !graph.is_directed() {
            ends.sort_unstable();
        }
        let length =
            if graph.is_weighted() { format!("={}", graph.length(edge)) } else { String::new() };
        ends.join(if graph.is_directed() { ">" } else { "-" }) + &length
    };
    let mut edges: Vec<_> = graph.edges().iter().zip(0..).map(draw).collect();
    edges.sort();
    edges.join(" | ")
}

/// Each content must give its drawing. All that do not are reported together.
#[track_caller]
fn assert_all_read<C: AsRef<[u8]>>(
    options: &ReadOptions,
    cases: impl IntoIterator<Item = (C, &'static str)>,
) {
    let wrong = |(content, expected): (C, &str)| {
        let found = try_read(&content, options)
            .map_or_else(|error| error.to_string(), |read| drawn(&read.0.graph));
        (found != expected)
            .then(|| format!("{:?}\n  gave {found}", String::from_utf8_lossy(content.as_ref())))
    };
    let failures: Vec<_> = cases.into_iter().filter_map(wrong).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Each content must give an error, or else a note, that holds its text.
#[track_caller]
fn assert_all_say<C: AsRef<[u8]>>(
    options: &ReadOptions,
    as_error: bool,
    cases: impl IntoIterator<Item = (C, &'static str)>,
) {
    let wrong = |(content, expected): (C, &str)| {
        let outcome =
            try_read(&content, options).map(|read| read.1).map_err(|error| error.to_string());
        let (Ok(said) | Err(said)) = &outcome;
        let shown: String = String::from_utf8_lossy(content.as_ref()).chars().take(200).collect();
        (outcome.is_err() != as_error || !said.contains(expected))
            .then(|| format!("{shown:?}\n  gave {outcome:?}"))
    };
    let failures: Vec<_> = cases.into_iter().filter_map(wrong).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}
