//! Monte Carlo uncertainty: runs a study on random draws from its `[uncertainty]` table.

use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};
use standoff_core::outcome::{
    Axis, Cell, Chart, Mark, Metric, Observation, ResultColumn, ResultTable,
};
use standoff_core::text::significant;
use standoff_core::{Context, Outcome, Problem, Result, row};

use super::metric_reader::MetricReader;
use super::plan::{Design, Field, Row, check_fixed_part, reason, run_all, varied};
use super::statistics::{self, Estimate};
use super::sweep::{table, tally};
use crate::study::codes::{DISTRIBUTION_CUT, FEW_OBSERVATIONS, POINTS_IN_DOUBT};
use crate::study::uncertainty::{self, Correlations, Draw, Uncertain};
use crate::study::{Evaluation, Judged, Study, Verdict, metrics_only};

/// The most samples. Percentiles need them all in memory.
const MAX_SAMPLES: u64 = 1_000_000;

const PERCENTILES: [f64; 7] = [1.0, 5.0, 25.0, 50.0, 75.0, 95.0, 99.0];
const BINS: usize = 24;

/// Whether to find which inputs matter, at the cost of one more run a sample for each, and one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Ranking {
    /// First-order and total Sobol indices
    Sobol,
    /// No ranking: one run a sample
    None,
}

pub struct Sampling {
    study: Study,
    /// The study at its medians, from which the samples are made.
    template: Study,
    inputs: Vec<Uncertain>,
    correlations: Correlations,
    readers: Vec<MetricReader>,
    /// The limits of the study at its medians.
    limits: Vec<Judged>,
    observations: Vec<Observation>,
    samples: u64,
    seed: u64,
    ranking: Ranking,
}

impl Sampling {
    /// With no `metrics`, it follows the headline metric and those that the limits judge.
    pub fn new(
        study: &Study,
        samples: u64,
        seed: u64,
        metrics: &[String],
        ranking: Ranking,
    ) -> Result<Self> {
        if !(2..=MAX_SAMPLES).contains(&samples) {
            return Err(Problem::new(format!("cannot take {samples} samples"))
                .help(format!("ask for 2 to {MAX_SAMPLES}"))
                .into());
        }
        let table = study.inputs()?.0;
        let (inputs, correlations) = uncertainty::read(study, &table)?;
        if inputs.is_empty() {
            let help = "add a table such as [uncertainty.\"wind.speed\"] with distribution = \"normal\", mean and sigma";
            return Err(Problem::new("the study has no `uncertainty` table")
                .at(study.site())
                .help(help)
                .into());
        }
        let at_medians = |study: &Study| {
            varied(study, inputs.iter().map(|input| input.entry(&input.quantile(0.5), study)))
        };
        let median = at_medians(study);
        check_fixed_part(study, &median, |_| false)?;
        let typical = median.evaluate(&metrics_only(&Context::new(), []))?;
        let ignored = median.ignored_overrides()?;
        if let Some(input) = inputs.iter().find(|input| ignored.contains(&input.key)) {
            let problem = Problem::new(format!(
                "`{}` is uncertain, but the study does not use it",
                input.key
            ));
            let help = "take it out of `uncertainty`, or remove with --unset what takes its place";
            return Err(problem.at(input.site.clone()).help(help).into());
        }
        let mut names = metrics.to_vec();
        if names.is_empty() {
            let judged = typical.limits.iter().map(|judged| &judged.limit.metric);
            for name in
                typical.outcome.metrics.first().map(|metric| &metric.name).into_iter().chain(judged)
            {
                if !names.contains(name) {
                    names.push(name.clone());
                }
            }
        }
        let ranking = if correlations.groups.len() == 1 { Ranking::None } else { ranking };
        let mut study = study.clone();
        table.warnings().into_iter().for_each(|doubt| study.raise(doubt));
        for key in inputs.iter().map(|input| &input.key) {
            // A script sets a value for its own runs, and then makes it uncertain.
            if study.is_overridden(key) && !study.is_run_by_script() {
                let text = format!("{key} is set, but is drawn from its distribution instead");
                study.raise(crate::study::codes::UNUSED_OVERRIDE.warning(text));
            }
        }
        Ok(Self {
            template: at_medians(&study).into_template(),
            study,
            correlations,
            readers: MetricReader::named(&median, &names)?,
            inputs,
            limits: typical.limits,
            observations: typical.outcome.observations,
            samples,
            seed,
            ranking,
        })
    }

