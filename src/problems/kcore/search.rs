//! The exact method. Vertices that cannot leave split the core into parts, which only share the
//! budget.

use super::instance::KCore;
use super::peeling::{Core, Peeling};
use super::pushes::Search;
use super::{local_search, model};
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::graph::components::Components;
use crate::graph::cores::core_numbers;
use crate::mip::try_backend;
use crate::solve::{Run, WorkLimit};

/// A search that needs more work than this, about a second's, asks the linear relaxation for a
/// bound.
const QUICK_WORK: usize = 100_000_000;
/// The relaxation is left out if the degrees of the vertices that can leave add up to more than
/// this.
const RELAXATION_EDGES: usize = 4_000;
/// The MIP takes over if its relaxation is within this factor of the best solution.
const PROMISING: f64 = 1.5;

/// Pushes, and how many vertices they make leave.
#[derive(Clone, Default)]
struct Plan {
    pushes: Vec<Vertex>,
    left: usize,
}

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    let core = &problem.core;
    let budget = problem.usable_budget();
    run.offer(&[]);
    run.phase("reduce");
    let parts =
        if run.settings.reduce { parts(core, budget) } else { vec![core.vertices().collect()] };
    let vulnerable: usize = parts.iter().map(Vec::len).sum();
    run.reduced("safe_vertices", core.size() - vulnerable);
    run.record("parts", parts.len());
    run.bound(vulnerable as f64);
    if run.settings.warm_start {
        local_search::solve(problem, run)?;
    }
    run.phase("search");
    let edges: usize =
        parts.iter().flatten().map(|&vertex| core.adjacency.neighbours(vertex).len()).sum();
    if run.settings.abilities().takes_over_searches && edges <= RELAXATION_EDGES {
        search(problem, &parts, QUICK_WORK, run)?;
        try_backend(run, || optimise_if_promising(problem, run))?;
    }
    if run.should_stop() { Ok(()) } else { search(problem, &parts, usize::MAX, run) }
}

fn optimise_if_promising(problem: &KCore, run: &Run) -> Result<()> {
    if !run.should_stop()
        && model::relaxed_bound(problem, run)?
            .is_some_and(|bound| bound <= PROMISING * best(run) as f64)
    {
        model::optimise(problem, run)?;
    }
    Ok(())
}

/// Proves the optimum, unless that takes more than `work_limit`.
fn search(problem: &KCore, parts: &[Vec<Vertex>], work_limit: usize, run: &Run) -> Result<()> {
    let core = &problem.core;
    let budget = problem.usable_budget();
    // A table for each part, and a list of vertices for each level of the search.
    let largest = parts.last().map_or(0, Vec::len);
    let bytes = 8 * parts.len() * budget + 16 * largest * largest.min(budget);
    memory::require(bytes as f64, "the exact search", "try --method heuristic")?;
    // For each part, bounds on what it and all later parts yield, by budget.
    let numbers = core_numbers(&core.adjacency);
    let mut bounds = vec![vec![0]];
    for part in parts.iter().rev() {
        let own = part_bounds(problem, part, &numbers);
        bounds.push(
            combined(&own, &bounds[bounds.len() - 1], budget, run)
                .iter()
                .map(|best| best.0)
                .collect(),
        );
        if run.should_stop() {
            return Ok(());
        }
    }
    bounds.reverse();
    let mut search = Search::new(core, WorkLimit::new(work_limit), run);
    // The best plan in the parts so far, by budget.
    let mut plans = vec![Plan::default()];
    for (index, part) in parts.iter().enumerate() {
        let reached: Vec<usize> = plans.iter().map(|plan| plan.left).collect();
        let in_all = (0..=budget)
            .map(|spent| at(&reached, spent) + at(&bounds[index], budget - spent))
            .max();
        run.bound(in_all.unwrap_or(0).max(best(run)) as f64);
        let others: Vec<usize> =
            combined(&reached, &bounds[index + 1], budget, run).iter().map(|b| b.0).collect();
        let own =
            search_part(problem, part, &plans, &others, index + 1 == parts.len(), &mut search, run);
        let choices =
            combined(&reached, &own.iter().map(|plan| plan.left).collect::<Vec<_>>(), budget, run);
        if search.is_cut_short() || index + 1 == parts.len() {
            break;
        }
        let join = |&(left, a, b): &(usize, usize, usize)| Plan {
            pushes: [&plans[a].pushes[..], &own[b].pushes].concat(),
            left,
        };
        plans = choices.iter().map(join).collect();
    }
    run.count("nodes", search.nodes);
    if !search.is_cut_short() {
        run.exhausted();
    }
    Ok(())
}

