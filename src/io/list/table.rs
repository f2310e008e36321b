//! A list as a table with a header: an item in each row, and numbers beside it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::base::Item;
use crate::base::notes::{Notes, lock};
use crate::graph::Labels;
use crate::io::input::Input;
use crate::io::matrix::truth;
use crate::io::names::{self, key, quoted, unknown};
use crate::io::number::is_number;
use crate::io::table::{Column, Row, SOURCE, Stated, TARGET, Table, VERTEX, has_names, is_index};
use crate::io::text::Text;

/// What the items of a list may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Singles,
    Pairs,
    Either,
}

#[derive(Debug, Default)]
pub struct ItemTable {
    /// Each once, in the order of the file. Pairs are as written.
    pub items: Vec<Item>,
    /// For each column that was asked for, a finite number for each item.
    pub columns: Vec<Vec<f64>>,
}

const SINGLE: [Column; 1] = [VERTEX];
const PAIR: [Column; 2] = [SOURCE, TARGET];

/// `None` if the file has no header. `item_columns` is the `COLUMN` of `FILE:COLUMN`, or two with a
/// comma between them.
pub(super) fn read(
    text: &Text,
    item_columns: Option<&str>,
    labels: &Labels,
    shape: Shape,
    wanted: &[String],
    input: &Input,
) -> Result<Option<ItemTable>> {
    let is_label = |cell: &str| labels.find(cell).is_some();
    let mut used = lock(&input.used_columns);
    used.extend_from_slice(wanted);
    let used: Vec<_> = used.iter().chain(&input.required_columns).collect();
    let is_used = |name: &str| used.iter().any(|used| key(used) == key(name));

    let ends =
        item_columns.and_then(|names| names.split_once(',')).filter(|_| shape != Shape::Singles);
    let stated = Stated::columns(
        ends.map_or([item_columns, None, None], |(tail, head)| [Some(tail), Some(head), None]),
    );
    // What a reading says of the header is void unless it is the one that is taken.
    let remarks = [Notes::default(), Notes::default()];
    let pairs = Table::stated(stated, text, &PAIR, &is_label, &remarks[1]);
    let are_pairs = shape == Shape::Pairs
        || ends.is_some()
        || shape == Shape::Either
            && item_columns.is_none()
            && pairs.as_ref().is_ok_and(|table| holds_pairs(table, &is_label, &is_used));
    let table = if are_pairs {
        pairs
    } else {
        Table::stated(stated, text, &SINGLE, &is_label, &remarks[0])
    };
    let is_asked_for = item_columns.is_some() || !wanted.is_empty();
    let mut table = match table {
        Ok(table) if item_columns.is_some() || !table.names().is_empty() => table,
        Err(error) if is_asked_for => return Err(error),
        _ => return Ok(None),
    };
    if !are_pairs && item_columns.is_none() {
        // An edge list is no list of vertices, and a misspelt first item is no header.
        if !is_asked_for
            && (has_names(table.names(), &PAIR) || table.names().len() == 1 && !table.is_named(0))
        {
            return Ok(None);
        }
        table.pick(0, item_column(&table, &is_label, &is_used));
        let name = table.position(0).map_or("", |at| &table.names()[at]);
        if table.names()[0].is_empty() && !name.is_empty() && !table.is_named(0) {
            input.notes.add(format!(
                "{0}: the items are {1}; {0}:1 takes the index",
                text.name,
                quoted(name)
            ));
        }
    }
    let positions = wanted.iter().map(|name| table.find(name)).collect::<Result<Vec<_>>>()?;
    let others: Vec<_> =
        used.iter().filter_map(|name| names::position(table.names(), name)).collect();
    if item_columns.is_none() {
        table.note_unused_besides(&others);
    }

    for remark in remarks[usize::from(are_pairs)].all() {
        if are_pairs || !remark.contains("read as the header, with") {
            input.notes.add(remark);
        }
    }

    let mut found = ItemTable { items: Vec::new(), columns: vec![Vec::new(); wanted.len()] };
    let mut places = FxHashMap::default();
    table.scan(|line, cells| {
        let row = table.row(line, cells);
        table.check_width(&row)?;
        // A column of a sheet may be shorter than its neighbours.
        if item_columns.is_some() && wanted.is_empty() && row.get(0).is_none() {
            return Ok(true);
        }
        let item = item(&row, labels, are_pairs, shape)?;
        let place = *places.entry(item).or_insert(found.items.len());
        let is_new = place == found.items.len();
        found.items.extend(is_new.then_some(item));
        for ((column, &position), name) in found.columns.iter_mut().zip(&positions).zip(wanted) {
            let value = number(&row, position, name)?;
            if is_new {
                column.push(value);
            } else if column[place] != value {
                return Err(row.error(format!(
                    "this item comes twice, and has the {} {} further up",
                    quoted(name),
                    column[place]
                )));
            }
        }
        Ok(true)
    })?;
    Ok(Some(found))
}

