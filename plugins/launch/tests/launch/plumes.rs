//! Plumes, pools, dense gas and hot clouds, against their formulas worked apart.

use std::f64::consts::{PI, SQRT_2};

use standoff_core::Outcome;
use statrs::function::erf::erf;

use crate::common::*;
use crate::flown::{doubts, number};

/// The wind at 3 m in class D, where it is 5 m/s at 10 m.
fn carrying_wind() -> f64 {
    5.0 * 101_f64.ln() / (10.03_f64 / 0.03).ln()
}

/// The concentration on the axis from 1 kg/s in class D, at `x` metres.
fn steady(x: f64) -> f64 {
    let across = 0.08 * x / (1.0 + 1e-4 * x).sqrt();
    let up = 0.06 * x / (1.0 + 1.5e-3 * x).sqrt();
    1.0 / (PI * across * up * carrying_wind())
}

/// The same at `time` from a release that lasts from `start` to `end`.
fn passing(x: f64, [start, end]: [f64; 2], time: f64) -> f64 {
    let front =
        |since: f64| erf((carrying_wind() * (time - since) - x) / (SQRT_2 * 0.04 * x.powf(1.14)));
    steady(x) * (front(start) - front(end)) / 2.0
}

fn peak(outcome: &Outcome) -> f64 {
    metric(outcome, "receptor_peak")
}

#[test]
fn a_plume_of_any_duration_has_its_peak_and_its_dose() {
    for seconds in [5.0, 60.0, 3600.0] {
        let outcome = leak().set(format!("release.duration={seconds} s")).metrics();
        assert_near(
            peak(&outcome),
            passing(1e3, [0.0, seconds], 1e3 / carrying_wind() + seconds / 2.0),
            1e-8,
        );
        assert_near(metric(&outcome, "receptor_dose"), steady(1e3) * seconds, 1e-9);
    }
    let sudden = released("substance='HCl', mass='60 kg'").with("toxic.dispersion=plume").metrics();
    assert_near(peak(&sudden), peak(&leak().with("release.duration=1 min").metrics()), 1e-12);
    assert_near(peak(&leak().with("toxic.margin=3").metrics()), 3.0 * steady(1e3), 1e-9);
}

#[test]
fn a_rate_that_varies_is_the_sum_of_its_steps() {
    let steps = "duration [s],rate [kg/s]\n40,3\n30,0\n20,5\n400,0.5\n";
    let study = released("substance='HCl', rates='rates.csv'").file("rates.csv", steps);
    for x in [100.0, 1000.0, 6000.0] {
        let at = |time: f64| {
            3.0 * passing(x, [0.0, 40.0], time)
                + 5.0 * passing(x, [70.0, 90.0], time)
                + 0.5 * passing(x, [90.0, 490.0], time)
        };
        let highest = (0..12_000).map(|step| at(f64::from(step) / 4.0)).fold(0.0, f64::max);
        assert_near(
            peak(&study.clone().set(format!("receptor.downwind={x} m")).metrics()),
            highest,
            0.01,
        );
    }
    assert_refused(
        &study.clone().file("rates.csv", "duration [s],rate [kg/s]\n40,0\n"),
        "every rate is 0",
    );
    assert_refused(&study.file("rates.csv", "duration [h],rate [kg/s]\n25,1\n"), "too late");
}

#[test]
fn a_guideline_is_taken_for_the_duration_of_the_cloud() {
    let at_45_minutes = 43.0 * (22.0_f64 / 43.0).powf(1.5_f64.ln() / 2_f64.ln());
    for (duration, ppm) in
        [("5 min", 100.0), ("30 min", 43.0), ("45 min", at_45_minutes), ("20 h", 11.0)]
    {
        let outcome = leak().set(format!("release.duration={duration}")).run().unwrap();
        let level = ppm * 36.46e-6 / 24.45;
        assert_near(number(&outcome, "zones", "AEGL-2", "peak"), level, 2e-3);
        assert_near(steady(metric(&outcome, "distance")), level, 2e-3);
    }
    let own = "molar_mass='36.46 g/mol', rate='1 kg/s', duration='1 h'";
    let levels = "toxic.aegl_2=['100 ppm', '43 ppm', '22 ppm', '11 ppm', '11 ppm']";
    assert_near(
        metric(&released(own).with(levels).metrics(), "distance"),
        metric(&leak().metrics(), "distance"),
        1e-9,
    );
    assert_refused(&released(own), "no level of harm");
    assert_refused(&released(own).with("toxic.aegl_2=['1 ppm', '2 ppm']"), "one level, or five");
    assert_refused(&released(own).with("toxic.aegl_2=[0.009]"), "has no unit");
    assert_refused(
        &released(own).with("toxic.aegl_2=200 ppm; toxic.aegl_3=2 ppm"),
        "below a milder level",
    );
    assert_refused(&leak().with("toxic.aegl_2=1 ppm"), "are built in");
}

