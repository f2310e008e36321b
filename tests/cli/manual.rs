//! The commands in the README and the manual work as printed.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{BINARY, Ran, Scratch, repository};

/// What comes before the name of a file that a command writes.
const OUTPUTS: [&str; 6] = ["--output", "-o", "--plot", "--assignments", "--certificate", ">"];

fn pages() -> Vec<PathBuf> {
    let in_folder = |folder: &str| {
        std::fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path())
    };
    let all = in_folder("docs").chain(in_folder("models")).chain([repository().join("README.md")]);
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// Runs each line that starts with `exactnet` in a block marked `sh`, unless it needs the public
/// data. Each must print something or write its files. A `toml` or `python` block that begins
/// with a file name is saved first.
#[test]
fn every_command_in_the_manual_runs() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    let mut faults = Vec::new();
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap().replace("\\\n", " ");
        let scratch = Scratch::new();
        std::fs::create_dir(scratch.path("graphs")).unwrap();
        std::fs::copy(
            scratch.path("instances/harbour.edges"),
            scratch.path("graphs/harbour.edges"),
        )
        .unwrap();
        for start in ["```toml\n# ", "```python\n# "] {
            for file in text.split(start).skip(1).map(|rest| rest.split("```").next().unwrap()) {
                let (name, content) = file.split_once('\n').unwrap();
                if !name.contains(' ') {
                    std::fs::write(scratch.path(name), content).unwrap();
                }
            }
        }
        let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks
            .flat_map(str::lines)
            .map(|line| line.replace("cargo run --release --", "exactnet"))
            .filter(|line| line.starts_with("exactnet ") && !line.contains("--data DATA"))
        {
            let ran = Ran::from(
                Command::new("sh")
                    .args(["-c", &line])
                    .env("PATH", &path)
                    .current_dir(scratch.path(""))
                    .output()
                    .unwrap(),
            );

            let wrote = |file: &str| scratch.path(file).metadata().is_ok_and(|file| file.len() > 0);
            let words: Vec<_> = line.split_whitespace().collect();
            let files: Vec<_> =
                words.windows(2).filter(|pair| OUTPUTS.contains(&pair[0])).collect();
            let has_output = files.iter().all(|pair| wrote(pair[1]))
                && !(files.is_empty() && ran.stdout.is_empty());
            if ran.code != 0 || !has_output {
                faults.push(format!("{}: {line}: {ran:?}", page.display()));
            }
            count += 1;
        }
    }
    assert!(faults.is_empty(), "these fail or have no output:\n{}", faults.join("\n"));
    assert!(count > 10);
}

#[test]
fn the_output_in_the_readme_is_real() {
    let readme = std::fs::read_to_string(repository().join("README.md")).unwrap();
    let ran = Scratch::new().run("solve closeness instances/harbour.edges -k 5");
    assert!(
        ran.code == 0 && ran.stdout.contains("optimal") && ran.stdout.contains("solution"),
        "{ran:?}"
    );
    for line in ran.stdout.lines().filter(|line| !line.starts_with("time")) {
        assert!(readme.contains(line), "{line}");
    }
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn completions_and_the_manual_page_know_the_problems_and_their_options() {
    for command in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = Scratch::new().run(command).stdout;
        assert!(text.contains("closeness") && text.contains("time"), "{command}");
    }
    assert!(Scratch::new().run("man").stdout.contains("leaders"));
}
