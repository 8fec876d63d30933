//! Fits a table of impacts to the impact points of a Monte Carlo simulation.

use kurbo::{Point, Rect, Vec2};
use serde_json::Value;
use standoff_core::files::InputFile;
use standoff_core::table::Table;
use standoff_core::units::{Length, Mass, Measure, Speed, Time};
use standoff_core::{All, Problem, Problems, Result};

use super::impacts::{Component, Impact, ImpactTable, MOST_ROWS, Misfit, PROPELLANT, SPEED, TIME};
use super::mixture::{Mixture, widening};
use super::normality;
use crate::codes::flight::{ONE_TIME, UNLANDED};
use crate::columns::whole_or_absent;
use crate::geometry::{around, in_units};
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
    /// A simulator writes zeros for a flight that was still in the air when it stopped.
    has_landed: bool,
}

/// Faster than anything falls, so that a yield which follows the speed is its greatest.
const ANY_SPEED: Speed = Speed::from_si(12_000.0);

/// The speed of sound in the warmest air at the ground, which turns a Mach number into a bound.
const FASTEST_SOUND: Speed = Speed::from_si(360.0);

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
        has_landed: at != Point::ORIGIN,
    };
    let samples = points.points().into_iter().enumerate().map(sample).collect();
    fit(samples, table.file(), stage)
        .map_err(|problem| problem.at(table.heading_problem("").site.map(|site| *site)).into())
}

/// Fits RocketPy's Monte Carlo output: a JSON object on each line, in metres east and north.
/// Older versions wrote Python's own dictionaries, with other names, and a closing line.
pub fn from_rocketpy(file: &InputFile, site: &Site, stage: Time) -> Result<ImpactTable> {
    let sample = |line: &str| {
        // Python writes these for a flight that failed, though JSON has no such words.
        let line =
            line.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null");
        let flight: Value = serde_json::from_str(&line)
            .or_else(|_| serde_json::from_str(&from_python(&line)))
            .map_err(|_| "this line is not one whole JSON object".to_owned())?;
        let number = |name: &str| flight.get(name).and_then(Value::as_f64);
        let length = |[name, older @ ..]: [&str; 3]| {
            number(name)
                .or_else(|| older.into_iter().find_map(number))
                .map(Length::from_si)
                .ok_or_else(|| format!("this flight has no number for `{name}`"))
        };
        let at = site.at_offset(
            length(["x_impact", "impact_x", "impactX"])?,
            length(["y_impact", "impact_y", "impactY"])?,
        );
        // `impact_velocity` is only the vertical part. No impact is faster than the flight ever was.
        let sinking = number("impact_velocity")
            .or(number("impactVelocity"))
            .map(|speed| Speed::from_si(speed.abs()));
        let fastest = number("max_mach_number").map(|mach| FASTEST_SOUND * mach);
        let speed = fastest.unwrap_or(ANY_SPEED).max(sinking.unwrap_or_default());
        let has_landed = at != Point::ORIGIN && sinking != Some(Speed::ZERO);
        Ok::<_, String>(Sample { time: None, at, propellant: None, speed: Some(speed), has_landed })
    };
    let text = file.text();
    let mut samples = Vec::new();
    let mut flights_run = 0;
    let mut problems = Problems::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        if let Some(promised) = completed_flights(line) {
            flights_run += promised;
            continue;
        }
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
    let lost = flights_run.saturating_sub(samples.len());
    let mut table = fit(samples, file, stage).map_err(|problem| problem.within(file.name()))?;
    if lost > 0 {
        let name = file.short_name();
        let text = format!(
            "{lost} of the {flights_run} flights that {name} counts are not in it, and their risk is not known"
        );
        table.warnings.push(UNLANDED.warning(text).with_size(lost as f64 / flights_run as f64));
    }
    Ok(ImpactTable { speed_is_bound: true, ..table })
}

/// A dictionary as Python prints it, in JSON.
fn from_python(line: &str) -> String {
    let mut json = line.replace('\'', "\"");
    for (python, plain) in
        [("np.float64(", ""), (")", ""), (": True", ": true"), (": False", ": false")]
    {
        json = json.replace(python, plain);
    }
    [": None", ": nan", ": inf", ": -inf"]
        .iter()
        .fold(json, |json, word| json.replace(word, ": null"))
}

/// The count in a closing line such as `Completed 100 iterations successfully.`
fn completed_flights(line: &str) -> Option<usize> {
    let (count, rest) = line.trim().strip_prefix("Completed ")?.split_once(' ')?;
    count
        .parse::<u32>()
        .ok()
        .filter(|_| rest.starts_with("iterations") && !rest.contains('{'))
        .map(|count| count as usize)
}

