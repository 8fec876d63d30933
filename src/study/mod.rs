//! A study from its file to its verdict: load, override, run, judge, record provenance.

pub(crate) mod accept;
pub(crate) mod bad_cases;
pub(crate) mod bundled;
mod change;
pub(crate) mod codes;
pub(crate) mod domain;
mod evaluation;
mod host;
mod judge;
pub(crate) mod keys;
mod pins;
pub(crate) mod piped;
mod running;
pub(crate) mod save;
pub(crate) mod scripting;
pub(crate) mod source;
pub(crate) mod uncertainty;
pub(crate) mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use change::Change;
use domain::Domain;
pub use evaluation::{Evaluation, FileRecord, Provenance};
pub use host::Host;
pub(crate) use host::metrics_only;
pub use judge::{Judged, Status, Verdict};
use scripting::{FormulaLibrary, ScriptInput};
use standoff_core::document::{Entry, Raw};
use standoff_core::files::{Files, InputFile};
use standoff_core::outcome::{MetricSpec, Warning};
use standoff_core::schema::Value;
use standoff_core::{
    Context, Document, Inputs, Key, Problem, Problems, Registered, Result, Schema, Site,
};

/// What stands for the model's name in a study that is a script.
pub(crate) const SCRIPT_MODEL: &str = "script";

/// The largest study file or script, in bytes.
const MAX_STUDY_BYTES: usize = 1 << 20;

/// A study file or a script, with the changes made to it. Cheap to clone.
#[derive(Clone)]
pub struct Study {
    host: Host,
    files: Arc<Files>,
    file: InputFile,
    document: Document,
    changes: Vec<Change>,
    /// The keys that were given values outside the file.
    overridden: Vec<Key>,
    /// Those of them that were set before a script's closure was, so that it may have captured their values.
    may_be_captured: Vec<Key>,
    /// Inputs already checked for a near copy of it, so that a point of a sweep checks only the values that it changes.
    checked_inputs: Option<Inputs>,
    /// Doubts about where its overrides came from, which every run of it has.
    doubts: Vec<Warning>,
}

/// Whether the file at `path` is a script rather than TOML.
pub(crate) fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rhai"))
}

fn within_size(file: InputFile) -> Result<InputFile, Problem> {
    if file.contents().len() > MAX_STUDY_BYTES {
        let problem = Problem::new(format!("{} is over 1 MiB, too large for a study", file.name()));
        return Err(problem.help("keep data in tables, and name them from the study"));
    }
    Ok(file)
}

impl Study {
    pub(crate) fn open(host: &Host, files: &Arc<Files>, path: &Path) -> Result<Self> {
        Self::of_file(host, files, files.open(path)?)
    }

    pub(crate) fn of_file(host: &Host, files: &Arc<Files>, file: InputFile) -> Result<Self> {
        let file = within_size(file)?;
        let path = file.path();
        let text = if is_script(path) { "".into() } else { file.text() };
        let mut document =
            Document::parse(file.name(), &text, path.parent().unwrap_or(Path::new("")))?;
        keys::gather_uncertainty(&mut document);
        Ok(Self {
            host: host.clone(),
            files: files.clone(),
            file,
            document,
            changes: Vec::new(),
            overridden: Vec::new(),
            may_be_captured: Vec::new(),
            checked_inputs: None,
            doubts: Vec::new(),
        })
    }

