//! The metrics of `mmod`, and the warnings that depend on their values.

use std::collections::BTreeMap;

use standoff_core::Outcome;
use standoff_core::outcome::{Code, Metric, MetricSpec, Warning};
use standoff_core::text::some_of;
use standoff_core::units::{Mass, Probability};

use crate::codes::risk as codes;
use crate::environment::{Spectrum, Threat};
use crate::part::Part;
use crate::risk::{Assessment, Case, Survival, Tally};

const fn chance(name: &'static str, help: &'static str) -> MetricSpec {
    MetricSpec::new::<Probability>(name, help)
}

const fn number(name: &'static str, help: &'static str) -> MetricSpec {
    MetricSpec::new::<f64>(name, help)
}

const PNP: MetricSpec = chance("pnp", "Probability of no penetration beyond those tolerated")
    .labelled("Probability of no penetration (PNP)");
const RISK: MetricSpec =
    chance("risk", "One less `pnp`, with all its digits").labelled("Probability of penetration");
const PNP_BY_THREAT: [MetricSpec; 2] = [
    chance("pnp_debris", "`pnp` for debris alone").labelled("PNP for debris"),
    chance("pnp_meteoroids", "`pnp` for meteoroids alone").labelled("PNP for meteoroids"),
];
const PNP_POOLED: MetricSpec =
    chance("pnp_pooled", "`pnp` if a part's tolerated penetrations are shared by both threats")
        .labelled("PNP with tolerated penetrations pooled");
const INTERNAL_RISK: MetricSpec = chance(
    "internal_risk",
    "`risk` of the internal parts alone, which leaves out holes in the walls about them",
)
.labelled("Probability of penetrating an internal part");
const PENETRATIONS: MetricSpec = number("penetrations", "Expected penetrations in the mission");
const PENETRATIONS_BY_THREAT: [MetricSpec; 2] = [
    number("penetrations_debris", "Expected penetrations by debris"),
    number("penetrations_meteoroids", "Expected penetrations by meteoroids"),
];
const SHIELD_MASS: MetricSpec =
    MetricSpec::new::<Mass>("shield_mass", "Mass of every shield with its wall, if all are known")
        .labelled("Mass of the shields");
const WEAKEST_PART: MetricSpec = chance("weakest_part", "The lowest `pnp` of a part, and its name")
    .labelled("Lowest PNP of a part");
const WEAKEST_REGION: MetricSpec =
    chance("weakest_region", "The lowest `pnp` of a part judged by stray light, and its name")
        .labelled("Lowest PNP of a part judged by stray light");
const SAMPLES: MetricSpec = number(
    "samples",
    "Points drawn on shapes and meshes, each traced for shadow and, if open, weighed by shield \
     and flux. Those of the maps are not counted",
)
.labelled("Samples traced");

pub const ALL: &[MetricSpec] = &[
    PNP,
    RISK,
    PNP_BY_THREAT[0],
    PNP_BY_THREAT[1],
    PNP_POOLED,
    INTERNAL_RISK,
    PENETRATIONS,
    PENETRATIONS_BY_THREAT[0],
    PENETRATIONS_BY_THREAT[1],
    SHIELD_MASS,
    WEAKEST_PART,
    WEAKEST_REGION,
    SAMPLES,
];

/// The numerical error that a result should stay within.
const ERROR_GOAL: f64 = 0.01;

/// The share of a result that may rest on sizes outside a built-in spectrum without a warning.
const NEGLIGIBLE: f64 = 0.05;

/// At a grazing angle the critical diameter leaves any spectrum, but adds less than this share.
const GRAZING_SHARE: f64 = 1e-4;

/// A chance, with the least and most that its numerical error allows.
#[derive(Clone, Copy, Default)]
struct Bracketed([Survival; 3]);

impl Bracketed {
    /// Every part's penetrations are taken to err by `relative`, the same way.
    fn of(part: &Part, tally: &Tally, relative: f64) -> Self {
        if relative == 0.0 {
            return Self([part.survival(tally); 3]);
        }
        Self([0.0, relative, -relative.min(1.0)].map(|by| part.survival(&tally.times(1.0 + by))))
    }

    fn and(self, other: Self) -> Self {
        Self([0, 1, 2].map(|at| self.0[at].and(other.0[at])))
    }

    fn metric(self, spec: &MetricSpec, value: fn(Survival) -> Probability) -> Metric {
        // Differences are taken between whichever of chance and risk is nearer zero.
        let is_likely = self.0[0].risk().si() < 0.5;
        let [middle, one, other] =
            self.0.map(if is_likely { Survival::risk } else { Survival::chance });
        let error = (one - middle).abs().max((other - middle).abs());
        let metric = spec.of(value(self.0[0]));
        if error > Probability::ZERO { metric.with_error(error) } else { metric }
    }
}

fn relative_error(tally: &Tally) -> f64 {
    if tally.expected > 0.0 { tally.error() / tally.expected } else { 0.0 }
}