fn best(run: &Run) -> usize {
    run.best_objective().unwrap_or(0.0) as usize
}

/// Tables by budget end where more is of no use.
fn at<T>(table: &[T], budget: usize) -> &T {
    &table[budget.min(table.len() - 1)]
}

/// The best plan in one part for each budget, as far as it could help to beat the best solution.
/// `others` bounds what the other parts add, and `earlier` holds the plans of those that are done.
fn search_part(
    problem: &KCore,
    part: &[Vertex],
    earlier: &[Plan],
    others: &[usize],
    is_last: bool,
    search: &mut Search,
    run: &Run,
) -> Vec<Plan> {
    let budget = problem.usable_budget();
    let mut plans = vec![Plan::default()];
    let mut plan = Plan::default();
    for spent in 1..=budget {
        if plan.left == part.len() || search.is_cut_short() {
            break;
        }
        let rest = budget - spent;
        // For the last part `others` is exact, so a budget that they do not need is better spent
        // here.
        if !(is_last && rest > 0 && at(others, rest) == at(others, rest - 1)) {
            let floor = plan.left.max(best(run).saturating_sub(*at(others, rest)));
            search.maximise(part, spent, floor, &mut |pushes, left| {
                plan = Plan { pushes: pushes.to_vec(), left };
                let partner = at(earlier, rest);
                if left + partner.left > best(run) {
                    let all = pushes.iter().chain(&partner.pushes).copied();
                    problem.offer(&Peeling::new(&problem.core).replay(all, budget).1, run);
                }
            });
        }
        plans.push(Plan {
            pushes: if is_last { Vec::new() } else { plan.pushes.clone() },
            left: plan.left,
        });
    }
    plans
}

/// The connected parts of the vertices that can leave, the smallest first.
fn parts(core: &Core, budget: usize) -> Vec<Vec<Vertex>> {
    let vulnerable = core.vulnerable(budget);
    let inner = core
        .edges
        .iter()
        .copied()
        .filter(|&(u, v)| vulnerable[u as usize] && vulnerable[v as usize]);
    let components = Components::from_edges(core.size(), inner);
    let mut parts = vec![Vec::new(); components.count()];
    for vertex in core.vertices().filter(|&vertex| vulnerable[vertex as usize]) {
        parts[components.of[vertex as usize] as usize].push(vertex);
    }
    parts.retain(|part| !part.is_empty());
    parts.sort_by_key(Vec::len);
    parts
}

/// For each budget, a bound on the vertices that leave a part, which must be sorted.
fn part_bounds(problem: &KCore, part: &[Vertex], core_numbers: &[usize]) -> Vec<usize> {
    let core = &problem.core;
    // A deletion lowers a core number by at most 1.
    let mut depths: Vec<usize> =
        part.iter().map(|&vertex| core_numbers[vertex as usize] - problem.order).collect();
    depths.sort_unstable();
    // Leavers cost their slacks less the edges between them, of which each has half.
    let share = |&vertex: &Vertex| {
        let inner = core
            .adjacency
            .neighbours(vertex)
            .iter()
            .filter(|other| part.binary_search(other).is_ok())
            .count();
        2 * i64::from(core.slack[vertex as usize]) - inner as i64
    };
    let mut shares: Vec<i64> = part.iter().map(share).collect();
    shares.sort_unstable();
    let mut bounds = vec![0];
    let mut count = 0;
    let mut cost = 0;
    for budget in 1..=problem.usable_budget() {
        while count < part.len() && cost + shares[count] <= 2 * budget as i64 {
            cost += shares[count];
            count += 1;
        }
        bounds.push(count.min(depths.partition_point(|&depth| depth < budget)));
        if bounds[budget] == part.len() {
            break;
        }
    }
    bounds
}

/// For each budget, the best sum of an entry from each table, and their places. It is void after a
/// stop.
fn combined(
    first: &[usize],
    second: &[usize],
    budget: usize,
    run: &Run,
) -> Vec<(usize, usize, usize)> {
    let mut best = vec![(0, 0, 0); (first.len() + second.len() - 1).min(budget + 1)];
    for (a, first) in first.iter().enumerate().take_while(|_| !run.should_stop()) {
        for (slot, (b, second)) in best[a..].iter_mut().zip(second.iter().enumerate()) {
            if first + second > slot.0 {
                *slot = (first + second, a, b);
            }
        }
    }
    best
}
