//! Vertices that cannot leave split the core into parts, which only share the budget. Each part is
//! solved for each budget, and a knapsack table shares the budget out.

use super::instance::KCore;
use super::orientation::{Orientation, affordable};
use super::peeling::{Core, Peeling};
use super::pushes::Search;
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::graph::components::Components;
use crate::graph::cores::core_numbers;
use crate::solve::Run;

/// The passes that even out the costs for a part's bounds.
const PASSES: usize = 20;

/// Pushes, and how many vertices they make leave; more than that where only a bound is known.
#[derive(Clone, Default)]
struct Plan {
    pushes: Vec<Vertex>,
    left: usize,
}

/// The instance itself, or a relaxation of it.
pub(super) struct Split<'a> {
    pub problem: &'a KCore,
    pub core: &'a Core,
    pub parts: Vec<Vec<Vertex>>,
    /// By budget, how many vertices outside the parts may leave.
    pub outside: Vec<usize>,
    pub budget: usize,
    pub run: &'a Run,
}

impl Split<'_> {
    /// Offers solutions and reports a bound. Says whether each part was solved within `work`.
    pub fn search(&self, work: usize) -> Result<bool> {
        let &Self { budget, run, ref parts, .. } = self;
        // A table for each part, and a list of vertices for each level of the search.
        let largest = parts.last().map_or(0, Vec::len);
        let bytes = 8 * parts.len() * budget + 16 * largest * largest.min(budget);
        memory::require(bytes as f64, "the exact search", "try --method heuristic")?;
        let sums = |a: &[usize], b: &[usize]| -> Vec<usize> {
            combined(a, b, budget, run).iter().map(|best| best.0).collect()
        };
        let own_bounds = self.bounds();
        // For each part, bounds on what it and all later parts yield, by budget.
        let mut bounds = vec![vec![0]];
        for own in own_bounds.iter().rev() {
            bounds.push(sums(own, &bounds[bounds.len() - 1]));
        }
        bounds.reverse();
        let mut search = Search::new(self.core, run);
        // The best plan in the parts so far, by budget.
        let mut plans: Vec<_> =
            self.outside.iter().map(|&left| Plan { pushes: Vec::new(), left }).collect();
        let mut is_complete = true;
        for index in 0..=parts.len() {
            let reached: Vec<usize> = plans.iter().map(|plan| plan.left).collect();
            if run.should_stop() {
                break;
            }
            let in_all =
                (0..=budget).map(|spent| at(&reached, spent) + at(&bounds[index], budget - spent));
            run.bound(in_all.fold(self.best(), usize::max) as f64);
            if index == parts.len() {
                break;
            }
            search.allow(work);
            let own = self.search_part(
                index,
                &own_bounds[index],
                &plans,
                &sums(&reached, &bounds[index + 1]),
                &mut search,
            );
            is_complete &= !search.is_cut_short();
            let choices = combined(
                &reached,
                &own.iter().map(|plan| plan.left).collect::<Vec<_>>(),
                budget,
                run,
            );
            let join = |&(left, a, b): &(usize, usize, usize)| Plan {
                pushes: [&plans[a].pushes[..], &own[b].pushes].concat(),
                left,
            };
            plans = choices.iter().map(join).collect();
        }
        run.count("nodes", search.nodes);
        Ok(is_complete)
    }

    fn best(&self) -> usize {
        self.run.best_objective().unwrap_or(0.0) as usize
    }

    /// The best plan in one part for each budget, as far as it could help to beat the best
    /// solution. `others` bounds what the other parts add, and `earlier` holds the plans of those
    /// that are done.
    fn search_part(
        &self,
        index: usize,
        bounds: &[usize],
        earlier: &[Plan],
        others: &[usize],
        search: &mut Search,
    ) -> Vec<Plan> {
        let part = &self.parts[index];
        let is_last = index + 1 == self.parts.len();
        let mut plans = vec![Plan::default()];
        let mut plan = Plan::default();
        // In a relaxation this passes the best solution.
        let mut record = self.best().max(at(earlier, self.budget).left);
        for spent in 1..=self.budget {
            if plan.left == part.len() {
                break;
            }
            let rest = self.budget - spent;
            let floor = plan.left.max(record.saturating_sub(*at(others, rest)));
            // For the last part `others` is exact, so a budget that they do not need is better
            // spent here.
            let is_wasteful = is_last && rest > 0 && at(others, rest) == at(others, rest - 1);
            if !is_wasteful && *at(bounds, spent) > floor {
                let partner = at(earlier, rest);
                let mut found = |pushes: &[Vertex], left: usize| {
                    plan = Plan { pushes: pushes.to_vec(), left };
                    if left + partner.left > record {
                        record = left + partner.left;
                        let all = pushes.iter().chain(&partner.pushes).copied();
                        self.problem.offer(
                            &Peeling::new(&self.problem.core).replay(all, self.budget).1,
                            self.run,
                        );
                    }
                };
                if !search.is_cut_short() {
                    search.maximise(part, spent, floor, &mut found);
                }
                if search.is_cut_short() {
                    plan.left = *at(bounds, spent);
                }
            }
            plans.push(plan.clone());
        }
        plans
    }

    /// For each part and budget, a bound on the vertices that leave.
    fn bounds(&self) -> Vec<Vec<usize>> {
        let numbers = core_numbers(&self.core.adjacency);
        let mut peeling = Peeling::new(self.core);
        let mut orientation = Orientation::new(&peeling);
        let of_part = |part: &Vec<Vertex>| {
            // A deletion lowers a core number by at most 1.
            let mut depths: Vec<usize> =
                part.iter().map(|&vertex| numbers[vertex as usize] - self.problem.order).collect();
            depths.sort_unstable();
            let counts = affordable(orientation.costs(&mut peeling, part, PASSES), self.budget);
            let within =
                |budget| depths.partition_point(|&depth| depth < budget).min(*at(&counts, budget));
            let enough = (0..self.budget).find(|&budget| within(budget) == part.len());
            (0..=enough.unwrap_or(self.budget)).map(within).collect()
        };
        self.parts.iter().map(of_part).collect()
    }
}

/// The connected parts of the vertices that can leave, the smallest first.
pub(super) fn parts(core: &Core, budget: usize) -> Vec<Vec<Vertex>> {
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

/// Tables by budget end where more is of no use.
fn at<T>(table: &[T], budget: usize) -> &T {
    &table[budget.min(table.len() - 1)]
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
