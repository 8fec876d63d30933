//! Appends to a journal, which one process at a time may do.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use jiff::Timestamp;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::{Chain, Event, Reader};
use crate::countdown::clock::Count;
use crate::report::output::cannot_write;

/// How often the file's time is renewed, to show followers that its writer is alive.
const HEARTBEAT: Duration = Duration::from_millis(500);

/// The most entries that wait for room on the disk. Past that the oldest evaluations are dropped.
const MAX_WAITING: usize = 10_000;

pub struct Writer {
    path: PathBuf,
    file: File,
    chain: Chain,
    /// The hashes of the inputs that it holds or has waiting.
    held: HashSet<String>,
    waiting: VecDeque<(Timestamp, Event)>,
    /// Why writing last failed, and how many entries have been dropped since.
    outage: Option<(String, u64)>,
    beat: Instant,
    dropped_bytes: u64,
    last_count: Count,
}

impl Writer {
    /// Opens or makes a journal. One that is damaged, or has a writer, is refused and left as it is.
    pub fn open(path: &Path) -> Result<Self> {
        let failed = |error: io::Error| cannot_write(path, error);
        let file = File::options().create(true).append(true).open(path).map_err(failed)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                Problem::new(format!("another countdown is writing {}", path.display()))
                    .help(format!("watch it with `standoff countdown --follow {}`", path.display()))
            }
            TryLockError::Error(error) => {
                Problem::new(format!("cannot lock {}: {error}", path.display()))
            }
        })?;
        let (held, waiting, beat) = (HashSet::new(), VecDeque::new(), Instant::now());
        let (chain, last_count) = (Chain::default(), Count::default());
        let mut writer = Self {
            path: path.to_owned(),
            file,
            chain,
            held,
            waiting,
            outage: None,
            beat,
            dropped_bytes: 0,
            last_count,
        };
        if path.is_file() {
            writer.take_up()?;
            // A new file is not safe until its folder has been synced too.
            let folder = path.canonicalize().ok().and_then(|path| File::open(path.parent()?).ok());
            let _ = folder.map(|folder| folder.sync_all());
        }
        Ok(writer)
    }

    /// Reads what is there, and cuts off an unfinished entry.
    fn take_up(&mut self) -> Result<()> {
        let mut reader = Reader::open(&self.path, Chain::default())?;
        let mut ended = true;
        while let Some(entry) = reader
            .next()
            .map_err(|problem| problem.help("it is left as it is; name a new journal"))?
        {
            ended = reader.line_is_ended();
            match entry.event {
                Event::Input { sha256, .. } => drop(self.held.insert(sha256)),
                Event::Count(count) => self.last_count = count,
                _ => {}
            }
        }
        (self.chain, self.dropped_bytes) = (reader.chain, reader.unfinished);
        let mended = self
            .file
            .set_len(self.chain.bytes)
            .and_then(|()| self.file.write_all(if ended { b"" } else { b"\n" }));
        self.chain.bytes += u64::from(!ended);
        Ok(mended.map_err(|error| cannot_write(&self.path, error))?)
    }

    pub fn entries(&self) -> u64 {
        self.chain.entries
    }

    pub fn dropped_bytes(&self) -> u64 {
        self.dropped_bytes
    }

    pub fn last_count(&self) -> Count {
        self.last_count
    }

    pub fn queue(&mut self, time: Timestamp, event: Event) {
        if self.waiting.len() >= MAX_WAITING
            && let Some(oldest) =
                self.waiting.iter().position(|(_, event)| matches!(event, Event::Evaluation(_)))
        {
            self.waiting.remove(oldest);
            self.outage.iter_mut().for_each(|(_, lost)| *lost += 1);
        }
        self.waiting.push_back((time, event));
    }

    /// Queues a file, unless the journal has its bytes already.
    pub fn queue_input(&mut self, time: Timestamp, file: &InputFile) {
        if self.held.insert(file.sha256().to_owned()) {
            self.queue(time, Event::input(file));
        }
    }

    /// Writes and syncs what is waiting. If that fails it all stays waiting, and the file is whole.
    pub fn flush(&mut self, now: Timestamp) -> Result<()> {
        let mut chain = self.chain.clone();
        let after_outage = self.outage.as_ref().map(|(why, lost)| {
            let text = format!("standoff: the journal could not be written ({why}), so no GO was shown; the entries before this are late, and {lost} evaluations are lost");
            (now, Event::Note { text })
        });
        let lines = self
            .waiting
            .iter()
            .cloned()
            .chain(after_outage)
            .map(|(time, event)| chain.seal(time, event));
        match lines
            .collect::<Result<String, _>>()
            .map_err(io::Error::other)
            .and_then(|text| self.append(&text))
        {
            Ok(()) => {
                (self.chain, self.outage) = (chain, None);
                self.waiting.clear();
                Ok(())
            }
            Err(error) => {
                let why = if error.kind() == io::ErrorKind::StorageFull {
                    "the disk is full".to_owned()
                } else {
                    error.to_string()
                };
                // Only this writer's own half-written line is taken back.
                if error.raw_os_error().is_some() {
                    let _ = self.file.set_len(self.chain.bytes);
                }
                self.outage.get_or_insert((why.clone(), 0));
                Err(Problem::new(format!(
                    "cannot write the journal {}: {why}",
                    self.path.display()
                ))
                .into())
            }
        }
    }

    fn append(&mut self, text: &str) -> io::Result<()> {
        let own = self.file.metadata()?;
        if fs::metadata(&self.path).ok().is_none_or(|named| named.ino() != own.ino()) {
            return Err(io::Error::other("it has been removed or replaced"));
        }
        if own.is_file() && own.len() != self.chain.bytes {
            return Err(io::Error::other("another program has changed it"));
        }
        if !text.is_empty() {
            self.file.write_all(text.as_bytes())?;
            self.file.sync_data()?;
        } else if self.beat.elapsed() > HEARTBEAT {
            self.beat = Instant::now();
            // If this fails, followers see a quiet writer and hold, which is safe.
            let _ = self.file.set_modified(SystemTime::now());
        }
        Ok(())
    }
}
