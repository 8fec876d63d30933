//! Keeps a script's reading within the folders that it is allowed.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Weak;

use standoff_core::files::{Files, Source};

use crate::study::source::is_built_in;

/// The files of a study, as far as they lie in some folders.
pub(super) struct Confined {
    /// Weak, since those files cache the script that holds this.
    pub files: Weak<Files>,
    pub roots: Vec<PathBuf>,
}

impl Confined {
    fn allows(&self, path: &Path) -> bool {
        // Links are followed before judging. A file that is not there is judged by its name, so
        // that the refusal does not tell what exists outside.
        let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        let named = |path: &Path| {
            std::path::absolute(Path::new(".").join(path)).ok().map(|path| tidy(&path))
        };
        let within = |resolve: &dyn Fn(&Path) -> Option<PathBuf>| {
            let roots = self.roots.iter().filter(|root| !is_built_in(root));
            resolve(path).map(|path| {
                roots.filter_map(|root| resolve(root)).any(|root| path.starts_with(root))
            })
        };
        is_built_in(path) || within(&real).or_else(|| within(&named)).unwrap_or(false)
    }
}

impl Source for Confined {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if !self.allows(path) {
            return Err(io::Error::other(
                "it is outside the script's folder; --allow FOLDER lets a script read another",
            ));
        }
        let files = self.files.upgrade().ok_or_else(|| io::Error::other("its study is closed"))?;
        files.try_open(path).map(|file| file.bytes().to_vec()).map_err(io::Error::other)
    }
}

/// `path` without its `.` and `..` steps.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for step in path.components() {
        match step {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(step),
        }
    }
    tidied
}
