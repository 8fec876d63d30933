//! The commands that run a study many times.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use standoff_core::text::printable;
use standoff_core::{Context, Problem, Result, collect_all};

use super::args::{BatchArgs, SampleArgs, SolveArgs, SweepArgs, SweepFormat};
use super::reports::{deliver, formats};
use super::{ERROR, progress};
use crate::explore::records::{self, Destination, Dialect, Shard, Tally};
use crate::explore::{self, Aim, Design, Plan, Question, Row, Sampling, Variation, run_in_order};
use crate::output::{self, spare_inputs};
use crate::report::Format;
use crate::study::Study;

pub fn sweep(study: &Study, args: &SweepArgs) -> Result<u8> {
    let cases =
        args.cases.iter().map(|path| Variation::from_table(&study.files().open(path)?, study));
    let variations = collect_all(
        cases.chain(args.vary.iter().map(|text| Variation::parse(text, Path::new("")))),
    )?;
    let plan = Plan::new(study, variations, &args.batch.metric)?;
    let mut outputs = Outputs::of(&args.batch)?;
    match args.format.or(args.batch.output.is_empty().then_some(SweepFormat::Csv)) {
        Some(SweepFormat::Chart) => outputs.printed = Some(Format::Text),

        Some(SweepFormat::Csv) => outputs.print_rows(Dialect::Csv),
        Some(SweepFormat::Json) => outputs.print_rows(Dialect::Json),
        None => {}
    }
    if outputs.wants_report() {
        explore::sweep::check_size(&plan)?;
    }
    outputs.run(&plan, |rows, context| explore::sweep::summarise(&plan, rows, context))
}

pub fn sample(study: &Study, args: &SampleArgs) -> Result<u8> {
    let sampling = Sampling::new(study, args.samples, args.seed, &args.batch.metric, args.ranking)?;
    let mut outputs = Outputs::of(&args.batch)?;
    match args.batch.shard {
        None => outputs.printed = Some(args.format),
        Some(_) => outputs.print_rows(dialect(args.format).unwrap_or(Dialect::Csv)),
    }
    outputs.run(&sampling, |rows, _| sampling.summarise(rows))
}

pub fn solve(study: &Study, args: &SolveArgs) -> Result<u8> {
    let files = formats(&args.report.output)?;
    let aims = [
        args.until.clone().map(Aim::Until),
        args.minimise.clone().map(Aim::Minimise),
        args.maximise.clone().map(Aim::Maximise),
    ];
    let aim = aims
        .into_iter()
        .flatten()
        .next()
        .ok_or_else(|| Problem::new("give --until or --minimise"))?;
    let evaluation = progress::watched(|context| {
        Question::Solve { vary: args.vary.clone(), aim }.answer(study, context)
    })?;
    deliver(&evaluation, Some(args.report.format), &files, args.report.pick.as_deref())
}

pub fn merge(files: &[PathBuf], output: &Path) -> Result<u8> {
    let dialect = dialect(Format::of_file(output)?)
        .ok_or_else(|| Problem::new("shards merge into .csv or .json"))?;
    spare_inputs(output, files.iter().filter_map(|file| file.to_str()))?;
    Ok(conclude(records::merge(files, output, dialect)?))
}

fn dialect(format: Format) -> Option<Dialect> {
    match format {
        Format::Csv => Some(Dialect::Csv),
        Format::Json => Some(Dialect::Json),
        _ => None,
    }
}

/// Says how the points came out, and gives the exit status of the worst.
fn conclude(tally: Tally) -> u8 {
    let counts = [
        (tally.failed, "failed"),
        (tally.no_go, "NO-GO"),
        (tally.hold, "HOLD"),
        (tally.warned, "with warnings"),
    ];
    let notable: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"))
        .collect();
    if !notable.is_empty() {
        output::remark(format!("Of {} points: {}.", tally.points, notable.join(", ")));
    }
    tally.verdict().map_or(ERROR, |verdict| verdict.exit_status())
}

/// What a batch is to write.
struct Outputs<'a> {
    args: &'a BatchArgs,
    rows: Option<(Dialect, Destination<'a>)>,
    reports: Vec<(&'a Path, Format)>,
    printed: Option<Format>,
}

impl<'a> Outputs<'a> {
    fn of(args: &'a BatchArgs) -> Result<Self> {
        let (rows, reports): (Vec<_>, Vec<_>) =
            formats(&args.output)?.into_iter().partition(|(_, format)| dialect(*format).is_some());
        let rows = match rows[..] {
            [] if args.resume => {
                return Err(Problem::new("--resume needs a .csv or .json output file").into());
            }
            [] => None,
            [(path, format)] => dialect(format).map(|d| {
                (d, if args.resume { Destination::Resume(path) } else { Destination::File(path) })
            }),
            _ => {
                return Err(Problem::new("the rows can go to only one file")
                    .help("give one .csv or .json output")
                    .into());
            }
        };
        Ok(Self { args, rows, reports, printed: None })
    }

    /// Sends the rows to standard output, unless they go to a file.
    fn print_rows(&mut self, dialect: Dialect) {
        self.rows.get_or_insert((dialect, Destination::Stdout));
    }

    fn wants_report(&self) -> bool {
        self.printed.is_some() || !self.reports.is_empty()
    }

    fn run(
        &self,
        design: &dyn Design,
        summarise: impl FnOnce(&[Row], &Context) -> crate::study::Evaluation,
    ) -> Result<u8> {
        let shard = self.args.shard.unwrap_or(Shard::WHOLE);
        if self.wants_report() && shard != Shard::WHOLE {
            let help = "merge the shards, then run again on the merged file with --resume";
            return Err(Problem::new("a shard holds too few of the points to report on")
                .help(help)
                .into());
        }
        if let Some((_, Destination::File(path) | Destination::Resume(path))) = self.rows {
            spare_inputs(
                path,
                design.study().provenance().files.iter().map(|file| file.path.as_str()),
            )?;
        }
        let context = Context::new();
        let interrupted = context.clone();
        progress::on_interrupt(move || interrupted.cancel());
        let bar = match self.rows {
            Some((_, Destination::Stdout)) if std::io::stdout().is_terminal() => {
                indicatif::ProgressBar::hidden()
            }
            _ => progress::bar(
                shard.size(design.count()),
                "[{bar:30}] {human_pos} of {human_len}, {eta} left",
            ),
        };
        let mut tally = Tally::default();
        let mut kept = Vec::new();
        let mut see = |row: Row| {
            if let Some(warning) =
                row.warnings.first().filter(|_| tally.warned == 0 && !self.wants_report())
            {
                bar.suspend(|| {
                    output::remark(format!("! point {}: {}", row.index + 1, printable(warning)))
                });
            }
            tally.count(&row);
            bar.inc(1);
            kept.extend(self.wants_report().then_some(row));
        };
        let ran = match self.rows {
            Some((dialect, destination)) => {
                records::record(design, shard, dialect, destination, &context, see)
            }
            None => run_in_order(design, 0..design.count(), &context, |rows| {
                rows.into_iter().for_each(&mut see);
                Ok(())
            }),
        };
        bar.finish_and_clear();
        if let (true, Some((_, Destination::File(path) | Destination::Resume(path)))) =
            (context.is_cancelled(), self.rows)
        {
            output::remark(format!(
                "Stopped: {} points are in {}. Add --resume to go on.",
                tally.points,
                path.display()
            ));
        }
        ran?;
        if self.wants_report() {
            deliver(
                &summarise(&kept, &context),
                self.printed,
                &self.reports,
                self.args.pick.as_deref(),
            )?;
        }
        Ok(conclude(tally))
    }
}
