//! Runs the binary in a scratch folder.

use std::path::{Path, PathBuf};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_exactnet");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder in which `instances` leads to the repository's examples.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(repository().join("instances"), folder.path().join("instances"))
            .unwrap();
        Self(folder)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are split at blanks.
    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// The JSON result of a run that must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let ran = self.run(&format!("{arguments} --json"));
        assert_eq!(ran.code, 0, "{ran:?}");
        ran.json()
    }

    /// The run must end as bad usage or input, print no result and mention each of `words`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let ran = self.run(arguments);
        assert!(
            ran.code == 2
                && ran.stdout.is_empty()
                && words.iter().all(|word| ran.stderr.contains(word)),
            "{arguments}: {ran:?}"
        );
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// `models/FILE` must be what `exactnet export ARGUMENTS` prints. `UPDATE_MODELS=1` rewrites it.
#[track_caller]
pub fn assert_model_is_current(file: &str, arguments: &str) {
    let ran = Scratch::new().run(&format!("export {arguments}"));
    assert_eq!(ran.code, 0, "{ran:?}");
    let path = repository().join("models").join(file);
    let model: String =
        ran.stdout.split_inclusive('\n').filter(|line| !line.starts_with('\\')).collect();
    if std::env::var_os("UPDATE_MODELS").is_some() {
        std::fs::write(&path, &model).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), model, "run the tests with UPDATE_MODELS=1");
}

/// `solve` proves this optimum of the job, and `compare` and `export` accept the job too.
pub fn assert_every_command_takes(scratch: &Scratch, job: &str, optimum: i32) {
    let result = scratch.json(&format!("solve {job}"));
    assert_eq!(result["status"], "optimal", "{job}");
    assert_eq!(result["objective"], serde_json::json!(optimum), "{job}");
    for command in ["compare", "export"] {
        assert_eq!(scratch.run(&format!("{command} {job}")).code, 0, "{command} {job}");
    }
}
