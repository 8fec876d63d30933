//! Appends to a journal, which one process at a time may do.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::heartbeat::{self, Heartbeat};
use super::{Chain, Event, Reader};
use crate::countdown::approval::Approval;
use crate::countdown::clock::{Clock, Count};
use crate::output::{cannot_write, sync_folder_of};

/// How often the heartbeat is renewed while there is nothing to write.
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
    heartbeat: PathBuf,
    beats: u64,
    /// When the heartbeat was last written, and the entries that it then vouched for.
    last_beat: Option<(Instant, u64)>,
    pub resumed: Resumed,
}

/// What a restart takes up from the journal. A live count takes nothing from a rehearsal, nor a
/// rehearsal from a live count.
#[derive(Clone, Debug, Default)]
pub struct Resumed {
    pub count: Count,
    pub max_age: Option<Duration>,
    pub approval: Approval,
    /// The length of an unfinished entry that was cut from the end.
    pub dropped_bytes: u64,
}

impl Writer {
    /// Opens or makes a journal. One that is damaged, or has a writer, is refused and left as it is.
    pub fn open(path: &Path, clock: Clock) -> Result<Self> {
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
        let mut writer = Self {
            path: path.to_owned(),
            file,
            chain: Chain::default(),
            held: HashSet::new(),
            waiting: VecDeque::new(),
            outage: None,
            heartbeat: heartbeat::path_for(path),
            beats: 0,
            last_beat: None,
            resumed: Resumed::default(),
        };
        if path.is_file() {
            writer.take_up(clock)?;
            path.canonicalize().and_then(|path| sync_folder_of(&path)).map_err(failed)?;
        }
        Ok(writer)
    }

    /// Reads what is there, and cuts off an unfinished entry.
    fn take_up(&mut self, clock: Clock) -> Result<()> {
        let mut reader = Reader::open(&self.path, Chain::default())?;
        let mut ended = true;
        let mut is_same_kind = true;
        while let Some(entry) = reader
            .next()
            .map_err(|problem| problem.help("it is left as it is; name a new journal"))?
        {
            ended = reader.line_is_ended();
            if let Event::Start { rehearsal, .. } = entry.event {
                is_same_kind = rehearsal == clock.is_rehearsal();
            }
            match entry.event {
                Event::Input { sha256, .. } => drop(self.held.insert(sha256)),
                _ if !is_same_kind => {}
                Event::Count(count) => self.resumed.count = count,
                Event::Start { max_age: Some(seconds), .. } => {
                    self.resumed.max_age = Duration::try_from_secs_f64(seconds).ok()
                }
                Event::Evaluation(record) => {
                    self.resumed.max_age = Some(record.max_age());
                    // Release 0.1 approved nothing, and its records do not tell the live files apart.
                    if record.observations.is_some() {
                        self.resumed.approval.learn(&record, entry.time);
                    }
                }
                _ => {}
            }
        }
        (self.chain, self.resumed.dropped_bytes) = (reader.chain, reader.unfinished);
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

    /// Marks every evaluation that still waits as one whose GO was not shown, for `reason`.
    pub fn withhold_waiting(&mut self, reason: &str) {
        for (_, event) in &mut self.waiting {
            if let Event::Evaluation(record) = event {
                record.withhold(&[reason.to_owned()]);
            }
        }
    }

    /// Tells followers that the journal holds all that its writer knows.
    pub fn beat(&mut self) {
        let Chain { entries, hash, .. } = self.chain.clone();
        let is_recent = self
            .last_beat
            .is_some_and(|(when, known)| known == entries && when.elapsed() < HEARTBEAT);
        if is_recent || !self.waiting.is_empty() || self.outage.is_some() || !self.path.is_file() {
            return;
        }
        self.beats += 1;
        self.last_beat = Some((Instant::now(), entries));
        // If this fails, followers hear nothing and hold, which is safe.
        if let Err(error) = (Heartbeat { beat: self.beats, entries, hash }).write(&self.heartbeat) {
            tracing::warn!(%error, "cannot write the heartbeat");
        }
    }

    /// Tells followers at once not to rely on the journal.
    pub fn stop_beating(&mut self) {
        if self.last_beat.take().is_some() {
            let _ = fs::remove_file(&self.heartbeat);
        }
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
                self.stop_beating();
                let (why, _) = self.outage.get_or_insert((why, 0));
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
        }
        Ok(())
    }
}
