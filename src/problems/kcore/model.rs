//! The MIP. Each edge at a leaving vertex is deleted or charged to the end that leaves first.
//!
//! A vertex takes at most K - 1 charges. Put the other way round, which gives a tighter relaxation:
//! its deleted edges and the neighbours that leave before it must cover its slack.

use super::instance::KCore;
use super::local_search;
use super::peeling::Peeling;
use crate::Result;
use crate::base::memory;
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Adjacency, Vertex};
use crate::mip::{self, Event, Model, Var};
use crate::solve::tolerance::RELAXATION;
use crate::solve::{Run, Sense};

#[derive(Clone, Copy, PartialEq)]
enum Domain {
    Binaries,
    Fractions,
}

/// The variables that say who leaves, and before whom.
struct Charges<'a> {
    problem: &'a KCore,
    /// By vertex; none for one that cannot leave.
    leaves: Vec<Option<Var>>,
    /// `(first, later, variable)`, sorted, for both directions of each edge whose ends can both
    /// leave.
    arcs: Vec<(Vertex, Vertex, Var)>,
}

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    run.offer(&[]);
    run.bound(problem.core.size() as f64);
    if run.settings.warm_start {
        local_search::solve(problem, run)?;
    }
    run.phase("search");
    optimise(problem, run)
}

/// The optimum of the linear relaxation, which is also reported as a bound. `None` if the run stops
/// first.
pub(super) fn relaxed_bound(problem: &KCore, run: &Run) -> Result<Option<f64>> {
    let (mut model, charges) = Charges::new(problem, Domain::Fractions, run)?;
    charges.forbid_triangles(&mut model);
    let solved = mip::solve(&model, run, None, |event| {
        if let Event::Bound(bound) = event {
            run.bound(bound + RELAXATION);
        }
    })?;
    Ok(solved.bound)
}

pub(super) fn optimise(problem: &KCore, run: &Run) -> Result<()> {
    let (mut model, charges) = Charges::new(problem, Domain::Binaries, run)?;
    charges.forbid_triangles(&mut model);
    mip::generate_rows(&mut model, run, |model, values| charges.forbid_cycles(model, values, run))
}

/// The complete model, in which a place in the order of leaving rules out cycles.
pub(super) fn with_order(problem: &KCore, run: &Run) -> Result<Model> {
    let (mut model, charges) = Charges::new(problem, Domain::Binaries, run)?;
    let count = charges.leaves.iter().flatten().count() as f64;
    let mut places = vec![None; problem.core.size()];
    for &(first, later, charge) in &charges.arcs {
        let [before, after] = [first, later].map(|vertex| {
            let place = || {
                model.continuous(format_args!("place_{}", charges.label(vertex)), 1.0..=count, 0.0)
            };
            *places[vertex as usize].get_or_insert_with(place)
        });
        let name = format_args!("order_{}_{}", charges.label(first), charges.label(later));
        model.at_most(name, [(before, 1.0), (after, -1.0), (charge, count)], count - 1.0);
    }
    Ok(model)
}

impl<'a> Charges<'a> {
    fn new(problem: &'a KCore, domain: Domain, run: &Run) -> Result<(Model, Self)> {
        let core = &problem.core;
        memory::require(
            1000.0 * core.edges.len() as f64,
            "this model",
            "try --method exact or --method heuristic",
        )?;
        let can_leave = if run.settings.reduce {
            core.vulnerable(problem.usable_budget())
        } else {
            vec![true; core.size()]
        };
        let indicator = |model: &mut Model, name: std::fmt::Arguments, cost: f64| match domain {
            Domain::Binaries => model.binary(name, cost),
            Domain::Fractions => model.continuous(name, 0.0..=1.0, cost),
        };
        let mut model = Model::new(Sense::Max);
        let mut this = Self { problem, leaves: Vec::new(), arcs: Vec::new() };
        for vertex in core.vertices() {
            let leaves =
                || indicator(&mut model, format_args!("leaves_{}", this.label(vertex)), 1.0);
            this.leaves.push(can_leave[vertex as usize].then(leaves));
        }
        let mut deletions = Vec::new();
        let mut losses = vec![Vec::new(); core.size()];
        for (&(u, v), edge) in core.edges.iter().zip(0..) {
            let ends: Vec<(Vertex, Vertex, Var)> = [(u, v), (v, u)]
                .iter()
                .filter_map(|&(a, b)| Some((a, b, this.leaves[a as usize]?)))
                .collect();
            let mut paid = Vec::new();
            let mut ordered = Vec::new();
            for &(end, other, leaves) in &ends {
                let name = format!("{}_{}", this.label(end), this.label(other));
                let mut lost = Vec::new();
                if core.is_candidate[edge as usize] {
                    lost.push((model.continuous(format_args!("cuts_{name}"), 0.0..=1.0, 0.0), 1.0));
                    paid.extend(lost.last().copied());
                }
                if ends.len() == 2 {
                    let follows = indicator(&mut model, format_args!("follows_{name}"), 0.0);
                    this.arcs.push((other, end, follows));
                    lost.push((follows, 1.0));
                    ordered.push((follows, 1.0));
                }
                losses[end as usize].extend(lost.iter().copied());
                model.at_most(
                    format_args!("lost_once_{name}"),
                    lost.into_iter().chain([(leaves, -1.0)]),
                    0.0,
                );
            }
            for &(end, other, leaves) in ends.iter().filter(|_| !ordered.is_empty()) {
                let name = format_args!("one_way_{}_{}", this.label(end), this.label(other));
                model.at_most(name, ordered.iter().copied().chain([(leaves, -1.0)]), 0.0);
            }
            if !paid.is_empty() {
                let name = format!("{}_{}", this.label(u), this.label(v));
                let delete = match domain {
                    Domain::Binaries => {
                        model.decision(format_args!("delete_{name}"), 0.0, core.item(edge))
                    }
                    Domain::Fractions => indicator(&mut model, format_args!("delete_{name}"), 0.0),
                };
                model.at_most(
                    format_args!("paid_{name}"),
                    paid.into_iter().chain([(delete, -1.0)]),
                    0.0,
                );
                deletions.push((delete, 1.0));
            }
        }
        for (vertex, losses) in core.vertices().zip(losses) {
            if let Some(leaves) = this.leaves[vertex as usize] {
                let terms =
                    losses.into_iter().chain([(leaves, -f64::from(core.slack[vertex as usize]))]);
                model.at_least(format_args!("below_k_{}", this.label(vertex)), terms, 0.0);
            }
        }
        model.at_most("budget", deletions, problem.usable_budget() as f64);
        this.arcs.sort_unstable();
        Ok((model, this))
    }