#[test]
fn a_concentration_in_ppm_is_at_the_airs_own_temperature_and_pressure() {
    let outcome = leak()
        .with("toxic.concentration=50 ppm; wind.temperature=104 degF; wind.pressure=80 kPa")
        .metrics();
    assert_near(
        steady(metric(&outcome, "distance")),
        50e-6 * 80e3 * 0.036_46 / (8.314_463 * 313.15),
        1e-6,
    );
    assert_refused(&leak().with("toxic.concentration=0.005"), "has no unit");
    assert_refused(&leak().with("toxic.concentration=1 ppm; toxic.dose=1 mg*min/m^3"), "given too");
}

#[test]
fn a_building_fills_at_its_rate_of_air_changes() {
    let outcome = leak().with("receptor.downwind=200 m; shelter.air_changes=2 1/h").metrics();
    assert_near(
        metric(&outcome, "receptor_peak_indoors"),
        steady(200.0) * (1.0 - (-2_f64).exp()),
        5e-3,
    );
}

#[test]
fn a_pool_gives_off_all_of_its_mass_unless_it_is_covered() {
    let pool = |more: &str| {
        released(&format!("substance='UDMH', spilled='200 kg'{more}"))
            .with("receptor.downwind=3 km")
            .metrics()
    };
    let whole = pool("");
    assert_near(metric(&whole, "receptor_dose"), 200.0 * steady(3e3), 1e-3);
    let covered = pool(", duration='1 min'");
    assert_near(
        metric(&covered, "receptor_dose"),
        60.0 * metric(&whole, "first_minute_rate") * steady(3e3),
        1e-3,
    );
    assert!(
        metric(&pool(", sunlight='900 W/m^2'"), "pool_duration")
            < 0.8 * metric(&whole, "pool_duration")
    );
}

#[test]
fn the_propellants_evaporate_at_their_reference_rates() {
    for (substance, rate) in [("NTO", 1.65), ("UDMH", 0.398), ("MMH", 0.092), ("hydrazine", 0.018)]
    {
        let outcome = released(&format!("substance='{substance}', spilled='1 t'"))
            .with("wind.speed=3 m/s")
            .metrics();
        assert_near(metric(&outcome, "first_minute_rate"), rate, 0.03);
    }
    let own = "molar_mass='78.11 g/mol', vapour_pressure='7822 Pa', liquid_density='876 kg/m^3', spilled='1 t', pool_area='10 m^2'";
    let transfer = 0.004_786
        * 5_f64.powf(0.78)
        * (40.0 / PI).powf(-0.055)
        * (0.6276 * (78.11_f64 / 18.015).sqrt()).powf(-0.67);
    let flux =
        transfer * 0.078_11 * 101_325.0 / (8.3145 * 293.15) * -(1.0 - 7822.0 / 101_325.0_f64).ln();
    assert_near(
        metric(&released(own).with("toxic.concentration=50 ppm").metrics(), "first_minute_rate"),
        10.0 * flux,
        1e-4,
    );
}

#[test]
fn a_pool_flashes_above_its_boiling_point_and_is_held_at_its_freezing_point() {
    let flashing = released("substance='NTO', spilled='1 t', pool_area='0.01 m^2'")
        .with("wind.temperature=314.3 K");
    assert_near(
        60.0 * metric(&flashing.metrics(), "first_minute_rate"),
        1000.0 * 1551.0 * 20.0 / 414e3,
        0.01,
    );
    let frozen = |celsius: i32| {
        released("substance='hydrazine', spilled='1 t'")
            .set(format!("wind.temperature={celsius} degC"))
            .metrics()
    };
    assert!(warns(&frozen(-10), "freezes") && !warns(&frozen(20), "freezes"));
    assert_near(
        metric(&frozen(-10), "first_minute_rate"),
        metric(&frozen(-30), "first_minute_rate"),
        1e-9,
    );
}

#[test]
fn a_dense_gas_follows_its_curves_and_is_never_less_than_a_plume() {
    let chlorine = || {
        released("molar_mass='70.91 g/mol', rate='10 kg/s', duration='1 h'")
            .with("toxic.concentration=20 ppm; wind.stability=B")
    };
    let dense = || chlorine().with("toxic.dispersion=dense");
    let pure: f64 = 101_325.0 * 0.070_91 / (8.314_463 * 293.15);
    let flow = 10.0 / pure;
    let alpha =
        0.2 * ((9.806_65_f64 * (70.91 / 28.96 - 1.0)).powi(2) * flow / 5_f64.powi(5)).log10();
    let one_per_cent = (flow / 5.0).sqrt() * 10_f64.powf(-0.52 * alpha + 2.35);
    assert_near(
        peak(&dense().set(format!("receptor.downwind={one_per_cent} m")).metrics()),
        0.01 * pure,
        1e-6,
    );
    for place in [
        "30 m', crosswind='0 m",
        "5 km', crosswind='0 m",
        "200 m', crosswind='150 m",
        "-10 m', crosswind='0 m",
    ] {
        let at = |study: standoff_core::Trial| {
            peak(&study.set(format!("receptor={{ downwind='{place}' }}")).metrics())
        };
        assert!(at(dense()) >= at(chlorine()) && at(dense()) > 0.0, "{place}");
    }
    let by_dense = bad_case(&chlorine().metrics(), "methods-disagree", "distance");
    assert_eq!(by_dense, metric(&dense().metrics(), "distance"));
}

