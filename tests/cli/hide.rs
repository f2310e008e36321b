//! `hide`.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const CLUBS: &str = "hide instances/clubs.txt --leaders ada,ben";

#[test]
fn the_exported_model_is_current() {
    assert_model_is_current(
        "hide.lp",
        "hide instances/kite.edges --leaders a --followers 3 --measure core --method mip",
    );
}

#[test]
fn both_exact_methods_agree_on_both_measures() {
    let scratch = Scratch::new();
    for measure in ["degree", "core"] {
        let [exact, mip] = ["exact", "mip --no-warm-start"].map(|method| {
            scratch
                .json(&format!("solve {CLUBS} --followers 5 --measure {measure} --method {method}"))
        });
        assert_eq!([&exact["status"], &mip["status"]], ["optimal", "optimal"]);
        assert!(
            exact["objective"] == mip["objective"] && exact["objective"] != 0.0,
            "{exact} {mip}"
        );
    }
}

#[test]
fn more_followers_than_exist_is_infeasible_with_the_reason() {
    for method in ["exact", "hlda", "random", "brute-force"] {
        let ran = Scratch::new().run(&format!("solve {CLUBS} --followers 15 --method {method}"));
        assert!(ran.code == 3 && ran.stdout.contains("there are only 14"), "{ran:?}");
    }
}

#[test]
fn a_leader_out_of_reach_is_infeasible_with_the_reason() {
    let scratch = Scratch::new().with("star.txt", "a b\na c\na d\na e\n");
    let ran = scratch.run("solve hide star.txt --leaders a,b --followers 1");
    assert!(
        ran.code == 3 && ran.stdout.contains("only 0 of them reach the top leader's degree of 4"),
        "{ran:?}"
    );
}

#[test]
fn a_generated_captain_network_hides_its_leaders_as_it_is() {
    let scratch = Scratch::new();
    scratch.json("generate captain --vertices 60 --leaders 3 --captains 3 --output captain.txt");
    let result =
        scratch.json("solve hide captain.txt --leaders 0,1,2 --followers 9 --measure core");
    assert_eq!([&result["status"], &result["solution"]], [&json!("optimal"), &json!([])]);
}

#[test]
fn evaluate_explains_what_is_wrong() {
    let cases = [
        ("ada:pia", "ends at a leader"),
        ("cai:dov", "is an edge already"),
        ("cai:pia,pia:cai", "twice"),
        ("cai:pia", "0 followers reach the top leader's degree of 6"),
    ];
    for (solution, cause) in cases {
        let ran =
            Scratch::new().run(&format!("evaluate {CLUBS} --followers 1 --solution {solution}"));
        assert!(ran.code == 3 && ran.stdout.contains(cause), "{ran:?}");
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.refuses(
        "solve hide instances/clubs.txt --leaders zed --followers 1",
        &["--leaders", "zed"],
    );
    scratch.refuses(
        &format!("solve {CLUBS} --followers 5 --measure core --method hlda"),
        &["hlda", "--measure degree"],
    );
    scratch.refuses(&format!("solve {CLUBS} --followers 5 --measure fame"), &["fame", "core"]);
}
