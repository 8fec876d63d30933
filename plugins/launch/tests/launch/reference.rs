//! The risk at places against an integrator that shares no code with the model.
//!
//! It is slow and plain: Simpson's rule in time, and at each time a sum over thin strips of the
//! zone across the wind, each weighed by the normal distribution of the impact point.

use std::f64::consts::{PI, SQRT_2, TAU};

use statrs::function::erf::erfc;

use crate::common::*;

/// Steps between two rows of the table, and strips of a zone.
const TIME_STEPS: usize = 64;
const STRIPS: usize = 600;

/// One row of an impact table, in seconds, metres and tonnes.
#[derive(Clone, Copy)]
struct Row {
    time: f64,
    mean: [f64; 2],
    sigma: [f64; 2],
    tonnes: f64,
    correlation: f64,
}

#[derive(Clone, Copy)]
enum Zone {
    HalfEllipse,
    Dodecagon,
    Circle,
}

/// A launch in a wind of 4 m/s, in which the zone reaches three still-air radii downwind.
#[derive(Clone)]
struct Launch {
    rows: Vec<Row>,
    zone: Zone,
    /// Where the wind blows to, clockwise from the direction of flight.
    downwind: f64,
    /// The probability of failure for each second, up to each time.
    densities: Vec<(f64, f64)>,
    blocked_until: f64,
}

impl Zone {
    /// Its ends along the wind, and half its width at `x`, in still-air radii.
    fn ends(self) -> [f64; 2] {
        [if matches!(self, Self::Circle) { -3.0 } else { -1.0 }, 3.0]
    }

    fn half_width(self, x: f64) -> f64 {
        let along = if x > 0.0 { x / 3.0 } else { -x };
        match self {
            Self::Circle => (9.0 - x * x).max(0.0).sqrt(),
            Self::HalfEllipse => (1.0 - along * along).max(0.0).sqrt(),
            // The least of the three sides in a quadrant.
            Self::Dodecagon => [15.0_f64, 45.0, 75.0]
                .map(f64::to_radians)
                .map(|normal| ((PI / 12.0).cos() - along * normal.cos()) / normal.sin())
                .into_iter()
                .fold(1.0, f64::min),
        }
    }
}

/// The standard normal probability between two values, with its digits kept in either tail.
fn between(low: f64, high: f64) -> f64 {
    if high < 0.0 { between(-high, -low) } else { (erfc(low / SQRT_2) - erfc(high / SQRT_2)) / 2.0 }
}

impl Launch {
    fn at(&self, time: f64) -> Row {
        let time = time.max(self.blocked_until);
        let next = self.rows.iter().position(|row| row.time >= time).unwrap().max(1);
        let a = self.rows[next - 1];
        let b = self.rows[next];
        let mix = |a_value: f64, b_value: f64| {
            a_value + (b_value - a_value) * (time - a.time) / (b.time - a.time)
        };
        Row {
            time,
            mean: [0, 1].map(|axis| mix(a.mean[axis], b.mean[axis])),
            sigma: [0, 1].map(|axis| mix(a.sigma[axis], b.sigma[axis])),
            tonnes: mix(a.tonnes, b.tonnes),
            correlation: mix(a.correlation, b.correlation),
        }
    }

    /// The chance that `place` is in the zone of a failure at `time`.
    fn chance(&self, place: [f64; 2], time: f64) -> f64 {
        let Row { mean, sigma: [sx, sy], tonnes, correlation, .. } = self.at(time);
        // The place as seen from the impact is normal. These are its moments in the wind's axes.
        let (sin, cos) = self.downwind.sin_cos();
        let dx = place[0] - mean[0];
        let dy = place[1] - mean[1];
        let both = correlation * sx * sy;
        let along = dx * cos + dy * sin;
        let across = dy * cos - dx * sin;
        let along_variance = (sx * cos).powi(2) + (sy * sin).powi(2) + 2.0 * both * sin * cos;
        let covariance = (sy * sy - sx * sx) * sin * cos + both * (cos * cos - sin * sin);
        let across_variance = sx * sx + sy * sy - along_variance;
        let in_strip = (across_variance - covariance * covariance / along_variance).sqrt();

        let radius = 160.0 * tonnes.cbrt();
        let [back, front] = self.zone.ends();
        // Strips crowd toward the ends, where the zone's width changes fastest.
        let strip = |index: usize| {
            let angle = PI * (index as f64 + 0.5) / STRIPS as f64;
            let x = back + (front - back) * (1.0 - angle.cos()) / 2.0;
            let thickness = radius * (front - back) * angle.sin() / 2.0 * PI / STRIPS as f64;
            let offset = radius * x - along;
            let centre = across + covariance / along_variance * offset;
            let half = radius * self.zone.half_width(x);
            let density =
                (-offset * offset / (2.0 * along_variance)).exp() / (TAU * along_variance).sqrt();
            thickness * density * between((-half - centre) / in_strip, (half - centre) / in_strip)
        };
        (0..STRIPS).map(strip).sum()
    }

