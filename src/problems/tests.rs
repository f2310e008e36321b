//! What holds for every problem: the optimum does not depend on labels, the order of lines or the
//! way in.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::Instance;
use super::testing::{close, seeded, solve};
use crate::solve::{Progress, Settings, Status};
use crate::{Error, Graph, ReadOptions};

/// `<i>` stands for the label of vertex i, and `<log>` for an action log.
const JOBS: [&str; 19] = [
    "closeness --weighted -k 3",
    "closeness --weighted --directed -k 4 --fixed <1>",
    "set-cover --format domination",
    "set-cover --format domination --at-least 5",
    "set-cover --format domination -k 2",
    "delay --weighted -k 3 --beta 0.5",
    "delay --weighted -k 2 --objective total",
    "delay -k 3 --beta 0.5",
    "coverage --group <3>,<5> -k 2",
    "betweenness --group <3>,<5> -k 2",
    "harmonic --target <0> -k 2",
    "information --target <1> -k 2",
    "kcore --core 3 -k 3",
    "hide --leaders <2> --followers 4",
    "hide --leaders <2> --followers 4 --measure core",
    "influence --actions <log> --sources <0>,<1> -k 3",
    "augment-path --weighted --source <4> --target <5> --active <0> --max-length 1000000001",
    "augment-connect --terminals <3>,<4>,<5>",
    "augment-reach --source <5> --reach 5 --active <1>,<3>",
];

/// The only reasons for which a random sketch may not fit a job.
const REFUSALS: [&str; 1] = ["no trip"];

#[derive(Clone, Debug)]
struct Sketch {
    /// A connected graph.
    edges: Vec<(usize, usize, f64)>,
    /// User, action and time.
    actions: Vec<(usize, u8, u8)>,
    permutation: Vec<usize>,
}

fn sketches() -> impl Strategy<Value = Sketch> {
    const LENGTHS: [&[f64]; 4] =
        [&[1.0], &[0.0, 1.0, 2.0], &[0.1, 0.2, 0.3, 0.7], &[1e-9, 3e-9, 1.0, 1e9]];
    (6..=14_usize, select(&LENGTHS[..])).prop_flat_map(|(count, lengths)| {
        let tree = vec((any::<Index>(), select(lengths)), count - 1);
        let chords = vec((0..count, 0..count, select(lengths)), 0..2 * count);
        let actions = vec((0..count, 0..4_u8, 0..6_u8), 10..40);
        (tree, chords, actions, Just(Vec::from_iter(0..count)).prop_shuffle()).prop_map(
            |(tree, chords, actions, permutation)| {
                let tree = tree
                    .into_iter()
                    .zip(1..)
                    .map(|((parent, length), child)| (parent.index(child), child, length));
                Sketch { edges: tree.chain(chords).collect(), actions, permutation }
            },
        )
    })
}