pub fn counted(spec: &MetricSpec, tally: &Tally) -> Metric {
    let metric = spec.of(tally.expected);
    if tally.error() > 0.0 { metric.with_error(tally.error()) } else { metric }
}

/// Every copy of every part, by threat.
pub fn totals(case: &Case, by_part: &[[Tally; 2]]) -> [Tally; 2] {
    let mut totals: [Tally; 2] = Default::default();
    for (part, tallies) in case.spacecraft.parts.iter().zip(by_part) {
        for (total, tally) in totals.iter_mut().zip(tallies) {
            *total += &tally.times(f64::from(part.count));
        }
    }
    totals
}

pub fn add(outcome: &mut Outcome, case: &Case, assessment: &Assessment) {
    let by_part = assessment.by_part();
    let parts = || case.spacecraft.parts.iter().zip(&by_part);
    let totals = totals(case, &by_part);
    let total = Tally::sum(&totals);

    // With nothing tolerated a chance follows from the total, and so does its error.
    let tolerates = parts().any(|(part, _)| part.tolerated > 0);
    let bracketed = |part: &Part, tally: &Tally, whole: &Tally| {
        Bracketed::of(part, tally, relative_error(if tolerates { tally } else { whole }))
    };
    let over_parts = |chance: &dyn Fn(&Part, &[Tally; 2]) -> Bracketed| {
        parts().fold(Bracketed::default(), |all, (part, tallies)| all.and(chance(part, tallies)))
    };
    let pnp = over_parts(&|part, [debris, meteoroids]| {
        bracketed(part, debris, &total).and(bracketed(part, meteoroids, &total))
    });
    outcome.metrics.extend([pnp.metric(&PNP, Survival::chance), pnp.metric(&RISK, Survival::risk)]);
    for at in case.threats().map(|threat| threat as usize) {
        let chance = over_parts(&|part, tallies| bracketed(part, &tallies[at], &totals[at]));
        outcome.metrics.push(chance.metric(&PNP_BY_THREAT[at], Survival::chance));
    }
    let of_internal = |chance: &dyn Fn(&Part, &[Tally; 2]) -> Bracketed| {
        let internal = over_parts(&|part, tallies| {
            if part.is_internal { chance(part, tallies) } else { Bracketed::default() }
        });
        parts()
            .any(|(part, _)| part.is_internal)
            .then(|| internal.metric(&INTERNAL_RISK, Survival::risk))
    };
    let with_own_error =
        |part: &Part, tally: &Tally| Bracketed::of(part, tally, relative_error(tally));
    outcome.metrics.extend(of_internal(&|part, [debris, meteoroids]| {
        with_own_error(part, debris).and(with_own_error(part, meteoroids))
    }));
    if tolerates {
        let pooled = over_parts(&|part, tallies| bracketed(part, &Tally::sum(tallies), &total));
        outcome.metrics.push(pooled.metric(&PNP_POOLED, Survival::chance));
        let mut as_pooled =
            vec![pooled.metric(&PNP, Survival::chance), pooled.metric(&RISK, Survival::risk)];
        as_pooled.extend(of_internal(&|part, tallies| with_own_error(part, &Tally::sum(tallies))));
        if case.threats().count() > 1 {
            let text = "pnp tolerates penetrations by debris and by meteoroids separately";
            outcome.raise(codes::POOLED.warning(text).with_bad_case(as_pooled));
        }
        outcome.assume("A part survives its tolerated penetrations by each threat separately.");
    }
    outcome.metrics.push(counted(&PENETRATIONS, &total));
    for threat in case.threats() {
        let tally = &totals[threat as usize];
        outcome.metrics.push(counted(&PENETRATIONS_BY_THREAT[threat as usize], tally));
        outcome.warnings.extend(outside_spectrum(case, threat, tally));
    }
    outcome.metrics.extend(shield_mass(case));
    let driver = driver(parts(), &totals);
    let is_driven = |metric: &&mut Metric| {
        [PNP.name, RISK.name, PENETRATIONS.name].contains(&metric.name.as_str())
    };
    outcome
        .metrics
        .iter_mut()
        .filter(is_driven)
        .for_each(|metric| metric.driver.clone_from(&driver));
    if by_part.len() > 1 {
        outcome.metrics.extend(weakest(&WEAKEST_PART, parts()));
        let regions = parts().filter(|(part, _)| case.admits_light(part));
        outcome.metrics.extend(weakest(&WEAKEST_REGION, regions));
    }
    if assessment.samples > 0 {
        outcome.add(&SAMPLES, assessment.samples as f64);
    }
    outcome.warnings.extend(hidden(case, assessment));
    let error = totals.iter().map(relative_error).fold(0.0, f64::max);
    if error > ERROR_GOAL {
        let text = format!("numerical error of {:.1} %: raise sampling.samples", 100.0 * error);
        outcome.raise(codes::SAMPLING.warning(text));
    }
}

