//! The paper's methods. Each draws its own sets, and only asks the instance's sample whether the
//! goal holds.

use super::goal::Spread;
use super::sample::{Sample, Stream};
use crate::Result;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::graph::Vertex;
use crate::problems::augment::problem::{Augment, Goal, marked};
use crate::solve::Run;

/// The size of the paper's sample for `next`.
const SETS_FOR_NEXT: usize = 10_000;

/// The vertex of greatest spread, which the paper puts in every solution, and that spread. `None`
/// if no vertex is needed.
fn first_vertex(problem: &Augment<Spread>, run: &Run) -> Result<Option<(Vertex, f64)>> {
    let Augment { graph, goal, .. } = problem;
    if problem.holds(&problem.given) {
        return Ok(None);
    }
    let (vertex, spread) = goal.strongest.map_or_else(|| goal.cascade.strongest(graph), Ok)?;
    run.detail("opt_one", spread);
    Ok(Some((vertex, spread)))
}

/// Greedy influence maximisation beside the active and the first vertex, on k n ln n / OPT_one
/// sets, with k doubled until the goal holds.
pub(super) fn specialized(problem: &Augment<Spread>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let Augment { graph, goal, .. } = problem;
    let Some((first, opt_one)) = first_vertex(problem, run)? else {
        problem.offer([], run);
        return Ok(());
    };
    let on = problem.with(&[first]);
    let size = graph.vertex_count() as f64;
    let most_sets = goal.cascade.affordable(graph, &on);
    for budget in budgets(problem, run) {
        let count = (budget as f64 * size * size.ln() / opt_one).clamp(1.0, most_sets) as usize;
        let sample = goal.cascade.sample(graph, &on, count, Stream::Choice(budget))?;
        let mut seeds = vec![first];
        seeds.extend(Greedy::new(&sample, on.len(), budget).seeds);
        run.record("samples", count);
        if problem.holds(&problem.with(&seeds)) {
            let lengths: Vec<usize> = (1..seeds.len()).collect();
            let too_short =
                lengths.partition_point(|&length| !problem.holds(&problem.with(&seeds[..length])));
            problem.offer(seeds[..=too_short].iter().copied(), run);
            break;
        }
    }
    Ok(())
}

/// 1, 2, 4 and so on, until one is at least the number of vertices.
fn budgets(problem: &Augment<Spread>, run: &Run) -> impl Iterator<Item = usize> {
    let count = problem.given.len();
    std::iter::successors(Some(1), move |&budget| (budget < count).then(|| count.min(2 * budget)))
        .take_while(|_| !run.should_stop())
}

/// The universal search from the first vertex. `next` asks a small sample of its own, and the
/// instance's once all of those sets are met.
pub(super) fn universal(problem: &Augment<Spread>, deaths: usize, run: &Run) -> Result<()> {
    run.phase("search");
    let began = run.elapsed();
    let Augment { graph, goal, given, .. } = problem;
    let first = first_vertex(problem, run)?.map(|first| first.0);
    let small = goal.cascade.sample(graph, given, SETS_FOR_NEXT, Stream::Next)?;
    let mut fallback = Spread::guide(problem);
    let next =
        |on: &[bool], dead: &[bool]| small.most_useful(on, dead).or_else(|| fallback(on, dead));
    problem.walk(deaths, first, next, began, run);
    Ok(())
}

/// Influence maximisation that ignores the active, with k doubled until its seeds alone suffice.
pub(super) fn baseline(problem: &Augment<Spread>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    for budget in budgets(problem, run) {
        let (seeds, spread) = maximise_influence(problem, budget, run)?;
        if spread >= problem.goal.spread && problem.holds(&problem.with(&seeds)) {
            problem.offer(seeds, run);
            break;
        }
    }
    Ok(())
}

