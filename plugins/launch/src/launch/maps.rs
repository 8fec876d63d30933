//! The maps of a launch: all hazards together, each alone, and the chance of hitting a ship.

use std::ops::RangeInclusive;

use standoff_core::outcome::{
    Axis, Chart, Contour, Grid, Map, Mark, Marker, MarkerKind, Path, PathKind, Point, Polygon,
    Shading,
};
use standoff_core::units::Length;
use standoff_core::{Context, Outcome, Result};

use super::Case;
use super::hits::SHIPS;
use super::limits::{PERSONNEL, PUBLIC};
use super::place_risks::PlaceRisk;
use super::risk_grid::{GriddedRisk, RiskGrid};
use crate::debris::ERROR;
use crate::grid::DebrisField;
use crate::hazard::{Harm, Scenario, Scenarios, Target, declares_fragments};
use crate::people::Ground;

/// The contours on land, and those of a hit on a ship: 14 CFR 450.133.
const LEVELS: [f64; 2] = [PUBLIC.individual, PERSONNEL.individual];

/// The most places marked.
const MOST_MARKERS: usize = 250;

/// What a map shows.
#[derive(Clone, Copy, PartialEq)]
pub enum MapKind {
    Combined,
    Toxic,
    Blast,
    Debris,
    Ships,
}

impl MapKind {
    /// Its name and its title.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Combined => ("risk", "Individual risk"),
            Self::Toxic => ("toxic", "Individual risk from the toxic zone"),
            Self::Blast => ("blast", "Individual risk from blast"),
            Self::Debris => ("debris", "Individual risk from fragments"),
            Self::Ships => ("ships", "Probability of a hit on a ship"),
        }
    }

    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// The level from which the sea is closed to ships, if this map has a say in that.
    fn limit(self) -> Option<f64> {
        match self {
            Self::Combined => Some(PUBLIC.individual),
            Self::Ships => Some(SHIPS.most),
            Self::Toxic | Self::Blast | Self::Debris => None,
        }
    }

    /// What the flown pieces add to it.
    fn debris(self, case: &Case) -> Option<DebrisField<'_>> {
        let debris = case.debris.as_ref()?;
        match self {
            Self::Combined | Self::Debris => {
                Some(DebrisField::Highest(debris.sheltered().chain([debris.open()]).collect()))
            }
            Self::Ships => Some(DebrisField::Hits {
                deck: case.hazards.ship?,
                pieces: debris.harmful(),
                casualty_area: debris.open(),
            }),
            Self::Toxic | Self::Blast => None,
        }
    }

    /// Those of `scenarios` that it differs between.
    pub fn winds(self, scenarios: &Scenarios) -> &[Scenario] {
        const WINDLESS: &[Scenario] = &[Scenario { share: None, zone: None }];
        if matches!(self, Self::Combined | Self::Toxic) { &scenarios.all } else { WINDLESS }
    }

    /// The maps of each hazard that `case` has.
    pub fn of_hazards(case: &Case) -> Vec<Self> {
        let hazards = [
            (Self::Toxic, case.hazards.toxic.is_some()),
            (Self::Blast, case.hazards.blast.is_some()),
            (Self::Debris, declares_fragments(&case.flight)),
        ];
        hazards.iter().filter(|(_, present)| *present).map(|(kind, _)| *kind).collect()
    }

    pub fn harm<'a>(self, case: &'a Case, scenario: &'a Scenario) -> Harm<'a> {
        let all = scenario.harm(&case.hazards);
        let none = Harm::default();
        match self {
            Self::Combined => all,
            Self::Toxic => Harm { toxic: all.toxic, ..none },
            Self::Blast => Harm { blast: all.blast, ..none },
            Self::Debris => Harm { target: all.target, ..none },
            Self::Ships => {
                Harm { blast: all.blast, target: case.hazards.ship.map(Target::Ship), ..none }
            }
        }
    }

    /// Its contours, and its pictures too if `context` wants details.
    pub fn on_grid(
        self,
        case: &Case,
        scenarios: &Scenarios,
        context: &Context,
    ) -> Result<GriddedRisk> {
        let scenarios = self.winds(scenarios);
        let harm = |scenario| self.harm(case, scenario);
        let closing = self.limit().filter(|_| case.debris.is_some()).map(closing_level);
        let all: Vec<f64> = LEVELS.into_iter().chain(closing).collect();
        let levels = if context.wants_details() { &all[..] } else { &all[..1] };
        RiskGrid { flight: &case.flight, scenarios, harm: &harm, debris: self.debris(case), levels }
            .run(context.wants_details().then_some(&case.layout), context)
    }
}

