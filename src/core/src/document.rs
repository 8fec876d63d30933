//! A study as it was written: values by path, each with its place, not yet checked.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::files::InputFile;
use crate::formula::Function;
use crate::text::significant;
use crate::units::Quantity;
use crate::{Key, Problem, Problems, Result, Site};

/// A value before it is checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Raw {
    /// A string, or a date as it was written.
    Text(String),
    /// A number with no unit.
    Number(f64),
    /// `true` or `false`.
    Flag(bool),
    /// An array.
    List(Vec<Raw>),
    /// A quantity computed by a script or a sweep.
    Quantity(Quantity),
    /// A script's function, for a formula key.
    Function(Function),
    /// A table that a script made, for a key that takes a file.
    File(InputFile),
}

impl Raw {
    /// Reads `text` as one TOML value, or else takes it as a string.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let value = DeValue::parse(text).ok().and_then(|value| Self::from_toml(value.get_ref()));
        value.unwrap_or_else(|| Self::Text(text.to_owned()))
    }

    fn from_toml(value: &DeValue<'_>) -> Option<Self> {
        Some(match value {
            DeValue::String(text) => Self::Text(text.to_string()),
            DeValue::Integer(whole) => {
                Self::Number(i128::from_str_radix(whole.as_str(), whole.radix()).ok()? as f64)
            }
            DeValue::Float(number) => Self::Number(number.as_str().parse().ok()?),
            DeValue::Boolean(flag) => Self::Flag(*flag),
            DeValue::Datetime(date) => Self::Text(date.to_string()),
            DeValue::Array(items) => Self::List(
                items.iter().map(|item| Self::from_toml(item.get_ref())).collect::<Option<_>>()?,
            ),
            DeValue::Table(_) => return None,
        })
    }

    /// Whether text can stand for it, which none can for a script's function or table.
    pub fn has_text(&self) -> bool {
        match self {
            Self::Function(_) | Self::File(_) => false,
            Self::List(items) => items.iter().all(Self::has_text),
            _ => true,
        }
    }

    /// The value in TOML syntax. A function is written as its name.
    pub fn to_toml(&self) -> String {
        match self {
            Self::Number(number) if number.is_nan() => "nan".to_owned(),
            Self::Quantity(quantity) if quantity.dimension().is_none() => quantity.to_string(),
            Self::Number(_) | Self::Flag(_) | Self::List(_) => self.to_string(),
            _ => toml::Value::String(self.to_string()).to_string(),
        }
    }
}

/// Writes the value as a person would type it after `--set PATH=`.
impl fmt::Display for Raw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number) => f.write_str(&significant(*number, 17)),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_toml).collect::<Vec<_>>().join(", "))
            }
            Self::Quantity(quantity) => write!(f, "{quantity}"),
            Self::Function(function) => f.write_str(function.name()),
            Self::File(file) => f.write_str(file.name()),
        }
    }
}

/// One value of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its path.
    pub key: Key,
    /// The value.
    pub raw: Raw,
    /// Where the value is written.
    pub site: Site,
    /// Where the key is written.
    pub key_site: Site,
    /// What a relative file name in the value is relative to.
    pub folder: Arc<Path>,
}

impl Entry {
    /// A value that was given outside the file, at `site`.
    pub fn new(key: Key, raw: Raw, site: Site, folder: &Path) -> Self {
        Self { key, raw, key_site: site.clone(), site, folder: folder.into() }
    }

    /// Reads `PATH=VALUE`, as given to `source` (such as `--set`). An inline table as the value
    /// gives an entry for each of its values.
    pub fn assignments(text: &str, source: &str, folder: &Path) -> Result<Vec<Self>> {
        let site = |span| Site::in_line(source, 1, text, span);
        let mut splits = text.match_indices('=').map(|(at, _)| (at, text[..at].parse::<Key>()));
        let Some((at, Ok(key))) = splits.find(|(_, key)| key.is_ok()) else {
            let problem = Problem::new("expected PATH=VALUE").at(site(0..text.len()));
            return Err(problem.help("for example \"wind.speed=12 kt\"").into());
        };
        let value = &text[at + 1..];
        let mut values = vec![(key.clone(), Raw::parse(value))];
        if value.trim_start().starts_with('{') {
            let inline = Document::parse(source, &format!("v = {value}"), folder)?;
            let inside = |entry: &Arc<Self>| {
                let names = entry.key.names()[1..].iter();
                (names.fold(key.clone(), |key, name| key.child(name)), entry.raw.clone())
            };
            values = inline.entries.iter().map(inside).collect();
        }
        let entry = |(key, raw)| Self {
            key_site: site(0..at),
            ..Self::new(key, raw, site(at + 1..text.len()), folder)
        };
        Ok(values.into_iter().map(entry).collect())
    }
}

