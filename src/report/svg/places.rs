//! The places on a map, with names that cover neither one another nor any place.

use standoff_core::outcome::{Extent, Map, Marker, MarkerKind, Point};

use super::page::{FIELD, Page};
use crate::picture::{Projection, fit, width};

/// The most places that are named.
const NAMED_PLACES: usize = 20;

/// In page units, for a font of size 12.
const LETTER_WIDTH: f64 = 7.2;
const LINE_HEIGHT: f64 = 14.0;
const MARK_RADIUS: f64 = 5.0;

/// How far from its place a name may stand. Beyond the first, a line leads to it.
const DISTANCES: [f64; 5] = [8.0, 24.0, 42.0, 62.0, 86.0];

/// The directions in which a name is tried, in degrees from the right.
const DIRECTIONS: [f64; 12] =
    [0.0, 180.0, -30.0, 30.0, -150.0, 150.0, -60.0, 60.0, -120.0, 120.0, -85.0, 85.0];

/// How many free spaces a name chooses among.
const CHOICES: usize = 4;

/// A part of the field that is taken.
#[derive(Clone, Copy)]
struct LabelBox {
    middle: [f64; 2],
    half: [f64; 2],
}

impl LabelBox {
    fn overlaps(self, other: Self) -> bool {
        (0..2).all(|axis| {
            (self.middle[axis] - other.middle[axis]).abs() < self.half[axis] + other.half[axis]
        })
    }

    /// The ground along its middle.
    fn on_map(self, projection: Projection) -> Extent {
        let [a, b] = [-1.0, 1.0]
            .map(|side| projection.to_map([self.middle[0] + side * self.half[0], self.middle[1]]));
        Extent {
            min: Point { x: a.x.min(b.x), y: a.y.min(b.y) },
            max: Point { x: a.x.max(b.x), y: a.y.max(b.y) },
        }
    }

    fn is_in_field(self) -> bool {
        (0..2).all(|axis| {
            (self.half[axis]..=FIELD[axis] as f64 - self.half[axis]).contains(&self.middle[axis])
        })
    }
}

/// Where a name stands.
struct Label {
    /// The end of it that is nearer to its place.
    anchor: [f64; 2],
    space: LabelBox,
    /// Points along the line that leads to it, if it needs one.
    leader: Vec<LabelBox>,
}

impl Label {
    fn new([x, y]: [f64; 2], length: f64, distance: f64, degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let out = |distance: f64| [x + distance * cos, y + distance * sin];
        let anchor = out(distance);
        let half = [length / 2.0 + 1.0, LINE_HEIGHT / 2.0];
        let steps = (DISTANCES[0] as u32..distance as u32).step_by(4);
        Self {
            anchor,
            space: LabelBox { middle: [anchor[0] + half[0].copysign(cos), anchor[1]], half },
            leader: steps
                .map(|along| LabelBox { middle: out(along.into()), half: [1.0; 2] })
                .collect(),
        }
    }
}

impl Page {
    /// Places within `unnamed` page units of the source are only marked.
    pub fn places(&mut self, map: &Map, projection: Projection, unnamed: f64) {
        let shown = map.markers.iter().filter(|marker| projection.cell(marker.at).is_some());
        let shown: Vec<(&Marker, [f64; 2])> =
            shown.map(|marker| (marker, projection.to_pixel(marker.at))).collect();
        let mut taken: Vec<LabelBox> = shown
            .iter()
            .take(2 * NAMED_PLACES)
            .map(|(_, at)| LabelBox { middle: *at, half: [MARK_RADIUS; 2] })
            .collect();
        let mut names: Vec<(String, Label)> = Vec::new();
        let source = shown.iter().find(|(marker, _)| marker.kind == MarkerKind::Source);
        let is_named = |(marker, [x, y]): &&(&Marker, [f64; 2])| {
            marker.kind == MarkerKind::Source
                || source
                    .is_none_or(|(_, [from_x, from_y])| (x - from_x).hypot(y - from_y) >= unnamed)
        };
        for (marker, at) in shown.iter().filter(is_named).take(NAMED_PLACES) {
            let name = fit(&marker.label, 24);
            let length = LETTER_WIDTH * width(&name) as f64;
            let is_free = |label: &Label| {
                let crosses = |(_, other): &(String, Label)| {
                    label.leader.iter().any(|step| step.overlaps(other.space))
                };
                label.space.is_in_field()
                    && !taken.iter().any(|other| other.overlaps(label.space))
                    && !names.iter().any(crosses)
            };
            let choices = DISTANCES.iter().flat_map(|distance| {
                DIRECTIONS.map(|degrees| Label::new(*at, length, *distance, degrees))
            });
            // Of the nearest free spaces, the one that hides the least of the risk.
            let hidden =
                |label: &Label| map.largest_under(label.space.on_map(projection)).unwrap_or(0.0);
            let nearest = choices.filter(is_free).take(CHOICES);
            let Some(label) = nearest.min_by(|a, b| hidden(a).total_cmp(&hidden(b))) else {
                continue;
            };
            if !label.leader.is_empty() {
                let [[x, y], [to_x, to_y]] = [*at, label.anchor];
                self.add(format_args!("<path d=\"M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}\" stroke=\"#333\" stroke-width=\".7\"/>"));
            }
            taken.extend(label.leader.iter().chain([&label.space]));
            names.push((name, label));
        }
        // The most important are drawn last, on top.
        for (marker, [x, y]) in shown.iter().rev() {
            match marker.kind {
                MarkerKind::Source => self.add(format_args!(
                    "<path d=\"M{x:.1} {y:.1}m0 -6l6 10h-12z\" stroke=\"white\"/>"
                )),
                _ => self.add(format_args!(
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"white\" stroke=\"black\"/>"
                )),
            }
        }
        for (name, Label { anchor: [x, y], space, .. }) in names {
            let side = if space.middle[0] > x { "start" } else { "end" };
            let halo = format!(
                "text-anchor=\"{side}\" font-size=\"12\" stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\""
            );
            self.text([x, y + 4.0], &halo, &name);
        }
    }
}
