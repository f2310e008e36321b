//! graph6, sparse6 and digraph6, after McKay, "Description of graph6, sparse6 and digraph6
//! encodings". Vertices are numbered from 0.

use crate::Result;
use crate::graph::Labels;
use crate::io::draft::{Direction, Draft};
use crate::io::limits;
use crate::io::text::Text;

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

struct Code<'a> {
    /// `:` for sparse6, `&` for digraph6.
    kind: Option<u8>,
    count: usize,
    /// Six bits in each.
    bytes: &'a [u8],
}

impl<'a> Code<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let line = HEADERS
            .iter()
            .find_map(|header| line.strip_prefix(header))
            .unwrap_or(line)
            .trim()
            .as_bytes();
        let kind = line.first().copied().filter(|mark| b":&".contains(mark));
        let line = &line[usize::from(kind.is_some())..];
        if !line.iter().all(|byte| (63..=126).contains(byte)) {
            return None;
        }
        let (size, bytes) = match line {
            [126, 126, rest @ ..] => rest.split_at_checked(6)?,
            [126, rest @ ..] => rest.split_at_checked(3)?,
            _ => line.split_at_checked(1)?,
        };
        let count = size.iter().fold(0, |count, byte| count << 6 | u64::from(byte - 63));
        Some(Self { kind, count: u32::try_from(count).ok()? as usize, bytes })
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        self.bytes.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - 63) >> bit & 1 == 1))
    }

    fn is_complete(&self) -> bool {
        let count = self.count as u64;
        let bits = match self.kind {
            None => count * count.saturating_sub(1) / 2,
            Some(b'&') => count * count,
            _ => return true,
        };
        bits.div_ceil(6) == self.bytes.len() as u64
    }

    fn sparse_edges(&self, mut add: impl FnMut(usize, usize)) {
        let width = self.count.next_power_of_two().trailing_zeros().max(1);
        let mut bits = self.bits();
        let mut vertex = 0;
        while let Some(is_next) = bits.next() {
            let other =
                (0..width).try_fold(0, |other, _| Some(other << 1 | usize::from(bits.next()?)));
            vertex += usize::from(is_next);
            match other.filter(|&other| other.max(vertex) < self.count) {
                None => break,
                Some(other) if other > vertex => vertex = other,
                Some(other) => add(other, vertex),
            }
        }
    }
}

pub(super) fn fits(text: &Text) -> bool {
    let mut lines = text.lines().map(|line| line.1).filter(|line| !line.is_empty());
    let Some(first) = lines.next() else { return false };
    HEADERS.iter().any(|header| first.starts_with(header))
        || lines.next().is_none()
            && Code::of(first).is_some_and(|code| code.count > 1 && code.is_complete())
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    if draft.options.wants_lengths() {
        return Err(text.error("--weighted is given, but graph6 has no lengths"));
    }
    let mut lines = text.lines().filter(|line| !line.1.trim().is_empty());
    let (number, line) = lines.next().unwrap_or_default();
    if let Some((second, _)) = lines.next() {
        return Err(text.error_at(second, "a second graph starts here; keep one graph in a file"));
    }
    let code = Code::of(line).ok_or_else(|| text.error_at(number, "this is not graph6"))?;
    let count = code.count;
    if !code.is_complete() {
        return Err(text
            .error_at(number, format!("the line is truncated or too long for {count} vertices")));
    }
    if count > line.len() + limits::UNMENTIONED_VERTICES {
        return Err(text.error_at(
            number,
            format!("{count} vertices are claimed, over the limit for a file of this size"),
        ));
    }
    draft.builder.labels = Labels::numbered(0..count);
    draft.direction =
        if code.kind == Some(b'&') { Direction::Directed } else { Direction::Mirrored };
    let mut add = |tail: usize, head: usize| draft.builder.edge(tail as u32, head as u32, 1.0);
    if code.kind == Some(b':') {
        code.sparse_edges(add);
        return Ok(());
    }
    let places = (0..count).flat_map(|tail| {
        (0..if code.kind.is_some() { count } else { tail }).map(move |head| (tail, head))
    });
    places.zip(code.bits()).filter(|entry| entry.1).for_each(|((tail, head), _)| add(tail, head));
    Ok(())
}
