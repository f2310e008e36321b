//! The solution files of Gurobi, SCIP, HiGHS and CBC.

use std::path::Path;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct SolutionFile<'a> {
    pub objective: Option<f64>,
    pub values: Vec<(&'a str, f64)>,
    /// The line of each value.
    pub lines: Vec<usize>,
}

/// How the first line of each solver's file begins or goes on.
const SIGNS: [&str; 7] = [
    "# solution for model",
    "# objective value",
    "solution status:",
    "objective value:",
    "model status",
    " - objective value",
    "no solution available",
];

/// A file called `.sol` may also be a plain list, with one word on a line.
pub(crate) fn is_one(text: &str, path: &Path) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default().to_lowercase();
    let is_assignment = |line: &str| {
        line.contains('_')
            && matches!(line.split_whitespace().collect::<Vec<_>>()[..], [_, "0" | "1" | "-0"])
    };
    SIGNS.iter().any(|sign| first.contains(sign))
        || (path.extension().is_some_and(|end| end == "sol" || end == "mst")
            && text.lines().any(is_assignment))
}

/// The error is a line and a cause.
pub(crate) fn parse(text: &str) -> Result<SolutionFile<'_>, (usize, String)> {
    let mut file = SolutionFile::default();
    let mut is_cbc = false;
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        let lower = line.to_lowercase();
        let mut words = line.split_whitespace().filter(|&word| word != "**");
        let is_heading = file.values.is_empty();
        if is_heading
            && ["infeasible", "integer infeasible", "unbounded", "no solution", "none"].iter().any(
                |word| {
                    lower.starts_with(word)
                        || lower.starts_with(&format!("solution status: {word}"))
                },
            )
            || lower.contains("no integer solution")
        {
            return Err((number, "the solver has found no solution".to_owned()));
        } else if lower.starts_with("# rows") {
            break;
        } else if is_heading
            && (lower.contains("objective value") || lower.starts_with("objective "))
        {
            is_cbc = lower.contains(" - objective value");
            file.objective = words.next_back().and_then(|word| word.parse().ok());
        } else if !line.is_empty() && !line.starts_with('#') {
            let name = words.nth(usize::from(is_cbc));
            match name.zip(
                words
                    .next()
                    .and_then(|word| word.parse().ok())
                    .filter(|value: &f64| value.is_finite()),
            ) {
                Some(value) => {
                    file.values.push(value);
                    file.lines.push(number);
                }
                // What comes before the objective is the status.
                None if is_heading && file.objective.is_none() => {}
                None => return Err((number, "expected a variable and its value".to_owned())),
            }
        }
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_solver_is_understood() {
        for text in [
            "# Solution for model exactnet\n# Objective value = 7\ntake_a 1\ntake_b 1e+00\n",
            "solution status: optimal solution found\nobjective value:  7\n\
             take_a  1 \t(obj:3)\ntake_b  1 \t(obj:4)\n",
            "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n\
             # Columns 2\ntake_a 1\ntake_b 1\n# Rows 1\ncover 2\n",
            "Optimal - objective value 7.00000000\n  0 take_a  1  3\n** 4 take_b  1  4\n",
        ] {
            assert!(is_one(text, Path::new("answer")), "{text}");
            let file = parse(text).unwrap();
            assert_eq!(file.objective, Some(7.0));
            assert_eq!(file.values, [("take_a", 1.0), ("take_b", 1.0)]);
        }
    }

    #[test]
    fn a_file_without_a_solution_or_cut_short_is_refused_at_its_line() {
        for (text, line) in [
            ("solution status: infeasible\nno solution available\n", 1),
            ("Model status\nInfeasible\n", 2),
            ("Infeasible - objective value 0\n 0 take_a 0.5 1\n", 1),
            ("# Objective value = 7\ntake_a 1\ntake_b", 3),
        ] {
            assert_eq!(parse(text).unwrap_err().0, line, "{text}");
        }
    }
}
