//! The two methods that every problem gets for free.

use std::ops::ControlFlow;

use rand::seq::SliceRandom;

use super::{Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::base::subsets::for_each_subset;
use crate::solve::Run;

pub(super) fn methods<P: Problem>() -> [Method<P>; 2] {
    [
        Method::exact("brute-force", "tries every subset; for tiny instances", brute_force)
            .taking_requirements(),
        Method::heuristic("random", "a seeded random choice", random).seeded(),
    ]
}

fn brute_force<P: Problem>(problem: &P, run: &Run) -> Result<()> {
    run.phase("search");
    let SearchSpace { fixed, items, size } = if run.requirements.is_empty() {
        problem.search_space()
    } else {
        problem.full_search_space()
    };
    let sizes = match size {
        Size::Exactly(size) => size..=size,
        Size::AtMost(size) => 0..=size.min(items.len()),
        Size::Fewest | Size::Any => 0..=items.len(),
    };
    let mut solution = fixed.clone();
    for count in sizes {
        let mut found = false;
        let flow = for_each_subset(items.len(), count, |subset| {
            solution.truncate(fixed.len());
            solution.extend(subset.iter().map(|&index| items[index]));
            found = run.offer(&solution).is_some() && matches!(size, Size::Fewest);
            if found || run.should_stop() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if flow.is_break() {
            break;
        }
    }
    run.exhausted();
    Ok(())
}

fn random<P: Problem>(problem: &P, run: &Run) -> Result<()> {
    const DRAWS: usize = 1000;
    run.phase("heuristic");
    let SearchSpace { fixed, mut items, size } = problem.search_space();
    let mut random = run.random(0);
    let feasible = |chosen: &[_]| run.offer(&[&fixed[..], chosen].concat()).is_some();
    match size {
        Size::Exactly(count) | Size::AtMost(count) => {
            for _ in 0..DRAWS {
                let count = count.min(items.len());
                if feasible(items.partial_shuffle(&mut random, count).0) || run.should_stop() {
                    break;
                }
            }
        }
        // Bisects for the shortest feasible prefix of a random order.
        Size::Fewest | Size::Any => {
            items.shuffle(&mut random);
            let mut low = 0;
            let mut high = items.len();
            if feasible(&items) {
                while low < high && !run.should_stop() {
                    let middle = low.midpoint(high);
                    if feasible(&items[..middle]) { high = middle } else { low = middle + 1 }
                }
            }
        }
    }
    Ok(())
}
