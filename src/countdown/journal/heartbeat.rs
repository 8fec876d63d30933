//! The file beside a journal by which its writer proves that the journal holds its latest verdict.
//!
//! The journal itself cannot show that: on a full disk it stops at an old GO while its writer has
//! gone on to NO-GO. So the writer renews this file only when nothing waits to be written, and
//! removes it, which needs no room, when something does.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use standoff_core::files::{Disk, Source};

/// One beat.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heartbeat {
    /// A counter and not a time, because the two computers' clocks may differ.
    pub beat: u64,
    /// The number and the hash of the journal's last entry.
    pub entries: u64,
    pub hash: String,
}

/// The heartbeat file of `journal`.
pub fn path_for(journal: &Path) -> PathBuf {
    let mut name = journal.canonicalize().unwrap_or_else(|_| journal.to_owned()).into_os_string();
    name.push(".heartbeat");
    name.into()
}

impl Heartbeat {
    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&Disk.read(path).ok()?).ok()
    }

    /// Puts it in place whole. It is not synced, since it means nothing after a power cut.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default, and a follower may be another user.
        builder.permissions(fs::Permissions::from_mode(0o666));
        let mut file = builder.tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(&serde_json::to_vec(self)?)?;
        file.persist(path).map(drop).map_err(|error| error.error)
    }
}
