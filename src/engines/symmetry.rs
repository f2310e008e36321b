//! The orbits of a coloured graph, for orbital branching (Ostrowski, Linderoth, Rossi and
//! Smriglio).
//!
//! Automorphisms are guessed by individualisation and colour refinement, without backtracking, and
//! each is checked edge by edge. So an orbit may come out in several parts, but never too large.

use petgraph::unionfind::UnionFind;

use crate::base::Lists;
use crate::solve::{Run, WorkLimit};

/// For each vertex, a representative to which some automorphism maps it that keeps the `colours`.
///
/// The graph is undirected, and each list of `neighbours` is sorted.
pub(crate) fn orbits(
    neighbours: &Lists,
    colours: &[u32],
    effort: &WorkLimit,
    run: &Run,
) -> Vec<u32> {
    orbits_among(neighbours, colours, |_| true, effort, run)
}

/// The same, but it seeks automorphisms only for the colours that `is_wanted`.
pub(crate) fn orbits_among(
    neighbours: &Lists,
    colours: &[u32],
    is_wanted: impl Fn(u32) -> bool,
    effort: &WorkLimit,
    run: &Run,
) -> Vec<u32> {
    let finder = Finder { neighbours, colours, effort, run };
    let mut orbits = UnionFind::new(colours.len());
    let start = finder.refined(colours.iter().map(|&colour| mixed(colour.into())).collect());
    for cell in
        start.cells().filter(|cell| cell.len() > 1 && is_wanted(colours[cell[0].1 as usize]))
    {
        // One vertex of each orbit so far, with the colourings that lead from it to a discrete one.
        let mut known: Vec<(u32, Vec<Colouring>)> = Vec::new();
        for &(_, vertex) in cell {
            if effort.is_over(run) {
                return orbits.into_labeling();
            }
            if known.iter().any(|(other, _)| orbits.equiv(*other, vertex)) {
                continue;
            }
            let own = finder.singled_out(&start, vertex);
            let mut alike = known.iter_mut().filter(|(_, path)| path[0].digest == own.digest);
            match alike.find_map(|(_, path)| finder.automorphism(path, &own)) {
                Some(images) => (0..).zip(images).for_each(|(from, to)| _ = orbits.union(from, to)),
                None => known.push((vertex, vec![own])),
            }
        }
    }
    orbits.into_labeling()
}

/// Colours are hashes, so that they mean the same under every numbering of the vertices.
#[derive(Clone)]
struct Colouring {
    /// Each colour with its vertex, sorted.
    sorted: Vec<(u64, u32)>,
    digest: u64,
}

impl Colouring {
    fn cells(&self) -> impl Iterator<Item = &[(u64, u32)]> {
        self.sorted.chunk_by(|one, other| one.0 == other.0)
    }

    /// The first of the largest cells, unless each vertex has its own colour.
    fn cell_to_split(&self) -> Option<&[(u64, u32)]> {
        self.cells().filter(|cell| cell.len() > 1).min_by_key(|cell| usize::MAX - cell.len())
    }
}

struct Finder<'a> {
    neighbours: &'a Lists,
    colours: &'a [u32],
    effort: &'a WorkLimit,
    run: &'a Run,
}

