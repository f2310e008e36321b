//! The instance, its objective and its simple bounds.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::network::{Edge, LedGraph, Measure};
use super::shortfall::Shortfall;
use crate::graph::{Graph, Vertex};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub leaders: Vec<Vertex>,
    /// How many followers must rank as high as the leaders.
    pub followers: usize,
    pub measure: Measure,
}

pub(crate) struct Hide {
    pub(super) network: LedGraph,
    /// How many followers must rank as high as the leaders.
    pub(super) wanted: usize,
    /// What the methods work on.
    pub(super) shortfall: Shortfall,
}

impl Hide {
    pub(super) fn new(graph: Graph, leaders: &[Vertex], wanted: usize, measure: Measure) -> Self {
        let mut is_leader = vec![false; graph.vertex_count()];
        leaders.iter().for_each(|&leader| is_leader[leader as usize] = true);
        let network = LedGraph { graph, is_leader, measure };
        Self { shortfall: Shortfall::new(&network, wanted), network, wanted }
    }

    /// Why there is no solution, if there is none.
    pub(super) fn obstacle(&self) -> Option<String> {
        let network = &self.network;
        let shortfall = &self.shortfall;
        let wanted = self.wanted;
        let count = network.followers().count();
        if wanted > count {
            return Some(format!("{wanted} followers are asked for, and there are only {count}"));
        }
        let short =
            shortfall.missing.checked_sub(shortfall.prospects.len()).filter(|&short| short > 0)?;
        Some(format!(
            "even with every edge between followers, only {} of them reach the top leader's {} of \
             {}",
            wanted - short,
            network.measure_name(),
            shortfall.level
        ))
    }

    /// The share of the new edges, in halves, that falls to a lifted vertex. It lacks `deficit`
    /// edges, and can split the cost of one with each of `unjoined` other lifted vertices.
    pub(super) fn halves(deficit: usize, unjoined: usize) -> usize {
        2 * deficit - deficit.min(unjoined)
    }

    /// The least share of a vertex, whoever else is lifted.
    pub(super) fn least_halves(&self, vertex: Vertex) -> usize {
        let deficit = self.shortfall.level.saturating_sub(self.network.graph.degree(vertex));
        match self.network.measure {
            Measure::Degree => Self::halves(deficit, self.shortfall.missing.saturating_sub(1)),
            Measure::Core => deficit,
        }
    }

    /// The sum of the `count` least shares among the prospects.
    pub(super) fn cheapest_halves(&self, count: usize) -> usize {
        let mut shares: Vec<usize> =
            self.shortfall.prospects.iter().map(|&vertex| self.least_halves(vertex)).collect();
        shares.sort_unstable();
        shares.iter().take(count).sum()
    }

    pub(super) fn lower_bound(&self) -> usize {
        let shortfall = &self.shortfall;
        // An edge raises a degree or a core number by at most 1.
        let climb = shortfall.prospects[..shortfall.missing]
            .last()
            .map_or(0, |&last| shortfall.level - shortfall.ranks[last as usize]);
        climb.max(self.cheapest_halves(shortfall.missing).max(self.best_omission().1).div_ceil(2))
    }

    /// By degree, a follower who lacks few edges can share few with the others, and may as well be
    /// lifted for nothing by theirs. Leaving the highest ones out of the problem is a relaxation in
    /// which the others have fewer partners. This is how many to leave out, and the bound in
    /// halves.
    pub(super) fn best_omission(&self) -> (usize, usize) {
        let Shortfall { missing, prospects, gaps, .. } = &self.shortfall;
        if self.network.measure == Measure::Core {
            return (0, 0);
        }
        let deficits: Vec<usize> =
            prospects[..*missing].iter().map(|&vertex| gaps[vertex as usize]).collect();
        let mut sums = vec![0];
        deficits.iter().for_each(|deficit| sums.push(sums[sums.len() - 1] + deficit));
        let bound = |omitted: usize| {
            let partners = missing - omitted - 1;
            let needy = deficits.partition_point(|&deficit| deficit <= partners).max(omitted);
            let shared = sums[needy] - sums[omitted] + partners * (missing - needy);
            (omitted, 2 * (sums[*missing] - sums[omitted]) - shared)
        };
        (0..*missing).rev().map(bound).max_by_key(|found| found.1).unwrap_or_default()
    }

    /// Offers edges that lift enough followers. By core number, the needless ones are dropped
    /// first.
    pub(super) fn offer(&self, mut edges: Vec<Edge>, run: &Run) {
        let network = &self.network;
        let level = self.shortfall.level;
        if network.measure == Measure::Core {
            let adjacency = network.with(&edges);
            let ranks = network.ranks(&adjacency);
            let is_high = |vertex: Vertex| ranks[vertex as usize] >= level;
            let degree = |vertex| {
                adjacency.neighbours(vertex).iter().filter(|&&other| is_high(other)).count()
            };
            let mut degrees: Vec<usize> = network.graph.vertices().map(degree).collect();
            edges.retain(|&(u, v)| {
                if !is_high(u) || !is_high(v) {
                    return false;
                }
                let needed = degrees[u as usize] == level || degrees[v as usize] == level;
                degrees[u as usize] -= usize::from(!needed);
                degrees[v as usize] -= usize::from(!needed);
                needed
            });
        }
        run.offer(&Item::edges(edges));
    }
}

impl Objective for Hide {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::ONE
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let network = &self.network;
        let added = Item::only_edges(solution)?;
        let mut seen = FxHashSet::default();
        for &(u, v) in &added {
            let fault = if u == v {
                "is a loop"
            } else if network.is_leader[u as usize] || network.is_leader[v as usize] {
                "ends at a leader"
            } else if network.graph.find_edge(u, v).is_some() {
                "is an edge already"
            } else if !seen.insert((u.min(v), u.max(v))) {
                "is listed twice"
            } else {
                continue;
            };
            return Err(format!("{}:{} {fault}", network.graph.label(u), network.graph.label(v)));
        }
        let ranks = network.ranks(&network.with(&added));
        let level = network.top_leader(&ranks);
        let high = network.followers_at(level, &ranks);
        if high < self.wanted {
            let measure = network.measure_name();
            let wanted = self.wanted;
            return Err(format!(
                "{high} followers reach the top leader's {measure} of {level}, and {wanted} must"
            ));
        }
        Ok(Score::exact(added.len() as f64)
            .with("top_leader", level)
            .with("followers_as_high", high))
    }
}
