//! Finds the two ends of an edge under a header that has no usual names for them.

use rustc_hash::FxHashSet;

use super::columns::{describes, is_index, is_row_id};
use super::rows::SampleRow;
use crate::io::names::{LENGTHS, key, listed, words};
use crate::io::number::whole;

/// Fills in the `ends` that are not known. It is an error if none fit, or if two readings do.
pub(super) fn guess(
    names: &[String],
    body: &[SampleRow],
    ends: [Option<usize>; 2],
) -> Result<[usize; 2], String> {
    let doubt = || {
        format!(
            "cannot tell which of {} are the two ends; name them with --source-column and \
             --target-column, or call them source and target",
            listed(names)
        )
    };
    let free: Vec<_> = (0..names.len()).filter(|&at| !ends.contains(&Some(at))).collect();
    let missing = ends.iter().filter(|end| end.is_none()).count();
    let mut fitting = free.clone();
    fitting.retain(|&at| {
        !is_row_id(&names[at])
            && !describes(&words(&names[at]))
            && !LENGTHS.contains(&key(&names[at]).as_str())
    });
    if fitting.len() < missing {
        // With nothing else to choose from, a name such as `id` or `group` is an end after all.
        fitting = free
            .iter()
            .copied()
            .filter(|&at| {
                (!is_index(&names[at]) || key(&names[at]) == "id")
                    && !LENGTHS.contains(&key(&names[at]).as_str())
            })
            .collect();
        if fitting.len() != missing {
            return Err(doubt());
        }
    }
    let values = |at: usize| -> FxHashSet<&str> { body.iter().map(|row| row.cell(at)).collect() };
    let meet = |one: usize, other: usize| {
        let [one, other] = [one, other].map(values);
        2 * one.intersection(&other).count() >= one.len().min(other.len()).max(1)
    };
    let are_twins = |one: usize, other: usize| are_twins(&names[one], &names[other]);
    match (ends, &fitting[..]) {
        ([Some(tail), Some(head)], _) => Ok([tail, head]),
        ([Some(known), None] | [None, Some(known)], [first, others @ ..]) => {
            let other = fitting.iter().find(|&&at| meet(at, known)).unwrap_or(first);
            if !others.is_empty() && !meet(*other, known) && other.abs_diff(known) != 1 {
                return Err(doubt());
            }
            Ok(ends.map(|end| end.unwrap_or(*other)))
        }
        (_, &[first, second, ref others @ ..]) => {
            if are_twins(first, second) {
                return Ok([first, second]);
            }
            let has_skipped = (0..second).any(|at| at != first && !is_index(&names[at]));
            let is_key = values(first).len() == body.len()
                && (counts_rows(body, first) || !meet(first, second));
            if let Some(&third) = others.first()
                && is_key
                && are_twins(second, third)
            {
                return Ok([second, third]);
            }
            let has_rival = body.len() > 2
                && is_key
                && others.first().is_some_and(|&third| meet(second, third));
            if has_rival
                || has_skipped
                    && (!meet(first, second)
                        || body.iter().all(|row| row.cell(first) == row.cell(second)))
            {
                return Err(doubt());
            }
            Ok([first, second])
        }
        _ => Err(doubt()),
    }
}

/// As `A` and `B`, `gene1` and `gene2`, or `o_zone_id` and `d_zone_id`.
fn are_twins(one: &str, other: &str) -> bool {
    const MARKS: [(char, char); 7] =
        [('0', '1'), ('a', 'b'), ('1', '2'), ('o', 'd'), ('i', 'j'), ('u', 'v'), ('f', 't')];
    let [one, other] = [one, other].map(key);
    let mut differing = one.chars().zip(other.chars()).filter(|(one, other)| one != other);
    one.len() == other.len()
        && differing.next().is_some_and(|marks| MARKS.contains(&marks))
        && differing.next().is_none()
}

/// Whether a column counts up from 0 or 1.
pub(super) fn counts_rows(body: &[SampleRow], position: usize) -> bool {
    [0, 1].into_iter().any(|first| {
        body.iter().zip(first..).all(|(row, number)| whole(row.cell(position)) == Some(number))
    })
}
