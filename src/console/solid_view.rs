//! Moving about a solid: turning it, zooming, and a cursor that names what is under it.

use crossterm::event::KeyCode::{Char, Down, Left, Right, Up};
use standoff_core::outcome::{Face, Solid};
use standoff_core::units::{Angle, DEGREE};

use crate::picture::{Rendering, SolidScene, SolidView};
use crate::tui::bindings::{Binding, bindings};

const ZOOM: std::ops::RangeInclusive<i32> = -4..=20;

/// One step of a turn.
const TURN: Angle = DEGREE.times(15.0);

/// The azimuth and the elevation in degrees from ahead, starboard, above, behind, port and below.
const SIDES: [[f64; 2]; 6] =
    [[0.0, 0.0], [-90.0, 0.0], [-90.0, 90.0], [180.0, 0.0], [90.0, 0.0], [-90.0, -90.0]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolidAction {
    /// Its near side goes right and down by some steps.
    Turn(i8, i8),
    /// By some cells, right and down.
    Cursor(i8, i8),
    Zoom(i8),
    Reset,
    NextSide,
    NextPart,
    Open,
}

use SolidAction as A;

pub const KEYS: &[Binding<SolidAction>] = bindings! {
    "arrows", "turn it; HJKL do the same", "turn", [
        Left => A::Turn(-1, 0), Char('H') => A::Turn(-1, 0), Right => A::Turn(1, 0), Char('L') => A::Turn(1, 0),
        Up => A::Turn(0, -1), Char('K') => A::Turn(0, -1), Down => A::Turn(0, 1), Char('J') => A::Turn(0, 1)
    ];
    "hjkl", "move the cursor", "cursor", [
        Char('h') => A::Cursor(-1, 0), Char('l') => A::Cursor(1, 0), Char('k') => A::Cursor(0, -1), Char('j') => A::Cursor(0, 1)
    ];
    "g", "go to the hottest face of the next of the worst parts", "worst", [Char('g') => A::NextPart];
    "+ -", "zoom in or out, about the cursor", "zoom", [Char('+') => A::Zoom(1), Char('=') => A::Zoom(1), Char('-') => A::Zoom(-1)];
    "o", "look along the next axis", "", [Char('o') => A::NextSide];
    "i", "show only the parts inside, or everything", "", [Char('i') => A::Open];
    "0", "show it as at first", "", [Char('0') => A::Reset];
};

/// How a solid is being looked at.
#[derive(Clone, Copy, Debug, Default)]
pub struct Viewer {
    pub view: SolidView,
    /// In cells from the middle of the picture, right and down.
    cursor: Option<[isize; 2]>,
    next_side: usize,
    next_part: usize,
}

impl Viewer {
    /// Does `action` to a solid that is drawn in `size` pixels.
    pub fn act(
        &mut self,
        action: SolidAction,
        solid: &Solid,
        scene: &SolidScene,
        size: [usize; 2],
    ) {
        match action {
            A::Turn(right, down) => {
                let azimuth = self.view.azimuth - TURN * f64::from(right);
                self.view.azimuth =
                    azimuth - 360.0 * DEGREE * (azimuth.to(DEGREE) / 360.0 - 1e-9).round();
                self.view.elevation = (self.view.elevation + TURN * f64::from(down))
                    .max(-90.0 * DEGREE)
                    .min(90.0 * DEGREE);
            }
            A::Cursor(right, down) => {
                let [column, row] = self.cursor.map_or([0, 0], |[column, row]| {
                    [column + isize::from(right), row + isize::from(down)]
                });
                let within = |at: isize, cells: usize| {
                    at.min(cells.div_ceil(2) as isize - 1).max(-(cells as isize / 2))
                };
                self.cursor = Some([within(column, size[0]), within(row, size[1] / 2)]);
            }
            A::Zoom(steps) => {
                if let Some(face) = self.face_under(solid, &scene.render(solid, &self.view, size)) {
                    self.centre_on(face);
                }
                self.view.zoom =
                    (self.view.zoom + i32::from(steps)).clamp(*ZOOM.start(), *ZOOM.end());
            }
            A::Reset => *self = Self::default(),
            A::NextSide => {
                [self.view.azimuth, self.view.elevation] =
                    SIDES[self.next_side % SIDES.len()].map(|angle| angle * DEGREE);
                self.next_side += 1;
            }
            A::NextPart => {
                let is_shown = |part: &&usize| {
                    !self.view.shows_inside || !scene.has_inside() || solid.parts[**part].is_inside
                };
                let shown: Vec<&usize> = scene.worst.iter().filter(is_shown).collect();
                let Some(&part) = shown.get(self.next_part % shown.len().max(1)) else {
                    return;
                };
                self.next_part += 1;
                self.look_at(solid, *part);
            }
            A::Open => {
                self.view =
                    SolidView { shows_inside: !self.view.shows_inside, centre: None, ..self.view }
            }
        }
    }

    fn centre_on(&mut self, face: &Face) {
        self.view.centre = Some(
            [0, 1, 2].map(|axis| face.corners.iter().map(|corner| corner[axis]).sum::<f32>() / 3.0),
        );
        self.cursor = Some([0, 0]);
    }

    /// Turns to the hottest side of any face of `part`, and puts the cursor on it.
    pub fn look_at(&mut self, solid: &Solid, part: usize) {
        let sides = solid
            .faces
            .iter()
            .filter(|face| face.part as usize == part)
            .flat_map(|face| [(face, 0), (face, 1)]);
        let Some((face, side)) = sides.max_by(|a, b| a.0.values[a.1].total_cmp(&b.0.values[b.1]))
        else {
            return;
        };
        let [x, y, z] =
            face.area_vector().map(|part| f64::from(if side == 0 { part } else { -part }));
        let stepped = |angle: f64| TURN * (Angle::from_si(angle) / TURN).round();
        self.view.azimuth = stepped(y.atan2(x));
        self.view.elevation = stepped(z.atan2(x.hypot(y)));
        self.view.shows_inside = solid.parts[part].is_inside;
        self.centre_on(face);
    }

    /// The column and the row of the cursor in a `rendering`, if there is a cursor.
    pub fn cell(&self, rendering: &Rendering) -> Option<[usize; 2]> {
        let [column, row] = self.cursor?;
        let cells = [rendering.size[0], rendering.size[1] / 2];
        let place = |offset: isize, cells: usize| {
            (cells / 2).saturating_add_signed(offset).min(cells.saturating_sub(1))
        };
        Some([place(column, cells[0]), place(row, cells[1])])
    }

    pub fn face_under<'a>(&self, solid: &'a Solid, rendering: &Rendering) -> Option<&'a Face> {
        Some(&solid.faces[rendering.in_cell(self.cell(rendering)?)?.seen.face as usize])
    }
}
