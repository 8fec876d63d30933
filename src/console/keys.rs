//! The console's keys, for each tab.

use crossterm::event::{KeyCode, KeyEvent};

use super::app::{Subject, Tab};
use super::solid_view::{self, SolidAction};
use crate::tui::bindings::{Binding, Described, bindings, described, is_interrupt, look_up};
use crate::tui::map_view::{self, MapAction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Show(Tab),
    NextTab(isize),
    NextStudy(isize),
    /// The first study of the next field.
    NextField(isize),
    /// The next map, chart or table.
    NextItem(isize),
    /// Down by some rows.
    Down(isize),
    /// Down by some pages.
    Page(isize),
    Across(isize),
    Sort,
    Filter,
    Locate,
    Map(MapAction),
    Solid(SolidAction),
    Widen,
    Play,
    Edit,
    SetAny,
    Unset,
    Nudge(i8),
    AllKeys,
    Sweep,
    Solve,
    Sample,
    Close,
    Prompt,
    Undo,
    Redo,
    Baseline,
    Save,
    Write,
    Rerun,
    Cancel,
    Help,
    Quit,
}

use Action as A;
use KeyCode::{
    BackTab, Char, Delete, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Up,
};

/// Further than any list is long.
const FAR: isize = isize::MAX / 4;

/// The keys that work even where letters are typed into the prompt.
pub(super) const MOVING: &[Binding<Action>] = bindings! {
    "1 to 7", "show a tab; Tab steps through them", "", [
        Char('1') => A::Show(Tab::Status), Char('2') => A::Show(Tab::Map), Char('3') => A::Show(Tab::Inputs),
        Char('4') => A::Show(Tab::Charts), Char('5') => A::Show(Tab::Tables), Char('6') => A::Show(Tab::Script),
        Char('7') => A::Show(Tab::Log), KeyCode::Tab => A::NextTab(1), BackTab => A::NextTab(-1)
    ];
    "PgUp PgDn", "scroll by a page", "", [PageUp => A::Page(-1), PageDown => A::Page(1)];
    "Esc", "cancel the run or the script", "", [Esc => A::Cancel];
    "?", "this help", "help", [Char('?') => A::Help];
    "q", "quit; unsaved edits are printed", "quit", [Char('q') => A::Quit];
};

pub(super) const ANYWHERE: &[Binding<Action>] = bindings! {
    "n p", "the next or the previous study", "", [Char('n') => A::NextStudy(1), Char('p') => A::NextStudy(-1)];
    "e", "edit the inputs", "edit", [Char('e') => A::Edit];
    ":", "set any key: PATH=VALUE", "", [Char(':') => A::SetAny];
    "u U", "undo or redo an edit", "", [Char('u') => A::Undo, Char('U') => A::Redo];
    "b", "pin this result as the baseline, or unpin it", "baseline", [Char('b') => A::Baseline];
    "s", "save the edits into the study's file", "", [Char('s') => A::Save];
    "w", "write a report, a picture or a table to a file", "", [Char('w') => A::Write];
    "r", "run again", "", [Char('r') => A::Rerun];
    "c", "cancel the run", "", [Char('c') => A::Cancel];
    "m", "sample the study's uncertainty", "", [Char('m') => A::Sample];
    "x", "close a sweep, a solve or a sample", "", [Char('x') => A::Close];
    "j k", "down or up; the arrows do the same", "", [
        Char('j') => A::Down(1), Down => A::Down(1), Char('k') => A::Down(-1), Up => A::Down(-1),
        Home => A::Down(-FAR), End => A::Down(FAR)
    ];
};

const STATUS: &[Binding<Action>] = bindings! {
    "j k", "choose a study", "study", [Char('j') => A::NextStudy(1), Down => A::NextStudy(1), Char('k') => A::NextStudy(-1), Up => A::NextStudy(-1)];
    "[ ]", "the previous or the next field of examples", "field", [Char('[') => A::NextField(-1), Char(']') => A::NextField(1)];
    "J K", "scroll its details", "scroll", [Char('J') => A::Down(3), Char('K') => A::Down(-3)];
    "Enter", "show its map", "", [Enter => A::Show(Tab::Map)];
};

