//! The heuristic of Caprara, Fischetti and Toth, "A Heuristic Method for the Set Covering Problem".
//!
//! A dive repeats three phases: find good multipliers on a priced core, run a greedy under many
//! multipliers near them, and fix the columns that look safest. Each new dive starts from the part
//! of the best cover that adds least to the gap. The first phase uses the volume algorithm.

use rand::RngExt;

use super::best::Best;
use super::core::CORE_DEPTH;
use super::instance::Cover;
use super::part::Part;
use crate::engines::budget::Decision;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::{Random, Run};

const ASCENT_STEPS: usize = 100;
/// The greedy covers of one second phase.
const GREEDY_RUNS: usize = 25;
/// The subgradient steps between them aim this share of the way to the best cost.
const STEP: f64 = 0.1;
/// A dive starts from multipliers that are off by up to this share.
const PERTURBATION: f64 = 0.1;
/// The share of the rows that a new dive starts with covered, and its growth while dives fail.
const FIRST_SHARE: f64 = 0.3;
const SHARE_GROWTH: f64 = 1.1;
/// The third phase fixes a greedy column for every so many rows.
const ROWS_PER_FIX: usize = 200;
/// A column whose reduced cost is below minus this share of its cost is in the relaxed solution.
const CLEARLY_NEGATIVE: f64 = 1e-3;

pub(super) struct ThreePhase {
    dive: Option<Part>,
    /// Of the rows, at the start of the last dive; `None` before the first.
    covered_share: Option<f64>,
    cost_before_dive: f64,
    random: Random,
}

impl ThreePhase {
    pub fn new(random: Random) -> Self {
        Self { dive: None, covered_share: None, cost_before_dive: f64::INFINITY, random }
    }

    /// Runs the three phases once, and returns the work. `root` is a full cover with good duals.
    pub fn step(&mut self, root: &Part, best: &Best, run: &Run) -> usize {
        let Some(mut part) = self.dive.take() else {
            self.dive = self.refined(root, best);
            return 10 * root.cover.size();
        };
        if part.is_solved() {
            best.offer(&part, &[]);
            return 1;
        }
        let relaxation = best.relax(&mut part, ASCENT_STEPS, run);
        if relaxation.bound > best.cutoff() || run.should_stop() {
            return relaxation.work;
        }
        let core = part.keeping(&part.core_columns(&relaxation.reduced_costs, CORE_DEPTH));
        let leaders = greedy_phase(&core, best, run);

        let mut decisions = relaxation.decisions(best.cutoff());
        let cover = &part.cover;
        let is_relaxed = |&column: &u32| {
            relaxation.reduced_costs[column as usize]
                < -CLEARLY_NEGATIVE * cover.costs[column as usize]
        };
        let relaxed: Vec<u32> = (0..decisions.len() as u32).filter(is_relaxed).collect();
        let (hits, _) = cover.hits(&relaxed);
        let is_alone = |column: &u32| {
            cover.columns.get(*column as usize).iter().all(|&row| hits[row as usize] == 1)
        };
        let first = part.positions(&leaders).take(1 + root.cover.rows.len() / ROWS_PER_FIX);
        for column in relaxed.iter().copied().filter(is_alone).chain(first) {
            decisions[column as usize] = Decision::In;
        }
        self.dive = part.restricted(&decisions);
        relaxation.work + 10 * part.cover.size() + 8 * GREEDY_RUNS * core.cover.size()
    }

