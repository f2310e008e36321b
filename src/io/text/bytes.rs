//! Takes in a file's bytes piece by piece, so that a limit stops the reading and not only what
//! follows it.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use super::decode::unicode_form;
use super::scan::count_line_ends;
use crate::base::memory;
use crate::io::limits;
use crate::{Error, Result};

const PIECE: u64 = 1 << 20;
const GZIP: &[u8] = b"\x1f\x8b";

/// The bytes, and whether they were packed with gzip.
pub(super) fn read(name: &str, mut reader: impl Read, size: u64) -> Result<(Vec<u8>, bool)> {
    let failed = |error: io::Error| Error::in_file(name, format!("cannot read it: {error}"));
    let mut magic = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut magic).map_err(failed)?;
    let reader = magic.as_slice().chain(reader);
    if magic != GZIP {
        return Ok((gather(name, reader, size, None, failed)?, false));
    }
    let packed = Cell::new(0);
    let unpacked = MultiGzDecoder::new(Counted { reader, bytes: &packed });
    let damaged = |error: io::Error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::in_file(name, "the gzip file is truncated"),
        _ => Error::in_file(name, format!("the gzip file is damaged: {error}")),
    };
    Ok((gather(name, unpacked, 0, Some(&packed), damaged)?, true))
}

fn gather(
    name: &str,
    mut reader: impl Read,
    size: u64,
    packed: Option<&Cell<u64>>,
    failed: impl Fn(io::Error) -> Error,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut line_start = 0;
    loop {
        let start = bytes.len();
        if reader.by_ref().take(PIECE).read_to_end(&mut bytes).map_err(&failed)? == 0 {
            return Ok(bytes);
        }
        if start == 0 {
            refuse_binary(&bytes).map_err(|cause| Error::in_file(name, cause))?;
        }
        let total = size.max(bytes.len() as u64);
        if total > limits::FILE_BYTES {
            return Err(Error::in_file(
                name,
                format!("it is over the limit of {} GB", limits::FILE_BYTES / 1_000_000_000),
            ));
        }
        if packed.is_some_and(|packed| {
            total > limits::UNPACKED_FREELY + limits::UNPACKING_RATIO * packed.get()
        }) {
            let ratio = limits::UNPACKING_RATIO;
            let cause = format!(
                "it unpacks to over the limit of {ratio} times its size; if you trust it, gunzip \
                 it first"
            );
            return Err(Error::in_file(name, cause));
        }
        line_start = memchr::memrchr2(b'\n', b'\r', &bytes[start..])
            .map_or(line_start, |end| start + end + 1);
        // XML is often written on one line.
        if bytes.len() - line_start > limits::LINE_BYTES && !bytes[..8].contains(&b'<') {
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

fn refuse_binary(start: &[u8]) -> Result<(), &'static str> {
    match start {
        [b'P', b'K', 3, 4, ..] => {
            Err("this is a zip archive or a workbook; unpack it, or save the sheet as CSV")
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Err("this is an Excel workbook; save the sheet as CSV"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            Err("this is packed with bzip2; unpack it first")
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Err("this is packed with xz; unpack it first"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Err("this is packed with zstd; unpack it first"),
        _ if start.starts_with(GZIP) => Err("this is packed with gzip twice; gunzip it first"),
        _ if !start.contains(&0) || unicode_form(start).is_some() => Ok(()),
        _ if start.get(257..262) == Some(b"ustar") => {
            Err("this is a tar archive; unpack it and name the file in it")
        }
        _ if start.iter().take(64).any(|&byte| byte < b'\t') && !start.contains(&b'\n') => {
            Err("this is not a text file")
        }
        _ => Ok(()),
    }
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
