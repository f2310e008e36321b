//! Implicit hitting sets: every solution meets each known conflict, so a least hitting set is a
//! bound.

use rustc_hash::FxHashSet;

use super::problem::best_count;
use crate::Result;
use crate::base::Lists;
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::solve::{Run, WorkLimit};

/// Sets of candidates of which every solution holds at least one.
pub(super) struct Conflicts {
    candidate_count: usize,
    /// The vertices that are in the solution besides the candidates.
    taken: usize,
    rows: Lists,
    known: FxHashSet<Vec<u32>>,
    /// The last hitting set, which the next stays close to.
    latest: Vec<u32>,
}

impl Conflicts {
    pub fn new(candidate_count: usize, taken: usize) -> Self {
        Self {
            candidate_count,
            taken,
            rows: Lists::default(),
            known: FxHashSet::default(),
            latest: Vec::new(),
        }
    }

    pub fn add(&mut self, mut conflict: Vec<u32>) {
        conflict.sort_unstable();
        if !self.known.contains(&conflict) {
            self.rows.push(conflict.iter().copied());
            self.known.insert(conflict);
        }
    }

    /// Raises the run's bound until it meets a solution, or `effort` is used up.
    ///
    /// `examine` must offer a hitting set that is a solution, and otherwise add a conflict that it
    /// misses.
    pub fn close_gap(
        &mut self,
        effort: Option<&WorkLimit>,
        run: &Run,
        mut examine: impl FnMut(&[u32], &mut Self),
    ) -> Result<()> {
        while !effort.map_or(run.should_stop(), |effort| effort.is_over(run)) {
            let cover = Cover::new(vec![1.0; self.candidate_count], self.rows.clone(), 0);
            let mut usage = vec![0.0; self.candidate_count];
            self.latest.iter().for_each(|&candidate| usage[candidate as usize] = 0.5);
            let mut chosen = cover.rounded(&usage);
            effort.inspect(|effort| effort.spend(30 * cover.size()));
            // Any hitting set below the best solution yields a new conflict or a better solution,
            // and is cheaper to find.
            if self.taken + chosen.len() >= best_count(run) {
                chosen = cover.solve(
                    effort.map_or(Plan::Exact, Plan::Within),
                    &chosen,
                    run,
                    |found| {
                        if let Found::Bound(bound) = found {
                            run.bound(self.taken as f64 + bound);
                        }
                    },
                )?;
            }
            if !run.should_stop() {
                examine(&chosen, self);
            }
            self.latest = chosen;
            run.count("iterations", 1);
            run.record("conflicts", self.rows.len());
        }
        Ok(())
    }
}
