use proptest::collection::vec;
use proptest::prelude::*;

use super::{Constraint, Model, Variable};
use crate::problems::testing::seeded;
use crate::{BackendKind, Error, Sense, Settings, Status};

const VARIABLES: usize = 4;

/// Each variable is -1, 0, 1 or 2, and all rows but the first come on demand.
fn check(costs: &[i32], rows: &[(Vec<i32>, i32)], start: &[i32]) {
    let sum =
        |factors: &[i32], point: &[i32]| factors.iter().zip(point).map(|(a, x)| a * x).sum::<i32>();
    let points = (0..1 << (2 * VARIABLES)).map(|bits| {
        (0..VARIABLES).map(|place| (bits >> (2 * place) & 3) - 1).collect::<Vec<i32>>()
    });
    let feasible =
        points.filter(|point| rows.iter().all(|(factors, limit)| sum(factors, point) <= *limit));
    let optimum = feasible.map(|point| f64::from(sum(costs, &point))).reduce(f64::max);

    let mut model = Model::new(Sense::Max);
    let variables: Vec<Variable> =
        costs.iter().map(|&cost| model.integer("x", -1..=2, cost.into())).collect();
    let terms = |factors: &[i32]| {
        variables
            .iter()
            .copied()
            .zip(factors.iter().map(|&factor| f64::from(factor)))
            .collect::<Vec<_>>()
    };
    let mut lazy: Vec<_> = rows
        .iter()
        .map(|(factors, limit)| Constraint::at_most(terms(factors), f64::from(*limit)))
        .collect();
    model.add(lazy.remove(0));
    model.separate(move |values| if values.are_whole() { lazy.clone() } else { Vec::new() });
    model.start(terms(start));
    for backend in BackendKind::detect() {
        let solution = model.solve(&Settings::default().backend(backend).threads(1)).unwrap();
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(
            (solution.outcome.status, solution.outcome.objective),
            (status, optimum),
            "{backend:?}"
        );
        let value = solution
            .values
            .map(|values| terms(costs).iter().map(|&(x, cost)| cost * values[x]).sum());
        assert_eq!(value, optimum);
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn a_model_with_lazy_rows_matches_enumeration(
        costs in vec(-5..=5, VARIABLES),
        rows in vec((vec(-3..=3, VARIABLES), -4..=3), 1..6),
        start in vec(-1..=2, 0..=VARIABLES),
    ) {
        check(&costs, &rows, &start);
    }
}

#[test]
fn a_continuous_optimum_is_proven_with_and_without_a_separator() {
    for is_lazy in [false, true] {
        let mut model = Model::new(Sense::Min);
        let open = model.binary("open", 2.0);
        let bought = model.continuous("bought", 0.0..=9.0, 1.1);
        let need = Constraint::at_least([(open, 3.0), (bought, 1.0)], 3.5);
        if is_lazy {
            model.separate(move |_| vec![need.clone()])
        } else {
            model.add(need)
        }
        let solution = model.solve(&Settings::default()).unwrap();
        assert_eq!(solution.outcome.status, Status::Optimal);
        assert!((solution.values.unwrap()[bought] - 0.5).abs() < 1e-9);
    }
}

#[test]
fn an_unsound_model_is_an_error() {
    let stranger = Model::new(Sense::Min).binary("stranger", 1.0);
    let mut unbounded = Model::new(Sense::Min);
    unbounded.continuous("x", 0.0..=f64::INFINITY, 1.0);
    let mut mixed = Model::new(Sense::Min);
    mixed.add(Constraint::at_most([(stranger, 1.0)], 1.0));
    for model in [unbounded, mixed] {
        assert!(matches!(model.solve(&Settings::default()), Err(Error::Usage(_))));
    }
}
