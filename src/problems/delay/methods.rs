//! The methods of `delay`.

use rustc_hash::FxHashSet;

use super::instance::Delay;
use super::shortcuts::Points;
use super::trips::{self, Demand};
use crate::Result;
use crate::base::notes::Notes;
use crate::engines::local_search::{Partial, top};
use crate::engines::shortcuts::model::{FlowModel, Names};
use crate::engines::shortcuts::{DistanceTables, Evaluator, ShortcutProblem, search};
use crate::mip::Model;
use crate::problems::Method;
use crate::solve::{Objective, Run};

pub(super) const METHODS: &[Method<Delay>] = &[
    Method::exact("exact", "branch and bound on each upgrade's share in each trip", exact),
    Method::exact(
        "mip",
        "a multi-commodity flow model, pruned for each trip; for small instances",
        mip,
    )
    .using_backend()
    .exporting(model),
    Method::heuristic(
        "heuristic",
        "greedy with credit for partial progress, then iterated swaps",
        heuristic,
    ),
    Method::heuristic(
        "greedy",
        "GSN, or greedy on the restricted problem if that is better",
        greedy,
    ),
    Method::heuristic(
        "restricted",
        "RPOP: the optimum if each trip could use one upgrade only",
        restricted,
    ),
    Method::heuristic(
        "importance-sampling",
        "ISS: greedy on trips drawn by their counts",
        importance_sampling,
    ),
    Method::heuristic(
        "uniform-sampling",
        "USS: greedy on pairs of vertices drawn alike",
        uniform_sampling,
    ),
    Method::heuristic(
        "high-centrality",
        "the candidates on the shortest paths of the most pairs",
        high_centrality,
    ),
    Method::heuristic("high-delay", "the candidates with the largest delays", high_delay),
];

impl Delay {
    fn problem(&self) -> ShortcutProblem {
        Points::new(self).problem(self, &self.trips)
    }

    /// The problem on a sample of `demand`.
    fn sampled_problem(&self, demand: &Demand, run: &Run) -> Result<ShortcutProblem> {
        let size = (self.graph.vertex_count() + self.graph.edge_count()).max(1);
        let least = (15.0 * (self.graph.vertex_count().max(2) as f64).ln()).ceil() as usize;
        let samples = self.samples.unwrap_or_else(|| (100_000_000 / size).min(10_000).max(least));
        run.record("samples", samples);
        let rows = demand.sample(samples, &mut run.random(0))?;
        Ok(Points::new(self)
            .problem(self, &trips::routed(&self.graph, &self.costs, rows, &Notes::default())))
    }

    /// The problem on all trips if its tables are small, and otherwise on a sample.
    fn affordable_problem(&self, run: &Run) -> Result<ShortcutProblem> {
        const TABLE_CELLS: usize = 200_000_000;
        let ends: FxHashSet<_> =
            self.trips.iter().flat_map(|trip| [(trip.origin, 0), (trip.destination, 1)]).collect();
        let is_small = ends.len().saturating_mul(self.graph.vertex_count()) <= TABLE_CELLS;
        if is_small { Ok(self.problem()) } else { self.sampled_problem(&self.demand, run) }
    }
}

/// Starts a heuristic and hands it the tables of `problem`, unless the run is stopped first.
fn with_tables(
    problem: &ShortcutProblem,
    run: &Run,
    work: impl FnOnce(DistanceTables) -> Result<()>,
) -> Result<()> {
    run.phase("heuristic");
    let result = DistanceTables::new(problem, &problem.pairs, run)?.map_or(Ok(()), work);
    // Offered last, so that it does not displace a choice that gains nothing.
    run.offer(&[]);
    result
}

/// The problem on all trips, once the run has a solution and a bound.
fn warm_start(delay: &Delay, run: &Run) -> Result<ShortcutProblem> {
    run.offer(&[]);
    let problem = delay.problem();
    run.bound(problem.trivial_bound());
    if run.settings.warm_start && !run.should_stop() {
        heuristic(delay, run)?;
    }
    Ok(problem)
}

struct Scorer<'a>(&'a Delay, &'a ShortcutProblem, &'a Run);

impl Evaluator for Scorer<'_> {
    fn objectives(&self, chosen: &[u32], lasts: &[u32]) -> Vec<f64> {
        let score = |&last: &u32| self.0.evaluate(&self.1.items(&[chosen, &[last]].concat()));
        lasts
            .iter()
            .take_while(|_| !self.2.should_stop())
            .map(|last| {
                score(last).expect("the search keeps to the candidates and the budget").objective
            })
            .collect()
    }
}

fn exact(delay: &Delay, run: &Run) -> Result<()> {
    let problem = warm_start(delay, run)?;
    search::solve(&problem, &Scorer(delay, &problem, run), run)
}

fn with_model<T>(
    delay: &Delay,
    problem: &ShortcutProblem,
    run: &Run,
    work: impl FnOnce(FlowModel) -> Result<T>,
) -> Result<T> {
    run.phase("model");
    let points = Points::new(delay);
    let point = |point| points.name(delay, point);
    let names = Names {
        label: &|vertex| delay.graph.label(vertex).to_owned(),
        decision: "upgrade",
        success: "improved",
        point: &point,
    };
    work(FlowModel::new(problem, &names, run)?)
}

fn mip(delay: &Delay, run: &Run) -> Result<()> {
    with_model(delay, &warm_start(delay, run)?, run, |flows| flows.solve(run))
}

fn model(delay: &Delay, run: &Run) -> Result<Model> {
    with_model(delay, &delay.problem(), run, |flows| Ok(flows.model))
}

fn heuristic(delay: &Delay, run: &Run) -> Result<()> {
    run.offer(&[]);
    with_tables(&delay.affordable_problem(run)?, run, |tables| {
        tables.local_search();
        Ok(())
    })
}

fn greedy(delay: &Delay, run: &Run) -> Result<()> {
    let problem = delay.problem();
    with_tables(&problem, run, |tables| {
        let restricted = tables.restricted();
        run.offer(&tables.greedy(0.0));
        run.offer(&problem.items(&restricted?.coverage().greedy(problem.budget).columns));
        Ok(())
    })
}

fn restricted(delay: &Delay, run: &Run) -> Result<()> {
    let problem = delay.problem();
    with_tables(&problem, run, |tables| {
        tables.restricted()?.solve(problem.budget, run, |chosen| problem.items(chosen))
    })
}

fn greedy_on_sample(delay: &Delay, demand: &Demand, run: &Run) -> Result<()> {
    run.offer(&[]);
    with_tables(&delay.sampled_problem(demand, run)?, run, |tables| {
        run.offer(&tables.greedy(0.0));
        Ok(())
    })
}

fn importance_sampling(delay: &Delay, run: &Run) -> Result<()> {
    greedy_on_sample(delay, &delay.demand, run)
}

fn uniform_sampling(delay: &Delay, run: &Run) -> Result<()> {
    greedy_on_sample(delay, &Demand::AllPairs(delay.graph.vertex_count() as u32), run)
}

fn high_centrality(delay: &Delay, run: &Run) -> Result<()> {
    let problem = delay.affordable_problem(run)?;
    with_tables(&problem, run, |tables| {
        run.offer(&problem.items(&tables.most_central()));
        Ok(())
    })
}

fn high_delay(delay: &Delay, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let slowest = top(delay.candidates.iter().map(|&item| delay.delay_of(item)), delay.budget);
    run.offer(
        &slowest.into_iter().map(|place| delay.candidates[place as usize]).collect::<Vec<_>>(),
    );
    Ok(())
}
