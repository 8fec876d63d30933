//! The console's state, and its updates as time passes and background jobs end.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::Rect;
use standoff_core::Result;

use super::editing::Dialog;
use super::fields::Listing;
use super::jobs::Jobs;
use super::open_study::{OpenStudy, State};
use super::panels;
use crate::job::Job;
use crate::logging::Log;
use crate::report::diagnostic::{self, Decoration};
use crate::request::Request;
use crate::study::Host;
use crate::tui::line_editor::LineEditor;
use crate::tui::terminal::{Flow, Screen, Waker};
use crate::tui::{TerminalStyle, Tone};
use crate::validation::Validation;
use crate::worker::Entered;

/// How long a frame of a map sequence is shown.
const FRAME_TIME: Duration = Duration::from_millis(240);

/// The most lines that the Script tab keeps.
const TRANSCRIPT_LINES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Status,
    Map,
    Inputs,
    Charts,
    Tables,
    Script,
    Log,
}

impl Tab {
    pub const ALL: [Self; 7] = [
        Self::Status,
        Self::Map,
        Self::Inputs,
        Self::Charts,
        Self::Tables,
        Self::Script,
        Self::Log,
    ];
}

/// What the keys act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Tab(Tab),
    /// The Map tab, while it shows a solid.
    Solid,
}

/// What has the keyboard focus.
pub enum Focus {
    Tab,
    /// The help, scrolled by some lines.
    Help(usize),
    Dialog(Dialog),
    Prompt,
}

/// The Script tab.
#[derive(Default)]
pub struct Prompt {
    pub line: LineEditor,
    pub transcript: Vec<(Tone, String)>,
    pub history: Vec<String>,
    /// How many lines back in the history the line is.
    pub recalled: usize,
    /// The line that is running, and the study that it was given.
    pub running: Option<(Job<Result<Entered>>, Request)>,
}

/// What the user has chosen for all studies alike.
pub struct Settings {
    pub listing: Listing,
    pub wide_map: bool,
    /// When the last frame was shown, if a map sequence is playing.
    pub playing: Option<Instant>,
    /// How many lines up from the end the Script or Log tab is scrolled.
    pub scrolled_back: usize,
}

pub struct App {
    pub host: Host,
    pub terminal_style: TerminalStyle,
    pub log: Log,
    pub area: Rect,
    pub open_studies: Vec<OpenStudy>,
    /// Whether those are the built-in examples, which are listed by field.
    pub lists_examples: bool,
    pub selected: usize,
    pub tab: Tab,
    pub focus: Focus,
    pub settings: Settings,
    pub prompt: Prompt,
    /// A message on the bottom line, until the next key.
    pub notice: Option<(Tone, String)>,
    /// Each model's checks; nothing while they run.
    pub validations: HashMap<&'static str, Option<Validation>>,
    pub jobs: Jobs,
    /// The model that is being checked, and its job.
    validating: Option<(&'static str, Job<Validation>)>,
}

impl App {
    pub fn new(
        host: &Host,
        requests: Vec<Request>,
        terminal_style: TerminalStyle,
        log: Log,
        waker: Waker,
    ) -> Self {
        let mut app = Self {
            host: host.clone(),
            terminal_style,
            log,
            area: Rect::default(),
            open_studies: Vec::new(),
            lists_examples: false,
            selected: 0,
            tab: Tab::Status,
            focus: Focus::Tab,
            settings: Settings {
                listing: Listing::InUse,
                wide_map: false,
                playing: None,
                scrolled_back: 0,
            },
            prompt: Prompt::default(),
            notice: None,
            validations: HashMap::new(),
            jobs: Jobs::new(host, waker),
            validating: None,
        };
        requests.into_iter().for_each(|request| app.open(app.open_studies.len(), request));
        app
    }

    /// Adds a study at place `at` in the list.
    pub fn open(&mut self, at: usize, request: Request) {
        let file =
            Request::new(&request.path, Vec::new()).load(&self.host, &self.host.fresh_files());
        self.open_studies.insert(at, OpenStudy::new(request, file));
    }

    pub fn current(&self) -> &OpenStudy {
        &self.open_studies[self.selected]
    }

    pub fn current_mut(&mut self) -> &mut OpenStudy {
        &mut self.open_studies[self.selected]
    }

    pub fn subject(&self) -> Subject {
        if self.tab == Tab::Map && self.current().solid().is_some() {
            Subject::Solid
        } else {
            Subject::Tab(self.tab)
        }
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.notice = Some((tone, text.into()));
    }

    fn collect_jobs(&mut self) {
        self.open_studies.iter_mut().for_each(|open| open.update(&self.jobs));
        if let Some((model, Some(checked))) =
            self.validating.as_ref().map(|(model, job)| (*model, job.poll()))
        {
            let failed = |problems| Validation { model, checks: Err(problems) };
            self.validations.insert(model, Some(checked.unwrap_or_else(failed)));
            self.validating = None;
        }
        if let Some(entered) = self.prompt.running.as_ref().and_then(|(job, _)| job.poll()) {
            self.entered(entered.flatten());
        }
    }

