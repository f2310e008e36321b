//! The questions that a source of costs answers.

use rayon::prelude::*;

use super::grain::Grain;
use crate::Result;
use crate::base::bits::lanes_of;
use crate::base::nearest::Nearest;
use crate::base::{Lists, memory};
use crate::solve::{Run, Step};

/// A place that can be chosen, by its position.
pub(crate) type Site = u32;
/// A place to be served, by its position. Its number says nothing of the site with that number.
pub(crate) type Client = u32;

/// Costs are not negative, and infinite where a site cannot serve a client. Groups and lists of
/// sites hold no site twice.
pub(crate) trait Costs: Send + Sync {
    fn site_count(&self) -> usize;

    fn client_count(&self) -> usize;

    /// No finite cost is larger.
    fn longest(&self) -> f64;

    /// What all costs are multiples of.
    fn step(&self) -> Step;

    /// A coarser step that all costs nearly keep to.
    fn grain(&self) -> Option<Grain> {
        None
    }

    /// Whether costs count hops, so that they take few values.
    fn counts_hops(&self) -> bool {
        false
    }

    /// The client that is cheapest for a site, which tells roughly where the site lies.
    fn home(&self, site: Site) -> Option<Client>;

    /// The work of one scan without limits.
    fn size(&self) -> usize {
        self.client_count()
    }

    /// Each client's two cheapest members of `group`.
    fn nearest(&self, group: &[Site]) -> Nearest;

    /// Each client's cost from its cheapest member of `group`.
    fn least(&self, group: &[Site]) -> Vec<f64> {
        self.nearest(group).first
    }

    /// Each site's cost to `client`. It may be added up in another order than in `least`.
    fn to_client(&self, client: Client) -> Vec<f64>;

    /// The pairs that cost less than the client's radius. Their costs are those of `least`, to
    /// the bit.
    fn below(&self, radii: &[f64]) -> Box<dyn Reach + '_>;

    /// Like `below`, but for many sites: it may take time to prepare, and add up a cost in another
    /// order.
    fn below_in_bulk(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        self.below(radii)
    }
}

/// The pairs within some radii.
pub(crate) trait Reach: Sync {
    /// How many sites to scan at once; at most 64.
    fn batch(&self) -> usize {
        16
    }

    /// Buffers for one thread.
    fn scanner(&self) -> Box<dyn Scanner + '_>;

    /// A rank for each site, if a batch of sites with close ranks is scanned faster.
    fn ranks(&self) -> Option<&[u32]> {
        None
    }

    /// An upper bound on every site's gain, if there is one that costs far less than scanning.
    fn gain_bounds(&self, _demands: &[f64]) -> Option<Vec<f64>> {
        None
    }
}

pub(crate) trait Scanner {
    /// Calls `visit(client, cost, lanes)` so that each pair within the radii comes once. Bit i of
    /// `lanes` stands for `sites[i]`.
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64));

    /// Σ demand × max(0, radius − cost) for each site, where `radii` are finite and no larger than
    /// those of the scanner.
    fn gains(&mut self, sites: &[Site], radii: &[f64], demands: &[f64]) -> Vec<f64> {
        let mut gains = vec![0.0; sites.len()];
        self.scan(sites, &mut |client, cost, lanes| {
            let gain = demands[client as usize] * (radii[client as usize] - cost);
            if gain > 0.0 {
                lanes_of(lanes).for_each(|lane| gains[lane] += gain);
            }
        });
        gains
    }
}

/// For each site, what `entry` makes of each client within reach and its cost. `None` if the run
/// stops first.
///
/// # Errors
/// If the lists, at `bytes_each` an entry, would not fit in memory.
pub(crate) fn scan_all<Entry: Clone + Send>(
    reach: &dyn Reach,
    sites: &[Site],
    bytes_each: f64,
    run: &Run,
    entry: impl Fn(Client, f64) -> Entry + Sync,
) -> Result<Option<Vec<Vec<Entry>>>> {
    /// Memory is checked after about this many entries.
    const CHECK_EVERY: usize = 2_000_000;
    let mut order: Vec<usize> = (0..sites.len()).collect();
    if sites.len() > reach.batch()
        && let Some(ranks) = reach.ranks()
    {
        order.sort_unstable_by_key(|&place| ranks[sites[place] as usize]);
    }
    let scan = |scanner: &mut Box<dyn Scanner + '_>, places: &[usize]| {
        let batch: Vec<Site> = places.iter().map(|&place| sites[place]).collect();
        let mut lists = vec![Vec::new(); batch.len()];
        if !run.should_stop() {
            scanner.scan(&batch, &mut |client, cost, lanes| {
                lanes_of(lanes).for_each(|lane| lists[lane].push(entry(client, cost)));
            });
        }
        lists.iter_mut().for_each(Vec::shrink_to_fit);
        lists
    };
    let mut lists = vec![Vec::new(); sites.len()];
    let mut entries = 0;
    let mut done = 0;
    while done < order.len() {
        let affordable = CHECK_EVERY.saturating_mul(done) / entries.max(1);
        let size = affordable.min(8 * done).max(rayon::current_num_threads() * reach.batch());
        let part = &order[done..order.len().min(done + size.next_multiple_of(reach.batch()))];
        let batches =
            part.par_chunks(reach.batch()).with_min_len((size / reach.batch() / 8).max(1));
        let found: Vec<_> = batches.map_init(|| reach.scanner(), scan).collect();
        for (&place, list) in part.iter().zip(found.into_iter().flatten()) {
            entries += list.len();
            lists[place] = list;
        }
        if run.should_stop() {
            return Ok(None);
        }
        done += part.len();
        memory::require(
            bytes_each * entries as f64,
            "listing the clients near each site",
            "fewer --candidates need less",
        )?;
    }
    Ok(Some(lists))
}

/// For each of `sites`, the clients whose cost is at most their radius, sorted. A negative radius
/// leaves a client out. `None` if the run stops first.
///
/// # Errors
/// If the lists would not fit in memory.
pub(crate) fn near_lists(
    costs: &dyn Costs,
    sites: &[Site],
    radii: &[f64],
    run: &Run,
) -> Result<Option<Lists>> {
    let radii: Vec<f64> = radii.iter().map(|radius| radius.next_up().max(0.0)).collect();
    let lists = scan_all(&*costs.below(&radii), sites, 12.0, run, |client, _| client)?;
    Ok(lists.map(|mut lists| {
        lists.par_iter_mut().for_each(|list| list.sort_unstable());
        lists.into_iter().collect()
    }))
}
