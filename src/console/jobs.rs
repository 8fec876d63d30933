//! Starts the console's background work: running studies, watching files, and the script prompt.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use standoff_core::{Context, Registered, Result};

use crate::job::{self, Job, Priority, Task};
use crate::request::Request;
use crate::study::watch::Watch;
use crate::study::{Host, Study};
use crate::tui::Drawable;
use crate::tui::terminal::Waker;
use crate::validation::Validation;
use crate::worker::{self, Entered, Worker};

/// How often a study's files are looked at.
const POLL: Duration = Duration::from_millis(400);

/// A run that has ended.
pub struct Finished {
    pub result: Result<Arc<Drawable>>,
    /// The study's file as it stood.
    pub file: Result<Study>,
    /// The files that the run read.
    pub watch: Watch,
}

/// A line for the prompt to run.
struct Line {
    text: String,
    /// The current study, and all of them.
    studies: (Request, Vec<Request>),
    task: Task<Result<Entered>>,
}

pub struct Jobs {
    host: Host,
    waker: Waker,
    prompt: Option<Sender<Line>>,
}

impl Jobs {
    pub fn new(host: &Host, waker: Waker) -> Self {
        Self { host: host.clone(), waker, prompt: None }
    }

    fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Job<T> {
        self.waker.start(Priority::Low, work)
    }

    pub fn evaluate(&self, request: Request) -> Job<Finished> {
        let host = self.host.clone();
        self.start(move |context| {
            let started = Instant::now();
            let study = request.path.display();
            let file = Request::new(&request.path, Vec::new()).load(&host, &host.fresh_files());
            let attempt = worker::attempt(&host, &request, None, &context.with_breakdowns());
            match &attempt.result {
                Ok(evaluation) => {
                    let milliseconds = started.elapsed().as_millis();
                    tracing::info!("{study}: {} in {milliseconds} ms", evaluation.verdict)
                }
                Err(problems) if problems.is_cancelled() => tracing::debug!("{study}: cancelled"),
                Err(problems) => problems.iter().for_each(|problem| tracing::warn!("{problem}")),
            }
            Finished {
                result: attempt.result.map(Drawable::of),
                file,
                watch: Watch::of(&attempt.files),
            }
        })
    }

    /// A job that ends when one of the files of `watch` changes.
    pub fn await_change(&self, mut watch: Watch) -> Job<()> {
        self.start(move |context| {
            while !context.is_cancelled() {
                if let Some(path) = watch.changed() {
                    return tracing::info!(file = %path.display(), "changed");
                }
                thread::sleep(POLL);
            }
        })
    }

    pub fn validate(&self, model: Arc<Registered>) -> Job<Validation> {
        self.start(move |_| Validation::of(&model))
    }

    /// Runs a line at the prompt, with `s` as the first of `studies`.
    pub fn enter(
        &mut self,
        text: String,
        studies: (Request, Vec<Request>),
    ) -> Job<Result<Entered>> {
        let prompt = self.prompt.get_or_insert_with(|| {
            let (prompt, lines) = mpsc::channel();
            let host = self.host.clone();
            let waker = self.waker.clone();
            thread::spawn(move || serve_prompt(&host, &lines, &waker));
            prompt
        });
        let (job, task) = Job::with_task();
        let _ = prompt.send(Line { text, studies, task });
        job
    }
}

/// Keeps one worker for the prompt, and starts another when it dies or will not stop. One thread
/// serves every line, since a worker is killed when the thread that started it ends.
fn serve_prompt(host: &Host, lines: &Receiver<Line>, waker: &Waker) {
    job::lower_priority();
    let mut state: Option<(Worker, Option<Request>)> = None;
    for Line { text, studies, task } in lines {
        task.run(|context| {
            let (mut worker, known) = match state.take() {
                Some(state) => state,
                None => (Worker::start(host.sandbox())?, None),
            };
            // A study is bound again only if it has changed, so that a closure set on it lasts.
            let is_new = known.as_ref() != Some(&studies.0);
            let entered = worker.enter(text, is_new.then_some(studies), context)?;
            state = Some((worker, entered.current.clone()));
            Ok(entered)
        });
        waker.wake();
    }
}
