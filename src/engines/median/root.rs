//! The root of the search: raises the Lagrangian bound on a small core of sites, prices all others,
//! and drops those that no better group can hold.

use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::Assignment;
use super::covering::Covering;
use super::instance::{Median, distinct};
use super::master::Master;
use super::pricing::{Estimate, Pricer};
use super::rings::RingSpec;
use super::start;
use super::strides::Strides;
use super::swaps::Swaps;
use super::table::{Column, Table};
use crate::Result;
use crate::base::nearest::Nearest;
use crate::engines::branch_and_cut::Relaxation;
use crate::engines::budget::Decision;
use crate::engines::costs::Site;
use crate::engines::select::{Effort, Form, IN_USE, Point, Task};
use crate::solve::Run;
use crate::solve::tolerance::{EQUAL, safe_difference};

/// Each round takes this many new sites into the core for each member, and this many more.
const INTAKE_PER_MEMBER: usize = 2;
const INTAKE: usize = 44;
/// A site stays in the core while it gains this share of what the members do.
const STAYING_GAIN: f64 = 0.8;
/// This many more sites than members are priced exactly.
const RUNNERS_UP: usize = 8;
/// The rounds end when the core's bound is within this share of the gap from the true one,
const SETTLED: f64 = 0.1;
/// and the last round has closed no more than this share of it.
const SLOW: f64 = 0.3;
/// A quick round may scan this many words of a bit-parallel search, and at least this many sites.
const QUICK_WORK: usize = 300_000_000;
const QUICK_SITES: usize = 128;
/// Without such a search it scans this many sites for each member, or if that is more, this many.
const SAMPLE_PER_MEMBER: usize = 30;
const SAMPLE: usize = 2000;

/// Where costs take many values, steps cost more than pricing, so a round takes only this many,
const ASSIGNMENT_STEPS: usize = 64;
/// and a proof has more than one quick round only if a full pricing takes this much work.
const LONG_PRICING: usize = 2_000_000_000;
/// A cap counts as beyond a radius that passes it by less than this many strides.
const OVERHANG: f64 = 0.2;
/// Rounds whose pricing is limited, so that a large instance has a good group early.
pub(super) const QUICK_ROUNDS: usize = 8;
pub(super) const MOST_ROUNDS: usize = 60;

pub(super) struct Root<'a> {
    pub median: &'a Median<'a>,
    pub run: &'a Run,
    pub table: Table<'a>,
    pub live: Vec<Site>,
    pub core: Vec<Site>,
    /// The relaxation's values of the sites in use.
    primal: FxHashMap<Site, f64>,
    /// The multipliers of "each client is served" and of "each part has a member".
    pub radii: Vec<f64>,
    bonuses: Vec<f64>,
    pub strides: Strides<'a>,
    /// The best group when it was last looked at, or else one that is not feasible.
    pub group: Vec<Site>,
    pub nearest: Nearest,
    /// Whether relaxations are solved on the back end's LP rather than by first-order steps.
    pub uses_lp: bool,
    /// Whether hopeless sites are dropped.
    pub fixes: bool,
    /// The best bound so far.
    bound: f64,
    /// The last bound for the core alone.
    core_bound: f64,
}

/// What a round has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Improving,
    /// Further rounds would bring little.
    Converged,
    /// The run is over.
    Done,
}

impl<'a> Root<'a> {
    /// Finds a first group and first multipliers. `None` if that ends the run.
    pub fn begin(median: &'a Median<'a>, with_search: bool, run: &'a Run) -> Result<Option<Self>> {
        run.phase("heuristic");
        let mut group = start::any_group(median, run);
        median.report(median.safe_constant(), run);
        if median.budget == 0 || median.least == median.candidates.len() {
            median.offer(&median.candidates[..median.least], run);
            run.exhausted();
        }
        if run.should_stop() {
            return Ok(None);
        }
        let mut table = Table::new(median);
        let mut core = Vec::new();
        if with_search && run.best_objective().is_some() {
            core = start::search_shortlist(median, &mut table, &group, run)?;
            group = median.best_group(run).unwrap_or(group);
        }
        let nearest = median.nearest(&group);
        let strides = Strides::new(median, &nearest, median.costs.counts_hops());
        if !strides.is_discrete {
            table.make_sparse();
        }
        Ok(Some(Self {
            median,
            run,
            table,
            live: median.candidates.clone(),
            core,
            primal: group.iter().map(|&member| (member, 1.0)).collect(),
            radii: strides.first_radii(&group, &nearest),
            bonuses: vec![0.0; median.parts.count],
            strides,
            group,
            nearest,
            uses_lp: !median.is_count(run),
            fixes: true,
            bound: f64::NEG_INFINITY,
            core_bound: f64::NEG_INFINITY,
        }))
    }

