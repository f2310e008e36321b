//! The files in `tests/data/release-0.1.0` were written by that release. Never edit them.

use serde_json::Value;

use crate::support::{Scratch, repository};

fn with_stored_files() -> Scratch {
    let scratch = Scratch::new();
    let stored = repository().join("tests/data/release-0.1.0");
    std::os::unix::fs::symlink(stored, scratch.path("stored")).unwrap();
    scratch
}

#[test]
fn its_results_open_and_keep_their_fields_and_values() {
    let scratch = with_stored_files();
    for (file, job) in [
        ("closeness.json", "closeness instances/harbour.edges -k 4"),
        ("kcore.json", "kcore instances/clubs.txt --core 3 -k 2"),
    ] {
        let text = scratch.read(&format!("stored/{file}"));
        let outcome: exactnet::Outcome = serde_json::from_str(&text).unwrap();
        let evaluated = scratch.json(&format!("evaluate {job} --solution @stored/{file}"));
        assert_eq!(evaluated["objective"].as_f64(), outcome.objective);
        let old: Value = serde_json::from_str(&text).unwrap();
        let new = scratch.json(&format!("solve {job} --start @stored/{file}"));
        assert_eq!([&new["status"], &new["objective"]], [&old["status"], &old["objective"]]);
        assert!(old.as_object().unwrap().keys().all(|field| new.get(field).is_some()), "{new}");
    }
}

#[test]
fn its_log_completes_its_suite_and_the_suite_runs_again() {
    let scratch = with_stored_files();
    let runs = scratch.read("stored/runs.jsonl").lines().count();
    let merged = scratch.json("bench merge stored --output old");
    assert_eq!([&merged["runs"], &merged["missing"]], [runs, 0]);
    assert_eq!(scratch.json("bench stored/suite.toml --output old")["new"], 0);
    let fresh = scratch.json("bench stored/suite.toml --output new");
    assert_eq!([&fresh["runs"], &fresh["failed"]], [runs, 0]);
    // A merge fails if an old and a new run contradict each other.
    assert_eq!(scratch.json("bench merge stored new --output both")["runs"], runs);
}
