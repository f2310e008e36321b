//! Branch and bound on which vertex to push out next.
//!
//! A solution gives each vertex some deletions, and a vertex leaves once its slack is down to that
//! number. So in any state, a solution that does more has a vertex whose deletions cover its slack
//! now. Each branch picks one, and caps the deletions of those that earlier branches picked.

use rayon::prelude::*;

use super::orientation::{Orientation, UNIT};
use super::peeling::{Core, Peeling};
use crate::graph::Vertex;
use crate::solve::{Run, WorkLimit};

/// The passes that even out the costs at a node.
const PASSES: usize = 2;
/// Vertices are ruled out again while a round leaves less than this share of them.
const WORTH_REPEATING: f64 = 0.8;

/// Branches are shared out this many at a time: above this depth, if this much budget is left, and
/// if at least one vertex in this many is in play, since each copies the whole core.
const BATCH: usize = 32;
const SHARED_DEPTH: usize = 3;
const SHARED_BUDGET: usize = 4;
const SHARED_FRACTION: usize = 20;

pub(super) struct Search<'a> {
    pub nodes: usize,
    /// The search gives up after visiting this many edges and vertices.
    work: WorkLimit,
    /// Whether the top of the tree is shared out among the threads.
    is_parallel: bool,
    orientation: Orientation,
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
    pub fn new(core: &'a Core, run: &'a Run) -> Self {
        let peeling = Peeling::new(core);
        Self {
            nodes: 0,
            work: WorkLimit::unlimited(),
            is_parallel: false,
            orientation: Orientation::new(&peeling),
            peeling,
            caps: core.candidate_degrees(),
            former_caps: Vec::new(),
            pushes: Vec::new(),
            floor: 0,
            scratch: Vec::new(),
            run,
        }
    }

    /// Sets the work that is left. Only a search without a limit uses all threads.
    pub fn allow(&mut self, work: usize) {
        self.work = WorkLimit::new(work);
        self.is_parallel = work == usize::MAX;
    }

    pub fn is_cut_short(&self) -> bool {
        self.work.is_over(self.run)
    }

    /// Reports ever better pushes among `members`, with how many leave, from `floor + 1` up to the
    /// optimum. No other vertex may be able to leave with them.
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
            let is_large = spare >= SHARED_BUDGET
                && SHARED_FRACTION * members.len() >= self.peeling.core.size();
            let is_shared = self.is_parallel && self.pushes.len() < SHARED_DEPTH && is_large;
            // The first branch tends to raise the floor for the others.
            let (alone, shared) =
                options.split_at(if is_shared { options.len().min(1) } else { options.len() });
            for &(vertex, price, _) in alone {
                if self.is_cut_short() {
                    break;
                }
                self.descend(vertex, &members, spare - price, found);
                self.cap(vertex, price as i32 - 1);
            }
            for batch in shared.chunks(BATCH) {
                if self.is_cut_short() {
                    break;
                }
                self.descend_in_parallel(batch, &members, spare, found);
            }
        }
        self.former_caps
            .drain(restore_to..)
            .rev()
            .for_each(|(vertex, cap)| self.caps[vertex as usize] = cap);
    }

    fn descend(
        &mut self,
        vertex: Vertex,
        members: &[Vertex],
        spare: usize,
        found: &mut dyn FnMut(&[Vertex], usize),
    ) {
        let mark = self.peeling.mark();
        self.peeling.push(vertex);
        self.pushes.push(vertex);
        self.visit(members, spare, found);
        self.pushes.pop();
        self.peeling.undo(mark);
    }

    /// Each branch works on a copy and sees nothing of the others, so threads change no answer.
    fn descend_in_parallel(
        &mut self,
        options: &[(Vertex, usize, usize)],
        members: &[Vertex],
        spare: usize,
        found: &mut dyn FnMut(&[Vertex], usize),
    ) {
        let mut branches = Vec::new();
        for &(vertex, price, _) in options {
            let copy = Self {
                nodes: 0,
                work: WorkLimit::unlimited(),
                orientation: self.orientation.clone(),
                peeling: self.peeling.clone(),
                caps: self.caps.clone(),
                former_caps: Vec::new(),
                pushes: self.pushes.clone(),
                scratch: Vec::new(),
                ..*self
            };
            branches.push((copy, vertex, spare - price));
            self.cap(vertex, price as i32 - 1);
        }
        let search = |(mut copy, vertex, spare): (Self, Vertex, usize)| {
            let mut best = Vec::new();
            copy.descend(vertex, members, spare, &mut |pushes, _| best = pushes.to_vec());
            (copy.nodes, copy.floor, best)
        };
        for (nodes, left, pushes) in
            branches.into_par_iter().with_max_len(1).map(search).collect::<Vec<_>>()
        {
            self.nodes += nodes;
            if left > self.floor {
                self.floor = left;
                found(&pushes, left);
            }
        }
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

    /// The members that may leave in a solution that beats the floor, unless there is none.
    fn still_vulnerable(&mut self, members: &[Vertex], spare: usize) -> Option<Vec<Vertex>> {
        let wanted = (self.floor + 1).saturating_sub(self.peeling.left.len()).max(1);
        let mut members = members.to_vec();
        members.retain(|&vertex| self.peeling.holds(vertex));
        loop {
            // Only those can leave that do if each gets all the deletions it may.
            let mark = self.peeling.mark();
            for &vertex in &members {
                self.peeling.weaken(vertex, self.caps[vertex as usize].min(spare as i32));
            }
            members.retain(|&vertex| !self.peeling.holds(vertex));
            self.peeling.undo(mark);
            let count = members.len();
            if count < wanted {
                return None;
            }
            let costs = self.orientation.costs(&mut self.peeling, &members, PASSES);
            let mut sorted = costs.clone();
            let (cheapest, &mut last, rest) = sorted.select_nth_unstable(wanted - 1);
            let least = cheapest.iter().sum::<i64>()
                + last
                + rest.iter().filter(|&&cost| cost < 0).sum::<i64>();
            let room = UNIT * spare as i64 - least;
            if room < 0 {
                return None;
            }
            let mut costs = costs.into_iter();
            members.retain(|_| costs.next().is_some_and(|cost| cost - last.max(0) <= room));
            if members.len() as f64 >= WORTH_REPEATING * count as f64 {
                return Some(members);
            }
        }
    }
}
