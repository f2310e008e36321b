//! Rules that choose vertices or edges of an instance.

use std::cmp::Reverse;
use std::path::Path;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::planner::{Read, checksum};
use super::setting::{Setting, value_of};
use super::suite::Several;
use crate::graph::cores::core_numbers;
use crate::graph::{Graph, Vertex};
use crate::io::{actions, list};
use crate::solve::Random;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Rule {
    pick: Pick,
    size: Option<Several<usize>>,
    /// In place of `size`: a share of what qualifies.
    share: Option<Several<f64>>,
    draws: Option<usize>,
    /// Draws are independent, and may then share members.
    #[serde(default)]
    overlap: bool,
    #[serde(default)]
    edges: bool,
    #[serde(default)]
    degree: Degree,
    #[serde(default)]
    min_degree: usize,
    max_degree: Option<usize>,
    /// Only the vertices of this core qualify.
    #[serde(default)]
    core: usize,
    /// Only the vertices in this option's list qualify.
    among: Option<String>,
    /// Only this many qualify: the highest.
    top: Option<usize>,
    #[serde(default)]
    by: Measure,
    #[serde(default)]
    seed: u64,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Pick {
    Random,
    #[serde(alias = "highest-degree")]
    Highest,
    #[serde(alias = "lowest-degree")]
    Lowest,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Degree {
    In,
    Out,
    #[default]
    Total,
}

/// What makes a vertex high.
#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Measure {
    #[default]
    Degree,
    /// The number of its actions in the case's log.
    Actions,
}

/// One value of a rule.
pub(super) struct Draw<'a> {
    /// The label of each vertex, or the two of each edge.
    pub items: Vec<Vec<&'a str>>,
    pub shown: String,
    /// What it has in common with the other draws of its size.
    pub level: String,
}

/// A vertex, or the ends of an edge.
type Member = Vec<Vertex>;

