//! Draws a map. A cell shows the largest value that it covers, so no hot spot falls between cells.

use standoff_core::outcome::{
    Contour, Extent, Grid, Map, Marker, MarkerKind, Path, PathKind, Plane, Point, Scale, Shading,
};

use super::canvas::{Pixels, half_block};
use super::{Canvas, Glyphs, Ink, Legend, Orientation, Projection, Span, View, overlay, width};

/// The columns kept for the labels of a diagram's upright axis.
const AXIS_COLUMNS: usize = 7;

/// What is worked out once about a map, whatever the view.
#[derive(Clone, Debug)]
pub struct Scene {
    pub bands: Legend,
    /// What must be in view, north up and then along the axis, in turned coordinates.
    frames: [Extent; 2],
    /// How wide the parts of a silhouette usually are; nothing for any other map.
    grain: Option<f64>,
}

/// A map fitted into a picture.
pub struct Placement {
    pub projection: Projection,
    /// The column of the canvas at which the map itself starts.
    pub left: usize,
}

/// Each marker with the character that stands for it. Only the first places get a letter.
pub fn marker_letters(map: &Map) -> impl Iterator<Item = (char, &Marker)> {
    // The letters left out are those of the north arrow, the contour and a source.
    let mut letters = "ABCDEFGHIJKLMPQRSTUVWYZ".chars();
    map.markers.iter().map(move |marker| match marker.kind {
        MarkerKind::Source => ('X', marker),
        _ => (letters.next().unwrap_or('x'), marker),
    })
}

impl Scene {
    pub fn of(map: &Map) -> Self {
        let bands = Legend::of(map);
        let subject = subject(map, bands.floor());
        let frames = [Orientation::NorthUp, Orientation::AlongAxis].map(|orientation| {
            let turner = orientation.turner(map.plane);
            let unit = Extent { min: Point { x: -1.0, y: -1.0 }, max: Point { x: 1.0, y: 1.0 } };
            let Extent { min, max } =
                Extent::around(subject.iter().map(|p| turner.turn(*p))).unwrap_or(unit);
            let room = if matches!(map.plane, Plane::Ground { .. }) { 0.05 } else { 0.0 };
            let dx = room * (max.x - min.x);
            let dy = room * (max.y - min.y);
            Extent {
                min: Point { x: min.x - dx, y: min.y - dy },
                max: Point { x: max.x + dx, y: max.y + dy },
            }
        });
        let grain = (map.shading == Shading::Silhouette)
            .then(|| map.grids.iter().filter_map(usual_width).fold(f64::INFINITY, f64::min));
        Self { bands, frames, grain }
    }

    /// Fits the map into `size` pixels. Unless the view says otherwise north is up, except for a
    /// long zone with no geography around it, which is laid along the screen.
    pub fn project(&self, map: &Map, view: &View, size: [usize; 2]) -> Projection {
        let [north, along] =
            [(Orientation::NorthUp, 0), (Orientation::AlongAxis, 1)].map(|(orientation, at)| {
                Projection::new(map.plane, orientation, self.frames[at], view, size)
            });
        let has_geography = map.paths.iter().any(|path| path.kind == PathKind::Geography);
        match view.orientation {
            Some(Orientation::AlongAxis) => along,
            None if !has_geography && along.pixel[0] * 1.3 < north.pixel[0] => along,
            _ => north,
        }
    }

    /// Where the map itself lies in a picture of `columns` by `rows`.
    pub fn place(&self, map: &Map, view: &View, [columns, rows]: [usize; 2]) -> Placement {
        let legend = Canvas::legend(columns, &self.legend(map, view, Glyphs::Ascii));
        let left = if map.plane == Plane::Diagram { AXIS_COLUMNS + 1 } else { 0 };
        let field_rows = rows.saturating_sub(legend.rows + rows_below(map));
        Placement {
            projection: self.project(map, view, [columns.saturating_sub(left), 2 * field_rows]),
            left,
        }
    }

