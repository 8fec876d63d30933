//! Dotted paths to the values of a study.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use crate::Problem;

/// The segment of a pattern that stands for any name.
pub(crate) const ANY: &str = "*";

/// A path such as `wind.speed`. A name that holds a dot is quoted: `part."wing.left".shield`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(Vec<Arc<str>>);

impl Key {
    /// From a path with no quoted names, such as a parameter's.
    pub fn plain(path: &str) -> Self {
        Self(path.split('.').filter(|name| !name.is_empty()).map(Arc::from).collect())
    }

    /// The names along the path.
    pub fn names(&self) -> &[Arc<str>] {
        &self.0
    }

    /// The last name.
    pub fn last(&self) -> &str {
        self.0.last().map_or("", |name| name)
    }

    /// The path of a value inside this table.
    pub fn child(&self, name: &str) -> Self {
        Self(self.0.iter().cloned().chain([name.into()]).collect())
    }

    /// The first `count` names.
    pub fn prefix(&self, count: usize) -> Self {
        Self(self.0.iter().take(count).cloned().collect())
    }

    /// Whether this is `other` or lies inside it.
    pub fn starts_with(&self, other: &Self) -> bool {
        self.0.starts_with(&other.0)
    }

    /// Whether `pattern`, where `*` is any name, describes this path.
    pub fn matches(&self, pattern: &Self) -> bool {
        self.0.len() == pattern.0.len() && self.agrees_with(pattern)
    }

    /// Whether this path and `pattern` agree as far as both go.
    pub(crate) fn agrees_with(&self, pattern: &Self) -> bool {
        self.0.iter().zip(&pattern.0).all(|(name, wanted)| name == wanted || &**wanted == ANY)
    }

    /// The names that the stars of `pattern` stand for.
    pub(crate) fn members(&self, pattern: &Self) -> Vec<Arc<str>> {
        let pairs = self.0.iter().zip(&pattern.0);
        pairs.filter(|(_, wanted)| &***wanted == ANY).map(|(name, _)| name.clone()).collect()
    }

    /// This pattern with its first stars replaced by `members`.
    pub(crate) fn bind(mut self, members: &[Arc<str>]) -> Self {
        for (star, member) in self.0.iter_mut().filter(|name| &***name == ANY).zip(members) {
            *star = member.clone();
        }
        self
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|name| state.write(name.as_bytes()));
    }
}

/// A parameter's path with its first stars standing for `members`. It finds a [`Key`] in a map without one being built.
#[derive(Clone, Copy)]
pub(crate) struct BoundPath<'a> {
    pub path: &'a str,
    pub members: &'a [Arc<str>],
}

impl<'a> BoundPath<'a> {
    fn names(self) -> impl Iterator<Item = &'a [u8]> {
        let mut members = self.members.iter();
        let names =
            self.path.as_bytes().split(|byte| *byte == b'.').filter(|name| !name.is_empty());
        names.map(move |name| {
            if name == ANY.as_bytes() {
                members.next().map_or(name, |member| member.as_bytes())
            } else {
                name
            }
        })
    }

    pub fn to_key(self) -> Key {
        Key::plain(self.path).bind(self.members)
    }

    /// The names of `key` that follow this path, if it starts with it.
    pub fn rest_of(self, key: &Key) -> Option<&[Arc<str>]> {
        // Most keys of a study are ruled out by their first letters, with no need to split the path.
        let letter = self.path.bytes().next().filter(u8::is_ascii_alphabetic);
        if letter.is_some() && letter != key.0.first()?.bytes().next() {
            return None;
        }
        self.names().try_fold(key.names(), |rest, name| {
            rest.split_first().filter(|(first, _)| first.as_bytes() == name).map(|(_, rest)| rest)
        })
    }
}

impl Hash for BoundPath<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.names().for_each(|name| state.write(name));
    }
}

impl hashbrown::Equivalent<Key> for BoundPath<'_> {
    fn equivalent(&self, key: &Key) -> bool {
        self.rest_of(key).is_some_and(<[_]>::is_empty)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, name) in self.0.iter().enumerate() {
            let dot = if i == 0 { "" } else { "." };
            let quote = if !name.contains(['.', '=']) && name.trim() == &**name {
                ""
            } else if name.contains('"') {
                "'"
            } else {
                "\""
            };
            write!(f, "{dot}{quote}{name}{quote}")?;
        }
        Ok(())
    }
}

impl FromStr for Key {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let malformed = || {
            Problem::new(format!("`{text}` is not a key")).help("write a path such as `wind.speed`")
        };
        let mut names = Vec::new();
        let mut rest = text.trim();
        loop {
            let (name, after) = match rest.chars().next() {
                Some(quote @ ('"' | '\'')) => rest[1..].split_once(quote).ok_or_else(malformed)?,
                _ => {
                    let (name, after) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
                    (name.trim(), after)
                }
            };
            if name.is_empty() {
                return Err(malformed());
            }
            names.push(name.into());
            if after.is_empty() {
                return Ok(Self(names));
            }
            rest = after.trim_start().strip_prefix('.').ok_or_else(malformed)?.trim_start();
        }
    }
}
