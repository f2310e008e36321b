//! One folder for each problem, and the frame they fit into.

mod baselines;
mod driver;
mod instance;
mod named;
mod problem;
mod registry;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) mod augment;
pub(crate) mod closeness;
mod coverage;
mod delay;
mod harmonic;
mod hide;
mod influence;
mod information;
mod kcore;
mod set_cover;

pub use instance::Instance;
pub(crate) use problem::{Method, MethodInfo, Problem, SearchSpace, Size, accuracy};
pub(crate) use registry::Entry;

/// Every problem, in the order that `exactnet list` shows.
pub(crate) fn all() -> Vec<Entry> {
    [
        closeness::entries(),
        set_cover::entries(),
        delay::entries(),
        coverage::entries(),
        harmonic::entries(),
        information::entries(),
        kcore::entries(),
        hide::entries(),
        influence::entries(),
        augment::entries(),
    ]
    .concat()
}
