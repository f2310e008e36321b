//! What a suite can ask of `bench`: outside methods, rules, tables, plots and filters.

use serde_json::{Value, json};

use crate::support::Scratch;

const BENCH: &str = "bench suite.toml --output out";

fn with_suite(study: &str) -> Scratch {
    let suite = format!("[[study]]\ninstances = ['path.txt']\n{study}");
    Scratch::new().with("path.txt", "a b\nb c\nc d\nd e\ne f\nf g\n").with("suite.toml", suite)
}

fn logged(scratch: &Scratch, field: &str) -> Value {
    let row = |line| serde_json::from_str::<Value>(line).unwrap()[field].clone();
    scratch.read("out/runs.jsonl").lines().map(row).collect()
}

/// The value of an option in each planned run; for a list, the lines of its file.
fn planned(scratch: &Scratch, more: &str, option: &str) -> Vec<String> {
    let value = |command: &Value| {
        let words = command.as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let value = words.filter_map(|word| word.strip_prefix(&format!("--{option}="))).next_back();
        match value.unwrap().strip_prefix('@') {
            Some(file) => std::fs::read_to_string(file).unwrap(),
            None => value.unwrap().to_owned(),
        }
    };
    let plan = scratch.json(&format!("{BENCH} --dry-run {more}"));
    plan["commands"].as_array().unwrap().iter().map(value).collect()
}

#[test]
fn outside_methods_are_rows_and_run_again_when_their_files_change() {
    let scratch = with_suite(
        r#"problem = "closeness"
        options = { k = 1 }
        time-limit = 2
        methods = [
            "exact",
            { name = "mine", command = ["sh", "mine.sh", "{k}"] },
            { name = "dies", command = ["false"] },
            { name = "slow", command = ["sleep", "600"] },
            { name = "wrong", command = ["echo", "a,b"] },
            { name = "stored", solutions = "{instance}-{k}.txt" },
        ]"#,
    )
    .with("mine.sh", "echo a");
    assert_eq!(scratch.json(BENCH)["failed"], 4);
    let statuses = ["optimal", "feasible", "crashed", "timeout", "invalid", "missing"];
    assert_eq!(logged(&scratch, "status"), json!(statuses));
    assert!(scratch.read("out/summary.md").contains("| mine | 0/1 | 75.00% | 75.00% |"));
    let scratch = scratch.with("mine.sh", "echo c").with("path-1.txt", "d\n");
    assert_eq!(scratch.json(BENCH)["new"], 2);
    assert_eq!(logged(&scratch, "objective").as_array().unwrap()[6..], [13.0, 12.0]);
    assert!(scratch.read("out/tables/1-closeness-speed.md").contains("| stored | **1** | – | – |"));
    let typo = "problem = 'closeness'\nmethods = [{ name = 'x', command = ['echo', '{kk}'] }]";
    with_suite(typo).refuses(BENCH, &["line 4", "{kk}"]);
}

#[test]
fn only_random_methods_are_repeated_and_their_repeats_differ() {
    let study = "problem = 'closeness'\nmethods = ['greedy', 'random']\nseeds = '1..6'\n\
                 options = { k = 3 }";
    let scratch = with_suite(study);
    assert_eq!(planned(&scratch, "", "method").len(), 7);
    let result = scratch.json(BENCH);
    assert_eq!([&result["runs"], &result["copied"]], [12, 5]);
    let solutions = logged(&scratch, "solution");
    let random = &solutions.as_array().unwrap()[1..7];
    assert!(random.iter().any(|solution| *solution != random[0]));
    assert_eq!(scratch.json(BENCH)["new"], 0);
    assert_eq!(with_suite(&format!("repeat-all = true\n{study}")).json(BENCH)["copied"], 0);
    // Here the seed draws the instance.
    let sampled = "problem = 'augment-spread'\nmethods = ['exact']\nseeds = '1..2'\n\
                   options = { spread = 3, samples = 50 }";
    let result = with_suite(sampled).json(BENCH);
    assert_eq!([&result["runs"], &result["copied"]], [2, 0]);
}

