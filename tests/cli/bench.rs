//! `exactnet bench`.

use std::collections::BTreeSet;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, repository};

const BENCH: &str = "bench suite.toml --output out";
const FILES: [&str; 5] = ["runs.jsonl", "runs.csv", "summary.md", "summary.tex", "report.html"];
const SMALL: &str = r#"[[study]]
problem = "closeness"
instances = ["path.txt"]
methods = ["exact", "greedy"]
options = { k = "1..3" }
"#;

fn with_suite(suite: &str) -> Scratch {
    Scratch::new().with("path.txt", "a b\nb c\nc d\nd e\ne f\nf g\n").with("suite.toml", suite)
}

fn rows(scratch: &Scratch, folder: &str) -> Vec<Value> {
    scratch
        .read(&format!("{folder}/runs.jsonl"))
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn column(rows: &[Value], name: &str) -> Value {
    rows.iter().map(|row| row[name].clone()).collect()
}

fn objectives(scratch: &Scratch, folder: &str) -> BTreeSet<String> {
    let fields = ["study", "instance", "parameters", "method", "seed", "objective"];
    rows(scratch, folder)
        .iter()
        .map(|row| json!(fields.map(|field| &row[field])).to_string())
        .collect()
}

#[test]
fn the_smoke_suite_covers_every_problem_and_a_second_run_adds_nothing() {
    let scratch = Scratch::new();
    let command = "bench instances/suites/smoke.toml --output out --jobs 2";
    let first = scratch.json(command);
    assert_eq!((&first["failed"], &first["missing"]), (&json!(0), &json!(0)));
    let studied = column(&rows(&scratch, "out"), "problem");
    for problem in scratch.json("list")["problems"].as_array().unwrap() {
        assert!(
            studied.as_array().unwrap().contains(&problem["name"]),
            "smoke.toml lacks {}",
            problem["name"]
        );
    }
    let read_all = || FILES.map(|file| scratch.read(&format!("out/{file}")));
    let before = read_all();
    assert_eq!(scratch.json(command)["new"], 0);
    assert_eq!(read_all(), before);
}

#[test]
fn merged_shards_give_the_objectives_of_one_run() {
    let scratch = with_suite(&SMALL.replace("\"greedy\"]", "\"random\"]\nseeds = \"1..2\""));
    scratch.json(BENCH);
    for shard in 1..=3 {
        assert_eq!(
            scratch.json(&format!("bench suite.toml --shard {shard}/3 --output s{shard}"))["runs"],
            4
        );
    }
    assert_eq!(scratch.json("bench merge s1 s3/runs.jsonl --output all")["missing"], 4);
    let merged = scratch.json("bench merge s1 s2 s3 s2 --output all");
    assert_eq!([&merged["runs"], &merged["new"], &merged["missing"]], [12, 4, 0]);
    assert_eq!(objectives(&scratch, "all"), objectives(&scratch, "out"));
    assert_eq!(scratch.json("bench suite.toml --output all")["new"], 0);

    let scratch = scratch.with("other.toml", SMALL);
    scratch.json("bench other.toml --output other");
    scratch.refuses("bench merge s1 other --output mixed", &["different suites"]);
    scratch.refuses("bench merge s1 nowhere --output mixed", &["nowhere"]);
    scratch.refuses("bench suite.toml --shard 0/3 --output out", &["from 1"]);
}

#[test]
fn a_log_cut_at_any_point_is_completed() {
    let scratch = with_suite(SMALL);
    scratch.json(BENCH);
    let whole = scratch.read("out/runs.jsonl");
    let wanted = objectives(&scratch, "out");
    for (kept, new) in [(whole.len() - 1, 0), (whole.len() - 20, 1), (1, 6)] {
        std::fs::write(scratch.path("out/runs.jsonl"), &whole[..kept]).unwrap();
        assert_eq!(scratch.json(BENCH)["new"], new);
        assert_eq!((rows(&scratch, "out").len(), objectives(&scratch, "out")), (6, wanted.clone()));
    }
    let scratch = scratch.with("out/runs.jsonl", whole.replacen('\n', "\n{broken\n", 1));
    scratch.refuses(BENCH, &["runs.jsonl, line 2"]);
    scratch.with("out/runs.jsonl", "{\"schema\": 2}\n").refuses(BENCH, &["line 1", "newer"]);
}

#[test]
fn only_what_changed_runs_again() {
    let scratch = with_suite(SMALL);
    let counts = |scratch: &Scratch, more: &str| {
        let result = scratch.json(&format!("{BENCH} {more}"));
        json!([result["runs"], result["new"]])
    };
    assert_eq!(counts(&scratch, ""), json!([6, 6]));
    let scratch = scratch.with("suite.toml", SMALL.replace("1..3", "3..4"));
    assert_eq!(scratch.run(&format!("{BENCH} --dry-run")).stdout.matches("--budget=4").count(), 2);
    assert_eq!(counts(&scratch, ""), json!([4, 2]));
    assert_eq!(counts(&scratch, "--time-limit 99"), json!([4, 4]));
    assert_eq!(counts(&scratch, ""), json!([4, 0]));
    assert_eq!(counts(&scratch.with("path.txt", "a b\nb c\nc d\nd e\n"), ""), json!([4, 4]));
}

#[test]
fn a_typo_is_reported_with_its_line_before_anything_runs() {
    let typos = [
        ("\"closeness\"", "\"closenes\"", "line 2", "did you mean 'closeness'"),
        ("path.txt", "pth.*", "line 3", "no file matches"),
        ("path.txt", "{data}/path.txt", "line 3", "--data"),
        ("\"path.txt\"", "{ generate = \"road --vertexes 9\" }", "line 3", "--vertices"),
        ("\"path.txt\"", "{ fle = \"path.txt\" }", "line 3", "fle"),
        ("\"path.txt\"", "\"path.txt\", \"*.txt\"", "line 2", "twice"),
        ("methods", "method", "line 4", "unknown field"),
        ("greedy", "gredy", "line 4", "gredy"),
        ("greedy", "exact", "line 4", "twice"),
        ("k =", "bugdet =", "line 5", "did you mean 'budget'"),
        ("k =", "seed =", "line 5", "`seeds`"),
        ("1..3", "3..1", "line 5", "upwards"),
        ("1..3", "1-3", "line 5", "1-3"),
        ("\"1..3\"", "[]", "line 5", "empty"),
        ("\"1..3\"", "1, weighted = \"yes\"", "line 5", "true or false"),
        ("\"1..3\"", "1, fixed = \"@gone.txt\"", "line 5", "gone.txt"),
        ("\"1..3\"", "1, fixed = { pick = \"random\", min-degree = 3 }", "line 5", "0 qualify"),
        (" }\n", "\n", "line 5", ""),
        (" }\n", " }\nbackends = [\"cplex\"]", "line 6", "cplex"),
        (" }\n", " }\nbaseline = \"ilp\"", "line 6", "ilp"),
        (" }\n", " }\ntime-limit = -1", "line 6", "above 0"),
        (" }\n", " }\noptima = { pth = 3 }", "line 6", "did you mean 'path'"),
        (" }\n", " }\noptima = { path = 3 }", "line 6", "several values"),
        ("[[study]]", "schema = 2\nnovelty = 1\n[[study]]", "suite.toml", "schema 2"),
    ];
    for (right, wrong, line, cause) in typos {
        let scratch = with_suite(&SMALL.replace(right, wrong));
        scratch.refuses(BENCH, &["suite.toml", line, cause]);
        assert!(!scratch.path("out/runs.jsonl").exists(), "{wrong}");
    }
    with_suite(SMALL).refuses(&format!("{BENCH} --only nearness"), &["no study 'nearness'"]);
    with_suite(SMALL).refuses("bench suite.toml --output path.txt", &["folder"]);
}

#[test]
fn a_failure_is_a_row_and_costs_nothing_else() {
    let starved = SMALL.replace("1..3\" }", "1..1\" }\nname = \"starved\"\nmemory-limit = 0.0001");
    let scratch = with_suite(&(SMALL.replace("\"1..3\"", "[99, 1]") + &starved));
    scratch.json(BENCH);
    let statuses = column(&rows(&scratch, "out"), "status");
    assert_eq!(statuses.as_array().unwrap()[..3], ["error", "error", "optimal"]);
    if cfg!(target_os = "linux") {
        assert_eq!(statuses[4], "out-of-memory");
    }
    assert!(scratch.read("out/summary.md").contains("Failed runs: 2"));
    assert_eq!(scratch.json(BENCH)["new"], 0);
    assert_eq!(scratch.json(&format!("{BENCH} --retry-failed --only closeness"))["new"], 2);
}

#[cfg(target_os = "linux")]
mod signals {
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    use super::*;

    fn wait_for<T>(mut check: impl FnMut() -> Option<T>) -> T {
        let pause_and_check = |_| {
            std::thread::sleep(Duration::from_millis(10));
            check()
        };
        (0..6000).find_map(pause_and_check).expect("it never happened")
    }

    /// The state and parent of a process.
    fn status(pid: Pid) -> Option<(String, u32)> {
        let text = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        let mut fields = text.rsplit_once(") ")?.1.split(' ');
        Some((fields.next()?.to_owned(), fields.next()?.parse().ok()?))
    }

    /// A bench whose second of three runs never ends by itself, and that run's process.
    fn stuck(flags: &str) -> (Scratch, Child, Pid) {
        let scratch = with_suite(
            "[[study]]\nproblem = 'closeness'\ninstances = [{ generate = 'grid --rows 9' \
             }]\nmethods = ['greedy', 'brute-force', 'random']\noptions = { k = 20 }",
        );
        let bench = scratch
            .command(&format!("{BENCH} {flags}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let is_stuck = |&pid: &Pid| {
            status(pid).is_some_and(|(_, parent)| parent == bench.id())
                && std::fs::read_to_string(format!("/proc/{pid}/cmdline"))
                    .is_ok_and(|line| line.contains("brute"))
        };
        let run = wait_for(|| {
            let pids = std::fs::read_dir("/proc")
                .ok()?
                .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
            pids.map(Pid::from_raw).find(is_stuck)
        });
        (scratch, bench, run)
    }

    #[test]
    fn a_run_that_dies_or_hangs_is_a_row() {
        for (signal, flags, verdict) in
            [(Signal::SIGKILL, "", "crashed"), (Signal::SIGSTOP, "--time-limit 2", "timeout")]
        {
            let (scratch, bench, run) = stuck(flags);
            kill(run, signal).unwrap();
            assert_eq!(Ran::from(bench.wait_with_output().unwrap()).code, 0);
            assert_eq!(
                column(&rows(&scratch, "out"), "status"),
                json!(["feasible", verdict, "feasible"])
            );
        }
    }

    #[test]
    fn a_bench_that_is_stopped_leaves_no_process_and_no_false_row() {
        for (signal, code) in [(Signal::SIGINT, 130), (Signal::SIGKILL, -1)] {
            let (scratch, bench, run) = stuck("");
            scratch.refuses(BENCH, &["another bench"]);
            kill(Pid::from_raw(bench.id() as i32), signal).unwrap();
            assert_eq!(Ran::from(bench.wait_with_output().unwrap()).code, code);
            wait_for(|| status(run).is_none_or(|(state, _)| state == "Z").then_some(()));
            assert_eq!(column(&rows(&scratch, "out"), "method"), json!(["greedy"]));
            assert_eq!(scratch.path("out/report.html").exists(), signal == Signal::SIGINT);
        }
    }
}

/// Runs `SMALL`, then lets `edit` change each row of the log.
fn doctored(edit: impl Fn(&mut Value, (&str, &str))) -> Scratch {
    let scratch = with_suite(SMALL);
    scratch.json(BENCH);
    let line = |row: &Value| {
        let mut edited = row.clone();
        edit(
            &mut edited,
            (row["method"].as_str().unwrap(), row["parameters"]["k"].as_str().unwrap()),
        );
        format!("{edited}\n")
    };
    let log: String = rows(&scratch, "out").iter().map(line).collect();
    scratch.with("out/runs.jsonl", log)
}

#[test]
fn different_optima_fail_loudly() {
    let scratch = doctored(|row, run| {
        if run == ("greedy", "2") {
            row["status"] = json!("optimal");
            row["objective"] = json!(7);
        }
    });
    for command in [BENCH, "bench merge out --output out"] {
        let ran = scratch.run(&format!("{command} --quiet"));
        assert!(
            ran.code == 1
                && ran.stderr.contains("path, k = 2: greedy claims the optimum 7, but exact"),
            "{ran:?}"
        );
    }
    assert!(
        FILES[2..]
            .iter()
            .all(|file| scratch.read(&format!("out/{file}")).contains("Contradiction"))
    );
    for wrong in [11, 13] {
        let ran = with_suite(&format!("{SMALL}optima = {{ path = {{ 1 = {wrong} }} }}")).run(BENCH);
        assert!(
            ran.code == 1 && ran.stderr.contains(&format!("the suite claims the optimum {wrong}")),
            "{ran:?}"
        );
    }
}

#[test]
fn means_are_over_the_commonly_solved_cases() {
    let scratch = doctored(|row, run| {
        let (seconds, objective) = match run {
            ("exact", "1") => (2, 12),
            ("exact", "2") => (16, 6),
            ("exact", _) => (600, 5),
            (_, "1") => (1, 12),
            (_, "2") => (2, 9),
            _ => (50, 6),
        };
        row["seconds"] = json!(seconds);
        row["objective"] = json!(objective);
        row["peak_megabytes"] = Value::Null;
        if run == ("exact", "3") {
            row["status"] = json!("feasible");
            row["stopped"] = json!("time-limit");
        }
    });
    scratch.json(BENCH);
    let summary = scratch.read("out/summary.md");
    for line in [
        "| exact | 2 | 9.00 | 1.00× |",
        "| greedy | **3** | **1.50** | **4.00×** |",
        "| greedy | 1/2 | 25.00% | 50.00% | 50.00% | 50.00% |",
        "| path | 2.00 | **1.00** | 16.0 | **2.00** | – | **50.0** |",
    ] {
        assert!(summary.contains(line), "{line} is not in {summary}");
    }
    assert!(
        scratch
            .read("out/summary.tex")
            .contains(r"greedy & \textbf{3} & \textbf{1.50} & \textbf{4.00$\times$} \\")
    );
    for plot in ["cactus", "profile", "time", "gap"] {
        assert!(
            scratch
                .read("out/report.html")
                .contains(&scratch.read(&format!("out/plots/1-closeness-{plot}.svg")))
        );
    }
}

#[test]
fn a_heuristic_that_ends_at_its_limit_has_not_solved_its_case() {
    let scratch = doctored(|row, run| {
        if run == ("greedy", "2") {
            row["seconds"] = json!(600.01);
        }
    });
    scratch.json(BENCH);
    assert!(scratch.read("out/tables/1-closeness-speed.md").contains("| greedy | 2 |"));
}

#[test]
fn names_and_labels_stay_text_in_every_report() {
    let suite = r#"title = "<script>"
        [[study]]
        name = '../<script>\input{x}'
        problem = "closeness"
        instances = ["[=]*.txt"]
        methods = ["exact", { name = "@<script>|", method = "greedy" }]
        options = { k = [1, 2], fixed = { pick = "highest-degree" } }"#;
    let scratch = with_suite(suite).with("=<script>_&%.txt", "a =1+1\n=1+1 c\n=1+1 d\n");
    assert_eq!(scratch.json(BENCH)["failed"], 0);
    let read = |file: &str| scratch.read(&format!("out/{file}"));
    assert!(
        !read("report.html").contains("<script")
            && read("report.html").contains("=&lt;script&gt;_&amp;%")
    );
    assert!(!read("plots/1-script-input-x-time.svg").contains("<script"));
    assert!(
        !read("summary.md").contains("<script>") && read("summary.md").contains(r"@\<script\>\|")
    );
    assert!(
        !read("summary.tex").contains(r"\input")
            && read("summary.tex").contains(r"=<script>\_\&\%")
    );
    let table = read("runs.csv");
    let records: Vec<_> =
        csv::Reader::from_reader(table.as_bytes()).into_records().map(Result::unwrap).collect();
    assert!(
        records.len() == 4
            && records.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '@']))
    );
    assert!(table.contains("'=1+1"));
}

