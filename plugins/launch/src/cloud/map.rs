//! The map of a cloud: its dose or its peak, its zones, and the places about it.

use kurbo::{Point as Spot, Rect, Vec2};
use standoff_core::numerics::logspace;
use standoff_core::outcome::{
    Axis, Contour, Grid, Map, Marker, MarkerKind, Point, Shading, Spacing,
};
use standoff_core::units::{Length, METRE};
use standoff_core::{Outcome, Result};

use super::Case;
use super::levels::{Shown, ThreatZone};
use super::placed::PlacedCloud;
use super::places::{Assessor, Exposed};
use super::zones::Zone;
use crate::geometry::around;
use crate::threat::{Threat, off_axis};

/// The cells along each side of a grid.
const CELLS: usize = 256;

/// The most places that are marked.
const MOST_MARKERS: usize = 100;

/// What is shown of one cloud, tabulated along its axis, since a map asks for it at 130,000 points.
struct Profile<'a> {
    placed: &'a PlacedCloud,
    /// The value and the spread at the source, and then at equal steps of the logarithm of distance.
    at_source: (f64, Length),
    rows: Vec<(f64, Length)>,
}

impl<'a> Profile<'a> {
    /// From 1 m to 5,000 km, in steps of under 1 %.
    const FARTHEST: f64 = 5e6;
    const ROWS: usize = 1600;

    fn new(placed: &'a PlacedCloud, shown: Shown) -> Self {
        let row = |distance: Length| {
            (shown.on_axis(placed, distance), placed.clouds.crosswind_sigma(distance))
        };
        let rows =
            logspace(1.0, Self::FARTHEST, Self::ROWS).map(|metres| row(metres * METRE)).collect();
        Self { placed, at_source: row(Length::ZERO), rows }
    }

    fn at(&self, point: Vec2) -> f64 {
        let [distance, aside] = self.placed.offset(point).on_axis();
        if distance == Length::ZERO {
            return self.at_source.0 * off_axis(aside, self.at_source.1);
        }
        let place = (distance.si().ln() / Self::FARTHEST.ln()).min(1.0) * (Self::ROWS - 1) as f64;
        let index = (place as usize).min(Self::ROWS - 2);
        let along = place - index as f64;
        let (near, far) = (self.rows[index], self.rows[index + 1]);
        (near.0 + (far.0 - near.0) * along) * off_axis(aside, near.1 + (far.1 - near.1) * along)
    }
}

/// The map of `winds` with their `zones`. `people` are the places, the worst first, and what judged them.
pub fn of(
    case: &Case,
    winds: &[PlacedCloud],
    zones: &[ThreatZone],
    people: Option<(Assessor, &[Exposed])>,
    outcome: &Outcome,
) -> Result<Map> {
    let shown = Shown::of(case);
    let axes = [
        Axis::new::<Length>("downwind", "km"),
        Axis::new::<Length>("crosswind", "km"),
        shown.axis(),
    ];
    let (name, title) = match shown {
        Shown::Dose => ("dose", "Dose and threat zones"),
        Shown::Peak => ("peak", "Peak concentration and threat zones"),
    };
    let mut map = Map::new(name, title, case.site.plane(), axes);
    let profiles: Vec<Profile> = winds.iter().map(|placed| Profile::new(placed, shown)).collect();
    let value = |at: Vec2| profiles.iter().map(|profile| profile.at(at)).fold(0.0, f64::max);
    let contour =
        |label: &str, level: f64, zone: &Zone| Contour::new(label, level, zone.polygons());
    map.contours
        .extend(zones.iter().map(|one| contour(&one.level.label, one.value(shown), &one.zone)));

    let mut drawn: Vec<Rect> = zones.iter().filter_map(|one| one.zone.bounds()).collect();
    let smallest = drawn.iter().copied().map(frame).min_by(|a, b| a.area().total_cmp(&b.area()));
    if let (Some((assessor, _)), Some(own)) = (people, zones.first()) {
        let shifted = Zone::new(assessor.winds, case.release.rule_for(own.level))?;
        drawn.extend(shifted.bounds());
        if shifted.width() > own.zone.width() * 1.01 || shifted.area > own.zone.area * 1.01 {
            map.contours.push(contour(
                &format!("{} if the wind shifts", own.level.label),
                own.value(shown),
                &shifted,
            ));
        }
    }
    let whole = around(drawn).unwrap_or(Rect::new(0.0, -500.0, 5000.0, 500.0));
    let whole =
        frame(case.receptor.map_or(whole, |receptor| whole.union_pt(receptor.at.to_point())));
    let levels = || zones.iter().map(|one| one.value(shown));
    // A cloud has no bound at its source, which would stretch the legend over nothing.
    let most = levels().fold(0.0, f64::max) * 100.0;
    for ground in
        [whole].into_iter().chain(smallest.filter(|inset| inset.area() < whole.area() / 4.0))
    {
        // An odd count puts a row on the axis, where the cloud is strongest.
        let x = Spacing::new(ground.x0, ground.x1, CELLS);
        let y = Spacing::new(ground.y0, ground.y1, CELLS + 1);
        map.grids.push(Grid::sample(x, y, |x: f64, y: f64| value(Vec2::new(x, y)).min(most))?);
    }
    map.shading = Shading::Above(levels().fold(most, f64::min));
    map.paths = case.coast.within(4.0 * whole.size().to_vec2().length());
    map.markers.push(Marker::new(MarkerKind::Source, "release", Point::default()));
    let marker = |name: &str, at: Vec2, value: f64| {
        Marker::new(MarkerKind::Place, name, Point { x: at.x, y: at.y }).with_value(value)
    };
    map.markers
        .extend(case.receptor.map(|receptor| marker("receptor", receptor.at, value(receptor.at))));
    if let Some((assessor, exposed)) = people {
        let shifted: Vec<Profile> =
            assessor.winds.iter().map(|placed| Profile::new(placed, shown)).collect();
        for Exposed { place, spot } in
            exposed.iter().filter(|one| !one.place.name.is_empty()).take(MOST_MARKERS)
        {
            let reaching = shifted.iter().filter(|_| spot.exposure > 0.0);
            let worst = reaching.map(|profile| profile.at(spot.at)).fold(0.0, f64::max);
            map.markers.push(marker(&place.name, (assessor.to_map * place.at).to_vec2(), worst));
        }
    }
    map.wind = outcome.wind;
    Ok(map)
}

/// `bounds` with the release and some room about it.
fn frame(bounds: Rect) -> Rect {
    let bounds = bounds.union_pt(Spot::ORIGIN);
    bounds.inflate(0.1 * bounds.width(), 0.25 * bounds.height())
}
