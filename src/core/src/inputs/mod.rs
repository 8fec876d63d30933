//! A study's values after checking: all that a model can see.
//!
//! Reading is recorded. That is how the host knows which keys a formula left unused, which values
//! lie outside their range of validity, and which files a result came from.

mod record;
mod values;
mod wrapped;

use std::any::Any;
use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

pub use record::{Reading, Usage};

use crate::document::Entry;
use crate::files::{Files, InputFile, lock};
use crate::formula::{Function, Scripted};
use crate::key::BoundPath;
use crate::schema::{Declared, ParamType, Spec, Value};
use crate::table::{Mapping, Table};
use crate::{Document, Key, Param, Problem, Problems, Result, Schema};
use record::{Purpose, Record};
use values::{Checked, Values};

struct Shared {
    schema: Arc<Schema>,
    document: Document,
    values: Values,
    files: Arc<Files>,
    record: Arc<Mutex<Record>>,
    /// The built-in formulas that scripts wrap, bound to these values, by key and name.
    wrapped: Mutex<HashMap<(Key, Option<String>), Scripted>>,
}

/// The names that the stars of a path stand for, outermost first.
type Members = Arc<[Arc<str>]>;

/// Checked inputs, seen from the top or from one member of a collection. Cheap to clone.
#[derive(Clone)]
pub struct Inputs {
    shared: Arc<Shared>,
    members: Members,
    purpose: Purpose,
}

/// Checks `entry` against its `spec`, and notes in `values` if it is outside its range of validity.
fn checked(
    entry: &Entry,
    spec: &Spec,
    library: &dyn Fn(&str) -> Option<Function>,
    values: &mut Values,
) -> Checked {
    let key = &entry.key;
    let value = spec.convert(&entry.raw, &entry.folder, library);
    values.outside_validity.retain(|other| other != key);
    values
        .outside_validity
        .extend(value.iter().filter(|value| spec.is_outside_validity(value)).map(|_| key.clone()));
    value.map_err(|problem| problem.within(key).at(entry.site.clone()).about(key))
}

impl Inputs {
    /// Checks every value of `document`. `library` finds the functions of the study's script.
    ///
    /// There are inputs even when there are problems, so that the model can go on to find those of
    /// its own. Reading a wrong value gives its problem again.
    pub fn check(
        schema: Arc<Schema>,
        document: Document,
        files: Arc<Files>,
        library: &dyn Fn(&str) -> Option<Function>,
    ) -> (Self, Problems) {
        let mut problems = Problems::new();
        let mut values = Values::default();
        for entry in document.entries() {
            let key = &entry.key;
            let Some(spec) = schema.find(key) else {
                problems.push(schema.unknown(key).at(entry.key_site.clone()).about(key));
                continue;
            };
            let value = checked(entry, spec, library, &mut values);
            problems.keep(value.as_ref().map_err(Problem::clone));
            values.set(key, Some(value));
        }
        for (key, site) in document.sections() {
            let empty = || !document.entries().iter().any(|entry| entry.key.starts_with(key));
            if !schema.has_section(key) && empty() {
                problems.push(schema.unknown(key).at(site.clone()).about(key));
            }
        }
        let shared = Shared {
            schema,
            document,
            values,
            files,
            record: Arc::default(),
            wrapped: Mutex::default(),
        };
        (Self::of(shared.into()), problems)
    }

    /// The same as [`Self::check`] would give for `document`, which is a copy of theirs with a few values
    /// replaced. Only those are checked. Nothing if it has other keys, or one of the new values is wrong.
    pub fn revised(
        &self,
        document: &Document,
        library: &dyn Fn(&str) -> Option<Function>,
    ) -> Option<Self> {
        let Shared { schema, document: before, values, files, .. } = &*self.shared;
        if document.entries().len() != before.entries().len() {
            return None;
        }
        let mut values = values.clone();
        for (entry, old) in document
            .entries()
            .iter()
            .zip(before.entries())
            .filter(|(new, old)| !Arc::ptr_eq(new, old))
        {
            let spec = schema.find(&entry.key).filter(|_| entry.key == old.key)?;
            let value = checked(entry, spec, library, &mut values).ok()?;
            values.replace(&entry.key, Ok(value));
        }
        let shared = Shared {
            schema: schema.clone(),
            document: document.clone(),
            values,
            files: files.clone(),
            record: Arc::default(),
            wrapped: Mutex::default(),
        };
        Some(Self::of(shared.into()))
    }