    pub fn cutoff(&self) -> f64 {
        self.median.cutoff(self.run)
    }

    /// Catches up with the run's best group.
    pub fn look_at_best(&mut self) {
        if let Some(best) = self.median.best_group(self.run).filter(|best| *best != self.group) {
            self.nearest = self.median.nearest(&best);
            self.group = best;
            if !self.strides.is_discrete {
                self.strides = Strides::new(self.median, &self.nearest, false);
            }
        }
    }

    /// Runs up to `most` rounds, of which the first `quick` have a limit on pricing.
    pub fn raise_bound(&mut self, quick: usize, most: usize) -> Result<()> {
        if self.run.best_objective().is_none() || self.run.should_stop() {
            return Ok(());
        }
        for round in 0..most {
            if self.round(round < quick)? != Progress::Improving {
                break;
            }
        }
        Ok(())
    }

    /// Runs rounds until they bring little.
    pub fn converge(&mut self) -> Result<()> {
        let work = self.live.len() * self.median.costs.size() / self.group.len().max(1);
        self.raise_bound(
            if self.strides.is_discrete || work > LONG_PRICING { QUICK_ROUNDS } else { 1 },
            MOST_ROUNDS,
        )
    }

    /// Makes the back end's LP solve all further relaxations.
    pub fn turn_to_lp(&mut self) {
        self.uses_lp = true;
        self.core_bound = f64::NEG_INFINITY;
    }

    /// Prices, fixes, renews the core and improves the multipliers on it.
    fn round(&mut self, quick: bool) -> Result<Progress> {
        let previous = self.bound;
        self.look_at_best();
        let (estimates, bound) = self.price(quick, false);
        if self.run.should_stop() {
            return Ok(Progress::Done);
        }
        let room = self.cutoff() - self.bound;
        let settled =
            (self.core_bound - bound).abs() <= SETTLED * room && bound - previous <= SLOW * room;
        let intake = INTAKE_PER_MEMBER * self.group.len() + INTAKE;
        let is_small = self.live.len() <= 2 * intake && (self.strides.is_discrete || self.uses_lp);
        if (settled && bound.is_finite()) || (!quick && is_small) {
            return Ok(Progress::Converged);
        }
        self.renew_core(&estimates, intake);
        if self.uses_lp {
            self.relax_on_lp()?;
        } else {
            self.relax()?;
        }
        Ok(if self.run.should_stop() { Progress::Done } else { Progress::Improving })
    }

    /// Bounds the total with the present multipliers and drops hopeless sites. Returns the live
    /// ones, best first. `thorough` prices even those whose estimates are too low to matter for the
    /// bound.
    pub fn price(&mut self, quick: bool, thorough: bool) -> (Vec<Estimate>, f64) {
        let median = self.median;
        let run = self.run;
        let stored = self.table.within(&self.radii);
        let estimate = |&site: &Site| match stored.and_then(|columns| columns.get(&site)) {
            Some(column) => Estimate {
                site,
                gain: column.gain(&self.radii, &median.demands) - median.fee(site),
                exact: true,
            },
            None => Estimate::unknown(site),
        };
        let mut estimates: Vec<Estimate> = self.live.par_iter().map(estimate).collect();
        let bound = if median.is_count(run) {
            self.price_by_count(&mut estimates, quick, thorough)
        } else {
            self.price_by_budget(&mut estimates)
        };
        estimates.par_sort_by(|a, b| b.gain.total_cmp(&a.gain));
        run.reduced("candidates_ruled_out_by_bound", self.live.len() - estimates.len());
        run.count("pricing_rounds", 1);
        self.live = estimates.iter().map(|estimate| estimate.site).collect();
        self.bound = self.bound.max(bound);
        if bound > self.cutoff() {
            run.exhausted()
        } else {
            median.report(bound, run)
        }
        (estimates, bound)
    }

    /// The gain of a site with the bonus of its part.
    fn worth(&self, estimate: &Estimate) -> f64 {
        estimate.gain + self.median.parts.of(estimate.site).map_or(0.0, |part| self.bonuses[part])
    }

    fn paid(&self) -> f64 {
        self.median.weighted_sum(&self.radii) + self.bonuses.iter().sum::<f64>()
    }

