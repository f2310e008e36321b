//! The action log, and the way each action travelled.

use std::path::Path;

use super::times::{Time, TimeColumn};
use crate::base::memory;
use crate::graph::{Adjacency, EdgeId, Graph, Labels, Vertex};
use crate::io::Input;
use crate::io::table::{self, Column, is_clock, is_clock_suffix};
use crate::{Error, Result};

/// One record for each user and action, ordered by action and then by time.
pub(super) struct Log {
    pub users: Vec<Vertex>,
    pub actions: Vec<u32>,
    /// For each record, the earlier ones of the same action by in-neighbours, and the edge from
    /// each.
    pub influencers: Adjacency,
    /// By user.
    pub action_counts: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub user: Vertex,
    pub action: u32,
    pub time: Time,
}

/// An action's move along an edge.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: Vertex,
    pub user: Vertex,
    pub edge: EdgeId,
}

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
fn spread_time(row: &table::Row, has_format: bool) -> Result<Option<String>> {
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

impl Log {
    pub fn read(
        path: &Path,
        time_format: Option<&str>,
        graph: &Graph,
        input: &Input,
    ) -> Result<Self> {
        let notes = &input.notes;
        let mut actions = Labels::default();
        let mut strangers = Labels::default();
        let mut times = TimeColumn::new(path, time_format);
        let mut deeds = Vec::new();
        table::read(path, COLUMNS, input, |row| {
            let [user, action, time] = [0, 1, 2].map(|column| row.get(column).unwrap_or_default());
            match spread_time(row, time_format.is_some())? {
                Some(whole) => times.push(&whole, None, row.line),
                None => times.push(time, number(row, time)?, row.line),
            }
            let is_long_figure =
                |cell: &str| cell.len() >= 8 && cell.starts_with(|c: char| c.is_ascii_digit());
            if deeds.is_empty() && time.len() < 4 && row.get(3).is_some_and(is_long_figure) {
                let advice = "if another column holds it, add a header that calls that one time";
                notes.add(format!(
                    "{}, line {}: the time is read as {time}; {advice}",
                    path.display(),
                    row.line
                ));
            }
            let vertex = graph.labels().find(user);
            if vertex.is_none() {
                strangers.intern(user);
            }
            deeds.push(vertex.map(|vertex| (vertex, actions.intern(action))));
            Ok(())
        })?;
        if deeds.is_empty() {
            return Err(Error::in_file(path.display(), "the log has no rows"));
        }
        let row = |(deed, time): (&Option<_>, Time)| {
            deed.map(|(user, action)| Row { user, action, time })
        };
        let rows: Vec<Row> = deeds.iter().zip(times.resolve(notes)?).filter_map(row).collect();
        if rows.is_empty() {
            let cause =
                format!("none of its users, such as '{}', is in the graph", strangers.get(0));
            return Err(Error::in_file(path.display(), cause));
        } else if strangers.len() > 0 {
            notes.add(format!(
                "{}: skipped {} of {} rows, whose users are not in the graph (such as {})",
                path.display(),
                deeds.len() - rows.len(),
                deeds.len(),
                strangers.get(0)
            ));
        }
        Self::new(graph, rows)
    }

    pub fn new(graph: &Graph, mut rows: Vec<Row>) -> Result<Self> {
        rows.sort_unstable_by_key(|row| (row.action, row.time, row.user));
        let mut users = Vec::new();
        let mut actions = Vec::new();
        let mut arcs = Vec::new();
        let mut action_counts = vec![0; graph.vertex_count()];
        let mut latest_record: Vec<Option<u32>> = vec![None; graph.vertex_count()];
        for action in rows.chunk_by(|a, b| a.action == b.action) {
            let first = users.len() as u32;
            for moment in action.chunk_by(|a, b| a.time == b.time) {
                let earlier = first..users.len() as u32;
                for &Row { user, action, .. } in moment {
                    if latest_record[user as usize].is_some_and(|record| record >= first) {
                        continue;
                    }
                    let record = users.len() as u32;
                    let in_degree = graph.incoming().neighbours(user).len();
                    if arcs.len() + in_degree > arcs.capacity() {
                        memory::require(
                            100.0 * arcs.len() as f64,
                            "the spread of these actions",
                            "use a shorter log",
                        )?;
                        arcs.reserve(in_degree);
                    }
                    // A hub in a small cascade is quicker to look up than to scan.
                    if 8 * earlier.len() < in_degree {
                        let arc = |from: u32| {
                            Some((record, from, graph.find_edge(users[from as usize], user)?))
                        };
                        arcs.extend(earlier.clone().filter_map(arc));
                    } else {
                        let arc = |(from, edge): (Vertex, EdgeId)| {
                            Some((record, latest_record[from as usize]?, edge))
                        };
                        arcs.extend(
                            graph
                                .incoming()
                                .arcs(user)
                                .filter_map(arc)
                                .filter(|arc| earlier.contains(&arc.1)),
                        );
                    }
                    latest_record[user as usize] = Some(record);
                    action_counts[user as usize] += 1;
                    users.push(user);
                    actions.push(action);
                }
            }
        }
        Ok(Self {
            influencers: Adjacency::new(users.len(), arcs.iter().copied()),
            users,
            actions,
            action_counts,
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.users.iter().zip(0..).flat_map(move |(&user, record)| {
            self.influencers.arcs(record).map(move |(from, edge)| Step {
                from: self.users[from as usize],
                user,
                edge,
            })
        })
    }
}
