//! The linear program of branch-and-cut: rings up to a floor for each client, and Benders rows for
//! what lies beyond it.
//!
//! For any cost D, a client's excess over its floor is at least D − floor, less what each member
//! saves of that: D − max(cost, floor), if positive. Without rings this is the model of
//! Duran-Mateluna, Ales and Elloumi, "An efficient Benders decomposition for the p-median problem".

use super::instance::Median;
use super::models::{Choice, binding_parts, only_column, own_savings, servers, unreached};
use super::rings::{RingSpec, Rings};
use super::start;
use super::table::{Column, Table, nearer_than};
use crate::Result;
use crate::engines::branch_and_cut::{
    self as bc, LpEnd, Plugin, Relation, Relaxation, RowId, Stage,
};
use crate::engines::costs::Site;
use crate::mip::Var;
use crate::solve::Run;

/// A smaller value counts as 0, and a row that is broken by less as met.
const NOISE: f64 = 3e-7;
/// No row has a larger factor than this.
const LARGEST_FACTOR: f64 = 1e7;
/// The relaxation on a core stops once a round of rows closes less than this share of the gap.
const SLOW: f64 = 0.02;
const MOST_ROUNDS: usize = 30;
/// Clients are taken this many at a time.
const CHUNK: usize = 2048;

pub(super) struct Master<'r, 'a> {
    median: &'a Median<'a>,
    table: &'r mut Table<'a>,
    sites: Vec<Site>,
    columns: Vec<Column>,
    chosen: Vec<Var>,
    /// How much is at stake with each site.
    stakes: Vec<f64>,
    rings: Rings,
    /// For each of the rings' rows, unless one column alone covers it.
    ring_rows: Vec<Option<RowId>>,
    part_rows: Vec<(usize, RowId)>,
    floors: Vec<f64>,
    /// Each client's excess, once it has one, and the cost that 1 of it stands for.
    excess: Vec<Option<Var>>,
    units: Vec<f64>,
    /// Each Benders row with its client.
    cuts: Vec<(usize, RowId)>,

    open_nodes: usize,
}

impl<'r, 'a> Master<'r, 'a> {
    /// Without `ring_caps`, it starts with a row at each radius. `None` if the run stops first.
    #[expect(clippy::too_many_arguments)]
    pub fn new(
        median: &'a Median<'a>,
        table: &'r mut Table<'a>,
        sites: &[Site],
        columns: Vec<Column>,
        ring_caps: Option<&[f64]>,
        radii: &[f64],
        units: Vec<f64>,
        run: &Run,
    ) -> Result<Option<(Self, Relaxation)>> {
        let floors = ring_caps.map_or_else(
            || {
                let mut least = median.limited(|client| table.reach()[client].min(median.far));
                columns.iter().for_each(|column| column.lower(&mut least));
                least
            },
            <[f64]>::to_vec,
        );
        let spec =
            RingSpec { median, columns: &columns, caps: &floors, radii, chain_from: usize::MAX };
        let Some(rings) = spec.build(run)? else { return Ok(None) };
        let savings = own_savings(&rings, sites.len());
        let Choice { mut model, chosen, .. } = Choice::without_parts(median, sites, &savings, run);
        model.add_constant(
            run.sense().sign()
                * (median.weighted_sum(&rings.nearest) + savings.iter().sum::<f64>()),
        );
        let mut lp = Relaxation::new(&model, run)?;
        let terms = |members: &[u32]| -> Vec<(Var, f64)> {
            members.iter().map(|&member| (chosen[member as usize], 1.0)).collect()
        };
        let part_rows = binding_parts(median, sites)
            .map(|(part, members)| (part, lp.add_row(terms(&members), Relation::AtLeast, 1.0)))
            .collect();

        let mut add_ring = |row: usize| {
            let empty = lp.add_column(
                bc::Column { lower: 0.0, upper: 1.0, cost: rings.weights[row], integer: false },
                [],
            );
            lp.add_row(
                terms(rings.columns.get(row)).into_iter().chain([(empty, 1.0)]),
                Relation::AtLeast,
                1.0,
            )
        };
        let ring_rows = (0..rings.weights.len())
            .map(|row| only_column(&rings, row).is_none().then(|| add_ring(row)))
            .collect();
        let stakes = columns
            .iter()
            .map(|column| column.gain(radii, &median.demands).sqrt().max(f64::MIN_POSITIVE.sqrt()))
            .collect();
        let units = units.into_iter().map(|unit| unit.max(median.far / LARGEST_FACTOR)).collect();
        let mut master = Self {
            median,
            table,
            sites: sites.to_vec(),
            columns,
            chosen,
            stakes,
            rings,
            ring_rows,
            part_rows,
            excess: vec![None; floors.len()],
            floors,
            units,
            cuts: Vec::new(),

            open_nodes: 0,
        };
        if ring_caps.is_none() {
            master.add_cuts(&mut lp, radii);
        }
        Ok(Some((master, lp)))
    }

    /// Adds the row of each client at its entry in `levels`, if that is above its floor.
    fn add_cuts(&mut self, lp: &mut Relaxation, levels: &[f64]) {
        for start in (0..levels.len()).step_by(CHUNK) {
            let range = start..levels.len().min(start + CHUNK);
            for (near, client) in
                nearer_than(&self.columns, range.clone(), levels).into_iter().zip(range)
            {
                let level = levels[client];
                let floor = self.floors[client];
                let width = level - floor;
                let unit = self.units[client];
                if width * LARGEST_FACTOR <= unit {
                    continue;
                }
                let column = bc::Column {
                    lower: 0.0,
                    upper: (self.median.far.max(level) - floor) / unit,
                    cost: self.median.demands[client] * unit,
                    integer: false,
                };
                let excess = *self.excess[client].get_or_insert_with(|| lp.add_column(column, []));
                let saved = near.iter().map(|&(cost, column)| {
                    (self.chosen[column as usize], (level - cost.max(floor)) / width)
                });
                self.cuts.push((
                    client,
                    lp.add_cut(saved.chain([(excess, unit / width)]), Relation::AtLeast, 1.0),
                ));
            }
        }
    }

