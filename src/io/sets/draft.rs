//! A system of named sets, while it is being read.

use super::system::{SetSystem, holders};
use crate::Result;
use crate::base::notes::Notes;
use crate::io::text::Text;
use crate::io::twins;

/// A system whose lines are still being read.
#[derive(Default)]
pub(super) struct Draft {
    system: SetSystem,
    costs: Vec<Option<f64>>,
    memberships: Vec<(u32, u32)>,
}

impl Draft {
    /// A name that comes again gets more elements.
    pub fn add(
        &mut self,
        name: &str,
        cost: Option<f64>,
        elements: &[impl AsRef<str>],
    ) -> Result<(), String> {
        if name.is_empty() {
            return Err("the set has no name".to_owned());
        }
        let set = self.system.sets.intern(name);
        self.costs.resize(self.system.sets.len(), None);
        if let Some(cost) = cost
            && let Some(earlier) =
                self.costs[set as usize].replace(cost).filter(|&earlier| earlier != cost)
        {
            return Err(format!("set {name} costs {cost} here and {earlier} further up"));
        }
        let elements = elements.iter().map(AsRef::as_ref).filter(|element| !element.is_empty());
        self.memberships
            .extend(elements.map(|element| (self.system.elements.intern(element), set)));
        Ok(())
    }

    /// An element must be covered even if no set holds it.
    pub fn add_element(&mut self, name: &str) {
        self.system.elements.intern(name);
    }

    pub fn finish(self, text: &Text, format: &'static str, notes: &Notes) -> Result<SetSystem> {
        let Self { mut system, costs, memberships } = self;
        if memberships.is_empty() {
            return Err(text.error("no set has an element; expected lines such as 'name: a, b, c'"));
        }
        if costs.iter().any(Option::is_some) && costs.contains(&None) {
            notes.add("sets without a cost get the cost 1");
        }
        for (labels, things) in [(&system.sets, "sets"), (&system.elements, "elements")] {
            if let Some(note) = twins::note(labels, things) {
                notes.add(format!("{}: {note}", text.name));
            }
        }
        system.costs = costs.into_iter().map(|cost| cost.unwrap_or(1.0)).collect();
        system.holders = holders(memberships, system.elements.len());
        Ok(SetSystem { format, ..system })
    }
}
