//! Paints the inside of a map: its shades, its lines and the outline of one contour.

use std::ops::Range;

use standoff_core::outcome::{Contour, Map, Path, PathKind, Plane, Point, Shading};

use super::braille::Dots;
use super::canvas::{Glyph, Pixels, half_block};
use super::{Canvas, Glyphs, Ink, Legend, Lines, Projection, View};

/// A map as it is to be seen.
pub struct Field<'a> {
    pub map: &'a Map,
    pub bands: &'a Legend,
    /// How wide the parts of a silhouette usually are; nothing for any other map.
    pub grain: Option<f64>,
    pub contour: Option<&'a Contour>,
    pub projection: Projection,
}

/// Whether a contour is a line of dots, which needs a shade behind it so as to hide nothing.
pub fn dots_contour(glyphs: Glyphs, lines: Lines) -> bool {
    glyphs == Glyphs::Shaded && lines == Lines::Braille
}

impl Field<'_> {
    pub fn paint(&self, glyphs: Glyphs, lines: Lines) -> Canvas {
        let [columns, pixel_rows] = self.projection.size;
        let mut canvas = Canvas::new(columns, pixel_rows / 2);
        let mut coarse = Pixels::new(columns, pixel_rows);
        let mut dots = Dots::new(columns, canvas.rows);
        for path in drawn_paths(self.map) {
            let ink = line_style(path.kind).map_or(Ink::Series(0), |(_, ink)| ink);
            let points = path.points.iter().map(|point| self.projection.to_pixel(*point));
            match lines {
                Lines::Coarse => coarse.polyline(points, ink),
                Lines::Braille => dots.polyline(points, ink),
            }
        }
        let mut zone = None;
        match self.contour {
            Some(contour) if dots_contour(glyphs, lines) => self.trace(contour, &mut dots),
            contour => zone = contour.map(|contour| region(contour, self.projection)),
        }
        let shades = self.shades();
        for (column, row) in
            (0..pixel_rows / 2).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let ink = |rows: Range<usize>| self.ink(&shades, &coarse, zone.as_ref(), column, rows);
            let halves = [ink(2 * row..2 * row + 1), ink(2 * row + 1..2 * row + 2)];
            let whole = || ink(2 * row..2 * row + 2);
            let glyph = match (dots.glyph(column, row), glyphs) {
                (Some(dotted), Glyphs::Shaded) => Some(Glyph { paper: whole(), ..dotted }),
                (None, Glyphs::Shaded) => half_block(halves),
                (dotted, _) => match whole() {
                    None => dotted,
                    Some(Ink::Series(_)) if glyphs == Glyphs::Unicode => half_block(halves),
                    Some(ink) => {
                        Some(Glyph { symbol: Some(plain_symbol(ink, halves)), ink, paper: None })
                    }
                },
            };
            glyph.into_iter().for_each(|glyph| canvas.set(column, row, glyph));
        }
        canvas
    }

    fn shades(&self) -> Pixels<Ink> {
        let Self { map, projection, .. } = *self;
        let [columns, rows] = projection.size;
        let mut pixels = Pixels::new(columns, rows);
        // Parts about as small as a pixel could vanish, so any bit of them fills one.
        let is_coarse = self.grain.is_some_and(|grain| grain > 1.5 * projection.pixel[0]);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let value = if is_coarse {
                silhouette_at(map, projection, column, row)
            } else {
                map.largest_under(projection.footprint(column, row..row + 1))
            };
            if let Some(shade) = value.and_then(|value| self.bands.shade(value)) {
                let is_figure = map.shading == Shading::Silhouette;
                pixels.set(column, row, if is_figure { Ink::Series(0) } else { Ink::Shade(shade) });
            }
        }
        pixels
    }

    /// The ink of some `rows` of one column of pixels. The outline runs just outside the `zone`, and the
    /// coast stops at it, so that neither hides it.
    fn ink(
        &self,
        shades: &Pixels<Ink>,
        lines: &Pixels<Ink>,
        zone: Option<&Pixels<()>>,
        column: usize,
        rows: Range<usize>,
    ) -> Option<Ink> {
        let in_zone = |column: usize, mut rows: Range<usize>| {
            zone.is_some_and(|zone| rows.any(|row| zone.get(column, row).is_some()))
        };
        let touches_zone = || {
            in_zone(column.wrapping_sub(1), rows.clone())
                || in_zone(column + 1, rows.clone())
                || in_zone(column, rows.start.saturating_sub(1)..rows.end + 1)
        };
        // Where a zone runs off the grid, its edge is unknown and is not drawn.
        let is_mapped = || {
            self.map.grids.is_empty()
                || self.map.largest_under(self.projection.footprint(column, rows.clone())).is_some()
        };
        let line = rows.clone().find_map(|row| lines.get(column, row));
        let shade =
            rows.clone().filter_map(|row| shades.get(column, row)).max_by_key(|ink| match ink {
                Ink::Shade(shade) => *shade,
                _ => 0,
            });
        match line {
            Some(Ink::Geography) | None if in_zone(column, rows.clone()) => shade,
            Some(Ink::Geography) | None if touches_zone() && is_mapped() => Some(Ink::Contour),
            _ => line.or(shade),
        }
    }

    /// Draws the edge of `contour`, except where it only follows that of the grid.
    fn trace(&self, contour: &Contour, dots: &mut Dots) {
        let is_off_grid = |at: &Point| {
            self.map.grids.first().is_some_and(|grid| {
                let [x, y] =
                    [grid.x(), grid.y()].map(|axis| axis.node(0)..axis.node(axis.count() - 1));
                !(x.contains(&at.x) && y.contains(&at.y))
            })
        };
        let rings = contour.polygons.iter().flat_map(|polygon| polygon.rings());
        for run in rings.flat_map(|ring| ring.split(is_off_grid)) {
            dots.polyline(run.iter().map(|point| self.projection.to_pixel(*point)), Ink::Contour);
        }
    }
}

