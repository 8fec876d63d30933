//! The threat zones of a cloud: their table, their map, and charts of dose and concentration.

use kurbo::{Affine, Point as Spot, Rect, Vec2};
use standoff_core::numerics::{linspace, logspace};
use standoff_core::outcome::{
    Axis, Chart, Contour, Grid, Map, Mark, Marker, MarkerKind, Point, Polygon, ResultTable,
    Shading, Spacing,
};
use standoff_core::units::{Angle, Area, Density, Dose, Length, METRE, Time};
use standoff_core::{Outcome, Result, row};

use super::{Case, Cloud, Level};
use crate::dose_field::DoseField;
use crate::geometry::{Outline, around};
use crate::puff::FITTED;

/// The cells along each side of a grid.
const CELLS: usize = 256;

/// Where the dose may reach `threshold`, with x along the mean wind.
pub fn zone(cloud: &Cloud, threshold: Dose) -> Result<Outline> {
    let zone = cloud.puff.zone(threshold, f64::MAX)?;
    let direction = cloud.direction;
    if direction.width == Angle::ZERO {
        return Ok(zone);
    }
    let turn = direction.middle - direction.mean.unwrap_or(direction.middle);
    Ok(zone.swept(direction.width.si()).transformed(Affine::rotate(turn.si())))
}

/// A level with its zone, in whichever cloud takes it farthest.
struct Threat<'a> {
    level: &'a Level,
    reach: Length,
    zone: Outline,
}

pub fn add(case: &Case, clouds: &[Cloud], outcome: &mut Outcome) -> Result<()> {
    let mut threats = Vec::new();
    for level in &case.levels {
        // A lesser level that is reached too far away to find is left out; the study's own is not.
        let reaches = clouds.iter().map(|cloud| Ok((cloud.puff.reach(level.dose)?, cloud)));
        let Ok(reaches) = reaches.collect::<Result<Vec<_>>>() else {
            outcome.assume(format!("The {} zone is too long to draw.", level.label));
            continue;
        };
        let (reach, cloud) = reaches
            .into_iter()
            .fold((Length::ZERO, &clouds[0]), |a, b| if b.0 > a.0 { b } else { a });
        threats.push(Threat { level, reach, zone: zone(cloud, level.dose)? });
    }
    outcome.tables.push(table(&threats));
    outcome.maps.push(map(case, clouds, &threats, outcome)?);
    outcome.charts.extend(case.receptor.and_then(|receptor| passage(clouds, receptor)));
    outcome.charts.push(centre_line(&clouds[0], &threats));
    Ok(())
}

fn table(threats: &[Threat]) -> ResultTable {
    let table = ResultTable::new("zones", "Threat zones")
        .text("name")
        .quantity::<Dose>("dose", "mg*min/m^3");
    let table = table.quantity::<Length>("distance", "m").quantity::<Length>("width", "m");
    let mut table = table.quantity::<Area>("area", "km^2").text("note");
    for Threat { level, reach, zone } in threats {
        let width = around(zone.polyline().iter().map(|at| Rect::from_points(*at, *at)))
            .map_or(0.0, |all| all.height());
        let note = (*reach > Length::ZERO && !(FITTED[0]..=FITTED[1]).contains(reach))
            .then_some("beyond fits");
        table.push(row![level.label.as_str(), level.dose, *reach, width, zone.area(), note]);
    }
    table
}

