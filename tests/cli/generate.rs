//! `exactnet generate`.

use serde_json::json;

use crate::support::Scratch;

#[test]
fn the_seed_alone_decides_a_graph() {
    let scratch = Scratch::new();
    for kind in ["barabasi-albert --attach 3", "erdos-renyi --edges 300", "watts-strogatz", "road"]
    {
        let run = |seed: u32| {
            scratch.run(&format!("generate {kind} --vertices 100 --seed {seed}")).stdout
        };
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
    assert!(
        trap.stdout.starts_with("# Directed graph\n# solve with --target 0 --budget 4\n"),
        "{trap:?}"
    );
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

#[test]
fn what_is_generated_reads_back() {
    let scratch = Scratch::new();
    scratch.run("generate harmonic-greedy-trap --size 3 -o trap");
    scratch.run("generate road --vertices 50 -o road");
    let [trap, road] = ["info trap", "info road --weighted"].map(|command| scratch.json(command));
    assert_eq!(json!([trap["vertices"], trap["edges"], trap["directed"]]), json!([9, 14, true]));
    assert_eq!(
        json!([road["vertices"], road["components"], road["weighted"]]),
        json!([50, 1, true])
    );
}

#[test]
fn side_files_keep_the_labels_of_their_graph() {
    let scratch = Scratch::new().with("g.csv", "source,target\n\"Lyon, FR\",007\n007,São Paulo\n");
    let lines = |kind: &str| scratch.run(&format!("generate {kind} --graph g.csv")).stdout;
    assert_eq!(lines("vertices --share 1"), "Lyon, FR\n007\nSão Paulo\n");
    assert_eq!(lines("vertices --count 2").lines().count(), 2);
    assert!(lines("trips --count 6").starts_with("origin,destination,count\n\"Lyon, FR\",007,"));
    assert_eq!(lines("actions --rows 9").lines().count(), 1 + 9);
    scratch.refuses("generate trips --graph g.csv --count 7", &["at most 6"]);
    scratch.refuses("generate vertices --graph g.csv --count 4", &["at most 3"]);
    scratch.refuses("generate vertices --graph absent --share 0.5", &["absent"]);
}

#[test]
fn greedy_falls_into_its_trap_for_a_larger_k_too() {
    let scratch = Scratch::new();
    scratch.json("generate greedy-trap --size 12 -k 4 --output trap");
    let objective = |method| {
        scratch.json(&format!("solve closeness trap -k 4 --method {method}"))["objective"].clone()
    };
    // Four ends serve 144 leaves each and their arms; the centre is 11 steps from an end.
    assert_eq!(objective("exact"), 4 * 144 + 4 * 55 + 11);
    assert!(objective("greedy").as_u64() > Some(12 * 144));
}