    /// Where it was read from. A built-in example's path starts with `builtin:`.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Its title, or else its file's name.
    pub fn title(&self) -> String {
        match self.host_entry(keys::TITLE.path()) {
            Some(entry) => entry.raw.to_string(),
            None => self.path().file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// Its values, with the changes made.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Makes a change. Whether the new value is right is found when the study is checked or run.
    pub fn apply(&mut self, change: Change) -> Result<()> {
        match &change {
            Change::Set { assignment, source, folder } => {
                Entry::assignments(assignment, source, folder)?
                    .into_iter()
                    .for_each(|e| self.put(e));
            }
            Change::Unset { key } if self.document.unset(&key.parse()?) => {
                self.checked_inputs = None
            }
            Change::Unset { key } => return Err(Problem::new(format!("`{key}` is not set")).into()),
        }
        self.changes.push(change);
        Ok(())
    }

    /// Sets a value without noting it as a change, as a sweep does at each point.
    pub(crate) fn put(&mut self, entry: Entry) {
        if keys::belongs_to_host(&entry.key) {
            self.checked_inputs = None;
        } else if !self.overridden.contains(&entry.key) {
            self.overridden.push(entry.key.clone());
        }
        self.may_be_captured.retain(|key| *key != entry.key);
        self.document.set(entry);
        keys::gather_uncertainty(&mut self.document);
    }

    /// Sets a value as if its file gave it.
    pub(crate) fn set_as_in_file(&mut self, entry: Entry) {
        self.checked_inputs = None;
        self.document.set(entry);
    }

    /// The same study, whose copies check only the values that are then replaced in them.
    pub(crate) fn into_template(mut self) -> Self {
        let checked = self
            .inputs()
            .ok()
            .filter(|(_, problems)| problems.iter().len() == 0 && !self.is_script());
        self.checked_inputs = checked.map(|(inputs, _)| inputs);
        self
    }

    /// Sets a value, noting the change if text can stand for it.
    pub(crate) fn set(&mut self, entry: Entry) {
        if matches!(entry.raw, Raw::Function(_)) {
            self.may_be_captured.clone_from(&self.overridden);
        }
        if entry.raw.has_text() {
            let assignment = format!("{}={}", entry.key, entry.raw.to_toml());
            self.changes.push(Change::set_from(assignment, &entry.site.source, &entry.folder));
        }
        self.put(entry);
    }

    /// Adds a doubt to every run of it.
    pub(crate) fn raise(&mut self, doubt: Warning) {
        self.doubts.push(doubt);
    }

    /// Whether `key` was given its value outside the file.
    pub(crate) fn is_overridden(&self, key: &Key) -> bool {
        self.overridden.contains(key)
    }

    /// Whether it accepts the doubt of `code`, with no `up_to`.
    pub(crate) fn accepts_any_size_of(&self, code: &str) -> bool {
        let has =
            |name: &str| self.document.get(&Key::plain("accept").child(code).child(name)).is_some();
        has("reason") && !has("up_to")
    }

    /// Whether a script runs it, and so may hold its metrics to limits of its own.
    pub(crate) fn is_run_by_script(&self) -> bool {
        self.host.nesting() > 0
    }

    pub(crate) fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub(crate) fn host(&self) -> &Host {
        &self.host
    }

    pub(crate) fn files(&self) -> &Arc<Files> {
        &self.files
    }

    pub(crate) fn file(&self) -> &InputFile {
        &self.file
    }

    /// Whether running it runs a user's script.
    pub(crate) fn runs_scripts(&self) -> bool {
        self.is_script() || self.script_entry().is_some()
    }

    /// Whether its model is a script: its own file, or one that its `model` key names.
    pub(crate) fn is_script(&self) -> bool {
        self.model_path().is_some()
    }

    /// The script that is its model, if one is.
    pub(crate) fn model_path(&self) -> Option<PathBuf> {
        if is_script(self.path()) {
            return Some(self.path().to_owned());
        }
        let entry = self.host_entry(keys::MODEL.path())?;
        let Raw::Text(name) = &entry.raw else { return None };
        is_script(name.as_ref()).then(|| entry.folder.join(name.replace('\\', "/")))
    }

    fn model_script(&self) -> Result<InputFile> {
        let file = self.files.open(&self.model_path().unwrap_or_default()).and_then(within_size);
        Ok(file.map_err(|problem| {
            problem.at(self.host_entry(keys::MODEL.path()).map(|entry| entry.site.clone()))
        })?)
    }

    /// The value of a key at the top, such as `model`.
    fn host_entry(&self, name: &str) -> Option<&Entry> {
        let is_named = |entry: &&Arc<Entry>| matches!(entry.key.names(), [only] if &**only == name);
        self.document.entries().iter().find(is_named).map(Arc::as_ref)
    }

    /// The keys that its script declares, which it must be run to find. None if its model is no script.
    pub(crate) fn run_for_declared_inputs(&self) -> Result<Vec<ScriptInput>> {
        if self.is_script() {
            Ok(self.evaluate(&metrics_only(&Context::new(), []))?.declared)
        } else {
            Ok(Vec::new())
        }
    }

    /// What kind of number `key` takes, by its model or by a run of its script.
    pub(crate) fn domain(&self, key: &Key) -> Domain {
        match self.schema().ok().as_ref().and_then(|schema| schema.find(key)) {
            Some(spec) => Domain::of(spec),
            None => {
                let declared = self.run_for_declared_inputs().unwrap_or_default();
                declared
                    .into_iter()
                    .find(|input| input.key == key.to_string())
                    .map(|input| input.domain)
                    .unwrap_or_default()
            }
        }
    }

    fn script_entry(&self) -> Option<&Entry> {
        self.host_entry(keys::SCRIPT.path())
    }

    /// The file that its `script` key names.
    pub(crate) fn script_path(&self) -> Option<PathBuf> {
        self.script_entry().map(|entry| entry.folder.join(entry.raw.to_string().replace('\\', "/")))
    }

    /// Its model; a script has none.
    pub(crate) fn model(&self) -> Result<Option<&Arc<Registered>>> {
        keys::check_format(self.host_entry(keys::FORMAT.path()))?;
        if self.is_script() {
            return Ok(None);
        }
        let registry = self.host.registry();
        let model = match self.host_entry(keys::MODEL.path()) {
            Some(entry) => registry.model(&entry.raw.to_string()),
            None => {
                let names: Vec<&str> = registry.models().iter().map(|model| model.name()).collect();
                let help = format!(
                    "add model = \"NAME\" at the top, a .rhai file or one of {}",
                    names.join(", ")
                );
                Err(Problem::new("`model` is missing").help(help))
            }
        };
        let place = |problem: Problem| {
            let key = Key::plain(keys::MODEL.path());
            problem.at(self.document.site_near(&key)).about(key)
        };
        Ok(Some(model.map_err(place)?))
    }

    /// The keys that it may have.
    pub(crate) fn schema(&self) -> Result<Arc<Schema>> {
        match self.model()? {
            Some(model) => model.schema(keys::declarations),
            None => Ok(Arc::new(Schema::new(keys::declarations())?)),
        }
    }

    /// The metrics that it can give, if they are known before it runs.
    pub(crate) fn metric_specs(&self) -> Result<Option<&[MetricSpec]>> {
        Ok(self.model()?.map(|model| model.metric_specs()))
    }

    /// Its values checked against its schema, and what is wrong with them. For a script, whose own
    /// inputs are known only as it runs, these are the host's keys alone.
    pub(crate) fn inputs(&self) -> Result<(Inputs, Problems)> {
        let library = self.script_entry().map(|entry| self.library(entry)).transpose()?;
        let find = |name: &str| library.as_ref()?.function(name);
        if let Some(inputs) = self
            .checked_inputs
            .as_ref()
            .and_then(|checked_inputs| checked_inputs.revised(&self.document, &find))
        {
            return Ok((inputs, Problems::new()));
        }
        let mut document = self.document.clone();
        if self.is_script() {
            for entry in self.document.entries().iter().filter(|e| !keys::belongs_to_host(&e.key)) {
                document.unset(&entry.key.prefix(1));
            }
        }
        Ok(Inputs::check(self.schema()?, document, self.files.clone(), &find))
    }

    fn library(&self, entry: &Entry) -> Result<Arc<Box<dyn FormulaLibrary>>> {
        let place = |problem: Problem| problem.at(entry.site.clone()).about(&entry.key);
        let file = self.files.open(&self.script_path().unwrap_or_default()).map_err(place)?;
        let load = || self.host.scripts().load_library(&self.host, &self.files, &file);
        self.files.cached(file.name(), load).map_err(|problems| problems.map(place))
    }

    /// The value that `change` would give, or its problem, found without reading a file or running
    /// a script. Nothing if only a run can tell.
    pub(crate) fn preview(&self, change: Change, key: &Key) -> Result<Option<Value>> {
        let mut changed = self.clone();
        changed.apply(change)?;
        let schema = changed.schema()?;
        let kind = schema.find(key).map(|spec| spec.declared.kind);
        if self.runs_scripts() && kind.is_none_or(|kind| !kind.options().is_empty()) {
            return Ok(None);
        }
        let (inputs, _) = Inputs::check(schema, changed.document, self.files.clone(), &|_| None);
        Ok(inputs.value(key)?.cloned())
    }

    /// The value at `key`, or its default.
    pub(crate) fn value(&self, key: &Key) -> Result<Option<Value>> {
        Ok(self.inputs()?.0.value(key)?.cloned())
    }

    fn unread(&self, inputs: &Inputs) -> Vec<Key> {
        let unread = |key: &&Key| self.document.get(key).is_some() && !inputs.was_read(key);
        self.overridden.iter().filter(unread).cloned().collect()
    }

    /// The keys that were given values outside the file, and that the model does not read.
    pub(crate) fn ignored_overrides(&self) -> Result<Vec<Key>> {
        let (Some(model), (inputs, _)) = (self.model()?, self.inputs()?) else {
            return Ok(Vec::new());
        };
        let case = model.model().prepare(&inputs)?;
        // A formula reads its values only when it is called.
        if self.runs_scripts() || self.document.entries().iter().any(|entry| !entry.raw.has_text())
        {
            case(&metrics_only(&Context::new(), []))?;
        }
        Ok(self.unread(&inputs))
    }

    /// The version, the changes, and every file read so far.
    pub(crate) fn provenance(&self) -> Provenance {
        Provenance::of(&self.files, &self.changes)
    }

    /// The first line of its file, for a problem that has no better place.
    pub(crate) fn site(&self) -> Site {
        Site::whole_line(self.file.name(), &self.file.text(), 1)
    }
}
