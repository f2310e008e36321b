//! The exact gain of every candidate, without a table of all distances.
//!
//! A new path of a pair runs from its source to one end of the edge, and from the other end, its
//! anchor, to the target. One search from each anchor serves all pairs, and the source's search
//! need only cover what is left of the pair's distance. Each pair is taken both ways round; the
//! edge can lie on its shortest paths in one direction only.

use rayon::prelude::*;

use super::group::{Group, Measure};
use super::pairs::Pairs;
use super::sweep::{Meeting, Paths, Sweep};
use crate::Result;
use crate::base::memory;
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};
use crate::solve::Run;

/// A pair, one way round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    pub source: Vertex,
    pub target: Vertex,
    pub paths: Paths,
}

/// The graph with some candidates added, and the pairs that gains are summed over.
#[derive(Clone)]
pub(super) struct State<'a> {
    pub group: &'a Group,
    pub run: &'a Run,
    pub added: Vec<u32>,
    pub adjacency: Adjacency,
    /// Both ways round and sorted by source. `None` stands for all pairs of the scored vertices.
    pub routes: Option<Vec<Route>>,
    /// What one pair stands for.
    pub weight: f64,
}

/// The candidates that share their first end.
struct Anchor {
    row: Vec<Paths>,
    /// Each other end, with the place of its candidate.
    ends: Vec<(Vertex, usize)>,
    /// The same by vertex, for a member with many candidates.
    places: Option<Vec<Option<u32>>>,
}

impl Anchor {
    /// How far from the source a candidate's other end may lie, if it is to be on a shortest path.
    fn radius(&self, route: &Route) -> Option<u32> {
        let rest = self.row[route.target as usize].hops.checked_add(1)?;
        route.paths.hops.checked_sub(rest)
    }
}

impl<'a> State<'a> {
    /// On the pairs that the objective scores.
    pub fn new(group: &'a Group, run: &'a Run) -> Self {
        let mut state = Self::without_routes(group, run);
        if let Pairs::Listed(pairs) = &group.pairs {
            state.routes = Some(both_ways(state.routed(pairs)));
        }
        state
    }

    fn without_routes(group: &'a Group, run: &'a Run) -> Self {
        let adjacency = group.graph.outgoing().clone();
        Self {
            group,
            run,
            added: Vec::new(),
            adjacency,
            routes: None,
            weight: group.pairs.weight(),
        }
    }

    /// On a uniform sample, with replacement, of the pairs whose value can change.
    pub fn sampled(group: &'a Group, run: &'a Run) -> Result<Self> {
        /// Where hardly any pair is uncovered, the sample stays short.
        const ROUNDS: usize = 100;
        memory::require(
            200.0 * group.samples as f64,
            "the sample",
            "give fewer --samples or a larger --epsilon",
        )?;
        let state = Self::without_routes(group, run);
        let is_monotone = group.is_monotone();
        let mut random = run.random(0);
        let mut routes = Vec::new();
        let mut drawn = 0;
        for _ in (0..ROUNDS).take_while(|_| !run.should_stop()) {
            let pairs: Vec<_> = (routes.len()..group.samples)
                .map_while(|_| group.pairs.draw(&mut random))
                .collect();
            drawn += pairs.len();
            let can_change =
                |route: &Route| !is_monotone || group.measure.value(route.paths.share) < 1.0;
            routes.extend(state.routed(&pairs).into_iter().filter(can_change));
        }
        run.record("samples", routes.len());
        Ok(Self {
            routes: Some(both_ways(routes)),
            weight: group.pairs.total() / drawn.max(1) as f64,
            ..state
        })
    }

    fn routed(&self, pairs: &[(Vertex, Vertex)]) -> Vec<Route> {
        let route = |meeting: &mut Meeting, &(source, target): &(Vertex, Vertex)| {
            (!self.run.should_stop()).then(|| Route {
                source,
                target,
                paths: meeting.paths((source, target)),
            })
        };
        let meeting = || Meeting::new(&self.adjacency, self.group);
        pairs.par_iter().with_min_len(256).map_init(meeting, route).flatten_iter().collect()
    }

