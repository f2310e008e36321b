//! Theorem 17 of Medya, *Scalable Algorithms for Network Design*: polynomial time if the leaders'
//! degrees are bounded by a constant T.
//!
//! From 4T² new edges on, rewiring meets the bound. Below that, all sets of edges are tried by
//! size.

use super::heuristics;
use super::instance::Hide;
use super::network::Edge;
use crate::Result;
use crate::graph::Vertex;
use crate::solve::Run;

pub(super) fn solve(problem: &Hide, run: &Run) -> Result<()> {
    heuristics::rewire(problem, run)?;
    run.phase("search");
    let shortfall = &problem.shortfall;
    let followers: Vec<Vertex> = problem.network.followers().collect();
    let mut by_deficit = vec![0; shortfall.level + 1];
    followers.iter().for_each(|&vertex| by_deficit[shortfall.gaps[vertex as usize]] += 1);
    let degrees = followers.iter().map(|&vertex| problem.network.graph.degree(vertex)).collect();
    let mut search = Search { problem, followers, degrees, by_deficit, added: Vec::new(), run };
    let mut size = search.least_deficits().div_ceil(2);
    while !run.should_stop() {
        run.bound(size as f64);
        search.extend(size, (0, 1));
        size += 1;
    }
    Ok(())
}

struct Search<'a> {
    problem: &'a Hide,
    followers: Vec<Vertex>,
    /// By place among the followers.
    degrees: Vec<usize>,
    /// How many followers lack each number of edges.
    by_deficit: Vec<usize>,
    added: Vec<Edge>,
    run: &'a Run,
}

impl Search<'_> {
    /// The sum of the deficits of as many followers as are wanted, the highest ones.
    fn least_deficits(&self) -> usize {
        let mut wanted = self.problem.wanted;
        let of_those_wanted = |(deficit, &count): (usize, &usize)| {
            let taken = count.min(wanted);
            wanted -= taken;
            taken * deficit
        };
        self.by_deficit.iter().enumerate().map(of_those_wanted).sum()
    }

    fn change_degrees(&mut self, places: [usize; 2], step: isize) {
        let level = self.problem.shortfall.level;
        for place in places {
            let degree = &mut self.degrees[place];
            self.by_deficit[level.saturating_sub(*degree)] -= 1;
            *degree = degree.wrapping_add_signed(step);
            self.by_deficit[level.saturating_sub(*degree)] += 1;
        }
    }

    /// Tries up to `left` more edges, from the pair of places `first` on.
    fn extend(&mut self, left: usize, first: (usize, usize)) {
        match self.least_deficits() {
            0 => return self.problem.offer(self.added.clone(), self.run),
            deficits if deficits > 2 * left => return,
            _ => {}
        }
        let count = self.followers.len();
        let pairs_of = |a| (if a == first.0 { first.1 } else { a + 1 }..count).map(move |b| (a, b));
        let run = self.run;
        for (a, b) in (first.0..count).flat_map(pairs_of).take_while(|_| !run.should_stop()) {
            let edge = (self.followers[a], self.followers[b]);
            if self.problem.network.graph.find_edge(edge.0, edge.1).is_none() {
                self.added.push(edge);
                self.change_degrees([a, b], 1);
                self.extend(left - 1, (a, b + 1));
                self.change_degrees([a, b], -1);
                self.added.pop();
            }
        }
    }
}
