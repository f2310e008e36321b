//! Numbers as exact decimals. A double stands for the shortest decimal that reads as it, which is
//! the one in the file if that has at most 15 digits.

/// No number of an instance is larger, so that sums of them stay far within 128 bits.
pub(super) const LARGEST: i128 = 1 << 96;

pub(super) const TOO_LONG: &str = "the numbers have too many digits for a check in whole numbers";

/// The fewest decimals that make all of `values` whole.
pub(super) fn decimals(values: impl IntoIterator<Item = f64>) -> u32 {
    let of = |value: f64| value.to_string().split_once('.').map_or(0, |parts| parts.1.len() as u32);
    values.into_iter().filter(|value| value.fract() != 0.0).map(of).max().unwrap_or(0)
}

/// `text` × 10^`decimals`, if that is whole.
pub(super) fn parse(text: &str, decimals: u32) -> Option<i128> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let padding = 10_i128.checked_pow(decimals.checked_sub(fraction.len() as u32)?)?;
    let value = format!("{whole}{fraction}").parse::<i128>().ok()?.checked_mul(padding)?;
    (-LARGEST..LARGEST).contains(&value).then_some(value)
}

pub(super) fn whole(value: f64, decimals: u32) -> Result<i128, String> {
    if decimals == 0 && value.abs() < 1e15 {
        return Ok(value as i128);
    }
    parse(&value.to_string(), decimals).ok_or_else(|| TOO_LONG.to_owned())
}

pub(super) fn wholes(values: &[f64], decimals: u32) -> Result<Vec<i128>, String> {
    values.iter().map(|&value| whole(value, decimals)).collect()
}

/// `value` / 10^`decimals`, which is not negative.
pub(super) fn show(value: i128, decimals: u32) -> String {
    let digits = format!("{value:0>width$}", width = decimals as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
    format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The greatest common divisor; 1 if all are 0.
pub(super) fn divisor(values: impl IntoIterator<Item = i128>) -> i128 {
    fn of(one: i128, other: i128) -> i128 {
        if other == 0 { one } else { of(other, one % other) }
    }
    values.into_iter().fold(0, |known, value| if known == 1 { 1 } else { of(value, known) }).max(1)
}
