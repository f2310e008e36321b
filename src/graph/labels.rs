//! The user's names for vertices or sets, numbered in order of first appearance.

use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    names: Vec<Box<str>>,
    positions: FxHashMap<Box<str>, u32>,
}

impl Labels {
    /// The position of `label`, which is added if it is new.
    pub fn intern(&mut self, label: &str) -> u32 {
        self.find(label).unwrap_or_else(|| {
            let position = self.names.len() as u32;
            self.names.push(label.into());
            self.positions.insert(label.into(), position);
            position
        })
    }

    pub fn find(&self, label: &str) -> Option<u32> {
        self.positions.get(label).copied()
    }

    pub fn get(&self, position: u32) -> &str {
        &self.names[position as usize]
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }
}
