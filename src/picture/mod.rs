//! Maps and charts as grids of characters, shared by the console and the text report.
//!
//! A picture says what each cell means ([`Ink`]), not what colour it is, and is whole without
//! colour. Drawing is done on pixels half a cell high, which are about square.

mod braille;
mod canvas;
mod chart;
mod field;
mod legend;
mod map;
mod overlay;
mod solid;
mod ticks;
mod view;

pub use canvas::{Canvas, Glyphs, Ink, Lines, fit, width};
pub use chart::{ChartFrame, draw_chart};
pub use legend::Legend;
pub use map::{Placement, Scene, marker_letters};
pub use solid::{LIGHTS, Rendering, ShadedPixel, SolidScene, SolidView};
pub use ticks::{Span, round_down};
pub use view::{Orientation, Projection, View};
