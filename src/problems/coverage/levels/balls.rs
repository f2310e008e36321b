//! Which free edges bring each end of a pair within each distance of a member.
//!
//! Every table here has a lane for each member that owns a free edge. Its rows go by end and level.
//! A level is a distance below the table's depth, then any greater one, then no path.

use rayon::prelude::*;

use super::table::{APART, Members, Table};
use crate::base::simd::vectorised;
use crate::graph::Vertex;

/// Stands for a level that an end has reached already, and that no cut can therefore deny it.
pub(super) const REACHED: f32 = 1e9;
/// This much is spread over all free edges, so that the cut with the fewest wins a tie.
const TRACE: f64 = 0.01;
/// Counts of paths stop here, where the charge for a tie covers a full gain.
const MOST_COUNTED: f32 = 1e12;
/// The cells that are worth a task of their own.
const TASK_CELLS: usize = 1 << 18;

pub(super) struct Balls<const L: usize> {
    /// The rows of each end.
    pub stride: usize,
    /// For each free edge, its target among those in use, and its lane.
    slots: Vec<(usize, usize)>,
    /// For each free edge, the end that is its target, if any.
    pub own_ends: Vec<Option<usize>>,
    target_count: usize,
    /// By end and target: the level that an edge to the target gives the end.
    levels: Vec<Vec<u16>>,
    /// The same for the number of paths, or more; only where ties count.
    counts: Vec<Vec<f32>>,
    /// By end: its level now.
    pub nearness: Vec<[u16; L]>,
    /// By row: the end's number of shortest paths now, at its level now; only where ties count.
    pub old_paths: Vec<[f32; L]>,
    /// The sums at a point of zeros.
    pub traces: Sums<L>,
}

/// A fractional point, summed by level.
#[derive(Clone)]
pub(super) struct Sums<const L: usize> {
    /// Over the edges that give this level or a better one.
    pub within: Vec<[f32; L]>,
    /// Over those that give just this level, each times its number of paths.
    pub tying: Vec<[f32; L]>,
    /// Over all edges.
    pub totals: [f32; L],
}

/// What the pairs pay for each of the [`Sums`], in whole units so that adding is exact.
pub(super) struct Charges<const L: usize> {
    pub within: Vec<[u32; L]>,
    pub tying: Vec<[u32; L]>,
    pub totals: [u64; L],
}

