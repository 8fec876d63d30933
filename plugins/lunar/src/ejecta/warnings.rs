//! Raises the notes and doubts of `lunar-ejecta`.

use standoff_core::Outcome;
use standoff_core::text::significant;
use standoff_core::units::{DEGREE, RADIAN};

use super::Case;
use super::charge::{Charge, STUDIED, SpeedSource};
use super::keys::{
    ORBITER_HITS, TARGET_HIT_PROBABILITY, TARGET_HITS, TARGET_SOIL_HITS, THRESHOLD_SPEED,
};
use super::orbiter::{Drive, Method, Orbiter, VERTICAL};
use super::target::Exposure;
use crate::chance_of_any;
use crate::codes::ejecta as codes;

/// The names of some charges, or nothing if none of them is fired.
fn named<'a>(charges: impl Iterator<Item = &'a Charge>) -> Option<String> {
    const SHOWN: usize = 3;
    let names: Vec<&str> = charges.filter(|c| c.count > 0.0).map(|c| c.name.as_str()).collect();
    match names.len() {
        0 => None,
        1..=SHOWN => Some(names.join(", ")),
        count => Some(format!("{} and {} more", names[..SHOWN - 1].join(", "), count + 1 - SHOWN)),
    }
}

pub fn on_charges(case: &Case, outcome: &mut Outcome) {
    let charges = || case.charges.iter();
    if let Some(names) = named(charges().filter(|c| c.speed_source == SpeedSource::Equations)) {
        outcome.raise(codes::SLOW_SOIL.warning(format!(
            "Soil may fly further: equations 35 and 36 give under half the speeds of the paper's \
             own table. Give ejecta_speed for {names}"
        )));
    }
    let unstudied = |c: &&Charge| !(0.99 * STUDIED[0]..=1.01 * STUDIED[1]).contains(&c.mass);
    if let Some(names) = named(charges().filter(unstudied)) {
        outcome.raise(
            codes::CRATER
                .warning(format!("Crater size is extrapolated outside 1/8 to 6 lb for {names}")),
        );
    }
}

pub fn on_target(case: &Case, exposures: &[Exposure], outcome: &mut Outcome) {
    let those = |test: &dyn Fn(&Exposure) -> bool| {
        named(exposures.iter().filter(|each| test(each)).map(|each| each.charge))
    };
    if let Some(names) = those(&|each| each.placement.case_hit_probability.is_none()) {
        let text = format!("Case hits are left out: give case_hit_probability (or 0) for {names}");
        outcome.raise(codes::CASE_LEFT_OUT.warning(text));
    }
    if let Some(names) = those(&|each| each.placement.distance > each.range()) {
        outcome.raise(codes::OUT_OF_RANGE.warning(format!(
            "Out of soil range, so no soil hits (dust is still counted): {names}"
        )));
    }
    // The paper allows flat ground over two degrees of arc.
    let flat = case.body.radius * (2.0 * DEGREE).to(RADIAN);
    if let Some(names) = those(&|each| each.placement.distance.max(each.range()) > flat) {
        outcome.raise(codes::CURVED_GROUND.warning(format!(
            "Flat ground holds only to {flat}; soil or target is beyond: {names}"
        )));
    }
    // An ellipse outruns a parabola, so there a zero would be the formula's, not the soil's.
    let missed = |each: &Exposure| {
        let speed = each.charge.ejecta_speed;
        let distance = each.placement.distance;
        distance > each.range() && distance <= case.body.greatest_range(speed)
    };
    if let Some(names) = those(&missed) {
        let text =
            format!("Soil reaches the target over curved ground, and is not counted: {names}");
        outcome.raise(codes::CURVED_GROUND.warning(text));
    }
    let sum = |hits: &dyn Fn(&Exposure) -> f64| exposures.iter().map(hits).sum::<f64>();
    let on_top = sum(&|each| each.charge.count * each.top_hits());
    let soil = on_top + sum(&|each| each.charge.count * each.soil_hits(each.placement.distance));
    let all = on_top + sum(&|each| each.hits(each.placement.distance));
    let with_top = vec![
        TARGET_SOIL_HITS.of(soil),
        TARGET_HITS.of(all),
        TARGET_HIT_PROBABILITY.of(chance_of_any(all)),
    ];
    let text = format!(
        "Hits on the top of the target are not counted, and may add {}",
        significant(on_top, 3)
    );
    outcome.raise(codes::TOP.warning(text).with_bad_case(with_top));
    outcome.assume(
        "For the map and the safe distance, case hits fall as the square of distance. Terrain \
         stops neither case fragments nor dust.",
    );
}

pub fn on_orbiter(case: &Case, orbiter: &Orbiter, outcome: &mut Outcome) {
    let hits = |method| orbiter.case_hits(method, &case.charges).sum::<f64>();
    let [published, corrected] =
        [Method::AsPublished, Method::Corrected].map(|method| significant(hits(method), 3));
    let why = match orbiter.drive {
        Drive::Energy(_) => "the paper lifts the cases against Earth's gravity",
        Drive::Speed(_) => "the paper takes gravity as constant and the ground as flat",
    };
    match orbiter.method {
        Method::AsPublished if published != corrected => {
            let text = format!("Corrected, orbiter_hits is {corrected}, not {published}: {why}");
            let threshold = THRESHOLD_SPEED.of(orbiter.speed_needed(Method::Corrected, VERTICAL));
            let bad_case = vec![ORBITER_HITS.of(hits(Method::Corrected)), threshold];
            outcome.raise(codes::AS_PUBLISHED.warning(text).with_bad_case(bad_case));
        }
        Method::AsPublished => {}
        Method::Corrected => {
            outcome.assume(format!("As published, orbiter_hits would be {published}: {why}."));
        }
    }
    let moving = orbiter.case_hits_in_motion(&case.charges);
    let text = format!(
        "The orbiter's own speed is ignored; with it, orbiter_hits may be {}",
        significant(moving, 3)
    );
    outcome.raise(codes::ORBITER_SPEED.warning(text).with_bad_case(vec![ORBITER_HITS.of(moving)]));

    let soil_hits =
        |c: &Charge| c.count * orbiter.hits(Method::Corrected, c.particles, c.ejecta_speed);
    if let Some(names) = named(case.charges.iter().filter(|charge| soil_hits(charge) > 0.0)) {
        let hits = significant(case.charges.iter().map(soil_hits).sum(), 3);
        let text = format!("Soil also reaches the orbiter, adding {hits} to orbiter_hits: {names}");
        outcome.raise(codes::SOIL_IN_ORBIT.warning(text));
    }
}
