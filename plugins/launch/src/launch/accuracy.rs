//! Holds the mixtures of flown pieces to a direct Monte Carlo simulation.
//!
//! Every simulated piece is flown from its own time, beta, turn and errors. Those errors are drawn
//! wider than they are and weighted back, to reach the tails. The two are compared over cells of many
//! sizes, wherever the simulation is good to 4 %. The fall itself, and how it follows the wind, is
//! held to a second integrator in `tests/launch/falls.rs`.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::DVec3;
use kurbo::{Point, Rect, Vec2};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use standoff_core::units::{FOOT, Speed};
use standoff_core::{Context, Model, Outcome, Trial};

use super::{Case, FLIGHT_EXAMPLE, Launch, flying};
use crate::catalogue::Class;
use crate::debris::{ERROR, NEAR_PAD, NEAR_PAD_ERROR};
use crate::density::Density;
use crate::earth::{self, area_scale};
use crate::fall::{Piece, Sky};
use crate::flight::{Breakup, Flown};
use crate::geometry::Patch;

/// The errors are drawn this many times as wide as they are, in half of the pieces.
const WIDENING: f64 = 1.8;

/// The most relative noise of a cell that is compared.
const MOST_NOISE: f64 = 0.04;

/// The bounds of the model over the simulation: where the risk is above a hundredth of the highest,
/// in the tails, and near the pad.
const CORE: Range<f64> = 0.85..1.25;
const TAILS: Range<f64> = 1.0 / (1.0 + ERROR)..f64::INFINITY;
const AT_PAD: Range<f64> = 1.0 / (1.0 + NEAR_PAD_ERROR)..1.6;

/// The pieces for each case. `STANDOFF_PIECES` asks for more, as for the figures in the manual.
fn pieces() -> usize {
    std::env::var("STANDOFF_PIECES").map_or(600_000, |count| count.parse().unwrap())
}

/// A piece that is ready to fly.
struct Drawn<'a> {
    piece: Piece,
    class: &'a Class,
    /// The error of its wind, in standard deviations.
    wind: Vec2,
    weight: f64,
}

fn draw<'a>(flown: &'a Flown, breakup: &'a Breakup, random: &mut Random) -> Drawn<'a> {
    let width = if random.random() { WIDENING } else { 1.0 };
    let mut uniform = || random.random::<f64>();
    let mut normal = || (-2.0 * (1.0 - uniform()).ln()).sqrt() * (TAU * uniform()).cos();
    let scores: [f64; 8] = std::array::from_fn(|_| width * normal());
    let square: f64 = scores.iter().map(|score| score * score).sum();
    let wide_over_true = (square / 2.0 * (1.0 - WIDENING.powi(-2))).exp() / WIDENING.powi(8);

    let classes = &breakup.catalogue.classes;
    let class = &classes[(uniform() * classes.len() as f64) as usize];
    let [first, last] = breakup.times.map(|time| time.si());
    let time = first + (last - first) * uniform();
    let state = flown.trajectory.at(time + breakup.delay());
    let speed_sigma = class.imparted_sigma().si().hypot(breakup.dispersion.speed.si());
    let [least, most] = class.beta.map(|beta| beta.si());
    let mut piece = Piece {
        position: state.position + DVec3::from_slice(&scores) * breakup.dispersion.position.si(),
        velocity: state.velocity + DVec3::from_slice(&scores[3..]) * speed_sigma,
        beta: least * (most / least).powf(uniform()),
    };
    if let Some(turn) = breakup.turn {
        let ahead = state.velocity.try_normalize().unwrap_or(earth::up(state.position));
        let (one, other) = ahead.any_orthonormal_pair();
        let (sin, cos) = (turn.angle * uniform()).sin_cos();
        let around = TAU * uniform();
        let change = (ahead * (cos - 1.0) + (one * around.cos() + other * around.sin()) * sin)
            * turn.acceleration
            * turn.duration;
        piece.velocity += change;
        piece.position += change * turn.duration / 2.0;
    }
    // Every case has an even density of failures.
    let expected = flown.probability(breakup, first, last) * class.count * classes.len() as f64;
    Drawn {
        piece,
        class,
        wind: Vec2::new(scores[6], scores[7]),
        weight: expected * 2.0 / (1.0 + wide_over_true),
    }
}

