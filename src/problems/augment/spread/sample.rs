//! Reverse-reachable sets: the vertices that would influence a root in one random cascade.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::Result;
use crate::base::{Lists, memory};
use crate::graph::{Graph, Vertex};
use crate::solve::Random;

/// The chance that an arc passes influence on.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Probability {
    #[default]
    ByInDegree,
    Constant(f64),
    /// The edge's length.
    OfEdge,
}

pub(super) struct Sample {
    /// How many sets were drawn.
    pub count: usize,
    /// Those without an active vertex, each sorted. The others are met whatever the solution.
    pub sets: Lists,
}

/// What a sample is for. Samples for different uses are independent.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Goal,
    Fresh,
    Doubling,
    Strongest,
    Next,
    Choice(usize),
    Check(usize),
}

impl Stream {
    fn number(self) -> u64 {
        match self {
            Self::Goal => 0,
            Self::Fresh => 1,
            Self::Doubling => 2,
            Self::Strongest => 3,
            Self::Next => 4,
            Self::Choice(round) => 5 + 2 * round as u64,
            Self::Check(round) => 6 + 2 * round as u64,
        }
    }
}

impl Sample {
    /// For each vertex, how many of the sets without a vertex that is `on` hold it.
    fn counts(&self, on: &[bool]) -> Vec<usize> {
        let mut counts = vec![0; on.len()];
        for set in self.sets.iter().filter(|set| set.iter().all(|&vertex| !on[vertex as usize])) {
            set.iter().for_each(|&vertex| counts[vertex as usize] += 1);
        }
        counts
    }

    /// The living vertex in most of the sets that are not met yet.
    pub fn most_useful(&self, on: &[bool], dead: &[bool]) -> Option<Vertex> {
        let useful = self
            .counts(on)
            .into_iter()
            .zip(0..)
            .filter(|&(count, vertex)| count > 0 && !dead[vertex as usize]);
        useful.min_by_key(|&(count, _)| std::cmp::Reverse(count)).map(|(_, vertex)| vertex)
    }

    pub fn met_by(&self, on: &[bool]) -> usize {
        self.count
            - self.sets.iter().filter(|set| set.iter().all(|&vertex| !on[vertex as usize])).count()
    }
}

pub(super) struct Cascade {
    pub probability: Probability,
    pub seed: u64,
}

/// Sets that share a generator and a thread.
const BATCH: usize = 256;

impl Cascade {
    /// Enough sets that 10,000 are met at the wanted spread, unless they are so large that this
    /// would take long.
    pub fn default_count(&self, graph: &Graph, active: &[bool], spread: f64) -> usize {
        const MET: f64 = 1e4;
        let vertex_count = graph.vertex_count();
        let affordable = self.affordable(graph, active);
        let count = (MET * (vertex_count as f64 / spread).max(1.0)).min(affordable) as usize;
        if count >= vertex_count { count.next_multiple_of(vertex_count) } else { count }
    }

    /// The most sets that are drawn unless the user asks for more.
    pub fn affordable(&self, graph: &Graph, active: &[bool]) -> f64 {
        const MOST_SETS: f64 = 2e6;
        const MOST_VERTICES: f64 = 2e7;
        (MOST_VERTICES / self.mean_size(graph, active)).clamp(100.0, MOST_SETS)
    }

    /// The vertex of greatest spread, with that spread: the paper's v_first and OPT_one.
    pub fn strongest(&self, graph: &Graph) -> Result<(Vertex, f64)> {
        /// The sets that it must be in, for an error of about 3%.
        const MET: usize = 1000;
        let nobody = vec![false; graph.vertex_count()];
        let most = self.affordable(graph, &nobody) as usize;
        let mut count = MET.min(most);
        loop {
            if count >= nobody.len() {
                count = count.next_multiple_of(nobody.len());
            }
            let counts = self.sample(graph, &nobody, count, Stream::Strongest)?.counts(&nobody);
            let (met, vertex) = counts.into_iter().zip(0..).max().expect("there is a vertex");
            if met >= MET || count >= most {
                return Ok((vertex, (met * nobody.len()) as f64 / count as f64));
            }
            count = most.min(4 * count);
        }
    }

