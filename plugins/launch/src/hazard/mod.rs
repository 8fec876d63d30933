//! The hazards of an impact: the toxic zone, the blast and the fragments.

pub mod blast;
mod cloud;
mod doubts;
mod scenario;
mod tabulated_zone;
pub mod toxic;
mod zone;

use std::f64::consts::PI;

use standoff_core::schema::Declaration;
use standoff_core::units::{Area, Length};
use standoff_core::{All, Inputs, Problem, Result, collect_all};

pub use scenario::{Scenario, Scenarios};
pub use zone::ToxicZone;

use crate::flight::{self, Flight, Impact, ImpactSource};
use crate::geometry::Outline;
use crate::targets::ships;
use crate::trajectory;
use blast::{Blast, TntFraction};
use toxic::Toxic;

pub fn parameters() -> Vec<Declaration> {
    [toxic::parameters(), blast::parameters()].concat()
}

/// The hazards of a study.
#[derive(Clone)]
pub struct Hazards {
    pub toxic: Option<Toxic>,
    pub blast: Option<Blast>,
    /// The deck area of a ship, if hit contours are drawn.
    pub ship: Option<Area>,
    toxicity: Toxicity,
}

/// Whether a study addresses toxic release.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Toxicity {
    /// It has a `[toxic]` table, which has a zone or says that there is none.
    Stated,
    /// It has a wind, which only a toxic zone reads.
    Implied,
    Unstated,
}

impl Hazards {
    pub fn read(inputs: &Inputs, flight: Option<&Flight>) -> Result<Self> {
        let at_sea = inputs.has_section("ship") || flight.is_some_and(declares_fragments);
        let ship = (at_sea || inputs.has_section("ships"))
            .then(|| ships::standard_size(inputs))
            .transpose();
        let (toxic, blast, ship) = (Toxic::read(inputs), Blast::read(inputs), ship).all()?;
        let hazards = Self {
            toxic,
            blast,
            ship: ship.map(|[length, beam]| length * beam),
            toxicity: match (inputs.has_section("toxic"), inputs.has_section("wind")) {
                (true, _) => Toxicity::Stated,
                (false, true) => Toxicity::Implied,
                (false, false) => Toxicity::Unstated,
            },
        };
        flight.map_or(Ok(()), |flight| hazards.check(inputs, flight)).map(|()| hazards)
    }

    /// Whether the hazards of the study in `inputs` depend on the weather. It is true also if `[toxic]` has an error,
    /// so that the wind is still checked.
    pub fn need_weather(inputs: &Inputs) -> bool {
        !matches!(Toxic::read(inputs), Ok(None))
    }

    pub fn has_zones(&self) -> bool {
        self.toxic.is_some() || self.blast.is_some()
    }

    /// Checks that the flight gives all that the hazards need.
    fn check(&self, inputs: &Inputs, flight: &Flight) -> Result<()> {
        if !self.has_zones() && !declares_fragments(flight) {
            let help =
                "add [toxic] or [blast], or give a failure mode `fragments` and `casualty_area`";
            return Err(Problem::new("the study has no hazard").help(help).into());
        }
        let lacks_propellant =
            flight.flown.as_ref().is_some_and(|flown| !flown.trajectory.has_propellant);
        if self.has_zones() && lacks_propellant {
            let problem = inputs.problem(&trajectory::FILE, "the propellant on board is not given");
            return Err(problem.help("[toxic] and [blast] need the column `propellant`").into());
        }
        let by_speed =
            self.blast.is_some_and(|blast| matches!(blast.fraction, TntFraction::BySpeed(_)));
        let check = |source: &ImpactSource| {
            let mode = inputs.member(&source.mode);
            let lacks = |what: &str, column: &str, key: String| {
                let help = format!("add the column `{column}` to its table, or set {key}");
                Err(mode
                    .problem_at("failure.*.impacts", format!("{what} is not given"))
                    .help(help)
                    .into())
            };
            if self.has_zones() && source.rows().iter().any(|row| row.propellant.is_none()) {
                lacks(
                    "the propellant left at impact",
                    "propellant",
                    mode.key(&flight::PROPELLANT).to_string(),
                )
            } else if by_speed && source.has_propellant() && !source.has_impact_speed() {
                lacks(
                    "the speed of impact",
                    "impact_speed",
                    mode.key(&flight::IMPACT_SPEED).to_string(),
                )
            } else {
                Ok(())
            }
        };
        collect_all(flight.sources.iter().filter(|source| source.is_vehicle).map(check)).map(drop)
    }
}