const MAP: &[Binding<Action>] = bindings! {
    "[ ]", "the previous or the next map", "map", [Char('[') => A::NextItem(-1), Char(']') => A::NextItem(1)];
    "Space", "play or stop the frames of a film", "", [Char(' ') => A::Play];
    "f", "fill the screen's width", "", [Char('f') => A::Widen];
};

const INPUTS: &[Binding<Action>] = bindings! {
    "Enter", "edit the value; Tab then steps through its names", "edit", [Enter => A::Edit];
    "+ -", "raise or lower the number by a tenth", "", [Char('+') => A::Nudge(1), Char('=') => A::Nudge(1), Char('-') => A::Nudge(-1)];
    "d", "remove the value", "", [Char('d') => A::Unset, Delete => A::Unset];
    "a", "list every key that the model has", "all", [Char('a') => A::AllKeys];
    "v", "vary the key: a sweep", "vary", [Char('v') => A::Sweep];
    "g", "seek a goal with the key: a solve", "goal", [Char('g') => A::Solve];
    "u", "undo", "undo", [Char('u') => A::Undo];
    "s", "save", "save", [Char('s') => A::Save];
};

const CHARTS: &[Binding<Action>] = bindings! {
    "[ ]", "the previous or the next chart; the arrows do the same", "chart", [
        Char('[') => A::NextItem(-1), Left => A::NextItem(-1), Char(']') => A::NextItem(1), Right => A::NextItem(1)
    ];
};

const TABLES: &[Binding<Action>] = bindings! {
    "[ ]", "the previous or the next table", "table", [Char('[') => A::NextItem(-1), Char(']') => A::NextItem(1)];
    "h l", "choose a column; the arrows do the same", "column", [Char('h') => A::Across(-1), Left => A::Across(-1), Char('l') => A::Across(1), Right => A::Across(1)];
    "o", "order the rows by it: one way, the other, or as they came", "order", [Char('o') => A::Sort];
    "/", "filter by some letters, or by >BOUND or <BOUND on the column", "filter", [Char('/') => A::Filter];
    "Enter", "show the chosen row on the map", "map", [Enter => A::Locate];
};

const SCRIPT: &[Binding<Action>] = bindings! {
    "Enter", "type at the prompt; Up and Down recall lines, Esc leaves it", "type", [Enter => A::Prompt];
};

fn own(subject: Subject) -> &'static [Binding<Action>] {
    match subject {
        Subject::Tab(Tab::Status) => STATUS,
        Subject::Tab(Tab::Map) | Subject::Solid => MAP,
        Subject::Tab(Tab::Inputs) => INPUTS,
        Subject::Tab(Tab::Charts) => CHARTS,
        Subject::Tab(Tab::Tables) => TABLES,
        Subject::Tab(Tab::Script) => SCRIPT,
        Subject::Tab(Tab::Log) => &[],
    }
}

pub(super) fn action(subject: Subject, key: KeyEvent) -> Option<Action> {
    let on_picture = match subject {
        Subject::Tab(Tab::Map) => look_up(map_view::KEYS, key).map(Action::Map),
        Subject::Solid => look_up(solid_view::KEYS, key).map(Action::Solid),
        Subject::Tab(_) => None,
    };
    let anywhere = || look_up(ANYWHERE, key).filter(|_| subject != Subject::Tab(Tab::Script));
    let interrupt = is_interrupt(key).then_some(Action::Quit);
    look_up(MOVING, key)
        .or(on_picture)
        .or_else(|| look_up(own(subject), key))
        .or_else(anywhere)
        .or(interrupt)
}

/// The keys of `subject`, and then those that work everywhere.
pub(super) fn of(subject: Subject) -> [Vec<Described>; 2] {
    let on_map = described(map_view::KEYS).filter(|_| subject == Subject::Tab(Tab::Map));
    let on_solid = described(solid_view::KEYS).filter(|_| subject == Subject::Solid);
    let anywhere = described(ANYWHERE).filter(|_| subject != Subject::Tab(Tab::Script));
    [
        on_map.chain(on_solid).chain(described(own(subject))).collect(),
        anywhere.chain(described(MOVING)).collect(),
    ]
}
