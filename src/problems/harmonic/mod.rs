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
        let items = Item::edges(self.sources().iter().map(|&source| (source, self.target)));
        // Removing one more edge never raises the centrality.
        SearchSpace { fixed: Vec::new(), items, size: Size::Exactly(self.budget) }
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
        let Spec { target, budget, alpha, iterations, epsilon } = spec;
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
        let problem = Self { alpha, effort, ..Self::new(graph, target, budget) };
        if problem.budget < budget {
            notes.add(format!(
                "k is {budget}, but only {} edges lead into the target",
                problem.budget
            ));
        }
        Ok(problem)
    }
}
