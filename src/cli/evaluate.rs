//! `exactnet evaluate`: feasibility and objective of a given solution, from scratch.

use clap::{ArgMatches, Args, Command};
use serde_json::{Map, Value, json};

use super::given::{self, Given};
use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::Result;

use crate::report::text;
use crate::solve::Outcome;

#[derive(Args)]
struct Flags {
    /// The solution: a,b,c or @FILE or @result.json, where an edge is u:v; or @model.sol, a
    /// solver's answer to an export with the same options
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    solution: String,
}

pub(super) fn command() -> Command {
    job::command("evaluate", "Check and score a given solution", |command| {
        PlotFlags::augment_args(Flags::augment_args(command))
    })
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let mut job = Job::new(matches, console)?;
    let flags: Flags = parsed(&job.flags)?;
    let plots = Plots::new(&mut job, console)?;
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    plots.require_graph(&instance)?;
    let Some(Given { items, claimed }) = given::read(&flags.solution, &instance, &job, console)?
    else {
        return Ok(Exit::cut_short(console));
    };
    let solution = instance.elements(&items);
    let sense = instance.problem.sense();
    let requirements = instance.requirements.uses(&items);
    let problem = instance.clone();
    let Some(evaluation) = job.within_limits(console, move || Ok(problem.evaluate(&items)))? else {
        return Ok(Exit::cut_short(console));
    };

    let score = evaluation.as_ref().ok();
    let reason = evaluation.as_ref().err();
    if let Some((claimed, score)) = claimed.zip(score)
        && differs(claimed, score.objective)
    {
        console.note(&format!(
            "the file claims the objective {claimed}, but it is {}",
            score.objective
        ));
    }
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
    lines.extend(requirements.iter().map(|row| ("requirement", text::requirement(row))));
    lines.push(("solution", text::solution(&solution)));
    let mut result = json!({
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
    if let Some(claimed) = claimed {
        result["claimed_objective"] = Outcome::number(claimed);
    }
    if !requirements.is_empty() {
        result["requirements"] = json!(requirements);
    }
    console.result(&result, &text::facts(lines), job.output.as_deref())?;
    let verdict = score.map_or_else(
        || status.to_owned(),
        |score| format!("objective {}", text::number(score.objective)),
    );
    plots.solution(&instance, &solution, &verdict)?;
    Ok(if score.is_some() { Exit::Success } else { Exit::Infeasible })
}

/// Solvers print about eight digits.
fn differs(claimed: f64, objective: f64) -> bool {
    const PRINTED: f64 = 1e-7;
    let are_whole = claimed.fract() == 0.0 && objective.fract() == 0.0;
    (claimed - objective).abs() > if are_whole { 0.0 } else { PRINTED * objective.abs() }
}
