//! The MIP. Each edge at a leaving vertex is deleted or charged to the end that leaves first.
//!
//! A vertex takes at most K - 1 charges. Put the other way round, which gives a tighter relaxation:
//! its deleted edges and the neighbours that leave before it must cover its slack.

use crate::engines::branch_and_cut::{Plugin, Relation, Relaxation, Stage, optimise};
use rustc_hash::FxHashMap;

use super::instance::KCore;
use super::local_search;

use crate::Result;
use crate::base::memory;
use crate::graph::paths::dijkstra;
use crate::graph::{Adjacency, EdgeId, Vertex};
use crate::mip::{self, Model, Var};
use crate::solve::{Item, Progress, Run, Sense};

/// Branch-and-cut takes over if the relaxation is within this factor of the best solution.
const PROMISING: f64 = 1.5;
/// The triangles that are forbidden from the start, for each edge.
const TRIANGLES: usize = 4;
/// A cycle row is added if it is broken by this much.
const VIOLATION: f64 = 0.01;
/// Makes the shortest of equally broken cycles the one that is found.
const ARC_LENGTH: f64 = 1e-5;

/// Terms whose sum is at most 0.
type Cut = Vec<(Var, f64)>;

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
    start(problem, run)?;
    let (mut model, charges) = Charges::new(problem, run)?;
    let add = |model: &mut Model, cuts: Vec<Cut>| {
        cuts.into_iter().for_each(|cut| model.at_most("cycle", cut, 0.0))
    };
    add(&mut model, charges.triangles());
    mip::generate_rows(&mut model, run, |model, values| {
        add(model, charges.broken_cycles(values, run))
    })
}

pub(super) fn solve_warm(problem: &KCore, run: &Run) -> Result<()> {
    start(problem, run)?;
    branch_and_cut(problem, run)
}

fn start(problem: &KCore, run: &Run) -> Result<()> {
    run.offer(&[]);
    run.bound(problem.core.size() as f64);
    if run.settings.warm_start {
        local_search::solve(problem, run)?;
    }
    run.phase("search");
    Ok(())
}

pub(super) fn branch_and_cut(problem: &KCore, run: &Run) -> Result<()> {
    search(problem, usize::MAX, run)
}

pub(super) fn branch_and_cut_if_promising(problem: &KCore, run: &Run) -> Result<()> {
    search(problem, 1, run)?;
    let Progress { bound, objective, .. } = run.progress();
    if bound <= objective.map(|best| PROMISING * best) {
        branch_and_cut(problem, run)?;
    }
    Ok(())
}

pub(super) fn search(problem: &KCore, most_nodes: usize, run: &Run) -> Result<()> {
    if run.should_stop() {
        return Ok(());
    }
    let (model, charges) = Charges::new(problem, run)?;
    let mut importance = vec![OTHER_IMPORTANCE; model.column_count()];
    charges.leaves.iter().flatten().for_each(|leaves| importance[leaves.index()] = 1.0);
    optimise(
        &mut Relaxation::new(&model, run)?,
        &mut Cycles { charges, importance, most_nodes },
        run,
    )
}

/// Who leaves decides much more than which edge goes or who is first.
const OTHER_IMPORTANCE: f64 = 0.01;

struct Cycles<'a> {
    charges: Charges<'a>,
    importance: Vec<f64>,
    most_nodes: usize,
}

impl Plugin for Cycles<'_> {
    fn separate(&mut self, lp: &mut Relaxation, _: Stage, run: &Run) -> Result<()> {
        for cut in self.charges.broken_cycles(lp.values(), run) {
            lp.add_cut(cut, Relation::AtMost, 0.0);
        }
        Ok(())
    }

    fn importance(&self, var: Var) -> f64 {
        self.importance[var.index()]
    }

    fn node_limit(&self) -> usize {
        self.most_nodes
    }
}

