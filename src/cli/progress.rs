//! A progress bar on a terminal, and Ctrl-C as a request to stop.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use standoff_core::Context;

/// A bar on standard error, which draws nothing unless that is a terminal.
pub fn bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style.progress_chars("#>-"))
}

/// Does `work`, showing the progress that it reports if it takes more than a moment.
pub fn watched<T>(work: impl FnOnce(&Context) -> T) -> T {
    let context = Context::new();
    if !std::io::stderr().is_terminal() {
        return work(&context);
    }
    let (done, finished) = mpsc::channel::<()>();
    let reported = context.clone();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = bar(100, "[{bar:40}] {percent}% {elapsed}");
            while finished.recv_timeout(Duration::from_millis(400))
                == Err(RecvTimeoutError::Timeout)
            {
                bar.set_position(reported.percent_done().into());
            }
            bar.finish_and_clear();
        });
        let _ends_the_bar = done;
        work(&context)
    })
}

/// Calls `stop` on Ctrl-C, or when a scheduler asks the job to end, in place of ending at once.
pub fn on_interrupt(stop: impl Fn() + Send + 'static) {
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
        std::thread::spawn(move || signals.forever().for_each(|_| stop()));
    }
}
