//! Repairs the fewest stations so that the terminals stay connected when any one other station
//! fails.
//!
//! Run it with `cargo run --release --example biconnected`.

use exactnet::{Augmentation, Graph, Instance, Predicate, Settings, Subgraph};
use petgraph::graph::UnGraph;

/// The terminals are active, and no single vertex's failure parts the others.
struct Biconnected {
    terminals: Vec<&'static str>,
}

impl Biconnected {
    fn survives(&self, active: Subgraph<'_>, failed: Option<usize>) -> bool {
        let terminals = self
            .terminals
            .iter()
            .map(|label| active.vertex(label).expect("terminals are vertices"));
        let terminals: Vec<usize> =
            terminals.filter(|&terminal| Some(terminal) != failed).collect();
        let mut is_reached = vec![false; active.vertex_count()];
        let mut stack = vec![terminals[0]];
        while let Some(vertex) = stack.pop() {
            if active.contains(vertex) && Some(vertex) != failed && !is_reached[vertex] {
                is_reached[vertex] = true;
                stack.extend(active.edges(vertex).map(|(head, _)| head));
            }
        }
        terminals.iter().all(|&terminal| is_reached[terminal])
    }
}

impl Predicate for Biconnected {
    fn holds(&self, active: Subgraph<'_>) -> bool {
        let mut failures = (0..active.vertex_count()).filter(|&vertex| active.contains(vertex));
        self.survives(active, None) && failures.all(|failed| self.survives(active, Some(failed)))
    }

    /// Optional: the candidate with the most active neighbours.
    fn next(&self, active: Subgraph<'_>, candidates: &[usize]) -> Option<usize> {
        let links =
            |vertex: usize| active.edges(vertex).filter(|&(head, _)| active.contains(head)).count();
        candidates.iter().copied().max_by_key(|&candidate| links(candidate))
    }
}

fn main() -> exactnet::Result<()> {
    // A 6 by 6 grid, numbered row by row.
    let across = (0..36).filter(|vertex| vertex % 6 < 5).map(|vertex| (vertex, vertex + 1));
    let down = (0..30).map(|vertex| (vertex, vertex + 6));
    let grid = Graph::from_petgraph(&UnGraph::<(), ()>::from_edges(across.chain(down)));

    let terminals = vec!["7", "10", "27"];
    let problem = Augmentation::new(grid, Biconnected { terminals: terminals.clone() })
        .active(terminals)?
        .active(["2", "3", "16", "19", "23", "32"])?
        .deaths(2);
    let instance = Instance::from(problem);

    for method in ["first", "universal", "exact"] {
        let outcome = instance.solve(&Settings::default().method(method))?;
        let repairs: Vec<String> = outcome.solution.iter().map(ToString::to_string).collect();
        println!(
            "{method}: {} repairs ({:?}): {}",
            repairs.len(),
            outcome.status,
            repairs.join(", ")
        );
    }
    Ok(())
}