    fn price_by_count(&self, estimates: &mut Vec<Estimate>, quick: bool, thorough: bool) -> f64 {
        let median = self.median;
        let run = self.run;
        let paid = self.paid();
        let constant = median.safe_constant();
        // The bound, and the worth of the last site that counts in it.
        let assess = |estimates: &[Estimate]| {
            let mut worths: Vec<f64> =
                estimates.iter().map(|estimate| self.worth(estimate)).collect();
            let (above, &mut last, _) =
                worths.select_nth_unstable_by(median.budget - 1, |a, b| b.total_cmp(a));
            (constant + safe_difference(paid, last + above.iter().sum::<f64>()), last)
        };
        let cutoff = self.cutoff();
        let has_chance = |estimate: &Estimate, (bound, last): (f64, f64)| {
            !bound.is_finite() || bound + last - self.worth(estimate) <= cutoff
        };
        if estimates.iter().any(|estimate| !estimate.exact) {
            let pricer = Pricer::new(median, &self.radii);
            let is_capped = pricer.cap(estimates);
            let limit = if quick { self.quick_limit() } else { usize::MAX };
            if !is_capped && limit < estimates.len() {
                self.sample_first(estimates, limit);
            }
            pricer.settle(estimates, median.budget + RUNNERS_UP, limit, run, |estimates| {
                median.report(assess(estimates).0, run)
            });
            let assessed = assess(estimates);
            // A bonus can lift a low estimate among the best.
            let is_needed = |estimate: &Estimate| {
                if thorough {
                    has_chance(estimate, assessed)
                } else {
                    !quick && self.worth(estimate) >= assessed.1
                }
            };
            pricer.price(
                estimates.iter_mut().filter(|estimate| !estimate.exact && is_needed(estimate)),
                run,
            );
        }
        let assessed = assess(estimates);
        estimates.retain(|estimate| !self.fixes || has_chance(estimate, assessed));
        estimates.iter_mut().for_each(|estimate| estimate.gain = self.worth(estimate));
        assessed.0
    }

    /// Leaves each gain less its charges for the requirements.
    fn price_by_budget(&self, estimates: &mut Vec<Estimate>) -> f64 {
        let median = self.median;
        Pricer::new(median, &self.radii)
            .price(estimates.iter_mut().filter(|estimate| !estimate.exact), self.run);
        if estimates.iter().any(|estimate| !estimate.exact) {
            return f64::NEG_INFINITY;
        }
        let worths: Vec<f64> = estimates.iter().map(|estimate| self.worth(estimate)).collect();
        let budget = median.budget_on(&self.live, self.run);
        let Some(best) = budget.best(&worths, &vec![Decision::Free; worths.len()]) else {
            return f64::INFINITY;
        };
        // Charges can cancel gains, whose own rounding then still counts.
        let gained: f64 = best.taken.iter().map(|&column| worths[column as usize].abs()).sum();
        let bound =
            median.safe_constant() + safe_difference(self.paid() + gained, best.total + gained);
        let room = self.cutoff() - bound;
        let kept = (0..worths.len())
            .filter(|&column| !self.fixes || best.penalty(column, Decision::In) <= room);
        *estimates = kept
            .map(|column| Estimate { gain: best.reduced[column], ..estimates[column] })
            .collect();
        bound
    }

    /// How many sites a quick round prices.
    fn quick_limit(&self) -> usize {
        if self.strides.is_discrete {
            (QUICK_WORK / (self.median.costs.size() / 64).max(1)).max(QUICK_SITES)
        } else {
            SAMPLE.max(SAMPLE_PER_MEMBER * self.median.budget)
        }
    }

    /// Puts a sample in front: half of it the sites nearest to the group, the rest from anywhere.
    fn sample_first(&self, estimates: &mut [Estimate], size: usize) {
        estimates.shuffle(&mut self.run.random(self.core.len() as u64));
        let distance = |estimate: &Estimate| {
            self.median
                .costs
                .home(estimate.site)
                .map_or(u64::MAX, |home| (self.nearest.first[home as usize] + 0.0).to_bits())
        };
        estimates[size / 2..].sort_by_cached_key(distance);
    }

