//! The model `ballistic-limit`: the smallest particle that defeats one shield, by speed and angle.

mod checks;
mod report;
mod shots;

use standoff_core::outcome::{MetricSpec, ResultTable, Warning};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area, ArealDensity, Density, Length, Mass, Probability, Speed};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, collect_all, declare,
    example, row,
};

use crate::notes::Notes;
use crate::particle::{Impact, sphere_mass};
use crate::shield::{self, Limit, Shield};
use shots::{Call, Shots};

const FOUR_SHIELDS: Example = example!("ballistic-limit");
const HUBBLE_SHOTS: Example = example!("hubble-shots", "hubble-shots.csv");

/// The most curves on one chart.
const MAX_ANGLES: usize = 18;

const DENSITY: Param<Density> = Param::new("particle.density", "Density of the particle")
    .at_least("0.01 g/cm^3")
    .at_most("25 g/cm^3")
    .unit("g/cm^3")
    .default("2.8 g/cm^3");
const SPEED: Param<Speed> = Param::new("particle.speed", "Its speed")
    .at_least("1 m/s")
    .at_most("300 km/s")
    .valid("1 km/s", "80 km/s")
    .unit("km/s")
    .default("7 km/s");
const ANGLE: Param<Angle> = Param::new("particle.angle", "Its angle from the surface normal")
    .at_least("0 deg")
    .below("90 deg")
    .default("0 deg");
const ANGLES: Param<Vec<Angle>> = Param::new("curves.angles", "The angles to draw curves for")
    .at_least("0 deg")
    .below("90 deg")
    .default("[\"0 deg\", \"30 deg\", \"45 deg\", \"60 deg\"]");
const SPEEDS: Param<[Speed; 2]> = Param::new("curves.speeds", "The speeds that curves run between")
    .at_least("1 m/s")
    .at_most("300 km/s")
    .unit("km/s")
    .default("[\"1 km/s\", \"15 km/s\"]");

const CRITICAL_DIAMETER: MetricSpec = MetricSpec::new::<Length>(
    "critical_diameter",
    "The smallest particle that makes any shield fail, and that shield's name",
)
.labelled("Critical diameter")
.shown_in("cm");
const AREAL_DENSITY: MetricSpec =
    MetricSpec::new::<ArealDensity>("areal_density", "That shield's mass per area")
        .labelled("Areal density of the shield");
const SHOTS: MetricSpec = MetricSpec::new::<f64>("shots", "Test shots that were judged");
const RIGHT: MetricSpec = MetricSpec::new::<f64>("shots_right", "Shots that were called right");
const UNSAFE: MetricSpec =
    MetricSpec::new::<f64>("shots_unsafe", "Perforations that the equation called safe");
const CAUTIOUS: MetricSpec =
    MetricSpec::new::<f64>("shots_cautious", "Stopped shots that it called failures")
        .labelled("Stopped shots called failures");
const SKIPPED: MetricSpec = MetricSpec::new::<f64>("shots_skipped", "Rows that lack a value");
const ACCURACY: MetricSpec = MetricSpec::new::<Probability>("accuracy", "The share called right")
    .labelled("Share of shots called right")
    .shown_in("%");

/// A shield, with the surface and degradation that a stray light allowance needs.
struct Placed {
    shield: Shield,
    setting: (Area, f64),
}

impl Placed {
    fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Self> {
        let shield = Shield::read(inputs, notes)?;
        Ok(Self { setting: shield.own_setting(inputs)?, shield })
    }

    fn limit(&self) -> Limit<'_> {
        self.shield.on(self.setting.0, self.setting.1)
    }
}

/// The inputs of [`BallisticLimit`].
pub struct Case {
    impact: Impact,
    shields: Vec<Placed>,
    angles: Vec<Angle>,
    speeds: [Speed; 2],
    shots: Option<Shots>,
    notes: Notes,
}

/// The model `ballistic-limit`: the smallest particle that defeats a shield, beside test shots.
#[derive(Clone, Copy, Debug)]
pub struct BallisticLimit;

impl Model for BallisticLimit {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "ballistic-limit",
            summary: "The smallest particle that defeats a shield, with curves and test shots",
            sources: &[
                "NASA TM-2009-214785, Handbook for Designing MMOD Protection",
                "NASA TM-2009-214789, MMOD Shield Ballistic Limit Analysis Program",
                "NASA TM-86552, Hubble Space Telescope Meteoroid/Debris Protection Analysis",
            ],
            assumptions: &[
                "Particles are spheres.",
                "Ballistic limits above about 8 km/s rest on scaling, not on tests.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        let own = declare![DENSITY, SPEED, ANGLE, ANGLES, SPEEDS];
        [own, shield::keys::parameters(), shots::parameters()].concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![UNSAFE, CRITICAL_DIAMETER, AREAL_DENSITY, SHOTS, RIGHT, CAUTIOUS, SKIPPED, ACCURACY]
    }

