//! Work that is done away from the keys: running studies, watching files, and the script prompt.

use std::collections::HashMap;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use standoff_core::files::lock;
use standoff_core::{Context, Registered, Result};

use super::terminal::Event;
use crate::picture::Scene;
use crate::study::watch::Watch;
use crate::study::{Evaluation, Host, Request, Study};
use crate::validation::Validation;
use crate::worker::{self, Entered, Worker};

const POLL: Duration = Duration::from_millis(400);

/// Lowers the priority of this thread, so that keys are answered while every core computes.
fn step_back() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::setpriority_process(Some(rustix::thread::gettid()), 5);
}

/// Starts the threads that models compute on.
pub fn start_threads(count: Option<usize>) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(count.unwrap_or(0))
        .start_handler(|_| step_back());
    if let Err(error) = pool.build_global() {
        tracing::warn!(%error, "the usual threads are used");
    }
}

/// Does `work` on threads of its own that give way to all others.
pub fn in_background(work: impl FnOnce() + Send + 'static) {
    let pool = || {
        rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .start_handler(|_| step_back())
    };
    thread::spawn(move || match pool().build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    });
}

/// An evaluation that is ready to draw.
#[derive(Debug)]
pub struct Shown {
    pub evaluation: Evaluation,
    /// One for each map.
    pub scenes: Vec<Scene>,
}

impl Shown {
    pub fn of(evaluation: Evaluation) -> Arc<Self> {
        Arc::new(Self {
            scenes: evaluation.outcome.maps.iter().map(Scene::of).collect(),
            evaluation,
        })
    }
}

/// Names a study of the console, and one run of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    pub slot: u64,
    pub run: u64,
}

pub enum Message {
    /// A run has ended, and this is the study's file as it stood.
    Finished(Ticket, Result<Arc<Shown>>, Box<Result<Study>>),
    /// A file that the run read has changed.
    Changed(Ticket),
    Validated(Validation),
    Entered(Result<Entered>),
}

struct Line {
    text: String,
    studies: (Request, Vec<Request>),
    context: Context,
}

pub struct Jobs {
    host: Host,
    sender: Sender<Event<Message>>,
    watches: Arc<Mutex<HashMap<u64, (Ticket, Watch)>>>,
    prompt: Option<Sender<Line>>,
}

impl Jobs {
    pub fn new(host: &Host, sender: Sender<Event<Message>>) -> Self {
        let jobs = Self { host: host.clone(), sender, watches: Arc::default(), prompt: None };
        let (watches, sender) = (Arc::downgrade(&jobs.watches), jobs.sender.clone());
        thread::spawn(move || {
            while let Some(watches) = watches.upgrade() {
                let mut watches = lock(&watches);
                for (_, (ticket, _)) in watches.extract_if(|_, (_, watch)| {
                    watch
                        .changed()
                        .inspect(|path| tracing::info!(file = %path.display(), "changed"))
                        .is_some()
                }) {
                    let _ = sender.send(Event::Message(Message::Changed(ticket)));
                }
                drop(watches);
                thread::sleep(POLL);
            }
        });
        jobs
    }

    /// Starts a run at once. It can be cancelled through the context that is given back.
    pub fn evaluate(&self, ticket: Ticket, request: Request) -> Context {
        let (host, sender, watches, context) =
            (self.host.clone(), self.sender.clone(), self.watches.clone(), Context::new());
        let handle = context.clone();
        thread::spawn(move || {
            step_back();
            let (started, study) = (Instant::now(), request.path.display().to_string());
            let file = host.load(&host.fresh_files(), &Request::new(&request.path, Vec::new()));
            let attempt = worker::attempt(&host, &request, None, &context);
            match &attempt.result {
                Ok(evaluation) => tracing::info!(
                    "{study}: {} in {} ms",
                    evaluation.verdict,
                    started.elapsed().as_millis()
                ),
                Err(problems) if problems.is_cancelled() => tracing::debug!("{study}: cancelled"),
                Err(problems) => problems.iter().for_each(|problem| tracing::warn!("{problem}")),
            }
            let _ = sender.send(Event::Message(Message::Finished(
                ticket,
                attempt.result.map(Shown::of),
                file.into(),
            )));
            let mut watches = lock(&watches);
            if watches.get(&ticket.slot).is_none_or(|(other, _)| other.run < ticket.run) {
                watches.insert(ticket.slot, (ticket, Watch::of(&attempt.files)));
            }
        });
        handle
    }

    pub fn validate(&self, model: Arc<Registered>) {
        let sender = self.sender.clone();
        thread::spawn(move || {
            step_back();
            let _ = sender.send(Event::Message(Message::Validated(Validation::of(&model))));
        });
    }

    /// Runs a line at the prompt, with `s` as the current study.
    pub fn enter(&mut self, text: String, studies: (Request, Vec<Request>)) -> Context {
        let (host, sender, context) = (self.host.clone(), self.sender.clone(), Context::new());
        let prompt = self.prompt.get_or_insert_with(|| {
            let (prompt, lines) = mpsc::channel();
            thread::spawn(move || serve_prompt(&host, &lines, &sender));
            prompt
        });
        let _ = prompt.send(Line { text, studies, context: context.clone() });
        context
    }
}

/// Keeps one worker for the prompt, and starts another when it dies or is cancelled.
fn serve_prompt(host: &Host, lines: &mpsc::Receiver<Line>, sender: &Sender<Event<Message>>) {
    step_back();
    let mut state: Option<(Worker, Option<Request>)> = None;
    for Line { text, studies, context } in lines {
        let mut enter = || {
            let (mut worker, known) = state
                .take()
                .map_or_else(|| Worker::start(host.sandbox()).map(|worker| (worker, None)), Ok)?;
            // A study is bound again only if it has changed, so that a closure set on it lasts.
            let fresh = known.as_ref() != Some(&studies.0);
            let entered = worker.enter(text.clone(), fresh.then(|| studies.clone()), &context)?;
            state = Some((worker, entered.current.clone()));
            Ok(entered)
        };
        let _ = sender.send(Event::Message(Message::Entered(enter())));
    }
}