/// The level that a notice encloses for a `limit`: with its error, a risk there may be at the limit.
pub fn closing_level(limit: f64) -> f64 {
    limit / (1.0 + ERROR)
}

/// Adds every map, given the `combined` field and the places by risk. For a flight from a trajectory,
/// it gives the regions that must be closed to ships.
pub fn add(
    case: &Case,
    scenarios: &Scenarios,
    combined: GriddedRisk,
    places: &[PlaceRisk],
    context: &Context,
    outcome: &mut Outcome,
) -> Result<Vec<Polygon>> {
    let mut kinds = MapKind::of_hazards(case);
    // A lone hazard's map is the combined one.
    if kinds.len() == 1 {
        kinds.clear();
    }
    kinds.extend(case.hazards.ship.map(|_| MapKind::Ships));
    let mut to_close = Vec::new();
    let mut map_of = |kind: MapKind, mut risk: GriddedRisk| {
        to_close.extend(risk.field.regions.split_off(LEVELS.len()).into_iter().flatten());
        draw(case, kind, risk, places, outcome)
    };
    let mut maps = vec![map_of(MapKind::Combined, combined)];
    for kind in &kinds {
        maps.push(map_of(*kind, kind.on_grid(case, scenarios, context)?));
    }
    let profiled = [MapKind::Combined]
        .iter()
        .chain(&kinds)
        .zip(&maps)
        .filter(|(kind, _)| **kind != MapKind::Ships);
    let frame = maps[0].grids[0].extent();
    outcome.charts.insert(0, profile(profiled.map(|(_, map)| map), frame.min.x..=frame.max.x));
    // The paper's figure 6: the zone of blast alone, inside that of everything.
    if let Some(blast) = kinds.iter().position(|kind| *kind == MapKind::Blast) {
        let zone = &maps[blast + 1].contours[0];
        let zone = Contour::new("blast alone", zone.level, zone.polygons.clone());
        maps[0].contours.push(zone);
    }
    if let Some(deck) = case.hazards.ship {
        outcome.assume(format!(
            "A ship has a deck of {deck}, and is hit by a fragment, the whole vehicle or its blast."
        ));
    }
    outcome.maps = maps;
    Ok(to_close)
}

fn draw(
    case: &Case,
    kind: MapKind,
    GriddedRisk { field, widened }: GriddedRisk,
    places: &[PlaceRisk],
    outcome: &mut Outcome,
) -> Map {
    if widened {
        outcome
            .assume("Maps widen spreads that are too fine to draw. The risk at places does not.");
    }
    let (value, labels) = match kind {
        MapKind::Ships => ("hit probability", ["ship hit 1e-6", "ship hit 1e-5"]),
        _ => ("individual risk", ["public limit", "personnel limit"]),
    };
    let (name, title) = kind.names();
    let contour =
        |((label, level), polygons): ((&str, f64), _)| Contour::new(label, level, polygons);
    let contours = labels.into_iter().zip(LEVELS).zip(field.regions).map(contour).collect();
    let mut map = of_probability(case, [name, title, value], field.grids, contours);
    map.wind = outcome.wind.filter(|_| matches!(kind, MapKind::Combined | MapKind::Toxic));
    let extent = map.grids[0].extent();
    let range = range_of(&map);
    for source in case.flight.sources.iter().filter(|source| source.is_vehicle) {
        let track = source
            .rows()
            .iter()
            .map(|row| point(row.mean_metres()))
            .filter(|at| extent.contains(*at));
        let track: Vec<Point> = track.collect();
        map.paths
            .extend((track.len() > 1).then(|| Path::new(PathKind::Track, "mean impacts", track)));
    }
    let named = places.iter().filter(|finding| !matches!(finding.place.ground, Ground::Cell(_)));
    let near = named.filter(|finding| finding.place.at.to_vec2().length() < 2.0 * range);
    map.markers.extend(near.take(MOST_MARKERS).map(|PlaceRisk { place, risk }| {
        let marker = Marker::new(MarkerKind::Place, &place.name, point(place.at));
        if kind == MapKind::Combined { marker.with_value(risk.worst) } else { marker }
    }));
    map
}

