//! Nothing is lost and nothing false is claimed when things go wrong, in any problem.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use exactnet::backend::{Answer, Backend, Request};
use exactnet::{Error, Instance, Settings, Status};
use serde_json::{Value, json};

use crate::support::{BINARY, Ran, Scratch};

/// For each problem, an instance that brute force cannot finish and that gives a back end much to
/// do.
const LARGE: [&str; 13] = [
    "closeness graph.txt -k 12",
    "set-cover graph.txt --format domination",
    "delay graph.txt --trips trips.csv -k 12",
    "coverage graph.txt --group 500,501 --samples 200 -k 12",
    "betweenness graph.txt --group 500,501 --samples 200 -k 12",
    "harmonic graph.txt --target 0 -k 25",
    "information graph.txt --target 0 -k 12",
    "kcore graph.txt --core 3 -k 40",
    "hide graph.txt --leaders 20 --followers 60",
    "influence graph.txt --actions actions.csv --sources 0,1,2,3,4 -k 25",
    "augment-connect graph.txt --terminals @some.txt",
    "augment-reach graph.txt --source 599 --reach 300 --active @some.txt",
    "augment-spread graph.txt --spread 300",
];

fn large_files() -> Scratch {
    let scratch = Scratch::new();
    for kind in [
        "barabasi-albert --vertices 600 --attach 4 --output graph.txt",
        "trips --graph graph.txt --count 200 --output trips.csv",
        "actions --graph graph.txt --rows 8000 --output actions.csv",
        "vertices --graph graph.txt --count 80 --output some.txt",
    ] {
        assert_eq!(scratch.run(&format!("generate {kind}")).code, 0, "{kind}");
    }
    scratch
}

/// Each problem's name, its methods that may call a back end, and its example's arguments.
fn problems() -> Vec<(String, Vec<String>, String)> {
    let describe = |problem: &Value| {
        let name = problem["name"].as_str().unwrap().to_owned();
        let with_backend = problem["methods"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|method| method["uses_backend"] == true);
        let help = Scratch::new().run(&format!("solve {name} --help")).stdout;
        let example =
            help.split_once(&format!("Example: exactnet solve {name}")).unwrap().1.to_owned();
        (
            name,
            with_backend.map(|method| method["name"].as_str().unwrap().to_owned()).collect(),
            example,
        )
    };
    Scratch::new().json("list")["problems"].as_array().unwrap().iter().map(describe).collect()
}

fn assert_honest(ran: &Ran) {
    let result = ran.json();
    if let (Some(objective), Some(bound)) = (result["objective"].as_f64(), result["bound"].as_f64())
    {
        assert!(
            if result["sense"] == "min" { bound <= objective } else { bound >= objective },
            "{ran:?}"
        );
        assert_eq!(result["status"] == "optimal", bound == objective, "{ran:?}");
    }
    assert!(!ran.stderr.contains("disproved") && result["stopped"] != "failed", "{ran:?}");
}