    pub fn evaluation(&self, context: &Context) -> Result<Evaluation> {
        Ok(self.summarise(&run_all(self, context)?))
    }

    fn run(&self, draws: &[Draw], context: &Context) -> Result<Evaluation> {
        varied(
            &self.template,
            self.inputs.iter().zip(draws).map(|(input, draw)| input.entry(draw, &self.study)),
        )
        .evaluate(context)
    }

    /// The keys of each group of inputs that is ranked as one.
    fn group_names(&self) -> impl Iterator<Item = String> {
        let name = |group: &Vec<usize>| {
            group
                .iter()
                .map(|at| self.inputs[*at].key.to_string())
                .collect::<Vec<_>>()
                .join(" and ")
        };
        self.correlations.groups.iter().map(name)
    }

    /// The field of metric `reader` in run `run`: the sample, the second draw, then each mixture.
    fn field(&self, row: &Row, run: usize, reader: usize) -> Option<f64> {
        row.fields
            .get(self.inputs.len() + run * self.readers.len() + reader)
            .and_then(Field::number)
    }

    pub fn summarise(&self, rows: &[Row]) -> Evaluation {
        let mut outcome = Outcome::new();
        outcome.observations = self.observations.clone();
        self.chances(&mut outcome, rows);
        for (at, reader) in self.readers.iter().enumerate() {
            let mut values: Vec<f64> = rows
                .iter()
                .filter_map(|row| self.field(row, 0, at))
                .map(|n| reader.unit.of(n).si())
                .collect();
            if values.len() < rows.len() {
                outcome.raise(POINTS_IN_DOUBT.warning(format!(
                    "{} has a value in only {} of the samples, and its figures are of those",
                    reader.name,
                    values.len()
                )));
            }
            if values.len() >= 2 {
                values.sort_by(f64::total_cmp);
                spread(&mut outcome, reader, &values);
                outcome.tables.extend(self.rank(at, rows));
            }
        }
        tally(&mut outcome, rows, "samples");
        self.inputs
            .iter()
            .filter_map(|input| input.truncation_note().cloned())
            .for_each(|truncation_note| outcome.raise(DISTRIBUTION_CUT.warning(truncation_note)));
        for (key, count) in
            self.inputs.iter().filter_map(|input| Some((&input.key, input.observations()?)))
        {
            // No draw lies beyond the observations, though a new one would once in this many.
            let share = significant(200.0 / (count + 1) as f64, 2);
            let text = format!(
                "{key} is drawn from {count} observations; about {share}% of new ones would lie beyond them"
            );
            outcome.raise(FEW_OBSERVATIONS.warning(text));
        }
        let but = if self.correlations.are_independent() {
            ""
        } else {
            ", but for the correlations that are given"
        };
        outcome.assume(format!("The uncertain inputs are independent{but}. Intervals are 95 % and cover the sampling error alone."));
        if self.study.is_run_by_script() {
            let own =
                self.columns().into_iter().take(self.inputs.len() + self.readers.len()).collect();
            outcome.tables.push(table(ResultTable::new("samples", "Samples"), own, rows));
        }
        let mut evaluation = self.study.summary("sample", "uncertainty", outcome);
        evaluation.provenance.overrides.extend(self.description());
        evaluation
    }

