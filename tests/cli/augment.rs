use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const SENSORS: &str = "instances/sensors.txt --active @instances/sensors-active.txt";

#[test]
fn a_solution_passes_evaluate_and_no_heuristic_beats_it() {
    let problems = [
        format!("augment-path {SENSORS} --source a1 --target d5 --max-length 7"),
        format!("augment-connect {SENSORS} --terminals a1,a5,d1,d5"),
        format!("augment-reach {SENSORS} --source a1 --reach 10"),
        format!("augment-spread {SENSORS} --spread 17 --samples 500"),
    ];
    for problem in problems {
        let scratch = Scratch::new();
        let result = scratch.json(&format!("solve {problem} --output result.json"));
        assert_eq!(result["status"], "optimal");
        assert_eq!(
            result["objective"],
            scratch.json(&format!("solve {problem} --method brute-force"))["objective"]
        );
        assert_eq!(
            result["objective"],
            scratch.json(&format!("evaluate {problem} --solution @result.json"))["objective"]
        );
        assert_eq!(scratch.run(&format!("compare {problem}")).code, 0);
        assert_eq!(scratch.run(&format!("export {problem} --output model.mps")).code, 0);
    }
}

#[test]
fn an_infeasible_instance_says_why() {
    let scratch = Scratch::new().with("parts", "a b\nb c\nx y\n");
    let cases = [
        ("augment-path parts --source a --target c --max-length 1", "has length 2, more than 1"),
        ("augment-path parts --source c --target a --directed", "no active path leads from c to a"),
        ("augment-connect parts --terminals a,c,x", "a and x are in different components"),
        ("augment-reach parts --source a --reach 4", "reaches only 3"),
        ("augment-spread parts --spread 6", "the spread is 5, less than 6"),
    ];
    for (arguments, reason) in cases {
        let ran = scratch.run(&format!("solve {arguments} --json"));
        assert!(
            ran.code == 3 && ran.json()["reason"].as_str().unwrap().contains(reason),
            "{ran:?}"
        );
    }
}

#[test]
fn inactive_terminals_count_unless_a_steiner_file_names_them() {
    let steiner = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 1\nEND\nSECTION \
                   Terminals\nTerminals 2\nT 1\nT 3\nEND\nEOF\n";
    let scratch = Scratch::new().with("path.stp", steiner).with("path", "1 2\n2 3\n");
    assert_eq!(scratch.json("solve augment-connect path.stp")["solution"], json!(["2"]));
    assert_eq!(scratch.json("solve augment-connect path --terminals 1,3")["objective"], 3);
}

#[test]
fn spread_is_optimal_only_for_its_sample_and_is_checked_on_another() {
    let scratch = Scratch::new();
    let command = "solve augment-spread instances/sensors.txt --spread 10 --samples 2000";
    let text = scratch.run(command).stdout;
    assert!(text.contains("optimal for the sample") && text.contains("spread interval"), "{text}");
    let [one, two] = [1, 2].map(|threads| scratch.json(&format!("{command} --threads {threads}")));
    assert_eq!(
        (&one["estimated"], &one["details"], &one["solution"]),
        (&json!(true), &two["details"], &two["solution"])
    );
}

#[test]
fn probabilities_come_from_a_column() {
    let scratch = Scratch::new()
        .with("arcs.csv", "source,target,chance\na,b,1\nb,c,1\nc,d,0\n")
        .with("bad", "a b 1.5\n");
    for column in ["column", "chance"] {
        let result = scratch.json(&format!(
            "solve augment-spread arcs.csv --directed --probability {column} --spread 3"
        ));
        assert_eq!(
            (&result["solution"], result["details"]["spread"].as_f64()),
            (&json!(["a"]), Some(3.0))
        );
    }
    scratch.refuses("solve augment-spread bad --probability column --spread 1", &["a:b", "1.5"]);
}

