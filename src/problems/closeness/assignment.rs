//! Closeness as the search sees it when distances take many values: a price is a vertex's radius.

use super::clients::Clients;
use super::sites::Sites;
use super::swaps;
use super::table::Column;
use crate::engines::select::{self, Best, Bound, Columns, Decision, Form, Point, Task, largest};

pub(super) struct Assignment<'a> {
    sites: &'a Sites<'a>,
    columns: Vec<Column>,
    /// How far one relaxation may push a radius.
    stride: f64,
}

fn with(decisions: &[Decision], wanted: Decision) -> Vec<u32> {
    (0..decisions.len() as u32).filter(|&column| decisions[column as usize] == wanted).collect()
}

impl<'a> Assignment<'a> {
    pub fn new(sites: &'a Sites, columns: Vec<Column>, stride: f64) -> Self {
        Self { sites, columns, stride }
    }

    /// Each vertex's distance from the fixed vertices and these columns.
    fn ceilings(&self, taken: &[u32]) -> Vec<f64> {
        let mut ceilings = self.sites.finite_ceilings();
        taken.iter().for_each(|&column| self.columns[column as usize].lower(&mut ceilings));
        ceilings
    }
}

impl Form for Assignment<'_> {
    fn budget(&self) -> usize {
        self.sites.budget
    }

    fn id(&self, column: usize) -> u32 {
        column as u32
    }

    fn importance(&self, _column: usize, gain: f64) -> f64 {
        gain
    }

    fn bound(&self, decisions: &[Decision], radii: &[f64]) -> Bound {
        Bound::new(self, decisions, self.sites.weighted_sum(radii), |column| {
            self.columns[column].gain(radii, &self.sites.demands)
        })
    }

    fn relax(&self, decisions: &[Decision], point: &mut Point, task: &mut Task) {
        let taken = with(decisions, Decision::In);
        let free = with(decisions, Decision::Free);
        let demands = &self.sites.demands;
        let ceilings = self.ceilings(&taken);
        let budget = self.sites.budget - taken.len();
        let columns: Vec<Column> =
            free.iter().map(|&column| self.columns[column as usize].clone()).collect();
        let cap = |vertex: usize| {
            if demands[vertex] > 0.0 {
                ceilings[vertex].min(point.prices[vertex] + self.stride)
            } else {
                0.0
            }
        };
        let caps: Vec<f64> = (0..demands.len()).map(cap).collect();
        let mut clients = Clients::new(&columns, &caps, demands, &point.prices, 0.15 * self.stride);
        let mut small = point
            .with(Vec::new(), free.iter().map(|&column| point.shares[column as usize]).collect());
        let terms = Columns {
            own: &vec![0.0; free.len()],
            lost: clients.lost(),
            budget,
            masses: clients.masses(),
        };
        let estimate = select::optimise(&mut clients, terms, &mut small, task);
        if estimate <= task.cutoff {
            let (chosen, loss) = swaps::improve(
                &columns,
                &ceilings,
                demands,
                largest(&small.shares, budget),
                task.run,
            );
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
        let budget = self.sites.budget - taken.len();
        if (2..free.len()).contains(&budget) {
            return false;
        }
        let ceilings = self.ceilings(&taken);
        let choices: Vec<&[u32]> =
            if budget == 0 { vec![&[]] } else { free.chunks(budget).collect() };
        for choice in choices {
            let mut distances = ceilings.clone();
            choice.iter().for_each(|&column| self.columns[column as usize].lower(&mut distances));
            best.offer([&taken, choice].concat(), self.sites.weighted_sum(&distances));
        }
        true
    }
}
