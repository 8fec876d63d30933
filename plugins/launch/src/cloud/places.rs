//! The people about a release: their exposure and its limit.

use kurbo::{Affine, Point, Rect};
use rayon::prelude::*;
use standoff_core::outcome::{Limit, Metric, MetricSpec};
use standoff_core::schema::{Declaration, Role};
use standoff_core::units::{Angle, DEGREE, Length, Speed};
use standoff_core::{All, Context, Inputs, Outcome, Param, Result, declare};

use super::Case;
use super::placed::PlacedCloud;
use super::worst_spot::{self, Spot};
use crate::dispersion::DISTANCES;
use crate::people::{self, Place, Population};
use crate::site::Site;
use crate::threat::Threat;

const AZIMUTH: Param<Angle> =
    Param::new("site.azimuth", "The direction of downrange, if the population is placed by it")
        .at_least("-360 deg")
        .role(Role::Bearing)
        .at_most("360 deg")
        .optional();
const WIND_SHIFT: Param<Angle> = Param::new(
    "wind.shift",
    "How far the wind may turn either way while the cloud travels, for the population. Without it, as far as a change of 1.5 m/s could turn it, and at least 10 deg",
)
.at_least("0 deg")
.at_most("180 deg")
.optional();

pub fn parameters() -> Vec<Declaration> {
    [declare![AZIMUTH, WIND_SHIFT], people::parameters()].concat()
}

pub const WORST_EXPOSURE: MetricSpec = MetricSpec::new::<f64>(
    "worst_exposure",
    "The highest share of the threshold that reaches anyone outdoors",
)
.labelled("Worst exposure, as a share of the threshold");
pub const PEOPLE_EXPOSED: MetricSpec = MetricSpec::new::<f64>(
    "people_exposed",
    "Everyone at the places that the threshold reaches any part of",
)
.labelled("People whom the threshold reaches");

/// The change of the wind, as a vector, that is allowed for; and the least turn (our choices).
const WIND_CHANGE: Speed = Speed::from_si(1.5);
const LEAST_SHIFT: Angle = DEGREE.times(10.0);

/// The people of a study.
#[derive(Clone)]
pub struct People {
    pub population: Population,
    /// The frame of their places, which does not turn with the wind.
    pub site: Site,
    shift: Option<Angle>,
}

/// A place, and its worst spot in the worst of the winds.
#[derive(Clone, Copy)]
pub struct Exposed<'a> {
    pub place: &'a Place,
    pub spot: Spot,
}

impl People {
    pub fn read(inputs: &Inputs) -> Result<Option<Self>> {
        if !inputs.has_section("population") {
            return Ok(None);
        }
        let (azimuth, origin, shift) =
            (inputs.optional(&AZIMUTH), Site::read_origin(inputs), inputs.optional(&WIND_SHIFT))
                .all()?;
        let site = Site { azimuth: azimuth.unwrap_or_default(), origin };
        let Some(population) = Population::read(inputs, &site, &[])? else { return Ok(None) };
        if let Some(file) = population.file_along_azimuth().filter(|_| azimuth.is_none()) {
            return Err(inputs
                .missing(&AZIMUTH)
                .help(format!("{file} has places downrange: give the direction of that"))
                .into());
        }
        Ok(Some(Self { population, site, shift }))
    }

    /// From the frame of the places to that of a map with `azimuth`.
    pub fn to_map(&self, azimuth: Angle) -> Affine {
        Affine::rotate((self.site.azimuth - azimuth).si())
    }

    /// How far the wind that carries `placed` may turn either way: right round, if it is no stronger
    /// than its own change.
    fn shift(&self, placed: &PlacedCloud) -> Angle {
        let release = &placed.released.release;
        let (change, speed) = match (release.air.lower_air(), placed.cloud()) {
            (Some(air), Some(cloud)) if release.heat.is_some() => {
                (air.wind_error.max(WIND_CHANGE), cloud.speed())
            }
            _ => (WIND_CHANGE, placed.released.wind.speed),
        };
        let turn =
            if speed > change { Angle::from_si((change / speed).asin()) } else { 180.0 * DEGREE };
        self.shift.unwrap_or(turn.max(LEAST_SHIFT))
    }

    /// `winds` as places are judged in them.
    pub fn shifting(&self, winds: &[PlacedCloud]) -> Vec<PlacedCloud> {
        winds.iter().map(|placed| placed.shifting(self.shift(placed))).collect()
    }

