//! Damages the sample files at random. `scripts/fuzz` does the same at length, guided by coverage.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::exercise::exercise;
use super::*;

const PIECES: [&str; 24] = [
    "\"",
    "'",
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    ":",
    "#",
    "%",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "&",
    "é",
    "\u{feff}",
    "-1",
    "0",
    "nan",
    "18446744073709551615",
];

fn damage(bytes: &mut Vec<u8>, random: &mut Pcg64) {
    let start = random.random_range(0..=bytes.len());
    let end = bytes.len().min(start + random.random_range(0..12));
    let replacement = match random.random_range(0..8) {
        0 => return bytes.truncate(start),
        1 => Vec::new(),
        2 => vec![random.random()],
        3 => bytes[start..end].repeat(2),
        _ => PIECES.choose(random).unwrap().as_bytes().to_vec(),
    };
    let end = if random.random() { end } else { start };
    bytes.splice(start..end, replacement);
}

#[test]
fn damaged_files_give_a_sound_result_or_an_error() {
    let towns = read_path(&example("towns.csv"), &plain(), Accepts::ANY).unwrap().0;
    let folders = [example(""), example("../../tests/data/input")];
    let mut samples: Vec<_> = folders
        .iter()
        .flat_map(|folder| folder.read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    samples.sort();
    let named = |path: &PathBuf| {
        (path.file_name().unwrap().to_str().unwrap().to_owned(), std::fs::read(path).unwrap())
    };
    let packed =
        super::containers::samples().into_iter().map(|content| ("packed".to_owned(), content));
    let mut random = Pcg64::seed_from_u64(1);
    for (name, content) in samples.iter().map(named).chain(packed) {
        let damaged = file(&name, "");
        for _ in 0..150 {
            let mut bytes = content.clone();
            (0..random.random_range(1..4)).for_each(|_| damage(&mut bytes, &mut random));
            std::fs::write(&damaged.path, bytes).unwrap();
            for reader in [
                "detect",
                ["side", "list", "sets", "places", "places", "matrix", "pmed", "metis"]
                    .choose(&mut random)
                    .unwrap(),
            ] {
                exercise(reader, &damaged.path, random.random(), &towns);
            }
        }
    }
}
