//! A location instance as the checker of certificates takes it.

use super::places::Places;
use super::setting::Location;
use crate::certificate::{Geometry, Goal, PointMetric, Statement};
use crate::engines::costs::Metric;
use crate::graph::{Graph, Labels};
use crate::{Error, Result};

impl Location {
    /// `size` counts the fixed sites. The goal speaks only of the clients with demand, unless it
    /// `needs_all`.
    pub fn statement(
        &self,
        problem: &'static str,
        goal: Goal,
        size: (usize, usize),
        needs_all: bool,
    ) -> Result<Statement> {
        let names = |labels: &Labels| labels.iter().map(str::to_owned).collect();
        Ok(Statement {
            problem,
            goal,
            size,
            sites: names(self.places.site_labels()),
            clients: names(self.places.client_labels()),
            geometry: geometry(&self.places)?,
            demands: self.demands.clone(),
            needed: self.demands.iter().map(|&demand| needs_all || demand > 0.0).collect(),
            costs: vec![1.0; self.allowed.len()],
            allowed: self.allowed.clone(),
            fixed: self.fixed.clone(),
            requirements: Vec::new(),
        })
    }
}

fn geometry(places: &Places) -> Result<Geometry> {
    Ok(match places {
        Places::Graph(routes) => of_graph(&routes.graph),
        Places::Table { costs, .. } => Geometry::Table { entries: costs.entries().collect() },
        Places::Points { sites, clients, costs, .. } => {
            let metric = match costs.metric() {
                Metric::Euclidean => PointMetric::Euclidean,
                Metric::Floor => PointMetric::Floor,
                Metric::Round => PointMetric::Round,
                Metric::Ceil => PointMetric::Ceil,
                Metric::Manhattan => PointMetric::Manhattan,
                Metric::Haversine => PointMetric::Haversine,
                _ => {
                    return Err(Error::usage(
                        "certificates do not know this file's own metric; choose a --metric",
                    ));
                }
            };
            Geometry::Points {
                sites: sites.positions.clone(),
                clients: clients.positions.clone(),
                metric,
            }
        }
    })
}

fn of_graph(graph: &Graph) -> Geometry {
    let arcs_of = |tail: u32| {
        graph.outgoing().arcs(tail).map(move |(head, edge)| (tail, head, graph.length(edge)))
    };
    Geometry::Graph {
        arcs: graph.vertices().flat_map(arcs_of).collect(),
        zones: graph.vertices().filter(|&vertex| graph.is_zone(vertex)).collect(),
    }
}
