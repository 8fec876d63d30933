//! Work on another thread, whose result is collected later.
//!
//! Dropping a [`Job`] cancels it and discards its result. So a replaced job's result can never be
//! mistaken for the new one's.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use standoff_core::{Context, Problem, Result};

/// The `nice` value of threads that compute, so that keys are answered while every core is busy.
#[cfg(target_os = "linux")]
const NICENESS: i32 = 5;

/// How a job shares the processors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Like the thread that starts it.
    Normal,
    /// It gives way to the screen.
    Low,
    /// The same, and on a pool of its own, so that no other job queues behind it.
    Background,
}

/// A result that is being computed.
pub struct Job<T> {
    context: Context,
    result: Receiver<T>,
}

/// The side of a [`Job`] that does its work.
pub struct Task<T> {
    context: Context,
    result: Sender<T>,
}

impl<T> Task<T> {
    /// Does `work` on this thread, and hands its result to the job if that is still wanted.
    pub fn run(self, work: impl FnOnce(&Context) -> T) {
        let _ = self.result.send(work(&self.context));
    }
}

impl<T: Send + 'static> Job<T> {
    /// A job, and its task for a thread of the caller's own.
    pub fn with_task() -> (Self, Task<T>) {
        let (sender, result) = mpsc::channel();
        let context = Context::new();
        (Self { context: context.clone(), result }, Task { context, result: sender })
    }

    /// Starts `work` on a new thread.
    pub fn start(priority: Priority, work: impl FnOnce(&Context) -> T + Send + 'static) -> Self {
        Self::start_then(priority, work, || ())
    }

    /// The same, and calls `when_done` once the result can be collected.
    pub fn start_then(
        priority: Priority,
        work: impl FnOnce(&Context) -> T + Send + 'static,
        when_done: impl FnOnce() + Send + 'static,
    ) -> Self {
        let (job, task) = Self::with_task();
        thread::spawn(move || {
            if priority != Priority::Normal {
                lower_priority();
            }
            let own_pool = || low_priority_pool(rayon::current_num_threads()).build().ok();
            match (priority == Priority::Background).then(own_pool).flatten() {
                Some(pool) => pool.install(|| task.run(work)),
                None => task.run(work),
            }
            when_done();
        });
        job
    }

    /// Its result if that comes within `timeout`, or an error if its thread has died without one.
    /// Once this has given either, the job is over.
    pub fn wait(&self, timeout: Duration) -> Option<Result<T>> {
        match self.result.recv_timeout(timeout) {
            Ok(result) => Some(Ok(result)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(Problem::new("internal error in the run").into()))
            }
        }
    }

    /// The same without waiting.
    pub fn poll(&self) -> Option<Result<T>> {
        self.wait(Duration::ZERO)
    }

    /// Asks it to stop. It still gives a result, which is usually the error that it was cancelled.
    pub fn cancel(&self) {
        self.context.cancel();
    }

    pub fn percent_done(&self) -> u32 {
        self.context.percent_done()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.context.cancel();
    }
}

/// A job that can fail, and then its result.
pub enum Computed<T> {
    Running(Job<Result<T>>),
    Done(Result<T>),
}

impl<T: Send + 'static> Computed<T> {
    /// Takes in the result if it has come, and says whether it has just done so.
    pub fn update(&mut self) -> bool {
        let Self::Running(job) = self else { return false };
        job.poll().map(|result| *self = Self::Done(result.flatten())).is_some()
    }

    pub fn result(&self) -> Option<&Result<T>> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }
}

/// Lowers the priority of this thread.
pub fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::setpriority_process(Some(rustix::thread::gettid()), NICENESS);
}

/// A pool of `count` threads, or for 0 one on each core.
fn low_priority_pool(count: usize) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(count).start_handler(|_| lower_priority())
}

/// Starts the threads that models compute on, at a lower priority than the screen's.
pub fn start_model_threads(count: Option<usize>) {
    if let Err(error) = low_priority_pool(count.unwrap_or(0)).build_global() {
        tracing::warn!(%error, "the usual threads are used");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TIMEOUT: Duration = Duration::from_secs(60);

    #[test]
    fn dropping_a_job_cancels_its_work() {
        let (stopped, has_stopped) = mpsc::channel();
        let spin = |context: &Context| {
            while !context.is_cancelled() {
                thread::yield_now();
            }
        };
        let job = Job::start_then(Priority::Low, spin, move || stopped.send(()).unwrap());
        assert!(job.poll().is_none());
        drop(job);
        has_stopped.recv_timeout(TIMEOUT).unwrap();
    }

    #[test]
    fn a_job_whose_task_is_lost_gives_an_error() {
        let (job, task) = Job::<u8>::with_task();
        drop(task);
        assert!(job.wait(TIMEOUT).unwrap().is_err());
        assert_eq!(Job::start(Priority::Background, |_| 7).wait(TIMEOUT), Some(Ok(7)));
    }
}
