//! The toxic zone in the site's frame, for each wind that a study must consider.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};
use standoff_core::Result;
use standoff_core::units::{Angle, Length, Mass, Speed};

use super::tabulated_zone::TabulatedZone;
use super::toxic::{Figure, Toxic, scripted_vertices, still_air_radius};
use crate::dispersion::LEAST_SPEED;
use crate::geometry::Outline;
use crate::release::{Dispersion, Period, ReleaseInWeather};
use crate::threat::{Fineness, Threat};
use crate::wind::{Direction, Rose, SteadyWind};

/// The vertices of an envelope.
const ENVELOPE_VERTICES: usize = 72;

/// A hot cloud's zone covers the winds that carry it for these shares of the most propellant. Its
/// height halves with each sixteenth.
const SHARES_ALOFT: [f64; 4] = [1.0, 0.25, 0.0625, 0.004];

/// How a zone with x downwind depends on the propellant.
enum Form {
    Figure(Figure, Speed),
    /// The outline for a still-air radius of 1.
    Scaled(Outline),
    /// Where the cloud from the propellant reaches its threshold.
    Cloud(ReleaseInWeather),
    Polygon(Arc<TabulatedZone>),
}

/// The toxic zone in one wind.
pub struct ToxicZone {
    form: Form,
    /// The width of the sector through which it is swept.
    sweep: Angle,
    /// From x downwind to the site's frame.
    turn: Affine,
}

impl ToxicZone {
    /// The zone about an impact with `propellant`, to within `tolerance` metres where it can be.
    pub fn outline(&self, propellant: Mass, tolerance: f64) -> Result<Outline> {
        if propellant <= Mass::ZERO {
            return Ok(Outline::default());
        }
        let radius = still_air_radius(propellant).si();
        let outline = match &self.form {
            Form::Figure(figure, speed) => figure
                .swept_outline(*speed, self.sweep.si(), tolerance / radius)
                .transformed(Affine::scale(radius)),
            Form::Scaled(unit) => unit.clone().transformed(Affine::scale(radius)),
            Form::Cloud(released) if self.sweep.si() >= TAU => {
                let clouds = released.clouds_of(propellant);
                let radius = clouds.reach()?.max(clouds.half_width(Length::ZERO));
                return Ok(Outline::disc(radius.si(), tolerance));
            }
            Form::Cloud(released) => {
                // A plume's edge has kinks, which a close trace would cut into many pieces.
                let is_puff = released.release.dispersion == Dispersion::Puff;
                let fineness = if is_puff {
                    Fineness::Within(Length::from_si(tolerance))
                } else {
                    Fineness::Enclosing
                };
                released.clouds_of(propellant).swept_zone(self.sweep, fineness)?
            }
            Form::Polygon(family) if self.sweep == Angle::ZERO => {
                Outline::polygon(&family.at(propellant)?)
            }
            Form::Polygon(family) => {
                Outline::polygon(&family.at(propellant)?).swept(self.sweep.si())
            }
        };
        Ok(outline.transformed(self.turn))
    }
}

/// Makes the zones of one study, sharing what they have in common.
pub struct Zones<'a> {
    toxic: &'a Toxic,
    azimuth: Angle,
    /// The least and the most propellant of any impact.
    masses: [Mass; 2],
    scripted: BTreeMap<u64, Arc<TabulatedZone>>,
}

impl<'a> Zones<'a> {
    pub fn new(toxic: &'a Toxic, azimuth: Angle, masses: [Mass; 2]) -> Self {
        Self { toxic, azimuth, masses, scripted: BTreeMap::new() }
    }

