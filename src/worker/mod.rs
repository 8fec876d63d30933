//! Scripts run in a child process.
//!
//! A script can exhaust memory or the stack inside one call of Rhai, where no limit of the engine
//! reaches, and Rust then aborts. So the console and the countdown hand scripts to a worker, which
//! is this same binary, and a command that runs scripts starts itself again under supervision.

mod child;
mod confine;
mod supervise;

use std::collections::BTreeMap;
use std::io::{BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

pub use child::serve;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use standoff_core::files::Files;
use standoff_core::{Context, Problem, Problems, Result};
pub use supervise::supervised;

use crate::request::{Attempt, Request};
use crate::study::scripting::Sandbox;
use crate::study::{Host, Study};

/// The hidden command that makes this binary a worker.
pub const COMMAND: &str = "script-worker";

/// Files held in memory, by path, to be read in place of the disk.
pub type Snapshot = BTreeMap<PathBuf, Arc<[u8]>>;

#[derive(Serialize, Deserialize)]
enum Job {
    Evaluate {
        request: Request,
        snapshot: Option<Snapshot>,
        wants_breakdowns: bool,
    },
    /// A line for the prompt, after binding the current study and all of them if they are given.
    Line(String, Option<(Request, Vec<Request>)>),
    /// Stops the job in hand, which is still answered.
    Cancel,
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Progress(u32),
    Evaluated(Box<Attempt>),
    Entered(Entered),
    /// Stands for a whole message that is no reply. The worker is alive, so waiting for it would hang.
    Unreadable,
}

/// What a line at the prompt came to.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entered {
    pub lines: Vec<String>,
    pub result: Result<()>,
    /// The current study, with whatever the line set on it.
    pub current: Option<Request>,
}

/// Evaluates a study from the disk or from `snapshot`: here, or in a worker if it runs scripts.
pub fn attempt(
    host: &Host,
    request: &Request,
    snapshot: Option<&Snapshot>,
    context: &Context,
) -> Attempt {
    let files = files(host, snapshot.cloned());
    let Some(study) = request.load(host, &files).ok().filter(Study::runs_scripts) else {
        return request.attempt(host, &files, context);
    };
    // These files are watched if the worker ends before it can say which it read. They are read
    // before the run, so that a save during it counts as a change.
    for path in study.script_path().into_iter().chain(study.model_path()) {
        let _ = files.open(&path);
    }
    let job = Job::Evaluate {
        request: request.clone(),
        snapshot: snapshot.cloned(),
        wants_breakdowns: context.wants_breakdowns(),
    };
    let reply = Worker::start(host.sandbox()).and_then(|mut worker| worker.ask(&job, context));
    // A cancelled worker may still have read a later save, which must count as a change too.
    match reply.and_then(|reply| context.checkpoint().map(|()| reply)) {
        Ok(Reply::Evaluated(attempt)) => *attempt,
        other => {
            Attempt { result: Err(other.err().unwrap_or_else(garbled)), files: files.attempted() }
        }
    }
}

fn files(host: &Host, snapshot: Option<Snapshot>) -> Arc<Files> {
    snapshot.map_or_else(|| host.fresh_files(), |snapshot| Files::new(Arc::new(snapshot)))
}

fn garbled() -> Problems {
    Problem::new("the script's process gave an answer that cannot be read").into()
}

/// A child process that runs scripts. Dropping it ends the process.
pub struct Worker {
    child: Child,
    jobs: ChildStdin,
    replies: Receiver<Reply>,
    sandbox: Sandbox,
}

impl Worker {
    pub fn start(sandbox: &Sandbox) -> Result<Self> {
        let failed = |error: std::io::Error| {
            Problem::new(format!("cannot start a process for the script: {error}"))
        };
        let mut command = Command::new(confine::own_binary().map_err(failed)?);
        let mut child = command
            .arg(COMMAND)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(failed)?;
        let (Some(mut jobs), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(garbled());
        };
        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            let next = |bytes: Vec<u8>| postcard::from_bytes(&bytes).unwrap_or(Reply::Unreadable);
            while read_message(&mut output).is_some_and(|bytes| sender.send(next(bytes)).is_ok()) {}
        });
        send(&mut jobs, sandbox).map_err(failed)?;
        Ok(Self { child, jobs, replies, sandbox: sandbox.clone() })
    }

    /// Runs a line at this worker's prompt. After an error here the worker is of no more use.
    pub fn enter(
        &mut self,
        line: String,
        studies: Option<(Request, Vec<Request>)>,
        context: &Context,
    ) -> Result<Entered> {
        let reply = match self.ask(&Job::Line(line, studies), context) {
            Err(problems) if problems.is_cancelled() => self.interrupt().ok_or(problems)?,
            reply => reply?,
        };
        match reply {
            Reply::Entered(entered) => Ok(entered),
            _ => Err(garbled()),
        }
    }

    /// Asks it to stop its job, and gives the answer if that comes soon. It then keeps its variables.
    fn interrupt(&mut self) -> Option<Reply> {
        const PATIENCE: Duration = Duration::from_secs(2);
        send(&mut self.jobs, &Job::Cancel).ok()?;
        let deadline = Instant::now() + PATIENCE;
        let next =
            || self.replies.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok();
        std::iter::from_fn(next).find(|reply| !matches!(reply, Reply::Progress(_)))
    }

    fn ask(&mut self, job: &Job, context: &Context) -> Result<Reply> {
        // If the worker has died, the wait below says why.
        let _ = send(&mut self.jobs, job);
        loop {
            match self.replies.recv_timeout(Duration::from_millis(20)) {
                Ok(Reply::Progress(percent)) => context.advance(percent as usize, 100)?,
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Timeout) => context.checkpoint()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(self.child.wait().map_or_else(
                        |_| garbled(),
                        |status| confine::death(status, &self.sandbox).into(),
                    ));
                }
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Writes a message after its length.
fn send(pipe: &mut impl Write, message: &impl Serialize) -> std::io::Result<()> {
    let bytes = postcard::to_stdvec(message).map_err(std::io::Error::other)?;
    pipe.write_all(&(bytes.len() as u64).to_le_bytes())?;
    pipe.write_all(&bytes)?;
    pipe.flush()
}

fn receive<T: DeserializeOwned>(pipe: &mut impl Read) -> Option<T> {
    postcard::from_bytes(&read_message(pipe)?).ok()
}

/// The bytes of the next message, unless the pipe closes before its end.
fn read_message(pipe: &mut impl Read) -> Option<Vec<u8>> {
    let mut length = [0; 8];
    let mut bytes = Vec::new();
    pipe.read_exact(&mut length).ok()?;
    let length = u64::from_le_bytes(length);
    let read = pipe.take(length).read_to_end(&mut bytes).ok()?;
    (read as u64 == length).then_some(bytes)
}
