//! What is left of an instance at a node of the search, and the bound on what it can still save.
//!
//! Each row shares out its weight among its edges. A row is saved only if all of them go, so no
//! `budget` edges save more than the `budget` largest loads. That holds for any shares; the most
//! even ones give the LP bound.

use super::rows::Rows;
use crate::engines::budget::Decision;

/// Open edges are numbered from 0 in each node.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The instance's number for each open edge.
    pub edges: Vec<u32>,
    pub removed: Vec<u32>,
    /// How many more edges may go.
    pub budget: usize,
    /// The weight of the rows that `removed` saves.
    pub saved: f64,
    /// The weight of the rows that wait for this edge alone.
    pub own: Vec<f64>,
    /// `own` plus the edge's shares.
    pub loads: Vec<f64>,
    /// The rows that wait for two or more edges.
    rows: Vec<Row>,
    members: Vec<u32>,
    shares: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Row {
    span: std::ops::Range<usize>,
    weight: f64,
}

impl Node {
    pub fn root(rows: &Rows, budget: usize) -> Self {
        let mut root = Self::without_rows(
            (0..rows.edge_count as u32).collect(),
            vec![0.0; rows.edge_count],
            budget,
        );
        for (members, weight) in rows.iter() {
            root.push_row(
                members.iter().map(|&edge| (edge, weight / members.len() as f64)),
                weight,
            );
        }
        root
    }

    fn without_rows(edges: Vec<u32>, own: Vec<f64>, budget: usize) -> Self {
        Self { edges, budget, loads: own.clone(), own, ..Self::default() }
    }

    /// The node after these decisions, with the rows for whose edges `is_wanted` holds. Its shares
    /// start from these.
    pub fn child(&self, decisions: &[Decision], is_wanted: impl Fn(&[u32]) -> bool) -> Self {
        let having =
            |decision| (0..decisions.len()).filter(move |&edge| decisions[edge] == decision);
        let mut child = Self::without_rows(
            having(Decision::Free).map(|edge| self.edges[edge]).collect(),
            having(Decision::Free).map(|edge| self.own[edge]).collect(),
            self.budget - having(Decision::In).count(),
        );
        child.removed = self
            .removed
            .iter()
            .copied()
            .chain(having(Decision::In).map(|edge| self.edges[edge]))
            .collect();
        child.saved = self.saved + having(Decision::In).map(|edge| self.own[edge]).sum::<f64>();
        child.rows.reserve(self.rows.len());
        child.members.reserve(self.members.len());
        child.shares.reserve(self.members.len());
        let mut renumbered = vec![0; decisions.len()];
        having(Decision::Free).zip(0..).for_each(|(edge, number)| renumbered[edge] = number);
        for row in &self.rows {
            let members = &self.members[row.span.clone()];
            if members.iter().all(|&edge| decisions[edge as usize] != Decision::Out)
                && is_wanted(members)
            {
                let entries = members.iter().zip(&self.shares[row.span.clone()]);
                let open = entries.filter(|entry| decisions[*entry.0 as usize] == Decision::Free);
                child.push_row(
                    open.map(|(&edge, &share)| (renumbered[edge as usize], share)),
                    row.weight,
                );
            }
        }
        child
    }

    fn push_row(&mut self, entries: impl Iterator<Item = (u32, f64)>, weight: f64) {
        let start = self.members.len();
        for (edge, share) in entries {
            self.members.push(edge);
            self.shares.push(share);
        }
        match self.members[start..] {
            [] => self.saved += weight,
            [edge] => {
                self.own[edge as usize] += weight;
                self.loads[edge as usize] += weight;
            }
            ref members if members.len() <= self.budget => {
                members
                    .iter()
                    .zip(&self.shares[start..])
                    .for_each(|(&edge, share)| self.loads[edge as usize] += share);
                return self.rows.push(Row { span: start..self.members.len(), weight });
            }
            _ => {}
        }
        self.members.truncate(start);
        self.shares.truncate(start);
    }

    pub fn rows(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.rows.iter().map(|row| (&self.members[row.span.clone()], row.weight))
    }

    pub fn bytes(&self) -> f64 {
        (12 * self.members.len() + size_of::<Row>() * self.rows.len()) as f64
    }

    /// Pours each row's weight anew onto the edges with the least load beyond their `charges` for
    /// the requirements. A new node's loads are a bound only after this.
    pub fn balance(&mut self, charges: &[f64]) {
        self.loads.iter_mut().zip(charges).for_each(|(load, charge)| *load -= charge);
        self.pour();
        self.loads.iter_mut().zip(charges).for_each(|(load, charge)| *load += charge);
    }

    fn pour(&mut self) {
        let mut others = vec![0.0; self.edges.len()];
        for row in &self.rows {
            let members = &self.members[row.span.clone()];
            let shares = &mut self.shares[row.span.clone()];
            let others = &mut others[..members.len()];
            for ((other, &edge), share) in others.iter_mut().zip(members).zip(&*shares) {
                *other = self.loads[edge as usize] - share;
            }
            let level = water_level(others, row.weight);
            for ((&other, &edge), share) in others.iter().zip(members).zip(shares) {
                let load = if other > level { other } else { level };
                *share = load - other;
                self.loads[edge as usize] = load;
            }
        }
    }
}

/// The level to which `volume` fills a basin with these `floors`. It is approached from above, so
/// it is never short.
fn water_level(floors: &[f64], volume: f64) -> f64 {
    let mut level = volume
        + floors.iter().fold(f64::INFINITY, |low, &floor| if floor < low { floor } else { low });
    let mut flooded = usize::MAX;
    loop {
        let mut count = 0;
        let mut sum = 0.0;
        for &floor in floors {
            count += usize::from(floor <= level);
            sum += f64::from(u8::from(floor <= level)) * floor;
        }
        if count >= flooded || count == 0 {
            return level;
        }
        flooded = count;
        level = (volume + sum) / count as f64;
        if count == 1 {
            return level;
        }
    }
}
