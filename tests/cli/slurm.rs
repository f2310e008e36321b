//! `scripts/slurm-bench`, against stand-ins for Slurm's commands.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{BINARY, Ran, Scratch, repository};

/// Logs its options, and runs each task of the array at once.
const SBATCH: &str = r#"#!/bin/bash
echo "$*" >>submitted
while [[ $1 != /dev/stdin ]]; do [[ $1 == --array ]] && tasks=$2; shift; done
shift
job=$(cat)
for task in $(seq "${tasks%-*}" "${tasks#*-}"); do
    SLURM_ARRAY_TASK_ID=$task sh -c "$job" job "$@" >/dev/null 2>&1
done
echo 7
"#;

fn submit(shards: &str) -> (Scratch, Ran) {
    let suite = "threads = 2\n[[study]]\nproblem = 'closeness'\nmethods = ['greedy']\n\
                 instances = ['instances/kite.edges']\noptions = { k = '1..3' }";
    let scratch = Scratch::new()
        .with("suite.toml", suite)
        .with("sbatch", SBATCH)
        .with("scontrol", "#!/bin/sh\necho 'MaxArraySize            = 3'\n");
    for program in ["sbatch", "scontrol"] {
        std::fs::set_permissions(scratch.path(program), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let output = Command::new(repository().join("scripts/slurm-bench"))
        .args(["suite.toml", "out", shards, "--jobs", "3"])
        .env("EXACTNET", BINARY)
        .env("PATH", format!("{}:{}", scratch.path("").display(), std::env::var("PATH").unwrap()))
        .current_dir(scratch.path(""))
        .output();
    (scratch, output.unwrap().into())
}

#[test]
fn shards_get_the_cpus_of_their_jobs_and_append_to_their_logs() {
    let (scratch, ran) = submit("2");
    assert_eq!(ran.code, 0, "{ran:?}");
    let submitted = scratch.read("submitted");
    assert!(submitted.contains("--array 1-2 --cpus-per-task 6 "), "{submitted}");
    assert_eq!(submitted.matches("--open-mode append").count(), 2);
    assert_eq!(scratch.read("out/runs.jsonl").lines().count(), 3);
}

#[test]
fn more_shards_than_an_array_holds_are_refused() {
    let (scratch, ran) = submit("3");
    assert!(ran.code == 2 && ran.stderr.contains("MaxArraySize of 3 allows 2 shards"), "{ran:?}");
    assert!(!scratch.path("submitted").exists());
}
