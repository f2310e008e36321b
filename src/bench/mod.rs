//! Studies: a suite becomes a plan of runs, the runs become a log, and the log becomes tables and
//! plots.

mod grouping;
mod layout;
mod log;
mod machine;
pub(crate) mod outside;
mod plan;
mod process;
pub(crate) mod ranges;
mod runner;
mod summary;

pub(crate) use layout::Layout;
pub(crate) use log::{Log, Row, latest};
pub(crate) use plan::{Filter, Plan, Request, Shard, clap_cause, short_name};
pub(crate) use process::{end_with_parent, own_usage};
pub(crate) use runner::{PROGRAM, run_all};
pub(crate) use summary::Summary;
