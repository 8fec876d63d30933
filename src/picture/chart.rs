//! Draws a chart. Without colours to tell them apart, each series has a character of its own.

use standoff_core::outcome::{Chart, Mark, Point, Scale, Series};

use super::braille::{self, Dots};
use super::canvas::{Pixels, half_block};
use super::overlay::RULER_ROWS;
use super::{Canvas, Glyphs, Ink, Lines, Span, overlay};

const LINE_SYMBOLS: [char; 8] = ['*', '+', '#', '=', '%', '@', '&', '$'];
const POINT_SYMBOLS: [char; 6] = ['o', 'x', 'v', '^', 's', 'c'];

/// The spans of a chart's two axes, in display units.
#[derive(Clone, Copy, Debug)]
pub struct ChartFrame {
    pub x: Span,
    pub y: Span,
}

impl ChartFrame {
    /// The frame that holds every point and rule; nothing if no point can be drawn.
    pub fn of(chart: &Chart) -> Option<Self> {
        let points = || chart.series.iter().flat_map(|series| &series.points);
        let has_bars = chart.series.iter().any(|series| series.mark == Mark::Bars);
        let levels = chart.rules.iter().map(|rule| rule.level).chain(has_bars.then_some(0.0));
        let heights = points().map(|point| point.y).chain(levels);
        Some(Self {
            x: Span::of(points().map(|point| chart.x.unit.count(point.x)), chart.x.scale)?,
            y: Span::of(heights.map(|y| chart.y.unit.count(y)), chart.y.scale)?,
        })
    }

    /// Where `point` lies, from 0 to 1 across and up.
    pub fn place(self, chart: &Chart, point: Point) -> [f64; 2] {
        [self.x.fraction(chart.x.unit.count(point.x)), self.y.fraction(chart.y.unit.count(point.y))]
    }
}

fn symbol(chart: &Chart, index: usize) -> char {
    let is_points = |series: &Series| series.mark == Mark::Points;
    let kind = is_points(&chart.series[index]);
    let rank = chart.series[..index].iter().filter(|series| is_points(series) == kind).count();
    if kind {
        POINT_SYMBOLS[rank % POINT_SYMBOLS.len()]
    } else {
        LINE_SYMBOLS[rank % LINE_SYMBOLS.len()]
    }
}

/// The chart with its axes and legend, in `columns` by `rows`.
pub fn draw_chart(
    chart: &Chart,
    glyphs: Glyphs,
    lines: Lines,
    [columns, rows]: [usize; 2],
) -> Canvas {
    let mut canvas = Canvas::new(columns, rows);
    let Some(frame) = ChartFrame::of(chart) else {
        canvas.write(0, 0, "There is nothing to draw.", Ink::Faint);
        return canvas;
    };
    let in_blocks =
        |index: usize| glyphs == Glyphs::Shaded && chart.series[index].mark != Mark::Points;
    let line_count = chart.series.iter().filter(|series| series.mark == Mark::Line).count();
    let has_dots = lines == Lines::Braille && (glyphs == Glyphs::Shaded || line_count == 1);
    let key = |index: usize| match chart.series[index].mark {
        Mark::Line if has_dots => braille::SAMPLE,
        _ if in_blocks(index) => '█',
        _ => symbol(chart, index),
    };
    let [above, below] = RULER_ROWS;
    let series = chart
        .series
        .iter()
        .enumerate()
        .map(|(i, series)| (key(i), Ink::Series(i), series.label.clone()));
    let rules = chart.rules.iter().map(|rule| ('-', Ink::Rule, rule.label.clone()));
    let legend = Canvas::legend(columns, &series.chain(rules).collect::<Vec<_>>());
    let plot_rows = rows.saturating_sub(legend.rows.min(rows / 3) + above + below);
    let margin = frame
        .y
        .ticks(plot_rows / 2)
        .iter()
        .map(|tick| frame.y.label(*tick).len())
        .max()
        .unwrap_or(0);
    let plot_columns = columns.saturating_sub(margin + 1);

    let mut plot = Canvas::new(plot_columns, plot_rows);
    let pixel = |point: Point| {
        let [across, up] = frame.place(chart, point);
        [across * (plot_columns as f64 - 0.01), (1.0 - up) * (2.0 * plot_rows as f64 - 0.01)]
    };
    for rule in &chart.rules {
        let [_, y] = pixel(Point { x: 0.0, y: rule.level });
        (0..plot_columns)
            .filter(|_| y.is_finite())
            .for_each(|column| plot.put(column, y as usize / 2, '-', Ink::Rule));
    }
    let mut pixels = Pixels::new(plot_columns, 2 * plot_rows);
    let mut dots = Dots::new(plot_columns, plot_rows);
    // Lines go over bars, and points over both.
    for mark in [Mark::Bars, Mark::Line, Mark::Points] {
        for (index, series) in
            chart.series.iter().enumerate().filter(|(_, series)| series.mark == mark)
        {
            let points = series.points.iter().map(|point| pixel(*point));
            match mark {
                Mark::Bars => {
                    let base = if frame.y.scale == Scale::Log {
                        2.0 * plot_rows as f64
                    } else {
                        pixel(Point::default())[1]
                    };
                    bars(&mut pixels, &points.collect::<Vec<_>>(), base, index);
                }
                Mark::Line if has_dots => dots.polyline(points, Ink::Series(index)),
                Mark::Line => pixels.polyline(points, index),
                _ => points.for_each(|point| pixels.line(point, point, index)),
            }
        }
    }
    for (column, row) in
        (0..plot_rows).flat_map(|row| (0..plot_columns).map(move |column| (column, row)))
    {
        let halves = pixels.halves(column, row);
        let lettered = halves.into_iter().flatten().filter(|index| !in_blocks(*index));
        match lettered.max_by_key(|index| chart.series[*index].mark == Mark::Points) {
            Some(index) => plot.put(column, row, symbol(chart, index), Ink::Series(index)),
            None => {
                let glyph = dots
                    .glyph(column, row)
                    .or(half_block(halves.map(|half| half.map(Ink::Series))));
                glyph.into_iter().for_each(|glyph| plot.set(column, row, glyph));
            }
        }
    }
    canvas.paste(margin + 1, above, &plot);
    let size = [plot_columns, plot_rows];
    overlay::rulers(&mut canvas, margin, size, [frame.x, frame.y], [&chart.x, &chart.y], glyphs);
    canvas.paste(0, above + plot_rows + below, &legend);
    canvas
}

/// Fills from `base` to each top, as wide as the bars' spacing allows.
fn bars(pixels: &mut Pixels<usize>, tops: &[[f64; 2]], base: f64, series: usize) {
    let gaps = tops.windows(2).map(|pair| (pair[1][0] - pair[0][0]).abs());
    let half = 0.4 * gaps.fold(8.0, f64::min);
    for [x, y] in tops.iter().filter(|[x, y]| (x + y).is_finite() && (y - base).abs() > 0.25) {
        for column in (x - half) as usize..=((x + half) as usize).min(pixels.columns) {
            pixels.line([column as f64, *y], [column as f64, base], series);
        }
    }
}
