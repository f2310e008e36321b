//! `delay` through the binary.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const TOWN: &str =
    "delay instances/town.csv --weighted --trips instances/town-trips.csv --beta 0.2";

fn chain() -> Scratch {
    Scratch::new().with("chain.txt", "a b\nb c\nc d\n").with("trips.txt", "a d 4\n")
}

#[test]
fn the_result_reports_trips_and_savings() {
    let result = chain().json("solve delay chain.txt --trips trips.txt --beta 0.66 -k 2");
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(1)));
    assert_eq!(result["details"], json!({"trips": 4, "trips_improved": 4, "delay_saved": 8}));
}

#[test]
fn vertex_and_edge_delays_add_up() {
    let scratch = chain()
        .with("roads.txt", "a b 1\nb c 6\nc d 2\n")
        .with("waits.csv", "vertex,delay\nb,5\nd,9\n");
    let flags =
        "--weighted --trips trips.txt --node-delays waits.csv --upgrade both --upgraded-delay 1";
    let result = scratch.json(&format!("solve delay roads.txt {flags} --objective total -k 2"));
    assert_eq!(
        (&result["objective"], &result["solution"]),
        (&json!(36), &json!(["b", ["b", "c"]]))
    );
}

#[test]
fn trips_that_cannot_improve_are_left_out_with_a_note() {
    let scratch = chain().with("trips.txt", "a d 4\nd a 2\nb b 3\n");
    let ran = scratch.run("solve delay chain.txt --directed --trips trips.txt -k 1 --json");
    assert_eq!(ran.json()["details"]["trips"], 4);
    assert!(ran.stderr.contains("no route") && ran.stderr.contains("same place"), "{ran:?}");
}

#[test]
fn a_result_can_be_evaluated_and_compared() {
    let scratch = Scratch::new();
    let solved = scratch.json(&format!("solve {TOWN} -k 3 --output result.json"));
    assert_eq!(
        scratch.json(&format!("evaluate {TOWN} -k 3 --solution @result.json"))["objective"],
        solved["objective"]
    );
    assert_eq!(scratch.run(&format!("evaluate {TOWN} -k 2 --solution @result.json")).code, 3);
    assert_eq!(scratch.run(&format!("evaluate {TOWN} -k 2 --solution Quarry:Beach")).code, 3);
    let compared = scratch.run(&format!("compare {TOWN} -k 3"));
    assert!(compared.code == 0 && compared.stdout.contains("importance-sampling"), "{compared:?}");
}

#[test]
fn the_same_solution_comes_back_on_two_threads() {
    let solve = || {
        Scratch::new()
            .json("solve delay instances/town.csv -k 5 --beta 0.4 --threads 2 --no-warm-start")
    };
    let first = solve();
    let second = solve();
    assert_eq!(
        (&first["solution"], &first["statistics"]),
        (&second["solution"], &second["statistics"])
    );
}

#[test]
fn a_sampled_objective_says_so() {
    let result =
        Scratch::new().json("solve delay instances/town.csv -k 2 --evaluation-samples 100");
    assert_eq!(result["estimated"], true);
}

#[test]
fn bad_input_is_refused() {
    let scratch = chain().with("lost.txt", "a d 1\na z 1\n").with("waits.txt", "a 1\nb -2\n");
    for (flags, words) in [
        ("--trips lost.txt", &["lost.txt", "line 2", "z"][..]),
        ("--node-delays waits.txt", &["waits.txt", "line 2", "-2"]),
        ("--upgraded-delay -1", &["--upgraded-delay", "negative"]),
        ("--beta 0", &["(0, 1]"]),
        ("--beta -0.1", &["(0, 1]"]),
        ("--beta 10", &["(0, 1]"]),
        ("--beta NaN", &["(0, 1]"]),
        ("--candidates a:b", &["a:b", "--upgrade edges"]),
        ("--upgrade both --candidates a:c", &["a:c", "not an edge"]),
        ("--samples 0", &["--samples"]),
    ] {
        scratch.refuses(&format!("solve delay chain.txt -k 1 {flags}"), words);
    }
}

#[test]
fn the_sample_model_is_current() {
    let flags = "--weighted --trips instances/town-errand.csv --beta 0.4 -k 1 --method mip";
    assert_model_is_current("delay.lp", &format!("delay instances/town.csv {flags}"));
}

fn projects() -> Scratch {
    chain()
        .with("roads.txt", "a b 2\nb c 6\nc d 4\n")
        .with("projects.csv", "from,to,cost,new_time\na,b,1,0\nc,b,5,1\nc,d,3,3\n")
}

const PROJECTS: &str = "delay roads.txt --weighted --trips trips.txt --objective total \
                        --candidates @projects.csv";

#[test]
fn an_upgraded_delay_is_a_number_a_share_or_a_column() {
    for (flags, saved) in [
        ("1 -k 2", 32),
        ("50% -k 2", 20),
        ("new_time -k 2", 28),
        ("new_time -k 2 --fixed d:c", 24),
        ("new_time --require cost<=4", 12),
        ("new_time --require cost<=4 --method mip", 12),
        ("new_time --require cost<=4 --method greedy", 12),
        ("new_time --require cost<=6 --fixed c:d", 12),
    ] {
        let result = projects().json(&format!("solve {PROJECTS} --upgraded-delay {flags}"));
        assert_eq!(result["objective"], saved, "{flags}");
    }
}

#[test]
fn a_bad_plan_is_refused() {
    let scratch = projects()
        .with("few.csv", "from,to,new_time\na,b,1\n")
        .with("minus.csv", "from,to,new_time\na,b,-1\n");
    for (flags, words) in [
        ("", &["-k", "--require"][..]),
        ("-k 1 --upgraded-delay 120%", &["100%"]),
        ("-k 1 --upgraded-delay new_time", &["new_time", "--candidates"]),
        ("-k 1 --upgraded-delay speed --candidates @projects.csv", &["speed", "new_time"]),
        ("-k 1 --upgraded-delay new_time --candidates @minus.csv", &["a:b", "negative"]),
        ("-k 1 --upgraded-delay new_time --candidates @few.csv --fixed c:d", &["c:d", "row"]),
        ("-k 1 --fixed a:b,b:c", &["--fixed", "-k"]),
        ("-k 1 --fixed a:c", &["--fixed", "not an edge"]),
    ] {
        scratch.refuses(&format!("solve delay roads.txt --weighted {flags}"), words);
    }
    assert_eq!(
        scratch.run(&format!("evaluate {PROJECTS} -k 2 --fixed a:b --solution c:d")).code,
        3
    );
}

#[test]
fn zone_connectors_can_be_left_out() {
    let network = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n\
                   <NUMBER OF LINKS> 3\n<END OF METADATA>\n\
                   1 3 1 1 9 0 0 0 0 1 ;\n3 4 1 1 2 0 0 0 0 1 ;\n4 2 1 1 1 0 0 0 0 1 ;\n";
    let scratch = Scratch::new().with("net.tntp", network).with("trips.txt", "1 2 1\n");
    let solve = "solve delay net.tntp --trips trips.txt -k 1 --objective total --json";
    let with = scratch.run(solve);
    assert!(with.json()["objective"] == 9 && with.stderr.contains("--no-connectors"), "{with:?}");
    assert_eq!(scratch.run(&format!("{solve} --no-connectors")).json()["objective"], 2);
}

#[test]
fn unused_samples_get_a_note() {
    let ran = chain().run("solve delay chain.txt -k 1 --samples 5 --method gsn");
    assert!(ran.code == 0 && ran.stderr.contains("--samples is not used"), "{ran:?}");
}
