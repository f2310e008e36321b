//! A set system, and what its readers share.

use crate::base::Lists;
use crate::graph::Labels;

#[derive(Clone, Debug, Default)]
pub(crate) struct SetSystem {
    pub format: &'static str,
    pub sets: Labels,
    /// Finite and not negative.
    pub costs: Vec<f64>,
    pub elements: Labels,
    /// For each element the sets that hold it, sorted and distinct.
    pub holders: Lists,
}

/// A line that is neither blank nor a comment, trimmed, with its number.
pub(super) type Line<'a> = (usize, &'a str);

pub(super) fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).filter(|word| !word.is_empty())
}

pub(super) fn is_pace_comment(line: &Line) -> bool {
    words(line.1).next() == Some("c")
}

/// `value`, as read from `text`, if it can be a cost.
pub(super) fn cost(value: Option<f64>, text: &str) -> Result<f64, String> {
    const LARGEST: f64 = 1e100;
    match value {
        Some(cost) if cost == 0.0 || (1.0 / LARGEST..=LARGEST).contains(&cost) => Ok(cost + 0.0),
        _ => Err(format!("'{text}' is not a cost; expected 0 or a number from 1e-100 to 1e100")),
    }
}

/// For each of `count` elements, the sets that it is paired with.
pub(crate) fn holders(mut memberships: Vec<(u32, u32)>, count: usize) -> Lists {
    memberships.sort_unstable();
    memberships.dedup();
    let mut rest = &memberships[..];
    let sets_of = |element: u32| {
        let own = rest
            .split_off(..rest.iter().take_while(|pair| pair.0 == element).count())
            .unwrap_or_default();
        own.iter().map(|pair| pair.1)
    };
    (0..count as u32).map(sets_of).collect()
}
