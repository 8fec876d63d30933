//! The console's screens, drawn into memory.

use clap::ColorChoice;
use crossterm::event::KeyCode;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::layout::Rect;

use super::app::App;
use super::open_study::State;
use crate::job::Job;
use crate::picture::{Glyphs, Lines};
use crate::report::layout::cell_text;
use crate::request::Request;
use crate::study::{Change, Host};
use crate::tui::TerminalStyle;
use crate::tui::terminal::{Events, Screen};

struct Console {
    app: App,
}

fn terminal_style(variables: &[(&str, &str)]) -> TerminalStyle {
    TerminalStyle::detect(false, ColorChoice::Auto, |name| {
        variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).to_owned())
    })
}

impl Console {
    fn open(studies: &[&str], changes: &[&str]) -> Self {
        let host = Host::new(crate::registry());
        let request = |name: &&str| {
            Request::new(
                host.locate(name.as_ref()).unwrap(),
                changes.iter().copied().map(Change::set).collect(),
            )
        };
        let mut app = App::new(
            &host,
            studies.iter().map(request).collect(),
            terminal_style(&[]),
            Default::default(),
            Events::default().waker(),
        );
        // The checks are slow, and have tests of their own.
        app.validations.insert("", None);
        let mut console = Self { app };
        console.settle();
        console
    }

    /// Waits until every study has been run.
    fn settle(&mut self) -> &mut Self {
        self.app.tick(Rect::new(0, 0, 80, 24));
        while self
            .app
            .open_studies
            .iter()
            .any(|open| matches!(open.state, State::Waiting | State::Running(_)))
        {
            std::thread::sleep(std::time::Duration::from_millis(2));
            self.app.tick(self.app.area);
        }
        self
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.app.key(match key {
                '\n' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                _ => KeyCode::Char(key).into(),
            });
        }
        self
    }

    /// Goes to the row of `key` on the Inputs tab.
    fn choose(&mut self, key: &str) -> &mut Self {
        self.press("3").app.current_mut().position.field = 0;
        let found = (0..100).any(|_| {
            self.app.field().unwrap().key.to_string() == key
                || self.press("j").app.open_studies.is_empty()
        });
        assert!(found, "{key}");
        self
    }

    fn screen_of(&mut self, columns: u16, rows: u16) -> String {
        self.app.area = Rect::new(0, 0, columns, rows);
        let mut terminal = Terminal::new(TestBackend::new(columns, rows)).unwrap();
        let frame = terminal.draw(|frame| {
            self.app.draw(frame);
            self.app.terminal_style.scrub(frame.buffer_mut());
        });
        let line = |cells: &[ratatui::buffer::Cell]| {
            cells.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        };
        frame.unwrap().buffer.content.chunks(columns.max(1).into()).map(line).collect()
    }

    fn screen(&mut self) -> String {
        self.screen_of(80, 24)
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(words), "no `{words}` on:\n{screen}");
        self
    }
}

#[test]
fn every_tab_is_whole_at_80_by_24_in_ascii() {
    let mut console = Console::open(&["launch-toxic", "launch-cleared", "iss-module"], &[]);
    for (key, name) in [
        ("1", "status"),
        ("2", "map"),
        ("3", "inputs"),
        ("4", "charts"),
        ("5", "tables"),
        ("6", "script"),
        ("2?", "help"),
    ] {
        insta::assert_snapshot!(name, console.press(key).screen());
    }
}

#[test]
fn no_size_or_key_breaks_any_examples_screen() {
    let examples = crate::registry().examples();
    let mut console =
        Console::open(&examples.iter().map(|example| example.name).collect::<Vec<_>>(), &[]);
    console.app.terminal_style = terminal_style(&[("TERM", "xterm-256color"), ("LANG", "C.UTF-8")]);
    for _ in &examples {
        for keys in ["1J", "2gl+H]o", "3a", "4]", "5lo/>1\nj\n5]", "7", "?", "1"] {
            console.press(keys);
            for (columns, rows) in [(0, 0), (1, 1), (9, 5), (30, 7), (80, 24)] {
                assert!(!console.screen_of(columns, rows).contains("NaN"));
            }
        }
        console.press("n");
    }
}

#[test]
fn a_wrong_value_shows_beside_its_field_and_the_verdict_is_withdrawn() {
    let mut console = Console::open(&["launch-cleared"], &[]);
    console.choose("wind.speed").press("e12 kt").shows("= 6.17333 m/s").press("\n").settle();
    console.press("e4 kg").shows("expected a speed, found a mass").press("\n");
    console.shows("RUNNING, result stale").settle();
    insta::assert_snapshot!("wrong_value", console.screen());
    let status = console.press("1").screen();
    assert!(
        status.contains("STALE") && !status.contains("PASS") && !status.contains(" GO"),
        "{status}"
    );
    console
        .press("s")
        .shows("only once they have run")
        .press("2")
        .shows("STALE: ")
        .press("uu")
        .settle()
        .shows("  GO")
        .press("U3")
        .shows("12 kt");
}

#[test]
fn only_the_newest_edit_gives_a_result() {
    let mut console = Console::open(&["launch-toxic"], &[]);
    for probability in ["1e-9", "0.5", "1e-8"] {
        console
            .press(&format!(":vehicle.failure_probability={probability}\n"))
            .app
            .tick(Rect::default());
    }
    console.settle().shows("8.398e-9");
}

