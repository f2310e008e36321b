//! Picks one file out of a zip or tar archive. Nothing is written to the disk.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::base::notes::Notes;
use crate::io::limits;
use crate::io::names::{listed, quoted};
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Container {
    Zip,
    Tar,
}

impl Container {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [b'P', b'K', 3, 4, ..] => Some(Self::Zip),
            _ => (bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0))
                .then_some(Self::Tar),
        }
    }
}

pub(super) fn damaged(name: &str, error: impl Display) -> Error {
    Error::in_file(name, format!("the archive is damaged, truncated or not supported: {error}"))
}

pub(super) fn too_large(name: &str) -> Error {
    let ratio = limits::UNPACKING_RATIO;
    Error::in_file(
        name,
        format!(
            "it unpacks to over the limit of {ratio} times its size; if you trust it, unpack it \
             first"
        ),
    )
}

/// Calls `read` with the name and the content of the file that is `wanted`, or of the only one with
/// data.
pub(super) fn read<T>(
    container: Container,
    name: &str,
    bytes: &[u8],
    wanted: Option<&str>,
    notes: &Notes,
    read: impl FnOnce(&str, &mut dyn Read) -> Result<T>,
) -> Result<T> {
    let pick = |members: &[String]| {
        let chosen = choose(name, members, wanted, "file", is_data)?;
        if wanted.is_none() && members.iter().filter(|member| !member.is_empty()).count() > 1 {
            notes.add(format!("{name}: read the file {} in it", quoted(&members[chosen])));
        }
        Ok::<_, Error>(chosen)
    };
    match container {
        Container::Zip => {
            let mut zip =
                ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
            let member = |at| {
                zip.name_for_index(at)
                    .filter(|member| !member.ends_with('/'))
                    .unwrap_or_default()
                    .to_owned()
            };
            let members: Vec<_> = (0..zip.len()).map(member).collect();
            if members.iter().any(|member| member == "mimetype" || member == "[Content_Types].xml")
            {
                return Err(Error::in_file(
                    name,
                    "this office document is not read; save it as xlsx or CSV",
                ));
            }
            let chosen = pick(&members)?;
            read(&members[chosen], &mut zip.by_index(chosen).map_err(|error| damaged(name, error))?)
        }
        Container::Tar => {
            let mut tar = tar::Archive::new(bytes);
            let mut members = Vec::new();
            let mut contents = Vec::new();
            for entry in tar.entries().map_err(|error| damaged(name, error))? {
                let entry = entry.map_err(|error| damaged(name, error))?;
                if entry.header().entry_type().is_file() {
                    let rest = bytes.get(entry.raw_file_position() as usize..);
                    let content = rest.and_then(|rest| rest.get(..entry.size() as usize));
                    contents.push(content.ok_or_else(|| damaged(name, "it ends within a file"))?);
                    members.push(
                        String::from_utf8_lossy(&entry.path_bytes())
                            .trim_start_matches("./")
                            .to_owned(),
                    );
                }
            }
            let chosen = pick(&members)?;
            read(&members[chosen], &mut contents[chosen])
        }
    }
}

/// The position of the member that is `wanted`, with or without its folder, or of the only one that
/// `fits`.
pub(super) fn choose(
    name: &str,
    members: &[String],
    wanted: Option<&str>,
    kind: &str,
    mut fits: impl FnMut(&str) -> bool,
) -> Result<usize> {
    if let Some(exact) = members.iter().position(|member| Some(member.as_str()) == wanted) {
        return Ok(exact);
    }
    let data: Vec<_> = (0..members.len()).filter(|&at| fits(&members[at])).collect();
    let is_wanted =
        |&&at: &&usize| wanted.is_none_or(|wanted| members[at].rsplit('/').next() == Some(wanted));
    let names: Vec<_> = data.iter().map(|&at| &members[at]).collect();
    let cause = match (&data.iter().filter(is_wanted).collect::<Vec<_>>()[..], wanted) {
        ([only], _) => return Ok(**only),
        ([], Some(wanted)) => {
            format!("it has no {kind} {}; there are {}", quoted(wanted), listed(&names))
        }
        ([], None) => format!("it holds no {kind} with data"),
        _ => format!("it holds several {kind}s ({}); name one as {name}/NAME", listed(&names)),
    };
    Err(Error::in_file(name, cause))
}

/// Whether a member is neither hidden nor a description, such as KONECT's `meta.*` and `ent.*`.
fn is_data(member: &str) -> bool {
    const STEMS: [&str; 8] =
        ["", "readme", "license", "licence", "copying", "citation", "meta", "ent"];
    const EXTENSIONS: [&str; 7] = ["md", "html", "htm", "pdf", "png", "jpg", "bib"];
    let file = member.rsplit('/').next().unwrap_or_default().to_lowercase();
    let mut parts = file.split('.');
    !member.starts_with("__MACOSX/")
        && !STEMS.contains(&parts.next().unwrap_or_default())
        && !EXTENSIONS.contains(&parts.next_back().unwrap_or_default())
}
