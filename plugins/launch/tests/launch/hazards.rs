//! Blast, fragments, puffs and fitted impacts.

use std::f64::consts::TAU;

use standoff_core::Trial;
use standoff_core::formula::{Answer, Function};
use standoff_core::units::METRE;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::*;

/// The radius of a disc about the pad, from the chance that a normal impact falls within it.
fn disc_radius(study: Trial) -> f64 {
    2000.0 * (-2.0 * (1.0 - risk_at(&study, 0.0, 0.0)).ln()).sqrt()
}

fn blast(changes: &str) -> Trial<'static> {
    standing(2000.0).with("toxic.zone=none").with(changes)
}

#[test]
fn blast_reaches_its_scaled_distance() {
    assert_near(disc_radius(blast("blast.tnt_fraction=0.216")), 18.145 * 30.0, 1e-4);
    // 4.91 kPa lies in the step between two fits, and is last reached on the outer one.
    let outer = ((6.0536 - 4.91_f64.ln()) / 1.4066).exp();
    assert!(outer > 23.8);
    assert_near(
        disc_radius(blast("blast.tnt_fraction=0.216; blast.overpressure=4.91 kPa")),
        outer * 30.0,
        1e-4,
    );
}

#[test]
fn the_yield_may_follow_the_speed_of_impact() {
    for (kind, feet, fraction) in
        [("hypergols", 250, 0.1575), ("lox-rp1", 900, 0.215), ("lox-lh2", 10, 0.16)]
    {
        let by_speed =
            blast(&format!("blast.tnt_fraction={kind}; failure.fall.impact_speed={feet} ft/s"));
        assert_near(
            disc_radius(by_speed),
            disc_radius(blast(&format!("blast.tnt_fraction={fraction}"))),
            1e-9,
        );
    }
    assert_refused(&blast("blast.tnt_fraction=hypergols"), "the speed of impact is not given");
}

#[test]
fn a_blast_inside_the_toxic_zone_adds_nothing() {
    let study = example("launch-toxic");
    assert_eq!(
        risk_at(&study.clone().with("blast.tnt_fraction=0.28"), 1500.0, 1800.0),
        risk_at(&study, 1500.0, 1800.0)
    );
}

#[test]
fn a_blast_that_all_but_touches_the_zone_changes_it_smoothly() {
    // At a fraction of 0.6856 the blast's circle lies along the zone's upwind half.
    let alone = risk_at(&standing(200.0), -900.0, 0.0);
    for step in 0..40 {
        let study =
            standing(200.0).set(format!("blast.tnt_fraction={}", 0.6855 + 5e-6 * f64::from(step)));
        assert_near(risk_at(&study, -900.0, 0.0), alone, 1e-3);
    }
}

#[test]
fn fragments_add_area_times_density_up_to_certainty() {
    let debris = |changes| {
        plain("0,0,0,100,50,0\n100,0,0,100,50,0")
            .with("failure.fall.fragments=40; failure.fall.casualty_area=3 m^2")
            .with(changes)
    };
    let density = (-0.5_f64).exp() / (TAU * 5000.0);
    assert_near(risk_at(&debris(""), 100.0, 0.0), 120.0 * density, 1e-9);
    assert_near(risk_at(&debris("failure.fall.fragments=1e6"), 100.0, 0.0), 1.0, 1e-12);
    let class =
        debris("failure.fall.class.tank.fragments=2; failure.fall.class.tank.casualty_area=15 m^2");
    assert_near(risk_at(&class, 100.0, 0.0), 150.0 * density, 1e-9);
    let apart = |rows| {
        class
            .clone()
            .with("failure.fall.class.tank.impacts=tank.csv")
            .file("tank.csv", format!("{HEADINGS}\n{rows}\n"))
    };
    assert_near(
        risk_at(&apart("0,9000,0,100,50,0\n100,9000,0,100,50,0"), 9100.0, 0.0),
        30.0 * density,
        1e-9,
    );
    assert_refused(&apart("0,9000,0,100,50,0\n60,9000,0,100,50,0"), "extend the class's table");
}

#[test]
fn fuel_and_oxidiser_add_as_shares_of_their_thresholds() {
    let puff = |changes: &str| {
        risk_at(
            &standing(500.0).with("toxic.zone=puff; wind.stability=D").with(changes),
            2000.0,
            0.0,
        )
    };
    let dose = 1.0 / (0.25 / 2450.0 + 0.75 / 8000.0);
    assert_near(
        puff("toxic.mixture_ratio=3"),
        puff(&format!("toxic.dose={dose} mg*min/m^3")),
        1e-6,
    );
    assert_refused(&standing(500.0).with("toxic.zone=puff"), "needs a dose");
}

#[test]
fn a_script_may_give_no_zone_below_some_mass() {
    let zone = Function::new("early", |arguments| {
        let corners = [(-50.0, -50.0), (90.0, 0.0), (-50.0, 50.0)]
            .into_iter()
            .filter(|_| arguments[0].si() > 70e3);
        Ok(Answer::Rows(
            corners.map(|(x, y)| vec![(x * METRE).into(), (y * METRE).into()]).collect(),
        ))
    });
    let study = plain("0,0,0,1,1,100\n100,0,0,1,1,0").function("toxic.zone", zone);
    assert_near(risk_at(&study, 0.0, 0.0), 0.3, 1e-6);
}