#[test]
fn a_baseline_gives_the_change_of_each_metric() {
    let mut console = Console::open(&["launch-toxic"], &[]);
    console
        .press("b:vehicle.failure_probability=0.015\n")
        .settle()
        .shows("+50% from 0.008398")
        .press("2")
        .shows("From the baseline");
}

#[test]
fn the_cursor_reads_out_a_position_and_a_places_exact_risk() {
    let mut console = Console::open(&["launch-toxic"], &[]);
    console.press("2gg").shows("cursor 51.084N 59.814E: up to").shows("Camera site 0.00202");
}

#[test]
fn a_sweep_and_a_solve_open_as_studies_of_their_own() {
    let mut console = Console::open(&["iss-module"], &[]);
    console
        .choose("shield.whipple.spacing")
        .press("v\n")
        .settle()
        .shows("pnp against shield.whipple.spacing");
    console
        .press("x")
        .choose("shield.whipple.wall.thickness")
        .press("g1 mm..30 mm until pnp=0.995\n")
        .settle()
        .shows("9.581 mm");
}

#[test]
fn names_from_files_never_drive_the_terminal() {
    let screen =
        Console::open(&["iss-module"], &["title=Zo\u{eb}\x1b[2J\u{202e}\u{65e5}"]).screen();
    assert!(screen.starts_with(" STANDOFF  Zoe?[2J?R") && screen.is_ascii(), "{screen}");
}

#[test]
fn the_look_follows_the_terminal_and_no_color() {
    let term = ("TERM", "xterm-256color");
    let utf8 = ("LANG", "en_GB.UTF-8");
    assert_eq!(terminal_style(&[term, utf8]).glyphs, Glyphs::Shaded);
    assert_eq!(terminal_style(&[term, utf8, ("NO_COLOR", "1")]).glyphs, Glyphs::Unicode);
    assert_eq!(terminal_style(&[("TERM", "xterm"), utf8]).glyphs, Glyphs::Unicode);
    assert_eq!(terminal_style(&[term, utf8, ("LC_ALL", "C")]).glyphs, Glyphs::Ascii);
}

#[test]
fn the_spacecraft_turns_and_shows_its_worst_parts_and_those_inside() {
    let mut console =
        Console::open(&["equipment"], &["sampling.samples=20000", "sampling.pixels=20"]);
    let first = console.press("2").shows("Worst parts").screen();
    assert_ne!(console.press("L").screen(), first);
    assert_eq!(console.press("0").screen(), first);
    insta::assert_snapshot!("spacecraft", console.press("ig").screen());
}

#[test]
fn lines_are_in_braille_only_where_the_terminal_has_it() {
    let utf8 = ("LANG", "C.UTF-8");
    assert_eq!(terminal_style(&[("TERM", "linux"), utf8]).lines, Lines::Coarse);
    let able = terminal_style(&[("TERM", "xterm-256color"), utf8]);
    let mut console = Console::open(&["launch-coast"], &[]);
    for (style, is_dotted) in [(able, true), (able.without_braille(), false)] {
        console.app.terminal_style = style;
        for tab in ["2", "4"] {
            let screen = console.press(tab).screen();
            assert_eq!(
                screen.contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c)),
                is_dotted,
                "{screen}"
            );
        }
    }
}

#[test]
fn a_table_sorts_and_filters_and_a_row_is_found_on_the_map() {
    let mut console = Console::open(&["launch-toxic"], &[]);
    let names = |console: &Console| -> Vec<String> {
        let open = console.app.current();
        let table = open.table().unwrap();
        open.table_view
            .rows
            .iter()
            .map(|row| cell_text(&table.rows[*row][0], &table.columns[0]))
            .collect()
    };
    let as_given = names(&console);
    let mut by_name = as_given.clone();
    by_name.sort_by_key(|name| name.to_lowercase());
    assert_eq!(names(console.press("5o").shows("name ^")), by_name);
    assert_eq!(names(console.press("oo")), as_given);
    console.press("/>1\n").shows("holds no numbers");
    assert_eq!(names(console.press("l/>2e-3\n").shows("with risk >2e-3, of 7")), as_given[..1]);
    assert_eq!(names(console.press("/CAMERA\n")), ["Camera site"]);
    console
        .press("\n")
        .shows("Camera site 0.00202")
        .shows("Drivers at Camera site")
        .shows("the toxic zone  100%");
}

#[test]
fn examples_are_listed_by_field_and_the_one_in_view_runs_first() {
    let mut console =
        Console::open(&["launch-blast", "launch-cleared", "iss-module", "lander-abort"], &[]);
    console.app.lists_examples = true;
    console.shows("Examples: Launch safety").shows("Meteoroids and debris");
    for open in &mut console.app.open_studies {
        open.result = None;
        open.enter(State::Waiting);
    }
    console.app.open_studies[0].enter(State::Running(Job::with_task().0));
    console.press("]").app.schedule();
    let states: Vec<&str> = console.app.open_studies.iter().map(|open| open.state_word()).collect();
    assert_eq!(states, ["waiting", "waiting", "running", "waiting"]);
}
