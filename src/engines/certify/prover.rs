//! The search that writes a certificate, depth first as the format has it.

use std::fmt::Write;
use std::rc::Rc;
use std::sync::Mutex;

use super::draft::Draft;
use super::linear::Linear;
use super::oracle::{Oracle, Proposal};
use super::rings::Rings;
use crate::base::notes::lock;
use crate::certificate::{Bounder, Program, Region, Statement};
use crate::engines::pseudo_costs::{Observation, PseudoCosts};
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// The scale brings the value to be reached near this, which leaves multipliers room and detail.
const SCALED_VALUE: f64 = 1e18;
/// It takes no cost beyond this, which is within what the checker accepts.
const SCALED_COST: f64 = 1e27;
/// Rounding the clients' multipliers may cost this share of a step, or else of the value.
const ROUNDING_OF_STEP: f64 = 0.03;
const ROUNDING_OF_VALUE: f64 = 5e-11;
/// Of the distance within which the run counts two objectives as equal, this share is left
/// unproven.
const SHARE_OF_TOLERANCE: f64 = 0.5;
/// A region is bounded again if fixing moved its relaxation's values by more than this.
const DISTURBANCE: f64 = 0.3;
const FRACTIONAL: f64 = 1e-3;

/// Proves what it can of the run's best solution, and keeps `draft` current. `radii` may give each
/// client's multiplier as a distance, for a first bound on all sites. `radius_bound` is the bound
/// to try for a center.
pub(crate) fn prove(
    statement: &Statement,
    radii: Option<Vec<f64>>,
    mut radius_bound: Option<f64>,
    draft: &Mutex<Option<Draft>>,
    run: &Run,
) -> Result<()> {
    let program = || Program::new(statement).map_err(Error::Usage);
    let instance = program()?;
    let mut best = Best { statement, instance: &instance, found: None };
    if let Some(sites) = run.best_solution().map(|_| run.best_singles())
        && !best.offer(&sites, run)
    {
        run.notes
            .add("in exact arithmetic the solution is not feasible, so the certificate lacks it");
    }
    loop {
        let mut fresh = Draft::new(statement, instance.show(instance.turned(0)));
        best.claim(&mut fresh);
        *lock(draft) = Some(fresh);
        let mut bound = best.bound_to_prove(run);
        if let (Some(bound), Some(radius)) =
            (&mut bound, radius_bound.take().filter(|_| instance.is_center()))
        {
            *bound = (*bound).min((radius / best.unit()).round() as i128);
        }
        let mut program = program()?;
        let needed = program.aim_at(bound);
        let mut prover = Prover::new(&program, &mut best, (bound, needed), draft, run);
        if prover.search(radii.as_deref())? == End::Done {
            return Ok(());
        }
    }
}

/// The best solution in exact arithmetic.
struct Best<'a> {
    statement: &'a Statement,
    instance: &'a Program,
    found: Option<(Vec<u32>, i128)>,
}

impl Best<'_> {
    fn unit(&self) -> f64 {
        0.1_f64.powi(self.instance.decimals as i32)
    }

    fn real(&self, objective: i128) -> f64 {
        self.instance.show(objective).parse().unwrap_or(f64::NAN)
    }

    fn offer(&mut self, sites: &[u32], run: &Run) -> bool {
        let turned = |objective: i128| self.instance.turned(objective);
        let is_better = |&objective: &i128| {
            self.found.as_ref().is_none_or(|best| turned(objective) < turned(best.1))
        };
        let Some(objective) = self.instance.objective(sites).ok().filter(is_better) else {
            return false;
        };
        run.offer(&Item::singles(sites.iter().copied()));
        self.found = Some((sites.to_vec(), objective));
        true
    }

    /// The objective, less what the run counts as a tie. `None` if there is no solution.
    fn bound_to_prove(&self, run: &Run) -> Option<i128> {
        let objective = self.found.as_ref()?.1;
        let tolerance =
            SHARE_OF_TOLERANCE * run.step().least_improvement(self.real(objective)) / self.unit();
        let step = self.instance.step;
        let slack = if self.instance.is_center() { 0 } else { tolerance as i128 / step * step };
        Some(self.instance.turned((self.instance.turned(objective) - slack).max(0)))
    }

    fn claim(&self, draft: &mut Draft) {
        let names = |sites: &[u32]| {
            sites.iter().map(|&site| self.statement.sites[site as usize].clone()).collect()
        };
        draft.header.claim.solution = self.found.as_ref().map(|found| names(&found.0));
        draft.header.claim.objective = self.found.as_ref().map(|found| self.instance.show(found.1));
    }
}

