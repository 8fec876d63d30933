//! Applies the action of each key to the console's state.

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent};

use super::app::{App, Focus, Subject, Tab};
use super::fields::{Listing, fields};
use super::keys::{self, Action};
use super::open_study::State;
use super::panels;
use super::table_view::TableView;
use crate::request::Request;
use crate::tui::bindings::look_up;
use crate::tui::line_editor::{LineEditor, Typed};
use crate::tui::map_view::MapView;
use crate::tui::terminal::Flow;
use crate::tui::{Tone, help, map_panel};

/// `at` moved by `steps`, within `count` places.
pub fn stepped(at: usize, steps: isize, count: usize) -> usize {
    at.min(count).saturating_add_signed(steps).min(count.saturating_sub(1))
}

/// `at` moved by `steps`, round and round `count` places.
pub fn cycled(at: usize, steps: isize, count: usize) -> usize {
    (at as isize + steps).rem_euclid(count.max(1) as isize) as usize
}

impl App {
    pub(super) fn handle(&mut self, key: KeyEvent) -> Flow {
        match &mut self.focus {
            Focus::Dialog(_) => self.type_in_dialog(key),
            Focus::Prompt => self.type_at_prompt(key),
            Focus::Help(scroll) => match keys::action(Subject::Tab(Tab::Log), key) {
                Some(Action::Down(rows)) => *scroll = stepped(*scroll, rows, help::MOST_LINES),
                Some(Action::Page(pages)) => {
                    *scroll = stepped(*scroll, 10 * pages, help::MOST_LINES)
                }
                Some(action @ (Action::Quit | Action::Show(_))) => {
                    self.focus = Focus::Tab;
                    return self.act(action);
                }
                _ => self.focus = Focus::Tab,
            },
            Focus::Tab => match keys::action(self.subject(), key) {
                Some(action) => return self.act(action),
                None if self.tab == Tab::Script => {
                    self.focus = Focus::Prompt;
                    self.type_at_prompt(key);
                }
                None => {}
            },
        }
        Flow::Stay
    }

    fn act(&mut self, action: Action) -> Flow {
        match action {
            Action::Quit => return Flow::Leave,
            Action::Help => self.focus = Focus::Help(0),
            Action::Show(tab) => (self.tab, self.settings.scrolled_back) = (tab, 0),
            Action::NextTab(steps) => {
                return self
                    .act(Action::Show(Tab::ALL[cycled(self.tab as usize, steps, Tab::ALL.len())]));
            }
            Action::NextStudy(steps) => {
                self.selected = cycled(self.selected, steps, self.open_studies.len())
            }
            Action::NextField(steps) => self.next_field(steps),
            Action::NextItem(steps) => self.next_item(steps),
            Action::Down(rows) => self.scroll(rows),
            Action::Page(pages) => self.scroll(pages * (self.area.height as isize / 2).max(1)),
            Action::Across(steps) => {
                self.current_mut().with_table(|view, table| {
                    view.column = stepped(view.column, steps, table.columns.len())
                });
            }
            Action::Sort => self.sort_table(),
            Action::Locate => self.show_row_on_map(),
            Action::Map(action) => {
                let size = panels::map::picture_size(self);
                let open = &mut self.open_studies[self.selected];
                let at = open.map_number();
                if let Some((map, scene)) =
                    open.result.as_ref().and_then(|shown| map_panel::chosen(shown, at?))
                {
                    open.position.map_view.act(action, map, scene, size);
                }
            }
            Action::Solid(action) => {
                let mut viewer = self.current().position.solid_viewer;
                if let Some((solid, scene)) = self.current().solid() {
                    viewer.act(action, solid, scene, panels::solid::field_size(self, solid, scene));
                }
                self.current_mut().position.solid_viewer = viewer;
            }
            Action::Widen => self.settings.wide_map ^= true,
            Action::Play => {
                self.settings.playing = self.settings.playing.is_none().then(Instant::now)
            }
            Action::AllKeys => self.toggle_listing(),
            Action::Edit if self.tab != Tab::Inputs => self.tab = Tab::Inputs,
            Action::Edit
            | Action::SetAny
            | Action::Sweep
            | Action::Solve
            | Action::Sample
            | Action::Filter
            | Action::Write => self.ask(action),
            Action::Unset => self.unset(),
            Action::Nudge(sign) => self.nudge(sign),
            Action::Save => self.save(),
            Action::Undo if !self.current_mut().undo() => {
                self.say(Tone::Plain, "There is nothing to undo.")
            }
            Action::Redo if !self.current_mut().redo() => {
                self.say(Tone::Plain, "There is nothing to redo.")
            }
            Action::Undo | Action::Redo => {}
            Action::Baseline => self.toggle_baseline(),
            Action::Rerun => self.current_mut().enter(State::Waiting),
            Action::Cancel => self.cancel(),
            Action::Close if self.current().request.question.is_some() => {
                self.open_studies.remove(self.selected);
                self.selected -= 1;
            }
            Action::Close => {
                self.say(Tone::Plain, "Only a sweep, a solve or a sample can be closed.")
            }
            Action::Prompt => self.focus = Focus::Prompt,
        }
        Flow::Stay
    }

    fn next_field(&mut self, steps: isize) {
        let studies = &self.open_studies;
        let is_first = |at: &usize| *at == 0 || studies[*at].field() != studies[at - 1].field();
        let firsts: Vec<usize> = (0..studies.len()).filter(is_first).collect();
        let own = firsts.partition_point(|first| *first <= self.selected) - 1;
        self.selected = firsts[cycled(own, steps, firsts.len())];
    }

