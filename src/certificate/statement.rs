//! An instance as the checker takes it: what was read, with nothing reduced or worked out.

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Statement {
    pub problem: &'static str,
    pub goal: Goal,
    pub sites: Vec<String>,
    pub clients: Vec<String>,
    pub geometry: Geometry,
    /// For each client. Its weight, where the goal has weights.
    pub demands: Vec<f64>,
    /// For each client, whether the goal speaks of it at all.
    pub needed: Vec<bool>,
    /// For each site. Only [`Goal::Cover`] pays them.
    pub costs: Vec<f64>,
    /// For each site, whether it may be chosen.
    pub allowed: Vec<bool>,
    pub fixed: Vec<u32>,
    /// The least and the most sites, the fixed ones included.
    pub size: (usize, usize),
    pub requirements: Vec<Limit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
pub(crate) enum Goal {
    /// The least Σ demand × distance.
    Median,
    /// The least largest distance.
    Center,
    /// The cheapest sites that have all but `spare` clients within `radius`, `times` over.
    Cover { radius: f64, times: usize, spare: usize },
    /// The most demand that is within `radius`, `times` over.
    MaxCover { radius: f64, times: usize },
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
pub(crate) enum Geometry {
    /// Each vertex is a site and a client. A path may start or end in a zone, but not pass one.
    Graph {
        arcs: Vec<(u32, u32, f64)>,
        zones: Vec<u32>,
    },
    Points {
        sites: Vec<[f64; 2]>,
        clients: Vec<[f64; 2]>,
        metric: PointMetric,
    },
    /// Site, client and distance. A site cannot serve a client that it is not listed with.
    Table {
        entries: Vec<(u32, u32, f64)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PointMetric {
    Euclidean,
    Floor,
    Round,
    Ceil,
    Manhattan,
    Haversine,
}

/// Limits on a sum over the chosen sites.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Limit {
    pub amounts: Vec<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}