#[test]
fn ammonia_is_dense_only_if_it_is_chilled() {
    let ammonia = |more: &str| {
        released(&format!("substance='ammonia', rate='5 kg/s', duration='1 h'{more}"))
            .with("toxic.dispersion=dense")
            .metrics()
    };
    assert!(warns(&ammonia(""), "not heavier than air"));
    let liquefied = ammonia(", liquid_fraction=0.8, temperature='239.8 K'");
    assert!(metric(&liquefied, "zone_area") > 1.2 * metric(&ammonia(""), "zone_area"));
    assert_near(
        bad_case(&ammonia(""), "methods-disagree", "distance"),
        metric(&liquefied, "distance"),
        1e-9,
    );
}

#[test]
fn a_short_release_shows_the_puff_beside_it() {
    let study = released("substance='NTO', mass='500 kg'")
        .with("wind.stability=F; wind.speed=1.5 m/s; toxic.threshold=aegl-2");
    let puff = study.metrics();
    let plume = study.with("toxic.dispersion=plume").metrics();
    assert_near(metric(&puff, "distance"), 28e3, 0.01);
    assert_near(metric(&plume, "puff_distance"), metric(&puff, "distance"), 1e-6);
    assert!(bad_case(&puff, "puff-peak", "distance") > 35e3);
    assert!(leak().metrics().metric("puff_distance").is_err());
}

#[test]
fn no_small_change_to_a_burst_drops_the_puff() {
    let by_puff = |steps: &str| {
        let study = released("substance='NO2', rates='rates.csv'")
            .file("rates.csv", format!("duration [s],rate [kg/s]\n{steps}\n"));
        metric(&study.metrics(), "puff_distance")
    };
    for steps in ["60,1\n600,0.0001", "600,0\n60,1", "4000,0.00001\n60,1"] {
        assert_near(by_puff(steps), by_puff("60,1"), 0.005);
    }
    assert_near(by_puff("601,1"), by_puff("600,1"), 0.005);
}

#[test]
fn a_studys_own_liquid_evaporates_faster_in_the_warmth_that_is_tried() {
    let own = "molar_mass='78 g/mol', vapour_pressure='8 kPa', liquid_density='876 kg/m^3', spilled='1 t'";
    let outcome = released(own).with("toxic.concentration=50 ppm").metrics();
    assert!(
        bad_case(&outcome, "assumed-warmth", "first_minute_rate")
            > 2.0 * metric(&outcome, "first_minute_rate")
    );
}

#[test]
fn a_solid_motors_cloud_rises_by_its_heat_and_is_always_a_doubt() {
    let motor = |more: &str| released(&format!("solid_propellant='10 t'{more}"));
    assert_eq!(
        peak(&motor("").metrics()),
        peak(&released("substance='HCl', mass='2170 kg', duration='1 min'").metrics())
    );
    let hot = motor(", heat='100 GJ'");
    assert_eq!(doubts(&hot.metrics()), "hot-cloud");
    let height = |study: standoff_core::Trial| metric(&study.metrics(), "cloud_height");
    assert_near(height(hot.clone()), 589.0, 2e-3);
    assert_near(height(motor(", heat='1600 GJ', duration='16 min'")), 589.0, 2e-3);
    assert_eq!(height(hot.with("wind.mixing_height=300 m")), 300.0);
}

#[test]
fn a_release_that_makes_no_sense_is_refused() {
    for (release, changes, cause) in [
        ("substance='HCl', mass='1 kg', spilled='1 kg'", "", "release.mass is given too"),
        ("substance='HCl'", "", "release.spilled"),
        ("substance='HCl', rate='1 kg/s'", "", "release.duration"),
        ("substance='HCl', spilled='1 t'", "", "is a gas"),
        ("substance='NTO', spilled='1 t'", "toxic.dispersion=puff", "does not give a puff"),
        ("substance='NTO', spilled='1 t', heat='1 GJ'", "", "burning pool"),
        ("substance='NTO', mass='1 t', heat='1 GJ'", "toxic.dispersion=dense", "not a dense gas"),
        ("substance='NTO', solid_propellant='1 t'", "", "only its HCl"),
        ("substance='MMH', mass='1 t'", "toxic.threshold=aegl-1", "no AEGL-1"),
        ("mass='1 t'", "toxic.dispersion=dense; toxic.concentration=1 mg/m^3", "molar mass"),
    ] {
        assert_refused(&released(release).with(changes), cause);
    }
}
