//! The worker's own side: it answers jobs until its parent closes the pipe.

use std::io::{stdin, stdout};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use standoff_core::{Context, Result};

use super::{Entered, Job, Reply, confine, files, garbled, receive, send};
use crate::script::Prompt;
use crate::study::Host;
use crate::study::scripting::{Printing, Sandbox};

pub fn serve(host: &Host) -> Result<()> {
    let sandbox: Sandbox = receive(&mut stdin().lock()).ok_or_else(garbled)?;
    let host = host.with_sandbox(sandbox);
    confine::confined(host.sandbox(), None, || {
        let mut prompt = None;
        for (job, context) in jobs() {
            let reply = with_progress(&context, || answer(&host, &mut prompt, job, &context));
            if send(&mut stdout().lock(), &reply).is_err() {
                break;
            }
        }
    })
}

/// Each job with its context. They are read on a thread of their own, so that one can be cancelled as it runs.
fn jobs() -> Receiver<(Job, Context)> {
    let (sender, jobs) = mpsc::channel();
    std::thread::spawn(move || {
        let mut latest = Context::new();
        while let Some(job) = receive(&mut stdin().lock()) {
            if matches!(job, Job::Cancel) {
                latest.cancel();
                continue;
            }
            latest = Context::new();
            if sender.send((job, latest.clone())).is_err() {
                break;
            }
        }
    });
    jobs
}

fn answer(host: &Host, prompt: &mut Option<Prompt>, job: Job, context: &Context) -> Reply {
    match job {
        Job::Evaluate { request, snapshot, wants_breakdowns } => {
            let context =
                &if wants_breakdowns { context.with_breakdowns() } else { context.clone() };
            Reply::Evaluated(request.attempt(host, &files(host, snapshot), context).into())
        }
        Job::Line(line, studies) => {
            let prompt = prompt.get_or_insert_with(|| Prompt::new(host, Printing::Keep));
            // A study that does not load leaves `s` unset; the line may not need it.
            let bound = studies.map_or(Ok(()), |(current, all)| prompt.bind(&current, &all));
            let (lines, result) = prompt.enter(&line, context);
            Reply::Entered(Entered {
                lines,
                result: result.map_err(|own| bound.err().unwrap_or(own)),
                current: prompt.current(),
            })
        }
        Job::Cancel => Reply::Unreadable,
    }
}

fn with_progress(context: &Context, work: impl FnOnce() -> Reply) -> Reply {
    let (done, finished) = mpsc::channel::<()>();
    let watched = context.clone();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(200))
                == Err(RecvTimeoutError::Timeout)
            {
                let _ = send(&mut stdout().lock(), &Reply::Progress(watched.percent_done()));
            }
        });
        let _ends_the_reports = done;
        work()
    })
}
