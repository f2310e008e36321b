//! The exit codes.

/// How the process ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    InternalError = 1,
    BadInput = 2,
    Infeasible = 3,
    Unknown = 4,
    Interrupted = 130,
}
