//! Draws a solid from any side. Hue tells its field, and light its shape.

use standoff_core::outcome::{Camera, Face, Seen, Solid};
use standoff_core::units::{Angle, DEGREE, Length};

use super::canvas::half_block;
use super::{Canvas, Glyphs, Ink, Legend, round_down};

/// The steps of light that a terminal shows.
pub const LIGHTS: u8 = 4;

/// Toward the lamp, which is above the viewer's left shoulder: to the right, up and toward the viewer.
const LAMP: [f32; 3] = [-0.45, 0.62, 0.64];

/// The legend spans at most this ratio, so that the faces that matter are told apart.
const WIDEST_RANGE: f64 = 1e4;

/// A pixel that is so many pixels behind its neighbour is in the shade of an edge.
const STEP: f32 = 4.0;

/// The direction, the zoom and the target of the camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolidView {
    /// Of the viewer, from +x toward +y.
    pub azimuth: Angle,
    pub elevation: Angle,
    /// Each step magnifies by the square root of two.
    pub zoom: i32,
    /// The point in the middle of the picture, in metres, unless it is the solid's own middle.
    pub centre: Option<[f32; 3]>,
    /// Whether only the parts inside are shown.
    pub shows_inside: bool,
}

impl Default for SolidView {
    /// From ahead, to the right and above.
    fn default() -> Self {
        Self {
            azimuth: -30.0 * DEGREE,
            elevation: 30.0 * DEGREE,
            zoom: 0,
            centre: None,
            shows_inside: false,
        }
    }
}

impl SolidView {
    /// Toward the right of the picture, and its top.
    fn axes(&self) -> [[f64; 3]; 2] {
        let (left, ahead) = self.azimuth.si().sin_cos();
        let (high, level) = self.elevation.si().sin_cos();
        [[-left, ahead, 0.0], [-high * ahead, -high * left, level]]
    }

    pub fn caption(&self) -> String {
        format!(
            "azimuth {:.0}, elevation {:.0} deg",
            self.azimuth.to(DEGREE) + 0.0,
            self.elevation.to(DEGREE) + 0.0
        )
    }
}

/// What is worked out once about a solid, whatever the view.
#[derive(Clone, Debug)]
pub struct SolidScene {
    pub bands: Legend,
    /// The numbers of the parts that have a total, the highest first.
    pub worst: Vec<usize>,
    /// The outermost corners of the whole, and of the parts inside if there are any.
    outlines: [Vec<[f32; 3]>; 2],
}

/// A pixel of a solid.
#[derive(Clone, Copy, Debug)]
pub struct ShadedPixel {
    pub seen: Seen,
    /// Its step of the ramp, if it has a value.
    pub shade: Option<usize>,
    /// From 0 to 1.
    pub light: f32,
    /// To the right, up and toward the viewer.
    normal: [f32; 3],
}

pub struct Rendering {
    pub camera: Camera,
    /// The side of a pixel.
    pub pixel: Length,
    pub size: [usize; 2],
    /// In rows from the top.
    pub pixels: Vec<Option<ShadedPixel>>,
}

impl Rendering {
    pub fn at(&self, column: usize, row: usize) -> Option<ShadedPixel> {
        (column < self.size[0]).then(|| *self.pixels.get(row * self.size[0] + column)?)?
    }

    /// The worse of the two pixels of a cell.
    pub fn in_cell(&self, [column, row]: [usize; 2]) -> Option<ShadedPixel> {
        [2 * row, 2 * row + 1]
            .into_iter()
            .filter_map(|row| self.at(column, row))
            .max_by_key(|lit| lit.shade)
    }

    /// A round length of up to so many `pixels`, and how many it is.
    pub fn scale_bar(&self, pixels: f64) -> (Length, f64) {
        let length = Length::from_si(round_down(self.pixel.si() * pixels));
        (length, length / self.pixel)
    }

    /// Where the axes x, y and z point: to the right, up and toward the viewer.
    pub fn axes(&self) -> [[f32; 3]; 3] {
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| self.camera.turn(axis))
    }
}

fn dot(one: [f32; 3], other: [f32; 3]) -> f32 {
    (0..3).map(|axis| one[axis] * other[axis]).sum()
}