impl Rule {
    /// `salt` keeps two options with the same rule from drawing alike. `most` limits the draws.
    pub fn draws<'a>(
        &self,
        read: &'a Read,
        case: &[Setting],
        salt: u32,
        most: Option<usize>,
    ) -> Result<Vec<Draw<'a>>, String> {
        let (pool, stream) = self.pool(read, case)?;
        let count = self.draws.unwrap_or(1).min(most.unwrap_or(usize::MAX));
        let in_order = |draw: usize| {
            let mut order: Vec<_> = pool.iter().collect();
            let seed =
                (self.seed ^ (u64::from(salt ^ stream) << 32)).wrapping_add((draw as u64) << 16);
            match self.pick {
                Pick::Random => order.shuffle(&mut Random::seed_from_u64(seed)),
                Pick::Highest => order.sort_by_key(|member| Reverse(member.1)),
                Pick::Lowest => order.sort_by_key(|member| member.1),
            }
            order
        };
        let mut draws = Vec::new();
        for (amount, size) in self.sizes(pool.len())? {
            let needed = size.saturating_mul(if self.overlap { count.min(1) } else { count });
            if needed == 0 {
                return Err("`size` and `draws` must be at least 1".to_owned());
            } else if needed > pool.len() {
                let what = if self.edges { "edges" } else { "vertices" };
                let hint = if size <= pool.len() {
                    "; with `overlap = true` draws may share them"
                } else {
                    ""
                };
                return Err(format!(
                    "the rule needs {needed} {what}, and {} qualify{hint}",
                    pool.len()
                ));
            }
            let level = format!("{amount} {}", ["random", "highest", "lowest"][self.pick as usize]);
            let disjoint = in_order(0);
            for draw in 0..count {
                let members = if self.overlap {
                    in_order(draw)[..size].to_vec()
                } else {
                    disjoint[draw * size..][..size].to_vec()
                };
                let labels = |member: &(Member, _)| {
                    member.0.iter().map(|&end| read.graph.label(end)).collect()
                };
                let items: Vec<Vec<_>> = members.into_iter().map(labels).collect();
                let names = || items.iter().map(|item| item.join(":"));
                let shown = match size {
                    _ if self.overlap || self.share.is_some() => {
                        format!("{level}, draw {}", draw + 1)
                    }
                    ..=3 => names().collect::<Vec<_>>().join(","),
                    _ => format!("{} and {} more", items[0].join(":"), size - 1),
                };
                draws.push(Draw { items, shown, level: level.clone() });
            }
        }
        Ok(draws)
    }

    /// Each size as it is written and as a count.
    fn sizes(&self, pool: usize) -> Result<Vec<(String, usize)>, String> {
        let sizes: Vec<_> = match (&self.size, &self.share) {
            (None, None) => vec![("1".to_owned(), 1)],
            (Some(sizes), None) => {
                sizes.all().iter().map(|&size| (size.to_string(), size)).collect()
            }
            (None, Some(shares))
                if shares.all().iter().all(|share| *share > 0.0 && *share <= 1.0) =>
            {
                let size = |share: &f64| {
                    (share.to_string(), ((share * pool as f64).round() as usize).max(1))
                };
                shares.all().iter().map(size).collect()
            }
            _ => Vec::new(),
        };
        if sizes.is_empty() {
            Err("give either `size`, or a `share` above 0 and up to 1".to_owned())
        } else {
            Ok(sizes)
        }
    }

    /// What qualifies, each with its measure, and a number that differs with the list it is among.
    /// An edge qualifies if its ends do, and its measure is their sum.
    fn pool(&self, read: &Read, case: &[Setting]) -> Result<(Vec<(Member, usize)>, u32), String> {
        let Read { graph, input, .. } = read;
        let degrees: Vec<_> =
            graph.vertices().map(|vertex| self.degree_of(graph, vertex)).collect();
        let allowed = self.min_degree..=self.max_degree.unwrap_or(usize::MAX);
        let mut qualifies: Vec<_> = degrees.iter().map(|degree| allowed.contains(degree)).collect();
        if self.core > 0 {
            let undirected =
                Graph::from_edges(graph.vertex_count(), false, graph.edges().iter().copied());
            let cores = core_numbers(undirected.outgoing());
            qualifies
                .iter_mut()
                .zip(cores)
                .for_each(|(qualifies, core)| *qualifies &= core >= self.core);
        }
        let mut stream = 0;
        if let Some(option) = &self.among {
            let listed = list::positions(value_of(case, option)?, graph.labels(), option, input);
            let listed = listed.map_err(|error| error.to_string())?;
            stream = checksum(
                &listed.iter().flat_map(|vertex| vertex.to_le_bytes()).collect::<Vec<_>>(),
            );
            let listed: FxHashSet<_> = listed.into_iter().collect();
            qualifies
                .iter_mut()
                .zip(0..)
                .for_each(|(qualifies, vertex)| *qualifies &= listed.contains(&vertex));
        }
        let measures = match self.by {
            Measure::Degree => degrees,
            Measure::Actions => action_counts(read, case)?,
        };
        let members: Vec<Member> = if self.edges {
            graph.edges().iter().map(|&(tail, head)| vec![tail, head]).collect()
        } else {
            graph.vertices().map(|vertex| vec![vertex]).collect()
        };
        let measured = |member: Member| {
            let measure = member.iter().map(|&end| measures[end as usize]).sum::<usize>();
            member.iter().all(|&end| qualifies[end as usize]).then_some((member, measure))
        };
        let mut pool: Vec<_> = members.into_iter().filter_map(measured).collect();
        if let Some(top) = self.top {
            pool.sort_by_key(|member| Reverse(member.1));
            pool.truncate(top);
        }
        Ok((pool, stream))
    }

    fn degree_of(&self, graph: &Graph, vertex: Vertex) -> usize {
        let in_degree = graph.incoming().neighbours(vertex).len();
        match self.degree {
            Degree::In => in_degree,
            Degree::Total if graph.is_directed() => graph.degree(vertex) + in_degree,
            Degree::Out | Degree::Total => graph.degree(vertex),
        }
    }
}

fn action_counts(read: &Read, case: &[Setting]) -> Result<Vec<usize>, String> {
    let path = Path::new(value_of(case, "actions")?);
    let records =
        actions::read(path, value_of(case, "time-format").ok(), read.graph.labels(), &read.input);
    let records = records.map_err(|error| error.to_string())?;
    let done: FxHashSet<_> = records.into_iter().map(|(user, action, _)| (user, action)).collect();
    let mut counts = vec![0; read.graph.vertex_count()];
    done.into_iter().for_each(|(user, _)| counts[user as usize] += 1);
    Ok(counts)
}
