//! Fits a table of impacts to the impact points of a Monte Carlo simulation.

use kurbo::{Point, Vec2};
use serde_json::Value;
use standoff_core::files::InputFile;
use standoff_core::table::Table;
use standoff_core::units::{Length, Mass, Measure, Speed, Time};
use standoff_core::{All, Problem, Problems, Result};

use super::impacts::{Impact, ImpactTable, MOST_ROWS, PROPELLANT, SPEED, TIME, whole_or_absent};
use crate::geometry::in_units;
use crate::site::Site;

/// The fewest points from which a spread is estimated.
pub const FEWEST_POINTS: usize = 10;

/// One simulated impact.
#[derive(Clone, Copy)]
struct Sample {
    time: Option<Time>,
    at: Point,
    propellant: Option<Mass>,
    speed: Option<Speed>,
}

/// Fits a table with a row for each point.
pub fn from_table(table: &Table, site: &Site, stage: Time) -> Result<ImpactTable> {
    let (times, points, propellant, speeds) = (
        whole_or_absent(table, &TIME),
        site.locate(table),
        whole_or_absent(table, &PROPELLANT),
        whole_or_absent(table, &SPEED),
    )
        .all()?;
    let sample = |(row, at)| Sample {
        time: times[row],
        at,
        propellant: propellant[row],
        speed: speeds[row],
    };
    let samples = points.points().into_iter().enumerate().map(sample).collect();
    fit(samples, table.file(), stage)
        .map_err(|problem| problem.at(table.heading_problem("").site.map(|site| *site)).into())
}

/// Fits RocketPy's Monte Carlo output: a JSON object on each line, in metres east and north.
pub fn from_rocketpy(file: &InputFile, site: &Site, stage: Time) -> Result<ImpactTable> {
    let sample = |line: &str| {
        // Python writes these for a flight that failed, though JSON has no such words.
        let line =
            line.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null");
        let flight: Value = serde_json::from_str(&line)
            .map_err(|_| "this line is not one whole JSON object".to_owned())?;
        let number = |name: &str| flight.get(name).and_then(Value::as_f64);
        let length = |name: &str| {
            number(name)
                .map(Length::from_si)
                .ok_or_else(|| format!("this flight has no number for `{name}`"))
        };
        let at = site.at_offset(length("x_impact")?, length("y_impact")?);
        let speed = number("impact_velocity").map(|speed| Speed::from_si(speed.abs()));
        Ok::<_, String>(Sample { time: None, at, propellant: None, speed })
    };
    let (text, mut samples, mut problems) = (file.text(), Vec::new(), Problems::new());
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let help = "RocketPy writes one flight on each line; mend or remove this one";
        samples.extend(
            problems
                .keep(sample(line).map_err(|why| file.problem_on_line(index + 1, why).help(help))),
        );
        if problems.iter().len() >= 5 {
            break;
        }
    }
    problems.finish()?;
    Ok(fit(samples, file, stage).map_err(|problem| problem.within(file.name()))?)
}

fn fit(mut samples: Vec<Sample>, file: &InputFile, stage: Time) -> Result<ImpactTable, Problem> {
    let name = file.path().file_name().unwrap_or_default().to_string_lossy();
    let seconds = |sample: &Sample| sample.time.map_or(0.0, Time::si);
    samples.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let mut table = ImpactTable::default();
    for group in samples.chunk_by(|a, b| a.time == b.time) {
        let when = group[0].time.map(|time| format!(" at {time}")).unwrap_or_default();
        if group.len() < FEWEST_POINTS || table.rows.len() == MOST_ROWS {
            let help = format!(
                "give {FEWEST_POINTS} points or more at each of up to {MOST_ROWS} times; or, for a \
                 table of means, the columns sigma_downrange and sigma_crossrange"
            );
            return Err(Problem::new(format!(
                "cannot fit a spread to {} impact point(s){when}",
                group.len()
            ))
            .help(help));
        }
        let row = moments(group);
        if let Some(fault) = row.fault() {
            return Err(Problem::new(format!("in the fit to the points{when}, {fault}"))
                .help("the points must scatter both along and across the azimuth"));
        }
        if let (Some(how), true) = (departure(group, &row), table.warnings.is_empty()) {
            table
                .warnings
                .push(format!("Impact points are far from normal: {how}{when}, in {name}"));
        }
        table.rows.push(row);
    }
    table
        .assumptions
        .push(format!("Impacts are normal, fitted to the {} points of {name}.", samples.len()));
    if let [only] = table.rows[..] {
        table.rows = vec![Impact { time: Time::ZERO, ..only }, Impact { time: stage, ..only }];
        table.assumptions.push(format!("The points of {name} stand for a failure at any time."));
    }
    Ok(table)
}

/// The mean and the sample standard deviations.
fn moments(group: &[Sample]) -> Impact {
    fn mean<T: Measure>(values: impl ExactSizeIterator<Item = Option<T>>) -> Option<T> {
        let count = values.len() as f64;
        Some(T::from_si(values.map(|value| value.map(T::si)).sum::<Option<f64>>()? / count))
    }
    let count = group.len() as f64;
    let centre = group.iter().fold(Vec2::ZERO, |sum, sample| sum + sample.at.to_vec2()) / count;
    let deviation = |axis: fn(Vec2) -> f64| {
        let squares = group.iter().map(|sample| axis(sample.at.to_vec2() - centre).powi(2));
        (squares.sum::<f64>() / (count - 1.0)).sqrt()
    };
    Impact {
        time: group[0].time.unwrap_or_default(),
        mean: centre.to_point(),
        sigma: Vec2::new(deviation(|offset| offset.x), deviation(|offset| offset.y)),
        propellant: mean(group.iter().map(|sample| sample.propellant)),
        speed: mean(group.iter().map(|sample| sample.speed)),
    }
}

/// How the points differ most from independent normals, if by more than both matters and could be
/// chance: four standard errors.
fn departure(group: &[Sample], fit: &Impact) -> Option<String> {
    let count = group.len() as f64;
    let mean_of = |term: fn(Vec2) -> f64| {
        let scores = group.iter().map(|sample| in_units(sample.at - fit.mean, fit.sigma));
        scores.map(term).sum::<f64>() / count
    };
    // Each has its value, the least that matters, and its variance times the count.
    let measures = [
        ("correlation", mean_of(|z| z.x * z.y), 0.3, 1.0),
        ("downrange skew", mean_of(|z| z.x.powi(3)), 0.5, 6.0),
        ("crossrange skew", mean_of(|z| z.y.powi(3)), 0.5, 6.0),
        ("downrange excess kurtosis", mean_of(|z| z.x.powi(4)) - 3.0, 1.0, 24.0),
        ("crossrange excess kurtosis", mean_of(|z| z.y.powi(4)) - 3.0, 1.0, 24.0),
    ];
    let excess = measures.map(|(name, value, matters, variance): (_, f64, f64, f64)| {
        (value.abs() / matters.max(4.0 * (variance / count).sqrt()), name, value)
    });
    let (excess, name, value) = excess.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (excess > 1.0).then(|| format!("{name} {value:.2}"))
}
