//! `coverage` and `betweenness` through the binary.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

fn path() -> Scratch {
    Scratch::new().with("path.txt", "x a\na b\nb c\nc d\n")
}

#[test]
fn a_tie_covers_more_than_closing_the_path() {
    let result = path().json("solve coverage path.txt --group x -k 1");
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(2)));
    assert_eq!(result["details"], json!({"centrality_before": 0, "gain": 2, "pairs": 6}));
}

#[test]
fn only_listed_pairs_count() {
    let scratch = path().with("pairs.csv", "source,target\na,c\nc,a\nx,b\n");
    let ran = scratch.run("solve betweenness path.txt --group x -k 1 --pairs pairs.csv --json");
    assert_eq!(
        (&ran.json()["objective"], &ran.json()["solution"]),
        (&json!(0.5), &json!([["x", "c"]]))
    );
    assert!(ran.stderr.contains("touch the group"), "{ran:?}");
}

#[test]
fn a_result_can_be_evaluated_and_compared() {
    for problem in ["coverage", "betweenness"] {
        let scratch = Scratch::new();
        let town = format!("{problem} instances/town.csv --group Quarry,Marina -k 2");
        let solved = scratch.json(&format!("solve {town} --output result.json"));
        assert_eq!(
            scratch.json(&format!("evaluate {town} --solution @result.json"))["objective"],
            solved["objective"]
        );
        assert_eq!(scratch.run(&format!("evaluate {town} --solution Hilltop:Quarry")).code, 3);
        assert_eq!(scratch.run(&format!("evaluate {town} --solution Farm:Park")).code, 3);
        let compared = scratch.run(&format!("compare {town}"));
        assert!(compared.code == 0 && compared.stdout.contains("high-acc"), "{compared:?}");
    }
}

#[test]
fn a_sampled_objective_says_so() {
    let flags = "--group Marina -k 2 --method sampling --evaluation-vertices 10";
    assert_eq!(
        Scratch::new().json(&format!("solve coverage instances/town.csv {flags}"))["estimated"],
        true
    );
}

#[test]
fn bad_input_is_refused() {
    let scratch = path().with("pairs.txt", "a c\na z\n");
    for (flags, words) in [
        ("--group z", &["--group", "z"][..]),
        ("--group x --pairs pairs.txt", &["pairs.txt", "line 2", "z"]),
        ("--group x --epsilon 0", &["between 0 and 1"]),
        ("--group x --weighted", &["weighted"]),
        ("--group x --candidates a:d --method mip", &["touch the group"]),
        ("--group x --candidates a:d --method restricted", &["touch the group"]),
    ] {
        scratch.refuses(&format!("solve coverage path.txt -k 1 {flags}"), words);
    }
}

#[test]
fn the_sample_model_is_current() {
    let flags = "--group Quarry -k 1 --pairs instances/town-errand.csv --method mip";
    assert_model_is_current("coverage.lp", &format!("coverage instances/town.csv {flags}"));
}

#[test]
fn a_money_budget_replaces_k() {
    let scratch = path().with("links.csv", "from,to,cost\nx,b,1\nc,x,5\nx,d,2\n");
    for method in ["exact", "mip", "heuristic", "greedy"] {
        let flags = format!("--candidates @links.csv --require cost<=2 --method {method}");
        let result = scratch.json(&format!("solve coverage path.txt --group x {flags}"));
        assert_eq!(result["solution"], json!([["x", "d"]]), "{method}");
    }
    scratch.refuses("solve coverage path.txt --group x", &["-k", "--require"]);
}

#[test]
fn the_other_measures_are_reported_on_request() {
    let result = path().json("evaluate coverage path.txt --group x -k 1 --solution x:d --metrics");
    let percent = |name: &str| result["details"][format!("{name}_gain_percent")].as_f64().unwrap();
    // The distances from x fall from 10 to 6, and its expected spread rises from 1.111 to 1.222.
    assert!((percent("distance") - 40.0).abs() < 1e-9);
    assert!((percent("closeness") - 200.0 / 3.0).abs() < 1e-9);
    assert!((7.0..13.0).contains(&percent("influence")));
}
