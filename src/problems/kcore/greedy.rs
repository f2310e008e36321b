//! Greedy Cut (Medya, *Scalable Algorithms for Network Design*, Algorithm 5): k times, the edge
//! with the largest cascade. It has no guarantee, and a round costs one cascade for each edge.

use super::instance::KCore;
use super::peeling::Peeling;
use super::required;
use crate::Result;
use crate::graph::EdgeId;
use crate::solve::Run;

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    run.phase("heuristic");
    if !run.requirements.is_empty() {
        required::greedy(problem, run);
        return Ok(());
    }
    let mut peeling = Peeling::new(&problem.core);
    let mut open = problem.core.candidates.clone();
    let mut chosen = Vec::new();
    while chosen.len() < problem.budget && !run.should_stop() {
        open.retain(|&edge| peeling.holds_edge(edge));
        let Some(edge) = best_edge(&mut peeling, &open, run) else { break };
        peeling.delete(edge);
        chosen.push(edge);
    }
    problem.offer(&chosen, run);
    Ok(())
}

/// The first edge with the largest cascade. An edge that an earlier one takes along cannot do
/// better than that one.
fn best_edge(peeling: &mut Peeling, open: &[EdgeId], run: &Run) -> Option<EdgeId> {
    let mut taken_along = vec![false; peeling.core.size()];
    let mut best = (0, *open.first()?);
    let mut dominated = 0;
    for &edge in open.iter().take_while(|_| !run.should_stop()) {
        let (u, v) = peeling.core.edges[edge as usize];
        if peeling.slack(u).min(peeling.slack(v)) > 1 {
            continue;
        }
        if run.settings.reduce && (taken_along[u as usize] || taken_along[v as usize]) {
            dominated += 1;
            continue;
        }
        let mark = peeling.mark();
        let gain = peeling.delete(edge);
        peeling.left[mark.left..].iter().for_each(|&vertex| taken_along[vertex as usize] = true);
        peeling.undo(mark);
        if gain > best.0 {
            best = (gain, edge);
        }
    }
    run.reduced("dominated_edges", dominated);
    Some(best.1)
}
