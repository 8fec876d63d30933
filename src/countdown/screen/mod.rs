//! The operator's screen: its state and its keys. Nothing done here can change the verdict of record.

mod count_tab;
mod draw;
mod scratch;
mod winds_tab;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use crossterm::event::KeyCode::{Char, Down, Enter, Esc, Tab as TabKey, Up};
use crossterm::event::KeyEvent;
use ratatui::Frame;
use ratatui::layout::Rect;
use scratch::Scratch;
use standoff_core::files::lock;
use standoff_core::{Context, Problem, Result};

use super::board::{Board, SharedBoard};
use super::engine::Command;
use super::ruling::Ruling;
use super::winds::{self, WindLimits};
use crate::console::keys::{Binding, bindings, is_interrupt, look_up};
use crate::console::line::{LineEditor, Typed};
use crate::console::map_view::{self, MapView};
use crate::console::panels::map::chosen;
use crate::console::terminal::{self, Event, Flow, Screen};
use crate::console::{Look, Shown, Tone, in_background};
use crate::study::{Host, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tab {
    Count,
    Map,
    Winds,
    Details,
}

const TABS: [Tab; 4] = [Tab::Count, Tab::Map, Tab::Winds, Tab::Details];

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
    DropScratch,
    Help,
    Quit,
}

use Action as A;

const KEYS: &[Binding<Action>] = bindings! {
    "1 to 4", "the count, the map, the wind limits, the details; Tab steps", "", [
        Char('1') => A::Show(Tab::Count), Char('2') => A::Show(Tab::Map), Char('3') => A::Show(Tab::Winds),
        Char('4') => A::Show(Tab::Details), TabKey => A::NextTab
    ];
    "a", "acknowledge a change of verdict, or of the approved files", "", [Char('a') => A::Acknowledge, Enter => A::Silence];
    "p", "hold or resume the count; so does h, except on the map", "hold", [Char('p') => A::Hold, Char('h') => A::Hold];
    "T", "set T-0", "", [Char('T') => A::Ask(Ask::T0)];
    "n", "add a note to the journal", "note", [Char('n') => A::Ask(Ask::Note)];
    "w", "what if: try a wind in a scratch copy", "wind", [Char('w') => A::Ask(Ask::Wind)];
    "c", "what if: clear a place of people in the scratch copy", "", [Char('c') => A::Ask(Ask::Place)];
    "Esc", "drop the scratch copy", "", [Esc => A::DropScratch];
    "x", "export the wind limits as flight commit criteria", "", [Char('x') => A::Ask(Ask::Criteria)];
    "[ ]", "the previous or the next map", "", [Char('[') => A::NextMap(-1), Char(']') => A::NextMap(1)];
    "j k", "scroll the details or this help", "", [Char('j') => A::Scroll(1), Down => A::Scroll(1), Char('k') => A::Scroll(-1), Up => A::Scroll(-1)];
    "?", "this help", "help", [Char('?') => A::Help];
    "q", "quit", "quit", [Char('q') => A::Quit];
};

enum Message {
    /// The wind limits that have this fingerprint.
    Winds(String, Result<WindLimits>),
    /// The result of this try of the scratch copy.
    Tried(u64, Result<Arc<Shown>>),
}

enum Focus {
    Tab,
    Help,
    Asking(Ask, LineEditor),
}

/// The chart of wind limits, for the result with some fingerprint.
struct Winds {
    fingerprint: String,
    context: Context,
    limits: Option<Result<WindLimits>>,
}

struct Desk {
    host: Host,
    look: Look,
    shared: SharedBoard,
    sender: Sender<Event<Message>>,
    /// Nothing for a follower, which only reads.
    commands: Option<Sender<Command>>,
    /// The board and its verdict as they are being drawn.
    board: Board,
    standing: Ruling,
    /// A change of verdict that nobody has acknowledged: from what, to what, and when.
    flag: Option<(Verdict, Verdict, jiff::Timestamp)>,
    area: Rect,
    tab: Tab,
    focus: Focus,
    scroll: usize,
    map: usize,
    map_view: MapView,
    winds: Option<Winds>,
    criteria: Option<PathBuf>,
    scratch: Option<Scratch>,
    notice: Option<(Tone, String)>,
}

