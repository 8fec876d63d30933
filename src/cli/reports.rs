//! The commands that run one study and report it.

use std::path::{Path, PathBuf};

use standoff_core::{Context, Pictures, Problem, Problems, Result, collect_all};

use super::args::ReportArgs;
use super::{printed, progress};
use crate::output;
use crate::report::layout::Page;
use crate::report::{self, Format, Selection, text};
use crate::study::scripting::Printing;
use crate::study::{Evaluation, Study};

pub fn run(study: &Study, args: &ReportArgs) -> Result<u8> {
    let files = formats(&args.output)?;
    let started = std::time::Instant::now();
    let wanted = || files.iter().map(|(_, format)| *format).chain([args.format]);
    let pictures = wanted()
        .map(Format::pictures)
        .find(|own| *own == Pictures::Fine)
        .unwrap_or(Pictures::Rough);
    let has_page = wanted().any(|format| format == Format::Html);
    let evaluation = progress::watched(|context| {
        let context = context.with_pictures(pictures);
        study.evaluate(&if has_page { context.with_breakdowns() } else { context })
    })?;
    tracing::info!(verdict = %evaluation.verdict, took = ?started.elapsed(), "ran");
    deliver(&evaluation, Some(args.format), &files, args.pick.as_deref())
}

/// The format of each output file, found before any time is spent computing.
pub fn formats(paths: &[PathBuf]) -> Result<Vec<(&Path, Format)>> {
    collect_all(paths.iter().map(|path| Ok((path.as_path(), Format::of_file(path)?))))
}

/// Writes the files, prints the report, and gives the verdict's exit status.
pub fn deliver(
    evaluation: &Evaluation,
    format: Option<Format>,
    files: &[(&Path, Format)],
    pick: Option<&str>,
) -> Result<u8> {
    let mut problems = Problems::new();
    let selection = Selection::named(&evaluation.outcome, pick)?;
    for (path, format) in files {
        problems.keep(report::write(evaluation, path, *format, &selection));
    }
    if let Some(format) = format {
        let said: String = evaluation.printed.iter().map(|line| format!("{line}\n")).collect();
        match format {
            _ if said.is_empty() => {}
            Format::Text => drop(output::print(said + "\n")?),
            _ => output::remark(said.trim_end()),
        }
        output::print(report::render(evaluation, format, &selection, Page::of_output())?)?;
    }
    problems.finish().map(|()| evaluation.verdict.exit_status())
}

pub fn check(study: &Study) -> Result<u8> {
    study.check()?;
    printed(format!("{}: no problems found\n", standoff_core::text::printable(study.file().name())))
}

/// Runs a script with its `print` on standard output, and then reports whatever it published.
pub fn script(study: &Study, arguments: &[String]) -> Result<u8> {
    if !study.is_script() {
        let problem = Problem::new(format!("{} is not a script", study.path().display()));
        return Err(problem
            .help("a script's name ends in .rhai; `standoff run` runs a study")
            .into());
    }
    let evaluation = study.evaluate_with(&Context::new(), Printing::Command(arguments.to_vec()))?;
    let outcome = &evaluation.outcome;
    if outcome.metrics.is_empty() && Selection::all(outcome).items.is_empty() {
        // A limit with no metric is that of a script whose reader has gone, which ends quietly.
        let warnings = outcome.warnings.iter().filter(|_| evaluation.limits.is_empty());
        warnings
            .flat_map(|warning| text::warning_lines(warning, Page::of_output().columns()))
            .for_each(output::remark);
        return Ok(evaluation.verdict.exit_status());
    }
    deliver(&evaluation, Some(Format::Text), &[], None)
}
