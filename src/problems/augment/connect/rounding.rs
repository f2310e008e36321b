//! The paper's baseline: iterative randomised rounding (Byrka, Grandoni, Rothvoß and Sanità) on
//! components of up to three terminals. It counts edges, and ignores which vertices are active.

use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::goal::Connect;
use crate::base::memory;
use crate::engines::branch_and_cut::{LpEnd, Relation, Relaxation};
use crate::graph::paths::hops;
use crate::graph::{Graph, Vertex};
use crate::mip::Model;
use crate::problems::augment::flow::FlowNetwork;
use crate::problems::augment::problem::{Augment, marked};
use crate::solve::watch::stop_reason;
use crate::solve::{Run, Sense};
use crate::{Error, Result};

/// Shortest paths from a centre to two or three terminals.
struct Component {
    /// By their positions among the terminals.
    terminals: Vec<u32>,
    centre: Vertex,
    length: u32,
}

/// Solves the relaxation, contracts one component drawn by its value, and repeats.
pub(super) fn baseline(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let graph = &problem.graph;
    let terminals = &problem.goal.terminals;
    let count = terminals.len();
    let bytes = 4.0 * count as f64 * (graph.vertex_count() + count) as f64;
    memory::require(bytes, "the distances from the terminals", "try --method mehlhorn")?;
    let searches = terminals.iter().take_while(|_| !run.should_stop());
    let distances: Vec<Vec<u32>> =
        searches.map(|&terminal| hops(graph.outgoing(), &[terminal], |_, _| true)).collect();
    let mut components = components(&terminals[..distances.len()], &distances, run)?;
    components.sort_by_key(|component| component.length);
    run.record("components", components.len());
    let mut random = run.random(0);
    // The terminals that have been contracted share a group, named after its first.
    let mut groups: Vec<u32> = (0..count as u32).collect();
    let mut tree = Vec::new();
    while groups.iter().any(|&group| group > 0) {
        let Some(values) = relax(&components, &groups, run)? else { return Ok(()) };
        let &(drawn, _) = values
            .choose_weighted(&mut random, |entry| entry.1)
            .map_err(|error| Error::Backend(format!("the relaxation has no component: {error}")))?;
        for &terminal in &drawn.terminals {
            tree.extend(way_down(graph, &distances[terminal as usize], drawn.centre));
        }
        let joined = drawn.groups(&groups);
        groups
            .iter_mut()
            .filter(|group| joined.contains(group))
            .for_each(|group| *group = joined[0]);
        run.count("iterations", 1);
    }
    problem.offer(tree, run);
    Ok(())
}

impl Component {
    /// Sorted and distinct.
    fn groups(&self, groups: &[u32]) -> Vec<u32> {
        let mut own: Vec<u32> =
            self.terminals.iter().map(|&terminal| groups[terminal as usize]).collect();
        own.sort_unstable();
        own.dedup();
        own
    }
}

/// A shortest path from `start` to where the `distances` are 0.
fn way_down(graph: &Graph, distances: &[u32], start: Vertex) -> impl Iterator<Item = Vertex> {
    std::iter::successors(Some(start), |&vertex| {
        graph
            .neighbours(vertex)
            .iter()
            .copied()
            .find(|&next| distances[next as usize] < distances[vertex as usize])
    })
}