#[test]
fn data_may_move_and_files_may_share_a_name() {
    let scratch =
        with_suite(&SMALL.replace("path.txt", "{data}/*/graph.txt").replace("1..3", "1..1"));
    for folder in ["d[1]/a", "d[1]/b"] {
        std::fs::create_dir_all(scratch.path(folder)).unwrap();
        std::fs::copy(scratch.path("path.txt"), scratch.path(&format!("{folder}/graph.txt")))
            .unwrap();
    }
    scratch.json(&format!("{BENCH} --data d[1]"));
    assert_eq!(
        column(&rows(&scratch, "out")[1..3], "instance"),
        json!(["a/graph.txt", "b/graph.txt"])
    );
    std::fs::rename(scratch.path("d[1]"), scratch.path("moved")).unwrap();
    assert_eq!(scratch.json(&format!("{BENCH} --data moved"))["new"], 0);
}

#[test]
fn the_stored_suite_and_log_of_schema_1_still_open() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(repository().join("tests/data/bench"), scratch.path("stored"))
        .unwrap();
    let merged = scratch.json("bench merge stored/runs-1.jsonl --output old");
    assert_eq!([&merged["runs"], &merged["failed"], &merged["missing"]], [19, 1, 0]);
    assert_eq!(scratch.json("bench stored/suite-1.toml --output old")["new"], 0);
    assert_eq!(scratch.json("bench stored/suite-1.toml --output new")["failed"], 1);
}