    /// A sample that failed or could not be judged is never counted as GO.
    fn chances(&self, outcome: &mut Outcome, rows: &[Row]) {
        if self.limits.is_empty() {
            return;
        }
        let chance = |counts: &dyn Fn(&Row) -> bool| {
            statistics::proportion(rows.iter().filter(|row| counts(row)).count(), rows.len())
        };
        let mut table = ResultTable::new("limits", "The chance of breaking each limit")
            .text("name")
            .number("probability")
            .number("low")
            .number("high");
        for limit in self.limits.iter().map(|judged| &judged.limit) {
            let Estimate { value, low, high } = chance(&|row| row.broken.contains(&limit.name));
            table.push(row![limit.name.as_str(), value, low, high]);
        }
        outcome.tables.push(table);
        let no_go = chance(&|row| row.verdict == Ok(Verdict::NoGo));
        let not_go = chance(&|row| row.verdict != Ok(Verdict::Go));
        for (name, estimate) in [("probability_no_go", no_go), ("probability_not_go", not_go)] {
            outcome
                .metrics
                .push(with_interval(Metric::new(name, estimate.value.into(), "1"), estimate));
        }
    }

    fn rank(&self, reader: usize, rows: &[Row]) -> Option<ResultTable> {
        let indices = |input: usize| {
            let runs = |row: &Row| {
                Some([
                    self.field(row, 0, reader)?,
                    self.field(row, 1, reader)?,
                    self.field(row, 2 + input, reader)?,
                ])
            };
            statistics::sobol(&rows.iter().filter_map(runs).collect::<Vec<_>>())
        };
        let mut ranked: Vec<_> = self
            .group_names()
            .enumerate()
            .map(|(at, name)| Some((name, indices(at)?)))
            .collect::<Option<_>>()?;
        ranked.sort_by(|a, b| b.1[1].value.total_cmp(&a.1[1].value));
        let name = &self.readers[reader].name;
        let table = ResultTable::new(
            format!("ranking.{name}"),
            format!("Which inputs matter to {name}: Sobol indices"),
        )
        .text("name");
        let mut table =
            table.number("total").number("total_error").number("first").number("first_error");
        for (key, [first, total]) in ranked {
            let reach = |estimate: Estimate| estimate.high.map(|high| high - estimate.value);
            table.push(row![key, total.value, reach(total), first.value, reach(first)]);
        }
        Some(table)
    }
}

/// States an estimate's interval, and as its error the longer side of it.
fn with_interval(metric: Metric, Estimate { value, low, high }: Estimate) -> Metric {
    let end = |end: Option<f64>| {
        end.map_or("unbounded".to_owned(), |si| significant(metric.unit.count(si), 3))
    };
    let note = format!("95%: {} to {}", end(low), end(high));
    let mut metric = metric.with_note(note);
    metric.error = low.zip(high).map(|(low, high)| {
        standoff_core::units::Quantity::new(
            (high - value).max(value - low),
            metric.value.dimension(),
        )
    });
    metric
}

