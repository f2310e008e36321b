//! `augment-spread`: enough expected spread under independent cascades, estimated from
//! reverse-reachable sets.

mod goal;
mod paper;
mod sample;

pub(crate) use goal::{Spread, Unit};
pub(crate) use sample::Probability;
use sample::{Cascade, Stream};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::problem::{Augment, Goal, SharedSpec};
use crate::base::notes::Notes;
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::graph::{Graph, Vertex};
use crate::mip::Model;
use crate::problems::{Build, Method};
use crate::solve::{Evaluation, Run, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    /// The expected number of vertices to influence, the active ones included.
    pub spread: f64,
    #[serde(default)]
    pub spread_unit: Unit,
    #[serde(default)]
    pub probability: Probability,
    /// Reverse-reachable sets; by default enough for an error of about 1%.
    pub samples: Option<usize>,
    #[serde(default)]
    pub seed: u64,
    #[serde(flatten)]
    pub shared: SharedSpec,
}

impl Build for Augment<Spread> {
    /// Its lengths are the probabilities, under [`Probability::OfEdge`].
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { spread, spread_unit, probability, samples, seed, shared } = spec;
        if !(spread > 0.0 && spread.is_finite()) {
            return Err(Error::usage(format!("--spread must be a positive number, not {spread}")));
        }
        if samples == Some(0) || graph.vertex_count() == 0 {
            return Err(Error::usage("a spread takes at least one vertex and one sample"));
        }
        match probability {
            Probability::Constant(chance) if !(0.0..=1.0).contains(&chance) => {
                return Err(Error::usage(format!(
                    "--probability must be from 0 to 1, not {chance}"
                )));
            }
            Probability::OfEdge => check_probabilities(&graph).map_err(Error::usage)?,
            _ if graph.is_weighted() => {
                notes.add("ignored the lengths, which are not the probabilities")
            }
            _ => {}
        }
        let active = shared.checked(&graph, &[], "")?;
        let goal = Spread::new(
            &graph,
            &active,
            spread,
            spread_unit,
            Cascade { probability, seed },
            samples,
        )?;
        Ok(Self::new(graph, active, &[], shared.deaths, goal))
    }
}

/// Names an edge whose length is no probability, if there is one.
pub(super) fn check_probabilities(graph: &Graph) -> Result<(), String> {
    let mut edges = graph.edges().iter().zip(0..);
    let Some((&(tail, head), edge)) = edges.find(|&(_, edge)| graph.length(edge) > 1.0) else {
        return Ok(());
    };
    let [tail, head] = [tail, head].map(|end| graph.label(end));
    Err(format!("edge {tail}:{head} has probability {}, above 1", graph.length(edge)))
}

