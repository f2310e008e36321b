//! The methods that work on the reduced instance.

use super::counting::Counting;
use super::cuts::Cuts;
use super::goal::Connect;
use super::search::Search;
use super::walker::{Walker, is_like_cover};
use super::{few_terminals, improve, mehlhorn, node_cuts, separators};
use crate::engines::branch_and_cut::{Relation, Relaxation, optimise};
use crate::engines::budget::Decision;
use crate::mip::{Model, try_backend};
use crate::problems::augment::arborescence::Arborescence;
use crate::problems::augment::contracted::Contracted;
use crate::problems::augment::directed_cuts::DirectedCuts;
use crate::problems::augment::hitting::Conflicts;
use crate::problems::augment::problem::{Augment, best_count};
use crate::solve::{Random, Run, WorkLimit};
use crate::{Error, Result};

/// The proofs by covers and linear programs, on a reduced instance.
struct Solver<'a> {
    problem: &'a Augment<Connect>,
    graph: &'a Contracted,
    /// The free nodes of the best tree in `graph`.
    tree: Vec<u32>,

    random: Random,
    run: &'a Run,
}

/// What the variables of a branch-and-cut stand for.
#[derive(Clone, Copy)]
pub(super) enum Formulation {
    Arcs,
    Nodes,
}

fn contracted(problem: &Augment<Connect>) -> Contracted {
    problem.uncontracted().restricted(&vec![Decision::Free; problem.given.len()])
}

/// The reduced instance, with a first solution and bound.
fn reduced(problem: &Augment<Connect>, run: &Run) -> Contracted {
    run.bound(problem.required.len() as f64);
    run.phase("reduce");
    let graph = contracted(problem);
    problem.offer(graph.solution(&mehlhorn::tree(&graph, &graph.is_free)), run);
    let graph = graph.reduced(run).expect("the instance is feasible");
    run.reduced("removed_vertices", problem.given.len() - graph.len());
    run.reduced("forced_vertices", graph.taken.len() - problem.required.len());
    for counting in Counting::both(&graph) {
        run.bound((graph.taken.len() + counting.bound()) as f64);
    }
    graph
}

impl<'a> Solver<'a> {
    fn new(problem: &'a Augment<Connect>, graph: &'a Contracted, run: &'a Run) -> Self {
        run.phase("heuristic");
        let start: Vec<u32> =
            run.best_singles().into_iter().filter_map(|vertex| graph.free_node(vertex)).collect();
        let tree = mehlhorn::tree(graph, &graph.is_free);
        problem.offer(graph.solution(&tree), run);
        let mut solver = Self { problem, graph, tree, random: run.random(0), run };
        solver.consider(&start);
        solver.consider(&[]);
        solver
    }

    /// Completes `wanted` to a tree, and keeps that if it is the best.
    fn consider(&mut self, wanted: &[u32]) {
        let tree = improve::completed(self.graph, wanted);
        if tree.len() < self.tree.len() {
            self.problem.offer(self.graph.solution(&tree), self.run);
            self.tree = tree;
        }
    }

    fn improve(&mut self, walker: &mut Walker, effort: usize) {
        let Self { problem, graph, run, .. } = *self;
        let offer = |tree: &[u32]| problem.offer(graph.solution(tree), run);
        self.tree = walker.improved(self.tree.clone(), effort, run, offer);
    }

    /// An effort of `passes` over the graph, or fewer if it is tiny or huge.
    fn passes(&self, passes: usize) -> usize {
        let size = self.graph.size();
        (size * passes.min(10 * size)).min(500_000_000)
    }

    /// Tightens the cut bound until it stalls, and completes each relaxed solution to a tree.
    fn relax(&mut self, cuts: &mut Cuts, effort: &WorkLimit) {
        let mut failures = 0;
        while failures < 5 && !effort.is_over(self.run) {
            let before = cuts.relaxation.bound;
            cuts.tighten(self.tree.len() as f64, 150, &mut self.random, effort, self.run);
            failures = if cuts.relaxation.bound > before + 0.02 { 0 } else { failures + 1 };
            self.run.bound(self.graph.taken.len() as f64 + cuts.relaxation.bound);
            self.consider(&improve::favourites(self.graph, &cuts.usage()));
        }
    }

