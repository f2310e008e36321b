//! Core numbers of undirected graphs.

use super::{Adjacency, Vertex};

/// For each vertex the largest K such that it lies in a subgraph of minimum degree K. Linear time.
pub(crate) fn core_numbers(adjacency: &Adjacency) -> Vec<usize> {
    let vertices = 0..adjacency.vertex_count() as Vertex;
    let mut numbers: Vec<usize> =
        vertices.clone().map(|vertex| adjacency.neighbours(vertex).len()).collect();
    let mut buckets = vec![Vec::new(); numbers.iter().max().map_or(0, |most| most + 1)];
    vertices.for_each(|vertex| buckets[numbers[vertex as usize]].push(vertex));
    for level in 0..buckets.len() {
        while let Some(vertex) = buckets[level].pop() {
            // A vertex is also listed under the degrees that it had earlier.
            if numbers[vertex as usize] != level {
                continue;
            }
            for &neighbour in adjacency.neighbours(vertex) {
                let number = &mut numbers[neighbour as usize];
                if *number > level {
                    *number -= 1;
                    buckets[*number].push(neighbour);
                }
            }
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing::{graphs, seeded};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn core_numbers_follow_their_definition(graph in graphs(1..=8, false, &[])) {
            let mut expected = vec![0; graph.vertex_count()];
            for subset in 1_u32..1 << graph.vertex_count() {
                let holds = |vertex: &Vertex| subset >> vertex & 1 == 1;
                let degree =
                    |vertex| graph.neighbours(vertex).iter().copied().filter(holds).count();
                let least = graph.vertices().filter(holds).map(degree).min().unwrap();
                for vertex in graph.vertices().filter(holds) {
                    expected[vertex as usize] = least.max(expected[vertex as usize]);
                }
            }
            prop_assert_eq!(core_numbers(graph.outgoing()), expected);
        }
    }
}
