//! Ranges of whole numbers as the user writes them: `2..20` with both ends, or `10..100:10` with a
//! step.

const LONGEST: u64 = 100_000;

/// The members of a range; `None` if the text does not have that form.
pub(crate) fn range(text: &str) -> Option<Result<Vec<u64>, String>> {
    let (first, rest) = text.split_once("..")?;
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let number = |digits: &str| digits.trim().parse::<u64>().ok();
    let first = number(first)?;
    let last = number(last.strip_prefix('=').unwrap_or(last))?;
    let step = number(step)?;
    Some(match last.checked_sub(first).and_then(|span| span.checked_div(step)) {
        None => Err(format!("the range {text} must run upwards, in steps of at least 1")),
        Some(steps) if steps >= LONGEST => {
            Err(format!("the range {text} has more than {LONGEST} values"))
        }
        Some(steps) => Ok((0..=steps).map(|count| first + count * step).collect()),
    })
}

/// Numbers and ranges between commas, such as `1..5,10,20`, sorted and without repeats.
pub(crate) fn numbers(text: &str) -> Result<Vec<u64>, String> {
    let part = |part: &str| {
        range(part).unwrap_or_else(|| match part.trim().parse() {
            Ok(number) => Ok(vec![number]),
            Err(_) => Err(format!(
                "'{part}' is neither a whole number nor a range such as 2..20 or 10..100:10"
            )),
        })
    };
    let mut numbers = text.split(',').map(part).collect::<Result<Vec<_>, _>>()?.concat();
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}

/// Every way to take one member of each list. The last list varies fastest.
pub(super) fn combinations<T: Clone>(lists: &[Vec<T>]) -> Result<Vec<Vec<T>>, String> {
    if lists.iter().map(|list| list.len() as f64).product::<f64>() > LONGEST as f64 {
        return Err(format!("these values make more than {LONGEST} combinations"));
    }
    let extend = |heads: Vec<Vec<T>>, list: &Vec<T>| {
        let longer =
            |head: &Vec<T>| list.chunks(1).map(|last| [head, last].concat()).collect::<Vec<_>>();
        heads.iter().flat_map(longer).collect()
    };
    Ok(lists.iter().fold(vec![Vec::new()], extend))
}

/// Under this name clap takes the list for one value.
pub(crate) type Numbers = Vec<u64>;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_both_ends() {
        assert_eq!(numbers("2..4, 10..35:10,3,7..=7"), Ok(vec![2, 3, 4, 7, 10, 20, 30]));
        assert_eq!(numbers("18446744073709551615..18446744073709551615"), Ok(vec![u64::MAX]));
        assert_eq!([range("../file"), range("1.5..2")], [None, None]);
        for wrong in ["5..2", "1..9:0", "0..18446744073709551615", "2..", "", "-1", "2...5"] {
            assert!(numbers(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn the_last_list_varies_fastest() {
        assert_eq!(
            combinations(&[vec![1, 2], vec![3, 4]]).unwrap(),
            [[1, 3], [1, 4], [2, 3], [2, 4]]
        );
        assert!(combinations(&vec![vec![0; 100]; 40]).is_err());
    }
}
