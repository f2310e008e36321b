//! A model's linear relaxation, kept in step with a warm solver. It minimises cost, which is the
//! objective times the sign of its sense.

use super::pool::{PoolRow, Proof, RowId};
use crate::backend::{
    BackendKind, Column, Lp, LpAnswer, LpEnd, LpLimits, Matrix, NewColumn, Relation, SolverOptions,
    Var,
};
use crate::mip::{self, Model};
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// A value this near a whole number counts as one, and a row that is broken by less as met.
pub(super) const WHOLE: f64 = 1e-6;
/// A new row that is broken by less is within the solver's tolerance, and changes nothing.
const BROKEN: f64 = 2e-7;
/// A cut leaves the solver after this many solves without being tight.
const MOST_IDLE: u32 = 12;
/// Cuts leave together, once this share of the rows may.
const PURGE_SHARE: f64 = 0.1;
/// Costs are scaled so that the largest is within this range, and no cost passes the limit.
const PLAIN_COSTS: std::ops::RangeInclusive<f64> = 1.0..=1e6;
const COST_LIMIT: f64 = 1e12;
/// A solve goes this much past the cutoff, so that the safe bound passes it too.
const OVERSHOOT: f64 = 1e-7;

pub(crate) struct Relaxation {
    /// With the bounds of the present node.
    pub(super) columns: Vec<Column>,
    /// The bounds at the root.
    pub(super) root_bounds: Vec<(f64, f64)>,
    pub(super) decisions: Vec<(Var, Item, bool)>,
    always_chosen: Vec<Item>,
    constant: f64,
    rows: Vec<PoolRow>,
    /// The rows in the solver, in its order, and after them those that wait to be loaded.
    active: Vec<u32>,
    solver: Solver,
    values: Vec<f64>,
    duals: Vec<f64>,
    proof: Proof,
    solved_bounds: Vec<(f64, f64)>,
}

struct Solver {
    lp: Box<dyn Lp>,
    /// What it has of each column's bounds, and the number of its rows.
    bounds: Vec<(f64, f64)>,
    rows: usize,
    new_entries: Vec<Vec<(u32, f64)>>,
    /// The factor on its costs, once there is a cost.
    scale: Option<f64>,
    pivots: usize,
}

/// Methods that need a warm LP fall back on one that is built in.
fn open_lp(run: &Run) -> Result<Box<dyn Lp>> {
    if let Some(open) = run.settings.abilities().open_lp {
        return open(&run.settings.solver);
    }
    let kind = BackendKind::AVAILABLE[0];
    let chosen = run.settings.chosen_backend()?.name();
    run.notes.add(format!(
        "{chosen} keeps no linear program between solves, so those run on {}",
        kind.name()
    ));
    let open = kind
        .abilities()
        .open_lp
        .ok_or_else(|| Error::Internal("no back end has a warm LP".to_owned()))?;
    open(&SolverOptions { values: Vec::new(), ..run.settings.solver.clone() })
}

impl Relaxation {
    /// Variables and rows keep the numbers that they have in the model.
    pub fn new(model: &Model, run: &Run) -> Result<Self> {
        mip::require_memory(model)?;
        let sign = model.sense.sign();
        let mut relaxation = Self {
            columns: Vec::new(),
            root_bounds: Vec::new(),
            decisions: model.decisions.clone(),
            always_chosen: model.always_chosen.clone(),
            constant: sign * model.offset,
            rows: Vec::new(),
            active: Vec::new(),
            solver: Solver {
                lp: open_lp(run)?,
                bounds: Vec::new(),
                rows: 0,
                new_entries: Vec::new(),
                scale: None,
                pivots: 0,
            },
            solved_bounds: Vec::new(),
            values: Vec::new(),
            duals: Vec::new(),
            proof: Proof { bound: f64::NEG_INFINITY, reduced_costs: Vec::new() },
        };
        for &column in &model.columns {
            relaxation.add_column(Column { cost: sign * column.cost, ..column }, []);
        }
        for row in model.matrix.rows() {
            relaxation.add_row(row.terms.iter().copied(), row.relation, row.rhs);
        }
        Ok(relaxation)
    }