impl Finder<'_> {
    /// Adds the neighbours' colours to each vertex's own, until that splits no cell.
    fn refined(&self, mut colours: Vec<u64>) -> Colouring {
        /// Sorting takes about as long for a vertex as adding does for this many neighbours.
        const SORTING: usize = 16;
        let mut cell_count = 0;
        loop {
            let next = |(heads, own): (&[u32], &u64)| {
                let around = heads.iter().map(|&head| colours[head as usize]);
                mixed(around.fold(own.rotate_left(17), u64::wrapping_add))
            };
            colours = self.neighbours.iter().zip(&colours).map(next).collect();
            let mut sorted: Vec<(u64, u32)> = colours.iter().copied().zip(0..).collect();
            sorted.sort_unstable();
            self.effort.spend(self.neighbours.entry_count() + SORTING * colours.len());
            let digest = colours.iter().copied().fold(0, u64::wrapping_add);
            let colouring = Colouring { sorted, digest };
            let count = colouring.cells().count();
            if count <= cell_count || count == colours.len() || self.effort.is_over(self.run) {
                return colouring;
            }
            cell_count = count;
        }
    }

    fn singled_out(&self, colouring: &Colouring, vertex: u32) -> Colouring {
        let mut colours = vec![0; self.colours.len()];
        colouring.sorted.iter().for_each(|&(colour, vertex)| colours[vertex as usize] = colour);
        colours[vertex as usize] = mixed(!colours[vertex as usize]);
        self.refined(colours)
    }

    /// The image of each vertex under an automorphism that turns the first colouring of `path`
    /// into `other`. The path is extended as far as needed.
    fn automorphism(&self, path: &mut Vec<Colouring>, other: &Colouring) -> Option<Vec<u32>> {
        let mut other = other.clone();
        for depth in 0.. {
            let Some(cell) = path[depth].cell_to_split() else { break };
            if path.len() == depth + 1 {
                path.push(self.singled_out(&path[depth], cell[0].1));
            }
            let cell = other.cell_to_split()?.iter().take_while(|_| !self.effort.is_over(self.run));
            let mut tries = cell.map(|&(_, vertex)| self.singled_out(&other, vertex));
            let next = tries.find(|next| next.digest == path[depth + 1].digest)?;
            other = next;
        }
        let mut images = vec![0; self.colours.len()];
        for (from, to) in path.last()?.sorted.iter().zip(&other.sorted) {
            images[from.1 as usize] = to.1;
        }
        self.is_automorphism(&images).then_some(images)
    }

    /// A permutation that maps every edge to an edge maps no other pair to one.
    fn is_automorphism(&self, images: &[u32]) -> bool {
        self.neighbours.iter().zip(images).zip(self.colours).all(|((heads, &image), &colour)| {
            let targets = self.neighbours.get(image as usize);
            colour == self.colours[image as usize]
                && heads.iter().all(|&head| targets.binary_search(&images[head as usize]).is_ok())
        })
    }
}

/// The output function of SplitMix64.
fn mixed(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing::{idle_run, seeded};

    fn found(colours: &[u32], is_edge: impl Fn(u32, u32) -> bool + Copy) -> Vec<u32> {
        let count = colours.len() as u32;
        let heads = |tail| (0..count).filter(move |&head| is_edge(tail, head));
        orbits(&(0..count).map(heads).collect(), colours, &WorkLimit::unlimited(), &idle_run())
    }

    fn permutations(count: u32) -> Vec<Vec<u32>> {
        (0..count).fold(vec![Vec::new()], |shorter, next| {
            let longer = |order: &Vec<u32>| {
                Vec::from_iter(
                    (0..=order.len()).map(|at| [&order[..at], &[next], &order[at..]].concat()),
                )
            };
            shorter.iter().flat_map(longer).collect()
        })
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn orbits_match_those_of_all_permutations(
            edges: u64,
            colours in prop::collection::vec(prop::sample::select(&[0, 0, 0, 1][..]), 1..=6),
        ) {
            let is_edge = |u: u32, v: u32| u != v && edges >> (6 * u.min(v) + u.max(v)) & 1 == 1;
            let count = colours.len();
            let pairs = || (0..count).flat_map(|u| (0..count).map(move |v| (u, v)));
            let mut group = permutations(count as u32);
            group.retain(|to| {
                pairs().all(|(u, v)| {
                    colours[u] == colours[to[u] as usize]
                        && is_edge(u as u32, v as u32) == is_edge(to[u], to[v])
                })
            });
            let orbits = found(&colours, is_edge);
            for (u, v) in pairs() {
                prop_assert_eq!(orbits[u] == orbits[v], group.iter().any(|to| to[u] == v as u32));
            }
        }
    }

    #[test]
    fn a_cube_with_a_marked_corner_has_an_orbit_for_each_distance() {
        let colours = Vec::from_iter((0..64).map(|corner| u32::from(corner == 0)));
        let orbits = found(&colours, |u, v| (u ^ v).count_ones() == 1);
        for (u, v) in (0..64_usize).flat_map(|u| (0..64_usize).map(move |v| (u, v))) {
            assert_eq!(orbits[u] == orbits[v], u.count_ones() == v.count_ones());
        }
    }

    /// Refinement alone cannot tell the vertices of a regular graph apart.
    #[test]
    fn a_triangle_and_a_square_are_two_orbits() {
        let next = [1, 2, 0, 4, 5, 6, 3];
        let orbits = found(&[0; 7], |u, v| next[u as usize] == v || next[v as usize] == u);
        assert_eq!(orbits, [[orbits[0]; 3].as_slice(), &[orbits[3]; 4]].concat());
        assert_ne!(orbits[0], orbits[3]);
    }
}
