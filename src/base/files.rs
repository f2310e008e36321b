//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::{Error, Result};

/// Writes beside `path` and renames at the end. A device or pipe is written in place.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    replace(path, write).map_err(|source| Error::output(path.display(), source))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&File::options().write(true).open(path)?);
    }
    // Follows a link, so that the link itself stays.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let temporary = tempfile::Builder::new()
        .prefix(".exactnet")
        .make_in(folder_of(&path), |name| File::create_new(name))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Catches a mistyped output path before a long run rather than after it.
pub(crate) fn require_writable(path: &Path) -> Result<()> {
    if ["-", "/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path) {
        return Err(Error::usage(
            "the result goes to stdout anyway, as JSON with --json; name a file to write",
        ));
    }
    if path.is_dir() {
        return Err(Error::usage(format!("{} is a folder; name a file to write", path.display())));
    }
    if !folder_of(path).is_dir() {
        return Err(Error::usage(format!(
            "cannot write {}: there is no folder {}",
            path.display(),
            folder_of(path).display()
        )));
    }
    Ok(())
}
