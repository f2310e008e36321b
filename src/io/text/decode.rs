//! From bytes in any common encoding to UTF-8 with `\n` line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::scan::count_line_ends;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Wide {
    Utf16(&'static Encoding),
    Utf32(fn([u8; 4]) -> u32),
}

/// UTF-16 or UTF-32, told by the byte-order mark or by where the zero bytes are.
pub(super) fn unicode_form(bytes: &[u8]) -> Option<Wide> {
    let pairs = bytes.chunks_exact(2).take(256);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let mostly = |side: usize| 2 * zeros(side) > pairs.len() && 8 * zeros(1 - side) < pairs.len();
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(Wide::Utf32(u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Some(Wide::Utf32(u32::from_be_bytes)),
        [0xff, 0xfe, ..] => Some(Wide::Utf16(UTF_16LE)),
        [0xfe, 0xff, ..] => Some(Wide::Utf16(UTF_16BE)),
        _ if mostly(1) => Some(Wide::Utf16(UTF_16LE)),
        _ if mostly(0) => Some(Wide::Utf16(UTF_16BE)),
        _ => None,
    }
}

/// The text and the name of its encoding.
pub(super) fn decode(
    name: &str,
    mut bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    notes: &Notes,
) -> Result<(String, &'static str)> {
    let mut encoding = "UTF-8";
    // A character may take three times the bytes in UTF-8.
    let require_room = |size: usize| memory::require(3.0 * size as f64, name, "save it as UTF-8");
    if let Some(form) = unicode_form(&bytes) {
        require_room(bytes.len())?;
        let narrow;
        (narrow, encoding) = narrowed(&bytes, form);
        let cause =
            || Error::in_file(name, format!("the file is truncated or is not valid {encoding}"));
        bytes = narrow.ok_or_else(cause)?.into_bytes();
    }
    let marks = bytes.chunks_exact(3).take_while(|&chunk| chunk == "\u{feff}".as_bytes()).count();
    bytes.drain(..3 * marks);
    // DOS ends a file with Ctrl-Z.
    bytes.pop_if(|last| *last == 0x1a);
    unify_line_ends(&mut bytes);
    let line_of = |bytes: &[u8], offset: usize| 1 + count_line_ends(&bytes[..offset]);
    if let Some(offset) = memchr::memchr(0, &bytes) {
        return Err(Error::at_line(
            name,
            line_of(&bytes, offset),
            "a zero byte; this is not a text file",
        ));
    }
    let invalid = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, encoding)),
        Err(invalid) => invalid,
    };
    let bytes = invalid.as_bytes();
    require_room(bytes.len())?;
    if let Some(stated) = code_page.or_else(|| declared_in_xml(bytes)) {
        let text = stated.decode_without_bom_handling_and_without_replacement(bytes);
        let text = text.ok_or_else(|| {
            Error::in_file(name, format!("the file is not valid {}", stated.name()))
        })?;
        return Ok((text.into_owned(), stated.name()));
    }
    let line = line_of(bytes, invalid.utf8_error().valid_up_to());
    notes.add(format!(
        "{name}, line {line}: not UTF-8, so read as Windows-1252; if names look wrong, save it as \
         UTF-8 or give --encoding"
    ));
    Ok((western(bytes), WINDOWS_1252.name()))
}

fn narrowed(bytes: &[u8], form: Wide) -> (Option<String>, &'static str) {
    match form {
        Wide::Utf16(order) => (
            order.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into),
            order.name(),
        ),
        Wide::Utf32(unit) => (
            bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect(),
            "UTF-32",
        ),
    }
}

/// Windows-1252. In a file that is mostly UTF-8, only the stray bytes are read so.
fn western(bytes: &[u8]) -> String {
    let decoded = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    if sound < bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        return decoded(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), decoded(chunk.invalid())]).collect()
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = value.split(|byte| b"\"'".contains(byte)).nth(1)?;
    // A claim of Unicode is already known to be false.
    Encoding::for_label_no_replacement(label).filter(|encoding| !encoding.name().starts_with("UTF"))
}

/// CR, CR LF and the CR CR LF of Python's csv module on Windows all become LF.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    let mut read = 0;
    let mut written = 0;
    while let Some(length) = memchr::memchr(b'\r', &bytes[read..]) {
        bytes.copy_within(read..read + length, written);
        read += length;
        read += match bytes[read..] {
            [_, b'\r', b'\n', ..] => 3,
            [_, b'\n', ..] => 2,
            _ => 1,
        };
        written += length + 1;
        bytes[written - 1] = b'\n';
    }
    bytes.drain(written..read);
}
