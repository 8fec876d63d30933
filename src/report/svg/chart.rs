//! A chart, drawn by plotters.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use standoff_core::outcome::{Chart, Mark, Point, Scale};
use standoff_core::text::printable;
use standoff_core::{Problem, Result};

use crate::picture::{ChartFrame, Span, fit};

/// Okabe and Ito's colours, which stay apart under colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

const WIDTH: u32 = 900;
const PLOT_HEIGHT: u32 = 460;
const LEGEND_COLUMNS: usize = 3;

/// An axis whose values are fractions of a span, ticked as the console ticks it.
struct Ruler(Span);

impl Ruler {
    /// The room left beyond each end, so that no mark lies on the frame.
    const ROOM: f64 = 0.03;
}

impl Ranged for Ruler {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let fraction = (self.0.fraction(*value).clamp(-Self::ROOM, 1.0 + Self::ROOM) + Self::ROOM)
            / (1.0 + 2.0 * Self::ROOM);
        start + (fraction * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.0.ticks(hint.max_num_points())
        }
    }

    fn range(&self) -> Range<f64> {
        self.0.low..self.0.high
    }
}

impl ValueFormatter<f64> for Ruler {
    fn format_ext(&self, value: &f64) -> String {
        self.0.label(*value)
    }
}

pub fn chart(chart: &Chart) -> Result<String> {
    let mut text = String::new();
    draw(chart, &mut text)
        .map_err(|error| Problem::new(format!("cannot draw `{}`: {error}", chart.name)))?;
    Ok(text)
}

fn draw(chart: &Chart, text: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let legend_rows = (chart.series.len() + chart.rules.len()).div_ceil(LEGEND_COLUMNS) as u32;
    let page = SVGBackend::with_string(text, (WIDTH, PLOT_HEIGHT + 22 * legend_rows + 10))
        .into_drawing_area();
    page.fill(&WHITE)?;
    let (above, legend) = page.split_vertically(PLOT_HEIGHT);
    let nothing = Span { low: 0.0, high: 1.0, scale: Scale::Linear };
    let frame = ChartFrame::of(chart).unwrap_or(ChartFrame { x: nothing, y: nothing });
    let mut plot = ChartBuilder::on(&above)
        .caption(printable(&chart.title), ("sans-serif", 21))
        .margin(12)
        .x_label_area_size(48)
        .y_label_area_size(84)
        .build_cartesian_2d(Ruler(frame.x), Ruler(frame.y))?;
    plot.configure_mesh()
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style(("sans-serif", 16))
        .x_desc(printable(&chart.x.heading()))
        .y_desc(printable(&chart.y.heading()))
        .draw()?;

    let shown = |point: &Point| {
        let drawable = frame.place(chart, *point).iter().all(|fraction| fraction.is_finite());
        drawable.then(|| (chart.x.unit.count(point.x), chart.y.unit.count(point.y)))
    };
    let mut keys = Vec::new();
    for (series, colour) in chart.series.iter().zip(COLOURS.iter().cycle()) {
        let points = series.points.iter().filter_map(shown);
        match series.mark {
            Mark::Points => drop(
                plot.draw_series(points.map(|at| Circle::new(at, 3, colour.mix(0.7).filled())))?,
            ),
            Mark::Bars => {
                let base = if frame.y.scale == Scale::Log { frame.y.low / 10.0 } else { 0.0 };
                let thickness = (560 / series.points.len().max(1)).clamp(1, 36) as u32;
                let bar = |(x, y)| {
                    PathElement::new([(x, base), (x, y)], colour.mix(0.75).stroke_width(thickness))
                };
                plot.draw_series(points.map(bar))?;
            }
            _ => {
                let runs = series.points.split(|point| shown(point).is_none());
                let line = |run: &[Point]| {
                    PathElement::new(
                        run.iter().filter_map(shown).collect::<Vec<_>>(),
                        colour.stroke_width(2),
                    )
                };
                plot.draw_series(runs.map(line))?;
            }
        }
        keys.push((&series.label, *colour, series.mark));
    }
    for rule in &chart.rules {
        let level = chart.y.unit.count(rule.level);
        let grey = RGBColor(90, 90, 90);
        if frame.y.fraction(level).is_finite() {
            plot.draw_series(DashedLineSeries::new(
                [(frame.x.low, level), (frame.x.high, level)],
                8,
                5,
                grey.stroke_width(2),
            ))?;
        }
        keys.push((&rule.label, grey, Mark::Line));
    }
    for (index, (label, colour, mark)) in keys.into_iter().enumerate() {
        let x = 96 + 265 * (index % LEGEND_COLUMNS) as i32;
        let y = 10 + 22 * (index / LEGEND_COLUMNS) as i32;
        match mark {
            Mark::Points => legend.draw(&Circle::new((x + 10, y), 4, colour.filled()))?,
            _ => legend.draw(&PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)))?,
        }
        legend.draw(&Text::new(fit(label, 36), (x + 28, y - 6), ("sans-serif", 16)))?;
    }
    Ok(page.present()?)
}
