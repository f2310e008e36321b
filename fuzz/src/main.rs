//! Fuzzes the reader named by `FUZZ_READER`, through the file named by `FUZZ_FILE`. `scripts/fuzz`
//! sets both.
//!
//! The readers are included by path, which spares building the solvers and needs no public hook.
#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/base/mod.rs"]
mod base;
#[path = "../../src/io/tests/exercise.rs"]
mod exercise;
#[path = "../../src/graph/mod.rs"]
mod graph;
#[path = "../../src/io/mod.rs"]
mod io;

use std::sync::LazyLock;

use base::error::{Error, Result};

static READER: LazyLock<String> =
    LazyLock::new(|| std::env::var("FUZZ_READER").expect("FUZZ_READER is set"));
static FILE: LazyLock<String> =
    LazyLock::new(|| std::env::var("FUZZ_FILE").expect("FUZZ_FILE is set"));
static TOWNS: LazyLock<io::Network> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../instances/formats/towns.csv");
    io::Input::file(path, Default::default())
        .network(io::Accepts::ANY)
        .expect("the example is sound")
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&switches, content)) = data.split_last() else { return };
    // A header may claim up to a million vertices, and making them would use up the fuzzer's time.
    let is_costly = |digits: &[u8]| (5..=7).contains(&digits.len());
    if !content.split(|byte| !byte.is_ascii_digit()).any(is_costly) {
        std::fs::write(&*FILE, content).expect("the file can be written");
        exercise::exercise(&READER, FILE.as_ref(), switches, &TOWNS);
    }
});
