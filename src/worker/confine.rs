//! The limits on a process that runs scripts, and what its death means.

use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::ExitStatus;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use standoff_core::{Problem, Result};

use crate::study::scripting::Sandbox;

/// The exit status of a process that ended itself because its script would not stop.
const OVERRAN: i32 = 124;

/// The path that runs this same binary, even after an upgrade has replaced its file.
pub fn own_binary() -> std::io::Result<PathBuf> {
    let running = PathBuf::from("/proc/self/exe");
    if running.exists() { Ok(running) } else { std::env::current_exe() }
}

/// Caps this process, ties its life to its parent's, and runs `work` on a stack fit for scripts.
pub fn confined<T: Send>(
    sandbox: &Sandbox,
    threads: Option<usize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let failed = |error: &dyn std::fmt::Display| {
        Problem::new(format!("cannot set the limits for scripts: {error}"))
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(sandbox.stack_bytes());
    pool.build_global().map_err(|error| failed(&error))?;
    // Stacks count as data, though they are hardly touched.
    let stacks = (rayon::current_num_threads() + 2) as u64 * sandbox.stack_bytes() as u64;
    for (resource, most) in
        [(Resource::Data, (sandbox.memory << 20).saturating_add(stacks)), (Resource::Core, 0)]
    {
        let old = getrlimit(resource);
        let current = Some(old.current.map_or(most, |old| old.min(most)));
        setrlimit(resource, Rlimit { current, ..old }).map_err(|error| failed(&error))?;
    }
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))
        .map_err(|error| failed(&error))?;
    std::thread::spawn(end_if_stuck);
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(sandbox.stack_bytes()).spawn_scoped(scope, work);
        Ok(thread
            .map_err(|error| failed(&error))?
            .join()
            .map_err(|_| Problem::new("internal error in the script host"))?)
    })
}

/// A script that is past its time but busy inside one call cannot be told to stop.
fn end_if_stuck() {
    loop {
        std::thread::sleep(std::time::Duration::from_millis(250));
        if crate::script::is_stuck() {
            std::process::exit(OVERRAN);
        }
    }
}

/// Whether a process ended in a way that it could not report itself.
pub fn died(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| code == OVERRAN)
}

pub fn death(status: ExitStatus, sandbox: &Sandbox) -> Problem {
    match (status.code(), status.signal()) {
        (Some(OVERRAN), _) => sandbox.overran(),
        (_, Some(signal_hook::consts::SIGABRT | signal_hook::consts::SIGSEGV)) => {
            Problem::new(format!("the script ran past its memory limit of {} MiB, or nested values too deep", sandbox.memory))
                .help("look for a list or a text that grows without end, or raise the limit with --script-memory")
        }
        _ => Problem::new(format!("the script's process ended: {status}")),
    }
}
