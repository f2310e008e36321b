//! The multi-commodity flow model: each pair sends a unit along a path that is short enough.

use rustc_hash::FxHashMap;

use super::buckets::Point;
use super::graph::{Direction, Shortcut};
use super::problem::{Pair, Payoff, ShortcutProblem};
use crate::Result;
use crate::base::memory;

use crate::mip::{self, Model, Var};
use crate::solve::{Item, Run, Sense};

/// What a flow variable costs in memory, with its name, its terms and the back end's copy.
const BYTES_PER_FLOW: f64 = 1000.0;

/// The smallest coefficient in a row that limits a length.
const LEAST_FACTOR: f64 = 1e-8;

/// How a problem calls things in its model.
pub(crate) struct Names<'a> {
    /// The name of a vertex in an [`Item`].
    pub label: &'a dyn Fn(u32) -> String,
    /// The prefix of a decision, and of the binary that says that a pair counts.
    pub decision: &'static str,
    pub success: &'static str,
    pub point: &'a dyn Fn(Point) -> String,
}

pub(crate) struct FlowModel<'a> {
    problem: &'a ShortcutProblem,
    names: &'a Names<'a>,
    pub model: Model,
    /// By position, for the shortcuts that some pair can use.
    decisions: Vec<Option<Var>>,
    successes: Vec<(Pair, Var)>,
}

/// An arc that one pair may use, and the shortcut that it belongs to.
type Usable = (Point, Point, f64, Option<u32>);

impl<'a> FlowModel<'a> {
    /// The model is incomplete if the run is stopped meanwhile.
    pub fn new(problem: &'a ShortcutProblem, names: &'a Names, run: &Run) -> Result<Self> {
        let network = &problem.network;
        let budget = problem.budget.min(network.shortcuts.len());
        let decisions = vec![None; network.shortcuts.len()];
        let mut built = Self {
            problem,
            names,
            model: Model::new(Sense::Max),
            decisions,
            successes: Vec::new(),
        };
        built.model.add_constant(problem.base);
        problem.fixed.iter().for_each(|&item| built.model.always_choose(item));
        if !run.settings.reduce || !run.requirements.is_empty() {
            for position in problem.all_positions() {
                built.decision(position);
            }
        }
        let layers = |direction, end| {
            network.layers(direction, end, &network.shortcuts, budget).collect::<Vec<_>>()
        };
        let mut checked_columns = 0;
        for pairs in problem.pairs.chunk_by(|a, b| a.origin == b.origin) {
            let forward = layers(Direction::Forward, pairs[0].origin);
            for pair in pairs.iter().take_while(|_| !run.should_stop()) {
                let best = forward[forward.len() - 1][pair.destination as usize];
                // Even without reductions: a back end would count a pair that only just misses its
                // limit.
                if problem.worth(pair, best) == 0.0 {
                    if run.settings.reduce {
                        run.reduced("hopeless_pairs", 1);
                    }
                    continue;
                }
                let backward = layers(Direction::Backward, pair.destination);
                let arcs = built.usable(pair, budget, [&forward, &backward], run);
                if built.model.column_count() + arcs.len() > checked_columns {
                    checked_columns = 2 * (built.model.column_count() + arcs.len());
                    memory::require(
                        BYTES_PER_FLOW * checked_columns as f64 / 2.0,
                        "the flow model",
                        "use --method exact",
                    )?;
                }
                built.add_pair(pair, &arcs);
            }
            if run.should_stop() {
                break;
            }
        }
        built.model.at_most(
            "budget",
            built.decisions.iter().flatten().map(|&var| (var, 1.0)),
            budget as f64,
        );
        built.model.require(&run.requirements);
        Ok(built)
    }

    /// The arcs on some walk of `pair` that is within its limit and the budget.
    fn usable(
        &self,
        pair: &Pair,
        budget: usize,
        [forward, backward]: [&[Vec<f64>]; 2],
        run: &Run,
    ) -> Vec<Usable> {
        let network = &self.problem.network;
        let old = network.arcs.iter().map(|&(tail, head, length)| (tail, head, length, None));
        let new = network.shortcuts.iter().zip(0..).flat_map(|(shortcut, position)| {
            shortcut.arcs().map(move |(tail, head)| (tail, head, shortcut.after, Some(position)))
        });
        let is_usable = |&(tail, head, length, position): &Usable| {
            let Some(others) = budget.checked_sub(usize::from(position.is_some())) else {
                return false;
            };
            let is_short = |(before, layer): (usize, &Vec<f64>)| {
                let rest = backward[(others - before).min(backward.len() - 1)][head as usize];
                layer[tail as usize] + length + rest <= pair.loose_limit()
            };
            let is_near =
                !run.settings.reduce || forward.iter().enumerate().take(others + 1).any(is_short);
            is_near
                && tail != head
                && length <= pair.loose_limit()
                && head != pair.origin
                && tail != pair.destination
        };
        let usable: Vec<Usable> = old.clone().chain(new.clone()).filter(is_usable).collect();
        if run.settings.reduce {
            run.reduced("flow_variables", old.count() + new.count() - usable.len());
        }
        usable
    }