#[test]
fn a_script_outline_must_be_a_polygon() {
    let zone = |shape| standing(100.0).function("toxic.zone", scaled_zone(shape));
    assert_refused(&zone(&[(0.0, 0.0), (1.0, 1.0), (1.0, 0.0), (0.0, 1.0)]), "crosses itself");
    assert_refused(&zone(&[(0.0, 0.0), (1.0, 1.0)]), "gave 2 vertices");
    let closed_clockwise =
        zone(&[(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)]);
    assert_near(risk_at(&closed_clockwise, 800.0, 0.0), 0.5, 1e-6);
}

/// Twelve points about (1000, 500) east and north, with sample deviations of 300 and 200.
fn ring() -> impl Iterator<Item = (f64, f64)> {
    let scale = (11.0_f64 / 6.0).sqrt();
    (0..12)
        .map(move |index| (TAU * f64::from(index) / 12.0).sin_cos())
        .map(move |(sin, cos)| (1000.0 + 300.0 * scale * cos, 500.0 + 200.0 * scale * sin))
}

#[test]
fn impact_points_are_fitted() {
    let table = plain("0,500,1000,200,300,125\n100,500,1000,200,300,125");
    let rocketpy: String = ring()
        .map(|(x, y)| format!("{{\"x_impact\": {x}, \"y_impact\": {y}, \"t\": NaN}}\n"))
        .collect();
    let timed = [0, 100]
        .map(|time| ring().map(|(x, y)| format!("{time},{x},{y},125\n")).collect::<String>())
        .concat();
    let rocketpy = table.clone().file("impacts.csv", rocketpy);
    assert_refused(&rocketpy, "the propellant left at impact is not given");
    let timed = table
        .clone()
        .file("impacts.csv", format!("time [s],east [m],north [m],propellant [t]\n{timed}"));
    for fitted in [rocketpy.with("failure.fall.propellant=125 t"), timed] {
        assert_near(risk_at(&fitted, 2000.0, 2000.0), risk_at(&table, 2000.0, 2000.0), 1e-9);
        assert!(is_sound(&fitted.metrics()));
    }
}

#[test]
fn points_on_a_slant_or_in_clusters_have_the_risk_of_their_own_distribution() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut normal = || {
        (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos()
    };
    // Nine tenths on a slant about the pad, and a tenth in a cluster 3 km to its right.
    let point = |index: u32| {
        let [a, b] = [normal(), normal()];
        let (x, y) = if index.is_multiple_of(10) {
            (100.0 * a, 3000.0 + 100.0 * b)
        } else {
            (1000.0 * a, 800.0 * a + 200.0 * b)
        };
        format!("{x:.1},{y:.1}\n")
    };
    let points =
        format!("downrange [m],crossrange [m]\n{}", (0..4000).map(point).collect::<String>());
    let pieces = "toxic.zone=none; failure.fall.fragments=1; failure.fall.casualty_area=1 m^2";
    let study = standing(1.0).file("impacts.csv", points).with(pieces);
    assert!(warns(&study.metrics(), "a mixture of 2 normals"));
    assert_near(risk_at(&study, 0.0, 3000.0), 0.1 / (TAU * 1e4), 0.15);
    assert_near(risk_at(&study, 1500.0, 1200.0), 0.9 * (-1.125_f64).exp() / (TAU * 2e5), 0.1);
    assert!(risk_at(&study, 1500.0, -1200.0) < 1e-20);

    let line: String = (1..400).map(|x| format!("{x},0,1\n")).collect();
    let flat = standing(1.0)
        .file("impacts.csv", format!("downrange [m],crossrange [m],propellant [t]\n{line}"));
    assert_refused(&flat, "must scatter");
}

#[test]
fn one_stray_point_beside_a_person_is_not_smoothed_away() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let point = |_| {
        let radius = 500.0 * (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
        let (sine, cosine) = (TAU * random.random::<f64>()).sin_cos();
        format!("{:.1},{:.1}\n", radius * cosine, radius * sine)
    };
    let core: String = (0..299).map(point).collect();
    let pieces = "toxic.zone=none; failure.fall.fragments=1; failure.fall.casualty_area=1000 m^2";
    let with_last = |last: &str| {
        let points = format!("downrange [m],crossrange [m]\n{core}{last}\n");
        at_points(standing(1.0).file("impacts.csv", points).with(pieces), &[(2300.0, 0.0)])
            .metrics()
    };
    assert!(is_go(&with_last("-2300,0")));
    let stray = with_last("2300,0");
    assert!(metric(&stray, "max_individual_risk") < 1e-7);
    assert!(bad_case(&stray, "fitted-impacts", "max_individual_risk") > 1e-5);
}

#[test]
fn rocketpys_vertical_speed_does_not_set_the_yield() {
    let blast = |rest: &str| {
        let flight = |(x, y)| {
            format!("{{\"x_impact\": {x}, \"y_impact\": {y}, \"impact_velocity\": -5{rest}}}\n")
        };
        let study = standing(1.0).file("impacts.csv", ring().map(flight).collect::<String>());
        study.with("toxic.zone=none; failure.fall.propellant=125 t; blast.tnt_fraction=hypergols")
    };
    let risk = |study: Trial| risk_at(&study, 1500.0, 1500.0);
    assert_eq!(risk(blast("")), risk(blast("").with("blast.tnt_fraction=0.28")));
    let fastest = risk(blast("").with("failure.fall.impact_speed=36 m/s"));
    assert_near(risk(blast(", \"max_mach_number\": 0.1")), fastest, 1e-9);
}