    /// Adds their limit and what it takes for granted. `worst` is the wind that takes the cloud farthest.
    pub fn report(&self, case: &Case, worst: &PlacedCloud, outcome: &mut Outcome) {
        let source = format!("the {}", case.levels[0].label);
        outcome.limits.push(Limit::on(WORST_EXPOSURE.name, "exposure", source).at_most(1.0));
        for what in ["fire and blast", "other substances and sizes of release", "anyone not listed"]
        {
            outcome.leave_unjudged(what);
        }
        let shift = self.shift(worst).to(DEGREE);
        outcome.assume(format!(
            "Places are judged with the wind turned up to {shift:.0} deg either way, and with no credit for shelter."
        ));
        if case.air_changes.is_none() {
            outcome.assume("Buildings are assumed to change their air once an hour.");
        }
    }

    /// The name of `place`; for a cell of a grid, where it is.
    pub fn name(&self, place: &Place) -> String {
        place.name_or_position(&self.site)
    }
}

/// How far out the cells of a grid may bear on a verdict in any of `winds`: to a quarter of the lowest
/// limit on their exposure.
pub fn reach_of_interest(winds: &[PlacedCloud], context: &Context) -> Length {
    // A script may set a limit that is not known here.
    const LOWEST_UNKNOWN: f64 = 0.1;
    const SHARE: f64 = 0.25;
    let lowest = context.limits(&[]).map_or(LOWEST_UNKNOWN, |limits| {
        let own = limits.iter().filter(|limit| limit.metric == WORST_EXPOSURE.name);
        own.filter_map(|limit| limit.max).map(|most| most.si()).fold(1.0, f64::min)
    });
    let reach = |placed: &PlacedCloud| {
        let mut clouds = placed.clouds.clone();
        clouds.margin /= SHARE * lowest.max(worst_spot::NEGLIGIBLE);
        clouds.reach().unwrap_or(DISTANCES[1]).max(clouds.half_width(Length::ZERO))
    };
    winds.iter().map(reach).fold(Length::ZERO, Length::max)
}

/// The ground within `reach` of the release.
pub fn ground_within(reach: Length) -> Rect {
    Rect::from_center_size(Point::ORIGIN, (2.0 * reach.si(), 2.0 * reach.si()))
}

/// One study's places in some winds that already have their shift.
#[derive(Clone, Copy)]
pub struct Assessor<'a> {
    pub people: &'a People,
    pub winds: &'a [PlacedCloud],
    pub to_map: Affine,
}

impl Assessor<'_> {
    /// `place` at its worst, which is rough if that is below `known`.
    pub fn expose<'p>(&self, place: &'p Place, known: f64) -> Exposed<'p> {
        let spots =
            self.winds.iter().map(|placed| worst_spot::find(place, self.to_map, placed, known));
        Exposed {
            place,
            spot: spots.max_by(|a, b| a.exposure.total_cmp(&b.exposure)).unwrap_or_default(),
        }
    }

    /// Each of `places` at its worst, in order from the worst.
    pub fn ranked<'p>(&self, places: &[&'p Place]) -> Vec<Exposed<'p>> {
        let mut exposed: Vec<Exposed> =
            places.par_iter().map(|place| self.expose(place, 0.0)).collect();
        exposed.sort_by(|a, b| b.spot.exposure.total_cmp(&a.spot.exposure));
        exposed
    }

    /// The worst exposure among `places`, and the people exposed.
    pub fn metrics<'p>(&self, places: impl Iterator<Item = &'p Place>) -> [Metric; 2] {
        let mut worst: Option<Exposed> = None;
        let mut exposed = 0.0;
        for place in places.filter(|place| place.people() > 0.0) {
            let known = worst.map_or(0.0, |worst| worst.spot.exposure);
            let one = self.expose(place, known);
            exposed += if one.spot.exposure >= 1.0 { place.people() } else { 0.0 };
            worst = if one.spot.exposure > known { Some(one) } else { worst };
        }
        let highest = worst.map_or(WORST_EXPOSURE.of(0.0), |Exposed { place, spot }| {
            WORST_EXPOSURE.of(spot.exposure).with_note(format!("at {}", self.people.name(place)))
        });
        [highest, PEOPLE_EXPOSED.of(exposed)]
    }
}
