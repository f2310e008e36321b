//! `influence` and its action log.

use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const CLUBS: &str = "influence instances/clubs.txt --actions instances/clubs-actions.csv";
const CHAIN: &str = "solve influence chain.txt --directed --actions log.csv --sources a -k 0";

fn chain(log: &str) -> Scratch {
    Scratch::new().with("chain.txt", "a b\nb c\n").with("log.csv", log)
}

#[test]
fn the_exported_model_is_current() {
    let candidates = "ada:fay,fay:gus,fay:hal,gus:hal";
    let arguments =
        format!("{CLUBS} --sources ada -k 2 --per-vertex 1 --candidates {candidates} --method mip");
    assert_model_is_current("influence.lp", &arguments);
}

#[test]
fn exact_methods_agree_under_every_kind_of_limit() {
    let scratch = Scratch::new();
    for limit in ["-k 2", "--per-vertex 1", "-k 3 --per-vertex 1", "-k 2 --remove vertices"] {
        let [exact, mip] = ["exact", "mip --no-warm-start --no-reduce"].map(|method| {
            scratch.json(&format!("solve {CLUBS} --sources ada,ben {limit} --method {method}"))
        });
        assert_eq!([&exact["status"], &mip["status"]], ["optimal", "optimal"]);
        let [found, other, before, decrease] = [
            &exact["objective"],
            &mip["objective"],
            &exact["details"]["influence_before"],
            &exact["details"]["decrease_percent"],
        ]
        .map(|figure| figure.as_f64().unwrap());
        assert!((found - other).abs() < 1e-9 && found < before, "{exact} {mip}");
        assert!((before * (1.0 - decrease / 100.0) - found).abs() < 1e-9, "{exact}");
    }
}

#[test]
fn logs_in_many_shapes_give_the_same_influence() {
    // The action reaches b, and c did it first.
    let logs = [
        "a x 9\nb x 10\nc x 8\n",
        "a x 9\nb x 10\nc x 11\nc x 8\n",
        "time;action;user\n9,5;x;a\n10,25;x;b\n9,25;x;c\n",
        "user,item,rating,date\na,x,1,2024-01-31\nb,x,2,2024-02-01\nc,x,3,2024-01-30\n",
        "user,action,date,time\na,x,2024-01-31,23:00\nb,x,2024-02-01,01:00\nc,x,2024-02-01,00:30\n",
        "a x 2024-01-31 09:00\nb x 2024-01-31 10:00\nc x 2024-01-31 08:00\n",
        "a x 1/31/2024 11:00 AM\nb x 1/31/2024 1:00 PM\nc x 1/31/2024 11:30 AM\n",
        "a,x,31/01/2024\nb,x,01/02/2024\nc,x,02/01/2024\n",
        "a,x,\"Jan 31, 2024\"\nb,x,\"Feb 1, 2024\"\nc,x,\"Feb 1, 2024\"\n",
    ];
    for log in logs {
        assert_eq!(chain(log).json(CHAIN)["objective"], 2.0, "{log}");
    }
}

#[test]
fn ambiguous_dates_are_refused_until_a_format_is_given() {
    let scratch = chain("user,action,time\na,x,01/02/2024\nb,x,02/01/2024\n");
    scratch.refuses(
        CHAIN,
        &["log.csv", "line 2", "01/02/2024", "ambiguous", "--time-format %d/%m/%Y"],
    );
    assert_eq!(scratch.json(&format!("{CHAIN} --time-format %m/%d/%Y"))["objective"], 2.0);
    assert_eq!(scratch.json(&format!("{CHAIN} --time-format %d/%m/%Y"))["objective"], 1.0);
    scratch.refuses(&format!("{CHAIN} --time-format %Y-%m-%d"), &["line 2", "does not fit"]);
}

#[test]
fn a_broken_log_is_refused_by_line() {
    chain("a,x,1\nb,x,soon\n").refuses(CHAIN, &["log.csv", "line 2", "soon"]);
    chain("a,x,1\nb,x,NaN\n").refuses(CHAIN, &["log.csv", "line 2", "NaN"]);
    chain("a,x,1\nb,x\n").refuses(CHAIN, &["log.csv", "line 2"]);
    chain("user,action,time\n").refuses(CHAIN, &["log.csv"]);
}

