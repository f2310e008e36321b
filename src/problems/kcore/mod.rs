//! K-core minimisation: delete a few edges so that the most vertices leave the K-core.

mod flags;
mod greedy;
mod instance;
mod local_search;
mod model;
mod orientation;
mod parts;
mod peeling;
mod pushes;
mod rankings;
mod required;
mod search;
mod shapley;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use flags::entries;
use instance::{DEFAULT_EPSILON, KCore, Spec};

use super::{Build, Instance, Method, Problem, SearchSpace, Size, checks};
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::cores::core_numbers;
use crate::graph::{Graph, Labels};
use crate::solve::{Run, Sense};

impl Instance {
    /// One cell of a resilience profile. All cells share the graph, which must be undirected.
    pub(crate) fn kcore(graph: Arc<Graph>, order: usize, budget: usize) -> Self {
        Self::new(Arc::new(KCore::new(graph, order, budget, None)))
    }
}

impl Problem for KCore {
    const NAME: &'static str = "kcore";
    const ABOUT: &'static str = "Delete at most k edges so that the most vertices leave the K-core";
    const EXAMPLE: &'static str = "instances/clubs.txt --core 3 -k 2";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound on the vertices to push out; the MIP where that is tight",
            search::solve,
        )
        .using_backend()
        .taking_requirements(),
        Method::heuristic(
            "heuristic",
            "pushes out the vertices that pay best, then local search",
            local_search::solve,
        )
        .seeded()
        .taking_requirements(),
        Method::heuristic(
            "local-search",
            "local search from Greedy Cut or --start",
            local_search::from_greedy_cut,
        )
        .seeded()
        .taking_requirements(),
        Method::heuristic(
            "greedy",
            "Greedy Cut: always the edge with the largest cascade",
            greedy::solve,
        )
        .taking_requirements(),
        Method::heuristic(
            "shapley",
            "the edges with the largest sampled Shapley values, one for each cascade",
            shapley::solve,
        )
        .seeded(),
        Method::heuristic(
            "shapley-plain",
            "SV as printed: the k edges with the largest sampled Shapley values",
            shapley::plain,
        )
        .seeded(),
        Method::heuristic(
            "jaccard",
            "the edges whose ends have the least in common",
            rankings::jaccard,
        ),
        Method::heuristic(
            "low-degree",
            "the edges whose ends have the lowest degrees",
            rankings::low_degree,
        ),
        Method::exact(
            "mip",
            "charges each edge to the end that leaves first; cycle rows on demand",
            model::solve,
        )
        .using_backend()
        .exporting(model::with_order)
        .extendable()
        .taking_requirements(),
        Method::exact("branch-and-cut", "the same model on one warm LP", model::solve_warm)
            .using_backend()
            .taking_requirements(),
    ];

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = self.core.candidates.iter().map(|&edge| self.core.item(edge)).collect();
        SearchSpace { fixed: Vec::new(), items, size: Size::AtMost(self.budget) }
    }

    fn full_search_space(&self) -> SearchSpace {
        SearchSpace { items: self.all_candidates().collect(), ..self.search_space() }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let samplers = ["shapley", "shapley-plain"];
        checks::note_if_unused(run, "--samples", self.samples.is_some(), &samplers);
        checks::note_if_unused(run, "--epsilon", self.epsilon != DEFAULT_EPSILON, &samplers);
        if run.requirements.is_empty() && self.usable_budget(run) == 0 {
            run.offer(&[]);
            run.bound(0.0);
        }
        Ok(())
    }
}

impl Build for KCore {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { core, budget, candidates, epsilon, samples } = spec;
        checks::require_plain(&graph)?;
        checks::require_positive(Some(core), "--core")?;
        checks::require_positive(samples, "--samples")?;
        checks::require_fraction(epsilon, "--epsilon")?;
        let mut is_candidate = vec![candidates.is_none(); graph.edge_count()];
        for edge in checks::existing_edges(&graph, &candidates.unwrap_or_default(), "--candidates")?
        {
            is_candidate[edge as usize] = true;
        }
        let problem = Self::new(
            Arc::new(graph),
            core as usize,
            budget.unwrap_or(usize::MAX),
            Some(is_candidate),
        );
        if problem.size_before == 0 {
            let highest = core_numbers(problem.graph.outgoing()).into_iter().max().unwrap_or(0);
            notes.add(format!(
                "the {core}-core is empty, so nothing can leave it; the highest core is {highest}"
            ));
        }
        Ok(Self { epsilon, samples, ..problem })
    }
}
