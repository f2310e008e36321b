//! Walks through the elements of an XML file. Only XML's own five entities and numbered characters
//! are expanded.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::line::starts_with_any_case;
use crate::Result;
use crate::io::format::Format;
use crate::io::limits;
use crate::io::names::quoted;
use crate::io::text::{Text, count_line_ends};

pub(super) struct Element {
    /// Without its namespace.
    pub name: String,
    pub line: usize,
    attributes: Vec<(String, String)>,
    /// Where its text starts in that of all open elements.
    text_start: usize,
}

impl Element {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

pub(super) enum Step<'a> {
    Open,
    /// With the element's own text, without that of the elements within it.
    Close(&'a str),
}

/// The format of an XML file; `None` if it is not XML.
pub(super) fn format_of(text: &Text) -> Result<Option<Format>> {
    let start = text.content().trim_start();
    let has_prefix = start.starts_with('<')
        && start
            .split_whitespace()
            .next()
            .is_some_and(|tag| tag.contains(":graphml") || tag.contains(":gexf"));
    if !has_prefix
        && !["<?xml", "<!", "<graphml", "<gexf", "<html"]
            .iter()
            .any(|tag| starts_with_any_case(start, tag))
    {
        return Ok(None);
    }
    let mut reader = Reader::from_str(start);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return match root.local_name().into_inner().to_lowercase().as_str() {
                    "graphml" => Ok(Some(Format::GraphMl)),
                    "gexf" => Ok(Some(Format::Gexf)),
                    "html" => {
                        Err(text.error("this is a web page and not a graph; download the raw file"))
                    }
                    other => Err(text.error(format!(
                        "this XML starts with {}, and not with graphml or gexf",
                        quoted(other)
                    ))),
                };
            }
            // The reader says what is wrong, and where.
            Ok(Event::Eof) | Err(_) => return Ok(Some(Format::GraphMl)),
            Ok(_) => {}
        }
    }
}

/// Calls `visit` at the start and the end of each element, with the elements around it, the
/// outermost first.
pub(super) fn walk(
    text: &Text,
    mut visit: impl FnMut(Step, &Element, &[Element]) -> Result<()>,
) -> Result<()> {
    let bytes = text.content().as_bytes();
    let mut reader = Reader::from_str(text.content());
    reader.config_mut().expand_empty_elements = true;
    let mut open = Vec::new();
    let mut content = String::new();
    let mut line = 1;
    let mut counted = 0;
    loop {
        let offset = (reader.buffer_position() as usize).clamp(counted, bytes.len());
        line += count_line_ends(&bytes[counted..offset]);
        counted = offset;
        let fault = |cause: String| text.error_at(line, cause);
        match reader.read_event() {
            Ok(Event::Start(_)) if open.len() == limits::NESTING => {
                return Err(fault(format!(
                    "elements are nested over the limit of {} levels",
                    limits::NESTING
                )));
            }
            Ok(Event::Start(tag)) => {
                let element = element(&tag, line, content.len()).map_err(fault)?;
                visit(Step::Open, &element, &open)?;
                open.push(element);
            }
            Ok(Event::End(_)) => {
                let element =
                    open.pop().ok_or_else(|| fault("this tag closes nothing".to_owned()))?;
                visit(Step::Close(&content[element.text_start..]), &element, &open)?;
                content.truncate(element.text_start);
            }
            Ok(Event::Text(piece)) => content.push_str(&piece.into_inner()),
            Ok(Event::CData(piece)) => content.push_str(&piece.into_inner()),
            Ok(Event::GeneralRef(name)) => {
                content.push_str(&expanded(&format!("&{};", name.into_inner())).map_err(fault)?)
            }
            Ok(Event::Eof) => {
                return open.last().map_or(Ok(()), |last| {
                    Err(text.truncated(format!("{} is never closed", quoted(&last.name))))
                });
            }
            Ok(_) => {}
            Err(_) if !bytes[offset..].contains(&b'>') => {
                return Err(text.truncated("it ends within a tag"));
            }
            Err(error) => {
                return Err(fault(format!(
                    "this is not well-formed XML: {}",
                    quoted(&error.to_string())
                )));
            }
        }
    }
}

fn element(tag: &BytesStart, line: usize, text_start: usize) -> Result<Element, String> {
    let mut attributes = Vec::new();
    // The check for repeated attributes takes quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute =
            attribute.map_err(|error| format!("this is not well-formed XML: {error}"))?;
        attributes.push((
            attribute.key.into_inner().to_owned(),
            expanded(&attribute.value)?.into_owned(),
        ));
    }
    Ok(Element { name: tag.local_name().into_inner().to_owned(), line, attributes, text_start })
}

fn expanded(raw: &str) -> Result<Cow<'_, str>, String> {
    unescape(raw).map_err(|_| {
        format!("{} holds a bare & or a custom entity, which is never expanded", quoted(raw))
    })
}
