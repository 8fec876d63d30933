//! The model `lunar-ejecta`: what charges on the ground throw at an orbiter and at a nearby asset.

mod charge;
mod charts;
mod checks;
mod keys;
mod maps;
mod orbiter;
mod tables;
mod target;
mod warnings;

use standoff_core::outcome::{Code, Metric, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::text::significant;
use standoff_core::units::Fluence;
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Result, collect_all, example,
};

use crate::body::Body;
use crate::chance_of_any;
use crate::codes::ejecta as codes;
use crate::display::{DISPLAY, Units};
use charge::Charge;
use keys::*;
use orbiter::{Drive, Method, Orbiter, VERTICAL};
use target::{Exposure, Target};

const APOLLO: Example = example!("lunar-charges");

/// The most kinds of charge in a study.
const MAX_CHARGES: usize = 1000;

/// Hits by case fragments, soil and dust from charges fired on an airless body.
#[derive(Clone, Copy, Debug, Default)]
pub struct LunarEjecta;

/// The charges, and what they may hit.
pub struct Case {
    body: Body,
    charges: Vec<Charge>,
    orbiter: Option<Orbiter>,
    target: Option<Target>,
    units: &'static Units,
}

impl Model for LunarEjecta {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "lunar-ejecta",
            summary: "Hits on an orbiter and a surface asset from charges on an airless body",
            sources: &[
                "Bendix ATM 1079, LSPE Explosive Package Fragmentation and Cratering Related \
                        to Striking Probability Investigation (1971)",
            ],
            assumptions: &[
                "Fragments and soil each leave at one speed, evenly in elevation and azimuth.",
                "The whole crater is thrown out, and its size follows a formula fitted on the Earth.",
                "Hits are counted; the damage that they do is not.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        parameters()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        METRICS.to_vec()
    }

    fn codes(&self) -> Vec<Code> {
        codes::ALL.to_vec()
    }

    fn examples(&self) -> Vec<Example> {
        vec![APOLLO, example!("lunar-survey")]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let members = inputs.each("charge");
        if !(1..=MAX_CHARGES).contains(&members.len()) {
            let problem = inputs.problem_at("charge", format!("there are {} kinds", members.len()));
            let help =
                format!("give 1 to {MAX_CHARGES} tables such as [charge.first], with `mass`");
            return Err(problem.help(help).into());
        }
        let orbiter = inputs.has_section("orbiter").then(|| Orbiter::read(inputs, &members));
        let target = inputs.has_section("target").then(|| Target::read(inputs, &members));
        if orbiter.is_none() && target.is_none() {
            let problem = inputs.problem_at("target", "there is nothing for the charges to hit");
            return Err(problem.help("add a [target] table, an [orbiter] table, or both").into());
        }
        let (body, charges, orbiter, target, display) = (
            Body::read(inputs),
            collect_all(members.iter().map(Charge::read)),
            orbiter.transpose(),
            target.transpose(),
            inputs.get(&DISPLAY),
        )
            .all()?;
        Ok(Case { body, charges, orbiter, target, units: display.units() })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        if let Some(target) = &case.target {
            let exposures = target.exposures(&case.charges);
            add_target_metrics(target, &exposures, context, &mut outcome);
            warnings::on_target(case, &exposures, &mut outcome);
            if context.wants_details() {
                outcome.maps = maps::ground(target, &exposures, context)?;
                outcome.charts.push(charts::hits_by_distance(target, &exposures));
            }
        }
        if let Some(orbiter) = &case.orbiter {
            let hits: f64 = orbiter.case_hits(orbiter.method, &case.charges).sum();
            outcome.add(&ORBITER_HITS, hits);
            outcome.metrics.push(threshold_metric(orbiter));
            warnings::on_orbiter(case, orbiter, &mut outcome);
            if context.wants_details() {
                outcome.charts.extend(charts::of_flight(orbiter, &case.charges));
            }
        }
        warnings::on_charges(case, &mut outcome);
        if context.wants_details() {
            outcome.tables = tables::all(case);
        }
        Ok(outcome)
    }
}

/// The threshold speed, with a note where the paper's two figures for it part.
fn threshold_metric(orbiter: &Orbiter) -> Metric {
    let metric = THRESHOLD_SPEED.of(orbiter.threshold_speed());
    let [published, corrected] = [Method::AsPublished, Method::Corrected]
        .map(|method| orbiter.speed_needed(method, VERTICAL));
    match (orbiter.method, orbiter.drive) {
        (Method::Corrected, _) => metric,
        (Method::AsPublished, Drive::Speed(_)) => {
            metric.with_note(format!("corrected, {corrected}"))
        }
        (Method::AsPublished, Drive::Energy(_)) => {
            metric.with_note(format!("corrected, {corrected}; the hits use {published}"))
        }
    }
}

fn add_target_metrics(
    target: &Target,
    exposures: &[Exposure],
    context: &Context,
    outcome: &mut Outcome,
) {
    let each = || exposures.iter().map(|each| (each, each.charge.count, each.placement.distance));
    let hits: f64 = each().map(|(each, _, distance)| each.hits(distance)).sum();
    let soil: f64 = each().map(|(each, count, distance)| count * each.soil_hits(distance)).sum();
    let dust: Fluence = each().map(|(each, count, _)| count * each.dust_fluence()).sum();
    outcome.add(&TARGET_HIT_PROBABILITY, chance_of_any(hits));
    outcome.add(&TARGET_HITS, hits);
    outcome.add(&TARGET_SOIL_HITS, soil);
    outcome.add(&DUST_FLUENCE, dust);
    if context.wants(&SAFE_DISTANCE) {
        let distance = target.safe_distance(exposures);
        let chance = significant(target.safe_probability, 3);
        let at_ring =
            exposures.iter().any(|each| (0.98..=1.000_001).contains(&(distance / each.range())));
        let note =
            format!("for {chance}{}", if at_ring { "; a thin ring at full range" } else { "" });
        outcome.metrics.push(SAFE_DISTANCE.of(distance).with_note(note));
    }
}
