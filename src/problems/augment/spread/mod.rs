//! `augment-spread`: enough expected spread under independent cascades, estimated from
//! reverse-reachable sets.

mod sample;

pub(super) use sample::Probability;
use sample::{Cascade, Sample};
use serde_json::json;

use super::{Augment, Goal, SharedOptions};
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input};
use crate::mip::Model;
use crate::problems::Method;
use crate::solve::{Evaluation, Run, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Options {
    /// The expected number of vertices to influence, the active ones included
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    spread: f64,
    /// The chance that an edge passes influence on: a number, `column` for the third column, or a
    /// column's name [default: 1 / in-degree]
    #[arg(long, value_name = "P|column", allow_negative_numbers = true)]
    probability: Option<String>,
    /// Reverse-reachable sets to solve on; as many again check the result [default: enough for an
    /// error of about 1%]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedOptions,
}

pub(super) struct Spread {
    spread: f64,
    cascade: Cascade,
    /// Decides what is a solution.
    sample: Sample,
    /// Seen by no method, so its estimate is free of selection bias.
    fresh: Sample,
}

impl Spread {
    pub fn new(
        graph: &Graph,
        active: &[bool],
        spread: f64,
        probability: Probability,
        samples: Option<usize>,
        seed: u64,
    ) -> Result<Self> {
        let cascade = Cascade { probability, seed };
        let count = samples.unwrap_or_else(|| cascade.default_count(graph, active, spread));
        let [sample, fresh] = [0, 1].map(|stream| cascade.sample(graph, active, count, stream));
        Ok(Self { spread, sample: sample?, fresh: fresh?, cascade })
    }

    /// The sets of the sample that a solution must meet.
    fn needed(&self, graph: &Graph) -> usize {
        (self.spread * self.sample.count as f64 / graph.vertex_count() as f64 * (1.0 - 1e-12))
            .ceil() as usize
    }
}

impl Goal for Spread {
    const NAME: &'static str = "augment-spread";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that the active ones influence enough vertices";
    const EXAMPLE: &'static str = "instances/sensors.txt --active a1 --spread 10";
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::<Augment<Self>>::exact(
            "exact",
            "partial cover; optimal for the sample",
            |problem, run| problem.cover_by(Plan::Exact, run),
        )
        .using_backend()
        .exporting(model),
        Method::<Augment<Self>>::exact(
            "mip",
            "partial cover as an integer program",
            |problem, run| problem.cover_by(Plan::Mip, run),
        )
        .using_backend()
        .exporting(model),
        Method::heuristic("heuristic", "greedy, Lagrangian rounding and swaps", |problem, run| {
            problem.cover_by(Plan::Heuristic, run)
        }),
        Method::heuristic(
            "specialized",
            "greedy on reverse-reachable sets; within 1 + ln(samples) on the sample",
            greedy,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::heuristic(
            "baseline",
            "influence maximisation that ignores the active, with k doubled",
            baseline,
        ),
    ];
    type Options = Options;

    fn load(input: &Input, options: &Options, seed: u64) -> Result<Augment<Self>> {
        if !(options.spread > 0.0 && options.spread.is_finite()) {
            return Err(Error::usage(format!(
                "--spread must be a positive number, not {}",
                options.spread
            )));
        }
        let (graph, probability) = read(input, options.probability.as_deref())?;
        let active = options.shared.active(&graph, input)?;
        let samples = options.samples.map(|count| count as usize);
        let goal = Self::new(&graph, &active, options.spread, probability, samples, seed)?;
        Ok(Augment::new(graph, active, &[], options.shared.deaths, goal))
    }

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
        Ok(Score::estimated(score.objective)
            .with("spread", spread_of(share))
            .with("spread_interval", json!([low, high]))
            .with("confidence", 0.95)
            .with("spread_check", verdict)
            .with("sample_spread", on_sample)
            .with("samples", self.sample.count))
    }

    /// The vertex in most of the sets that are not met yet.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        |on, dead| {
            let mut counts = vec![0_u32; on.len()];
            for set in problem
                .goal
                .sample
                .sets
                .iter()
                .filter(|set| set.iter().all(|&vertex| !on[vertex as usize]))
            {
                set.iter().for_each(|&vertex| counts[vertex as usize] += 1);
            }
            let useful = problem
                .free()
                .filter(|&vertex| counts[vertex as usize] > 0 && !dead[vertex as usize]);
            useful.min_by_key(|&vertex| std::cmp::Reverse(counts[vertex as usize]))
        }
    }
}

fn read(input: &Input, probability: Option<&str>) -> Result<(Graph, Probability)> {
    let unweighted = |probability| Ok((input.network(Accepts::UNWEIGHTED)?.graph, probability));
    let Some(text) = probability else { return unweighted(Probability::ByInDegree) };
    match text.replace(',', ".").parse::<f64>() {
        Ok(chance) if (0.0..=1.0).contains(&chance) => {
            return unweighted(Probability::Constant(chance));
        }
        Ok(_) => {
            return Err(Error::usage(format!("--probability must be from 0 to 1, not {text}")));
        }
        Err(_) => {}
    }
    let mut input = input.clone();
    input.options.weighted = true;
    if text != "column" {
        input.options.weight_column = Some(text.to_owned());
    }
    let graph = input.network(Accepts::ANY)?.graph;
    if let Some((&(tail, head), edge)) =
        graph.edges().iter().zip(0..).find(|&(_, edge)| graph.length(edge) > 1.0)
    {
        let cause = format!(
            "edge {}:{} has probability {}, above 1",
            graph.label(tail),
            graph.label(head),
            graph.length(edge)
        );
        return Err(Error::in_file(input.path.display(), cause));
    }
    Ok((graph, Probability::OfEdge))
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

fn baseline(problem: &Augment<Spread>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let Augment { graph, goal, .. } = problem;
    let nobody = vec![false; graph.vertex_count()];
    let count = goal.sample.count.min(goal.cascade.default_count(graph, &nobody, goal.spread));
    let sets = goal.cascade.sample(graph, &nobody, count, 2)?.sets;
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
