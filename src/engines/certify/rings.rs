//! Multipliers for a plain median with few different distances, by first-order steps on its merged
//! rings. That is many times faster than a simplex method.

use rustc_hash::FxHashMap;

use super::oracle::{Oracle, Proposal};
use crate::Result;
use crate::base::Lists;
use crate::certificate::{Program, Region};
use crate::engines::budget::Decision;
use crate::engines::max_cover::{Coverage, Residual, column_key};
use crate::engines::select::{Effort, Form, Point, Task};
use crate::solve::Run;

/// No client may have more different distances to the sites that are left.
const MOST_RINGS: usize = 64;
/// A client's rings go this many distances beyond its radius.
const SPARE_RINGS: usize = 1;
const EFFORT: Effort = Effort { iterations: 300, accuracy: 0.3 };
/// The bound aims this share of a step past what is needed, for what rounding will take off.
const OVERSHOOT: f64 = 0.06;

/// The distances from `inner` to `outer` of one client, which it pays unless a site is within
/// `inner`.
struct Ring {
    client: u32,
    row: u32,
    /// Both as costs.
    inner: f64,
    width: f64,
}

pub(super) struct Rings<'a> {
    program: &'a Program,
    near: &'a [Vec<(i128, u32)>],
    /// The site of each column.
    live: Vec<u32>,
    /// For each client, as costs: its nearest site, and how far its rings must go.
    nearest: Vec<f64>,
    radii: Vec<f64>,
    rings: Vec<Ring>,
    weights: Vec<f64>,
    form: Option<Residual>,
    /// It carries the step sizes from one region to the next.
    point: Point,
}

impl<'a> Rings<'a> {
    /// `None` unless the program suits it.
    pub fn new(
        program: &'a Program,
        near: &'a [Vec<(i128, u32)>],
        root: &Region,
        first: &Proposal,
    ) -> Option<Self> {
        let live: Vec<u32> = root.with(None).chain(root.with(Some(true))).collect();
        let suits = |list: &Vec<(i128, u32)>| {
            list.len() == live.len() && list.chunk_by(|a, b| a.0 == b.0).count() <= MOST_RINGS
        };
        let is_plain = program.rows.is_empty()
            && program.size.0 == program.size.1
            && !first.multipliers.is_empty()
            && !live.is_empty();
        let nearest = || {
            near.iter()
                .zip(&program.weights)
                .map(|(list, weight)| (list[0].0 * weight) as f64)
                .collect()
        };
        (is_plain && near.iter().all(suits)).then(|| Self {
            program,
            near,
            live,
            nearest: nearest(),
            radii: first.multipliers.clone(),
            rings: Vec::new(),
            weights: Vec::new(),
            form: None,
            point: Point::new(Vec::new(), Vec::new()),
        })
    }

    fn build(&mut self) -> Residual {
        let mut column_of = vec![0; self.program.costs.len()];
        self.live.iter().zip(0..).for_each(|(&site, column)| column_of[site as usize] = column);
        let keys: Vec<u128> = column_of.iter().map(|&column| column_key(column)).collect();
        let mut row_of: FxHashMap<u128, u32> = FxHashMap::default();
        let mut rows = Lists::default();
        self.rings.clear();
        self.weights.clear();
        for ((list, &weight), client) in self.near.iter().zip(&self.program.weights).zip(0..) {
            let cost = |place: usize| (list[place].0 * weight) as f64;
            let mut key = 0;
            let mut spare = SPARE_RINGS;
            // A ring with more sites than this holds one of any choice.
            for place in 0..list.len().saturating_sub(self.program.size.1) {
                key ^= keys[list[place].1 as usize];
                if list[place].0 == list[place + 1].0 || weight == 0 {
                    continue;
                }
                if cost(place) >= self.radii[client as usize] {
                    let Some(fewer) = spare.checked_sub(1) else { break };
                    spare = fewer;
                }
                let row = *row_of.entry(key).or_insert_with(|| {
                    let mut columns: Vec<u32> =
                        list[..=place].iter().map(|entry| column_of[entry.1 as usize]).collect();
                    columns.sort_unstable();
                    rows.push(columns);
                    self.weights.push(0.0);
                    rows.len() as u32 - 1
                });
                let width = cost(place + 1) - cost(place);
                self.weights[row as usize] += width;
                self.rings.push(Ring { client, row, inner: cost(place), width });
            }
        }
        let coverage =
            Coverage { column_count: self.live.len(), rows, weights: self.weights.clone() };
        Residual::whole(&coverage, self.program.size.1)
    }

    /// Makes the rings long enough to score these sites exactly, and says whether they were not.
    fn widen(&mut self, sites: &[u32]) -> bool {
        let mut is_chosen = vec![false; self.program.costs.len()];
        sites.iter().for_each(|&site| is_chosen[site as usize] = true);
        let mut ends = self.nearest.clone();
        self.rings.iter().for_each(|ring| ends[ring.client as usize] += ring.width);
        let mut is_widened = false;
        for (client, (list, weight)) in self.near.iter().zip(&self.program.weights).enumerate() {
            let cost = list
                .iter()
                .find(|entry| is_chosen[entry.1 as usize])
                .map_or(0.0, |entry| (entry.0 * weight) as f64);
            if cost > ends[client].max(self.radii[client]) {
                self.radii[client] = cost;
                is_widened = true;
            }
        }
        is_widened
    }
}

impl Oracle for Rings<'_> {
    fn propose(
        &mut self,
        region: &Region,
        last: &Proposal,
        needed: f64,
        run: &Run,
    ) -> Result<Proposal> {
        let form = self.form.take().unwrap_or_else(|| self.build());
        let mut prices = vec![0.0; self.weights.len()];
        for ring in &self.rings {
            prices[ring.row as usize] +=
                (last.multipliers[ring.client as usize] - ring.inner).clamp(0.0, ring.width);
        }
        let mut point = self
            .point
            .with(prices, self.live.iter().map(|&site| last.primal[site as usize]).collect());
        let decision = |&site: &u32| {
            region.sites[site as usize]
                .map_or(Decision::Free, |is_in| if is_in { Decision::In } else { Decision::Out })
        };
        let decisions: Vec<Decision> = self.live.iter().map(decision).collect();
        let cutoff = needed
            - (1.0 - OVERSHOOT) * self.program.step as f64
            - self.nearest.iter().sum::<f64>();
        let mut task = Task::new(cutoff, EFFORT, run);
        form.relax(&decisions, &mut point, &mut task);

        let mut multipliers = self.nearest.clone();
        for ring in &self.rings {
            let share = point.prices[ring.row as usize] / self.weights[ring.row as usize];
            multipliers[ring.client as usize] += ring.width * share.min(1.0);
        }
        let mut primal = vec![0.0; region.sites.len()];
        for (&site, &share) in self.live.iter().zip(&point.shares) {
            primal[site as usize] = region.sites[site as usize].map_or(share, f64::from);
        }
        self.point = point.with(Vec::new(), Vec::new());
        let promising = task.best.0.filter(|best| best.1 <= cutoff);
        let rounded: Option<Vec<u32>> =
            promising.map(|best| best.0.iter().map(|&column| self.live[column as usize]).collect());
        if !rounded.as_ref().is_some_and(|sites| self.widen(sites)) {
            self.form = Some(form);
        }
        Ok(Proposal { multipliers, primal, rounded })
    }
}
