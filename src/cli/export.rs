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
    let method = exported_method(&job).to_owned();
    let settings = job.settings.clone().method(&method);
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    let negated = is_mps && instance.problem.sense() == Sense::Max;
    let Some(model) = job.within_limits(console, move || instance.model(&settings))? else {
        return Ok(Exit::cut_short(console));
    };
    let export = Export::new(&model, vec![caveat(&job, &method)]);
    export.document.remarks.iter().for_each(|remark| console.note(remark));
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
        "objective_scale": Outcome::number(export.scale),
    });
    let lines = ["file", "method", "columns", "rows", "nonzeros"]
        .map(|name| (name, text::value(&summary[name])));
    console.result(&summary, &text::facts(lines), None).map(|()| Exit::Success)
}

/// The user's `--method`, or else the first that has a model.
pub(super) fn exported_method(job: &Job) -> &str {
    let is_default = job.flags.value_source("method") == Some(ValueSource::DefaultValue);
    let first = (job.entry.methods)().into_iter().find(|method| method.exports && is_default);
    first.map_or(&job.settings.method, |method| method.name)
}

/// What a user must know before adding rows.
fn caveat(job: &Job, method: &str) -> String {
    let extendable: Vec<_> = (job.entry.methods)()
        .into_iter()
        .filter(|method| method.extendable)
        .map(|method| method.name)
        .collect();
    if extendable.contains(&method) && !job.settings.reduce {
        return "this model stays right with added rows on the variables that choose the solution"
            .to_owned();
    }
    let advice = match extendable.iter().find(|&&name| name == method).or(extendable.first()) {
        Some(name) => format!("to add rows, export with --method {name} --no-reduce"),
        None => "no model of this problem is safe to extend".to_owned(),
    };
    format!(
        "this model has the right optimum only as it stands, and with added rows it can be too \
         high or too low; {advice}"
    )
}
