//! The cloud of a study in one wind, laid on its map. The map's x is along the study's own drift.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use kurbo::Vec2;
use standoff_core::Result;
use standoff_core::numerics::logspace;
use standoff_core::units::{Angle, Dose, Length, METRE, Mass};

use crate::dispersion::{Cloud, DISTANCES, Passage};
use crate::release::{Clouds, Release, ReleaseInWeather};
use crate::threat::{Peaks, Threat, off_axis};
use crate::wind::{Direction, SurfaceWind};

/// A cloud from a point has no bound at its source, so nothing is taken nearer than this.
const NEAREST: Length = METRE;

/// A release in one wind.
#[derive(Clone)]
pub struct PlacedCloud {
    pub released: ReleaseInWeather,
    /// Its one cloud, held to the study's level; or none, if nothing is given off.
    pub clouds: Clouds,
    /// The directions that it may come from.
    pub direction: Direction,
    /// The angle on the map of the middle of the directions that it goes to.
    pub heading: Angle,
    /// Unit vectors at that angle, and at half the width of its directions.
    axes: [Vec2; 2],
    pub reach: Length,
    /// Where on its axis the exposure has a peak, beside the source.
    peaks: OnceLock<Vec<Length>>,
}

/// Where a point is in a cloud that has turned as far towards it as it may.
#[derive(Clone, Copy, Debug)]
pub struct Offset {
    /// Along the axis. It is negative behind the source.
    pub downwind: Length,
    pub crosswind: Length,
}

impl Offset {
    /// The place on the axis whose values count for it, and how far it is from there.
    pub fn on_axis(self) -> [Length; 2] {
        if self.downwind >= Length::ZERO {
            [self.downwind.max(NEAREST), self.crosswind.abs()]
        } else {
            [Length::ZERO, self.downwind.si().hypot(self.crosswind.si()) * METRE]
        }
    }
}

fn axes(heading: Angle, direction: Direction) -> [Vec2; 2] {
    [heading, direction.width / 2.0].map(|angle| Vec2::from_angle(angle.si()))
}

impl PlacedCloud {
    /// The release of `mass` in the mean of `wind` and in its gust, the one that reaches farther
    /// first. `azimuth` is that of the map.
    pub fn in_each_speed(
        release: &Arc<Release>,
        mass: Mass,
        wind: SurfaceWind,
        azimuth: Angle,
    ) -> Result<Vec<Self>> {
        let in_wind = |wind| {
            let released = ReleaseInWeather::new(release, mass, wind)?;
            let clouds = released.clouds();
            let direction = released.direction(&[mass]);
            let heading = direction.middle + Angle::from_si(PI) - azimuth;
            Ok(Self {
                reach: clouds.reach()?,
                released,
                clouds,
                direction,
                heading,
                axes: axes(heading, direction),
                peaks: OnceLock::new(),
            })
        };
        let mut all = wind.mean_and_gust().map(in_wind).collect::<Result<Vec<Self>>>()?;
        all.sort_by(|a, b| b.reach.si().total_cmp(&a.reach.si()));
        Ok(all)
    }

    /// The same if the wind may turn by `shift` more either way.
    pub fn shifting(&self, shift: Angle) -> Self {
        let direction = self.direction.shifting(shift);
        Self { direction, axes: axes(self.heading, direction), ..self.clone() }
    }

    pub fn cloud(&self) -> Option<&Cloud> {
        self.clouds.all.first().map(|(cloud, _)| cloud)
    }

    /// Where `point` of the map is, in the direction that brings the cloud nearest to it.
    pub fn offset(&self, point: Vec2) -> Offset {
        let [middle, edge] = self.axes;
        let folded = Vec2::new(middle.dot(point), middle.cross(point).abs());
        let past_edge = edge.cross(folded);
        let is_in_sector = folded.x > point.length() * edge.x || self.direction.is_any();
        let (x, y) =
            if is_in_sector { (point.length(), 0.0) } else { (edge.dot(folded), past_edge) };
        Offset { downwind: x * METRE, crosswind: y * METRE }
    }

    /// The share of the values on the axis that `point` gets, and the distance at which they are taken.
    fn share_of_axis(&self, point: Vec2) -> (f64, Length) {
        let [downwind, aside] = self.offset(point).on_axis();
        (off_axis(aside, self.clouds.crosswind_sigma(downwind)), downwind)
    }

    /// The exposure on the ground at `point` to `clouds`, which are its own at any level.
    pub fn exposure_to(&self, clouds: &Clouds, point: Vec2) -> f64 {
        let (share, downwind) = self.share_of_axis(point);
        if share > 0.0 { share * clouds.exposure(downwind) } else { 0.0 }
    }

    /// The same at the study's level.
    pub fn exposure(&self, point: Vec2) -> f64 {
        self.exposure_to(&self.clouds, point)
    }

    /// No less than the exposure anywhere within `radius` of `centre`.
    pub fn exposure_bound(&self, centre: Vec2, radius: Length) -> f64 {
        // Turning the cloud towards two points brings them no farther apart.
        let offset = self.offset(centre);
        let aside = (offset.on_axis()[1] - radius).max(Length::ZERO);
        let share = |downwind: Length| off_axis(aside, self.clouds.crosswind_sigma(downwind));
        let near = offset.downwind - radius;
        let far = offset.downwind + radius;
        let behind = if near < Length::ZERO {
            share(Length::ZERO) * self.clouds.exposure(Length::ZERO)
        } else {
            0.0
        };
        if far < Length::ZERO {
            return behind;
        }
        let [near, far] = [near, far].map(|end| end.max(NEAREST));
        let widest = share(far);
        if widest == 0.0 {
            return behind;
        }
        let peaks = self.peaks().iter().copied().filter(|peak| (near..far).contains(peak));
        peaks
            .chain([near, far])
            .map(|downwind| widest * self.clouds.exposure(downwind))
            .fold(behind, f64::max)
    }

    fn peaks(&self) -> &[Length] {
        // Steps of 3 % find a peak's height to about a thousandth.
        const STEPS: usize = 480;
        self.peaks.get_or_init(|| {
            if self.clouds.peaks() == Peaks::AtSource {
                return Vec::new();
            }
            let distances = logspace(NEAREST.si(), DISTANCES[1].si(), STEPS).map(Length::from_si);
            let samples: Vec<(Length, f64)> =
                distances.map(|at| (at, self.clouds.exposure(at))).collect();
            let is_peak =
                |three: &&[(Length, f64)]| three[1].1 > three[0].1 && three[1].1 >= three[2].1;
            samples.windows(3).filter(is_peak).map(|three| three[1].0).collect()
        })
    }

    /// The passage of its cloud over `point`, at a `height`.
    pub fn passage(&self, point: Vec2, height: Length) -> Option<Passage<'_>> {
        let (share, downwind) = self.share_of_axis(point);
        Some(self.cloud()?.passage(downwind, height).times(share * self.clouds.margin))
    }

    /// The dose that counts there.
    pub fn dose(&self, point: Vec2, height: Length) -> Dose {
        let (share, downwind) = self.share_of_axis(point);
        self.cloud()
            .map_or(Dose::ZERO, |cloud| cloud.dose(downwind, height) * (share * self.clouds.margin))
    }
}
