//! The MIP, and a much smaller relaxation of it that only counts the new edges at each vertex.

use super::heuristics;
use super::instance::Hide;
use super::network::{Edge, Measure};
use super::wiring::{Wiring, lift};
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::mip::{self, End, Event, Model, Var};
use crate::solve::{Item, Run, Sense};

#[derive(Clone, Copy, PartialEq)]
enum Pairs {
    /// A variable for each new edge between lifted followers.
    Named,
    /// A variable for the number of such edges at each of them.
    Counted,
}

/// A small model first holds this many followers, or a quarter more than are missing.
const SMALL_POOL: usize = 40;

pub(super) fn exact(problem: &Hide, run: &Run) -> Result<()> {
    start_exactly(problem, run)?;
    let by_degree = problem.network.measure == Measure::Degree && run.settings.reduce;
    let omitted = if by_degree { problem.best_omission().0 } else { 0 };
    for omitted in [omitted, 0].into_iter().take(1 + usize::from(omitted > 0)) {
        let pool = pool_to_improve(problem, run);
        let mut length = if by_degree { first_length(problem) } else { pool.len() };
        while optimise(problem, Scope { pool: &pool, omitted, length }, Pairs::Counted, run)? {
            length = next_length(problem, length);
        }
    }
    let mut pool = pool_to_improve(problem, run);
    if let Some(best) = run.best_objective().filter(|_| run.settings.reduce) {
        narrow(problem, &mut pool, omitted, best, run)?;
    }
    optimise(problem, Scope::whole(&pool), Pairs::Named, run).map(drop)
}

pub(super) fn solve(problem: &Hide, run: &Run) -> Result<()> {
    start_exactly(problem, run)?;
    optimise(problem, Scope::whole(&pool_to_improve(problem, run)), Pairs::Named, run).map(drop)
}

pub(super) fn export(problem: &Hide, run: &Run) -> Result<Model> {
    if run.settings.reduce && problem.obstacle().is_none() {
        heuristics::greedy(problem, run)?;
    }
    let pool = pool(problem, run.best_objective(), run);
    Ok(Formulation::new(problem, Scope::whole(&pool), Pairs::Named)?.model)
}

fn start_exactly(problem: &Hide, run: &Run) -> Result<()> {
    run.bound(problem.lower_bound() as f64);
    if run.settings.warm_start {
        heuristics::annealed(problem, run)?;
    }
    run.phase("search");
    Ok(())
}

/// The part of a pool that a model holds. By degree, it may leave out both ends and stay a
/// relaxation.
#[derive(Clone, Copy)]
struct Scope<'a> {
    pool: &'a [Vertex],
    /// This many of the first count as lifted for nothing, and share no edges.
    omitted: usize,
    /// Those from here on are one variable: each is as high as the first, and has no old edges.
    length: usize,
}

impl<'a> Scope<'a> {
    fn whole(pool: &'a [Vertex]) -> Self {
        Self { pool, omitted: 0, length: pool.len() }
    }
}

fn first_length(problem: &Hide) -> usize {
    SMALL_POOL.max(problem.shortfall.missing * 5 / 4)
}

fn next_length(problem: &Hide, length: usize) -> usize {
    2 * length + 1 - problem.shortfall.missing
}

/// Solves a model, and says whether a longer one would be tighter.
fn optimise(problem: &Hide, scope: Scope, pairs: Pairs, run: &Run) -> Result<bool> {
    if run.should_stop() {
        return Ok(false);
    }
    // The model need only hold the solutions that beat the best one, so that one caps its bounds.
    let best = run.best_objective();
    if scope.pool.len() < problem.shortfall.missing {
        run.exhausted();
        return Ok(false);
    }
    run.record("pool", scope.length.min(scope.pool.len()));
    let formulation = Formulation::new(problem, scope, pairs)?;
    let report = |event: Event| match event {
        // A solution too large for memory is no loss: the heuristic's or the next one is there.
        Event::Solution(values) => drop(formulation.offer(problem, values, run)),
        Event::Bound(bound) => run.bound(bound.min(best.unwrap_or(bound))),
    };
    let start = start(problem, run).filter(|_| scope.omitted == 0);
    let solved = mip::solve(&formulation.model, run, start.as_deref(), report)?;
    if solved.end == End::Infeasible && best.is_some() {
        run.exhausted();
    }
    Ok(formulation
        .low_end
        .zip(solved.values)
        .is_some_and(|(var, values)| values[var.index()] > 0.5))
}

