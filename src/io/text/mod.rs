//! The one way from a file to its text: unpacking, encodings and line ends.

mod archive;
mod bytes;
mod decode;
mod scan;
mod workbook;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;
pub(super) use scan::{count_line_ends, trim};

use crate::base::notes::Notes;
use crate::{Error, Result};

/// A file's content after unpacking and decoding, within the limits on size and line length.
pub(crate) struct Text {
    pub name: String,
    /// Every line end is `\n`.
    content: String,
    pub(super) encoding: &'static str,
    pub(super) gzip: bool,
}

impl Text {
    pub fn read(path: &Path, notes: &Notes) -> Result<Self> {
        Self::read_as(path, None, notes)
    }

    /// Content from memory, whose line ends are `\n`.
    pub(super) fn of(name: &str, content: String) -> Self {
        Self { name: name.to_owned(), content, encoding: "UTF-8", gzip: false }
    }

    pub(super) fn exists(path: &Path) -> bool {
        path.exists() && !path.is_dir()
            || within_file(path).is_some_and(|(_, member)| !member.contains(':'))
    }

    /// The name without its folder, and its extension before any for packing, in lower case.
    pub(super) fn file_name(&self) -> (String, String) {
        let file = self.name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        let mut parts = file.split('.').skip(1).filter(|part| !["gz", "bz2", "xz"].contains(part));
        let extension = parts.by_ref().last().unwrap_or_default().to_owned();
        (file, extension)
    }

    /// `code_page` is for content that is not Unicode.
    pub(super) fn read_as(
        path: &Path,
        code_page: Option<&'static Encoding>,
        notes: &Notes,
    ) -> Result<Self> {
        if path == Path::new("-") {
            return Self::from_reader("stdin", std::io::stdin().lock(), 0, code_page, notes);
        }
        let (path, member) =
            within_file(path).map_or((path, None), |(path, member)| (path, Some(member)));
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(Error::in_file(name, "this is a folder; name a file in it"));
        }
        let file = File::open(path)
            .map_err(|error| Error::in_file(&name, format!("cannot open it: {error}")))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::decoded(bytes::read(&name, file, size, member, notes)?, code_page, notes)
    }

    /// `size` is 0 where it is not known.
    pub(super) fn from_reader(
        name: &str,
        reader: impl Read,
        size: u64,
        code_page: Option<&'static Encoding>,
        notes: &Notes,
    ) -> Result<Self> {
        Self::decoded(bytes::read(name, reader, size, None, notes)?, code_page, notes)
    }

    fn decoded(
        unpacked: bytes::Unpacked,
        code_page: Option<&'static Encoding>,
        notes: &Notes,
    ) -> Result<Self> {
        let bytes::Unpacked { name, bytes, gzip } = unpacked;
        let (content, encoding) = decode::decode(&name, bytes, code_page, notes)?;
        Ok(Self { name, content, encoding, gzip })
    }

    /// Each line with its number, from 1, whatever the line ends.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.content.split_terminator('\n'))
    }

    pub(super) fn content(&self) -> &str {
        &self.content
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        Error::in_file(&self.name, cause)
    }

    pub(super) fn error_at(&self, line: usize, cause: impl Display) -> Error {
        Error::at_line(&self.name, line, cause)
    }

    /// For a file that ends too soon.
    pub(super) fn truncated(&self, evidence: impl Display) -> Error {
        let last_line = 1 + count_line_ends(self.content.trim_end().as_bytes());
        self.error_at(last_line, format!("the file is truncated: {evidence}"))
    }
}

/// The archive and the member in a path such as `data.zip/edges.csv`.
fn within_file(path: &Path) -> Option<(&Path, &str)> {
    let file = path.ancestors().skip(1).find(|ancestor| ancestor.is_file())?;
    Some((file, path.strip_prefix(file).ok()?.to_str()?))
}
