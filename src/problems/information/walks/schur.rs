//! The Schur complement onto four terminals, as walks estimate it.
//!
//! Cut where each side first meets a terminal, a walk of ℓ edges adds 1/ℓ to the link between those
//! two terminals.

use super::sample::Places;

/// The terminals: the hub, the ends of an edge, and one more vertex.
pub(super) const HUB: usize = 0;
pub(super) const X: usize = 1;
pub(super) const Y: usize = 2;
pub(super) const U: usize = 3;

/// Where the link between two terminals is stored. The last place takes the walks that return, and
/// is never read.
const PLACE: [[usize; 4]; 4] = [[6, 0, 1, 2], [0, 6, 3, 4], [1, 3, 6, 5], [2, 4, 5, 6]];

/// A walk cut at the first terminal on each side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    /// For each side, four times its steps plus its terminal. The earlier of two is then a
    /// minimum, with no branch.
    sides: [u64; 2],
}

impl Cut {
    #[inline]
    fn at(terminal: usize, places: Places) -> Self {
        Self {
            sides: [
                4 * u64::from(places[0]) + terminal as u64,
                4 * u64::from(places[1]) + terminal as u64,
            ],
        }
    }

    pub fn at_hub(ends: Places) -> Self {
        Self::at(HUB, ends)
    }

    #[inline]
    pub fn and(self, terminal: usize, places: Places) -> Self {
        let other = Self::at(terminal, places);
        Self { sides: [self.sides[0].min(other.sides[0]), self.sides[1].min(other.sides[1])] }
    }

    #[inline]
    pub fn terminals(self) -> [usize; 2] {
        [self.sides[0] as usize % 4, self.sides[1] as usize % 4]
    }

    #[inline]
    fn weight(self) -> f64 {
        // Signed numbers convert in one instruction.
        1.0 / (self.sides[0] / 4 + self.sides[1] / 4 + 1) as i64 as f64
    }

    /// What it adds between the hub and its only other terminal.
    #[inline]
    pub fn weight_to_hub(self) -> f64 {
        let [a, b] = self.terminals();
        f64::from(u8::from(a != b)) * self.weight()
    }
}

/// Summed weights, not yet divided by the number of walks for each edge.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Schur([f64; 7]);

impl Schur {
    #[inline]
    pub fn add_cut(&mut self, cut: Cut, sign: f64) {
        let [a, b] = cut.terminals();
        self.add(a, b, sign * cut.weight());
    }

    #[inline]
    pub fn add(&mut self, a: usize, b: usize, weight: f64) {
        self.0[PLACE[a][b]] += weight;
    }

    pub fn plus(mut self, other: &Self, sign: f64) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(sum, weight)| *sum += sign * weight);
        self
    }

    /// Potentials of X, Y and U, with the hub at 0. Removing the edge adds the square of a
    /// difference to the resistance between two vertices. `first_end` is X, or the hub if the edge
    /// is one of its own; the other end is Y.
    ///
    /// `None` if these walks show no way round the edge.
    pub fn rises(&self, first_end: usize, walks_per_edge: usize) -> Option<[f64; 3]> {
        const NEGLIGIBLE: f64 = 1e-7;
        let link = |a: usize, b: usize| {
            if a == b { 0.0 } else { self.0[PLACE[a][b]] / walks_per_edge as f64 }
        };
        let degree = |a: usize| (0..4).map(|b| link(a, b)).sum::<f64>();
        // A terminal that no walk links stays at potential 0.
        let [xx, yy, uu] = [X, Y, U].map(|a| if degree(a) > NEGLIGIBLE { degree(a) } else { 1.0 });
        let xy = link(X, Y);
        let xu = link(X, U);
        let yu = link(Y, U);
        let xx = xx - xu * xu / uu;
        let yy = yy - yu * yu / uu;
        let xy = xy + xu * yu / uu;
        let inflow = f64::from(first_end == X);
        let determinant = xx * yy - xy * xy;
        let x = (inflow * yy - xy) / determinant;
        let y = (inflow * xy - xx) / determinant;
        let slack = 1.0 - (inflow * x - y);
        (determinant > NEGLIGIBLE && slack > NEGLIGIBLE)
            .then(|| [x, y, (xu * x + yu * y) / uu].map(|at| at / slack.sqrt()))
    }
}
