//! GML, after Himsolt, "GML: A portable Graph File Format": keys and values, with lists in square
//! brackets.

use std::borrow::Cow;

use quick_xml::escape::{resolve_xml_entity, unescape_with};

use super::document::Document;
use crate::Result;
use crate::io::draft::Draft;
use crate::io::limits;
use crate::io::names::quoted;
use crate::io::text::{Text, count_line_ends};

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Entry<'a> {
    key: &'a str,
    /// `None` for a list, whose entries come next.
    value: Option<Cow<'a, str>>,
    line: usize,
}

struct Parser<'a> {
    text: &'a Text,
    rest: &'a str,
    line: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a Text) -> Self {
        Self { text, rest: text.content(), line: 1, depth: 0 }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += count_line_ends(taken.as_bytes());
        taken
    }

    fn token(&mut self) -> Result<Option<Token<'a>>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let length = match self.rest.bytes().next() {
                None => return Ok(None),
                Some(b'#') => {
                    self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                    continue;
                }
                Some(b'[' | b']') => 1,
                Some(b'"') => {
                    let unclosed =
                        || self.text.error_at(self.line, "a quote is opened and never closed");
                    2 + self.rest[1..].find('"').ok_or_else(unclosed)?
                }
                _ => self
                    .rest
                    .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                    .unwrap_or(self.rest.len()),
            };
            return Ok(Some(match self.take(length) {
                "[" => Token::Open,
                "]" => Token::Close,
                string if string.starts_with('"') => Token::Quoted(&string[1..length - 1]),
                word => Token::Word(word),
            }));
        }
    }

    /// The next entry of the list that is open; `None` at its end.
    fn entry(&mut self) -> Result<Option<Entry<'a>>> {
        let key = match self.token()? {
            Some(Token::Word(key)) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                key
            }
            None if self.depth == 0 => return Ok(None),
            None => return Err(self.text.truncated("a '[' is never closed")),
            Some(Token::Close) if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            Some(Token::Word(other) | Token::Quoted(other)) => {
                return Err(self
                    .text
                    .error_at(self.line, format!("expected a key, not {}", quoted(other))));
            }
            Some(_) => return Err(self.text.error_at(self.line, "expected a key, not a bracket")),
        };
        let line = self.line;
        let value = match self.token()? {
            Some(Token::Word(word)) => Some(word.into()),
            // A bare & is not allowed, but it is common.
            Some(Token::Quoted(string)) => Some(unescaped(string)),
            Some(Token::Open) if self.depth == limits::NESTING => {
                return Err(self.text.error_at(
                    line,
                    format!("lists are nested over the limit of {} levels", limits::NESTING),
                ));
            }
            Some(Token::Open) => {
                self.depth += 1;
                None
            }
            Some(Token::Close) => {
                return Err(self
                    .text
                    .error_at(line, format!("the key {} has no value", quoted(key))));
            }
            None => {
                return Err(self.text.truncated(format!("the key {} has no value", quoted(key))));
            }
        };
        Ok(Some(Entry { key, value, line }))
    }

    /// Reads the open list to its end. Returns its plain entries, and of lists within it only the
    /// position in `graphics`.
    fn plain_entries(&mut self) -> Result<Vec<Entry<'a>>> {
        let depth = self.depth;
        let mut entries = Vec::new();
        let mut is_graphics = false;
        while self.depth >= depth {
            let Some(entry) = self.entry()? else { continue };
            if entry.value.is_none() && self.depth == depth + 1 {
                is_graphics = entry.is("graphics");
            }
            let is_position =
                is_graphics && self.depth == depth + 1 && (entry.is("x") || entry.is("y"));
            if entry.value.is_some() && (self.depth == depth || is_position) {
                entries.push(entry);
            }
        }
        Ok(entries)
    }
}

impl Entry<'_> {
    fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }
}

pub(super) fn has_graph(text: &Text) -> bool {
    let mut parser = Parser::new(text);
    std::iter::from_fn(|| parser.entry().ok()?)
        .take(20)
        .any(|entry| entry.is("graph") && entry.value.is_none())
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut parser = Parser::new(text);
    let mut document = None;
    while let Some(entry) = parser.entry()? {
        match entry.value {
            None if entry.is("graph") && document.is_some() => {
                return Err(text
                    .error_at(entry.line, "a second graph starts here; keep one graph in a file"));
            }
            None if entry.is("graph") => document = Some(read_graph(&mut parser, draft)?),
            None => drop(parser.plain_entries()?),
            Some(_) => {}
        }
    }
    document.ok_or_else(|| text.error("there is no 'graph [ … ]' in it"))?.finish(draft, true)
}

fn read_graph<'a>(parser: &mut Parser<'a>, draft: &mut Draft) -> Result<Document<'a>> {
    let mut document = Document::new(parser.text);
    while let Some(entry) = parser.entry()? {
        if let Some(value) = &entry.value {
            let is_true = value == "1" || value.eq_ignore_ascii_case("true");
            if entry.is("directed") {
                document.is_directed = Some(is_true);
            }
            draft.is_multigraph |= entry.is("multigraph") && is_true;
            continue;
        }
        let fields = parser.plain_entries()?;
        let field = |key: &str| {
            fields.iter().find(|field| field.is(key)).and_then(|field| field.value.as_deref())
        };
        let (owner, attributes, structural): (_, _, &[&str]) = if entry.is("node") {
            // A node that no edge refers to needs no id.
            let made_up = format!("node {}", document.ids.len() + 1);
            (
                document.vertex(field("id").or(Some(&made_up)), entry.line)?,
                &mut document.vertex_attributes,
                &["id"],
            )
        } else if entry.is("edge") {
            let edge = document.edge(field("source"), field("target"), None, entry.line)?;
            (edge, &mut document.edge_attributes, &["id", "source", "target"])
        } else {
            continue;
        };
        for field in fields.iter().filter(|field| !structural.iter().any(|key| field.is(key))) {
            attributes.set(
                Some(owner),
                field.key,
                field.value.as_deref().unwrap_or_default(),
                field.line,
            );
        }
    }
    Ok(document)
}

fn unescaped(string: &str) -> Cow<'_, str> {
    let Some((start, _)) = string.split_once('&') else { return string.into() };
    let piece = |rest: &str| {
        let written = format!("&{rest}");
        unescape_with(&written, entity).map(String::from).unwrap_or(written.clone())
    };
    (start.to_owned() + &string.split('&').skip(1).map(piece).collect::<String>()).into()
}

/// GML writes the letters of ISO 8859-1 by their HTML names.
fn entity(name: &str) -> Option<&'static str> {
    const LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿ\
                           \u{a0}¡¢£¤¥¦§¨©ª«¬\u{ad}®¯°±²³´µ¶·¸¹º»¼½¾¿×÷";
    const NAMES: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc \
                         Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml \
                         Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc \
                         atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute \
                         icirc iuml eth ntilde ograve oacute ocirc otilde ouml oslash ugrave \
                         uacute ucirc uuml yacute thorn yuml nbsp iexcl cent pound curren yen \
                         brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 \
                         acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 \
                         iquest times divide";
    let letter = || {
        NAMES
            .split(' ')
            .zip(LETTERS.split_inclusive(|_| true))
            .find(|pair| pair.0 == name)
            .map(|pair| pair.1)
    };
    resolve_xml_entity(name).or_else(letter)
}