/// A map of a probability, with its name, its title and what it measures.
pub fn of_probability(
    case: &Case,
    [name, title, value]: [&str; 3],
    grids: Vec<Grid>,
    contours: Vec<Contour>,
) -> Map {
    let axes = [
        Axis::new::<Length>("downrange", "km"),
        Axis::new::<Length>("crossrange", "km"),
        Axis::number(value).log(),
    ];
    let mut map = Map::new(name, title, case.site.plane(), axes);
    let extent = grids[0].extent();
    let highest = grids.iter().filter_map(|grid| grid.largest_in(extent)).fold(0.0, f64::max);
    map.shading = Shading::Above(if highest > 0.0 {
        10_f64.powf(highest.log10().floor() - 2.0).min(1e-9)
    } else {
        1e-9
    });
    map.grids = grids;
    map.contours = contours;
    add_background(case, &mut map);
    map
}

/// Adds the coast and the pad.
pub fn add_background(case: &Case, map: &mut Map) {
    map.paths = case.coast.within(4.0 * range_of(map));
    map.markers.push(Marker::new(MarkerKind::Source, "pad", Point::default()));
}

/// The distance from the pad to the farthest corner of `map`.
fn range_of(map: &Map) -> f64 {
    map.grids[0]
        .extent()
        .corners()
        .iter()
        .map(|corner| corner.x.hypot(corner.y))
        .fold(0.0, f64::max)
}

pub fn point(at: kurbo::Point) -> Point {
    Point { x: at.x, y: at.y }
}

/// The highest risk at each downrange in `span`, from the finest grid that reaches there.
fn profile<'a>(maps: impl Iterator<Item = &'a Map>, span: RangeInclusive<f64>) -> Chart {
    let x = Axis::new::<Length>("downrange", "km");
    let y = Axis::number("individual risk").log();
    let chart = Chart::new("profile", "Highest individual risk across the track", x, y);
    let ridge = |grid: &Grid| {
        let mut highest = vec![0.0_f64; grid.x().count()];
        for row in grid.values().chunks_exact(highest.len()) {
            highest.iter_mut().zip(row).for_each(|(most, value)| *most = most.max(*value));
        }
        grid.x().nodes().zip(highest).collect::<Vec<_>>()
    };
    let chart = maps.fold(chart, |chart, map| {
        let mut points: Vec<(f64, f64)> = Vec::new();
        for grid in &map.grids {
            let finer = ridge(grid);
            let extent = grid.extent();
            points.retain(|(x, _)| !(extent.min.x..=extent.max.x).contains(x));
            points.extend(finer);
        }
        points.retain(|(x, _)| span.contains(x));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Shading::Above(floor) = map.shading else { return chart };
        let shown = points.into_iter().map(|(x, risk)| (x, if risk < floor { 0.0 } else { risk }));
        chart.with(Mark::Line, if map.name == "risk" { "all hazards" } else { &map.name }, shown)
    });
    chart.with_rule("public limit", PUBLIC.individual)
}
