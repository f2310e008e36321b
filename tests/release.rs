//! All that release 0.1.0 made public, used as a program written against it would.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use exactnet::backend::{Answer, Backend, Column, Request, Row};
use exactnet::{
    Augmentation, BackendKind, Closeness, Element, Error, Graph, Instance, Outcome, Predicate,
    Progress, ReadOptions, Result, Sense, Settings, Status, StopReason, Subgraph,
};
use petgraph::graph::UnGraph;
use serde_json::{Map, Value};

/// Looks at all of a request, and gives up.
struct Reader;

impl Backend for Reader {
    fn name(&self) -> &str {
        "reader"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let Column { lower, upper, cost, integer, .. } = request.columns()[0];
        assert!(lower <= upper && cost.is_finite() && integer);
        let row: Row = request.rows().next().unwrap();
        assert!(row.terms().count() > 0 && !row.range().is_empty());
        assert!(
            request.time_limit().is_some() && !request.is_second_try() && !request.should_stop()
        );
        request.start().into_iter().for_each(|start| request.report_solution(start));
        request.report_bound(0.0);
        let _ = [Answer::infeasible(), Answer::optimal(0.0, Vec::new())];
        Ok(Answer::stopped(None, None))
    }
}

fn path() -> UnGraph<(), f64> {
    UnGraph::from_edges([(0, 1, 1.0), (1, 2, 2.0), (2, 3, 1.0), (3, 4, 1.0)])
}

#[test]
fn graphs_are_made_and_read() -> Result<()> {
    let options = ReadOptions::default()
        .format("csv")
        .weighted(true)
        .weight_column("minutes")
        .directed(false)
        .undirected(true)
        .reverse(false)
        .largest_component(true)
        .encoding("utf-8");
    let (graph, _notes): (Graph, Vec<String>) =
        Graph::read_with_notes("instances/formats/towns.csv", &options)?;
    assert_eq!((graph.vertex_count(), graph.edge_count()), (4, 4));
    assert!(graph.is_weighted() && !graph.is_directed());
    assert!(!Graph::from_petgraph(&path()).is_weighted());
    let Err(Error::Input { file, line: None, cause, .. }) = Graph::read("missing", &options) else {
        panic!("it is missing")
    };
    assert!(file == "missing" && !cause.is_empty());
    let _ = [Error::Usage, Error::TooLarge, Error::Backend, Error::Internal];
    Ok(())
}

#[test]
fn instances_are_solved_and_stored() -> Result<()> {
    let graph = Graph::from_weighted_petgraph(&path(), |&length| length)?;
    let settings = Settings::default()
        .method("exact")
        .backend(BackendKind::AVAILABLE[0])
        .time_limit(Duration::from_secs(600))
        .gap(0.0)
        .threads(1)
        .seed(1)
        .cancel_on(Arc::new(AtomicBool::new(false)));
    let observe = |&Progress { elapsed, phase, objective, bound, gap, .. }: &Progress| {
        let _: (Duration, &str, [Option<f64>; 3]) = (elapsed, phase, [objective, bound, gap]);
    };
    let instance = Instance::from(Closeness::new(graph.clone(), 1)?.clone());
    let stored = serde_json::to_string(&instance.solve_with_progress(&settings, observe)?).unwrap();
    let outcome: Outcome = serde_json::from_str(&stored).unwrap();
    assert_eq!((outcome.schema, &*outcome.problem, &*outcome.method), (1, "closeness", "exact"));
    assert_eq!(
        (outcome.sense, outcome.status, outcome.stopped),
        (Sense::Min, Status::Optimal, StopReason::Finished)
    );
    assert_eq!([outcome.objective, outcome.bound, outcome.gap], [Some(8.0), Some(8.0), Some(0.0)]);
    assert_eq!(
        (outcome.solution, outcome.estimated, outcome.reason),
        (vec![Element::Label("2".into())], false, None)
    );
    let _: [Map<String, Value>; 5] = [
        outcome.details,
        outcome.reductions,
        outcome.statistics,
        outcome.phases,
        outcome.parameters,
    ];
    let _: (f64, Vec<String>, String) = (outcome.seconds, outcome.notes, outcome.version);
    let _ = [BackendKind::Highs, BackendKind::Cbc, BackendKind::Microlp];
    let _ = [StopReason::Gap, StopReason::TimeLimit, StopReason::Interrupted, StopReason::Failed];

    let custom = settings.method("ilp").custom_backend(Reader);
    let outcome = Instance::on_graph("closeness", graph, ["-k", "2"])?.solve(&custom)?;
    assert_eq!(
        (outcome.status, &outcome.parameters["backend"]),
        (Status::Feasible, &"reader".into())
    );
    let kcore = Instance::read("kcore", "instances/clubs.txt", ["--core", "3", "-k", "2"])?;
    assert!(matches!(kcore.solve(&Settings::default())?.solution[0], Element::Edge(..)));
    Ok(())
}

/// Holds once the first two vertices are active.
struct FirstTwo;

impl Predicate for FirstTwo {
    fn holds(&self, active: Subgraph<'_>) -> bool {
        let first: usize = active.vertex("0").unwrap();
        active.contains(first)
            && active.contains(1)
            && active.edges(first).any(|(other, _length): (usize, f64)| other == 1)
    }

    fn next(&self, active: Subgraph<'_>, candidates: &[usize]) -> Option<usize> {
        candidates.iter().copied().find(|&vertex| vertex < active.vertex_count())
    }
}

#[test]
fn a_predicate_of_ones_own_is_met() -> Result<()> {
    let augmentation =
        Augmentation::new(Graph::from_petgraph(&path()), FirstTwo).active(["0"])?.deaths(2);
    assert_eq!(Instance::from(augmentation).solve(&Settings::default())?.objective, Some(1.0));
    Ok(())
}

#[test]
fn instances_and_settings_cross_threads() {
    fn assert_shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    assert_shareable::<(Instance, Settings, Graph, Closeness, Outcome, ReadOptions)>();
}

/// Each line of the sample is a command with its flags, or a problem with its methods.
#[test]
fn every_flag_and_method_is_still_there() {
    let output = |words: Vec<&str>| {
        let ran = std::process::Command::new(env!("CARGO_BIN_EXE_exactnet")).args(words).output();
        String::from_utf8(ran.unwrap().stdout).unwrap()
    };
    for line in include_str!("data/release/interface.txt").lines() {
        let (command, names) = line.split_once(": ").unwrap();
        let help = output(command.split(' ').chain(["--help"]).collect());
        let words: Vec<&str> = help.split([' ', ',', '\n', '[', ']']).collect();
        let missing: Vec<&str> = names.split(' ').filter(|name| !words.contains(name)).collect();
        assert!(missing.is_empty(), "{command} lacks {missing:?}");
    }
}
