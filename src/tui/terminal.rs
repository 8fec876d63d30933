//! The event loop of a full-screen program. It puts the terminal in raw mode, and restores it on
//! exit, on a signal and on a panic.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableBracketedPaste, EnableBracketedPaste, KeyCode, KeyEvent, KeyEventKind,
    KeyModifiers,
};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Frame, Terminal};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use standoff_core::{Context, Problem, Result};

use super::TerminalStyle;
use crate::job::{Job, Priority};

/// How often the screen is drawn when nothing happens. A draw that fails shows a dead connection.
const TICK: Duration = Duration::from_millis(250);

/// How long an orderly exit may take. A write to a stalled connection never returns.
const EXIT_GRACE: Duration = Duration::from_secs(2);

static TAKEN_OVER: AtomicBool = AtomicBool::new(false);

/// Anything that can wake the screen.
enum Event {
    Key(KeyEvent),
    Paste(String),
    Resized,
    /// The process has been continued after a stop, during which a shell had the terminal.
    Resumed,
    /// The connection is gone, or the process was told to end.
    Closed,
    /// A job has ended.
    Woken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Ring,
    Leave,
}

/// A full-screen program.
pub trait Screen {
    fn key(&mut self, key: KeyEvent) -> Flow;
    fn paste(&mut self, text: &str);
    /// Takes in finished jobs. It is called before each draw, with the area that that will have.
    fn tick(&mut self, area: Rect) -> Flow;
    fn draw(&self, frame: &mut Frame);
}

pub fn is_available() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// The queue of keys, signals and finished jobs that a screen waits on.
pub struct Events {
    sender: Sender<Event>,
    receiver: Receiver<Event>,
}

impl Default for Events {
    fn default() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { sender, receiver }
    }
}

impl Events {
    pub fn waker(&self) -> Waker {
        Waker(self.sender.clone())
    }
}

/// Makes the screen draw at once, from any thread.
#[derive(Clone)]
pub struct Waker(Sender<Event>);

impl Waker {
    pub fn wake(&self) {
        let _ = self.0.send(Event::Woken);
    }

    /// Starts a job that wakes the screen when it ends.
    pub fn start<T: Send + 'static>(
        &self,
        priority: Priority,
        work: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Job<T> {
        let waker = self.clone();
        Job::start_then(priority, work, move || waker.wake())
    }
}

/// Takes over the terminal, and shows `screen` until it is left.
pub fn run(screen: &mut impl Screen, terminal_style: TerminalStyle, events: &Events) -> Result<()> {
    if !is_available() {
        return Err(Problem::new("the console needs a terminal")
            .help("use `standoff run STUDY`, or `ssh -t`")
            .into());
    }
    let _restore = take_over(&events.sender)
        .map_err(|error| Problem::new(format!("cannot use the terminal: {error}")))?;
    // Once the console is up, a terminal that fails has gone, and there is nobody left to tell.
    if let Err(error) = show(screen, terminal_style, &events.receiver) {
        tracing::warn!(%error, "the terminal has gone");
    }
    Ok(())
}

fn show<S: Screen>(
    screen: &mut S,
    terminal_style: TerminalStyle,
    events: &Receiver<Event>,
) -> io::Result<()> {
    // Dropping a terminal prints if it has gone, which would panic.
    let mut terminal = ManuallyDrop::new(Terminal::new(CrosstermBackend::new(
        BufWriter::with_capacity(1 << 16, io::stdout()),
    ))?);
    loop {
        let area = Rect::from((Default::default(), terminal.size()?));
        match screen.tick(area) {
            Flow::Leave => return Ok(()),
            Flow::Ring => terminal.backend_mut().write_all(b"\x07")?,
            Flow::Stay => {}
        }
        terminal.draw(|frame| {
            screen.draw(frame);
            terminal_style.scrub(frame.buffer_mut());
        })?;
        let first = events.recv_timeout(TICK).ok();
        let started = Instant::now();
        for event in first.into_iter().chain(std::iter::from_fn(|| {
            (started.elapsed() < TICK).then(|| events.try_recv().ok())?
        })) {
            match event {
                // Resizing redraws everything, and unlike `clear` waits for no answer from the terminal.
                Event::Key(KeyEvent {
                    code: KeyCode::Char('l'),
                    modifiers: KeyModifiers::CONTROL,
                    ..
                }) => terminal.resize(area)?,
                Event::Key(key) if screen.key(key) == Flow::Leave => return Ok(()),
                Event::Resumed => {
                    enter()?;
                    terminal.resize(area)?;
                }
                Event::Closed => return Ok(()),
                Event::Paste(text) => screen.paste(&text),
                Event::Key(_) | Event::Resized | Event::Woken => {}
            }
        }
    }
}

struct Restore;

impl Drop for Restore {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if TAKEN_OVER.swap(false, Ordering::SeqCst) {
        let _ = disable_raw_mode();
        let _ = execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
    }
}

/// Puts the terminal in raw mode, on a clear screen of its own.
fn enter() -> io::Result<()> {
    // After a stop that could not be caught, crossterm still believes that the mode is raw.
    disable_raw_mode()?;
    enable_raw_mode()?;
    TAKEN_OVER.store(true, Ordering::SeqCst);
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        EnableBracketedPaste,
        crossterm::terminal::Clear(crossterm::terminal::ClearType::All)
    )
}

fn take_over(sender: &Sender<Event>) -> io::Result<Restore> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT])?;
    let on_signal = sender.clone();
    thread::spawn(move || {
        let is_fatal = |signal: &i32| match *signal {
            SIGTSTP => {
                restore();
                let _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
                false
            }
            SIGCONT => {
                let _ = on_signal.send(Event::Resumed);
                false
            }
            _ => true,
        };
        let signal = signals.forever().find(is_fatal).unwrap_or(SIGTERM);
        let _ = on_signal.send(Event::Closed);
        thread::sleep(EXIT_GRACE);
        let _ = disable_raw_mode();
        signal_hook::low_level::exit(128 + signal);
    });
    // A fault in a model's thread is that study's error. Only one here ends the console.
    let owner = thread::current().id();
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if thread::current().id() != owner && TAKEN_OVER.load(Ordering::SeqCst) {
            return tracing::error!(%panic, "internal error");
        }
        restore();
        usual(panic);
    }));
    // The terminal style has already heeded NO_COLOR, which --color may overrule.
    crossterm::style::force_color_output(true);
    let restore = Restore;
    enter()?;
    let sender = sender.clone();
    // After a hang-up the reader spins and never returns, so it must not be the thread that draws.
    thread::spawn(move || while sender.send(next_input()).is_ok() {});
    Ok(restore)
}

fn next_input() -> Event {
    loop {
        match event::read() {
            // PuTTY sends Ctrl-H for Backspace, and some clients a line feed for Enter.
            Ok(event::Event::Key(key)) if key.kind != KeyEventKind::Release => {
                return Event::Key(match (key.code, key.modifiers) {
                    (KeyCode::Char('h'), KeyModifiers::CONTROL) => KeyCode::Backspace.into(),
                    (KeyCode::Char('j'), KeyModifiers::CONTROL) => KeyCode::Enter.into(),
                    _ => key,
                });
            }
            Ok(event::Event::Paste(text)) => return Event::Paste(text),
            Ok(event::Event::Resize(..)) => return Event::Resized,
            Ok(_) => {}
            Err(_) => {
                thread::sleep(TICK);
                return Event::Closed;
            }
        }
    }
}
