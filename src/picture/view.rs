//! Which part of a map is in view, and which way is up.

use standoff_core::outcome::{Extent, Plane, Point};
use standoff_core::units::{Angle, DEGREE};

/// Which way a ground map is turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    NorthUp,
    /// Its first axis, such as downrange, runs to the right.
    AlongAxis,
}

impl Orientation {
    pub fn other(self) -> Self {
        match self {
            Self::NorthUp => Self::AlongAxis,
            Self::AlongAxis => Self::NorthUp,
        }
    }

    /// The bearing that is up on the screen.
    pub fn up(self, plane: Plane) -> Angle {
        match (self, plane) {
            (Self::AlongAxis, Plane::Ground { azimuth, .. }) => {
                Angle::from_si(azimuth) - 90.0 * DEGREE
            }
            _ => Angle::ZERO,
        }
    }

    /// Turns map coordinates into "right, up", and back: the transform is its own inverse.
    pub fn turner(self, plane: Plane) -> Turner {
        match plane {
            Plane::Ground { azimuth, .. } => {
                Turner(Some((azimuth - self.up(plane).si()).sin_cos()))
            }
            _ => Turner(None),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Turner(Option<(f64, f64)>);

impl Turner {
    pub fn turn(self, Point { x, y }: Point) -> Point {
        match self.0 {
            Some((sin, cos)) => Point { x: x * sin + y * cos, y: x * cos - y * sin },
            None => Point { x, y },
        }
    }
}

/// What the user has done to a map. The default shows all of it, turned as suits it best.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    pub orientation: Option<Orientation>,
    /// The point in the middle, in map coordinates.
    pub centre: Option<Point>,
    /// Each step magnifies by the square root of two.
    pub zoom: i32,
    /// Which contour is outlined.
    pub contour: usize,
}

/// From map coordinates to pixels, counted from the top left, and back.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    pub orientation: Orientation,
    turner: Turner,
    centre: Point,
    /// The size of a pixel, across and up.
    pub pixel: [f64; 2],
    pub size: [usize; 2],
}

impl Projection {
    /// Fits `frame`, which is in turned coordinates, into `size` pixels.
    pub(super) fn new(
        plane: Plane,
        orientation: Orientation,
        frame: Extent,
        view: &View,
        size: [usize; 2],
    ) -> Self {
        let turner = orientation.turner(plane);
        let spans = [frame.max.x - frame.min.x, frame.max.y - frame.min.y];
        // A hair of room keeps the far edge inside the last pixel.
        let mut pixel = [0, 1].map(|axis| spans[axis] / (size[axis].max(1) as f64 - 0.01));
        if plane != Plane::Diagram {
            pixel = [pixel[0].max(pixel[1]); 2];
        }
        let magnification = 2_f64.powf(f64::from(view.zoom) / 2.0);
        let pixel = pixel.map(|size| if size > 0.0 { size } else { 1.0 } / magnification);
        let middle =
            Point { x: frame.min.x.midpoint(frame.max.x), y: frame.min.y.midpoint(frame.max.y) };
        let centre = view.centre.map_or(middle, |centre| turner.turn(centre));
        Self { orientation, turner, centre, pixel, size }
    }

    /// Square pixels of side `pixel` about `centre`, which is east and north of the origin.
    pub fn north_up(plane: Plane, centre: Point, pixel: f64, size: [usize; 2]) -> Self {
        let orientation = Orientation::NorthUp;
        Self { orientation, turner: orientation.turner(plane), centre, pixel: [pixel; 2], size }
    }

    pub fn to_pixel(self, point: Point) -> [f64; 2] {
        let Point { x, y } = self.turner.turn(point);
        let [across, down] = self.size.map(|size| size as f64 / 2.0);
        [across + (x - self.centre.x) / self.pixel[0], down - (y - self.centre.y) / self.pixel[1]]
    }

    pub fn to_map(self, [column, row]: [f64; 2]) -> Point {
        let [across, down] = self.size.map(|size| size as f64 / 2.0);
        let x = (column - across) * self.pixel[0];
        let y = (down - row) * self.pixel[1];
        self.turner.turn(Point { x: self.centre.x + x, y: self.centre.y + y })
    }

    /// The point of the map in the middle of the picture.
    pub fn middle(self) -> Point {
        self.turner.turn(self.centre)
    }

    /// The cell, as column and row, that shows `point`.
    pub fn cell(self, point: Point) -> Option<[usize; 2]> {
        let [x, y] = self.to_pixel(point);
        let inside = |at: f64, size: usize| (0.0..size as f64).contains(&at);
        (inside(x, self.size[0]) && inside(y, self.size[1])).then_some([x as usize, y as usize / 2])
    }

    /// A rectangle of the map that holds the pixels `rows` of one column.
    #[inline]
    pub fn footprint(self, column: usize, rows: std::ops::Range<usize>) -> Extent {
        let height = rows.len() as f64;
        let Point { x, y } = self.to_map([column as f64 + 0.5, rows.start as f64 + height / 2.0]);
        let across = self.turner.turn(Point { x: self.pixel[0] / 2.0, y: 0.0 });
        let up = self.turner.turn(Point { x: 0.0, y: self.pixel[1] * height / 2.0 });
        let dx = across.x.abs() + up.x.abs();
        let dy = across.y.abs() + up.y.abs();
        Extent { min: Point { x: x - dx, y: y - dy }, max: Point { x: x + dx, y: y + dy } }
    }
}