/// Where the pieces of a case come down, each with the area that it harms times its probability: on
/// the ground for a person, and at `level` for an aircraft.
fn simulate(case: &Case, level: f64) -> [Vec<(Point, f64)>; 2] {
    const BATCH: usize = 2000;
    let flown = case.flight.flown.as_ref().unwrap();
    let air = &case.debris.as_ref().unwrap().air;
    let airframe = case.targets.airspace.as_ref().unwrap().airframe;
    let levels = [air.ground, level];
    let downwind = flown.projection.turned(air.surface_wind().0).normalize();
    let batches = pieces() / BATCH / flown.breakups.len();
    let batch = |index: usize| {
        let mut random = Random::seed_from_u64(index as u64);
        let drawn: Vec<Drawn> = (0..BATCH)
            .map(|_| draw(flown, &flown.breakups[index / batches], &mut random))
            .collect();
        let falls = Sky::new(air, &flown.projection, &levels)
            .fly(&drawn.iter().map(|one| one.piece).collect::<Vec<_>>());
        let mut harms = [Vec::new(), Vec::new()];
        for (Drawn { class, wind, weight, .. }, fall) in drawn.iter().zip(falls) {
            let fall = fall.unwrap();
            let impact = fall.crossings[0];
            let horizontal_speed =
                (downwind * impact.horizontal_speed + *wind * air.surface_wind().1).length();
            let harmful =
                class.harmful_share(Speed::from_si(horizontal_speed.hypot(impact.sink)), 0.0);
            let on_ground =
                class.casualty_area_at((horizontal_speed / impact.sink).min(20.0)) * harmful;
            let in_air = airframe.exposed_area(class, 1.0 / fall.crossings[1].sink.max(1.0));
            for (at, area) in [on_ground, in_air]
                .into_iter()
                .enumerate()
                .filter(|(at, _)| fall.apogee > levels[*at])
            {
                let place = fall.crossings[at].at + *wind * fall.crossings[at].wind_sigma;
                let harm = area.si() * weight * area_scale(place) / (batches * BATCH) as f64;
                harms[at].push((place + flown.projection.correction(place), harm));
            }
        }
        harms
    };
    let all: Vec<[Vec<(Point, f64)>; 2]> =
        (0..batches * flown.breakups.len()).into_par_iter().map(batch).collect();
    [0, 1].map(|at| all.iter().flat_map(|harms| &harms[at]).copied().collect())
}

/// One cell: the simulated mean, its relative noise, and the model's mean over the simulated one.
struct Comparison {
    cell: Rect,
    simulated: f64,
    noise: f64,
    ratio: f64,
}

fn compare(harms: &[(Point, f64)], model: &Density) -> Vec<Comparison> {
    let of_size = |doublings: i32| {
        let width = 20.0 * 2_f64.powi(doublings);
        let length = 3.0 * width;
        let mut sums: FxHashMap<(i32, i32), [f64; 2]> = FxHashMap::default();
        for (at, harm) in harms {
            let [sum, square] = sums
                .entry(((at.x / length).round() as i32, (at.y / width).round() as i32))
                .or_default();
            *sum += harm;
            *square += harm * harm;
        }
        let comparison = |((column, row), [sum, square]): ((i32, i32), [f64; 2])| {
            let noise = square.sqrt() / sum;
            (noise < MOST_NOISE).then(|| {
                let cell = Rect::from_center_size(
                    (f64::from(column) * length, f64::from(row) * width),
                    (length, width),
                );
                let corners = [
                    (cell.x0, cell.y0),
                    (cell.x1, cell.y0),
                    (cell.x1, cell.y1),
                    (cell.x0, cell.y1),
                ];
                let mean = model
                    .over(cell.center(), &[Patch::Quadrilateral(corners.map(Point::from))])
                    .mean;
                Comparison {
                    cell,
                    simulated: sum / cell.area(),
                    noise,
                    ratio: mean * cell.area() / sum,
                }
            })
        };
        sums.into_iter().filter_map(comparison).collect::<Vec<_>>()
    };
    (0..12).into_par_iter().flat_map_iter(of_size).collect()
}

