//! Models as MPS and LP files for other solvers.
//!
//! Readers disagree on objective constants, so a constant becomes a variable fixed at 1.
//! Some ignore the sense in an MPS file, so there a maximum is written as a negated minimum.

use std::io::{self, Write};

use super::matrix::{Column, Matrix, Relation, Var};

const OBJECTIVE: &str = "objective";
const CONSTANT: &str = "constant";

/// The shortest text that reads back as the same number.
pub(super) fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// A model with names that every reader takes.
pub(crate) struct Document<'a> {
    /// Comment lines for the top of the file.
    pub remarks: Vec<String>,
    pub maximises: bool,
    pub constant: f64,
    pub columns: Vec<(String, Column)>,
    pub matrix: &'a Matrix,
    pub row_names: Vec<String>,
}

impl<'a> Document<'a> {
    /// A minimum whose columns are `x0`, `x1` and so on.
    pub(super) fn numbered(columns: &[Column], matrix: &'a Matrix) -> Self {
        let named = |(index, &column): (usize, &Column)| (format!("x{index}"), column);
        Self {
            remarks: Vec::new(),
            maximises: false,
            constant: 0.0,
            columns: columns.iter().enumerate().map(named).collect(),
            matrix,
            row_names: (0..matrix.row_count()).map(|index| format!("r{index}")).collect(),
        }
    }

    /// Every column with its name, the constant's last.
    fn all_columns(&self) -> Vec<(String, Column)> {
        let constant = (CONSTANT.to_owned(), Column::continuous(1.0..=1.0, self.constant));
        let needed = self.constant != 0.0 || self.columns.is_empty();
        self.columns.iter().cloned().chain(needed.then_some(constant)).collect()
    }
}

/// The position of a column of [`Document::numbered`].
pub(super) fn column_number(name: &str) -> Option<usize> {
    name.strip_prefix('x')?.parse().ok()
}

/// Writes free MPS.
pub(crate) fn write_mps(model: &Document, out: &mut dyn Write) -> io::Result<()> {
    let columns = model.all_columns();
    let row_names = &model.row_names;
    let sign = if model.maximises { -1.0 } else { 1.0 };
    model.remarks.iter().try_for_each(|remark| writeln!(out, "* {remark}"))?;
    if model.maximises {
        writeln!(out, "* The objective is negated: the maximum is minus this minimum.")?;
    }
    writeln!(out, "NAME exactnet FREE\nROWS\n N {OBJECTIVE}")?;

    for (row, name) in model.matrix.rows().zip(row_names) {
        let kind = match row.relation {
            Relation::AtLeast => 'G',
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
        };
        writeln!(out, " {kind} {name}")?;
    }
    writeln!(out, "COLUMNS")?;
    let mut in_integers = false;
    for ((name, column), entries) in columns.iter().zip(model.matrix.by_columns(columns.len())) {
        if column.integer != in_integers {
            in_integers = column.integer;
            writeln!(out, " MARKER 'MARKER' '{}'", if in_integers { "INTORG" } else { "INTEND" })?;
        }
        writeln!(out, " {name} {OBJECTIVE} {}", number(sign * column.cost))?;
        for (row, factor) in entries {
            writeln!(out, " {name} {} {}", row_names[row as usize], number(factor))?;
        }
    }
    if in_integers {
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
    }
    writeln!(out, "RHS")?;
    for (row, name) in model.matrix.rows().zip(row_names).filter(|(row, _)| row.rhs != 0.0) {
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
pub(crate) fn write_lp(model: &Document, out: &mut dyn Write) -> io::Result<()> {
    let columns = model.all_columns();
    model.remarks.iter().try_for_each(|remark| writeln!(out, "\\ {remark}"))?;
    writeln!(out, "{}", if model.maximises { "Maximize" } else { "Minimize" })?;
    // Costs of 0 are written too: some readers drop a variable that they first meet among the
    // bounds.
    let costs: Vec<_> =
        columns.iter().zip(0..).map(|((_, column), index)| (Var(index), column.cost)).collect();
    write_sum(out, OBJECTIVE, &costs, &columns)?;
    writeln!(out, "\nSubject To")?;
    for (row, name) in model.matrix.rows().zip(&model.row_names) {
        write_sum(
            out,
            name,
            if row.terms.is_empty() { &[(Var(0), 0.0)] } else { row.terms },
            &columns,
        )?;
        let relation = row.relation.symbol();
        writeln!(out, " {relation} {}", number(row.rhs))?;
    }
    let is_binary = |column: &Column| column.integer && (column.lower, column.upper) == (0.0, 1.0);
    writeln!(out, "Bounds")?;
    for (name, column) in columns.iter().filter(|(_, column)| !is_binary(column)) {
        writeln!(out, " {} <= {name} <= {}", number(column.lower), number(column.upper))?;
    }
    writeln!(out, "Binaries")?;
    for (name, _) in columns.iter().filter(|(_, column)| is_binary(column)) {
        writeln!(out, " {name}")?;
    }
    let generals = columns.iter().filter(|(_, column)| column.integer && !is_binary(column));
    for (index, (name, _)) in generals.enumerate() {
        writeln!(out, "{} {name}", if index == 0 { "Generals\n" } else { "" })?;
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
