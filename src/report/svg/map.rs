//! A map: shaded bands, contours, lines and places, with a legend and a scale or axes.

use standoff_core::outcome::{Map, Marker, MarkerKind, PathKind, Plane, Point, Scale, Shading};
use standoff_core::units::{Angle, DEGREE};

use super::graticule;
use super::page::{CORNER, Colour, FIELD, LEGEND, Page, RAMP};
use crate::picture::{Orientation, Projection, Scene, Span, View, fit, round_down};

const SILHOUETTE: Colour = Colour([0x0b, 0x5a, 0x8f]);

const DASHES: [&str; 4] = ["none", "7 4", "2 3", "10 3 2 3"];

const EDGE_STYLE: &str = "stroke=\"#aaa\" stroke-dasharray=\"1 3\"";

/// The side of a shaded square, in page units.
const GRAIN: usize = 2;

/// Places within this many page units of the source get a close view.
const CROWDED: f64 = 40.0;

pub fn map(map: &Map) -> String {
    draw(map, &map.title, &Scene::of(map), whole(map), 0.0)
}

/// The same for a page that has a [`close_view`], where the places that crowd about the source are named.
pub fn overview(map: &Map) -> String {
    let scene = Scene::of(map);
    let unnamed = if crowd(map, &scene).is_some() { CROWDED } else { 0.0 };
    draw(map, &map.title, &scene, whole(map), unnamed)
}

/// The map's source, and how many page units away the farthest of the places that crowd about it is.
fn crowd<'a>(map: &'a Map, scene: &Scene) -> Option<(&'a Marker, f64)> {
    let source = map.markers.iter().find(|marker| marker.kind == MarkerKind::Source)?;
    let pixel = scene.project(map, &whole(map), FIELD).pixel[0];
    let away = map
        .markers
        .iter()
        .map(|marker| (marker.at.x - source.at.x).hypot(marker.at.y - source.at.y) / pixel);
    let crowd: Vec<f64> = away.filter(|away| *away > 0.0 && *away < CROWDED).collect();
    let is_crowded = crowd.len() > 1 && matches!(map.plane, Plane::Ground { .. });
    is_crowded.then(|| (source, crowd.into_iter().fold(0.0, f64::max)))
}

/// The ground about the map's source, if places crowd there in the view of the whole.
pub fn close_view(map: &Map) -> Option<String> {
    let scene = Scene::of(map);
    let (source, farthest) = crowd(map, &scene)?;
    // Each step of a zoom magnifies by the square root of two.
    let zoom = (2.0 * (0.45 * FIELD[1] as f64 / farthest).log2()) as i32;
    let view = View { centre: Some(source.at), zoom, ..whole(map) };
    Some(draw(
        map,
        &format!("{}: close to {}", map.title, fit(&source.label, 24)),
        &scene,
        view,
        0.0,
    ))
}

fn whole(map: &Map) -> View {
    View { orientation: map.plane.frame().map(|_| Orientation::NorthUp), ..View::default() }
}

/// Places within `unnamed` page units of the source are only marked.
fn draw(map: &Map, title: &str, scene: &Scene, view: View, unnamed: f64) -> String {
    let projection = scene.project(map, &view, FIELD);
    let mut page = Page::with_title(title);
    page.open_field();
    // A drawing has hard edges, which a coarse grain would blur.
    let grain =
        if map.plane == Plane::Drawing && map.shading != Shading::Silhouette { 1 } else { GRAIN };
    page.field(map, scene, scene.project(map, &view, FIELD.map(|side| side / grain)));
    let graticule =
        map.plane.frame().map(|frame| graticule::lines(frame, projection)).unwrap_or_default();
    page.graticule(&graticule);
    page.lines(map, projection);
    page.places(map, projection, unnamed);
    page.close_field();
    page.graticule_labels(&graticule);
    match map.plane {
        Plane::Ground { .. } => page.bearings(map, projection),
        _ if map.x.unit.is_one() && map.plane == Plane::Drawing => {}
        _ => page.axes(map, projection),
    }
    page.legend(map, scene);
    page.finish()
}

impl Page {
    fn field(&mut self, map: &Map, scene: &Scene, coarse: Projection) {
        let colour = |column: usize, row: usize| {
            let shade =
                scene.bands.shade(map.largest_under(coarse.footprint(column, row..row + 1))?)?;
            Some(if map.shading == Shading::Silhouette { SILHOUETTE } else { RAMP[shade] })
        };
        self.pixels(coarse.size, colour);
    }

    fn lines(&mut self, map: &Map, projection: Projection) {
        let stroke = |points: &Vec<Point>| {
            let mut pixels: Vec<[f64; 2]> =
                points.iter().map(|point| projection.to_pixel(*point)).collect();
            pixels.retain(|[x, y]| (x + y).is_finite());
            let mut steps: Vec<String> =
                pixels.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
            steps.dedup();
            // A line of no length still shows as a dot.
            if steps.is_empty() { String::new() } else { format!("M{}h0", steps.join(" ")) }
        };
        let mut draw = |data: String, style: &str| {
            if !data.is_empty() {
                self.add(format_args!("<path fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\" {style} d=\"{data}\"/>"));
            }
        };
        if let Some([a, b, c, d]) = computed_ground(map) {
            draw(stroke(&vec![a, b, c, d, a]), EDGE_STYLE);
        }
        for kind in [PathKind::Geography, PathKind::Figure, PathKind::Track] {
            draw(
                map.paths
                    .iter()
                    .filter(|path| path.kind == kind)
                    .map(|path| stroke(&path.points))
                    .collect(),
                path_style(kind),
            );
        }
        for (index, contour) in map.contours.iter().enumerate() {
            draw(
                contour.polygons.iter().flat_map(|polygon| polygon.rings()).map(stroke).collect(),
                &contour_style(index),
            );
        }
    }

