//! Multipliers from the linear relaxation of any program, on a warm LP.
//!
//! A client's cost is bounded by Benders rows, one for each radius that the values call for. Every
//! other row may be broken at a high price, so that an infeasible region has duals too.

use super::oracle::{Oracle, Proposal};
use crate::Result;
use crate::certificate::{Program, Region};
use crate::engines::branch_and_cut::{Column, LpEnd, Relation, Relaxation, RowId};
use crate::mip::{Model, Var};
use crate::solve::{Run, Sense};

/// The value to be reached is scaled to this, and a broken row costs ten times as much.
const SCALED_TARGET: f64 = 1e5;
const BREACH: f64 = 1e6;
/// A Benders row is added if it is broken by more than this.
const VIOLATION: f64 = 1e-6;

pub(super) struct Linear<'a> {
    program: &'a Program,
    near: &'a [Vec<(i128, u32)>],
    lp: Relaxation,
    /// The program's value of a cost of 1.
    unit: f64,
    sites: Vec<Option<Var>>,
    clients: Vec<Client>,
    spare: Option<RowId>,
    /// The rows of each requirement's two ends, with the factor on its amounts.
    requirements: Vec<(Vec<RowId>, f64)>,
}

#[derive(Default)]
struct Client {
    cover: Option<RowId>,
    cost: Option<Var>,
    /// Each Benders row with its radius, as a cost.
    rows: Vec<(RowId, f64)>,
}

impl<'a> Linear<'a> {
    pub fn new(
        program: &'a Program,
        near: &'a [Vec<(i128, u32)>],
        root: &Region,
        needed: f64,
        run: &Run,
    ) -> Result<Self> {
        let mut lp = Relaxation::new(&Model::new(Sense::Min), run)?;
        let unit = needed.max(1.0) / SCALED_TARGET;
        let mut column = |(state, &cost): (&Option<bool>, &i128)| {
            (*state != Some(false))
                .then(|| lp.add_column(Column::binary((cost as f64 / unit).min(BREACH)), []))
        };
        let sites: Vec<Option<Var>> =
            root.sites.iter().zip(&program.costs).map(&mut column).collect();
        let mut linear = Self {
            program,
            near,
            lp,
            unit,
            sites,
            clients: Vec::new(),
            spare: None,
            requirements: Vec::new(),
        };
        linear.add_clients();
        let ones = vec![1; program.costs.len()];
        linear.add_limits(&ones, Some(program.size.0 as i128), Some(program.size.1 as i128));
        for (amounts, lower, upper) in &program.rows {
            let rows = linear.add_limits(amounts, *lower, *upper);
            linear.requirements.push(rows);
        }
        Ok(linear)
    }

    fn add_clients(&mut self) {
        let Program { penalties, spare, times, .. } = self.program;
        let times = *times as f64;
        let live = self.sites.iter().flatten().count();
        let mut misses = Vec::new();
        let mut has_full_row = false;
        for (client, (near, penalty)) in self.near.iter().zip(penalties).enumerate() {
            let mut entry = Client::default();
            // Among the clients that every site can serve, one row does for all.
            let is_full = near.len() == live && penalty.is_none() && *spare == 0;
            if *penalty != Some(0) && !(is_full && has_full_row) {
                has_full_row |= is_full;
                let price = penalty
                    .map_or(if *spare > 0 { 0.0 } else { times * BREACH }, |penalty| {
                        penalty as f64 / self.unit
                    });
                let miss = self
                    .lp
                    .add_column(Column::continuous(0.0..=1.0, price.min(times * BREACH)), []);
                misses.extend(penalty.is_none().then_some((miss, 1.0)));
                let terms =
                    near.iter().filter_map(|entry| Some((self.sites[entry.1 as usize]?, 1.0)));
                entry.cover =
                    Some(self.lp.add_row(terms.chain([(miss, times)]), Relation::AtLeast, times));
            }
            if let (Some(first), Some(last), true) =
                (near.first(), near.last(), self.program.weights[client] > 0)
            {
                let range = self.cost(client, first.0)..=self.cost(client, last.0);
                entry.cost = Some(self.lp.add_column(Column::continuous(range, 1.0), []));
            }
            self.clients.push(entry);
        }
        if *spare > 0 {
            self.spare = Some(self.add_soft_row(misses, Relation::AtMost, *spare as f64));
        }
    }

    /// No cost counts for more than a breach, which keeps the numbers of the rows in range.
    fn cost(&self, client: usize, distance: i128) -> f64 {
        (self.program.weights[client] as f64 * distance as f64 / self.unit).min(BREACH)
    }

