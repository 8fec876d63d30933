//! The integral against a simulation of its definition, which shares no code with it: draw a time of
//! failure, draw an impact, and see whether the person is in its zone.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use standoff_core::Trial;

use crate::common::*;

const DRAWS: u32 = 300_000;

/// Time, mean, sigmas and tonnes.
const ROWS: [[f64; 6]; 3] = [
    [0.0, 0.0, 0.0, 150.0, 100.0, 150.0],
    [30.0, 1500.0, 200.0, 400.0, 250.0, 90.0],
    [70.0, 6000.0, -300.0, 900.0, 600.0, 5.0],
];

const POINTS: [(f64, f64); 6] = [
    (0.0, 0.0),
    (900.0, 500.0),
    (1800.0, 1300.0),
    (1500.0, -700.0),
    (3500.0, 900.0),
    (6000.0, 0.0),
];

/// Compares `zone`, a test on metres downwind, metres crosswind and tonnes, with what `change` asks for.
fn compare(
    change: impl Fn(Trial<'static>) -> Trial<'static>,
    zone: impl Fn(f64, f64, f64) -> bool,
) {
    let rows = ROWS.map(|row| row.map(|value| value.to_string()).join(",")).join("\n");
    let study = plain(&rows).with("wind.from=220 deg; vehicle.failure_times=early-peak; failure.fall.shutdown_blocked_until=8 s");
    let (sin, cos) = 40_f64.to_radians().sin_cos();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut hits = [0_u32; POINTS.len()];
    for _ in 0..DRAWS {
        let [interval, within, radius, angle]: [f64; 4] = random.random();
        let time = match interval {
            ..0.25 => 5.0 * within,
            ..0.85 => 5.0 + 80.0 * within,
            _ => 85.0 + 15.0 * within,
        };
        let Some([a, b]) = ROWS.windows(2).find(|pair| time < pair[1][0]) else { continue };
        let along = (time.max(8.0) - a[0]) / (b[0] - a[0]);
        let [_, x, y, sigma_x, sigma_y, tonnes] =
            std::array::from_fn(|at| a[at] + (b[at] - a[at]) * along);
        let radius = (-2.0 * (1.0 - radius).ln()).sqrt();
        let angle = TAU * angle;
        let x = x + sigma_x * radius * angle.cos();
        let y = y + sigma_y * radius * angle.sin();
        for (hits, (px, py)) in hits.iter_mut().zip(POINTS) {
            let dx = px - x;
            let dy = py - y;
            *hits += u32::from(zone(dx * cos + dy * sin, dy * cos - dx * sin, tonnes));
        }
    }
    assert!(hits.iter().filter(|hits| **hits > 1000).count() >= 3, "{hits:?}");
    for (risk, hits) in risks(&change(study), &POINTS).into_iter().zip(hits) {
        let expected = risk * f64::from(DRAWS);
        let deviation = (expected * (1.0 - risk)).sqrt().max(1.0);
        assert!((f64::from(hits) - expected).abs() < 4.0 * deviation, "{hits} hits for {expected}");
    }
}

fn radius(tonnes: f64) -> f64 {
    160.0 * tonnes.cbrt()
}

fn in_half_ellipse(x: f64, y: f64, tonnes: f64) -> bool {
    (if x > 0.0 { x / 3.0 } else { x }).hypot(y) < radius(tonnes)
}

/// Class A, reflected, a tenth released, 4 m/s and 100 mg min/m^3.
fn in_puff(x: f64, y: f64, tonnes: f64) -> bool {
    let across = 0.18 * x.powf(0.92);
    let up = 0.6 * x.powf(0.75);
    x > 0.0
        && 200.0 * tonnes / (TAU * across * up * 4.0) * (-0.5 * (y / across).powi(2)).exp() > 6e-3
}

const PUFF: &str = "toxic.zone=puff; wind.stability=A; toxic.dose=100 mg*min/m^3";

fn in_hook(x: f64, y: f64, tonnes: f64) -> bool {
    let x = x / radius(tonnes);
    let y = y / radius(tonnes);
    let within = |left, right, low, high| (left..right).contains(&x) && (low..high).contains(&y);
    within(-0.5, 3.0, -1.0, -0.5) || within(-0.5, 0.5, -1.0, 1.5) || within(-0.5, 2.0, 1.0, 1.5)
}

fn in_blast(x: f64, y: f64, kilograms_of_tnt: f64) -> bool {
    x.hypot(y) < 18.145 * kilograms_of_tnt.cbrt()
}

#[test]
fn the_half_ellipse() {
    compare(|study| study, in_half_ellipse);
}

#[test]
fn a_puff() {
    compare(|study| study.with(PUFF), in_puff);
}

#[test]
fn a_zone_that_is_not_convex() {
    compare(|study| study.function("toxic.zone", scaled_zone(HOOK)), in_hook);
}

#[test]
fn blast_makes_a_union_with_each() {
    let blast = |x, y, tonnes: f64| in_blast(x, y, 1500.0 * tonnes);
    let with_blast = |study: Trial<'static>| study.with("blast.tnt_fraction=1.5");
    compare(with_blast, |x, y, tonnes| in_half_ellipse(x, y, tonnes) || blast(x, y, tonnes));
    compare(
        |study| with_blast(study).with(PUFF),
        |x, y, tonnes| in_puff(x, y, tonnes) || blast(x, y, tonnes),
    );
    let hooked = |study| with_blast(study).function("toxic.zone", scaled_zone(HOOK));
    compare(hooked, |x, y, tonnes| in_hook(x, y, tonnes) || blast(x, y, tonnes));
}

#[test]
fn a_varying_wind_sweeps_its_sector() {
    let swept = |x: f64, y: f64, tonnes| {
        let off_axis = (y.atan2(x).abs() - 30_f64.to_radians()).max(0.0);
        in_half_ellipse(x.hypot(y) * off_axis.cos(), x.hypot(y) * off_axis.sin(), tonnes)
    };
    compare(|study| study.with("wind.sector=['190 deg', '250 deg']"), swept);
}
