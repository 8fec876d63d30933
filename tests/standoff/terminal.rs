//! The console and the countdown through a real pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use rustix::process::{Pid, Signal, kill_process};

use crate::countdown::{NOON, OFFSHORE, ONSHORE, metar, site};
use crate::harness::{BINARY, Folder, eventually};

pub struct Terminal {
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    /// The screen, and every byte that was sent to it.
    seen: Arc<Mutex<(vt100::Parser, Vec<u8>)>>,
}

fn cells(count: u16) -> std::num::NonZero<u16> {
    count.try_into().unwrap()
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn spawn(
    folder: &Folder,
    program: &str,
    arguments: &[&str],
) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(size(80, 24)).unwrap();
    let mut command = CommandBuilder::new(program);
    command.args(arguments);
    command.cwd(folder.path(""));
    command.env_clear();
    [("TERM", "xterm-256color"), ("LANG", "C.UTF-8")]
        .into_iter()
        .for_each(|(name, value)| command.env(name, value));
    let child = pair.slave.spawn_command(command).unwrap();
    (pair.master, child)
}

impl Terminal {
    pub fn open(folder: &Folder, program: &str, arguments: &[&str]) -> Self {
        let (master, child) = spawn(folder, program, arguments);
        let seen = Arc::new(Mutex::new((vt100::Parser::new(cells(24), cells(80), 0), Vec::new())));
        let mut output = master.try_clone_reader().unwrap();
        let screen = seen.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 8192];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                let (parser, all) = &mut *screen.lock().unwrap();
                parser.process(&bytes[..count]);
                all.extend(&bytes[..count]);
            }
        });
        Self { keys: master.take_writer().unwrap(), master, child, seen }
    }

    fn screen(&self) -> String {
        let (parser, _) = &*self.seen.lock().unwrap();
        parser.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n")
    }

    fn bytes(&self) -> Vec<u8> {
        self.seen.lock().unwrap().1.clone()
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, what: &str, holds: impl Fn(&str) -> bool) -> &mut Self {
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(90);
        while !holds(&self.screen()) {
            assert!(std::time::Instant::now() < deadline, "no {what} on:\n{}", self.screen());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, words: &str) -> &mut Self {
        self.until(words, |screen| screen.contains(words))
    }

    #[track_caller]
    fn top_line(&mut self, words: &str) -> &mut Self {
        self.until(words, |screen| screen.lines().next().is_some_and(|line| line.contains(words)))
    }

    /// Waits for a script's process, by when the script has been read.
    #[track_caller]
    fn starts_a_worker(&mut self) -> &mut Self {
        let parent = format!("PPid:\t{}\n", self.child.process_id().unwrap());
        eventually("a worker", || {
            std::fs::read_dir("/proc").unwrap().flatten().any(|process| {
                std::fs::read_to_string(process.path().join("status"))
                    .is_ok_and(|status| status.contains(&parent))
            })
        });
        self
    }

    fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.seen.lock().unwrap().0.screen_mut().set_size(cells(rows.max(24)), cells(cols.max(80)));
        self.master.resize(size(cols, rows)).unwrap();
        self
    }

    /// Waits for the exit, checks that the terminal was given back, and gives the exit status.
    #[track_caller]
    fn ends(&mut self) -> u32 {
        let status = self.child.wait().unwrap();
        eventually("the terminal back", || {
            let (parser, _) = &*self.seen.lock().unwrap();
            !parser.screen().alternate_screen() && !parser.screen().hide_cursor()
        });
        status.exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn with_no_study_the_console_opens_on_a_risk_map() {
    let mut terminal = Terminal::open(&Folder::new(), BINARY, &[]);
    terminal
        .shows("[2 Map]")
        .shows("Individual risk")
        .shows("public limit 1e-6")
        .shows("▀")
        .press("q");
    assert_eq!(terminal.ends(), 0);
}

#[test]
fn a_study_is_edited_resized_saved_and_reloaded() {
    let folder = Folder::with("launch-toxic");
    let mut terminal = Terminal::open(&folder, BINARY, &["launch-toxic.toml", "--ascii"]);
    terminal.shows("[1 Status]").top_line("NO-GO").press("2").shows("Worst places");
    terminal.resize(0, 0).press("13452").resize(7, 3).press("+l?").resize(120, 40).press("x");
    terminal.until("a taller map", |screen| {
        screen.lines().nth(39).is_some_and(|line| line.contains("quit"))
    });

    // PuTTY's Backspace is Ctrl-H.
    terminal
        .press(":vehicle.failure_probability=1e-66\x08\r")
        .top_line("HOLD")
        .press(":accept.unmodelled-failures.reason=A rehearsal\r")
        .top_line(" GO  1 accepted")
        .press("s")
        .shows("Saved");
    let saved = folder.read("launch-toxic.toml");
    assert!(saved.contains("failure_probability = 1e-6") && saved.contains('#'));
    folder.write("launch-toxic.toml", saved.replace("1e-6", "0.5"));
    terminal.top_line("NO-GO").press(":wind.speed=5 m/s\r").shows("edited").press("q");
    assert_eq!(terminal.ends(), 0);
    terminal.shows("Not saved: standoff run 'launch-toxic.toml' --set 'wind.speed=5 m/s'");
    assert!(terminal.bytes().is_ascii());
}

#[test]
fn a_scripts_edits_are_saved_as_a_study_that_names_it() {
    let folder = Folder::new();
    folder.write(
        "own.rhai",
        "publish_metric(\"twice\", 2 * input(\"x\", 1, #{ help: \"The thing to double\" }));",
    );
    let mut terminal = Terminal::open(&folder, BINARY, &["own.rhai"]);
    terminal
        .shows("twice  2")
        .press("3")
        .shows("The thing to double")
        .press("1:x=21\r")
        .shows("twice  42");
    terminal.press("s").shows("own.toml").press("\r").shows("Saved");
    assert_eq!(folder.read("own.toml"), "model = \"own.rhai\"\nx = 21\n");
}

#[test]
fn the_console_outlives_any_script_and_a_key_cancels_one() {
    let folder = Folder::new();
    folder.write("own.rhai", "loop {}");
    let mut terminal = Terminal::open(
        &folder,
        BINARY,
        &["own.rhai", "iss-module", "--script-memory", "64", "--script-time", "1 h"],
    );
    terminal.top_line("RUNNING").starts_a_worker().press("c").top_line("CANCELLED");
    folder.write("own.rhai", "publish_metric(\"answer\", 42);");
    terminal
        .shows("answer  42")
        .press("n6let x = 6 * 7;\r")
        .until("the line done", |screen| screen.contains("6 * 7") && !screen.contains("running;"));
    terminal.press("loop {}\r").shows("Esc cancels").press("\x03").shows("cancelled");
    terminal.press("x + 1\r").shows("43").press("\x1b[A\x08100\r").shows("142");
    terminal.press("s.set(\"mission.duration\", 1.yr)\r").shows("iss-module is edited");
    terminal.press("let t = \"ab\"; loop { t += t; }\r").shows("memory limit");
    terminal.press("s.get(\"mission.duration\").to(\"day\")\r").shows("365.25");
}

#[test]
fn a_hang_up_ends_the_process_even_where_the_signal_is_ignored() {
    let folder = site();
    let countdown = format!("countdown launch-countdown.toml --journal j.jsonl --rehearse {NOON}");
    for arguments in ["launch-toxic", &countdown] {
        for trap in ["", "trap '' HUP;"] {
            let (master, mut child) =
                spawn(&folder, "/bin/sh", &["-c", &format!("{trap} exec '{BINARY}' {arguments}")]);
            let mut output = master.try_clone_reader().unwrap();
            let mut seen = Vec::new();
            while !String::from_utf8_lossy(&seen).contains("GO") {
                let mut bytes = [0; 4096];
                let count = output.read(&mut bytes).unwrap();
                assert_ne!(count, 0, "{}", String::from_utf8_lossy(&seen));
                seen.extend(&bytes[..count]);
            }
            drop((output, master));
            eventually("the exit", || child.try_wait().unwrap().is_some());
        }
    }
    folder.run(&["replay", "j.jsonl"]).ok().says("stop");
}

#[test]
fn being_told_to_end_gives_the_terminal_back() {
    let mut terminal = Terminal::open(&Folder::new(), BINARY, &["iss-module"]);
    let pid = rustix::process::Pid::from_raw(
        terminal.shows("current").child.process_id().unwrap() as i32
    )
    .unwrap();
    rustix::process::kill_process(pid, rustix::process::Signal::TERM).unwrap();
    assert_eq!(terminal.ends(), 0);
}

#[test]
fn without_a_terminal_the_console_says_what_to_use() {
    Folder::new().run(&["launch-toxic"]).refused(&["needs a terminal", "standoff run"]);
}

#[test]
fn an_operator_sees_a_change_acknowledges_it_and_tries_what_ifs() {
    let folder = site();
    let arguments = [
        "countdown",
        "launch-countdown.toml",
        "--journal",
        "j.jsonl",
        "--rehearse",
        NOON,
        "--t0",
        "12:30",
        "--ascii",
    ];
    let mut terminal = Terminal::open(&folder, BINARY, &arguments);
    terminal
        .top_line(" GO ")
        .top_line("T-00:29")
        .shows("Wind 270/8 kt, 5 min old")
        .press("p")
        .top_line("holding");
    assert!(!terminal.bytes().contains(&7));

    folder.write("wind.txt", metar("201156", ONSHORE));
    terminal.top_line("NO-GO").top_line("CHANGED").shows("at XPAD").shows("most at Harbour town");
    assert!(terminal.bytes().contains(&7), "the bell rings");
    terminal.press("w270/8\r").shows("would be GO").top_line("NO-GO").top_line("CHANGED");
    terminal.press("a").until("the flag gone", |screen| !screen.contains("CHANGED"));
    terminal
        .press("cNowhere\r")
        .shows("Nowhere")
        .shows("error:")
        .press("nRange is clear\r4jjjjjj")
        .shows("Range is clear");

    folder.write("wind.txt", "METAR");
    terminal.top_line("HOLD").top_line("CHANGED");
    folder.write("wind.txt", metar("201157", OFFSHORE));
    terminal.top_line(" GO ").press("q");
    assert_eq!(terminal.ends(), 0);
    let story = folder
        .run(&["replay", "j.jsonl"])
        .ok()
        .says("note: Range is clear")
        .says("NO-GO is acknowledged")
        .says("holding");
    story.says("4 evaluations");
}

#[test]
fn a_changed_file_is_named_and_only_its_key_on_the_count_tab_approves_it() {
    let folder = site();
    let arguments = ["countdown", "launch-countdown.toml", "--rehearse", NOON, "--ascii"];
    let mut terminal = Terminal::open(&folder, BINARY, &arguments);
    terminal.top_line(" GO ").shows("Not judged (4): aircraft").press("3").shows("[3 Winds]");
    folder.write("coast-places.csv", folder.read("coast-places.csv").replace("9500", "95"));
    terminal.top_line("HOLD").top_line("INPUTS CHANGED");
    terminal.press("\ra").shows("coast-places.csv has changed").top_line("HOLD");
    terminal.press("a").top_line(" GO ");
}

#[test]
fn raw_mode_comes_back_after_a_suspend() {
    let mut terminal = Terminal::open(&Folder::new(), BINARY, &["launch-toxic", "--ascii"]);
    terminal.shows("[1 Status]");
    let pid = Pid::from_raw(terminal.child.process_id().unwrap() as i32).unwrap();
    let device = terminal.master.tty_name().unwrap();
    for (signal, key, tab) in [(Signal::STOP, "2", "[2 Map]"), (Signal::TSTP, "3", "[3 Inputs]")] {
        kill_process(pid, signal).unwrap();
        let stat = format!("/proc/{}/stat", pid.as_raw_nonzero());
        eventually("a stop", || std::fs::read_to_string(&stat).unwrap().contains(") T "));
        // As a shell does when it gets the terminal back.
        let mut reset = std::process::Command::new("stty");
        assert!(reset.arg("-F").arg(&device).arg("sane").status().unwrap().success());
        let drawn = terminal.bytes().len();
        kill_process(pid, Signal::CONT).unwrap();
        eventually("a whole new screen", || terminal.bytes().len() > drawn + 500);
        terminal.press(key).shows(tab);
    }
}
