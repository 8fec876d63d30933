//! The pieces of every break-up of a flight, once they have been flown: the fields that they give.

mod casualty_area;
mod memo;
mod people_tree;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use kurbo::Point;
use rayon::prelude::*;
use standoff_core::units::{Area, Length, Mass, Speed, Time};
use standoff_core::{Context, Result};

pub use people_tree::PeopleTree;

use crate::aloft::Aloft;
use crate::catalogue::Class;
use crate::density::Density;
use crate::earth::{Projection, area_scale};
use crate::fall::{Air, Sky};
use crate::flight::{Breakup, Flown, Impact, Landing, Landings};
use crate::merge::{self, Kernel, Resolution};
use crate::people::Place;
use crate::risk::AreaRisk;
use crate::scatter::{self, Crossings, Pieces, Release, Scatter};
use crate::shelter::Shelter;
use crate::targets::aircraft::{Airframe, LIGHTEST};
use casualty_area::GroundWind;

/// The relative error of a risk that rests on flown pieces. It covers a result that is 20 % low; the
/// tests against a direct simulation hold it to that.
pub const ERROR: f64 = 0.25;

/// Within this distance of the pad the error is the second. Pieces skim the ground there, and their
/// casualty area changes sharply with their angle.
pub const NEAR_PAD: Length = Length::from_si(400.0);
pub const NEAR_PAD_ERROR: f64 = 0.6;

/// All that decides where the pieces fall.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub flown: &'a Flown,
    pub aloft: &'a Aloft,
    /// Flight levels above sea level, the lowest first, and how closely each is wanted.
    pub levels: &'a [(Length, Resolution)],
    pub shelters: &'a [Shelter],
}

/// One class of one break-up.
#[derive(Clone)]
struct Part {
    breakup: usize,
    class: Class,
    /// The ground, and then each level.
    levels: Vec<Crossings>,
}

/// The casualty area in the open of one break-up's pieces, from the failures in one whole second.
pub struct SecondOfFailure {
    pub breakup: usize,
    pub second: u32,
    pub kernels: Vec<Kernel>,
}

pub struct Debris {
    pub air: Air,
    projection: Projection,
    /// The ground, and then each level.
    heights: Vec<f64>,
    parts: Vec<Part>,
    pub seconds: Vec<SecondOfFailure>,
    pub landings: Landings,
    /// A bound on the probability that some piece never comes down.
    pub lost: f64,
    open: OnceLock<Density>,
    harmful: OnceLock<Density>,
    shelters: Vec<(Shelter, OnceLock<Density>)>,
}

impl Plan<'_> {
    /// Flies every piece, unless the same pieces have just been flown through the same air.
    pub fn fly(self, context: &Context) -> Result<Arc<Debris>> {
        let key = format!(
            "{} {} {:?} {:?}",
            self.flown.fingerprint(),
            self.aloft.fingerprint(),
            self.levels,
            self.shelters
        );
        memo::recent_or(key, || self.fly_afresh(context))
    }

    fn fly_afresh(self, context: &Context) -> Result<Debris> {
        let flown = self.flown;
        let air = self.aloft.air();
        let levels = || {
            [(self.aloft.ground, Resolution::FINE)].into_iter().chain(self.levels.iter().copied())
        };
        let heights: Vec<f64> = levels().map(|(height, _)| height.si()).collect();
        let resolutions: Vec<Resolution> = levels().map(|(_, resolution)| resolution).collect();
        let breakups = flown.breakups.iter().enumerate();
        let classes: Vec<(usize, &Class)> = breakups
            .flat_map(|(index, one)| one.catalogue.classes.iter().map(move |class| (index, class)))
            .collect();
        let done = AtomicUsize::new(0);
        let scatter = |(index, class): &(usize, &Class)| {
            let breakup = &flown.breakups[*index];
            let release = Release {
                sky: Sky::new(&air, &flown.projection, &heights),
                resolutions: &resolutions,
                trajectory: &flown.trajectory,
                dispersion: breakup.dispersion,
                turn: breakup.turn,
                times: breakup.times.map(Time::si),
                probability: &|from, to| flown.probability(breakup, from, to),
                class,
            };
            let scatter = release.scatter(context)?;
            context
                .advance(done.fetch_add(1, Ordering::Relaxed) + 1, classes.len() + 1)
                .map(|()| scatter)
        };
        let scatters: Vec<Result<Scatter>> = classes.par_iter().map(scatter).collect();
        let scatters = scatters.into_iter().collect::<Result<Vec<_>>>()?;

        let mut by_second: BTreeMap<(usize, u32), Vec<&[Pieces]>> = BTreeMap::new();
        let mut lost = vec![0.0_f64; flown.breakups.len()];
        for ((breakup, _), scatter) in classes.iter().zip(&scatters) {
            lost[*breakup] += scatter.lost;
            for (second, pieces) in &scatter.by_second {
                by_second.entry((*breakup, *second)).or_default().push(pieces);
            }
        }
        let second = |(&(breakup, second), all): (&(usize, u32), &Vec<&[Pieces]>)| {
            let kernels = all
                .iter()
                .copied()
                .flatten()
                .map(|one| one.times(one.attributes.casualty_area.into()));
            SecondOfFailure { breakup, second, kernels: merge::merged(kernels, Resolution::COARSE) }
        };
        let seconds = by_second.par_iter().map(second).collect();
        let fuelled = by_second.iter().flat_map(|(&(breakup, second), all)| {
            let on_board = self.flown.trajectory.at(second.into()).propellant;
            landings(breakup, second, all.iter().copied().flatten(), Resolution::COARSE, |own| {
                own.si() / on_board
            })
        });
        let fuelled = fuelled.collect();
        let part = |((breakup, class), scatter): (&(usize, &Class), Scatter)| Part {
            breakup: *breakup,
            class: (*class).clone(),
            levels: scatter.levels,
        };
        let parts = classes.iter().zip(scatters).map(part).collect();
        let mut debris =
            Debris::of_parts(air, flown.projection, heights, parts, self.shelters.iter().cloned());
        debris.seconds = seconds;
        debris.landings.by_second = fuelled;
        let at_most =
            |(lost, breakup): (&f64, &Breakup)| lost.min(flown.probability(breakup, 0.0, f64::MAX));
        debris.lost = lost.iter().zip(&flown.breakups).map(at_most).sum();
        Ok(debris)
    }
}

