//! Plane shapes, in metres.
//!
//! A polygon of any practical size strays from an ellipse by enough to move a tail probability by
//! several per cent. Cubic pieces follow ellipses and puffs to a few parts in a million and hold
//! straight edges exactly, so every zone is an [`Outline`] of them and the integrals need one form.

mod cover;
mod outline;
mod patch;
mod strips;
mod sweep;
mod trace;
mod union;

pub use cover::{Cover, ROW_MULTIPLE};
pub use outline::{Outline, arc, chord_winding, crosses_itself};
pub use patch::Patch;
pub use strips::Strip;
pub use trace::trace;

use kurbo::{Rect, Vec2};

/// The gap between two rectangles along each axis; zero where they overlap.
pub fn gap(a: Rect, b: Rect) -> Vec2 {
    Vec2::new((a.x0 - b.x1).max(b.x0 - a.x1).max(0.0), (a.y0 - b.y1).max(b.y0 - a.y1).max(0.0))
}

/// `vector` counted in `unit` along each axis, such as a distance in standard deviations.
pub fn in_units(vector: Vec2, unit: Vec2) -> Vec2 {
    Vec2::new(vector.x / unit.x, vector.y / unit.y)
}

/// The smallest rectangle around all of `rectangles`.
pub fn around(rectangles: impl IntoIterator<Item = Rect>) -> Option<Rect> {
    rectangles.into_iter().reduce(|all, next| all.union(next))
}
