//! Finds the wanted columns by the names in a header.

use super::wanted::Column;
use crate::io::names::{self, key, listed, quoted, words};
use crate::io::number::whole;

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
            let is_label = column.required && (index == 0 || column.names.contains(&"target"));
            // `source_id` goes with `target_id` rather than `target_name`.
            let shared_words = |at: &usize| {
                let shared = picks.0[0].map_or(0, |first| {
                    words[*at].iter().filter(|word| words[first].contains(word)).count()
                });
                (shared, is_label && words[*at].iter().any(|word| word == "id"))
            };
            let find = |name: &&str| {
                let has_word = |at: usize| {
                    name.len() > 1 && words[at].iter().any(|word| is_key_of(word, name))
                };
                let fits = |&at: &usize| {
                    if by_word {
                        has_word(at)
                            && (may_be_time || !is_time(at))
                            && !(is_label && describes(&words[at]))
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

/// Whether the header has a usual name for each of the required `columns`.
pub(in crate::io) fn has_names(header: &[impl AsRef<str>], columns: &[Column]) -> bool {
    named_columns(header, columns).are_complete(columns)
}

/// Where the header has a usual name for each of the two `columns`.
pub(in crate::io) fn named_pair(
    header: &[impl AsRef<str>],
    columns: &[Column; 2],
) -> [Option<usize>; 2] {
    let picks = named_columns(header, columns);
    [picks.0[0], picks.0[1]]
}

/// The position of the column with this name, or with this number counted from 1.
pub(super) fn find(header: &[String], name: &str) -> Result<usize, String> {
    let by_number =
        || whole(name)?.checked_sub(1).filter(|&at| header.is_empty() || at < header.len());
    names::position(header, name).or_else(by_number).ok_or_else(|| match header {
        [] => format!("there is no header to find {} in; give the column's number", quoted(name)),
        _ => format!("no column is called {}; the header has {}", quoted(name), listed(header)),
    })
}

/// Whether a name such as `source_type` or `from_lat` tells of a vertex without naming it.
pub(super) fn describes(words: &[String]) -> bool {
    const KINDS: &str = "type types kind class category group interaction relation relationship \
                         predicate selected mode modes x y z lat lon lng latitude longitude \
                         geometry wkt cost weight degree";
    words.iter().any(|word| KINDS.split(' ').any(|kind| kind == word))
}

pub(in crate::io) fn is_coordinate(name: &str) -> bool {
    const AXES: &str = "x y x1 y1 x2 y2 lat lon lng long latitude longitude easting northing";
    words(name).iter().any(|word| AXES.split(' ').any(|axis| axis == word))
}

/// Whether a column's numbers name things, and so measure nothing.
pub(in crate::io) fn is_identifier(name: &str) -> bool {
    const IDS: &str = "id ids suid uid fid gid oid osmid objectid geoid linkid edgeid code num";
    is_row_id(name) || words(name).last().is_some_and(|word| IDS.split(' ').any(|id| id == word))
}

pub(super) fn is_total(cell: &str) -> bool {
    const WORDS: &str =
        "total totals totale totaal grandtotal sum summe gesamt gesamtergebnis somme";
    cell.len() < 20 && WORDS.split(' ').any(|word| word == key(cell))
}

/// As in `link_id`, `LINK` or `SUID`.
pub(in crate::io) fn is_row_id(name: &str) -> bool {
    const OWNERS: [&str; 10] =
        ["link", "edge", "arc", "od", "row", "record", "trip", "segment", "object", "pair"];
    let key = key(name);
    let is_owned = |owner: &&str| {
        key.strip_prefix(owner)
            .is_some_and(|rest| ["", "id", "no", "nr", "num", "number", "name"].contains(&rest))
    };
    is_index(name)
        || ["suid", "fid", "gid", "oid", "ogcfid", "osmid"].contains(&key.as_str())
        || OWNERS.iter().any(is_owned)
}