    fn next_item(&mut self, steps: isize) {
        let tab = self.tab;
        let open = &mut self.open_studies[self.selected];
        let Some(outcome) = open.result.as_ref().map(|shown| &shown.evaluation.outcome) else {
            return;
        };
        let position = &mut open.position;
        match tab {
            Tab::Charts => position.chart = cycled(position.chart, steps, outcome.charts.len()),
            Tab::Tables => {
                position.table = cycled(position.table, steps, outcome.tables.len());
                open.table_view = TableView::default();
                open.with_table(TableView::refresh);
            }
            _ => {
                let next = cycled(position.map, steps, outcome.solids.len() + outcome.maps.len());
                // The view carries over between maps of the same ground.
                let ground = |at: usize| {
                    outcome
                        .maps
                        .get(at.checked_sub(outcome.solids.len())?)
                        .map(|map| (map.plane, &map.x, &map.y))
                };
                if ground(next) != ground(position.map) {
                    position.map_view = MapView::default();
                }
                position.map = next;
            }
        }
    }

    fn scroll(&mut self, rows: isize) {
        let position = self.current().position;
        match self.tab {
            Tab::Status => {
                self.current_mut().position.details =
                    stepped(position.details, rows, panels::status::scroll_range(self))
            }
            Tab::Inputs => {
                self.current_mut().position.field = stepped(
                    position.field,
                    rows,
                    fields(self.current(), self.settings.listing).len(),
                )
            }
            Tab::Tables => {
                let view = &mut self.current_mut().table_view;
                view.row = stepped(view.row, rows, view.rows.len());
            }
            Tab::Script => {
                self.settings.scrolled_back =
                    stepped(self.settings.scrolled_back, -rows, self.prompt.transcript.len())
            }
            Tab::Log => {
                self.settings.scrolled_back =
                    stepped(self.settings.scrolled_back, -rows, self.log.lines().len())
            }
            Tab::Map | Tab::Charts => self.next_item(rows.signum()),
        }
    }

    fn toggle_listing(&mut self) {
        let key = self.field().map(|field| field.key);
        self.settings.listing = if self.settings.listing == Listing::InUse {
            Listing::Everything
        } else {
            Listing::InUse
        };
        let at = fields(self.current(), self.settings.listing)
            .iter()
            .position(|field| Some(&field.key) == key.as_ref());
        self.current_mut().position.field = at.unwrap_or(0);
    }

    fn toggle_baseline(&mut self) {
        let open = self.current_mut();
        let said = match (open.baseline.take(), open.is_current()) {
            (Some(_), _) => "The baseline is unpinned.",
            (None, false) => "Only a current result can be the baseline.",
            (None, true) => {
                open.baseline = open.result.clone();
                "This result is the baseline: metrics now show their change from it."
            }
        };
        self.say(Tone::Plain, said);
    }

    fn cancel(&mut self) {
        match (&self.prompt.running, &self.current().state) {
            (Some((job, _)), _) => job.cancel(),
            (None, State::Running(_) | State::Waiting) => {
                self.current_mut().cancel();
                self.say(Tone::Doubt, "The run is cancelled; r runs it again.");
            }
            _ => {}
        }
    }

    fn type_at_prompt(&mut self, key: KeyEvent) {
        let prompt = &mut self.prompt;
        match (prompt.line.key(key), key.code) {
            (Typed::Abandoned, _) if prompt.running.is_some() => self.cancel(),
            (Typed::Abandoned, _) => self.focus = Focus::Tab,
            (Typed::Entered, _) if prompt.running.is_some() => {
                self.say(Tone::Doubt, "A line is still running; Esc cancels it.")
            }
            (Typed::Entered, _) if !prompt.line.text().trim().is_empty() => self.enter_line(),
            (Typed::Other, code @ (KeyCode::Up | KeyCode::Down)) => {
                prompt.recalled = stepped(
                    prompt.recalled,
                    if code == KeyCode::Up { 1 } else { -1 },
                    prompt.history.len() + 1,
                );
                prompt.line = LineEditor::with(
                    prompt
                        .history
                        .get(prompt.history.len() - prompt.recalled)
                        .map_or("", String::as_str),
                );
            }
            (Typed::Other, _) => {
                if let Some(action @ (Action::Page(_) | Action::NextTab(_))) =
                    look_up(keys::MOVING, key)
                {
                    self.act(action);
                    self.focus = if self.tab == Tab::Script { Focus::Prompt } else { Focus::Tab };
                }
            }
            _ => {}
        }
    }

    fn enter_line(&mut self) {
        let text = std::mem::take(&mut self.prompt.line).text().to_owned();
        let plain = |request: &Request| Request::new(&request.path, request.changes.clone());
        let all = self
            .open_studies
            .iter()
            .filter(|open| open.request.question.is_none())
            .map(|open| plain(&open.request))
            .collect();
        let current = plain(&self.current().request);
        let prompt = &mut self.prompt;
        prompt.transcript.push((Tone::Strong, format!("> {text}")));
        prompt.history.retain(|earlier| *earlier != text);
        prompt.history.push(text.clone());
        (prompt.recalled, self.settings.scrolled_back) = (0, 0);
        prompt.running = Some((self.jobs.enter(text, (current.clone(), all)), current));
    }
}
