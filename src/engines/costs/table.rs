//! Costs that are listed pair by pair.

use super::grain::Grain;
use super::source::{Client, Costs, Reach, Scanner, Site};
use crate::base::nearest::Nearest;
use crate::solve::Step;
use crate::{Error, Result};

/// A pair that is not listed cannot be served.
#[derive(Clone, Debug)]
pub(crate) struct CostTable {
    client_count: usize,
    /// The clients of each site, with their costs.
    columns: Vec<Vec<(Client, f64)>>,
}

impl CostTable {
    /// The cheapest of repeated pairs stays.
    pub fn new(
        site_count: usize,
        client_count: usize,
        entries: impl IntoIterator<Item = (Client, Site, f64)>,
    ) -> Result<Self> {
        let mut columns = vec![Vec::new(); site_count];
        for (client, site, cost) in entries {
            if site as usize >= site_count || client as usize >= client_count {
                return Err(Error::usage(format!("there is no site {site} or no client {client}")));
            }
            if !(0.0..f64::INFINITY).contains(&cost) {
                return Err(Error::usage(format!(
                    "a cost is {cost}; it must be finite and not negative"
                )));
            }
            columns[site as usize].push((client, cost + 0.0));
        }
        for column in &mut columns {
            column.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            column.dedup_by_key(|entry| entry.0);
        }
        Ok(Self { client_count, columns })
    }

    /// Whether every site can serve every client.
    pub fn is_complete(&self) -> bool {
        self.columns.iter().all(|column| column.len() == self.client_count)
    }

    /// Each site, client and cost.
    pub fn entries(&self) -> impl Iterator<Item = (Site, Client, f64)> {
        self.columns.iter().zip(0..).flat_map(|(column, site)| {
            column.iter().map(move |&(client, cost)| (site, client, cost))
        })
    }

    fn costs(&self) -> impl Iterator<Item = f64> + Clone {
        self.columns.iter().flatten().map(|entry| entry.1)
    }
}

impl Costs for CostTable {
    fn site_count(&self) -> usize {
        self.columns.len()
    }

    fn client_count(&self) -> usize {
        self.client_count
    }

    fn longest(&self) -> f64 {
        self.costs().fold(0.0, f64::max)
    }

    fn step(&self) -> Step {
        Step::of(self.costs())
    }

    fn grain(&self) -> Option<Grain> {
        Grain::of(self.costs(), f64::max)
    }

    fn home(&self, site: Site) -> Option<Client> {
        self.columns[site as usize].iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
    }

    fn nearest(&self, group: &[Site]) -> Nearest {
        let mut nearest = Nearest::new(self.client_count);
        for (&site, slot) in group.iter().zip(0..) {
            for &(client, cost) in &self.columns[site as usize] {
                nearest.improve(client, cost, slot);
            }
        }
        nearest
    }

    fn to_client(&self, client: Client) -> Vec<f64> {
        let cost = |column: &Vec<(Client, f64)>| {
            column
                .binary_search_by_key(&client, |entry| entry.0)
                .map_or(f64::INFINITY, |place| column[place].1)
        };
        self.columns.iter().map(cost).collect()
    }

    fn below(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        Box::new(Below { table: self, radii: radii.to_vec() })
    }
}

struct Below<'a> {
    table: &'a CostTable,
    radii: Vec<f64>,
}

impl Reach for Below<'_> {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(self)
    }
}

impl Scanner for &Below<'_> {
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64)) {
        for (lane, &site) in sites.iter().enumerate() {
            for &(client, cost) in &self.table.columns[site as usize] {
                if cost < self.radii[client as usize] {
                    visit(client, cost, 1 << lane);
                }
            }
        }
    }
}