#[test]
fn filters_narrow_the_runs_and_a_typo_is_refused() {
    let scratch = with_suite(
        "problem = 'closeness'\nmethods = ['exact', 'greedy']\noptions = { k = '1..4' }\n\
         optima = { path = { 1 = 12 } }\n\
         [[study]]\nname = 'other'\nproblem = 'closeness'\ninstances = ['instances/kite.edges']\n\
         methods = ['random']\noptions = { k = 2 }",
    );
    assert_eq!(planned(&scratch, "--instance p* --method greedy -k 2..3", "budget"), ["2", "3"]);
    assert_eq!(planned(&scratch, "--instance kite", "method"), ["random"]);
    assert_eq!(scratch.json(&format!("{BENCH} -k 2"))["runs"], 3);
    assert_eq!(scratch.json(BENCH)["new"], 6);
    scratch.refuses(&format!("{BENCH} --method gredy"), &["did you mean 'greedy'"]);
    scratch.refuses(&format!("{BENCH} --instance pth"), &["did you mean 'path'"]);
    scratch.refuses(&format!("{BENCH} -k 9"), &["no run"]);
}

#[test]
fn values_scale_with_the_instance_and_with_each_other() {
    let scratch = with_suite(
        "problem = 'information'\nmethods = ['sketch']\n[study.options]\ntarget = ['a', 'b']\n\
         k = { times = [1, 1.5], of = 'in-degree' }\nsamples = { times = 10, of = 'k' }\n\
         epsilon = { times = 3, of = '1/m' }",
    );
    let suite = scratch.read("suite.toml");
    let scratch = scratch.with("suite.toml", suite.replace("\nepsilon", "\n# epsilon"));
    assert_eq!(planned(&scratch, "", "budget"), ["1", "1", "2", "3"]);
    assert_eq!(planned(&scratch, "-k 2..3", "samples"), ["20", "30"]);
    let scratch = scratch.with("suite.toml", suite.replace("\nsamples", "\n# samples"));
    assert_eq!(planned(&scratch, "-k 3", "epsilon"), ["0.5"]);
    let circle = suite.replace("in-degree", "samples");
    scratch.with("suite.toml", circle).refuses(BENCH, &["depend on each other"]);
}

#[test]
fn draws_are_paired_and_rules_pick_among_the_active_the_busiest_and_the_edges() {
    let study = "problem = 'augment-reach'\nmethods = ['exact']\npaired = ['active', 'reach']\n\
                 [study.options]\nreach = [1, 2, 3]\n\
                 source = { pick = 'random', among = 'active' }\n\
                 active = { pick = 'random', share = [0.3, 0.6], draws = 3, overlap = true }";
    let scratch = with_suite(study);
    let active = planned(&scratch, "", "active");
    assert_eq!(
        active.iter().map(|list| list.lines().count()).collect::<Vec<_>>(),
        [2, 2, 2, 4, 4, 4]
    );
    assert!(active[3] != active[4]);
    assert_eq!(planned(&scratch, "", "reach"), ["1", "2", "3", "1", "2", "3"]);
    assert!(
        planned(&scratch, "", "source").iter().zip(&active).all(|(one, all)| all.contains(one))
    );
    assert_eq!(planned(&scratch, "--draws 1", "active"), [&*active[0], &active[3]]);
    with_suite(&study.replace("1, 2, 3", "1, 2")).refuses(BENCH, &["equally many"]);

    let busiest = with_suite(
        "problem = 'influence'\nmethods = ['greedy']\n[study.options]\nk = 1\nactions = 'log.csv'\n\
         sources = { pick = 'random', top = 1, by = 'actions' }",
    )
    .with("log.csv", "user,action,time\nb,x,1\nb,x,2\nb,x,3\ng,x,1\ng,y,1\n");
    assert_eq!(planned(&busiest, "", "sources"), ["g\n"]);

    let in_core = with_suite(
        "problem = 'kcore'\nmethods = ['exact']\n[study.options]\nk = 1\ncore = 2\n\
         candidates = { pick = 'random', edges = true, core = 2, size = 3 }",
    )
    .with("path.txt", "a b\nb c\nc a\nc d\nd e\n");
    assert!(!planned(&in_core, "", "candidates")[0].contains('d'));
    in_core.json(BENCH);
    assert_eq!(logged(&in_core, "objective"), json!([3.0]));
}

const VIEWS: &str = r#"problem = "closeness"
methods = ["exact", { name = "end", command = ["echo", "{fixed},g"] }]
options = { k = 2, fixed = ["a", "b"] }

[[study.table]]
name = "Table 1"
values = [
    "optimum",
    "objective",
    { value = "objective", relative-to = "optimum", methods = ["end"] },
    { value = "objective", minus = "exact", aggregate = "max" },
    { value = "closeness", methods = ["exact"], aggregate = "min" },
]

[[study.plot]]
name = "gaps"
x = "rank"
y = "gap"
"#;

