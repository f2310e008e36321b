//! Costs as rows of a site, a client and a cost, or as a matrix of clients by sites.

use rustc_hash::FxHashSet;

use crate::Result;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::io::cost_table::CostTable;
use crate::io::input::Input;
use crate::io::matrix::{Looks, Matrix};
use crate::io::names::{self, counted, key, quoted};
use crate::io::number::{is_blank, is_no_route, parse, sentinel_note};
use crate::io::table::{CLIENT, Column, SITE, Stated, Table, is_index};
use crate::io::text::Text;
use crate::io::twins;

const COST: Column = Column {
    names: &[
        "cost", "distance", "dist", "length", "time", "minutes", "duration", "weight", "value",
    ],
    required: false,
};

/// Columns of a matrix that tell of the client, and so are no sites.
const OF_CLIENT: [&str; 7] = ["demand", "population", "pop", "people", "weight", "total", "sum"];

pub(super) fn read(text: &Text, input: &Input) -> Result<CostTable> {
    let remarks = Notes::default();
    let matrix = Matrix::new(text, &remarks)
        .ok()
        .filter(|matrix| input.options.columns() == [None; 3] && is_matrix(matrix));
    let mut costs = match matrix {
        Some(matrix) => {
            from_matrix(&matrix, text, &remarks).inspect(|_| input.notes.extend(&remarks))?
        }
        None => from_rows(text, input)?,
    };
    let note = |note: String| input.notes.add(format!("{}: {note}", text.name));
    if costs.entries.is_empty() {
        return Err(text.error("the file holds no costs"));
    }
    let repeats = costs.merge_repeats();
    if repeats > 0 {
        note(format!(
            "merged {}; the least cost stays",
            counted(repeats, "repeated pair", "repeated pairs")
        ));
    }
    let remarks = [
        sentinel_note(costs.entries.iter().map(|entry| entry.2), "cost"),
        twins::note(&costs.sites, "sites"),
        twins::note(&costs.clients, "clients"),
    ];
    remarks.into_iter().flatten().for_each(note);
    Ok(costs)
}

/// Rows name each site many times, and each pair once.
fn is_matrix(matrix: &Matrix) -> bool {
    if matrix.looks() == Looks::Square {
        return true;
    }
    let rows = matrix.sample();
    let firsts: FxHashSet<_> = rows.iter().map(|row| row.cell(0)).collect();
    let pairs: FxHashSet<_> = rows.iter().map(|row| [row.cell(0), row.cell(1)]).collect();
    let are_labels =
        pairs.iter().flatten().all(|cell| parse(cell).is_none_or(|value| value.fract() == 0.0));
    let seconds: FxHashSet<_> = rows.iter().map(|row| row.cell(1)).collect();
    let has_repeats = firsts.len() < rows.len()
        || 2 * seconds.len() <= rows.len()
            && matrix.header.last().is_some_and(|name| COST.names.contains(&key(name).as_str()));
    let may_be_rows = has_repeats
        && (matrix.has_row_labels || matrix.width == 3 && are_labels && pairs.len() == rows.len());
    matrix.is_numeric() && !matrix.names_ends() && !may_be_rows
}

fn from_matrix(matrix: &Matrix, text: &Text, notes: &Notes) -> Result<CostTable> {
    let mut costs = CostTable::default();
    let columns = matrix.column_labels()?;
    let is_site = |name: &str| !OF_CLIENT.contains(&key(name).as_str());
    let sites: Vec<_> =
        columns.iter().map(|name| is_site(name).then(|| costs.sites.intern(name))).collect();
    costs.clients = matrix.read(|row, client, column, position| {
        match sites[column as usize] {
            Some(site) => costs.entries.push((client, site, row.amount_at(position, "cost")?)),
            None => costs.about.attributes.set(
                Some(client),
                columns.get(column),
                &row.plain(position),
                row.line,
            ),
        }
        Ok(())
    })?;
    let others: Vec<_> = columns.iter().filter(|name| !is_site(name)).collect();
    let besides = if others.is_empty() {
        String::new()
    } else {
        format!(", without {}", names::columns(&others))
    };
    notes.add(format!(
        "{}: read as a matrix of {} by {}{besides}",
        text.name,
        counted(costs.clients.len(), "client", "clients"),
        counted(costs.sites.len(), "site", "sites")
    ));
    Ok(costs)
}

fn from_rows(text: &Text, input: &Input) -> Result<CostTable> {
    const BYTES_PER_ROW: f64 = 48.0;
    memory::require(
        BYTES_PER_ROW * text.lines().count() as f64,
        &text.name,
        "list only the pairs that matter",
    )?;
    let columns = [SITE, CLIENT, COST];
    let mut table = Table::stated(
        Stated::columns(input.options.columns()),
        text,
        &columns,
        &|_| false,
        &input.notes,
    )?;
    table.settle_amounts(2, "pick the costs with --weight-column")?;
    let names = table.names();
    let Some(cost) = table.position(2) else {
        return Err(text.error("no column holds costs; name it with --weight-column"));
    };
    let note = |note: String| input.notes.add(format!("{}: {note}", text.name));
    if names.is_empty() {
        note("read as rows of a site, a client and a cost".to_owned());
        table.note_unused_columns();
    } else if table.numeric_columns(2).len() > 1 && input.options.weight_column.is_none() {
        note(format!("the costs are {}; --weight-column picks others", quoted(&names[cost])));
    }
    let others: Vec<_> = (0..names.len())
        .filter(|&at| {
            !is_index(&names[at]) && (0..3).all(|column| table.position(column) != Some(at))
        })
        .collect();
    let mut costs = CostTable::default();
    // For each client and other column, the first cell, until a different one shows that it varies.
    let mut firsts: Vec<Option<Box<str>>> = Vec::new();
    let mut without_route = 0;
    table.for_each(|row| {
        let site = costs.sites.intern(row.get(0).unwrap_or_default());
        let known = costs.clients.len();
        let client = costs.clients.intern(row.get(1).unwrap_or_default());
        for (place, &at) in (client as usize * others.len()..).zip(&others) {
            let is_new = client as usize == known;
            if is_new {
                firsts.push(Some(row.cell(at).into()));
            }
            if is_new || firsts[place].take_if(|first| **first != *row.cell(at)).is_some() {
                costs.about.attributes.set(Some(client), &names[at], &row.plain(at), row.line);
            }
        }
        let cell = row.cell(cost);
        if is_no_route(cell)
            || cell.is_empty() && row.has_cell(cost)
            || is_blank(cell) && !cell.is_empty() && !cell.eq_ignore_ascii_case("nan")
        {
            without_route += 1;
        } else {
            costs.entries.push((client, site, row.amount(2, "cost")?));
        }
        Ok(())
    })?;
    if without_route > 0 {
        note(format!(
            "{} no cost, so the site cannot serve the client",
            counted(without_route, "row has", "rows have")
        ));
    }
    Ok(costs)
}