    pub fn sweep(&self) -> Sweep<'_> {
        Sweep::new(&self.adjacency, self.group)
    }

    pub fn add_edge(&mut self, position: u32) {
        if let Some(routes) = &mut self.routes {
            let (one, other) = self.group.candidates[position as usize];
            let mut sweep = Sweep::new(&self.adjacency, self.group);
            let one = sweep.row(one);
            let other = sweep.row(other);
            for Route { source, target, paths } in routes {
                let over = |near: &[Paths], far: &[Paths]| {
                    near[*source as usize].then(1, far[*target as usize])
                };
                *paths = paths.or(over(&one, &other)).or(over(&other, &one));
            }
        }
        self.added.push(position);
        self.adjacency = self.group.adjacency_with(&self.added);
    }

    /// Calls `visit` with the routes of each source in one of `parts`, and a sweep from that source
    /// which goes at least as far as `radius` asks.
    fn for_each_source(
        &self,
        (part, parts): (usize, usize),
        radius: impl Fn(&Route) -> Option<u32>,
        mut visit: impl FnMut(&Sweep, &[Route]),
    ) {
        let mut sweep = self.sweep();
        let is_on = || !self.run.should_stop();
        if let Some(routes) = &self.routes {
            for routes in routes
                .chunk_by(|a, b| a.source == b.source)
                .skip(part)
                .step_by(parts)
                .take_while(|_| is_on())
            {
                sweep.start(routes[0].source, routes.iter().filter_map(&radius).max().unwrap_or(0));
                visit(&sweep, routes);
            }
        } else if let Pairs::Among { scored, .. } = &self.group.pairs {
            let mut routes = Vec::new();
            for &source in scored.iter().skip(part).step_by(parts).take_while(|_| is_on()) {
                sweep.start(source, UNREACHED);
                let targets = scored.iter().filter(|&&target| target != source);
                routes.clear();
                routes.extend(targets.map(|&target| Route {
                    source,
                    target,
                    paths: sweep.paths(target),
                }));
                visit(&sweep, &routes);
            }
        }
    }

    /// The pairs below their full value, one way round and sorted by source.
    pub fn open_routes(&self) -> Result<Vec<Route>> {
        let count =
            self.routes.as_ref().map_or(self.group.pairs.scored_count(), |routes| routes.len() / 2);
        memory::require(200.0 * count as f64, "the list of pairs", "use --method sampling")?;
        let is_open = |route: &&Route| {
            route.source < route.target && self.group.measure.value(route.paths.share) < 1.0
        };
        let mut open = Vec::new();
        self.for_each_source(
            (0, 1),
            |_| None,
            |_, routes| open.extend(routes.iter().filter(is_open)),
        );
        Ok(open)
    }

    /// Fails if [`Self::gains`] cannot fit.
    pub fn require_memory(group: &Group) -> Result<()> {
        let anchors = group.candidates.chunk_by(|a, b| a.0 == b.0).count();
        let bytes = 32.0 * anchors as f64 * group.graph.vertex_count() as f64;
        memory::require(bytes, "the paths from the candidates", "give fewer --candidates")
    }

    fn anchors(&self, positions: &[u32]) -> Vec<Anchor> {
        const FEW: usize = 4;
        let mut edges: Vec<_> = positions
            .iter()
            .map(|&position| self.group.candidates[position as usize])
            .zip(0..)
            .collect();
        edges.sort_unstable();
        let mut sweep = self.sweep();
        let anchor = |edges: &[((Vertex, Vertex), usize)]| {
            let vertex = edges[0].0.0;
            let ends: Vec<_> = edges.iter().map(|&((_, end), place)| (end, place)).collect();
            let places = (self.group.is_member[vertex as usize] && ends.len() > FEW).then(|| {
                let mut places = vec![None; self.group.graph.vertex_count()];
                ends.iter().for_each(|&(end, place)| places[end as usize] = Some(place as u32));
                places
            });
            Anchor { row: sweep.row(vertex), ends, places }
        };
        edges.chunk_by(|a, b| a.0.0 == b.0.0).map(anchor).collect()
    }

    /// The value of the pairs now, and how each of the candidates at `positions` would change it.
    pub fn gains(&self, positions: &[u32]) -> (f64, Vec<f64>) {
        let anchors = self.anchors(positions);
        let measure = self.group.measure;
        let can_lose = positions.iter().any(|&position| {
            !self.group.is_member[self.group.candidates[position as usize].0 as usize]
        });
        let radius = |route: &Route| {
            let can_change = can_lose || measure.value(route.paths.share) < 1.0;
            anchors.iter().filter(|_| can_change).filter_map(|anchor| anchor.radius(route)).max()
        };
        let parts = rayon::current_num_threads();
        let sum_part = |part| {
            let mut value = 0.0;
            let mut gains = vec![0.0; positions.len()];
            let mut by_level = Vec::new();
            self.for_each_source((part, parts), radius, |sweep, routes| {
                value += routes.iter().map(|route| measure.value(route.paths.share)).sum::<f64>();
                for anchor in &anchors {
                    match &anchor.places {
                        Some(places) => add_by_level(
                            measure,
                            (anchor, places),
                            sweep,
                            routes,
                            &mut by_level,
                            &mut gains,
                        ),
                        None => add_one_by_one(measure, anchor, sweep, routes, &mut gains),
                    }
                }
            });
            (value, gains)
        };
        let sums: Vec<(f64, Vec<f64>)> = (0..parts).into_par_iter().map(sum_part).collect();
        let gains = (0..positions.len())
            .map(|place| self.weight * sums.iter().map(|sum| sum.1[place]).sum::<f64>());
        (self.weight * sums.iter().map(|sum| sum.0).sum::<f64>() / 2.0, gains.collect())
    }
}

