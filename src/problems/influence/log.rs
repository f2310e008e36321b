//! The action log, and the way each action travelled.

use crate::Result;
use crate::base::memory;
use crate::graph::{Adjacency, EdgeId, Graph, Vertex};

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

/// A user, the number of an action, and a time. Only the order of the times matters.
pub(crate) type Row = (Vertex, u32, f64);

/// An action's move along an edge.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: Vertex,
    pub user: Vertex,
    pub edge: EdgeId,
}

impl Log {
    pub fn new(graph: &Graph, mut rows: Vec<Row>) -> Result<Self> {
        rows.sort_unstable_by(|a, b| {
            let by_time = a.2.partial_cmp(&b.2).expect("times are numbers");
            a.1.cmp(&b.1).then(by_time).then(a.0.cmp(&b.0))
        });
        let mut users = Vec::new();
        let mut actions = Vec::new();
        let mut arcs = Vec::new();
        let mut action_counts = vec![0; graph.vertex_count()];
        let mut latest_record: Vec<Option<u32>> = vec![None; graph.vertex_count()];
        for action in rows.chunk_by(|a, b| a.1 == b.1) {
            let first = users.len() as u32;
            for moment in action.chunk_by(|a, b| a.2 == b.2) {
                let earlier = first..users.len() as u32;
                for &(user, action, _) in moment {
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

    /// For each edge, forwards and backwards, the share of one end's actions that travelled along
    /// it.
    pub fn shares_passed_on(&self, graph: &Graph) -> Vec<[f64; 2]> {
        let mut shares = vec![[0.0; 2]; graph.edge_count()];
        for Step { from, user, edge } in self.steps() {
            let direction = usize::from(graph.edges()[edge as usize].0 == user);
            shares[edge as usize][direction] += 1.0 / f64::from(self.action_counts[from as usize]);
        }
        shares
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