/// Those of `pieces` that have propellant, merged.
fn landings<'a>(
    breakup: usize,
    second: u32,
    pieces: impl Iterator<Item = &'a Pieces>,
    resolution: Resolution,
    share_of: impl Fn(Mass) -> f64,
) -> Vec<Landing> {
    let landing = |Pieces { weight, normal, attributes }: &Pieces| {
        let propellant = Mass::from_si(attributes.propellant.into());
        let impact =
            Impact::of_piece(normal, propellant, Speed::from_si(attributes.fastest.into()));
        let probability = weight * area_scale(normal.mean);
        Landing { breakup, second, probability, propellant_share: share_of(propellant), impact }
    };
    scatter::merged(pieces.filter(|one| one.attributes.propellant > 0.0), resolution)
        .iter()
        .map(landing)
        .collect()
}

impl Debris {
    fn of_parts(
        air: Air,
        projection: Projection,
        heights: Vec<f64>,
        parts: Vec<Part>,
        shelters: impl Iterator<Item = Shelter>,
    ) -> Self {
        let fuelled = parts.iter().flat_map(|part| {
            landings(part.breakup, 0, part.levels[0].pieces.iter(), Resolution::FINE, |_| {
                part.class.propellant_share
            })
        });
        Self {
            air,
            projection,
            heights,
            seconds: Vec::new(),
            landings: Landings { merged: fuelled.collect(), by_second: Arc::default() },
            lost: 0.0,
            parts,
            open: OnceLock::new(),
            harmful: OnceLock::new(),
            shelters: shelters.map(|shelter| (shelter, OnceLock::new())).collect(),
        }
    }

    /// The same pieces in another `air`, without flying them again: each kernel moves by the change
    /// of its drift. It is for planning, and has no [`Self::seconds`].
    pub fn in_other_air(&self, air: Air) -> Self {
        let mut parts = self.parts.clone();
        for (crossings, height) in
            parts.iter_mut().flat_map(|part| part.levels.iter_mut().zip(&self.heights))
        {
            for Pieces { normal, attributes, .. } in &mut crossings.pieces {
                let beta = f64::from(attributes.log_beta).exp();
                let drift = |air: &Air| air.drift(beta, *height, attributes.drift_time.into());
                normal.mean += self.projection.turned(drift(&air) - drift(&self.air));
            }
        }
        Self::of_parts(
            air,
            self.projection,
            self.heights.clone(),
            parts,
            self.shelters.iter().map(|(shelter, _)| shelter.clone()),
        )
    }

    /// The sum of what `kernel` makes of each of the pieces on the ground.
    fn on_ground(&self, kernel: impl Fn(&Part, &Pieces) -> Kernel) -> Density {
        let kernels = self
            .parts
            .iter()
            .flat_map(|part| part.levels[0].pieces.iter().map(|one| kernel(part, one)));
        Density::new(kernels, Resolution::FINE)
    }

    /// The risk to a person in the open.
    pub fn open(&self) -> &Density {
        self.open.get_or_init(|| {
            let wind = GroundWind::new(&self.air, &self.projection);
            self.on_ground(|part, pieces| wind.casualty_area(&part.class, pieces))
        })
    }