fn both_ways(mut routes: Vec<Route>) -> Vec<Route> {
    let turned: Vec<Route> = routes
        .iter()
        .map(|&route| Route { source: route.target, target: route.source, ..route })
        .collect();
    routes.extend(turned);
    routes.sort_by_key(|route| (route.source, route.target));
    routes
}

/// How a pair's value changes with an edge, given the paths to its near end and from its far end.
pub(super) fn change(measure: Measure, paths: Paths, near: Paths, far: Paths) -> f64 {
    measure.value(paths.or(near.then(1, far)).share) - measure.value(paths.share)
}

fn add_one_by_one(
    measure: Measure,
    anchor: &Anchor,
    sweep: &Sweep,
    routes: &[Route],
    gains: &mut [f64],
) {
    for &(end, place) in &anchor.ends {
        let near = sweep.onward(end);
        let changes = routes
            .iter()
            .map(|route| change(measure, route.paths, near, anchor.row[route.target as usize]));
        gains[place] += changes.sum::<f64>();
    }
}

/// An edge at a member gives a pair its full value if its other end is near enough, whichever
/// vertex that is. Only a tie under betweenness depends on the vertex.
fn add_by_level(
    measure: Measure,
    (anchor, places): (&Anchor, &[Option<u32>]),
    sweep: &Sweep,
    routes: &[Route],
    by_level: &mut Vec<f64>,
    gains: &mut [f64],
) {
    let candidates = |hops| {
        sweep
            .level(hops)
            .iter()
            .filter(|&&end| sweep.leads_on(end))
            .filter_map(|&end| Some((end, places[end as usize]? as usize)))
    };
    by_level.clear();
    by_level.resize(sweep.depth() as usize + 1, 0.0);
    for route in routes {
        let missing = 1.0 - measure.value(route.paths.share);
        let Some(radius) = anchor.radius(route).filter(|_| missing > 0.0) else { continue };
        let has_ties = measure == Measure::Betweenness;
        if has_ties && radius <= sweep.depth() {
            for (end, place) in candidates(radius) {
                gains[place] += change(
                    measure,
                    route.paths,
                    sweep.paths(end),
                    anchor.row[route.target as usize],
                );
            }
        }
        if let Some(full) = radius.checked_sub(u32::from(has_ties)) {
            by_level[full.min(sweep.depth()) as usize] += missing;
        }
    }
    let mut gain = 0.0;
    for hops in (0..=sweep.depth()).rev() {
        gain += by_level[hops as usize];
        if gain > 0.0 {
            candidates(hops).for_each(|(_, place)| gains[place] += gain);
        }
    }
}
