//! The instance as the search sees it when costs take many values: a price is a client's radius.

use std::sync::Arc;

use super::clients::Clients;
use super::instance::Median;
use super::swaps::Swaps;
use super::table::{Column, Stored};
use crate::engines::budget::{Decision, largest};
use crate::engines::costs::Site;
use crate::engines::select::{self, Best, Bound, Columns, Form, Point, Task};

/// A radius is expected to move by this share of its stride.
const SPAN: f64 = 0.15;

pub(super) struct Assignment {
    columns: Vec<Column>,
    fees: Vec<f64>,
    budget: usize,
    /// By client; after those, each part that may lack a member is a client of its members alone.
    demands: Vec<f64>,
    caps: Vec<f64>,
    /// How far one relaxation may push each radius.
    strides: Vec<f64>,
}

fn with(decisions: &[Decision], wanted: Decision) -> Vec<u32> {
    (0..decisions.len() as u32).filter(|&column| decisions[column as usize] == wanted).collect()
}

impl Assignment {
    /// `penalty` is more than any wanted loss.
    pub fn new(
        median: &Median,
        sites: &[Site],
        mut columns: Vec<Column>,
        mut caps: Vec<f64>,
        mut strides: Vec<f64>,
        penalty: f64,
    ) -> Self {
        let mut demands = median.demands.clone();
        let parts = median.parts.members(sites);
        if parts.iter().any(|members| members.len() + median.budget <= sites.len()) {
            let weight = Self::part_weight(median);
            let stride = median.weighted_sum(&strides).max(f64::MIN_POSITIVE)
                / (weight * median.budget as f64);
            for members in parts {
                for member in members {
                    let mut entries = vec![(demands.len() as u32, 0.0)];
                    columns[member as usize]
                        .for_each(|client, cost| entries.push((client as u32, cost)));
                    columns[member as usize] = Arc::new(Stored::near(entries));
                }
                demands.push(weight);
                caps.push(penalty / weight);
                strides.push(stride);
            }
        }
        let fees = median.fees_of(sites);
        Self { columns, fees, budget: median.budget, demands, caps, strides }
    }

    /// The demand of a part, which gives its radius the size of the others.
    fn part_weight(median: &Median) -> f64 {
        let demand: f64 = median.demands.iter().sum();
        if demand > 0.0 { demand / median.budget as f64 } else { 1.0 }
    }

    /// The prices that stand for these multipliers.
    pub fn prices(&self, median: &Median, radii: &[f64], bonuses: &[f64]) -> Vec<f64> {
        let weight = Self::part_weight(median);
        let all = radii.iter().copied().chain(bonuses.iter().map(|bonus| bonus / weight));
        all.zip(&self.caps).map(|(price, &cap)| price.min(cap)).collect()
    }

    /// The radii and bonuses that these prices stand for.
    pub fn multipliers(median: &Median, prices: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (radii, parts) = prices.split_at(median.demands.len());
        let weight = Self::part_weight(median);
        let mut bonuses: Vec<f64> = parts.iter().map(|price| price * weight).collect();
        bonuses.resize(median.parts.count, 0.0);
        (radii.to_vec(), bonuses)
    }

    fn swaps(&self) -> Swaps<'_> {
        Swaps { columns: &self.columns, fees: &self.fees, caps: &self.caps, demands: &self.demands }
    }

    fn fees_of(&self, columns: &[u32]) -> f64 {
        columns.iter().map(|&column| self.fees[column as usize]).sum()
    }
}

impl Form for Assignment {
    fn budget(&self) -> usize {
        self.budget
    }

    fn id(&self, column: usize) -> u32 {
        column as u32
    }

    fn importance(&self, column: usize, gain: f64) -> f64 {
        (gain + self.fees[column]).max(0.0)
    }

    fn bound(&self, decisions: &[Decision], radii: &[f64]) -> Bound {
        let paid: f64 =
            radii.iter().zip(&self.demands).map(|(radius, demand)| radius * demand).sum();
        Bound::new(self, decisions, paid + self.fees_of(&with(decisions, Decision::In)), |column| {
            self.columns[column].gain(radii, &self.demands) - self.fees[column]
        })
    }

    fn relax(&self, decisions: &[Decision], point: &mut Point, task: &mut Task) {
        let taken = with(decisions, Decision::In);
        let free = with(decisions, Decision::Free);
        let ceilings = self.swaps().costs(&taken);
        let budget = self.budget - taken.len();
        let columns: Vec<Column> =
            free.iter().map(|&column| self.columns[column as usize].clone()).collect();
        let fees: Vec<f64> = free.iter().map(|&column| self.fees[column as usize]).collect();
        let cap = |client: usize| ceilings[client].min(point.prices[client] + self.strides[client]);
        let caps: Vec<f64> = (0..ceilings.len()).map(cap).collect();

        let spans: Vec<f64> = self.strides.iter().map(|stride| SPAN * stride).collect();
        let mut clients = Clients::new(&columns, &caps, &self.demands, &point.prices, &spans);
        let mut small = point
            .with(Vec::new(), free.iter().map(|&column| point.shares[column as usize]).collect());
        let own: Vec<f64> = fees.iter().map(|fee| -fee).collect();
        let lost = clients.lost() + self.fees_of(&taken) + fees.iter().sum::<f64>();
        let terms = Columns { own: &own, lost, budget, masses: clients.masses() };
        if select::optimise(&mut clients, terms, &mut small, task) <= task.cutoff {
            let swaps =
                Swaps { columns: &columns, fees: &fees, caps: &ceilings, demands: &self.demands };
            let (chosen, loss) = swaps.improve(largest(&small.shares, budget), task.run);
            let loss = loss + self.fees_of(&taken);
            task.best.offer(
                chosen.iter().map(|&place| free[place as usize]).chain(taken).collect(),
                loss,
            );
        }
        let mut shares = vec![0.0; decisions.len()];
        free.iter()
            .zip(&small.shares)
            .for_each(|(&column, &share)| shares[column as usize] = share);
        *point = small.with(clients.best_radii(caps), shares);
    }

    fn solve_if_trivial(&self, decisions: &[Decision], best: &mut Best) -> bool {
        let taken = with(decisions, Decision::In);
        let free = with(decisions, Decision::Free);
        let budget = self.budget - taken.len();
        if (2..free.len()).contains(&budget) {
            return false;
        }
        let ceilings = self.swaps().costs(&taken);
        let rest = Swaps { caps: &ceilings, ..self.swaps() };
        let choices: Vec<&[u32]> =
            if budget == 0 { vec![&[]] } else { free.chunks(budget).collect() };
        for choice in choices {
            best.offer([&taken, choice].concat(), self.fees_of(&taken) + rest.total(choice));
        }
        true
    }
}
