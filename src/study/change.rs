//! Changes to a study that are made outside its file.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// One override.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Change {
    /// Replaces or adds a value. Make one with [`Change::set`].
    #[non_exhaustive]
    Set {
        /// `PATH=VALUE`.
        assignment: String,
        /// Where it was given, for errors.
        source: String,
        /// What a relative file name in it is relative to.
        folder: PathBuf,
    },
    /// Removes a value or a table. Make one with [`Change::unset`].
    #[non_exhaustive]
    Unset {
        /// Its path.
        key: String,
    },
}

impl Change {
    /// `PATH=VALUE`, as `--set` takes it. A file name in it is relative to the working folder.
    pub fn set(assignment: impl Into<String>) -> Self {
        Self::set_from(assignment, "--set", Path::new(""))
    }

    /// Removes the value or the table at `key`.
    pub fn unset(key: impl ToString) -> Self {
        Self::Unset { key: key.to_string() }
    }

    pub(crate) fn set_from(assignment: impl Into<String>, source: &str, folder: &Path) -> Self {
        Self::Set {
            assignment: assignment.into(),
            source: source.to_owned(),
            folder: folder.to_owned(),
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Set { assignment, .. } => f.write_str(assignment),
            Self::Unset { key } => write!(f, "unset {key}"),
        }
    }
}
