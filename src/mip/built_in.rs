//! The back ends that come with the crate.

use super::backend::Backend;
use crate::solve::BackendKind;
use crate::{Error, Result};

pub(super) const FULL_BUILD: &str = "scripts/install makes the full build, with HiGHS and CBC";

pub(super) fn backend(kind: BackendKind) -> Result<&'static dyn Backend> {
    match kind {
        #[cfg(feature = "highs")]
        BackendKind::Highs => Ok(&super::highs::Highs),
        #[cfg(feature = "cbc")]
        BackendKind::Cbc => Ok(&super::cbc::Cbc),
        BackendKind::Microlp => Ok(&super::microlp::Microlp),
        #[allow(unreachable_patterns, reason = "it depends on the features")]
        missing => Err(Error::usage(format!(
            "this build lacks the back end {}; {FULL_BUILD}",
            missing.name()
        ))),
    }
}

/// Fails unless this build has the back end.
pub(crate) fn require_backend(kind: BackendKind) -> Result<()> {
    backend(kind).map(drop)
}
