//! Influence limitation: remove edges or vertices so that the sources get the least credit for
//! others' actions.

mod baselines;
mod bound;
mod continuous;
mod flags;
mod greedy;
mod instance;
mod log;
mod model;
mod paths;
mod quota;
mod reduce;
mod search;
mod simulation;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
use instance::{Candidates, Credit, GRADIENT_SAMPLES, Influence, Removal, SAMPLES, STEPS, Spec};
use log::{Log, Row};

use super::{Build, Method, Problem, SearchSpace, Size, checks};
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels};
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

impl Problem for Influence {
    const NAME: &'static str = "influence";
    const ABOUT: &'static str =
        "Remove edges or vertices so that the sources have the least influence in an action log";
    const EXAMPLE: &'static str =
        "instances/clubs.txt --actions instances/clubs-actions.csv --sources ada,ben -k 2";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound on a Lagrangian bound over paths; the MIP if that stalls",
            search::solve,
        )
        .using_backend()
        .taking_requirements(),
        Method::heuristic("heuristic", "greedy, then swaps", greedy::with_swaps)
            .taking_requirements(),
        Method::heuristic(
            "greedy",
            "1 - 1/e of the best decrease; 1/2 with --per-vertex on arcs (GRR)",
            greedy::solve,
        )
        .taking_requirements(),
        Method::heuristic(
            "continuous-greedy",
            "follows the exact multilinear gradient, then rounds",
            continuous::solve,
        )
        .seeded(),
        Method::heuristic(
            "continuous-greedy-plain",
            "CG as printed: sampled gradients, and a rounding that may leave budget unspent",
            continuous::plain,
        )
        .seeded(),
        Method::heuristic(
            "high-degree",
            "cuts the sources off their neighbours of the highest degree",
            baselines::high_degree,
        ),
        Method::heuristic(
            "ic-greedy",
            "greedy on simulated independent cascades",
            simulation::independent_cascade,
        )
        .seeded(),
        Method::heuristic(
            "lt-greedy",
            "greedy on simulated linear thresholds",
            simulation::linear_threshold,
        )
        .seeded(),
        Method::exact("mip", "a flow of credit for each edge and action", model::solve)
            .using_backend()
            .exporting(model::export)
            .extendable()
            .taking_requirements(),
        Method::heuristic("random", "a seeded random choice within the limits", baselines::random)
            .seeded(),
    ];

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = self.used_candidates().into_iter().map(|target| self.item(target)).collect();
        SearchSpace {
            fixed: Vec::new(),
            items,
            size: Size::AtMost(
                self.rules.budget.unwrap_or(usize::MAX).min(self.is_candidate.len()),
            ),
        }
    }

    fn full_search_space(&self) -> SearchSpace {
        SearchSpace { items: self.items(self.candidates()), ..self.search_space() }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let rules = self.rules;
        checks::note_if_unused(
            run,
            "--samples",
            rules.samples != SAMPLES,
            &["ic-greedy", "lt-greedy"],
        );
        checks::note_if_unused(
            run,
            "--steps",
            rules.steps != STEPS,
            &["continuous-greedy", "continuous-greedy-plain"],
        );
        checks::note_if_unused(
            run,
            "--gradient-samples",
            rules.gradient_samples != GRADIENT_SAMPLES,
            &["continuous-greedy-plain"],
        );
        Ok(())
    }
}

impl Build for Influence {
    /// The graph and the action log.
    type Data = (Graph, Vec<Row>);
    type Spec = Spec;

    fn build((graph, rows): Self::Data, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { sources, candidates, rules } = spec;
        if rules.credit == Credit::Column {
            require_credits(&graph)?;
        } else {
            checks::require_unweighted(&graph)?;
        }
        checks::require_positive(Some(rules.gradient_samples), "--gradient-samples")?;
        checks::require_vertices(&graph, &sources, "--sources")?;
        checks::require_positive(Some(rules.samples), "--samples")?;
        checks::require_positive(Some(rules.steps), "--steps")?;
        if rules.remove == Removal::Vertices && rules.per_vertex.is_some() {
            return Err(Error::usage(
                "--per-vertex limits edges; with --remove vertices, give only -k",
            ));
        }
        if sources.is_empty() {
            return Err(Error::usage("--sources names no vertex"));
        }
        for &(user, _, time) in &rows {
            checks::require_vertices(&graph, &[user], "--actions")?;
            if time.is_nan() {
                return Err(Error::usage("--actions: a time is not a number"));
            }
        }
        let log = Log::new(&graph, rows)?;
        let mut problem = Self::new(graph, log, &sources, rules);
        if let Some(candidates) = candidates {
            problem.is_candidate = listed(&problem, candidates)?;
        }
        problem.remark_on_sources(&sources, notes);
        Ok(problem)
    }
}

/// For each edge or vertex, whether it is among the `candidates`.
fn listed(problem: &Influence, candidates: Candidates) -> Result<Vec<bool>> {
    let flag = "--candidates";
    let (ends, items) = match candidates {
        Candidates::Edges(ends) => {
            (ends.iter().flat_map(|&(u, v)| [u, v]).collect(), Item::edges(ends))
        }
        Candidates::Vertices(vertices) => (vertices.clone(), Item::singles(vertices)),
    };
    checks::require_vertices(&problem.graph, &ends, flag)?;
    let mut is_listed = vec![false; problem.is_candidate.len()];
    for item in items {
        let target = problem.target(item).map_err(|why| Error::usage(format!("{flag}: {why}")))?;
        is_listed[target as usize] = true;
    }
    Ok(is_listed)
}

fn require_credits(graph: &Graph) -> Result<()> {
    if !graph.is_weighted() {
        return Err(Error::usage("--credit column needs a weight on each edge"));
    }
    let mut edges = graph.edges().iter().zip((0..).map(|edge| graph.length(edge)));
    match edges.find(|&(_, credit)| credit > 1.0) {
        Some((&(u, v), credit)) => Err(Error::usage(format!(
            "--credit column: {}:{} has {credit}, and a credit is at most 1",
            graph.label(u),
            graph.label(v)
        ))),
        None => Ok(()),
    }
}
