//! `exactnet resilience`: the K-core profile. SKELETON: being written.

use clap::{ArgMatches, Command};

use super::{Console, Exit};
use crate::Result;

pub(super) fn command() -> Command {
    Command::new("resilience")
}

pub(super) fn run(_: &ArgMatches, _: &Console) -> Result<Exit> {
    todo!()
}
