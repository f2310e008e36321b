use std::sync::Arc;
use std::time::Instant;

use proptest::collection::vec;
use proptest::prelude::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::pricing::{BARRED, Pricer, Routes, STEPS};
use super::program::Warm;
use super::relaxation::{Bounds, Pricing};
use super::*;
use crate::base::notes::Notes;
use crate::engines::budget::Decision;
use crate::engines::majorants::testing::assert_valid_at_every_node;
use crate::engines::majorants::{self, Node, Relaxation, Relaxed, Solutions};
use crate::problems::testing::{random_requirements, seeded};
use crate::solve::{
    Evaluation, Item, Objective, Random, Requirements, Run, Score, Sense, Settings, Step,
};

const POINTS: u32 = 7;
const SHORTCUTS: usize = 8;

/// The distance of each pair with the shortcuts in `set`, by Bellman and Ford.
fn distances(problem: &ShortcutProblem, set: u32) -> Vec<f64> {
    let mut arcs = problem.network.arcs.clone();
    for (shortcut, _) in
        problem.network.shortcuts.iter().zip(0..).filter(|(_, bit)| set >> bit & 1 == 1)
    {
        arcs.extend(shortcut.arcs().map(|(tail, head)| (tail, head, shortcut.after)));
    }
    let distance = |pair: &Pair| {
        let mut reached = [f64::INFINITY; POINTS as usize];
        reached[pair.origin as usize] = 0.0;
        for &(tail, head, length) in arcs.iter().cycle().take(arcs.len() * POINTS as usize) {
            reached[head as usize] = reached[head as usize].min(reached[tail as usize] + length);
        }
        reached[pair.destination as usize]
    };
    problem.pairs.iter().map(distance).collect()
}

fn value(problem: &ShortcutProblem, set: u32) -> f64 {
    problem
        .pairs
        .iter()
        .zip(distances(problem, set))
        .map(|(pair, distance)| problem.worth(pair, distance))
        .sum()
}

/// The objective of every set of shortcuts.
struct Values(Vec<f64>);

impl Values {
    fn of(&self, solution: &[Item]) -> f64 {
        self.0[Item::only_singles(solution).unwrap().iter().map(|bit| 1 << bit).sum::<usize>()]
    }
}

impl Objective for Values {
    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        Ok(Score::exact(self.of(solution)))
    }
}

/// A ring with chords, in which some arcs run both ways.
fn problem(seed: u64) -> ShortcutProblem {
    const LENGTHS: [&[f64]; 4] =
        [&[1.0], &[1.0, 2.0, 3.0], &[0.0, 0.7, 1.3, 4.1], &[1e-9, 1.0, 1e9, 1e15]];
    let mut random = Random::seed_from_u64(seed);
    let lengths = LENGTHS.choose(&mut random).unwrap();
    let mut links: Vec<_> = (0..POINTS).map(|point| (point, (point + 1) % POINTS)).collect();
    links.extend((0..3).map(|point| (point, point + random.random_range(2..5))));
    let mut arcs = Vec::new();
    let mut shortcuts = Vec::new();
    for (&(tail, head), position) in links.iter().rev().zip(0..) {
        let before = *lengths.choose(&mut random).unwrap();
        let back = random.random_bool(0.4).then_some((head, tail));
        let after = before * [0.0, 0.0, 0.5].choose(&mut random).unwrap();
        let shortcut =
            Shortcut { item: Item::Single(position), arc: (tail, head), back, before, after };
        arcs.extend(shortcut.arcs().map(|(tail, head)| (tail, head, before)));
        shortcuts.push(shortcut);
    }
    shortcuts.truncate(SHORTCUTS);
    let all =
        (0..POINTS).flat_map(|origin| (0..POINTS).map(move |destination| (origin, destination)));
    let pairs = all.map(|(origin, destination)| Pair {
        origin,
        destination,
        weight: random.random_range(-3..6).into(),
        distance: 0.0,
        limit: 0.0,
    });
    let mut problem = ShortcutProblem {
        network: ShortcutGraph::new(POINTS as usize, arcs, shortcuts),
        pairs: pairs.filter(|pair| pair.weight > 0.0).collect(),
        payoff: if random.random_bool(0.7) { Payoff::Threshold } else { Payoff::Saving },
        budget: random.random_range(1..=5),
        fixed: Vec::new(),
        base: 0.0,
    };
    let kept = if problem.payoff == Payoff::Saving {
        1.0
    } else {
        *[0.9, 0.5, 0.3, 0.0].choose(&mut random).unwrap()
    };
    let distances = distances(&problem, 0);
    for (pair, distance) in problem.pairs.iter_mut().zip(distances) {
        *pair = Pair { distance, limit: kept * distance, ..*pair };
    }
    problem.pairs.retain(|pair| pair.distance > 0.0);
    problem
}

fn values(problem: &ShortcutProblem) -> Arc<Values> {
    Arc::new(Values((0..1 << SHORTCUTS).map(|set| value(problem, set)).collect()))
}