    /// The view from the top of `shared`.
    fn of(shared: Arc<Shared>) -> Self {
        Self { shared, members: Arc::default(), purpose: Purpose::Risk }
    }

    /// The same view, for reading what bears only on a cost, such as a mass, and not on a risk. A search
    /// could otherwise cut that cost by a value which the risk never sees: see [`Self::is_cost_only`].
    pub fn for_cost(&self) -> Self {
        Self { purpose: Purpose::Cost, ..self.clone() }
    }

    fn path<'a>(&'a self, path: &'a str) -> BoundPath<'a> {
        BoundPath { path, members: &self.members }
    }

    /// The path of `param` from here, with the members' names filled in.
    pub fn key(&self, param: &dyn Declared) -> Key {
        self.bound(param.declaration().path)
    }

    fn bound(&self, path: &str) -> Key {
        self.path(path).to_key()
    }

    /// The value of `param`, or its default. Leaving out one that has no default is an error.
    pub fn get<T: ParamType>(&self, param: &Param<T>) -> Result<T> {
        self.optional(param)?.ok_or_else(|| self.missing(param).into())
    }

    /// The value of `param`, or its default, or nothing.
    pub fn optional<T: ParamType>(&self, param: &Param<T>) -> Result<Option<T>> {
        let path = param.path();
        let value = match self.shared.values.get(&self.path(path)) {
            Some(value) => Some(value.as_ref().map_err(Problem::clone)?),
            None => match self.shared.schema.declared_at(path) {
                Some(spec) => spec.default.as_ref(),
                None => self.value(&self.key(param))?,
            },
        };
        lock(&self.shared.record).note_parameter(path, &self.members, self.purpose);
        let place = |problem: Problem| {
            let key = self.key(param);
            self.place(&key, problem.within(&key))
        };
        Ok(value.map(|value| T::from_value(value, self)).transpose().map_err(place)?)
    }

    /// Whether the study gives `param`. This does not count as using it.
    pub fn is_given(&self, param: &dyn Declared) -> bool {
        self.shared.values.get(&self.path(param.declaration().path)).is_some()
    }

    /// Whether the study has a table at `path`, even an empty one.
    pub fn has_section(&self, path: &str) -> bool {
        self.keys().any(|key| self.path(path).rest_of(key).is_some())
    }

    /// Whether the study gives a value or a table at `key`.
    pub fn gives(&self, key: &Key) -> bool {
        self.keys().any(|own| own.starts_with(key))
    }

    fn keys(&self) -> impl Iterator<Item = &Key> {
        let document = &self.shared.document;
        let entries = document.entries().iter().map(|entry| &entry.key);
        entries.chain(document.sections().iter().map(|(key, _)| key))
    }

