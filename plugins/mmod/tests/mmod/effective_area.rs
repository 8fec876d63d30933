//! Parts with no geometry.

use standoff_core::outcome::Severity;

use crate::support::*;

#[test]
fn the_iss_module_matches_an_independent_spreadsheet() {
    for (shield, debris, meteoroids) in
        [("whipple", 0.0127846, 0.000580431), ("stuffed", 0.00356919, 1.75549e-5)]
    {
        let outcome = example("iss-module").set(format!("part.module.shield={shield}")).run();
        let outcome = outcome.unwrap();
        assert_near(metric(&outcome, "penetrations_debris"), debris, 2e-4);
        assert_near(metric(&outcome, "penetrations_meteoroids"), meteoroids, 2e-4);
    }
}

#[test]
fn hubble_counts_copies_and_tolerated_penetrations() {
    assert_near(value(&example("hubble"), "pnp"), 0.900797, 1e-5);
    let degraded = example("hubble").set("straylight.degradation=10").set("mission.duration=5 yr");
    assert_near(value(&degraded, "pnp"), 0.306061, 1e-4);
}

#[test]
fn a_shield_that_does_not_exist_is_refused() {
    let trial = example("iss-module").set("part.module.shield=wipple");
    assert_refused(&trial, "there is no shield `wipple` (did you mean `whipple`?)");
}

#[test]
fn hubble_names_its_weakest_region_and_pools_both_threats_on_request() {
    let outcome = example("hubble").run().unwrap();
    assert_eq!(outcome.metric("weakest_region").unwrap().note.as_deref(), Some("bulkhead"));
    assert_eq!(outcome.metric("weakest_part").unwrap().note.as_deref(), Some("torquer"));
    assert!(metric(&outcome, "pnp_pooled") < metric(&outcome, "pnp"));
    let tabulated = outcome.table("overall").unwrap().value("combined, 5 yr", "level_10").unwrap();
    assert_near(tabulated, 0.306061, 1e-4);
}

#[test]
fn a_chance_close_to_one_keeps_its_digits() {
    let tiny =
        example("iss-module").set("mission.duration=1 ms").set("meteoroids.environment=none");
    let expected = value(&tiny, "penetrations");
    assert!(expected < 1e-13);
    assert_near(value(&tiny, "risk"), expected, 1e-9);
    let small =
        example("iss-module").set("mission.duration=1 s").set("meteoroids.environment=none");
    let expected = value(&small, "penetrations");
    assert_near(
        value(&small.set("part.module.tolerated=1"), "risk"),
        expected * expected / 2.0,
        1e-6,
    );
}

#[test]
fn debris_of_two_periods_adds_up_across_2011() {
    let debris = |start: &str, days: u32| {
        let trial = example("iss-module").set(format!("mission.start={start}"));
        value(&trial.set(format!("mission.duration={days} day")), "penetrations_debris")
    };
    let parts = debris("2008-01-01", 1461) + debris("2012-01-01", 1461);
    assert_near(debris("2008-01-01", 2922), parts, 1e-12);
}

#[test]
fn stepped_densities_count_each_meteoroid_once() {
    let counting = |diameter: &str| {
        let shield =
            format!("shield.whipple={{ equation = 'any-impact', diameter = '{diameter}' }}");
        example("iss-module").set(shield)
    };
    for (diameter, density) in [("0.05 mm", 2.0), ("1 mm", 1.0), ("1 cm", 0.5)] {
        let uniform = counting(diameter).set(format!("meteoroids.density={density} g/cm^3"));
        let stepped = counting(diameter).unset("meteoroids.density");
        let name = "penetrations_meteoroids";
        assert_near(value(&stepped, name), value(&uniform, name), 1e-12);
    }
}

#[test]
fn the_older_meteoroid_flux_follows_its_power_law() {
    let trial = example("iss-module")
        .set("meteoroids.environment=cour-palais-1969")
        .set("shield.whipple={ equation = 'any-impact', diameter = '1 mm' }");
    let grams = 0.5e-3 * std::f64::consts::FRAC_PI_6;
    let sine = 6478.0 / 6772.7_f64;
    let earth = (1.0 + sine) * (1.0 + (1.0 - sine * sine).sqrt()) / 2.0;
    let expected = 10_f64.powf(-14.37 - 1.213 * grams.log10()) * 3.15576e8 * 40.65 * earth;
    assert_near(value(&trial, "penetrations_meteoroids"), expected, 1e-9);
}

#[test]
fn what_is_left_out_is_never_zero() {
    let module = || example("iss-module");
    assert_warns(&metrics(&module().unset("meteoroids")), Severity::Hold, "no [meteoroids]");
    assert!(metrics(&module().set("debris.environment=none")).metric("pnp_debris").is_err());
    assert_refused(&module().unset("meteoroids").unset("debris"), "environment` is missing");
    assert_refused(&module().unset("part.module.effective_area.debris"), "debris` is missing");
    assert_refused(&module().unset("part"), "no part is at risk");
    assert!(metrics(&example("hubble")).metric("shield_mass").is_err());
}

#[test]
fn the_1991_model_says_when_it_does_not_hold() {
    let outcome = metrics(&example("iss-module").set("mission.altitude=1200 km"));
    assert_warns(&outcome, Severity::Hold, "above 1000 km");
    assert_warns(&outcome, Severity::Hold, "after 2010");
}

#[test]
fn the_shield_is_weighed_over_its_surface() {
    let per_area = 0.0254 * (0.063 * 2800.0 + 0.188 * 2840.0);
    assert_near(value(&example("iss-module"), "shield_mass"), 57.21 * per_area, 1e-12);
    let two = example("iss-cylinder").set("part.module.count=2").set("sampling.samples=1000");
    assert_near(value(&two, "shield_mass"), 2.0 * 57.21 * per_area, 2e-4);
}
