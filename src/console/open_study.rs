//! One loaded study: its edits, its last result, and whether the two still match.

use std::sync::Arc;

use standoff_core::outcome::{ResultTable, Solid};
use standoff_core::{Problems, Result};

use super::jobs::{Finished, Jobs};
use super::solid_view::Viewer;
use super::table_view::TableView;
use crate::job::Job;
use crate::picture::SolidScene;
use crate::request::Request;
use crate::study::{Change, Evaluation, SCRIPT_MODEL, Study};
use crate::tui::Drawable;
use crate::tui::map_view::MapView;

pub enum State {
    /// It is due to run.
    Waiting,
    Running(Job<Finished>),
    /// The result is that of the inputs.
    Current,
    Failed(Problems),
    /// A cancelled run is kept until it ends, since only then is it known which files it read.
    Cancelled(Option<Job<Finished>>),
}

/// Where the user is in each tab of a study.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub details: usize,
    /// Among the solids and then the maps.
    pub map: usize,
    pub map_view: MapView,
    pub solid_viewer: Viewer,
    pub field: usize,
    pub chart: usize,
    pub table: usize,
}

pub struct OpenStudy {
    pub request: Request,
    pub state: State,
    /// The last result, which is stale unless the state is `Current`.
    pub result: Option<Arc<Drawable>>,
    pub baseline: Option<Arc<Drawable>>,
    pub position: Position,
    pub table_view: TableView,
    /// The study's file with the changes made, for the editor.
    pub study: Result<Study>,
    file: Result<Study>,
    /// It ends when a file that the last run read has changed.
    watch: Option<Job<()>>,
    undo: Vec<Vec<Change>>,
    redo: Vec<Vec<Change>>,
}

impl OpenStudy {
    pub fn new(request: Request, file: Result<Study>) -> Self {
        let mut open = Self {
            watch: None,
            request,
            state: State::Waiting,
            result: None,
            baseline: None,
            position: Position::default(),
            table_view: TableView::default(),
            study: file.clone(),
            file,
            undo: Vec::new(),
            redo: Vec::new(),
        };
        open.apply_changes();
        open
    }

    fn apply_changes(&mut self) {
        self.study = self.file.clone();
        if let Ok(study) = &mut self.study {
            // A change that cannot be made fails the run, which says why.
            self.request.changes.iter().for_each(|change| drop(study.apply(change.clone())));
        }
    }

    pub fn name(&self) -> String {
        let name = self.request.path.file_stem().unwrap_or_default().to_string_lossy();
        match &self.request.question {
            Some(question) => format!("{} {name}", question.noun()),
            None => name.into_owned(),
        }
    }

    pub fn title(&self) -> String {
        let from_file = || self.study.as_ref().map_or_else(|_| self.name(), Study::title);
        self.evaluation().map_or_else(from_file, |evaluation| evaluation.title.clone())
    }