    /// Passes the instance to the back end, with the cuts that have been found, whose root is the
    /// first terminal.
    fn hand_over(&self, cuts: &Cuts) -> Result<()> {
        if self.run.should_stop() {
            return Ok(());
        }
        let (tree, mut model) = arborescence(self.problem, self.graph)?;
        cuts.all().for_each(|cut| model.at_least("cut", tree.sum_of(cut), 1.0));
        tree.solve(model, self.run)
    }

    /// Shrinks the instance by reduced costs, to what a better tree can use, and runs
    /// branch-and-cut on the rest from the cuts of the dual ascent.
    fn branch_and_cut(&mut self, formulation: Formulation, effort: &WorkLimit) -> Result<()> {
        let Self { problem, run, .. } = *self;
        let mut graph = self.graph.clone();
        while !run.should_stop() {
            let terminals = graph.terminals();
            if terminals.len() == 1 {
                problem.offer(graph.solution(&[]), run);
                run.exhausted();
                break;
            }
            let cutoff = run.cutoff() - graph.taken.len() as f64;
            let mut cuts = Cuts::new(&graph, terminals[0]);
            for _ in 0..3 {
                cuts.tighten(cutoff, 100, &mut self.random, effort, run);
            }
            let usable = cuts.usable_edges(cutoff);
            if !run.settings.reduce || 10 * usable.entry_count() >= 9 * graph.arcs.entry_count() {
                return match formulation {
                    Formulation::Arcs => search_tree(problem, &graph, &cuts, effort, run),
                    Formulation::Nodes => node_cuts::search(&graph, effort, run, |amounts| {
                        round(problem, &graph, amounts, run)
                    }),
                };
            }
            graph.arcs = usable;
            match graph.reduced(run) {
                Some(smaller) => graph = smaller,
                None => {
                    run.exhausted();
                    break;
                }
            }
        }
        Ok(())
    }

    /// Covers the known separators with the fewest nodes, and adds separators around the pieces
    /// that this leaves.
    fn cover_separators(&mut self, conflicts: &mut Conflicts, effort: &WorkLimit) -> Result<()> {
        conflicts.close_gap(Some(effort), self.run, |chosen, conflicts| {
            self.consider(chosen);
            effort.spend(30 * self.graph.size());
            separators::around_pieces(
                self.graph,
                chosen,
                &mut self.random,
                effort,
                self.run,
                |row| conflicts.add(row),
            );
        })
    }
}

pub(super) fn heuristic(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    let graph = reduced(problem, run);
    let mut solver = Solver::new(problem, &graph, run);
    solver.improve(&mut Walker::new(&graph, run), solver.passes(50_000));
    Ok(())
}

/// No one proof is best on all graphs, so they take turns with the local search, each time with
/// twice the effort.
///
/// A round has two lanes. The solutions of the second wait for the end of the round, so that the
/// answer does not depend on which lane is faster.
pub(super) fn exact(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    const FIRST_PASSES: usize = 2000;
    const MOST_FIRST_EFFORT: usize = 100_000_000;
    let graph = reduced(problem, run);
    let mut solver = Solver::new(problem, &graph, run);
    let mut walker = Walker::new(&graph, run);
    let mut search = Search::new(&graph);
    let terminals = graph.terminals();
    let taken = graph.taken.len();
    let mut cuts = Cuts::new(&graph, terminals[0]);
    let mut conflicts = Conflicts::new(graph.len(), taken);
    terminals.iter().for_each(|&terminal| conflicts.add(graph.heads(terminal).to_vec()));
    let mut effort = solver.passes(FIRST_PASSES).min(MOST_FIRST_EFFORT);
    if run.settings.warm_start {
        solver.improve(&mut walker, effort);
    }
    let mut formulations = vec![Formulation::Arcs, Formulation::Nodes];
    formulations.rotate_left(is_like_cover(&graph, &solver.tree).into());
    for round in (0..).take_while(|_| !run.should_stop()) {
        run.phase("search");
        let most = solver.tree.len();
        if few_terminals::work(&graph, most).is_some_and(|work| work <= 10.0 * effort as f64) {
            let tree =
                few_terminals::solve(&graph, most, run, |bound| run.bound((taken + bound) as f64));
            tree.inspect(|tree| problem.offer(graph.solution(tree), run));
            break;
        }
        solver.relax(&mut cuts, &WorkLimit::new(2 * effort));
        let least = run.snapshot().incumbent.bound().map_or(0, |bound| bound as usize);
        let mut tree = solver.tree.clone();
        let (first, second) = rayon::join(
            || {
                // On a large graph, a cover solve uses up a small effort before its search begins.
                let covering = WorkLimit::new(effort.max(solver.passes(2 * FIRST_PASSES)));
                solver.cover_separators(&mut conflicts, &covering)?;
                if round > 0
                    && let Some(&formulation) = formulations.first()
                {
                    // Each turn starts anew, so one formulation gets a whole round.
                    formulations.rotate_left(1);
                    if !try_backend(run, || {
                        solver.branch_and_cut(formulation, &WorkLimit::new(4 * effort))
                    })? {
                        formulations.pop();
                    }
                }
                Ok::<(), Error>(())
            },
            || {
                if run.settings.warm_start {
                    tree = walker.improved(std::mem::take(&mut tree), effort, run, |_| {});
                }
                search.deepen(least, &WorkLimit::new(4 * effort), run)
            },
        );
        solver.consider(&tree);
        second?.into_iter().for_each(|solution| problem.offer(solution, run));
        first?;
        effort = (2 * effort).min(usize::MAX / 8);
    }
    Ok(())
}

