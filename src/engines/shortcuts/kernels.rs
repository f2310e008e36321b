//! Dense single-precision tables and the vector loops over them.

/// Rows are padded to a multiple of this.
pub(super) const LANES: usize = 16;

/// The padding of a row means nothing, but is never negative or NaN.
#[derive(Clone, Debug)]
pub(super) struct Matrix {
    rows: usize,
    stride: usize,
    cells: Vec<f32>,
}

impl Matrix {
    pub fn new(rows: usize, columns: usize) -> Self {
        let stride = columns.next_multiple_of(LANES).max(LANES);
        Self { rows, stride, cells: vec![f32::INFINITY; rows * stride] }
    }

    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.cells[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> std::slice::ChunksExactMut<'_, f32> {
        self.cells.chunks_exact_mut(self.stride)
    }

    pub fn select(&self, rows: &[u32], columns: &[u32]) -> Self {
        let mut selected = Self::new(rows.len(), columns.len());
        for (cells, &row) in selected.rows_mut().zip(rows) {
            let source = self.row(row as usize);
            cells
                .iter_mut()
                .zip(columns)
                .for_each(|(cell, &column)| *cell = source[column as usize]);
        }
        selected
    }

    /// Each cell, or the best way to it from another column of its row and on by `steps`.
    pub fn extended(&self, steps: &Strips) -> Self {
        let mut extended = self.clone();
        for (strip, first) in steps.cells.chunks_exact(steps.size).zip((0..).step_by(LANES)) {
            for top in (0..self.rows).step_by(BLOCK) {
                // A short last block repeats its last row.
                let rows: [usize; BLOCK] =
                    std::array::from_fn(|offset| (top + offset).min(self.rows - 1));
                let mut best = rows.map(|row| lanes(self.row(row), first));
                lower_block(&mut best, rows.map(|row| self.row(row)), strip);
                for (row, best) in rows.into_iter().zip(best) {
                    extended.cells[row * self.stride + first..][..LANES].copy_from_slice(&best);
                }
            }
        }
        extended
    }
}

/// A square matrix cut into strips of [`LANES`] columns, so that [`Matrix::extended`] reads it in
/// order.
#[derive(Debug)]
pub(super) struct Strips {
    size: usize,
    cells: Vec<[f32; LANES]>,
}

impl Strips {
    /// The first `size` rows and columns of `matrix`, and their transpose. `size` must not be 0.
    pub fn both_ways(matrix: &Matrix, size: usize) -> [Self; 2] {
        let mut straight = Vec::with_capacity(size * size.div_ceil(LANES));
        let mut transposed = Vec::with_capacity(straight.capacity());
        for first in (0..size).step_by(LANES) {
            straight.extend((0..size).map(|row| lanes(matrix.row(row), first)));
            let rows: [&[f32]; LANES] =
                std::array::from_fn(|lane| &matrix.row((first + lane).min(size - 1))[..size]);
            transposed
                .extend((0..size).map(|column| std::array::from_fn(|lane| rows[lane][column])));
        }
        [straight, transposed].map(|cells| Self { size, cells })
    }
}

/// Rows that [`lower_block`] takes at once: as many as fit in the registers.
const BLOCK: usize = 4;
type Block = [[f32; LANES]; BLOCK];

/// A min-plus product: lowers each row of `best` by every one of its `starts` plus the matching row
/// of `strip`.
fn lower_block(best: &mut Block, starts: [&[f32]; BLOCK], strip: &[[f32; LANES]]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx") {
        // SAFETY: the processor has AVX, as just checked.
        return unsafe { lower_block_avx(best, starts, strip) };
    }
    lower_block_plain(best, starts, strip);
}

fn lower_block_plain(best: &mut Block, starts: [&[f32]; BLOCK], strip: &[[f32; LANES]]) {
    for (best, starts) in best.iter_mut().zip(starts) {
        for (&start, steps) in starts.iter().zip(strip) {
            best.iter_mut().zip(steps).for_each(|(cell, step)| *cell = cell.min(start + step));
        }
    }
}

