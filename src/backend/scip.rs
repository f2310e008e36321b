//! SCIP, as the program `scip`.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::files::column_number;
use super::process::{self, Exchange, MODEL, START};
use super::request::{Answer, Backend, End, Request, refused_option};
use crate::{Error, Result};

const SETTINGS: &str = "settings.set";
const ANSWER: &str = "answer.sol";
/// SCIP writes infinity as 1e20.
const NONE: f64 = 1e19;

pub(super) struct Scip(PathBuf);

pub(super) fn find() -> Result<&'static Scip> {
    static FOUND: OnceLock<Option<Scip>> = OnceLock::new();
    let found = FOUND
        .get_or_init(|| process::find_program("scip", &["SCIPOPTDIR", "CONDA_PREFIX"]).map(Scip));
    found.as_ref().ok_or_else(|| {
        Error::usage(
            "the back end scip needs the program scip on the PATH; install it with \
             'conda install -c conda-forge scip', or from scipopt.org",
        )
    })
}

impl Backend for Scip {
    fn name(&self) -> &str {
        "scip"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let exchange = Exchange::new(request)?;
        exchange.write(SETTINGS, |out| {
            writeln!(out, "numerics/feastol = {:e}\nnumerics/epsilon = 1e-11", request.tolerance)?;
            if request.careful {
                writeln!(out, "presolving/maxrounds = 0\nmisc/usesymmetry = 0")?;
            }
            if let Some(seconds) = process::seconds(request) {
                writeln!(out, "limits/time = {seconds}")?;
            }
            request.options().try_for_each(|(name, value)| writeln!(out, "{name} = {value}"))
        })?;
        let start = if request.start.is_some() { format!("read {START}") } else { String::new() };
        let commands = format!("read {MODEL} {start} optimize write solution {ANSWER} quit");
        let printed = exchange.run(&self.0, &["-s", SETTINGS, "-c", &commands])?;
        let complains_of = |name: &str| {
            let is_complaint =
                |line: &str| ["unknown", "nvalid"].iter().any(|word| line.contains(word));
            printed.lines().any(|line| line.contains(&format!("<{name}>")) && is_complaint(line))
        };
        if let Some((name, value)) = request.options().find(|option| complains_of(option.0)) {
            return Err(refused_option("SCIP", name, value));
        }
        match answer(&printed, &exchange.read(ANSWER), request.columns.len()) {
            None if request.should_stop() => Ok(Answer::stopped(None, None)),
            answer => answer.ok_or_else(|| process::last_words("SCIP", &printed)),
        }
    }
}

fn answer(printed: &str, solution: &str, columns: usize) -> Option<Answer> {
    let field = |name: &str| {
        Some(printed.lines().rfind(|line| line.starts_with(name))?.split_once(':')?.1.trim())
    };
    let status = field("SCIP Status")?;
    if status.contains("[infeasible") {
        return Some(Answer::infeasible());
    }
    let mut values = vec![0.0; columns];
    for mut words in solution.lines().map(str::split_whitespace) {
        if let Some(column) = words.next().and_then(column_number) {
            *values.get_mut(column)? = words.next()?.parse().ok()?;
        }
    }
    Some(Answer {
        end: if status.contains("[optimal solution found]") { End::Optimal } else { End::Stopped },
        values: solution.contains("objective value").then_some(values),
        bound: field("Dual Bound")?.parse().ok().filter(|bound: &f64| bound.abs() < NONE),
    })
}