/// A tree from the first terminal that collects all prizes.
fn arborescence<'a>(
    problem: &'a Augment<Connect>,
    graph: &'a Contracted,
) -> Result<(Arborescence<'a>, Model)> {
    let prizes = graph.prizes.iter().map(|&prize| prize as usize).sum();
    Arborescence::new(graph, problem.graph.labels(), graph.terminals()[0], prizes)
}

/// Branch-and-cut on a graph that holds a better tree than the run's, if there is one.
fn search_tree(
    problem: &Augment<Connect>,
    graph: &Contracted,
    cuts: &Cuts,
    effort: &WorkLimit,
    run: &Run,
) -> Result<()> {
    let (tree, mut model) = arborescence(problem, graph)?;
    // The model's own rows imply the count of children.
    let [_, Counting { capacities, needed }] = Counting::both(graph);
    let terms = tree.nodes.iter().zip(capacities).map(|(&node, capacity)| (node, capacity as f64));
    model.at_least("newcomers", terms, needed as f64);
    let mut lp = Relaxation::new(&model, run)?;
    for cut in cuts.all() {
        lp.add_cut(tree.sum_of(cut), Relation::AtLeast, 1.0);
    }
    let round = |amounts: &[f64]| round(problem, graph, amounts, run);
    optimise(&mut lp, &mut DirectedCuts { tree: &tree, effort, run, round, pivots: 0 }, run)
}

/// Completes a relaxed solution to a tree.
fn round(problem: &Augment<Connect>, graph: &Contracted, amounts: &[f64], run: &Run) {
    let chosen = improve::completed(graph, &improve::favourites(graph, amounts));
    if graph.taken.len() + chosen.len() < best_count(run) {
        problem.offer(graph.solution(&chosen), run);
    }
}

pub(super) fn branch_and_cut(
    problem: &Augment<Connect>,
    formulation: Formulation,
    run: &Run,
) -> Result<()> {
    let graph = reduced(problem, run);
    let mut solver = Solver::new(problem, &graph, run);
    if run.settings.warm_start {
        solver.improve(&mut Walker::new(&graph, run), solver.passes(2000));
    }
    run.phase("search");
    solver.branch_and_cut(formulation, &WorkLimit::unlimited())
}

pub(super) fn mip(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    let graph = reduced(problem, run);
    let mut solver = Solver::new(problem, &graph, run);
    let mut cuts = Cuts::new(&graph, graph.terminals()[0]);
    if run.settings.warm_start {
        solver.improve(&mut Walker::new(&graph, run), solver.passes(2000));
        solver.relax(&mut cuts, &WorkLimit::new(solver.passes(50_000)));
    }
    run.phase("search");
    solver.hand_over(&cuts)
}

pub(super) fn model(problem: &Augment<Connect>, _: &Run) -> Result<Model> {
    let graph = contracted(problem);
    let (tree, model) = arborescence(problem, &graph)?;
    Ok(tree.with_flow(model))
}

#[cfg(test)]
mod tests;
