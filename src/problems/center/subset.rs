//! Some of the clients, with the sites that can serve them. Their optimum bounds that of all.

use super::instance::Center;
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::costs::{Client, Site};

pub(super) struct Subset<'a> {
    problem: &'a Center,
    is_member: Vec<bool>,
    /// For each member its candidates with their costs, by site.
    rows: Vec<Vec<(Site, f64)>>,
}

impl<'a> Subset<'a> {
    pub fn new(problem: &'a Center) -> Self {
        Self { problem, is_member: vec![false; problem.location.demands.len()], rows: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn contains(&self, client: Client) -> bool {
        self.is_member[client as usize]
    }

    /// Keeps only the sites that cost at most `limit`, and returns them.
    pub fn add(&mut self, client: Client, limit: f64) -> Result<&[(Site, f64)]> {
        /// A pair, with its copies in the covers.
        const BYTES_PER_PAIR: usize = 48;
        let row = self.problem.sites_within(client, limit);
        self.is_member[client as usize] = true;
        self.rows.push(row);
        if self.rows.len().is_power_of_two() {
            let pairs: usize = self.rows.iter().map(Vec::len).sum();
            memory::require(
                (BYTES_PER_PAIR * pairs) as f64,
                "the sites near the hardest clients",
                "fewer --candidates need less",
            )?;
        }
        Ok(&self.rows[self.rows.len() - 1])
    }

    /// Forgets the pairs that cost more than `limit`.
    pub fn trim(&mut self, limit: f64) {
        self.rows.iter_mut().for_each(|row| row.retain(|pair| pair.1 <= limit));
    }

    /// The costs above `floor`.
    pub fn costs_above(&self, floor: f64) -> impl Iterator<Item = f64> {
        self.rows.iter().flatten().map(|pair| pair.1).filter(move |&cost| cost > floor)
    }

    /// For each member that no fixed site serves within `radius`, the sites that do.
    pub fn within(&self, radius: f64) -> Lists {
        let fixed = &self.problem.location.fixed;
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().filter(|pair| pair.1 <= radius).map(|pair| pair.0));
        rows.filter(|sites| {
            fixed.is_empty() || sites.clone().all(|site| fixed.binary_search(&site).is_err())
        })
        .collect()
    }
}
