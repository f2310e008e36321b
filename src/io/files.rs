//! Where a job's files come from: the disk, an archive, or the caller's memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use super::text::Text;
use crate::Result;
use crate::base::notes::Notes;

/// The content of stand-ins for files, by their names.
pub(crate) type InMemory = Arc<FxHashMap<PathBuf, String>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Files {
    /// For content that is not Unicode.
    pub code_page: Option<&'static Encoding>,
    pub in_memory: InMemory,
}

impl Files {
    pub fn text(&self, path: &Path, notes: &Notes) -> Result<Text> {
        match self.in_memory.get(path) {
            Some(content) => Ok(Text::of(&path.to_string_lossy(), content.clone())),
            None => Text::read_as(path, self.code_page, notes),
        }
    }

    pub fn exists(&self, path: &Path) -> bool {
        path == Path::new("-") || self.in_memory.contains_key(path) || Text::exists(path)
    }

    /// The parts of `FILE` or `FILE:COLUMN`, if there is such a file.
    pub fn locate<'a>(&self, name: &'a str) -> Option<(&'a Path, Option<&'a str>)> {
        let parted =
            name.rmatch_indices(':').map(|(at, _)| (Path::new(&name[..at]), Some(&name[at + 1..])));
        [(Path::new(name), None)].into_iter().chain(parted).find(|(path, _)| self.exists(path))
    }

    /// Reads `FILE` or `FILE:COLUMN`.
    pub fn text_and_column<'a>(
        &self,
        path: &'a Path,
        notes: &Notes,
    ) -> Result<(Text, Option<&'a str>)> {
        let (path, column) =
            path.to_str().and_then(|name| self.locate(name)).unwrap_or((path, None));
        Ok((self.text(path, notes)?, column))
    }
}
