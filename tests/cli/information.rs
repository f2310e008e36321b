//! `information` through every command.

use serde_json::json;

use crate::support::{BINARY, Ran, Scratch};

const EXAMPLE: &str = "information instances/office.txt --target ana -k 3";

#[test]
fn the_optimum_is_proven_and_evaluates_alike() {
    let scratch = Scratch::new();
    let result = scratch.json(&format!("solve {EXAMPLE} --output result.json"));
    assert_eq!((&result["status"], &result["estimated"]), (&json!("optimal"), &json!(false)));
    assert_eq!(
        scratch.json(&format!("solve {EXAMPLE} --method brute-force"))["objective"],
        result["objective"]
    );
    assert_eq!(
        scratch.json(&format!("evaluate {EXAMPLE} --solution @result.json"))["objective"],
        result["objective"]
    );
}

#[test]
fn compare_runs_every_heuristic() {
    let comparison = Scratch::new().json(&format!("compare {EXAMPLE}"));
    let results = comparison["results"].as_array().unwrap();
    assert_eq!(results.len(), 9);
    assert!(
        results.iter().all(|row| row["gap_to_reference"].as_f64().unwrap() >= 0.0),
        "{comparison}"
    );
}

#[test]
fn only_candidates_are_removed() {
    let result = Scratch::new()
        .json(&format!("solve {EXAMPLE} --candidates eva:ben,gia:ivo,kai:pam,noor:mia"));
    assert_eq!(result["solution"], json!([["ben", "eva"], ["mia", "noor"], ["gia", "ivo"]]));
}

#[test]
fn a_budget_that_must_disconnect_the_graph_is_infeasible() {
    for options in
        ["-k 12", "-k 18446744073709551615", "-k 2 --candidates jun:kai,kai:lou --method sketch"]
    {
        let ran = Scratch::new()
            .run(&format!("solve information instances/office.txt --target ana {options} --json"));
        assert!(
            ran.code == 3 && ran.json()["reason"].as_str().unwrap().contains("disconnects"),
            "{ran:?}"
        );
    }
}

#[test]
fn evaluate_explains_what_is_wrong() {
    for (solution, reason) in [
        ("ana:ben,ana:dev,kai:pam", "pam is cut off"),
        ("ana:ben,ana:dev", "k is 3"),
        ("ana:ben,ana:dev,ana:pam", "ana:pam is not an edge"),
        ("ana:ben,ana:dev,ben:ana", "twice"),
        ("ana:ben --candidates ana:dev", "not a candidate"),
    ] {
        let ran = Scratch::new().run(&format!("evaluate {EXAMPLE} --solution {solution}"));
        assert!(ran.code == 3 && ran.stdout.contains(reason), "{ran:?}");
    }
}

#[test]
fn a_disconnected_graph_points_to_the_largest_component() {
    let scratch = Scratch::new().with("parts.txt", "a b\nb c\nc a\nx y\n");
    scratch.refuses(
        "solve information parts.txt --target a -k 1",
        &["2 components", "--largest-component"],
    );
    let result = scratch.json("solve information parts.txt --target a -k 1 --largest-component");
    assert!((result["objective"].as_f64().unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn bad_options_are_refused() {
    let scratch = Scratch::new();
    scratch.refuses(
        "solve information instances/office.txt --target nobody -k 1",
        &["--target", "nobody"],
    );
    scratch.refuses(&format!("solve {EXAMPLE} --candidates ana:pam"), &["ana:pam is not an edge"]);
    scratch.refuses(&format!("export {EXAMPLE}"), &["no linear model"]);
    for option in ["--epsilon 0", "--epsilon NaN", "--samples 0", "--walk-length 0"] {
        scratch.refuses(&format!("solve {EXAMPLE} {option}"), &[option.split_once(' ').unwrap().0]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn methods_that_cannot_fit_refuse_and_name_one_that_can() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.run("generate barabasi-albert --vertices 61000 --attach 2 --output large.txt").code,
        0
    );
    for method in ["exact", "greedy", "approxi-sc", "fast-icm"] {
        let solve = format!(
            "solve information large.txt --target 60999 -k 2 --threads 1 --method {method}"
        );
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", &format!("ulimit -v 4000000 && exec \"$0\" {solve}"), BINARY])
            .current_dir(scratch.path(""));
        let ran = Ran::from(command.output().unwrap());
        assert!(
            ran.code == 2
                && ran.stderr.contains("memory")
                && ran.stderr.contains("--method sketch"),
            "{ran:?}"
        );
    }
}

#[test]
fn a_multigraph_is_refused() {
    let nodes = "node [ id 0 ] node [ id 1 ] node [ id 2 ]";
    let edges = "edge [ source 0 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 2 ]";
    let scratch =
        Scratch::new().with("two.gml", format!("graph [ multigraph 1 {nodes} {edges} ]").as_str());
    scratch.refuses("solve information two.gml --target 0 -k 1", &["multigraph", "0:1"]);
}
