//! Shortest distances by buckets, several times faster than with a heap on large road networks.

use crate::graph::paths::Frontier;

/// A vertex of the network. A problem may split one of its own vertices into several.
pub(crate) type Point = u32;

const BUCKETS: usize = 64;

/// Arcs by tail, each length beside its head.
#[derive(Debug)]
pub(super) struct BucketGraph {
    starts: Vec<u32>,
    arcs: Vec<(Point, f64)>,
    /// The width of a bucket. Most arcs are longer, so a point is rarely scanned twice.
    width: f64,
}

impl BucketGraph {
    pub fn new(point_count: usize, arcs: impl Iterator<Item = (Point, Point, f64)>) -> Self {
        let mut arcs: Vec<_> = arcs.collect();
        arcs.sort_by_key(|arc| arc.0);
        let mut starts = vec![0; point_count + 1];
        arcs.iter().for_each(|arc| starts[arc.0 as usize + 1] += 1);
        for point in 0..point_count {
            starts[point + 1] += starts[point];
        }
        let mut lengths: Vec<f64> =
            arcs.iter().map(|arc| arc.2).filter(|length| length.is_normal()).collect();
        let quartile = lengths.len() / 4;
        let width = if lengths.is_empty() {
            1.0
        } else {
            *lengths.select_nth_unstable_by(quartile, f64::total_cmp).1
        };
        Self { starts, arcs: arcs.into_iter().map(|arc| (arc.1, arc.2)).collect(), width }
    }

    #[inline]
    pub fn leaving(&self, tail: Point) -> &[(Point, f64)] {
        &self.arcs[self.starts[tail as usize] as usize..self.starts[tail as usize + 1] as usize]
    }

    /// Searches on from those `seeds` that improve on `distances`. Distances beyond `radius` may
    /// stay too large.
    pub fn relax_from(
        &self,
        distances: &mut [f64],
        seeds: impl IntoIterator<Item = (Point, f64)>,
        radius: f64,
    ) {
        // A heap holds what lies beyond the buckets.
        let mut far = Frontier::default();
        for (point, distance) in seeds {
            if distance < distances[point as usize] {
                distances[point as usize] = distance;
                far.push(distance, point);
            }
        }
        let mut buckets: [Vec<(Point, f64)>; BUCKETS] = std::array::from_fn(|_| Vec::new());
        let scale = 1.0 / self.width;
        while let Some((base, nearest)) = far.pop().filter(|nearest| nearest.0 <= radius) {
            let bucket_of = |distance: f64| ((distance - base) * scale) as u32 as usize;
            buckets[0].push((nearest, base));
            while let Some((distance, point)) = far.pop() {
                let Some(bucket) = buckets.get_mut(bucket_of(distance)) else {
                    far.push(distance, point);
                    break;
                };
                bucket.push((point, distance));
            }
            for current in 0..BUCKETS {
                // Touching all their arcs first lets the cache misses overlap.
                let first_arc =
                    |entry: &(Point, f64)| self.arcs.get(self.starts[entry.0 as usize] as usize);
                std::hint::black_box(
                    buckets[current].iter().filter_map(first_arc).fold(0, |any, arc| any | arc.0),
                );
                let mut next = 0;
                while let Some(&(tail, distance)) = buckets[current].get(next) {
                    next += 1;
                    if distance > distances[tail as usize] {
                        continue;
                    }
                    for &(head, length) in self.leaving(tail) {
                        let through = distance + length;
                        if through < distances[head as usize] {
                            distances[head as usize] = through;
                            match buckets.get_mut(bucket_of(through)) {
                                Some(bucket) => bucket.push((head, through)),
                                None => far.push(through, head),
                            }
                        }
                    }
                }
                buckets[current].clear();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::paths;
    use crate::problems::testing::{graphs, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn buckets_match_a_heap(
            graph in graphs(2..=60, true, &[0.0, 1e-9, 0.7, 1.0, 1.3, 40.0, 90.0, 1e30]),
        ) {
            let arcs = graph
                .edges()
                .iter()
                .zip(0..)
                .map(|(&(tail, head), edge)| (tail, head, graph.length(edge)));
            let mut distances = vec![f64::INFINITY; graph.vertex_count()];
            BucketGraph::new(graph.vertex_count(), arcs).relax_from(
                &mut distances,
                [(0, 0.0), (1, 0.0)],
                f64::INFINITY,
            );
            prop_assert_eq!(distances, paths::distances(&graph, &[0, 1]));
        }
    }
}