/// SUBSIM (Guo, Wang, Wei and Chen): two samples are doubled until one confirms that the greedy
/// seeds of the other are within 1 − 1/e − ε of the best, with failure chance 1/n. Returns the
/// seeds and their spread.
fn maximise_influence(
    problem: &Augment<Spread>,
    budget: usize,
    run: &Run,
) -> Result<(Vec<Vertex>, f64)> {
    const EPSILON: f64 = 0.1;
    const GREEDY_RATIO: f64 = 1.0 - 1.0 / std::f64::consts::E;
    let Augment { graph, goal, .. } = problem;
    let nobody = vec![false; graph.vertex_count()];
    let size = nobody.len() as f64;
    let log_choices: f64 =
        (0..budget).map(|taken| ((size - taken as f64) / (taken + 1) as f64).ln()).sum();
    let log_risk = (6.0 * size).ln();
    let fewest = 2.0
        * (GREEDY_RATIO * log_risk.sqrt() + (GREEDY_RATIO * (log_choices + log_risk)).sqrt())
            .powi(2);
    let rounds = (size / (EPSILON * EPSILON * budget as f64)).log2().ceil();
    let log_risk = (3.0 * rounds * size).ln();
    let mut count = fewest.ceil() as usize;
    let most = count << rounds as u32;
    loop {
        let choice = goal.cascade.sample(graph, &nobody, count, Stream::Choice(count))?;
        let Greedy { seeds, most_met } = Greedy::new(&choice, nobody.len(), budget);
        let check = goal.cascade.sample(graph, &nobody, count, Stream::Check(count))?;
        let met = check.met_by(&marked(nobody.len(), &seeds)) as f64;
        let half = (log_risk / 2.0).sqrt();
        let lower = ((met + 2.0 * log_risk / 9.0).sqrt() - half).powi(2) - log_risk / 18.0;
        let upper = ((most_met as f64 + log_risk / 2.0).sqrt() + half).powi(2);
        run.count("samples", 2 * count);
        if lower >= (GREEDY_RATIO - EPSILON) * upper || count >= most || run.should_stop() {
            return Ok((seeds, size * met / count as f64));
        }
        count *= 2;
    }
}

/// The greedy choice on a sample.
struct Greedy {
    seeds: Vec<Vertex>,
    /// No choice within the budget meets more of the listed sets.
    most_met: usize,
}

impl Greedy {
    fn new(sample: &Sample, vertex_count: usize, budget: usize) -> Self {
        let holders = sample.sets.transposed(vertex_count);
        let mut gains: Vec<usize> = holders.iter().map(<[u32]>::len).collect();
        let mut queue = LazyGreedy::new((0..).zip(gains.iter().map(|&gain| gain as f64)));
        let mut is_met = vec![false; sample.sets.len()];
        let mut met = 0;
        let largest_gains = |gains: &[usize]| -> usize {
            let mut gains = gains.to_vec();
            gains.select_nth_unstable_by(budget - 1, |a, b| b.cmp(a));
            gains[..budget].iter().sum()
        };
        let mut greedy =
            Self { seeds: Vec::new(), most_met: largest_gains(&gains).min(is_met.len()) };
        while greedy.seeds.len() < budget
            && met < is_met.len()
            && let Some((seed, _)) = queue.pop(|vertex| gains[vertex as usize] as f64)
        {
            greedy.seeds.push(seed);
            met += gains[seed as usize];
            for &set in holders.get(seed as usize) {
                if !std::mem::replace(&mut is_met[set as usize], true) {
                    sample
                        .sets
                        .get(set as usize)
                        .iter()
                        .for_each(|&vertex| gains[vertex as usize] -= 1);
                }
            }
            // The bound takes a pass over all vertices, so it is not renewed for every seed.
            if greedy.seeds.len().is_power_of_two() {
                greedy.most_met = greedy.most_met.min(met + largest_gains(&gains));
            }
        }
        greedy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A looser bound would never let SUBSIM stop early with one seed.
    #[test]
    fn one_greedy_seed_is_known_to_be_the_best() {
        let sample = Sample { count: 5, sets: [[0], [0], [1], [1], [2]].into_iter().collect() };
        let Greedy { seeds, most_met } = Greedy::new(&sample, 3, 1);
        assert_eq!((seeds.len(), most_met), (1, 2));
    }
}