/// The mean, percentiles and histogram of one metric's sorted values, which are in SI.
fn spread(outcome: &mut Outcome, reader: &MetricReader, sorted: &[f64]) {
    let MetricReader { name, unit } = reader;
    let table = ResultTable::new(format!("percentiles.{name}"), format!("Percentiles of {name}"))
        .text("name");
    let mut table = ["value", "low", "high"]
        .into_iter()
        .fold(table, |table, column| table.column(column, Some(unit.clone())));
    let percentiles = PERCENTILES
        .map(|percent| (format!("p{percent}"), statistics::quantile(sorted, percent / 100.0)));
    for (label, estimate) in
        [("mean".to_owned(), statistics::mean(sorted))].into_iter().chain(percentiles)
    {
        if ["mean", "p5", "p50", "p95"].contains(&label.as_str()) {
            let value = standoff_core::units::Quantity::new(estimate.value, unit.dimension());
            outcome.metrics.push(with_interval(
                Metric::new(format!("{name}.{label}"), value, unit.name()),
                estimate,
            ));
        }
        table.push(vec![
            Cell::Text(label),
            estimate.value.into(),
            estimate.low.into(),
            estimate.high.into(),
        ]);
    }
    outcome.tables.push(table);

    let least = sorted[0];
    let most = sorted[sorted.len() - 1];
    let by_ratios = least > 0.0 && most > 100.0 * least;
    let warp = |value: f64| if by_ratios { value.ln() } else { value };
    let unwarp = |value: f64| if by_ratios { value.exp() } else { value };
    let start = warp(least);
    let width = (warp(most) - warp(least)) / BINS as f64;
    let mut counts = [0.0; BINS];
    sorted
        .iter()
        .for_each(|value| counts[(((warp(*value) - start) / width) as usize).min(BINS - 1)] += 1.0);
    let across = Axis::in_unit(name, unit.clone());
    let chart = Chart::new(
        format!("histogram.{name}"),
        format!("Histogram of {name}"),
        if by_ratios { across.log() } else { across },
        Axis::number("samples"),
    );
    let bars = counts
        .into_iter()
        .enumerate()
        .map(|(bin, count)| (unwarp(start + width * (bin as f64 + 0.5)), count));
    outcome.charts.push(chart.with(Mark::Bars, "samples", bars));
}

impl Design for Sampling {
    fn study(&self) -> &Study {
        &self.study
    }

    fn count(&self) -> u64 {
        self.samples
    }

    fn columns(&self) -> Vec<ResultColumn> {
        let mut runs = vec![String::new()];
        if self.ranking == Ranking::Sobol {
            runs.push(" with all redrawn".to_owned());
            runs.extend(self.group_names().map(|name| format!(" with {name} redrawn")));
        }
        let inputs = self
            .inputs
            .iter()
            .map(|input| ResultColumn::new(input.key.to_string(), input.unit().cloned()));
        let readers = |run: &String| {
            self.readers
                .iter()
                .map(|p| ResultColumn::new(format!("{}{run}", p.name), Some(p.unit.clone())))
                .collect::<Vec<_>>()
        };
        inputs.chain(runs.iter().flat_map(readers)).collect()
    }

    fn description(&self) -> Vec<String> {
        vec![format!("{} samples from seed {}", self.samples, self.seed)]
    }

    /// Each sample has a random stream of its own, so it is the same in any shard and on any thread.
    fn row(&self, index: u64, context: &Context) -> Row {
        let mut random = ChaCha12Rng::seed_from_u64(self.seed);
        random.set_stream(index);
        let mut draw = || -> Vec<Draw> {
            let uniform = |_| ((random.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
            let probabilities =
                self.correlations.apply(&self.inputs.iter().map(uniform).collect::<Vec<_>>());
            self.inputs
                .iter()
                .zip(probabilities)
                .map(|(input, probability)| input.quantile(probability))
                .collect()
        };
        let first = draw();
        let second = draw();
        let context = MetricReader::context(&self.readers, context);
        let fields = first
            .iter()
            .map(|draw| {
                draw.number.map_or_else(|| Field::Text(draw.raw.to_string()), Field::Number)
            })
            .collect();
        let mut row =
            Row::new(index, fields, &self.readers, &self.study, &self.run(&first, &context));
        let mixed = |group: &Vec<usize>| -> Vec<Draw> {
            (0..first.len())
                .map(|at| if group.contains(&at) { &second } else { &first }[at].clone())
                .collect()
        };
        for values in [second.clone()]
            .into_iter()
            .chain(self.correlations.groups.iter().map(mixed))
            .filter(|_| self.ranking == Ranking::Sobol)
        {
            let run = self.run(&values, &context);
            row.fields.extend(self.readers.iter().map(|reader| {
                Field::from(run.as_ref().ok().and_then(|run| reader.read(&run.outcome)))
            }));
            row.warnings
                .extend(run.err().map(|problems| {
                    format!("a run for the ranking failed: {}", reason(&problems))
                }));
        }
        row
    }
}
