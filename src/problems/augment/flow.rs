//! Minimum cuts in the support of a relaxed solution, by shortest augmenting paths.

use crate::graph::Adjacency;

/// Capacities up to this are noise of the solver.
const NO_CAPACITY: f64 = 1e-7;

/// A cut that falls short by less is not worth a row.
const LEAST_VIOLATION: f64 = 1e-3;

pub(super) struct FlowNetwork {
    /// Each arc's tail, head and capacity.
    arcs: Vec<(u32, u32, f64)>,
    /// Each arc at both its ends.
    ends: Adjacency,
    flows: Vec<f64>,
    is_source: Vec<bool>,
    /// For each node, the last search that met it and the arc by which it leads to the sink.
    met: Vec<(usize, u32)>,
    search: usize,
}

impl FlowNetwork {
    pub fn new(node_count: usize, root: u32, arcs: impl Iterator<Item = (u32, u32, f64)>) -> Self {
        let arcs: Vec<_> = arcs.filter(|arc| arc.2 > NO_CAPACITY).collect();
        Self {
            ends: Adjacency::undirected(node_count, arcs.iter().map(|arc| (arc.0, arc.1))),
            flows: vec![0.0; arcs.len()],
            arcs,
            is_source: (0..node_count).map(|node| node == root as usize).collect(),
            met: vec![(0, 0); node_count],
            search: 0,
        }
    }

    /// The smallest set around `sink`, and without the root, into which less than `demand` can
    /// flow.
    ///
    /// Ask in order of falling demand. Each sink then becomes a source, which keeps the searches
    /// short: a cut around it and a later sink would have been too small for it as well.
    pub fn short_cut(&mut self, sink: u32, demand: f64) -> Option<Vec<u32>> {
        let mut missing = if self.is_source[sink as usize] { 0.0 } else { demand };
        let mut used = Vec::new();
        let mut inside = None;
        while missing > LEAST_VIOLATION && inside.is_none() {
            match self.search_from(sink) {
                Ok(source) => {
                    let path = self.path(source, sink);
                    let amount = path
                        .iter()
                        .map(|&(arc, from)| self.room(arc, from))
                        .fold(missing, f64::min);
                    for &(arc, from) in &path {
                        self.flows[arc] += if self.arcs[arc].0 == from { amount } else { -amount };
                    }
                    missing -= amount;
                    used.extend(path);
                }
                Err(nodes) => inside = Some(nodes),
            }
        }
        used.into_iter().for_each(|(arc, _)| self.flows[arc] = 0.0);
        self.is_source[sink as usize] = true;
        inside
    }

    /// What more can leave the end `from` along the arc or against it.
    fn room(&self, arc: usize, from: u32) -> f64 {
        let (tail, _, capacity) = self.arcs[arc];
        if tail == from { capacity - self.flows[arc] } else { self.flows[arc] }
    }

    /// The nearest source that can send more to `sink`, or else all nodes that can.
    fn search_from(&mut self, sink: u32) -> Result<u32, Vec<u32>> {
        self.search += 1;
        self.met[sink as usize].0 = self.search;
        let mut nodes = vec![sink];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            next += 1;
            for (from, arc) in self.ends.arcs(node) {
                if self.met[from as usize].0 != self.search
                    && self.room(arc as usize, from) > NO_CAPACITY
                {
                    self.met[from as usize] = (self.search, arc);
                    if self.is_source[from as usize] {
                        return Ok(from);
                    }
                    nodes.push(from);
                }
            }
        }
        Err(nodes)
    }

    /// Each arc of the last search's path, with the end at which it is entered.
    fn path(&self, mut node: u32, sink: u32) -> Vec<(usize, u32)> {
        let mut path = Vec::new();
        while node != sink {
            let arc = self.met[node as usize].1 as usize;
            path.push((arc, node));
            let (tail, head, _) = self.arcs[arc];
            node = if tail == node { head } else { tail };
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_cut_is_found_just_if_one_is_too_small(
            arcs in prop::collection::vec((0..6_u32, 1..6_u32, 1..4_u8), 0..30),
        ) {
            let arcs = arcs.iter().map(|&(tail, head, size)| (tail, head, f64::from(size) / 4.0));
            let entering = |set: u32| -> f64 {
                let enters = |arc: &(u32, u32, f64)| set >> arc.0 & 1 < set >> arc.1 & 1;
                arcs.clone().filter(enters).map(|arc| arc.2).sum()
            };
            let mut network = FlowNetwork::new(6, 0, arcs.clone());
            let cuts = Vec::from_iter((1..6).filter_map(|sink| network.short_cut(sink, 1.0)));
            for inside in &cuts {
                prop_assert!(!inside.contains(&0));
                prop_assert!(entering(inside.iter().map(|node| 1 << node).sum()) < 1.0);
            }
            prop_assert_eq!(cuts.is_empty(), (1..32).all(|set| entering(2 * set) >= 1.0));
        }
    }
}
