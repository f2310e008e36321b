//! Methods that score each in-neighbour once and cut off the highest.

use rayon::prelude::*;

use super::instance::Harmonic;
use super::multi_bfs::MultiBfs;
use crate::Result;
use crate::base::memory;
use crate::engines::local_search::top;
use crate::graph::Vertex;
use crate::solve::Run;

/// One cache line of bits for each vertex.
const LARGEST_BATCH: usize = 512;

/// Algorithm 1 of the paper: by harmonic centrality once all edges into the target are gone.
pub(super) fn by_centrality(problem: &Harmonic, run: &Run) -> Result<Option<Vec<u32>>> {
    let sources = problem.sources();
    let threads = run.settings.threads;
    let bytes = |batch: usize| {
        MultiBfs::bytes(problem, batch) * threads.min(sources.len().div_ceil(batch)) as f64
    };
    let mut batch = sources.len().div_ceil(threads).next_multiple_of(64).clamp(64, LARGEST_BATCH);
    if !memory::fits(bytes(batch)) {
        batch = 64;
    }
    memory::require(
        bytes(batch),
        "ranking the in-neighbours",
        "try fewer --threads, or --method degree",
    )?;
    let scores: Option<Vec<_>> =
        sources.par_chunks(batch).map(|batch| centralities(problem, batch, run)).collect();
    Ok(scores.map(|scores| top(scores.concat(), problem.budget)))
}

pub(super) fn by_degree(problem: &Harmonic) -> Vec<u32> {
    let in_degree = |&source: &Vertex| problem.graph.incoming().neighbours(source).len() as f64;
    top(problem.sources().iter().map(in_degree), problem.budget)
}

pub(super) fn centralities(problem: &Harmonic, sources: &[Vertex], run: &Run) -> Option<Vec<f64>> {
    // Whole counts for each distance, so that equal centralities come out equal.
    let mut scores = vec![0.0; sources.len()];
    let mut counts = BitCounts::new(sources.len());
    let mut distance = 1;
    let mut settle = |counts: &mut BitCounts, distance: u32| {
        counts.flush();
        for (score, count) in scores.iter_mut().zip(&mut counts.totals) {
            *score += f64::from(std::mem::take(count)) / f64::from(distance);
        }
    };
    MultiBfs::new(problem, sources, run, |_, hops, before, after| {
        if hops > distance {
            settle(&mut counts, std::mem::replace(&mut distance, hops));
        }
        counts.add(after.iter().zip(before).map(|(after, before)| after ^ before));
        true
    })?;
    settle(&mut counts, distance);
    Some(scores)
}

/// How often each bit was set. Counting in the bytes of a word takes eight bits at a time.
struct BitCounts {
    /// Byte b of entry `[word][shift]` counts bit 8b + shift of that word.
    bytes: Vec<[u64; 8]>,
    additions: u8,
    totals: Vec<u32>,
}

impl BitCounts {
    fn new(bits: usize) -> Self {
        Self { bytes: vec![[0; 8]; bits.div_ceil(64)], additions: 0, totals: vec![0; bits] }
    }

    #[inline]
    fn add(&mut self, words: impl Iterator<Item = u64>) {
        for (bytes, word) in self.bytes.iter_mut().zip(words) {
            bytes
                .iter_mut()
                .enumerate()
                .for_each(|(shift, sum)| *sum += (word >> shift) & 0x0101_0101_0101_0101);
        }
        self.additions += 1;
        if self.additions == u8::MAX {
            self.flush();
        }
    }

    fn flush(&mut self) {
        for (bit, total) in self.totals.iter_mut().enumerate() {
            *total += u32::from(self.bytes[bit / 64][bit % 8].to_le_bytes()[bit % 64 / 8]);
        }
        self.bytes.fill([0; 8]);
        self.additions = 0;
    }
}
