//! The model `debris-fall`: where the pieces of one break-up come down, and when the air is clear.

mod breakup;
mod checks;
mod tables;

use std::sync::Arc;

use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::outcome::{Code, Marker, MarkerKind, MetricSpec, Point};
use standoff_core::schema::Declaration;
use standoff_core::text::some_of;
use standoff_core::units::{Area, Length, Time};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Problem, Result, declare,
    example,
};

use crate::aloft::{self, Aloft, Coverage};
use crate::catalogue::{COLUMNS, Catalogue, Class};
use crate::coast::{COASTLINE, Coast};
use crate::codes;
use crate::debris::ERROR;
use crate::density::Density;
use crate::earth::Projection;
use crate::fall::Sky;
use crate::grid::{self, FootprintMap, GridLayout};
use crate::merge::Resolution;
use crate::scatter::{Release, Scatter};
use crate::site::ELEVATION;
use crate::targets::aircraft;
use crate::trajectory::Trajectory;
use breakup::BreakupState;

const DEBRIS: Param<InputFile> =
    Param::new("debris.file", "The classes of pieces").table("debris.columns", COLUMNS);

const FOOTPRINT_AREA: MetricSpec =
    MetricSpec::new::<Area>("footprint_area", "The area that holds every piece 97 % of the time")
        .labelled("Area of the debris footprint")
        .shown_in("km^2");
const REACH: MetricSpec = MetricSpec::new::<Length>(
    "reach",
    "The distance from below the break-up to the far end of that area",
)
.labelled("Reach of the debris footprint")
.shown_in("km");
const CLEAR_TIME: MetricSpec = MetricSpec::new::<Time>(
    "clear_time",
    "The time from the break-up until the last piece that can harm a person or an aircraft has landed",
).labelled("Time until the last harmful piece lands")
.shown_in("min");

/// The relative error of that time: the lightest piece of a class is not itself flown.
const TIME_ERROR: f64 = 0.02;

/// The most classes that are marked on the map.
const MOST_MARKERS: usize = 60;

const COLUMBIA: Example = example!("columbia", "columbia-fragments.csv");

/// Where the pieces of one break-up come down, and when each flight level is clear of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct DebrisFall;

/// A study of one break-up that has been read.
pub struct Case {
    breakup: BreakupState,
    catalogue: Arc<Catalogue>,
    aloft: Aloft,
    /// The ground, and then each flight level.
    heights: Vec<Length>,
    layout: GridLayout,
    coast: Arc<Coast>,
}

impl Model for DebrisFall {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "debris-fall",
            summary: "Where the pieces of one break-up come down, and when each flight level is clear",
            sources: &["US Standard Atmosphere, 1976", "14 CFR 417.107 and 450.133"],
            assumptions: &[
                "Pieces are point masses with no lift. None burns up or breaks again.",
                "The break-up happens at one instant, over level ground.",
                "The formula of the casualty area is second-hand.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        [
            breakup::parameters(),
            declare![DEBRIS],
            aloft::parameters(),
            declare![aircraft::LEVELS],
            grid::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![FOOTPRINT_AREA, REACH, CLEAR_TIME]
    }