    /// The zone in one wind.
    pub fn in_wind(&mut self, wind: SteadyWind) -> Result<ToxicZone> {
        let mut direction = wind.direction;
        let speed = wind.speed;
        let form = match self.toxic {
            Toxic::Figure(figure) if !figure.sweeps_exactly(direction.width.si()) => {
                Form::Scaled(figure.outline(speed, 1e-5).swept(direction.width.si()))
            }
            Toxic::Figure(figure) => Form::Figure(*figure, speed),
            Toxic::Cloud(release) => {
                // One class serves every impact, as one weather does.
                let released = ReleaseInWeather::new(release, self.masses[1], wind)?;
                direction = released.direction(&SHARES_ALOFT.map(|share| self.masses[1] * share));
                Form::Cloud(released)
            }
            Toxic::Script(function) => {
                Form::Polygon(match self.scripted.entry(speed.si().to_bits()) {
                    Entry::Occupied(known) => known.get().clone(),
                    Entry::Vacant(place) => {
                        let function = function.clone();
                        let source =
                            Box::new(move |mass| scripted_vertices(&function, mass, speed));
                        place
                            .insert(Arc::new(TabulatedZone::new(source, self.masses, 2e-6)?))
                            .clone()
                    }
                })
            }
        };
        Ok(ToxicZone {
            form,
            sweep: direction.width,
            turn: Affine::rotate((direction.middle - self.azimuth).si() + PI),
        })
    }

    /// The polygon that reaches, in each direction, as far as any wind of `rose` takes the zone:
    /// Hladkyi and Sheiko 2023, section 4. It need not be convex.
    pub fn envelope(&self, rose: &Rose) -> Result<ToxicZone> {
        let mut towards: BTreeMap<[u64; 2], Vec<f64>> = BTreeMap::new();
        for (wind, _) in &rose.winds {
            let Direction { middle, width, .. } = direction_for(self.toxic, *wind);
            let key = [wind.speed.si(), width.si()].map(f64::to_bits);
            towards.entry(key).or_default().push((middle - self.azimuth).wrapped().si() + PI);
        }
        let toxic = self.toxic.clone();
        let source = Box::new(move |mass| envelope_vertices(&toxic, &towards, mass));
        let form = Form::Polygon(Arc::new(TabulatedZone::new(source, self.masses, 1e-3)?));
        Ok(ToxicZone { form, sweep: Angle::ZERO, turn: Affine::IDENTITY })
    }
}

/// The directions of a rose's `wind` for an envelope. A cloud may drift any way in too little wind,
/// when a sounding carries it, and late in its release.
fn direction_for(toxic: &Toxic, wind: SteadyWind) -> Direction {
    let Toxic::Cloud(release) = toxic else { return wind.direction };
    let is_free = wind.speed < LEAST_SPEED
        || release.is_raised() && release.air.lower_air().is_some()
        || release.period == Period::AfterAnHour;
    if is_free { Direction::ANY } else { wind.direction }
}

/// `towards` holds the bearings that the wind blows to, by the bits of its speed and sector.
fn envelope_vertices(
    toxic: &Toxic,
    towards: &BTreeMap<[u64; 2], Vec<f64>>,
    mass: Mass,
) -> Result<Vec<Point>> {
    let step = TAU / ENVELOPE_VERTICES as f64;
    let mut reaches = [0.0_f64; ENVELOPE_VERTICES];
    for (key, bearings) in towards {
        let [speed, width] = key.map(f64::from_bits);
        // Looking a step either side makes each edge clear the zone between its two vertices.
        let reach_at = toxic
            .outline(mass, Speed::from_si(speed))?
            .reach_within((width / 2.0 + 1.5 * step).min(PI));
        let profile: Vec<f64> =
            (0..ENVELOPE_VERTICES).map(|index| reach_at(step * index as f64)).collect();
        for bearing in bearings {
            let offset = (bearing / step).round() as usize;
            for (index, reach) in profile.iter().enumerate() {
                let most = &mut reaches[(index + offset) % ENVELOPE_VERTICES];
                *most = most.max(*reach);
            }
        }
    }
    let vertex = |(index, reach): (usize, &f64)| {
        (Vec2::from_angle(step * index as f64) * (reach / (step / 2.0).cos())).to_point()
    };
    Ok(reaches.iter().enumerate().map(vertex).collect())
}