    fn bearings(&mut self, map: &Map, projection: Projection) {
        let unit = &map.x.unit;
        let [left, top] = CORNER;
        let length = unit.of(round_down(unit.count(projection.pixel[0]) * 180.0)).si();
        let bar = length / projection.pixel[0];
        let level = top + FIELD[1] as f64 + 42.0;
        self.add(format_args!(
            "<path d=\"M{left} {}v6h{bar:.1}v-6\" fill=\"none\" stroke=\"black\"/>",
            level - 6.0
        ));
        self.text([left + bar + 8.0, level], "", &unit.show(length, 3));
        let up = projection.orientation.up(map.plane);
        self.arrow([left + 330.0, level], -up, "north");
        match map.wind.map(|wind| (wind, wind.from())) {
            Some((wind, Some(from))) if wind.speed().si() > 0.0 => {
                self.arrow(
                    [left + 460.0, level],
                    from + 180.0 * DEGREE - up,
                    &format!("wind {wind}"),
                );
            }
            Some((wind, _)) => self.text([left + 460.0, level], "", &format!("wind {wind}")),
            None => {}
        }
    }

    fn arrow(&mut self, [x, y]: [f64; 2], turn: Angle, label: &str) {
        let place = format!("translate({x} {}) rotate({:.1})", y - 4.0, turn.to(DEGREE));
        self.add(format_args!(
            "<path transform=\"{place}\" d=\"M0 14V-6M0 -14l-4 9h8z\" stroke=\"black\"/>"
        ));
        self.text([x + 20.0, y], "", label);
    }

    fn axes(&mut self, map: &Map, projection: Projection) {
        let [width, height] = FIELD.map(|side| side as f64);
        let [left, top] = CORNER;
        let low = projection.to_map([0.0, height]);
        let high = projection.to_map([width, 0.0]);
        let x = Span {
            low: map.x.unit.count(low.x),
            high: map.x.unit.count(high.x),
            scale: Scale::Linear,
        };
        let y = Span {
            low: map.y.unit.count(low.y),
            high: map.y.unit.count(high.y),
            scale: Scale::Linear,
        };
        for tick in x.ticks(9) {
            let at = left + width * x.fraction(tick);
            self.add(format_args!("<path d=\"M{at:.1} {}v5\" stroke=\"#777\"/>", top + height));
            self.text([at, top + height + 19.0], "text-anchor=\"middle\"", &x.label(tick));
        }
        for tick in y.ticks(9) {
            let at = top + height * (1.0 - y.fraction(tick));
            self.add(format_args!("<path d=\"M{left} {at:.1}h-5\" stroke=\"#777\"/>"));
            self.text([left - 8.0, at + 4.0], "text-anchor=\"end\"", &y.label(tick));
        }
        self.text(
            [left + width / 2.0, top + height + 42.0],
            "text-anchor=\"middle\"",
            &map.x.heading(),
        );
        self.text(
            [-top - height / 2.0, 18.0],
            "text-anchor=\"middle\" transform=\"rotate(-90)\"",
            &map.y.heading(),
        );
    }

    fn legend(&mut self, map: &Map, scene: &Scene) {
        let [x, mut y] = LEGEND;
        if !map.grids.is_empty() && map.shading != Shading::Silhouette {
            y = self.bands(&map.value, &scene.bands) + 14.0;
        }
        let contours = map.contours.iter().enumerate();
        let mut keys: Vec<_> = contours
            .map(|(at, c)| (contour_style(at), c.label.clone(), map.value.unit.show(c.level, 3)))
            .collect();
        for kind in [PathKind::Geography, PathKind::Track] {
            let path = map.paths.iter().find(|path| path.kind == kind && !path.label.is_empty());
            keys.extend(
                path.map(|path| (path_style(kind).to_owned(), path.label.clone(), String::new())),
            );
        }
        keys.extend(
            computed_ground(map)
                .map(|_| (EDGE_STYLE.to_owned(), "edge of the map".to_owned(), String::new())),
        );
        for (style, label, level) in keys {
            self.add(format_args!("<path d=\"M{x} {}h22\" {style}/>", y + 16.0));
            let text = if label.contains(&level) { label } else { format!("{label} {level}") };
            for line in textwrap::wrap(&text, 20).iter().take(3) {
                y += 16.0;
                self.text([x + 30.0, y + 4.0], "font-size=\"12\"", line);
            }
            y += 6.0;
        }
    }
}

/// The corners of a ground map. Blank beyond them means not computed, rather than safe.
fn computed_ground(map: &Map) -> Option<[Point; 4]> {
    map.grids
        .first()
        .filter(|_| matches!(map.plane, Plane::Ground { .. }))
        .map(|grid| grid.extent().corners())
}

fn path_style(kind: PathKind) -> &'static str {
    match kind {
        PathKind::Geography => "stroke=\"#2b7bba\" stroke-width=\"1\"",
        PathKind::Track => "stroke=\"#009e73\" stroke-width=\"2.5\"",
        _ => "stroke=\"#0b5a8f\" stroke-width=\"1.2\"",
    }
}

fn contour_style(index: usize) -> String {
    let width = if index == 0 { 1.6 } else { 1.0 };
    format!(
        "stroke=\"black\" stroke-width=\"{width}\" stroke-dasharray=\"{}\"",
        DASHES[index % DASHES.len()]
    )
}
