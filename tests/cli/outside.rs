//! Methods that are not exactnet's, in `compare`.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch};

fn path() -> Scratch {
    Scratch::new().with("path.txt", "a b\nb c\nc d\nd e\n")
}

fn compare(scratch: &Scratch, options: &str, outside: &[&str]) -> Ran {
    let mut command =
        scratch.command(&format!("compare closeness path.txt --methods exact {options}"));
    outside.iter().for_each(|method| _ = command.args(["--outside", method]));
    command.output().unwrap().into()
}

fn of_outside(ran: &Ran, field: impl Fn(&Value) -> &Value) -> Value {
    ran.json()["results"].as_array().unwrap()[1..].iter().map(|row| field(row).clone()).collect()
}

#[test]
fn a_command_gets_the_instance_and_only_its_solution_is_believed() {
    let scratch =
        path().with("liar.json", r#"{"objective": 1, "status": "optimal", "solution": ["b"]}"#);
    let commands = [
        "first=sh -c 'cut -f1 \"$0\" | head -n $1' {graph} {k}",
        "liar=cat liar.json",
        "job=sh -c 'cat > job.json; echo c'",
    ];
    let ran = compare(&scratch, "-k 1 --seed 7 --json", &commands);
    assert_eq!(of_outside(&ran, |row| &row["objective"]), json!([10, 7, 6]));
    assert_eq!(of_outside(&ran, |row| &row["status"]), json!(["feasible", "feasible", "feasible"]));
    assert_eq!(ran.json()["results"][3]["gap_to_reference"], 0.0);
    let job: Value = serde_json::from_str(&scratch.read("job.json")).unwrap();
    assert_eq!(json!([job["file"], job["k"], job["seed"]]), json!(["path.txt", 1, 7]));
}

#[test]
fn each_fault_is_named_and_no_shell_reads_the_command() {
    let scratch = path();
    let commands = [
        "dies=sh -c 'echo c; echo out of ideas >&2; exit 3'",
        "absent=./no-such-program",
        "two=echo a,b",
        "shell=echo c > made.txt",
    ];
    let ran = compare(&scratch, "-k 1 --json", &commands);
    let faults = of_outside(&ran, |row| &row["details"]["failure"]);
    assert_eq!((ran.code, faults), (0, json!(["crashed", "crashed", "invalid", "invalid"])));
    assert!(ran.stderr.contains("out of ideas") && !scratch.path("made.txt").exists(), "{ran:?}");
    assert!(compare(&scratch, "-k 1", &commands[..1]).stdout.contains("crashed"));
    for (command, cause) in [("x=echo {kk}", "{kk}"), ("echo a", "name"), ("exact=echo a", "two")] {
        let ran = compare(&scratch, "-k 1", &[command]);
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_late_command_is_ended_with_all_that_it_started() {
    let scratch = path();
    let command = "slow=sh -c 'sleep 600 & echo $! > pid; echo c; wait'";
    let ran = compare(&scratch, "-k 1 --time-limit 2 --json", &[command]);
    assert_eq!(of_outside(&ran, |row| &row["details"]["failure"]), json!(["timeout"]));
    let is_gone = |_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        let state = std::fs::read_to_string(format!("/proc/{}/stat", scratch.read("pid").trim()));
        state.map_or(true, |state| state.contains(") Z "))
    };
    assert!((0..6000).any(is_gone));
}

#[test]
fn a_folder_holds_a_solution_for_each_k() {
    let scratch = path();
    std::fs::create_dir(scratch.path("theirs")).unwrap();
    let scratch =
        scratch.with("theirs/path-k1.txt", "a\n").with("theirs/path-k2.json", r#"["b", "d"]"#);
    let sweep = compare(&scratch, "-k 1..3 --json --outside-files theirs=theirs", &[]).json();
    let theirs = |step: usize| &sweep["comparisons"][step]["results"][1];
    assert_eq!([&theirs(0)["objective"], &theirs(1)["objective"]], [10, 3]);
    assert_eq!(theirs(2)["details"], json!({"failure": "missing", "untimed": true}));
}
