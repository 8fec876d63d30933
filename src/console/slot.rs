//! One loaded study: its edits, its last result, and whether the two still match.

use std::sync::Arc;

use standoff_core::{Context, Problems, Result};

use super::jobs::{Shown, Ticket};
use super::map_view::MapView;
use crate::study::{Change, Evaluation, Request, SCRIPT_MODEL, Study};

pub enum State {
    /// It is due to run.
    Waiting,
    Running(Context),
    /// The result is that of the inputs.
    Current,
    Failed(Problems),
    Cancelled,
}

/// Where the user is in each tab of a study.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub details: usize,
    pub map: usize,
    pub map_view: MapView,
    pub field: usize,
    pub chart: usize,
    pub table: usize,
    pub row: usize,
    pub column: usize,
}

pub struct Slot {
    pub ticket: Ticket,
    pub request: Request,
    pub state: State,
    /// The last result, which is stale unless the state is `Current`.
    pub shown: Option<Arc<Shown>>,
    pub baseline: Option<Arc<Shown>>,
    pub position: Position,
    /// The study's file with the changes made, for the editor.
    pub study: Result<Study>,
    file: Result<Study>,
    undo: Vec<Vec<Change>>,
    redo: Vec<Vec<Change>>,
}

impl Slot {
    pub fn new(id: u64, request: Request, file: Result<Study>) -> Self {
        let mut slot = Self {
            ticket: Ticket { slot: id, run: 0 },
            request,
            state: State::Waiting,
            shown: None,
            baseline: None,
            position: Position::default(),
            study: file.clone(),
            file,
            undo: Vec::new(),
            redo: Vec::new(),
        };
        slot.apply_changes();
        slot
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

    pub fn model(&self) -> &'static str {
        match self.study.as_ref().map(Study::model) {
            Ok(Ok(Some(model))) => model.name(),
            Ok(Ok(None)) => SCRIPT_MODEL,
            _ => "?",
        }
    }

    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.shown.as_ref().map(|shown| &shown.evaluation)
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
            State::Cancelled => "stale",
        }
    }

    /// Stops any run, whose result will then be ignored, and enters `state`.
    pub fn enter(&mut self, state: State) {
        if let State::Running(context) = std::mem::replace(&mut self.state, state) {
            context.cancel();
        }
        self.ticket.run += 1;
    }

    pub fn finish(&mut self, result: Result<Arc<Shown>>, file: Result<Study>) {
        self.file = file;
        self.apply_changes();
        self.state = match result {
            Ok(shown) => {
                self.shown = Some(shown);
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
