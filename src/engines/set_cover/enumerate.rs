//! A search on bit sets for covers of few columns, where the LP bound is weak and too dear.
//!
//! It prunes when the largest columns cannot add up to the open rows, or when more open rows
//! share no column than there are columns left to take.

use std::ops::ControlFlow;

use super::effort::Effort;
use super::instance::Cover;
use crate::base::simd::vectorised;

pub(super) const MOST_ROWS: usize = 2048;

/// With fewer columns left to take, looking for short rows costs more than it saves.
const DEEP: usize = 4;
/// In choosing a column, a row with two columns left counts as this many more rows.
const PAIR_WEIGHT: u32 = 2;
const WORK_BETWEEN_REPORTS: usize = 1 << 18;

/// Why a search ended before it had ruled out every cover.
#[derive(Debug)]
pub(super) enum End {
    Found(Vec<u32>),
    Stopped,
}

impl Cover {
    /// Looks for a full cover of at most `budget` columns. There are at most `MOST_ROWS` rows.
    pub(super) fn enumerate(&self, budget: usize, effort: &Effort) -> ControlFlow<End> {
        match self.rows.len() {
            ..=256 => Enumeration::<4>::run(self, budget, effort),
            257..=512 => Enumeration::<8>::run(self, budget, effort),
            513..=1024 => Enumeration::<16>::run(self, budget, effort),
            _ => Enumeration::<{ MOST_ROWS / 64 }>::run(self, budget, effort),
        }
    }
}

#[derive(Clone, Copy)]
struct Rows<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Rows<WORDS> {
    const NONE: Self = Self([0; WORDS]);

