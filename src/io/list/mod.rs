//! Lists given as `a,b,c`, `@FILE` (one item a line) or `@result.json`. `flag` names the option in
//! errors.
//!
//! Repeats are dropped, order is kept, and an unknown label is an error with the nearest ones as a
//! hint. A label may hold commas, colons or blanks: the known labels decide where an item ends, and
//! quotes settle any doubt.

mod table;

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::input::Input;
use super::names::{key, quoted, unknown};
use super::number::is_number;
use super::table::{Separator, VERTEX, is_comment};
use super::text::{Text, trim};
pub use table::{ItemTable, Shape};

use crate::base::Item;
use crate::graph::{Labels, Vertex};
use crate::{Error, Result};

/// One label, as in `--target`.
pub fn one(label: &str, labels: &Labels, flag: &str) -> Result<u32> {
    find(label, labels)
        .ok_or_else(|| Error::usage(format!("{flag}: {}", unknown(&unquoted(label), labels))))
}

/// Vertices, or sets.
pub fn positions(list: &str, labels: &Labels, flag: &str, input: &Input) -> Result<Vec<u32>> {
    Item::only_singles(&Reader { labels, wanted: Shape::Singles, input }.read(list, flag)?)
        .map_err(Error::Internal)
}

/// Pairs of vertices as written, `u:v` or `u v` in a file. They need not be edges.
pub fn pairs(
    list: &str,
    labels: &Labels,
    flag: &str,
    input: &Input,
) -> Result<Vec<(Vertex, Vertex)>> {
    Item::only_edges(&Reader { labels, wanted: Shape::Pairs, input }.read(list, flag)?)
        .map_err(Error::Internal)
}

/// Any mix of labels (`Item::Single`) and pairs (`Item::Edge`, as written). May be empty.
pub fn items(list: &str, labels: &Labels, flag: &str, input: &Input) -> Result<Vec<Item>> {
    Reader { labels, wanted: Shape::Either, input }.read(list, flag)
}

/// The items of `@table.csv` with the numbers in its `columns`, which count as used from then on.
pub fn item_table(
    list: &str,
    labels: &Labels,
    shape: Shape,
    columns: &[String],
    flag: &str,
    input: &Input,
) -> Result<ItemTable> {
    let Some(first) = columns.first() else {
        let items = Reader { labels, wanted: shape, input }.read(list, flag)?;
        return Ok(ItemTable { items, columns: Vec::new() });
    };
    let no_table = || {
        Error::usage(format!(
            "the column {} needs {flag} @FILE, a table whose header names it",
            quoted(first)
        ))
    };
    let name = list.strip_prefix('@').ok_or_else(no_table)?;
    let (text, item_columns) = input.files()?.text_and_column(Path::new(name), &input.notes)?;
    table::read(&text, item_columns, labels, shape, columns, input)?.ok_or_else(no_table)
}

fn find(written: &str, labels: &Labels) -> Option<u32> {
    let plain = unquoted(written);
    labels
        .find(trim(written))
        .or_else(|| labels.find(&plain))
        .or_else(|| labels.find(&unescaped(&plain)?))
}

/// A label with control characters, from the form in which the output shows it: `\n`, `\u{1b}`.
fn unescaped(written: &str) -> Option<String> {
    let (start, mut rest) = written.split_once('\\')?;
    let mut label = start.to_owned();
    loop {
        let (character, after) = match rest.split_at_checked(1)? {
            ("n", after) => ('\n', after),
            ("r", after) => ('\r', after),
            ("t", after) => ('\t', after),
            ("\\", after) => ('\\', after),
            _ => {
                let (digits, after) = rest.strip_prefix("u{")?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
            }
        };
        label.push(character);
        let Some((plain, next)) = after.split_once('\\') else { return Some(label + after) };
        label.push_str(plain);
        rest = next;
    }
}

struct Reader<'a> {
    labels: &'a Labels,
    wanted: Shape,
    input: &'a Input,
}

const IN_ARGUMENT: &[char] = &[':'];
const IN_FILE: &[char] = &['\t', ' ', ',', ';', ':'];
/// The most separators that one item may hold, which keeps the search for its end short.
const MOST_SEPARATORS: usize = 32;
/// How far down the header of a single column may stand.
const MOST_TITLES: usize = 5;

