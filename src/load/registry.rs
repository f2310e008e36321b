//! The list of problems.

use super::Entry;
use crate::problems;

/// Every problem, in the order that `exactnet list` shows.
pub(crate) fn all() -> Vec<Entry> {
    [
        problems::closeness::entries(),
        problems::median::entries(),
        problems::group_harmonic::entries(),
        problems::center::entries(),
        problems::service::entries(),
        problems::set_cover::entries(),
        problems::delay::entries(),
        problems::coverage::entries(),
        problems::harmonic::entries(),
        problems::information::entries(),
        problems::kcore::entries(),
        problems::hide::entries(),
        problems::influence::entries(),
        problems::augment::entries(),
    ]
    .concat()
}
