//! Runs the points of a sweep or a sample in parallel, and gives them back in order. The inputs of
//! a point depend only on its number.

use std::time::{Duration, Instant};

use rayon::prelude::*;
use standoff_core::document::{Entry, Raw};
use standoff_core::outcome::ResultColumn;
use standoff_core::schema::Kind;
use standoff_core::{Context, Problem, Problems, Result, Scope};

use super::metric_reader::MetricReader;
use super::vary::{Variation, number_in};
use crate::report::caveats;
use crate::study::{Evaluation, Status, Study, Verdict};

/// The most points in one sweep.
pub const MAX_POINTS: u64 = 10_000_000;

/// About how long results wait before they are given back.
const BATCH_TIME: Duration = Duration::from_millis(100);

/// A value of a row, in its column's unit.
#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    Number(f64),
    Text(String),
    Empty,
}

impl Field {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl From<Option<f64>> for Field {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

/// What one point came to.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Its number, from 0.
    pub index: u64,
    pub fields: Vec<Field>,
    /// Its verdict, or why it failed.
    pub verdict: Result<Verdict, String>,
    /// The names of the limits that it breaks.
    pub broken: Vec<String>,
    /// The texts of its notes and doubts.
    pub warnings: Vec<String>,
    pub caveats: Caveats,
}

impl Row {
    /// The row of a run, with the value of each metric after `fields`.
    pub(super) fn new(
        index: u64,
        mut fields: Vec<Field>,
        readers: &[MetricReader],
        study: &Study,
        run: &Result<Evaluation>,
    ) -> Self {
        let mut caveats = run.as_ref().map(|run| Caveats::of(&run.outcome)).unwrap_or_default();
        // A row keeps no bad cases, and a script may hold its values to tighter limits.
        if let Ok(run) = run
            && study.is_run_by_script()
        {
            let moving = run.cleared.iter().filter(|doubt| {
                !study.accepts_any_size_of(&doubt.code)
                    && readers.iter().any(|reader| reader.is_changed_by(doubt, &run.outcome))
            });
            caveats.doubts.extend(moving.map(|doubt| doubt.code.clone()));
        }
        fields.extend(readers.iter().map(|reader| {
            Field::from(run.as_ref().ok().and_then(|run| reader.read(&run.outcome)))
        }));
        let limits =
            run.iter().flat_map(|run| &run.limits).filter(|judged| judged.status == Status::Fail);
        Self {
            index,
            fields,
            verdict: run.as_ref().map(|run| run.verdict).map_err(reason),
            broken: limits.map(|judged| judged.limit.name.clone()).collect(),
            warnings: run
                .iter()
                .flat_map(|run| &run.outcome.warnings)
                .map(|warning| warning.text.clone())
                .collect(),
            caveats,
        }
    }
}

/// What stands beside a point's verdict.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Caveats {
    /// The codes of the doubts that forbid a GO.
    pub doubts: Vec<String>,
    /// The codes of those that the study accepts, each with its reason.
    pub accepted: Vec<String>,
    pub not_judged: Vec<String>,
}

impl Caveats {
    fn of(outcome: &standoff_core::Outcome) -> Self {
        Self {
            doubts: caveats::doubt_codes(&outcome.warnings),
            accepted: caveats::acceptances(&outcome.warnings),
            not_judged: outcome.not_judged.clone(),
        }
    }
}

pub(super) fn reason(problems: &Problems) -> String {
    let one = |problem: &Problem| {
        problem
            .help
            .as_ref()
            .map_or(problem.message.clone(), |help| format!("{} ({help})", problem.message))
    };
    problems.iter().take(3).map(one).collect::<Vec<_>>().join("; ")
}

/// A set of points: a sweep's grid, or random samples.
pub trait Design: Sync {
    fn study(&self) -> &Study;
    fn count(&self) -> u64;
    /// What the fields of a row are.
    fn columns(&self) -> Vec<ResultColumn>;
    /// What decides the points, in the words of the command line.
    fn description(&self) -> Vec<String>;
    fn row(&self, index: u64, context: &Context) -> Row;
}

