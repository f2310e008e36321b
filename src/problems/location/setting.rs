//! The part of an instance that every location problem has.

use super::places::{Places, Spots};
use crate::engines::costs::{Costs, Site};
use crate::engines::median::{Median, Parts};
use crate::graph::{Graph, Labels};
use crate::problems::assignments::{self, Assignments};
use crate::problems::{SearchSpace, Size};
use crate::solve::Item;
use crate::{Error, Result};

/// Sums beyond this could overflow when they are squared.
const LARGEST_TOTAL: f64 = 1e150;

/// Sites and clients by position.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct LocationSpec {
    /// Sites in every solution.
    pub fixed: Vec<Site>,
    /// The sites to choose from; all if absent.
    pub candidates: Option<Vec<Site>>,
    /// For each client; 1 each if absent.
    pub demands: Option<Vec<f64>>,
}

/// How many sites a solution has, the fixed ones included.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupSize {
    pub most: usize,
    pub is_exact: bool,
}

impl GroupSize {
    /// Under requirements, `k` is optional and an upper limit.
    pub fn new(location: &Location, k: Option<usize>, is_limit: bool) -> Result<Self> {
        let allowed = location.allowed.iter().filter(|&&allowed| allowed).count();
        let most = match k {
            _ if is_limit => k.unwrap_or(allowed).min(allowed),
            Some(k) => k,
            None => return Err(Error::usage("give the size of the group with -k")),
        };
        location.check_size(most)?;
        Ok(Self { most, is_exact: !is_limit })
    }

    /// The sites of a solution, if it has the right size and the location allows them.
    pub fn group(self, location: &Location, solution: &[Item]) -> Result<Vec<Site>, String> {
        let count = Item::only_singles(solution)?.len();
        if count > self.most || (self.is_exact && count < self.most) {
            let fault = if self.is_exact { "not" } else { "more than" };
            return Err(format!(
                "the group has {count} {}, {fault} k = {}",
                location.nouns()[1],
                self.most
            ));
        }
        location.group(solution)
    }

    /// The least and the most sites.
    pub fn limits(self) -> (usize, usize) {
        (if self.is_exact { self.most } else { 0 }, self.most)
    }

    pub fn search_space(self, location: &Location) -> SearchSpace {
        let free = self.most - location.fixed.len();
        location.search_space(if self.is_exact { Size::Exactly(free) } else { Size::AtMost(free) })
    }