fn pool_to_improve(problem: &Hide, run: &Run) -> Vec<Vertex> {
    pool(problem, run.best_objective().map(|best| best - 1.0), run)
}

/// The vertices that a solution of at most `limit` edges can lift.
fn pool(problem: &Hide, limit: Option<f64>, run: &Run) -> Vec<Vertex> {
    let shortfall = &problem.shortfall;
    let mut pool = [&shortfall.prospects[..], &shortfall.supporters].concat();
    if let Some(limit) = limit.filter(|_| run.settings.reduce).map(|limit| limit as usize) {
        let others = problem.cheapest_halves(shortfall.missing.saturating_sub(1));
        pool.retain(|&vertex| {
            let affordable = others + problem.least_halves(vertex) <= 2 * limit;
            shortfall.level - shortfall.ranks[vertex as usize] <= limit
                && (affordable || problem.network.is_leader[vertex as usize])
        });
    }
    pool
}

/// Cuts off the low end of a large pool, if by the relaxation no solution below `best` lifts a
/// vertex there.
fn narrow(
    problem: &Hide,
    pool: &mut Vec<Vertex>,
    omitted: usize,
    best: f64,
    run: &Run,
) -> Result<()> {
    let mut length = first_length(problem);
    while 3 * length < 2 * pool.len() && !run.should_stop() {
        let scope = match problem.network.measure {
            Measure::Degree => Scope { pool, omitted, length },
            Measure::Core => Scope::whole(pool),
        };
        let Formulation { mut model, lifted, low_end, .. } =
            Formulation::new(problem, scope, Pairs::Counted)?;
        let low_end = lifted[length - scope.omitted..].iter().copied().chain(low_end);
        model.at_least("low_end", low_end.map(|var| (var, 1.0)), 1.0);
        let solved = mip::solve(&model, run, None, |_| {})?;
        // The relaxation's objective is a multiple of one half.
        if solved.end == End::Infeasible || solved.bound.is_some_and(|bound| bound > best - 0.75) {
            pool.truncate(length);
        }
        length = next_length(problem, length);
    }
    Ok(())
}

/// The vertices that the best solution lifts.
fn start(problem: &Hide, run: &Run) -> Option<Vec<Item>> {
    let network = &problem.network;
    let shortfall = &problem.shortfall;
    let ranks = network.ranks(&network.with(&Item::only_edges(&run.best_solution()?).ok()?));
    let lifted = shortfall
        .prospects
        .iter()
        .chain(&shortfall.supporters)
        .filter(|&&vertex| ranks[vertex as usize] >= shortfall.level);
    Some(Item::singles(lifted.copied().take(if network.measure == Measure::Degree {
        shortfall.missing
    } else {
        usize::MAX
    })))
}

struct Formulation {
    model: Model,
    /// By place in the scope.
    lifted: Vec<Var>,
    /// The followers before the scope, and the number lifted beyond it.
    omitted: Vec<Vertex>,
    low_end: Option<Var>,
    /// `None` if they are only counted.
    new_edges: Option<Vec<(Edge, Var)>>,
}

/// The terms of a vertex's rows.
struct Member {
    vertex: Vertex,
    follows: bool,
    lifted: Var,
    /// The edges that count towards its gap.
    support: Vec<(Var, f64)>,
    /// Its edges to other lifted followers, old and new.
    company: Vec<(Var, f64)>,
}

