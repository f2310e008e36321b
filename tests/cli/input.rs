//! Reading files through the binary, and `info`.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Ran, Scratch, repository};

#[test]
fn every_example_and_export_has_the_same_optimum() {
    let examples = [
        "edges",
        "csv",
        "mtx",
        "graph",
        "col",
        "gml",
        "graphml",
        "gexf",
        "net",
        "stp",
        "pmed --format pmed",
    ];
    let exports = [
        "spreadsheet.csv",
        "pandas.csv",
        "r-table.txt",
        "networkx.edgelist",
        "konect.gz",
        "unicode-text.txt",
    ];
    let scratch = exports.iter().fold(Scratch::new(), |scratch, name| {
        scratch.with(name, std::fs::read(repository().join("tests/data/input").join(name)).unwrap())
    });
    for file in examples
        .map(|rest| format!("instances/formats/towns.{rest}"))
        .into_iter()
        .chain(exports.map(str::to_owned))
    {
        let result = scratch.json(&format!("solve closeness {file} -k 1 --weighted"));
        assert_eq!(
            (&result["status"], &result["objective"]),
            (&json!("optimal"), &json!(8)),
            "{file}"
        );
    }
}

#[test]
fn demands_come_from_attributes_or_tables() {
    let table = "instances/formats/towns-people.csv";
    for (file, demand) in
        [("gml", "people"), ("gexf", "people"), ("csv", table), ("net", &format!("{table}:people"))]
    {
        let result = Scratch::new().json(&format!(
            "solve closeness instances/formats/towns.{file} -k 1 --weighted --demand {demand}"
        ));
        assert_eq!(
            (&result["solution"], &result["objective"]),
            (&json!(["Yew"]), &json!(1185)),
            "{file}"
        );
    }
}

#[test]
fn the_manual_links_every_example_and_each_is_read() {
    let manual = std::fs::read_to_string(repository().join("docs/input.md")).unwrap();
    for example in repository().join("instances/formats").read_dir().unwrap() {
        let path = format!("instances/formats/{}", example.unwrap().file_name().to_str().unwrap());
        assert!(manual.contains(&path), "{path}");
        if !["people", "trips", "pmed"].iter().any(|other| path.contains(other)) {
            let facts = Scratch::new().json(&format!("info {path}"));
            let count = ["vertices", "points", "clients", "elements"]
                .iter()
                .find_map(|name| facts[name].as_u64());
            assert_eq!(count, Some(if path.contains("costs") { 2 } else { 4 }), "{path}");
        }
    }
}

#[test]
fn info_tells_what_was_read_dropped_and_merged() {
    let scratch = Scratch::new().with("g.txt", "a a 1\na b 5\nb a 2\nb c 4\nx y 1\n");
    let facts = scratch.json("info g.txt --weighted --largest-component");
    let expected = json!({
        "format": "edges", "vertices": 3, "edges": 2, "directed": false,
        "weighted": true, "components": 1,
        "edges_listed": 5, "loops_dropped": 1, "repeats_merged": 1,
        "vertices_dropped": 2, "edges_dropped": 1,
        "lengths": {"min": 2, "mean": 3, "max": 4},
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&facts[name], value, "{name}");
    }
    let ran = scratch.run("info g.txt");
    assert!(ran.stdout.contains("repeats merged") && !ran.stdout.contains("terminals"), "{ran:?}");
    assert!(ran.stderr.contains("--weighted"), "{ran:?}");
    assert_eq!(scratch.run("info g.txt --quiet").stderr, "");
}

#[test]
fn stdin_may_be_packed() {
    let scratch = Scratch::new();
    let mut child = scratch
        .command("info - --json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(include_bytes!("../data/input/konect.gz")).unwrap();
    let facts = Ran::from(child.wait_with_output().unwrap()).json();
    assert_eq!(
        (&facts["edges"], &facts["gzip"], &facts["file"]),
        (&json!(4), &json!(true), &json!("stdin"))
    );
}

#[test]
fn bad_input_ends_with_code_2_and_the_cause() {
    let scratch = Scratch::new().with("bad.txt", "a b 1\nb c -2\n");
    scratch.refuses("info missing.txt", &["missing.txt"]);
    scratch.refuses("info instances", &["folder"]);
    scratch.refuses("info bad.txt --weighted", &["bad.txt", "line 2", "negative"]);
    scratch.refuses("info bad.txt --format excel", &["excel", "graphml", "pmed"]);
    scratch.refuses("info bad.txt --encoding morse", &["morse"]);
    scratch.refuses(
        "solve closeness instances/formats/towns.csv -k 2 --fixed Elmm",
        &["--fixed", "'Elmm'", "'Elm'"],
    );
}