/// A column for a quota may say TRUE and FALSE.
fn number(row: &Row, position: usize, name: &str) -> Result<f64> {
    let truth = truth(row.cell(position));
    truth.map_or_else(|| row.number_at(position, name), |truth| Ok(f64::from(truth)))
}

fn item(row: &Row, labels: &Labels, are_pairs: bool, shape: Shape) -> Result<Item> {
    let find = |column: usize| {
        let label = row.get(column).ok_or_else(|| row.error("a label is missing"))?;
        labels.find(label).ok_or_else(|| row.error(unknown(label, labels)))
    };
    if are_pairs && (shape == Shape::Pairs || row.get(1).is_some()) {
        Ok(Item::Edge(find(0)?, find(1)?))
    } else {
        find(0).map(Item::Single)
    }
}

/// Whether the first two columns are ends, rather than a label and a number that is a label too.
fn holds_pairs(
    table: &Table,
    is_label: &dyn Fn(&str) -> bool,
    is_used: &dyn Fn(&str) -> bool,
) -> bool {
    let (Some(tail), Some(head)) = (table.position(0), table.position(1)) else { return false };
    let (Some(first), Some(second)) = (table.names().get(tail), table.names().get(head)) else {
        return false;
    };
    let rows = &table.sample;
    let tails: FxHashSet<_> = rows.iter().map(|row| row.cell(tail)).collect();
    let pairs: FxHashSet<_> = rows.iter().map(|row| [row.cell(tail), row.cell(head)]).collect();
    let are_labels = rows.iter().all(|row| is_label(row.cell(tail)) && is_label(row.cell(head)));
    let are_alike = first.chars().count() == second.chars().count()
        && first.chars().zip(second.chars()).filter(|(a, b)| a != b).count() == 1;
    let are_words = rows.iter().any(|row| !is_number(row.cell(head)));
    table.is_named(0) && table.is_named(1)
        || are_labels
            && !is_used(second)
            && (are_alike
                || tails.len() < pairs.len()
                || are_words && !has_names(&[second], &SINGLE))
}

/// The first column of labels; one with a usual name goes before one of row numbers.
fn item_column(
    table: &Table,
    is_label: &dyn Fn(&str) -> bool,
    is_used: &dyn Fn(&str) -> bool,
) -> Option<usize> {
    let names = table.names();
    let known = |at: usize| table.sample.iter().filter(|row| is_label(row.cell(at))).count();
    let is_strong_name = |at: usize| {
        has_names(&[&names[at]], &SINGLE)
            && !["zone", "user", "v"].contains(&key(&names[at]).as_str())
    };
    let rank = |&at: &usize| {
        (2 * known(at) > table.sample.len(), is_strong_name(at), !is_index(&names[at]))
    };
    // After pandas' index come either the items or, if the index names those, their numbers.
    let is_distinct = |at: usize| {
        table.sample.iter().map(|row| row.cell(at)).collect::<FxHashSet<_>>().len()
            == table.sample.len()
    };
    let first = names
        .iter()
        .position(|name| !key(name).is_empty())
        .filter(|&at| !is_used(&names[at]) && is_distinct(at));
    // A column of numbers that happen to be labels must not hide a mistake in the first.
    let may_name = |&at: &usize| {
        Some(at) == first
            || at == 0
            || !is_used(&names[at])
                && (is_strong_name(at) || table.sample.iter().any(|row| !is_number(row.cell(at))))
    };
    (0..names.len()).filter(may_name).rev().max_by_key(rank)
}