fn map(case: &Case, clouds: &[Cloud], threats: &[Threat], outcome: &Outcome) -> Result<Map> {
    let axes = [
        Axis::new::<Length>("downwind", "km"),
        Axis::new::<Length>("crosswind", "km"),
        Axis::new::<Dose>("dose", "mg*min/m^3").log(),
    ];
    let mut map = Map::new("dose", "Dose and threat zones", case.site.plane(), axes);
    let dose = |at: Vec2| clouds.iter().map(|cloud| cloud.dose(at)).fold(Dose::ZERO, Dose::max);
    let point = |at: Spot| Point { x: at.x, y: at.y };
    let drawn = || threats.iter().filter(|threat| !threat.zone.is_empty());
    let frame = |bounds: Rect| {
        let bounds = bounds.union_pt(Spot::ORIGIN);
        bounds.inflate(0.1 * bounds.width(), 0.25 * bounds.height())
    };
    let whole = around(drawn().map(|threat| threat.zone.bounds()))
        .unwrap_or(Rect::new(0.0, -500.0, 5000.0, 500.0));
    let whole = frame(case.receptor.map_or(whole, |receptor| whole.union_pt(receptor.to_point())));
    let smallest = drawn()
        .map(|threat| frame(threat.zone.bounds()))
        .min_by(|a, b| a.area().total_cmp(&b.area()));
    for ground in
        [whole].into_iter().chain(smallest.filter(|inset| inset.area() < whole.area() / 4.0))
    {
        // An odd count puts a row on the axis, where the dose is highest.
        let x = Spacing::new(ground.x0, ground.x1, CELLS);
        let y = Spacing::new(ground.y0, ground.y1, CELLS + 1);
        // The dose has no bound at the source, which would stretch the legend over nothing.
        let most = case.levels.iter().map(|level| level.dose).fold(Dose::ZERO, Dose::max) * 100.0;
        map.grids.push(Grid::sample(x, y, |x: f64, y: f64| dose(Vec2::new(x, y)).min(most))?);
    }
    let least = threats.iter().map(|threat| threat.level.dose).fold(case.levels[0].dose, Dose::min);
    map.shading = Shading::Above(least.si());
    for Threat { level, zone, .. } in threats {
        let outer: Vec<Point> = zone.polyline().into_iter().map(point).collect();
        let polygons =
            Vec::from_iter((!outer.is_empty()).then(|| Polygon { outer, holes: Vec::new() }));
        map.contours.push(Contour::new(&level.label, level.dose, polygons));
    }
    map.paths = case.coast.within(4.0 * whole.size().to_vec2().length());
    map.markers.push(Marker::new(MarkerKind::Source, "release", Point::default()));
    let receptor = |at: Vec2| {
        Marker::new(MarkerKind::Place, "receptor", point(at.to_point())).with_value(dose(at))
    };
    map.markers.extend(case.receptor.map(receptor));
    map.wind = outcome.wind;
    Ok(map)
}

/// The concentration at the receptor as each cloud passes, if it is downwind.
fn passage(clouds: &[Cloud], receptor: Vec2) -> Option<Chart> {
    let x = Axis::new::<Time>("time from release", "s");
    let y = Axis::new::<Density>("concentration", "mg/m^3");
    let mut chart = Chart::new("concentration", "Concentration at the receptor", x, y);
    for cloud @ Cloud { puff, .. } in clouds {
        let [downwind, crosswind] = cloud.at_worst(receptor);
        if downwind > Length::ZERO {
            let spread = puff.stability.horizontal_sigma(downwind);
            let times =
                linspace(-5.0, 5.0, 201).map(|sigmas| (downwind + spread * sigmas) / puff.speed);
            let times = times.filter(|time| *time >= Time::ZERO);
            let points = times.map(|time| (time, puff.concentration(downwind, crosswind, time)));
            chart = chart.with(Mark::Line, format!("wind of {}", puff.speed), points);
        }
    }
    (!chart.series.is_empty()).then_some(chart)
}

fn centre_line(cloud: &Cloud, threats: &[Threat]) -> Chart {
    let x = Axis::new::<Length>("downwind", "m").log();
    let y = Axis::new::<Dose>("dose", "mg*min/m^3").log();
    let farthest = threats.iter().map(|threat| threat.reach).fold(FITTED[1] / 2.0, Length::max);
    let floor =
        threats.iter().map(|threat| threat.level.dose).reduce(Dose::min).unwrap_or_default() * 1e-4;
    let dose = |at: Length| {
        Some(cloud.puff.dose(at, Length::ZERO)).filter(|dose| *dose > floor).unwrap_or_default()
    };
    let points = logspace(FITTED[0].si(), 2.0 * farthest.si(), 200)
        .map(|metres| (metres * METRE, dose(metres * METRE)));
    let chart = Chart::new("dose", "Dose on the wind's axis", x, y).with(
        Mark::Line,
        format!("class {}", cloud.puff.stability),
        points,
    );
    threats
        .iter()
        .fold(chart, |chart, threat| chart.with_rule(&threat.level.label, threat.level.dose))
}
