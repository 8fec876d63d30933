//! A body in three dimensions with a field on its faces, and what a camera sees of it.

use serde::{Deserialize, Serialize};

use super::Axis;
use crate::units::Length;

/// A triangle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Face {
    /// In metres. Its front is the side from which they run anticlockwise.
    pub corners: [[f32; 3]; 3],
    /// The number of its part.
    pub part: u32,
    /// The field on its front and on its back, in coherent SI; NaN if it has none.
    pub values: [f32; 2],
}

impl Face {
    /// Twice its area in square metres, toward its front.
    pub fn area_vector(&self) -> [f32; 3] {
        let [first, second, third] = self.corners;
        let [one, other] =
            [second, third].map(|corner| [0, 1, 2].map(|axis| corner[axis] - first[axis]));
        cross(one, other)
    }
}

/// Some faces with a name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolidPart {
    /// Its name, which may be a user's text.
    pub name: String,
    /// Whether it is within the others, so that a picture must leave those out to show it.
    pub is_inside: bool,
    /// The field summed over it, in coherent SI, if it has any.
    pub total: Option<f64>,
}

impl SolidPart {
    /// A part with no total.
    pub fn new(name: impl Into<String>, is_inside: bool) -> Self {
        Self { name: name.into(), is_inside, total: None }
    }
}

/// A body with a field on its faces. Larger values are worse.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solid {
    /// Its name in file names and for `--pick`.
    pub name: String,
    /// Its title.
    pub title: String,
    /// What the field measures.
    pub value: Axis,
    /// What the totals of its parts measure.
    pub total: Axis,
    /// What lies toward +x, +y and +z, which is up.
    pub directions: [String; 3],
    /// Its parts.
    pub parts: Vec<SolidPart>,
    /// Of faces that lie on each other, the first is seen.
    pub faces: Vec<Face>,
}

/// Looks at a solid from far away.
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    centre: [f32; 3],
    /// Toward the right, up and toward the camera.
    axes: [[f32; 3]; 3],
    pixels_per_metre: f32,
    size: [usize; 2],
}

impl Camera {
    /// One that has `centre` in the middle of a picture of `size` square pixels, each of side `pixel`.
    /// `right` and `up` are unit vectors, square to each other.
    pub fn new(
        centre: [Length; 3],
        right: [f64; 3],
        up: [f64; 3],
        pixel: Length,
        size: [usize; 2],
    ) -> Self {
        let [right, up] = [right, up].map(|axis| axis.map(|part| part as f32));
        let centre = centre.map(|part| part.si() as f32);
        Self {
            centre,
            axes: [right, up, cross(right, up)],
            pixels_per_metre: pixel.si().recip() as f32,
            size,
        }
    }

    /// The parts of a direction that are to the right, up and toward the camera.
    #[inline]
    pub fn turn(&self, direction: [f32; 3]) -> [f32; 3] {
        self.axes
            .map(|axis| axis[0] * direction[0] + axis[1] * direction[1] + axis[2] * direction[2])
    }

    /// The column and the row of a `point` in metres, from the top left, and how near it is; all in pixels.
    #[inline]
    pub fn project(&self, point: [f32; 3]) -> [f32; 3] {
        let [right, up, near] = self
            .turn([0, 1, 2].map(|axis| (point[axis] - self.centre[axis]) * self.pixels_per_metre));
        [self.size[0] as f32 / 2.0 + right, self.size[1] as f32 / 2.0 - up, near]
    }
}

/// What a pixel shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seen {
    /// The number of the face.
    pub face: u32,
    /// Whether it shows its back.
    pub is_back: bool,
    /// How near it is, in pixels.
    pub nearness: f32,
}

impl Solid {
    /// A solid whose axes are `[value, total]`.
    pub fn new(
        name: impl Into<String>,
        title: impl Into<String>,
        [value, total]: [Axis; 2],
        directions: [&str; 3],
        parts: Vec<SolidPart>,
        faces: Vec<Face>,
    ) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            value,
            total,
            directions: directions.map(str::to_owned),
            parts,
            faces,
        }
    }

    /// The field where it is `seen`, in coherent SI, if there is any.
    pub fn value(&self, seen: Seen) -> Option<f64> {
        Some(f64::from(self.faces[seen.face as usize].values[usize::from(seen.is_back)]))
            .filter(|value| !value.is_nan())
    }

    /// What `camera` sees of the faces that are `shown`, in rows from the top. A face that is too thin
    /// to cover the middle of any pixel is drawn as a line, so that no boom or wire vanishes.
    pub fn seen(&self, camera: &Camera, shown: impl Fn(&Face) -> bool) -> Vec<Option<Seen>> {
        let mut buffer =
            DepthBuffer { size: camera.size, pixels: vec![None; camera.size[0] * camera.size[1]] };
        for (number, face) in (0..).zip(&self.faces).filter(|(_, face)| shown(face)) {
            buffer.draw(number, face.corners.map(|corner| camera.project(corner)));
        }
        buffer.pixels
    }
}

