//! The attribute dictionaries of NetworkX: `{'weight': 2.5, 'kind': 'rail'}`.

/// Each key with its value, without quotes and without the `np.float64(…)` of NumPy.
pub(super) fn entries(cell: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = cell.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or("");
    std::iter::from_fn(move || {
        let name = take_until(&mut rest, b':')?;
        let value = take_until(&mut rest, b',')?;
        let wrapped = value
            .strip_suffix(')')
            .and_then(|call| call.split_once('('))
            .filter(|call| call.0.starts_with("np."));
        Some((name, wrapped.map_or(value, |call| call.1)))
    })
}

/// Takes the text up to the first `end` that is outside quotes and brackets.
fn take_until<'a>(rest: &mut &'a str, end: u8) -> Option<&'a str> {
    if rest.is_empty() {
        return None;
    }
    let mut depth = 0_usize;
    let mut quote = None;
    let mut is_escaped = false;
    let length = rest.bytes().position(|byte| {
        match (quote, byte) {
            _ if is_escaped => is_escaped = false,
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) if open == byte => quote = None,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => return byte == end && depth == 0,
        }
        false
    });
    let (taken, after) =
        length.map_or((*rest, ""), |length| (&rest[..length], &rest[length + 1..]));
    *rest = after;
    Some(taken.trim().trim_matches(['\'', '"']))
}
