//! Branch and bound on which vertex to push out next.
//!
//! A solution gives each vertex some deletions, and a vertex leaves once its slack is down to that
//! number. So in any state, a solution that does more has a vertex whose deletions cover its slack
//! now. Each branch picks one, and caps the deletions of those that earlier branches picked.

use super::peeling::{Core, Peeling};
use crate::graph::Vertex;
use crate::solve::{Run, WorkLimit};

pub(super) struct Search<'a> {
    pub nodes: usize,
    /// The search gives up after visiting this many edges and vertices.
    work: WorkLimit,
    peeling: Peeling<'a>,
    /// The most deletions that each vertex may get.
    caps: Vec<i32>,
    former_caps: Vec<(Vertex, i32)>,
    pushes: Vec<Vertex>,
    /// Only solutions with more leavers than this are of interest.
    floor: usize,
    scratch: Vec<(Vertex, i32)>,
    run: &'a Run,
}

impl<'a> Search<'a> {
    pub fn new(core: &'a Core, work: WorkLimit, run: &'a Run) -> Self {
        Self {
            nodes: 0,
            work,
            peeling: Peeling::new(core),
            caps: core.candidate_degrees(),
            former_caps: Vec::new(),
            pushes: Vec::new(),
            floor: 0,
            scratch: Vec::new(),
            run,
        }
    }

    pub fn is_cut_short(&self) -> bool {
        self.work.is_over(self.run)
    }

    /// Reports ever better pushes among `members`, with how many leave, from `floor + 1` up to the
    /// optimum. No cascade may reach beyond `members`.
    pub fn maximise(
        &mut self,
        members: &[Vertex],
        budget: usize,
        floor: usize,
        found: &mut dyn FnMut(&[Vertex], usize),
    ) {
        self.floor = floor;
        self.visit(members, budget, found);
    }

    fn visit(&mut self, members: &[Vertex], spare: usize, found: &mut dyn FnMut(&[Vertex], usize)) {
        self.nodes += 1;
        self.work.spend(members.len() + std::mem::take(&mut self.peeling.work));
        let restore_to = self.former_caps.len();
        if spare == 1 {
            self.try_each(members, spare, found);
        } else if let Some(members) = self.still_vulnerable(members, spare) {
            let mut options = self.try_each(&members, spare, found);
            options
                .retain(|&(vertex, ..)| self.peeling.slack(vertex) <= self.caps[vertex as usize]);
            options.sort_by(|(_, price_a, gain_a), (_, price_b, gain_b)| {
                (gain_b * price_a).cmp(&(gain_a * price_b))
            });
            for (vertex, price, _) in options {
                if self.is_cut_short() {
                    break;
                }
                let mark = self.peeling.mark();
                self.peeling.push(vertex);
                self.pushes.push(vertex);
                self.visit(&members, spare - price, found);
                self.pushes.pop();
                self.peeling.undo(mark);
                self.cap(vertex, price as i32 - 1);
            }
        }
        self.former_caps
            .drain(restore_to..)
            .rev()
            .for_each(|(vertex, cap)| self.caps[vertex as usize] = cap);
    }

    fn cap(&mut self, vertex: Vertex, cap: i32) {
        if cap < self.caps[vertex as usize] {
            self.former_caps
                .push((vertex, std::mem::replace(&mut self.caps[vertex as usize], cap)));
        }
    }

    /// Tries each possible push, and lists those that leave some budget with their price and gain.
    fn try_each(
        &mut self,
        members: &[Vertex],
        spare: usize,
        found: &mut dyn FnMut(&[Vertex], usize),
    ) -> Vec<(Vertex, usize, usize)> {
        let mut options = Vec::new();
        for &vertex in members {
            let Some(price) =
                self.peeling.price(vertex, spare.min(self.caps[vertex as usize] as usize))
            else {
                continue;
            };
            let mark = self.peeling.mark();
            let gain = self.peeling.push(vertex);
            if self.peeling.left.len() > self.floor {
                self.floor = self.peeling.left.len();
                found(&[&self.pushes[..], &[vertex]].concat(), self.floor);
            }
            self.scratch.clear();
            if self.run.settings.reduce && spare == 1 {
                self.scratch.extend(self.peeling.left[mark.left..].iter().map(|&other| (other, 0)));
            } else if self.run.settings.reduce {
                self.scratch.extend(
                    self.peeling
                        .touched_since(mark)
                        .map(|other| (other, self.peeling.slack(other))),
                );
            }
            self.peeling.undo(mark);
            // Pushing another vertex now is pointless if pushing both, this one first, costs no
            // more.
            while let Some((other, slack_after)) = self.scratch.pop() {
                let slack = self.peeling.slack(other);
                if other != vertex && price as i32 + slack_after.max(0) <= slack {
                    self.cap(other, slack - 1);
                }
            }
            if price < spare {
                options.push((vertex, price, gain));
            }
        }
        options
    }

    /// The members that leave if each gets all the deletions it may, unless they are too few to
    /// beat the floor.
    fn still_vulnerable(&mut self, members: &[Vertex], spare: usize) -> Option<Vec<Vertex>> {
        let mark = self.peeling.mark();
        for &vertex in members {
            self.peeling.weaken(vertex, self.caps[vertex as usize].min(spare as i32));
        }
        let vulnerable = self.peeling.left[mark.left..].to_vec();
        let inner_degree = |&vertex: &Vertex| {
            self.peeling
                .core
                .adjacency
                .neighbours(vertex)
                .iter()
                .filter(|&&other| !self.peeling.holds(other))
                .count()
        };
        let lost_at_most: Vec<usize> = vulnerable.iter().map(inner_degree).collect();
        self.peeling.undo(mark);
        let core = self.peeling.core;
        let mut shares: Vec<i64> = (vulnerable.iter().zip(lost_at_most))
            .map(|(&vertex, lost)| {
                // Of the neighbours counted, some had left before.
                let slack = self.peeling.slack(vertex);
                2 * i64::from(slack)
                    - (lost as i64 - i64::from(core.slack[vertex as usize] - slack))
            })
            .collect();
        let wanted = (self.floor + 1).saturating_sub(mark.left);
        if shares.len() < wanted.max(1) {
            return None;
        }
        let (cheapest, last, rest) = shares.select_nth_unstable(wanted.max(1) - 1);
        let least = cheapest.iter().sum::<i64>()
            + *last
            + rest.iter().filter(|&&share| share < 0).sum::<i64>();
        (least <= 2 * spare as i64).then_some(vulnerable)
    }
}
