//! Numbers as people write them: with a decimal point or comma, and with or without grouped
//! thousands.

use super::names::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    /// With the decimal mark that the cell shows its writer to use, if it shows one.
    Certain(f64, Option<char>),
    /// `1.234` or `1,234`: a fraction if `mark` is the decimal mark, and otherwise a whole number.
    Ambiguous { mark: char, fraction: f64 },
}

/// Also takes NaN and the infinities, so that they can be refused by name.
#[inline]
pub(super) fn read(cell: &str) -> Option<Reading> {
    if let Some(reading) = read_short(cell.as_bytes()) {
        return Some(reading);
    }
    match cell.parse() {
        Ok(fraction) if could_be_grouped(cell, b'.') => {
            Some(Reading::Ambiguous { mark: '.', fraction })
        }
        Ok(value) => Some(Reading::Certain(value, cell.as_bytes().contains(&b'.').then_some('.'))),
        Err(_) => read_local(cell),
    }
}

/// Up to 15 digits and perhaps a point. The digits and the power of ten are then exact as floats,
/// so their quotient is correctly rounded.
#[inline]
fn read_short(cell: &[u8]) -> Option<Reading> {
    if !(1..=15).contains(&cell.len()) || !cell[0].is_ascii_digit() {
        return None;
    }
    let mut digits = 0_i64;
    let mut scale = 0_i64;
    for &byte in cell {
        match byte {
            b'0'..=b'9' => {
                digits = 10 * digits + i64::from(byte - b'0');
                scale *= 10;
            }
            b'.' if scale == 0 => scale = 1,
            _ => return None,
        }
    }
    // Three decimals could be a group of thousands.
    (scale != 1000)
        .then(|| Reading::Certain(digits as f64 / scale.max(1) as f64, (scale > 0).then_some('.')))
}

fn could_be_grouped(cell: &str, mark: u8) -> bool {
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell).as_bytes();
    (5..=7).contains(&unsigned.len())
        && unsigned[0] != b'0'
        && unsigned[unsigned.len() - 4] == mark
        && unsigned.iter().filter(|byte| !byte.is_ascii_digit()).count() == 1
}

fn read_local(cell: &str) -> Option<Reading> {
    if !cell.ends_with(|c: char| c.is_ascii_digit()) || cell.starts_with(char::is_alphabetic) {
        return None;
    }
    let cell = cell.replace('\u{2212}', "-");
    if cell.matches([',', '.']).count() <= 1
        && let Ok(value) = cell.replace(',', ".").parse()
    {
        return Some(if could_be_grouped(&cell, b',') {
            Reading::Ambiguous { mark: ',', fraction: value }
        } else {
            Reading::Certain(value, cell.chars().find(|c| matches!(c, ',' | '.')))
        });
    }
    let (sign, digits) = cell.strip_prefix('-').map_or(("", cell.as_str()), |digits| ("-", digits));
    let grouping = digits
        .chars()
        .find(|c| !c.is_ascii_digit())
        .filter(|&c| ",. '’\u{a0}\u{202f}\u{2009}".contains(c))?;
    let mark = digits.chars().find(|&c| matches!(c, ',' | '.') && c != grouping);
    let (whole, decimals) = mark.and_then(|mark| digits.split_once(mark)).unwrap_or((digits, "0"));
    let mut groups = whole.split(grouping);
    if !(1..=3).contains(&groups.next()?.len()) || groups.any(|group| group.len() != 3) {
        return None;
    }
    let implied =
        [('.', ','), (',', '.')].into_iter().find(|pair| pair.0 == grouping).map(|pair| pair.1);
    Some(Reading::Certain(
        format!("{sign}{}.{decimals}", whole.replace(grouping, "")).parse().ok()?,
        mark.or(implied),
    ))
}

/// For formats that programs write, where thousands are never grouped.
#[inline]
pub(super) fn parse(cell: &str) -> Option<f64> {
    read(cell)
        .map(|(Reading::Certain(value, _) | Reading::Ambiguous { fraction: value, .. })| value)
}

pub(super) fn is_number(cell: &str) -> bool {
    read(cell).is_some()
}

/// A count or a vertex number, in digits alone.
pub(super) fn whole(cell: &str) -> Option<usize> {
    cell.parse().ok().filter(|_| !cell.starts_with('+'))
}

/// `value`, as read from `cell`, if it is finite. The error says what is wrong with the `what`.
#[inline]
pub(super) fn finite(value: Option<f64>, cell: &str, what: &str) -> Result<f64, String> {
    match value {
        Some(value) if value.is_finite() => Ok(value),
        _ if cell.is_empty() => Err(format!("the {what} is missing")),
        Some(value) if value.is_infinite() => {
            Err(format!("the {what} {} is not finite", quoted(cell)))
        }
        _ => Err(format!("the {what} {} is not a number", quoted(cell))),
    }
}

/// Like [`finite`], for a length, demand or count, which must not be negative either.
#[inline]
pub(super) fn amount(value: Option<f64>, cell: &str, what: &str) -> Result<f64, String> {
    let value = finite(value, cell, what)?;
    // Adding 0 turns -0 into 0.
    if value < 0.0 {
        Err(format!("the {what} {} is negative", quoted(cell)))
    } else {
        Ok(value + 0.0)
    }
}

pub(super) fn parse_amount(cell: &str, what: &str) -> Result<f64, String> {
    amount(parse(cell), cell, what)
}

/// Whether a cell in place of a length says that there is no route.
pub(super) fn is_no_route(cell: &str) -> bool {
    ["null", "inf", "+inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell of a matrix stands for no value.
pub(super) fn is_blank(cell: &str) -> bool {
    !cell.starts_with(|c: char| c.is_ascii_digit())
        && (is_no_route(cell)
            || ["", "-", "na", "nan", "n/a", "#n/a", "none"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell)))
}

/// Whether programs write this number where there is no route: the largest of a type, or nines.
pub(super) fn is_sentinel(value: f64) -> bool {
    value >= 99_999.0
        && (value >= 3.4e38
            || [2_147_483_647.0, 4_294_967_295.0, 9_223_372_036_854_775_807.0, 1e20, 1e30]
                .contains(&value)
            || (value + 1.0).log10().fract() == 0.0 && value < 1e15)
}

/// The note on the first such number among `values`, if there is one.
pub(super) fn sentinel_note(mut values: impl Iterator<Item = f64>, what: &str) -> Option<String> {
    let value = values.find(|&value| is_sentinel(value))?;
    let shown = if value < 1e19 { value.to_string() } else { format!("{value:e}") };
    Some(format!(
        "the {what} {shown} is used as it is, but often means \"no route\"; write inf or NULL \
         for that"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn short_numbers_are_read_as_the_standard_library_does(
            digits in 0_u64..100_000_000_000_000,
            point in 1_usize..15,
        ) {
            let mut cell = digits.to_string();
            cell.insert(point.min(cell.len()), '.');
            assert_eq!(parse(&cell), cell.parse().ok());
        }
    }
}