    #[inline(always)]
    fn zip(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = combine(self.0[word], other.0[word]);
        }
        self
    }

    #[inline(always)]
    fn and(self, other: &Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: &Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn without(self, other: &Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn count(&self) -> u32 {
        let mut count = 0;
        for word in self.0 {
            count += word.count_ones();
        }
        count
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    fn has(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    fn insert(&mut self, row: usize) {
        self.0[row / 64] |= 1 << (row % 64);
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    /// The open rows that it hits.
    gain: u32,
    column: u32,
}

/// What the rows with few candidates say about a node.
enum ShortRows {
    Infeasible,
    Forced(usize),
    BranchOn(usize),
    Absent,
}

struct Enumeration<'a, const WORDS: usize> {
    /// The columns of each row, the shortest row first.
    rows: Vec<&'a [u32]>,
    columns: Vec<Rows<WORDS>>,
    /// False for the columns that a branch above has left out.
    is_allowed: Vec<bool>,
    chosen: Vec<u32>,
    spare_lists: Vec<Vec<Candidate>>,
    effort: &'a Effort<'a>,
    work: usize,
    nodes: usize,
}

impl<'a, const WORDS: usize> Enumeration<'a, WORDS> {
    fn run(cover: &'a Cover, budget: usize, effort: &'a Effort) -> ControlFlow<End> {
        let mut rows: Vec<&[u32]> = cover.rows.iter().collect();
        rows.sort_by_key(|row| row.len());
        let mut columns = vec![Rows::NONE; cover.costs.len()];
        let mut open = Rows::NONE;
        for (row, members) in rows.iter().enumerate() {
            open.insert(row);
            members.iter().for_each(|&column| columns[column as usize].insert(row));
        }
        let all: Vec<Candidate> = (0..columns.len() as u32)
            .map(|column| Candidate { gain: rows.len() as u32, column })
            .collect();
        let mut search = Self {
            rows,
            is_allowed: vec![true; columns.len()],
            columns,
            chosen: Vec::new(),
            spare_lists: Vec::new(),
            effort,
            work: cover.size(),
            nodes: 0,
        };
        let flow = search.visit(open, &all, budget);
        effort.spend(search.work);
        effort.run.count("enumerated_nodes", search.nodes);
        flow
    }

    /// `offered` are the columns that may be taken, by falling gain in the parent.
    fn visit(
        &mut self,
        open: Rows<WORDS>,
        offered: &[Candidate],
        budget: usize,
    ) -> ControlFlow<End> {
        self.nodes += 1;
        if self.work > WORK_BETWEEN_REPORTS {
            self.effort.spend(std::mem::take(&mut self.work));
            if self.effort.is_over() {
                return ControlFlow::Break(End::Stopped);
            }
        }
        vectorised(
            #[inline(always)]
            || {
                let needed = open.count();
                if needed == 0 {
                    return ControlFlow::Break(End::Found(self.chosen.clone()));
                }
                if !self.has_leader(&open, needed, offered, budget) {
                    return ControlFlow::Continue(());
                }
                let mut candidates = self.spare_lists.pop().unwrap_or_default();
                candidates.clear();
                for &Candidate { column, .. } in offered {
                    let gain = open.and(&self.columns[column as usize]).count();
                    if gain > 0 {
                        candidates.push(Candidate { gain, column });
                    }
                }
                candidates.sort_unstable_by_key(|candidate| !candidate.gain);
                self.work += offered.len() * (WORDS / 2 + 10);
                let flow = self.branch(&open, needed, &mut candidates, budget);
                offered.iter().for_each(|offer| self.is_allowed[offer.column as usize] = true);
                self.spare_lists.push(candidates);
                flow
            },
        )
    }

    /// Whether a column hits its share of the open rows, as one of every cover must.
    #[inline(always)]
    fn has_leader(
        &mut self,
        open: &Rows<WORDS>,
        needed: u32,
        offered: &[Candidate],
        budget: usize,
    ) -> bool {
        if budget == 0 {
            return false;
        }
        let share = needed.div_ceil(budget as u32);
        let densest = (0..WORDS).max_by_key(|&word| open.0[word].count_ones()).unwrap_or(0);
        for offer in offered {
            if offer.gain < share {
                break;
            }
            let rows = &self.columns[offer.column as usize];
            self.work += 1;
            if budget > 1 || open.0[densest] & !rows.0[densest] == 0 {
                self.work += WORDS / 4;
                if open.and(rows).count() >= share {
                    return true;
                }
            }
        }
        false
    }

    #[inline(always)]
    fn branch(
        &mut self,
        open: &Rows<WORDS>,
        needed: u32,
        candidates: &mut Vec<Candidate>,
        budget: usize,
    ) -> ControlFlow<End> {
        let can_reach = |candidates: &[Candidate]| {
            candidates.iter().take(budget).map(|candidate| candidate.gain).sum::<u32>() >= needed
        };
        while budget >= DEEP && can_reach(candidates) {
            match self.short_rows(open, candidates, budget) {
                ShortRows::Infeasible => return ControlFlow::Continue(()),
                ShortRows::Forced(place) => return self.take(place, open, candidates, budget),
                ShortRows::BranchOn(place) => self.take(place, open, candidates, budget)?,
                ShortRows::Absent => break,
            }
        }
        // Every cover has a column of the first row, and one with its share: try the fewer.
        let row = open.first().expect("a row is open");
        let hits_row = |columns: &[Rows<WORDS>], candidate: &Candidate| {
            columns[candidate.column as usize].has(row)
        };
        let leaders = candidates
            .partition_point(|candidate| candidate.gain as usize * budget >= needed as usize);
        let by_row =
            candidates.iter().filter(|candidate| hits_row(&self.columns, candidate)).count()
                < leaders;
        let mut place = 0;
        while place < candidates.len() && can_reach(candidates) {
            if by_row && !hits_row(&self.columns, &candidates[place]) {
                place += 1;
            } else {
                self.take(place, open, candidates, budget)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Searches the covers with the candidate at `place`, and leaves it out from then on.
    #[inline(always)]
    fn take(
        &mut self,
        place: usize,
        open: &Rows<WORDS>,
        candidates: &mut Vec<Candidate>,
        budget: usize,
    ) -> ControlFlow<End> {
        let column = candidates.remove(place).column;
        self.is_allowed[column as usize] = false;
        self.chosen.push(column);
        self.work += 30;
        self.visit(open.without(&self.columns[column as usize]), candidates, budget - 1)?;
        self.chosen.pop();
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn short_rows(
        &mut self,
        open: &Rows<WORDS>,
        candidates: &[Candidate],
        budget: usize,
    ) -> ShortRows {
        self.work += candidates.len() * (WORDS + 8);
        // The rows with more than 0, 1, 2 and 3 candidates.
        let mut over = [Rows::<WORDS>::NONE; 4];
        for candidate in candidates {
            let rows = &self.columns[candidate.column as usize];
            for level in (1..4).rev() {
                over[level] = over[level].or(&over[level - 1].and(rows));
            }
            over[0] = over[0].or(rows);
        }
        let rows_of = |place: usize| &self.columns[candidates[place].column as usize];
        if open.without(&over[0]).first().is_some() {
            return ShortRows::Infeasible;
        }
        if let Some(row) = open.without(&over[1]).first() {
            let place = (0..candidates.len()).find(|&place| rows_of(place).has(row));
            return ShortRows::Forced(place.expect("the row has a candidate"));
        }
        let pairs = open.without(&over[2]);
        let short = open.without(&over[3]);
        if short.first().is_none() {
            return ShortRows::Absent;
        }
        if self.packing(*open, [&pairs, &short, open], candidates) > budget {
            return ShortRows::Infeasible;
        }
        let mut best = (0, 0);
        for (place, candidate) in candidates.iter().enumerate() {
            let score = candidate.gain + PAIR_WEIGHT * pairs.and(rows_of(place)).count();
            if score > best.0 {
                best = (score, place);
            }
        }
        ShortRows::BranchOn(best.1)
    }

    /// The size of a greedy set of open rows that share no column, from each of `classes` in turn.
    #[inline(always)]
    fn packing(
        &self,
        mut free: Rows<WORDS>,
        classes: [&Rows<WORDS>; 3],
        candidates: &[Candidate],
    ) -> usize {
        let mut size = 0;
        let mut pack = |free: &mut Rows<WORDS>, row: usize| {
            size += 1;
            for &column in self.rows[row] {
                if self.is_allowed[column as usize] {
                    *free = free.without(&self.columns[column as usize]);
                }
            }
        };
        for candidate in candidates.iter().rev() {
            if let Some(row) =
                free.and(classes[0]).and(&self.columns[candidate.column as usize]).first()
            {
                pack(&mut free, row);
            }
        }
        for class in &classes[1..] {
            while let Some(row) = free.and(class).first() {
                pack(&mut free, row);
            }
        }
        size
    }
}