fn optimum(problem: &ShortcutProblem, values: &Values) -> f64 {
    let sets = (0..values.0.len()).filter(|set| set.count_ones() as usize <= problem.budget);
    sets.map(|set| values.0[set]).fold(0.0, f64::max)
}

/// Branches without a bound until so many items are decided.
struct BranchFirst<'a>(Bounds<'a>, usize);

impl Solutions for BranchFirst<'_> {
    fn item_count(&self) -> usize {
        self.0.item_count()
    }

    fn items(&self, chosen: &[u32]) -> Vec<Item> {
        self.0.items(chosen)
    }

    fn objective(&self, chosen: &[u32]) -> f64 {
        self.0.objective(chosen)
    }
}

impl Relaxation for BranchFirst<'_> {
    type Warm = Warm;
    const BATCH: usize = 1;

    fn relax(&self, node: &mut Node, warm: &Warm) -> crate::Result<Option<Relaxed<Warm>>> {
        let free = node.positions(Decision::Free).len();
        if self.item_count() - free >= self.1 {
            return self.0.relax(node, warm);
        }
        Ok(Some(Relaxed { warm: warm.clone(), bytes: 0, scores: vec![0.0; free] }))
    }
}

fn new_run(values: &Arc<Values>, reduce: bool, requirements: &Requirements) -> Run {
    let settings = Settings { reduce, ..Settings::default() };
    Run::new(values.clone(), settings, Notes::default(), Instant::now()).under(requirements.clone())
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_search_on_shares_finds_the_optimum(seed: u64, reduce: bool) {
        let problem = problem(seed);
        let values = values(&problem);
        let run = new_run(&values, reduce, &Requirements::default());
        run.offer(&[]);
        search::solve(&problem, &|solution| values.of(solution), &run).unwrap();
        prop_assert!(optimum(&problem, &values) < run.cutoff());
        prop_assert_eq!(run.progress().gap, Some(0.0));
    }

    #[test]
    fn the_tree_hands_shallow_nodes_to_the_search_on_shares(seed: u64, first in 0..SHORTCUTS) {
        let problem = problem(seed);
        let values = values(&problem);
        let run = new_run(&values, true, &Requirements::default());
        run.offer(&[]);
        let evaluator = |solution: &[Item]| values.of(solution);
        let Some((context, _)) = search::prepare(&problem, &evaluator, &run).unwrap() else {
            return Ok(());
        };
        let bounds = BranchFirst(Bounds { context: &context, pricing: Pricing::WhereDeep }, first);
        let budget = problem.limits(&context.positions, &run);
        majorants::search(&bounds, Warm::default(), &budget, &run).unwrap();
        prop_assert!(optimum(&problem, &values) < run.cutoff());
    }

    #[test]
    fn every_node_has_valid_majorants(seed: u64, is_required: bool, is_priced: bool) {
        let problem = problem(seed);
        let values = values(&problem);
        let items = problem.items(&problem.all_positions());
        let requirements = if is_required {
            random_requirements(&items, &items[..problem.budget], seed)
        } else {
            Requirements::default()
        };
        let new_run = || new_run(&values, false, &requirements);
        let run = new_run();
        let evaluator = |solution: &[Item]| values.of(solution);
        let (context, _) = search::prepare(&problem, &evaluator, &run).unwrap().unwrap();
        let pricing =
            if is_priced || !is_required { Pricing::Everywhere } else { Pricing::Nowhere };
        let bounds = Bounds { context: &context, pricing };
        let budget = problem.limits(&context.positions, &run);
        assert_valid_at_every_node(&bounds, Warm::default, &budget, new_run);
    }

    #[test]
    fn pricing_finds_the_cheapest_set(
        seed: u64,
        prices in vec(prop_oneof![Just(0), 0..=BARRED], SHORTCUTS),
    ) {
        let mut problem = problem(seed);
        // Lengths of a like size, so that rounding them decides nothing.
        problem.pairs.retain(|pair| pair.distance < 1e3 && pair.distance > 1e-3);
        let all = problem.all_positions();
        let routes = Routes::new(problem.network.with(&[], &all), problem.pairs.iter(), SHORTCUTS);
        let mut pricer = Pricer::new(&routes);
        let by_set: Vec<_> = (0..1 << SHORTCUTS).map(|set| distances(&problem, set)).collect();
        let price = |set: usize| -> usize {
            (0..SHORTCUTS).filter(|bit| set >> bit & 1 == 1).map(|bit| prices[bit] as usize).sum()
        };
        for (place, pair) in problem.pairs.iter().enumerate() {
            let least = |limit: f64| {
                let sets = (0..by_set.len()).filter(|&set| by_set[set][place] <= limit);
                sets.map(price).fold(STEPS, usize::min)
            };
            let (found, set) = pricer.cheapest_within_limit(pair, &prices);
            prop_assert!((least(1.001 * pair.limit)..=least(pair.limit)).contains(&found));
            let paid = set.map(|set| price(set.iter().fold(0, |set, bit| set | 1 << bit)));
            prop_assert!(paid.unwrap_or(STEPS) == found);
        }
    }
}
