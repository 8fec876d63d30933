//! A solid, lit and shaded by its field, with its axes, its scale and its worst parts.

use standoff_core::outcome::Solid;

use super::page::{CORNER, Colour, FIELD, GREY, LEGEND, Page, RAMP};
use crate::picture::{Rendering, SolidScene, SolidView, fit};

/// Pixels to a unit of the page, so that it stays sharp in print.
const SHARPNESS: usize = 2;

/// The steps of light, and the share of its colour that a face keeps in the least.
const LIGHTS: f32 = 10.0;
const DIMMEST: f32 = 0.58;

const WORST_PARTS: usize = 8;

pub fn solid(solid: &Solid, scene: &SolidScene, view: &SolidView) -> String {
    let inside = if view.shows_inside { ", inside" } else { "" };
    let mut page = Page::with_title(&format!("{}{inside}: from {}", solid.title, view.caption()));
    let rendering = scene.render(solid, view, FIELD.map(|side| side * SHARPNESS));
    page.open_field();
    page.pixels(rendering.size, |column, row| {
        let lit = rendering.at(column, row)?;
        let Colour(full) = lit.shade.map_or(GREY, |shade| RAMP[shade]);
        let kept = DIMMEST + (1.0 - DIMMEST) * (lit.light * LIGHTS).round() / LIGHTS;
        Some(Colour(full.map(|part| (f32::from(part) * kept) as u8)))
    });
    page.close_field();
    scale_and_axes(&mut page, solid, &rendering);
    let mut y = page.bands(&solid.value, &scene.bands);
    if scene.worst.len() < solid.parts.len() {
        y += 20.0;
        page.swatch(y, GREY, "no risk of its own");
    }
    y += 36.0;
    page.text([LEGEND[0], y], "", &fit(&format!("Worst parts, {}", solid.total.heading()), 26));
    let parts = scene.worst.iter().map(|part| &solid.parts[*part]);
    for part in parts.filter(|part| part.is_inside || !view.shows_inside).take(WORST_PARTS) {
        y += 18.0;
        page.text([LEGEND[0], y], "font-size=\"12\"", &fit(&part.name, 17));
        let total = solid.total.unit.show(part.total.unwrap_or(0.0), 2);
        page.text([LEGEND[0] + 168.0, y], "font-size=\"12\" text-anchor=\"end\"", &total);
    }
    page.finish()
}

/// Draws a scale under the field, and the three axes beside it.
fn scale_and_axes(page: &mut Page, solid: &Solid, rendering: &Rendering) {
    const ARM: f64 = 32.0;
    let [left, top] = CORNER;
    let level = top + FIELD[1] as f64 + 30.0;
    let (length, pixels) = rendering.scale_bar(180.0 * SHARPNESS as f64);
    let bar = pixels / SHARPNESS as f64;
    page.add(format_args!(
        "<path d=\"M{left} {}v6h{bar:.1}v-6\" fill=\"none\" stroke=\"black\"/>",
        level - 6.0
    ));
    page.text([left + bar + 8.0, level], "", &length.to_string());
    let [x, y] = [LEGEND[0] + 84.0, level - 50.0];
    for ([right, up, _], name) in rendering.axes().into_iter().zip(&solid.directions) {
        let [across, down] = [f64::from(right) * ARM, -f64::from(up) * ARM];
        page.add(format_args!("<path d=\"M{x} {y}l{across:.1} {down:.1}\" stroke=\"black\"/>"));
        page.text(
            [x + 1.5 * across, y + 1.4 * down + 4.0],
            "font-size=\"12\" text-anchor=\"middle\"",
            name,
        );
    }
}
