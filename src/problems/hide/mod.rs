//! Hiding leaders: add the fewest edges between followers so that enough of them rank as high as
//! every leader.

mod enumeration;
mod flags;
mod heuristics;
mod instance;
mod model;
mod network;
mod selection;
mod shortfall;
#[cfg(test)]
mod tests;
mod wiring;

pub(crate) use flags::entries;
use instance::{Hide, Spec};

use super::{Build, Method, Problem, SearchSpace, Size, checks};
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels};
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

impl Problem for Hide {
    const NAME: &'static str = "hide";
    const ABOUT: &'static str =
        "Add the fewest edges between followers so that enough rank as high as every leader";
    const EXAMPLE: &'static str = "instances/clubs.txt --leaders ada,ben --followers 5";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "a small relaxation that counts new edges, then the MIP if a gap is left",
            model::exact,
        )
        .using_backend(),
        Method::heuristic(
            "heuristic",
            "anneals the choice of followers, then pairs them up",
            heuristics::annealed,
        )
        .seeded(),
        Method::heuristic(
            "hlda",
            "raises the highest followers; at most twice the optimum; degree only",
            heuristics::hlda,
        ),
        Method::heuristic(
            "rewire",
            "hlda that trades one new edge for two when stuck; degree only",
            heuristics::rewire,
        ),
        Method::exact(
            "bounded-degree",
            "rewire, then every smaller set of edges; for leaders of tiny degree; degree only",
            enumeration::solve,
        ),
        Method::heuristic(
            "greedy",
            "raises the followers that lack the fewest edges together",
            heuristics::greedy,
        ),
        Method::exact("mip", "a binary for each follower and each new edge", model::solve)
            .using_backend()
            .exporting(model::export),
        Method::heuristic(
            "random",
            "adds random edges until the leaders are hidden",
            heuristics::random,
        )
        .seeded(),
    ];

    fn labels(&self) -> &Labels {
        self.network.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.network.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = if self.shortfall.missing == 0 {
            Vec::new()
        } else {
            Item::edges(self.network.absent_edges())
        };
        SearchSpace { fixed: Vec::new(), items, size: Size::Fewest }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        if let Some(reason) = self.obstacle() {
            run.infeasible(reason);
        } else if self.shortfall.missing == 0 {
            run.offer(&[]);
            run.bound(0.0);
        } else if run.settings.method == "brute-force" {
            let followers = self.network.followers().count() as f64;
            memory::require(
                10.0 * followers * followers,
                "the list of all new edges",
                "try --method exact",
            )?;
        }
        Ok(())
    }
}

impl Build for Hide {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, _notes: &Notes) -> Result<Self> {
        checks::require_plain(&graph)?;
        checks::require_vertices(&graph, &spec.leaders, "--leaders")?;
        if spec.leaders.is_empty() {
            return Err(Error::usage("--leaders names no vertex"));
        }
        Ok(Self::new(graph, &spec.leaders, spec.followers, spec.measure))
    }
}
