//! `exactnet export`: a method's model as MPS or LP.

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use serde_json::json;

use super::job::{self, Job};
use super::{Console, Exit};
use crate::backend::files::{write_lp, write_mps};
use crate::base::files::write_whole;
use crate::mip::export::Export;
use crate::report::text;
use crate::solve::{Outcome, Sense};
use crate::{Error, Result};

pub(super) fn command() -> Command {
    job::command(
        "export",
        "Write a model as MPS or LP, for another solver; without --output, LP to stdout",
        |command| command,
    )
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let extension =
        job.output.as_ref().map(|path| path.extension().unwrap_or_default().to_ascii_lowercase());
    let is_mps = match extension {
        Some(extension) if extension == "mps" => true,
        Some(extension) if extension != "lp" => {
            return Err(Error::usage("--output must end in .mps or .lp"));
        }
        _ => false,
    };
    let mut settings = job.settings.clone();
    if let (Some(ValueSource::DefaultValue), Some(method)) = (
        job.flags.value_source("method"),
        (job.entry.methods)().iter().find(|method| method.exports),
    ) {
        settings = settings.method(method.name);
    }
    let method = settings.method.clone();
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    let negated = is_mps && instance.problem.sense() == Sense::Max;
    let Some(model) = job.within_limits(console, move || instance.model(&settings))? else {
        return Ok(Exit::cut_short(console));
    };
    let export = Export::new(&model, Vec::new());
    let Some(path) = &job.output else {
        return console.print_with(|out| write_lp(&export.document, out)).map(|()| Exit::Success);
    };
    write_whole(path, |out| {
        if is_mps { write_mps(&export.document, out) } else { write_lp(&export.document, out) }
    })?;
    if negated {
        console.note(
            "MPS has no portable way to maximise, so the objective is negated; an .lp file keeps \
             its sign",
        );
    }
    let summary = json!({
        "schema": Outcome::SCHEMA,
        "problem": job.entry.name,
        "method": method,
        "file": path.to_string_lossy(),
        "columns": model.column_count(),
        "rows": model.row_count(),
        "nonzeros": model.nonzero_count(),
        "negated": negated,
    });
    let lines = ["file", "method", "columns", "rows", "nonzeros"]
        .map(|name| (name, text::value(&summary[name])));
    console.result(&summary, &text::facts(lines), None).map(|()| Exit::Success)
}
