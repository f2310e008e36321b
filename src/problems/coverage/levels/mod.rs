//! The level bound, for candidates that all touch the group.
//!
//! A pair at distance D gains only if, for every a, one end comes within a of the group or the
//! other within D - 1 - a. `models/coverage.md` gives the whole argument.

mod balls;
mod cuts;
mod table;

use std::sync::Arc;

use balls::Balls;
use cuts::Cuts;
use table::{OpenPairs, Table};

use super::group::{Group, Measure};
use crate::Result;
use crate::engines::budget::Decision;
use crate::engines::majorants::bundle::{self, Start};
use crate::engines::majorants::{Majorant, Node, Relaxation, Relaxed, Solutions, branching_scores};
use crate::solve::{Item, Run};

/// So many members have levels of their own. More are merged, which only weakens the bound.
const LANES: usize = 8;
/// A node hands on its own list of pairs only if that is this many times shorter than its parent's.
const WORTH_KEEPING: usize = 4;

pub(super) struct Levels<'a> {
    table: Table<'a>,
    pairs: Arc<OpenPairs>,
}

pub(super) struct Warm {
    pairs: Arc<OpenPairs>,
    start: Option<Start>,
}

impl<'a> Levels<'a> {
    /// `None` if the tables are too large, or the run is stopped first.
    pub fn new(group: &'a Group, run: &Run) -> Option<Self> {
        Table::new(group, run).map(|(table, pairs)| Self { table, pairs: Arc::new(pairs) })
    }

    pub fn start(&self) -> Warm {
        Warm { pairs: self.pairs.clone(), start: None }
    }

    /// With `L` lanes, whose members stay at least `GAP` apart.
    fn relax_in<const L: usize, const GAP: usize, const TIES: bool>(
        &self,
        node: &mut Node,
        warm: &Warm,
        owners: &[u32],
    ) -> Option<Relaxed<Warm>> {
        let free = node.positions(Decision::Free);
        let left = node.left();
        let members = self.table.members(&node.positions(Decision::In));
        let balls = Balls::<L>::new(&self.table, &members, owners, &free, TIES);
        let (cuts, mut live) = Cuts::<L, GAP, TIES>::new(&self.table, &members, balls, &warm.pairs);
        node.apply(&free, &Majorant { constant: cuts.ceiling(), gains: vec![0.0; free.len()] });

        let start = if left == 1 {
            let mix = cuts.of_last_edge();
            node.apply(&free, &mix);
            Start { items: free, point: mix.gains.clone(), mix }
        } else {
            bundle::minimise_bound(node, free, warm.start.as_ref(), |point| {
                cuts.least_at(point, left)
            })
        };
        if !node.is_closed() {
            node.round(&start.items, &start.point);
        }
        let mut bytes = 20 * start.items.len();

        let pairs = if WORTH_KEEPING * live.pairs.len() < warm.pairs.pairs.len() {
            live.pairs.shrink_to_fit();
            bytes += size_of_val(&live.pairs[..]);
            Arc::new(live)
        } else {
            warm.pairs.clone()
        };
        let scores = branching_scores(&start.point, &start.mix.gains);
        Some(Relaxed { warm: Warm { pairs, start: Some(start) }, bytes, scores })
    }
}

impl Solutions for Levels<'_> {
    fn item_count(&self) -> usize {
        self.table.group.candidates.len()
    }

    fn items(&self, chosen: &[u32]) -> Vec<Item> {
        self.table.group.items(chosen)
    }

    fn objective(&self, chosen: &[u32]) -> f64 {
        let members = self.table.members(chosen);
        let gained: f64 = self.pairs.pairs.iter().map(|pair| members.standing(pair).value).sum();
        self.table.group.pairs.weight() * (self.pairs.settled + gained)
    }
}

impl Relaxation for Levels<'_> {
    type Warm = Warm;
    const BATCH: usize = 16;

    fn relax(&self, node: &mut Node, warm: &Warm) -> Result<Option<Relaxed<Warm>>> {
        let group = self.table.group;
        let ends = |&item: &u32| group.candidates[item as usize];
        let mut owners: Vec<u32> =
            node.positions(Decision::Free).iter().map(|item| ends(item).0).collect();
        owners.dedup();
        let is_open = |item: u32| node.decisions[item as usize] != Decision::Out;
        let may_meet = |&one: &u32| {
            let is_linked = |&other: &u32| {
                group.graph.find_edge(one, other).is_some()
                    || group.position((one, other)).is_some_and(is_open)
            };
            owners.iter().any(is_linked)
        };
        let ties = group.measure == Measure::Betweenness && owners.len() <= LANES;
        let relax = match (owners.len(), owners.iter().any(may_meet), ties) {
            (1, _, false) => Self::relax_in::<1, 0, false>,
            (1, _, true) => Self::relax_in::<1, 0, true>,
            (_, true, false) => Self::relax_in::<LANES, 1, false>,
            (_, true, true) => Self::relax_in::<LANES, 1, true>,
            (_, false, false) => Self::relax_in::<LANES, 2, false>,
            (_, false, true) => Self::relax_in::<LANES, 2, true>,
        };
        Ok(relax(self, node, warm, &owners))
    }
}
