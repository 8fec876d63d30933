//! What a script may read and use.

use std::cell::Cell;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, Weak};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use standoff_core::Problem;
use standoff_core::files::{Files, Source, lock};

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

/// How deep scripts may run scripts, through studies and formulas.
pub const MAX_NESTING: usize = 8;

thread_local! {
    /// When the outermost script on this thread must end, and how many are running inside it.
    static RUNNING: Cell<Option<(Instant, usize)>> = const { Cell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
}

/// The deadline of the outermost script on each thread that is running one.
static DEADLINES: Mutex<Vec<Instant>> = Mutex::new(Vec::new());

/// Whether a script has gone on well past its deadline, so that only ending the process will stop it.
pub fn is_stuck() -> bool {
    const GRACE: Duration = Duration::from_secs(3);
    lock(&DEADLINES).iter().any(|deadline| Instant::now() > *deadline + GRACE)
}

/// Marks a script as running on this thread for as long as it lives.
pub(super) struct Running(Option<(Instant, usize)>);

impl Running {
    /// Nothing if scripts are already nested too deep. An inner script has the outer one's deadline.
    pub fn enter(time: Duration) -> Option<Self> {
        let outer = RUNNING.get();
        let (deadline, depth) = outer.unwrap_or_else(|| (Instant::now() + time, 0));
        (depth < MAX_NESTING).then(|| {
            RUNNING.set(Some((deadline, depth + 1)));
            if outer.is_none() {
                lock(&DEADLINES).push(deadline);
            }
            Self(outer)
        })
    }

    pub fn is_late() -> bool {
        RUNNING.get().is_some_and(|(deadline, _)| Instant::now() > deadline)
    }

    /// Counts a step, and says whether it is time to look at the clock, which costs more than one.
    pub fn step() -> bool {
        STEPS.replace(STEPS.get().wrapping_add(1)).is_multiple_of(64)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let (Some((deadline, _)), None) = (RUNNING.replace(self.0), self.0) {
            let mut deadlines = lock(&DEADLINES);
            deadlines
                .iter()
                .position(|other| *other == deadline)
                .map(|at| deadlines.swap_remove(at));
        }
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