    /// The map with its legend, and its axes or its compass and scale, in `columns` by `rows`.
    pub fn draw(
        &self,
        map: &Map,
        view: &View,
        glyphs: Glyphs,
        [columns, rows]: [usize; 2],
    ) -> Canvas {
        let legend = Canvas::legend(columns, &self.legend(map, view, glyphs));
        let Placement { projection, left } = self.place(map, view, [columns, rows]);
        let field_rows = projection.size[1] / 2;
        let mut field = self.field(map, view, projection, glyphs);
        overlay::markers(&mut field, map, projection);

        let mut canvas = Canvas::new(columns, rows);
        canvas.paste(left, 0, &field);
        match map.plane {
            Plane::Diagram => axes(&mut canvas, map, projection, glyphs),
            _ if has_scale(map) => {
                overlay::bearings(&mut canvas, field_rows, map, projection, glyphs)
            }
            _ => {}
        }
        canvas.paste(0, field_rows + rows_below(map), &legend);
        canvas
    }

    fn legend(&self, map: &Map, view: &View, glyphs: Glyphs) -> Vec<(char, Ink, String)> {
        let mark = |ascii: char| if glyphs == Glyphs::Shaded { '█' } else { ascii };
        let mut entries = Vec::new();
        if !map.grids.is_empty() && map.shading != Shading::Silhouette {
            let steps = self.bands.legend();
            entries.extend(steps.map(|(shade, label)| {
                (mark(Legend::RAMP[shade]), Ink::Shade(shade), label.to_owned())
            }));
            if let Some((.., label)) = entries.last_mut().filter(|_| !map.value.unit.is_one()) {
                *label = format!("{label} {}", map.value.unit.name());
            }
        }
        if let Some(contour) = outlined(map, view) {
            let level = map.value.unit.show(contour.level, 3);
            let label = if contour.label.contains(&level) {
                contour.label.clone()
            } else {
                format!("{} {level}", contour.label)
            };
            entries.push((mark('o'), Ink::Contour, label));
        }
        for path in drawn_paths(map).filter(|path| !path.label.is_empty()).take(500) {
            if let Some((symbol, ink)) = line_style(path.kind)
                && entries.iter().all(|entry| entry.1 != ink)
            {
                entries.push((mark(symbol), ink, path.label.clone()));
            }
        }
        entries
    }

    fn field(&self, map: &Map, view: &View, projection: Projection, glyphs: Glyphs) -> Canvas {
        let [columns, pixel_rows] = projection.size;
        let mut pixels = Pixels::new(columns, pixel_rows);
        let silhouette = map.shading == Shading::Silhouette;
        // Parts about as small as a pixel could vanish, so any bit of them fills one.
        let is_coarse = self.grain.is_some_and(|grain| grain > 1.5 * projection.pixel[0]);
        for (column, row) in
            (0..pixel_rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let value = if is_coarse {
                silhouette_at(map, projection, column, row)
            } else {
                largest_under(map, projection.footprint(column, row..row + 1))
            };
            if let Some(shade) = value.and_then(|value| self.bands.shade(value)) {
                pixels.set(
                    column,
                    row,
                    if silhouette { Ink::Series(0) } else { Ink::Shade(shade) },
                );
            }
        }
        let mut lines = Pixels::new(columns, pixel_rows);
        let inside = outlined(map, view).map(|contour| region(contour, projection));
        for path in drawn_paths(map) {
            let ink = line_style(path.kind).map_or(Ink::Series(0), |(_, ink)| ink);
            lines.polyline(path.points.iter().map(|point| projection.to_pixel(*point)), ink);
        }
        let mut canvas = Canvas::new(columns, pixel_rows / 2);
        for (column, row) in
            (0..canvas.rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let zone = |column: usize, rows: std::ops::Range<usize>| {
                inside.as_ref().is_some_and(|inside| {
                    rows.into_iter().any(|row| inside.get(column, row).is_some())
                })
            };
            // The outline runs just outside the zone, and the coast stops at it: neither hides it.
            let ink = |rows: std::ops::Range<usize>| {
                let top = rows.start;
                let end = rows.end;
                let touches = zone(column.wrapping_sub(1), top..end)
                    || zone(column + 1, top..end)
                    || zone(column, top.saturating_sub(1)..end + 1);
                // Where a zone runs off the grid, its edge is unknown and is not drawn.
                let mapped = || {
                    map.grids.is_empty()
                        || largest_under(map, projection.footprint(column, top..end)).is_some()
                };
                let line = rows.clone().find_map(|row| lines.get(column, row));
                let shade =
                    rows.filter_map(|row| pixels.get(column, row)).max_by_key(|ink| match ink {
                        Ink::Shade(shade) => *shade,
                        _ => 0,
                    });
                match line {
                    Some(Ink::Geography) | None if zone(column, top..end) => shade,
                    Some(Ink::Geography) | None if touches && mapped() => Some(Ink::Contour),
                    _ => line.or(shade),
                }
            };
            let halves = [ink(2 * row..2 * row + 1), ink(2 * row + 1..2 * row + 2)];
            let whole = ink(2 * row..2 * row + 2);
            match (glyphs, whole) {
                (_, None) => {}
                (Glyphs::Shaded, _) | (Glyphs::Unicode, Some(Ink::Series(_))) => {
                    half_block(halves).into_iter().for_each(|glyph| canvas.set(column, row, glyph));
                }
                (_, Some(ink)) => canvas.put(column, row, plain_symbol(ink, halves), ink),
            }
        }
        canvas
    }
}

