//! What a study's hazards leave out, and the ways in which they may be worse than it says.

use std::sync::Arc;

use standoff_core::outcome::Warning;
use standoff_core::text::significant;
use standoff_core::units::Mass;
use standoff_core::{Outcome, Result};

use super::blast::{self, Blast, Propellant, TntFraction};
use super::toxic::{Figure, Toxic};
use super::{Hazards, Toxicity, cloud};
use crate::codes::flight::{HARMLESS, INSCRIBED, NO_BLAST, PROPELLANT_IGNORED, VERTICAL_SPEED};
use crate::codes::toxic::THRESHOLD;
use crate::flight::{FailureInterval, Flight, ImpactSource};
use crate::release::Release;
use crate::site::Site;
use crate::wind::Weather;

/// The greatest yield of hypergols: FAA AC 450.137-1, table 1.
const HYPERGOL_YIELD: f64 = 0.28;

/// Whether `source` is known to land with propellant.
fn carries_propellant(source: &ImpactSource) -> bool {
    source.is_vehicle && source.rows().iter().any(|row| row.propellant > Some(Mass::ZERO))
}

impl Hazards {
    /// Adds the doubts about hazards that are left out, and what the blast takes for granted.
    pub fn report(&self, flight: &Flight, site: &Site, outcome: &mut Outcome) {
        if let Some(blast) = self.blast {
            outcome.assume(format!(
                "Everyone within {} of overpressure is a casualty.",
                blast.overpressure
            ));
        }
        let by_speed = self.blast.and_then(|blast| match blast.fraction {
            TntFraction::BySpeed(propellant) => Some(propellant),
            TntFraction::Fixed(_) => None,
        });
        let seems_toxic =
            self.toxicity == Toxicity::Implied || by_speed == Some(Propellant::Hypergols);
        let fuelled = || flight.sources.iter().filter(|source| carries_propellant(source));
        let flown = flight.flown.iter().filter(|flown| flown.most_propellant() > Mass::ZERO);
        let carriers = fuelled().map(|source| format!("{} lands with propellant", source.mode));
        for carrier in carriers.chain(flown.map(|_| "The trajectory has propellant".to_owned())) {
            let ignored = |missing: &str| {
                PROPELLANT_IGNORED.warning(format!("{carrier}, but there is no {missing}"))
            };
            if !self.has_zones() {
                outcome.raise(ignored("toxic zone or [blast]"));
            } else if self.toxicity != Toxicity::Stated && seems_toxic {
                outcome.raise(ignored("[toxic]"));
            } else if self.toxicity != Toxicity::Stated {
                outcome.leave_unjudged("toxic release (the study has no [toxic])");
            }
        }
        for source in fuelled() {
            if by_speed.is_some() && source.speed_is_bound() {
                let text = format!(
                    "The file of {} has no whole speed of impact: the blast takes an upper bound",
                    source.mode
                );
                outcome.raise(VERTICAL_SPEED.warning(text));
            }
        }
        // Flown pieces report the sounding, to the height that they need.
        if let (Some(Toxic::Cloud(release)), None) = (&self.toxic, &flight.flown) {
            release.air.report_sounding(site.origin, outcome);
        }
        report_harmless(flight, outcome);
    }

    /// The hazards that may be the true ones, each with the doubt that stands if a limit would break.
    /// A doubt with none stands in any case.
    pub fn bad_cases(
        &self,
        weather: Option<&Weather>,
        flight: &Flight,
    ) -> Result<Vec<(Warning, Option<Self>)>> {
        let mut all = Vec::new();
        let with_blast = |blast| Some(Self { blast: Some(blast), ..self.clone() });
        match self.blast {
            Some(Blast { fraction, overpressure, .. })
                if overpressure > blast::INJURY * (1.0 + 1e-3) =>
            {
                let doubt = THRESHOLD
                    .warning(format!("Blast counts from {overpressure}, but injures from 1 psi"));
                all.push((doubt, with_blast(Blast::new(fraction, blast::INJURY))));
            }
            // The paper's zones reach 16 m/kg^(1/3) in still air, and so hold this blast's 11.9.
            // Only a cloud's or a script's zone may be smaller.
            None if matches!(self.toxic, Some(Toxic::Cloud(_) | Toxic::Script(_))) => {
                let blast = Blast::new(TntFraction::Fixed(HYPERGOL_YIELD), blast::INJURY);
                all.push((NO_BLAST.warning("The study has no [blast]"), with_blast(blast)));
            }
            _ => {}
        }
        if let Some((toxic, weather)) = self.toxic.as_ref().zip(weather) {
            let zones = toxic_bad_cases(toxic, weather, flight.propellant_range()[1])?;
            let with_toxic = |(doubt, toxic): (Warning, Option<Toxic>)| {
                (doubt, toxic.map(|toxic| Self { toxic: Some(toxic), ..self.clone() }))
            };
            all.extend(zones.into_iter().map(with_toxic));
        }
        Ok(all)
    }
}

/// Raises the failures that come down with nothing that the study counts as harmful.
fn report_harmless(flight: &Flight, outcome: &mut Outcome) {
    for (index, vehicle) in
        flight.sources.iter().enumerate().filter(|(_, source)| source.is_vehicle)
    {
        if flight.sources.iter().any(|source| source.mode == vehicle.mode && source.has_fragments())
        {
            continue;
        }
        let is_empty = |interval: &&FailureInterval| {
            interval.source == index
                && vehicle.impact_at(interval.time(0.5)).propellant <= Some(Mass::ZERO)
        };
        let share =
            flight.intervals.iter().filter(is_empty).map(FailureInterval::probability).sum::<f64>()
                / flight.probability;
        if share > 0.0 {
            let mode = &vehicle.mode;
            let percent = significant(100.0 * share, 3);
            let text = format!(
                "In {percent} % of failures {mode} has no propellant and no fragments, so it adds no risk"
            );
            outcome.raise(HARMLESS.warning(text).with_size(share));
        }
    }
}

/// The toxic zones that may be the true one, where the most propellant of any impact is `mass`.
fn toxic_bad_cases(
    toxic: &Toxic,
    weather: &Weather,
    mass: Mass,
) -> Result<Vec<(Warning, Option<Toxic>)>> {
    let release = match toxic {
        Toxic::Figure(figure @ Figure { vertices: Some(count), .. }) => {
            let text =
                format!("The toxic zone is an inscribed {count}-gon, which understates the risk");
            return Ok(vec![(
                INSCRIBED.warning(text),
                Some(Toxic::Figure(Figure { vertices: None, ..*figure })),
            )]);
        }
        Toxic::Cloud(release) => release,
        _ => return Ok(Vec::new()),
    };
    // The slowest wind has the highest doses, and a rose's winds are in order of speed.
    let wind = match weather {
        Weather::Single(reading) => reading.wind.mean,
        Weather::Rose(rose, _) => rose.winds[0].0,
    };
    let varied = |(doubt, release): (Warning, Option<Release>)| {
        (doubt, release.map(Arc::new).map(Toxic::Cloud))
    };
    Ok(cloud::bad_cases(release, wind, mass)?.into_iter().map(varied).collect())
}