#[inline]
fn cross(one: [f32; 3], other: [f32; 3]) -> [f32; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| one[i] * other[j] - one[j] * other[i])
}

struct DepthBuffer {
    size: [usize; 2],
    pixels: Vec<Option<Seen>>,
}

impl DepthBuffer {
    /// A face must be so many pixels nearer than an earlier one to hide it.
    const SAME_SURFACE: f32 = 0.002;

    /// A line counts as so many pixels farther than it is, and so does not hide its own surface.
    const LINE_SETBACK: f32 = 1.5;

    #[inline]
    fn put(&mut self, column: usize, row: usize, seen: Seen) {
        let pixel = &mut self.pixels[row * self.size[0] + column];
        if pixel.is_none_or(|earlier| seen.nearness > earlier.nearness + Self::SAME_SURFACE) {
            *pixel = Some(seen);
        }
    }

    /// Draws face number `face`, whose `corners` are projected.
    #[inline]
    fn draw(&mut self, face: u32, corners @ [a, b, c]: [[f32; 3]; 3]) {
        let area = beside(a, b, [c[0], c[1]]);
        let seen = Seen { face, is_back: area > 0.0, nearness: 0.0 };
        let length =
            |from: [f32; 3], to: [f32; 3]| larger((to[0] - from[0]).abs(), (to[1] - from[1]).abs());
        let [ab, bc, ca] = [length(a, b), length(b, c), length(c, a)];
        let longest = larger(ab, larger(bc, ca));
        if area.abs() > 1e-4 * longest {
            self.fill(seen, corners, area);
        }
        if area.abs() < 0.5 * longest {
            // The corner at which the longest edge starts. Sums are faster here than branches.
            let first = usize::from(ab < longest) * (1 + usize::from(bc < longest));
            let ring = [a, b, c, a];
            self.stroke(seen, [ring[first], ring[first + 1]], longest);
        }
    }

    /// Draws the pixels whose middles lie within `corners`, which enclose half of `area`.
    #[inline]
    fn fill(&mut self, seen: Seen, corners @ [a, b, c]: [[f32; 3]; 3], area: f32) {
        // A cast truncates.
        let span = |axis: usize| {
            let low = -larger(-a[axis], larger(-b[axis], -c[axis]));
            let high = larger(a[axis], larger(b[axis], c[axis]));
            ((low + 0.499) as i32).max(0)..((high + 0.501) as i32).min(self.size[axis] as i32)
        };
        let [columns, rows] = [span(0), span(1)];
        if columns.is_empty() | rows.is_empty() {
            return;
        }
        for row in rows {
            for column in columns.clone() {
                let middle = [column as f32 + 0.5, row as f32 + 0.5];
                let shares = [beside(b, c, middle), beside(c, a, middle), beside(a, b, middle)]
                    .map(|own| own / area);
                if shares.iter().all(|share| *share > -1e-4) {
                    let nearness = (0..3).map(|at| shares[at] * corners[at][2]).sum();
                    self.put(column as usize, row as usize, Seen { nearness, ..seen });
                }
            }
        }
    }

    /// Draws a line that crosses `length` columns or rows.
    #[inline]
    fn stroke(&mut self, seen: Seen, [from, to]: [[f32; 3]; 2], length: f32) {
        let [width, height] = self.size.map(|side| side as i32);
        let steps = (length as i32).min(width + height) + 1;
        for step in 0..steps {
            let along = (step as f32 + 0.5) / steps as f32;
            let [x, y, near] = [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * along);
            if x >= 0.0 && y >= 0.0 && x < width as f32 && y < height as f32 {
                let nearness = near - Self::LINE_SETBACK;
                self.put(x as u32 as usize, y as u32 as usize, Seen { nearness, ..seen });
            }
        }
    }
}

/// Twice the area between an edge and a point. Rows run down, so a front has less than none.
#[inline]
fn beside(from: [f32; 3], to: [f32; 3], [x, y]: [f32; 2]) -> f32 {
    (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
}

/// One instruction, where `f32::max` takes several to pass over NaN.
#[inline]
fn larger(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