/// The pairs that are in a minimum spanning tree of the terminals, and the triples that shorten
/// one.
fn components(terminals: &[Vertex], distances: &[Vec<u32>], run: &Run) -> Result<Vec<Component>> {
    /// A component stands in the relaxation three times, and in many of its rows.
    const BYTES_PER_COMPONENT: usize = 10_000;
    let count = terminals.len();
    let apart = |a: usize, b: usize| distances[a][terminals[b] as usize];
    let mut bottlenecks: Vec<Vec<u32>> =
        (0..count).map(|a| (0..count).map(|b| apart(a, b)).collect()).collect();
    for via in (0..count).take_while(|_| !run.should_stop()) {
        let onward = bottlenecks[via].clone();
        for row in &mut bottlenecks {
            let first = row[via];
            row.iter_mut()
                .zip(&onward)
                .for_each(|(known, &rest)| *known = first.max(rest).min(*known));
        }
    }
    let mut components = Vec::new();
    for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if apart(a, b) == bottlenecks[a][b] {
            components.push(Component {
                terminals: vec![a as u32, b as u32],
                centre: terminals[a],
                length: apart(a, b),
            });
        }
        for c in (0..b).take_while(|_| !run.should_stop()) {
            let mut saved = [bottlenecks[a][b], bottlenecks[a][c], bottlenecks[b][c]];
            saved.sort_unstable();
            let saved = saved[0] + saved[2];
            // A star is at least half as long as the tour of its leaves.
            if (apart(a, b) + apart(a, c) + apart(b, c)).div_ceil(2) >= saved {
                continue;
            }
            let legs = distances[a].iter().zip(&distances[b]).zip(&distances[c]);
            let stars = legs.map(|((a, &b), &c)| a.saturating_add(b).saturating_add(c)).zip(0..);
            if let Some((length, centre)) = stars.min().filter(|star| star.0 < saved) {
                components.push(Component {
                    terminals: vec![a as u32, b as u32, c as u32],
                    centre,
                    length,
                });
            }
        }
        if b == 0 {
            memory::require(
                (BYTES_PER_COMPONENT * components.len()) as f64,
                "the relaxation",
                "try --method mehlhorn",
            )?;
        }
    }
    Ok(components)
}

/// The directed-component cut relaxation, in which a component leads from one of its groups to the
/// others, and one enters every set of groups without group 0. `None` if the run is stopped.
fn relax<'a>(
    components: &'a [Component],
    groups: &[u32],
    run: &Run,
) -> Result<Option<Vec<(&'a Component, f64)>>> {
    let mut model = Model::new(Sense::Min);
    let mut known = FxHashSet::default();
    let mut columns = Vec::new();
    for component in components {
        let ends = component.groups(groups);
        if ends.len() > 1 && known.insert(ends.clone()) {
            for &tail in &ends {
                let heads: Vec<u32> = ends.iter().copied().filter(|&head| head != tail).collect();
                columns.push((
                    component,
                    tail,
                    heads,
                    model.continuous("component", 0.0..=1.0, component.length.into()),
                ));
            }
        }
    }
    let mut lp = Relaxation::new(&model, run)?;
    let sinks = || (1..groups.len() as u32).filter(|&group| groups[group as usize] == group);
    let mut cuts: Vec<Vec<u32>> = sinks().map(|sink| vec![sink]).collect();
    while !cuts.is_empty() {
        for inside in cuts {
            let is_inside = marked(groups.len() + columns.len(), &inside);
            let entering = columns.iter().filter(|(_, tail, heads, _)| {
                !is_inside[*tail as usize] && heads.iter().any(|&head| is_inside[head as usize])
            });
            lp.add_row(entering.map(|column| (column.3, 1.0)), Relation::AtLeast, 1.0);
        }
        if run.should_stop() {
            return Ok(None);
        }
        if lp.solve(f64::INFINITY, run)? != LpEnd::Optimal {
            // The back end's clock may strike just before the run's.
            if run.time_left().is_some_and(|left| left.as_secs() < 1) {
                run.request_stop(stop_reason(&run.settings));
            }
            let failure = Error::Backend("the relaxation was not solved".to_owned());
            return if run.should_stop() { Ok(None) } else { Err(failure) };
        }
        // Each column is a node of the network, after the groups.
        let nodes = columns.iter().zip(lp.values()).zip(groups.len() as u32..);
        let arcs = nodes.flat_map(|(((_, tail, heads, _), &value), node)| {
            heads.iter().map(move |&head| (node, head, value)).chain([(*tail, node, value)])
        });
        let mut network = FlowNetwork::new(groups.len() + columns.len(), 0, arcs);
        cuts = sinks().filter_map(|sink| network.short_cut(sink, 1.0)).collect();
    }
    Ok(Some(columns.iter().map(|column| column.0).zip(lp.values().iter().copied()).collect()))
}