#[test]
fn a_study_names_its_tables_and_plots_and_a_merge_keeps_them() {
    let scratch = with_suite(VIEWS);
    scratch.json(BENCH);
    scratch.json("bench merge out/runs.jsonl --output merged");
    // Beside a or b the optima are 7 and 6, and g gives 9 and 7.
    for folder in ["out", "merged"] {
        let table = scratch.read(&format!("{folder}/tables/table-1.md"));
        assert!(table.contains("| path | 6.5 | **6.5** | 8 | 1.231 | 2 | 0.714286 |"), "{table}");
    }
    assert!(scratch.read("out/tables/table-1.tex").contains(r"\label{tab:table-1}"));
    let plot = scratch.read("out/plots/gaps-path.tex");
    assert!(plot.contains("(1, 16.66666667)\n  (2, 28.57142857)"), "{plot}");
    assert!(
        plot.contains(r"\label{fig:gaps-path}") && scratch.path("out/plots/gaps-path.svg").exists()
    );
    assert!(scratch.read("out/runs.csv").lines().next().unwrap().contains(",closeness,"));
    with_suite(&VIEWS.replace("minus = \"exact\"", "minus = \"exakt\""))
        .refuses(BENCH, &["line 7", "exakt"]);
    let ran = with_suite(&VIEWS.replace("\"gap\"", "\"gapp\"")).run(BENCH);
    assert!(ran.stderr.contains("recorded gapp"), "{ran:?}");
}

#[test]
fn the_usual_tables_average_over_the_draws_of_a_rule() {
    let scratch = with_suite(
        "problem = 'closeness'\nmethods = ['exact']\n\
         options = { k = 1, fixed = { pick = 'random', draws = 7 } }",
    );
    scratch.json(BENCH);
    assert!(scratch.read("out/tables/1-closeness-objective.md").ends_with("| path | 16 |\n"));
}

#[test]
fn the_suites_of_the_papers_list_what_is_missing_and_plan_the_rest() {
    let scratch = Scratch::new();
    std::fs::create_dir_all(scratch.path("data/deep")).unwrap();
    let scratch = scratch.with("data/deep/out.contiguous-usa", "a b\nb c\n");
    for suite in ["closeness", "harmonic", "information", "network-design", "augmentation"] {
        let command =
            format!("bench instances/suites/papers/{suite}.toml --data data --output out");
        let plan = scratch.json(&format!("{command} --dry-run --draws 1 --instance [a-z]*"));
        let missing = plan["missing_instances"].as_array().unwrap();
        assert!(!missing.is_empty() && missing.iter().all(|one| one["source"].is_string()));
        assert_eq!(plan["commands"].to_string().contains("deep/out.contig"), suite == "closeness");
    }
}

#[test]
fn certificates_are_written_verified_and_marked() {
    let scratch = with_suite(
        "problem = 'set-cover'\nmethods = ['exact', 'greedy']\n\
         options = { format = 'domination' }\n\
         [[study]]\nproblem = 'kcore'\ninstances = ['path.txt']\nmethods = ['exact']\n\
         options = { core = 1, k = 1 }",
    );
    scratch.json(BENCH);
    assert!(!scratch.read("out/summary.md").contains('✓'));
    let command = format!("{BENCH} --certificates");
    assert_eq!(scratch.json(&command)["new"], 1);
    assert!(scratch.read("out/tables/1-set-cover-objective.md").contains("| **3✓** | **3** |"));
    let certificate = &logged(&scratch, "certificate")[3];
    let file = certificate["file"].as_str().unwrap();
    scratch
        .json(&format!("verify set-cover path.txt --format domination --certificate out/{file}"));

    let log =
        scratch.read("out/runs.jsonl").replace(r#"true,"refusal":null"#, r#"false,"refusal":"x""#);
    let ran = scratch.with("out/runs.jsonl", log).run(&command);
    assert!(ran.code == 1 && ran.stderr.contains("certificate is refused"), "{ran:?}");
}

#[test]
fn a_solution_over_budget_is_marked_and_never_the_best() {
    let scratch = Scratch::new().with(
        "suite.toml",
        "[[study]]\nproblem = 'harmonic'\nmethods = ['exact', 'bicriteria']\n\
         options = { alpha = 0.75 }\n\
         instances = [{ generate = 'harmonic-greedy-trap --size 50' }]",
    );
    scratch.json(BENCH);
    assert!(scratch.read("out/tables/1-harmonic-objective.md").ends_with("| **1.5** | 0‡ |\n"));
}
