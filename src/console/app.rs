//! The console's state, and what time and finished work do to it.

use std::collections::HashMap;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::Rect;
use standoff_core::{Context, Result};

use super::editing::Dialog;
use super::fields::Listing;
use super::jobs::{Jobs, Message};
use super::line::LineEditor;
use super::slot::{Slot, State};
use super::terminal::{Event, Flow, Screen};
use super::{Look, Tone, panels};
use crate::cli::logging::Log;
use crate::report::diagnostic::{self, Decoration};
use crate::study::{Host, Request};
use crate::validation::Validation;
use crate::worker::Entered;

/// How long a frame of a film is shown.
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

/// What has the keys, if not the tab.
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
    pub running: Option<(Context, Request)>,
}

/// What the user has chosen for all studies alike.
pub struct Settings {
    pub listing: Listing,
    pub wide_map: bool,
    /// When the last frame was shown, if a film is playing.
    pub playing: Option<Instant>,
    /// How many lines up from the end the Script or Log tab is scrolled.
    pub scrolled_back: usize,
}

pub struct App {
    pub host: Host,
    pub look: Look,
    pub log: Log,
    pub area: Rect,
    pub slots: Vec<Slot>,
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
    opened: u64,
}

impl App {
    pub fn new(
        host: &Host,
        requests: Vec<Request>,
        look: Look,
        log: Log,
        sender: Sender<Event<Message>>,
    ) -> Self {
        let mut app = Self {
            host: host.clone(),
            look,
            log,
            area: Rect::default(),
            slots: Vec::new(),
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
            jobs: Jobs::new(host, sender),
            opened: 0,
        };
        requests.into_iter().for_each(|request| app.open(app.slots.len(), request));
        app
    }

    /// Adds a study at place `at` in the list.
    pub fn open(&mut self, at: usize, request: Request) {
        self.opened += 1;
        let file =
            self.host.load(&self.host.fresh_files(), &Request::new(&request.path, Vec::new()));
        self.slots.insert(at, Slot::new(self.opened, request, file));
    }

    pub fn slot(&self) -> &Slot {
        &self.slots[self.selected]
    }

    pub fn slot_mut(&mut self) -> &mut Slot {
        &mut self.slots[self.selected]
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.notice = Some((tone, text.into()));
    }

    /// The study on screen runs at once. The others, and then the validation checks, take turns.
    fn schedule(&mut self) {
        let waiting = |slot: &Slot| matches!(slot.state, State::Waiting);
        let busy = self.slots.iter().any(|slot| matches!(slot.state, State::Running(_)));
        let next = if waiting(self.slot()) {
            Some(self.selected)
        } else {
            self.slots.iter().position(waiting).filter(|_| !busy)
        };
        if let Some(slot) = next.map(|at| &mut self.slots[at]) {
            slot.state = State::Running(self.jobs.evaluate(slot.ticket, slot.request.clone()));
        } else if !busy && self.validations.values().all(Option::is_some) {
            let models = [self.slot()]
                .into_iter()
                .chain(&self.slots)
                .filter_map(|slot| self.host.registry().model(slot.model()).ok());
            let unchecked =
                { models }.find(|model| !self.validations.contains_key(model.name())).cloned();
            if let Some(model) = unchecked {
                self.validations.insert(model.name(), None);
                self.jobs.validate(model);
            }
        }
    }

    pub fn stop(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.enter(State::Cancelled));
        self.prompt.running.iter().for_each(|(context, _)| context.cancel());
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
            && let Some(slot) = self.slots.iter_mut().find(|slot| slot.request == given)
        {
            transcript.push((
                Tone::Faint,
                format!("{} is edited; u on another tab undoes it", slot.name()),
            ));
            slot.edit(added.iter().cloned());
        }
        transcript.drain(..transcript.len().saturating_sub(TRANSCRIPT_LINES));
    }

    /// Shows the next frame of the film that the map on screen belongs to.
    fn next_frame(&mut self) {
        let slot = &mut self.slots[self.selected];
        let maps = slot.shown.as_ref().map_or(&[][..], |shown| &shown.evaluation.outcome.maps);
        let film = maps
            .get(slot.position.map)
            .and_then(|map| map.sequence.as_ref())
            .filter(|_| self.tab == Tab::Map);
        let after = (1..=maps.len()).map(|step| (slot.position.map + step) % maps.len());
        let next = { after }.find(|at| film.is_some() && maps[*at].sequence.as_ref() == film);
        slot.position.map = next.unwrap_or(slot.position.map);
        self.settings.playing = next.map(|_| Instant::now());
    }
}

impl Screen for App {
    type Message = Message;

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

    fn message(&mut self, message: Message) {
        match message {
            Message::Finished(ticket, result, file) => {
                if let Some(slot) = self.slots.iter_mut().find(|slot| slot.ticket == ticket) {
                    slot.finish(result, *file);
                }
            }
            Message::Changed(ticket) => {
                // A run that was cancelled by hand is still worth starting again on a new file.
                let concerned = |slot: &&mut Slot| {
                    slot.ticket == ticket
                        || (slot.ticket.slot == ticket.slot
                            && matches!(slot.state, State::Cancelled))
                };
                self.slots.iter_mut().filter(concerned).for_each(|slot| slot.enter(State::Waiting));
            }
            Message::Validated(validation) => {
                drop(self.validations.insert(validation.model, Some(validation)))
            }
            Message::Entered(entered) => self.entered(entered),
        }
    }

    fn tick(&mut self, area: Rect) -> Flow {
        self.area = area;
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
