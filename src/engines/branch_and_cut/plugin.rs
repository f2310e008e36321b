//! What a model brings to the search beyond its first rows and columns.

use super::relaxation::Relaxation;
use crate::Result;
use crate::backend::Var;

use crate::solve::Run;

/// Where the search stands when it calls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    pub depth: usize,
    /// Whether every integer column has a whole value. A lazy row must then be found if one is
    /// broken.
    pub is_integral: bool,
}

/// All amounts are costs: objectives times the sign of their sense. By default the model is the
/// whole of the run's instance, and its decisions alone settle a solution.
pub(crate) trait Plugin {
    /// Whether [`Plugin::price`] does anything.
    const PRICES: bool = false;

    /// Adds rows that the values break, and any columns that only those rows use. It may also
    /// [`Relaxation::restrict`] variables below this node.
    fn separate(&mut self, _lp: &mut Relaxation, _stage: Stage, _run: &Run) -> Result<()> {
        Ok(())
    }

    /// Adds columns of negative reduced cost. Returns a sure bound on how far all the columns that
    /// were missing could lower [`Relaxation::bound`] under these duals: 0 if there are none, and
    /// infinite if it cannot tell. Missing columns must not be needed to meet the rows.
    fn price(&mut self, _lp: &mut Relaxation, _stage: Stage, _run: &Run) -> Result<f64> {
        Ok(0.0)
    }

    /// The place for a primal heuristic: called once for each node that stays open, with optimal
    /// values.
    fn improve(&mut self, _lp: &Relaxation, _stage: Stage, _run: &Run) -> Result<()> {
        Ok(())
    }

    /// Takes whole values. They may still break a lazy row.
    fn offer(&mut self, lp: &Relaxation, run: &Run) {
        run.offer(&lp.solution());
    }

    /// Only solutions that cost at most this are wanted.
    fn cutoff(&self, run: &Run) -> f64 {
        run.sense().sign() * run.cutoff()
    }

    /// Learns that no solution which is still wanted costs less.
    fn bound(&mut self, cost: f64, run: &Run) {
        let sign = run.sense().sign();
        run.bound(sign * run.best_objective().map_or(cost, |best| cost.min(sign * best)));
    }

    /// A first guess at how much branching on a variable moves the bound, in any unit.
    fn importance(&self, _var: Var) -> f64 {
        1.0
    }

    /// Rounds of cuts on fractional values go on while each closes this share of the gap.
    fn least_progress(&self, depth: usize) -> f64 {
        if depth == 0 { 0.002 } else { 0.05 }
    }

    fn node_limit(&self) -> usize {
        usize::MAX
    }
}

/// A model that is complete as it stands.
impl Plugin for () {}
