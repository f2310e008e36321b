//! Imports point down, as docs/architecture.md has it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each layer, and those that it may name besides `base`.
const LAYERS: [(&str, &str); 11] = [
    ("base", ""),
    ("backend", ""),
    ("certificate", ""),
    ("graph", ""),
    ("solve", "backend"),
    ("io", "graph"),
    ("mip", "backend solve"),
    ("engines", "backend certificate graph mip solve"),
    ("model", "backend engines mip solve"),
    ("problems", "backend certificate engines graph mip solve"),
    ("load", "backend graph io problems solve"),
];

/// Each file of the product with its code, without tests and comments.
fn sources() -> BTreeMap<PathBuf, String> {
    let is_test = |path: &Path| {
        path.iter().any(|part| {
            ["test", "contract"].iter().any(|word| part.to_string_lossy().starts_with(word))
        })
    };
    let code = |path: &Path| {
        let text = std::fs::read_to_string(path).unwrap();
        let product = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .split("#[cfg(test)]\npub(crate) fn")
            .next()
            .unwrap();
        product
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let paths =
        glob::glob("src/*/**/*.rs").unwrap().map(Result::unwrap).filter(|path| !is_test(path));
    paths.map(|path| (path.clone(), code(&path))).collect()
}

/// The word after each `prefix`.
fn named_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let word = |rest: &'a str| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next();
    code.split(prefix).skip(1).filter_map(word).filter(|word| word.starts_with(char::is_lowercase))
}

#[test]
fn each_layer_names_only_those_below_it() {
    let mut faults = BTreeSet::new();
    for (path, code) in sources() {
        let Some((layer, below)) =
            LAYERS.iter().find(|layer| path.starts_with(format!("src/{}", layer.0)))
        else {
            continue;
        };
        let is_flags = *layer == "problems" && path.ends_with("flags.rs");
        let allowed = format!("base {layer} {below} {}", if is_flags { "io load" } else { "" });
        let is_allowed = |name: &&str| allowed.split(' ').any(|layer| layer == *name);
        faults.extend(
            named_after(&code, "crate::")
                .filter(|name| !is_allowed(name))
                .map(|name| (path.clone(), name.to_owned())),
        );
        let barred: &[&str] = match *layer {
            "problems" if !is_flags => &["clap"],
            "engines" => &["clap", "Graph", "Labels"],
            _ => &[],
        };
        let words = code.split(|c: char| !c.is_alphanumeric());
        faults.extend(
            words.filter(|word| barred.contains(word)).map(|word| (path.clone(), word.to_owned())),
        );
    }
    assert_eq!(faults, BTreeSet::new());
}

/// A folder's `mod.rs` is its table of contents, and stands outside the order.
#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let mut imports: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
    for (path, code) in sources().iter().filter(|(path, _)| !path.ends_with("mod.rs")) {
        let sibling = |name: &str| path.with_file_name(format!("{name}.rs"));
        imports.insert(path.clone(), named_after(code, "super::").map(sibling).collect());
    }
    while let Some(leaf) =
        imports.iter().find(|(_, used)| used.iter().all(|file| !imports.contains_key(file)))
    {
        imports.remove(&leaf.0.clone());
    }
    assert_eq!(imports.keys().collect::<Vec<_>>(), Vec::<&PathBuf>::new());
}
