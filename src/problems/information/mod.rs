//! Minimises a vertex's information centrality by removing edges anywhere. See
//! models/information.md.

mod baselines;
mod ceilings;
mod factor;
mod flags;
mod gains;
mod instance;
mod iterative;
mod local_search;
mod matrices;
mod methods;
mod objective;
mod pattern;
mod remaining;
mod search;
mod sketch;
mod solver;
mod stops;
#[cfg(test)]
mod tests;
mod walks;

pub(crate) use flags::entries;
use instance::{ENDLESS, Information, Spec};
use remaining::Remaining;

use super::{Build, Method, Problem, SearchSpace, Size, checks};
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::components::Components;
use crate::graph::{Graph, Labels, Vertex};
use crate::solve::{Run, Sense};
use crate::{Error, Result};

impl Problem for Information {
    const NAME: &'static str = "information";
    const ABOUT: &'static str =
        "Remove k edges to minimise a vertex's information centrality, keeping the graph connected";
    const EXAMPLE: &'static str = "instances/office.txt --target ana -k 3";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = methods::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        SearchSpace {
            fixed: Vec::new(),
            items: self.items(&self.candidates),
            size: Size::Exactly(self.budget),
        }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let samplers = ["approxi-sc", "fast-icm", "sketch", "heuristic", "spanning"];
        checks::note_if_unused(run, "--samples or --epsilon", self.samples.is_some(), &samplers);
        checks::note_if_unused(run, "--walk-length", self.walk_length < ENDLESS, &samplers[..2]);
        if self.is_quick_to_evaluate() {
            run.detail("centrality_before", objective::score(&Remaining::new(self, &[])).objective);
        }
        let mut most = Remaining::new(self, &[]);
        most.remove_in_order(&self.candidates);
        if most.is_short() {
            let count = most.removed().len();
            let budget = self.budget;
            run.infeasible(format!(
                "k is {budget}, but removing more than {count} of the candidate edges disconnects \
                 the graph"
            ));
        }
        Ok(())
    }
}

impl Build for Information {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        checks::require_plain(&graph)?;
        checks::require_vertices(&graph, &[spec.target], "--target")?;
        checks::require_positive(spec.samples, "--samples")?;
        checks::require_positive(spec.walk_length, "--walk-length")?;
        spec.epsilon.map(|epsilon| checks::require_fraction(epsilon, "--epsilon")).transpose()?;
        require_connected(&graph, spec.target)?;
        let edges = |ends: Vec<_>| checks::existing_edges(&graph, &ends, "--candidates");
        let candidates = spec.candidates.map(edges).transpose()?;
        let count = graph.vertex_count() as f64;
        let for_epsilon = spec.epsilon.map(|epsilon| (count.ln() / epsilon.powi(2)).ceil() as u32);
        let whole = Self::new(graph, spec.target, spec.budget);
        if whole.pattern.is_none() {
            let columns = 2 * (objective::PROBES + 1) + 4 * iterative::LANES;
            memory::require(
                8.0 * count * columns as f64,
                "estimating the centrality",
                "no method needs less",
            )?;
            notes.add("the Laplacian is too large to factor, so the objective is estimated");
        }
        Ok(Self {
            candidates: candidates.unwrap_or(whole.candidates),
            samples: spec.samples.or(for_epsilon).map(|samples| samples as usize),
            walk_length: spec.walk_length.map_or(ENDLESS, |steps| ENDLESS.min(steps as usize)),
            seed: spec.seed,
            ..whole
        })
    }
}

fn require_connected(graph: &Graph, target: Vertex) -> Result<()> {
    let parts = Components::new(graph);
    if parts.count() > 1 {
        let own = parts.sizes[parts.of[target as usize] as usize];
        let largest = parts.sizes.iter().max().unwrap_or(&0);
        return Err(Error::usage(format!(
            "information centrality needs a connected graph, and this one has {} components; \
             --largest-component keeps the largest, of {largest} vertices (the target's has {own})",
            parts.count()
        )));
    }
    if graph.vertex_count() < 2 {
        return Err(Error::usage("information centrality needs at least two vertices"));
    }
    Ok(())
}
