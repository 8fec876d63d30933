//! The file of a sweep or a sample: a head that names the run, then a line for each point.
//!
//! A line depends only on its point, and the head holds no time. That is what lets a run be
//! resumed, or cut into shards and merged, and still come out byte for byte the same.

mod dialect;
mod merge;
mod reader;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub use dialect::Dialect;
pub use merge::merge;
use reader::Reader;
use standoff_core::{Context, Problem, Result};

use super::{Design, Row, run_in_order};
use crate::output::{self, cannot_write};
use crate::study::Verdict;

/// One of several runs that share the points between them, in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// From 1.
    number: u64,
    of: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };
    const MOST: u64 = 1000;

    pub fn indices(self, count: u64) -> impl Iterator<Item = u64> {
        (self.number - 1..count).step_by(self.of as usize)
    }

    pub fn size(self, count: u64) -> u64 {
        (count + self.of - self.number) / self.of
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(number, of)| Some((number.trim().parse().ok()?, of.trim().parse().ok()?)));
        match parts {
            Some((number, of)) if (1..=of).contains(&number) && of <= Self::MOST => {
                Ok(Self { number, of })
            }
            _ => Err(format!("expected I/N, with I from 1 to N and N up to {}", Self::MOST)),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

/// How the points came out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub points: u64,
    pub failed: u64,
    pub no_go: u64,
    pub hold: u64,
    pub warned: u64,
}

impl Tally {
    pub fn count(&mut self, row: &Row) {
        self.points += 1;
        self.failed += u64::from(row.verdict.is_err());
        self.no_go += u64::from(row.verdict == Ok(Verdict::NoGo));
        self.hold += u64::from(row.verdict == Ok(Verdict::Hold));
        self.warned += u64::from(!row.warnings.is_empty());
    }

    /// The worst verdict of any point; nothing if one failed.
    pub fn verdict(self) -> Option<Verdict> {
        match self {
            Self { failed: 1.., .. } => None,
            Self { no_go: 1.., .. } => Some(Verdict::NoGo),
            Self { hold: 1.., .. } => Some(Verdict::Hold),
            _ => Some(Verdict::None),
        }
    }
}