impl Formulation {
    fn new(problem: &Hide, scope: Scope, pairs: Pairs) -> Result<Self> {
        let (held, beyond) = scope.pool.split_at(scope.length.min(scope.pool.len()));
        let (omitted, pool) = held.split_at(scope.omitted);
        let missing = problem.shortfall.missing - omitted.len();
        let network = &problem.network;
        let shortfall = &problem.shortfall;
        let graph = &problem.network.graph;
        let mut model = Model::new(Sense::Min);
        let member = |&vertex: &Vertex| Member {
            vertex,
            follows: !network.is_leader[vertex as usize],
            lifted: model.decision(
                format_args!("lift_{}", graph.label(vertex)),
                0.0,
                Item::Single(vertex),
            ),
            support: Vec::new(),
            company: Vec::new(),
        };
        let mut members: Vec<Member> = pool.iter().map(member).collect();
        let lifted = members.iter().map(|member| member.lifted).collect();
        let by_core = network.measure == Measure::Core;
        // More followers than are asked for can help in a core, but never with degrees.
        let surplus =
            model.continuous("surplus", 0.0..=if by_core { pool.len() as f64 } else { 0.0 }, 0.0);
        let followers =
            members.iter().filter(|member| member.follows).map(|member| (member.lifted, 1.0));
        let low_end = beyond.first().map(|&first| {
            let halves = Hide::halves(shortfall.gaps[first as usize], missing - 1);
            model.continuous("low_end", 0.0..=beyond.len() as f64, halves as f64 / 2.0)
        });
        let followers = followers.chain(low_end.map(|var| (var, 1.0)));
        model.equal("followers", followers.chain([(surplus, -1.0)]), missing as f64);
        add_old_edges(problem, &mut members, &mut model);
        let new_edges = (pairs == Pairs::Named)
            .then(|| add_new_edges(problem, &mut members, &mut model))
            .transpose()?;
        for Member { vertex, follows, lifted, mut support, mut company } in members {
            let label = graph.label(vertex);
            let gap = shortfall.gaps[vertex as usize];
            if follows {
                let is_partner = |&&other: &&Vertex| {
                    shortfall.ranks[other as usize] >= shortfall.level
                        && !network.is_leader[other as usize]
                };
                let joined = graph.neighbours(vertex).iter().filter(is_partner).count();
                let most =
                    if by_core { gap.min(shortfall.partners.len() - joined) } else { gap } as f64;
                let outward = model.continuous(format_args!("outward_{label}"), 0.0..=most, 1.0);
                model.at_most(
                    format_args!("partners_{label}"),
                    [(outward, 1.0), (lifted, -most)],
                    0.0,
                );
                support.push((outward, 1.0));
                if pairs == Pairs::Counted {
                    let shared =
                        model.continuous(format_args!("shared_{label}"), 0.0..=gap as f64, 0.5);
                    support.push((shared, 1.0));
                    company.push((shared, 1.0));
                }
                let room = [(lifted, 1.0 - missing as f64), (surplus, -1.0)];
                model.at_most(
                    format_args!("company_{label}"),
                    company.into_iter().chain(room),
                    0.0,
                );
            }
            model.at_least(
                format_args!("level_{label}"),
                support.into_iter().chain([(lifted, -(gap as f64))]),
                0.0,
            );
        }
        Ok(Self { model, lifted, omitted: omitted.to_vec(), low_end, new_edges })
    }

    fn offer(&self, problem: &Hide, values: &[f64], run: &Run) -> Result<()> {
        let mut lifted = Item::only_singles(&self.model.decode(values)).unwrap_or_default();
        lifted.extend(&self.omitted);
        let Some(new_edges) = &self.new_edges else { return lift(problem, &lifted, run).map(drop) };
        let mut wiring = Wiring::new(problem, &lifted, run)?;
        new_edges
            .iter()
            .filter(|(_, var)| values[var.index()] > 0.5)
            .for_each(|&((u, v), _)| wiring.join(u, v));
        wiring.finish().into_iter().for_each(|edges| problem.offer(edges, run));
        Ok(())
    }
}

