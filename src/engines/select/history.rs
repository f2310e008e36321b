//! How much branching on each column has raised the bound so far (pseudo-costs).

/// What one side of one split has shown.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rise {
    pub column: u32,
    pub taken: bool,
    /// The rise of the bound, relative to the first estimate for the column.
    pub factor: f64,
}

pub(super) struct History {
    /// The sum and number of factors, for leaving and for taking each column; last, for all
    /// columns.
    factors: Vec<[(f64, f64); 2]>,
}

impl History {
    pub fn new(columns: usize) -> Self {
        Self { factors: vec![[(0.0, 0.0); 2]; columns + 1] }
    }

    pub fn learn(&mut self, rise: Rise) {
        for index in [rise.column as usize, self.factors.len() - 1] {
            let (sum, count) = &mut self.factors[index][usize::from(rise.taken)];
            *sum = *sum + rise.factor;
            *count = *count + 1.0;
        }
    }

    /// The column's mean factor, drawn towards that of all columns.
    pub fn expected_factor(&self, column: u32, taken: bool) -> f64 {
        let [own, all] = [column as usize, self.factors.len() - 1]
            .map(|index| self.factors[index][usize::from(taken)]);
        if all.0 > 0.0 { (own.0 + all.0 / all.1) / (own.1 + 1.0) } else { 1.0 }
    }
}
