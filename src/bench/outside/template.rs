//! Words with placeholders such as `{k}`.

use std::path::{Path, PathBuf};

type Lookup<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Replaces each `{name}`. `{{name}}` stands for itself with single braces, and braces around
/// anything that is no name stay as they are. A value is never read as a template again.
pub(crate) fn fill(template: &str, lookup: Lookup) -> Result<String, String> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_lowercase())
            && name.chars().all(|c| c.is_ascii_lowercase() || c == '-' || c == '_')
    };
    let mut filled = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{') {
        filled += before;
        let literal = after.strip_prefix('{').and_then(|inner| inner.split_once("}}"));
        rest = if let Some((name, after)) = literal.filter(|(name, _)| is_name(name)) {
            filled += &format!("{{{name}}}");
            after
        } else if let Some((name, after)) = after.split_once('}').filter(|(name, _)| is_name(name))
        {
            filled += &lookup(name).ok_or_else(|| {
                format!("{{{name}}} has no value here; write {{{{{name}}}}} for the text itself")
            })?;
            after
        } else {
            filled.push('{');
            after
        };
    }
    Ok(filled + rest)
}

/// The file that a path with placeholders stands for. In a folder it is `INSTANCE-kK`, or
/// `INSTANCE` for a problem without k, with any one extension. It need not exist.
pub(crate) fn solution_file(base: &Path, pattern: &str, lookup: Lookup) -> Result<PathBuf, String> {
    let path = base.join(fill(pattern, lookup)?);
    if !path.is_dir() {
        return Ok(path);
    }
    let stem = fill(if lookup("k").is_some() { "{instance}-k{k}" } else { "{instance}" }, lookup)?;
    let entries = path.read_dir().map_err(|cause| format!("{}: {cause}", path.display()))?;
    let is_meant =
        |file: &PathBuf| [file.file_stem(), file.file_name()].contains(&Some(stem.as_ref()));
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_meant).collect();
    if files.len() > 1 {
        return Err(format!("{} has several files called {stem}", path.display()));
    }
    Ok(files.pop().unwrap_or_else(|| path.join(stem + ".txt")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_in_braces_are_filled_and_only_once() {
        let fill = |template| fill(template, &|name| (name == "k").then(|| "{k}5".to_owned()));
        assert_eq!(fill("-k={k} {{k}} {print $1} {} {").unwrap(), "-k={k}5 {k} {print $1} {} {");
        assert!(fill("{sede}").unwrap_err().starts_with("{sede} has no value"));
    }
}