    fn label(&self, vertex: Vertex) -> &'a str {
        self.problem.graph.label(self.problem.core.original[vertex as usize])
    }

    fn charge(&self, first: Vertex, later: Vertex) -> Option<Var> {
        let index = self.arcs.binary_search_by_key(&(first, later), |arc| (arc.0, arc.1)).ok()?;
        Some(self.arcs[index].2)
    }

    /// In each direction, a cycle holds fewer charges than leaving vertices, unless it holds
    /// neither.
    fn forbid(&self, model: &mut Model, cycle: &[Vertex]) {
        let steps = cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1));
        for reversed in [false, true] {
            let charges = steps
                .clone()
                .filter_map(|(a, b)| if reversed { self.charge(b, a) } else { self.charge(a, b) });
            let leavers = cycle[1..].iter().filter_map(|&vertex| self.leaves[vertex as usize]);
            model.at_most(
                "cycle",
                charges.map(|var| (var, 1.0)).chain(leavers.map(|var| (var, -1.0))),
                0.0,
            );
        }
    }

    /// Most cycles that the back end would find are triangles, so a few for each edge come first.
    fn forbid_triangles(&self, model: &mut Model) {
        for &(u, v, _) in self.arcs.iter().filter(|arc| arc.0 < arc.1) {
            let thirds = self.problem.core.adjacency.neighbours(u).iter().copied();
            for w in thirds.filter(|&w| w > v && self.charge(v, w).is_some()).take(4) {
                self.forbid(model, &[u, v, w]);
            }
        }
    }

    /// A vertex that is said to leave but stays follows another such vertex, so there is a cycle.
    /// Forbids a shortest one through each of them.
    fn forbid_cycles(&self, model: &mut Model, values: &[f64], run: &Run) {
        let core = &self.problem.core;
        let mut peeling = Peeling::new(core);
        for edge in core.edges_of(&model.decode(values)) {
            peeling.delete(edge);
        }
        let is_stuck = |arc: &&(Vertex, Vertex, Var)| {
            values[arc.2.index()] > 0.5 && peeling.holds(arc.0) && peeling.holds(arc.1)
        };
        let stuck = self.arcs.iter().filter(is_stuck);
        let forward = Adjacency::new(core.size(), stuck.clone().map(|arc| (arc.0, arc.1, 0)));
        let backward = Adjacency::new(core.size(), stuck.map(|arc| (arc.1, arc.0, 0)));
        let mut cycles = Vec::new();
        for start in core
            .vertices()
            .filter(|&vertex| !forward.neighbours(vertex).is_empty() && !run.should_stop())
        {
            let home = hops(&backward, &[start], |_, _| true);
            let step = |&vertex: &Vertex| {
                let nearest = forward
                    .neighbours(vertex)
                    .iter()
                    .copied()
                    .min_by_key(|&next| home[next as usize]);
                nearest.filter(|&next| next != start && home[next as usize] != UNREACHED)
            };
            let cycle: Vec<Vertex> = std::iter::successors(Some(start), step).collect();
            if cycle.len() > 1 {
                cycles.push(cycle);
            }
        }
        run.count("cycles", cycles.len());
        cycles.iter().for_each(|cycle| self.forbid(model, cycle));
    }
}
