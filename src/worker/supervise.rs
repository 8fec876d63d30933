//! Runs a whole command again in a child, so that even a script that aborts ends with a message.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use standoff_core::{Problem, Result};

use super::confine;
use crate::study::piped;
use crate::study::scripting::Sandbox;

/// Holds the supervisor's process number in its child, which then does the work itself.
const SUPERVISOR: &str = "STANDOFF_SUPERVISOR";

/// The exit status of `work`, which is done in a child with the same arguments and streams.
pub fn supervised(
    sandbox: &Sandbox,
    threads: Option<usize>,
    work: impl FnOnce() -> Result<u8> + Send,
) -> Result<u8> {
    if std::env::var(SUPERVISOR)
        .is_ok_and(|parent| parent == std::os::unix::process::parent_id().to_string())
    {
        return confine::confined(sandbox, threads, work)?;
    }
    let failed = |error: std::io::Error| {
        Problem::new(format!("cannot start a process for the script: {error}"))
    };
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP]).map_err(failed)?;
    let mut command = Command::new(confine::own_binary().map_err(failed)?);
    let mut child = command
        .args(std::env::args_os().skip(1))
        .env(SUPERVISOR, std::process::id().to_string())
        .stdin(if piped::taken().is_some() { Stdio::piped() } else { Stdio::inherit() })
        .spawn()
        .map_err(failed)?;
    if let Some((mut input, study)) = child.stdin.take().zip(piped::taken()) {
        input.write_all(study).map_err(failed)?;
    }
    let pid = Pid::from_child(&child);
    std::thread::spawn(move || {
        for signal in signals.forever().filter_map(Signal::from_named_raw) {
            let _ = kill_process(pid, signal);
        }
    });
    let status = child.wait().map_err(failed)?;
    match (status.code(), status.signal()) {
        (_, Some(signal @ (SIGINT | SIGTERM | SIGHUP))) => Ok(128 + signal as u8),
        (Some(code), _) if !confine::died(status) => Ok(code as u8),
        _ => Err(confine::death(status, sandbox).into()),
    }
}
