//! The operator's screen: its state and its keys. Nothing done here can change the verdict of record.

mod aloft_tab;
mod count_tab;
mod draw;
mod what_if;
mod winds_tab;

use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use crossterm::event::KeyCode::{Char, Down, Enter, Esc, Tab as TabKey, Up};
use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::Rect;
use standoff_core::files::lock;
use standoff_core::{Problem, Result};
use what_if::WhatIf;

use super::monitor::Command;
use super::recorded_verdict::RecordedVerdict;
use super::state::{CountdownState, JournalStatus, SharedState};
use super::wind_limits::{self, WindLimits};
use crate::job::{Computed, Priority};
use crate::study::{Host, Verdict};
use crate::tui::bindings::{Binding, bindings, is_interrupt, look_up};
use crate::tui::line_editor::{LineEditor, Typed};
use crate::tui::map_panel::chosen;
use crate::tui::map_view::{self, MapView};
use crate::tui::terminal::{self, Events, Flow, Screen, Waker};
use crate::tui::{Drawable, TerminalStyle, Tone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tab {
    Count,
    Map,
    Winds,
    Details,
    Aloft,
}

const TABS: [Tab; 5] = [Tab::Count, Tab::Map, Tab::Winds, Tab::Details, Tab::Aloft];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ask {
    Wind,
    Place,
    Note,
    T0,
    Criteria,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Show(Tab),
    NextTab,
    NextMap(isize),
    Scroll(isize),
    /// A change of verdict, and also any change of the approved files.
    Acknowledge,
    /// A change of verdict alone.
    Silence,
    Hold,
    Ask(Ask),
    DropWhatIf,
    Help,
    Quit,
}

use Action as A;

const KEYS: &[Binding<Action>] = bindings! {
    "1 to 5", "count, map, wind limits, details, winds aloft; Tab steps", "", [
        Char('1') => A::Show(Tab::Count), Char('2') => A::Show(Tab::Map), Char('3') => A::Show(Tab::Winds),
        Char('4') => A::Show(Tab::Details), Char('5') => A::Show(Tab::Aloft), TabKey => A::NextTab
    ];
    "a", "acknowledge a change of verdict, or of the approved files", "", [Char('a') => A::Acknowledge, Enter => A::Silence];
    "p", "hold or resume the count; so does h, except on the map", "hold", [Char('p') => A::Hold, Char('h') => A::Hold];
    "T", "set T-0", "", [Char('T') => A::Ask(Ask::T0)];
    "n", "add a note to the journal", "note", [Char('n') => A::Ask(Ask::Note)];
    "w", "what if: try a wind in a scratch copy", "wind", [Char('w') => A::Ask(Ask::Wind)];
    "c", "what if: clear a place of people in the scratch copy", "", [Char('c') => A::Ask(Ask::Place)];
    "Esc", "drop the scratch copy", "", [Esc => A::DropWhatIf];
    "x", "export the wind limits as flight commit criteria", "", [Char('x') => A::Ask(Ask::Criteria)];
    "[ ]", "the previous or the next map", "", [Char('[') => A::NextMap(-1), Char(']') => A::NextMap(1)];
    "j k", "scroll the details or this help", "", [Char('j') => A::Scroll(1), Down => A::Scroll(1), Char('k') => A::Scroll(-1), Up => A::Scroll(-1)];
    "?", "this help", "help", [Char('?') => A::Help];
    "q", "quit", "quit", [Char('q') => A::Quit];
};

enum Focus {
    Tab,
    Help,
    Asking(Ask, LineEditor),
}

/// The chart of wind limits, for the result with some fingerprint.
struct Winds {
    fingerprint: String,
    limits: Computed<WindLimits>,
}

struct CountdownScreen {
    host: Host,
    terminal_style: TerminalStyle,
    shared: SharedState,
    waker: Waker,
    /// Nothing for a follower, which only reads.
    commands: Option<Sender<Command>>,
    /// The state and its verdict as they are being drawn.
    state: CountdownState,
    standing: RecordedVerdict,
    /// A change of verdict that nobody has acknowledged: from what, to what, and when.
    unacknowledged_change: Option<(Verdict, Verdict, jiff::Timestamp)>,
    area: Rect,
    tab: Tab,
    focus: Focus,
    scroll: usize,
    map: usize,
    map_view: MapView,
    winds: Option<Winds>,
    soundings: aloft_tab::Soundings,
    criteria: Option<PathBuf>,
    what_if: Option<WhatIf>,
    notice: Option<(Tone, String)>,
}

pub fn run(
    host: &Host,
    state: &SharedState,
    commands: Option<Sender<Command>>,
    terminal_style: TerminalStyle,
    criteria: Option<PathBuf>,
) -> Result<()> {
    let events = Events::default();
    let now = lock(state).clone();
    let mut screen = CountdownScreen {
        host: host.clone(),
        terminal_style,
        shared: state.clone(),
        waker: events.waker(),
        commands,
        standing: now.standing(),
        state: now,
        unacknowledged_change: None,
        area: Rect::default(),
        tab: Tab::Count,
        focus: Focus::Tab,
        scroll: 0,
        map: 0,
        map_view: MapView::default(),
        winds: None,
        soundings: Default::default(),
        criteria,
        what_if: None,
        notice: None,
    };
    terminal::run(&mut screen, terminal_style, &events)
}

fn read_only() -> Problem {
    Problem::new("this view only follows the journal")
}

impl CountdownScreen {
    /// The result on the map: the what-if's if there is one, or else that of record.
    fn pictured(&self) -> Option<&Drawable> {
        match &self.what_if {
            Some(what_if) => what_if.result()?.as_deref().ok(),
            None => self.state.result.as_ref().map(|(shown, _)| &**shown),
        }
    }

    fn wind_limits(&self) -> Option<&WindLimits> {
        self.winds.as_ref()?.limits.result()?.as_ref().ok()
    }

    /// Whether the approved files have changed, and this screen can acknowledge it.
    fn awaits_approval(&self) -> bool {
        self.commands.is_some() && !self.state.unacknowledged.is_empty()
    }

    fn command(&self, command: Command) -> Result<()> {
        let commands = self.commands.as_ref().ok_or_else(read_only)?;
        Ok(commands.send(command).map_err(|_| Problem::new("the countdown has stopped"))?)
    }

    fn act(&mut self, action: Action) -> Result<()> {
        match action {
            A::Show(tab) => (self.tab, self.scroll) = (tab, 0),
            A::NextTab => return self.act(A::Show(TABS[(self.tab as usize + 1) % TABS.len()])),
            A::NextMap(steps) => {
                self.map = (self.map as isize + steps).rem_euclid(
                    self.pictured().map_or(1, |shown| shown.scenes.len().max(1)) as isize,
                ) as usize
            }
            A::Scroll(rows) => {
                // The help scrolls too, however short the details are.
                const HELP_LINES: usize = 16;
                self.scroll = self
                    .scroll
                    .saturating_add_signed(rows)
                    .min(draw::details(self, self.area.width).len().max(HELP_LINES))
            }
            // Nobody approves a change that is not before their eyes.
            A::Acknowledge if self.awaits_approval() && self.tab != Tab::Count => {
                self.tab = Tab::Count
            }
            A::Acknowledge if self.awaits_approval() => {
                self.act(A::Silence)?;
                self.command(Command::Approve(self.state.unacknowledged.clone()))?;
            }
            A::Acknowledge | A::Silence => {
                if let Some((_, to, _)) =
                    self.unacknowledged_change.take().filter(|_| self.commands.is_some())
                {
                    self.command(Command::Acknowledge(to))?;
                }
            }
            A::Hold if self.state.count.t0.is_none() => {
                return Err(Problem::new("there is no count to hold").help("T sets T-0").into());
            }
            A::Hold => self.command(Command::ToggleHold)?,
            A::Ask(Ask::Note | Ask::T0) if self.commands.is_none() => {
                return Err(read_only().into());
            }
            A::Ask(ask) => {
                let offer = match ask {
                    Ask::Wind => self
                        .pictured()
                        .and_then(|shown| shown.evaluation.outcome.wind)
                        .map(|wind| wind.to_string()),
                    Ask::Place => self
                        .pictured()
                        .and_then(|shown| what_if::place_names(shown).next())
                        .map(str::to_owned),
                    Ask::Criteria => Some("wind-limits.csv".to_owned()),
                    Ask::Note | Ask::T0 => None,
                };
                self.focus = Focus::Asking(ask, LineEditor::offering(&offer.unwrap_or_default()));
            }
            A::DropWhatIf => self.what_if = None,
            A::Help => (self.focus, self.scroll) = (Focus::Help, 0),
            A::Quit => {}
        }
        Ok(())
    }

    fn answer(&mut self, ask: Ask, text: &str) -> Result<()> {
        match ask {
            _ if text.is_empty() => {}
            Ask::Wind => {
                let wind = what_if::parse_wind(text)?;
                self.what_if.get_or_insert_default().try_wind(wind);
            }
            Ask::Place => self.what_if.get_or_insert_default().clear(text),
            Ask::Note => {
                self.command(Command::Note(text.to_owned()))?;
                self.notice = Some((
                    Tone::Plain,
                    format!(
                        "Noted; {}.",
                        if self.state.journal == JournalStatus::Absent {
                            "there is no journal to keep it"
                        } else {
                            "4 shows the notes"
                        }
                    ),
                ));
            }
            Ask::T0 => self.command(Command::SetT0(self.state.clock.parse(text)?))?,
            Ask::Criteria if Path::new(text).exists() => {
                return Err(Problem::new(format!("{text} is already there"))
                    .help("choose another name")
                    .into());
            }
            Ask::Criteria => self.export(Path::new(text))?,
        }
        Ok(())
    }

    fn export(&mut self, path: &Path) -> Result<()> {
        let ready = self.wind_limits().zip(self.state.result.as_ref());
        let (limits, (_, snapshot)) =
            ready.ok_or_else(|| Problem::new("the wind limits are not ready"))?;
        limits.export(path, snapshot)?;
        self.notice = Some((Tone::Plain, format!("Wrote {}.", path.display())));
        Ok(())
    }

    fn report(&mut self, done: Result<()>) {
        self.notice =
            done.err().map(|problems| (Tone::Bad, problems.to_string())).or(self.notice.take());
    }

    /// Takes in the wind limits, or starts on them if anything but the surface wind has changed.
    fn refresh_winds(&mut self) {
        let Some((shown, snapshot)) = self.state.result.clone() else { return };
        let fingerprint = wind_limits::fingerprint(&snapshot, &shown.evaluation);
        if let Some(winds) = self.winds.as_mut().filter(|winds| winds.fingerprint == fingerprint) {
            if winds.limits.update() {
                let done = self.criteria.take().map_or(Ok(()), |path| self.export(&path));
                self.report(done);
            }
            return;
        }
        let host = self.host.clone();
        // The verdict of record must never queue behind these.
        let job = self.waker.start(Priority::Background, move |context| {
            WindLimits::compute(&host, &snapshot, &shown.evaluation, context)
        });
        self.winds = Some(Winds { fingerprint, limits: Computed::Running(job) });
    }
}

impl Screen for CountdownScreen {
    fn key(&mut self, key: KeyEvent) -> Flow {
        self.notice = None;
        let on_map = look_up(map_view::KEYS, key);
        let action = look_up(KEYS, key).or(is_interrupt(key).then_some(A::Quit));
        let done = match (std::mem::replace(&mut self.focus, Focus::Tab), action) {
            (Focus::Asking(ask, mut line), _) => match line.key(key) {
                Typed::Entered => self.answer(ask, line.text().trim()),
                Typed::Abandoned => Ok(()),
                Typed::Changed | Typed::Other => {
                    self.focus = Focus::Asking(ask, line);
                    Ok(())
                }
            },
            (_, Some(A::Quit)) => return Flow::Leave,
            (Focus::Help, Some(scroll @ A::Scroll(_))) => {
                self.focus = Focus::Help;
                self.act(scroll)
            }
            (Focus::Help, _) => Ok(()),
            (Focus::Tab, _) if self.tab == Tab::Map && on_map.is_some() => {
                let mut view = self.map_view;
                let size = draw::map_size(self);
                if let Some((action, (map, scene))) =
                    on_map.zip(self.pictured().and_then(|shown| chosen(shown, self.map)))
                {
                    view.act(action, map, scene, size);
                }
                self.map_view = view;
                Ok(())
            }
            (Focus::Tab, action) => action.map_or(Ok(()), |action| self.act(action)),
        };
        self.report(done);
        Flow::Stay
    }

    fn paste(&mut self, text: &str) {
        if let Focus::Asking(_, line) = &mut self.focus {
            line.paste(text);
        }
    }

    /// Takes in the state. Every change of verdict since the last look rings, even one that has
    /// already changed back.
    fn tick(&mut self, area: Rect) -> Flow {
        let state = lock(&self.shared).clone();
        let standing = state.standing();
        let mut flow = Flow::Stay;
        let mut before = (self.state.verdict_count > 0).then_some(self.standing.verdict);
        let verdicts = state.since(self.state.verdict_count).map(|past| past.recorded.verdict);
        for verdict in verdicts.chain((state.verdict_count > 0).then_some(standing.verdict)) {
            if let Some(before) = before.replace(verdict).filter(|before| *before != verdict) {
                (self.unacknowledged_change, flow) =
                    (Some((before, verdict, state.clock.now())), Flow::Ring);
            }
        }
        // Under a NO-GO or a HOLD a changed file changes no verdict, and must still be noticed.
        if !state.unacknowledged.is_empty() && state.unacknowledged != self.state.unacknowledged {
            flow = Flow::Ring;
        }
        (self.state, self.standing, self.area) = (state, standing, area);
        self.refresh_winds();
        if let Some((shown, _)) = &self.state.result {
            self.soundings.take_in(&shown.evaluation.outcome.winds_aloft);
        }
        if let Some((what_if, (_, snapshot))) =
            self.what_if.as_mut().zip(self.state.result.as_ref())
        {
            what_if.refresh(&self.host, snapshot, &self.waker);
        }
        flow
    }

    fn draw(&self, frame: &mut Frame) {
        draw::draw(self, frame);
    }
}
