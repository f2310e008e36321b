//! The methods of `delay`.

use rustc_hash::FxHashSet;

use super::instance::Delay;
use super::shortcuts::Points;
use super::trips::{self, Demand, Row};
use crate::Result;
use crate::base::notes::Notes;
use crate::engines::budget::Budget;
use crate::engines::local_search::{Partial, top};
use crate::engines::shortcuts::model::{FlowModel, Names};
use crate::engines::shortcuts::{DistanceTables, ShortcutProblem, search};
use crate::mip::Model;
use crate::problems::Method;
use crate::solve::{Item, Objective, Run};

pub(super) const METHODS: &[Method<Delay>] = &[
    Method::exact(
        "exact",
        "branch and bound on each upgrade's share in each trip, and on column generation",
        exact,
    )
    .taking_requirements(),
    Method::exact(
        "mip",
        "a multi-commodity flow model, pruned for each trip; for small instances",
        mip,
    )
    .using_backend()
    .exporting(model)
    .extendable()
    .taking_requirements(),
    Method::heuristic(
        "heuristic",
        "greedy with credit for partial progress, then iterated swaps",
        heuristic,
    )
    .seeded()
    .taking_requirements(),
    Method::heuristic(
        "greedy",
        "GSN, or greedy on the restricted problem if that is better",
        greedy,
    )
    .taking_requirements(),
    Method::heuristic("gsn", "GSN as printed: the upgrade with the largest gain, k times", gsn),
    Method::heuristic(
        "restricted",
        "RPOP: the optimum if each trip could use one upgrade only",
        restricted,
    ),
    Method::heuristic(
        "importance-sampling",
        "ISS on a large sample: greedy on trips drawn by their counts",
        |delay: &Delay, run| on_large_sample(delay, &delay.demand, run),
    )
    .seeded(),
    Method::heuristic(
        "iss",
        "ISS as printed: GSN on 15 ln n trips drawn by their counts",
        |delay: &Delay, run| on_small_sample(delay, &delay.demand, run),
    )
    .seeded(),
    Method::heuristic(
        "uniform-sampling",
        "USS on a large sample: greedy on pairs of vertices drawn alike",
        |delay: &Delay, run| on_large_sample(delay, &delay.all_pairs(), run),
    )
    .seeded(),
    Method::heuristic(
        "uss",
        "USS as printed: GSN on 15 ln n pairs of vertices drawn alike",
        |delay: &Delay, run| on_small_sample(delay, &delay.all_pairs(), run),
    )
    .seeded(),
    Method::heuristic(
        "high-centrality",
        "High-Cen: the candidates on the shortest paths of the most pairs of vertices",
        high_centrality,
    )
    .seeded(),
    Method::heuristic(
        "trip-centrality",
        "the candidates on the shortest paths of the most pairs with trips",
        |delay: &Delay, run| most_central(&delay.affordable_problem(run)?, run),
    )
    .seeded(),
    Method::heuristic("high-delay", "the candidates with the largest delays", high_delay),
];

impl Delay {
    fn problem(&self, run: &Run) -> ShortcutProblem {
        Points::new(self).problem(self, &self.trips, run)
    }

    /// The same for a method that draws no sample.
    fn unsampled_problem(&self, run: &Run) -> ShortcutProblem {
        self.note_unused_samples(run);
        self.problem(run)
    }

    fn note_unused_samples(&self, run: &Run) {
        if self.samples.is_some() {
            run.notes.add(format!(
                "--samples is not used, as {} draws no trips here",
                run.settings.method
            ));
        }
    }

    fn problem_on(&self, rows: Vec<Row>, run: &Run) -> ShortcutProblem {
        Points::new(self).problem(
            self,
            &trips::routed(&self.graph, &self.costs, rows, &Notes::default()),
            run,
        )
    }

    fn all_pairs(&self) -> Demand {
        Demand::AllPairs(self.graph.vertex_count() as u32)
    }

    /// The size of the thesis's samples.
    fn few_draws(&self) -> usize {
        (15.0 * (self.graph.vertex_count().max(2) as f64).ln()).ceil() as usize
    }

    fn many_draws(&self) -> usize {
        /// The vertices and edges that the searches from one end of the trips may scan.
        const WORK: usize = 100_000_000;
        const MOST_DRAWS: usize = 10_000;
        let size = (self.graph.vertex_count() + self.graph.edge_count()).max(1);
        (WORK / size).min(MOST_DRAWS).max(self.few_draws())
    }

    /// The problem on a sample of `demand`, of that many `draws` unless the user says otherwise.
    fn sampled_problem(&self, demand: &Demand, draws: usize, run: &Run) -> Result<ShortcutProblem> {
        let draws = self.samples.unwrap_or(draws);
        run.record("samples", draws);
        Ok(self.problem_on(demand.sample(draws, &mut run.random(0))?, run))
    }

    /// The problem on all trips if its tables are small, and otherwise on a sample.
    fn affordable_problem(&self, run: &Run) -> Result<ShortcutProblem> {
        const TABLE_CELLS: usize = 200_000_000;
        let ends: FxHashSet<_> =
            self.trips.iter().flat_map(|trip| [(trip.origin, 0), (trip.destination, 1)]).collect();
        let is_small = ends.len().saturating_mul(self.graph.vertex_count()) <= TABLE_CELLS;
        if is_small {
            Ok(self.unsampled_problem(run))
        } else {
            self.sampled_problem(&self.demand, self.many_draws(), run)
        }
    }

