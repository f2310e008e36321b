//! Branch-and-cut for the forms that the Lagrangian searches do not take.

use super::greedy::Greedy;
use super::instance::{Covering, Goal};
use super::model::Formulation;
use crate::Result;
use crate::engines::branch_and_cut::{self, Plugin, Relation, Relaxation, Stage};
use crate::engines::zero_half::{WholeRow, ZeroHalf};
use crate::mip::Var;
use crate::solve::Run;

/// How far a heuristic searches once it has a solution.
pub(super) const HEURISTIC_NODES: usize = 50;

/// A cut must be broken by this much to be worth its row.
const LEAST_VIOLATION: f64 = 0.05;
/// Rounding runs at each of the first nodes, and then at one in so many.
const ROUNDING_PERIOD: usize = 10;

struct Cuts<'a> {
    covering: &'a Covering,
    needs: Vec<usize>,
    takes: Vec<Option<Var>>,
    covered: Vec<Option<Var>>,
    zero_half: ZeroHalf,
    greedy: Greedy<'a>,
    nodes: usize,
    node_limit: usize,
    run: &'a Run,
}

impl Covering {
    /// Goes on past `node_limit` nodes only while there is no solution.
    pub(super) fn branch_and_cut(&self, node_limit: usize, run: &Run) -> Result<()> {
        let Formulation { model, takes, covered } =
            self.formulation(|set| set, |element| element, run);
        let needs = self.needs();
        let is_full = matches!(self.goal, Goal::Cheapest { spare: 0 });
        let rows = self.holders.iter().zip(&needs).filter(|(_, need)| is_full && **need > 0);
        let rows = rows.map(|(sets, &need)| {
            WholeRow::at_least(sets.iter().filter_map(|&set| takes[set as usize]), need as u32)
        });
        let zero_half = ZeroHalf::new(rows.collect(), run);
        let mut cuts = Cuts {
            covering: self,
            needs,
            takes,
            covered,
            zero_half,
            greedy: Greedy::new(self, run),
            nodes: 0,
            node_limit,
            run,
        };
        branch_and_cut::optimise(&mut Relaxation::new(&model, run)?, &mut cuts, run)
    }
}

impl Plugin for Cuts<'_> {
    /// An element that is covered n times is covered n − j times without any j of its sets.
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, _: &Run) -> Result<()> {
        if stage.is_integral {
            return Ok(());
        }
        if stage.depth == 0 {
            self.zero_half.separate(lp);
        }
        for ((sets, covered), &need) in
            self.covering.holders.iter().zip(&self.covered).zip(&self.needs)
        {
            let Some(covered) = covered.filter(|_| need > 1) else { continue };
            let value = |var: Var| lp.values()[var.index()];
            let vars = sets.iter().filter_map(|&set| self.takes[set as usize]);
            let (large, small): (Vec<Var>, Vec<Var>) =
                vars.partition(|&var| value(var) > value(covered));
            let rest = need.saturating_sub(large.len()) as f64;
            if rest * value(covered)
                > small.iter().map(|&var| value(var)).sum::<f64>() + LEAST_VIOLATION
            {
                let terms = small.into_iter().map(|var| (var, 1.0)).chain([(covered, -rest)]);
                lp.add_cut(terms, Relation::AtLeast, 0.0);
            }
        }
        Ok(())
    }

    fn improve(&mut self, lp: &Relaxation, _: Stage, _: &Run) -> Result<()> {
        self.nodes += 1;
        if self.nodes < ROUNDING_PERIOD || self.nodes.is_multiple_of(ROUNDING_PERIOD) {
            let value = |take: &Option<Var>| take.map_or(0.0, |var| lp.values()[var.index()]);
            self.greedy.round(&self.takes.iter().map(value).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn node_limit(&self) -> usize {
        if self.run.best_objective().is_some() { self.node_limit } else { usize::MAX }
    }
}