/// Written out, because the compiler vectorises along the wrong axis.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
fn lower_block_avx(best: &mut Block, [a, b, c, d]: [&[f32]; BLOCK], strip: &[[f32; LANES]]) {
    use std::arch::x86_64::{__m256, _mm256_add_ps, _mm256_min_ps, _mm256_set1_ps};
    use std::mem::transmute;
    // SAFETY: both types are sixteen floats, and any bits are valid in either.
    let load = |cells: [f32; LANES]| unsafe { transmute::<[f32; LANES], [__m256; 2]>(cells) };
    let mut vectors = [load(best[0]), load(best[1]), load(best[2]), load(best[3])];
    for ((((&steps, &a), &b), &c), &d) in strip.iter().zip(a).zip(b).zip(c).zip(d) {
        let [low, high] = load(steps);
        let lowered = |[first, second]: [__m256; 2], start: f32| {
            let start = _mm256_set1_ps(start);
            [
                _mm256_min_ps(first, _mm256_add_ps(start, low)),
                _mm256_min_ps(second, _mm256_add_ps(start, high)),
            ]
        };
        vectors = [
            lowered(vectors[0], a),
            lowered(vectors[1], b),
            lowered(vectors[2], c),
            lowered(vectors[3], d),
        ];
    }
    // SAFETY: as for `load`.
    *best = unsafe { transmute::<[[__m256; 2]; BLOCK], Block>(vectors) };
}

#[inline(always)]
pub(super) fn lanes(cells: &[f32], first: usize) -> [f32; LANES] {
    cells[first..first + LANES].try_into().expect("the slice has that length")
}

/// For numbers that are not negative, which order like their bits. Unlike `f32::min` it is one
/// vector instruction.
#[inline(always)]
pub(super) fn least(a: f32, b: f32) -> f32 {
    f32::from_bits(a.to_bits().cast_signed().min(b.to_bits().cast_signed()).cast_unsigned())
}

/// Lowers each cell to `start` plus its step.
#[inline(always)]
pub(super) fn lower(cells: &mut [f32], start: f32, steps: &[f32]) {
    for (cell, step) in cells.iter_mut().zip(steps) {
        *cell = least(*cell, start + step);
    }
}

/// A bit for each value that is at most `limit`.
#[inline(always)]
pub(super) fn at_most(values: &[f32; LANES], limit: f32) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm_cmple_ps, _mm_loadu_ps, _mm_movemask_ps, _mm_set1_ps};
        let mut bits = 0;
        for first in (0..LANES).step_by(4) {
            // SAFETY: every x86-64 processor has SSE, and the four values from `first` on lie
            // within the array.
            let four = unsafe {
                _mm_movemask_ps(_mm_cmple_ps(
                    _mm_loadu_ps(values.as_ptr().add(first)),
                    _mm_set1_ps(limit),
                ))
            };
            bits |= (four as u64) << first;
        }
        bits
    }
    #[cfg(not(target_arch = "x86_64"))]
    values
        .iter()
        .enumerate()
        .fold(0, |bits, (lane, &value)| bits | u64::from(value <= limit) << lane)
}

/// Visits each position below `count` whose value is at most `limit`. `values` gives [`LANES`] of
/// them at a time.
#[inline(always)]
pub(super) fn for_each_at_most(
    count: usize,
    limit: f32,
    values: impl Fn(usize) -> [f32; LANES],
    mut visit: impl FnMut(usize),
) {
    for word in (0..count).step_by(64) {
        let size = (count - word).min(64);
        let mut bits = 0;
        for offset in (0..size).step_by(LANES) {
            bits |= at_most(&values(word + offset), limit) << offset;
        }
        bits &= u64::MAX >> (64 - size);
        while bits != 0 {
            visit(word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_product_matches_the_plain_one() {
        let scattered = |index: usize| (index * 7919 % 101) as f32 / 7.0;
        let strip: Vec<_> =
            (0..37).map(|row| std::array::from_fn(|lane| scattered(row * LANES + lane))).collect();
        let starts: Vec<f32> = (500..700).map(scattered).collect();
        let starts = [0, 40, 80, 120].map(|first| &starts[first..]);
        let [mut fast, mut plain] = [[[3.0; LANES]; BLOCK]; 2];
        lower_block(&mut fast, starts, &strip);
        lower_block_plain(&mut plain, starts, &strip);
        assert!(fast == plain && fast != [[3.0; LANES]; BLOCK]);
    }
}
