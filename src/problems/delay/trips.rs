//! Who travels where: the whole demand, and samples of it.

use rand::RngExt;

use super::routes::{self, Costs, Trip};
use crate::Result;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::solve::Random;

/// Origin, destination and count.
pub(super) type Row = (Vertex, Vertex, f64);

#[derive(Clone, Debug)]
pub(super) enum Demand {
    /// One trip for each ordered pair of this many vertices.
    AllPairs(u32),
    Listed(Vec<Row>),
}

impl Demand {
    pub fn total(&self) -> f64 {
        match self {
            Self::AllPairs(_) => self.pair_count() as f64,
            Self::Listed(rows) => rows.iter().map(|row| row.2).sum(),
        }
    }

    fn pair_count(&self) -> usize {
        match self {
            Self::AllPairs(count) => *count as usize * count.saturating_sub(1) as usize,
            Self::Listed(rows) => rows.len(),
        }
    }

    /// Also sorts the rows and adds up repeats.
    pub fn without_round_trips(self, notes: &Notes) -> Self {
        let Self::Listed(mut rows) = self else { return self };
        note_left_out(
            notes,
            rows.iter().filter(|row| row.0 == row.1).map(|row| row.2).sum(),
            "to the same place",
        );
        rows.retain(|row| row.0 != row.1 && row.2 > 0.0);
        Self::Listed(merged(rows))
    }

    /// The size of the sample to score on; `None` to score on everything.
    pub fn evaluation_samples(&self, graph: &Graph, wanted: Option<usize>) -> Option<usize> {
        /// Vertices and edges that one exact evaluation may scan: a few seconds.
        const EXACT_WORK: usize = 200_000_000;
        const EXACT_PAIRS: usize = 5_000_000;
        let size = (graph.vertex_count() + graph.edge_count()).max(1);
        let origins = match self {
            Self::AllPairs(count) => *count as usize,
            Self::Listed(rows) => rows.chunk_by(|a, b| a.0 == b.0).count(),
        };
        let is_large = origins.saturating_mul(size) > EXACT_WORK || self.pair_count() > EXACT_PAIRS;
        let default = is_large.then(|| (10 * EXACT_WORK / size).clamp(2000, 50_000));
        wanted.or(default).filter(|&samples| samples < self.pair_count())
    }

    pub fn all(&self) -> Result<Vec<Row>> {
        require_memory(self.pair_count())?;
        Ok(match *self {
            Self::AllPairs(count) => {
                let from = |origin| {
                    (0..count)
                        .filter(move |&other| other != origin)
                        .map(move |other| (origin, other, 1.0))
                };
                (0..count).flat_map(from).collect()
            }
            Self::Listed(ref rows) => rows.clone(),
        })
    }

    /// Draws pairs in proportion to their counts, with replacement. Every draw stands for as many
    /// trips.
    pub fn sample(&self, draws: usize, random: &mut Random) -> Result<Vec<Row>> {
        require_memory(draws)?;
        let total = self.total();
        let draws = if self.pair_count() == 0 { 0 } else { draws };
        let each = total / draws as f64;
        let rows = match self {
            &Self::AllPairs(count) => {
                let draw = |_| {
                    let origin = random.random_range(0..count);
                    let other = random.random_range(0..count - 1);
                    (origin, other + u32::from(other >= origin), each)
                };
                (0..draws).map(draw).collect()
            }
            Self::Listed(rows) => {
                let add = |sum: &mut f64, row: &Row| Some(std::mem::replace(sum, *sum + row.2));
                let starts: Vec<f64> = rows.iter().scan(0.0, add).collect();
                let draw = |_| {
                    let spot = random.random::<f64>() * total;
                    let row = rows[starts.partition_point(|&start| start <= spot) - 1];
                    (row.0, row.1, each)
                };
                (0..draws).map(draw).collect()
            }
        };
        Ok(merged(rows))
    }
}

fn require_memory(pairs: usize) -> Result<()> {
    memory::require(
        150.0 * pairs as f64,
        "the list of trips",
        "give fewer --samples or --evaluation-samples",
    )
}

fn merged(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort_by_key(|row| (row.0, row.1));
    let same_pairs = rows.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    same_pairs.map(|same| (same[0].0, same[0].1, same.iter().map(|row| row.2).sum())).collect()
}

/// The sorted `rows` with their delays, less those that have no route or no delay.
pub(super) fn routed(graph: &Graph, costs: &Costs, rows: Vec<Row>, notes: &Notes) -> Vec<Trip> {
    let unrouted = |(origin, destination, count)| Trip { origin, destination, count, delay: 0.0 };
    let mut trips: Vec<Trip> = rows.into_iter().map(unrouted).collect();
    let delays = routes::delays(graph, costs, &trips);
    trips.iter_mut().zip(delays).for_each(|(trip, delay)| trip.delay = delay);
    for (delay, why) in [(f64::INFINITY, "with no route"), (0.0, "with zero delay")] {
        note_left_out(
            notes,
            trips.iter().filter(|trip| trip.delay == delay).map(|trip| trip.count).sum(),
            why,
        );
        trips.retain(|trip| trip.delay != delay);
    }
    trips
}

fn note_left_out(notes: &Notes, count: f64, why: &str) {
    if count > 0.0 {
        let count = if count >= 1.0 { (count * 100.0).round() / 100.0 } else { count };
        notes.add(format!("trips {why} are left out of the total: {count}"));
    }
}
