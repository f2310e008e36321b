//! `exactnet evaluate`: feasibility and objective of a given solution, from scratch.

use clap::{ArgMatches, Args, Command};
use serde_json::{Map, Value, json};

use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::Result;
use crate::io::list;
use crate::report::text;
use crate::solve::Outcome;

#[derive(Args)]
struct Flags {
    /// The solution: a,b,c or @FILE or @result.json; an edge is u:v
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    solution: String,
}

pub(super) fn command() -> Command {
    job::command("evaluate", "Check and score a given solution", |command| {
        PlotFlags::augment_args(Flags::augment_args(command))
    })
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let flags: Flags = parsed(&job.flags)?;
    let plots = Plots::new(&job.flags)?;
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    plots.require_graph(&instance)?;
    let items =
        list::items(&flags.solution, instance.problem.item_labels(), "--solution", &job.input)?;
    let solution = instance.elements(&items);
    let sense = instance.problem.sense();
    let problem = instance.problem.clone();
    let Some(evaluation) = job.within_limits(console, move || Ok(problem.evaluate(&items)))? else {
        return Ok(Exit::cut_short(console));
    };

    let score = evaluation.as_ref().ok();
    let reason = evaluation.as_ref().err();
    let status = if score.is_some() { "feasible" } else { "infeasible" };
    let details: Map<String, Value> = score
        .iter()
        .flat_map(|score| &score.details)
        .map(|(name, value)| ((*name).to_owned(), value.clone()))
        .collect();
    let mut lines = vec![("problem", job.entry.name.to_owned()), ("status", status.to_owned())];
    lines.extend(reason.map(|reason| ("reason", reason.clone())));
    lines.extend(
        score.map(|score| ("objective", text::objective(score.objective, sense, score.estimated))),
    );
    lines.extend(details.iter().map(|(name, detail)| (name.as_str(), text::value(detail))));
    lines.push(("solution", text::solution(&solution)));
    let result = json!({
        "schema": Outcome::SCHEMA,
        "problem": job.entry.name,
        "sense": sense,
        "status": status,
        "feasible": score.is_some(),
        "objective": score.map(|score| Outcome::number(score.objective)),
        "estimated": score.is_some_and(|score| score.estimated),
        "solution": solution,
        "reason": reason,
        "details": details,
    });
    console.result(&result, &text::facts(lines), job.output.as_deref())?;
    let verdict = score.map_or_else(
        || status.to_owned(),
        |score| format!("objective {}", text::number(score.objective)),
    );
    plots.solution(&instance, &solution, &verdict)?;
    Ok(if score.is_some() { Exit::Success } else { Exit::Infeasible })
}
