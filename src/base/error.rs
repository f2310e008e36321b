//! The one error type of the crate.

use std::fmt::Display;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. An infeasible instance is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or understood.
    #[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file, as the user named it.
        file: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong with it.
        cause: String,
    },
    /// An option is missing, out of range or at odds with the instance.
    #[error("{0}")]
    Usage(String),
    /// The job would not fit in memory, or is beyond the chosen method.
    #[error("{0}")]
    TooLarge(String),
    /// A result could not be written.
    #[error("cannot write {file}: {source}")]
    #[non_exhaustive]
    Output {
        /// The file, as the user named it.
        file: String,
        /// What the operating system reported.
        source: std::io::Error,
    },
    /// A MIP back end failed or gave an answer that does not check out.
    #[error("the MIP back end failed: {0}")]
    Backend(String),
    /// A fault in exactnet itself.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn in_file(file: impl Display, cause: impl Display) -> Self {
        Self::Input { file: file.to_string(), line: None, cause: cause.to_string() }
    }

    pub(crate) fn at_line(file: impl Display, line: usize, cause: impl Display) -> Self {
        Self::Input { file: file.to_string(), line: Some(line), cause: cause.to_string() }
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    pub(crate) fn output(file: impl Display, source: std::io::Error) -> Self {
        Self::Output { file: file.to_string(), source }
    }
}
