//! An instance and its objective.

use serde::{Deserialize, Serialize};

use crate::base::bits::lanes_of;
use crate::engines::costs::Site;
use crate::problems::location::{Location, LocationSpec};
use crate::solve::{Evaluation, Item, Objective, Outcome, Score, Sense, Step};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    #[serde(flatten)]
    pub location: LocationSpec,
    pub radius: f64,
    /// Serve the most demand with at most this many sites.
    #[serde(default)]
    pub budget: Option<usize>,
    /// How many sites a client needs within the radius; 1 if absent.
    #[serde(default)]
    pub times: Option<usize>,
}

pub(crate) struct Service {
    pub location: Location,
    pub radius: f64,
    /// The radius, with room for the rounding in a sum of lengths.
    pub reach: f64,
    pub budget: Option<usize>,
    pub times: usize,
}

impl Service {
    /// `reach` for each client with demand, and a negative number for the others.
    pub(super) fn radii(&self) -> Vec<f64> {
        self.location
            .demands
            .iter()
            .map(|&demand| if demand > 0.0 { self.reach } else { -1.0 })
            .collect()
    }

    /// Whether each client has enough of `group` within the radius.
    pub(super) fn served_by(&self, group: &[Site]) -> Vec<bool> {
        let costs = self.location.costs();
        if self.times == 1 {
            return costs.least(group).iter().map(|&cost| cost <= self.reach).collect();
        }
        let mut counts = vec![0; costs.client_count()];
        let radii = vec![self.reach.next_up(); counts.len()];
        let reach = costs.below(&radii);
        let mut scanner = reach.scanner();
        for batch in group.chunks(reach.batch()) {
            scanner.scan(batch, &mut |client, _, lanes| {
                counts[client as usize] += lanes_of(lanes).count()
            });
        }
        counts.iter().map(|&count| count >= self.times).collect()
    }

    /// Names a client with demand that is not `served`, and what it lacks among `sites`.
    pub(super) fn fault(&self, served: &[bool], sites: &str) -> Option<String> {
        let client = (0..served.len())
            .find(|&client| !served[client] && self.location.demands[client] > 0.0)?;
        let name = self.location.places.client_labels().get(client as u32);
        Some(match self.times {
            1 => format!("{name} has no {sites} within the radius"),
            times => format!("{name} has fewer than {times} {sites}s within the radius"),
        })
    }
}

impl Objective for Service {
    fn sense(&self) -> Sense {
        if self.budget.is_some() { Sense::Max } else { Sense::Min }
    }

    fn step(&self) -> Step {
        if self.budget.is_some() {
            Step::of(self.location.demands.iter().copied())
        } else {
            Step::ONE
        }
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let group = self.location.group(solution)?;
        if let Some(k) = self.budget.filter(|&k| group.len() > k) {
            return Err(format!("it has {} sites, more than k = {k}", group.len()));
        }
        let served = self.served_by(&group);
        let demands = &self.location.demands;
        let covered = demands
            .iter()
            .zip(&served)
            .filter(|(_, served)| **served)
            .fold(0.0, |sum, (demand, _)| sum + demand);
        let objective = match self.budget {
            Some(_) => covered,
            None => self.fault(&served, "site").map_or(Ok(group.len() as f64), Err)?,
        };
        Ok(Score::exact(objective)
            .with("sites", group.len())
            .with("covered_demand", Outcome::number(covered))
            .with("total_demand", Outcome::number(demands.iter().sum())))
    }
}