/// An old edge between lifted vertices cannot be added again, and in a core it supports both.
fn add_old_edges(problem: &Hide, members: &mut [Member], model: &mut Model) {
    let graph = &problem.network.graph;
    let by_core = problem.network.measure == Measure::Core;
    let mut places = vec![None; graph.vertex_count()];
    members
        .iter()
        .enumerate()
        .for_each(|(place, member)| places[member.vertex as usize] = Some(place));
    for (a, b) in
        graph.edges().iter().filter_map(|&(u, v)| places[u as usize].zip(places[v as usize]))
    {
        let name = format!("{}_{}", graph.label(members[a].vertex), graph.label(members[b].vertex));
        let both = model.continuous(format_args!("both_{name}"), 0.0..=1.0, 0.0);
        let between_followers = members[a].follows && members[b].follows;
        let terms = [(members[a].lifted, 1.0), (members[b].lifted, 1.0), (both, -1.0)];
        model.at_most(format_args!("old_{name}"), terms, 1.0);
        for end in [a, b] {
            let member = &mut members[end];
            member.company.extend(between_followers.then_some((both, 1.0)));
            if by_core {
                add_support(member, both, &name, problem, model);
            }
        }
    }
}

fn add_new_edges(
    problem: &Hide,
    members: &mut [Member],
    model: &mut Model,
) -> Result<Vec<(Edge, Var)>> {
    let graph = &problem.network.graph;
    let count = members.len();
    memory::require(
        800.0 * (count as f64).powi(2),
        "the model of all new edges",
        "try --method heuristic",
    )?;
    let mut new_edges = Vec::new();
    for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
        let u = members[a].vertex;
        let v = members[b].vertex;
        if members[a].follows && members[b].follows && graph.find_edge(u, v).is_none() {
            let name = format!("{}_{}", graph.label(u), graph.label(v));
            let join = model.binary(format_args!("join_{name}"), 1.0);
            new_edges.push(((u, v), join));
            for end in [a, b] {
                members[end].company.push((join, 1.0));
                add_support(&mut members[end], join, &name, problem, model);
            }
        }
    }
    Ok(new_edges)
}

/// Lets an edge count at one end. It needs that end to be lifted.
fn add_support(member: &mut Member, edge: Var, name: &str, problem: &Hide, model: &mut Model) {
    let label = problem.network.graph.label(member.vertex);
    model.at_most(format_args!("{name}_needs_{label}"), [(edge, 1.0), (member.lifted, -1.0)], 0.0);
    member.support.push((edge, 1.0));
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::Instant;

    use super::*;
    use crate::base::notes::Notes;
    use crate::graph::Graph;
    use crate::solve::Settings;

    #[test]
    fn the_low_end_is_cut_off_only_if_it_cannot_beat_the_best() {
        // The leader has degree 3. Lifting two of 40 followers on a ring takes one edge; with a
        // leaf, it takes two.
        let ring = (4..44).map(|vertex| (vertex, 4 + (vertex - 3) % 40));
        let pairs = (44..80).step_by(2).map(|vertex| (vertex, vertex + 1));
        let graph = Graph::from_edges(
            80,
            false,
            [(0, 1), (0, 2), (0, 3)].into_iter().chain(ring).chain(pairs),
        );
        let problem = Arc::new(Hide::new(graph, &[0], 2, Measure::Degree));
        let run = Run::new(problem.clone(), Settings::default(), Notes::default(), Instant::now());
        for (best, length) in [(2.0, 40), (3.0, 79)] {
            let mut pool = problem.shortfall.prospects.clone();
            narrow(&problem, &mut pool, 0, best, &run).unwrap();
            assert_eq!(pool.len(), length);
        }
    }
}