    fn decision(&mut self, position: u32) -> Var {
        let item = self.problem.network.shortcuts[position as usize].item;
        let Names { label, decision, .. } = self.names;
        *self.decisions[position as usize].get_or_insert_with(|| {
            let name = match item {
                Item::Single(vertex) => format!("{decision}_{}", label(vertex)),
                Item::Edge(tail, head) => {
                    format!("{decision}_{}_{}", label(tail), label(head))
                }
            };
            self.model.decision(name, 0.0, item)
        })
    }

    /// Under a threshold the pair sends flow only if it counts, so its own limit takes the place of
    /// a big M.
    fn add_pair(&mut self, pair: &Pair, arcs: &[Usable]) {
        let point = self.names.point;
        let name = format!("{}_{}", point(pair.origin), point(pair.destination));
        let success = (self.problem.payoff == Payoff::Threshold)
            .then(|| self.model.binary(format_args!("{}_{name}", self.names.success), pair.weight));
        let price = if success.is_some() { 0.0 } else { -pair.weight };
        let mut balances = std::collections::BTreeMap::from([(pair.origin, Vec::new())]);
        let mut lengths = Vec::new();
        let mut uses = Vec::new();
        for &(tail, head, length, position) in arcs {
            let kind = if position.is_some() { "fast" } else { "flow" };
            let label = format!("{kind}_{name}_{}_{}", point(tail), point(head));
            let flow = self.model.continuous(label, 0.0..=1.0, price * length);
            balances.entry(tail).or_default().push((flow, 1.0));
            balances.entry(head).or_default().push((flow, -1.0));
            // Back ends drop or refuse tiny coefficients. Leaving them out only relaxes the model.
            lengths
                .extend((length > LEAST_FACTOR * pair.limit).then(|| (flow, length / pair.limit)));
            uses.extend(position.map(|position| (position, flow)));
        }
        for (at, mut terms) in balances.into_iter().filter(|balance| balance.0 != pair.destination)
        {
            terms.extend(success.filter(|_| at == pair.origin).map(|success| (success, -1.0)));
            let supply = f64::from(at == pair.origin && success.is_none());
            self.model.equal(format_args!("balance_{name}_{}", point(at)), terms, supply);
        }
        for (sides, number) in uses.chunk_by(|a, b| a.0 == b.0).zip(1..) {
            let terms =
                sides.iter().map(|side| (side.1, 1.0)).chain([(self.decision(sides[0].0), -1.0)]);
            self.model.at_most(format_args!("bought_{name}_{number}"), terms, 0.0);
        }
        if let Some(success) = success {
            self.model.at_most(
                format_args!("limit_{name}"),
                lengths.into_iter().chain([(success, -1.0)]),
                0.0,
            );
            self.successes.push((*pair, success));
        } else {
            self.model.add_constant(pair.weight * pair.distance);
        }
    }

    /// Solves the model. A pair that counts only within the back end's tolerance is cut off, and
    /// the solve repeated.
    pub fn solve(self, run: &Run) -> Result<()> {
        let Self { problem, mut model, decisions, successes, .. } = self;
        run.phase("search");
        mip::generate_rows(&mut model, run, |model, values| {
            let is_set = |var: Var| values[var.index()] > 0.5;
            let bought = problem
                .network
                .shortcuts
                .iter()
                .zip(&decisions)
                .filter(|(_, var)| var.is_some_and(is_set));
            let bought: Vec<Shortcut> = bought.map(|(&shortcut, _)| shortcut).collect();
            let mut distances = FxHashMap::default();
            for (pair, success) in successes.iter().filter(|entry| is_set(entry.1)) {
                let from_origin = distances.entry(pair.origin).or_insert_with(|| {
                    problem.network.best_distances(pair.origin, &bought, bought.len())
                });
                if problem.worth(pair, from_origin[pair.destination as usize]) == 0.0 {
                    let others = decisions
                        .iter()
                        .flatten()
                        .filter(|&&var| !is_set(var))
                        .map(|&var| (var, -1.0));
                    model.at_most("needs_another", others.chain([(*success, 1.0)]), 0.0);
                }
            }
        })
    }
}
