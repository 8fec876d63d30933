//! Commands and exit statuses. Results go to standard output, and everything else to standard error.

mod args;
mod batch;
mod compare;
mod countdown;
mod information;
mod manual;
mod progress;
mod repl;
mod reports;

use std::io::IsTerminal;
use std::process::ExitCode;

use args::{Cli, Command, Common, StudyArgs};
use clap::{ColorChoice, Parser};
use logging::Log;
use standoff_core::{Context, Problem, Registry, Result, collect_all};

use crate::report::diagnostic::{self, Decoration};
use crate::report::reference;
use crate::request::Request;
use crate::study::piped::{self, Language};
use crate::study::{Change, Host, Study};
use crate::tui::TerminalStyle;
use crate::validation::Detail;
use crate::{console, job, logging, output, worker};

/// The exit status of bad input or any other failure.
const ERROR: u8 = 2;

/// The exit status of a run that was interrupted, as a shell gives it.
const INTERRUPTED: u8 = 130;

/// Runs the `standoff` command line with the models of `registry`.
///
/// Scripts run in a child process, which is the same binary, so this must be all that `main` does.
pub fn main(registry: Registry) -> ExitCode {
    let cli = Cli::parse();
    let host = Host::new(registry).with_sandbox(cli.common.sandbox());
    let piped_language = match cli.command {
        None | Some(Command::Countdown(_)) => None,
        Some(Command::Script { .. }) => Some(Language::Rhai),
        Some(_) => Some(Language::Toml),
    };
    let session = Session { host, common: &cli.common, piped_language };
    ExitCode::from(match session.dispatch(&cli) {
        Ok(status) => status,
        Err(problems) if problems.is_cancelled() => INTERRUPTED,
        Err(problems) => {
            tracing::debug!(%problems, "failed");
            output::remark(diagnostic::render(&problems, session.decoration()));
            ERROR
        }
    })
}

/// One invocation.
struct Session<'a> {
    host: Host,
    common: &'a Common,
    /// What a study on standard input is written in, if the command can take one.
    piped_language: Option<Language>,
}

impl Session<'_> {
    fn dispatch(&self, cli: &Cli) -> Result<u8> {
        let Some(command) = &cli.command else { return self.console(cli) };
        if !cli.set.is_empty() || !cli.studies.is_empty() {
            return Err(Problem::new("a study and its --set belong after the command")
                .help("write `standoff run STUDY --set ...`")
                .into());
        }
        if !matches!(command, Command::Countdown(_)) {
            logging::start(self.common.log.as_deref(), self.common.verbose, None)?;
        }
        let registry = self.host.registry();
        match command {
            Command::Run { study, report } => {
                self.with_study(study, |study| reports::run(study, report))
            }
            Command::Check(study) => self.with_study(study, reports::check),
            Command::Script { file, set, arguments } => {
                let study = StudyArgs { study: file.clone(), set: set.clone(), unset: Vec::new() };
                self.with_study(&study, |study| reports::script(study, arguments))
            }
            Command::Repl => self.supervised(|| repl::run(&self.host, self.decoration())),
            Command::Sweep(args) => self.with_study(&args.study, |study| batch::sweep(study, args)),
            Command::Solve(args) => self.with_study(&args.study, |study| batch::solve(study, args)),
            Command::Sample(args) => {
                self.with_study(&args.study, |study| batch::sample(study, args))
            }
            Command::Compare(args) => compare::run(self, args),
            Command::Countdown(args) => countdown::run(self, args),
            Command::Replay { journal } => {
                self.start_threads().and_then(|()| crate::countdown::replay(&self.host, journal))
            }
            Command::Merge { files, output } => batch::merge(files, output),
            Command::Verify { models, format, details } => {
                let detail = if *details { Detail::All } else { Detail::Failures };
                self.start_threads()
                    .and_then(|()| information::verify(registry, models, *format, detail))
            }
            Command::Models => printed(reference::models(registry)),
            Command::Describe { model } => self.describe(model),
            Command::New { example, dir } => information::new(registry, example, dir),
            Command::Convert { quantity, unit } => information::convert(quantity, unit.as_deref()),
            Command::Completions { shell } => printed(manual::completions(*shell)),
            Command::Manual { page } => printed(manual::page(registry, *page)?),
            Command::Worker => worker::serve(&self.host).map(|()| 0),
        }
    }

    fn describe(&self, name: &str) -> Result<u8> {
        let unknown = match self.host.registry().model(name) {
            Ok(model) => return printed(reference::describe(model)?),
            Err(unknown) => unknown,
        };
        self.host.locate(name.as_ref()).map_err(|_| unknown)?;
        self.with_study(
            &StudyArgs { study: name.into(), set: Vec::new(), unset: Vec::new() },
            |study| match study.model()? {
                Some(model) => printed(reference::describe(model)?),
                None => printed(reference::describe_script(&study.evaluate(&Context::new())?)),
            },
        )
    }

    fn console(&self, cli: &Cli) -> Result<u8> {
        let changes: Vec<Change> = cli.set.iter().map(Change::set).collect();
        let named = cli.studies.iter().map(|study| {
            let path = self.host.locate(study)?;
            self.host.fresh_files().open(&path)?;
            Ok(Request::new(path, changes.clone()))
        });
        let named = collect_all(named)?;
        if named.is_empty() && !changes.is_empty() {
            return Err(Problem::new("--set needs a study")
                .help("write `standoff STUDY --set ...`")
                .into());
        }
        let log = Log::default();
        logging::start(self.common.log.as_deref(), self.common.verbose, Some(log.clone()))?;
        job::start_model_threads(self.common.threads.map(usize::from));
        console::run(&self.host, named, self.terminal_style(), log).map(|()| 0)
    }

    fn terminal_style(&self) -> TerminalStyle {
        let style = TerminalStyle::detect(self.common.ascii, self.common.color, |name| {
            std::env::var(name).ok()
        });
        if self.common.no_braille { style.without_braille() } else { style }
    }

    fn request(&self, args: &StudyArgs) -> Result<Request> {
        let changes = args.unset.iter().map(Change::unset).chain(args.set.iter().map(Change::set));
        let path = match self.piped_language.filter(|_| args.study.as_os_str() == piped::ARGUMENT) {
            Some(language) => piped::take(language)?,
            None => self.host.locate(&args.study)?,
        };
        Ok(Request::new(path, changes.collect()))
    }

    /// Loads a study and does `work` on it, under supervision if it runs scripts.
    fn with_study(
        &self,
        args: &StudyArgs,
        work: impl FnOnce(&Study) -> Result<u8> + Send,
    ) -> Result<u8> {
        let study = self.request(args)?.load(&self.host, &self.host.fresh_files())?;
        tracing::info!(study = %study.path().display(), "loaded");
        if study.runs_scripts() {
            return self.supervised(|| work(&study));
        }
        self.start_threads()?;
        work(&study)
    }

    fn supervised(&self, work: impl FnOnce() -> Result<u8> + Send) -> Result<u8> {
        worker::supervised(self.host.sandbox(), self.common.threads.map(usize::from), work)
    }

    fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.common.threads else { return Ok(()) };
        let started = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        Ok(started
            .map_err(|error| Problem::new(format!("cannot start {threads} threads: {error}")))?)
    }

    fn decoration(&self) -> Decoration {
        let wanted = std::io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        match self.common.color {
            ColorChoice::Always => Decoration::Coloured,
            ColorChoice::Auto if wanted => Decoration::Coloured,
            _ => Decoration::Plain,
        }
    }
}

fn printed(text: impl AsRef<[u8]>) -> Result<u8> {
    output::print(text).map(|_| 0)
}