    /// The study on screen runs at once. The others take turns, the nearest in the list first, and
    /// then the validation checks do.
    pub(super) fn schedule(&mut self) {
        let is_waiting = |open: &OpenStudy| matches!(open.state, State::Waiting);
        if self.lists_examples && is_waiting(self.current()) {
            let unasked = self.open_studies.iter_mut().filter(|open| open.is_running_unasked());
            unasked.for_each(|open| open.enter(State::Waiting));
        }
        let busy = self.open_studies.iter().any(|open| matches!(open.state, State::Running(_)));
        let waiting = (0..self.open_studies.len()).filter(|at| is_waiting(&self.open_studies[*at]));
        let next = waiting
            .min_by_key(|at| at.abs_diff(self.selected))
            .filter(|at| !busy || *at == self.selected);
        if let Some(open) = next.map(|at| &mut self.open_studies[at]) {
            open.state = State::Running(self.jobs.evaluate(open.request.clone()));
        } else if !busy && self.validations.values().all(Option::is_some) {
            let models = [self.current()]
                .into_iter()
                .chain(&self.open_studies)
                .filter_map(|open| self.host.registry().model(open.model_name()?).ok());
            let unchecked =
                { models }.find(|model| !self.validations.contains_key(model.name())).cloned();
            if let Some(model) = unchecked {
                self.validations.insert(model.name(), None);
                self.validating = Some((model.name(), self.jobs.validate(model)));
            }
        }
    }

    pub fn stop(&mut self) {
        self.open_studies.iter_mut().for_each(|open| open.enter(State::Cancelled(None)));
        self.prompt.running = None;
    }

    fn entered(&mut self, entered: Result<Entered>) {
        let given = self.prompt.running.take().map(|(_, request)| request);
        let (lines, result, current) = match entered {
            Ok(Entered { lines, result, current }) => (lines, result, current),
            Err(problems) => (
                vec!["The prompt starts afresh, with its variables gone.".to_owned()],
                Err(problems),
                None,
            ),
        };
        let transcript = &mut self.prompt.transcript;
        transcript.extend(lines.into_iter().map(|line| (Tone::Plain, line)));
        if let Err(problems) = result {
            transcript.extend(
                diagnostic::render(&problems, Decoration::Plain)
                    .lines()
                    .map(|line| (Tone::Bad, line.to_owned())),
            );
        }
        // What the line set on `s` becomes an edit of that study, unless it has changed meanwhile.
        if let (Some(given), Some(now)) = (given, current)
            && let Some(added) = now
                .changes
                .strip_prefix(&given.changes[..])
                .filter(|added| now.path == given.path && !added.is_empty())
            && let Some(open) = self.open_studies.iter_mut().find(|open| open.request == given)
        {
            transcript.push((
                Tone::Faint,
                format!("{} is edited; u on another tab undoes it", open.name()),
            ));
            open.edit(added.iter().cloned());
        }
        transcript.drain(..transcript.len().saturating_sub(TRANSCRIPT_LINES));
    }

    /// Shows the next frame of the map sequence that the map on screen belongs to.
    fn next_frame(&mut self) {
        let open = &mut self.open_studies[self.selected];
        let maps = open.result.as_ref().map_or(&[][..], |shown| &shown.evaluation.outcome.maps);
        let Some(now) = open.map_number() else { return self.settings.playing = None };
        let film =
            maps.get(now).and_then(|map| map.sequence.as_ref()).filter(|_| self.tab == Tab::Map);
        let after = (1..=maps.len()).map(|step| (now + step) % maps.len());
        let next = { after }.find(|at| film.is_some() && maps[*at].sequence.as_ref() == film);
        open.position.map = open.position.map - now + next.unwrap_or(now);
        self.settings.playing = next.map(|_| Instant::now());
    }
}

impl Screen for App {
    fn key(&mut self, key: KeyEvent) -> Flow {
        self.notice = None;
        self.handle(key)
    }

    fn paste(&mut self, text: &str) {
        match &mut self.focus {
            Focus::Dialog(dialog) => dialog.line.paste(text),
            Focus::Prompt | Focus::Tab if self.tab == Tab::Script => {
                self.focus = Focus::Prompt;
                self.prompt.line.paste(text);
            }
            _ => {}
        }
    }

    fn tick(&mut self, area: Rect) -> Flow {
        self.area = area;
        self.collect_jobs();
        self.schedule();
        if self.settings.playing.is_some_and(|last| last.elapsed() >= FRAME_TIME) {
            self.next_frame();
        }
        Flow::Stay
    }

    fn draw(&self, frame: &mut Frame) {
        panels::draw(self, frame);
    }
}
