//! Named values on vertices or on edges.

use super::files::Files;
use super::names;
use super::number::{is_number, parse_amount};
use crate::graph::Labels;
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    names: Labels,
    values: Vec<Value>,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    attribute: u32,
    /// The vertex or edge; `None` for the default.
    owner: Option<u32>,
    line: usize,
    pub text: Box<str>,
}

/// What a file says about its vertices, points or clients besides their labels.
#[derive(Clone, Debug, Default)]
pub(super) struct About {
    pub file: String,
    pub format: &'static str,
    pub attributes: Attributes,
    /// Where side files come from.
    pub files: Files,
}

impl Attributes {
    /// An empty value counts as none. Without an `owner`, it is the attribute's default.
    pub fn set(&mut self, owner: Option<u32>, name: &str, text: &str, line: usize) {
        let text = super::text::trim(text);
        if !text.is_empty() {
            self.values.push(Value {
                attribute: self.names.intern(name),
                owner,
                line,
                text: text.into(),
            });
        }
    }

    /// Adds values that count only where there are none yet.
    pub fn append(&mut self, others: &Self) {
        for value in &others.values {
            self.set(value.owner, others.names.get(value.attribute), &value.text, value.line);
        }
    }

    /// Roughly, the memory that the values take.
    pub fn bytes(&self) -> usize {
        2 * size_of::<Value>() * self.values.capacity()
    }

    pub fn names(&self) -> Vec<&str> {
        self.names.iter().collect()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        names::position(&self.names(), name)
    }

    /// The attributes that some owner has a number for, or else those with a number as default.
    pub fn numeric(&self) -> Vec<&str> {
        let mut is_numeric = vec![false; self.names.len()];
        let has_own =
            self.values.iter().any(|value| value.owner.is_some() && is_number(&value.text));
        for value in self.values.iter().filter(|value| value.owner.is_some() == has_own) {
            let is_numeric = &mut is_numeric[value.attribute as usize];
            *is_numeric = *is_numeric || is_number(&value.text);
        }
        self.names
            .iter()
            .zip(is_numeric)
            .filter_map(|(name, is_numeric)| is_numeric.then_some(name))
            .collect()
    }

    fn values_of(&self, attribute: usize) -> impl Iterator<Item = &Value> {
        self.values.iter().filter(move |value| value.attribute as usize == attribute)
    }

    /// The first value of each of `count` owners, or else the default.
    pub fn column(&self, attribute: usize, count: usize) -> Vec<Option<&Value>> {
        let mut column = vec![None; count];
        for value in self.values_of(attribute) {
            if let Some(owner) = value.owner {
                column[owner as usize].get_or_insert(value);
            }
        }
        let default = self.values_of(attribute).find(|value| value.owner.is_none());
        column.into_iter().map(|value| value.or(default)).collect()
    }

    /// The column as lengths or the like. Values that change over time, as GEXF allows, are
    /// refused.
    pub fn amounts(
        &self,
        attribute: usize,
        count: usize,
        what: &str,
        file: &str,
    ) -> Result<Vec<Option<f64>>> {
        let column = self.column(attribute, count);
        let differs = |value: &&Value| {
            value
                .owner
                .and_then(|owner| column[owner as usize])
                .is_some_and(|first| first.text != value.text)
        };
        if let Some(second) = self.values_of(attribute).find(differs) {
            return Err(Error::at_line(
                file,
                second.line,
                format!("a second, different {what} is given"),
            ));
        }
        let amount = |value: &Value| {
            parse_amount(&value.text, what).map_err(|cause| Error::at_line(file, value.line, cause))
        };
        column.iter().map(|value| value.map(amount).transpose()).collect()
    }

    /// Moves the values to the owners' new numbers, and drops those of owners that have none.
    pub fn renumber(&mut self, new: &[Option<u32>]) {
        self.values.retain_mut(|value| {
            let Some(old) = value.owner else { return true };
            value.owner = new[old as usize];
            value.owner.is_some()
        });
    }
}
