//! The user's names for vertices or sets, numbered in order of first appearance.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// All labels end to end.
    text: String,
    ends: Vec<usize>,
    /// One more than the position of each label that is a small number; 0 for a number that is no
    /// label. Most large files have only such labels, and this spares them the hashing.
    by_number: Vec<u32>,
    by_hash: HashTable<Slot>,
    aliases: FxHashMap<Box<str>, u32>,
    /// The labels as they were before [`Labels::restricted`].
    unrestricted: Option<Box<Labels>>,
}

/// A label's length and its first bytes. They tell short labels apart without a look at the text.
type Prefix = [u8; 12];

#[derive(Clone, Copy, Debug)]
struct Slot {
    prefix: Prefix,
    position: u32,
}

/// Where to look for a label.
#[derive(Clone, Copy)]
enum Key {
    Number(usize),
    Hashed(u64, Prefix),
}

impl Key {
    #[inline]
    fn of(label: &str) -> Self {
        small_number(label).map_or_else(
            || Self::Hashed(FxBuildHasher.hash_one(label), prefix(label)),
            Self::Number,
        )
    }
}

/// Labels that wait for [`Labels::intern_all`].
#[derive(Default)]
pub(crate) struct LabelBatch {
    /// The labels end to end, but for those that their keys spell out as numbers.
    text: String,
    ends: Vec<usize>,
    keys: Vec<Key>,
}

impl LabelBatch {
    #[inline]
    pub fn push(&mut self, label: &str) {
        let key = Key::of(label);
        if matches!(key, Key::Hashed(..)) {
            self.text.push_str(label);
        }
        self.ends.push(self.text.len());
        self.keys.push(key);
    }
}

impl Labels {
    /// Labels that are these numbers.
    pub fn numbered(numbers: impl IntoIterator<Item = usize>) -> Self {
        let mut labels = Self::default();
        numbers.into_iter().for_each(|number| _ = labels.intern(&number.to_string()));
        labels
    }

    /// The position of `label`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, label: &str) -> u32 {
        self.find_own(label).unwrap_or_else(|| self.add(label))
    }

    /// Interns the batch in order and empties it. Among millions of labels every look-up misses the
    /// cache, and in a tight loop of their own the misses overlap.
    pub fn intern_all(&mut self, batch: &mut LabelBatch) -> Vec<u32> {
        const NEW: u32 = u32::MAX;
        let mut positions: Vec<_> =
            batch.keys.iter().map(|&key| self.look_up(key, |_| true).unwrap_or(NEW)).collect();
        for ((position, &key), index) in positions.iter_mut().zip(&batch.keys).zip(0..) {
            match key {
                Key::Number(number) if *position == NEW => {
                    *position = self.intern(&number.to_string())
                }
                Key::Number(_) => {}
                // The prefix holds the whole of a short label.
                Key::Hashed(_, prefix)
                    if *position != NEW && usize::from(prefix[0]) < prefix.len() => {}
                Key::Hashed(..) => {
                    let label = slice(&batch.text, &batch.ends, index);
                    if *position == NEW || !self.confirms(*position, label) {
                        *position = self.intern(label);
                    }
                }
            }
        }
        batch.text.clear();
        batch.ends.clear();
        batch.keys.clear();
        positions
    }

    /// The position of a label or of an alias.
    pub fn find(&self, label: &str) -> Option<u32> {
        self.find_own(label).or_else(|| self.aliases.get(label).copied())
    }

    pub fn get(&self, position: u32) -> &str {
        slice(&self.text, &self.ends, position)
    }

    /// The memory that the labels take; twice for the tables, which are copied when they grow.
    pub fn bytes(&self) -> usize {
        self.text.capacity()
            + 8 * self.ends.capacity()
            + 2 * (4 * self.by_number.len() + self.by_hash.allocation_size())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|position| self.get(position))
    }

    /// Lets [`Labels::find`] also take `others`, position by position, unless one of them is the
    /// label of another.
    pub fn add_aliases(&mut self, others: &Self) {
        let differing =
            others.iter().zip(0..).filter(|&(alias, position)| alias != self.get(position));
        if differing.clone().all(|(alias, _)| self.find_own(alias).is_none()) {
            self.aliases = differing.map(|(alias, position)| (alias.into(), position)).collect();
        }
    }

    /// Keeps the labels that have a new position. These must rise from 0 without gaps.
    pub fn restricted(self, new_positions: &[Option<u32>]) -> Self {
        let mut kept = Self::default();
        for (label, _) in self.iter().zip(new_positions).filter(|(_, new)| new.is_some()) {
            kept.add(label);
        }
        let moved = self
            .aliases
            .iter()
            .filter_map(|(alias, &old)| Some((alias.clone(), new_positions[old as usize]?)));
        kept.aliases = moved.collect();
        kept.unrestricted = Some(Box::new(self));
        kept
    }

    pub fn forget_dropped(&mut self) {
        self.unrestricted = None;
    }

    /// Whether `label` was in the file but lies outside the component that was kept.
    pub fn was_dropped(&self, label: &str) -> bool {
        self.find(label).is_none()
            && self.unrestricted.as_ref().is_some_and(|all| all.find(label).is_some())
    }

    #[inline]
    fn find_own(&self, label: &str) -> Option<u32> {
        self.look_up(Key::of(label), |position| self.confirms(position, label))
    }

    #[inline]
    fn look_up(&self, key: Key, confirms: impl Fn(u32) -> bool) -> Option<u32> {
        match key {
            Key::Number(number) => self.by_number.get(number)?.checked_sub(1),
            Key::Hashed(hash, prefix) => self
                .by_hash
                .find(hash, |slot| slot.prefix == prefix && confirms(slot.position))
                .map(|slot| slot.position),
        }
    }

    /// Whether `label` is at `position`, given that their keys agree.
    #[inline]
    fn confirms(&self, position: u32, label: &str) -> bool {
        label.len() < size_of::<Prefix>() || self.get(position) == label
    }

    fn add(&mut self, label: &str) -> u32 {
        let position = self.len() as u32;
        self.text.push_str(label);
        self.ends.push(self.text.len());
        if let Some(number) = small_number(label) {
            if number >= self.by_number.len() {
                // Unlike `resize`, fresh zeros cost no memory until they are written.
                let mut larger = vec![0; (number + 1).next_power_of_two()];
                larger[..self.by_number.len()].copy_from_slice(&self.by_number);
                self.by_number = larger;
            }
            self.by_number[number] = position + 1;
        } else {
            let rehash =
                |slot: &Slot| FxBuildHasher.hash_one(slice(&self.text, &self.ends, slot.position));
            self.by_hash.insert_unique(
                FxBuildHasher.hash_one(label),
                Slot { prefix: prefix(label), position },
                rehash,
            );
        }
        position
    }
}