/// The rows under a map that its axes, or its scale, take.
fn rows_below(map: &Map) -> usize {
    if map.plane == Plane::Diagram { 2 } else { usize::from(has_scale(map)) }
}

fn has_scale(map: &Map) -> bool {
    !map.x.unit.is_one()
}

fn outlined<'a>(map: &'a Map, view: &View) -> Option<&'a Contour> {
    map.contours.get(view.contour % map.contours.len().max(1))
}

/// A track on the ground runs along the ridge of the risk, and in characters would hide it.
fn drawn_paths(map: &Map) -> impl Iterator<Item = &Path> {
    let hides_field = matches!(map.plane, Plane::Ground { .. }) && !map.grids.is_empty();
    map.paths.iter().filter(move |path| !(hides_field && path.kind == PathKind::Track))
}

fn line_style(kind: PathKind) -> Option<(char, Ink)> {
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

/// The largest value under `extent`: from the finest grid that holds all of it, and any finer.
pub fn largest_under(map: &Map, extent: Option<Extent>) -> Option<f64> {
    let extent = extent?;
    let holds =
        |grid: &Grid| grid.extent().contains(extent.min) && grid.extent().contains(extent.max);
    let grids = &map.grids[map.grids.iter().rposition(holds).unwrap_or(0)..];
    grids.iter().filter_map(|grid| grid.largest_in(extent)).reduce(f64::max)
}

/// The median width of a figure's filled runs.
fn usual_width(grid: &Grid) -> Option<f64> {
    let rows = grid.values().chunks(grid.x().count());
    let runs = rows.flat_map(|row| row.split(|value| *value <= 0.0)).map(<[f64]>::len);
    let mut runs: Vec<usize> = runs.filter(|cells| *cells > 0).collect();
    runs.sort_unstable();
    runs.get(runs.len() / 2).map(|cells| *cells as f64 * grid.x().step())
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

/// The points that the picture must hold: what is shaded, drawn or marked near it.
fn subject(map: &Map, floor: f64) -> Vec<Point> {
    let mut points = Vec::new();
    if matches!(map.plane, Plane::Ground { .. }) {
        for grid in &map.grids {
            let x = grid.x();
            let y = grid.y();
            for (j, row) in grid.values().chunks_exact(x.count()).enumerate() {
                let ends =
                    [row.iter().position(|v| *v >= floor), row.iter().rposition(|v| *v >= floor)];
                points.extend(
                    ends.into_iter().flatten().map(|i| Point { x: x.node(i), y: y.node(j) }),
                );
            }
        }
    }
    if points.len() < 4 {
        points.extend(map.grids.iter().flat_map(|grid| grid.extent().corners()));
    }
    let drawn = map.paths.iter().filter(|path| path.kind != PathKind::Geography);
    if map.plane != Plane::Diagram || points.is_empty() {
        points.extend(drawn.flat_map(|path| &path.points));
        points.extend(
            map.contours.iter().flat_map(|c| &c.polygons).flat_map(|polygon| &polygon.outer),
        );
        let on_grid = |marker: &&Marker| {
            map.grids.first().is_none_or(|grid| grid.extent().contains(marker.at))
        };
        points.extend(map.markers.iter().take(8).filter(on_grid).map(|marker| marker.at));
    }
    points
}

/// Labels a diagram's two axes.
fn axes(canvas: &mut Canvas, map: &Map, projection: Projection, glyphs: Glyphs) {
    let [columns, pixel_rows] = projection.size;
    let low = projection.to_map([0.0, pixel_rows as f64]);
    let high = projection.to_map([columns as f64, 0.0]);
    let span = |unit: &standoff_core::units::Unit, low, high| Span {
        low: unit.count(low),
        high: unit.count(high),
        scale: Scale::Linear,
    };
    let spans = [span(&map.x.unit, low.x, high.x), span(&map.y.unit, low.y, high.y)];
    let caption = format!("{} across, {} up", map.x.heading(), map.y.heading());
    overlay::rulers(canvas, AXIS_COLUMNS, [columns, pixel_rows / 2], spans, glyphs);
    canvas.write(
        canvas.columns.saturating_sub(width(&caption)),
        pixel_rows / 2 + 1,
        &caption,
        Ink::Faint,
    );
}

#[cfg(test)]
mod tests {
    use standoff_core::outcome::{Axis, Spacing};
    use standoff_core::units::{DEGREE, Length};

    use super::*;

    /// A faint field, 100 km square, whose only hot node is at `hot`.
    fn with_hot_spot(hot: usize, azimuth: f64) -> Map {
        let side = Spacing::new(0.0, 1e5, 400);
        let values = (0..400 * 400).map(|at| if at == hot { 1e-2 } else { 1e-9 }).collect();
        let axes = [
            Axis::new::<Length>("x", "km"),
            Axis::new::<Length>("y", "km"),
            Axis::number("risk").log(),
        ];
        let mut map = Map::new("m", "m", Plane::ground(azimuth * DEGREE), axes);
        map.grids.push(Grid::new(side, side, values).unwrap());
        map
    }

    #[test]
    fn a_single_hot_node_shows_at_any_size_and_turn() {
        for (step, hot) in (0..400 * 400).step_by(7919).enumerate() {
            let map = with_hot_spot(hot, 17.0 * step as f64);
            let view = View { orientation: Some(Orientation::NorthUp), ..View::default() };
            let scene = Scene::of(&map);
            let size = [40 + step, 14 + step / 2];
            let rows = scene.place(&map, &view, size).projection.size[1] / 2;
            let text = scene.draw(&map, &view, Glyphs::Ascii, size).to_text();
            assert!(text.lines().take(rows).any(|line| line.contains('@')), "{text}");
        }
    }

    #[test]
    fn a_figure_keeps_its_share_of_the_picture() {
        let side = Spacing::new(0.0, 1.0, 240);
        let chequers = (0..240 * 240).map(|at| f64::from((at / 240 / 15 + at % 240 / 15) % 2));
        let mut map = Map::new("m", "m", Plane::Drawing, ["x", "y", "figure"].map(Axis::number));
        map.shading = Shading::Silhouette;
        map.grids.push(Grid::new(side, side, chequers.collect()).unwrap());
        let text = Scene::of(&map).draw(&map, &View::default(), Glyphs::Ascii, [48, 24]).to_text();
        let pixels = 2 * text.matches('8').count() + text.matches(['o', '"']).count();
        assert!((pixels as f64 / (48.0 * 48.0) - 0.5).abs() < 0.06, "{text}");
    }

    #[test]
    fn north_is_up_east_is_right_and_a_pixel_is_square() {
        let map = with_hot_spot(0, 90.0);
        let view = View { orientation: Some(Orientation::NorthUp), ..View::default() };
        let projection = Scene::of(&map).project(&map, &view, [100, 60]);
        // Downrange is east here, so crossrange, to its right, is south.
        let [origin, east, south] =
            [(0.0, 0.0), (1e4, 0.0), (0.0, 1e4)].map(|(x, y)| projection.to_pixel(Point { x, y }));
        assert!(east[0] > origin[0] && (east[1] - origin[1]).abs() < 1e-9);
        assert!(((south[1] - origin[1]) - (east[0] - origin[0])).abs() < 1e-9);
    }
}
