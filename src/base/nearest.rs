//! The two nearest members of a group, from which the effect of any swap follows.

/// For each client of a group. Distances are infinite where too few members reach it.
#[derive(Clone, Debug)]
pub(crate) struct Nearest {
    pub first: Vec<f64>,
    pub second: Vec<f64>,
    /// The nearest member's place in the group, or `Nearest::NONE`.
    pub slot: Vec<u32>,
}

impl Nearest {
    pub const NONE: u32 = u32::MAX;

    pub fn new(count: usize) -> Self {
        Self {
            first: vec![f64::INFINITY; count],
            second: vec![f64::INFINITY; count],
            slot: vec![Self::NONE; count],
        }
    }

    /// Learns of a way from a member, and says whether that changed anything.
    #[inline]
    pub fn improve(&mut self, client: u32, distance: f64, slot: u32) -> bool {
        let index = client as usize;
        if distance >= self.second[index] {
            return false;
        }
        if distance < self.first[index] {
            if self.slot[index] != slot {
                self.second[index] = self.first[index];
            }
            self.first[index] = distance;
            self.slot[index] = slot;
        } else if self.slot[index] == slot {
            return false;
        } else {
            self.second[index] = distance;
        }
        true
    }
}