    fn codes(&self) -> Vec<standoff_core::outcome::Code> {
        [crate::codes::shield::ALL, crate::codes::shots::ALL].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![FOUR_SHIELDS, HUBBLE_SHOTS]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let mut notes = Notes::default();
        let members = inputs.each("shield");
        if members.is_empty() {
            let help = "add a [shield.NAME] with an `equation`";
            return Err(inputs.problem_at("shield", "there are no shields").help(help).into());
        }
        let shots =
            inputs.has_section("shots").then(|| Shots::read(inputs, &mut notes)).transpose();
        // A shield that takes its sizes from the shots need have none of its own.
        let is_by_shot = |member: &Inputs| {
            let shots = shots.iter().flatten().filter(|shots| shots.has_designs);
            shots.flat_map(|shots| &shots.judged).any(|shot| shot.shield == member.name())
        };
        let placed = members.iter().map(|member| (member, Placed::read(member, &mut notes)));
        let placed = placed.filter(|(member, read)| read.is_ok() || !is_by_shot(member));
        let shields = collect_all(placed.map(|(_, read)| read));
        let angles = inputs.get(&ANGLES).and_then(|angles| {
            if angles.len() <= MAX_ANGLES {
                Ok(angles)
            } else {
                Err(inputs.problem(&ANGLES, format!("give {MAX_ANGLES} at most")).into())
            }
        });
        let (density, speed, angle, angles, speeds, shields, shots) = (
            inputs.get(&DENSITY),
            inputs.get(&SPEED),
            inputs.get(&ANGLE),
            angles,
            inputs.get(&SPEEDS),
            shields,
            shots,
        )
            .all()?;
        for Placed { shield, .. } in &shields {
            shield.doubt_of_density(density).into_iter().for_each(|doubt| notes.raise(doubt));
        }
        Ok(Case {
            impact: Impact::new(speed, angle, density),
            shields,
            angles,
            speeds,
            shots,
            notes,
        })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        case.notes.add_to(&mut outcome);
        if let Some(shots) = &case.shots {
            add_counts(&mut outcome, shots);
        }
        let limit = |placed: &Placed| placed.limit().critical_diameter(case.impact);
        let limits = collect_all(case.shields.iter().map(limit))?;
        let shields =
            || case.shields.iter().map(|placed| &placed.shield).zip(limits.iter().copied());
        if let Some((weakest, diameter)) = shields().min_by(|a, b| a.1.si().total_cmp(&b.1.si())) {
            outcome.metrics.push(CRITICAL_DIAMETER.of(diameter).with_note(&weakest.name));
            outcome.metrics.extend(
                weakest.weight.map(|weight| weight.noted(AREAL_DENSITY.of(weight.areal_density))),
            );
        }
        for (shield, diameter) in shields() {
            raise_if_overrated(case, shield, diameter, &mut outcome);
        }
        if !context.wants_details() {
            return Ok(outcome);
        }
        let mut table = ResultTable::new("shields", "The smallest particle that makes each fail")
            .text("name")
            .quantity::<Length>("critical_diameter", "cm")
            .quantity::<Mass>("critical_mass", "g")
            .quantity::<ArealDensity>("areal_density", "g/cm^2");
        for (shield, diameter) in shields() {
            let mass = sphere_mass(diameter, case.impact.density);
            let weight = shield.weight;
            table.push(row![shield.name.as_str(), diameter, mass, weight.map(|w| w.areal_density)]);
        }
        outcome.tables.extend((!limits.is_empty()).then_some(table));
        if let Some(Shots { judged, .. }) = &case.shots {
            outcome.tables.push(report::table(judged));
            outcome.charts.extend(report::shots_on_curves(case, judged)?);
            outcome.charts.push(report::ratios(judged));
        }
        outcome.charts.extend(report::curves(case)?);
        Ok(outcome)
    }
}

fn add_counts(outcome: &mut Outcome, shots: &Shots) {
    let count = |call: Call| shots.judged.iter().filter(|shot| shot.call() == call).count() as f64;
    let all = shots.judged.len() as f64;
    outcome.add(&UNSAFE, count(Call::Unsafe));
    outcome.add(&SHOTS, all);
    outcome.add(&RIGHT, count(Call::Right));
    outcome.add(&CAUTIOUS, count(Call::Cautious));
    outcome.add(&SKIPPED, shots.skipped as f64);
    outcome.add(&ACCURACY, Probability::from_si(count(Call::Right) / all));
}

/// Raises the doubts that `shield` stops less than the `diameter` that its equation gives.
fn raise_if_overrated(case: &Case, shield: &Shield, diameter: Length, outcome: &mut Outcome) {
    // Only the weakest shield gives the metric, so each doubt is an alternative to the others.
    let mut raise = |doubt: Warning, share: f64| {
        let bad_case = vec![CRITICAL_DIAMETER.of(diameter * share)];
        outcome.raise(doubt.with_bad_case(bad_case).as_alternative());
    };
    if let Some(shortfall) = shield.shortfall(case.impact.speed, case.impact.density) {
        raise(shortfall.doubt, shortfall.share);
    }
    let shots = case.shots.iter().flat_map(|shots| &shots.judged);
    let unsafe_shots =
        shots.filter(|shot| shot.shield == shield.name && shot.call() == Call::Unsafe);
    let shares = unsafe_shots.map(|shot| shot.diameter / shot.critical_diameter);
    if let Some(share) = shares.reduce(f64::min) {
        let name = &shield.name;
        let percent = (100.0 * share).floor();
        let text =
            format!("a shot of {percent} % of its critical diameter perforated shield {name}");
        raise(crate::codes::shots::PERFORATED.warning(text), share);
    }
}
