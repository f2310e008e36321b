//! `exactnet generate`: seeded synthetic instances.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command};
use serde_json::{Map, json};

use super::{Console, Exit, parsed};
use crate::base::files;
use crate::base::notes::Notes;
use crate::generate::Kind;
use crate::solve::Outcome;
use crate::solve::watch::watch;
use crate::{Error, Result};

#[derive(Args)]
struct Flags {
    #[command(subcommand)]
    kind: Kind,
    /// Seed of every random choice
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// The file to write [default: stdout]
    #[arg(long, short, global = true, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

pub(super) fn command() -> Command {
    Flags::augment_args(Command::new("generate"))
        .about("Write a seeded synthetic graph, or trips, vertices or actions for a graph")
        .subcommand_value_name("KIND")
        .subcommand_help_heading("Kinds")
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let Flags { kind, seed, output } = parsed(matches)?;
    match &output {
        Some(path) => files::require_writable(path)?,
        None if console.json => {
            return Err(Error::usage("--json describes the file written, so it needs --output"));
        }
        None => {}
    }
    let notes = Notes::default();
    let work_notes = notes.clone();
    let generated = watch(1, move || kind.generate(seed, &work_notes), || console.is_interrupted());
    console.notes(&notes);
    let Some(generated) = generated.transpose()? else { return Ok(Exit::Interrupted) };
    generated.advice().inspect(|advice| console.note(advice));
    let Some(path) = output else {
        return console.print_with(|out| generated.write(out)).map(|()| Exit::Success);
    };
    files::write_whole(&path, |out| generated.write(out))?;
    let options = generated.options.iter().map(|(name, value)| ((*name).to_owned(), json!(value)));
    let summary = json!({
        "schema": Outcome::SCHEMA,
        "kind": matches.subcommand_name(),
        "seed": seed,
        "file": path.to_string_lossy(),
        "rows": generated.row_count(),
        "vertices": generated.graph.vertex_count(),
        "edges": generated.graph.edge_count(),
        "options": options.collect::<Map<_, _>>(),
    });
    console.result(&summary, "", None).map(|()| Exit::Success)
}
