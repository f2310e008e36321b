//! `harmonic` through every command.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const EXAMPLE: &str = "harmonic instances/followers.txt --directed --target star -k 3";

#[test]
fn the_optimum_cuts_off_the_three_with_shared_followers() {
    let scratch = Scratch::new();
    let result = scratch.json(&format!("solve {EXAMPLE} --output result.json"));
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(4)));
    assert_eq!(result["solution"], json!([["eli", "star"], ["fay", "star"], ["gus", "star"]]));
    assert_eq!(
        scratch.json(&format!("evaluate {EXAMPLE} --solution @result.json"))["objective"],
        4
    );
}

#[test]
fn compare_shows_that_greedy_misses_it() {
    let comparison = Scratch::new().json(&format!("compare {EXAMPLE} --methods greedy,rank,mip"));
    let gap = |row: usize| comparison["results"][row]["gap_to_reference"].as_f64().unwrap();
    assert!(gap(1) > 0.3 && gap(2) == 0.0 && gap(3) == 0.0, "{comparison}");
}

#[test]
fn evaluate_explains_what_is_wrong() {
    for (solution, reason) in [
        ("hal:ada", "not an edge into the target"),
        ("star:ada", "not an edge into the target"),
        ("ada", "only edges"),
        ("ada:star,bob:star,cyd:star,eli:star", "the budget is 3"),
    ] {
        let ran = Scratch::new().run(&format!("evaluate {EXAMPLE} --solution {solution}"));
        assert!(ran.code == 3 && ran.stdout.contains(reason), "{ran:?}");
    }
}

#[test]
fn an_undirected_edge_may_come_either_way_round() {
    let scratch = Scratch::new().with("path.txt", "a b\nb c\nc d\n");
    for solution in ["c:b", "b:c"] {
        assert_eq!(
            scratch
                .json(&format!("evaluate harmonic path.txt --target b -k 1 --solution {solution}"))
                ["objective"],
            1
        );
        let start = format!("solve harmonic path.txt --target b -k 1 --start {solution}");
        assert_eq!(scratch.json(&start)["objective"], 1);
    }
}

#[test]
fn a_budget_beyond_the_in_degree_isolates_the_target() {
    for target in ["star", "pia"] {
        let result = Scratch::new().json(&format!(
            "solve harmonic instances/followers.txt --directed --target {target} -k 9"
        ));
        assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(0)));
        assert!(result["notes"].to_string().contains("lead into the target"), "{result}");
    }
}

#[test]
fn bad_options_are_refused() {
    let scratch = Scratch::new().with("long.txt", "a b 2\nb c 3\n");
    scratch.refuses(
        "solve harmonic instances/followers.txt --target nobody -k 1",
        &["--target", "nobody"],
    );
    scratch.refuses("solve harmonic long.txt --target a -k 1 --weighted", &["--weighted"]);
    for option in ["--alpha 0", "--alpha 1", "--alpha NaN", "--epsilon 0", "--epsilon -1"] {
        scratch.refuses(&format!("solve {EXAMPLE} {option}"), &[option.split_once(' ').unwrap().0]);
    }
}

#[test]
fn the_model_page_is_current() {
    assert_model_is_current("harmonic.lp", &format!("{EXAMPLE} --method mip"));
}

#[test]
fn costs_decide_among_the_candidates() {
    let scratch = Scratch::new()
        .with("star.txt", "a t\nb t\nc t\nd t\nx a\ny a\n")
        .with("costs.csv", "source,target,cost\na,t,5\nb,t,2\nc,t,2\n");
    let job = "solve harmonic star.txt --directed --target t --candidates @costs.csv";
    for (limit, optimum) in [(1, 5), (4, 3), (7, 2), (100, 1)] {
        let result = scratch.json(&format!("{job} --require cost<={limit}"));
        assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(optimum)));
    }
    scratch.refuses(job, &["-k", "--require"]);
    scratch.refuses(
        "solve harmonic star.txt --target t -k 1 --candidates x:a",
        &["--candidates", "x:a"],
    );
}

#[test]
fn a_flag_of_another_method_gets_a_note() {
    let result = Scratch::new().json(&format!("solve {EXAMPLE} --alpha 0.3 --method empty"));
    assert!(result["notes"].to_string().contains("--alpha has an effect only on bicriteria"));
    assert_eq!(result["objective"].as_f64(), result["details"]["centrality_before"].as_f64());
}
