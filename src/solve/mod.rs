//! What every method of every problem shares: settings, the incumbent, limits and tolerances.

mod conclusion;
mod incumbent;
mod objective;
mod outcome;
pub(crate) mod requirements;
mod run;
mod settings;
pub(crate) mod tolerance;
pub(crate) mod watch;
mod work;

pub(crate) use incumbent::{Incumbent, relative_gap};
pub use objective::Sense;
pub(crate) use objective::{Evaluation, Objective, Score};
pub use outcome::{Element, Outcome, RankedSolution, RequirementUse, Status, StopReason};
pub(crate) use requirements::{Requirement, Requirements};
pub use run::Progress;
pub(crate) use run::{Random, Run};
pub use settings::Settings;
pub(crate) use tolerance::Step;
pub(crate) use work::WorkLimit;

pub(crate) use crate::base::Item;
