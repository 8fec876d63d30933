//! The ballistic limit equations.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use standoff_core::Trial;
use standoff_core::outcome::Severity;
use standoff_mmod::BallisticLimit;

use crate::support::*;

/// A shield with every key that any equation with a wall reads.
const SHIELD: &str = "shield.whipple={ spacing = '10 cm', stuffing = '0.8 g/cm^2', \
    bumpers = '0.6 g/cm^2', wall_spacing = '5 cm', hole = '1 cm', stuffing_class = 'normal', \
    bumper = { thickness = '2 mm', material = '6061-T6' }, \
    inner = { thickness = '1 mm', material = '6061-T6' }, \
    wall = { thickness = '4 mm', material = '2219-T87' } }";

const WITH_WALLS: [&str; 13] = [
    "whipple",
    "titanium-plate",
    "steel-plate",
    "fibreglass-plate",
    "whipple-1993",
    "stuffed-whipple-1995",
    "stuffed-whipple-2009",
    "multi-shock",
    "single-wall",
    "srl",
    "single-plate",
    "nysmith",
    "hole-size",
];

fn shield(equation: &str) -> Trial<'static> {
    Trial::new(&BallisticLimit, "").set(SHIELD).set(format!("shield.whipple.equation={equation}"))
}

fn centimetres(trial: &Trial<'_>, speed: f64, angle: f64) -> f64 {
    let particle = format!("particle={{ speed = '{speed} km/s', angle = '{angle} deg' }}");
    100.0 * value(&trial.clone().set(particle), "critical_diameter")
}

#[test]
fn each_regime_matches_an_independent_calculation() {
    let light = ["stuffing=0.25 g/cm^2", "stuffing_class=by-mass"];
    let cases: [(&str, &[&str], [f64; 3]); 7] = [
        ("whipple-1993", &[], [0.768593, 0.646427, 0.487872]),
        ("stuffed-whipple-2009", &[], [1.36689, 1.32163, 0.936106]),
        ("stuffed-whipple-2009", &light, [1.08109, 1.00616, 0.702079]),
        ("srl", &[], [0.829818, 0.825466, 0.461049]),
        ("srl", &["wall.thickness=0 mm"], [0.289617, 0.196754, 0.0973825]),
        ("srl", &["facing=cfrp", "bumper.density=1.6 g/cm^3"], [0.914296, 0.569741, 0.5396]),
        (
            "single-wall",
            &["failure=incipient-spall", "wall.density=1.769 g/cm^3", "wall.sound_speed=5.07 km/s"],
            [0.163849, 0.0779116, 0.0400587],
        ),
    ];
    for (equation, changes, expected) in cases {
        let trial = changes
            .iter()
            .fold(shield(equation), |trial, key| trial.set(format!("shield.whipple.{key}")));
        for ((speed, angle), expected) in
            [(2.0, 45.0), (8.0, 55.0), (14.0, 20.0)].into_iter().zip(expected)
        {
            assert_near(centimetres(&trial, speed, angle), expected, 1e-5);
        }
    }
}

#[test]
fn a_sheet_overrides_its_material_and_a_study_overrides_the_table() {
    let at = |trial: Trial<'_>| centimetres(&trial, 10.0, 0.0);
    let own = at(shield("whipple-1993").set("shield.whipple.wall.yield_strength=28.5 ksi"));
    assert_near(own, at(shield("whipple-1993")) / 2_f64.cbrt(), 1e-12);
    assert_eq!(own, at(shield("whipple-1993").set("material.2219-T87.yield_strength=28.5 ksi")));
    let unknown = shield("whipple-1993").set("shield.whipple.wall.material=2219-T8");
    assert_refused(&unknown, "no material `2219-T8` (did you mean `2219-T87`?)");
}

#[test]
fn a_shield_outside_its_fit_says_so() {
    for (equation, change, words) in [
        ("whipple-1993", "bumper.thickness=0.2 mm", "its bumper is"),
        ("whipple-1993", "spacing=1 cm", "spacing"),
        ("whipple-1993", "wall.material=titanium", "aluminium walls"),
        ("stuffed-whipple-1995", "stuffing=0.1 g/cm^2", "stuffing of only 6 %"),
    ] {
        let outcome = metrics(&shield(equation).set(format!("shield.whipple.{change}")));
        assert_warns(&outcome, Severity::Hold, words);
    }
    assert!(metrics(&shield("stuffed-whipple-1995")).warnings.is_empty());
}

#[test]
fn every_missing_key_is_reported_at_once() {
    let bare = Trial::new(&BallisticLimit, "shield.a.equation = 'whipple-1993'");
    assert_eq!(bare.run().unwrap_err().iter().count(), 5);
    assert_refused(&shield("nysmith").set("shield.whipple.wall.thickness=0 mm"), "more than zero");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_thicker_wall_never_adds_risk(
        equation in prop::sample::select(&WITH_WALLS[..]),
        study in prop::sample::select(&["iss-module", "iss-cylinder"][..]),
        thickness in 0.2..20.0_f64,
        gain in 1.0001..1.5_f64,
    ) {
        // A thin sheet is holed less than a thicker one, so for a hole's size the rule is reversed.
        let gain = if equation == "hole-size" { gain.recip() } else { gain };
        let with = |millimetres: f64| metrics(
            &example(study)
                .unset("meteoroids.density")
                .set("sampling.samples=1000")
                .set(SHIELD)
                .set(format!("shield.whipple.equation={equation}"))
                .set(format!("shield.whipple.wall.thickness={millimetres} mm")),
        );
let thin = with(thickness);
let thick = with(thickness * gain);
        for name in ["penetrations_debris", "penetrations_meteoroids"] {
            prop_assert!(metric(&thick, name) <= metric(&thin, name), "{}", name);
        }
    }
}

#[test]
fn a_panel_with_a_foil_outside_or_of_steel_called_carbon_is_a_doubt() {
    let bare =
        shield("srl").set("shield.whipple.wall.thickness=0 mm").set("particle.speed=10 km/s");
    assert!(codes(&bare).is_empty());
    assert_raises(&bare.clone().set("shield.whipple.bumper.thickness=10 um"), "thin-bumper");
    let steel = bare
        .set("shield.whipple.facing=cfrp")
        .set("shield.whipple.bumper.material=stainless-steel");
    assert_raises(&steel, "wall-not-aluminium");
}
