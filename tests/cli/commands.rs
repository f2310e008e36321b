//! What every command does, whatever the problem.

use serde_json::{Value, json};

use crate::support::{Scratch, repository};

const EXAMPLE: &str = "closeness instances/harbour.edges -k 5";

#[test]
fn text_output_names_status_objective_and_solution() {
    let ran = Scratch::new().run(&format!("solve {EXAMPLE}"));
    let result = Scratch::new().json(&format!("solve {EXAMPLE}"));
    for word in
        ["optimal", &result["objective"].to_string(), result["solution"][0].as_str().unwrap()]
    {
        assert!(ran.stdout.contains(word), "{ran:?}");
    }
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
}

#[test]
fn a_stored_result_of_schema_1_still_opens_and_no_field_has_gone() {
    let path = repository().join("tests/data/results/schema-1.json");
    let text = std::fs::read_to_string(&path).unwrap();
    let (stored, fresh): (Value, Value) =
        (serde_json::from_str(&text).unwrap(), Scratch::new().json(&format!("solve {EXAMPLE}")));
    let outcome: exactnet::Outcome = serde_json::from_str(&text).unwrap();
    let reopened = serde_json::to_value(outcome).unwrap();
    for (field, value) in stored.as_object().unwrap() {
        assert!(fresh.get(field).is_some() && &reopened[field] == value, "{field}");
    }
    let evaluated = Scratch::new()
        .with("old.json", text)
        .json(&format!("evaluate {EXAMPLE} --solution @old.json"));
    assert_eq!(evaluated["objective"], stored["objective"]);
}

#[test]
fn a_heuristic_without_a_bound_claims_none() {
    let result = Scratch::new().json(&format!("solve {EXAMPLE} --method greedy"));
    assert_eq!(
        [&result["status"], &result["bound"], &result["gap"]],
        [&json!("feasible"), &Value::Null, &Value::Null]
    );
}

#[test]
fn evaluate_explains_an_infeasible_solution() {
    let ran = Scratch::new().run(&format!("evaluate {EXAMPLE} --solution dock1,dock2"));
    assert!(ran.code == 3 && ran.stdout.contains("not k = 5"), "{ran:?}");
}

#[test]
fn a_start_is_kept_unless_beaten_and_refused_if_infeasible() {
    let scratch = Scratch::new();
    let best = scratch.json(&format!("solve {EXAMPLE} --output best.json"));
    assert_eq!(
        scratch.json(&format!("solve {EXAMPLE} --method random --start @best.json"))["objective"],
        best["objective"]
    );
    scratch.refuses(&format!("solve {EXAMPLE} --start dock1"), &["--start", "not k = 5"]);
}

#[test]
fn compare_measures_each_heuristic_against_the_optimum() {
    let comparison = Scratch::new().json(&format!("compare {EXAMPLE} --methods greedy,random"));
    let rows = comparison["results"].as_array().unwrap();
    assert_eq!(
        rows.iter().map(|row| row["method"].as_str().unwrap()).collect::<Vec<_>>(),
        ["exact", "greedy", "random"]
    );
    let [optimum, random] = [0, 2].map(|row| rows[row]["objective"].as_f64().unwrap());
    assert_eq!(comparison["reference"], "optimum");
    assert_eq!(rows[2]["gap_to_reference"], (random - optimum) / optimum);
}

#[test]
fn a_wanted_gap_ends_the_run_early() {
    let result = Scratch::new().json(&format!("solve {EXAMPLE} --gap 100%"));
    assert_eq!([&result["status"], &result["stopped"]], ["feasible", "gap"]);
}

#[test]
fn bad_options_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.refuses(&format!("solve {EXAMPLE} --method magic"), &["magic", "local-search"]);
    scratch.refuses(&format!("solve {EXAMPLE} --time-limit -1"), &["--time-limit"]);
    scratch.refuses(&format!("solve {EXAMPLE} --threads 0"), &["--threads"]);
    scratch.refuses(&format!("solve {EXAMPLE} --output nowhere/result.json"), &["nowhere"]);
    scratch.refuses(&format!("export {EXAMPLE} --method greedy --output model.lp"), &["grover"]);
    scratch.refuses(&format!("export {EXAMPLE} --output model.txt"), &[".mps"]);
    scratch.refuses("solve closeness missing.txt -k 1", &["missing.txt"]);
    if !cfg!(feature = "highs") {
        scratch.refuses(&format!("solve {EXAMPLE} --backend highs"), &["scripts/install"]);
    }
}

#[cfg(feature = "cbc")]
#[test]
fn the_cbc_program_solves_an_export_to_the_same_optimum() {
    let scratch = Scratch::new();
    let optimum = scratch.json(&format!("solve {EXAMPLE}"))["objective"].as_f64().unwrap();
    for file in ["model.mps", "model.lp"] {
        scratch.json(&format!("export {EXAMPLE} --method grover --output {file}"));
        let log = std::process::Command::new("cbc")
            .arg(scratch.path(file))
            .arg("solve")
            .output()
            .unwrap()
            .stdout;
        let log = String::from_utf8_lossy(&log);
        let found = log
            .lines()
            .find_map(|line| line.strip_prefix("Objective value:"))
            .map(|value| value.trim().parse::<f64>().unwrap());
        assert_eq!(found, Some(optimum), "{log}");
    }
}

#[test]
fn every_problem_has_the_standard_methods_and_a_help_example_that_works() {
    for problem in Scratch::new().json("list")["problems"].as_array().unwrap() {
        let name = problem["name"].as_str().unwrap();
        let methods = problem["methods"].as_array().unwrap();
        for standard in ["exact", "heuristic", "brute-force", "random"] {
            assert!(
                methods.iter().any(|method| method["name"] == standard),
                "{name} lacks {standard}"
            );
        }
        let scratch = Scratch::new();
        let help = scratch.run(&format!("solve {name} --help")).stdout;
        let example = help.split_once("Example: exactnet solve").unwrap().1;
        let [first, second] =
            [(); 2].map(|()| scratch.json(&format!("solve {example} --output result.json")));
        assert_eq!(
            (&first["status"], &first["solution"]),
            (&json!("optimal"), &second["solution"]),
            "{name}"
        );
        assert_eq!(
            scratch.json(&format!("evaluate {example} --solution @result.json"))["objective"],
            first["objective"],
            "{name}"
        );
        assert!(
            scratch.json(&format!("compare {example}"))["results"].as_array().unwrap().len() > 2,
            "{name}"
        );
    }
}

#[test]
fn labels_may_start_with_a_hyphen() {
    let scratch = Scratch::new().with("signed", "-1 2\n2 3\n3 -1\n3 4\n");
    for job in
        ["hide signed --leaders -1 --followers 1", "closeness signed -k 2 --fixed -1 --start -1,3"]
    {
        assert_eq!(scratch.json(&format!("solve {job}"))["status"], "optimal");
    }
}

#[test]
fn an_edge_given_both_ways_is_no_solution() {
    let scratch = Scratch::new().with("path", "a b 1\nb c 1\n");
    for job in
        ["delay path --weighted --solution a:b,b:a", "coverage path --group a --solution a:c,c:a"]
    {
        let ran = scratch.run(&format!("evaluate {job} -k 1"));
        assert!(ran.code == 3 && ran.stdout.contains("twice"), "{ran:?}");
    }
}

#[test]
fn stdout_is_no_output_file() {
    Scratch::new()
        .refuses("solve closeness instances/kite.edges -k 1 --output /dev/stdout", &["--json"]);
}
