//! Splits text into rows of cells.
//!
//! A CSV parser would not do: cells may also be parted by runs of blanks, and hold Python tuples
//! and dictionaries.

use std::borrow::Cow;

use crate::io::limits;
use crate::io::number::is_number;
use crate::io::text::{count_line_ends, trim};

pub(in crate::io) type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::io) enum Separator {
    Blanks,
    Byte(u8),
}

/// Letters, digits and what else numbers and ids are written with.
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'_');
        byte += 1;
    }
    table
};

/// Other control characters belong to a label.
#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

impl Separator {
    pub const TAB: Self = Self::Byte(b'\t');
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');

    #[inline]
    fn ends_cell(self, byte: u8) -> bool {
        match self {
            Self::Blanks => is_space(byte),
            Self::Byte(separator) => byte == separator || byte == b'\n',
        }
    }

    #[inline]
    fn skip_padding(self, bytes: &[u8], mut at: usize) -> usize {
        while bytes
            .get(at)
            .is_some_and(|&byte| is_space(byte) && byte != b'\n' && self != Self::Byte(byte))
        {
            at += 1;
        }
        at
    }

    /// Whether a cell may end just before `at`.
    fn follows(self, bytes: &[u8], at: usize) -> bool {
        let next = if self == Self::Blanks { at } else { self.skip_padding(bytes, at) };
        bytes.get(next).is_none_or(|&byte| self.ends_cell(byte))
    }

    /// The cells of one line, or none if its quotes do not close.
    pub fn cells(self, line: &str) -> Cells<'_> {
        let mut cells = Vec::new();
        self.split(line, &mut cells).map_or(Vec::new(), |_| cells)
    }

    /// Splits the row that `text` starts with. Returns its length in bytes and in lines.
    #[inline]
    pub fn split<'a>(
        self,
        text: &'a str,
        cells: &mut Cells<'a>,
    ) -> Result<(usize, usize), &'static str> {
        let bytes = text.as_bytes();
        let mut at = 0;
        let mut lines = 1;
        cells.clear();
        let marks = match self {
            Self::Blanks => [b' ', b'\t'],
            Self::Byte(byte) => [byte; 2],
        };
        loop {
            // Most cells are plain words, which need none of the rules below.
            while !IS_PLAIN[usize::from(marks[0])] && cells.len() < limits::COLUMNS {
                let rest = &bytes[at..];
                let length =
                    rest.iter().position(|&byte| !IS_PLAIN[usize::from(byte)]).unwrap_or(0);
                if length == 0 || rest[length] != b'\n' && !marks.contains(&rest[length]) {
                    break;
                }
                cells.push(Cow::Borrowed(&text[at..at + length]));
                at += length + 1;
                if rest[length] == b'\n' {
                    return Ok((at, lines));
                }
            }
            let start = self.skip_padding(bytes, at);
            let enclosed = match bytes.get(start) {
                None | Some(b'\n') if self == Self::Blanks => {
                    return Ok((bytes.len().min(start + 1), lines));
                }
                Some(b'#' | b'%')
                    if self == Self::Blanks && starts_remark(&bytes[start..], cells.len()) =>
                {
                    return Ok((
                        bytes.len().min(start + first_line(&text[start..]).len() + 1),
                        lines,
                    ));
                }
                Some(b'"') => self.quoted(&text[start..])?,
                Some(b'\'' | b'(' | b'{') => self.bracketed(&text[start..], cells.len()),
                _ => None,
            };
            if let Some((cell, length)) = enclosed {
                lines += count_line_ends(&bytes[start..start + length]);
                at = if self == Self::Blanks {
                    start + length
                } else {
                    self.skip_padding(bytes, start + length)
                };
                cells.push(cell);
            } else {
                at = start;
                while bytes.get(at).is_some_and(|&byte| !self.ends_cell(byte)) {
                    at += 1;
                }
                let mut cell = trim(&text[start..at]);
                if !cell.ends_with(|c: char| c.is_ascii_alphanumeric()) || self != Self::Blanks {
                    cell = self.without_ending(cell, &bytes[at..]);
                }
                if self != Self::Blanks || !cell.is_empty() {
                    cells.push(Cow::Borrowed(cell));
                }
            }
            if cells.len() > limits::COLUMNS {
                return Err("the row is over the limit of 100,000 columns");
            }
            if self != Self::Blanks {
                if bytes.get(at).is_none_or(|&byte| byte == b'\n') {
                    return Ok((bytes.len().min(at + 1), lines));
                }
                at += 1;
            }
        }
    }

    /// The last cell of a row may carry the `;` of `1 2;` or the remark of `1,2 # why`.
    #[inline]
    fn without_ending<'a>(self, cell: &'a str, rest: &[u8]) -> &'a str {
        if rest.get(self.skip_padding(rest, 0)).is_some_and(|&byte| byte != b'\n') {
            cell
        } else if self == Self::Blanks {
            cell.trim_end_matches([';', ','])
        } else if cell.as_bytes().contains(&b'#') {
            cell.split_once(" #")
                .map(|parts| trim(parts.0))
                .filter(|value| is_number(value))
                .unwrap_or(cell)
        } else {
            cell
        }
    }

    /// The cell in double quotes that `text` starts with, and its length. `None` if the quotes are
    /// part of a name.
    fn quoted(self, text: &str) -> Result<Option<(Cow<'_, str>, usize)>, &'static str> {
        let bytes = text.as_bytes();
        let mut cell = Cow::Borrowed("");
        let mut start = 1;
        loop {
            let quote = start
                + memchr::memchr(b'"', &bytes[start..])
                    .ok_or("a quote is opened and never closed")?;
            let is_last = self.follows(bytes, quote + 1);
            if self == Self::Blanks && bytes[start..quote].contains(&b'\n') {
                return Err("a quote is opened and never closed");
            } else if is_last && start == 1 {
                return Ok(Some((Cow::Borrowed(trim(&text[1..quote])), quote + 1)));
            } else if is_last {
                return Ok(Some((cell + &text[start..quote], quote + 1)));
            } else if bytes[quote - 1] == b'\\' {
                cell.to_mut().extend([&text[start..quote - 1], "\""]);
                start = quote + 1;
            } else if bytes[quote + 1] == b'"' {
                cell.to_mut().push_str(&text[start..=quote]);
                start = quote + 2;
            } else if bytes[..quote].iter().any(|&byte| self.ends_cell(byte)) {
                return Err("a quote is not closed, or text follows the closing quote");
            } else {
                return Ok(None);
            }
        }
    }

    /// A cell such as `'New York'`, `(0, 1)` or, after the two ends of an edge, `{'weight': 2}`.
    fn bracketed(self, text: &str, position: usize) -> Option<(Cow<'_, str>, usize)> {
        const LONGEST_NAME: usize = 500;
        let bytes = text.as_bytes();
        if bytes[0] == b'{' {
            let line = (position == 2).then(|| first_line(text))?;
            return line.trim_end().ends_with('}').then(|| (line.trim_end().into(), line.len()));
        }
        let closing = if bytes[0] == b'(' { b')' } else { b'\'' };
        let end = 1 + bytes[1..]
            .iter()
            .take(LONGEST_NAME)
            .position(|&byte| byte == closing || byte == b'\n')?;
        let cell = if closing == b')' { &text[..=end] } else { &text[1..end] };
        (bytes[end] == closing && self.follows(bytes, end + 1)).then(|| (cell.into(), end + 1))
    }
}

