//! `--require` and `--solutions`, on a path of five towns.

use serde_json::json;

use crate::support::Scratch;

const JOB: &str = "closeness path.edges --candidates @sites.csv";

fn towns() -> Scratch {
    let sites = "town,cost,rural\na,0.1,1\nb,0.2,0\nc,0.9,0\nd,0.2,0\ne,0.4,1\n";
    Scratch::new().with("path.edges", "a b\nb c\nc d\nd e\n").with("sites.csv", sites)
}

#[test]
fn a_result_shows_the_use_and_slack_of_each_requirement() {
    let result = towns().json(&format!("solve {JOB} --require cost<=0.3 --require rural>=0"));
    assert_eq!((&result["objective"], &result["solution"]), (&json!(3), &json!(["a", "d"])));
    let expected = json!([
        {"requirement": "cost<=0.3", "used": 0.3, "slack": 0},
        {"requirement": "rural>=0", "used": 1, "slack": 1},
    ]);
    assert_eq!(result["requirements"], expected);
}

#[test]
fn a_conflict_names_only_the_requirements_in_it() {
    let rules = "--require cost>=0.1 --require rural>=2 --require cost<=0.4";
    let ran = towns().run(&format!("solve {JOB} {rules} --json"));
    let reason = "no choice of the candidates meets rural>=2 and cost<=0.4";
    assert_eq!((ran.code, &ran.json()["reason"]), (3, &json!(reason)));
}

#[test]
fn a_given_solution_is_held_to_the_requirements() {
    let scratch = towns();
    let ran = scratch.run(&format!("evaluate {JOB} --require cost<=0.3 --solution b,d"));
    assert!(ran.code == 3 && ran.stdout.contains("cost<=0.3 does not hold"), "{ran:?}");
    scratch.refuses(&format!("solve {JOB} --require cost<=0.3 --start b,d"), &["cost<=0.3"]);
    assert!(
        scratch.run(&format!("export {JOB} --require cost<=0.3")).stdout.contains("require_cost")
    );
}

#[test]
fn what_cannot_be_required_is_refused_with_a_way_out() {
    let scratch = towns();
    for (arguments, words) in [
        (format!("{JOB} --require price<=3"), ["price", "rural"]),
        (format!("{JOB} --require cost<3"), ["cost<=250", "quotes"]),
        (format!("{JOB} --require cost<=much"), ["much", "number"]),
        (format!("{JOB} --require cost<=3 --method grow-shrink"), ["--require", "exact"]),
        (format!("{JOB} -k 2 --solutions 2 --method greedy"), ["--solutions", "exact"]),
        ("closeness path.edges --require cost<=3".to_owned(), ["--candidates", "table"]),
        ("augment-connect path.edges --require cost<=3".to_owned(), ["not take", "closeness"]),
    ] {
        scratch.refuses(&format!("solve {arguments}"), &words);
    }
}

#[test]
fn the_best_solutions_come_in_order_and_settle_uniqueness() {
    let scratch = towns();
    let ranked = |arguments: &str| {
        let result = scratch.json(&format!("solve closeness path.edges {arguments}"));
        let solutions = result["solutions"].as_array().unwrap().iter();
        json!([solutions.map(|ranked| &ranked["objective"]).collect::<Vec<_>>(), result["unique"]])
    };
    assert_eq!(ranked("-k 1 --solutions 9"), json!([[6, 7, 7, 10, 10], true]));
    assert_eq!(ranked("-k 2 --solutions 4"), json!([[3, 3, 3, 4], false]));
}
