//! The shortest tour through some towns, with a row against each subtour as it turns up.

use std::time::Duration;

use exactnet::model::{Constraint, Model, Values, Variable};
use exactnet::{Sense, Settings, Status};
use petgraph::unionfind::UnionFind;

const TOWNS: usize = 40;

/// Two towns, and whether the tour goes from one straight to the other.
type Leg = (usize, usize, Variable);

fn distance(one: usize, other: usize) -> f64 {
    let place = |town: usize| [town * town * 37 % 101, town * 59 % 103].map(|axis| axis as f64);
    let [from, to] = [one, other].map(place);
    (from[0] - to[0]).hypot(from[1] - to[1]).round()
}

/// Each part that the legs in use leave apart must be entered and left.
fn subtours(legs: &[Leg], values: &Values) -> Vec<Constraint> {
    let mut parts = UnionFind::new(TOWNS);
    for &(one, other, _) in legs.iter().filter(|leg| values[leg.2] > 1e-6) {
        parts.union(one, other);
    }
    let crossing = |part: usize| {
        let crosses = |leg: &&Leg| parts.equiv(leg.0, part) != parts.equiv(leg.1, part);
        legs.iter().filter(crosses).map(|leg| (leg.2, 1.0)).collect::<Vec<_>>()
    };
    let cuts = (0..TOWNS).filter(|&town| parts.find(town) == town).map(crossing);
    cuts.filter(|cut| !cut.is_empty()).map(|cut| Constraint::at_least(cut, 2.0)).collect()
}

fn main() -> exactnet::Result<()> {
    let mut model = Model::new(Sense::Min);
    let pairs = (0..TOWNS).flat_map(|one| (0..one).map(move |other| (one, other)));
    let legs: Vec<Leg> = pairs
        .map(|(one, other)| {
            (one, other, model.binary(format!("{one}-{other}"), distance(one, other)))
        })
        .collect();
    for town in 0..TOWNS {
        let own = legs.iter().filter(|leg| leg.0 == town || leg.1 == town);
        model.add(Constraint::equal(own.map(|leg| (leg.2, 1.0)), 2.0));
    }
    // The towns in their given order are a tour.
    model.start(
        legs.iter().map(|leg| (leg.2, f64::from([1, TOWNS - 1].contains(&(leg.0 - leg.1))))),
    );
    model.separate(move |values| subtours(&legs, values));

    let outcome = model.solve(&Settings::default().time_limit(Duration::from_secs(60)))?.outcome;
    assert_eq!((outcome.status, outcome.solution.len()), (Status::Optimal, TOWNS));
    let names: Vec<String> = outcome.solution.iter().map(ToString::to_string).collect();
    println!("length {}: {}", outcome.objective.unwrap_or_default(), names.join(" "));
    Ok(())
}
