//! The p-median problem and group harmonic centrality from the command line.

use serde_json::json;

use crate::support::{Scratch, repository};

fn inputs() -> Scratch {
    Scratch::new()
        .with("points.csv", "name,x,y,people,beds\na,0,0,1,9\nb,3,4,1,2\nc,4,5,1,2\nd,20,0,5,5\n")
        .with("yards.csv", "name,x,y\nnorth,0,9\neast,20,1\n")
        .with("costs.csv", "site,client,cost\nS,u,1\nS,v,7\nT,v,2\nT,w,3\nU,u,9\nU,v,9\nU,w,9\n")
        .with("plots.csv", "name,price,room\na,5,3\nb,2,3\nc,2,1\nd,6,1\n")
}

#[test]
fn points_and_costs_are_solved_under_every_flag() {
    let scratch = inputs();
    for (arguments, objective, solution) in [
        ("points.csv -k 1 --metric round", 23, json!(["b"])),
        ("points.csv -k 2 --metric manhattan", 9, json!(["b", "d"])),
        ("points.csv -k 1 --metric manhattan --demand people", 62, json!(["d"])),
        ("points.csv -k 2 --metric floor --fixed a", 11, json!(["a", "d"])),
        ("points.csv -k 1 --metric manhattan --sites yards.csv", 54, json!(["north"])),
        ("costs.csv --format costs -k 1", 27, json!(["U"])),
        ("costs.csv --format costs -k 2", 6, json!(["S", "T"])),
        (
            "points.csv --metric manhattan --candidates @plots.csv --require price<=8",
            9,
            json!(["b", "d"]),
        ),
    ] {
        let result = scratch.json(&format!("solve median {arguments}"));
        assert_eq!(
            [&result["status"], &result["objective"], &result["solution"]],
            [&json!("optimal"), &json!(objective), &solution],
            "{arguments}"
        );
    }
}

#[test]
fn a_capacity_sends_a_client_past_its_nearest_site() {
    let scratch = inputs();
    let job = "median points.csv -k 2 --metric manhattan";
    for (flags, objective) in [
        ("--capacity 2", 22),
        ("--capacity beds", 9 + 7),
        ("--candidates @plots.csv --capacity room", 9),
    ] {
        let result = scratch.json(&format!("solve {job} {flags} --assignments who.csv"));
        assert_eq!(
            [&result["status"], &result["objective"]],
            [&json!("optimal"), &json!(objective)],
            "{flags}"
        );
    }
    let evaluated = scratch.json(&format!("evaluate {job} --capacity 2 --solution b,d"));
    assert_eq!(evaluated["objective"], 22);
    let short = scratch.run(&format!("solve {job} --capacity 1 --json"));
    assert_eq!((short.code, &short.json()["status"]), (3, &json!("infeasible")));
    scratch.refuses(&format!("solve {job} --capacity 2 --method grover"), &["--capacity", "exact"]);
    scratch.refuses(&format!("solve {job} --capacity -1"), &["capacity", "-1"]);
    scratch.refuses(&format!("solve {job} --capacity rooms"), &["rooms"]);
}

#[test]
fn a_client_that_no_choice_can_serve_is_infeasible() {
    let scratch = inputs();
    for candidates in ["S", "S,T"] {
        let ran = scratch.run(&format!(
            "solve median costs.csv --format costs -k 1 --candidates {candidates} --json"
        ));
        assert_eq!((ran.code, &ran.json()["status"]), (3, &json!("infeasible")), "{ran:?}");
    }
}

#[test]
fn flags_for_points_are_refused_elsewhere() {
    let scratch = inputs();
    scratch.refuses("solve median instances/kite.edges -k 1 --metric floor", &["--metric"]);
    scratch.refuses("solve median instances/kite.edges -k 1 --sites yards.csv", &["--sites"]);
}

#[test]
fn on_a_graph_median_is_closeness() {
    let objective = |problem| {
        Scratch::new().json(&format!("solve {problem} instances/harbour.edges -k 4"))["objective"]
            .clone()
    };
    assert_eq!(objective("median"), objective("closeness"));
}

#[test]
fn group_harmonic_takes_a_graph_that_falls_apart() {
    let scratch = Scratch::new().with("two.txt", "a b\nb c\nc d\nd e\nx y\n");
    let result = scratch.json("solve group-harmonic two.txt -k 1");
    assert_eq!(
        [&result["status"], &result["objective"], &result["solution"]],
        [&json!("optimal"), &json!(3), &json!(["c"])]
    );
}

#[test]
fn the_output_of_the_worked_plan_is_real() {
    let page = std::fs::read_to_string(repository().join("docs/plan.md")).unwrap();
    let command = page.split("```sh\nexactnet ").nth(1).unwrap().split("```").next().unwrap();
    let ran = Scratch::new().run(&command.replace(['\\', '\''], ""));
    assert!(ran.code == 0 && ran.stdout.contains("optimal"), "{ran:?}");
    for line in ran.stdout.lines().skip(1).filter(|line| !line.starts_with("time")) {
        assert!(page.contains(line), "{line}");
    }
}
