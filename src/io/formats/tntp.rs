//! The networks and trip tables of the Transportation Networks for Research collection.

use super::line::{Line, check_count, starts_with_any_case, statements};
use crate::Result;
use crate::base::notes::Notes;
use crate::io::draft::{Direction, Draft};
use crate::io::names::{self, key, listed, quoted};
use crate::io::number::{is_no_route, parse, parse_amount, whole};
use crate::io::text::Text;

const STANDARD_COLUMNS: [&str; 10] = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
];
const FREE_FLOW_TIME: usize = 4;

fn lines(text: &Text) -> impl Iterator<Item = Line<'_>> {
    statements(text).filter(|line| !line.content.starts_with('~'))
}

fn rows(text: &Text) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter(|line| !line.content.starts_with('<'))
}

/// What follows `<NAME>` at the top of the file.
fn tag<'a>(text: &'a Text, name: &str) -> Option<Line<'a>> {
    lines(text).take_while(|line| line.content.starts_with('<')).find_map(|line| {
        let (tag, value) = line.content.split_once('>').filter(|(tag, _)| tag.len() < 100)?;
        (key(tag) == key(name)).then(|| Line::new(text, line.number, value))
    })
}

pub(super) fn has_metadata(text: &Text) -> bool {
    let starts =
        ["<NUMBER OF ", "<FIRST THRU", "<TOTAL OD", "<END OF METADATA", "<ORIGINAL HEADER"];
    lines(text)
        .next()
        .is_some_and(|line| starts.iter().any(|start| starts_with_any_case(line.content, start)))
}

pub(in crate::io) fn is_trip_table(text: &Text) -> bool {
    let has_entries = || {
        rows(text).take(100).any(|line| line.content.contains(':') && line.content.contains(';'))
    };
    has_metadata(text)
        || rows(text).next().is_some_and(|line| origin(&line).is_some()) && has_entries()
}

fn origin<'a>(line: &Line<'a>) -> Option<&'a str> {
    starts_with_any_case(line.content, "origin")
        .then(|| line.content["origin".len()..].trim())
        .filter(|label| !label.contains([';', ',']))
}

/// The names in the last comment above the links.
fn column_names(text: &Text) -> Vec<&str> {
    let comments = statements(text).take_while(|line| line.content.starts_with(['<', '~']));
    let header =
        comments.filter_map(|line| line.content.strip_prefix('~')).last().unwrap_or_default();
    let separator = if header.trim().contains('\t') { '\t' } else { ' ' };
    let names: Vec<_> = header
        .split(separator)
        .map(|name| name.trim_matches([' ', '\t', ';']))
        .filter(|name| !name.is_empty())
        .collect();
    if names::position(&names, "free_flow_time").is_some_and(|position| position > 1) {
        names
    } else {
        STANDARD_COLUMNS.to_vec()
    }
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    if let Some(line) = rows(text).next().filter(|line| origin(line).is_some()) {
        return Err(line
            .error("this is a trip table; name the network file, and give this one with --trips"));
    }
    let number = |name: &str| tag(text, name).map(|mut line| line.whole(name)).transpose();
    let count =
        tag(text, "number of nodes").map(|mut line| line.vertex_count()).transpose()?.unwrap_or(0);
    let names = column_names(text);
    let column = match &draft.options.weight_column {
        Some(name) => {
            names::position(&names[2..], name).map(|position| position + 2).ok_or_else(|| {
                text.error(format!(
                    "no column is called {}; there are {}",
                    quoted(name),
                    listed(&names[2..])
                ))
            })?
        }
        None => names::position(&names, "free_flow_time").unwrap_or(FREE_FLOW_TIME),
    };
    let weighted = draft.takes_own_lengths(names[column]);
    draft.summary.edge_attributes = names[2..].iter().map(|&name| name.to_owned()).collect();
    draft.direction = Direction::Directed;

    let mut links = Vec::new();
    let mut widths = [0; 2];
    for line in rows(text) {
        let mut line = Line::new(text, line.number, line.content.trim_end_matches(';'));
        widths = [widths[1], line.clone().count()];
        let ends = [line.whole("init node")?, line.whole("term node")?];
        line.by_ref().take(column - 2).for_each(drop);
        let has_route = !line.clone().next().is_some_and(is_no_route);
        links.push((ends, has_route.then(|| line.length(weighted)).transpose()?));
    }
    if links.is_empty() {
        return Err(text.truncated("it holds no links"));
    }
    check_count(
        text,
        draft,
        "links",
        number("number of links")?.unwrap_or(links.len()),
        links.len(),
    )?;
    if widths[1] < widths[0] && !text.content().trim_end().ends_with(';') {
        return Err(text.truncated("the last link is not complete"));
    }

    // A few networks number their nodes freely.
    let mut numbers: Vec<_> = links.iter().flat_map(|link| link.0).collect();
    if numbers.iter().all(|number| (1..=count).contains(number)) {
        numbers = (1..=count).collect();
    }
    numbers.sort_unstable();
    numbers.dedup();
    let first_through = number("first thru node")?.unwrap_or(0);
    for number in &numbers {
        let vertex = draft.builder.vertex(&number.to_string());
        if *number < first_through && first_through > 1 {
            draft.zones.push(vertex);
        }
    }
    let without_route = links.iter().filter(|link| link.1.is_none()).count();
    if without_route > 0 {
        draft.note(format!(
            "left out {} without a route",
            names::counted(without_route, "link", "links")
        ));
    }
    for (ends, length) in links.into_iter().filter_map(|(ends, length)| Some((ends, length?))) {
        let [tail, head] = ends.map(|end| numbers.partition_point(|&number| number < end) as u32);
        draft.builder.edge(tail, head, length);
    }
    Ok(())
}

/// Calls `add` with the origin, the destination and the count of each entry.
pub(in crate::io) fn read_trips(
    text: &Text,
    notes: &Notes,
    mut add: impl FnMut(&str, &str, f64) -> Result<(), String>,
) -> Result<()> {
    let mut from = None;
    let mut sum = 0.0;
    for line in rows(text) {
        if let Some(label) = origin(&line) {
            from = Some(label);
            continue;
        }
        let from = from.ok_or_else(|| {
            line.error("expected a line such as 'Origin 1'; is this a trip table?")
        })?;
        for entry in line.content.split(';').map(str::trim).filter(|entry| !entry.is_empty()) {
            let shape =
                || line.error(format!("expected 'destination : count', not {}", quoted(entry)));
            let (to, count) = entry.split_once(':').ok_or_else(shape)?;
            let count = parse_amount(count.trim(), "count").map_err(|cause| line.error(cause))?;
            add(from, to.trim(), count).map_err(|cause| line.error(cause))?;
            sum += count;
        }
    }
    let from = from.ok_or_else(|| text.truncated("it holds no trips"))?;
    let value = |name: &str| tag(text, name).and_then(|mut line| line.next());
    if let Some(total) =
        value("total od flow").and_then(parse).filter(|total| (sum - total).abs() > 1e-4 * total)
    {
        let evidence = format!("the header promises {total} trips in all, and there are {sum:.2}");
        if sum < total && whole(from) < value("number of zones").and_then(whole) {
            return Err(text.truncated(evidence));
        }
        notes.add(format!("{}: {evidence}", text.name));
    }
    Ok(())
}
