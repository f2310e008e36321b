//! Where multipliers come from.

use crate::Result;
use crate::certificate::Region;
use crate::solve::Run;

#[derive(Default)]
pub(super) struct Proposal {
    /// In the order of a certificate and the units of its program, without scale or grain.
    pub multipliers: Vec<f64>,
    /// The relaxation's value for each site.
    pub primal: Vec<f64>,
    /// A choice that may be good.
    pub rounded: Option<Vec<u32>>,
}

pub(super) trait Oracle {
    /// `last` is for a region around this one, and may be empty. The bound need not pass `needed`.
    fn propose(
        &mut self,
        region: &Region,
        last: &Proposal,
        needed: f64,
        run: &Run,
    ) -> Result<Proposal>;
}
