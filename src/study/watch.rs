//! Notices that a study's files have changed, by polling: network mounts send no notifications.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use standoff_core::files::{Disk, InputFile, Source, sha256};

use super::source::is_built_in;

/// A file up to this size is read at every poll, as its times may be coarse or cached.
const ALWAYS_READ: u64 = 1 << 20;

/// Identity, size, and the times of the last write and the last change of any kind.
type Stamp = (u64, u64, [i64; 4]);

#[derive(Clone, Debug)]
struct Watched {
    path: PathBuf,
    /// Of the bytes that the result was computed from; nothing if they could not be read.
    sha256: Option<String>,
    /// The stamp under which those bytes were last seen.
    confirmed: Option<Stamp>,
}

/// The files that one result was computed from.
#[derive(Clone, Debug, Default)]
pub struct Watch(Vec<Watched>);

fn stamp(path: &Path) -> Option<Stamp> {
    // Opening makes a network client ask the server again. A pipe must not be opened at all.
    let file = fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .and_then(|_| fs::File::open(path).ok())?
        .metadata()
        .ok()?;
    Some((
        file.ino(),
        file.len(),
        [file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec()],
    ))
}

impl Watch {
    pub fn of(files: &[(PathBuf, Option<InputFile>)]) -> Self {
        let on_disk = files.iter().filter(|(path, _)| !is_built_in(path));
        let watched = |(path, file): &(PathBuf, Option<InputFile>)| Watched {
            path: path.clone(),
            sha256: file.as_ref().map(|file| file.sha256().to_owned()),
            confirmed: None,
        };
        Self(on_disk.map(watched).collect())
    }

    /// A file whose bytes are no longer those that were read.
    pub fn changed(&mut self) -> Option<&Path> {
        let differs = |file: &mut Watched| {
            let stamp = stamp(&file.path);
            if stamp.is_some_and(|(_, size, _)| size > ALWAYS_READ) && stamp == file.confirmed {
                return false;
            }
            let same = Disk.read(&file.path).ok().map(|bytes| sha256(&bytes)) == file.sha256;
            file.confirmed = stamp.filter(|_| same);
            !same
        };
        let at = self.0.iter_mut().position(differs)?;
        Some(&self.0[at].path)
    }
}
