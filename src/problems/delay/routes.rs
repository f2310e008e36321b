//! The least delay of each trip, straight from the definition.

use rayon::prelude::*;

use crate::graph::paths::{self, Frontier, UNREACHED};
use crate::graph::{EdgeId, Graph, Vertex};

/// The travellers between two vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trip {
    pub origin: Vertex,
    pub destination: Vertex,
    pub count: f64,
    /// Before any upgrade.
    pub delay: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Costs {
    pub vertices: Vec<f64>,
    pub edges: Vec<f64>,
}

impl Costs {
    pub fn new(graph: &Graph, vertex_delays: Option<Vec<f64>>) -> Self {
        let weighted = graph.is_weighted();
        Self {
            vertices: vertex_delays
                .unwrap_or_else(|| vec![f64::from(!weighted); graph.vertex_count()]),
            edges: (0..graph.edge_count() as EdgeId)
                .map(|edge| if weighted { graph.length(edge) } else { 0.0 })
                .collect(),
        }
    }

    /// The delay of leaving `tail` along `edge`.
    fn step(&self, tail: Vertex, edge: EdgeId) -> f64 {
        self.vertices[tail as usize] + self.edges[edge as usize]
    }
}

/// The vertices from which a graph counts as large.
const LARGE_GRAPH: usize = 5000;
/// Trips count as scattered below this many for each origin.
const SCATTERED: usize = 8;

/// The delays of `trips`, which are sorted; infinite where there is no route.
pub(super) fn delays(graph: &Graph, costs: &Costs, trips: &[Trip]) -> Vec<f64> {
    let same_origin = |a: &Trip, b: &Trip| a.origin == b.origin;
    let origins = trips.chunk_by(same_origin).count();
    // Scattered trips in a large graph are found faster one by one, each steered towards its
    // destination.
    if graph.vertex_count() >= LARGE_GRAPH
        && origins > 4 * LANDMARKS
        && trips.len() < SCATTERED * origins
    {
        return steered_delays(graph, costs, trips);
    }
    let from_one_origin =
        |search: &mut Search, trips: &[Trip]| search.delays(graph, costs, trips, |_| 0.0);
    trips
        .par_chunk_by(same_origin)
        .map_init(|| Search::new(graph), from_one_origin)
        .flatten_iter()
        .collect()
}

pub(super) fn steered_delays(graph: &Graph, costs: &Costs, trips: &[Trip]) -> Vec<f64> {
    let Some(first) = trips.first() else { return Vec::new() };
    let landmarks = Landmarks::new(graph, costs, first.origin);
    let one = |search: &mut Search, trip: &Trip| {
        search.delays(graph, costs, &[*trip], |vertex| {
            landmarks.least_delay(vertex, trip.destination)
        })[0]
    };
    trips.par_iter().with_min_len(32).map_init(|| Search::new(graph), one).collect()
}

/// Dijkstra's algorithm, or A* where there is an estimate, with memory that is reused.
struct Search {
    /// The delay so far, and that plus the estimate of the rest.
    reached: Vec<(f64, f64)>,
    touched: Vec<Vertex>,
    frontier: Frontier,
}

impl Search {
    const UNREACHED: (f64, f64) = (f64::INFINITY, f64::INFINITY);

    fn new(graph: &Graph) -> Self {
        Self {
            reached: vec![Self::UNREACHED; graph.vertex_count()],
            touched: Vec::new(),
            frontier: Frontier::default(),
        }
    }

    /// For `trips` with one origin. `rest` must not overrate the delay from a vertex to any of
    /// their destinations.
    fn delays(
        &mut self,
        graph: &Graph,
        costs: &Costs,
        trips: &[Trip],
        rest: impl Fn(Vertex) -> f64,
    ) -> Vec<f64> {
        let origin = trips[0].origin;
        self.reached[origin as usize] = (0.0, 0.0);
        self.touched.push(origin);
        self.frontier.push(0.0, origin);
        let mut waiting = trips.iter().peekable();
        while let Some((key, tail)) = self.frontier.pop() {
            while waiting.next_if(|trip| self.reached[trip.destination as usize].0 <= key).is_some()
            {
            }
            if waiting.peek().is_none() {
                break;
            }
            let (delay, current_key) = self.reached[tail as usize];
            if key > current_key || (graph.is_zone(tail) && tail != origin) {
                continue;
            }
            for (head, edge) in graph.outgoing().arcs(tail) {
                let through = delay + costs.step(tail, edge);
                if through < self.reached[head as usize].0 {
                    self.reached[head as usize] = (through, through + rest(head));
                    self.touched.push(head);
                    self.frontier.push(self.reached[head as usize].1, head);
                }
            }
        }
        let delays = trips.iter().map(|trip| self.reached[trip.destination as usize].0).collect();
        self.touched.drain(..).for_each(|vertex| self.reached[vertex as usize] = Self::UNREACHED);
        self.frontier.clear();
        delays
    }
}

const LANDMARKS: usize = 12;

/// For each vertex its delay from some far-flung vertices, and minus its delay to them.
/// By the triangle inequality none of these rises along a path by more than the path's delay.
struct Landmarks(Vec<[f64; 2 * LANDMARKS]>);

impl Landmarks {
    fn new(graph: &Graph, costs: &Costs, start: Vertex) -> Self {
        let mut chosen = vec![start];
        for _ in 0..LANDMARKS {
            let hops =
                paths::hops(graph.outgoing(), &chosen[usize::from(chosen.len() > 1)..], |_, _| {
                    true
                });
            let reached = graph.vertices().filter(|&vertex| hops[vertex as usize] != UNREACHED);
            chosen.extend(reached.max_by_key(|&vertex| hops[vertex as usize]));
        }
        let from_and_to = |&landmark: &Vertex| {
            let from = paths::dijkstra(graph.outgoing(), &[landmark], |tail, _, edge| {
                costs.step(tail, edge)
            });
            let to = if graph.is_directed() {
                paths::dijkstra(graph.incoming(), &[landmark], |_, tail, edge| {
                    costs.step(tail, edge)
                })
            } else {
                // The way back differs only in which end's delay counts, and a constant cancels
                // out.
                from.iter().zip(&costs.vertices).map(|(delay, own)| delay + own).collect()
            };
            [from, to.into_iter().map(|delay| -delay).collect()]
        };
        let columns: Vec<Vec<f64>> = chosen[1..].par_iter().flat_map_iter(from_and_to).collect();
        Self(
            (0..graph.vertex_count())
                .map(|vertex| std::array::from_fn(|column| columns[column][vertex]))
                .collect(),
        )
    }

    fn least_delay(&self, from: Vertex, to: Vertex) -> f64 {
        let rises =
            self.0[to as usize].iter().zip(&self.0[from as usize]).map(|(end, start)| end - start);
        // Two infinite entries give NaN, which never compares greater.
        rises.fold(0.0, |most, rise| if rise > most { rise } else { most })
    }
}
