//! The toxic zone in the site's frame, for each wind that a study must consider.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};
use standoff_core::Result;
use standoff_core::units::{Angle, Dose, Mass, Speed};

use super::tabulated_zone::TabulatedZone;
use super::toxic::{Figure, Toxic, scripted_vertices, still_air_radius};
use crate::dose_field::DoseField;
use crate::geometry::Outline;
use crate::puff::{LEAST_SPEED, Puff};
use crate::wind::{Direction, Rose, SteadyWind};

/// The vertices of an envelope.
const ENVELOPE_VERTICES: usize = 72;

/// The dose field of any mass of propellant.
type Dispersion = Box<dyn Fn(Mass) -> Box<dyn DoseField> + Send + Sync>;

/// How a zone with x downwind depends on the propellant.
enum Form {
    Figure(Figure, Speed),
    /// The outline for a still-air radius of 1.
    Scaled(Outline),
    /// Where the dose from the propellant reaches a threshold.
    Dose(Dispersion, Dose),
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
            Form::Dose(field_of, threshold) if self.sweep.si() >= TAU => {
                return Ok(Outline::disc(field_of(propellant).reach(*threshold)?.si(), tolerance));
            }
            Form::Dose(field_of, threshold) => {
                field_of(propellant).swept_zone(*threshold, self.sweep, tolerance)?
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
        let Direction { middle, width, .. } = direction_for(self.toxic, wind);
        let speed = wind.speed;
        let form = match self.toxic {
            Toxic::Figure(figure) if !figure.sweeps_exactly(width.si()) => {
                Form::Scaled(figure.outline(speed, 1e-5).swept(width.si()))
            }
            Toxic::Figure(figure) => Form::Figure(*figure, speed),
            Toxic::Puff(release) => {
                // One class serves every impact, as one weather does.
                let puff = release.puff(self.masses[1], speed)?;
                let fraction = release.fraction;
                let field_of: Dispersion =
                    Box::new(move |mass| Box::new(Puff { mass: mass * fraction, ..puff }));
                Form::Dose(field_of, release.threshold)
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
            sweep: width,
            turn: Affine::rotate((middle - self.azimuth).si() + PI),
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

/// A puff in too little wind may drift any way.
pub fn direction_for(toxic: &Toxic, wind: SteadyWind) -> Direction {
    match toxic {
        Toxic::Puff(_) if wind.speed < LEAST_SPEED => Direction::ANY,
        _ => wind.direction,
    }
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