pub fn outlined<'a>(map: &'a Map, view: &View) -> Option<&'a Contour> {
    map.contours.get(view.contour % map.contours.len().max(1))
}

/// A track on the ground runs along the ridge of the risk, and in characters would hide it.
pub fn drawn_paths(map: &Map) -> impl Iterator<Item = &Path> {
    let hides_field = matches!(map.plane, Plane::Ground { .. }) && !map.grids.is_empty();
    map.paths.iter().filter(move |path| !(hides_field && path.kind == PathKind::Track))
}

pub fn line_style(kind: PathKind) -> Option<(char, Ink)> {
    match kind {
        PathKind::Geography => Some(('~', Ink::Geography)),
        PathKind::Track => Some(('>', Ink::Track)),
        _ => None,
    }
}

fn plain_symbol(ink: Ink, halves: [Option<Ink>; 2]) -> char {
    match (ink, halves) {
        (Ink::Shade(shade), _) => Legend::RAMP[shade],
        (Ink::Contour, _) => 'o',
        (Ink::Geography, _) => '~',
        (Ink::Track, _) => '>',
        (_, [Some(_), None]) => '"',
        (_, [None, Some(_)]) => 'o',
        _ => '8',
    }
}

/// A pixel of a figure is filled if about half of it is.
fn silhouette_at(map: &Map, projection: Projection, column: usize, row: usize) -> Option<f64> {
    const THIRDS: [f64; 3] = [1.0 / 6.0, 0.5, 5.0 / 6.0];
    let spots = THIRDS.iter().flat_map(|x| THIRDS.map(|y| [column as f64 + x, row as f64 + y]));
    let filled = spots
        .filter(|spot| map.value_near(projection.to_map(*spot)).is_some_and(|value| value > 0.0));
    (filled.count() >= 4).then_some(1.0)
}

/// The pixels that a contour's regions touch.
fn region(contour: &Contour, projection: Projection) -> Pixels<()> {
    let [columns, rows] = projection.size;
    let mut pixels = Pixels::new(columns, rows);
    for polygon in &contour.polygons {
        let mut crossings = vec![Vec::new(); rows];
        for pair in polygon.rings().flat_map(|ring| ring.windows(2)) {
            let a = projection.to_pixel(pair[0]);
            let b = projection.to_pixel(pair[1]);
            pixels.line(a, b, ());
            let first_below = |y: f64| ((y - 0.5).ceil() as usize).min(rows);
            let spanned = crossings.iter_mut().enumerate().take(first_below(a[1].max(b[1])));
            for (row, crossings) in spanned.skip(first_below(a[1].min(b[1]))) {
                crossings.push(a[0] + (b[0] - a[0]) * (row as f64 + 0.5 - a[1]) / (b[1] - a[1]));
            }
        }
        for (row, crossings) in crossings.iter_mut().enumerate() {
            crossings.sort_by(f64::total_cmp);
            for pair in crossings.chunks_exact(2) {
                pixels.line([pair[0], row as f64 + 0.5], [pair[1], row as f64 + 0.5], ());
            }
        }
    }
    pixels
}