/// Runs the points `indices` and hands them to `take` in that order, a batch at a time.
/// Cancelling drops the batch in hand, so what was handed over is always whole.
pub fn run_in_order(
    design: &dyn Design,
    mut indices: impl Iterator<Item = u64>,
    context: &Context,
    mut take: impl FnMut(Vec<Row>) -> Result<()>,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    let mut size = threads;
    // The models report their own progress, which is not that of the whole.
    let inner = context.quiet();
    let mut ready = Vec::new();
    loop {
        let batch: Vec<u64> = indices.by_ref().take(size).collect();
        let started = Instant::now();
        if batch.is_empty() {
            return if ready.is_empty() { Ok(()) } else { take(ready) };
        }
        let mut rows = Vec::new();
        let mut taken = Ok(());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                batch.par_iter().map(|index| design.row(*index, &inner)).collect_into_vec(&mut rows)
            });
            // The last batch is written while this one is computed.
            if !ready.is_empty() {
                taken = take(std::mem::take(&mut ready));
            }
        });
        taken.and_then(|()| context.checkpoint())?;
        ready = rows;
        if started.elapsed() < BATCH_TIME {
            size = (2 * size).min(2048 * threads);
        }
    }
}

/// Every point of a design, held in memory.
pub(super) fn run_all(design: &dyn Design, context: &Context) -> Result<Vec<Row>> {
    let mut all = Vec::new();
    run_in_order(design, 0..design.count(), context, |rows| {
        all.extend(rows);
        context.advance(all.len(), design.count() as usize)
    })?;
    Ok(all)
}

/// `study` with some values replaced.
pub(super) fn varied(study: &Study, entries: impl IntoIterator<Item = Entry>) -> Study {
    let mut study = study.clone();
    entries.into_iter().for_each(|entry| study.put(entry));
    study
}

/// Refuses a study that is wrong whatever is varied, and reads the files that it names, so that
/// provenance is complete before the first result is written.
pub(super) fn check_fixed_part(
    study: &Study,
    first: &Study,
    is_varied: impl Fn(&str) -> bool,
) -> Result<()> {
    let mut problems = Problems::new();
    for problem in
        first.inputs()?.1.iter().filter(|problem| !problem.key.as_deref().is_some_and(&is_varied))
    {
        problems.push(problem.clone());
    }
    problems.finish()?;
    // What both the study as written and its first point get wrong is no point's own fault.
    if let (Err(written), Err(at_first)) = (study.check(), first.check())
        && written == at_first
        && !written.iter().any(|problem| problem.key.as_deref().is_some_and(&is_varied))
    {
        return Err(written);
    }
    read_named_files(first, first.document().entries().iter().map(AsRef::as_ref));
    Ok(())
}

fn read_named_files<'a>(study: &Study, entries: impl Iterator<Item = &'a Entry>) {
    let Ok(schema) = study.schema() else { return };
    for entry in entries.filter(|entry| {
        schema
            .find(&entry.key)
            .is_some_and(|spec| matches!(spec.declared.kind, Kind::File | Kind::List(Kind::File)))
    }) {
        let names = if let Raw::List(names) = &entry.raw {
            names.as_slice()
        } else {
            std::slice::from_ref(&entry.raw)
        };
        // One that cannot be read fails the points that need it.
        names
            .iter()
            .for_each(|name| drop(study.files().open(&entry.folder.join(name.to_string()))));
    }
}

/// Every combination of some variations. The last varies fastest.
pub struct Plan {
    study: Study,
    /// The study at the first point, from which the others are made.
    template: Study,
    pub(super) variations: Vec<Variation>,
    pub(super) readers: Vec<MetricReader>,
    /// What the readers need of each point.
    scope: Scope,
    count: u64,
}