pub fn run(
    host: &Host,
    board: &SharedBoard,
    commands: Option<Sender<Command>>,
    look: Look,
    criteria: Option<PathBuf>,
) -> Result<()> {
    let ((sender, events), now) = (mpsc::channel(), lock(board).clone());
    let mut desk = Desk {
        host: host.clone(),
        look,
        shared: board.clone(),
        sender: sender.clone(),
        commands,
        standing: now.standing(),
        board: now,
        flag: None,
        area: Rect::default(),
        tab: Tab::Count,
        focus: Focus::Tab,
        scroll: 0,
        map: 0,
        map_view: MapView::default(),
        winds: None,
        criteria,
        scratch: None,
        notice: None,
    };
    terminal::run(&mut desk, look, &sender, &events)
}

fn read_only() -> Problem {
    Problem::new("this view only follows the journal")
}

impl Desk {
    /// The result on the map: the scratch copy's if there is one, or else that of record.
    fn pictured(&self) -> Option<&Shown> {
        match &self.scratch {
            Some(scratch) => scratch.result.as_ref()?.as_deref().ok(),
            None => self.board.result.as_ref().map(|(shown, _)| &**shown),
        }
    }

    fn wind_limits(&self) -> Option<&WindLimits> {
        self.winds.as_ref()?.limits.as_ref()?.as_ref().ok()
    }

    /// Whether the approved files have changed, and this screen can acknowledge it.
    fn awaits_approval(&self) -> bool {
        self.commands.is_some() && !self.board.unacknowledged.is_empty()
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
                self.scroll = self
                    .scroll
                    .saturating_add_signed(rows)
                    .min(draw::details(self, self.area.width).len().max(16))
            }
            // Nobody approves a change that is not before their eyes.
            A::Acknowledge if self.awaits_approval() && self.tab != Tab::Count => {
                self.tab = Tab::Count
            }
            A::Acknowledge if self.awaits_approval() => {
                self.act(A::Silence)?;
                self.command(Command::Approve(self.board.unacknowledged.clone()))?;
            }
            A::Acknowledge | A::Silence => {
                if let Some((_, to, _)) = self.flag.take().filter(|_| self.commands.is_some()) {
                    self.command(Command::Acknowledge(to))?;
                }
            }
            A::Hold if self.board.count.t0.is_none() => {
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
                        .and_then(|shown| scratch::place_names(shown).next())
                        .map(str::to_owned),
                    Ask::Criteria => Some("wind-limits.csv".to_owned()),
                    Ask::Note | Ask::T0 => None,
                };
                self.focus = Focus::Asking(ask, LineEditor::offering(&offer.unwrap_or_default()));
            }
            A::DropScratch => self.scratch = None,
            A::Help => (self.focus, self.scroll) = (Focus::Help, 0),
            A::Quit => {}
        }
        Ok(())
    }

    fn answer(&mut self, ask: Ask, text: &str) -> Result<()> {
        match ask {
            _ if text.is_empty() => {}
            Ask::Wind => {
                let wind = scratch::parse_wind(text)?;
                self.scratch.get_or_insert_default().try_wind(wind);
            }
            Ask::Place => self.scratch.get_or_insert_default().clear(text),
            Ask::Note => {
                self.command(Command::Note(text.to_owned()))?;
                self.notice = Some((
                    Tone::Plain,
                    format!(
                        "Noted; {}.",
                        if self.board.journal == super::board::JournalStatus::Absent {
                            "there is no journal to keep it"
                        } else {
                            "4 shows the notes"
                        }
                    ),
                ));
            }
            Ask::T0 => self.command(Command::SetT0(self.board.clock.parse(text)?))?,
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
        let ready = self.wind_limits().zip(self.board.result.as_ref());
        let (limits, (_, basis)) =
            ready.ok_or_else(|| Problem::new("the wind limits are not ready"))?;
        limits.export(path, basis)?;
        self.notice = Some((Tone::Plain, format!("Wrote {}.", path.display())));
        Ok(())
    }

    fn report(&mut self, done: Result<()>) {
        self.notice =
            done.err().map(|problems| (Tone::Bad, problems.to_string())).or(self.notice.take());
    }

    /// Starts on the wind limits if anything but the observed wind has changed.
    fn refresh_winds(&mut self) {
        let Some((shown, basis)) = self.board.result.clone() else { return };
        let fingerprint = winds::fingerprint(&basis, &shown.evaluation);
        if self.winds.as_ref().is_some_and(|winds| winds.fingerprint == fingerprint) {
            return;
        }
        let (host, sender, context) = (self.host.clone(), self.sender.clone(), Context::new());
        if let Some(old) = self.winds.replace(Winds {
            fingerprint: fingerprint.clone(),
            context: context.clone(),
            limits: None,
        }) {
            old.context.cancel();
        }
        // The verdict of record must never queue behind these.
        in_background(move || {
            let limits = WindLimits::compute(&host, &basis, &shown.evaluation, &context);
            let _ = sender.send(Event::Message(Message::Winds(fingerprint, limits)));
        });
    }
}