/// The corners of `faces` that are farthest along each axis and diagonal of a cube.
fn outline<'a>(faces: impl Iterator<Item = &'a Face>) -> Vec<[f32; 3]> {
    let directions: Vec<[f32; 3]> = (0..27_u8)
        .map(|at| [at % 3, at / 3 % 3, at / 9].map(|step| f32::from(step) - 1.0))
        .collect();
    let mut farthest: Vec<Option<(f32, [f32; 3])>> = vec![None; directions.len()];
    for corner in faces.flat_map(|face| face.corners) {
        for (direction, most) in directions.iter().zip(&mut farthest) {
            let reach = dot(*direction, corner);
            if most.is_none_or(|(most, _)| reach > most) {
                *most = Some((reach, corner));
            }
        }
    }
    farthest.into_iter().flatten().map(|(_, corner)| corner).collect()
}

impl SolidScene {
    pub fn of(solid: &Solid) -> Self {
        let values = || {
            solid
                .faces
                .iter()
                .flat_map(|face| face.values)
                .filter(|value| *value > 0.0)
                .map(f64::from)
        };
        let most = values().fold(0.0, f64::max);
        let least = values().fold(most, f64::min).max(most / WIDEST_RANGE);
        let total = |part: &usize| solid.parts[*part].total;
        let mut worst: Vec<usize> =
            (0..solid.parts.len()).filter(|part| total(part).is_some()).collect();
        worst.sort_by(|a, b| total(b).unwrap_or(0.0).total_cmp(&total(a).unwrap_or(0.0)));
        let inside = solid.faces.iter().filter(|face| solid.parts[face.part as usize].is_inside);
        Self {
            bands: Legend::between(&solid.value, [least, most], None, None),
            worst,
            outlines: [outline(solid.faces.iter()), outline(inside)],
        }
    }

    pub fn has_inside(&self) -> bool {
        !self.outlines[1].is_empty()
    }

    /// The camera that fits what is shown into `size` pixels, and the side of one.
    fn camera(&self, view: &SolidView, size: [usize; 2]) -> (Camera, Length) {
        /// Corners between those of an outline stick out a little.
        const MARGIN: f32 = 1.1;
        let outline = &self.outlines[usize::from(view.shows_inside && self.has_inside())];
        let span = |direction: [f32; 3]| {
            let reaches = || outline.iter().map(|corner| dot(direction, *corner));
            [reaches().fold(f32::MAX, f32::min), reaches().fold(f32::MIN, f32::max)]
        };
        let [right, up] = view.axes();
        let axes = [right, up].map(|axis| axis.map(|part| part as f32));
        let spans = axes.map(span);
        let middle = [0, 1, 2].map(|k| {
            (0..2).map(|at| axes[at][k] * spans[at][0].midpoint(spans[at][1])).sum::<f32>()
        });
        let fitted = (0..2)
            .map(|at| MARGIN * (spans[at][1] - spans[at][0]) / size[at].max(1) as f32)
            .fold(1e-9, f32::max);
        let pixel = Length::from_si(f64::from(fitted) / 2_f64.powf(f64::from(view.zoom) / 2.0));
        let centre = view.centre.unwrap_or(middle).map(|part| Length::from_si(part.into()));
        (Camera::new(centre, right, up, pixel, size), pixel)
    }

    pub fn render(&self, solid: &Solid, view: &SolidView, size: [usize; 2]) -> Rendering {
        let (camera, pixel) = self.camera(view, size);
        let shows_inside = view.shows_inside && self.has_inside();
        let seen =
            solid.seen(&camera, |face| !shows_inside || solid.parts[face.part as usize].is_inside);
        let lit = |(at, own): (usize, &Option<Seen>)| {
            let own = (*own)?;
            let normal = camera.turn(solid.faces[own.face as usize].area_vector());
            let length = dot(normal, normal).sqrt().max(f32::MIN_POSITIVE).copysign(normal[2]);
            let normal = normal.map(|part| part / length);
            // A slope alone makes a step between neighbours too.
            let step =
                STEP + 1.5 * (1.0 - normal[2] * normal[2]).max(0.0).sqrt() / normal[2].max(0.02);
            let column = at % size[0];
            let left = if column == 0 { at } else { at - 1 };
            let right = if column + 1 == size[0] { at } else { at + 1 };
            let neighbours = [left, right, at.wrapping_sub(size[0]), at + size[0]];
            let is_in_shade = neighbours
                .into_iter()
                .filter_map(|at| *seen.get(at)?)
                .any(|other| other.nearness > own.nearness + step);
            let light = if is_in_shade { 0.0 } else { dot(normal, LAMP).max(0.0) };
            Some(ShadedPixel {
                seen: own,
                shade: solid.value(own).and_then(|value| self.bands.shade(value)),
                light,
                normal,
            })
        };
        Rendering { camera, pixel, size, pixels: seen.iter().enumerate().map(lit).collect() }
    }