    /// Keeps what is in use or nearly so, and adds the best of the rest, both overall and around
    /// each member.
    fn renew_core(&mut self, estimates: &[Estimate], intake: usize) {
        let group = &self.group;
        let old: FxHashSet<Site> = self.core.iter().copied().collect();
        let priced = || estimates.iter().filter(|estimate| estimate.exact);
        let inside = || priced().filter(|estimate| old.contains(&estimate.site));
        let outside = || priced().filter(|estimate| !old.contains(&estimate.site));
        let level = inside().take(group.len()).last().map_or(0.0, |estimate| estimate.gain);
        // A simplex method picks its duals among many, and would forget what it drops.
        let kept = inside().filter(|estimate| {
            self.uses_lp
                || estimate.gain >= level - (1.0 - STAYING_GAIN) * level.abs()
                || self.primal.contains_key(&estimate.site)
        });
        let mut taken = vec![0; group.len() + 1];
        let local = outside().take_while(|estimate| estimate.gain > level).filter(|estimate| {
            let home = self.median.costs.home(estimate.site);
            let slot = home.map_or(0, |home| self.nearest.slot[home as usize]);
            taken[slot as usize] += 1;
            taken[slot as usize] <= intake.div_ceil(2 * group.len().max(1))
        });
        let new = distinct(local.chain(outside().take(intake)).map(|estimate| estimate.site));
        self.core = distinct(
            group
                .iter()
                .copied()
                .chain(kept.map(|estimate| estimate.site))
                .chain(new.into_iter().take(intake)),
        );
    }

    /// Caps that leave each radius room to grow.
    pub fn caps_beyond_radii(&self) -> Vec<f64> {
        self.median.limited(|client| self.strides.beyond(client, self.radii[client]))
    }

    /// The least caps that lie beyond the best group and, all but, beyond the radii.
    pub fn caps_beyond_group(&self) -> Vec<f64> {
        self.median.limited(|client| {
            let radius = self.strides.moved(client, self.radii[client], -OVERHANG);
            self.strides.beyond(client, self.nearest.first[client].max(radius).min(self.median.far))
        })
    }

    /// Caps beyond the radii, and such that a swap in the best group is scored exactly.
    pub fn caps_for_swaps(&self) -> Vec<f64> {
        self.median.limited(|client| {
            self.strides.beyond(client, self.radii[client]).max(self.nearest.second[client])
        })
    }

    /// The costs of some sites, below `caps` at the least. `None` if the run stops first.
    pub fn columns(&mut self, sites: &[Site], caps: &[f64]) -> Result<Option<Vec<Column>>> {
        self.table.hold(sites, caps, |client| self.strides.beyond(client, caps[client]), self.run)
    }

    /// Solves the relaxation on the core roughly, offers its rounding and takes its multipliers.
    fn relax(&mut self) -> Result<()> {
        let median = self.median;
        let core = self.core.clone();
        let cutoff = self.cutoff();
        let run = self.run;
        let (point, (bound, rounded)) = if self.strides.is_discrete {
            let Some((covering, mut point)) = self.covering(&core, &self.caps_beyond_radii())?
            else {
                return Ok(());
            };
            let relaxed = relax_roughly(
                &covering.coverage.form(median.budget),
                &mut point,
                covering.constant,
                cutoff,
                Effort::PRICING,
                run,
            );
            self.take_multipliers(covering.multipliers(&point.prices, median.parts.count));
            (point, relaxed)
        } else {
            let Some((form, mut point)) = self.assignment(&core, &self.caps_for_swaps())? else {
                return Ok(());
            };
            let relaxed = relax_roughly(
                &form,
                &mut point,
                median.safe_constant(),
                cutoff,
                Effort { iterations: ASSIGNMENT_STEPS, ..Effort::PRICING },
                run,
            );
            self.take_multipliers(Assignment::multipliers(median, &point.prices));
            (point, relaxed)
        };
        if let Some((chosen, hoped)) = rounded.filter(|rounded| rounded.1 <= cutoff) {
            let total = median.offer_columns(&core, &chosen, run);
            if total - hoped > 2.0 * EQUAL * hoped.abs() {
                self.swap_without_caps(chosen)?;
            }
        }
        self.core_bound = bound;
        self.take_primal(&point.shares);
        Ok(())
    }

    /// Caps can make a group look better than it is; swaps on its true costs put that right.
    fn swap_without_caps(&mut self, chosen: Vec<u32>) -> Result<()> {
        let median = self.median;
        let core = self.core.clone();
        let caps = if self.table.is_dense() {
            median.limited(|_| median.far)
        } else {
            let nearest = median
                .nearest(&chosen.iter().map(|&column| core[column as usize]).collect::<Vec<_>>());
            median.limited(|client| nearest.second[client].max(self.table.reach()[client]))
        };
        let Some(columns) = self.table.hold_exactly(&core, &caps, self.run)? else { return Ok(()) };
        let fees = median.fees_of(&core);
        let swaps = Swaps { columns: &columns, fees: &fees, caps: &caps, demands: &median.demands };
        median.offer_columns(&core, &swaps.improve(chosen, self.run).0, self.run);
        Ok(())
    }