impl Screen for Desk {
    type Message = Message;

    fn key(&mut self, key: KeyEvent) -> Flow {
        self.notice = None;
        let (on_map, action) = (
            look_up(map_view::KEYS, key),
            look_up(KEYS, key).or(is_interrupt(key).then_some(A::Quit)),
        );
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
                let (mut view, size) = (self.map_view, draw::map_size(self));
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

    fn message(&mut self, message: Message) {
        match message {
            Message::Winds(fingerprint, limits) => {
                if let Some(winds) =
                    self.winds.as_mut().filter(|winds| winds.fingerprint == fingerprint)
                {
                    winds.limits = Some(limits);
                    let done = self.criteria.take().map_or(Ok(()), |path| self.export(&path));
                    self.report(done);
                }
            }
            Message::Tried(number, result) => {
                self.scratch.iter_mut().for_each(|scratch| scratch.finish(number, &result))
            }
        }
    }

    /// Takes in the board. Every change of verdict since the last look rings, even one that has
    /// already changed back.
    fn tick(&mut self, area: Rect) -> Flow {
        let board = lock(&self.shared).clone();
        let (standing, mut flow) = (board.standing(), Flow::Stay);
        let mut before = (self.board.rulings > 0).then_some(self.standing.verdict);
        let verdicts = board.since(self.board.rulings).map(|past| past.ruling.verdict);
        for verdict in verdicts.chain((board.rulings > 0).then_some(standing.verdict)) {
            if let Some(before) = before.replace(verdict).filter(|before| *before != verdict) {
                (self.flag, flow) = (Some((before, verdict, board.clock.now())), Flow::Ring);
            }
        }
        // Under a NO-GO or a HOLD a changed file changes no verdict, and must still be noticed.
        if !board.unacknowledged.is_empty() && board.unacknowledged != self.board.unacknowledged {
            flow = Flow::Ring;
        }
        (self.board, self.standing, self.area) = (board, standing, area);
        self.refresh_winds();
        if let Some((scratch, (_, basis))) = self.scratch.as_mut().zip(self.board.result.as_ref()) {
            let sender = self.sender.clone();
            scratch.refresh(&self.host, basis, move |number, result| {
                drop(sender.send(Event::Message(Message::Tried(number, result))))
            });
        }
        flow
    }

    fn draw(&self, frame: &mut Frame) {
        draw::draw(self, frame);
    }
}