    /// The members of the collection at `path` (`"failure"`, or `"part.*.group"` from a part), in
    /// the order written. Each reads the parameters whose next `*` stands for its name.
    pub fn each(&self, path: &str) -> Vec<Self> {
        let mut names: Vec<&Arc<str>> = Vec::new();
        for name in self.keys().filter_map(|key| self.path(path).rest_of(key)?.first()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names.into_iter().map(|name| self.member(name)).collect()
    }

    /// The view from the member called `name`, whether or not the study has one.
    pub fn member(&self, name: &str) -> Self {
        let members = self.members.iter().cloned().chain([name.into()]).collect();
        Self { shared: self.shared.clone(), members, purpose: self.purpose }
    }

    /// The view from the top, for following a reference from one collection into another.
    pub fn top(&self) -> Self {
        Self { purpose: self.purpose, ..Self::of(self.shared.clone()) }
    }

    /// The name of this member; empty at the top.
    pub fn name(&self) -> &str {
        self.members.last().map_or("", |name| name)
    }

    /// A problem with the value of `param`, at its line.
    pub fn problem(&self, param: &dyn Declared, message: impl Into<String>) -> Problem {
        self.problem_at(param.declaration().path, message)
    }

    /// A problem with the key or the table at `path`, at its line.
    pub fn problem_at(&self, path: &str, message: impl Into<String>) -> Problem {
        let key = self.bound(path);
        self.place(&key, Problem::new(message).within(&key))
    }

    /// The problem of `param` having been left out.
    pub fn missing(&self, param: &dyn Declared) -> Problem {
        let key = self.key(param);
        let declared = param.declaration();
        let names: Vec<&str> = declared.kind.options().iter().map(|option| option.name).collect();
        let kind = if names.is_empty() {
            declared.kind.describe()
        } else {
            format!("one of {}", names.join(", "))
        };
        let help = format!("add it as {kind}. {}", declared.help);
        self.place(&key, Problem::new(format!("`{key}` is missing")).help(help))
    }

    fn place(&self, key: &Key, problem: Problem) -> Problem {
        problem.at(self.shared.document.site_near(key)).about(key)
    }

    /// The checked value at `key`, or its default.
    pub fn value(&self, key: &Key) -> Result<Option<&Value>, Problem> {
        let value = match self.shared.values.get(key) {
            Some(value) => Some(value.as_ref().map_err(Problem::clone)?),
            None => {
                let schema = &self.shared.schema;
                schema.find(key).ok_or_else(|| schema.unknown(key))?.default.as_ref()
            }
        };
        lock(&self.shared.record).note_key(key, self.purpose);
        Ok(value)
    }

    /// Reads the file at `path`, as an input of this result.
    pub fn open(&self, path: &Path) -> Result<InputFile, Problem> {
        let help = "a path in a study is relative to the study; after --set, to the working folder";
        let file = self.shared.files.open(path).map_err(|problem| match problem.help {
            Some(_) => problem,
            None => problem.help(help),
        })?;
        lock(&self.shared.record).note_file(&file);
        Ok(file)
    }

    /// Reads the file beside `file` that has another `extension`, plain or gzipped, if there is one.
    pub fn companion(
        &self,
        file: &InputFile,
        extension: &str,
    ) -> Result<Option<InputFile>, Problem> {
        let path = file.unpacked_path();
        let mut extensions = vec![extension.to_owned(), format!("{extension}.gz")];
        // Older programs write every name in capitals.
        if path.extension().is_some_and(|own| own == own.to_ascii_uppercase()) {
            extensions.push(extension.to_uppercase());
        }
        let mut paths = extensions.iter().map(|extension| path.with_extension(extension));
        paths
            .find(|path| !self.shared.files.is_absent(path))
            .map(|path| self.open(&path))
            .transpose()
    }

    /// The names and units that the study maps onto the columns of the table at `param`.
    pub fn mapping(&self, param: &Param<InputFile>) -> Result<Mapping> {
        match param.declaration().layout {
            Some(layout) => Mapping::read(layout, &self.bound(layout.mapping), self),
            None => Ok(Mapping::default()),
        }
    }

    /// Reads the file at `param` as a table, through the study's column mapping.
    pub fn table(&self, param: &Param<InputFile>) -> Result<Arc<Table>> {
        let file = self.get(param)?;
        let mapping = self.mapping(param)?;
        let key = self.key(param);
        let table = self.cached(&mapping.fingerprint(&file), || Table::read(&file, mapping));
        let table = table.map_err(|all| all.map(|problem| self.place(&key, problem)))?;
        table.doubts().iter().for_each(|doubt| self.raise(doubt.clone()));
        Ok(table)
    }

    /// Builds something costly once for all the points of a sweep. `key` must name everything that
    /// it depends on, such as [`InputFile::sha256`] or [`Table::fingerprint`]. Read parameters
    /// outside `build`, or later points would show them as unused.
    pub fn cached<T: Any + Send + Sync>(
        &self,
        key: &str,
        build: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        self.shared.files.cached(key, build)
    }

    /// The schema that the inputs were checked against.
    pub fn schema(&self) -> &Schema {
        &self.shared.schema
    }
}

impl std::fmt::Debug for Inputs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inputs").field("members", &self.members).finish_non_exhaustive()
    }
}