    /// The expected number of harmful pieces on each square metre.
    pub fn harmful(&self) -> &Density {
        self.harmful.get_or_init(|| {
            self.on_ground(|_, pieces| pieces.times(pieces.attributes.harmful.into()))
        })
    }

    /// The same for the break-up at `index` alone.
    pub fn harmful_of(&self, index: usize) -> Density {
        self.on_ground(|part, pieces| {
            pieces.times(if part.breakup == index { pieces.attributes.harmful.into() } else { 0.0 })
        })
    }

    /// The risk to a person under each of the study's shelters.
    pub fn sheltered(&self) -> impl Iterator<Item = &Density> {
        self.shelters.iter().map(|(shelter, density)| density.get_or_init(|| self.under(shelter)))
    }

    fn under(&self, shelter: &Shelter) -> Density {
        self.on_ground(|part, pieces @ Pieces { attributes, .. }| {
            let harmful = f64::from(attributes.harmful);
            let open =
                Area::from_si(f64::from(attributes.casualty_area) / harmful.max(f64::MIN_POSITIVE));
            pieces.times(
                harmful
                    * shelter.casualty_area(part.class.mass, attributes.log_beta.into(), open).si(),
            )
        })
    }

    /// The risk to the people of `place`: the mean over its shelters, and the worst of those present.
    pub fn risk_at(&self, place: &Place) -> AreaRisk {
        let share = |(index, (shelter, _)): (usize, &(Shelter, _))| {
            place
                .shelter
                .as_ref()
                .map_or(shelter.share, |own| own.get(index).copied().unwrap_or(0.0))
        };
        let shares = || self.shelters.iter().enumerate().map(share);
        let in_open = (1.0 - shares().sum::<f64>(), self.open());
        let present =
            shares().zip(self.sheltered()).chain([in_open]).filter(|(share, _)| *share > 1e-9);
        place.patches(|patches| {
            present.fold(AreaRisk::default(), |risk, (share, density)| {
                let own = density.over(place.at, patches);
                AreaRisk {
                    mean: risk.mean + share * own.mean.min(1.0),
                    worst: risk.worst.max(own.highest.min(1.0)),
                }
            })
        })
    }

    /// The pieces that come down through `level`, weighted by the area that `airframe` offers them.
    fn against(&self, airframe: Airframe, level: Length) -> impl Iterator<Item = Kernel> {
        let index = self.level_index(level);
        self.parts.iter().flat_map(move |part| {
            let area = move |one: &Pieces| {
                airframe.exposed_area(&part.class, one.attributes.slowness.into())
            };
            part.levels[index].pieces.iter().map(move |one| one.times(area(one).si()))
        })
    }

    fn level_index(&self, level: Length) -> usize {
        let index = self.heights.iter().position(|height| *height == level.si());
        index.expect("only the ground and the levels of the plan are asked for")
    }

    /// The height of the ground.
    pub fn ground(&self) -> Length {
        Length::from_si(self.heights[0])
    }

    /// The probability that `airframe` is hit, at a point of one `level`.
    pub fn aircraft_hit(&self, airframe: Airframe, level: Length, at: Point) -> f64 {
        // Beyond this square distance a kernel adds under 1e-10 of its peak.
        const HORIZON: f64 = 46.0;
        let is_near =
            |one: &Kernel| one.normal.covariance.square_distance(at - one.normal.mean) < HORIZON;
        let hits = self
            .against(airframe, level)
            .filter(is_near)
            .map(|one| one.weight * one.normal.density(at));
        (hits.fold(0.0, |sum, part| sum + part) * area_scale(at)).min(1.0)
    }

    /// The same over the whole of that level, for a map.
    pub fn aircraft_hits(&self, airframe: Airframe, level: Length) -> Density {
        Density::new(self.against(airframe, level), Resolution::COARSE)
    }

    /// When the last piece that can harm a person or a ship has landed, from lift-off.
    pub fn ground_clear_time(&self) -> Time {
        let is_harmful =
            |one: &Pieces| one.attributes.harmful > 0.0 || one.attributes.propellant > 0.0;
        let harmful = self
            .parts
            .iter()
            .map(|part| &part.levels[0])
            .filter(|ground| ground.pieces.iter().any(is_harmful));
        Time::from_si(harmful.map(|ground| ground.clear_time).fold(0.0, f64::max))
    }

    /// When the last piece that can harm an aircraft has passed `level`.
    pub fn clear_time(&self, level: Length) -> Time {
        let index = self.level_index(level);
        let harmful = self.parts.iter().filter(|part| part.class.mass >= LIGHTEST);
        Time::from_si(harmful.map(|part| part.levels[index].clear_time).fold(0.0, f64::max))
    }
}
