//! A ceiling for each edge, such that no set of r open edges adds more than the sum of their
//! ceilings.
//!
//! Let the coupling of two edges be |A_ef| / √(A_ee A_ff), and c_e the sum of e's r − 1 largest
//! couplings. By Gershgorin's argument A_S ⪰ diag(A_ee (1 − c_e)), so tr(A_S⁻¹ Q_S) ≤ Σ Q_ee /
//! (A_ee (1 − c_e)) while all c_e < 1.

use super::matrices::EdgeMatrices;
use crate::solve::tolerance::ELIMINATION;

/// The most that an edge adds in a set, given what it adds alone and a limit on its couplings with
/// the rest.
pub(super) fn ceiling(gain: f64, coupling: f64) -> f64 {
    if coupling < 1.0 - 2.0 * ELIMINATION {
        gain / (1.0 - ELIMINATION - coupling)
    } else {
        f64::INFINITY
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    /// What the edge adds alone.
    pub gain: f64,
    /// The sum of the couplings that count for the ceiling.
    coupling: f64,
    pub ceiling: f64,
    pub strongest_coupling: f64,
    /// The least of the couplings that count for the ceiling.
    weakest_coupling: f64,
}

pub(super) struct Ceilings<'a> {
    table: &'a EdgeMatrices,
    /// The rows not yet branched on, sorted.
    pub open: Vec<usize>,
    pub of: Vec<Standing>,
    /// 1/√A_ee.
    scales: Vec<f64>,

    /// Room for the r − 1 largest couplings.
    largest: Vec<f64>,
}

impl<'a> Ceilings<'a> {
    /// For sets of `size` ≥ 2 edges.
    pub fn new(table: &'a EdgeMatrices, size: usize) -> Self {
        let count = table.edges.len();
        let mut ceilings = Self {
            table,
            open: (0..count).collect(),
            of: vec![Standing::default(); count],
            scales: (0..count).map(|e| table.at(e, e).a.sqrt().recip()).collect(),
            largest: vec![0.0; size - 1],
        };
        // One pass along the stored triangle serves both ends of each entry.
        let width = size - 1;
        let mut lists = vec![0.0; count * width];
        let mut weakest = vec![0.0; count];
        for e in 0..count {
            let (earlier, own) = lists.split_at_mut(e * width);
            let own = &mut own[..width];
            let scale = ceilings.scales[e];
            let others = table.row(e)[..e].iter().zip(&ceilings.scales).zip(&mut weakest);
            for (f, ((entry, other_scale), weakest)) in others.enumerate() {
                let coupling = entry.a.abs() * (other_scale * scale);
                keep_largest(own, coupling);
                if coupling > *weakest {
                    let list = &mut earlier[f * width..][..width];
                    keep_largest(list, coupling);
                    *weakest = list[width - 1];
                }
            }
            weakest[e] = own[width - 1];
        }
        lists.chunks(width).enumerate().for_each(|(e, list)| ceilings.settle(e, list));
        ceilings
    }

    #[inline]
    pub fn coupling(&self, e: usize, f: usize) -> f64 {
        self.table.at(e, f).a.abs() * (self.scales[f] * self.scales[e])
    }

    fn update(&mut self, e: usize) {
        let mut largest = std::mem::take(&mut self.largest);
        largest.fill(0.0);
        self.open
            .iter()
            .filter(|&&f| f != e)
            .for_each(|&f| keep_largest(&mut largest, self.coupling(e, f)));
        self.settle(e, &largest);
        self.largest = largest;
    }

    fn settle(&mut self, e: usize, largest: &[f64]) {
        let gain = self.table.at(e, e).q / self.table.at(e, e).a;
        self.of[e] = Standing {
            gain,
            ceiling: ceiling(gain, largest.iter().sum()),
            strongest_coupling: largest[0],
            weakest_coupling: largest[largest.len() - 1],
            coupling: largest.iter().sum(),
        };
    }

    /// Takes a row out of the open ones, which lowers the ceilings of those coupled with it.
    pub fn close(&mut self, row: usize) {
        self.open.retain(|&e| e != row);
        for place in 0..self.open.len() {
            let e = self.open[place];
            let coupling = self.coupling(self.open[place], row);
            if coupling >= self.of[e].weakest_coupling && coupling > ELIMINATION {
                self.update(e);
            }
        }
    }

    /// The open row with the highest ceiling, and among those without any the most coupled, whose
    /// closing helps the others most.
    pub fn highest(&self) -> usize {
        let order = |a: &Standing, b: &Standing| {
            a.ceiling.total_cmp(&b.ceiling).then(a.coupling.total_cmp(&b.coupling))
        };
        self.open
            .iter()
            .copied()
            .max_by(|&e, &f| order(&self.of[e], &self.of[f]))
            .expect("a row is open")
    }

    /// The `count` highest ceilings of open rows, falling.
    pub fn top(&self, count: usize) -> Vec<f64> {
        let mut top = vec![0.0; count];
        self.open.iter().for_each(|&e| keep_largest(&mut top, self.of[e].ceiling));
        top
    }
}

/// Inserts `value` into a falling list, if it beats the last entry.
#[inline]
fn keep_largest(largest: &mut [f64], value: f64) {
    let mut place = largest.len() - 1;
    if value > largest[place] {
        while place > 0 && value > largest[place - 1] {
            largest[place] = largest[place - 1];
            place -= 1;
        }
        largest[place] = value;
    }
}