#[inline(always)]
pub(super) fn add<T: std::ops::AddAssign + Copy, const L: usize>(sums: &mut [T; L], terms: [T; L]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

impl<const L: usize> Balls<L> {
    /// `owners` are the sorted first ends of the `free` edges.
    pub fn new(
        table: &Table,
        members: &Members,
        owners: &[Vertex],
        free: &[u32],
        ties: bool,
    ) -> Self {
        let lane = |vertex: Vertex| owners.binary_search(&vertex).ok().map(|place| place % L);
        let edges = free.iter().map(|&item| table.group.candidates[item as usize]);
        let place = |target: Vertex| table.targets.partition_point(|&other| other < target);
        let mut used: Vec<usize> = edges.clone().map(|edge| place(edge.1)).collect();
        used.sort_unstable();
        used.dedup();
        let slot = |edge: (Vertex, Vertex)| {
            (used.partition_point(|&other| other < place(edge.1)), lane(edge.0).unwrap_or(0))
        };
        let depth = table.depth as u16;
        let level = |hops: u16| if hops >= APART { depth + 1 } else { hops.min(depth) };
        // A path to an edge gains nothing by passing its own member first.
        let detours: Vec<(usize, Vec<u16>)> = (0..members.vertices.len())
            .filter(|&member| owners != [members.vertices[member]])
            .map(|member| {
                (
                    member,
                    used.iter().map(|&target| members.to_targets[member][target].hops).collect(),
                )
            })
            .collect();
        let row = |end: usize| {
            let mut hops: Vec<u16> = used.iter().map(|&target| table.hops[end][target]).collect();
            let ways = members.to_end(end as u32);
            for (member, onward) in &detours {
                hops.iter_mut()
                    .zip(onward)
                    .for_each(|(hops, rest)| *hops = (*hops).min(ways[*member].hops + rest));
            }
            let count = |(slot, &target): (usize, &usize)| {
                let old = if table.hops[end][target] == hops[slot] {
                    table.counts[end][target]
                } else {
                    0.0
                };
                let tied = detours
                    .iter()
                    .filter(|(member, onward)| ways[*member].hops + onward[slot] == hops[slot]);
                let new: f64 = tied
                    .map(|&(member, _)| {
                        ways[member].count * members.to_targets[member][target].count
                    })
                    .sum();
                (old + new as f32).min(MOST_COUNTED)
            };
            let counts: Vec<f32> =
                used.iter().enumerate().take_while(|_| ties).map(count).collect();
            hops.iter_mut().for_each(|hops| *hops = level(*hops + 1));
            (hops, counts)
        };
        let ends = table.ends.len();
        let (levels, counts) =
            (0..ends).into_par_iter().with_min_len(TASK_CELLS / used.len() + 1).map(row).unzip();
        let mut nearness = vec![[depth + 1; L]; ends];
        let stride = table.depth + 2;
        let tie_rows = if ties { ends * stride } else { 0 };
        let mut old_paths = vec![[0.0; L]; tie_rows];
        for (member, lane) in members
            .vertices
            .iter()
            .enumerate()
            .filter_map(|(member, &vertex)| Some((member, lane(vertex)?)))
        {
            for end in 0..ends {
                let ways = members.to_end(end as u32)[member];
                nearness[end][lane] = nearness[end][lane].min(level(ways.hops));
                if ties {
                    old_paths[end * stride + usize::from(level(ways.hops))][lane] =
                        (ways.count as f32).min(MOST_COUNTED);
                }
            }
        }
        let mut traces = Sums {
            within: vec![[0.0; L]; ends * stride],
            tying: vec![[0.0; L]; tie_rows],
            totals: [0.0; L],
        };
        for (rows, nearness) in traces.within.chunks_mut(stride).zip(&nearness) {
            for (level, row) in (0..).zip(rows) {
                *row = nearness.map(|near| if level >= near { REACHED } else { 0.0 });
            }
        }
        let mut balls = Self {
            stride,
            own_ends: edges.clone().map(|edge| table.ends.binary_search(&edge.1).ok()).collect(),
            slots: edges.map(slot).collect(),
            target_count: used.len(),
            levels,
            counts,
            nearness,
            old_paths,
            traces,
        };
        balls.traces = balls.sums(&vec![TRACE / free.len() as f64; free.len()]);
        balls
    }

    pub fn sums(&self, point: &[f64]) -> Sums<L> {
        let mut sums = self.traces.clone();
        let mut by_target = vec![[0.0; L]; self.target_count];
        for (&(target, lane), &x) in self.slots.iter().zip(point) {
            by_target[target][lane] += x as f32;
            sums.totals[lane] += x as f32;
        }
        let support: Vec<(usize, [f32; L])> =
            by_target.into_iter().enumerate().filter(|entry| entry.1 != [0.0; L]).collect();
        vectorised(
            #[inline(always)]
            || {
                let mut at = vec![[0.0; L]; self.stride];
                for (rows, levels) in sums.within.chunks_mut(self.stride).zip(&self.levels) {
                    for &(target, x) in &support {
                        add(&mut at[levels[target] as usize], x);
                    }
                    let mut sum = [0.0; L];
                    for (row, at) in rows.iter_mut().zip(&mut at) {
                        add(&mut sum, std::mem::replace(at, [0.0; L]));
                        add(row, sum);
                    }
                }
                for ((rows, levels), counts) in
                    sums.tying.chunks_mut(self.stride).zip(&self.levels).zip(&self.counts)
                {
                    for &(target, x) in &support {
                        add(&mut rows[levels[target] as usize], x.map(|x| x * counts[target]));
                    }
                }
            },
        );
        sums
    }

    pub fn no_charges(&self) -> Charges<L> {
        Charges {
            within: vec![[0; L]; self.traces.within.len()],
            tying: vec![[0; L]; self.traces.tying.len()],
            totals: [0; L],
        }
    }

    /// What each free edge is paid.
    pub fn gains(&self, charges: &Charges<L>) -> Vec<f64> {
        let size = (TASK_CELLS / self.target_count).max(self.levels.len() / 8) + 1;
        let part = |first: usize| {
            vectorised(
                #[inline(always)]
                || {
                    let mut gains = vec![[0.0; L]; self.target_count];
                    let mut paid = vec![[0.0; L]; self.stride];
                    for end in (first..self.levels.len()).take(size) {
                        let rows = end * self.stride..(end + 1) * self.stride;
                        let mut sum = [0.0; L];
                        for (paid, row) in paid.iter_mut().zip(&charges.within[rows.clone()]).rev()
                        {
                            add(&mut sum, row.map(f64::from));
                            *paid = sum;
                        }
                        if sum != [0.0; L] {
                            for (gain, &level) in gains.iter_mut().zip(&self.levels[end]) {
                                add(gain, paid[level as usize]);
                            }
                        }
                        let Some(tying) = charges.tying.get(rows) else { continue };
                        for ((gain, &level), &count) in
                            gains.iter_mut().zip(&self.levels[end]).zip(&self.counts[end])
                        {
                            add(
                                gain,
                                tying[level as usize]
                                    .map(|charge| f64::from(charge) * f64::from(count)),
                            );
                        }
                    }
                    gains
                },
            )
        };
        let parts: Vec<_> =
            (0..self.levels.len()).into_par_iter().step_by(size).map(part).collect();
        let gain = |&(target, lane): &(usize, usize)| {
            charges.totals[lane] as f64 + parts.iter().map(|gains| gains[target][lane]).sum::<f64>()
        };
        self.slots.iter().map(gain).collect()
    }
}
