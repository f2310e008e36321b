use serde_json::json;

use crate::support::{Scratch, assert_model_is_current};

const STATIONS: &str = "set-cover instances/stations.sets";

#[test]
fn the_example_is_solved_in_all_three_forms() {
    let scratch = Scratch::new();
    for (options, sense, objective) in
        [("", "min", 16), ("--at-least 6", "min", 9), ("-k 2", "max", 7)]
    {
        let result = scratch.json(&format!("solve {STATIONS} {options}"));
        assert_eq!(
            [&result["status"], &result["sense"], &result["objective"]],
            [&json!("optimal"), &json!(sense), &json!(objective)]
        );
        assert_eq!(scratch.run(&format!("compare {STATIONS} {options}")).code, 0);
    }
}

#[test]
fn fixed_sets_count_in_the_cost_and_in_k() {
    let scratch = Scratch::new().with("file", "north: a, b, c\nsouth: d, e, f\nmid: c, d\n");
    for (options, objective) in
        [("--fixed mid", 3), ("--fixed mid -k 2", 4), ("--candidates mid,north -k 2", 4)]
    {
        assert_eq!(
            scratch.json(&format!("solve set-cover file {options}"))["objective"],
            objective
        );
    }
    scratch.refuses("solve set-cover file --fixed mid,north -k 1", &["fixed"]);
    let ran = scratch.run("solve set-cover file --candidates mid,north");
    assert!(ran.code == 3 && ran.stdout.contains("element e is in no candidate"), "{ran:?}");
}

#[test]
fn every_format_gives_the_same_cover() {
    let files = [
        ("3 3\n1 1 1\n2 1 2\n3 1 2 3\n2 2 3\n", "orlib"),
        ("3 3\n1 2 1 2\n1 3 1 2 3\n1 2 2 3\n", "rail"),
        ("c a path\np hs 3 3\n1 2\n1 2 3\n2 3\n", "hgr"),
        ("p ds 3 2\n1 2\nc between\n2 3\n", "domination"),
        ("1: a b\n2: a b c\n3: b c\n", "sets"),
        ("\u{feff}1 [1]: New York; b\r\n2 [1,0]: New York; b; c\r\n3: c\r\n", "sets"),
        ("set,element\n1,a\n2,a\n2,\"b, c\"\n3,\"b, c\"\n", "sets"),
        ("Sites, 2024\nelement;note;set\na;x;1\na;y;2\nb;z;2\n", "sets"),
        ("set\tcost\telements\n1\t1\ta\n2\t1\ta\tb\n3\t1\tb\n", "sets"),
        ("\tset\telement\n0\t1\tx\n1\t2\tx\n2\t2\ty\n", "sets"),
        ("\"set\" \"element\"\n\"1\" \"7\" \"x\"\n\"2\" \"2\" \"x\"\n\"3\" \"2\" \"y\"\n", "sets"),
        ("set_id,element_id,Cost (EUR)\n1,x,100\n2,x,\n", "sets"),
        (
            "station,cost,elements\n1,1,\"a, b\"\n2,1,\"a, b, c\"\nrack[9],1,\"['b', 'c']\"\n",
            "sets",
        ),
        ("set,element\n1,GO:1\n2,GO:1\n2,GO:2\n", "sets"),
        ("1,08:00\n2,08:00,09:00\n", "sets"),
        ("GO:1: a, b;\n2: {a, b, c};\nGO:3: c # old\n", "sets"),
    ];
    for (content, format) in files {
        let scratch = Scratch::new().with("file", content);
        for flag in [String::new(), format!("--format {format}")] {
            let result = scratch.json(&format!("solve set-cover file {flag}"));
            assert_eq!(
                (&result["solution"], &result["objective"]),
                (&json!(["2"]), &json!(1)),
                "{content}"
            );
        }
    }
}

#[test]
fn domination_reads_any_graph_and_follows_arcs() {
    let scratch = Scratch::new().with("star", "a hub\nb hub\nc hub\n");
    assert_eq!(
        scratch.json("solve set-cover star --format domination")["solution"],
        json!(["hub"])
    );
    assert_eq!(scratch.json("solve set-cover star --format domination --directed")["objective"], 3);
}

#[test]
fn bad_files_are_refused_with_line_and_cause() {
    let files = [
        ("2 2\n1 1\n1 1\n1 3\n", ["line 4", "3 is not a set"]),
        ("2 2\n1 -1\n1 1\n1 2\n", ["line 2", "not a cost"]),
        ("2 2\n1 NaN\n1 1\n1 2\n", ["line 2", "not a cost"]),
        ("2 2\n1 1\n1 1\n2 2\n", ["line 4", "cut short"]),
        ("1 1\n1\n1 1\n7\n", ["line 4", "more here"]),
        ("p hs 3 2\n1 2\n", ["line 1", "announces 2"]),
        ("p hs 3 1\n0 2\n", ["line 2", "0 is not a vertex"]),
        ("p ds 3 1\n1 2 3\n", ["line 2", "two vertices"]),
        ("a: x\nb: y\nc z\n", ["line 3", "colon"]),
        ("a [2]: x\na [3]: y\n", ["line 2", "costs 3"]),
        ("a [1,000]: x\n", ["line 1", "thousands"]),
        ("a: \"x\n", ["line 1", "quote"]),
        ("# nothing\n", ["bad", "no sets"]),
    ];
    for (content, words) in files {
        Scratch::new().with("bad", content).refuses("solve set-cover bad", &words);
    }
    Scratch::new().refuses(&format!("solve {STATIONS} --format gml"), &["orlib"]);
    Scratch::new().refuses(&format!("solve {STATIONS} --weighted"), &["graphs"]);
    Scratch::new().refuses(&format!("solve {STATIONS} -k 2 --at-least 3"), &["--at-least"]);
}

#[test]
fn an_infeasible_instance_names_the_element_in_no_set() {
    let scratch = Scratch::new().with("file", "3 2\n1 1\n1 1\n0\n1 2\n");
    let ran = scratch.run("solve set-cover file --json");
    assert!(
        ran.code == 3
            && ran.json()["reason"].as_str().unwrap().starts_with("element 2 is in no set"),
        "{ran:?}"
    );
    assert_eq!(scratch.json("solve set-cover file --at-least 2")["objective"], 2);
    assert_eq!(scratch.run("solve set-cover file --at-least 4").code, 3);
}

#[test]
fn evaluate_names_an_uncovered_element() {
    let ran = Scratch::new().run(&format!("evaluate {STATIONS} --solution Centre"));
    assert!(ran.code == 3 && ran.stdout.contains("element Shipyard is not covered"), "{ran:?}");
}

#[test]
fn the_documented_model_is_current() {
    assert_model_is_current("set-cover.lp", STATIONS);
}

#[test]
fn info_describes_a_set_system() {
    let scratch = Scratch::new()
        .with("hitting", "p hs 3 2\n1 2 3\n2\n")
        .with("cover", "2 3\n1 1 5\n3 1 2 3\n1 2\n");
    for (file, format) in [("hitting", "hgr"), ("cover", "orlib")] {
        let facts = scratch.json(&format!("info {file}"));
        assert_eq!(
            [&facts["format"], &facts["sets"], &facts["elements"]],
            [&json!(format), &json!(3), &json!(2)]
        );
    }
    assert_eq!(scratch.json("info instances/stations.sets")["format"], "sets");
}
