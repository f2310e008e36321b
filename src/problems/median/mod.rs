//! The p-median problem on graphs, points and cost tables. See models/median.md.

mod capacity;
mod flags;
mod packing;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use capacity::Capacities;
pub(crate) use flags::entries;

use super::assignments::Assignments;
use super::location::farness::{Farness, OnMedian, Reductions};
use super::location::{GroupSize, Location, LocationSpec, Places};
use super::{Build, Method, Problem, SearchSpace};
use crate::base::notes::Notes;
use crate::certificate::Statement;
use crate::engines::median::{Median, exact};
use crate::graph::{Graph, Labels};
use crate::mip::Model;
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct PMedian {
    farness: Arc<Farness>,
    capacities: Option<Arc<Capacities>>,
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Spec {
    pub budget: Option<usize>,
    /// Whether the budget is optional and an upper limit.
    pub at_most: bool,
    pub location: LocationSpec,
    /// The most demand that each site can serve.
    pub capacities: Option<Vec<f64>>,
}

impl Build for PMedian {
    type Data = Places;
    type Spec = Spec;

    fn build(places: Places, spec: Spec, _notes: &Notes) -> Result<Self> {
        let location = Location::new(places, spec.location)?;
        let size = GroupSize::new(&location, spec.budget, spec.at_most)?;
        let farness = Arc::new(Farness { location, size });
        let capacities = spec
            .capacities
            .map(|limits| Capacities::new(farness.clone(), limits).map(Arc::new))
            .transpose()?;
        Ok(Self { farness, capacities })
    }
}

impl Objective for PMedian {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        self.farness.step()
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let (group, total) = self.farness.evaluate(solution)?;
        let total = match &self.capacities {
            Some(capacities) => capacities.best_plan(&group)?.total,
            None => total,
        };
        Ok(self.score(total))
    }
}

impl PMedian {
    fn score(&self, total: f64) -> Score {
        let demand: f64 = self.farness.location.demands.iter().sum();
        Score::exact(total).with("mean_cost", if demand > 0.0 { total / demand } else { 0.0 })
    }

    /// Runs `plain`, unless there are capacities.
    fn solve(&self, plain: Method<Self>, run: &Run) -> Result<()> {
        let Some(capacities) = &self.capacities else { return (plain.run)(self, run) };
        let score = |total| self.score(total);
        if run.settings.warm_start || !plain.about.exact {
            capacities.start(&self.without_capacities(run)?, &score, run)?;
        }
        if plain.about.exact { capacities.optimise(&score, run) } else { Ok(()) }
    }

    /// A good group if capacities are left aside. Its bound holds with them too.
    fn without_capacities(&self, run: &Run) -> Result<Vec<u32>> {
        run.phase("heuristic");
        let plain = Arc::new(Self { farness: self.farness.clone(), capacities: None });
        let own = Run::new(plain, run.settings.clone(), run.notes.clone(), Instant::now())
            .under(run.requirements.clone());
        exact::heuristic(&self.farness.median(Reductions::None, &own)?, &own)?;
        own.progress().bound.into_iter().for_each(|bound| run.bound(bound));
        Ok(own.best_singles())
    }

    fn assignment_model(&self, run: &Run) -> Result<Model> {
        match (&self.capacities, Self::ILP.model) {
            (None, Some(plain)) => plain(self, run),
            (Some(capacities), _) => capacities.export(run),
            (None, None) => Err(Error::Internal("ilp has no model".to_owned())),
        }
    }
}

impl OnMedian for PMedian {
    fn with_median<T>(
        &self,
        reductions: Reductions,
        run: &Run,
        work: impl FnOnce(&Median) -> Result<T>,
    ) -> Result<T> {
        if self.capacities.is_some() {
            return Err(Error::usage(format!(
                "{} does not take --capacity; use --method exact, ilp or heuristic",
                run.settings.method
            )));
        }
        work(&self.farness.median(reductions, run)?)
    }
}

impl Problem for PMedian {
    const NAME: &'static str = "median";
    const ABOUT: &'static str = "The k sites that serve all clients at the least cost (p-median)";
    const EXAMPLE: &'static str = "instances/towns.csv -k 4 --demand population";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method { run: |problem, run| problem.solve(Self::EXACT, run), ..Self::EXACT },
        Method { run: |problem, run| problem.solve(Self::HEURISTIC, run), ..Self::HEURISTIC },
        Self::GREEDY,
        Self::LOCAL_SEARCH,
        Self::GROVER,
        Self::GROVER_LP,
        Self::ILP_IND,
        Method {
            run: |problem, run| problem.solve(Self::ILP, run),
            ..Self::ILP.exporting(Self::assignment_model)
        },
    ];

    fn labels(&self) -> &Labels {
        self.farness.location.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        self.farness.location.graph()
    }

    fn assignments(&self, solution: &[Item]) -> Option<Assignments> {
        let mut assignments = self.farness.location.assignments(solution, f64::INFINITY)?;
        let group = Item::only_singles(solution).ok()?;
        if let Some(plan) = self
            .capacities
            .as_ref()
            .filter(|_| !group.is_empty())
            .and_then(|capacities| capacities.best_plan(&group).ok())
        {
            for (client, &(site, cost)) in assignments.clients.iter_mut().zip(&plan.served) {
                client.served =
                    group.iter().position(|&member| member == site).map(|slot| (slot, cost));
            }
        }
        Some(assignments)
    }

    fn search_space(&self) -> SearchSpace {
        self.farness.size.search_space(&self.farness.location)
    }

    fn statement(&self) -> Option<Result<Statement>> {
        let refusal = || Err(Error::usage("there are no certificates with --capacity"));
        Some(if self.capacities.is_some() { refusal() } else { self.farness.statement(Self::NAME) })
    }

    fn root_radii(&self, run: &Run) -> Result<Option<Vec<f64>>> {
        self.farness.root_radii(run)
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let shortage = || self.capacities.as_ref()?.shortage();
        if let Some(reason) = self.farness.obstacle().or_else(shortage) {
            run.infeasible(reason);
        }
        Ok(())
    }
}
