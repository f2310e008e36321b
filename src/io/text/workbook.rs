//! Turns a sheet of an xlsx workbook into CSV, with a line for each of its rows.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use zip::ZipArchive;

use super::archive::{choose, damaged, too_large};
use crate::base::memory;
use crate::{Error, Result};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|zip| zip.index_for_name("xl/workbook.xml").is_some())
}

/// The name and the content of the sheet that is `wanted`, or of the only one that is not empty.
/// Neither the workbook nor the content may unpack to more than `allowed` bytes.
pub(super) fn read(
    name: &str,
    bytes: &[u8],
    wanted: Option<&str>,
    allowed: u64,
) -> Result<(String, Vec<u8>)> {
    check_sizes(name, bytes, allowed)?;
    let read = || {
        let mut workbook =
            Workbook::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
        let sheets = workbook.sheet_names();
        let is_filled =
            |sheet: &str| !matches!(cells(&mut workbook, sheet, |_, _| false), Ok(true));
        let sheet = &sheets[choose(name, &sheets, wanted, "sheet", is_filled)?];
        Ok((sheet.clone(), table(name, &mut workbook, sheet, allowed)?))
    };
    // The library's arithmetic on cell references can overflow in a damaged workbook.
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged(name, "a cell is out of range")))
}

/// Unpacks every part once, since the sizes that the archive states may be false.
fn check_sizes(name: &str, bytes: &[u8], allowed: u64) -> Result<()> {
    const BYTES_PER_BYTE: f64 = 3.0;
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
    let mut total = 0;
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(|error| damaged(name, error))?;
        let is_strings = part.name().to_lowercase().ends_with("sharedstrings.xml");
        let mut part = part.take(allowed - total + 1);
        let mut start = Vec::new();
        let size = part
            .by_ref()
            .take(4096)
            .read_to_end(&mut start)
            .and_then(|size| Ok(size as u64 + io::copy(&mut part, &mut io::sink())?))
            .map_err(|error| damaged(name, error))?;
        total += size;
        if total > allowed {
            return Err(too_large(name));
        }
        if is_strings && claimed_strings(&start).is_some_and(|count| count > size) {
            return Err(damaged(name, "it claims more strings than it has"));
        }
    }
    memory::require(BYTES_PER_BYTE * total as f64, name, "save the sheet as CSV")
}

/// The library reserves room for this many strings.
fn claimed_strings(start: &[u8]) -> Option<u64> {
    String::from_utf8_lossy(start)
        .split_once("uniqueCount")?
        .1
        .split(['"', '\''])
        .nth(1)?
        .parse()
        .ok()
}

/// Calls `each` with the row and column and the CSV text of each cell that is not empty, until it
/// returns false. Returns whether it came to the end.
fn cells(
    workbook: &mut Workbook,
    sheet: &str,
    mut each: impl FnMut((u32, u32), String) -> bool,
) -> Result<bool, XlsxError> {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    while let Some(cell) = reader.next_cell()? {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => value.to_string(),
            DataRef::Bool(value) => value.to_string(),
            // Days since 1900, which keep the order of times.
            DataRef::DateTime(value) => value.as_f64().to_string(),
            DataRef::SharedString(text) => quoted(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                quoted(text)
            }
            DataRef::Error(error) => quoted(&error.to_string()),
        };
        if !each(cell.get_position(), text) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn table(name: &str, workbook: &mut Workbook, sheet: &str, allowed: u64) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    let mut size = 0;
    cells(workbook, sheet, |place, text| {
        size += text.len() as u64;
        all.push((place, text));
        size <= allowed
    })
    .map_err(|error| damaged(name, error))?;
    all.sort_by_key(|cell| cell.0);
    all.dedup_by_key(|cell| cell.0);
    let columns = all.iter().map(|cell| cell.0.1);
    let (Some(first), Some(last)) = (columns.clone().min(), columns.max()) else {
        return Err(Error::in_file(name, "the sheet is empty"));
    };
    let rows = all.chunk_by(|a, b| a.0.0 == b.0.0);
    size += rows.clone().count() as u64 * u64::from(last - first)
        + all.last().map_or(0, |cell| u64::from(cell.0.0));
    if size > allowed {
        return Err(too_large(name));
    }
    memory::require(size as f64, name, "save the sheet as CSV")?;
    let mut table = Vec::with_capacity(size as usize + 1);
    let mut repeat = |byte: u8, count: u32, text: &str| {
        table.resize(table.len() + count as usize, byte);
        table.extend(text.bytes());
    };
    let mut line = 0;
    for row in rows {
        repeat(b'\n', row[0].0.0 - std::mem::replace(&mut line, row[0].0.0), "");
        let mut column = first;
        for ((_, next), text) in row {
            repeat(b',', next - std::mem::replace(&mut column, *next), text);
        }
        repeat(b',', last - column, "");
    }
    Ok(table)
}
