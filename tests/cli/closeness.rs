//! Group closeness from the command line.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

fn path() -> Scratch {
    Scratch::new().with("path.txt", "a b 1\nb c 1\nc d 1\nd e 8\n")
}

#[test]
fn lengths_demands_fixed_vertices_and_candidates_all_count() {
    let scratch = path().with("demand.csv", "vertex,demand\na,10\ne,1\n");
    for (flags, objective, solution) in [
        ("-k 1", 6, json!(["c"])),
        ("-k 1 --weighted", 13, json!(["c"])),
        ("-k 1 --candidates a,d", 7, json!(["d"])),
        ("-k 1 --demand demand.csv", 4, json!(["a"])),
        ("-k 1 --directed", 10, json!(["a"])),
        ("-k 1 --directed --reverse", 10, json!(["e"])),
        ("-k 2 --fixed a", 3, json!(["a", "d"])),
        ("-k 2 --weighted --fixed b", 4, json!(["b", "e"])),
    ] {
        let result = scratch.json(&format!("solve closeness path.txt {flags}"));
        assert_eq!(
            [&result["status"], &result["objective"], &result["solution"]],
            [&json!("optimal"), &json!(objective), &solution],
            "{flags}"
        );
    }
}

#[test]
fn closeness_is_reported_beside_farness() {
    assert_eq!(path().json("solve closeness path.txt -k 2")["details"]["closeness"], 1.0);
}

#[test]
fn an_impossible_k_is_bad_usage() {
    let scratch = path();
    scratch.refuses("solve closeness path.txt", &["-k"]);
    scratch.refuses("solve closeness path.txt -k 0", &["k = 0"]);
    scratch.refuses("solve closeness path.txt -k -1", &["-1"]);
    scratch.refuses("solve closeness path.txt -k 6", &["k = 6", "5"]);
    scratch.refuses("solve closeness path.txt -k 1 --fixed a,b", &["fixed"]);
    scratch.refuses("solve closeness path.txt -k 3 --candidates a,b", &["only 2"]);
    scratch.refuses("solve closeness path.txt -k 1 --fixed nobody", &["nobody"]);
}

#[test]
fn an_unreachable_vertex_is_infeasible_with_a_reason() {
    let scratch = Scratch::new().with("two.txt", "a b\nx y\n");
    for (flags, reason) in
        [("-k 1", "--largest-component"), ("-k 2 --candidates a,b", "no candidate reaches x")]
    {
        let ran = scratch.run(&format!("solve closeness two.txt {flags} --json"));
        assert_eq!((ran.code, &ran.json()["status"]), (3, &json!("infeasible")));
        assert!(ran.json()["reason"].as_str().unwrap().contains(reason), "{ran:?}");
    }
}

#[test]
fn all_exact_methods_agree_on_the_example() {
    let solve = |method: &str| {
        Scratch::new()
            .json(&format!("solve closeness instances/harbour.edges -k 3 --method {method}"))
    };
    let optimum = &solve("brute-force")["objective"];
    for result in ["exact", "grover", "grover-lp", "ilp-ind", "ilpind"].map(solve) {
        assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), optimum));
    }
}

#[test]
fn the_exported_example_is_current() {
    assert_model_is_current("closeness.lp", "closeness instances/kite.edges -k 2 --method grover");
}

#[test]
fn no_route_passes_through_a_zone() {
    let links = [(1, 2, 1), (2, 1, 1), (1, 3, 1), (3, 1, 1), (2, 3, 9), (3, 2, 9)]
        .map(|(tail, head, time)| format!("{tail} {head} 1 1 {time} 0 0 0 0 1 ;\n"));
    let header = "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n\
                  <NUMBER OF LINKS> 6\n<END OF METADATA>\n";
    let scratch = Scratch::new().with("net.tntp", header.to_owned() + &links.concat());
    assert_eq!(scratch.json("solve closeness net.tntp -k 1 --candidates 2,3")["objective"], 10);
}

#[test]
fn the_last_model_of_grover_is_smaller_than_that_of_all_levels() {
    let scratch = Scratch::new();
    let size = |method: &str| {
        let ran = scratch.run(&format!(
            "export closeness instances/harbour.edges -k 5 --method {method} --output m.lp"
        ));
        assert_eq!(ran.code, 0, "{ran:?}");
        scratch.read("m.lp").len()
    };
    assert!(size("grover") < size("ilp-ind"));
}
