//! The root of the search: raises the Lagrangian bound on a small core of candidates, prices all
//! others, and drops those that no better group can hold.

use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::Assignment;
use super::covering::{Blueprint, Covering, Multipliers};
use super::pricing::{Pricer, Quote};
use super::sites::Sites;
use super::swaps;
use super::table::Table;
use crate::Result;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::engines::select::{Decision, Effort, Form, Point, Task};
use crate::graph::Vertex;
use crate::solve::Run;
use crate::solve::tolerance::safe_difference;

/// Fewer vertices than this are not worth a second thread.
const CHUNK: usize = 4096;

pub(super) struct Root<'a> {
    pub sites: &'a Sites<'a>,
    run: &'a Run,
    table: Table<'a>,
    /// The candidates that a better group may hold.
    pub live: Vec<Vertex>,
    core: Vec<Vertex>,
    shares: FxHashMap<Vertex, f64>,
    pub multipliers: Multipliers,
    /// How far one round may push a radius.
    pub stride: f64,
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
    /// The run must have a solution.
    pub fn new(sites: &'a Sites, run: &'a Run) -> Self {
        Self {
            sites,
            run,
            table: Table::new(sites),
            live: sites.candidates.clone(),
            core: Vec::new(),
            shares: FxHashMap::default(),
            multipliers: Multipliers { radii: Vec::new(), bonuses: vec![0.0; sites.parts.count] },
            stride: 0.0,
            bound: f64::NEG_INFINITY,
            core_bound: f64::NEG_INFINITY,
        }
    }

    pub fn best_group(&self) -> Vec<Vertex> {
        self.sites.best_group(self.run).expect("the run has a solution")
    }

    fn best_farness(&self) -> f64 {
        self.run.best_objective().expect("the run has a solution")
    }

    /// Only groups with at most this farness are wanted.
    pub fn cutoff(&self) -> f64 {
        self.sites.step.cutoff(self.best_farness())
    }

    /// Reports a bound that holds for the groups still wanted.
    pub fn report(&self, bound: f64) {
        self.run.bound(bound.min(self.best_farness()));
    }

    /// Greedy on a shortlist: the candidates of highest degree, and a random sample for graphs
    /// without hubs.
    pub fn find_first_group(&mut self) -> Result<()> {
        let sites = self.sites;
        let mut random = self.run.random(2);
        let size = (3 * sites.budget + 32).next_multiple_of(64).min(sites.candidates.len());
        let mut pool = sites.candidates.clone();
        for place in size / 2..size {
            let other = random.random_range(place..pool.len());
            pool.swap(place, other);
        }
        let group = self.best_group();
        self.core = distinct(group.iter().chain(&pool[..size]).copied());
        let Some(columns) = self.table.hold(&self.core, self.run)? else { return Ok(()) };
        let mut radii = sites.finite_ceilings();
        let mut queue =
            LazyGreedy::new((0..columns.len() as u32).map(|column| (column, f64::INFINITY)));
        let mut chosen = Vec::new();
        while chosen.len() < sites.budget && !self.run.should_stop() {
            let Some((column, _)) =
                queue.pop(|column| columns[column as usize].gain(&radii, &sites.demands))
            else {
                break;
            };
            columns[column as usize].lower(&mut radii);
            chosen.push(column);
        }
        self.offer(&self.core, &chosen);
        Ok(())
    }

    /// Offers a choice among `candidates` and returns its farness.
    pub fn offer(&self, candidates: &[Vertex], columns: &[u32]) -> f64 {
        self.sites.offer(
            &columns.iter().map(|&column| candidates[column as usize]).collect::<Vec<_>>(),
            self.run,
        )
    }

    /// Sets the multipliers a little beyond the distances to the best group.
    pub fn start_multipliers(&mut self) {
        let sites = self.sites;
        let group = self.best_group();
        let columns: Option<Vec<_>> = group.iter().map(|&member| self.table.get(member)).collect();
        let distances = columns.map_or_else(
            || sites.distances(&group),
            |columns| {
                let nearest = |vertex| {
                    columns
                        .iter()
                        .map(|column| column.get(vertex))
                        .fold(sites.ceilings[vertex], f64::min)
                };
                (0..sites.ceilings.len()).into_par_iter().with_min_len(CHUNK).map(nearest).collect()
            },
        );
        let mean = sites.weighted_sum(&distances)
            / sites.demands.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let stride = 0.3 * mean;
        self.stride = if sites.graph.is_weighted() { stride } else { stride.floor().max(1.0) };
        let lead = 0.3 * self.stride;
        self.multipliers.radii = self.limited(|vertex| distances[vertex] + lead);
        self.shares = group.iter().map(|&member| (member, 1.0)).collect();
    }

    /// Distances for radii or caps: none beyond a fixed vertex, and none where there is no demand.
    pub fn limited(&self, distance: impl Fn(usize) -> f64) -> Vec<f64> {
        let Sites { demands, ceilings, .. } = self.sites;
        (0..demands.len())
            .map(
                |vertex| {
                    if demands[vertex] > 0.0 { distance(vertex).min(ceilings[vertex]) } else { 0.0 }
                },
            )
            .collect()
    }

    /// A cap that leaves a radius room to grow.
    pub fn beyond(&self, radius: f64) -> f64 {
        self.stride + if self.sites.graph.is_weighted() { radius } else { (radius + 0.1).floor() }
    }

    /// Prices, fixes, renews the core and improves the multipliers on it. With `quick`, pricing has
    /// a limit on its work.
    pub fn round(&mut self, quick: bool) -> Result<Progress> {
        let previous = self.bound;
        let (quotes, bound) = self.price(quick, false);
        if self.run.should_stop() {
            return Ok(Progress::Done);
        }
        let room = self.cutoff() - self.bound;
        let settled =
            (self.core_bound - bound).abs() <= 0.1 * room && bound - previous <= 0.3 * room;
        let intake = 2 * self.sites.budget + 44;
        if settled || (!quick && self.live.len() <= 2 * intake) {
            return Ok(Progress::Converged);
        }
        self.renew_core(&quotes, intake);
        self.relax()?;
        Ok(if self.run.should_stop() { Progress::Done } else { Progress::Improving })
    }

    /// Bounds the farness with the present multipliers and drops hopeless candidates. Returns the
    /// live ones, best first. `thorough` prices even those whose quotes are too low to matter
    /// for the bound.
    pub fn price(&mut self, quick: bool, thorough: bool) -> (Vec<Quote>, f64) {
        let sites = self.sites;
        let run = self.run;
        let Multipliers { radii, bonuses } = &self.multipliers;
        let quote = |&vertex: &Vertex| match self.table.get(vertex) {
            Some(distances) => {
                Quote { vertex, gain: distances.gain(radii, &sites.demands), exact: true }
            }
            None => Quote::unknown(vertex),
        };
        let mut quotes: Vec<Quote> = self.live.par_iter().map(quote).collect();
        let paid = sites.constant + sites.weighted_sum(radii) + bonuses.iter().sum::<f64>();
        let worth = |quote: &Quote| {
            quote.gain + sites.parts.of(quote.vertex).map_or(0.0, |part| bonuses[part])
        };
        // The bound, and the worth of the last candidate that counts in it.
        let assess = |quotes: &[Quote]| {
            let mut worths: Vec<f64> = quotes.iter().map(worth).collect();
            let (above, &mut last, _) =
                worths.select_nth_unstable_by(sites.budget - 1, |a, b| b.total_cmp(a));
            let collected = last + above.iter().sum::<f64>();
            (safe_difference(paid, collected), last)
        };
        let cutoff = self.cutoff();
        let has_chance = |quote: &Quote, (bound, last): (f64, f64)| {
            !bound.is_finite() || bound + last - worth(quote) <= cutoff
        };
        if quotes.iter().any(|quote| !quote.exact) {
            let pricer = Pricer::new(sites, radii);
            let has_estimates = pricer.cap_by_walks(&mut quotes);
            let limit = if quick { self.quick_limit(has_estimates) } else { usize::MAX };
            if !has_estimates && limit < quotes.len() {
                quotes.shuffle(&mut run.random(self.core.len() as u64));
            }
            pricer.settle(&mut quotes, sites.budget + 8, limit, run, |quotes| {
                self.report(assess(quotes).0)
            });
            let assessed = assess(&quotes);
            // A bonus can lift a low quote among the best.
            let is_needed = |quote: &Quote| {
                if thorough {
                    has_chance(quote, assessed)
                } else {
                    !quick && worth(quote) >= assessed.1
                }
            };
            pricer.price(
                &mut quotes
                    .iter_mut()
                    .filter(|quote| !quote.exact && is_needed(quote))
                    .collect::<Vec<_>>(),
                run,
            );
        }
        let assessed = assess(&quotes);
        let bound = assessed.0;
        quotes.retain(|quote| has_chance(quote, assessed));
        quotes.iter_mut().for_each(|quote| quote.gain = worth(quote));
        quotes.par_sort_by(|a, b| b.gain.total_cmp(&a.gain));
        run.reduced("candidates_ruled_out_by_bound", self.live.len() - quotes.len());
        run.count("pricing_rounds", 1);
        self.live = quotes.iter().map(|quote| quote.vertex).collect();
        self.bound = self.bound.max(bound);
        if bound > cutoff {
            run.exhausted()
        } else {
            self.report(bound)
        }
        (quotes, bound)
    }

    /// How many candidates can be priced in a second or two.
    fn quick_limit(&self, bit_parallel: bool) -> usize {
        let size = self.sites.graph.vertex_count() + 2 * self.sites.graph.edge_count();
        let work = if bit_parallel { size / 64 } else { 6 * size / self.sites.budget };
        (300_000_000 / work.max(1)).max(128)
    }

    /// Keeps what is in use or nearly so, and adds the best of the rest, both overall and around
    /// each member.
    fn renew_core(&mut self, quotes: &[Quote], intake: usize) {
        let group = self.best_group();
        let old: FxHashSet<Vertex> = self.core.iter().copied().collect();
        let priced = || quotes.iter().filter(|quote| quote.exact);
        let level = priced()
            .filter(|quote| old.contains(&quote.vertex))
            .take(self.sites.budget)
            .last()
            .map_or(0.0, |quote| quote.gain);
        let kept = priced().filter(|quote| {
            old.contains(&quote.vertex)
                && (quote.gain >= 0.8 * level || self.shares.contains_key(&quote.vertex))
        });
        let outside = || priced().filter(|quote| !old.contains(&quote.vertex));
        let members: Vec<_> = group.iter().filter_map(|&member| self.table.get(member)).collect();
        let nearest_member = |vertex: Vertex| {
            let distance = |slot: &usize| members[*slot].get(vertex as usize);
            (0..members.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
        };
        let mut taken = vec![0; group.len()];
        let local = outside().take_while(|quote| quote.gain > level).filter(|quote| {
            let taken = &mut taken[nearest_member(quote.vertex)];
            *taken += 1;
            *taken <= intake.div_ceil(2 * group.len())
        });
        let new = distinct(local.chain(outside().take(intake)).map(|quote| quote.vertex))
            .into_iter()
            .take(intake);
        self.core =
            distinct(group.iter().copied().chain(kept.map(|quote| quote.vertex)).chain(new));
    }

    /// Solves the relaxation on the core roughly, offers its rounding and takes over its
    /// multipliers.
    fn relax(&mut self) -> Result<()> {
        let sites = self.sites;
        let core = self.core.clone();
        let cutoff = self.cutoff();
        let run = self.run;
        let (point, (bound, mut rounded)) = if self.prefers_assignment() {
            let Some((form, mut point)) = self.assignment(&core)? else { return Ok(()) };
            let relaxed = relax_roughly(&form, &mut point, sites.constant, cutoff, run);
            self.multipliers.radii.clone_from(&point.prices);
            (point, relaxed)
        } else {
            let caps = self.limited(|vertex| self.beyond(self.multipliers.radii[vertex]));
            let Some((covering, mut point)) = self.covering(&core, &caps)? else { return Ok(()) };
            let relaxed = relax_roughly(
                &covering.coverage.form(sites.budget),
                &mut point,
                covering.constant,
                cutoff,
                run,
            );
            self.multipliers = covering.multipliers(&point, sites.parts.count);
            (point, relaxed)
        };
        // Caps can make a group look better than it is; swaps on true distances put that right.
        if let Some((columns, _)) = rounded.take_if(|(columns, hoped)| {
            *hoped <= cutoff && self.offer(&core, columns) > *hoped * (1.0 + 1e-9)
        }) && let Some(distances) = self.table.hold(&core, run)?
        {
            let (columns, _) =
                swaps::improve(&distances, &sites.finite_ceilings(), &sites.demands, columns, run);
            self.offer(&core, &columns);
        }
        self.core_bound = bound;
        self.shares =
            core.into_iter().zip(point.shares).filter(|&(_, share)| share > 1e-3).collect();
        Ok(())
    }

    /// With many different distances, the covering form has too many rows. But only it knows about
    /// parts.
    pub fn prefers_assignment(&self) -> bool {
        let parts = &self.sites.parts;
        let parts_are_moot = parts.count == 0
            || (parts.count == 1
                && self.sites.candidates.iter().all(|&vertex| parts.of(vertex).is_some()));
        parts_are_moot && (self.sites.graph.is_weighted() || self.stride > 1.0)
    }

    /// The assignment form on some candidates, with the present multipliers and shares. `None` if
    /// the run stops first.
    pub fn assignment(&mut self, core: &[Vertex]) -> Result<Option<(Assignment<'a>, Point)>> {
        let point = self.point(core, self.multipliers.radii.clone());
        Ok(self
            .table
            .hold(core, self.run)?
            .map(|columns| (Assignment::new(self.sites, columns, self.stride), point)))
    }

    fn point(&self, core: &[Vertex], prices: Vec<f64>) -> Point {
        Point::new(
            prices,
            core.iter().map(|vertex| self.shares.get(vertex).copied().unwrap_or(0.0)).collect(),
        )
    }

    /// The covering form on some candidates, with the present multipliers and shares. `None` if the
    /// run stops first.
    pub fn covering(&mut self, core: &[Vertex], caps: &[f64]) -> Result<Option<(Covering, Point)>> {
        let penalty = 2.0 * self.best_farness();
        let Some(columns) = self.table.hold(core, self.run)? else { return Ok(None) };
        let blueprint = Blueprint {
            sites: self.sites,
            core,
            columns: &columns,
            caps,
            multipliers: &self.multipliers,
            penalty,
        };
        let Some(mut covering) = blueprint.build(self.run)? else { return Ok(None) };
        let point = self.point(core, std::mem::take(&mut covering.prices));
        Ok(Some((covering, point)))
    }
}

/// A bound on the farness in a form whose losses lack `constant`, and a rounded choice with its
/// farness in that form.
fn relax_roughly(
    form: &impl Form,
    point: &mut Point,
    constant: f64,
    cutoff: f64,
    run: &Run,
) -> (f64, Option<(Vec<u32>, f64)>) {
    let mut task = Task::new(cutoff - constant, Effort::PRICING, run);
    let all_free = vec![Decision::Free; point.shares.len()];
    form.relax(&all_free, point, &mut task);
    (
        constant + form.bound(&all_free, &point.prices).loss,
        task.best.0.map(|(columns, loss)| (columns, constant + loss)),
    )
}

fn distinct(vertices: impl Iterator<Item = Vertex>) -> Vec<Vertex> {
    let mut seen = FxHashSet::default();
    vertices.filter(|&vertex| seen.insert(vertex)).collect()
}
