//! `--plot`, and `compare` over a range of k.

use quick_xml::events::Event;
use serde_json::json;

use crate::support::Scratch;

const HARBOUR: &str = "closeness instances/harbour.edges";

/// How many elements of this name a well-formed document has.
#[track_caller]
fn elements(xml: &str, name: &str) -> usize {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut count = 0;
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                count += usize::from(tag.name().into_inner() == name)
            }
            Event::Eof => return count,
            _ => {}
        }
    }
}

#[test]
fn solve_and_evaluate_mark_the_solution_in_each_format() {
    let scratch = Scratch::new();
    let vertices =
        scratch.json("info instances/harbour.edges")["vertices"].as_u64().unwrap() as usize;
    scratch.json(&format!(
        "solve {HARBOUR} -k 3 -o result.json --plot a.svg --plot a.dot --plot a.graphml"
    ));
    scratch.json(&format!("evaluate {HARBOUR} -k 3 --solution @result.json --plot b.SVG"));
    for file in ["a.svg", "b.SVG"] {
        // The legend has one more.
        assert_eq!(elements(&scratch.read(file), "circle"), vertices + 1);
        assert_eq!(scratch.read(file).matches("class=\"solution\"").count(), 3 + 1);
    }
    assert_eq!(scratch.read("a.dot").matches("solution=true").count(), 3);
    assert_eq!(scratch.read("a.graphml").matches("<data key=\"solution\">true").count(), 3);
    assert_eq!(
        scratch.json("evaluate closeness a.graphml -k 3 --solution @result.json")["feasible"],
        true
    );
}

#[test]
fn a_large_graph_is_drawn_around_its_solution_and_exported_whole() {
    let scratch = Scratch::new();
    scratch.run("generate road --vertices 3000 -o road");
    scratch.json(
        "evaluate closeness road --weighted -k 3 --solution 0,1500,2999 --plot a.svg --plot \
         a.graphml",
    );
    let picture = scratch.read("a.svg");
    assert!(picture.contains("of 3000 vertices shown") && picture.contains(">2999</text>"));
    assert!((100..=401).contains(&elements(&picture, "circle")));
    assert_eq!(elements(&scratch.read("a.graphml"), "node"), 3000);
}

