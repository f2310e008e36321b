//! The pairs that can gain, and the distances from their ends to the candidates and the members.

use rayon::prelude::*;

use crate::base::memory;
use crate::graph::Vertex;
use crate::graph::paths::UNREACHED;
use crate::problems::coverage::group::{Group, MOST_PATHS, Measure};
use crate::problems::coverage::pairs::Pairs;
use crate::problems::coverage::sweep::{Paths, Sweep};
use crate::solve::Run;

/// The distance where there is no path. Three of them still add up in 16 bits.
pub(super) const APART: u16 = 1 << 14;
/// Longer distances are cut off here, and no pair may be this long.
const LONGEST: u16 = 1 << 12;
/// The most cells of any table: one pass over them takes a good part of a second.
const MOST_CELLS: f64 = 3e8;

/// A pair with a shortest path that avoids the group, or with no path.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenPair {
    /// Places among the table's ends.
    pub ends: [u32; 2],
    pub hops: u16,
    /// The shortest paths that avoid the group.
    avoiding: f64,
}

pub(super) struct OpenPairs {
    pub pairs: Vec<OpenPair>,
    /// What all other pairs count.
    pub settled: f64,
}

pub(super) struct Table<'a> {
    pub group: &'a Group,
    /// The vertices of the scored pairs, sorted.
    pub ends: Vec<Vertex>,
    /// The candidates' second vertices, sorted.
    pub targets: Vec<Vertex>,
    /// By end and target, without any new edge.
    pub hops: Vec<Vec<u16>>,
    /// The number of those paths; only for betweenness.
    pub counts: Vec<Vec<f32>>,
    /// The longest finite distance of an open pair.
    pub depth: usize,
}

fn short(hops: u32) -> u16 {
    if hops == UNREACHED { APART } else { hops.min(LONGEST.into()) as u16 }
}