    fn risk(&self, place: [f64; 2]) -> f64 {
        let end = self.rows.last().unwrap().time;
        let changes = self.densities.iter().map(|(until, _)| *until).filter(|time| *time < end);
        let mut cuts: Vec<f64> = self
            .rows
            .iter()
            .map(|row| row.time)
            .chain(changes)
            .chain([self.blocked_until])
            .collect();
        cuts.sort_by(f64::total_cmp);
        let piece = |ends: &[f64]| {
            let step = (ends[1] - ends[0]) / TIME_STEPS as f64;
            let density = self.densities.iter().find(|(until, _)| *until >= ends[1]).unwrap().1;
            let term = |index: usize| {
                let weight = if index.is_multiple_of(TIME_STEPS) { 1 } else { 2 + 2 * (index % 2) };
                weight as f64 * self.chance(place, (ends[0] + step * index as f64).min(end))
            };
            density * step / 3.0 * (0..=TIME_STEPS).map(term).sum::<f64>()
        };
        cuts.windows(2).map(piece).sum()
    }
}

/// The rows of a table with [`HEADINGS`], and then perhaps a correlation.
fn rows(table: &str) -> Vec<Row> {
    let row = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let correlation = cells.get(6).copied().unwrap_or(0.0);
        Row {
            time: cells[0],
            mean: [cells[1], cells[2]],
            sigma: [cells[3], cells[4]],
            tonnes: cells[5],
            correlation,
        }
    };
    table.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).map(row).collect()
}

#[test]
fn the_places_of_the_toxic_example_have_the_risks_of_the_reference() {
    // A quarter of the failures in the first 5 % of 110 s, and 60 % more up to 85 % of it.
    let early_peak = vec![(5.5, 0.01 * 0.25 / 5.5), (93.5, 0.01 * 0.6 / 88.0)];
    let example_launch = Launch {
        rows: rows(include_str!("../../examples/impacts-controlled.csv")),
        zone: Zone::HalfEllipse,
        downwind: 50_f64.to_radians(),
        densities: early_peak,
        blocked_until: 11.0,
    };
    let like = || example_launch.clone();
    let cases = [
        ("", like()),
        ("toxic.vertices=12", Launch { zone: Zone::Dodecagon, ..like() }),
        ("wind.from=320 deg", Launch { downwind: -50_f64.to_radians(), ..like() }),
        (
            "toxic.zone=circle; vehicle.failure_times=uniform",
            Launch { zone: Zone::Circle, densities: vec![(110.0, 0.01 / 110.0)], ..like() },
        ),
    ];
    let places = [
        ("Camera site", [1500.0, 1800.0]),
        ("Downwind farm", [6000.0, 2400.0]),
        ("Upwind farm", [6000.0, -2400.0]),
        ("Rail halt", [25_000.0, 4500.0]),
        ("Village", [60_000.0, -11_000.0]),
    ];
    for (changes, reference) in cases {
        let outcome = example("launch-toxic").with(changes).tables();
        for (name, place) in places {
            assert_near(risk(&outcome, name), reference.risk(place), 3e-4);
        }
    }
}

#[test]
fn a_slanted_distribution_has_the_risks_of_the_reference() {
    let places = [(9000.0, 1500.0), (9000.0, -1500.0), (14_000.0, 1000.0), (2000.0, 0.0)];
    for (first, last) in [(0.8, 0.8), (-0.95, -0.95), (0.6, -0.6), (-0.03, 0.01)] {
        let table = format!("0,0,0,900,700,125,{first}\n100,12000,0,3000,1500,60,{last}\n");
        let reference = Launch {
            rows: rows(&table),
            zone: Zone::HalfEllipse,
            downwind: 0.0,
            densities: vec![(100.0, 0.01)],
            blocked_until: 0.0,
        };
        let study = standing(1.0)
            .set("vehicle.failure_times=uniform")
            .file("impacts.csv", format!("{HEADINGS},correlation\n{table}"));
        for (found, place) in risks(&study, &places).into_iter().zip(places) {
            assert_near(found, reference.risk(place.into()), 5e-4);
        }
    }
    let covariance = format!("{HEADINGS},correlation\n0,0,0,9,9,1,40\n100,0,0,9,9,1,40\n");
    assert_refused(&standing(1.0).file("impacts.csv", covariance), "from -0.99 to 0.99");
}

#[test]
fn a_slant_under_another_heading_is_a_doubt() {
    let is_doubted = |heading: &str, value: &str| {
        let table = format!("{HEADINGS},{heading}\n0,0,0,9,9,1,{value}\n100,0,0,9,9,1,{value}\n");
        let study = at_points(standing(1.0).file("impacts.csv", table), &[(9e3, 0.0)]);
        warns(&study.run().unwrap(), "is not read")
    };
    for heading in ["r", "\u{3c1}", "pearson", "c_xy"] {
        assert!(is_doubted(heading, "0.9"), "{heading}");
    }
    for heading in ["tilt", "slant [%]", "angle [deg]", "Theta [deg]", "ellipse_azimuth [deg]"] {
        assert!(is_doubted(heading, "30"), "{heading}");
    }
    assert!(!is_doubted("impact_angle [deg]", "30") && !is_doubted("stage", "1"));
}
