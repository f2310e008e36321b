//! Reads a line word by word, for the formats that number their vertices from 1.

use std::fmt::Display;
use std::str::SplitWhitespace;

use crate::base::memory;
use crate::graph::Vertex;
use crate::io::draft::Draft;
use crate::io::limits;
use crate::io::names::quoted;
use crate::io::number::{parse_amount, whole};
use crate::io::table::is_comment;
use crate::io::text::{Text, trim};
use crate::{Error, Result};

#[derive(Clone)]
pub(in crate::io) struct Line<'a> {
    pub number: usize,
    pub content: &'a str,
    words: SplitWhitespace<'a>,
    text: &'a Text,
}

/// Every line, the empty ones too, but for comments.
pub(super) fn uncommented(text: &Text) -> impl Iterator<Item = Line<'_>> + Clone {
    let lines = text.lines().map(move |(number, line)| Line::new(text, number, line));
    lines.filter(|line| !line.content.starts_with(['%', '#']))
}

/// The lines that are neither empty nor comments.
pub(in crate::io) fn statements(text: &Text) -> impl Iterator<Item = Line<'_>> + Clone {
    uncommented(text).filter(|line| !line.content.is_empty())
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.words.next().filter(|word| !word.starts_with(['%', '#'])).or_else(|| {
            self.words = "".split_whitespace();
            None
        })
    }
}

impl<'a> Line<'a> {
    pub fn new(text: &'a Text, number: usize, content: &'a str) -> Self {
        let content = trim(content);
        Self { number, content, words: content.split_whitespace(), text }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.text.error_at(self.number, cause)
    }

    pub fn has_more(&self) -> bool {
        self.clone().next().is_some()
    }

    /// The remaining words, if they are a few whole numbers.
    pub fn whole_numbers(&self) -> Option<Vec<usize>> {
        self.clone().take(5).map(whole).collect()
    }

    pub fn whole(&mut self, what: &str) -> Result<usize> {
        let word = self.next().ok_or_else(|| self.error(format!("the {what} is missing")))?;
        whole(word).ok_or_else(|| {
            let is_huge = word.bytes().all(|byte| byte.is_ascii_digit());
            self.error(format!(
                "the {what} {} is {}",
                quoted(word),
                if is_huge { "too large" } else { "not a whole number" }
            ))
        })
    }

    /// A header's number of vertices, which must be in proportion to the file.
    pub fn vertex_count(&mut self) -> Result<usize> {
        let count = self.whole("number of vertices")?;
        let size = self.text.content().len();
        let limit = size + limits::UNMENTIONED_VERTICES;
        if count > limit {
            return Err(self.error(format!(
                "{count} vertices are claimed, over the limit of {limit} for a file of {size} \
                 bytes"
            )));
        }
        const BYTES_PER_VERTEX: f64 = 80.0;
        memory::require(
            BYTES_PER_VERTEX * count as f64,
            &self.text.name,
            "check the counts in its header",
        )?;
        Ok(count)
    }

    /// One of the vertices 1 to `count`, by its position.
    pub fn vertex(&mut self, count: usize) -> Result<Vertex> {
        match self.whole("vertex")? {
            number if (1..=count).contains(&number) => Ok(number as Vertex - 1),
            number => Err(self.error(format!(
                "vertex {number} is out of range; the vertices are numbered 1 to {count}"
            ))),
        }
    }

    /// The next word as a length if one `is_wanted`, and otherwise 1.
    pub fn length(&mut self, is_wanted: bool) -> Result<f64> {
        let word = self.next().unwrap_or("");
        if is_wanted {
            parse_amount(word, "length").map_err(|cause| self.error(cause))
        } else {
            Ok(1.0)
        }
    }
}

/// Fewer `things` than the header promised are an error, and more get a note.
pub(super) fn check_count(
    text: &Text,
    draft: &Draft,
    things: &str,
    promised: usize,
    found: usize,
) -> Result<()> {
    let evidence = format!("the header promises {promised} {things}, and there are {found}");
    if found < promised {
        return Err(text.truncated(evidence));
    } else if found > promised {
        draft.note(evidence);
    }
    Ok(())
}

/// The first line that is neither empty nor a comment.
pub(in crate::io) fn first_statement(text: &Text) -> &str {
    text.lines()
        .map(|(_, line)| trim(line))
        .find(|line| !line.is_empty() && !is_comment(line))
        .unwrap_or("")
}

pub(super) fn starts_with_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}
