//! The parts of a national file that lie far from the site, and matter only if the flight goes there.

use kurbo::{Point, Rect};
use standoff_core::Problem;
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::outcome::Warning;
use standoff_core::text::some_of;
use standoff_core::units::Length;

use super::misplaced::{self, NEAR};
use super::{Ground, Place, polygon};
use crate::codes::people::{DISTANT_BLANKS, UNPLACED};
use crate::features::Feature;
use crate::site::{project, rough_distance};

/// Within a quarter of the way round the Earth, the site's frame stretches no distance by more than
/// π/2. Beyond it a polygon is cut at once.
const FARTHEST_UNCUT: Length = Length::from_si(1e7);
/// π/2, rounded up.
const FRAME_STRETCH: f64 = 1.6;

/// Polygons that have not been cut into patches. Until they are, a disc that holds them stands for them.
pub struct UncutPolygons {
    frame: SiteFrame,
    polygons: Vec<Vec<Vec<Position>>>,
    centre: Point,
    radius: Length,
    /// How a message names their feature.
    label: String,
}

impl UncutPolygons {
    /// That of `feature`, if it has polygons that are all far from the site, even were a sign wrong.
    pub fn if_distant(frame: SiteFrame, feature: &Feature, label: &str) -> Option<Self> {
        let corners = || feature.polygons.iter().flatten().flatten();
        let first = *corners().next()?;
        let span = corners().map(|at| rough_distance(first, *at)).fold(Length::ZERO, Length::max);
        // A rough distance is noise below a metre.
        let radius = span * FRAME_STRETCH + Length::from_si(1.0);
        let distance = rough_distance(frame.origin, first);
        let is_distant = distance - radius > NEAR && distance + radius < FARTHEST_UNCUT;
        (is_distant && !misplaced::may_have_slipped(frame, first)).then(|| Self {
            frame,
            polygons: feature.polygons.clone(),
            centre: project(frame, first),
            radius,
            label: label.to_owned(),
        })
    }

    pub fn enclosing_disc(&self) -> (Point, Ground) {
        (self.centre, Ground::Disc(self.radius))
    }

    /// Its true centre and ground, if it may touch `ground`.
    pub fn cut_within(&self, ground: Rect) -> Result<Option<(Point, Ground)>, Problem> {
        let margin = self.radius.si();
        let cut = || {
            polygon::ground(self.frame, &self.polygons)
                .map_err(|problem| problem.within(&self.label))
        };
        ground.inflate(margin, margin).contains(self.centre).then(cut).transpose()
    }
}

/// Places whose population is blank. Each is an error if the flight comes near it.
#[derive(Default)]
pub struct Blanks(Vec<(Place, Problem)>);

impl Blanks {
    /// Whether a blank at `at` can wait until the flight's reach is known.
    pub fn is_distant(at: Rect) -> bool {
        !at.overlaps(Rect::ZERO.inflate(NEAR.si(), NEAR.si()))
    }

    /// Keeps `places` with their `problem`, which is given back if any of them is near the site.
    pub fn add(&mut self, places: Vec<Place>, problem: Problem) -> Result<(), Problem> {
        if !places.iter().all(|place| Self::is_distant(place.bounds())) {
            return Err(problem);
        }
        self.0.extend(places.into_iter().map(|place| (place, problem.clone())));
        Ok(())
    }

    pub fn first_problem(&self) -> Option<Problem> {
        self.0.first().map(|(_, problem)| problem.clone())
    }

    /// An error if any of them touches `ground`.
    pub fn check_outside(&self, ground: Rect) -> Result<(), Problem> {
        let within = self.0.iter().find(|(place, _)| place.bounds().overlaps(ground));
        within.map_or(Ok(()), |(_, problem)| Err(problem.clone()))
    }

    /// The doubt that some of them are far away only because their positions are wrong too.
    pub fn doubt(&self, file: &InputFile, frame: SiteFrame) -> Option<Warning> {
        let position =
            |place: &Place| frame.to_position([place.at.x, place.at.y].map(Length::from_si));
        let suspect =
            self.0.iter().filter(|(place, _)| misplaced::may_be_near(frame, position(place)));
        let names: Vec<&str> = suspect.map(|(place, _)| place.name.as_str()).collect();
        (!names.is_empty()).then(|| {
            UNPLACED.warning(format!(
                "{} in {} has no population, and a position that may be a slip for one near the site",
                some_of(&names),
                file.short_name()
            ))
        })
    }

    pub fn note(&self, file: &InputFile) -> Option<Warning> {
        let names: Vec<&str> = self.0.iter().map(|(place, _)| place.name.as_str()).collect();
        (!names.is_empty()).then(|| {
            let file = file.short_name();
            DISTANT_BLANKS.warning(format!(
                "Far from the flight, and left out of {file} for a blank population: {}",
                some_of(&names)
            ))
        })
    }
}