/// The part and the threat that have most of the penetrations, as a sentence.
fn driver<'a>(
    parts: impl Iterator<Item = (&'a Part, &'a [Tally; 2])>,
    totals: &[Tally; 2],
) -> Option<String> {
    let [debris, meteoroids] = totals.each_ref().map(|tally| tally.expected);
    let percent = |part: f64| (100.0 * part / (debris + meteoroids)).round() as u32;
    let expected =
        parts.map(|(part, [a, b])| (part, f64::from(part.count) * (a.expected + b.expected)));
    let (part, most) =
        expected.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, most)| *most > 0.0)?;
    let threat = if debris >= meteoroids { "debris causes" } else { "meteoroids cause" };
    let [of_part, of_threat] = [most, debris.max(meteoroids)].map(percent);
    Some(format!(
        "The part {} takes {of_part} % of the expected penetrations, and {threat} {of_threat} %.",
        part.name
    ))
}

fn weakest<'a>(
    spec: &MetricSpec,
    parts: impl Iterator<Item = (&'a Part, &'a [Tally; 2])>,
) -> Option<Metric> {
    let chances = parts.map(|(part, tallies)| {
        let [debris, meteoroids] =
            tallies.each_ref().map(|t| Bracketed::of(part, t, relative_error(t)));
        (part, debris.and(meteoroids))
    });
    let (part, chance) = chances.reduce(|a, b| if b.1.0[0] < a.1.0[0] { b } else { a })?;
    Some(chance.metric(spec, Survival::chance).with_note(&part.name))
}

fn shield_mass(case: &Case) -> Option<Metric> {
    let parts = case.spacecraft.parts.iter();
    let masses = parts.flat_map(|part| part.surfaces.iter().map(|s| case.shield_mass(part, s)));
    let metric = SHIELD_MASS.of(masses.sum::<Option<Mass>>()?);
    let weights = case.spacecraft.shields.iter().filter_map(|shield| shield.weight);
    Some(weights.fold(metric, |metric, weight| weight.noted(metric)))
}

fn outside_spectrum(case: &Case, threat: Threat, tally: &Tally) -> Vec<Warning> {
    let Some(own) = case.populations.iter().find(|population| population.threat == threat) else {
        return Vec::new();
    };
    let below = "is extrapolated below the spectrum";
    let above = "is extrapolated above the spectrum";
    // For each end: the code, the least share that is worth a word, and the words.
    let ends = match own.spectrum {
        Spectrum::Imported(..) | Spectrum::ByCell(_) => [
            (codes::EXTRAPOLATED, 0.0, below),
            (codes::SAFE_EXTRAPOLATION, GRAZING_SHARE, "is a bound, above the spectrum"),
        ],
        // These power laws lie above Grün's flux beyond both of their ends.
        Spectrum::CourPalais | Spectrum::HubbleMeteoroids => [
            (codes::SAFE_EXTRAPOLATION, NEGLIGIBLE, below),
            (codes::SAFE_EXTRAPOLATION, NEGLIGIBLE, above),
        ],
        _ => [(codes::EXTRAPOLATED, NEGLIGIBLE, below), (codes::EXTRAPOLATED, NEGLIGIBLE, above)],
    };
    let warning = |((code, least, words), part): ((Code, f64, &str), f64)| {
        let share = part / tally.expected;
        (share > least).then(|| {
            let percent =
                if share >= 0.01 { format!("{:.0}", 100.0 * share) } else { "under 1".to_owned() };
            let text = format!("{percent} % of the risk from {} {words}", threat.name());
            code.warning(text).with_size(share)
        })
    };
    ends.into_iter().zip([tally.too_small, tally.too_large]).filter_map(warning).collect()
}

/// The doubt about shapes and meshes that nothing reaches; and about a shield of one that guards
/// only surfaces that nothing reaches, as that of a tank inside a bus does.
fn hidden(case: &Case, assessment: &Assessment) -> Option<Warning> {
    let mut names = Vec::new();
    for (part, tallies) in case
        .spacecraft
        .parts
        .iter()
        .zip(&assessment.surfaces)
        .filter(|(part, _)| part.has_geometry())
    {
        let mut is_reached: BTreeMap<usize, bool> = BTreeMap::new();
        for (surface, [debris, meteoroids]) in part.surfaces.iter().zip(tallies) {
            *is_reached.entry(surface.shield).or_default() |=
                debris.expected + meteoroids.expected > 0.0;
        }
        if is_reached.values().all(|is_reached| !is_reached) {
            names.push(part.name.clone());
        } else if part.is_mesh {
            let unreached = is_reached.into_iter().filter(|(_, is_reached)| !is_reached);
            names.extend(unreached.map(|(shield, _)| {
                format!("shield {} of {}", case.spacecraft.shields[shield].name, part.name)
            }));
        }
    }
    (!names.is_empty())
        .then(|| codes::HIDDEN.warning(format!("nothing reaches {}", some_of(&names))))
}
