//! What a MIP solver must provide. Nothing that it answers is taken on trust.

use std::time::Duration;

use super::model::{Column, Model};
use crate::solve::BackendKind;
use crate::{Error, Result};

pub(super) trait Backend: Sync {
    fn minimise(&self, request: &Request) -> Result<Answer>;
}

/// Always a minimisation: CBC gives wrong optima when it maximises from a start.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// Only its rows count. There is at least one column, and the empty rows hold.
    pub model: &'a Model,
    pub columns: &'a [Column],
    /// A complete, feasible vector.
    pub start: Option<&'a [f64]>,
    pub time_limit: Option<Duration>,
    /// A second try after a doubtful answer: switch presolve off.
    pub careful: bool,
    /// Only HiGHS has callbacks.
    #[cfg_attr(not(feature = "highs"), allow(dead_code))]
    pub listener: &'a dyn Listener,
}

/// Hears of progress during a solve, where the back end can tell.
#[cfg_attr(not(feature = "highs"), allow(dead_code))]
pub(super) trait Listener: Sync {
    fn solution(&self, values: &[f64]);
    fn bound(&self, bound: f64);
    fn should_stop(&self) -> bool;
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Optimal,
    Infeasible,
    /// Cut short by a limit.
    Stopped,
}

#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub end: End,
    pub values: Option<Vec<f64>>,
    pub bound: Option<f64>,
}

impl Answer {
    pub fn empty(end: End) -> Self {
        Self { end, values: None, bound: None }
    }
}

pub(super) fn backend(kind: BackendKind) -> Result<&'static dyn Backend> {
    match kind {
        #[cfg(feature = "highs")]
        BackendKind::Highs => Ok(&super::highs::Highs),
        #[cfg(feature = "cbc")]
        BackendKind::Cbc => Ok(&super::cbc::Cbc),
        BackendKind::Microlp => Ok(&super::microlp::Microlp),
        #[allow(unreachable_patterns, reason = "it depends on the features")]
        missing => Err(Error::usage(format!("this build lacks the back end {}; {FULL_BUILD}", missing.name()))),
    }
}

pub(super) const FULL_BUILD: &str = "scripts/install makes the full build, with HiGHS and CBC";

/// Fails unless this build has the back end.
pub(crate) fn require_backend(kind: BackendKind) -> Result<()> {
    backend(kind).map(drop)
}