/// The complete model, in which a place in the order of leaving rules out cycles.
pub(super) fn with_order(problem: &KCore, run: &Run) -> Result<Model> {
    let (mut model, charges) = Charges::new(problem, run)?;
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
    fn new(problem: &'a KCore, run: &Run) -> Result<(Model, Self)> {
        let core = &problem.core;
        memory::require(
            1000.0 * core.edges.len() as f64,
            "this model",
            "try --method exact or --method heuristic",
        )?;
        let can_leave = if run.settings.reduce {
            core.vulnerable(problem.usable_budget(run))
        } else {
            vec![true; core.size()]
        };
        let mut model = Model::new(Sense::Max);
        let mut this = Self { problem, leaves: Vec::new(), arcs: Vec::new() };
        for vertex in core.vertices() {
            let leaves = || model.binary(format_args!("leaves_{}", this.label(vertex)), 1.0);
            this.leaves.push(can_leave[vertex as usize].then(leaves));
        }
        let mut pay = FxHashMap::default();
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
                    let follows = model.binary(format_args!("follows_{name}"), 0.0);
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
                pay.insert(core.item(edge), paid);
            }
        }
        for (vertex, losses) in core.vertices().zip(losses) {
            if let Some(leaves) = this.leaves[vertex as usize] {
                let terms =
                    losses.into_iter().chain([(leaves, -f64::from(core.slack[vertex as usize]))]);
                model.at_least(format_args!("below_k_{}", this.label(vertex)), terms, 0.0);
            }
        }
        let mut deletions = Vec::new();
        for item in problem.all_candidates() {
            let paid = pay.remove(&item);
            let Item::Edge(u, v) = item else { continue };
            if paid.is_some() || !run.settings.reduce || run.requirements.may_call_for(item) {
                let name = format!("{}_{}", problem.graph.label(u), problem.graph.label(v));
                let delete = model.decision(format_args!("delete_{name}"), 0.0, item);
                if let Some(paid) = paid {
                    model.at_most(
                        format_args!("paid_{name}"),
                        paid.into_iter().chain([(delete, -1.0)]),
                        0.0,
                    );
                }
                deletions.push((delete, 1.0));
            }
        }
        let budget = problem.budget.min(deletions.len());
        model.at_most("budget", deletions, budget as f64);
        model.require(&run.requirements);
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

    /// A cycle holds fewer charges than leaving vertices, unless it holds neither.
    fn cut(&self, cycle: &[Vertex]) -> Cut {
        let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let charges = steps.filter_map(|(&first, &later)| self.charge(first, later));
        let leavers = cycle[1..].iter().filter_map(|&vertex| self.leaves[vertex as usize]);
        charges.map(|var| (var, 1.0)).chain(leavers.map(|var| (var, -1.0))).collect()
    }

    /// Most cycles that a back end would find are triangles.
    fn triangles(&self) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for &(u, v, _) in self.arcs.iter().filter(|arc| arc.0 < arc.1) {
            let thirds = self.problem.core.adjacency.neighbours(u).iter().copied();
            for w in thirds.filter(|&w| w > v && self.charge(v, w).is_some()).take(TRIANGLES) {
                cuts.extend([self.cut(&[u, v, w]), self.cut(&[u, w, v])]);
            }
        }
        cuts
    }

    /// For each vertex the most broken cycle through it, in both directions. With an arc as long as
    /// its head leaves without it, that is the shortest one.
    fn broken_cycles(&self, values: &[f64], run: &Run) -> Vec<Cut> {
        let core = &self.problem.core;
        let leaving =
            |vertex: Vertex| self.leaves[vertex as usize].map_or(0.0, |var| values[var.index()]);
        let used = self.arcs.iter().zip(0..).filter(|(arc, _)| values[arc.2.index()] > VIOLATION);
        let forward = Adjacency::new(core.size(), used.clone().map(|(arc, id)| (arc.0, arc.1, id)));
        let backward = Adjacency::new(core.size(), used.map(|(arc, id)| (arc.1, arc.0, id)));
        let length = |id: EdgeId| {
            let (_, later, charge) = self.arcs[id as usize];
            (leaving(later) - values[charge.index()]).max(0.0) + ARC_LENGTH
        };
        let mut cuts = Vec::new();
        for start in core.vertices().filter(|&vertex| !forward.neighbours(vertex).is_empty()) {
            if run.should_stop() {
                break;
            }
            let home = dijkstra(&backward, &[start], |_, _, id| length(id));
            let way_home = |vertex: Vertex| {
                let ways =
                    forward.arcs(vertex).map(|(next, id)| (length(id) + home[next as usize], next));
                ways.min_by(|a, b| a.0.total_cmp(&b.0))
            };
            if way_home(start).is_some_and(|way| way.0 < leaving(start) - VIOLATION) {
                let step = |&vertex: &Vertex| {
                    way_home(vertex).map(|way| way.1).filter(|&next| next != start)
                };
                let mut cycle: Vec<Vertex> = std::iter::successors(Some(start), step).collect();
                cuts.push(self.cut(&cycle));
                cycle[1..].reverse();
                cuts.push(self.cut(&cycle));
            }
        }
        run.count("cycles", cuts.len() / 2);
        cuts
    }
}
