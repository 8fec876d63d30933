//! The integral where it has a closed form, and what must be true of it everywhere.

use std::f64::consts::{PI, TAU};

use standoff_core::formula::{Answer, Function};
use standoff_core::numerics::{GaussLegendre, normal};
use standoff_core::units::{METRE_PER_SECOND, SECOND, TONNE};
use standoff_core::{Context, Key};

use crate::common::*;

const BOX: &[(f64, f64)] = &[(-1.0, -0.5), (2.0, -0.5), (2.0, 0.5), (-1.0, 0.5)];

#[test]
fn a_box_keeps_its_tails_for_any_spread() {
    for sigma in [0.01, 3.0, 100.0, 800.0, 1e4, 1e6] {
        let study = standing(sigma).function("toxic.zone", scaled_zone(BOX));
        for (past_end, past_side) in [(-1.0, -1.0), (0.0, 0.0), (3.0, -0.5), (9.0, 0.0), (6.0, 6.0)]
        {
            let x = 1600.0 + past_end * sigma;
            let y = 400.0 + past_side * sigma;
            let exact = normal::between((x - 1600.0) / sigma, (x + 800.0) / sigma)
                * normal::between((y - 400.0) / sigma, (y + 400.0) / sigma);
            assert_near(risk_at(&study, x, y), exact, 5e-4);
        }
    }
}

#[test]
fn a_box_that_sweeps_thousands_of_sigmas_is_neither_missed_nor_doubled() {
    for sigma in [0.05, 2.0, 300.0] {
        let study = plain(&format!("0,0,0,{sigma},{sigma},125\n100,200000,0,{sigma},{sigma},125"));
        let study = study.function("toxic.zone", scaled_zone(BOX));
        for y in [0.0, 400.0, 400.0 + 7.0 * sigma] {
            let across = normal::between((y - 400.0) / sigma, (y + 400.0) / sigma);
            assert_near(risk_at(&study, 77_777.0, y), 2400.0 / 200_000.0 * across, 5e-4);
        }
    }
}

#[test]
fn a_tiny_spread_gives_the_time_spent_in_the_zone() {
    let study = plain("0,0,0,0.1,0.1,125\n100,90000,0,0.1,0.1,125");
    let chord = 3200.0 * (1.0 - 0.6_f64.powi(2)).sqrt();
    assert_near(risk_at(&study, 40_000.0, 480.0), chord / 90_000.0, 1e-4);
    assert_eq!(risk_at(&study, 40_000.0, 802.0), 0.0);
}

#[test]
fn a_huge_spread_gives_area_times_density() {
    let area = PI * 800.0 * (800.0 + 2400.0) / 2.0;
    assert_near(risk_at(&standing(1e6), 0.0, 5e6), area / (TAU * 1e12) * (-12.5_f64).exp(), 1e-4);
}

#[test]
fn a_zone_that_shrinks_to_nothing_is_followed() {
    let study = plain("0,0,0,300,300,125\n100,0,0,300,300,0").with("wind.speed=0 m/s");
    // With the radius as the variable, the time is 1 - (r / 800)^3.
    let rule = GaussLegendre::new(16);
    let inside =
        |r: f64| (1.0 - (-0.5 * (r / 300.0).powi(2)).exp()) * 3.0 * r * r / 800_f64.powi(3);
    let exact = rule.panels(0.0, 800.0, 4).map(|(r, weight)| weight * inside(r)).sum();
    assert_near(risk_at(&study, 0.0, 0.0), exact, 2e-4);
}

#[test]
fn mirroring_the_wind_mirrors_the_risk() {
    let study = example("launch-toxic");
    for turn in [10.0, 77.0, 135.0] {
        let in_wind = |turn: f64, y| {
            risk_at(&study.clone().set(format!("wind.from={} deg", 190.0 + turn)), 4000.0, y)
        };
        assert_near(in_wind(turn, 1700.0), in_wind(-turn, -1700.0), 1e-6);
    }
}

#[test]
fn risk_is_linear_in_the_failure_probability() {
    let casualties = |q: f64| {
        metric(
            &example("launch-coast").set(format!("vehicle.failure_probability={q}")).metrics(),
            "expected_casualties",
        )
    };
    assert_near(casualties(0.5), 50.0 * casualties(0.01), 1e-9);
    let never = example("launch-coast").with("vehicle.failure_probability=0").tables();
    assert_eq!([metric(&never, "expected_casualties"), metric(&never, "danger_area")], [0.0; 2]);
}