/// A `#` may begin the name in the second column, but no later cell.
fn starts_remark(bytes: &[u8], position: usize) -> bool {
    position >= 2 || (position == 1 && bytes.get(1).is_none_or(|&byte| is_space(byte)))
}

pub(super) fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

/// Whether a line is a comment, a rule drawn with dashes, or a Markdown fence.
pub(in crate::io) fn is_comment(line: &str) -> bool {
    let line = trim(line);
    line.starts_with(['#', '%'])
        || line.starts_with("// ")
        || line.starts_with("```")
        || (line.contains("---") || line.contains("==="))
            && line.bytes().all(|byte| b"-=+|:,; \t".contains(&byte))
}

/// Whether text starts like `#tag`, which may be a name.
pub(super) fn is_tag(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_clock(cell: &str) -> bool {
    cell.split_once(':').is_some_and(|(hour, _)| hour.len() <= 2 && is_digits(hour))
}

/// As in `CET` or `Europe/Paris`.
pub(crate) fn is_zone_name(cell: &str) -> bool {
    const ZONES: &str = "EST EDT CST CDT MST MDT PST PDT WET WEST BST CET CEST EET EEST MSK IST \
                         JST KST AEST AEDT NZST NZDT";
    const AREAS: &str = "Africa America Asia Atlantic Australia Europe Indian Pacific US";
    let is_area =
        |(start, _): (&str, &str)| AREAS.split(' ').any(|area| area.eq_ignore_ascii_case(start));
    ZONES.split(' ').any(|zone| zone == cell) || cell.split_once('/').is_some_and(is_area)
}

/// Whether a cell after a time of day belongs to it, as `PM`, `CET` or `+01:00` would.
pub(crate) fn is_clock_suffix(cell: &str) -> bool {
    const WORDS: [&str; 7] = ["AM", "PM", "a.m.", "p.m.", "UTC", "GMT", "Z"];
    // A bare -10 is more likely a weight.
    let is_offset = |digits: &str| {
        is_digits(&digits.replace(':', ""))
            && (digits.len() >= 4
                || digits.len() == 2 && (digits.starts_with('0') || cell.starts_with('+')))
    };
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || is_zone_name(cell)
        || cell.strip_prefix(['+', '-']).is_some_and(is_offset)
}

/// Joins what blanks have parted in `2024-03-01 9:30 PM` or `1 Mar 2024`.
pub(super) fn join_dates(cells: &mut Cells) {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let is_day = |cell: &str| cell.len() <= 3 && is_digits(cell.trim_end_matches([',', '.']));
    let is_month = |cell: &str| {
        cell.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&cell.to_lowercase()))
    };
    let is_date = |cell: &str| {
        cell.starts_with(|c: char| c.is_ascii_digit()) && cell.matches(['-', '/', '.']).count() == 2
    };
    let mut joined = Vec::with_capacity(cells.len());
    let mut rest = cells.as_slice();
    while let Some(first) = rest.first() {
        let (mut parts, is_dated) = match rest {
            [a, b, year, ..]
                if (joined.len() >= 2 && year.len() == 4 && is_digits(year))
                    && (is_day(a) && is_month(b) || is_month(a) && is_day(b)) =>
            {
                (3, true)
            }
            _ => (1, is_date(first)),
        };
        if is_dated && rest.get(parts).is_some_and(|cell| is_clock(cell)) {
            parts += 1 + rest[parts + 1..].iter().take_while(|cell| is_clock_suffix(cell)).count();
        }
        joined.push(if parts == 1 { first.clone() } else { rest[..parts].join(" ").into() });
        rest = &rest[parts..];
    }
    *cells = joined;
}
