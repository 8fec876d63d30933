//! What a script may read and use.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Weak;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use standoff_core::Problem;
use standoff_core::files::{Files, Source};

use crate::study::source::is_built_in;

/// The limits on scripts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sandbox {
    /// How long a script, a line at the prompt or one call of a formula may run.
    pub time: Duration,
    /// The memory of the process that runs it, in MiB.
    pub memory: u64,
    /// How deep its calls may nest.
    pub depth: usize,
    /// Folders that it may read besides its own.
    pub allowed: Vec<PathBuf>,
}

impl Default for Sandbox {
    fn default() -> Self {
        Self { time: Duration::from_secs(20), memory: 1024, depth: 100, allowed: Vec::new() }
    }
}

impl Sandbox {
    pub fn overran(&self) -> Problem {
        Problem::new(format!("the script ran past its time limit of {} s", self.time.as_secs_f64()))
            .help("look for an endless loop, or raise the limit with --script-time")
    }

    /// A stack that holds calls nested as deep as is allowed, even in an unoptimised build.
    pub fn stack_bytes(&self) -> usize {
        (16 << 20) + self.depth * (256 << 10)
    }
}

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
