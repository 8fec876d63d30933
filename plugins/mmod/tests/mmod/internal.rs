//! Equipment behind walls, in a stream that strikes head-on.

use standoff_core::Trial;
use standoff_mmod::BallisticLimit;

use crate::support::*;

const SHEET: &str = "{ thickness = '1 mm', material = '6061-T6' }";
const WALL: &str = "{ thickness = '3 mm', material = '6061-T6' }";

/// An internal square metre, with a larger sheet at each of `distances` in cm before it.
fn behind(distances: &[u32]) -> Trial<'static> {
    let plate = |side: u32, at: u32| {
        format!(
            "shape = 'plate', size = ['{side} m', '{side} m'], axis = [1, 0, 0], position = ['{at} cm', '0 m', '0 m']"
        )
    };
    let trial = scene(&[("box", &plate(1, 0))])
        .set(format!("shield.sheet={{ equation = 'single-wall', wall = {SHEET} }}"))
        .set(format!("shield.wall={{ equation = 'single-wall', wall = {WALL} }}"))
        .set("part.box={ shield = 'wall', internal = true }");
    let trial = distances.iter().fold(trial, |trial, at| {
        trial.set(format!("part.at{at}={{ shield = 'sheet', {} }}", plate(2, *at)))
    });
    in_debris(trial, "cells", &cell_table(&["-0.1,0.1,-0.1,0.1,9.99,10.01,2.8"]))
}

fn inside(trial: &Trial<'_>) -> f64 {
    -(-value(trial, "internal_risk")).ln_1p()
}

/// The particles of the stream that get through a shield of `keys`, by `ballistic-limit`.
fn through(keys: &str) -> f64 {
    let study = format!(
        "shield.one = {{ {keys}, wall = {WALL} }}\nparticle = {{ speed = '10 km/s', density = '2.8 g/cm^3' }}"
    );
    (value(&Trial::new(&BallisticLimit, &study), "critical_diameter") / 1e-4).powi(-2)
}

#[test]
fn the_walls_in_front_make_the_shield() {
    assert_near(inside(&behind(&[])), through("equation = 'single-wall'"), 2e-3);
    assert_near(
        inside(&behind(&[10])),
        through(&format!("equation = 'whipple', bumper = {SHEET}, spacing = '10 cm'")),
        2e-3,
    );
    let two = through(&format!(
        "equation = 'srl', bumper = {SHEET}, inner = {SHEET}, spacing = '3 cm', wall_spacing = '10 cm'"
    ));
    assert_near(inside(&behind(&[10, 13])), two, 2e-3);
    assert_near(inside(&behind(&[10, 13, 20])), two, 2e-3);
}

#[test]
fn a_sheet_that_nearly_touches_or_is_unknown_earns_no_credit_for_spacing() {
    let bare = inside(&behind(&[]));
    assert_near(
        inside(&behind(&[10]).set("part.at10.position=['0.05 mm', '0 m', '0 m']")),
        bare,
        2e-3,
    );
    assert_near(inside(&behind(&[10]).set("part.at10.shield=count")), bare, 2e-3);
    assert_raises(&behind(&[10]), "light-or-close-bumper");
}

#[test]
fn a_part_that_nothing_reaches_is_a_doubt() {
    assert_raises(&behind(&[10]).set("part.box.internal=false"), "hidden-part");
    assert_raises(
        &behind(&[10]).unset("part.at10.shield").set("part.at10.shadow_only=true"),
        "hidden-part",
    );
}

#[test]
fn a_window_on_a_wall_is_the_only_sheet_there() {
    let window = "part.window={ shape = 'plate', size = ['1.5 m', '1.5 m'], axis = [1, 0, 0], \
        position = ['10 cm', '0 m', '0 m'], shield = 'count' }";
    assert_near(inside(&behind(&[10]).set(window)), inside(&behind(&[])), 2e-3);
}

#[test]
fn a_foil_far_out_is_tried_as_no_bumper() {
    let foil = "shield.foil={ equation = 'single-wall', wall = { thickness = '10 um', material = '6061-T6' } }";
    let trial = behind(&[1, 30]).set(foil).set("part.at30.shield=foil");
    let outcome = metrics(&trial);
    let doubt =
        outcome.warnings.iter().find(|warning| warning.code == "light-or-close-bumper").unwrap();
    let tried =
        doubt.bad_case.iter().flatten().find(|metric| metric.name == "internal_risk").unwrap();
    assert!(tried.value.si() > value(&behind(&[1]), "internal_risk") / 2.0);
    assert!(metric(&outcome, "internal_risk") < tried.value.si() / 10.0);
}