impl Plan {
    pub fn new(study: &Study, mut variations: Vec<Variation>, metrics: &[String]) -> Result<Self> {
        for variation in variations.iter_mut().filter(|variation| variation.count() <= MAX_POINTS) {
            variation.go_round_if_direction(study);
            variation.round_if_whole(study);
        }
        check_variations(study, &variations)?;
        let count = variations
            .iter()
            .try_fold(1_u64, |count, variation| count.checked_mul(variation.count()));
        let count = count.filter(|count| *count <= MAX_POINTS).ok_or_else(|| {
            Problem::new(format!("the sweep has more than {MAX_POINTS} points"))
                .help("use fewer steps, or `sample`")
        })?;
        let mut plan = Self {
            study: study.clone(),
            template: study.clone(),
            variations,
            readers: Vec::new(),
            scope: Scope::default(),
            count,
        };
        for doubt in plan.variations.iter().flat_map(|variation| &variation.doubts) {
            plan.study.raise(doubt.clone());
            plan.template.raise(doubt.clone());
        }
        let first = plan.point(0).0;
        check_fixed_part(study, &first, |key| {
            plan.keys().any(|(varied, _)| varied.to_string() == key)
        })?;
        for variation in plan.variations.iter().filter(|variation| variation.range().is_none()) {
            let entries: Vec<Entry> = (0..variation.count())
                .flat_map(|at| variation.entries(variation.values(at)))
                .collect();
            read_named_files(study, entries.iter());
        }
        plan.readers = MetricReader::named(&first, metrics)
            .or_else(|problems| MetricReader::named(study, metrics).map_err(|_| problems))?;
        plan.scope = MetricReader::scope(&plan.readers);
        plan.template = first.into_template();
        Ok(plan)
    }

    pub(super) fn keys(
        &self,
    ) -> impl Iterator<Item = &(standoff_core::Key, Option<standoff_core::units::Unit>)> {
        self.variations.iter().flat_map(|variation| &variation.keys)
    }

    /// The study at a point, and the values that it was given.
    fn point(&self, index: u64) -> (Study, Vec<Field>) {
        let mut stride = self.count;
        let mut study = self.template.clone();
        let mut fields = Vec::new();
        for variation in &self.variations {
            stride /= variation.count();
            let step = index / stride % variation.count();
            let values = if let Some(range) = variation.range() {
                // Its number is known, and need not be read back from its text.
                let number = range.point(step);
                fields.push(Field::Number(range.wrapped(number)));
                vec![range.raw(number)]
            } else {
                let values = variation.values(step);
                fields.extend(values.iter().zip(&variation.keys).map(
                    |(raw, (_, unit))| match unit {
                        Some(unit) => number_in(raw, unit).into(),
                        None => Field::Text(raw.to_string()),
                    },
                ));
                values
            };
            variation.entries(values).for_each(|entry| study.put(entry));
        }
        (study, fields)
    }
}

pub(super) fn check_variations(study: &Study, variations: &[Variation]) -> Result<()> {
    let mut problems = Problems::new();
    let mut seen = Vec::new();
    for variation in variations {
        problems.keep(variation.check(study));
        for (key, _) in &variation.keys {
            if seen.contains(&key) {
                problems.push(variation.problem(format!("`{key}` is varied twice")));
            }
            seen.push(key);
        }
    }
    if variations.is_empty() {
        problems.push(Problem::new("nothing is varied").help("add --vary \"PATH=2 in..12 in\""));
    }
    problems.finish()
}

impl Design for Plan {
    fn study(&self) -> &Study {
        &self.study
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn columns(&self) -> Vec<ResultColumn> {
        let keys = self.keys().map(|(key, unit)| ResultColumn::new(key.to_string(), unit.clone()));
        keys.chain(
            self.readers
                .iter()
                .map(|reader| ResultColumn::new(&reader.name, Some(reader.unit.clone()))),
        )
        .collect()
    }

    fn description(&self) -> Vec<String> {
        self.variations.iter().map(|variation| format!("vary {}", variation.describe())).collect()
    }

    fn row(&self, index: u64, context: &Context) -> Row {
        let (study, fields) = self.point(index);
        Row::new(
            index,
            fields,
            &self.readers,
            &study,
            &study.evaluate(&context.with_scope(self.scope.clone())),
        )
    }
}
