//! Takes in a file's bytes piece by piece, so that a limit stops the reading and not only what
//! follows it.

use std::cell::Cell;
use std::io::{self, BufReader, ErrorKind, Read};

use super::archive::{self, Container};
use super::decode::unicode_form;
use super::scan::count_line_ends;
use super::workbook;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::io::limits;
use crate::{Error, Result};

const PIECE: u64 = 1 << 20;

pub(super) struct Unpacked {
    /// The file's name, and after it that of the member or the sheet that was read.
    pub name: String,
    pub bytes: Vec<u8>,
    pub gzip: bool,
}

/// `member` names a file in an archive or a sheet in a workbook. `size` is 0 where it is not known.
pub(super) fn read(
    name: &str,
    reader: impl Read,
    size: u64,
    member: Option<&str>,
    notes: &Notes,
) -> Result<Unpacked> {
    let packed = Cell::new(0);
    let mut reader = Counted { reader, bytes: &packed };
    let unpacker = Unpacker { packed: &packed, notes };
    let outer = unpacker.stream(name, &mut reader, size)?;
    unpacker.open(outer, member, false)
}

struct Unpacker<'a> {
    /// The bytes read of the outermost file, which bound all that comes out of it.
    packed: &'a Cell<u64>,
    notes: &'a Notes,
}

impl Unpacker<'_> {
    fn allowed(&self) -> u64 {
        limits::FILE_BYTES
            .min(limits::UNPACKED_FREELY + limits::UNPACKING_RATIO * self.packed.get())
    }

    /// Takes the one file or sheet out of a container. An archive may hold a workbook.
    fn open(&self, outer: Unpacked, member: Option<&str>, is_inside: bool) -> Result<Unpacked> {
        let name = &outer.name;
        match Container::of(&outer.bytes) {
            None if member.is_some() => Err(Error::in_file(name, "this is no archive or folder")),
            None => Ok(outer),
            Some(Container::Zip) if workbook::is_workbook(&outer.bytes) => {
                let (sheet, bytes) = workbook::read(name, &outer.bytes, member, self.allowed())?;
                Ok(Unpacked { name: format!("{name}/{sheet}"), bytes, gzip: false })
            }
            Some(_) if is_inside => {
                Err(Error::in_file(name, "this is an archive in an archive; unpack it first"))
            }
            Some(container) => {
                let read = |member: &str, reader: &mut dyn Read| {
                    self.stream(&format!("{name}/{member}"), reader, 0)
                };
                let inner = archive::read(container, name, &outer.bytes, member, self.notes, read)?;
                self.open(inner, None, true)
            }
        }
    }

    /// All bytes, through gzip, bzip2 or xz.
    fn stream(&self, name: &str, reader: &mut dyn Read, size: u64) -> Result<Unpacked> {
        /// Enough for the largest dictionary of xz's presets.
        const XZ_KILOBYTES: u32 = 70_000;
        let failed = |error: io::Error| Error::in_file(name, format!("cannot read it: {error}"));
        let mut magic = Vec::new();
        reader.take(10).read_to_end(&mut magic).map_err(failed)?;
        let mut reader = magic.as_slice().chain(reader);
        let Some(packing) = packing(&magic) else {
            let bytes = self.gather(name, &mut reader, size, failed)?;
            return Ok(Unpacked { name: name.to_owned(), bytes, gzip: false });
        };
        let damaged = |error: io::Error| match error.kind() {
            ErrorKind::UnexpectedEof => {
                Error::in_file(name, format!("the {packing} file is truncated"))
            }
            _ => Error::in_file(name, format!("the {packing} file is damaged: {error}")),
        };
        let mut unpacked: Box<dyn Read> = match packing {
            "gzip" => Box::new(flate2::read::MultiGzDecoder::new(reader)),
            "bzip2" => Box::new(bzip2::read::MultiBzDecoder::new(reader)),
            _ => {
                memory::require(1024.0 * f64::from(XZ_KILOBYTES), name, "unpack it first")?;
                Box::new(lzma_rust2::XzReader::new_mem_limit(
                    BufReader::new(reader),
                    true,
                    XZ_KILOBYTES,
                ))
            }
        };
        let bytes = self.gather(name, &mut unpacked, 0, damaged)?;
        Ok(Unpacked { name: name.to_owned(), bytes, gzip: packing == "gzip" })
    }

    fn gather(
        &self,
        name: &str,
        reader: &mut dyn Read,
        size: u64,
        failed: impl Fn(io::Error) -> Error,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut line_start = 0;
        let mut has_lines = true;
        loop {
            let start = bytes.len();
            if reader.take(PIECE).read_to_end(&mut bytes).map_err(&failed)? == 0 {
                return Ok(bytes);
            }
            if start == 0 && Container::of(&bytes).is_some() {
                has_lines = false;
            } else if start == 0 {
                refuse_binary(&bytes).map_err(|cause| Error::in_file(name, cause))?;
                // XML and JSON are often written on one line.
                has_lines = !bytes.iter().take(8).any(|byte| b"<{[".contains(byte));
            }
            let total = size.max(bytes.len() as u64);
            if total > limits::FILE_BYTES {
                return Err(Error::in_file(
                    name,
                    format!("it is over the limit of {} GB", limits::FILE_BYTES / 1_000_000_000),
                ));
            }
            if bytes.len() as u64 > self.allowed() {
                return Err(archive::too_large(name));
            }
            line_start = memchr::memrchr2(b'\n', b'\r', &bytes[start..])
                .map_or(line_start, |end| start + end + 1);
            if bytes.len() - line_start > limits::LINE_BYTES && has_lines {
                let cause =
                    format!("the line is over the limit of {} MB", limits::LINE_BYTES / 1_000_000);
                return Err(Error::at_line(name, 1 + count_line_ends(&bytes), cause));
            }
            let room = (total + PIECE) as usize;
            if bytes.len() - start == PIECE as usize && room > bytes.capacity() {
                let more = if size > 0 { room - bytes.len() } else { bytes.len() };
                memory::require(
                    2.0 * more as f64,
                    &format!("reading {name}"),
                    "use a machine with more memory",
                )?;
                bytes.reserve_exact(more);
            }
        }
    }
}

