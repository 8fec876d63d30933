//! The Map tab.

use ratatui::layout::Rect;
use standoff_core::outcome::Map;

use crate::console::app::App;
use crate::picture::{Projection, Scene};
use crate::tui::map_panel::{SIDE, chosen, draw, draw_side, places, split};
use crate::tui::result_rows::Age;
use crate::tui::widgets::{Pen, inside, size};
use crate::tui::{Drawable, Tone};

fn on_screen(app: &App) -> Option<(&Drawable, (&Map, &Scene))> {
    let shown = app.current().result.as_deref()?;
    Some((shown, chosen(shown, app.current().map_number()?)?))
}

fn areas(app: &App) -> [Rect; 2] {
    let has_side = |(shown, (map, _)): (&Drawable, (&Map, _))| {
        !shown.evaluation.limits.is_empty()
            || app.current().baseline.is_some()
            || !places(map, SIDE).is_empty()
    };
    split(super::body(app), !app.settings.wide_map && on_screen(app).is_some_and(has_side))
}

pub(in crate::console) fn picture_size(app: &App) -> [usize; 2] {
    size(inside(areas(app)[0]))
}

/// How the map on screen is laid on it.
pub(in crate::console) fn projection(app: &App) -> Option<Projection> {
    let (_, (map, scene)) = on_screen(app)?;
    Some(scene.place(map, &app.current().position.map_view.view, picture_size(app)).projection)
}

pub(super) fn read_out(app: &App) -> Option<String> {
    let (_, (map, _)) = on_screen(app)?;
    app.current().position.map_view.read_out(map, projection(app)?)
}

pub(super) fn draw_tab(app: &App, pen: &mut Pen, body: Rect) {
    let open = app.current();
    let Some((shown, picture @ (map, _))) = on_screen(app) else {
        return super::nothing(open, pen, body, "map");
    };
    let [left, right] = areas(app);
    let count = open.picture_count();
    let (age, tone) =
        if open.is_current() { (Age::Current, Tone::Plain) } else { (Age::Stale, Tone::Doubt) };
    let inner = pen.boxed(
        left,
        &super::titled(open, &map.title, open.position.map.min(count - 1), count),
        tone,
    );
    draw(pen, inner, picture, &open.position.map_view);
    if map.sequence.is_some() {
        pen.caption(
            left,
            if app.settings.playing.is_some() { "Space stops" } else { "Space plays" },
        );
    }
    draw_side(
        pen,
        right,
        (&shown.evaluation, age),
        (
            map,
            projection(app)
                .and_then(|projection| open.position.map_view.under_cursor(map, projection)),
        ),
        open.baseline.as_ref().map(|baseline| &baseline.evaluation),
    );
}
