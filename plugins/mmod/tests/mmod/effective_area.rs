//! Parts with no geometry.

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
