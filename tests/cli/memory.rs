//! Under `ulimit -v` a run works or refuses.

use std::process::Command;

use crate::support::{BINARY, Ran, Scratch};

fn capped(scratch: &Scratch, kilobytes: u32, arguments: &str) -> Ran {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -v {kilobytes}; exec \"$0\" {arguments}"), BINARY]);
    command.current_dir(scratch.path("")).output().unwrap().into()
}

#[test]
fn many_threads_fit_under_a_cap() {
    let job = "solve closeness instances/harbour.edges -k 5 --threads 16 --json";
    assert_eq!(capped(&Scratch::new(), 2_000_000, job).json()["status"], "optimal");
}

#[test]
fn a_job_beyond_the_cap_is_refused() {
    let scratch = Scratch::new();
    scratch.json("generate road --vertices 20000 --output roads.edges");
    let job = "solve closeness roads.edges --weighted -k 5 --method ilp --no-warm-start";
    let ran = capped(&scratch, 400_000, job);
    assert!(ran.code == 2 && ran.stderr.contains("memory"), "{ran:?}");
}