    /// Adds the most broken row of each client, and says whether there was any.
    fn add_broken_cuts(&mut self, lp: &mut Relaxation) -> bool {
        let values = lp.values();
        let used: Vec<usize> =
            (0..self.sites.len()).filter(|&column| values[column] > NOISE).collect();
        let support: Vec<Column> =
            used.iter().map(|&column| self.columns[column].clone()).collect();
        let reach = self.reach();
        let mut levels = vec![0.0; reach.len()];
        for start in (0..reach.len()).step_by(CHUNK) {
            let range = start..reach.len().min(start + CHUNK);
            for (near, client) in
                nearer_than(&support, range.clone(), &reach).into_iter().zip(range)
            {
                let floor = self.floors[client];
                let mut missing = 1.0;
                let mut needed = 0.0;
                let mut level = reach[client];
                for (cost, place) in near {
                    let value = values[used[place as usize]];
                    if value >= missing - NOISE {
                        level = cost;
                        break;
                    }
                    missing -= value;
                    needed += value * (cost - floor).max(0.0);
                }
                needed += missing * (level - floor).max(0.0);
                let excess =
                    self.excess[client].map_or(0.0, |var| self.units[client] * values[var.index()]);
                if level > floor && needed - excess > NOISE * (level - floor) {
                    levels[client] = level;
                }
            }
        }
        let before = self.cuts.len();
        if levels.iter().any(|&level| level > 0.0) {
            self.add_cuts(lp, &levels);
        }
        self.cuts.len() > before
    }

    /// The finite costs up to which the columns are complete.
    fn reach(&self) -> Vec<f64> {
        self.table.reach().iter().map(|reach| reach.min(self.median.far)).collect()
    }

    /// Solves the relaxation, adding rows while they help. False if it has no optimum.
    pub fn solve_relaxation(&mut self, lp: &mut Relaxation, run: &Run) -> Result<bool> {
        let mut before = f64::NEG_INFINITY;
        for round in 1.. {
            if lp.solve(f64::INFINITY, run)? != LpEnd::Optimal {
                return Ok(false);
            }
            let is_slow = lp.bound() - before < SLOW * (self.median.cutoff(run) - lp.bound());
            before = lp.bound();
            if is_slow || round == MOST_ROUNDS || !self.add_broken_cuts(lp) {
                break;
            }
        }
        Ok(true)
    }

    /// The radii and the parts' bonuses that prove at least as much as the duals.
    pub fn multipliers(&self, lp: &Relaxation) -> (Vec<f64>, Vec<f64>) {
        let duals: Vec<f64> = self
            .ring_rows
            .iter()
            .map(|row| row.map_or(f64::INFINITY, |row| lp.dual(row)))
            .collect();
        let mut radii = self.rings.radii(&duals);
        for &(client, row) in &self.cuts {
            radii[client] =
                (radii[client] + lp.dual(row) / self.median.demands[client]).min(self.median.far);
        }
        let mut bonuses = vec![0.0; self.median.parts.count];
        self.part_rows.iter().for_each(|&(part, row)| bonuses[part] = lp.dual(row));
        (radii, bonuses)
    }

    pub fn round(&self, lp: &Relaxation, run: &Run) {
        start::round(
            self.median,
            &self.sites,
            &self.columns,
            &self.reach(),
            &lp.values()[..self.sites.len()],
            run,
        );
    }

    /// Makes sure that the rows can tell the true total of a whole choice.
    fn look_beyond_reach(&mut self, lp: &mut Relaxation, run: &Run) -> Result<()> {
        let median = self.median;
        let members = self.sites.iter().zip(lp.values()).filter(|(_, value)| **value > 0.5);
        let costs = median.distances(&members.map(|(&site, _)| site).collect::<Vec<_>>());
        for (_, servers) in servers(median, &self.sites, &unreached(&costs), run)? {
            lp.add_cut(
                servers.iter().map(|&column| (self.chosen[column as usize], 1.0)),
                Relation::AtLeast,
                1.0,
            );
        }
        let reach = self.table.reach();
        let caps = median.limited(|client| {
            if costs[client].is_finite() { costs[client].max(reach[client]) } else { reach[client] }
        });
        if let Some(columns) = self.table.hold_exactly(&self.sites, &caps, run)? {
            self.columns = columns;
        }
        Ok(())
    }
}

impl Plugin for Master<'_, '_> {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, run: &Run) -> Result<()> {
        if stage.is_integral {
            self.look_beyond_reach(lp, run)?;
        }
        // A stop may have left the columns behind the table's reach.
        if !run.should_stop() {
            self.add_broken_cuts(lp);
        }

        Ok(())
    }

    fn improve(&mut self, lp: &Relaxation, _stage: Stage, run: &Run) -> Result<()> {
        self.open_nodes += 1;
        if self.open_nodes.isqrt().pow(2) == self.open_nodes {
            self.round(lp, run);
        }
        Ok(())
    }

    fn cutoff(&self, run: &Run) -> f64 {
        self.median.cutoff(run)
    }

    fn importance(&self, var: Var) -> f64 {
        self.stakes.get(var.index()).copied().unwrap_or(1.0)
    }
}
