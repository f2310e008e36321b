use std::sync::Arc;
use std::time::Instant;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Column, Plugin, Relation, Relaxation, RowId, Stage, optimise};
use crate::Result;
use crate::backend::{BackendKind, Var};
use crate::mip::Model;
use crate::problems::testing::{close, seeded};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Settings, Status, Step};

const ITEMS: usize = 8;

/// A binary program, whose objective is the sum of `values` plus a prize for each pair within it.
#[derive(Clone, Debug)]
struct Program {
    sense: Sense,
    values: Vec<f64>,
    /// Factors, and the most that they may add up to.
    rows: Vec<(Vec<f64>, f64)>,
    prizes: Vec<(u32, u32, f64)>,
}

impl Objective for Program {
    fn sense(&self) -> Sense {
        self.sense
    }

    fn step(&self) -> Step {
        Step::of(self.values.iter().copied().chain(self.prizes.iter().map(|prize| prize.2)))
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let items = Item::only_singles(solution)?;
        let sum = |factors: &[f64]| items.iter().map(|&item| factors[item as usize]).sum::<f64>();
        if self.rows.iter().any(|(factors, limit)| sum(factors) > *limit) {
            return Err("a row is broken".into());
        }
        let won =
            self.prizes.iter().filter(|prize| items.contains(&prize.0) && items.contains(&prize.1));
        Ok(Score::exact(
            sum(&self.values) - self.sense.sign() * won.map(|prize| prize.2).sum::<f64>(),
        ))
    }
}

impl Program {
    /// The least cost with each item within its range.
    fn least_cost(&self, range: impl Fn(Var) -> (f64, f64)) -> f64 {
        let fits = |bits: &u32| {
            (0..ITEMS as u32).all(|item| {
                (range(Var(item)).0..=range(Var(item)).1).contains(&f64::from(bits >> item & 1))
            })
        };
        let items =
            |bits: u32| Item::singles((0..ITEMS as u32).filter(|item| bits >> item & 1 == 1));
        let scores =
            (0..1 << ITEMS).filter(fits).filter_map(|bits| self.evaluate(&items(bits)).ok());
        scores.map(|score| self.sense.sign() * score.objective).fold(f64::INFINITY, f64::min)
    }

    fn model(&self, rows: usize) -> Model {
        let mut model = Model::new(self.sense);
        for (&value, item) in self.values.iter().zip(0..) {
            model.decision("x", value, Item::Single(item));
        }
        self.rows.iter().take(rows).for_each(|row| add(&mut model, row));
        model
    }

    fn check(&self, solve: impl Fn(&Run) -> Result<()>) {
        let least = self.least_cost(|_| (0.0, 1.0));
        for &backend in BackendKind::AVAILABLE {
            let settings = Settings::default().backend(backend);
            let run =
                Run::new(Arc::new(self.clone()), settings, Default::default(), Instant::now());
            solve(&run).unwrap();
            let incumbent = run.snapshot().incumbent;
            let found =
                incumbent.objective().map_or(f64::INFINITY, |found| self.sense.sign() * found);
            let status = if least.is_finite() { Status::Optimal } else { Status::Infeasible };
            assert_eq!(incumbent.status(), status, "{backend:?}");
            assert!(found == least || close(found, least), "{backend:?}: {found}, not {least}");
        }
    }
}

fn add(model: &mut Model, (factors, limit): &(Vec<f64>, f64)) {
    model.at_most("row", (0..).map(Var).zip(factors.iter().copied()), *limit);
}

fn programs(prizes: usize) -> impl Strategy<Value = Program> {
    const VALUES: [&[f64]; 3] = [
        &[-5.0, -2.0, -1.0, 0.0, 3.0, 4.0],
        &[-0.3, 1.0 / 3.0, -1.7, 2.0],
        &[-1e-9, 3e-9, -1.0, 1e9, -1e9 - 1.0, -1e15, 1e15],
    ];
    let row = (
        vec(select(vec![-2.0, -1.0, 0.0, 0.0, 1.0, 2.0, 3.0]), ITEMS),
        select(vec![-3.0, -1.0, 0.0, 2.0, 4.0]),
    );
    let prize = (0..4_u32, 4..ITEMS as u32, select(vec![1.0, 2.0, 6.0]));
    let values = select(&VALUES[..]).prop_flat_map(|values| vec(select(values), ITEMS));
    (select(vec![Sense::Min, Sense::Max]), values, vec(row, 0..6), vec(prize, 0..=prizes))
        .prop_map(|(sense, values, rows, prizes)| Program { sense, values, rows, prizes })
}