fn fit(mut samples: Vec<Sample>, file: &InputFile, stage: Time) -> Result<ImpactTable, Problem> {
    let name = file.short_name();
    let seconds = |sample: &Sample| sample.time.map_or(0.0, Time::si);
    samples.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let mut table = ImpactTable::default();
    let flights = samples.len();
    samples.retain(|sample| sample.has_landed);
    if samples.is_empty() {
        return Err(Problem::new("no flight has landed").help(UNLANDED.cure));
    }
    if samples.len() < flights {
        let lost = flights - samples.len();
        let text = format!(
            "{lost} of the {flights} flights of {name} never landed, and their risk is not known"
        );
        table.warnings.push(UNLANDED.warning(text).with_size(lost as f64 / flights as f64));
    }
    let mut mixtures: Vec<(Option<Mixture>, Vec<Vec2>)> = Vec::new();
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
        let scores: Vec<Vec2> =
            group.iter().map(|sample| in_units(sample.at - row.mean, row.sigma)).collect();
        let mixture = normality::departure(&scores).map(|_| Mixture::fit(&scores));
        let misfit = mixture.as_ref().and_then(|mixture| match mixture.0[..] {
            [(_, only)] => normality::departure(
                &scores.iter().map(|score| only.scores(score.to_point())).collect::<Vec<_>>(),
            ),
            _ => Some(format!("a mixture of {} normals", mixture.0.len())),
        });
        mixtures.push((mixture, scores));
        if let (Some(how), None) = (misfit, &table.misfit) {
            let points =
                around(samples.iter().map(|sample| Rect::from_points(sample.at, sample.at)));
            let how = format!("{how}{when}, in {name}");
            table.misfit = points.map(|points| Misfit { how, points });
        }
        table.rows.push(row);
        table.widened.push(widened(group, row));
    }
    let most = mixtures.iter().filter_map(|(mixture, _)| Some(mixture.as_ref()?.0.len())).max();
    let form =
        most.map_or("normal".to_owned(), |most| format!("a mixture of up to {most} normal(s)"));
    table
        .assumptions
        .push(format!("Impacts are {form}, fitted to the {} points of {name}.", samples.len()));
    let has_strays = |scores: &[Vec2]| Mixture::standard().strays(scores).next().is_some();
    if most.is_some() || mixtures.iter().any(|(_, scores)| has_strays(scores)) {
        add_components(&mut table, mixtures);
    }
    if let [only] = table.rows[..] {
        for rows in [&mut table.rows, &mut table.widened] {
            *rows = [Time::ZERO, stage].map(|time| Impact { time, ..rows[0] }).to_vec();
        }
        table.assumptions.push(format!("The points of {name} stand for a failure at any time."));
        if samples[0].time.is_some() {
            let text = format!("Every point of {name} is of a failure at {}", only.time);
            table.warnings.push(ONE_TIME.warning(text));
        }
    }
    Ok(table)
}

/// Gives `table` the mixture of each of its rows, which comes with its points. One stands for the
/// failures that are nearer to its row than to any other.
fn add_components(table: &mut ImpactTable, mixtures: Vec<(Option<Mixture>, Vec<Vec2>)>) {
    let middles = table.rows.windows(2).map(|pair| (pair[0].time + pair[1].time) / 2.0);
    let cuts: Vec<Time> =
        [Time::ZERO].into_iter().chain(middles).chain([Time::from_si(f64::MAX)]).collect();
    for (row, (mixture, scores)) in mixtures.into_iter().enumerate() {
        let mixture = mixture.unwrap_or_else(Mixture::standard);
        let component =
            |(weight, normal)| Component { weight, times: [cuts[row], cuts[row + 1]], normal };
        table.widened_components.extend(mixture.widened(&scores).0.into_iter().map(component));
        table.components.extend(mixture.0.into_iter().map(component));
        // Each component is widened about its own mean.
        table.widened[row].sigma = table.rows[row].sigma;
    }
}

/// `fit` with its spread two standard errors wider, and the worst propellant and speed of `group`.
fn widened(group: &[Sample], fit: Impact) -> Impact {
    Impact {
        sigma: fit.sigma * widening(group.len() as f64),
        propellant: group.iter().filter_map(|sample| sample.propellant).reduce(Mass::max),
        speed: group.iter().filter_map(|sample| sample.speed).reduce(Speed::max),
        ..fit
    }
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
        correlation: 0.0,
        propellant: mean(group.iter().map(|sample| sample.propellant)),
        speed: mean(group.iter().map(|sample| sample.speed)),
    }
}