    fn legend(&self, solid: &Solid, glyphs: Glyphs, columns: usize) -> Canvas {
        let entry = |shade: Option<usize>, label: &str| {
            let (symbol, ink) =
                if glyphs == Glyphs::Shaded { ('█', lit_ink(shade, 1.0)) } else { plain(shade) };
            (symbol, ink, label.to_owned())
        };
        let mut entries: Vec<_> =
            self.bands.legend().map(|(shade, label)| entry(Some(shade), label)).collect();
        if let Some((.., label)) = entries.last_mut() {
            *label = format!("{label} {}", solid.value.unit.name());
        }
        entries.extend((self.worst.len() < solid.parts.len()).then(|| entry(None, "no risk")));
        Canvas::legend(columns, &entries)
    }

    /// The pixels that the solid itself gets in a picture of `columns` by `rows`.
    pub fn field_size(&self, solid: &Solid, [columns, rows]: [usize; 2]) -> [usize; 2] {
        [columns, 2 * rows.saturating_sub(self.legend(solid, Glyphs::Ascii, columns).rows + 1)]
    }

    /// A `rendering` of [`Self::field_size`], with its scale, its axes and its legend.
    pub fn draw(&self, solid: &Solid, rendering: &Rendering, glyphs: Glyphs) -> Canvas {
        let [columns, pixel_rows] = rendering.size;
        let rows = pixel_rows / 2;
        let legend = self.legend(solid, glyphs, columns);
        let mut canvas = Canvas::new(columns, rows + 1 + legend.rows);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            if glyphs == Glyphs::Shaded {
                let halves = [2 * row, 2 * row + 1]
                    .map(|row| rendering.at(column, row).map(|lit| lit_ink(lit.shade, lit.light)));
                half_block(halves).into_iter().for_each(|glyph| canvas.set(column, row, glyph));
            } else if let Some(lit) = rendering.in_cell([column, row]) {
                let (symbol, ink) = plain(lit.shade);
                canvas.put(
                    column,
                    row,
                    crease(rendering, lit, [column, row]).unwrap_or(symbol),
                    ink,
                );
            }
        }
        canvas.write(0, rows, &scale_and_axes(solid, rendering, glyphs), Ink::Faint);
        canvas.paste(0, rows + 1, &legend);
        canvas
    }
}

fn lit_ink(shade: Option<usize>, light: f32) -> Ink {
    Ink::Lit(shade.map(|shade| shade as u8), ((light * f32::from(LIGHTS)) as u8).min(LIGHTS - 1))
}

/// The character of a shade, where colours are too few for it.
fn plain(shade: Option<usize>) -> (char, Ink) {
    shade.map_or(('\'', Ink::Faint), |shade| (Legend::RAMP[shade], Ink::Shade(shade)))
}

/// The line that shows a sharp edge to the right of a cell or under it. With no light, only that tells the shape.
fn crease(rendering: &Rendering, own: ShadedPixel, [column, row]: [usize; 2]) -> Option<char> {
    /// The cosine of 60 degrees.
    const SHARP: f32 = 0.5;
    let is_edge =
        |cell| rendering.in_cell(cell).is_some_and(|other| dot(own.normal, other.normal) < SHARP);
    if is_edge([column + 1, row]) { Some('|') } else { is_edge([column, row + 1]).then_some('_') }
}

/// A scale, and an arrow for each axis that is not seen end on.
fn scale_and_axes(solid: &Solid, rendering: &Rendering, glyphs: Glyphs) -> String {
    let arrows = if glyphs == Glyphs::Ascii {
        ["->", "/^", "^", "^\\", "<-", "v/", "v", "\\v"]
    } else {
        ["→", "↗", "↑", "↖", "←", "↙", "↓", "↘"]
    };
    let (length, pixels) = rendering.scale_bar(10.0);
    let mut text =
        format!("|{}| {length}", "-".repeat((pixels.round() as usize).saturating_sub(2)));
    for ([right, up, near], name) in rendering.axes().into_iter().zip(&solid.directions) {
        let eighth =
            (up.atan2(right) / std::f32::consts::FRAC_PI_4).round().rem_euclid(8.0) as usize;
        let end_on = if near > 0.0 { "near" } else { "far" };
        text += &format!("  {name} {}", if near.abs() > 0.97 { end_on } else { arrows[eighth] });
    }
    text
}
