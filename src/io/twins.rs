//! Labels stay as written, but `Bern` beside `BERN`, or `7` beside `7.0`, is seldom meant to be
//! two.

use rustc_hash::FxHashMap;

use super::names::{is_accent, quoted};
use crate::graph::Labels;

const LOOKED_AT: usize = 50_000;

/// The note on the first two labels that look alike. `things` is what they name, such as
/// "vertices".
pub(super) fn note(labels: &Labels, things: &str) -> Option<String> {
    let [one, other] = exponent_twins(labels).or_else(|| outline_twins(labels))?.map(quoted);
    Some(format!("{one} and {other} look alike, but are two {things}"))
}

/// R writes 100000 as 1e+05 in a column of floats, and in full in one of integers.
fn exponent_twins(labels: &Labels) -> Option<[&str; 2]> {
    let twin = |label: &str| labels.find(&label.parse::<f64>().ok()?.to_string());
    let mut powers =
        labels.iter().filter(|label| label.len() > 4 && label.contains("e+")).take(LOOKED_AT);
    powers.find_map(|label| Some([labels.get(twin(label)?), label]))
}

fn outline_twins(labels: &Labels) -> Option<[&str; 2]> {
    let sample = labels.iter().take(LOOKED_AT);
    let has_loose_accents = sample.clone().any(|label| label.contains(is_accent));
    let is_plain =
        |label: &str| label.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase());
    let mut by_outline = FxHashMap::default();
    sample.filter(|label| !is_plain(label)).find_map(|label| {
        let outline = outline(label, has_loose_accents);
        let plain = labels
            .find(&outline)
            .map(|position| labels.get(position))
            .filter(|&plain| plain != label);
        Some([plain.or_else(|| by_outline.insert(outline, label))?, label])
    })
}

/// A label without its case, its width, its kind of blanks and a final `.` or `.0`.
fn outline(label: &str, hides_accented: bool) -> String {
    let mut outline = String::new();
    for c in label
        .strip_suffix(".0")
        .unwrap_or(label)
        .trim_end_matches('.')
        .chars()
        .flat_map(char::to_lowercase)
    {
        match c {
            _ if is_accent(c) => {
                outline.pop();
                outline.push('?');
            }
            'à'..='ž' if hides_accented => outline.push('?'),
            '！'..='～' => {
                outline.extend(char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')))
            }
            _ if c.is_whitespace() => outline.push(' '),
            _ => outline.push(c),
        }
    }
    outline
}