fn distinct(vertices: impl Iterator<Item = Vertex>) -> Vec<Vertex> {
    let mut vertices: Vec<Vertex> = vertices.collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

impl<'a> Table<'a> {
    /// `None` if it is too large, or the run is stopped first.
    pub fn new(group: &'a Group, run: &Run) -> Option<(Self, OpenPairs)> {
        let ends = match &group.pairs {
            Pairs::Among { scored, .. } => scored.clone(),
            Pairs::Listed(pairs) => distinct(pairs.iter().flat_map(|pair| [pair.0, pair.1])),
        };
        let targets = distinct(group.candidates.iter().map(|edge| edge.1));
        let has_counts = group.measure == Measure::Betweenness;
        let copies = 1.0 + run.settings.threads as f64;
        let cells = ends.len() as f64 * targets.len() as f64;
        let bytes = copies
            * (if has_counts { 6.0 } else { 2.0 } * cells
                + 64.0 * group.pairs.scored_count() as f64);
        if cells > MOST_CELLS || !memory::fits(bytes) {
            return None;
        }
        let from_end = |sweep: &mut Sweep, (place, &source): (usize, &Vertex)| {
            if run.should_stop() {
                return None;
            }
            sweep.start(source, UNREACHED);
            let partners: Vec<usize> = match &group.pairs {
                Pairs::Among { .. } => (place + 1..ends.len()).collect(),
                Pairs::Listed(pairs) => {
                    let own = pairs[pairs.partition_point(|pair| pair.0 < source)..]
                        .iter()
                        .take_while(|pair| pair.0 == source);
                    own.map(|pair| ends.partition_point(|&end| end < pair.1)).collect()
                }
            };
            let open = |other: usize| {
                let paths = sweep.paths(ends[other]);
                let avoiding = paths.count * (1.0 - paths.share);
                (group.measure.value(paths.share) < 1.0).then_some(OpenPair {
                    ends: [place as u32, other as u32],
                    hops: short(paths.hops),
                    avoiding,
                })
            };
            let hops: Vec<u16> =
                targets.iter().map(|&target| short(sweep.onward(target).hops)).collect();
            let counted = targets.iter().filter(|_| has_counts);
            let counts: Vec<f32> =
                counted.map(|&target| sweep.onward(target).count as f32).collect();
            Some((partners.into_iter().filter_map(open).collect::<Vec<_>>(), (hops, counts)))
        };
        let sweep = || Sweep::new(group.graph.outgoing(), group);
        let rows: Vec<_> =
            ends.par_iter().enumerate().map_init(sweep, from_end).collect::<Option<_>>()?;
        let (pairs, (hops, counts)): (Vec<_>, _) = rows.into_iter().unzip();
        let mut pairs = pairs.concat();
        // Runs of one length keep the loops over the levels predictable.
        pairs.sort_by_key(|pair| pair.hops);
        let depth = pairs.iter().map(|pair| pair.hops).rfind(|&hops| hops != APART).unwrap_or(1);
        let level_bytes = 400.0 * ends.len() as f64 * f64::from(depth + 2);
        if depth == LONGEST || !memory::fits(bytes + copies * level_bytes) {
            return None;
        }
        let settled = (group.pairs.scored_count() - pairs.len()) as f64;
        Some((
            Self { group, ends, targets, hops, counts, depth: depth.into() },
            OpenPairs { pairs, settled },
        ))
    }

    /// The paths from each member once the `chosen` edges are added.
    pub fn members(&self, chosen: &[u32]) -> Members {
        let group = self.group;
        let adjacency = group.adjacency_with(chosen);
        let mut sweep = Sweep::new(&adjacency, group);
        let vertices: Vec<Vertex> = group
            .graph
            .vertices()
            .filter(|&vertex| group.is_member[vertex as usize] && !group.graph.is_zone(vertex))
            .collect();
        let mut members = Members {
            measure: group.measure,
            to_ends: vec![Ways::NONE; vertices.len() * self.ends.len()],
            to_targets: Vec::new(),
            vertices,
        };
        let count = members.vertices.len();
        for (place, &member) in members.vertices.iter().enumerate() {
            sweep.start_past(member);
            let ways = |paths: Paths| Ways {
                hops: short(paths.hops),
                count: paths.count,
                direct: paths.count * (1.0 - paths.share),
            };
            for (cells, &end) in members.to_ends.chunks_mut(count).zip(&self.ends) {
                cells[place] = ways(sweep.paths(end));
            }
            members
                .to_targets
                .push(self.targets.iter().map(|&target| ways(sweep.onward(target))).collect());
        }
        members
    }
}

/// The shortest paths from a member to a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ways {
    pub hops: u16,
    pub count: f64,
    /// Those that meet no other member.
    direct: f64,
}

impl Ways {
    const NONE: Self = Self { hops: APART, count: 0.0, direct: 0.0 };
}

pub(super) struct Members {
    measure: Measure,
    /// Those that a path may pass through.
    pub vertices: Vec<Vertex>,
    to_ends: Vec<Ways>,
    /// By member and target.
    pub to_targets: Vec<Vec<Ways>>,
}

/// What a pair counts now, and its number of shortest paths if that is less than 1.
pub(super) struct Standing {
    pub value: f64,
    pub paths: f64,
}

impl Members {
    /// By member.
    #[inline]
    pub fn to_end(&self, end: u32) -> &[Ways] {
        &self.to_ends[end as usize * self.vertices.len()..][..self.vertices.len()]
    }

    #[inline]
    pub fn standing(&self, pair: &OpenPair) -> Standing {
        let ways = self.to_end(pair.ends[0]).iter().zip(self.to_end(pair.ends[1]));
        let hops = ways.clone().map(|(one, other)| one.hops + other.hops).min().unwrap_or(APART);
        if hops > pair.hops || hops >= APART {
            return Standing { value: 0.0, paths: pair.avoiding };
        }
        if hops < pair.hops || self.measure == Measure::Coverage {
            return Standing { value: 1.0, paths: 0.0 };
        }
        // Each path is counted at its first member.
        let tied = ways.filter(|(one, other)| one.hops + other.hops == hops);
        let through =
            tied.map(|(one, other)| one.direct * other.count).sum::<f64>().min(MOST_PATHS);
        Standing { value: through / (through + pair.avoiding), paths: through + pair.avoiding }
    }
}
