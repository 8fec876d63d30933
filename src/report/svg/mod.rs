//! Maps and charts as SVG, with no scripts and no outside references.

mod chart;
mod graticule;
mod map;
mod page;
mod places;
mod solid;

pub use chart::chart;
pub use map::{close_view, map, overview};
pub use page::{Colour, GREY, RAMP};
pub use solid::solid;

use super::caveats;
use super::layout::hanging;
use super::markup::escape;
use crate::study::{Evaluation, Verdict};

/// `picture` with the verdict and all that stands beside it written underneath, for a file that will
/// be passed on without its report.
pub fn captioned(picture: &str, evaluation: &Evaluation) -> String {
    // In page units, for a font of size 13.
    const LINE_HEIGHT: usize = 18;
    const LETTER_WIDTH: usize = 7;
    const MARGIN: usize = 20;
    let size = |name: &str| {
        let value = picture.split_once(&format!(" {name}=\""))?.1.split('"').next()?;
        value.parse::<usize>().ok()
    };
    let verdict =
        (evaluation.verdict != Verdict::None).then(|| format!("Verdict: {}", evaluation.verdict));
    let sentences: Vec<String> =
        verdict.into_iter().chain(caveats::sentences(evaluation)).collect();
    let Some((width, top)) = size("width").zip(size("height")).filter(|_| !sentences.is_empty())
    else {
        return picture.to_owned();
    };
    let columns = (width - 2 * MARGIN) / LETTER_WIDTH;
    let lines: Vec<String> = sentences.iter().flat_map(|text| hanging("", text, columns)).collect();
    let height = top + (lines.len() + 1) * LINE_HEIGHT;
    let text = |(at, line): (usize, &String)| {
        format!(
            "<text x=\"{MARGIN}\" y=\"{}\">{}</text>\n",
            top + (at + 1) * LINE_HEIGHT,
            escape(line)
        )
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{picture}{}</svg>\n",
        lines.iter().enumerate().map(text).collect::<String>()
    )
}
