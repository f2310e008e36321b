//! Finds the wanted columns by the names in a header.

use super::Column;
use crate::io::names::{key, words};

/// For each wanted column, its position in the table.
#[derive(Clone, Debug)]
pub(super) struct Picks(pub Vec<Option<usize>>);

impl Picks {
    pub fn are_complete(&self, columns: &[Column]) -> bool {
        self.0.iter().zip(columns).all(|(pick, column)| pick.is_some() || !column.required)
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        self.0.iter().flatten().copied()
    }
}

/// Whole names count before single words, as in `from_id`.
pub(super) fn named_columns(header: &[impl AsRef<str>], columns: &[Column]) -> Picks {
    let keys: Vec<_> = header.iter().map(|name| key(name.as_ref())).collect();
    let words: Vec<_> = header.iter().map(|name| words(name.as_ref())).collect();
    let mut picks = Picks(vec![None; columns.len()]);
    // Names of the same rank belong together, so `from` and `to` win over a stray `source`.
    let ranks = columns.iter().map(|column| column.names.len()).max().unwrap_or(0);
    let of_rank = |rank: usize| {
        let find = |name: &&str| keys.iter().position(|other| is_key_of(other, name));
        Picks(
            columns
                .iter()
                .map(|column| column.names.get(rank).filter(|_| column.required).and_then(find))
                .collect(),
        )
    };
    if let Some(together) = (0..ranks).map(of_rank).find(|picks| picks.are_complete(columns)) {
        picks = together;
    }
    // `start_date` is no start of an edge.
    let is_time = |at: usize| {
        words[at].iter().any(|word| ["date", "time", "year", "at"].contains(&word.as_str()))
    };
    for by_word in [false, true] {
        for (index, column) in columns.iter().enumerate() {
            let may_be_time = !column.required || column.names.contains(&"time");
            // `source_id` goes with `target_id` rather than `target_name`.
            let shared_words = |at: &usize| {
                picks.0[0].map_or(0, |first| {
                    words[*at].iter().filter(|word| words[first].contains(word)).count()
                })
            };
            let find = |name: &&str| {
                let has_word = |at: usize| {
                    name.len() > 1 && words[at].iter().any(|word| is_key_of(word, name))
                };
                let fits = |&at: &usize| {
                    if by_word {
                        has_word(at) && (may_be_time || !is_time(at))
                    } else {
                        is_key_of(&keys[at], name)
                    }
                };
                (0..header.len())
                    .filter(fits)
                    .filter(|&at| !picks.0.contains(&Some(at)))
                    .rev()
                    .max_by_key(shared_words)
            };
            picks.0[index] = picks.0[index].or_else(|| column.names.iter().find_map(find));
        }
    }
    picks
}

/// Wanted names are in lower case already, which spares making their keys.
pub(super) fn is_key_of(key: &str, wanted: &str) -> bool {
    wanted.bytes().filter(u8::is_ascii_alphanumeric).eq(key.bytes())
}

/// Whether a header's name is one that programs give to their row numbers.
pub(in crate::io) fn is_index(name: &str) -> bool {
    let key = key(name);
    ["", "index", "idx", "id", "edgeid", "row", "rowid", "no", "nr", "key"].contains(&key.as_str())
        || key.starts_with("unnamed")
        || ["X", "...1"].contains(&name)
}
