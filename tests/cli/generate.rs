//! `exactnet generate`.

use serde_json::json;

use crate::support::Scratch;

#[test]
fn the_seed_alone_decides_a_graph() {
    let scratch = Scratch::new();
    for kind in ["barabasi-albert --attach 3", "erdos-renyi --edges 300", "watts-strogatz", "road"] {
        let run = |seed: u32| scratch.run(&format!("generate {kind} --vertices 100 --seed {seed}")).stdout;
        scratch.run(&format!("generate {kind} --vertices 100 --seed 1 --output saved"));
        assert!(run(1).lines().count() >= 99, "{kind}");
        assert_eq!(run(1), scratch.read("saved"), "{kind}");
        assert_ne!(run(1), run(2), "{kind}");
    }
}

#[test]
fn a_construction_says_what_to_solve() {
    let scratch = Scratch::new();
    let captain = scratch.json("generate captain --vertices 40 --leaders 3 --captains 2 -o net");
    assert_eq!(captain["options"], json!({"leaders": "0,1,2", "followers": "6"}));
    let trap = scratch.run("generate harmonic-rank-trap --size 4");
    assert!(trap.stdout.starts_with("# Directed graph\n# solve with --target 0 --budget 4\n"), "{trap:?}");
    assert!(trap.stderr.contains("--target 0 --budget 4"), "{trap:?}");
}

#[test]
fn impossible_sizes_are_refused() {
    let scratch = Scratch::new();
    scratch.refuses("generate barabasi-albert --vertices 3 --attach 3", &["--attach"]);
    scratch.refuses("generate erdos-renyi --vertices 4 --edges 7", &["at most 6"]);
    scratch.refuses("generate watts-strogatz --vertices 9 --neighbours 3", &["even"]);
    scratch.refuses("generate watts-strogatz --vertices 9 --rewire NaN", &["0 to 1"]);
    scratch.refuses("generate grid --rows 1", &["two vertices"]);
    scratch.refuses("generate grid --rows 4000000000", &["2^32"]);
    scratch.refuses("generate captain --vertices 8 --leaders 3 --captains 2", &["at least 9"]);
    scratch.refuses("generate greedy-trap --size 4000000000", &["2^32"]);
    scratch.refuses("generate grid --rows 2 --output nowhere/grid", &["no folder"]);
    scratch.refuses("generate grid --rows 2 --json", &["--output"]);
}
