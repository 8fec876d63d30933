//! The arguments of `countdown`, made into its settings.

use std::time::Duration;

use standoff_core::{Problem, Result};

use super::Session;
use super::args::{CountdownArgs, StudyArgs};
use crate::countdown::{self, Clock, Output, Plan, Settings, Subject};
use crate::logging::{self, Log};
use crate::tui::terminal;

/// Any slower, and a change could take over two seconds to show.
const SLOWEST_POLL: Duration = Duration::from_secs(1);

pub fn run(session: &Session, args: &CountdownArgs) -> Result<u8> {
    let time = |clock: Clock, flag: &str, text: &Option<String>| {
        text.as_ref()
            .map(|text| clock.parse(text).map_err(|problem| problem.within(flag)))
            .transpose()
    };
    let clock = time(Clock::default(), "--rehearse", &args.rehearse)?
        .map_or(Clock::default(), Clock::rehearsing_from);
    if args.poll > SLOWEST_POLL {
        return Err(Problem::new("--poll is over 1 s")
            .help("a change must show within two seconds")
            .into());
    }
    let subject = match (&args.follow, &args.study) {
        (Some(journal), _) => Subject::Journal(journal.clone()),
        (None, study) => Subject::Study(Plan {
            request: session.request(&StudyArgs {
                study: study.clone().unwrap_or_default(),
                set: args.set.clone(),
                unset: Vec::new(),
            })?,
            journal: args.journal.clone(),
            max_age: args.max_age,
            t0: time(clock, "--t0", &args.t0)?,
            approves_changes: args.acknowledge,
        }),
    };
    let output = match (args.once, args.plain || !terminal::is_available()) {
        (true, _) => Output::Once,
        (false, true) => Output::Lines,
        (false, false) => Output::Screen(session.terminal_style()),
    };
    // Nothing may be written over the screen.
    let screen = matches!(output, Output::Screen(_)).then(Log::default);
    logging::start(session.common.log.as_deref(), session.common.verbose, screen)?;
    session.start_threads()?;
    countdown::run(
        &session.host,
        Settings { subject, output, clock, poll: args.poll, criteria: args.criteria.clone() },
    )
}
