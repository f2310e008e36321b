//! JSON, taken apart level by level, so that numbers stay as written and each value has its line.

use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::format::Format;
use super::text::Text;
use crate::base::memory;
use crate::{Error, Result};

pub(super) struct Json<'a> {
    text: &'a Text,
    content: Cow<'a, str>,
    line_ends: Vec<u32>,
}

/// A valid JSON value.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(&'a str);

/// The fields of an object, in order.
#[derive(Default)]
pub(super) struct Fields<'a>(pub Vec<(String, Node<'a>)>);

pub(super) fn is_json(text: &Text) -> bool {
    let mut start = text.content().chars().filter(|c| !c.is_whitespace());
    matches!((start.next(), start.next()), (Some('{'), Some('"')) | (Some('['), Some('{' | '[')))
}

pub(super) fn format_of(text: &Text) -> Option<Format> {
    let is_geographic = || {
        ["\"FeatureCollection\"", "\"Feature\""].iter().any(|word| text.content().contains(word))
            && text.content().contains("\"geometry\"")
    };
    is_json(text).then(|| if is_geographic() { Format::GeoJson } else { Format::Json })
}

impl<'a> Json<'a> {
    pub fn new(text: &'a Text) -> Result<Self> {
        const BYTES_PER_BYTE: f64 = 6.0;
        memory::require(
            BYTES_PER_BYTE * text.content().len() as f64,
            &text.name,
            "save it as a table",
        )?;
        let content = without_nan(text.content());
        if let Err(error) = serde_json::from_str::<&RawValue>(&content) {
            return Err(if error.is_eof() {
                text.truncated("the JSON is not complete")
            } else {
                text.error_at(error.line(), format!("this is not valid JSON: {error}"))
            });
        }
        let line_ends =
            memchr::memchr_iter(b'\n', content.as_bytes()).map(|at| at as u32).collect();
        Ok(Self { text, content, line_ends })
    }

    pub fn root(&self) -> Node<'_> {
        Node(self.content.trim())
    }

    pub fn line(&self, node: Node) -> usize {
        let offset = node.0.as_ptr().addr() - self.content.as_ptr().addr();
        1 + self.line_ends.partition_point(|&end| (end as usize) < offset)
    }

    pub fn error(&self, node: Node, cause: impl Display) -> Error {
        self.text.error_at(self.line(node), cause)
    }
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. They become strings.
fn without_nan(content: &str) -> Cow<'_, str> {
    if !content.contains("NaN") && !content.contains("Infinity") {
        return content.into();
    }
    let mut valid = String::new();
    let mut is_quoted = false;
    for piece in content.split_inclusive('"') {
        if is_quoted {
            valid.push_str(piece);
        } else {
            valid.push_str(
                &piece
                    .replace("NaN", "\"nan\"")
                    .replace("-Infinity", "\"-inf\"")
                    .replace("Infinity", "\"inf\""),
            );
        }
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted = !is_quoted || backslashes % 2 == 1;
    }
    valid.into()
}

impl<'a> Node<'a> {
    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    /// None, unless this is an object.
    pub fn fields(self) -> Fields<'a> {
        serde_json::Deserializer::from_str(self.0)
            .deserialize_map(Fields::default())
            .unwrap_or_default()
    }

    /// None, unless this is an array.
    pub fn elements(self) -> Vec<Self> {
        let elements: Vec<&RawValue> = serde_json::from_str(self.0).unwrap_or_default();
        elements.into_iter().map(|raw| Self(raw.get())).collect()
    }

    /// A string's content, a number as written, or an array of those as `(0, 1)`.
    pub fn text(self) -> Option<Cow<'a, str>> {
        if self.is_array() {
            let parts: Option<Vec<_>> = self.elements().into_iter().map(Self::scalar).collect();
            return Some(format!("({})", parts?.join(", ")).into());
        }
        self.scalar()
    }

    fn scalar(self) -> Option<Cow<'a, str>> {
        match self.0.as_bytes() {
            [b'"', inner @ .., _] if !inner.contains(&b'\\') => {
                Some(self.0[1..=inner.len()].into())
            }
            [b'"', ..] => serde_json::from_str::<String>(self.0).ok().map(Cow::Owned),
            [b'{' | b'[' | b'n', ..] => None,
            _ => Some(self.0.into()),
        }
    }

    pub fn number(self) -> Option<f64> {
        self.scalar()?.parse().ok().filter(|value: &f64| value.is_finite())
    }
}

impl<'a> Fields<'a> {
    pub fn get(&self, name: &str) -> Option<Node<'a>> {
        self.0.iter().find(|field| field.0 == name).map(|field| field.1)
    }

    pub fn text(&self, name: &str) -> Option<Cow<'a, str>> {
        self.get(name)?.text()
    }

    /// The fields of the object under `name`.
    pub fn within(&self, name: &str) -> Self {
        self.get(name).map(Node::fields).unwrap_or_default()
    }

    /// The fields that have a text, with it.
    pub fn texts(&self) -> impl Iterator<Item = (&str, Cow<'a, str>)> {
        self.0.iter().filter_map(|(name, value)| Some((name.as_str(), value.text()?)))
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<Map: MapAccess<'a>>(mut self, mut map: Map) -> Result<Self, Map::Error> {
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            self.0.push((name, Node(value.get())));
        }
        Ok(self)
    }
}