/// The values of a study, in the order in which they were written. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Document {
    entries: Vec<Arc<Entry>>,
    sections: Arc<Vec<(Key, Site)>>,
    start: Site,
    folder: Arc<Path>,
}

impl Document {
    /// Parses TOML `text` from the file called `name` in `folder`.
    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        let (table, errors) = DeTable::parse_recoverable(text);
        let mut problems = Problems::new();
        let mut lines_reported = Vec::new();
        for error in errors.iter().take(200) {
            let site = Site::in_text(name, text, error.span().unwrap_or(0..0));
            // One slip makes the parser stumble several times on the same line.
            if !lines_reported.contains(&site.line) {
                lines_reported.push(site.line);
                let help = syntax_help(&site.excerpt);
                problems.push(Problem::new(error.message()).at(site).help(help));
            }
        }
        problems.finish()?;

        let mut reader = Reader { name, text, folder: folder.into(), found: Found::default() };
        reader.table(&Key::default(), table.get_ref());
        let Found { mut entries, sections, problems } = reader.found;
        problems.finish()?;
        entries.sort_by_key(|entry| entry.site.line);
        let start = Site::whole_line(name, text, 1);
        Ok(Self { entries, sections: sections.into(), start, folder: reader.folder })
    }

    /// Every value.
    pub fn entries(&self) -> &[Arc<Entry>] {
        &self.entries
    }

    /// Every table that the file opens, with the place of its name.
    pub fn sections(&self) -> &[(Key, Site)] {
        &self.sections
    }

    /// The folder of the file.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The value at `key`.
    pub fn get(&self, key: &Key) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == *key).map(Arc::as_ref)
    }

    /// Replaces or adds a value.
    pub fn set(&mut self, entry: Entry) {
        match self.entries.iter_mut().find(|old| old.key == entry.key) {
            Some(old) => *old = entry.into(),
            None => self.entries.push(entry.into()),
        }
    }

    /// Removes the value at `key`, or the whole table there. Says whether there was one.
    pub fn unset(&mut self, key: &Key) -> bool {
        let before = self.entries.len() + self.sections.len();
        self.entries.retain(|entry| !entry.key.starts_with(key));
        Arc::make_mut(&mut self.sections).retain(|(section, _)| !section.starts_with(key));
        self.entries.len() + self.sections.len() < before
    }

    /// The entries that were set from outside its file.
    pub(crate) fn overrides(&self) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .map(|entry| &**entry)
            .filter(|entry| entry.site.source != self.start.source)
    }

    /// The best place to point at for `key`: its value, or else the nearest table around it.
    pub fn site_near(&self, key: &Key) -> Site {
        let around = (1..=key.names().len()).rev().find_map(|count| {
            let outer = key.prefix(count);
            let section = self.sections.iter().find(|(section, _)| *section == outer);
            let inside = || self.entries.iter().find(|entry| entry.key.starts_with(&outer));
            section.map(|(_, site)| site).or_else(|| inside().map(|entry| &entry.key_site))
        });
        self.get(key).map(|entry| &entry.site).or(around).unwrap_or(&self.start).clone()
    }
}

fn syntax_help(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\")"
    } else if line.contains('\\') {
        "write a Windows path with forward slashes, or in single quotes"
    } else if line.contains('=') && !line.contains(['"', '\'']) {
        "put text and quantities in quotes: speed = \"4 m/s\""
    } else {
        "a study is a TOML file of `key = value` lines under `[table]` headings, each given once"
    }
}

#[derive(Default)]
struct Found {
    entries: Vec<Arc<Entry>>,
    sections: Vec<(Key, Site)>,
    problems: Problems,
}

struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    folder: Arc<Path>,
    found: Found,
}

impl Reader<'_> {
    fn site<T>(&self, item: &Spanned<T>) -> Site {
        Site::in_text(self.name, self.text, item.span())
    }

    fn table(&mut self, path: &Key, table: &DeTable<'_>) {
        for (name, value) in table {
            let key = path.child(name.get_ref());
            let key_site = self.site(name);
            if let DeValue::Table(inner) = value.get_ref() {
                self.found.sections.push((key.clone(), key_site));
                self.table(&key, inner);
            } else if let Some(raw) = Raw::from_toml(value.get_ref()) {
                let site = self.site(value);
                let folder = self.folder.clone();
                self.found.entries.push(Arc::new(Entry { key, raw, site, key_site, folder }));
            } else {
                let help = format!("give each table a name: [{key}.first], [{key}.second]");
                let problem = Problem::new(format!("`{key}` is not a value or a named table"));
                self.found.problems.push(problem.at(key_site).help(help));
            }
        }
    }
}