#[test]
fn doubtful_input_gets_a_note() {
    let ran = chain("b,x,1\nc,x,2\nzed,x,0\n")
        .run("solve influence chain.txt --actions log.csv --sources a -k 1 --json");
    assert!(
        ran.stderr.contains("no actions in the log have no influence: a")
            && ran.stderr.contains("zed"),
        "{ran:?}"
    );
    assert_eq!([&ran.json()["status"], &ran.json()["objective"]], [&json!("optimal"), &json!(0)]);
    let ran = chain("a,x,5,978300760\nb,x,3,978302109\n").run(CHAIN);
    assert!(ran.code == 0 && ran.stderr.contains("the time is read as 5"), "{ran:?}");
    let ran = chain("a,x,2\nb,x,1\n").run(CHAIN);
    assert!(ran.code == 0 && ran.stderr.contains("--reverse"), "{ran:?}");
}

#[test]
fn evaluate_explains_what_is_wrong() {
    let cases = [
        ("-k 1 --solution ada:fay,ada:lea", "the budget is 1"),
        ("--per-vertex 1 --solution ada:fay,fay:gus", "2 edges into fay"),
        ("-k 1 --solution ada:pia", "is not an edge"),
        ("-k 1 --solution fay", "--remove vertices"),
        ("-k 1 --remove vertices --solution ada", "is a source"),
    ];
    for (arguments, cause) in cases {
        let ran = Scratch::new().run(&format!("evaluate {CLUBS} --sources ada {arguments}"));
        assert!(ran.code == 3 && ran.stdout.contains(cause), "{ran:?}");
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.refuses(&format!("solve {CLUBS} --sources ada"), &["--budget"]);
    scratch.refuses(
        &format!("solve {CLUBS} --sources ada --per-vertex 1 --remove vertices"),
        &["--per-vertex"],
    );
    scratch.refuses(
        &format!("solve {CLUBS} --sources ada -k 1 --candidates ada:pia"),
        &["--candidates", "ada:pia"],
    );
}

#[test]
fn a_generated_log_can_be_solved() {
    let scratch = Scratch::new();
    scratch.json("generate barabasi-albert --vertices 200 --attach 3 --output graph.txt");
    scratch.json("generate actions --graph graph.txt --rows 2000 --output log.csv");
    let result = scratch.json("solve influence graph.txt --actions log.csv --sources 0,1,2 -k 5");
    assert!(
        result["status"] == "optimal" && result["details"]["decrease_percent"].as_f64() > Some(0.0),
        "{result}"
    );
}

/// In each log b acts before a, so a passes nothing on. Dropping part of a time would turn that
/// round.
#[test]
fn no_part_of_a_time_is_dropped() {
    let job = "solve influence path --actions log --sources a -k 0";
    let scratch = |log: &str| Scratch::new().with("path", "a b\n").with("log", log);
    for (log, options) in [
        ("user,action,time,timezone\na,x,2024-03-01 09:00,-0800\nb,x,2024-03-01 10:00,+0100\n", ""),
        (
            "user,action,time,zone\na,x,2024-03-01T11:00Z,Asia/Tokyo\nb,x,2024-03-01T10:00Z,\
             Europe/Paris\n",
            "",
        ),
        ("user,action,time,zone\na,x,2024-03-01 11:00,north\nb,x,2024-03-01 10:00,south\n", ""),
        ("a x 2024-03-01 9:00 p.m.\nb x 2024-03-01 10:00 a.m.\n", ""),
        ("a x 2024-03-01 09:00 -08\nb x 2024-03-01 10:00 +01\n", ""),
        ("a x 2024-03-01 11:00 CET\nb x 2024-03-01 10:00 CET\n", ""),
        ("action user date time\nx a 2024-03-02 09:30\nx b 2024-03-01 10:30\n", ""),
        (
            "user,action,date,time\na,x,20240302,0900\nb,x,20240301,1700\n",
            "--time-format %Y%m%d%n%H%M",
        ),
        ("a,x,2024-04\nb,x,2024-03\n", "--time-format %Y-%m"),
    ] {
        assert_eq!(scratch(log).json(&format!("{job} {options}"))["objective"], 1, "{log}");
    }
    for (log, cause) in [
        ("user,action,date,time\na,x,20240302,090000\nb,x,20240301,170000\n", "--time-format"),
        ("a x 2024-03-01 09:00 PST\nb x 2024-03-01 10:00 CET\n", "time zones differ"),
        ("A,x,1\nB,x,2\n", "none of its users"),
    ] {
        scratch(log).refuses(job, &[cause]);
    }
}

#[test]
fn credits_can_come_from_a_column() {
    let scratch = Scratch::new()
        .with("pair.txt", "a b 0.25\n")
        .with("over.txt", "a b 2\n")
        .with("log.csv", "user,action,time\na,film,1\nb,film,2\n");
    let flags = "--actions log.csv --sources a -k 0 --credit column";
    assert_eq!(scratch.json(&format!("solve influence pair.txt {flags}"))["objective"], 1.25);
    scratch.refuses(&format!("solve influence over.txt {flags}"), &["a:b", "at most 1"]);
}