    /// Where the next dive starts.
    fn refined(&mut self, root: &Part, best: &Best) -> Option<Part> {
        let share = match self.covered_share {
            None => 0.0,
            Some(_) if best.cost() < self.cost_before_dive => FIRST_SHARE,
            Some(share) if share * SHARE_GROWTH >= 1.0 => 0.0,
            Some(share) => (share * SHARE_GROWTH).max(FIRST_SHARE),
        };

        self.covered_share = Some(share);
        self.cost_before_dive = best.cost();

        let cover = &root.cover;
        let chosen: Vec<u32> = root.positions(&best.cover()).collect();
        let (hits, _) = cover.hits(&chosen);
        let part_of_gap = |&column: &u32| {
            let mut reduced_cost = cover.costs[column as usize];
            let mut overlap = 0.0;
            for &row in cover.columns.get(column as usize) {
                let multiplier = root.duals.multipliers[row as usize];
                reduced_cost -= multiplier;
                overlap += multiplier * (1.0 - 1.0 / f64::from(hits[row as usize]));
            }
            (reduced_cost.max(0.0) + overlap, column)
        };
        let mut ranked: Vec<(f64, u32)> = chosen.iter().map(part_of_gap).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut decisions = vec![Decision::Free; cover.costs.len()];
        let mut is_covered = vec![false; cover.rows.len()];
        let mut wanted = share * cover.rows.len() as f64;
        for (_, column) in ranked {
            if wanted <= 0.0 {
                break;
            }
            decisions[column as usize] = Decision::In;
            for &row in cover.columns.get(column as usize) {
                wanted -= f64::from(!std::mem::replace(&mut is_covered[row as usize], true));
            }
        }
        let mut part = root.restricted(&decisions)?;
        for multiplier in &mut part.duals.multipliers {
            *multiplier *= 1.0 + self.random.random_range(-PERTURBATION..PERTURBATION);
        }
        Some(part)
    }
}

/// Offers a greedy cover at each of some subgradient steps. Returns the names of the columns of
/// the first, in the order that it took them.
fn greedy_phase(core: &Part, best: &Best, run: &Run) -> Vec<u32> {
    let cover = &core.cover;
    let mut multipliers = core.duals.multipliers.clone();
    let mut leaders = Vec::new();
    for _ in (0..GREEDY_RUNS).take_while(|_| !run.should_stop()) {
        let reduced_cost = |(rows, cost): (&[u32], &f64)| {
            cost - rows.iter().map(|&row| multipliers[row as usize]).sum::<f64>()
        };
        let reduced_costs: Vec<f64> =
            cover.columns.iter().zip(&cover.costs).map(reduced_cost).collect();
        let chosen = greedy(cover, &multipliers, reduced_costs.clone());
        if leaders.is_empty() {
            leaders = chosen.iter().map(|&column| core.names[column as usize]).collect();
        }
        best.offer(core, &cover.minimal(chosen));

        let relaxed: Vec<u32> = (0..reduced_costs.len() as u32)
            .filter(|&column| reduced_costs[column as usize] < 0.0)
            .collect();
        let bound = multipliers.iter().sum::<f64>()
            + reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        let slacks: Vec<f64> =
            cover.hits(&relaxed).0.iter().map(|&hits| 1.0 - f64::from(hits)).collect();
        let norm: f64 = slacks.iter().map(|slack| slack * slack).sum();
        let length = STEP * (best.cost() - core.taken_cost - bound) / norm.max(1.0);
        for (multiplier, slack) in multipliers.iter_mut().zip(slacks) {
            *multiplier = (*multiplier + length * slack).max(0.0);
        }
    }
    leaders
}

/// Takes the column whose reduced cost over the uncovered rows is least for their number.
fn greedy(cover: &Cover, multipliers: &[f64], mut reduced_costs: Vec<f64>) -> Vec<u32> {
    let merit = |reduced_cost: f64, rows: u32| match rows {
        0 => f64::NEG_INFINITY,
        _ if reduced_cost > 0.0 => -reduced_cost / f64::from(rows),
        _ => -reduced_cost * f64::from(rows),
    };
    let mut new_rows: Vec<u32> = cover.columns.iter().map(|rows| rows.len() as u32).collect();
    let merits = reduced_costs.iter().zip(&new_rows).map(|(&cost, &rows)| merit(cost, rows));
    let mut queue = LazyGreedy::new((0..).zip(merits));
    let mut is_covered = vec![false; cover.rows.len()];
    let mut uncovered = cover.rows.len();
    let mut chosen = Vec::new();
    while uncovered > 0
        && let Some((column, _)) =
            queue.pop(|column| merit(reduced_costs[column as usize], new_rows[column as usize]))
    {
        chosen.push(column);
        for &row in cover.columns.get(column as usize) {
            if !std::mem::replace(&mut is_covered[row as usize], true) {
                uncovered -= 1;
                for &other in cover.rows.get(row as usize) {
                    reduced_costs[other as usize] += multipliers[row as usize];
                    new_rows[other as usize] -= 1;
                }
            }
        }
    }
    chosen
}
