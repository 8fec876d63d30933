//! Lines of latitude and longitude on a map, with their figures along its left and lower edges.

use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
use standoff_core::outcome::{Point, Scale};
use standoff_core::text::significant;
use standoff_core::units::{DEGREE, Length};

use super::page::{CORNER, FIELD, Page};
use crate::picture::{Projection, Span};

/// The most lines each way.
const MOST_LINES: usize = 7;

/// The straight pieces of one line, and the points along each side of the field that find its range.
const STEPS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Parallel,
    Meridian,
}

pub struct Line {
    kind: Kind,
    degrees: f64,
    /// In page units from the field's corner.
    points: Vec<[f64; 2]>,
}

/// Between -180 and 180.
fn wrapped(degrees: f64) -> f64 {
    (degrees + 180.0).rem_euclid(360.0) - 180.0
}

/// The lines at round degrees that cross the field.
pub fn lines(frame: SiteFrame, projection: Projection) -> Vec<Line> {
    let position = |Point { x, y }: Point| frame.to_position([x, y].map(Length::from_si));
    let share = |step: usize| step as f64 / STEPS as f64;
    let lattice = (0..=STEPS).flat_map(|i| {
        (0..=STEPS).map(move |j| [share(i) * FIELD[0] as f64, share(j) * FIELD[1] as f64])
    });
    let places: Vec<Position> = lattice.map(|pixel| position(projection.to_map(pixel))).collect();
    // Longitudes are counted on from the middle, so that a map may cross the antimeridian.
    let middle = position(projection.middle()).longitude().to(DEGREE);
    let norths = places.iter().map(|at| at.latitude().to(DEGREE));
    let easts = places.iter().map(|at| middle + wrapped(at.longitude().to(DEGREE) - middle));
    let Some((norths, easts)) = Span::of(norths, Scale::Linear).zip(Span::of(easts, Scale::Linear))
    else {
        return Vec::new();
    };
    let pixel = |north: f64, east: f64| {
        let at =
            Position::new(Latitude(north.clamp(-90.0, 90.0) * DEGREE), Longitude(east * DEGREE));
        let [x, y] = frame.to_local(at);
        projection.to_pixel(Point::new(x, y))
    };
    // A line runs a little past the field, so that it crosses the edge.
    let along = |span: Span| {
        (0..=STEPS).map(move |step| span.low + (span.high - span.low) * (1.1 * share(step) - 0.05))
    };
    let parallels = norths.ticks(MOST_LINES).into_iter().map(|degrees| Line {
        kind: Kind::Parallel,
        degrees,
        points: along(easts).map(|east| pixel(degrees, east)).collect(),
    });
    let meridians = easts.ticks(MOST_LINES).into_iter().map(|degrees| Line {
        kind: Kind::Meridian,
        degrees: wrapped(degrees),
        points: along(norths).map(|north| pixel(north, degrees)).collect(),
    });
    parallels.chain(meridians).collect()
}

impl Line {
    fn label(&self) -> String {
        let [positive, negative] =
            if self.kind == Kind::Parallel { ["N", "S"] } else { ["E", "W"] };
        let size = (self.degrees.abs() * 1e6).round() / 1e6;
        let side = match self.degrees {
            _ if size == 0.0 || size == 180.0 => "",
            degrees if degrees > 0.0 => positive,
            _ => negative,
        };
        format!("{}\u{b0}{side}", significant(size, 9))
    }

    /// How far down the left edge a parallel crosses it, or how far along the lower edge a meridian does.
    fn crossing(&self) -> Option<f64> {
        let (axis, edge) =
            if self.kind == Kind::Parallel { (0, 0.0) } else { (1, FIELD[1] as f64) };
        self.points.windows(2).find_map(|pair| {
            let share = (edge - pair[0][axis]) / (pair[1][axis] - pair[0][axis]);
            let at = pair[0][1 - axis] + share * (pair[1][1 - axis] - pair[0][1 - axis]);
            ((0.0..=1.0).contains(&share) && (0.0..=FIELD[1 - axis] as f64).contains(&at))
                .then_some(at)
        })
    }
}

impl Page {
    /// Draws `lines` inside the field.
    pub fn graticule(&mut self, lines: &[Line]) {
        for line in lines {
            let steps: Vec<String> =
                line.points.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
            self.add(format_args!(
                "<path fill=\"none\" stroke=\"#888\" stroke-opacity=\".35\" d=\"M{}\"/>",
                steps.join(" ")
            ));
        }
    }

    /// Writes their figures outside it.
    pub fn graticule_labels(&mut self, lines: &[Line]) {
        let [left, top] = CORNER;
        for line in lines {
            let (at, anchor) = match (line.kind, line.crossing()) {
                (_, None) => continue,
                (Kind::Parallel, Some(down)) => ([left - 5.0, top + down + 4.0], "end"),
                (Kind::Meridian, Some(along)) => {
                    ([left + along, top + FIELD[1] as f64 + 15.0], "middle")
                }
            };
            self.text(at, &format!("text-anchor=\"{anchor}\" font-size=\"12\""), &line.label());
        }
    }
}