fn slice<'a>(text: &'a str, ends: &[usize], position: u32) -> &'a str {
    let start = position.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &text[start..ends[position as usize]]
}

#[inline]
fn prefix(label: &str) -> Prefix {
    let mut prefix = Prefix::default();
    let shown = label.len().min(prefix.len() - 1);
    prefix[0] = label.len().min(255) as u8;
    prefix[1..=shown].copy_from_slice(&label.as_bytes()[..shown]);
    prefix
}

/// The value of a label of up to seven digits with no leading zero.
#[inline]
fn small_number(label: &str) -> Option<usize> {
    let digits = label.as_bytes();
    if !(1..=7).contains(&digits.len()) || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits.iter().try_fold(0, |value, digit| {
        digit.is_ascii_digit().then(|| 10 * value + usize::from(digit - b'0'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(names: &[&str]) -> Labels {
        let mut labels = Labels::default();
        for name in names {
            labels.intern(name);
        }
        labels
    }

    #[test]
    fn labels_that_look_alike_stay_apart() {
        let names = [
            "7",
            "07",
            "+7",
            "7.0",
            "0",
            "",
            "9999999",
            "10000000",
            "a\0",
            "a",
            "same-prefix-1",
            "same-prefix-2",
        ];
        let mut labels = labels(&names);
        for (name, position) in names.into_iter().zip(0..) {
            assert_eq!(
                (labels.find(name), labels.intern(name), labels.get(position)),
                (Some(position), position, name)
            );
        }
        assert_eq!(
            [labels.find("8"), labels.find("same-prefix-3"), labels.find("same-prefix")],
            [None; 3]
        );
    }

    #[test]
    fn batches_number_labels_as_single_calls_do() {
        let mut batched = Labels::default();
        let mut single = Labels::default();
        let mut batch = LabelBatch::default();
        for round in 0..30 {
            let names = (0..300).map(|index| {
                format!("{}{}", ["", "v", "one-long-prefix-"][index % 3], index * round % 4001)
            });
            let expected: Vec<_> =
                names.inspect(|name| batch.push(name)).map(|name| single.intern(&name)).collect();
            assert_eq!(batched.intern_all(&mut batch), expected);
        }
    }

    #[test]
    fn aliases_that_could_be_mistaken_are_left_out() {
        let mut named = labels(&["ash", "elm"]);
        named.add_aliases(&labels(&["0", "1"]));
        assert_eq!(named.find("1"), Some(1));
        let mut shifted = labels(&["1", "2"]);
        shifted.add_aliases(&labels(&["0", "1"]));
        assert_eq!((shifted.find("0"), shifted.find("1")), (None, Some(0)));
    }
}
