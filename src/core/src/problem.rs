//! Errors for users. Each has a message, its place in a file, and a way to put it right.
//!
//! The error type is a list, because a person should see every mistake in a file at once.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::units::UnitError;

/// The result of anything that reads input or computes from it.
pub type Result<T, E = Problems> = std::result::Result<T, E>;

/// The most problems kept. A wrong file of a million rows needs no more to be understood.
const MAX_PROBLEMS: usize = 40;

/// The most bytes of a line kept on either side of the start of a mistake.
const EXCERPT_REACH: usize = 120;

/// A place in a file, with the text of its line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    /// The file's name, or what stands for one, such as `--set`.
    pub source: Arc<str>,
    /// The line, from 1.
    pub line: usize,
    /// The line's text, shortened if it is long.
    pub excerpt: Arc<str>,
    /// The bytes of `excerpt` to point at.
    pub span: Range<usize>,
}

impl Site {
    /// The bytes `span` of line number `line`, whose text is `text`.
    pub fn in_line(source: &str, line: usize, text: &str, span: Range<usize>) -> Self {
        let floor = |at: usize| (0..=at.min(text.len())).rfind(|i| text.is_char_boundary(*i));
        let floor = |at: usize| floor(at).unwrap_or(0);
        let start = floor(span.start);
        let from = floor(start.saturating_sub(EXCERPT_REACH));
        let to = floor(start + EXCERPT_REACH);
        let end = floor(span.end).clamp(start, to);
        Self {
            source: source.into(),
            line,
            excerpt: text[from..to].into(),
            span: start - from..end - from,
        }
    }

    /// The bytes `span` of a whole file's `text`.
    pub fn in_text(source: &str, text: &str, span: Range<usize>) -> Self {
        let before = &text.as_bytes()[..span.start.min(text.len())];
        let start = before.iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1);
        let line = 1 + before.iter().filter(|byte| **byte == b'\n').count();
        let rest = text[start..].lines().next().unwrap_or_default();
        Self::in_line(source, line, rest, before.len() - start..span.end.saturating_sub(start))
    }

    /// All of line number `line` (from 1) of a whole file's `text`.
    pub fn whole_line(source: &str, text: &str, line: usize) -> Self {
        let text = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        Self::in_line(source, line, text, text.len() - text.trim_start().len()..text.len())
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source, self.line)
    }
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// The cause.
    pub message: String,
    /// The fix.
    pub help: Option<String>,
    /// The place.
    pub site: Option<Box<Site>>,
    /// The study key at fault, so that an editor can show the problem beside it.
    pub key: Option<String>,
}

impl Problem {
    /// A problem with its cause.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, site: None, key: None }
    }

    /// Adds the fix.
    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    /// Adds the fix, if one is known.
    pub fn maybe_help(self, help: Option<String>) -> Self {
        Self { help: help.or(self.help), ..self }
    }

    /// Adds the place, unless a more exact one is known.
    pub fn at(self, site: impl Into<Option<Site>>) -> Self {
        Self { site: self.site.or(site.into().map(Box::new)), ..self }
    }

    /// Names the study key at fault, unless one is named.
    pub fn about(self, key: impl ToString) -> Self {
        Self { key: self.key.or_else(|| Some(key.to_string())), ..self }
    }

    /// Puts what the problem concerns in front of its message.
    pub fn within(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(site) = &self.site {
            write!(f, "{site}: ")?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

/// Every mistake found so far.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problems {
    list: Vec<Problem>,
    omitted: usize,
    cancelled: bool,
}

impl Problems {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The error of a computation that was asked to stop.
    pub fn cancelled() -> Self {
        Self { cancelled: true, ..Problem::new("cancelled").into() }
    }

    /// Whether the computation was asked to stop, rather than failed.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled
    }

    /// Adds problems, leaving out repeats.
    pub fn push(&mut self, more: impl Into<Problems>) {
        let more = more.into();
        self.cancelled |= more.cancelled;
        self.omitted += more.omitted;
        for problem in more.list {
            if self.list.contains(&problem) {
                continue;
            }
            if self.list.len() < MAX_PROBLEMS {
                self.list.push(problem);
            } else {
                self.omitted += 1;
            }
        }
    }

    /// The value of `result`; or `None`, with its problems kept here.
    pub fn keep<T>(&mut self, result: Result<T, impl Into<Problems>>) -> Option<T> {
        result.map_err(|problems| self.push(problems)).ok()
    }

    /// An error if anything was found.
    pub fn finish(self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self) }
    }

    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether the list is full, so that a reader may as well stop looking.
    pub fn is_full(&self) -> bool {
        self.list.len() >= MAX_PROBLEMS
    }

    /// The problems, in the order found.
    pub fn iter(&self) -> std::slice::Iter<'_, Problem> {
        self.list.iter()
    }

    /// How many more were found than kept.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Changes every problem, to add a place or a key.
    pub fn map(self, change: impl FnMut(Problem) -> Problem) -> Self {
        Self { list: self.list.into_iter().map(change).collect(), ..self }
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self { list: vec![problem], ..Self::default() }
    }
}

impl From<UnitError> for Problems {
    fn from(error: UnitError) -> Self {
        Problem::from(error).into()
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.list.iter().map(Problem::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problems {}

/// Turns several results into one, keeping the problems of all of them.
///
/// ```
/// use standoff_core::{All, Problem, Result};
///
/// let speed: Result<f64> = Err(Problem::new("no speed").into());
/// let name: Result<&str> = Err(Problem::new("no name").into());
/// assert_eq!((speed, name).all().unwrap_err().iter().count(), 2);
/// ```
pub trait All {
    /// The values.
    type Values;
    /// Every value, or every problem.
    fn all(self) -> Result<Self::Values>;
}

/// Every value of a sequence of results, or every problem.
pub fn collect_all<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut problems = Problems::new();
    let values = results.into_iter().filter_map(|result| problems.keep(result)).collect();
    problems.finish().map(|()| values)
}

macro_rules! all_of_tuples {
    () => {};
    ($first:ident $first_value:ident $($kind:ident $value:ident)*) => {
        impl<$first, $($kind),*> All for (Result<$first>, $(Result<$kind>,)*) {
            type Values = ($first, $($kind,)*);
            fn all(self) -> Result<Self::Values> {
                let ($first_value, $($value,)*) = self;
                let mut problems = Problems::new();
                match (problems.keep($first_value), $(problems.keep($value),)*) {
                    (Some($first_value), $(Some($value),)*) => Ok(($first_value, $($value,)*)),
                    _ => Err(problems),
                }
            }
        }
        all_of_tuples!($($kind $value)*);
    };
}

all_of_tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