#[test]
fn bad_options_are_refused() {
    let scratch = Scratch::new();
    scratch.refuses(
        &format!("solve augment-path {SENSORS} --source a1 --target d5 --max-length -1"),
        &["--max-length"],
    );
    scratch.refuses(
        &format!("solve augment-path {SENSORS} --source a1 --target z9"),
        &["--target", "z9"],
    );
    scratch.refuses(&format!("solve augment-connect {SENSORS}"), &["--terminals"]);
    scratch.refuses(&format!("solve augment-reach {SENSORS} --source a1 --reach 0"), &["--reach"]);
    scratch.refuses(&format!("solve augment-spread {SENSORS} --spread NaN"), &["--spread"]);
    scratch.refuses(
        &format!("solve augment-spread {SENSORS} --spread 3 --probability 2"),
        &["--probability"],
    );
}

#[test]
fn evaluate_refuses_a_vertex_that_is_active_already() {
    let ran = Scratch::new()
        .run(&format!("evaluate augment-reach {SENSORS} --source a1 --reach 1 --solution a3"));
    assert!(ran.code == 3 && ran.stdout.contains("a3 is active already"), "{ran:?}");
}

#[test]
fn the_documented_models_are_current() {
    assert_model_is_current(
        "augment-path.lp",
        "augment-path instances/relays.txt --source a --target d --max-length 2",
    );
    assert_model_is_current(
        "augment-connect.lp",
        "augment-connect instances/relays.txt --active a,d --terminals a,d",
    );
}

#[test]
fn a_path_that_is_too_long_within_the_solvers_tolerance_is_cut_off() {
    let edges = "s a 1\na m 0.0000001\ns b 0.5\nb m 0.5\nm c 1\nc t 0.0000001\nm d 0.5\nd t 0.5\n";
    let job = "augment-path near --weighted --active s,a,m,c,t --source s --target t --max-length \
               2.0000001";
    let result = Scratch::new().with("near", edges).json(&format!("solve {job} --method mip"));
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(1)));
}

#[test]
fn a_steiner_root_is_a_terminal_and_arcs_are_refused() {
    let file = |count: &str, link: &str| {
        let links = format!("{link} 1 2 1\n{link} 2 3 1\n{link} 4 3 1\n");
        let terminals = "SECTION Terminals\nTerminals 1\nRoot 1\nT 4\nEND\nEOF\n";
        format!("SECTION Graph\nNodes 4\n{count} 3\n{links}END\n{terminals}")
    };
    let scratch =
        Scratch::new().with("edges.stp", file("Edges", "E")).with("arcs.stp", file("Arcs", "A"));
    assert_eq!(scratch.json("solve augment-connect edges.stp")["objective"], 3);
    scratch.refuses("solve augment-connect arcs.stp", &["directed", "--undirected"]);
    assert_eq!(scratch.json("solve augment-connect arcs.stp --undirected")["objective"], 3);
}

#[test]
fn lengths_can_come_from_pagerank() {
    let scratch = Scratch::new().with("ring", "a b\nb c\nc d\nd a\n");
    let result =
        scratch.json("solve augment-path ring --pagerank --source a --target c --max-length 0.51");
    assert!((result["details"]["length"].as_f64().unwrap() - 0.5).abs() < 1e-9, "{result}");
}

#[test]
fn a_spread_can_be_a_multiple_of_the_strongest_vertexs() {
    let scratch = Scratch::new().with("pairs", "a b\nc d\ne f\n");
    let result =
        scratch.json("solve augment-spread pairs --probability 1 --spread 2 --spread-unit opt-one");
    let figures = ["opt_one", "wanted_spread"].map(|name| result["details"][name].as_f64());
    assert_eq!((&result["objective"], figures), (&json!(2), [Some(2.0), Some(4.0)]));
}

#[test]
fn deaths_that_no_method_uses_get_a_note() {
    let job = format!("solve augment-reach {SENSORS} --source a1 --reach 5 --deaths 2 --method");
    for (method, is_noted) in [("exact", true), ("universal", false)] {
        let notes = Scratch::new().json(&format!("{job} {method}"))["notes"].to_string();
        assert_eq!(notes.contains("--deaths"), is_noted, "{notes}");
    }
}