    /// The instance for the median engine, with no parts, fees or reductions.
    pub fn median<'a>(self, location: &'a Location, costs: &'a dyn Costs) -> Median<'a> {
        let mut candidates = location.free_sites();
        if let Some(graph) = location.graph() {
            candidates.sort_by_key(|&vertex| std::cmp::Reverse(graph.degree(vertex)));
        }
        let budget = self.most - location.fixed.len();
        let longest = costs.longest();
        Median {
            costs,
            reciprocal: None,
            site_names: location.labels().iter().collect(),
            client_names: location.places.client_labels().iter().collect(),
            fixed: &location.fixed,
            budget,
            least: if self.is_exact { budget } else { 0 },
            candidates,
            demands: location.demands.clone(),
            fees: Vec::new(),
            constant: 0.0,
            ceilings: costs.least(&location.fixed),
            parts: Parts::default(),
            grain: costs.grain().and_then(|grain| grain.times(&location.demands)),
            far: if longest > 0.0 { 2.0 * longest } else { 1.0 },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub places: Places,
    /// In every solution, and counted in k. Distinct.
    pub fixed: Vec<Site>,
    /// Whether each site may be chosen; true for the fixed ones.
    pub allowed: Vec<bool>,
    /// For each client; finite and not negative.
    pub demands: Vec<f64>,
}

impl Location {
    pub fn new(places: Places, spec: LocationSpec) -> Result<Self> {
        let costs = places.costs();
        let LocationSpec { mut fixed, candidates, demands } = spec;
        fixed.sort_unstable();
        fixed.dedup();
        let mut allowed = vec![candidates.is_none(); costs.site_count()];
        for &site in candidates.iter().flatten().chain(&fixed) {
            *allowed
                .get_mut(site as usize)
                .ok_or_else(|| Error::usage(format!("there is no site at position {site}")))? =
                true;
        }
        let demands = demands.unwrap_or_else(|| vec![1.0; costs.client_count()]);
        let fault = if demands.len() != costs.client_count() {
            format!("there are {} demands for {} clients", demands.len(), costs.client_count())
        } else if let Some(demand) =
            demands.iter().find(|demand| !(0.0..f64::INFINITY).contains(*demand))
        {
            format!("a demand is {demand}; it must be finite and not negative")
        } else if costs.longest() * demands.iter().sum::<f64>().max(1.0) > LARGEST_TOTAL {
            "lengths and demands are too large to add up; scale them down".to_owned()
        } else {
            return Ok(Self { places, fixed, allowed, demands });
        };
        Err(Error::Usage(fault))
    }

    pub fn costs(&self) -> &dyn Costs {
        self.places.costs()
    }

    pub fn graph(&self) -> Option<&Graph> {
        self.places.graph()
    }

    /// The names of the sites.
    pub fn labels(&self) -> &Labels {
        self.places.site_labels()
    }

    /// What messages call one site, and several.
    pub fn nouns(&self) -> [&'static str; 2] {
        if self.graph().is_some() { ["vertex", "vertices"] } else { ["site", "sites"] }
    }

    /// The candidates that are not fixed, in order.
    pub fn free_sites(&self) -> Vec<Site> {
        let mut free = self.allowed.clone();
        self.fixed.iter().for_each(|&site| free[site as usize] = false);
        (0..free.len() as Site).filter(|&site| free[site as usize]).collect()
    }

    /// Fails unless exactly `k` sites can be chosen.
    pub fn check_size(&self, k: usize) -> Result<()> {
        let count = self.allowed.len();
        let allowed = self.allowed.iter().filter(|&&allowed| allowed).count();
        let [_, sites] = self.nouns();
        let fault = if k == 0 || k > count {
            format!("k = {k} is impossible: it must be from 1 to the number of {sites}, {count}")
        } else if self.fixed.len() > k {
            format!("{} {sites} are fixed, but k = {k} and they count in it", self.fixed.len())
        } else if allowed < k {
            format!("k = {k} is impossible: only {allowed} {sites} are candidates or fixed")
        } else {
            return Ok(());
        };
        Err(Error::Usage(fault))
    }

    /// The sites of a solution, if all are allowed and no fixed one is missing.
    pub fn group(&self, solution: &[Item]) -> Result<Vec<Site>, String> {
        let mut group = Item::only_singles(solution)?;
        group.sort_unstable();
        if let Some(&site) = group.iter().find(|&&site| !self.allowed[site as usize]) {
            return Err(format!("{} is not a candidate", self.labels().get(site)));
        }
        if let Some(&site) = self.fixed.iter().find(|site| group.binary_search(site).is_err()) {
            return Err(format!(
                "the fixed {} {} is missing",
                self.nouns()[0],
                self.labels().get(site)
            ));
        }
        Ok(group)
    }

    /// `size` counts the sites that are not fixed.
    pub fn search_space(&self, size: Size) -> SearchSpace {
        SearchSpace {
            fixed: Item::singles(self.fixed.iter().copied()),
            items: Item::singles(self.free_sites()),
            size,
        }
    }

    /// Each client's nearest site of `solution`, if that costs at most `radius`.
    pub fn assignments(&self, solution: &[Item], radius: f64) -> Option<Assignments> {
        let group = Item::only_singles(solution).ok()?;
        let (site_spots, client_spots, geographic) = match &self.places {
            Places::Points { sites, clients, is_geographic, .. } => {
                (Some(&**sites), Some(&**clients), *is_geographic)
            }
            _ => (None, None, false),
        };
        let at = |spots: Option<&Spots>, index: usize| spots.map(|spots| spots.positions[index]);
        let site = |&site: &Site| assignments::Site {
            label: self.labels().get(site).to_owned(),
            coordinates: at(site_spots, site as usize),
        };
        let nearest = self.costs().nearest(&group);
        let client = |(index, label): (usize, &str)| {
            let cost = nearest.first[index];
            assignments::Client {
                label: label.to_owned(),
                served: (cost.is_finite() && cost <= radius)
                    .then_some((nearest.slot[index] as usize, cost)),
                demand: self.demands[index],
                coordinates: at(client_spots, index),
            }
        };
        let clients = self.places.client_labels().iter().enumerate().map(client).collect();
        Some(Assignments { sites: group.iter().map(site).collect(), clients, geographic })
    }
}
