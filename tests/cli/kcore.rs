//! `kcore` and the resilience profile.

use serde_json::{Value, json};

use crate::support::{Scratch, assert_model_is_current};

const CLUBS: &str = "kcore instances/clubs.txt --core 3";

#[test]
fn the_exported_model_is_current() {
    assert_model_is_current("kcore.lp", "kcore instances/kite.edges --core 2 -k 1 --method mip");
}

#[test]
fn every_exact_method_finds_the_optimum_and_reports_the_core() {
    let scratch = Scratch::new();
    for method in ["exact", "mip", "brute-force"] {
        let result = scratch.json(&format!("solve {CLUBS} -k 2 --method {method}"));
        assert_eq!(
            [&result["status"], &result["objective"]],
            [&json!("optimal"), &json!(10)],
            "{method}"
        );
        assert_eq!([&result["details"]["core_before"], &result["details"]["core_after"]], [15, 5]);
    }
}

#[test]
fn an_empty_core_is_an_answer_for_every_method() {
    let scratch = Scratch::new();
    let listed = scratch.json("list");
    let kcore = listed["problems"]
        .as_array()
        .unwrap()
        .iter()
        .find(|problem| problem["name"] == "kcore")
        .unwrap();
    for method in
        kcore["methods"].as_array().unwrap().iter().map(|method| method["name"].as_str().unwrap())
    {
        let ran = scratch.run(&format!(
            "solve kcore instances/clubs.txt --core 9 -k 2 --method {method} --json"
        ));
        assert!(
            ran.code == 0 && ran.stderr.contains("9-core is empty") && ran.stderr.contains("is 4"),
            "{ran:?}"
        );
        assert_eq!(
            [&ran.json()["status"], &ran.json()["solution"]],
            [&json!("optimal"), &json!([])]
        );
    }
}

#[test]
fn a_budget_beyond_all_edges_empties_the_core() {
    assert_eq!(
        Scratch::new().json(&format!("solve {CLUBS} -k {}", u64::MAX))["details"]["core_after"],
        0
    );
}

#[test]
fn only_candidates_are_deleted() {
    let result = Scratch::new().json(&format!("solve {CLUBS} -k 2 --candidates ben:ada,nia:max"));
    assert_eq!(
        (&result["objective"], result["solution"].as_array().unwrap().len()),
        (&json!(4), 1)
    );
}

#[test]
fn evaluate_explains_what_is_wrong() {
    let cases = [
        ("--solution ada:pia", "ada:pia is not an edge"),
        ("--solution ada:ben,ben:ada", "twice"),
        ("--solution ada:ben,ada:cai,ada:dov", "the budget is 2"),
        ("--solution ada", "only edges"),
        ("--solution ada:ben --candidates ada:cai", "not a candidate"),
    ];
    for (arguments, cause) in cases {
        let ran = Scratch::new().run(&format!("evaluate {CLUBS} -k 2 {arguments}"));
        assert!(ran.code == 3 && ran.stdout.contains(cause), "{ran:?}");
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.refuses("solve kcore instances/clubs.txt --core 0 -k 1", &["--core"]);
    scratch.refuses(&format!("solve {CLUBS} -k 1 --epsilon 0"), &["--epsilon"]);
    scratch
        .refuses(&format!("solve {CLUBS} -k 1 --candidates ada:pia"), &["--candidates", "ada:pia"]);
    scratch.refuses(&format!("solve {CLUBS} -k 1 --weighted"), &["--weighted"]);
    scratch.refuses("resilience instances/clubs.txt --method magic", &["magic", "shapley"]);
    scratch.refuses("resilience instances/clubs.txt --plot map.png", &[".svg"]);
    scratch.refuses("resilience instances/clubs.txt --plot nowhere/map.svg", &["nowhere"]);
    scratch.refuses("resilience missing.txt", &["missing.txt"]);
}

#[test]
fn the_profile_holds_what_solve_finds_for_each_cell() {
    let scratch = Scratch::new();
    let profile = scratch.json("resilience instances/clubs.txt --cores 4,3 -k 2,1 --method exact");
    let cells = profile["cells"].as_array().unwrap();
    let figure = |cell: &Value, name: &str| cell[name].as_f64().unwrap();
    assert_eq!(cells.len(), 4);
    for (cell, (core, budget)) in cells.iter().zip([(3, 1), (3, 2), (4, 1), (4, 2)]) {
        let alone =
            scratch.json(&format!("solve kcore instances/clubs.txt --core {core} -k {budget}"));
        assert_eq!([&cell["status"], &cell["objective"]], [&alone["status"], &alone["objective"]]);
        assert_eq!(figure(cell, "decrease_percent"), figure(&alone["details"], "decrease_percent"));
    }
    let rise = figure(&cells[1], "decrease_percent") - figure(&cells[0], "decrease_percent");
    assert_eq!(
        [figure(&cells[1], "step_percent"), figure(&cells[2], "step_percent")],
        [rise, 100.0]
    );
}

#[test]
fn the_profile_is_drawn_and_tabled_with_empty_cores_marked() {
    let scratch = Scratch::new().with("a<b.txt", "1 2\n2 3\n1 3\n");
    let ran = scratch.run("resilience a<b.txt --cores 2,3 -k 1 --method exact --plot map.svg");
    assert!(
        ran.code == 0 && ran.stdout.contains("100%*") && ran.stderr.contains("highest core is 2"),
        "{ran:?}"
    );
    let picture = scratch.read("map.svg");
    assert!(
        ["K = 2", "K = 3", "a&lt;b.txt", "</svg>"].iter().all(|part| picture.contains(part)),
        "{picture}"
    );
}

#[test]
fn a_quota_can_call_for_an_edge_outside_the_core() {
    let scratch = Scratch::new()
        .with("kite.txt", "a b\nb c\na c\nc d\n")
        .with("edges.csv", "source,target,cost,rural\na,b,9,0\nb,c,2,0\nc,d,1,1\n");
    let limits = "--candidates @edges.csv --require cost<=3 --require rural>=1";
    let result = scratch.json(&format!("solve kcore kite.txt --core 2 {limits}"));
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(3)));
    assert_eq!(result["solution"], json!([["b", "c"], ["c", "d"]]));
}