impl Sketch {
    /// Reads the job from files in which vertex i is called `names[i]`, and lines come in the order
    /// of those names.
    fn instance(&self, job: &str, names: &[usize]) -> crate::Result<Instance> {
        let folder = tempfile::tempdir().unwrap();
        let graph_file = folder.path().join("graph.txt");
        let log_file = folder.path().join("log.csv");
        let mut edges: Vec<_> = self
            .edges
            .iter()
            .map(|&(u, v, length)| format!("v{} v{} {length}\n", names[u], names[v]))
            .collect();
        edges.sort();
        let mut log = "user,action,time\n".to_owned();
        for &(user, action, time) in &self.actions {
            writeln!(log, "v{},a{action},{time}", names[user]).unwrap();
        }
        std::fs::write(&graph_file, edges.concat()).unwrap();
        std::fs::write(&log_file, log).unwrap();
        let job = (0..6).fold(job.to_owned(), |job, vertex| {
            job.replace(&format!("<{vertex}>"), &format!("v{}", names[vertex]))
        });
        let mut words = job
            .split(' ')
            .map(|word| if word == "<log>" { log_file.to_str().unwrap() } else { word });
        Instance::read(words.next().unwrap(), graph_file, words)
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_relabelled_copy_has_the_same_optimum(sketch in sketches()) {
        for job in JOBS {
            let in_order = Vec::from_iter(0..sketch.permutation.len());
            let original = match sketch.instance(job, &in_order) {
                Err(Error::Usage(cause)) if REFUSALS.iter().any(|known| cause.contains(known)) => {
                    continue;
                }
                other => other.unwrap(),
            };
            let copy = sketch.instance(job, &sketch.permutation).unwrap();
            let plain =
                Settings { warm_start: false, reduce: false, ..Settings::default().threads(2) };
            let first = solve(&original, "exact");
            let second = copy.solve(&plain).unwrap();
            prop_assert!(
                matches!(first.status, Status::Optimal | Status::Infeasible),
                "{job}: {first:?}"
            );
            let values = first.objective.zip(second.objective);
            prop_assert!(
                first.status == second.status && values.is_none_or(|(a, b)| close(a, b)),
                "{job}: {first:?}\n{second:?}"
            );
        }
    }
}

#[test]
fn a_graph_in_memory_gives_the_optimum_of_its_file() {
    for entry in crate::load::all().into_iter().filter(|entry| entry.name != "set-cover") {
        let words: Vec<&str> = entry.example.split(' ').collect();
        let (reading, own): (Vec<&str>, Vec<&str>) =
            words[1..].iter().partition(|word| ["--weighted", "--directed"].contains(word));
        let options = ReadOptions::default().weighted(reading.contains(&"--weighted"));
        let graph = Graph::read(words[0], &options.directed(reading.contains(&"--directed")));
        // The examples of these may be points.
        if graph.is_err() && ["median", "center", "service"].contains(&entry.name) {
            continue;
        }
        let graph = graph.unwrap();
        let from_file = solve(&Instance::read(entry.name, words[0], &words[1..]).unwrap(), "exact");
        let from_memory = solve(&Instance::on_graph(entry.name, graph, own).unwrap(), "exact");
        assert_eq!(
            (from_memory.objective, from_memory.solution),
            (from_file.objective, from_file.solution)
        );
    }
}

#[test]
fn a_graph_in_memory_is_adapted_to_its_problem() {
    let path = || Graph::from_weighted_edges(3, true, [(0, 1, 5.0), (1, 2, 5.0)]);
    let dominated =
        solve(&Instance::on_graph("set-cover", path(), ["--undirected"]).unwrap(), "exact");
    assert_eq!(dominated.objective, Some(1.0));
    assert!(dominated.notes[0].contains("ignored the lengths"), "{dominated:?}");
    assert!(Instance::on_graph("closeness", path(), ["-k", "1", "--weight-column", "km"]).is_err());
}

/// A method that refused every instance, or never found anything, would pass against brute force.
#[test]
fn every_method_solves_an_example() {
    let mut idle = Vec::new();
    for entry in crate::load::all() {
        let own =
            OTHER_EXAMPLES.iter().filter_map(|job| job.strip_prefix(entry.name)?.strip_prefix(' '));
        let read = |example: &str| {
            let words: Vec<&str> = example.split(' ').collect();
            Instance::read(entry.name, words[0], &words[1..]).unwrap()
        };
        let instances: Vec<Instance> = [entry.example].into_iter().chain(own).map(read).collect();
        for method in (entry.methods)() {
            let solves = |instance: &Instance| {
                let found = Arc::new(AtomicBool::new(false));
                let settings = Settings::default().method(method.name).cancel_on(found.clone());
                let stop = |progress: &Progress| {
                    found.store(progress.objective.is_some(), Ordering::Relaxed)
                };
                instance
                    .solve_with_progress(&settings, stop)
                    .is_ok_and(|outcome| outcome.objective.is_some())
            };
            if method.name != "brute-force" && !instances.iter().any(solves) {
                idle.push((entry.name, method.name));
            }
        }
    }
    assert_eq!(idle, []);
}

/// For the methods that do not apply to their problem's own example.
const OTHER_EXAMPLES: [&str; 1] =
    ["hide instances/clubs.txt --leaders ada --followers 3 --measure core"];