impl Goal for Spread {
    const NAME: &'static str = "augment-spread";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that the active ones influence enough vertices";
    const EXAMPLE: &'static str = "instances/sensors.txt --active a1 --spread 10";
    const USING_DEATHS: &'static [&'static str] = &["universal", "universal-free"];
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::<Augment<Self>>::exact(
            "exact",
            "partial cover; optimal for the sample",
            |problem, run| problem.cover_by(Plan::Exact, run),
        )
        .using_backend()
        .exporting(model)
        .seeded(),
        Method::<Augment<Self>>::exact(
            "mip",
            "partial cover as an integer program",
            |problem, run| problem.cover_by(Plan::Mip, run),
        )
        .using_backend()
        .exporting(model)
        .seeded(),
        Method::<Augment<Self>>::heuristic(
            "heuristic",
            "greedy, Lagrangian rounding and swaps",
            |problem, run| problem.cover_by(Plan::Heuristic, run),
        )
        .seeded(),
        Method::heuristic(
            "specialized",
            "the strongest vertex, then greedy on k n ln n / OPT_one sets with k doubled",
            paper::specialized,
        )
        .seeded(),
        Method::<Augment<Self>>::heuristic(
            "universal",
            "anytime search from the strongest vertex, with at most --deaths rejections a branch",
            |problem, run| paper::universal(problem, problem.deaths, run),
        )
        .seeded(),
        Method::heuristic("first", "the first solution of the universal search", |problem, run| {
            paper::universal(problem, 0, run)
        })
        .seeded(),
        Method::heuristic(
            "baseline",
            "SUBSIM, ignoring the active, with k doubled until its seeds alone suffice",
            paper::baseline,
        )
        .seeded(),
        Method::heuristic(
            "greedy",
            "greedy on the instance's sample; within 1 + ln(samples) on it",
            greedy,
        )
        .seeded(),
        Method::<Augment<Self>>::heuristic(
            "universal-free",
            "the universal search on the instance's sample, with no forced vertex",
            |problem, run| problem.search(problem.deaths, run),
        )
        .seeded(),
        Method::heuristic(
            "doubling",
            "greedy that ignores the active, with k doubled until the goal holds",
            doubling,
        )
        .seeded(),
    ];

    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation {
        let spread_of = |share: f64| share * graph.vertex_count() as f64;
        let met = self.sample.met_by(on);
        let count = self.sample.count as f64;
        let on_sample = spread_of(met as f64 / count);
        if met < self.needed(graph) {
            let place = if met == self.sample.count { "" } else { " on the sample" };
            return Err(format!("the spread{place} is {on_sample}, less than {}", self.spread));
        }
        let share = self.fresh.met_by(on) as f64 / count;
        let [low, high] = wilson_interval(share, count).map(spread_of);
        let verdict = match (low >= self.spread, high >= self.spread) {
            (true, _) => "met",
            (_, true) => "uncertain",
            _ => "missed",
        };
        let mut score = Score::estimated(score.objective);
        if let Some((_, opt_one)) = self.strongest {
            score = score.with("opt_one", opt_one).with("wanted_spread", self.spread);
        }
        Ok(score
            .with("spread", spread_of(share))
            .with("spread_interval", json!([low, high]))
            .with("confidence", 0.95)
            .with("spread_check", verdict)
            .with("sample_spread", on_sample)
            .with("samples", self.sample.count))
    }

    /// The vertex in most of the sets that are not met yet.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        |on, dead| problem.goal.sample.most_useful(on, dead)
    }
}

/// The 95% score interval for a `share` of `count` trials.
fn wilson_interval(share: f64, count: f64) -> [f64; 2] {
    const Z: f64 = 1.959_964;
    let prior = Z * Z / count;
    let radius = (prior * share * (1.0 - share) + prior * prior / 4.0).sqrt();
    let [low, high] =
        [-radius, radius].map(|offset| (share + prior / 2.0 + offset) / (1.0 + prior));
    [low.clamp(0.0, share), high.clamp(share, 1.0)]
}

impl Augment<Spread> {
    /// A column for each vertex, and a row for each set that no active vertex meets.
    fn cover(&self) -> Cover {
        let sample = &self.goal.sample;
        Cover::new(
            vec![1.0; self.given.len()],
            sample.sets.clone(),
            sample.count.saturating_sub(self.goal.needed(&self.graph)),
        )
    }

    fn cover_by(&self, plan: Plan, run: &Run) -> Result<()> {
        let start = run.best_singles();
        let report = |found: Found| match found {
            Found::Cover(vertices) => self.offer(vertices.iter().copied(), run),
            Found::Bound(bound) => run.bound(bound),
        };
        self.cover().solve(plan, &start, run, report).map(drop)
    }
}

fn model(problem: &Augment<Spread>, _: &Run) -> Result<Model> {
    if problem.goal.needed(&problem.graph) > problem.goal.sample.count {
        return Err(Error::usage(
            "--spread is more than the number of vertices, so there is no model to export",
        ));
    }
    Ok(problem.cover().model(|vertex| problem.graph.label(vertex), |set| set))
}

fn greedy(problem: &Augment<Spread>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    problem.offer(problem.cover().greedy(), run);
    Ok(())
}

fn doubling(problem: &Augment<Spread>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let Augment { graph, goal, .. } = problem;
    let nobody = vec![false; graph.vertex_count()];
    let count = goal.sample.count.min(goal.cascade.default_count(graph, &nobody, goal.spread));
    let sets = goal.cascade.sample(graph, &nobody, count, Stream::Doubling)?.sets;
    let mut order = Cover::new(vec![1.0; nobody.len()], sets, 0).greedy();
    order.extend(graph.vertices());
    let mut on = problem.given.clone();
    let mut seeds = 0;
    while !problem.holds(&on) && !run.should_stop() {
        seeds = (2 * seeds).clamp(1, order.len());
        order[..seeds].iter().for_each(|&vertex| on[vertex as usize] = true);
    }
    problem.offer(order[..seeds].iter().copied(), run);
    Ok(())
}