/// Whether any mode lists fragments, even a count of none.
pub fn declares_fragments(flight: &Flight) -> bool {
    flight.flown.is_some() || flight.sources.iter().any(|source| !source.fragments.is_empty())
}

/// What falling pieces can hit.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    Person,
    /// A ship or an asset with this area, taken as a disc since its heading is unknown.
    Ship(Area),
}

/// The hazards that one field of risk counts.
#[derive(Clone, Copy, Default)]
pub struct Harm<'a> {
    pub toxic: Option<&'a ToxicZone>,
    pub blast: Option<&'a Blast>,
    pub target: Option<Target>,
    pub vulnerability: Vulnerability,
}

/// The chances that a person inside each zone becomes a casualty. They are independent.
#[derive(Clone, Copy, Debug)]
pub struct Vulnerability {
    pub toxic: f64,
    pub blast: f64,
}

/// Everyone in a zone is a casualty.
impl Default for Vulnerability {
    fn default() -> Self {
        Self { toxic: 1.0, blast: 1.0 }
    }
}

impl Harm<'_> {
    /// The same as a mixture of harms in which every zone is certain to hurt, each with its
    /// probability. The risk is linear in those, so the integral needs to know only certain zones.
    pub fn certain_outcomes(self) -> impl Iterator<Item = (f64, Self)> + Clone {
        let Vulnerability { toxic, blast } = self.vulnerability;
        let by_toxic = [(toxic, self.toxic), (1.0 - toxic, None)];
        let by_blast = [(blast, self.blast), (1.0 - blast, None)];
        let outcomes = by_toxic.into_iter().flat_map(move |(one, toxic)| {
            by_blast.map(|(other, blast)| {
                (
                    one * other,
                    Self { toxic, blast, vulnerability: Vulnerability::default(), ..self },
                )
            })
        });
        outcomes.filter(|(chance, _)| *chance > 0.0)
    }

    /// The union of the zones about `impact`, to within `tolerance` metres.
    pub fn zone(&self, source: &ImpactSource, impact: &Impact, tolerance: f64) -> Result<Outline> {
        if !source.is_vehicle {
            return Ok(Outline::default());
        }
        // A vehicle that comes down whole is one piece.
        let least_radius = if source.has_fragments() { Length::ZERO } else { self.ship_radius() };
        self.union(impact, least_radius, tolerance)
    }

    /// The same for a flown piece. The piece itself counts among the debris.
    pub fn zone_of_piece(&self, impact: &Impact, tolerance: f64) -> Result<Outline> {
        self.union(impact, Length::ZERO, tolerance)
    }

    pub fn has_zones(&self) -> bool {
        self.toxic.is_some() || self.blast.is_some()
    }

    fn ship_radius(&self) -> Length {
        match self.target {
            Some(Target::Ship(deck)) => (deck / PI).sqrt(),
            _ => Length::ZERO,
        }
    }

    fn union(&self, impact: &Impact, least_radius: Length, tolerance: f64) -> Result<Outline> {
        let propellant = impact.propellant.unwrap_or_default();
        let toxic = self.toxic.map(|zone| zone.outline(propellant, tolerance)).transpose()?;
        let blast = self.blast.map_or(Length::ZERO, |blast| blast.radius(propellant, impact.speed));
        let radius = if blast > Length::ZERO { blast + self.ship_radius() } else { least_radius };
        Ok(toxic.unwrap_or_default().with_disc(radius.si(), tolerance))
    }

    /// The sum, over the fragments of `source`, of the area in which each hits the target.
    pub fn fragment_area(&self, source: &ImpactSource) -> Area {
        let side = match self.target {
            None => return Area::ZERO,
            Some(Target::Person) => Length::ZERO,
            Some(Target::Ship(deck)) => deck.sqrt(),
        };
        // Two discs touch when their centres are within the sum of their radii.
        let area =
            |casualty_area: Area| (casualty_area.sqrt() + side) * (casualty_area.sqrt() + side);
        source.fragments.iter().map(|class| area(class.casualty_area) * class.count).sum()
    }
}