/// Where the lines of a run go.
#[derive(Clone, Copy, Debug)]
pub enum Destination<'a> {
    Stdout,
    /// A new file. Points that are there already are never lost: see [`spare_points`].
    File(&'a Path),
    /// A file that may hold the first points already.
    Resume(&'a Path),
}

/// Runs a shard of `design` and writes each point as it comes. `see` is shown every row, the
/// resumed ones too. If it is cancelled, what has been written is whole and can be resumed.
pub fn record(
    design: &dyn Design,
    shard: Shard,
    dialect: Dialect,
    destination: Destination,
    context: &Context,
    mut see: impl FnMut(Row),
) -> Result<()> {
    let head = dialect.head(design, shard);
    let columns = design.columns();
    let mut indices = shard.indices(design.count());
    let mut written = 0;
    let mut file = match destination {
        Destination::Stdout => None,
        Destination::Resume(path) if fs::metadata(path).is_ok_and(|file| file.len() > 0) => {
            let mut reader = Reader::open(path)?;
            if reader.head != head {
                let problem = Problem::new(format!(
                    "{} is from another run: {}",
                    path.display(),
                    reader.difference(&head)
                ));
                return Err(problem
                    .help("resume with the same study, files and options, or leave out --resume")
                    .into());
            }
            while let Some((_, row)) = reader.next_row(&columns)? {
                reader.expect(&row, indices.next())?;
                written += 1;
                see(row);
            }
            Some((path, append_from(path, reader.whole_bytes)?))
        }
        Destination::File(path) | Destination::Resume(path) => {
            spare_points(path, &head, shard.size(design.count()))?;
            output::write_file(path, &head)?;
            Some((path, append_from(path, head.len() as u64)?))
        }
    };
    if file.is_none() {
        output::print(&head)?;
    }
    let mut write = |text: &str| match &mut file {
        Some((path, file)) => {
            Ok(file.write_all(text.as_bytes()).map_err(|error| cannot_write(path, error))?)
        }
        None => output::print(text)
            .map(|reader| (reader == output::Reader::Gone).then(|| context.cancel()))
            .map(drop),
    };
    let ran = run_in_order(design, indices, context, |rows| {
        let mut text = String::new();
        for row in &rows {
            text.push_str(dialect.lead(written));
            text.push_str(&dialect.line(&columns, row));
            written += 1;
        }
        write(&text)?;
        rows.into_iter().for_each(&mut see);
        Ok(())
    });
    let closed = write(dialect.tail());
    if let Some((path, _)) = &file {
        renew_head(path, &head, &dialect.head(design, shard))?;
    }
    ran.and(closed)?;
    Ok(file.filter(|(path, _)| path.is_file()).map_or(Ok(()), |(path, file)| {
        file.sync_all().map_err(|error| cannot_write(path, error))
    })?)
}

/// Keeps the points in the file at `path` from being written over by a run with `head` and `count`
/// points. An unfinished run of the same is refused, since --resume was surely meant. Any other is
/// set aside as `NAME.old`, or as `NAME.old2` and so on.
fn spare_points(path: &Path, head: &str, count: u64) -> Result<()> {
    let Some(mut reader) = path.is_file().then(|| Reader::open(path).ok()).flatten() else {
        return Ok(());
    };
    let finished = reader.count_rows()?;
    if finished == 0 {
        return Ok(());
    }
    if reader.head == head && finished < count {
        let problem = Problem::new(format!(
            "{} already holds {finished} of these {count} points",
            path.display()
        ));
        return Err(problem
            .help("add --resume to go on from there, or remove the file to start again")
            .into());
    }
    let named = |number: u32| {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".old".to_owned() } else { format!(".old{number}") });
        PathBuf::from(name)
    };
    // The same run made again and again is kept once.
    let is_free =
        |aside: &PathBuf| !aside.exists() || have_same_bytes(aside, path).unwrap_or(false);
    let aside = (1..).map(named).find(is_free).unwrap_or_default();
    output::write_file_with(&aside, |kept| {
        let mut old =
            File::open(path).map_err(|error| output::cannot_read(path.display(), error))?;
        Ok(io::copy(&mut old, kept).map(drop).map_err(|error| cannot_write(&aside, error))?)
    })?;
    output::remark(format!(
        "The {finished} points that were in {} are kept in {}.",
        path.display(),
        aside.display()
    ));
    Ok(())
}

/// Compares two files without holding either in memory.
fn have_same_bytes(first: &Path, second: &Path) -> io::Result<bool> {
    if fs::metadata(first)?.len() != fs::metadata(second)?.len() {
        return Ok(false);
    }
    let mut first = BufReader::new(File::open(first)?);
    let mut second = File::open(second)?;
    let mut other = Vec::new();
    loop {
        let block = first.fill_buf()?;
        other.resize(block.len(), 0);
        second.read_exact(&mut other)?;
        if block.is_empty() || block != other {
            return Ok(block.is_empty());
        }
        first.consume(other.len());
    }
}

/// A script may read a file only at some of its points. The head must name it too, or rows from its
/// old contents could be resumed or merged as current.
fn renew_head(path: &Path, old: &str, new: &str) -> Result<()> {
    if old == new || !path.is_file() {
        return Ok(());
    }
    output::write_file_with(path, |renewed| {
        let mut copy = || {
            let mut rows = File::open(path)?;
            rows.seek(SeekFrom::Start(old.len() as u64))?;
            renewed.write_all(new.as_bytes())?;
            io::copy(&mut rows, renewed).map(drop)
        };
        Ok(copy().map_err(|error| cannot_write(path, error))?)
    })
}

/// Opens a file to go on after its first `length` bytes.
fn append_from(path: &Path, length: u64) -> Result<File> {
    let open = || {
        let file = File::options().append(true).open(path)?;
        if path.is_file() {
            file.set_len(length)?;
        }
        Ok(file)
    };
    Ok(open().map_err(|error| cannot_write(path, error))?)
}