#[test]
fn labels_stay_text() {
    let scratch = Scratch::new()
        .with("g.csv", "source,target\n<script>&x,\"a\"\"];\\N\"\n<script>&x,ENDATA *\n");
    scratch.json("solve closeness g.csv -k 1 --plot a.svg --plot a.gv --plot a.graphml");
    for file in ["a.svg", "a.graphml"] {
        assert!(
            elements(&scratch.read(file), "script") == 0
                && scratch.read(file).contains("&lt;script&gt;&amp;x")
        );
    }
    assert!(scratch.read("a.gv").contains(r#"[label="a\"];\\N"];"#));
    scratch.json("export closeness g.csv -k 1 --method ilp --no-reduce -o a.mps");
    let model = scratch.read("a.mps");
    let model =
        model.lines().skip_while(|line| line.starts_with('*')).collect::<Vec<_>>().join("\n");
    assert!(
        !model.contains(['<', '"', '\\', '*'])
            && model.split_whitespace().filter(|&word| word == "ENDATA").count() == 1
    );
}

#[test]
fn a_bad_plot_is_refused_before_solving_and_no_solution_gives_no_plot() {
    let scratch = Scratch::new().with("apart", "a b\nc d\n");
    scratch.refuses(&format!("solve {HARBOUR} -k 2 --plot a.png"), &[".svg"]);
    scratch.refuses(&format!("solve {HARBOUR} -k 2 --plot nowhere/a.svg"), &["no folder"]);
    let ran = scratch.run("solve closeness apart -k 1 --plot a.svg");
    assert!(
        ran.code == 3
            && ran.stderr.contains("no solution to plot")
            && !scratch.path("a.svg").exists(),
        "{ran:?}"
    );
}

#[test]
fn compare_takes_a_range_of_k() {
    let scratch = Scratch::new();
    let options = "--fixed dock1 --largest-component";
    let sweep = scratch
        .json(&format!("compare {HARBOUR} {options} -k 2..3,6 --methods greedy --plot k.svg"));
    assert_eq!(sweep["comparisons"].as_array().unwrap().len(), 3);
    for (step, k) in sweep["comparisons"].as_array().unwrap().iter().zip([2, 3, 6]) {
        let alone = scratch.json(&format!("solve {HARBOUR} {options} -k {k}"));
        assert_eq!(
            (&step["budget"], step["reference_value"].as_f64()),
            (&json!(k), alone["objective"].as_f64())
        );
        assert_eq!(step["results"][0]["parameters"], alone["parameters"]);
    }
    let chart = scratch.read("k.svg");
    assert!(
        elements(&chart, "svg") == 1
            && chart.contains("gap to optimum (%)")
            && chart.contains("greedy")
    );
    scratch.refuses(&format!("compare {HARBOUR} -k 5..2"), &["upwards"]);
    scratch.refuses(&format!("compare {HARBOUR} -k two"), &["two"]);
    scratch.refuses(&format!("compare {HARBOUR} -k 2..5 --plot a.dot"), &[".svg"]);
    scratch.refuses("compare closeness - -k 2..5", &["pipe"]);
}

#[test]
fn a_k_that_is_too_large_keeps_the_steps_before_it() {
    let ran =
        Scratch::new().with("path", "a b\nb c\n").run("compare closeness path -k 2..5 --json");
    assert_eq!((ran.code, ran.json()["comparisons"].as_array().unwrap().len()), (2, 2));
}

#[test]
fn compare_for_one_k_charts_the_methods_and_exports_the_best_solution() {
    let scratch = Scratch::new();
    scratch.json(&format!("compare {HARBOUR} -k 4 --plot a.svg --plot a.dot"));
    assert!(
        scratch.read("a.svg").contains("local-search") && scratch.read("a.dot").contains("optimal")
    );
}

#[test]
fn solve_takes_a_range_of_k_and_its_curve_marks_unproven_points() {
    let scratch = Scratch::new();
    let curve = scratch.json(&format!("solve {HARBOUR} -k 2..3,4 --plot exact.svg"));
    let points = curve["results"].as_array().unwrap().iter();
    let points: Vec<_> = points.map(|point| json!([point["budget"], point["objective"]])).collect();
    assert_eq!(json!(points), json!([[2, 269], [3, 180], [4, 154]]));
    assert!(!scratch.read("exact.svg").contains("not proven"));
    for command in ["solve", "compare"] {
        let ran =
            scratch.run(&format!("{command} {HARBOUR} -k 5,10 --method random --plot open.svg"));
        assert!(ran.code == 0 && ran.stdout.contains("feasible"), "{ran:?}");
    }
    scratch.json(&format!("solve {HARBOUR} -k 5,10 --method random --plot solve.svg"));
    scratch.json(&format!(
        "compare {HARBOUR} -k 5,10 --method random --methods random --plot open.svg"
    ));
    assert!(["solve.svg", "open.svg"].iter().all(|file| scratch.read(file).contains("not proven")));
    scratch.refuses(&format!("solve {HARBOUR} -k 2..3 --assignments a.csv"), &["one k"]);
    scratch.refuses(&format!("solve {HARBOUR} -k two"), &["two"]);
}

#[test]
fn compare_says_that_the_heuristics_had_a_start() {
    let scratch = Scratch::new();
    scratch.json(&format!("solve {HARBOUR} -k 3 -o best.json"));
    let command = format!("compare {HARBOUR} -k 3 --methods random");
    assert_eq!(scratch.json(&command)["from_start"], false);
    assert_eq!(scratch.json(&format!("{command} --start @best.json"))["from_start"], true);
    let ran = scratch.run(&format!("{command} --start @best.json"));
    assert!(ran.stdout.contains("not the heuristics' own gaps") && ran.stderr.contains("--start"));
}

#[test]
fn a_fixed_site_is_a_blue_square_and_still_in_the_solution() {
    let scratch = Scratch::new();
    scratch.json(&format!("solve {HARBOUR} -k 3 --fixed dock1 --plot a.svg --plot a.dot"));
    let picture = scratch.read("a.svg");
    let mark = picture.lines().find(|line| line.contains("<title>dock1<")).unwrap();
    assert!(mark.starts_with("<rect") && mark.contains("#0072b2"), "{mark}");
    assert_eq!(scratch.read("a.dot").matches("role=given, solution=true").count(), 1);
}

#[test]
fn no_label_forges_a_line_or_reaches_the_terminal_raw() {
    let labels =
        ["hub\nstatus     infeasible", "a\u{1b}[2J\u{9b}b", "a\u{1}b", "a\u{2}b", r"a\u{1}b"];
    let nodes = labels.iter().zip(0..).map(|(label, id)| {
        format!("node [ id {id} label \"{label}\" ] edge [ source {id} target {} ]\n", (id + 1) % 5)
    });
    let scratch = Scratch::new().with("g.gml", format!("graph [ {} ]", nodes.collect::<String>()));
    for command in [
        "solve closeness g.gml -k 5 --plot a.graphml",
        "solve closeness g.gml -k 5 --json",
        "solve closeness g.gml -k 4..5",
        "evaluate closeness g.gml -k 1 --solution hub",
    ] {
        let ran = scratch.run(command);
        let text = ran.stdout + &ran.stderr;
        assert!(text.contains("hub") && !text.contains("\nstatus     infeasible"), "{text}");
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    }
    let again = scratch.json("info a.graphml");
    assert_eq!([&again["vertices"], &again["edges"]], [5, 5]);
}

const SHOPS: &str =
    "name,lon,lat,people\na,8.0,47.0,5\nb,8.1,47.0,1\n=c,9.0,47.0,2\nd,9.1,47.0,7\n";

#[test]
fn assignments_give_each_client_its_site_and_each_site_its_load() {
    let scratch = Scratch::new().with("shops.csv", SHOPS);
    let files = "--assignments a.csv --assignments a.geojson --plot a.svg -o m.csv";
    let ran = scratch.run(&format!("solve median shops.csv -k 2 --demand people {files}"));
    assert!(ran.code == 0 && ran.stderr.contains("use --assignments"), "{ran:?}");
    let result: serde_json::Value = serde_json::from_str(&scratch.read("m.csv")).unwrap();
    let table = scratch.read("a.csv");
    let rows: Vec<Vec<_>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        rows[0].join(","),
        "client,site,distance,demand,site_load,site_clients,lon,lat,site_lon,site_lat"
    );
    let served: Vec<_> = rows[1..].iter().map(|row| [row[0], row[1], row[4]].join(" ")).collect();
    assert_eq!(served, ["a a 6", "b a 6", "'=c d 9", "d d 9"]);
    let cost = |row: &Vec<&str>| row[2].parse::<f64>().unwrap() * row[3].parse::<f64>().unwrap();
    let total: f64 = rows[1..].iter().map(cost).sum();
    assert!((total / result["objective"].as_f64().unwrap() - 1.0).abs() < 1e-9);

    let map: serde_json::Value = serde_json::from_str(&scratch.read("a.geojson")).unwrap();
    assert_eq!(
        map["features"][1]["properties"],
        json!({"role": "site", "site": "d", "load": 9, "clients": 2})
    );
    assert_eq!(map["features"][4]["geometry"]["coordinates"], json!([9.0, 47.0]));

    let picture = scratch.read("a.svg");
    let fill = |label: &str| {
        let mark = picture.lines().find(|line| line.contains(&format!("<title>{label}<"))).unwrap();
        mark.split("fill=").nth(1).unwrap()[..9].to_owned()
    };
    assert!(fill("a") == fill("b") && fill("=c") == fill("d") && fill("a") != fill("d"));
    scratch.refuses("solve median shops.csv -k 2 --plot a.dot", &[".svg"]);
    scratch.refuses("solve median shops.csv -k 2 --assignments a.txt", &[".geojson"]);
    scratch
        .refuses("solve kcore instances/clubs.txt --core 3 -k 1 --assignments a.csv", &["sites"]);
}

#[test]
fn a_graph_with_coordinates_is_a_map_and_graphml_keeps_its_attributes() {
    let graph = r#"graph [
        node [ id 1 label "west" x 0 y 0 zip "007" role "port" ]
        node [ id 2 label "mid" x 10 y 0 zip "12" ]
        node [ id 3 label "north" x 10 y 5 ]
        edge [ source 1 target 2 lanes 4 ] edge [ source 3 target 2 lanes 2 ] ]"#;
    let scratch = Scratch::new().with("g.gml", graph);
    scratch.json("solve closeness g.gml -k 1 --plot a.svg --plot a.graphml --assignments a.csv");
    assert!(scratch.read("a.svg").contains(r#"<circle cx="750.0" cy="35.0""#));
    assert!(scratch.read("a.csv").contains("north,mid,1,1,3,3,10,5,10,0"));
    let written = scratch.read("a.graphml");
    for kept in
        [r#""zip" attr.type="string""#, ">007<", r#""input_role""#, r#""lanes" attr.type="long""#]
    {
        assert!(written.contains(kept), "{kept} is not in {written}");
    }
    let again = scratch.json("solve closeness a.graphml -k 1 --weight-column lanes");
    assert_eq!(again["objective"], 6);
}

#[test]
fn text_shows_what_requirements_use_and_lists_further_solutions() {
    let scratch = Scratch::new()
        .with("path", "a b\nb c\nc d\n")
        .with("sites.csv", "site,cost\na,1\nb,4\nc,9\nd,1\n");
    let ran = scratch
        .run("solve closeness path -k 1 --candidates @sites.csv --require cost<=5 --solutions 2");
    assert!(ran.stdout.contains("cost<=5: uses 4, slack 1"), "{ran:?}");
    assert!(ran.stdout.contains("(objective 6)") && ran.stdout.contains("unique"), "{ran:?}");
}
