//! The page that a map or a solid is drawn on: a title, a framed field and a legend beside it.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use standoff_core::outcome::Axis;

use crate::picture::{Legend, fit};
use crate::report::markup::escape;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Colour(pub [u8; 3]);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// From pale to dark, so that it prints in grey and reads under colour blindness.
pub const RAMP: [Colour; 9] = [
    Colour([0xfd, 0xf6, 0xc9]),
    Colour([0xfd, 0xe4, 0x9a]),
    Colour([0xfd, 0xc7, 0x71]),
    Colour([0xfb, 0xa3, 0x5c]),
    Colour([0xf2, 0x7b, 0x57]),
    Colour([0xdb, 0x55, 0x5f]),
    Colour([0xb4, 0x3a, 0x6e]),
    Colour([0x82, 0x28, 0x71]),
    Colour([0x4a, 0x18, 0x62]),
];

/// What has no value.
pub const GREY: Colour = Colour([0xc8, 0xce, 0xd4]);

/// The field's size and its top left corner on the page.
pub const FIELD: [usize; 2] = [640, 520];
pub const CORNER: [f64; 2] = [70.0, 44.0];
const PAGE: [usize; 2] = [900, 620];

/// Where the legend begins.
pub const LEGEND: [f64; 2] = [CORNER[0] + FIELD[0] as f64 + 14.0, CORNER[1] + 12.0];

pub struct Page(String);

impl Page {
    pub fn with_title(title: &str) -> Self {
        let [width, height] = PAGE;
        let mut page = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
             height=\"{height}\" font-family=\"sans-serif\" font-size=\"13\" role=\"img\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escape(title)
        ));
        page.text([CORNER[0], 26.0], "font-size=\"17\"", title);
        page
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    pub fn add(&mut self, element: fmt::Arguments) {
        let _ = writeln!(self.0, "{element}");
    }

    pub fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.add(format_args!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>",
            escape(text)
        ));
    }

    /// Begins an inner picture, which clips what is drawn in it.
    pub fn open_field(&mut self) {
        self.add(format_args!("<svg {}>", field_place()));
    }

    pub fn close_field(&mut self) {
        self.add(format_args!("</svg>\n<rect {} fill=\"none\" stroke=\"#777\"/>", field_place()));
    }

    /// Fills the field with so many pixels. Each colour is one path of horizontal runs.
    pub fn pixels(
        &mut self,
        [columns, rows]: [usize; 2],
        colour: impl Fn(usize, usize) -> Option<Colour>,
    ) {
        let mut paths: BTreeMap<Colour, String> = BTreeMap::new();
        for row in 0..rows {
            let colours: Vec<_> = (0..columns).map(|column| colour(column, row)).collect();
            let mut column = 0;
            for run in colours.chunk_by(|a, b| a == b) {
                if let Some(colour) = run[0] {
                    let _ = write!(
                        paths.entry(colour).or_default(),
                        "M{column} {row}h{}v1H{column}z",
                        run.len()
                    );
                }
                column += run.len();
            }
        }
        let scale = FIELD[0] as f64 / columns as f64;
        for (colour, runs) in paths {
            self.add(format_args!("<path transform=\"scale({scale})\" shape-rendering=\"crispEdges\" fill=\"{colour}\" d=\"{runs}\"/>"));
        }
    }

    /// Writes the legend of the `bands` of `value`, and gives the height of its last line.
    pub fn bands(&mut self, value: &Axis, bands: &Legend) -> f64 {
        let [x, mut y] = LEGEND;
        self.text([x, y], "", &fit(&value.heading(), 26));
        for (shade, label) in bands.legend().collect::<Vec<_>>().into_iter().rev() {
            y += 20.0;
            let label =
                if label.starts_with('<') { label.to_owned() } else { format!("\u{2265} {label}") };
            self.swatch(y, RAMP[shade], &label);
        }
        y
    }

    /// Writes a line of the legend at the height `y`.
    pub fn swatch(&mut self, y: f64, colour: Colour, label: &str) {
        let x = LEGEND[0];
        self.add(format_args!(
            "<rect x=\"{x}\" y=\"{}\" width=\"22\" height=\"20\" fill=\"{colour}\"/>",
            y - 12.0
        ));
        self.text([x + 30.0, y + 3.0], "", label);
    }
}

fn field_place() -> String {
    format!(
        "x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\"",
        CORNER[0], CORNER[1], FIELD[0], FIELD[1]
    )
}