#[derive(PartialEq)]
enum End {
    Done,
    /// A better solution calls for another program.
    Overtaken,
}

struct Node {
    region: Region,
    /// The last proposal for it, or for the region that it was split from.
    last: Rc<Proposal>,
    /// The branching that made it, with a first guess at the rise of the bound.
    branching: Option<(u32, bool, f64)>,
}

struct Prover<'a, 'b> {
    bounder: Bounder<'a>,
    best: &'a mut Best<'b>,
    /// The bound on the objective that is being proven, and the value that does it.
    bound: Option<i128>,
    needed: i128,
    /// The last is the present one.
    open: Vec<Node>,
    pseudo_costs: PseudoCosts,
    /// The steps since the draft was last brought up to date.
    steps: Vec<String>,
    /// Earlier ones that prove nothing until the search is complete.
    held: Vec<String>,
    draft: &'a Mutex<Option<Draft>>,
    run: &'a Run,
}

impl<'a, 'b> Prover<'a, 'b> {
    fn new(
        program: &'a Program,
        best: &'a mut Best<'b>,
        (bound, needed): (Option<i128>, i128),
        draft: &'a Mutex<Option<Draft>>,
        run: &'a Run,
    ) -> Self {
        let power_of_two = |value: f64| 1_i128 << value.max(1.0).log2().floor() as u32;
        let value = (needed as f64).max(1.0);
        let dearest = program
            .costs
            .iter()
            .chain(program.penalties.iter().flatten())
            .chain(&program.weights)
            .max();
        let scale = power_of_two(
            (SCALED_VALUE / value).min(SCALED_COST / dearest.map_or(1.0, |&cost| cost as f64)),
        );
        let clients = program.weights.len().max(1) as f64;
        let step = (program.step as f64).min(value);
        let grain = (ROUNDING_OF_STEP * step / clients.sqrt())
            .min(1.0)
            .max(ROUNDING_OF_VALUE * value / clients);
        let bounder =
            Bounder { program, scale, grain: power_of_two(grain * scale as f64), near: None };
        let open = vec![Node {
            region: Region::whole(best.statement),
            last: Rc::default(),
            branching: None,
        }];
        Self {
            bounder,
            best,
            bound,
            needed,
            open,
            pseudo_costs: PseudoCosts::default(),
            steps: Vec::new(),
            held: Vec::new(),
            draft,
            run,
        }
    }

    fn search(&mut self, radii: Option<&[f64]>) -> Result<End> {
        let program = self.bounder.program;
        if let Some(radii) = radii.filter(|_| self.bound.is_some()) {
            let to_units = 1.0 / self.best.unit();
            let prices = radii
                .iter()
                .zip(&self.best.statement.demands)
                .map(|(radius, demand)| radius * demand * to_units);
            let mut first = Proposal {
                multipliers: prices.collect(),
                primal: vec![0.0; program.costs.len()],
                rounded: None,
            };
            self.best
                .found
                .iter()
                .flat_map(|found| &found.0)
                .for_each(|&site| first.primal[site as usize] = 1.0);
            self.bound_and_fix(&first.multipliers);
            self.node().last = Rc::new(first);
        }
        if self.close() {
            return Ok(End::Done);
        }
        self.bounder.keep_distances(&self.open[0].region);
        let Some(near) = self.bounder.near.clone() else {
            self.run.notes.add("too many sites are left for a certificate of more than this bound");
            return Ok(End::Done);
        };
        let Node { region, last, .. } = &self.open[0];
        let mut oracle: Box<dyn Oracle> = match Rings::new(program, &near, region, last) {
            Some(rings) => Box::new(rings),
            None => Box::new(Linear::new(program, &near, region, self.needed as f64, self.run)?),
        };
        while !self.run.should_stop() {
            if self.expand(&mut *oracle)? == End::Overtaken {
                return Ok(End::Overtaken);
            }
            if self.close() {
                break;
            }
        }
        Ok(End::Done)
    }

