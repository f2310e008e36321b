//! The sparse Cholesky factor of the grounded Laplacian, by faer.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::inverse::{inverse, inverse_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::LltRef;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::{Accum, Conj, Mat, MatMut, Par, Side};
use rayon::prelude::*;

use super::pattern::Pattern;
use super::remaining::Remaining;

/// Right-hand sides that one thread solves together.
pub(super) const BLOCK: usize = 32;

/// The target's row and column are those of the identity, so that vertices keep their numbers.
pub(super) struct Factor {
    pattern: Arc<Pattern>,
    target: usize,
    values: Vec<f64>,
}

fn threads_for(rows: usize) -> Par {
    if rows < 512 { Par::Seq } else { Par::rayon(0) }
}

impl Factor {
    /// The graph must be connected.
    pub fn new(pattern: &Arc<Pattern>, remaining: &Remaining) -> Self {
        let target = remaining.problem.target as usize;
        let diagonal = pattern.matrix.col_ptr();
        let mut entries = vec![0.0; pattern.matrix.row_idx().len()];
        for (x, y, edge) in remaining.edges() {
            let x = x as usize;
            let y = y as usize;
            entries[diagonal[x]] += 1.0;
            entries[diagonal[y]] += 1.0;
            entries[edge as usize + x + 1] = if x == target || y == target { 0.0 } else { -1.0 };
        }
        entries[diagonal[target]] = 1.0;
        let mut values = vec![0.0; pattern.entry_count()];
        let threads = threads_for(pattern.entry_count() / 2000);
        let mut scratch = MemBuffer::new(
            pattern.factor.factorize_numeric_llt_scratch::<f64>(threads, Default::default()),
        );
        let matrix = SparseColMatRef::new(pattern.matrix.as_ref(), &entries);
        let stack = MemStack::new(&mut scratch);
        pattern
            .factor
            .factorize_numeric_llt(
                &mut values,
                matrix,
                Side::Lower,
                Default::default(),
                threads,
                stack,
                Default::default(),
            )
            .expect("the grounded Laplacian of a connected graph is positive definite");
        Self { pattern: pattern.clone(), target, values }
    }

    /// Turns columns of currents into potentials.
    pub fn solve(&self, columns: &mut [f64]) {
        let shape = &self.pattern.factor;
        let count = self.pattern.factor.nrows();
        columns.par_chunks_mut(BLOCK * count).for_each(|block| {
            block.chunks_mut(count).for_each(|column| column[self.target] = 0.0);
            let width = block.len() / count;
            let mut scratch = MemBuffer::new(shape.solve_in_place_scratch::<f64>(width, Par::Seq));
            let block = MatMut::from_column_major_slice_mut(block, count, width);
            LltRef::new(shape, &self.values).solve_in_place_with_conj(
                Conj::No,
                block,
                Par::Seq,
                MemStack::new(&mut scratch),
            );
        });
    }

    /// The entries of the inverse where the factor has entries, by Takahashi's recurrence: from the
    /// last block back, with Y = L₂₁L₁₁⁻¹, Z₂₁ = −Z₂₂Y and Z₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀZ₂₁. It costs
    /// about two factorisations.
    pub fn selected_inverse(&self) -> SelectedInverse<'_> {
        let blocks = self.pattern.blocks();
        let widths = blocks
            .supernode_begin()
            .iter()
            .zip(blocks.supernode_end())
            .map(|(begin, end)| end - begin);
        let block_of = widths
            .enumerate()
            .flat_map(|(block, width)| std::iter::repeat_n(block, width))
            .collect();
        let mut known =
            SelectedInverse { factor: self, block_of, values: vec![0.0; self.values.len()] };
        for index in (0..blocks.n_supernodes()).rev() {
            let block = SupernodalLltRef::new(blocks, &self.values).supernode(index);
            let height = block.val().nrows();
            let width = block.val().ncols();
            let (l11, l21) = block.val().split_at_row(width);
            let threads = threads_for(height.min(64 * width));
            let mut y = l21.to_owned();
            solve_upper_triangular_in_place(l11.transpose(), y.as_mut().transpose_mut(), threads);
            let z22 = known.square(block.pattern());
            let stored = &mut known.values[blocks.col_ptr_for_val()[index]..][..height * width];
            let (mut z11, mut z21) =
                MatMut::from_column_major_slice_mut(stored, height, width).split_at_row_mut(width);
            matmul(z21.as_mut(), Accum::Replace, z22.as_ref(), y.as_ref(), -1.0, threads);
            let mut scratch = MemBuffer::new(inverse_scratch::<f64>(width, threads));
            inverse(z11.as_mut(), l11, threads, MemStack::new(&mut scratch));
            matmul(z11, Accum::Add, y.transpose(), z21.as_ref(), -1.0, threads);
        }
        known
    }
}

/// Stored like the factor, in the order of elimination. Only the lower triangle is valid.
pub(super) struct SelectedInverse<'a> {
    factor: &'a Factor,
    block_of: Vec<usize>,
    values: Vec<f64>,
}

impl SelectedInverse<'_> {
    /// The effective resistance between the ends of an edge, or between a vertex and the target.
    pub fn resistance(&self, x: usize, y: usize) -> f64 {
        let place = |vertex: usize| {
            self.factor.pattern.factor.perm().map_or(vertex, |order| order.arrays().1[vertex])
        };
        let entry = |a: usize, b: usize| {
            let row = place(a).max(place(b));
            let column = place(a).min(place(b));
            let is_grounded = a == self.factor.target || b == self.factor.target;
            if is_grounded { 0.0 } else { self.column(column)[self.offset(row, column)] }
        };
        entry(x, x) + entry(y, y) - 2.0 * entry(x, y)
    }

    fn column(&self, column: usize) -> &[f64] {
        let blocks = self.factor.pattern.blocks();
        let block = self.block_of[column];
        let begin = blocks.supernode_begin()[block];
        let starts = blocks.col_ptr_for_val();
        let height =
            blocks.supernode_end()[block] - begin + blocks.supernode(block).pattern().len();
        &self.values[starts[block] + (column - begin) * height..][..height]
    }

    /// Where `row` is stored in `column`, and in every other column of its block.
    fn offset(&self, row: usize, column: usize) -> usize {
        let blocks = self.factor.pattern.blocks();
        let block = self.block_of[column];
        let begin = blocks.supernode_begin()[block];
        let end = blocks.supernode_end()[block];
        if row < end {
            return row - begin;
        }
        end - begin
            + blocks
                .supernode(block)
                .pattern()
                .binary_search(&row)
                .expect("elimination fills this entry")
    }

    /// The inverse on these sorted rows and the same columns.
    fn square(&self, places: &[usize]) -> Mat<f64> {
        let mut square = Mat::zeros(places.len(), places.len());
        let mut offsets = vec![0; places.len()];
        for (j, &column) in places.iter().enumerate() {
            if j == 0 || self.block_of[column] != self.block_of[places[j - 1]] {
                (j..places.len()).for_each(|i| offsets[i] = self.offset(places[i], column));
            }
            let values = self.column(column);
            for (i, &offset) in offsets.iter().enumerate().skip(j) {
                square[(i, j)] = values[offset];
                square[(j, i)] = values[offset];
            }
        }
        square
    }
}