    /// Its cost is one to minimise. Its `entries` are in distinct rows that are there already.
    pub fn add_column(
        &mut self,
        column: Column,
        entries: impl IntoIterator<Item = (RowId, f64)>,
    ) -> Var {
        let var = Var(self.columns.len() as u32);
        let mut loaded = Vec::new();
        for (id, factor) in entries {
            let row = &mut self.rows[id.0 as usize];
            row.terms.push((var, factor));
            loaded.extend(
                row.place
                    .filter(|&place| (place as usize) < self.solver.rows)
                    .map(|place| (place, factor)),
            );
        }
        self.solver.new_entries.push(loaded);
        self.columns.push(column);
        self.root_bounds.push((column.lower, column.upper));
        self.values.push(column.lower);
        self.proof.reduced_costs.push(0.0);
        var
    }

    /// A row that stays in the solver. It must hold at every node.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (Var, f64)>,
        relation: Relation,
        rhs: f64,
    ) -> RowId {
        let id = self.rows.len() as u32;
        let place = Some(self.active.len() as u32);
        self.rows.push(PoolRow {
            terms: Matrix::merged(terms),
            relation,
            rhs,
            is_cut: false,
            idle: 0,
            place,
        });
        self.active.push(id);
        self.duals.push(0.0);
        RowId(id)
    }

    /// A row that leaves the solver while it is slack, and comes back when it is broken.
    pub fn add_cut(
        &mut self,
        terms: impl IntoIterator<Item = (Var, f64)>,
        relation: Relation,
        rhs: f64,
    ) -> RowId {
        let id = self.add_row(terms, relation, rhs);
        self.rows[id.0 as usize].is_cut = true;
        id
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// Of all solves so far.
    pub fn pivots(&self) -> usize {
        self.solver.pivots
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Of the last solve, by [`Var::index`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Not negative for "at least", not positive for "at most", and 0 for a row out of the solver.
    pub fn dual(&self, row: RowId) -> f64 {
        self.duals[row.0 as usize]
    }

    /// Moving the variable by 1 from the bound that it rests on raises the bound by this size.
    pub fn reduced_cost(&self, var: Var) -> f64 {
        self.proof.reduced_costs[var.index()]
    }

    /// What the duals prove about the cost with these columns; infinite if nothing is feasible.
    pub fn bound(&self) -> f64 {
        self.proof.bound
    }

    /// The variable's lower and upper bound at the present node.
    pub fn range(&self, var: Var) -> (f64, f64) {
        let column = self.columns[var.index()];
        (column.lower, column.upper)
    }

    /// The range that goes with its reduced cost.
    pub(super) fn solved_range(&self, var: Var) -> (f64, f64) {
        self.solved_bounds.get(var.index()).copied().unwrap_or_default()
    }

    /// Narrows a variable at the present node and below it. Before a search, that is for good.
    pub fn restrict(&mut self, var: Var, lower: f64, upper: f64) {
        let column = &mut self.columns[var.index()];
        column.lower = column.lower.max(lower);
        column.upper = column.upper.min(upper);
    }

    /// For a search of one's own, which must also widen ranges again.
    pub fn set_range(&mut self, var: Var, lower: f64, upper: f64) {
        let column = &mut self.columns[var.index()];
        *column = Column { lower, upper, ..*column };
    }

    /// The items that the values stand for, once they are rounded.
    pub fn solution(&self) -> Vec<Item> {
        let chosen = self
            .decisions
            .iter()
            .filter(|&&(var, _, at_one)| (self.values[var.index()] > 0.5) == at_one);
        self.always_chosen.iter().copied().chain(chosen.map(|decision| decision.1)).collect()
    }

    pub(super) fn is_integral(&self) -> bool {
        let is_whole = |(column, value): (&Column, &f64)| {
            !column.integer || (value - value.round()).abs() <= WHOLE
        };
        self.columns.iter().zip(&self.values).all(is_whole)
    }

    /// Moves the values into the present bounds.
    pub(super) fn clamp_values(&mut self) {
        for (value, column) in self.values.iter_mut().zip(&self.columns) {
            *value = value.max(column.lower).min(column.upper);
        }
    }

    /// Solves from the last basis, and may stop once the cost is above `cutoff`. However it ends,
    /// [`Relaxation::bound`] is valid. The values mean something only if it ends `Optimal`.
    pub fn solve(&mut self, cutoff: f64, run: &Run) -> Result<LpEnd> {
        let is_void = |row: &PoolRow| row.terms.is_empty() && row.violation(&[]) > WHOLE;
        if self.columns.iter().any(|column| column.lower > column.upper)
            || self.active_rows().any(is_void)
        {
            self.proof.bound = f64::INFINITY;
            return Ok(LpEnd::Hopeless);
        }
        let answer = self.ask(cutoff, run)?;
        let scale = self.solver.scale.unwrap_or(1.0);
        self.values = answer.values;
        self.clamp_values();
        self.solved_bounds =
            self.columns.iter().map(|column| (column.lower, column.upper)).collect();
        self.duals.fill(0.0);
        for (&id, dual) in self.active.iter().zip(answer.duals) {
            let row = &mut self.rows[id as usize];
            self.duals[id as usize] = row.usable(dual / scale);
            row.idle = if row.is_cut && dual == 0.0 && row.violation(&self.values) < -WHOLE {
                row.idle + 1
            } else {
                0
            };
        }
        self.proof = Proof::new(
            self.constant,
            self.columns.iter().copied(),
            self.rows.iter().zip(self.duals.iter().copied()),
        );
        if answer.end == LpEnd::Hopeless
            && self.proof.bound <= cutoff
            && self.is_infeasible(answer.ray, run)?
        {
            self.proof.bound = f64::INFINITY;
        }
        Ok(answer.end)
    }

    fn active_rows(&self) -> impl Iterator<Item = &PoolRow> + Clone {
        self.active.iter().map(|&id| &self.rows[id as usize])
    }

    fn ask(&mut self, cutoff: f64, run: &Run) -> Result<LpAnswer> {
        // Solvers disagree on programs without rows or columns.
        if self.active_rows().all(|row| row.terms.is_empty()) {
            let values = self.columns.iter().map(Column::cheapest).collect();
            return Ok(LpAnswer {
                end: LpEnd::Optimal,
                values,
                duals: Vec::new(),
                ray: None,
                pivots: 0,
            });
        }
        self.load()?;
        let varying = (cutoff - self.constant) * self.solver.scale.unwrap_or(1.0);
        let cutoff = varying + OVERSHOOT * (varying.abs() + 1.0);
        let limits = LpLimits { cutoff, time: run.time_left(), should_stop: &|| run.should_stop() };
        let answer = self.solver.lp.solve(&limits)?;
        run.count("lp_solves", 1);
        run.count("pivots", answer.pivots);
        self.solver.pivots += answer.pivots;
        Ok(answer)
    }

    /// Passes on the new columns, rows and bounds.
    fn load(&mut self) -> Result<()> {
        let solver = &mut self.solver;
        let new = &self.columns[solver.bounds.len()..];
        let largest = new.iter().fold(0.0, |largest, column| column.cost.abs().max(largest));
        if largest > 0.0 && solver.scale.is_none() {
            let wanted =
                if PLAIN_COSTS.contains(&largest) { largest } else { PLAIN_COSTS.end().sqrt() };
            solver.scale = Some((wanted / largest).log2().round().exp2());
        }
        let scale = solver.scale.unwrap_or(1.0);
        let scaled = |(&column, entries): (&Column, _)| {
            let cost = (column.cost * scale).clamp(-COST_LIMIT, COST_LIMIT);
            NewColumn { column: Column { cost, ..column }, entries }
        };
        if !new.is_empty() {
            solver.lp.add_columns(
                &new.iter().zip(solver.new_entries.drain(..)).map(scaled).collect::<Vec<_>>(),
            )?;
            solver.bounds.extend(new.iter().map(|column| (column.lower, column.upper)));
        }
        if solver.rows < self.active.len() {
            let rows = self.active[solver.rows..].iter().map(|&id| self.rows[id as usize].as_row());
            solver.lp.add_rows(&rows.collect::<Vec<_>>())?;
            solver.rows = self.active.len();
        }
        let mut changes = Vec::new();
        for ((column, loaded), index) in self.columns.iter().zip(&mut solver.bounds).zip(0..) {
            if std::mem::replace(loaded, (column.lower, column.upper)) != *loaded {
                changes.push((index, column.lower, column.upper));
            }
        }
        if changes.is_empty() { Ok(()) } else { solver.lp.set_bounds(&changes) }
    }

    /// Whether the solver's `ray`, or else the duals of a program that may break rows at a price,
    /// add the rows up to a contradiction.
    fn is_infeasible(&self, ray: Option<Vec<f64>>, run: &Run) -> Result<bool> {
        let free_of_cost = self.columns.iter().map(|&column| Column { cost: 0.0, ..column });
        let proves = |multipliers: &[f64], sign: f64| {
            let rows = self
                .active_rows()
                .zip(multipliers)
                .map(|(row, multiplier)| (row, row.usable(sign * multiplier)));
            Proof::new(0.0, free_of_cost.clone(), rows).bound > 0.0
        };
        if ray.is_some_and(|ray| proves(&ray, 1.0) || proves(&ray, -1.0)) {
            return Ok(true);
        }
        let mut elastic = open_lp(run)?;
        elastic.add_columns(
            &free_of_cost
                .clone()
                .map(|column| NewColumn { column, entries: Vec::new() })
                .collect::<Vec<_>>(),
        )?;
        elastic.add_rows(&self.active_rows().map(PoolRow::as_row).collect::<Vec<_>>())?;
        let mut breaches = Vec::new();
        for (row, place) in self.active_rows().zip(0..) {
            for sign in [1.0, -1.0].into_iter().filter(|&sign| row.usable(sign) != 0.0) {
                breaches.push(NewColumn {
                    column: Column::continuous(0.0..=COST_LIMIT, 1.0),
                    entries: vec![(place, sign)],
                });
            }
        }
        elastic.add_columns(&breaches)?;
        let limits = LpLimits {
            cutoff: f64::INFINITY,
            time: run.time_left(),
            should_stop: &|| run.should_stop(),
        };
        Ok(proves(&elastic.solve(&limits)?.duals, 1.0))
    }

    /// Brings back the cuts that the values break, and says whether there were any.
    pub fn restore_broken_cuts(&mut self) -> bool {
        let before = self.active.len();
        for (row, id) in self.rows.iter_mut().zip(0..) {
            if row.place.is_none() && row.violation(&self.values) > WHOLE {
                row.place = Some(self.active.len() as u32);
                row.idle = 0;
                self.active.push(id);
            }
        }
        self.active.len() > before
    }

    /// Whether the values break one of the rows from number `first` on.
    pub(super) fn breaks_rows_from(&self, first: usize) -> bool {
        self.rows[first..].iter().any(|row| row.violation(&self.values) > BROKEN)
    }

    /// Takes the cuts that have long been slack out of the solver.
    pub fn purge(&mut self) -> Result<()> {
        let is_idle =
            |place: &u32| self.rows[self.active[*place as usize] as usize].idle >= MOST_IDLE;
        let leaving: Vec<u32> = (0..self.solver.rows as u32).filter(is_idle).collect();
        if leaving.len() as f64 <= PURGE_SHARE * self.active.len() as f64
            || !self.solver.new_entries.is_empty()
        {
            return Ok(());
        }
        self.solver.lp.remove_rows(&leaving)?;
        self.solver.rows -= leaving.len();
        leaving
            .iter()
            .for_each(|&place| self.rows[self.active[place as usize] as usize].place = None);
        self.active.retain(|&id| self.rows[id as usize].place.is_some());
        self.active
            .iter()
            .zip(0..)
            .for_each(|(&id, place)| self.rows[id as usize].place = Some(place));
        Ok(())
    }
}
