//! Who goes where under a solution of a location problem.

/// The chosen sites and all clients.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignments {
    pub sites: Vec<Site>,
    pub clients: Vec<Client>,
    /// Coordinates are `[longitude, latitude]` rather than `[x, y]`.
    pub geographic: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub label: String,
    /// A vertex needs none here: it gets those of the graph's file.
    pub coordinates: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Client {
    pub label: String,
    /// Its nearest site, by position in `sites`, and the distance from there. `None` if no site
    /// serves it.
    pub served: Option<(usize, f64)>,
    pub demand: f64,
    pub coordinates: Option<[f64; 2]>,
}

/// What one site serves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    pub demand: f64,
    pub clients: usize,
}

impl Assignments {
    /// By position in `sites`.
    pub fn loads(&self) -> Vec<Load> {
        let mut loads = vec![Load::default(); self.sites.len()];
        for client in &self.clients {
            if let Some((site, _)) = client.served {
                loads[site].demand += client.demand;
                loads[site].clients += 1;
            }
        }
        loads
    }
}
