//! Group harmonic centrality: the k vertices with the greatest Σ 1/distance to all others. See
//! models/group-harmonic.md.

mod flags;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;

use super::assignments::Assignments;
use super::location::farness::{OnMedian, Reductions};
use super::location::{GroupSize, Location, LocationSpec, Places};
use super::{Build, Method, Problem, SearchSpace};
use crate::graph::components::Components;

use crate::base::notes::Notes;
use crate::engines::costs::{Client, Reciprocal, Site};
use crate::engines::median::Median;
use crate::graph::{Graph, Labels};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

/// Sums of 1/hops are multiples of one over the least common multiple of the hops. Beyond this
/// many, that is too fine to help.
const MOST_HOPS_FOR_A_STEP: f64 = 16.0;
/// Sums beyond this could overflow when they are squared.
const LARGEST_TOTAL: f64 = 1e150;

#[derive(Clone, Debug)]
pub(crate) struct GroupHarmonic {
    location: Location,
    size: GroupSize,
    /// For each client, the greatest 1/distance that a site other than itself can give it.
    tops: Vec<f64>,
    /// For each site, the client that it is, if it is one.
    selves: Vec<Option<Client>>,
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Spec {
    pub budget: Option<usize>,
    /// Whether the budget is optional and an upper limit.
    pub at_most: bool,
    pub location: LocationSpec,
}

impl Build for GroupHarmonic {
    type Data = Places;
    type Spec = Spec;

    fn build(places: Places, spec: Spec, _notes: &Notes) -> Result<Self> {
        let location = Location::new(places, spec.location)?;
        let size = GroupSize::new(&location, spec.budget, spec.at_most)?;
        let (tops, selves) = tops_and_selves(&location)?;
        if tops
            .iter()
            .zip(&location.demands)
            .any(|(top, demand)| top * demand.max(1.0) > LARGEST_TOTAL)
        {
            return Err(Error::usage(
                "distances are too short to add up their reciprocals; scale them up",
            ));
        }
        Ok(Self { location, size, tops, selves })
    }
}

/// A site is the client of the same name, if that lies at distance 0. Any other such pair is
/// refused.
fn tops_and_selves(location: &Location) -> Result<(Vec<f64>, Vec<Option<Client>>)> {
    let costs = location.costs();
    let clients = location.places.client_labels();
    if costs.counts_hops() {
        return Ok((vec![1.0; clients.len()], (0..clients.len() as Client).map(Some).collect()));
    }
    let sites = [&location.fixed[..], &location.free_sites()].concat();
    let nearest = costs.nearest(&sites);
    let mut selves = vec![None; costs.site_count()];
    let mut tops = Vec::new();
    for (client, label) in clients.iter().enumerate() {
        let site = sites.get(nearest.slot[client] as usize).copied();
        let own = site
            .filter(|&site| nearest.first[client] == 0.0 && location.labels().get(site) == label);
        own.into_iter().for_each(|site| selves[site as usize] = Some(client as Client));
        let distance = if own.is_some() { nearest.second[client] } else { nearest.first[client] };
        if distance == 0.0 && location.demands[client] > 0.0 {
            return Err(Error::usage(format!(
                "{label} lies at distance 0 from another site, so 1/distance is infinite"
            )));
        }
        tops.push(if distance > 0.0 { distance.recip() } else { 0.0 });
    }
    Ok((tops, selves))
}

impl Objective for GroupHarmonic {
    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn step(&self) -> Step {
        let Some(graph) = self
            .location
            .graph()
            .filter(|graph| !graph.is_weighted() && !graph.is_directed() && !graph.has_zones())
        else {
            return Step::UNKNOWN;
        };
        // No distance in a component is more than twice the longest from one of its vertices.
        let components = Components::new(graph);
        let mut hubs: Vec<Option<Site>> = vec![None; components.count()];
        for vertex in graph.vertices() {
            let hub = &mut hubs[components.of[vertex as usize] as usize];
            *hub = hub.filter(|&hub| graph.degree(hub) >= graph.degree(vertex)).or(Some(vertex));
        }
        let hubs: Vec<Site> = hubs.into_iter().flatten().collect();
        let longest = 2.0 * self.location.costs().least(&hubs).into_iter().fold(0.0, f64::max);
        if longest > MOST_HOPS_FOR_A_STEP {
            return Step::UNKNOWN;
        }
        let multiple = (2..=longest as u32).fold(1, |multiple: u32, hops| {
            (1..=hops)
                .map(|times| times * multiple)
                .find(|next| next % hops == 0)
                .unwrap_or(multiple)
        });
        Step::of(self.location.demands.iter().copied()).over(f64::from(multiple))
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let distances = self.location.costs().least(&self.size.group(&self.location, solution)?);
        let outside =
            distances.iter().zip(&self.location.demands).filter(|(distance, _)| **distance > 0.0);
        Ok(Score::exact(outside.fold(0.0, |sum, (distance, demand)| sum + demand / distance)))
    }
}

impl OnMedian for GroupHarmonic {
    /// A client costs its top less 1/distance. A member costs nothing but counts for nothing
    /// either, so it pays its top as a fee.
    fn with_median<T>(
        &self,
        _: Reductions,
        _: &Run,
        work: impl FnOnce(&Median) -> Result<T>,
    ) -> Result<T> {
        let location = &self.location;
        let costs = Reciprocal { distances: location.costs(), tops: self.tops.clone() };
        let mut median = self.size.median(location, &costs);
        let worth = |client: usize| location.demands[client] * self.tops[client];
        median.reciprocal = Some(&costs);
        median.fees = self
            .selves
            .iter()
            .map(|own| own.map_or(0.0, |client| worth(client as usize)))
            .collect();
        let fixed_fees: f64 = location.fixed.iter().map(|&site| median.fees[site as usize]).sum();
        median.constant = fixed_fees - (0..self.tops.len()).map(worth).sum::<f64>();
        work(&median)
    }
}

impl Problem for GroupHarmonic {
    const NAME: &'static str = "group-harmonic";
    const ABOUT: &'static str = "The k vertices with the greatest sum of 1/distance to all others";
    const EXAMPLE: &'static str = "instances/harbour.edges -k 5";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] = &[
        Self::EXACT,
        Self::HEURISTIC,
        Self::GREEDY,
        Self::LOCAL_SEARCH,
        Self::GROVER,
        Self::GROVER_LP,
        Self::ILP_IND,
        Self::ILP,
    ];

    fn labels(&self) -> &Labels {
        self.location.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        self.location.graph()
    }

    fn assignments(&self, solution: &[Item]) -> Option<Assignments> {
        self.location.assignments(solution, f64::INFINITY)
    }

    fn search_space(&self) -> SearchSpace {
        self.size.search_space(&self.location)
    }
}
