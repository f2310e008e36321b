//! HiGHS, through its C interface: the safe wrappers pass on neither callbacks nor dual rays.

mod handle;
mod mip;
mod warm;

pub(super) use mip::Highs;

use super::lp::Abilities;

pub(super) const ABILITIES: Abilities =
    Abilities { open_lp: Some(warm::open), ..Abilities::ONE_SHOT };
