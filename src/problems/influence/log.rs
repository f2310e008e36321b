//! The action log, and the way each action travelled.

use std::path::Path;

use super::times::{Time, TimeColumn};
use crate::graph::{Adjacency, EdgeId, Graph, Labels, Vertex};
use crate::io::table::{self, Column};
use crate::notes::Notes;
use crate::solve::memory;
use crate::{Error, Result};

/// One record for each user and action, ordered by action and then by time.
pub(super) struct Log {
    pub users: Vec<Vertex>,
    pub actions: Vec<u32>,
    /// For each record, the earlier ones of the same action by in-neighbours, and the edge from each.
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
    Column { names: &["user", "user_id", "userid", "uid", "vertex", "node", "actor"], required: true },
    Column {
        names: &[
            "action",
            "action_id",
            "actionid",
            "item",
            "item_id",
            "itemid",
            "movie",
            "movie_id",
            "movieid",
            "cascade",
        ],
        required: true,
    },
    Column { names: &["time", "timestamp", "datetime", "ts", "when", "created_at"], required: false },
    Column { names: &["date", "day"], required: false },
];

impl Log {
    pub fn read(path: &Path, time_format: Option<&str>, graph: &Graph, notes: &Notes) -> Result<Self> {
        let (mut actions, mut strangers) = (Labels::default(), Labels::default());
        let (mut times, mut deeds) = (TimeColumn::new(path, time_format), Vec::new());
        table::read(path, COLUMNS, notes, |row| {
            let cell = |column| row.get(column).filter(|cell| !cell.is_empty());
            let (Some(user), Some(action)) = (cell(0), cell(1)) else {
                return Err(row.error("a row needs a user, an action and a time"));
            };
            let is_clock = |cell: &str| cell.split_once(':').is_some_and(|(hour, _)| hour.parse::<u8>().is_ok());
            match (cell(2), cell(3)) {
                (None, None) => return Err(row.error("the time is missing; a row needs a user, an action and a time")),
                (Some(date), Some(clock)) | (Some(clock), Some(date)) if is_clock(clock) => {
                    times.push(&format!("{date} {clock}"), None, row.line);
                }
                (Some(time), other) => {
                    if other.is_some() && deeds.is_empty() {
                        let file = path.display();
                        notes.add(format!(
                            "{file}: the first time read is {time}; a header of user, action and time picks columns"
                        ));
                    }
                    times.push(time, row.number(2).ok().flatten(), row.line);
                }
                (None, Some(date)) => times.push(date, row.number(3).ok().flatten(), row.line),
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
        let row = |(deed, time): (&Option<_>, Time)| deed.map(|(user, action)| Row { user, action, time });
        let rows: Vec<Row> = deeds.iter().zip(times.resolve(notes)?).filter_map(row).collect();
        if strangers.len() > 0 {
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
        let (mut users, mut actions, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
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
                    let (record, in_degree) = (users.len() as u32, graph.incoming().neighbours(user).len());
                    if arcs.len() + in_degree > arcs.capacity() {
                        memory::require(100.0 * arcs.len() as f64, "the spread of these actions", "use a shorter log")?;
                        arcs.reserve(in_degree);
                    }
                    // A hub in a small cascade is quicker to look up than to scan.
                    if 8 * earlier.len() < in_degree {
                        let arc = |from: u32| Some((record, from, graph.find_edge(users[from as usize], user)?));
                        arcs.extend(earlier.clone().filter_map(arc));
                    } else {
                        let arc = |(from, edge): (Vertex, EdgeId)| Some((record, latest_record[from as usize]?, edge));
                        arcs.extend(graph.incoming().arcs(user).filter_map(arc).filter(|arc| earlier.contains(&arc.1)));
                    }
                    latest_record[user as usize] = Some(record);
                    action_counts[user as usize] += 1;
                    users.push(user);
                    actions.push(action);
                }
            }
        }
        Ok(Self { influencers: Adjacency::new(users.len(), arcs.iter().copied()), users, actions, action_counts })
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.users.iter().zip(0..).flat_map(move |(&user, record)| {
            self.influencers.arcs(record).map(move |(from, edge)| Step { from: self.users[from as usize], user, edge })
        })
    }
}
