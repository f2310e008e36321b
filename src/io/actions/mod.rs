//! Action logs: rows of user, action and time.

mod times;

use std::path::Path;

use times::{Time, TimeColumn};

use super::input::Input;
use super::table::{self, Column, is_clock, is_clock_suffix};
use super::twins;
use crate::graph::{Labels, Vertex};
use crate::{Error, Result};

/// A user, the number of an action, and a time, of which only the order means anything.
type Record = (Vertex, u32, f64);

const COLUMNS: &[Column] = &[
    Column { names: &["user", "user_id", "uid", "vertex", "node", "actor"], required: true },
    Column {
        names: &["action", "action_id", "item", "item_id", "movie", "movie_id", "cascade"],
        required: true,
    },
    Column {
        names: &["time", "timestamp", "datetime", "date", "day", "ts", "when", "created_at"],
        required: true,
    },
    // Blanks or a header can spread a time over more cells.
    Column { names: &["date", "day", "clock"], required: false },
    Column { names: &["zone", "timezone"], required: false },
];

/// The time, if it is spread over cells: a date and a time of day, perhaps with AM, PM or a zone
/// after them.
fn joined_time(row: &table::Row, has_format: bool) -> Result<Option<String>> {
    let time = row.get(2).unwrap_or_default();
    let is_figure = time.parse::<f64>().is_ok();
    let mut parts = match (row.get(3), row.named(3)) {
        (Some(clock), _) if is_clock(clock) => vec![time, clock],
        (Some(date), _) if is_clock(time) => vec![date, time],
        // Too short to be a whole time stamp.
        (_, Some(date))
            if is_figure && time.split('.').next().is_some_and(|whole| whole.len() <= 6) =>
        {
            if !has_format {
                let advice = "say how to read the two with --time-format, such as '%Y%m%d %H%M', \
                              or drop one of the columns";
                return Err(
                    row.error(format!("the time '{time}' comes with the date '{date}'; {advice}"))
                );
            }
            vec![date, time]
        }
        _ => vec![time],
    };
    // A time that states its own offset needs no zone.
    let after_hour = parts[parts.len() - 1].split_once(':').map(|clock| clock.1);
    if after_hour.is_some_and(|rest| !rest.contains(['+', '-', 'Z', 'T'])) {
        parts.extend(row.get(4).filter(|cell| is_clock_suffix(cell)));
    }
    Ok((parts.len() > 1).then(|| parts.join(" ")))
}

/// The time as a number; `None` if it may be a date. A cell such as 1,234 is none, so the table's
/// doubt about it stands.
fn number(row: &table::Row, time: &str) -> Result<Option<f64>> {
    row.number(2).or_else(|doubt| {
        if time.replacen(',', ".", 1).parse::<f64>().is_ok() { Err(doubt) } else { Ok(None) }
    })
}

/// The rows of the log whose users are among `users`.
pub(crate) fn read(
    path: &Path,
    time_format: Option<&str>,
    users: &Labels,
    input: &Input,
) -> Result<Vec<Record>> {
    let notes = &input.notes;
    let mut actions = Labels::default();
    let mut strangers = Labels::default();
    let mut times = TimeColumn::new(path, time_format);
    let mut entries = Vec::new();
    table::read(path, COLUMNS, input, |row| {
        let [user, action, time] = [0, 1, 2].map(|column| row.get(column).unwrap_or_default());
        match joined_time(row, time_format.is_some())? {
            Some(whole) => times.push(&whole, None, row.line),
            None => times.push(time, number(row, time)?, row.line),
        }
        let is_long_figure =
            |cell: &str| cell.len() >= 8 && cell.starts_with(|c: char| c.is_ascii_digit());
        if entries.is_empty() && time.len() < 4 && row.get(3).is_some_and(is_long_figure) {
            let advice = "if another column holds it, add a header that calls that one time";
            notes.add(format!(
                "{}, line {}: the time is read as {time}; {advice}",
                path.display(),
                row.line
            ));
        }
        let vertex = users.find(user);
        if vertex.is_none() {
            strangers.intern(user);
        }
        entries.push(vertex.map(|vertex| (vertex, actions.intern(action))));
        Ok(())
    })?;
    if entries.is_empty() {
        return Err(Error::in_file(path.display(), "the log has no rows"));
    }
    if let Some(note) = twins::note(&actions, "actions") {
        notes.add(format!("{}: {note}", path.display()));
    }
    let row = |(entry, time): (&Option<_>, f64)| entry.map(|(user, action)| (user, action, time));
    let times = Time::as_numbers(&times.resolve(notes)?);
    let rows: Vec<Record> = entries.iter().zip(times).filter_map(row).collect();
    if rows.is_empty() {
        let cause = format!("none of its users, such as '{}', is in the graph", strangers.get(0));
        return Err(Error::in_file(path.display(), cause));
    } else if strangers.len() > 0 {
        notes.add(format!(
            "{}: skipped {} of {} rows, whose users are not in the graph (such as {})",
            path.display(),
            entries.len() - rows.len(),
            entries.len(),
            strangers.get(0)
        ));
    }
    Ok(rows)
}
