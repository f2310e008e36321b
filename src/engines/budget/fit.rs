//! A choice that does fit, with as much of some linear preference as a short search can find.

use super::bound::{Rest, charge};
use super::limits::{Budget, Decision, positions};

/// The search may visit this many nodes for each item, and [`NODES`] more.
const NODES_PER_ITEM: usize = 8;
const NODES: usize = 2_000;
/// It goes on this many times as long while it has found nothing.
const PATIENCE: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fit {
    /// The items that are in, and then further ones.
    Found(Vec<u32>),
    /// It is proven that nothing fits.
    Impossible,
    Unknown,
}

impl Fit {
    pub fn found(self) -> Option<Vec<u32>> {
        if let Self::Found(items) = self { Some(items) } else { None }
    }
}

impl Budget {
    /// Keeps the `decisions`, and among the free items favours those with large `preferences`.
    pub fn fit(&self, preferences: &[f64], decisions: &[Decision]) -> Fit {
        let (Some(rest), Some(root)) =
            (Rest::new(self, decisions), self.best(preferences, decisions))
        else {
            return Fit::Impossible;
        };
        let mut search = Search::new(self, rest, preferences, &root.multipliers);
        let is_complete = search.run();
        match search.best {
            Some((_, further)) => {
                Fit::Found([positions(decisions, Decision::In), further].concat())
            }
            None if is_complete => Fit::Impossible,
            None => Fit::Unknown,
        }
    }

    /// A choice among `count` items that fits and keeps as much of `chosen` as it can, the earlier
    /// ones before the later.
    pub fn repair(&self, chosen: &[u32], count: usize) -> Option<Vec<u32>> {
        /// Just enough to leave out what nothing calls for.
        const RELUCTANCE: f64 = -1e-6;
        if self.allows(chosen) {
            return Some(chosen.to_vec());
        }
        let mut preferences = vec![RELUCTANCE; count];
        for (place, &item) in chosen.iter().enumerate() {
            preferences[item as usize] = 2.0 - place as f64 / chosen.len() as f64;
        }
        self.fit(&preferences, &vec![Decision::Free; count]).found()
    }
}

/// The extremes of one row's amounts from some place in the order on.
#[derive(Clone, Copy)]
struct Tail {
    least: f64,
    greatest: f64,
    negatives: f64,
    positives: f64,
}

/// Depth first through the items by falling reduced preference.
struct Search<'a> {
    budget: &'a Budget,
    rest: Rest<'a>,
    preferences: &'a [f64],
    multipliers: &'a [f64],
    order: Vec<u32>,
    /// The sum of the positive reduced preferences before each place.
    sums: Vec<f64>,
    tails: Vec<Vec<Tail>>,
    /// The place of each item taken.
    path: Vec<usize>,
    /// For the empty path and after each item: the preference so far, then each row's sum.
    states: Vec<Vec<f64>>,
    best: Option<(f64, Vec<u32>)>,
}

impl<'a> Search<'a> {
    fn new(
        budget: &'a Budget,
        rest: Rest<'a>,
        preferences: &'a [f64],
        multipliers: &'a [f64],
    ) -> Self {
        let reduced = |item: u32| {
            let charges = budget
                .rows
                .iter()
                .zip(multipliers)
                .map(|(row, price)| price * row.amounts[item as usize]);
            preferences[item as usize] - charges.sum::<f64>()
        };
        let mut ranked: Vec<(f64, u32)> =
            rest.free.iter().map(|&item| (reduced(item), item)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut sums = vec![0.0];
        ranked.iter().for_each(|entry| sums.push(sums[sums.len() - 1] + entry.0.max(0.0)));
        let order: Vec<u32> = ranked.into_iter().map(|entry| entry.1).collect();
        let tails = budget.rows.iter().map(|row| tails(&order, &row.amounts)).collect();
        let states = vec![vec![0.0; 1 + budget.rows.len()]];
        Self {
            budget,
            rest,
            preferences,
            multipliers,
            order,
            sums,
            tails,
            path: Vec::new(),
            states,
            best: None,
        }
    }

    /// Whether it got through.
    fn run(&mut self) -> bool {
        let limit = NODES + NODES_PER_ITEM * self.order.len();
        self.keep_if_best();
        let mut place = 0;
        for node in 0..PATIENCE * limit {
            if self.best.is_some() && node > limit {
                break;
            }
            if self.is_promising(place) {
                self.take(place);
                place += 1;
            } else if let Some(last) = self.path.pop() {
                self.states.pop();
                self.room_of(last).into_iter().for_each(|room| *room += 1);
                place = last + 1;
            } else {
                return true;
            }
        }
        false
    }

    fn state(&self) -> &[f64] {
        &self.states[self.path.len()]
    }

    fn room_of(&mut self, place: usize) -> Option<&mut usize> {
        let (groups, _) = self.budget.groups.as_ref()?;
        Some(&mut self.rest.group_room[groups[self.order[place] as usize] as usize])
    }

    /// Whether a better choice may take at least one more item, from `place` on.
    fn is_promising(&self, place: usize) -> bool {
        let most = (self.rest.most - self.path.len()).min(self.order.len() - place);
        let least = self.rest.least.saturating_sub(self.path.len()).max(1);
        if least > most {
            return false;
        }
        let mut hope = self.state()[0] + self.sums[place + most] - self.sums[place];
        for (row, &(lower, upper)) in self.rest.ranges.iter().enumerate() {
            let used = self.state()[1 + row];
            let tail = self.tails[row][place];
            let times =
                |amount: f64, is_wanted: bool| amount * if is_wanted { most } else { least } as f64;
            let lowest = times(tail.least, tail.least < 0.0).max(tail.negatives);
            let highest = times(tail.greatest, tail.greatest > 0.0).min(tail.positives);
            if used + lowest > upper || used + highest < lower {
                return false;
            }
            hope += charge(self.multipliers[row], (lower - used, upper - used));
        }
        self.best.as_ref().is_none_or(|best| hope > best.0)
    }

    fn take(&mut self, place: usize) {
        match self.room_of(place) {
            Some(0) => return,
            Some(room) => *room -= 1,
            None => {}
        }
        let item = self.order[place] as usize;
        let amounts = [self.preferences[item]]
            .into_iter()
            .chain(self.budget.rows.iter().map(|row| row.amounts[item]));
        self.states
            .push(self.state().iter().zip(amounts).map(|(sum, amount)| sum + amount).collect());
        self.path.push(place);
        self.keep_if_best();
    }

    fn keep_if_best(&mut self) {
        let state = self.state();
        let fits = self
            .rest
            .ranges
            .iter()
            .zip(&state[1..])
            .all(|(&(lower, upper), used)| (lower..=upper).contains(used));
        if fits
            && self.path.len() >= self.rest.least
            && self.best.as_ref().is_none_or(|best| state[0] > best.0)
        {
            self.best =
                Some((state[0], self.path.iter().map(|&place| self.order[place]).collect()));
        }
    }
}

fn tails(order: &[u32], amounts: &[f64]) -> Vec<Tail> {
    let mut tail =
        Tail { least: f64::INFINITY, greatest: f64::NEG_INFINITY, negatives: 0.0, positives: 0.0 };
    let mut tails = vec![tail; order.len()];
    for (place, &item) in order.iter().enumerate().rev() {
        let amount = amounts[item as usize];
        tail.least = tail.least.min(amount);
        tail.greatest = tail.greatest.max(amount);
        tail.negatives += amount.min(0.0);
        tail.positives += amount.max(0.0);
        tails[place] = tail;
    }
    tails
}