const TWO_METHODS: &str = "[[study]]\nproblem = 'closeness'\nmethods = ['exact', 'greedy']\n";

#[test]
fn a_merge_leaves_out_rows_from_data_that_has_changed() {
    let suite = format!("{TWO_METHODS}instances = ['path.txt']\noptions = {{ k = 1 }}\n");
    let scratch = Scratch::new().with("suite.toml", &suite).with("path.txt", "a b\nb c\n");
    scratch.json("bench suite.toml --output first");
    let scratch = scratch
        .with("suite.toml", suite.replace(", 'greedy'", ""))
        .with("path.txt", "a b\nb c\nc d\nd e\n");
    scratch.json("bench suite.toml --output first");
    assert_eq!(scratch.json("bench merge first --output merged")["runs"], 1);
}

#[test]
fn a_suite_may_name_columns_and_the_optima_of_absent_instances() {
    let instances = "instances = ['out.path', { file = 'large.txt', optional = true }]";
    let suite = format!(
        "{TWO_METHODS}{instances}\noptions = {{ k = 1, demand = '{{stem}}.csv:people' }}\noptima \
         = {{ path = 1, large = 7 }}\n"
    );
    let scratch = Scratch::new()
        .with("suite.toml", &suite)
        .with("out.path", "a b\n")
        .with("path.csv", "name,area,people\na,9,1\nb,9,2\n");
    assert_eq!(scratch.json("bench suite.toml --output out")["failed"], 0);
    scratch
        .with("suite.toml", suite.replace("k = 1", "k = 1, format = 'gmll'"))
        .refuses("bench suite.toml --output out", &["line 5", "gmll"]);
}
