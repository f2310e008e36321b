//! Matching the names of columns and attributes, and showing names in messages.

use crate::graph::Labels;

/// What lengths are usually called, the likeliest first.
pub(super) const LENGTHS: &[&str] =
    &["weight", "length", "distance", "dist", "cost", "weights", "value", "w"];

/// A name without case, blanks and punctuation: `Free-flow time` and `free_flow_time` have the same
/// key.
pub(super) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of `FromNodeId` or `Distance (km)`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for c in name.chars() {
        if follows_lower_case && c.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = c.is_lowercase();
        spaced.extend(c.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Where `wanted` is among `names`: as written if it is there, or else by key.
pub(super) fn position(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let wanted_key = key(wanted);
    let by_key =
        || names.iter().position(|name| !wanted_key.is_empty() && key(name.as_ref()) == wanted_key);
    names.iter().position(|name| name.as_ref() == wanted).or_else(by_key)
}

/// Text from a file for a message, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let escaped =
        |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    let shown: String = text.chars().take(LONGEST).map(escaped).collect();
    format!("'{shown}{}'", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.len() {
        0 => "none".to_owned(),
        1..=SHOWN => shown.join(", "),
        _ => shown.join(", ") + ", …",
    }
}

/// `1 loop`, `2 loops`.
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Why `label` cannot be used, with the nearest known labels as a hint.
pub(super) fn unknown(label: &str, labels: &Labels) -> String {
    if labels.was_dropped(label) {
        return format!("{} is outside the largest component, which alone was kept", quoted(label));
    }
    let nearest = nearest(label, labels);
    if nearest.is_empty() {
        let examples: Vec<_> = labels.iter().take(3).collect();
        format!("unknown label {}; the labels begin with {}", quoted(label), listed(&examples))
    } else if nearest.iter().chain([&label]).any(|name| name.contains(is_accent)) {
        format!(
            "unknown label {}; the nearest: {}, whose accents may be encoded another way",
            quoted(label),
            listed(&nearest)
        )
    } else {
        format!("unknown label {}; the nearest: {}", quoted(label), listed(&nearest))
    }
}

fn nearest<'a>(label: &str, labels: &'a Labels) -> Vec<&'a str> {
    const LONGEST: usize = 200;
    if label.len() > LONGEST {
        return Vec::new();
    }
    let wanted = label.to_lowercase();
    let allowed = 1 + wanted.chars().count() / 3;
    let value = label.parse::<f64>().ok();
    let distance = |known: &str| {
        let lower = known.to_lowercase();
        if value.is_some() && known.parse().ok() == value {
            return Some(0);
        }
        let is_part = wanted.len() >= 3 && lower.contains(&wanted);
        let edits = (lower.len().abs_diff(wanted.len()) <= 2 * allowed)
            .then(|| strsim::osa_distance(&wanted, &lower));
        edits.filter(|&edits| edits <= allowed).or(is_part.then_some(allowed))
    };
    let mut near: Vec<_> =
        labels.iter().filter_map(|known| Some((distance(known)?, known))).collect();
    near.sort_by_key(|&(distance, _)| distance);
    near.into_iter().take(3).map(|(_, known)| known).collect()
}

/// An accent that is stored apart from its letter.
pub(super) fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

/// `the column 'a'`, `the columns 'a', 'b'`.
pub(super) fn columns(names: &[impl AsRef<str>]) -> String {
    format!("the column{} {}", if names.len() == 1 { "" } else { "s" }, listed(names))
}
