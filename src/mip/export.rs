//! Models as MPS and LP files for other solvers.
//!
//! Readers disagree on objective constants, so a constant becomes a variable fixed at 1.
//! Some ignore the sense in an MPS file, so there a maximum is written as a negated minimum.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::model::{Column, Model, Names, Relation, Var};
use crate::solve::Sense;

const OBJECTIVE: &str = "objective";
const CONSTANT: &str = "constant";

/// Names that every reader takes as plain, distinct identifiers.
fn legal_names(names: &Names) -> Vec<String> {
    const LONGEST: usize = 80;
    const KEYWORDS: &str = "objective constant st free inf infinity end bound bounds bin binary \
                            binaries gen general generals integer integers min max minimize \
                            maximize minimum maximum subject such semi semis sos";
    let mut used: FxHashSet<String> = KEYWORDS.split_whitespace().map(str::to_owned).collect();
    let legal = |(index, name): (usize, &str)| {
        let mut name: String = name
            .chars()
            .take(LONGEST)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect();
        // A leading digit or exponent would be read as part of the coefficient.
        let exponent = name.starts_with(['e', 'E'])
            && !name[1..].starts_with(|c: char| c.is_ascii_alphabetic());
        if exponent || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'x');
        }
        if used.insert(name.to_ascii_lowercase()) { name } else { format!("{name}.{index}") }
    };
    names.iter().enumerate().map(legal).collect()
}

/// The shortest text that reads back as the same number.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// Every column with its name, the constant's last.
fn named_columns(model: &Model) -> Vec<(String, Column)> {
    let constant = (
        CONSTANT.to_owned(),
        Column { lower: 1.0, upper: 1.0, cost: model.offset, integer: false },
    );
    let needed = model.offset != 0.0 || model.columns.is_empty();
    legal_names(&model.column_names)
        .into_iter()
        .zip(model.columns.iter().copied())
        .chain(needed.then_some(constant))
        .collect()
}

/// Writes free MPS.
pub(crate) fn write_mps(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let columns = named_columns(model);
    let row_names = legal_names(&model.row_names);
    if model.sense == Sense::Max {
        writeln!(out, "* The objective is negated: the maximum is minus this minimum.")?;
    }
    writeln!(out, "NAME exactnet FREE\nROWS\n N {OBJECTIVE}")?;
    let mut entries = vec![Vec::new(); columns.len()];
    for (row, name) in model.rows().zip(&row_names) {
        let kind = match row.relation {
            Relation::AtLeast => 'G',
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
        };
        writeln!(out, " {kind} {name}")?;
        row.terms.iter().for_each(|&(var, factor)| entries[var.index()].push((name, factor)));
    }
    writeln!(out, "COLUMNS")?;
    let mut in_integers = false;
    for ((name, column), entries) in columns.iter().zip(entries) {
        if column.integer != in_integers {
            in_integers = column.integer;
            writeln!(out, " MARKER 'MARKER' '{}'", if in_integers { "INTORG" } else { "INTEND" })?;
        }
        writeln!(out, " {name} {OBJECTIVE} {}", number(model.sense.sign() * column.cost))?;
        for (row, factor) in entries {
            writeln!(out, " {name} {row} {}", number(factor))?;
        }
    }
    if in_integers {
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
    }
    writeln!(out, "RHS")?;
    for (row, name) in model.rows().zip(&row_names).filter(|(row, _)| row.rhs != 0.0) {
        writeln!(out, " RHS {name} {}", number(row.rhs))?;
    }
    writeln!(out, "BOUNDS")?;
    for (name, column) in &columns {
        if column.lower != 0.0 {
            writeln!(out, " LO BOUND {name} {}", number(column.lower))?;
        }
        writeln!(out, " UP BOUND {name} {}", number(column.upper))?;
    }
    writeln!(out, "ENDATA")
}

/// Writes the CPLEX LP format.
pub(crate) fn write_lp(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let columns = named_columns(model);
    writeln!(out, "{}", if model.sense == Sense::Min { "Minimize" } else { "Maximize" })?;
    // Costs of 0 are written too: some readers drop a variable that they first meet among the
    // bounds.
    let costs: Vec<_> =
        columns.iter().zip(0..).map(|((_, column), index)| (Var(index), column.cost)).collect();
    write_sum(out, OBJECTIVE, &costs, &columns)?;
    writeln!(out, "\nSubject To")?;
    for (row, name) in model.rows().zip(legal_names(&model.row_names)) {
        write_sum(
            out,
            &name,
            if row.terms.is_empty() { &[(Var(0), 0.0)] } else { row.terms },
            &columns,
        )?;
        let relation = match row.relation {
            Relation::AtLeast => ">=",
            Relation::AtMost => "<=",
            Relation::Equal => "=",
        };
        writeln!(out, " {relation} {}", number(row.rhs))?;
    }
    writeln!(out, "Bounds")?;
    for (name, column) in columns.iter().filter(|(_, column)| !column.integer) {
        writeln!(out, " {} <= {name} <= {}", number(column.lower), number(column.upper))?;
    }
    writeln!(out, "Binaries")?;
    for (name, _) in columns.iter().filter(|(_, column)| column.integer) {
        writeln!(out, " {name}")?;
    }
    writeln!(out, "End")
}

fn write_sum(
    out: &mut dyn Write,
    name: &str,
    terms: &[(Var, f64)],
    columns: &[(String, Column)],
) -> io::Result<()> {
    const LINE_WIDTH: usize = 100;
    write!(out, " {name}:")?;
    let mut width = name.len();
    for &(var, factor) in terms {
        let size = if factor.abs() == 1.0 { String::new() } else { number(factor.abs()) + " " };
        let term =
            format!(" {} {size}{}", if factor < 0.0 { '-' } else { '+' }, columns[var.index()].0);
        if width + term.len() > LINE_WIDTH {
            write!(out, "\n  ")?;
            width = 0;
        }
        width += term.len();
        write!(out, "{term}")?;
    }
    Ok(())
}
