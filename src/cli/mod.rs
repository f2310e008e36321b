//! The command line: one file a command, and no algorithms.

mod bench;
mod budgets;
mod compare;
mod console;
pub mod embedded;
mod evaluate;
mod exit;
mod export;
mod generate;
mod given;
mod host;
mod info;
mod job;
mod list;
mod manuals;
mod plot;
mod progress;
mod resilience;
mod solve;
mod system;
mod verify;

use clap::{ArgMatches, Command};
use console::Console;
use exit::Exit;

use crate::{Error, Result};

type Action = fn(&ArgMatches, &Console) -> Result<Exit>;

fn commands() -> Vec<(Command, Action)> {
    vec![
        (solve::command(), solve::run),
        (compare::command(), compare::run),
        (evaluate::command(), evaluate::run),
        (export::command(), export::run),
        (verify::command(), verify::run),
        (bench::command(), bench::run),
        (resilience::command(), resilience::run),
        (generate::command(), generate::run),
        (info::command(), info::run),
        (list::command(), list::run),
        (manuals::completions_command(), manuals::completions),
        (manuals::man_command(), manuals::man),
    ]
}

fn root() -> Command {
    Command::new("exactnet")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Solves network design problems to proven optimality")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(Console::flags())
        .subcommands(commands().into_iter().map(|(command, _)| command))
}

/// Runs the command line of this process and gives its exit code.
pub fn main() -> u8 {
    main_with(std::env::args_os())
}

fn main_with(words: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let matches = match root().try_get_matches_from(crate::io::ReadFlags::spelled_out(words)) {
        Ok(matches) => matches,
        Err(message) => {
            // There is nowhere left to report a closed pipe.
            message.print().ok();
            return message.exit_code() as u8;
        }
    };
    system::refuse_instead_of_aborting();
    let console = Console::new(&matches);
    let exit = dispatch(&matches, &console).unwrap_or_else(|error| {
        console.error(&error);
        match error {
            Error::Input { .. } | Error::Usage(_) | Error::TooLarge(_) => Exit::BadInput,
            Error::Output { .. } | Error::Backend(_) | Error::Internal(_) => Exit::InternalError,
        }
    });
    exit as u8
}

fn dispatch(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let (name, flags) = matches.subcommand().expect("a command is required");
    let (_, action) = commands()
        .into_iter()
        .find(|(command, _)| command.get_name() == name)
        .expect("clap checked the name");
    action(flags, console)
}

/// The checked values of a derived set of flags.
fn parsed<T: clap::FromArgMatches>(flags: &ArgMatches) -> Result<T> {
    T::from_arg_matches(flags).map_err(Error::usage)
}
