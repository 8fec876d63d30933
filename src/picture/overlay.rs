//! What is written on and around a picture: places, compass, scale, wind and rulers.

use standoff_core::outcome::{Axis, Map, Plane};
use standoff_core::units::{Angle, DEGREE};

use super::{Canvas, Glyphs, Ink, Projection, Span, fit, marker_letters, round_down, width};

/// The most places that are named on the map itself.
const NAMED_PLACES: usize = 8;

/// An arrow that points `turn` clockwise from up.
pub fn arrow(turn: Angle, glyphs: Glyphs) -> &'static str {
    let octant = (turn.wrapped().to(DEGREE) / 45.0).round() as usize % 8;
    match glyphs {
        Glyphs::Ascii => ["^", "/^", "->", "\\v", "v", "v/", "<-", "^\\"][octant],
        _ => ["↑", "↗", "→", "↘", "↓", "↙", "←", "↖"][octant],
    }
}

/// Marks the places, and names the first few where that hides nothing.
pub(super) fn markers(canvas: &mut Canvas, map: &Map, projection: Projection) {
    let mut shown = Vec::new();
    for (letter, marker) in marker_letters(map) {
        let Some([column, row]) = projection.cell(marker.at) else { continue };
        let free = match letter {
            'x' => canvas.is_blank(column, row, 1),
            _ => canvas.all(column, row, 1, |glyph| glyph.ink != Ink::Marker),
        };
        if free && letter == 'x' {
            canvas.put(column, row, letter, Ink::Faint);
        } else if free {
            canvas.put(column, row, letter, Ink::Marker);
            shown.push((column, row, fit(&marker.label, 16)));
        }
    }
    for (column, row, name) in shown.into_iter().take(NAMED_PLACES) {
        let size = width(&name);
        if canvas.is_blank(column + 1, row, size + 2) {
            canvas.write(column + 2, row, &name, Ink::Plain);
        } else if let Some(start) =
            column.checked_sub(size + 2).filter(|at| canvas.is_blank(*at, row, size + 2))
        {
            canvas.write(start + 1, row, &name, Ink::Plain);
        }
    }
}

/// Writes the scale bar, north and the wind along one row.
pub(super) fn bearings(
    canvas: &mut Canvas,
    row: usize,
    map: &Map,
    projection: Projection,
    glyphs: Glyphs,
) {
    let unit = &map.x.unit;
    let column_size = projection.pixel[0];
    let length = unit
        .of(round_down(unit.count(column_size) * (canvas.columns as f64 / 4.0).clamp(4.0, 30.0)));
    let inner = ((length.si() / column_size).round() as usize).clamp(2, 40) - 2;
    let [left, line, right] =
        if glyphs == Glyphs::Ascii { ["|", "-", "|"] } else { ["├", "─", "┤"] };
    let bar = format!("{left}{}{right} {}", line.repeat(inner), unit.show(length.si(), 3));
    let mut parts = vec![bar];
    if matches!(map.plane, Plane::Ground { .. }) {
        let up = projection.orientation.up(map.plane);
        parts.push(format!("N {}", arrow(-up, glyphs)));
        parts.extend(map.wind.map(|wind| match wind.from().filter(|_| wind.speed().si() > 0.0) {
            Some(from) => format!("wind {} {wind}", arrow(from + 180.0 * DEGREE - up, glyphs)),
            None => format!("wind {wind}"),
        }));
    } else {
        parts.push(format!(
            "{} {}, {} {}",
            map.x.label,
            arrow(90.0 * DEGREE, glyphs),
            map.y.label,
            arrow(Angle::ZERO, glyphs)
        ));
    }
    canvas.write(0, row, &parts.join("   "), Ink::Plain);
}

/// The rows that [`rulers`] takes above a plot, and below it.
pub(super) const RULER_ROWS: [usize; 2] = [1, 2];

/// Rules a plot of so many cells whose upright axis stands in `column`. Each axis has its figures
/// beside it, and its heading: that of y at its top, and that of x under its middle.
pub(super) fn rulers(
    canvas: &mut Canvas,
    column: usize,
    [columns, rows]: [usize; 2],
    [x, y]: [Span; 2],
    [x_axis, y_axis]: [&Axis; 2],
    glyphs: Glyphs,
) {
    let [line, tick] = if glyphs == Glyphs::Ascii { ['|', '+'] } else { ['│', '┤'] };
    let cell = |fraction: f64, count: usize| {
        ((fraction * count as f64) as usize).min(count.saturating_sub(1))
    };
    let [top, _] = RULER_ROWS;
    canvas.write(0, 0, &y_axis.heading(), Ink::Plain);
    let heading = x_axis.heading();
    canvas.write(
        (column + 1 + columns / 2).saturating_sub(width(&heading) / 2),
        top + rows + 1,
        &heading,
        Ink::Plain,
    );
    (top..top + rows).for_each(|row| canvas.put(column, row, line, Ink::Faint));
    for value in y.ticks(rows / 2) {
        let row = top + cell(1.0 - y.fraction(value), rows);
        let label = fit(&y.label(value), column);
        canvas.write(column - width(&label), row, &label, Ink::Plain);
        canvas.put(column, row, tick, Ink::Faint);
    }
    let mut free = 0;
    for value in x.ticks(columns / 8) {
        let label = x.label(value);
        let middle = column + 1 + cell(x.fraction(value), columns);
        let start =
            middle.saturating_sub(label.len() / 2).min(canvas.columns.saturating_sub(label.len()));
        if start >= free {
            free = canvas.write(start, top + rows, &label, Ink::Plain) + 1;
        }
    }
}