    fn region(&self) -> &Region {
        &self.open.last().expect("a region is open").region
    }

    fn node(&mut self) -> &mut Node {
        self.open.last_mut().expect("a region is open")
    }

    /// Bounds the present region once, and branches unless that may be worth doing again.
    fn expand(&mut self, oracle: &mut dyn Oracle) -> Result<End> {
        if self.region().with(None).next().is_none() {
            let sites: Vec<u32> = self.region().with(Some(true)).collect();
            let before = self.needed;
            let end = self.offer(&sites);
            // The region stayed open, so its one choice must be a better solution.
            if end == End::Done && self.needed == before {
                return Err(Error::Internal("the certificate's search is stuck".to_owned()));
            }
            return Ok(end);
        }
        if self.settle_by_count() {
            return Ok(End::Done);
        }
        self.run.count("certificate_steps", 1);
        let last = self.node().last.clone();
        let proposal =
            Rc::new(oracle.propose(self.region(), &last, self.needed as f64, self.run)?);
        self.node().last = proposal.clone();
        let Proposal { multipliers, primal, rounded } = &*proposal;
        let before = self.region().bound;
        self.bound_and_fix(multipliers);
        let reached = self.region().bound.min(self.needed.saturating_mul(self.bounder.scale));
        if let Some((column, taken, estimate)) =
            self.node().branching.take().filter(|branching| branching.2 > 0.0)
        {
            self.pseudo_costs.learn(Observation {
                column,
                taken,
                factor: (reached - before).max(0) as f64 / estimate,
            });
        }
        if self.bounder.rounded_up(reached) >= self.needed {
            return Ok(End::Done);
        }
        let needed = self.needed;
        if rounded.as_ref().is_some_and(|sites| self.offer(sites) == End::Overtaken) {
            return Ok(End::Overtaken);
        }
        let moved = self
            .region()
            .sites
            .iter()
            .zip(primal)
            .filter_map(|(state, value)| Some((f64::from((*state)?) - value).abs()));
        let has_fixed = self.steps.len() > 1;
        if self.needed == needed && !(has_fixed && moved.sum::<f64>() > DISTURBANCE) {
            self.branch(primal);
        }
        Ok(End::Done)
    }

    /// Where the limits on the size leave no choice, any multipliers fix all the rest.
    fn settle_by_count(&mut self) -> bool {
        let (least, most) = self.bounder.program.size;
        let chosen = self.region().with(Some(true)).count();
        let is_settled = chosen >= most || chosen + self.region().with(None).count() <= least;
        if is_settled {
            self.bound_and_fix(&[]);
        }
        !self.steps.is_empty()
    }

    fn offer(&mut self, sites: &[u32]) -> End {
        if !self.best.offer(sites, self.run) {
            return End::Done;
        }
        if self.bound.is_none() || self.best.instance.is_center() {
            return End::Overtaken;
        }
        self.bound = self.best.bound_to_prove(self.run);
        self.needed = self.bound.map_or(self.needed, |bound| self.best.instance.turned(bound));
        End::Done
    }