fn packing(start: &[u8]) -> Option<&'static str> {
    match start {
        [0x1f, 0x8b, ..] => Some("gzip"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        _ => None,
    }
}

fn refuse_binary(start: &[u8]) -> Result<(), String> {
    const KNOWN: [(&[u8], &str); 13] = [
        (b"PAR1\x15", "a Parquet file"),
        (b"ARROW1\0", "an Arrow or Feather file"),
        (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook"),
        (b"SQLite format 3\0", "an SQLite database or a GeoPackage"),
        (b"\0\0\x27\x0a", "a shapefile"),
        (b"\x93NUMPY", "a NumPy array"),
        (b"\x89HDF", "an HDF5 file"),
        (b"MATLAB 5.0 MAT", "a MATLAB file"),
        (b"X\n\0\0\0", "an R data file"),
        (b"\x80\x04\x95", "a Python pickle"),
        (b"\x80\x05\x95", "a Python pickle"),
        (b"%PDF-", "a PDF file"),
        (b"\x89PNG", "a picture"),
    ];
    if let Some((_, kind)) = KNOWN.iter().find(|known| start.starts_with(known.0)) {
        return Err(format!("this is {kind}, which is not read; save the data as CSV"));
    }
    if let Some(packing) = packing(start) {
        return Err(format!("this is packed twice; unpack the {packing} first"));
    }
    Err(match start {
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "this is packed with zstd; unpack it first",
        [b'7', b'z', 0xbc, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            "this is a 7z or RAR archive; unpack it first"
        }
        _ if !start.contains(&0) || unicode_form(start).is_some() => return Ok(()),
        _ if start.iter().take(64).any(|&byte| byte < b'\t') && !start.contains(&b'\n') => {
            "this is not a text file"
        }
        _ => return Ok(()),
    }
    .to_owned())
}

struct Counted<'a, R> {
    reader: R,
    bytes: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| self.bytes.set(self.bytes.get() + count as u64))
    }
}
