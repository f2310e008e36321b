//! The recurrence of Dreyfus and Wagner, in O(3^t n + 2^t m) time for t terminals.

use crate::base::memory;
use crate::problems::augment::contracted::Contracted;
use crate::solve::Run;

/// The steps that the recurrence takes, if its table fits in memory and its values, below `most`,
/// in 16 bits.
pub(super) fn work(graph: &Contracted, most: usize) -> Option<f64> {
    let others = graph.terminals().len() as i32 - 1;
    let subsets = 2_f64.powi(others);
    let splits = 3_f64.powi(others) / 2.0;
    let bytes = 2.0 * subsets * graph.len() as f64;
    let fits = most < FAR as usize && bytes <= 2e9 && memory::fits(bytes);
    // Splits are added up eight or more nodes at a time.
    fits.then(|| splits * (graph.len() as f64 / 8.0 + 4.0) + 3.0 * subsets * graph.size() as f64)
}

/// Twice this still fits.
const FAR: i16 = i16::MAX / 2;

/// The free nodes of a best tree, given that one has at most `most`; `None` if the run is stopped.
///
/// `report` hears of the optima for some of the terminals, which are bounds.
pub(super) fn solve(
    graph: &Contracted,
    most: usize,
    run: &Run,
    report: impl Fn(usize),
) -> Option<Vec<u32>> {
    let mut terminals = graph.terminals();
    let count = graph.len();
    let root = terminals.pop().expect("there is a terminal");
    let all = (1_usize << terminals.len()) - 1;
    // For a subset of the terminals and a node, the fewest free nodes other than itself that join
    // them.
    let mut table = vec![0; (all + 1) * count];
    let mut buckets = vec![Vec::new(); most + 1];
    for subset in 1..=all {
        if run.should_stop() {
            return None;
        }
        let (done, rest) = table.split_at_mut(subset * count);
        let costs = &mut rest[..count];
        costs.fill(FAR);
        if subset.is_power_of_two() {
            costs[terminals[subset.trailing_zeros() as usize] as usize] = 0;
        }
        for part in splits(subset) {
            let left = &done[part * count..][..count];
            let right = &done[(subset ^ part) * count..][..count];
            costs
                .iter_mut()
                .zip(left.iter().zip(right))
                .for_each(|(cost, (left, right))| *cost = (*cost).min(left + right));
        }
        extend(graph, costs, &mut buckets);
        report(costs[root as usize] as usize);
    }
    let cost = |subset: usize, node: u32| table[subset * count + node as usize];
    let mut chosen = Vec::new();
    let mut open = vec![(all, root)];
    while let Some((subset, node)) = open.pop() {
        let own = cost(subset, node);
        if subset == 0
            || subset.is_power_of_two() && terminals[subset.trailing_zeros() as usize] == node
        {
            continue;
        }
        if let Some(part) =
            splits(subset).find(|&part| cost(part, node) + cost(subset ^ part, node) == own)
        {
            open.extend([(part, node), (subset ^ part, node)]);
            continue;
        }
        // Active nodes are never adjacent, so these steps cannot go round in a circle.
        let leads_here =
            |&&next: &&u32| cost(subset, next) + i16::from(graph.is_free[next as usize]) == own;
        let next = *graph.heads(node).iter().find(leads_here).expect("every cost has a cause");
        chosen.extend(graph.is_free[next as usize].then_some(next));
        open.push((subset, next));
    }
    Some(chosen)
}

/// One side of each way to split `subset` in two.
fn splits(subset: usize) -> impl Iterator<Item = usize> {
    let others = subset & subset.wrapping_sub(1);
    std::iter::successors(Some(others), move |part| Some(part.wrapping_sub(1) & others))
        .take_while(|&part| part > 0)
}

/// Lowers costs along paths, by Dijkstra's algorithm with a bucket for each cost that matters.
fn extend(graph: &Contracted, costs: &mut [i16], buckets: &mut [Vec<u32>]) {
    for (&cost, node) in costs.iter().zip(0..) {
        if let Some(bucket) = buckets.get_mut(cost as usize) {
            bucket.push(node);
        }
    }
    for cost in 0..buckets.len() {
        while let Some(tail) = buckets[cost].pop() {
            let through = cost + usize::from(graph.is_free[tail as usize]);
            if costs[tail as usize] as usize != cost || through >= buckets.len() {
                continue;
            }
            for &head in graph.heads(tail) {
                if (through as i16) < costs[head as usize] {
                    costs[head as usize] = through as i16;
                    buckets[through].push(head);
                }
            }
        }
    }
}