    /// The name of its model, unless it is a script or cannot be read.
    pub fn model_name(&self) -> Option<&'static str> {
        Some(self.study.as_ref().ok()?.model().ok()??.name())
    }

    /// What to show as its model.
    pub fn model(&self) -> &'static str {
        match self.study.as_ref().map(Study::model) {
            Ok(Ok(Some(model))) => model.name(),
            Ok(Ok(None)) => SCRIPT_MODEL,
            _ => "?",
        }
    }

    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.result.as_ref().map(|shown| &shown.evaluation)
    }

    /// How many solids and maps the Map tab has.
    pub fn picture_count(&self) -> usize {
        self.result.as_ref().map_or(0, |shown| shown.solid_scenes.len() + shown.scenes.len())
    }

    /// The solid that the Map tab is at, if it is at one.
    pub fn solid(&self) -> Option<(&Solid, &SolidScene)> {
        let shown = self.result.as_ref()?;
        shown.evaluation.outcome.solids.iter().zip(&shown.solid_scenes).nth(self.position.map)
    }

    /// The number of the map that the Map tab is at, unless it is at a solid.
    pub fn map_number(&self) -> Option<usize> {
        self.position.map.checked_sub(self.result.as_ref()?.solid_scenes.len())
    }

    /// The table that the Tables tab is at.
    pub fn table(&self) -> Option<&ResultTable> {
        self.evaluation()?.outcome.tables.iter().take(self.position.table + 1).next_back()
    }

    /// Does something to the view of that table, if there is one.
    pub fn with_table<T>(
        &mut self,
        act: impl FnOnce(&mut TableView, &ResultTable) -> T,
    ) -> Option<T> {
        let mut view = std::mem::take(&mut self.table_view);
        let done = self.table().map(|table| act(&mut view, table));
        self.table_view = view;
        done
    }

    /// The field of work that it is listed under.
    pub fn field(&self) -> &'static str {
        match self.study.as_ref().map(Study::model) {
            Ok(Ok(Some(model))) => model.field(),
            _ => "Scripts",
        }
    }

    /// Whether it is on a first run that nobody asked for.
    pub fn is_running_unasked(&self) -> bool {
        matches!(self.state, State::Running(_))
            && self.result.is_none()
            && self.request.question.is_none()
    }

    pub fn is_current(&self) -> bool {
        matches!(self.state, State::Current)
    }

    pub fn problems(&self) -> Option<&Problems> {
        if let State::Failed(problems) = &self.state { Some(problems) } else { None }
    }

    pub fn state_word(&self) -> &'static str {
        match self.state {
            State::Waiting => "waiting",
            State::Running(_) => "running",
            State::Current => "current",
            State::Failed(_) => "failed",
            State::Cancelled(_) => "stale",
        }
    }

    /// Enters `state`. Any run is stopped, and its result is never seen.
    pub fn enter(&mut self, state: State) {
        self.state = state;
    }

    /// Stops the run. The study runs again when it is asked to, or when one of its files changes.
    pub fn cancel(&mut self) {
        if let State::Running(job) = std::mem::replace(&mut self.state, State::Cancelled(None)) {
            job.cancel();
            self.state = State::Cancelled(Some(job));
        }
    }

    /// Takes in a run that has ended, and asks for another if a file has changed.
    pub fn update(&mut self, jobs: &Jobs) {
        if let State::Running(job) = &self.state {
            match job.poll() {
                Some(Ok(finished)) => self.finish(finished, jobs),
                Some(Err(problems)) => self.state = State::Failed(problems),
                None => {}
            }
        }
        if let State::Cancelled(Some(job)) = &self.state
            && let Some(ended) = job.poll()
        {
            if let Ok(Finished { watch, .. }) = ended {
                self.watch = Some(jobs.await_change(watch));
            }
            self.state = State::Cancelled(None);
        }
        if self.watch.take_if(|watch| watch.poll().is_some()).is_some() {
            self.enter(State::Waiting);
        }
    }

    fn finish(&mut self, Finished { result, file, watch }: Finished, jobs: &Jobs) {
        self.file = file;
        self.watch = Some(jobs.await_change(watch));
        self.apply_changes();
        self.state = match result {
            Ok(shown) => {
                self.result = Some(shown);
                self.with_table(TableView::refresh);
                State::Current
            }
            Err(problems) => State::Failed(problems),
        };
    }

    /// Adds changes as one step that can be undone.
    pub fn edit(&mut self, changes: impl IntoIterator<Item = Change>) {
        self.undo.push(self.request.changes.clone());
        self.redo.clear();
        self.request.changes.extend(changes);
        self.changed();
    }

    /// Takes back the last edit, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.undo.pop() else { return false };
        self.redo.push(std::mem::replace(&mut self.request.changes, earlier));
        self.changed();
        true
    }

    pub fn redo(&mut self) -> bool {
        let Some(later) = self.redo.pop() else { return false };
        self.undo.push(std::mem::replace(&mut self.request.changes, later));
        self.changed();
        true
    }

    fn changed(&mut self) {
        self.apply_changes();
        self.enter(State::Waiting);
    }

    /// The edits are now in `file`.
    pub fn saved(&mut self, file: Study) {
        (self.request.path, self.file) = (file.path().to_owned(), Ok(file));
        self.request.changes.clear();
        self.undo.clear();
        self.redo.clear();
        self.changed();
    }

    pub fn is_edited(&self) -> bool {
        !self.undo.is_empty()
    }

    /// The edits that have not been saved, as the command that repeats them.
    pub fn unsaved(&self) -> Option<String> {
        let quoted = |text: &str| {
            format!("'{}'", standoff_core::text::printable(text).replace('\'', "'\\''"))
        };
        let flag = |change: &Change| match change {
            Change::Unset { key, .. } => format!(" --unset {}", quoted(key)),
            _ => format!(" --set {}", quoted(&change.to_string())),
        };
        let flags: String = self.request.changes.iter().map(flag).collect();
        self.is_edited().then(|| {
            format!(
                "Not saved: standoff run {}{flags}",
                quoted(&self.request.path.to_string_lossy())
            )
        })
    }
}
