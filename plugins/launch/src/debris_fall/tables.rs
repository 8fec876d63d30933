//! The tables of a fall: each class's footprint, and when each level is clear.

use jiff::{SignedDuration, Timestamp};
use kurbo::Vec2;
use standoff_core::geo::SiteFrame;
use standoff_core::outcome::{Cell, ResultTable};
use standoff_core::row;
use standoff_core::units::{Area, Length, Speed, Time};

use crate::bivariate::{Moments, Normal};
use crate::catalogue::Class;
use crate::earth::Projection;
use crate::scatter::{Arrival, Scatter};
use crate::targets::aircraft::{LIGHTEST, level_name};

/// The mean and the covariance of where the pieces of `scatter` land, if any do.
pub fn impacts(scatter: &Scatter) -> Option<Normal> {
    Some(Moments::of(scatter.levels[0].pieces.iter().map(|one| (one.weight, one.normal)))?.normal())
}

/// When the last harmful piece of `classes` has passed the level with this `index`.
pub fn clear_time(classes: &[(&Class, &Scatter)], index: usize) -> Time {
    let harmful = classes.iter().filter(|(class, _)| class.mass >= LIGHTEST);
    Time::from_si(harmful.map(|(_, scatter)| scatter.levels[index].clear_time).fold(0.0, f64::max))
}

pub fn fragments(classes: &[(&Class, &Scatter)], frame: SiteFrame) -> ResultTable {
    let mut table =
        ResultTable::new("fragments", "Mean impacts, from below the break-up").text("name");
    for name in ["east", "north", "sigma_east", "sigma_north"] {
        table = table.quantity::<Length>(name, "km");
    }
    let table =
        table.number("correlation").quantity::<Time>("time", "s").quantity::<Speed>("speed", "m/s");
    let mut table = table.quantity::<Area>("casualty_area", "m^2").text("position");
    let projection = Projection::new(frame);
    let [east, north] =
        [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].map(|way| projection.turned(way));
    for (class, scatter) in classes {
        let Some(Normal { mean, covariance }) = impacts(scatter) else {
            table.push(
                [class.name.as_str().into()]
                    .into_iter()
                    .chain(vec![Cell::Empty; table.columns.len() - 1])
                    .collect(),
            );
            continue;
        };
        let pieces = &scatter.levels[0].pieces;
        let total: f64 = pieces.iter().map(|one| one.weight).sum();
        let mean_of = |figure: fn(&Arrival) -> f32| {
            pieces.iter().map(|one| one.weight * f64::from(figure(&one.attributes))).sum::<f64>()
                / total
        };
        let between = |a: Vec2, b: Vec2| {
            a.x * b.x * covariance.xx
                + (a.x * b.y + a.y * b.x) * covariance.xy
                + a.y * b.y * covariance.yy
        };
        let [sigma_east, sigma_north] = [east, north].map(|way| between(way, way).sqrt());
        table.push(row![
            class.name.as_str(),
            mean.to_vec2().dot(east),
            mean.to_vec2().dot(north),
            sigma_east,
            sigma_north,
            between(east, north) / (sigma_east * sigma_north),
            mean_of(|one| one.time),
            mean_of(|one| one.speed),
            mean_of(|one| one.casualty_area),
            projection.position(mean).to_string(),
        ]);
    }
    table
}

/// A row for each of `heights`, the highest first. `start` is the time of the break-up.
pub fn levels(
    classes: &[(&Class, &Scatter)],
    heights: &[Length],
    start: Option<Timestamp>,
) -> ResultTable {
    let table =
        ResultTable::new("levels", "When each level is clear, from the break-up").text("name");
    let mut table = table
        .quantity::<Length>("altitude", "ft")
        .quantity::<Time>("clear", "min")
        .text("clear_at")
        .text("last");
    for (index, height) in heights.iter().enumerate().rev() {
        let clear = clear_time(classes, index);
        let lasting = SignedDuration::from_secs(clear.si().ceil() as i64);
        let at = start
            .and_then(|start| start.checked_add(lasting).ok())
            .map(|at| at.strftime("%H:%M:%SZ").to_string());
        let last = classes.iter().find(|(_, scatter)| {
            clear > Time::ZERO && scatter.levels[index].clear_time == clear.si()
        });
        let name = if index == 0 { "ground".to_owned() } else { level_name(*height) };
        table.push(row![name, *height, clear, at, last.map(|(class, _)| class.name.as_str())]);
    }
    table
}
