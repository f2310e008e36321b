//! What is left of an instance once some columns are decided.

use super::instance::Cover;
use super::lagrangian::Duals;
use crate::base::Lists;
use crate::engines::budget::Decision;
use crate::graph::components::Components;

/// A feasible instance without empty rows or columns.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub cover: Cover,
    pub duals: Duals,
    /// Each column's number in the instance that this is a part of, ascending.
    pub names: Vec<u32>,
    /// The names of the columns that are decided to be in the cover.
    pub taken: Vec<u32>,
    pub taken_cost: f64,
}

impl Part {
    /// `None` if the instance is infeasible.
    pub fn of(cover: &Cover) -> Option<Self> {
        let count = cover.costs.len();
        let duals = Duals { multipliers: vec![0.0; cover.rows.len()], primal: vec![0.0; count] };
        Self::whole(cover.clone(), duals).restricted(&vec![Decision::Free; count])
    }

    fn whole(cover: Cover, duals: Duals) -> Self {
        Self {
            names: (0..cover.costs.len() as u32).collect(),
            cover,
            duals,
            taken: Vec::new(),
            taken_cost: 0.0,
        }
    }

    /// The same open columns as an instance of their own, named by position.
    pub fn detached(&self) -> Self {
        Self::whole(self.cover.clone(), self.duals.clone())
    }

    pub fn is_solved(&self) -> bool {
        self.cover.rows.len() == 0
    }

    /// The names of the taken columns and of `columns`.
    pub fn completed(&self, columns: &[u32]) -> Vec<u32> {
        self.taken
            .iter()
            .copied()
            .chain(columns.iter().map(|&column| self.names[column as usize]))
            .collect()
    }

    /// A cover of the open rows that keeps what it can of the columns with these `names`.
    pub fn cover_near(&self, names: &[u32]) -> Vec<u32> {
        let mut primal = vec![0.0; self.names.len()];
        self.positions(names).for_each(|column| primal[column as usize] = 1.0);
        self.cover.rounded(&primal)
    }

    /// The open columns among those with these `names`.
    pub fn positions(&self, names: &[u32]) -> impl Iterator<Item = u32> {
        names
            .iter()
            .filter_map(|name| self.names.binary_search(name).ok())
            .map(|column| column as u32)
    }

    /// Applies `decisions`; `None` if no cover agrees with them.
    pub fn restricted(&self, decisions: &[Decision]) -> Option<Self> {
        self.without(decisions, vec![true; self.cover.rows.len()])
    }

    /// Also leaves out the rows that are not `open`, which every cover of the others must hit.
    pub fn without(&self, decisions: &[Decision], mut open: Vec<bool>) -> Option<Self> {
        let cover = &self.cover;
        let taken: Vec<u32> = (0..decisions.len() as u32)
            .filter(|&column| decisions[column as usize] == Decision::In)
            .collect();
        for &column in &taken {
            cover.columns.get(column as usize).iter().for_each(|&row| open[row as usize] = false);
        }
        let mut rows = Vec::new();
        let mut spare = cover.spare;
        let mut total = 0.0;
        let mut is_used = vec![false; decisions.len()];
        for row in (0..open.len()).filter(|&row| open[row]) {
            let mut is_empty = true;
            for &column in cover
                .rows
                .get(row)
                .iter()
                .filter(|&&column| decisions[column as usize] == Decision::Free)
            {
                is_used[column as usize] = true;
                is_empty = false;
            }
            if is_empty {
                spare -= cover.weights[row];
            } else {
                total += cover.weights[row];
                rows.push(row as u32);
            }
        }
        if spare < 0.0 {
            return None;
        }
        if total <= spare {
            rows.clear();
            is_used.fill(false);
        }
        let columns: Vec<u32> =
            (0..decisions.len() as u32).filter(|&column| is_used[column as usize]).collect();
        let mut part = self.select(&rows, &columns, spare, &mut vec![None; decisions.len()]);
        part.taken = self.completed(&taken);
        part.taken_cost = self.taken_cost + cover.cost(&taken);
        Some(part)
    }

    /// `position` is scratch space that must hold nothing for the other columns of `rows`.
    fn select(
        &self,
        rows: &[u32],
        columns: &[u32],
        mut spare: f64,
        position: &mut [Option<u32>],
    ) -> Self {
        fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
            indices.iter().map(|&index| values[index as usize]).collect()
        }
        let cover = &self.cover;
        columns
            .iter()
            .zip(0..)
            .for_each(|(&column, place)| position[column as usize] = Some(place));
        let entries = |&row: &u32| {
            cover.rows.get(row as usize).iter().filter_map(|&column| position[column as usize])
        };
        let mut weights = pick(&cover.weights, rows);
        let mut duals = Duals {
            multipliers: pick(&self.duals.multipliers, rows),
            primal: pick(&self.duals.primal, columns),
        };
        if weights.iter().all(|&weight| weight > spare) {
            weights.fill(1.0);
            spare = 0.0;
            if cover.is_partial() {
                // The multipliers of a partial cover are in other units.
                duals.multipliers.fill(0.0);
            }
        }
        let cover = Cover::weighted(
            pick(&cover.costs, columns),
            rows.iter().map(entries).collect(),
            weights,
            spare,
        );
        Self { cover, duals, names: pick(&self.names, columns), taken: Vec::new(), taken_cost: 0.0 }
    }

    /// The independent parts, smallest first, with nothing taken; `None` unless there are several.
    pub fn split(&self) -> Option<Vec<Self>> {
        let cover = &self.cover;
        if cover.is_partial() {
            return None;
        }
        let links =
            cover.rows.iter().flat_map(|row| row[1..].iter().map(|&column| (row[0], column)));
        let components = Components::from_edges(cover.costs.len(), links);
        if components.count() < 2 {
            return None;
        }
        let rows = grouped(
            cover.rows.iter().map(|row| components.of[row[0] as usize]),
            components.count(),
        );
        let columns = grouped(components.of.iter().copied(), components.count());
        let mut position = vec![None; cover.costs.len()];
        let mut parts: Vec<_> = rows
            .iter()
            .zip(columns.iter())
            .map(|(rows, columns)| self.select(rows, columns, 0.0, &mut position))
            .collect();
        parts.sort_by_key(|part| part.cover.size());
        Some(parts)
    }
}

/// For each group, the positions in `groups` that name it.
fn grouped(groups: impl Iterator<Item = u32>, count: usize) -> Lists {
    groups.map(|group| [group]).collect::<Lists>().transposed(count)
}
