//! What the console and the countdown's screen share: the event loop, key bindings, colours, widgets
//! and the map panel.

pub mod bindings;
mod drawable;
pub mod help;
pub mod line_editor;
pub mod map_panel;
pub mod map_view;
pub mod result_rows;
mod style;
pub mod terminal;
pub mod widgets;

pub use drawable::Drawable;
pub use style::{TerminalStyle, Tone};
