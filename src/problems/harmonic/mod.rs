//! Minimises a vertex's harmonic centrality by removing edges into it. See models/harmonic.md.

mod bicriteria;
mod clusters;
mod flags;
mod instance;
mod local_search;
mod methods;
mod model;
mod multi_bfs;
mod node;
mod rank;
mod required;
mod rows;
mod search;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
use instance::{ALPHA, Effort, Harmonic, ITERATIONS, Spec};

use super::{Build, Method, Problem, SearchSpace, Size, checks};
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels};
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

impl Problem for Harmonic {
    const NAME: &'static str = "harmonic";
    const ABOUT: &'static str = "Remove k edges into a vertex to minimise its harmonic centrality";
    const EXAMPLE: &'static str = "instances/followers.txt --directed --target star -k 3";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = methods::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        // Removing one more edge never raises the centrality.
        SearchSpace { size: Size::Exactly(self.budget), ..self.full_search_space() }
    }

    fn full_search_space(&self) -> SearchSpace {
        SearchSpace { fixed: Vec::new(), items: self.all_items(), size: Size::AtMost(self.budget) }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let effort = match self.effort {
            Effort::Iterations(steps) => ("--iterations", steps != ITERATIONS),
            Effort::Within(_) => ("--epsilon", true),
        };
        for (flag, is_given) in [("--alpha", self.alpha != ALPHA), effort] {
            checks::note_if_unused(run, flag, is_given, &["bicriteria"]);
        }
        run.detail("centrality_before", self.before().objective);
        Ok(())
    }
}

impl Build for Harmonic {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { target, budget, candidates, alpha, iterations, epsilon } = spec;
        checks::require_unweighted(&graph)?;
        checks::require_vertices(&graph, &[target], "--target")?;
        checks::require_fraction(alpha, "--alpha")?;
        let effort = match epsilon {
            None => Effort::Iterations(iterations),
            Some(epsilon) if epsilon > 0.0 => Effort::Within((1.0 - alpha) * epsilon),
            Some(epsilon) => {
                return Err(Error::usage(format!("--epsilon must be more than 0, not {epsilon}")));
            }
        };
        let mut problem = Self::new(graph, target, budget.unwrap_or(usize::MAX));
        problem.alpha = alpha;
        problem.effort = effort;
        let mut what = "edges";
        if let Some(candidates) = candidates {
            checks::existing_edges(&problem.graph, &candidates, "--candidates")?;
            let edges = candidates.into_iter().map(|ends| problem.edges_of(&Item::edges([ends])));
            let edges: Result<Vec<_>, _> = edges.collect();
            let edges = edges.map_err(|why| Error::usage(format!("--candidates: {why}")))?;
            problem = problem.restricted(edges.concat());
            what = "candidates";
        }
        if let Some(budget) = budget.filter(|&budget| problem.budget < budget) {
            notes.add(format!(
                "k is {budget}, but only {} {what} lead into the target",
                problem.budget
            ));
        }
        Ok(problem)
    }
}
