//! Charts, with the baseline's lines beside the present ones.

use std::borrow::Cow;

use ratatui::layout::Rect;
use standoff_core::outcome::{Chart, Mark};

use crate::console::app::App;
use crate::picture::draw_chart;
use crate::tui::Tone;
use crate::tui::widgets::{Pen, size};

/// With more series than this, the baseline's would only be clutter.
const MOST_COMPARED: usize = 3;

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let open = app.current();
    let charts = open.evaluation().map_or(&[][..], |evaluation| &evaluation.outcome.charts);
    let at = open.position.chart.min(charts.len().saturating_sub(1));
    let Some(chart) = charts.get(at) else { return super::nothing(open, pen, body, "chart") };
    let baseline = open
        .baseline
        .as_ref()
        .and_then(|baseline| baseline.evaluation.outcome.chart(&chart.name).ok());
    let tone = if open.is_current() { Tone::Plain } else { Tone::Doubt };
    let inner = pen.boxed(body, &super::titled(open, &chart.title, at, charts.len()), tone);
    pen.picture(
        inner,
        &draw_chart(
            &with_baseline(chart, baseline),
            app.terminal_style.glyphs,
            app.terminal_style.lines,
            size(inner),
        ),
    );
}

fn with_baseline<'a>(chart: &'a Chart, baseline: Option<&Chart>) -> Cow<'a, Chart> {
    let comparable = |old: &&Chart| {
        (&old.x, &old.y) == (&chart.x, &chart.y) && old.series.len() <= MOST_COMPARED
    };
    let lines = baseline.filter(comparable).into_iter().flat_map(|old| &old.series);
    let mut chart = Cow::Borrowed(chart);
    for mut series in lines.filter(|series| series.mark == Mark::Line).cloned() {
        if !chart.series.contains(&series) {
            series.label = format!("{} (baseline)", series.label);
            chart.to_mut().series.push(series);
        }
    }
    chart
}