#[test]
fn other_units_give_the_same_risk() {
    let feet = "time [min],downrange [ft],crossrange [km],sigma_downrange [ft],sigma_crossrange [km],propellant [kg]\n\
                0,0,0,1000,0.2,125000\n1,10000,0.1,2000,0.4,90000\n";
    let metric =
        plain("0,0,0,304.8,200,125\n60,3048,100,609.6,400,90").with("wind.speed=18.52 km/h");
    let other = metric.clone().file("impacts.csv", feet).with("wind.speed=10 kt");
    assert_near(risk_at(&other, 3000.0, 1500.0), risk_at(&metric, 3000.0, 1500.0), 1e-9);
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let points: Vec<_> =
        (0..500).map(|index| (f64::from(index) * 90.0, f64::from(index % 23) * 200.0)).collect();
    let study = at_points(example("launch-toxic"), &points)
        .with("toxic.zone=puff; toxic.mixture_ratio=2.6; wind.gust=9 m/s; map.cells=150");
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| study.run().unwrap())
    };
    assert!(on(1) == on(5));
}

#[test]
fn a_cancelled_run_stops() {
    let context = Context::new();
    context.cancel();
    assert!(example("launch-rose").run_in(&context).unwrap_err().is_cancelled());
}

#[test]
fn failure_times_may_be_a_table_or_a_function() {
    let study = example("launch-toxic");
    let casualties = |study: &standoff_core::Trial| metric(&study.metrics(), "expected_casualties");
    let tabled = |table: &str| {
        study
            .clone()
            .with("vehicle.failure_times=table; vehicle.failure_table=times.csv")
            .file("times.csv", table)
    };
    let scripted = |weight: fn(f64) -> f64| {
        let function =
            Function::new("weight", move |time| Ok(Answer::One(weight(time[0].si()).into())));
        study.clone().function("vehicle.failure_times", function)
    };
    let intervals = tabled("from [s],to [s],share [%]\n0,5.5,25\n5.5,93.5,60\n93.5,110,15\n");
    assert_near(casualties(&intervals), casualties(&study), 1e-9);
    let steps = scripted(|time| {
        if time < 5.5 {
            50.0
        } else if time < 93.5 {
            7.5
        } else {
            10.0
        }
    });
    assert_near(casualties(&steps), casualties(&study), 2e-4);
    assert_near(
        casualties(&scripted(|time| 110.0 - time)),
        casualties(&tabled("time [s],weight\n0,3\n110,0\n")),
        1e-6,
    );
    let decaying = scripted(|time| (-time / 20.0).exp()).metrics();
    let late = ((-3.2_f64).exp() - (-5.5_f64).exp()) / (1.0 - (-5.5_f64).exp());
    assert_near(metric(&decaying, "unmodelled_failure_share"), late, 2e-4);

    assert_refused(&scripted(|_| 0.0), "the weights sum to 0");
    assert_refused(&scripted(|time| 50.0 - time), "negative");
    assert_refused(&tabled("time [s],weight\n0,1\n60,1\n"), "a gap is never taken as zero");
    assert_refused(&tabled("from [s],to [s],share\n0,50,0.5\n"), "sum to 0.500");
}

#[test]
fn scripts_can_call_the_built_in_formulas() {
    let study = example("launch-toxic");
    let formula = |path| study.inputs().unwrap().formula(&Key::plain(path)).unwrap();
    let weight: f64 = formula("vehicle.failure_times").amount(&[(2.0 * SECOND).into()]).unwrap();
    assert_near(weight, 5.0, 1e-12);
    let zone = formula("toxic.zone");
    let rows = zone.rows(&[(125.0 * TONNE).into(), (4.0 * METRE_PER_SECOND).into()]).unwrap();
    assert_near(rows.iter().map(|row| row[0].si()).fold(0.0, f64::max), 2400.0, 1e-9);
    let wrapped = study
        .clone()
        .function("toxic.zone", Function::new("same", move |arguments| zone.call(arguments)));
    assert_near(risk_at(&wrapped, 1500.0, 1800.0), risk_at(&study, 1500.0, 1800.0), 2e-3);
}
