//! `exactnet info`: what was read. SKELETON: being written.

use clap::{ArgMatches, Command};

use super::{Console, Exit};
use crate::Result;

pub(super) fn command() -> Command {
    Command::new("info").about("Tell what a graph file holds")
}

pub(super) fn run(_: &ArgMatches, _: &Console) -> Result<Exit> {
    todo!()
}
