//! Plain named sets: lines of `name [cost]: element, element`, or the rows of a table.

use std::ops::Range;

use super::SetSystem;
use super::read::{self, Line};
use crate::notes::Notes;
use crate::{Error, Result};

/// Where a table keeps what.
struct Columns {
    name: usize,
    cost: Option<usize>,
    elements: Range<usize>,
}

impl Columns {
    const UNNAMED: Self = Self { name: 0, cost: None, elements: 1..usize::MAX };

    /// `None` unless the cells are a header. Elements in its last column may run on to the end of the row.
    fn of_header(cells: &[String]) -> Option<Self> {
        let find =
            |names: &[&str]| cells.iter().position(|cell| names.iter().any(|name| name.eq_ignore_ascii_case(cell)));
        let first = find(&["element", "elements", "member", "members", "item", "items"])?;
        let end = if cells[first + 1..].iter().all(String::is_empty) { usize::MAX } else { first + 1 };
        Some(Self {
            name: find(&["set", "sets", "name", "set name"])?,
            cost: find(&["cost", "weight", "price"]),
            elements: first..end,
        })
    }
}

/// A system whose lines are still being read.
#[derive(Default)]
struct Draft {
    system: SetSystem,
    costs: Vec<Option<f64>>,
    memberships: Vec<(u32, u32)>,
}

impl Draft {
    /// A name that comes again gets more elements.
    fn add<'a>(
        &mut self,
        head: &str,
        cost: Option<&str>,
        elements: impl Iterator<Item = &'a String>,
    ) -> Result<(), String> {
        let bracketed = head.trim().strip_suffix(']').and_then(|head| head.rsplit_once('['));
        let (name, cost) = bracketed.map_or((head, cost), |(name, cost)| (name, Some(cost)));
        let name = name.trim().trim_matches('"');
        if name.is_empty() {
            return Err("the set has no name".to_owned());
        }
        let set = self.system.sets.intern(name);
        self.costs.resize(self.system.sets.len(), None);
        if let Some(cost) = cost {
            let cost = read::cost(&decimal(cost.trim())?)?;
            if let Some(earlier) = self.costs[set as usize].replace(cost).filter(|&earlier| earlier != cost) {
                return Err(format!("set {name} costs {cost} here and {earlier} further up"));
            }
        }
        let elements = elements.filter(|element| !element.is_empty());
        self.memberships.extend(elements.map(|element| (self.system.elements.intern(element), set)));
        Ok(())
    }

    /// Reads lines of `name [cost]: elements`.
    fn add_lists(&mut self, file: &str, lines: &[Line]) -> Result<()> {
        let delimiter = delimiter(lines.iter().filter_map(|line| Some(line.1.split_once(':')?.1.trim())));
        for &(line, text) in lines {
            let error = |cause: String| Error::at_line(file, line, cause);
            let (head, tail) =
                text.split_once(':').ok_or_else(|| error("expected 'name: elements', with a colon".to_owned()))?;
            self.add(head, None, fields(tail, delimiter).map_err(error)?.iter()).map_err(error)?;
        }
        Ok(())
    }

    fn add_table(&mut self, file: &str, lines: &[Line], notes: &Notes) -> Result<()> {
        const LAST_HEADER_ROW: usize = 10;
        let header = lines.iter().take(LAST_HEADER_ROW).enumerate().find_map(|(place, line)| {
            let delimiter = delimiter([line.1].into_iter());
            Some((place + 1, delimiter, Columns::of_header(&fields(line.1, delimiter).ok()?)?))
        });
        let (skipped, delimiter, columns) = header.unwrap_or_else(|| {
            notes.add("without a header such as 'set,element', the first field of a line is a set and the others are its elements");
            (0, delimiter(lines.iter().map(|line| line.1)), Columns::UNNAMED)
        });
        if skipped > 1 {
            notes.add(format!("the lines before the header in line {} were skipped", lines[skipped - 1].0));
        }
        for &(line, text) in &lines[skipped..] {
            let error = |cause: String| Error::at_line(file, line, cause);
            let cells = fields(text, delimiter).map_err(error)?;
            let cell = |column: usize| cells.get(column).map_or("", String::as_str);
            let elements = cells.iter().take(columns.elements.end).skip(columns.elements.start);
            self.add(cell(columns.name), columns.cost.map(cell), elements).map_err(error)?;
        }
        Ok(())
    }
}

pub(super) fn read(file: &str, lines: &[Line], notes: &Notes) -> Result<SetSystem> {
    let mut draft = Draft::default();
    if 2 * lines.iter().filter(|line| line.1.contains(':')).count() >= lines.len() {
        draft.add_lists(file, lines)?;
    } else {
        draft.add_table(file, lines, notes)?;
    }
    let Draft { mut system, costs, memberships } = draft;
    if memberships.is_empty() {
        return Err(Error::in_file(file, "no set has an element; expected lines such as 'name: a, b, c'"));
    }
    if costs.iter().any(Option::is_some) && costs.contains(&None) {
        notes.add("sets without a cost get the cost 1");
    }
    system.costs = costs.into_iter().map(|cost| cost.unwrap_or(1.0)).collect();
    system.holders = read::holders(memberships, system.elements.len());
    Ok(system)
}

/// One delimiter holds for all lines, so that a lone `New York` among lists with commas stays one element.
fn delimiter<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> u8 {
    let unquoted = lines.flat_map(|line| line.split('"').step_by(2));
    let is_used = |&delimiter: &u8| unquoted.clone().any(|text| text.contains(delimiter as char));
    [b';', b',', b'\t'].into_iter().find(is_used).unwrap_or(b' ')
}

/// At least one field. Double quotes keep a delimiter inside a field.
fn fields(text: &str, delimiter: u8) -> Result<Vec<String>, String> {
    if text.matches('"').count() % 2 == 1 {
        return Err("a quote is not closed".to_owned());
    }
    let mut is_quoted = false;
    let splits = |character: char| {
        is_quoted ^= character == '"';
        !is_quoted && if delimiter == b' ' { character.is_whitespace() } else { character == delimiter as char }
    };
    let unquoted = |field: &str| {
        let inner = field.strip_prefix('"').and_then(|field| field.strip_suffix('"'));
        inner.map_or_else(|| field.to_owned(), |inner| inner.replace("\"\"", "\""))
    };
    let fields = text.split(splits).map(str::trim).enumerate();
    Ok(fields
        .filter(|(place, field)| *place == 0 || delimiter != b' ' || !field.is_empty())
        .map(|(_, field)| unquoted(field))
        .collect())
}

/// Turns a decimal comma into a point.
fn decimal(text: &str) -> Result<String, String> {
    match text.split_once(',') {
        Some((whole, rest)) if rest.len() == 3 && whole != "0" => {
            Err(format!("the comma in '{text}' could mark decimals or thousands; write the cost without it"))
        }
        _ => Ok(text.replace(',', ".")),
    }
}
