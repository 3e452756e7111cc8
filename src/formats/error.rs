//! Why a file is refused.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file that cannot be used. It prints as `FILE:LINE:COLUMN: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct FormatError {
    path: PathBuf,
    line_and_column: Option<(usize, usize)>,
    cause: String,
}

impl FormatError {
    /// A fault of the file as a whole.
    pub(super) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), line_and_column: None, cause: cause.to_string() }
    }

    pub(super) fn at(mut self, line: usize, column: usize) -> Self {
        self.line_and_column = Some((line, column));
        self
    }

    /// Places the fault just after `text_before`, which starts where the file starts.
    pub(super) fn after(self, text_before: &str) -> Self {
        let this_line = text_before.rsplit('\n').next().unwrap_or_default();
        self.at(text_before.matches('\n').count() + 1, this_line.chars().count() + 1)
    }

    /// The file at fault, which may be the map that a scenario names.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line_and_column.map(|(line, _)| line)
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.line_and_column {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

pub(super) type Result<T, E = FormatError> = std::result::Result<T, E>;

/// A user's text for a message: in quotes, escaped and cut short.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
