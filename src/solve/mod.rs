//! What every method of every problem shares: settings, the incumbent, limits and search engines.

pub(crate) mod greedy;
mod incumbent;
pub(crate) mod memory;
mod objective;
mod outcome;
pub(crate) mod quantum;
mod run;
pub(crate) mod selection;
mod settings;
pub(crate) mod simd;
pub(crate) mod subsets;
pub(crate) mod watch;
mod work;

pub(crate) use incumbent::{Incumbent, relative_gap};
pub use objective::Sense;
pub(crate) use objective::{Evaluation, Item, Objective, Score};
pub use outcome::{Element, Outcome, Status, StopReason};
pub use run::Progress;
pub(crate) use run::{Random, Run};
pub use settings::{BackendKind, Settings};
pub(crate) use work::WorkLimit;
