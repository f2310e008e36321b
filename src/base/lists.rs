//! A sparse 0/1 matrix, as one list of indices after another.

#[derive(Clone, Debug)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u32] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|range| &self.entries[range[0]..range[1]])
    }

    /// For each value below `count`, the lists that hold it, in order.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        self.entries.iter().for_each(|&value| starts[value as usize + 1] += 1);
        for value in 0..count {
            starts[value + 1] += starts[value];
        }
        let mut next = starts.clone();
        let mut entries = vec![0; self.entries.len()];
        for (list, index) in self.iter().zip(0..) {
            for &value in list {
                entries[next[value as usize]] = index;
                next[value as usize] += 1;
            }
        }
        Self { starts, entries }
    }
}

impl<List: IntoIterator<Item = u32>> FromIterator<List> for Lists {
    fn from_iter<All: IntoIterator<Item = List>>(lists: All) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}
