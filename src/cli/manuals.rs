//! `exactnet completions` and `exactnet man`, both made from the command definitions.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Console, Exit};
use crate::Result;

pub(super) fn completions_command() -> Command {
    let shell = Arg::new("shell")
        .required(true)
        .value_name("SHELL")
        .value_parser(clap::value_parser!(Shell));
    Command::new("completions").about("Print a completion script for a shell").arg(shell)
}

pub(super) fn completions(flags: &ArgMatches, console: &Console) -> Result<Exit> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        *flags.get_one::<Shell>("shell").expect("it is required"),
        &mut super::root(),
        "exactnet",
        &mut script,
    );
    console.print_with(|out| out.write_all(&script)).map(|()| Exit::Success)
}

pub(super) fn man_command() -> Command {
    Command::new("man").about("Print the manual page, in roff")
}

pub(super) fn man(_: &ArgMatches, console: &Console) -> Result<Exit> {
    console.print_with(write_page).map(|()| Exit::Success)
}

/// One page: the commands, then each problem with its own options. The shared options come once,
/// with the first.
fn write_page(out: &mut dyn Write) -> io::Result<()> {
    let root = super::root().disable_help_subcommand(true);
    let page = Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in root.get_subcommands() {
        writeln!(
            out,
            ".TP\n.B {}\n{}",
            command.get_name(),
            command.get_about().unwrap_or_default()
        )?;
    }
    let solve = root.find_subcommand("solve").expect("solve is a command");
    for (index, entry) in crate::load::all().iter().enumerate() {
        let full = solve.find_subcommand(entry.name).expect("every problem can be solved").clone();
        let shown = if index == 0 { full } else { (entry.add_flags)(Command::new(entry.name)) };
        let mut options = Vec::new();
        Man::new(shown).render_options_section(&mut options)?;
        let example =
            format!("exactnet solve {} {}", entry.name, entry.example).replace('-', "\\-");
        writeln!(
            out,
            ".SH \"{}\"\n{}.\n.PP\n.B {example}",
            entry.name.to_uppercase(),
            entry.about
        )?;
        out.write_all(String::from_utf8_lossy(&options).replace(".SH ", ".SS ").as_bytes())?;
    }
    writeln!(
        out,
        ".SH \"EXIT STATUS\"\n0 a solution, 1 internal error, 2 bad usage or input, 3 infeasible, \
         4 unknown, 130 interrupted."
    )
}
