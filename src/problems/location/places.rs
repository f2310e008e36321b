//! Sites, clients and the costs between them, from any of the three kinds of input.

use super::routes::Routes;
use crate::Result;
use crate::engines::costs::{Client, CostTable, Costs, Metric, Points, Site};
use crate::graph::{Graph, Labels};

#[derive(Clone, Debug)]
pub(crate) enum Places {
    Graph(Box<Routes>),
    Points { sites: Box<Spots>, clients: Box<Spots>, is_geographic: bool, costs: Points },
    Table { sites: Box<Labels>, clients: Box<Labels>, costs: CostTable },
}

/// Named points.
#[derive(Clone, Debug)]
pub(crate) struct Spots {
    pub labels: Labels,
    pub positions: Vec<[f64; 2]>,
}

impl From<Graph> for Places {
    fn from(graph: Graph) -> Self {
        Self::Graph(Box::new(Routes::new(graph)))
    }
}

impl Places {
    /// Points that are both sites and clients.
    pub fn points(labels: Labels, positions: Vec<[f64; 2]>, metric: Metric) -> Result<Self> {
        let spots = Spots { labels, positions };
        Self::points_apart(spots.clone(), spots, metric)
    }

    pub fn points_apart(sites: Spots, clients: Spots, metric: Metric) -> Result<Self> {
        let costs = Points::new(&sites.positions, &clients.positions, metric)?;
        Ok(Self::Points {
            sites: sites.into(),
            clients: clients.into(),
            is_geographic: metric == Metric::Haversine,
            costs,
        })
    }

    pub fn table(
        sites: Labels,
        clients: Labels,
        entries: impl IntoIterator<Item = (Client, Site, f64)>,
    ) -> Result<Self> {
        let costs = CostTable::new(sites.len(), clients.len(), entries)?;
        Ok(Self::Table { sites: sites.into(), clients: clients.into(), costs })
    }

    pub fn costs(&self) -> &dyn Costs {
        match self {
            Self::Graph(routes) => &**routes,
            Self::Points { costs, .. } => costs,
            Self::Table { costs, .. } => costs,
        }
    }

    pub fn graph(&self) -> Option<&Graph> {
        if let Self::Graph(routes) = self { Some(&routes.graph) } else { None }
    }

    pub fn site_labels(&self) -> &Labels {
        match self {
            Self::Graph(routes) => routes.graph.labels(),
            Self::Points { sites, .. } => &sites.labels,
            Self::Table { sites, .. } => sites,
        }
    }

    pub fn client_labels(&self) -> &Labels {
        match self {
            Self::Graph(routes) => routes.graph.labels(),
            Self::Points { clients, .. } => &clients.labels,
            Self::Table { clients, .. } => clients,
        }
    }
}
