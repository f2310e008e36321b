//! The back ends that come with the crate: linked in, or found at run time.

use serde::Serialize;

use super::lp::Abilities;
use super::request::Backend;
use super::{gurobi, microlp, scip};
use crate::{Error, Result};

pub(crate) const FULL_BUILD: &str = "scripts/install makes the full build, with HiGHS and CBC";

/// A MIP solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendKind {
    /// HiGHS, the strongest that is built in; needs the feature `highs`
    Highs,
    /// COIN-OR CBC; needs the feature `cbc`
    Cbc,
    /// Pure Rust and always there; for small models
    Microlp,
    /// The program `scip`, found at run time
    Scip,
    /// The program `gurobi_cl`, or else Python with `gurobipy`, found at run time
    Gurobi,
}

impl BackendKind {
    /// The back ends in this build, the best first.
    pub const AVAILABLE: &'static [Self] = &[
        #[cfg(feature = "highs")]
        Self::Highs,
        #[cfg(feature = "cbc")]
        Self::Cbc,
        Self::Microlp,
    ];

    pub(crate) const ALL: [Self; 5] =
        [Self::Highs, Self::Cbc, Self::Microlp, Self::Scip, Self::Gurobi];

    /// The back ends in this build, and then those that are installed on this machine.
    pub fn detect() -> Vec<Self> {
        Self::ALL.into_iter().filter(|kind| kind.open().is_ok()).collect()
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Cbc => "cbc",
            Self::Microlp => "microlp",
            Self::Scip => "scip",
            Self::Gurobi => "gurobi",
        }
    }

    /// The error says how to get a back end that is missing.
    pub(crate) fn open(self) -> Result<&'static dyn Backend> {
        match self {
            #[cfg(feature = "highs")]
            Self::Highs => Ok(&super::highs::Highs),
            #[cfg(feature = "cbc")]
            Self::Cbc => Ok(&super::cbc::Cbc),
            Self::Microlp => Ok(&microlp::Microlp),
            Self::Scip => Ok(scip::find()?),
            Self::Gurobi => Ok(gurobi::find()?),
            #[allow(unreachable_patterns, reason = "it depends on the features")]
            missing => Err(Error::usage(format!(
                "this build lacks the back end {}; {FULL_BUILD}",
                missing.name()
            ))),
        }
    }

    pub(crate) fn abilities(self) -> Abilities {
        match self {
            #[cfg(feature = "highs")]
            Self::Highs => super::highs::ABILITIES,
            #[cfg(feature = "cbc")]
            Self::Cbc => super::cbc::ABILITIES,
            Self::Microlp => microlp::ABILITIES,
            _ => Abilities::ONE_SHOT,
        }
    }
}