    fn codes(&self) -> Vec<Code> {
        [codes::aloft::ALL, codes::fall::ALL].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![
            example!("debris-fall", "first-stage-pieces.csv", "sounding.csv", "coastline.geojson"),
            COLUMBIA,
        ]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let ground = inputs.get(&ELEVATION).unwrap_or_default();
        let breakup = BreakupState::read(inputs, ground);
        let coast = breakup
            .as_ref()
            .map_or(Ok(Arc::default()), |breakup| Coast::read(inputs, &breakup.site()));
        let (breakup, catalogue, aloft, levels, layout, coast) = (
            breakup,
            Catalogue::read(inputs, &DEBRIS),
            Aloft::read(inputs),
            aircraft::read_levels(inputs, ground),
            GridLayout::read(inputs),
            coast,
        )
            .all()?;
        let heights = [ground].into_iter().chain(levels).collect();
        Ok(Case { breakup, catalogue, aloft, heights, layout, coast })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        let Case { breakup, aloft, .. } = case;
        aloft.report(
            Coverage { site: Some(breakup.frame.origin), highest: breakup.altitude },
            &mut outcome,
        );
        let scatters = case.scatters(context)?;
        let classes: Vec<(&Class, &Scatter)> =
            case.catalogue.classes.iter().zip(&scatters).collect();
        let lost: Vec<&str> = classes
            .iter()
            .filter(|(_, one)| one.lost > 0.0)
            .map(|(class, _)| class.name.as_str())
            .collect();
        if !lost.is_empty() {
            let text = format!("Some pieces of {} never come down", some_of(&lost));
            outcome.raise(codes::fall::ORBIT.warning(text).with_size(1.0));
        }
        if case.catalogue.propellant_share() > 0.0 {
            outcome.leave_unjudged("the blast and the toxic cloud of the pieces with propellant");
        }

        let landed = scatters.iter().flat_map(|scatter| &scatter.levels[0].pieces);
        let pieces = Density::new(landed.map(|one| one.times(1.0)), Resolution::FINE);
        let layout = context.wants_details().then_some(&case.layout);
        let footprint = FootprintMap::new(
            "footprint",
            "Pieces on the ground",
            &pieces,
            breakup.site().plane(),
            layout,
        )?;
        let footprint = footprint.ok_or_else(|| {
            Problem::new("every class has pieces that never come down, so there is no footprint")
                .help("check the speeds and their units: at 7.8 km/s a piece is in orbit")
        })?;
        let corners = footprint.regions().iter().flat_map(|region| &region.outer);
        let reach = Length::from_si(corners.map(|at| at.x.hypot(at.y)).fold(0.0, f64::max));
        let clear = tables::clear_time(&classes, 0);
        outcome
            .metrics
            .push(FOOTPRINT_AREA.of(footprint.area()).with_error(footprint.area() * ERROR));
        outcome.metrics.push(REACH.of(reach).with_error(footprint.area().sqrt() * (ERROR / 2.0)));
        outcome.metrics.push(CLEAR_TIME.of(clear).with_error(clear * TIME_ERROR));
        if !context.wants_details() {
            return Ok(outcome);
        }

        let mut map = footprint.map;
        map.paths = case.coast.within(4.0 * reach.si());
        map.markers.push(Marker::new(MarkerKind::Source, "break-up", Point::default()));
        let marker = |(class, scatter): &(&Class, &Scatter)| {
            let mean = tables::impacts(scatter)?.mean;
            Some(Marker::new(MarkerKind::Place, &class.name, Point { x: mean.x, y: mean.y }))
        };
        map.markers.extend(classes.iter().filter_map(marker).take(MOST_MARKERS));
        outcome.maps.push(map);
        outcome.tables = vec![
            tables::levels(&classes, &case.heights, breakup.time),
            tables::fragments(&classes, breakup.frame),
        ];
        outcome.charts.extend(aloft::chart(&outcome.winds_aloft));
        Ok(outcome)
    }
}

impl Case {
    /// Where each class comes down.
    fn scatters(&self, context: &Context) -> Result<Vec<Scatter>> {
        let air = self.aloft.air();
        let projection = Projection::new(self.breakup.frame);
        let heights: Vec<f64> = self.heights.iter().map(|height| height.si()).collect();
        let mut resolutions = vec![Resolution::COARSE; heights.len()];
        resolutions[0] = Resolution::FINE;
        let trajectory = Trajectory::of_state(self.breakup.state);
        let scatter = |class: &Class| {
            let release = Release {
                sky: Sky::new(&air, &projection, &heights),
                resolutions: &resolutions,
                trajectory: &trajectory,
                dispersion: self.breakup.dispersion,
                turn: None,
                times: [0.0; 2],
                probability: &|_, _| 1.0,
                class,
            };
            release.scatter(context)
        };
        self.catalogue.classes.par_iter().map(scatter).collect()
    }
}
