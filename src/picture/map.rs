//! Draws a map. A cell shows the largest value that it covers, so no hot spot falls between cells.

use standoff_core::outcome::{
    Extent, Grid, Map, Marker, MarkerKind, PathKind, Plane, Point, Scale, Shading,
};

use super::field::{Field, dots_contour, drawn_paths, line_style, outlined};
use super::overlay::RULER_ROWS;
use super::{
    Canvas, Glyphs, Ink, Legend, Lines, Orientation, Projection, Span, View, braille, overlay,
};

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
    /// The column and the row of the canvas at which the map itself starts.
    pub corner: [usize; 2],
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
        let legend = Canvas::legend(columns, &self.legend(map, view, Glyphs::Ascii, Lines::Coarse));
        let corner @ [left, top] =
            if map.plane == Plane::Diagram { [AXIS_COLUMNS + 1, RULER_ROWS[0]] } else { [0, 0] };
        let field_rows = rows.saturating_sub(top + legend.rows + rows_below(map));
        Placement {
            projection: self.project(map, view, [columns.saturating_sub(left), 2 * field_rows]),
            corner,
        }
    }

    /// The map with its legend, and its axes or its compass and scale, in `columns` by `rows`.
    pub fn draw(
        &self,
        map: &Map,
        view: &View,
        glyphs: Glyphs,
        lines: Lines,
        [columns, rows]: [usize; 2],
    ) -> Canvas {
        let legend = Canvas::legend(columns, &self.legend(map, view, glyphs, lines));
        let Placement { projection, corner: [left, top] } = self.place(map, view, [columns, rows]);
        let field_rows = projection.size[1] / 2;
        let field = Field {
            map,
            bands: &self.bands,
            grain: self.grain,
            contour: outlined(map, view),
            projection,
        };
        let mut field = field.paint(glyphs, lines);
        overlay::markers(&mut field, map, projection);

        let mut canvas = Canvas::new(columns, rows);
        canvas.paste(left, top, &field);
        match map.plane {
            Plane::Diagram => axes(&mut canvas, map, projection, glyphs),
            _ if has_scale(map) => {
                overlay::bearings(&mut canvas, field_rows, map, projection, glyphs)
            }
            _ => {}
        }
        canvas.paste(0, top + field_rows + rows_below(map), &legend);
        canvas
    }

    fn legend(
        &self,
        map: &Map,
        view: &View,
        glyphs: Glyphs,
        lines: Lines,
    ) -> Vec<(char, Ink, String)> {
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
            let symbol = if dots_contour(glyphs, lines) { braille::SAMPLE } else { mark('o') };
            entries.push((symbol, Ink::Contour, label));
        }
        for path in drawn_paths(map).filter(|path| !path.label.is_empty()).take(500) {
            if let Some((symbol, ink)) = line_style(path.kind)
                && entries.iter().all(|entry| entry.1 != ink)
            {
                let symbol = if lines == Lines::Braille { braille::SAMPLE } else { mark(symbol) };
                entries.push((symbol, ink, path.label.clone()));
            }
        }
        entries
    }
}

/// The rows under a map that its axes, or its scale, take.
fn rows_below(map: &Map) -> usize {
    if map.plane == Plane::Diagram { RULER_ROWS[1] } else { usize::from(has_scale(map)) }
}

fn has_scale(map: &Map) -> bool {
    !map.x.unit.is_one()
}

/// The median width of a figure's filled runs.
fn usual_width(grid: &Grid) -> Option<f64> {
    let rows = grid.values().chunks(grid.x().count());
    let runs = rows.flat_map(|row| row.split(|value| *value <= 0.0)).map(<[f64]>::len);
    let mut runs: Vec<usize> = runs.filter(|cells| *cells > 0).collect();
    runs.sort_unstable();
    runs.get(runs.len() / 2).map(|cells| *cells as f64 * grid.x().step())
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
    overlay::rulers(
        canvas,
        AXIS_COLUMNS,
        [columns, pixel_rows / 2],
        spans,
        [&map.x, &map.y],
        glyphs,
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
            let text = scene.draw(&map, &view, Glyphs::Ascii, Lines::Coarse, size).to_text();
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
        let text = Scene::of(&map)
            .draw(&map, &View::default(), Glyphs::Ascii, Lines::Coarse, [48, 24])
            .to_text();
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
