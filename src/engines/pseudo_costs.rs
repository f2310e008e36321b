//! How much branching on each column has raised the bound so far.

/// What one side of one branching has shown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    pub column: u32,
    /// Whether the column went up.
    pub taken: bool,
    /// The rise of the bound, relative to the first estimate for the column.
    pub factor: f64,
}

/// The sum and number of factors, for the way down and the way up.
type Tally = [(f64, f64); 2];

#[derive(Default)]
pub(crate) struct PseudoCosts {
    by_column: Vec<Tally>,
    overall: Tally,
}

impl PseudoCosts {
    pub fn learn(&mut self, seen: Observation) {
        let column = seen.column as usize;
        self.by_column.resize(self.by_column.len().max(column + 1), Tally::default());
        for tally in [&mut self.by_column[column], &mut self.overall] {
            let (sum, count) = &mut tally[usize::from(seen.taken)];
            *sum += seen.factor;
            *count += 1.0;
        }
    }

    /// The column's mean factor, drawn towards that of all columns.
    pub fn expected_factor(&self, column: u32, taken: bool) -> f64 {
        let side = usize::from(taken);
        let own = self.by_column.get(column as usize).map_or((0.0, 0.0), |tally| tally[side]);
        let all = self.overall[side];
        if all.0 > 0.0 { (own.0 + all.0 / all.1) / (own.1 + 1.0) } else { 1.0 }
    }
}