    /// Gives the run a solution at once: the fixed upgrades, and what the requirements call for.
    fn offer_least(&self, run: &Run) {
        let budget = Budget::at_most(self.budget).requiring(
            &run.requirements,
            &self.candidates,
            &self.fixed,
        );
        if let Some(chosen) = budget.repair(&[], self.candidates.len()) {
            run.offer(&self.with_fixed(&chosen));
        }
    }

    fn with_fixed(&self, places: &[u32]) -> Vec<Item> {
        self.fixed
            .iter()
            .copied()
            .chain(places.iter().map(|&place| self.candidates[place as usize]))
            .collect()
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
    run.offer(&problem.fixed);
    result
}

/// The problem on all trips, once the run has a solution and a bound.
fn warm_start(delay: &Delay, run: &Run) -> Result<ShortcutProblem> {
    delay.offer_least(run);
    let problem = delay.problem(run);
    run.bound(problem.trivial_bound());
    if run.settings.warm_start && !run.should_stop() {
        heuristic(delay, run)?;
    }
    Ok(problem)
}

fn exact(delay: &Delay, run: &Run) -> Result<()> {
    let objective = |solution: &[Item]| {
        let score = delay.evaluate(solution);
        score.expect("the search keeps to the candidates and the budget").objective
    };
    search::solve(&warm_start(delay, run)?, &objective, run)
}

fn with_model<T>(
    delay: &Delay,
    problem: &ShortcutProblem,
    run: &Run,
    work: impl FnOnce(FlowModel) -> Result<T>,
) -> Result<T> {
    run.phase("model");
    let points = Points::new(delay);
    let names = Names {
        label: &|vertex| delay.graph.label(vertex).to_owned(),
        decision: "upgrade",
        success: "improved",
        point: &|point| points.name(delay, point),
    };
    work(FlowModel::new(problem, &names, run)?)
}

fn mip(delay: &Delay, run: &Run) -> Result<()> {
    with_model(delay, &warm_start(delay, run)?, run, |flows| flows.solve(run))
}

fn model(delay: &Delay, run: &Run) -> Result<Model> {
    with_model(delay, &delay.unsampled_problem(run), run, |flows| Ok(flows.model))
}

fn heuristic(delay: &Delay, run: &Run) -> Result<()> {
    delay.offer_least(run);
    with_tables(&delay.affordable_problem(run)?, run, |tables| tables.local_search())
}

fn greedy(delay: &Delay, run: &Run) -> Result<()> {
    let problem = delay.unsampled_problem(run);
    if !run.requirements.is_empty() {
        delay.offer_least(run);
        return with_tables(&problem, run, |tables| tables.search_within(0.0, None, 0));
    }
    with_tables(&problem, run, |tables| {
        let restricted = tables.restricted();
        run.offer(&tables.greedy(0.0));
        run.offer(&problem.items(&restricted?.coverage().greedy(problem.budget).columns));
        Ok(())
    })
}

/// Offers the one solution that `choose` makes from the tables.
fn offer_choice(
    problem: &ShortcutProblem,
    run: &Run,
    choose: impl FnOnce(DistanceTables) -> Vec<Item>,
) -> Result<()> {
    with_tables(problem, run, |tables| {
        run.offer(&choose(tables));
        Ok(())
    })
}

fn gsn(delay: &Delay, run: &Run) -> Result<()> {
    offer_choice(&delay.unsampled_problem(run), run, |tables| tables.plain_greedy())
}

fn restricted(delay: &Delay, run: &Run) -> Result<()> {
    let problem = delay.unsampled_problem(run);
    with_tables(&problem, run, |tables| {
        tables.restricted()?.solve(problem.budget, run, |chosen| problem.items(chosen))
    })
}

fn on_large_sample(delay: &Delay, demand: &Demand, run: &Run) -> Result<()> {
    delay.offer_least(run);
    offer_choice(&delay.sampled_problem(demand, delay.many_draws(), run)?, run, |tables| {
        tables.greedy(0.0)
    })
}

fn on_small_sample(delay: &Delay, demand: &Demand, run: &Run) -> Result<()> {
    offer_choice(&delay.sampled_problem(demand, delay.few_draws(), run)?, run, |tables| {
        tables.plain_greedy()
    })
}

fn most_central(problem: &ShortcutProblem, run: &Run) -> Result<()> {
    offer_choice(problem, run, |tables| problem.items(&tables.most_central()))
}

fn high_centrality(delay: &Delay, run: &Run) -> Result<()> {
    /// With more vertices, the pairs are sampled.
    const ALL_PAIRS_UP_TO: usize = 1500;
    let demand = delay.all_pairs();
    if delay.graph.vertex_count() > ALL_PAIRS_UP_TO {
        return most_central(&delay.sampled_problem(&demand, delay.many_draws(), run)?, run);
    }
    delay.note_unused_samples(run);
    most_central(&delay.problem_on(demand.all()?, run), run)
}

fn high_delay(delay: &Delay, run: &Run) -> Result<()> {
    run.phase("heuristic");
    delay.note_unused_samples(run);
    let delays = delay.candidates.iter().map(|&item| delay.delay_of(item));
    run.offer(&delay.with_fixed(&top(delays, delay.budget)));
    Ok(())
}
