//! Sealing lines, and reading them back with their seals checked.
//!
//! A line is a JSON object whose last key is `hash`: the SHA-256 of the line's own bytes before
//! `,"hash":`. Those hold `prev`, the hash of the line before.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use standoff_core::files::sha256;
use standoff_core::{Problem, Site};

use super::Event;
use crate::output::{JOURNAL_LINE_START, cannot_read};

/// The newest format that this release reads, and the one that it writes.
const FORMAT: u32 = 1;

const SEAL: &str = ",\"hash\":\"";

/// The longest line: the largest input file, escaped.
const MAX_LINE: u64 = 2 * standoff_core::files::MAX_FILE_BYTES;

#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    format: u32,
    /// Its number, from 1, which is also its line's.
    pub seq: u64,
    pub time: Timestamp,
    #[serde(flatten)]
    pub event: Event,
    prev: String,
}

/// The end of a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub entries: u64,
    pub hash: String,
    /// The length of the lines so far.
    pub bytes: u64,
}

impl Default for Chain {
    fn default() -> Self {
        Self { entries: 0, hash: "0".repeat(64), bytes: 0 }
    }
}

impl Chain {
    /// The next line, with its line end.
    pub fn seal(&mut self, time: Timestamp, event: Event) -> serde_json::Result<String> {
        let mut line = serde_json::to_string(&Entry {
            format: FORMAT,
            seq: self.entries + 1,
            time,
            event,
            prev: self.hash.clone(),
        })?;
        line.pop();
        self.hash = sha256(line.as_bytes());
        line += &format!("{SEAL}{}\"}}\n", self.hash);
        (self.entries, self.bytes) = (self.entries + 1, self.bytes + line.len() as u64);
        Ok(line)
    }

    /// Takes `line` as the next entry, or says why it cannot be.
    fn accept(&mut self, line: &[u8]) -> Result<Entry, String> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let text = std::str::from_utf8(line).map_err(|_| "it is not UTF-8 text")?.trim_end();
        let Version { format } =
            serde_json::from_str(text).map_err(|_| "it is not an entry of a journal")?;
        if format != FORMAT {
            return Err(format!(
                "it is in format {format}, and this release reads format {FORMAT}"
            ));
        }
        let (sealed, hash) = text
            .rsplit_once(SEAL)
            .and_then(|(sealed, end)| Some((sealed, end.strip_suffix("\"}")?)))
            .ok_or("it has no hash")?;
        if sha256(sealed.as_bytes()) != hash {
            return Err("it has been changed: its hash does not match".to_owned());
        }
        let entry: Entry =
            serde_json::from_str(text).map_err(|error| format!("it cannot be read: {error}"))?;
        if entry.prev != self.hash || entry.seq != self.entries + 1 {
            return Err(
                "the chain is broken: an entry before it was removed, added, moved or rewritten"
                    .to_owned(),
            );
        }
        *self = Self {
            entries: entry.seq,
            hash: hash.to_owned(),
            bytes: self.bytes + line.len() as u64,
        };
        Ok(entry)
    }
}

/// Reads a journal from the end of a chain on.
pub struct Reader {
    name: String,
    file: BufReader<File>,
    pub chain: Chain,
    /// The length of an entry at the end that was begun and not finished.
    pub unfinished: u64,
    line: Vec<u8>,
}

impl Reader {
    pub fn open(path: &Path, chain: Chain) -> Result<Self, Problem> {
        let failed = |error| cannot_read(path.display(), error);
        if !std::fs::metadata(path).map_err(failed)?.is_file() {
            return Err(failed(std::io::Error::other("it is not a regular file")));
        }
        let open = || {
            File::open(path)
                .and_then(|mut file| file.seek(SeekFrom::Start(chain.bytes)).map(|_| file))
        };
        let file = BufReader::new(open().map_err(failed)?);
        Ok(Self { name: path.display().to_string(), file, chain, unfinished: 0, line: Vec::new() })
    }

    /// A problem with entry number `number`, which is the one last read.
    pub fn problem(&self, number: u64, why: &str) -> Problem {
        let start = String::from_utf8_lossy(&self.line[..self.line.len().min(72)]);
        Problem::new(format!("entry {number} is bad: {why}")).at(Site::in_line(
            &self.name,
            number as usize,
            start.trim_end(),
            0..start.len(),
        ))
    }

    /// The next entry; nothing at the end, or at a last line that a kill cut short.
    pub fn next(&mut self) -> Result<Option<Entry>, Problem> {
        self.line.clear();
        let read = self.file.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.line);
        read.map_err(|error| cannot_read(&self.name, error))?;
        let line = &self.line;
        let number = self.chain.entries + 1;
        // After a power cut the end of a file may read as zeros.
        let begun = line
            .iter()
            .zip(JOURNAL_LINE_START)
            .all(|(byte, expected)| byte == expected || *byte == 0);
        let whole = || serde_json::from_slice::<serde::de::IgnoredAny>(line).is_ok();
        if !line.ends_with(b"\n") && begun && !whole() {
            self.unfinished = line.len() as u64;
            return Ok(None);
        }
        self.chain.accept(line).map(Some).map_err(|why| self.problem(number, &why))
    }

    /// Whether the entry last read has its line end.
    pub fn line_is_ended(&self) -> bool {
        self.line.ends_with(b"\n")
    }
}
