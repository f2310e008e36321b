//! The cost of serving each client from each site.

use super::attributes::About;
use crate::graph::Labels;
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct CostTable {
    pub sites: Labels,
    pub clients: Labels,
    /// Client, site and a finite cost that is not negative; sorted, each pair once. A pair that is
    /// missing cannot be served.
    pub entries: Vec<(u32, u32, f64)>,
    pub(super) about: About,
}

impl CostTable {
    /// An entry that is infinite or NaN is left out. Of repeated pairs the least cost stays.
    pub fn new(
        clients: &[String],
        sites: &[String],
        mut entries: Vec<(u32, u32, f64)>,
    ) -> Result<Self> {
        let mut table = Self::default();
        for (labels, names) in [(&mut table.clients, clients), (&mut table.sites, sites)] {
            if let Some((name, _)) =
                names.iter().zip(0..).find(|&(name, position)| labels.intern(name) != position)
            {
                return Err(Error::usage(format!("the label {name:?} comes twice")));
            }
        }
        for (client, site, cost) in &mut entries {
            let ends = clients.get(*client as usize).zip(sites.get(*site as usize));
            let (client, site) = ends.ok_or_else(|| Error::usage("a cost is out of range"))?;
            if *cost < 0.0 {
                return Err(Error::usage(format!(
                    "the cost {cost} from site {site} to client {client} is negative"
                )));
            }
            // Turns -0 into 0.
            *cost += 0.0;
        }
        entries.retain(|entry| entry.2.is_finite());
        if entries.is_empty() {
            return Err(Error::usage("there are no costs"));
        }
        table.entries = entries;
        table.merge_repeats();
        Ok(table)
    }

    /// Sorts the entries and keeps the least cost of each pair. Returns how many went.
    pub(super) fn merge_repeats(&mut self) -> usize {
        self.entries.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        let listed = self.entries.len();
        self.entries.dedup_by_key(|entry| (entry.0, entry.1));
        listed - self.entries.len()
    }
}