impl Reader<'_> {
    fn read(&self, list: &str, flag: &str) -> Result<Vec<Item>> {
        let files = self.input.files()?;
        let mut items = match list.strip_prefix('@') {
            // Labels such as @alice are no files.
            Some(name) if files.locate(name).is_some() || self.inline(list).is_err() => {
                match files.text_and_column(Path::new(name), &self.input.notes)? {
                    (text, None) => self.file(&text)?,
                    (text, columns) => {
                        self.table(&text, columns)?.map_or(Vec::new(), |table| table.items)
                    }
                }
            }
            _ => self.inline(list).map_err(|cause| Error::usage(format!("{flag}: {cause}")))?,
        };
        let mut seen = FxHashSet::default();
        items.retain(|&item| seen.insert(item));
        Ok(items)
    }

    fn find(&self, written: &str) -> Option<u32> {
        find(written, self.labels)
    }

    /// Each item is the shortest run of comma-separated pieces that makes sense.
    fn inline(&self, list: &str) -> Result<Vec<Item>, String> {
        if self.wanted != Shape::Pairs
            && let Some(position) = self.find(list)
        {
            return Ok(vec![Item::Single(position)]);
        }
        let ends: Vec<_> = outside_quotes(list, &[',']).chain([list.len()]).collect();
        let mut items = Vec::new();
        let mut start = 0;
        let mut piece = 0;
        while piece < ends.len() {
            let shortest = &list[start..ends[piece]];
            if !trim(shortest).is_empty() {
                let ending_at = |last: usize| {
                    Some((last, self.item(&list[start..ends[last]], IN_ARGUMENT).transpose()?))
                };
                let found = (piece..ends.len()).take(MOST_SEPARATORS).find_map(ending_at);
                let (last, item) = found.ok_or_else(|| self.fault(shortest, IN_ARGUMENT))?;
                items.push(item?);
                piece = last;
            }
            start = ends[piece] + 1;
            piece += 1;
        }
        Ok(items)
    }

    /// The item that `written` stands for, if any. It is an error if it could stand for two.
    fn item(&self, written: &str, separators: &[char]) -> Result<Option<Item>, String> {
        let single = self.find(written).filter(|_| self.wanted != Shape::Pairs);
        if single.is_some() || self.wanted == Shape::Singles {
            return Ok(single.map(Item::Single));
        }
        let pair_at = |at: usize| {
            Some(Item::Edge(self.find(&written[..at])?, self.find(&written[at + 1..])?))
        };
        let mut pairs =
            outside_quotes(written, separators).take(MOST_SEPARATORS).filter_map(pair_at);
        let first = pairs.next();
        if pairs.any(|other| Some(other) != first) {
            return Err(format!(
                "{} can be split in several ways; put each end in double quotes",
                quoted(written)
            ));
        }
        Ok(first)
    }

    /// Why `written` is no item.
    fn fault(&self, written: &str, separators: &[char]) -> String {
        let written = trim(written);
        let split = separators.iter().find_map(|&separator| {
            let known_side =
                |&at: &usize| self.find(&written[..at]).or(self.find(&written[at + 1..])).is_some();
            outside_quotes(written, &[separator]).take(MOST_SEPARATORS).find(known_side)
        });
        let split = split.or_else(|| {
            outside_quotes(written, separators).next().filter(|_| self.wanted == Shape::Pairs)
        });
        match split.map(|at| {
            [&written[..at], &written[at + 1..]].into_iter().find(|end| self.find(end).is_none())
        }) {
            Some(None) => format!("{} is a pair, but single labels are wanted", quoted(written)),
            Some(Some(end)) if self.wanted != Shape::Singles => {
                unknown(&unquoted(end), self.labels)
            }
            None if self.wanted == Shape::Pairs => {
                format!("{} is not a pair; write u:v, or u v in a file", quoted(written))
            }
            _ => unknown(&unquoted(written), self.labels),
        }
    }

    fn file(&self, text: &Text) -> Result<Vec<Item>> {
        let is_item = |line: &str| !matches!(self.line(line), Ok(None));
        let lines = text
            .lines()
            .filter(|(_, line)| !bare(line).is_empty() && (!is_comment(line) || is_item(line)));
        let mut lines = lines.peekable();
        let Some(&(first_number, first)) = lines.peek() else { return Ok(Vec::new()) };
        if !is_item(first) {
            if trim(first).starts_with(['{', '[']) {
                return self.json(text);
            } else if let Some(heading) = lines
                .clone()
                .take(MOST_TITLES)
                .take_while(|line| !is_item(line.1))
                .position(|line| is_heading(line.1))
            {
                lines.nth(heading);
            } else if let Some(table) = self.table(text, None)? {
                return Ok(table.items);
            } else if lines.clone().count() == 1 && first.contains(',') {
                return self.inline(first).map_err(|cause| text.error_at(first_number, cause));
            }
        }
        let item = |(number, line)| {
            let item = self
                .line(line)
                .and_then(|item| item.ok_or_else(|| self.fault(bare(line), IN_FILE)));
            item.map_err(|cause| text.error_at(number, cause))
        };
        lines.map(item).collect()
    }

    fn line(&self, line: &str) -> Result<Option<Item>, String> {
        let without_remark = line.split_once(" #").map_or(line, |parts| parts.0);
        for written in [line, bare(without_remark)] {
            if let Some(item) = self.item(trim(written), IN_FILE)? {
                return Ok(Some(item));
            }
        }
        // The row of an edge list may go on with a weight.
        let separators =
            [Separator::TAB, Separator::SEMICOLON, Separator::COMMA, Separator::Blanks];
        let with_weight = |separator: Separator| match &separator.cells(line)[..] {
            // `1,2,3` may as well be three vertices.
            [_, _, third] if self.wanted == Shape::Either && self.labels.find(third).is_some() => {
                None
            }
            [tail, head, third] if is_number(third) || third.starts_with('{') => {
                Some(Item::Edge(self.labels.find(tail)?, self.labels.find(head)?))
            }
            _ => None,
        };
        let edge =
            separators.into_iter().filter(|_| self.wanted != Shape::Singles).find_map(with_weight);
        Ok(edge
            .inspect(|_| self.input.notes.add("in a list of pairs, the third column is ignored")))
    }

    /// The items of a table, if the file is one with a header.
    fn table(&self, text: &Text, item_columns: Option<&str>) -> Result<Option<ItemTable>> {
        table::read(text, item_columns, self.labels, self.wanted, &[], self.input)
    }

    /// The `solution` of a result, or a bare array like it.
    fn json(&self, text: &Text) -> Result<Vec<Item>> {
        let value: Value = serde_json::from_str(text.content()).map_err(|error| {
            text.error_at(error.line(), format!("this is not valid JSON: {error}"))
        })?;
        let solution = value.get("solution").unwrap_or(&value).as_array();
        let solution = solution
            .filter(|_| !matches!(value["status"].as_str(), Some("unknown" | "infeasible")));
        let solution = solution.ok_or_else(|| text.error("the result holds no solution"))?;
        let item = |element: &Value| {
            let ends = element.as_array().map_or(std::slice::from_ref(element), Vec::as_slice);
            let labels: Vec<_> = ends
                .iter()
                .map(|end| end.as_str().map_or_else(|| end.to_string(), str::to_owned))
                .collect();
            self.of_labels(&labels).map_err(|cause| text.error(cause))
        };
        solution.iter().map(item).collect()
    }

    fn of_labels(&self, labels: &[impl AsRef<str>]) -> Result<Item, String> {
        let find = |label: &str| self.labels.find(label).ok_or_else(|| unknown(label, self.labels));
        match (labels, self.wanted) {
            ([label], Shape::Singles | Shape::Either) => Ok(Item::Single(find(label.as_ref())?)),
            ([tail, head], Shape::Pairs | Shape::Either) => {
                Ok(Item::Edge(find(tail.as_ref())?, find(head.as_ref())?))
            }
            (_, Shape::Singles) => Err("each item must be a single label".to_owned()),
            (_, Shape::Pairs) => Err("each item must be a pair of labels".to_owned()),
            (_, Shape::Either) => Err("each item must be a label or a pair of labels".to_owned()),
        }
    }
}

/// Whether the line is the header of a single column.
fn is_heading(line: &str) -> bool {
    let mut names = VERTEX.names.iter().chain(&["set", "solution"]);
    !trim(line).trim_start_matches('"').starts_with([',', ';'])
        && names.any(|&name| name.len() > 1 && name == key(line))
}

/// A line without the empty cells that a spreadsheet leaves around it.
fn bare(line: &str) -> &str {
    trim(line.trim_matches(IN_FILE))
}

fn unquoted(written: &str) -> Cow<'_, str> {
    let written = trim(written);
    let within = |quote: char| written.strip_prefix(quote)?.strip_suffix(quote);
    match within('"') {
        Some(inner) => inner.replace("\"\"", "\"").into(),
        None => within('\'').unwrap_or(written).into(),
    }
}

/// The offsets of the separators that are not between double quotes.
fn outside_quotes(text: &str, separators: &[char]) -> impl Iterator<Item = usize> {
    let are_quotes_paired = text.matches('"').count().is_multiple_of(2);
    let mut is_inside = false;
    text.char_indices().filter_map(move |(offset, c)| {
        is_inside ^= c == '"' && are_quotes_paired;
        (!is_inside && separators.contains(&c)).then_some(offset)
    })
}
