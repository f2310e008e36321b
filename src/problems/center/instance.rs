//! An instance and its objective.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

use crate::engines::costs::{Client, Site};
use crate::problems::location::{GroupSize, Location, LocationSpec};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Spec {
    #[serde(flatten)]
    pub location: LocationSpec,
    /// The number of sites. It may be absent only with `at_most`.
    pub budget: Option<usize>,
    /// Fewer sites are allowed too, as under requirements.
    pub at_most: bool,
}

pub(crate) struct Center {
    pub location: Location,
    pub size: GroupSize,
}

impl Center {
    /// Whether these sites may be chosen together, whomever they serve.
    pub(super) fn allows(&self, solution: &[Item], run: &Run) -> bool {
        self.size.group(&self.location, solution).is_ok()
            && run.requirements.check(solution).is_ok()
    }

    /// How many sites a solution may have besides the fixed ones.
    pub(super) fn free_counts(&self) -> RangeInclusive<usize> {
        let most = self.size.most - self.location.fixed.len();
        if self.size.is_exact { most..=most } else { 0..=most }
    }

    /// The candidates that cost `client` at most the finite `limit`, with their costs.
    pub(super) fn sites_within(&self, client: Client, limit: f64) -> Vec<(Site, f64)> {
        let costs = (0..).zip(self.location.costs().to_client(client));
        costs
            .filter(|&(site, cost)| self.location.allowed[site as usize] && cost <= limit)
            .collect()
    }

    /// The client with demand whose cost is largest; the first among equals.
    pub(super) fn worst_client(&self, costs: &[f64]) -> Option<Client> {
        let clients = (0..costs.len()).rev().filter(|&client| self.location.demands[client] > 0.0);
        clients.max_by(|&a, &b| costs[a].total_cmp(&costs[b])).map(|client| client as Client)
    }
}

impl Objective for Center {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        self.location.costs().step()
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let group = self.size.group(&self.location, solution)?;
        let costs = self.location.costs().least(&group);
        let Some(worst) = self.worst_client(&costs) else { return Ok(Score::exact(0.0)) };
        let name = self.location.places.client_labels().get(worst);
        match costs[worst as usize] {
            f64::INFINITY => Err(format!("no site of it can serve {name}")),
            cost => Ok(Score::exact(cost).with("worst_client", name)),
        }
    }
}
