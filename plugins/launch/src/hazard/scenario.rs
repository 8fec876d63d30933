//! The wind scenarios of a run, and how their risks combine: as a weighted mean, or as the worst.

use standoff_core::units::{Angle, METRE_PER_SECOND, Mass};
use standoff_core::{Outcome, Result};

use super::toxic::Toxic;
use super::zone::{ToxicZone, Zones};
use super::{Harm, Hazards, Target, cloud};
use crate::codes::flight::CLIMATE;
use crate::flight::Flight;
use crate::wind::{Combination, Rose, SteadyWind, Weather, WindReading};

/// One wind, with the zone that it gives.
pub struct Scenario {
    /// Its share of the time, if it is a wind of a weighted rose. Otherwise the worst counts.
    pub share: Option<f64>,
    pub zone: Option<ToxicZone>,
}

impl Scenario {
    /// Every hazard to a person.
    pub fn harm<'a>(&'a self, hazards: &'a Hazards) -> Harm<'a> {
        Harm {
            toxic: self.zone.as_ref(),
            blast: hazards.blast.as_ref(),
            target: Some(Target::Person),
            ..Harm::default()
        }
    }

    /// `so_far` together with this scenario's `risk`.
    pub fn combine(&self, so_far: f64, risk: f64) -> f64 {
        self.share.map_or(so_far.max(risk), |share| so_far + share * risk)
    }
}

/// The winds of a study.
pub struct Scenarios {
    /// At least one.
    pub all: Vec<Scenario>,
}

impl Scenarios {
    /// The one scenario of hazards that no wind moves.
    pub fn windless() -> Self {
        Self { all: vec![Scenario { share: None, zone: None }] }
    }

    /// Makes the scenarios, and adds the wind's metrics, warnings and assumptions to `outcome`.
    pub fn new(
        hazards: &Hazards,
        weather: Option<&Weather>,
        flight: &Flight,
        azimuth: Angle,
        outcome: &mut Outcome,
    ) -> Result<Self> {
        let Some((toxic, weather)) = hazards.toxic.as_ref().zip(weather) else {
            return Ok(Self::windless());
        };
        let [least, most] = flight.propellant_range();
        let mut zones = Zones::new(toxic, azimuth, [least, most]);
        report_zone(toxic, outcome);
        let mut scenario =
            |wind: SteadyWind, share| Ok(Scenario { share, zone: Some(zones.in_wind(wind)?) });
        let all = match weather {
            Weather::Single(reading) => {
                let winds = worst_first(toxic, reading, most)?;
                reading.report(winds[0], outcome);
                if let Toxic::Cloud(release) = toxic {
                    cloud::report(release, winds[0], most, outcome)?;
                }
                winds.into_iter().map(|wind| scenario(wind, None)).collect::<Result<_>>()?
            }
            Weather::Rose(rose, combination) => {
                let in_gusts = rose.in_gusts().filter(|_| grows_with_wind(toxic, most));
                outcome.assume(if in_gusts.is_some() {
                    "Each wind of the rose covers its sector, at the speed of its gust."
                } else {
                    "Each wind of the rose covers its sector, at its mean speed."
                });
                let rose = in_gusts.as_ref().unwrap_or(rose);
                report_rose(toxic, rose, *combination, most, outcome)?;
                match combination {
                    Combination::Weighted => {
                        let winds = rose.winds.iter();
                        winds
                            .map(|(wind, share)| scenario(*wind, Some(*share)))
                            .collect::<Result<_>>()?
                    }
                    Combination::Envelope => {
                        vec![Scenario { share: None, zone: Some(zones.envelope(rose)?) }]
                    }
                }
            }
        };
        Ok(Self { all })
    }
}

/// The mean wind and the gust, the one with the longer zone first, less any that cannot be the worse.
fn worst_first(toxic: &Toxic, reading: &WindReading, mass: Mass) -> Result<Vec<SteadyWind>> {
    let mut winds: Vec<SteadyWind> = reading.wind.mean_and_gust().collect();
    if let [mean, gust] = winds[..] {
        let reach = |wind: SteadyWind| toxic.outline(mass, wind.speed).map(|zone| zone.reach());
        let gust_is_worse = match toxic {
            Toxic::Figure(_) => gust.speed > mean.speed,
            _ => reach(gust)? > reach(mean)?,
        };
        if gust_is_worse {
            winds.reverse();
        }
        // The paper's zones only grow with the wind.
        if let Toxic::Figure(_) = toxic {
            winds.truncate(1);
        }
    }
    Ok(winds)
}

/// Whether a gust makes the zone longer, judged between two usual speeds. It thins a cloud.
fn grows_with_wind(toxic: &Toxic, mass: Mass) -> bool {
    let reach =
        |speed: f64| toxic.outline(mass, speed * METRE_PER_SECOND).map(|zone| zone.reach()).ok();
    reach(10.0) > reach(5.0)
}

fn report_zone(toxic: &Toxic, outcome: &mut Outcome) {
    match toxic {
        Toxic::Figure(_) => {
            outcome.assume("Everyone in the toxic zone is a casualty. Its size is an empirical rule for NTO and UDMH.");
        }
        Toxic::Cloud(_) => {}
        Toxic::Script(function) => {
            outcome.assume(format!(
                "Everyone in the zone that the script's `{}` gives is a casualty.",
                function.name()
            ));
        }
    }
}

fn report_rose(
    toxic: &Toxic,
    rose: &Rose,
    combination: Combination,
    mass: Mass,
    outcome: &mut Outcome,
) -> Result<()> {
    rose.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
    outcome.observations.push(rose.observation.clone());
    let count = rose.winds.len();
    match combination {
        Combination::Weighted => outcome.raise(CLIMATE.warning(format!(
            "Risk is the mean over {count} winds: for planning, not for launch day"
        ))),
        Combination::Envelope => {
            outcome.assume(format!("The toxic zone is the envelope of {count} winds."))
        }
    }
    let Toxic::Cloud(release) = toxic else { return Ok(()) };
    // The winds are in order of speed, and the slowest has the highest doses.
    cloud::report(release, rose.winds[0].0, mass, outcome)
}
