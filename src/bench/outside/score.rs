//! From an outside method's answer to an outcome like any other.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::graph::Labels;
use crate::problems::Instance;
use crate::solve::{Element, Item, Outcome, Settings, Status, StopReason};

/// Why an outside method has no solution. It is `failure` among the outcome's details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fault {
    Crashed,
    Timeout,
    Interrupted,
    /// Its answer cannot be read, or is not feasible.
    Invalid,
    /// It has no file for this case.
    Missing,
}

/// A fault and its cause.
pub(super) struct Failure(pub Fault, pub String);

impl Failure {
    pub fn late(seconds: f64) -> Self {
        Self(Fault::Timeout, format!("it gave no answer within its limit of {seconds} s"))
    }
}

pub(super) struct Answer {
    pub items: Result<Vec<Item>, Failure>,
    /// `None` if the method was not run here.
    pub seconds: Option<f64>,
}

impl Instance {
    /// Calls a method of your own, times it, and evaluates its solution from scratch.
    ///
    /// The outcome is `Feasible` or `Unknown`. In the second case `details["failure"]` is `crashed`
    /// if `method` returned an error, `timeout` if it returned after the time limit, or `invalid`,
    /// and the last note gives the cause. A function cannot be stopped from outside.
    ///
    /// ```
    /// use exactnet::{Element, Instance, Settings};
    ///
    /// let instance = Instance::read("closeness", "instances/harbour.edges", ["-k", "1"])?;
    /// let mine = || Ok(vec![Element::Label("dock1".into())]);
    /// let outcome = instance.score_outside("mine", &Settings::default(), mine);
    /// assert!(outcome.objective >= instance.solve(&Settings::default())?.objective);
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    pub fn score_outside(
        &self,
        name: &str,
        settings: &Settings,
        method: impl FnOnce() -> Result<Vec<Element>, String>,
    ) -> Outcome {
        let started = Instant::now();
        let solution = method();
        let elapsed = started.elapsed();
        let items = match (solution, settings.time_limit) {
            (Err(cause), _) => Err(Failure(Fault::Crashed, cause)),
            (_, Some(limit)) if elapsed > limit => Err(Failure::late(limit.as_secs_f64())),
            (Ok(solution), _) => {
                solution.iter().map(|element| item(element, self.problem.item_labels())).collect()
            }
        };
        self.outcome_of(name, Answer { items, seconds: Some(elapsed.as_secs_f64()) })
    }

    pub(super) fn outcome_of(&self, name: &str, answer: Answer) -> Outcome {
        let mut outcome = Outcome {
            seconds: answer.seconds.unwrap_or(0.0),
            parameters: self.parameters.clone(),
            notes: self.notes.all(),
            ..Outcome::unknown(self.entry.name, name, self.problem.sense(), StopReason::Finished)
        };
        let scored = answer.items.and_then(|mut items| {
            items.sort_unstable();
            items.dedup();
            let infeasible =
                |why| Failure(Fault::Invalid, format!("its answer is not feasible: {why}"));
            Ok((self.evaluate(&items).map_err(infeasible)?, items))
        });
        match scored {
            Ok((score, items)) => {
                outcome.status = Status::Feasible;
                outcome.objective = Some(score.objective);
                outcome.estimated = score.estimated;
                outcome.solution = self.elements(&items);
                outcome.requirements = self.requirements.uses(&items);
                let details = score.details.into_iter();
                outcome.details.extend(details.map(|(name, value)| (name.to_owned(), value)));
            }
            Err(Failure(fault, cause)) => {
                outcome.stopped = match fault {
                    Fault::Timeout => StopReason::TimeLimit,
                    Fault::Interrupted => StopReason::Interrupted,
                    Fault::Crashed | Fault::Invalid | Fault::Missing => StopReason::Failed,
                };
                outcome.details.insert("failure".to_owned(), json!(fault));
                outcome.notes.push(format!("{name}: {cause}"));
            }
        }
        if answer.seconds.is_none() {
            outcome.details.insert("untimed".to_owned(), true.into());
        }
        outcome
    }
}

fn item(element: &Element, labels: &Labels) -> Result<Item, Failure> {
    let find = |label: &str| {
        let unknown =
            || Failure(Fault::Invalid, format!("its answer has the unknown label '{label}'"));
        labels.find(label).ok_or_else(unknown)
    };
    Ok(match element {
        Element::Label(label) => Item::Single(find(label)?),
        Element::Edge(tail, head) => Item::Edge(find(tail)?, find(head)?),
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_function_is_scored_or_gets_its_fault() {
        let instance =
            Instance::on_graph("closeness", crate::generate::grid(1, 3), ["-k=1"]).unwrap();
        let labels =
            |labels: &[&str]| Ok(labels.iter().map(|&l| Element::Label(l.into())).collect());
        let settings = Settings::default();
        assert_eq!(instance.score_outside("f", &settings, || labels(&["0"])).objective, Some(3.0));
        for (answer, fault) in [
            (labels(&["0", "1"]), "invalid"),
            (labels(&["9"]), "invalid"),
            (Err("broken".to_owned()), "crashed"),
        ] {
            let outcome = instance.score_outside("f", &settings, || answer);
            assert_eq!((outcome.objective, &outcome.details["failure"]), (None, &json!(fault)));
        }
        let slow = || {
            std::thread::sleep(Duration::from_millis(1));
            labels(&["0"])
        };
        let outcome = instance.score_outside("f", &settings.time_limit(Duration::ZERO), slow);
        assert_eq!(outcome.details["failure"], "timeout");
    }
}