fn interrupt(child: &Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_time_limit_ends_every_model_on_every_backend() {
    let scratch = large_files();
    let backends = scratch.json("list")["backends"].clone();
    for (name, methods, _) in problems() {
        let (Some(instance), Some(method)) =
            (LARGE.iter().find(|line| line.split(' ').next() == Some(&name)), methods.last())
        else {
            continue;
        };
        // The licence of the gurobipy wheel refuses models of this size.
        let names = backends.as_array().unwrap().iter().map(|backend| backend.as_str().unwrap());
        for backend in names.filter(|&backend| backend != "gurobi") {
            let ran = scratch.run(&format!(
                "solve {instance} --method {method} --backend {backend} --time-limit 0.3 \
                 --threads 1 --json"
            ));
            assert!([0, 4].contains(&ran.code), "{instance} on {backend}: {ran:?}");
            assert_honest(&ran);
        }
    }
}

#[test]
fn ctrl_c_prints_the_best_solution_so_far() {
    let scratch = large_files();
    let on_cbc = cfg!(feature = "cbc")
        .then_some("closeness graph.txt -k 12 --method ilp --backend cbc".to_owned());
    let searches = LARGE.iter().filter(|line| {
        ["closeness", "delay", "harmonic", "kcore", "influence"]
            .iter()
            .any(|name| line.starts_with(name))
    });
    for arguments in
        searches.map(|instance| format!("{instance} --method brute-force")).chain(on_cbc)
    {
        let mut child = scratch
            .command(&format!("solve {arguments} --json --verbose"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(
            log.any(|line| line.contains("search  best") && !line.contains("best -")),
            "{arguments}"
        );
        interrupt(&child);
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(
            (ran.code, &ran.json()["status"], &ran.json()["stopped"]),
            (130, &json!("feasible"), &json!("interrupted")),
            "{arguments}"
        );
        assert_honest(&ran);
    }
}

#[test]
fn ctrl_c_and_the_time_limit_end_a_read_that_never_does() {
    let scratch = Scratch::new();
    assert!(Command::new("mkfifo").arg(scratch.path("slow.txt")).status().unwrap().success());
    for (flags, code) in [("", 130), ("--time-limit 0.1", 4)] {
        let child = scratch
            .command(&format!("solve set-cover slow.txt -k 1 --json --quiet {flags}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // Opening a pipe waits for its reader.
        let _writer = std::fs::File::options().write(true).open(scratch.path("slow.txt")).unwrap();
        if code == 130 {
            interrupt(&child);
        }
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(
            (ran.code, &ran.json()["status"], &ran.json()["sense"]),
            (code, &json!("unknown"), &json!("max"))
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_the_file_is_still_written() {
    for (name, _, example) in problems() {
        let scratch = Scratch::new();
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::from(
            scratch
                .command(&format!("solve {name} {example} --quiet --output result.json"))
                .stdout(writer)
                .output()
                .unwrap(),
        );
        assert_eq!((ran.code, ran.stderr.as_str()), (0, ""), "{name}");
        assert!(scratch.read("result.json").contains("optimal"), "{name}");
    }
}

/// Runs the binary after a shell command that sets limits.
fn run_after(scratch: &Scratch, limits: &str, arguments: &str) -> Ran {
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("{limits}; exec \"$0\" \"$@\""), BINARY])
        .args(arguments.split_whitespace());
    command.current_dir(scratch.path("")).output().unwrap().into()
}

#[test]
fn a_full_disk_keeps_the_old_file_and_the_result_reaches_stdout() {
    for (name, _, example) in problems() {
        let scratch = Scratch::new().with("result.json", "old");
        let ran = run_after(
            &scratch,
            "trap '' XFSZ; ulimit -f 0",
            &format!("solve {name} {example} --json --output result.json"),
        );
        assert_eq!(
            (ran.code, &ran.json()["status"], scratch.read("result.json").as_str()),
            (1, &json!("optimal"), "old"),
            "{ran:?}"
        );
        assert!(ran.stderr.contains("cannot write result.json"), "{ran:?}");
        assert_eq!(
            std::fs::read_dir(scratch.path("")).unwrap().count(),
            2,
            "a temporary file is left"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_beyond_a_memory_cap_is_refused_with_its_estimate() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.run("generate barabasi-albert --vertices 20000 --attach 3 --output graph.txt").code,
        0
    );
    assert_eq!(
        scratch
            .run(
                "generate watts-strogatz --vertices 20000 --neighbours 2 --rewire 0 --output \
                 ring.txt"
            )
            .code,
        0
    );
    for job in [
        "closeness graph.txt -k 5 --method ilp --no-warm-start",
        "information graph.txt --target 0 -k 5 --no-warm-start",
    ] {
        let ran = run_after(&scratch, "ulimit -v 1500000", &format!("solve {job} --threads 1"));
        assert!(
            ran.code == 2 && ran.stderr.contains("GB of memory") && ran.stderr.contains("--method"),
            "{ran:?}"
        );
    }
    // This method has a solution before it needs the memory, and keeps it.
    let job = "solve closeness ring.txt -k 3 --method ilp-ind --no-warm-start --threads 1 --json";
    let ran = run_after(&scratch, "ulimit -v 1500000", job);
    assert!(ran.json()["stopped"] == "failed" && ran.stderr.contains("GB of memory"), "{ran:?}");
}

#[derive(Clone, Copy, Debug)]
enum Faulty {
    Fails,
    Panics,
    Fractional,
    TooShort,
}

impl Backend for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }

    fn minimise(&self, request: &Request) -> exactnet::Result<Answer> {
        match self {
            Self::Fails => Err(Error::Backend("out of order".into())),
            Self::Panics => std::panic::resume_unwind(Box::new("out of order")),
            Self::Fractional => Ok(Answer::optimal(0.0, vec![0.37; request.columns().len()])),
            Self::TooShort => Ok(Answer::optimal(0.0, Vec::new())),
        }
    }
}

#[test]
fn a_faulty_backend_costs_no_solution_and_proves_nothing_false() {
    let mut failures_survived = 0;
    for (name, methods, example) in problems() {
        let words: Vec<&str> = example.split_whitespace().collect();
        let instance = Instance::read(&name, words[0], &words[1..]).unwrap();
        let optimum = instance.solve(&Settings::default()).unwrap().objective.unwrap();
        for (method, fault) in methods.iter().flat_map(|method| {
            [Faulty::Fails, Faulty::Panics, Faulty::Fractional, Faulty::TooShort]
                .map(|fault| (method, fault))
        }) {
            let outcome = instance
                .solve(&Settings::default().method(method).custom_backend(fault))
                .unwrap_or_else(|error| panic!("{name} {method}: {error}"));
            let objective = outcome.objective.unwrap();
            let bound = outcome.bound.unwrap_or(optimum);
            assert!(
                (objective.min(bound) - 1e-7..=objective.max(bound) + 1e-7).contains(&optimum),
                "{fault:?}: {outcome:?}"
            );
            failures_survived += usize::from(outcome.status == Status::Feasible);
        }
    }
    assert!(failures_survived > 0);
}