    /// Goes on for a while on small sets, since a few rare ones may be huge.
    fn mean_size(&self, graph: &Graph, active: &[bool]) -> f64 {
        const LEAST_TRIALS: usize = 100;
        let enough_vertices = (10 * graph.vertex_count()).min(1_000_000);
        let mut random = self.random(u64::MAX, 0);
        let mut walk = Walk::new(graph);
        let mut trials = 0;
        let mut vertices = 0;
        while trials < LEAST_TRIALS || vertices < enough_vertices {
            walk.draw(
                graph,
                active,
                self.probability,
                random.random_range(graph.vertices()),
                &mut random,
            );
            trials += 1;
            vertices += walk.set.len();
        }
        vertices as f64 / trials as f64
    }

    fn random(&self, stream: u64, batch: usize) -> Random {
        let mut mixer =
            Random::seed_from_u64(self.seed ^ stream.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        Random::seed_from_u64(mixer.random::<u64>().wrapping_add(batch as u64))
    }

    /// Every vertex is the root equally often as far as `count` allows, which makes certain
    /// cascades exact.
    pub fn sample(
        &self,
        graph: &Graph,
        active: &[bool],
        count: usize,
        stream: Stream,
    ) -> Result<Sample> {
        let bytes = count as f64 * (24.0 * self.mean_size(graph, active) + 100.0);
        memory::require(bytes, "the sample", "use fewer --samples")?;
        let vertex_count = graph.vertex_count();
        let in_turn = count - count % graph.vertex_count();
        let draw_batch = |walk: &mut Walk, batch: usize| {
            let mut random = self.random(stream.number(), batch);
            let mut sets = Lists::default();
            for index in batch * BATCH..count.min((batch + 1) * BATCH) {
                let root = if index < in_turn {
                    (index % vertex_count) as Vertex
                } else {
                    random.random_range(graph.vertices())
                };
                if walk.draw(graph, active, self.probability, root, &mut random) {
                    walk.set.sort_unstable();
                    sets.push(walk.set.iter().copied());
                }
            }
            sets
        };
        let batches: Vec<Lists> = (0..count.div_ceil(BATCH))
            .into_par_iter()
            .map_init(|| Walk::new(graph), draw_batch)
            .collect();
        Ok(Sample {
            count,
            sets: batches.iter().flat_map(Lists::iter).map(|set| set.iter().copied()).collect(),
        })
    }
}

struct Walk {
    set: Vec<Vertex>,
    is_in_set: Vec<bool>,
}

impl Walk {
    fn new(graph: &Graph) -> Self {
        Self { set: Vec::new(), is_in_set: vec![false; graph.vertex_count()] }
    }

    /// Draws the set of `root`; false, and cut short, if it has an active vertex.
    fn draw(
        &mut self,
        graph: &Graph,
        active: &[bool],
        probability: Probability,
        root: Vertex,
        random: &mut Random,
    ) -> bool {
        self.set.drain(..).for_each(|vertex| self.is_in_set[vertex as usize] = false);
        self.add(root);
        let mut next = 0;
        while let Some(&head) = self.set.get(next) {
            if active[head as usize] {
                return false;
            }
            next += 1;
            if head != root && graph.is_zone(head) {
                continue;
            }
            let tails = graph.incoming().neighbours(head);
            match probability {
                Probability::ByInDegree => {
                    self.add_each_with(1.0 / tails.len().max(1) as f64, tails, random)
                }
                Probability::Constant(chance) => self.add_each_with(chance, tails, random),
                Probability::OfEdge => {
                    let live = graph
                        .incoming()
                        .arcs(head)
                        .filter(|&(_, edge)| random.random::<f64>() < graph.length(edge));
                    live.for_each(|(tail, _)| self.add(tail));
                }
            }
        }
        true
    }

    /// Jumps from one success to the next, so that a hub costs no more than its live arcs.
    fn add_each_with(&mut self, chance: f64, mut tails: &[Vertex], random: &mut Random) {
        let log_failure = (-chance).ln_1p();
        while chance > 0.0 && !tails.is_empty() {
            let failures = ((1.0 - random.random::<f64>()).ln() / log_failure) as usize;
            let Some(&tail) = tails.get(failures) else { return };
            self.add(tail);
            tails = &tails[failures + 1..];
        }
    }

    fn add(&mut self, vertex: Vertex) {
        if !std::mem::replace(&mut self.is_in_set[vertex as usize], true) {
            self.set.push(vertex);
        }
    }
}
