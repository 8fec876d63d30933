//! The time limit of a running script.

use std::cell::Cell;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use standoff_core::files::lock;

/// The most that one run, sweep, solve or sample counts against a script's time. A long one is
/// then no fault, while an endless loop of them still ends.
const MOST_FOR_MODELS: Duration = Duration::from_secs(1);

/// How far past its deadline a script must be before only ending the process will stop it.
const GRACE: Duration = Duration::from_secs(3);

thread_local! {
    /// When the script that is running on this thread must end.
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
}

/// The deadlines of all threads.
static DEADLINES: Mutex<Vec<Instant>> = Mutex::new(Vec::new());

/// Sets this thread's deadline, and gives the one that it had.
fn set(deadline: Option<Instant>) -> Option<Instant> {
    let old = DEADLINE.replace(deadline);
    let mut all = lock(&DEADLINES);
    if let Some(at) = all.iter().position(|other| Some(*other) == old) {
        all.swap_remove(at);
    }
    all.extend(deadline);
    old
}

/// Whether a script is well past its deadline, busy inside one call that cannot be interrupted.
pub fn is_stuck() -> bool {
    lock(&DEADLINES).iter().any(|deadline| Instant::now() > *deadline + GRACE)
}

/// Does a script's call into the models, with the script's clock stopped for most of it.
pub(super) fn in_models<T>(work: impl FnOnce() -> T) -> T {
    let deadline = set(None);
    let started = Instant::now();
    let value = work();
    set(deadline.map(|deadline| deadline + started.elapsed().saturating_sub(MOST_FOR_MODELS)));
    value
}

/// Marks a script as running on this thread for as long as it lives.
pub(super) struct Running(Option<Instant>);

impl Running {
    /// A script that another calls directly has that one's deadline.
    pub fn enter(time: Duration) -> Self {
        Self(set(DEADLINE.get().or_else(|| Some(Instant::now() + time))))
    }

    pub fn is_late() -> bool {
        DEADLINE.get().is_some_and(|deadline| Instant::now() > deadline)
    }

    /// Counts a step, and says whether it is time to look at the clock, which costs more than one.
    pub fn step() -> bool {
        STEPS.replace(STEPS.get().wrapping_add(1)).is_multiple_of(16)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.0.is_none() {
            set(None);
        }
    }
}