    fn relax_on_lp(&mut self) -> Result<()> {
        let core = self.core.clone();
        let run = self.run;
        let Some((mut master, mut lp)) = self.master(&core)? else { return Ok(()) };
        if !master.solve_relaxation(&mut lp, run)? {
            return Ok(());
        }
        master.round(&lp, run);
        let multipliers = master.multipliers(&lp);
        self.core_bound = lp.bound();
        self.take_multipliers(multipliers);
        self.take_primal(lp.values());
        Ok(())
    }

    fn take_multipliers(&mut self, (radii, bonuses): (Vec<f64>, Vec<f64>)) {
        self.radii = self.median.limited(|client| radii[client]);
        self.bonuses = bonuses;
    }

    fn take_primal(&mut self, values: &[f64]) {
        self.primal = self
            .core
            .iter()
            .copied()
            .zip(values.iter().copied())
            .filter(|&(_, value)| value > IN_USE)
            .collect();
    }

    fn point(&self, sites: &[Site], prices: Vec<f64>) -> Point {
        Point::new(
            prices,
            sites.iter().map(|site| self.primal.get(site).copied().unwrap_or(0.0)).collect(),
        )
    }

    /// More than any wanted loss.
    pub fn penalty(&self) -> f64 {
        2.0 * (self.median.best_total(self.run) - self.median.constant.min(0.0))
    }

    /// The assignment form on some sites, with the present multipliers. `None` if the run stops.
    pub fn assignment(
        &mut self,
        sites: &[Site],
        caps: &[f64],
    ) -> Result<Option<(Assignment, Point)>> {
        let Some(columns) = self.columns(sites, caps)? else { return Ok(None) };
        let form = Assignment::new(
            self.median,
            sites,
            columns,
            self.table.reach().to_vec(),
            self.strides.widths(&self.radii),
            self.penalty(),
        );
        let point = self.point(sites, form.prices(self.median, &self.radii, &self.bonuses));
        Ok(Some((form, point)))
    }

    /// The same for the covering form.
    pub fn covering(&mut self, sites: &[Site], caps: &[f64]) -> Result<Option<(Covering, Point)>> {
        let Some(columns) = self.columns(sites, caps)? else { return Ok(None) };
        let spec = RingSpec {
            median: self.median,
            columns: &columns,
            caps,
            radii: &self.radii,
            chain_from: usize::MAX,
        };
        let Some(rings) = spec.build(self.run)? else { return Ok(None) };
        let mut covering = Covering::new(self.median, sites, rings, &self.bonuses, self.penalty());
        let point = self.point(sites, std::mem::take(&mut covering.prices));
        Ok(Some((covering, point)))
    }

    /// The same for the linear program.
    pub fn master(&mut self, sites: &[Site]) -> Result<Option<(Master<'_, 'a>, Relaxation)>> {
        let ring_caps = self.caps_beyond_group();
        let caps: Vec<f64> = self
            .caps_for_swaps()
            .iter()
            .zip(&ring_caps)
            .map(|(cap, ring)| cap.max(*ring))
            .collect();
        let Some(columns) = self.columns(sites, &caps)? else { return Ok(None) };
        let ring_caps = self.strides.is_discrete.then_some(&ring_caps[..]);
        Master::new(
            self.median,
            &mut self.table,
            sites,
            columns,
            ring_caps,
            &self.radii,
            self.strides.widths(&self.radii),
            self.run,
        )
    }
}

/// A bound on the total in a form whose losses lack `constant`, and a rounded choice with its total
/// in that form.
fn relax_roughly(
    form: &impl Form,
    point: &mut Point,
    constant: f64,
    cutoff: f64,
    effort: Effort,
    run: &Run,
) -> (f64, Option<(Vec<u32>, f64)>) {
    let mut task = Task::new(cutoff - constant, effort, run);
    let all_free = vec![Decision::Free; point.shares.len()];
    form.relax(&all_free, point, &mut task);
    (
        constant + form.bound(&all_free, &point.prices).loss,
        task.best.0.map(|(columns, loss)| (columns, constant + loss)),
    )
}