/// Brings in a column for each prize, and checks the bound of every node.
struct Prizes<'a> {
    program: &'a Program,
    /// The prizes without a column, with the rows that tie them to their two items.
    missing: Vec<(f64, [RowId; 2])>,
    /// What the last pricing has proven.
    bound: f64,
}

impl Plugin for Prizes<'_> {
    const PRICES: bool = true;

    fn price(&mut self, lp: &mut Relaxation, _: Stage, _: &Run) -> Result<f64> {
        let gain = |(prize, rows): &(f64, [RowId; 2])| {
            (prize + lp.dual(rows[0]) + lp.dual(rows[1])).max(0.0)
        };
        let total: f64 = self.missing.iter().map(gain).sum();
        self.bound = lp.bound() - total;
        if let Some(place) = self.missing.iter().position(|entry| gain(entry) > 0.0) {
            let (prize, rows) = self.missing.swap_remove(place);
            lp.add_column(Column::continuous(0.0..=1.0, -prize), rows.map(|row| (row, 1.0)));
        }
        Ok(total)
    }

    fn improve(&mut self, lp: &Relaxation, _: Stage, run: &Run) -> Result<()> {
        let least = self.program.least_cost(|var| lp.range(var));
        assert!(self.bound <= least || least > self.cutoff(run));
        Ok(())
    }
}

fn by_pricing(program: &Program, run: &Run) -> Result<()> {
    let mut lp = Relaxation::new(&program.model(usize::MAX), run)?;
    let mut tie = |item: u32| lp.add_cut([(Var(item), -1.0)], Relation::AtMost, 0.0);
    let missing =
        program.prizes.iter().map(|&(one, other, prize)| (prize, [tie(one), tie(other)])).collect();
    optimise(&mut lp, &mut Prizes { program, missing, bound: 0.0 }, run)
}

struct LazyRows<'a, Separate>(&'a mut Model, Separate);

impl<Separate: FnMut(&mut Model, &[f64])> Plugin for LazyRows<'_, Separate> {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, _: &Run) -> Result<()> {
        let before = self.0.row_count();
        if stage.is_integral {
            (self.1)(self.0, lp.values());
        }
        for row in self.0.matrix.rows().skip(before) {
            lp.add_cut(row.terms.iter().copied(), row.relation, row.rhs);
        }
        Ok(())
    }
}

fn by_lazy_rows(program: &Program, run: &Run) -> Result<()> {
    let mut model = program.model(1);
    let separate = |model: &mut Model, values: &[f64]| {
        let is_broken = |row: &&(Vec<f64>, f64)| {
            row.0.iter().zip(values).map(|(a, x)| a * x).sum::<f64>() > row.1 + 0.5
        };
        program.rows.iter().find(is_broken).into_iter().for_each(|row| add(model, row));
    };
    optimise(&mut Relaxation::new(&model, run)?, &mut LazyRows(&mut model, separate), run)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lazy_rows_reach_the_optimum(program in programs(0)) {
        program.check(|run| by_lazy_rows(&program, run));
    }

    #[test]
    fn pricing_reaches_the_optimum_with_valid_bounds_at_every_node(program in programs(6)) {
        program.check(|run| by_pricing(&program, run));
    }
}

#[test]
fn duals_and_reduced_costs_follow_each_change() {
    for &backend in BackendKind::AVAILABLE {
        let program =
            Program { sense: Sense::Min, values: vec![2.0, 3.0], rows: vec![], prizes: vec![] };
        let model = program.model(0);
        let run = Run::new(
            Arc::new(program),
            Settings::default().backend(backend),
            Default::default(),
            Instant::now(),
        );
        let mut lp = Relaxation::new(&model, &run).unwrap();
        let row = lp.add_row([(Var(0), 2.0), (Var(1), 1.0)], Relation::AtLeast, 1.0);
        let solved = |lp: &mut Relaxation, expected: [f64; 3]| {
            lp.solve(f64::INFINITY, &run).unwrap();
            let found = [lp.bound(), lp.dual(row), lp.reduced_cost(Var(1))];
            assert!(
                found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-8),
                "{backend:?}: {found:?}"
            );
        };
        solved(&mut lp, [1.0, 1.0, 2.0]);
        lp.restrict(Var(0), 0.0, 0.25);
        solved(&mut lp, [2.0, 3.0, 0.0]);
        lp.add_column(Column::continuous(0.0..=1.0, 1.5), [(row, 1.0)]);
        solved(&mut lp, [1.25, 1.5, 1.5]);
        lp.add_row([(Var(0), 1.0)], Relation::AtLeast, 0.5);
        lp.solve(f64::INFINITY, &run).unwrap();
        assert_eq!(lp.bound(), f64::INFINITY, "{backend:?}");
    }
}
