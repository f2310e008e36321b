//! The solution given to `evaluate`: a list, a stored result or a solver's solution file.

use std::path::Path;

use serde_json::Value;

use super::console::Console;
use super::export::exported_method;
use super::job::Job;
use crate::backend::solution_file::{self, SolutionFile};
use crate::base::notes::Notes;
use crate::io::list;
use crate::mip::export::{Export, solution_of};
use crate::problems::Instance;
use crate::solve::{Item, Sense, Settings};
use crate::{Error, Result};

pub(super) struct Given {
    pub items: Vec<Item>,
    /// The objective that its file states.
    pub claimed: Option<f64>,
}

/// `None` if a limit comes first.
pub(super) fn read(
    list: &str,
    instance: &Instance,
    job: &Job,
    console: &Console,
) -> Result<Option<Given>> {
    // A pipe can be read only once, and is then a list.
    let path = list.strip_prefix('@').map(Path::new).filter(|path| path.is_file());
    let text = path.map(|path| job.input.text(path)).transpose()?;
    let content: String =
        text.iter().flat_map(|text| text.lines()).flat_map(|(_, line)| [line, "\n"]).collect();
    let Some(path) = path.filter(|path| solution_file::is_one(&content, path)) else {
        let items = list::items(list, instance.problem.item_labels(), "--solution", &job.input)?;
        let stored: Value = serde_json::from_str(&content).unwrap_or_default();
        return Ok(Some(Given { items, claimed: stored["objective"].as_f64() }));
    };
    let file = path.display().to_string();
    let first = exported_method(job);
    let others =
        (job.entry.methods)().into_iter().filter(|method| method.exports && method.name != first);
    let methods = [first.to_owned()].into_iter().chain(others.map(|method| method.name.to_owned()));
    let settings: Vec<Settings> =
        methods.map(|method| job.settings.clone().method(method)).collect();
    let instance = Instance { notes: Notes::default(), ..instance.clone() };
    job.within_limits(console, move || {
        let answer = solution_file::parse(&content)
            .map_err(|(line, cause)| Error::at_line(&file, line, cause))?;
        let mut attempts =
            settings.iter().map(|settings| decode(&answer, &instance, settings, &file));
        let first = attempts.next().expect("there is a method");
        first.or_else(|error| attempts.find(Result::is_ok).unwrap_or(Err(error)))
    })
}

fn decode(
    answer: &SolutionFile,
    instance: &Instance,
    settings: &Settings,
    file: &str,
) -> Result<Given> {
    let model = instance.model(settings)?;
    let items = solution_of(&model, &answer.values).map_err(|(place, cause)| {
        Error::at_line(
            file,
            answer.lines[place],
            format!("{cause}; give the options that the model was exported with"),
        )
    })?;
    // An MPS file holds a maximum negated, and no objective of ours is negative.
    let unsigned = |claimed: f64| if model.sense == Sense::Max { claimed.abs() } else { claimed };
    let scale = Export::new(&model, Vec::new()).scale;
    Ok(Given { items, claimed: answer.objective.map(|claimed| unsigned(claimed) / scale) })
}
