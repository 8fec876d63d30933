//! Reads a run's file back, a line at a time.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use standoff_core::outcome::ResultColumn;
use standoff_core::{Problem, Result, Site};

use super::{Dialect, Shard};
use crate::explore::Row;
use crate::output::cannot_read;

/// The longest line, in bytes, and the most lines in a head.
const MAX_LINE: u64 = 16 << 20;
const MAX_HEAD: usize = 100_000;

pub struct Reader {
    name: String,
    file: BufReader<File>,
    line: usize,
    pub dialect: Dialect,
    pub head: String,
    /// The length of the head and of the whole rows read so far.
    pub whole_bytes: u64,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| cannot_read(&name, error))?;
        let mut reader = Self {
            name,
            file: BufReader::new(file),
            line: 0,
            dialect: Dialect::Csv,
            head: String::new(),
            whole_bytes: 0,
        };
        let mut line = reader.next_line()?.unwrap_or_default();
        let foreign = |reader: &Self, line: &str| {
            let problem = reader
                .problem(line, "this is not the start of a file that `sweep` or `sample` wrote");
            problem.help("give the files as they were written, not saved again from a spreadsheet")
        };
        reader.dialect = Dialect::of_first_line(&line).ok_or_else(|| foreign(&reader, &line))?;
        while !reader.dialect.ends_head(&line) {
            reader.head.push_str(&line);
            line = reader
                .next_line()?
                .filter(|_| reader.line < MAX_HEAD)
                .ok_or_else(|| foreign(&reader, &line))?;
        }
        reader.head.push_str(&line);
        reader.whole_bytes = reader.head.len() as u64;
        Ok(reader)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    fn problem(&self, line: &str, message: impl Into<String>) -> Problem {
        Problem::new(message).at(Site::in_line(
            &self.name,
            self.line.max(1),
            line.trim_end(),
            0..line.len(),
        ))
    }

    /// The next whole line. One that a kill cut short is not a line.
    fn next_line(&mut self) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        let read = self.file.by_ref().take(MAX_LINE).read_until(b'\n', &mut bytes);
        read.map_err(|error| cannot_read(&self.name, error))?;
        self.line += 1;
        let line = String::from_utf8(bytes)
            .unwrap_or_else(|damaged| String::from_utf8_lossy(damaged.as_bytes()).into_owned());
        Ok(line.ends_with('\n').then_some(line))
    }

    /// The next point: its line without any lead, and what it says.
    pub fn next_row(&mut self, columns: &[ResultColumn]) -> Result<Option<(String, Row)>> {
        let Some(line) = self.next_line()?.filter(|line| line != self.dialect.tail()) else {
            return Ok(None);
        };
        self.whole_bytes += line.len() as u64;
        let line = line.strip_prefix(self.dialect.lead(1)).unwrap_or(&line);
        let row = self
            .dialect
            .read_line(line, &self.head, columns)
            .ok_or_else(|| self.problem(line, "this row is damaged").help("run its shard again"))?;
        Ok(Some((line.to_owned(), row)))
    }

    /// How many rows are left, the damaged ones too.
    pub fn count_rows(&mut self) -> Result<u64> {
        let mut count = 0;
        while self.next_line()?.is_some_and(|line| line != self.dialect.tail()) {
            count += 1;
        }
        Ok(count)
    }

    /// Checks that the row just read is the one that is due.
    pub fn expect(&self, row: &Row, due: Option<u64>) -> Result<()> {
        let due = match due {
            Some(index) if index == row.index => return Ok(()),
            Some(index) => format!("point {}", index + 1),
            None => "the end".to_owned(),
        };
        let problem = self.problem(
            &(row.index + 1).to_string(),
            format!("point {} stands where {due} should", row.index + 1),
        );
        Err(problem.help("the file has been edited; run it again").into())
    }

    pub fn fact(&self, name: &str) -> Option<&str> {
        self.head.split_inclusive('\n').find_map(|line| self.dialect.read_fact(name, line))
    }

    pub fn shard(&self) -> Result<Shard> {
        let shard = self.fact("shard").map_or(Ok(Shard::WHOLE), str::parse);
        Ok(shard
            .map_err(|why| Problem::new(format!("{}: its shard is damaged: {why}", self.name)))?)
    }

    /// The head that the whole run has.
    pub fn unsharded_head(&self) -> String {
        self.head
            .split_inclusive('\n')
            .filter(|line| self.dialect.read_fact("shard", line).is_none())
            .collect()
    }

    /// The first line of its head that `other` does not have, for a message.
    pub fn difference(&self, other: &str) -> String {
        let only_in = |one: &str, other: &str| {
            let differs = |line: &&str| other.lines().all(|known| known != *line);
            let is_shard = |line: &&str| self.dialect.read_fact("shard", line).is_some();
            let lines = || one.lines().filter(differs);
            lines()
                .find(|line| !is_shard(line))
                .or(lines().next())
                .map(|line| crate::picture::fit(line, 100))
        };
        match (only_in(&self.head, other), only_in(other, &self.head)) {
            (Some(line), _) => format!("it has `{line}`"),
            (None, line) => format!("it lacks `{}`", line.unwrap_or_default()),
        }
    }
}