/// Holds the ratios to their bounds, allowing each cell three times its noise. Gives what is out.
fn judge(name: &str, cells: &[Comparison]) -> Vec<String> {
    let highest = cells.iter().map(|one| one.simulated).fold(0.0, f64::max);
    let lowest = cells.iter().map(|one| one.simulated).fold(highest, f64::min);
    let is_at_pad = |one: &&Comparison| {
        (one.cell.center().to_vec2().length() + one.cell.width() / 2.0) < NEAR_PAD.si()
    };
    let (at_pad, others): (Vec<_>, Vec<_>) = cells.iter().partition(is_at_pad);
    let (core, tails): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|one| one.simulated > highest / 100.0);
    let mut faults = Vec::new();
    for (part, cells, bounds) in
        [("core", core, CORE), ("tails", tails, TAILS), ("pad", at_pad, AT_PAD)]
    {
        let least = |one: &Comparison| one.ratio * (1.0 + 3.0 * one.noise);
        let most = |one: &Comparison| one.ratio * (1.0 - 3.0 * one.noise);
        let Some(low) = cells.iter().min_by(|a, b| least(a).total_cmp(&least(b))) else { continue };
        let Some(high) = cells.iter().max_by(|a, b| most(a).total_cmp(&most(b))) else { continue };
        let show = |one: &Comparison| {
            format!("{:.2} at {:.0} by {:.0} m", one.ratio, one.cell.center(), one.cell.height())
        };
        let text = format!(
            "{name}, {} cells of the {part} (to {:.0e}): {}, to {}",
            cells.len(),
            lowest / highest,
            show(low),
            show(high)
        );
        println!("{text}");
        faults.extend((least(low) < bounds.start || most(high) > bounds.end).then_some(text));
    }
    assert!(name.ends_with("air") || cells.len() > 50, "{name}: only {} cells", cells.len());
    faults
}

/// Checks one class of `pieces` on the example's trajectory and sounding. `changes` are to its mode.
fn check(name: &str, pieces: &str, changes: &[&str]) {
    let study = r#"
        site = { latitude = "28.49 deg", longitude = "-80.58 deg", azimuth = "110 deg" }
        vehicle = { failure_probability = 1e-6, stage_time = "130 s" }
        trajectory = { file = "trajectory.csv", position_error = "40 m", speed_error = "4 m/s" }
        aloft = { file = "sounding.csv", error = "3 m/s" }
        aircraft = { file = "aircraft.csv", levels = "30000 ft" }
        failure.any = { share = 1, debris = "pieces.csv" }
    "#;
    let trial = FLIGHT_EXAMPLE
        .files
        .iter()
        .fold(Trial::new(&Launch, study), |trial, (name, text)| trial.file(name, text));
    let trial = trial.file(
        "pieces.csv",
        format!("count,mass [kg],area [m^2],beta [kg/m^2],imparted_speed [m/s]\n{pieces}\n"),
    );
    let trial = changes.iter().fold(trial, |trial, change| trial.set(*change));
    let case = Launch.read(&trial.inputs().unwrap()).unwrap();
    let case = flying::fly(&case, &Context::new(), &mut Outcome::new()).unwrap();
    let debris = case.debris.as_ref().unwrap();
    let level = 30_000.0 * FOOT;
    let [on_ground, in_air] = simulate(&case, level.si());
    let aircraft = debris.aircraft_hits(case.targets.airspace.as_ref().unwrap().airframe, level);
    let faults = [
        judge(name, &compare(&on_ground, debris.open())),
        judge(&format!("{name} air"), &compare(&in_air, &aircraft)),
    ];
    assert!(faults.iter().all(Vec::is_empty), "{faults:#?}");
}

const TURN: &str =
    "failure.any.turn = { angle = '45 deg', duration = '5 s', acceleration = '20 m/s^2' }";
const WIDE_TURN: &str =
    "failure.any.turn = { angle = '180 deg', duration = '4 s', acceleration = '25 m/s^2' }";

#[test]
fn light_pieces_of_an_explosion() {
    check("light", "1,1,0.05,5-40,300", &[]);
}

#[test]
fn heavy_pieces_of_an_explosion() {
    check("heavy", "1,100,0.2,300-1400,60", &[]);
}

#[test]
fn pieces_of_a_turn() {
    check("turn", "1,8,0.1,50-150,100\n1,400,0.4,800-1400,30", &[TURN]);
}

#[test]
fn a_whole_vehicle_that_may_turn_any_way() {
    check("whole", "1,5000,10,2000,0", &[WIDE_TURN]);
}

#[test]
fn pieces_thrown_hard_near_the_pad() {
    check("pad", "1,8,0.1,50-400,200", &["vehicle.stage_time=20 s", TURN]);
}

#[test]
fn one_second_of_flight() {
    check("second", "1,8,0.1,20-300,150", &["failure.any.start=70 s", "failure.any.end=71 s"]);
}
