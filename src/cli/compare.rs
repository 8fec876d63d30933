//! The command that compares two results.

use std::path::Path;

use standoff_core::{All, Problem, Result, collect_all};

use super::args::{CompareArgs, CompareFormat, StudyArgs};
use super::{Session, progress};
use crate::explore::compare::{Side, compare};
use crate::output;
use crate::report::Format;
use crate::study::Study;

/// What is named on the command line.
enum Source {
    Study(Box<Study>),
    Report(Box<Side>),
}

impl Source {
    fn open(session: &Session<'_>, path: &Path, set: &[String], other: &Path) -> Result<Self> {
        let files = session.host.fresh_files();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
            let request = session.request(&StudyArgs {
                study: path.to_owned(),
                set: set.to_vec(),
                unset: Vec::new(),
            })?;
            return Ok(Self::Study(request.load(&session.host, &files)?.into()));
        }
        if !set.is_empty() {
            return Err(Problem::new("a saved result cannot be changed by --set")
                .help("give a study as the later one")
                .into());
        }
        Ok(Self::Report(Side::of_report(&session.host, &files.open(path)?, other.parent())?.into()))
    }

    fn runs_scripts(&self) -> bool {
        match self {
            Self::Study(study) => study.runs_scripts(),
            Self::Report(side) => side.runs_scripts(),
        }
    }
}

fn format_of(path: &Path) -> Result<CompareFormat> {
    match Format::of_file(path) {
        Ok(Format::Text) => Ok(CompareFormat::Text),
        Ok(Format::Html) => Ok(CompareFormat::Html),
        _ => Err(Problem::new(format!("a comparison cannot be written as {}", path.display()))
            .help("end the name in .html or .txt")
            .into()),
    }
}

pub fn run(session: &Session<'_>, args: &CompareArgs) -> Result<u8> {
    let (before, after, formats) = (
        Source::open(session, &args.before, &[], &args.after),
        Source::open(session, &args.after, &args.set, &args.before),
        collect_all(args.output.iter().map(|path| format_of(path))),
    )
        .all()?;
    let runs_scripts = before.runs_scripts() || after.runs_scripts();
    let host = &session.host;
    let work = || {
        let (sides, comparison) = progress::watched(|context| {
            let side = |source| match source {
                Source::Study(study) => Side::of_study(&study, context),
                Source::Report(side) => Ok(*side),
            };
            let sides: [Side; 2] = (side(before), side(after)).all()?.into();
            compare(host, &sides, &args.metric, context).map(|comparison| (sides, comparison))
        })?;
        let rendered = |format| {
            if format == CompareFormat::Html { comparison.to_html() } else { comparison.to_text() }
        };
        for (path, format) in args.output.iter().zip(formats) {
            output::spare_inputs(
                path,
                sides
                    .iter()
                    .flat_map(|side| &side.result.provenance.files)
                    .map(|file| file.path.as_str()),
            )?;
            output::write_file(path, rendered(format))?;
        }
        output::print(rendered(args.format))?;
        Ok(comparison.verdicts[1].exit_status())
    };
    if runs_scripts {
        session.supervised(work)
    } else {
        session.start_threads().and_then(|()| work())
    }
}