    fn add_limits(
        &mut self,
        amounts: &[i128],
        lower: Option<i128>,
        upper: Option<i128>,
    ) -> (Vec<RowId>, f64) {
        let factor =
            1.0 / amounts.iter().fold(1, |largest, amount| amount.abs().max(largest)) as f64;
        let terms: Vec<_> = self
            .sites
            .iter()
            .zip(amounts)
            .filter_map(|(var, &amount)| Some(((*var)?, amount as f64 * factor)))
            .collect();
        let ends = [(Relation::AtLeast, lower), (Relation::AtMost, upper)].into_iter();
        let rows = ends.filter_map(|(relation, end)| {
            Some(self.add_soft_row(terms.clone(), relation, end? as f64 * factor))
        });
        (rows.collect(), factor)
    }

    fn add_soft_row(&mut self, mut terms: Vec<(Var, f64)>, relation: Relation, rhs: f64) -> RowId {
        let breach = self
            .lp
            .add_column(Column::continuous(0.0..=terms.len() as f64 + rhs.abs(), BREACH), []);
        terms.push((breach, if relation == Relation::AtLeast { 1.0 } else { -1.0 }));
        self.lp.add_row(terms, relation, rhs)
    }

    /// For each client, the row at the radius within which the values add up to one site.
    fn separate(&mut self) -> bool {
        let before = self.lp.row_count();
        for (client, near) in self.near.iter().enumerate() {
            let Some(cost) = self.clients[client].cost else { continue };
            let value = |var: Var| self.lp.values()[var.index()];
            let mut inside = Vec::new();
            let mut held = 0.0;
            for (var, distance) in
                near.iter().filter_map(|entry| Some((self.sites[entry.1 as usize]?, entry.0)))
            {
                inside.push((var, self.cost(client, distance)));
                held += value(var);
                if held >= 1.0 - VIOLATION {
                    break;
                }
            }
            let Some(&(_, radius)) = inside.last() else { continue };
            let terms = inside.iter().map(|&(var, cost)| (var, radius - cost)).chain([(cost, 1.0)]);
            let sum: f64 = terms.clone().map(|(var, factor)| factor * value(var)).sum();
            if sum < radius - VIOLATION
                && self.clients[client].rows.iter().all(|row| row.1 != radius)
            {
                let row = self.lp.add_cut(terms, Relation::AtLeast, radius);
                self.clients[client].rows.push((row, radius));
            }
        }
        self.lp.row_count() > before
    }

    /// The mean radius under the duals proves at least as much as the rows do.
    fn price(&self, client: &Client) -> f64 {
        let nearest = client.cost.map_or(0.0, |cost| self.lp.range(cost).0);
        let beyond: f64 =
            client.rows.iter().map(|&(row, radius)| self.lp.dual(row) * (radius - nearest)).sum();
        (nearest + beyond + client.cover.map_or(0.0, |row| self.lp.dual(row))) * self.unit
    }
}

impl Oracle for Linear<'_> {
    fn propose(
        &mut self,
        region: &Region,
        _: &Proposal,
        needed: f64,
        run: &Run,
    ) -> Result<Proposal> {
        for (var, state) in self.sites.iter().zip(&region.sites) {
            let [lower, upper] = [*state == Some(true), *state != Some(false)].map(f64::from);
            var.iter().for_each(|&var| self.lp.set_range(var, lower, upper));
        }
        self.lp.purge()?;
        let cutoff = needed / self.unit;
        while self.lp.solve(cutoff, run)? == LpEnd::Optimal
            && self.lp.bound() < cutoff
            && !run.should_stop()
            && (self.lp.restore_broken_cuts() || self.separate())
        {}
        let dual = |row: &RowId| self.lp.dual(*row) * self.unit;
        let mut multipliers: Vec<f64> =
            self.clients.iter().map(|client| self.price(client)).collect();
        multipliers.push(-self.spare.as_ref().map_or(0.0, dual));
        multipliers.extend(
            self.requirements
                .iter()
                .map(|(rows, factor)| -factor * rows.iter().map(dual).sum::<f64>()),
        );
        let primal: Vec<f64> = self
            .sites
            .iter()
            .map(|var| var.map_or(0.0, |var| self.lp.values()[var.index()]))
            .collect();
        let is_whole = primal.iter().all(|value| (value - value.round()).abs() < VIOLATION);
        let rounded = (0..primal.len() as u32)
            .filter(|&site| is_whole && primal[site as usize] > 0.5)
            .collect();
        Ok(Proposal { multipliers, primal, rounded: Some(rounded).filter(|_| is_whole) })
    }
}