    /// Multipliers that the checker would refuse are left out. Those that are missing stay 0.
    fn bound_and_fix(&mut self, multipliers: &[f64]) {
        let Bounder { scale, grain, program, .. } = self.bounder;
        let mut region = self.region().clone();
        let mut line = "multipliers".to_owned();
        for (place, old) in region.multipliers.iter_mut().enumerate() {
            let factor =
                scale as f64 / if place < program.weights.len() { grain as f64 } else { 1.0 };
            let new = multipliers
                .get(place)
                .map_or(0, |multiplier| (multiplier * factor).round() as i128);
            write!(line, " {}", new.saturating_sub(std::mem::replace(old, new)))
                .expect("a string takes it");
        }
        if self.bounder.bound(&mut region).is_err() {
            return;
        }
        self.steps.push(line);
        let suffices = |bound: i128| self.bounder.rounded_up(bound) >= self.needed;
        for is_in in [false, true] {
            let is_forced =
                |&site: &u32| !suffices(region.bound) && suffices(region.bound_with(site, !is_in));
            let sites: Vec<u32> = region.with(None).filter(is_forced).collect();
            if !sites.is_empty() {
                let numbers: Vec<String> = sites.iter().map(u32::to_string).collect();
                self.steps.push(format!(
                    "{} {}",
                    if is_in { "in" } else { "out" },
                    numbers.join(" ")
                ));
                sites.iter().for_each(|&site| region.sites[site as usize] = Some(is_in));
            }
        }
        self.node().region = region;
    }

    fn branch(&mut self, primal: &[f64]) {
        let estimates = |site: u32| {
            let value = primal[site as usize];
            if (FRACTIONAL..1.0 - FRACTIONAL).contains(&value) {
                [value.powf(1.5), 1.0 - value]
            } else {
                [0.0; 2]
            }
        };
        let promise = |site: u32| {
            let [out, within] = estimates(site);
            let expected = |taken| self.pseudo_costs.expected_factor(site, taken);
            (out * expected(false) * within * expected(true), primal[site as usize])
        };
        let is_better =
            |a: &u32, b: &u32| promise(*a).partial_cmp(&promise(*b)).unwrap_or(a.cmp(b));
        let Some(site) = self.region().with(None).max_by(is_better) else { return };
        let Node { region, last, .. } = self.open.pop().expect("a region is open");
        for (is_in, estimate) in [false, true].into_iter().zip(estimates(site)) {
            let mut region = region.clone();
            region.sites[site as usize] = Some(is_in);
            self.open.push(Node {
                region,
                last: last.clone(),
                branching: Some((site, is_in, estimate)),
            });
        }
        self.steps.push(format!("branch {site}"));
    }

    /// Ends the regions that are done with, brings the draft and the run up to date, and says
    /// whether the proof is complete.
    fn close(&mut self) -> bool {
        while self
            .open
            .pop_if(|node| self.bounder.value_bound(&node.region) >= self.needed)
            .is_some()
        {
            self.steps.push("end".to_owned());
        }
        let instance = self.best.instance;
        let is_complete = self.open.is_empty();
        let reached = self
            .open
            .iter()
            .map(|node| self.bounder.rounded_up(node.region.bound))
            .fold(self.needed, i128::min);
        // Only a complete proof says anything of a center, or of an instance without a solution.
        let is_gradual = self.bound.is_some() && !instance.is_center();
        let bound = if is_gradual {
            Some(instance.turned(reached))
        } else if is_complete {
            self.bound
        } else {
            Some(instance.turned(0))
        };
        let mut guard = lock(self.draft);
        let draft = guard.as_mut().expect("the draft is begun");
        self.best.claim(draft);
        if is_gradual || is_complete {
            draft.header.claim.bound = bound.map(|bound| instance.show(bound));
            draft.header.scale = self.bounder.scale.to_string();
            draft.header.grain = self.bounder.grain.to_string();
            draft.steps.append(&mut self.held);
            draft.steps.append(&mut self.steps);
            draft.open = self.open.len();
        }
        self.held.append(&mut self.steps);
        match bound {
            Some(bound) => self.run.bound(self.best.real(bound)),
            None => self.run.infeasible("the certificate shows that no choice is feasible"),
        }
        is_complete
    }
}
