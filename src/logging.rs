//! Where the log goes: standard error, a file, or the console's Log tab.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use standoff_core::files::lock;
use standoff_core::text::printable;
use standoff_core::{Problem, Result};
use tracing::Level;

use crate::output::cannot_write;

/// The extensions of studies, their data and journals.
const DATA_FILES: [&str; 10] =
    ["toml", "rhai", "csv", "tsv", "json", "jsonl", "geojson", "asc", "obj", "stl"];

/// The most lines kept for the screen.
const KEPT_LINES: usize = 2000;

/// The last lines of the log.
#[derive(Clone, Debug, Default)]
pub struct Log(Arc<Mutex<VecDeque<String>>>);

impl Log {
    pub fn lines(&self) -> Vec<String> {
        lock(&self.0).iter().cloned().collect()
    }

    fn push(&self, line: String) {
        let mut lines = lock(&self.0);
        if lines.len() == KEPT_LINES {
            lines.pop_front();
        }
        lines.push_back(line);
    }
}

struct Sink {
    file: Option<File>,
    screen: Option<Log>,
}

impl Write for Sink {
    /// Takes one whole event. Users' names are in it, so it is made harmless first.
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        let line = printable(String::from_utf8_lossy(event).trim()).into_owned();
        let now = jiff::Timestamp::now();
        self.screen
            .iter()
            .for_each(|screen| screen.push(format!("{} {line}", now.strftime("%H:%M:%S"))));
        // A log that cannot be written must not stop the work that it describes.
        let _ = match (&mut self.file, &self.screen) {
            (Some(file), _) => writeln!(file, "{now:.3} {line}"),
            (None, None) => writeln!(io::stderr(), "{now:.3} {line}"),
            (None, Some(_)) => Ok(()),
        };
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Starts the log. With neither a file nor a screen it goes to standard error, if it is asked for.
pub fn start(path: Option<&Path>, verbosity: u8, screen: Option<Log>) -> Result<()> {
    let open = |path| {
        File::options()
            .create(true)
            .append(true)
            .open(path)
            .map_err(|error| cannot_write(path, error))
    };
    let is_data = |path: &&Path| {
        path.exists()
            && path
                .extension()
                .is_some_and(|end| DATA_FILES.iter().any(|data| end.eq_ignore_ascii_case(data)))
    };
    if let Some(path) = path.filter(is_data) {
        return Err(Problem::new(format!("a log would spoil {}", path.display()))
            .help("name a file that ends in .log")
            .into());
    }
    let file = path.map(open).transpose()?;
    let level = match verbosity.saturating_add(u8::from(file.is_some() || screen.is_some())) {
        0 => return Ok(()),
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let format = tracing_subscriber::fmt().without_time().with_target(false).with_max_level(level);
    // A program that embeds this one may have a log of its own already.
    let _ = format.with_writer(Mutex::new(Sink { file, screen })).try_init();
    Ok(())
}
