//! Gurobi: the program `gurobi_cl` of a full installation, or else Python with `gurobipy`, whose
//! own licence allows no other way in.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use serde_json::Value;

use super::files::column_number;
use super::process::{self, Exchange, MODEL, START};
use super::request::{Answer, Backend, End, Request, refused_option};
use crate::{Error, Result};

const ANSWER: &str = "answer.json";
/// Gurobi writes infinity as 1e100.
const NONE: f64 = 1e99;

pub(super) struct Gurobi {
    program: PathBuf,
    /// What comes before the arguments of `gurobi_cl`.
    prefix: &'static [&'static str],
}

pub(super) fn find() -> Result<&'static Gurobi> {
    static FOUND: OnceLock<Option<Gurobi>> = OnceLock::new();
    let installed = || {
        Some(Gurobi { program: process::find_program("gurobi_cl", &["GUROBI_HOME"])?, prefix: &[] })
    };
    FOUND.get_or_init(|| installed().or_else(through_python)).as_ref().ok_or_else(|| {
        Error::usage(
            "the back end gurobi needs gurobi_cl on the PATH or under GUROBI_HOME, or a python3 on \
             the PATH after 'pip install gurobipy'",
        )
    })
}

fn through_python() -> Option<Gurobi> {
    const PROBE: &str = "import importlib.util as u; raise SystemExit(not u.find_spec('gurobipy'))";
    let has_gurobipy = |python: &PathBuf| {
        // Away from the user's folder, from which Python would import first.
        let mut probe = Command::new(python);
        probe.args(["-c", PROBE]).current_dir(python.parent().unwrap_or(python));
        probe.stdin(Stdio::null()).output().is_ok_and(|output| output.status.success())
    };
    let mut pythons =
        ["python3", "python"].into_iter().filter_map(|name| process::find_program(name, &[]));
    Some(Gurobi {
        program: pythons.find(has_gurobipy)?,
        prefix: &["-c", include_str!("gurobi_cl.py")],
    })
}

impl Backend for Gurobi {
    fn name(&self) -> &str {
        "gurobi"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let exchange = Exchange::new(request)?;
        let printed = exchange.run(&self.program, &self.arguments(request))?;
        if printed.contains("size-limited") {
            return Err(Error::TooLarge(format!(
                "this Gurobi licence takes models of up to 2,000 rows and columns, and the model \
                 has {} rows and {} columns; install a full licence, or choose another --backend",
                request.matrix.row_count(),
                request.columns.len()
            )));
        }
        let is_refused = |name: &str| {
            printed.lines().any(|line| line.contains("Unknown parameter") && line.contains(name))
        };
        if let Some((name, value)) = request.options().find(|option| is_refused(option.0)) {
            return Err(refused_option("Gurobi", name, value));
        }
        match answer(&exchange.read(ANSWER), request.columns.len()) {
            None if printed.contains("Model is infeasible") => Ok(Answer::infeasible()),
            None if request.should_stop() => Ok(Answer::stopped(None, None)),
            answer => answer.ok_or_else(|| process::last_words("Gurobi", &printed)),
        }
    }
}

impl Gurobi {
    fn arguments(&self, request: &Request) -> Vec<String> {
        let fixed = ["MIPGap=0", "MIPGapAbs=1e-7", "Threads=1", "JSONSolDetail=1"];
        let mut arguments: Vec<String> =
            self.prefix.iter().chain(&fixed).map(|&word| word.to_owned()).collect();
        arguments.push(format!("ResultFile={ANSWER}"));
        arguments.extend(
            ["IntFeasTol", "FeasibilityTol"].map(|name| format!("{name}={:e}", request.tolerance)),
        );
        arguments.extend(request.careful.then(|| "Presolve=0".to_owned()));
        arguments.extend(process::seconds(request).map(|seconds| format!("TimeLimit={seconds}")));
        arguments.extend(request.start.map(|_| format!("InputFile={START}")));
        arguments.extend(request.options().map(|(name, value)| format!("{name}={value}")));
        arguments.push(MODEL.to_owned());
        arguments
    }
}

fn answer(text: &str, columns: usize) -> Option<Answer> {
    let json: Value = serde_json::from_str(text).ok()?;
    // Some versions write numbers as strings.
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let info = &json["SolutionInfo"];
    let end = match info["Status"].as_u64()? {
        2 => End::Optimal,
        3 | 4 => return Some(Answer::infeasible()),
        _ => End::Stopped,
    };
    let mut values = vec![0.0; columns];
    for variable in json["Vars"].as_array().into_iter().flatten() {
        *values.get_mut(column_number(variable["VarName"].as_str()?)?)? = number(&variable["X"])?;
    }
    let objective = number(&info["ObjVal"]).filter(|objective| objective.abs() < NONE);
    // A model without integers has no bound of its own.
    let bound = number(&info["ObjBound"]).or(objective.filter(|_| end == End::Optimal));
    Some(Answer {
        end,
        values: objective.map(|_| values),
        bound: bound.filter(|bound| bound.abs() < NONE),
    })
}
