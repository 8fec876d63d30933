//! A solid on the Map tab, with its worst parts and what is under the cursor beside it.

use ratatui::layout::Rect;
use standoff_core::outcome::Solid;

use crate::console::app::App;
use crate::picture::{ShadedPixel, SolidScene};
use crate::tui::Tone;
use crate::tui::map_panel::{draw_cursor, split};
use crate::tui::result_rows::{self, Age, spread};
use crate::tui::widgets::{Pen, Row, inside, row, size, wrapped};

fn areas(app: &App) -> [Rect; 2] {
    split(super::body(app), !app.settings.wide_map)
}

/// The pixels that the solid itself gets.
pub(in crate::console) fn field_size(app: &App, solid: &Solid, scene: &SolidScene) -> [usize; 2] {
    scene.field_size(solid, size(inside(areas(app)[0])))
}

pub(super) fn draw(app: &App, pen: &mut Pen, solid: &Solid, scene: &SolidScene) {
    let open = app.current();
    let viewer = &open.position.solid_viewer;
    let [left, right] = areas(app);
    let (age, tone) =
        if open.is_current() { (Age::Current, Tone::Plain) } else { (Age::Stale, Tone::Doubt) };
    let shows_inside = viewer.view.shows_inside && scene.has_inside();
    let title = if shows_inside { format!("{}: inside", solid.title) } else { solid.title.clone() };
    let inner = pen.boxed(
        left,
        &super::titled(open, &title, open.position.map, open.picture_count()),
        tone,
    );
    let rendering = scene.render(solid, &viewer.view, field_size(app, solid, scene));
    pen.picture(inner, &scene.draw(solid, &rendering, pen.terminal_style.glyphs));
    let cell = viewer.cell(&rendering);
    cell.into_iter().for_each(|cell| draw_cursor(pen, inner, cell));
    let under = cell.and_then(|cell| rendering.in_cell(cell));
    let part = under.map(|lit| solid.faces[lit.seen.face as usize].part as usize);
    match part.filter(|_| right.width == 0) {
        Some(part) => pen.caption(left, &solid.parts[part].name),
        None if scene.has_inside() && !shows_inside => {
            pen.caption(left, "i shows the parts inside")
        }
        None => pen.caption(left, &viewer.view.caption()),
    }
    let columns = inside(right).width;
    let limits = open
        .evaluation()
        .map(|evaluation| result_rows::narrow(&evaluation.limits, age, columns, 2));
    let cursor = cell.map(|_| at_cursor(solid, under, columns));
    let boxes = [
        ("Limits", limits.unwrap_or_default()),
        ("At the cursor", cursor.unwrap_or_default()),
        (
            &format!("Worst parts, {}", solid.total.heading()),
            worst_parts(solid, scene, part, columns),
        ),
    ];
    pen.stack(right, boxes);
}

fn at_cursor(solid: &Solid, under: Option<ShadedPixel>, columns: u16) -> Vec<Row> {
    let Some(ShadedPixel { seen, .. }) = under else {
        return vec![row(Tone::Faint, "nothing"), Row::new()];
    };
    let name = &solid.parts[solid.faces[seen.face as usize].part as usize].name;
    let value = solid
        .value(seen)
        .map_or("no risk of its own".to_owned(), |value| solid.value.unit.show(value, 2));
    wrapped(Tone::Strong, "", name, columns).take(2).chain([row(Tone::Plain, value)]).collect()
}

/// Each part's total and its share of them all. That `under` the cursor is marked.
fn worst_parts(solid: &Solid, scene: &SolidScene, under: Option<usize>, columns: u16) -> Vec<Row> {
    let total = |part: usize| solid.parts[part].total.unwrap_or(0.0);
    let all = scene.worst.iter().map(|part| total(*part)).sum::<f64>().max(f64::MIN_POSITIVE);
    let line = |part: &usize| {
        let figures = format!(
            "{} {:>3.0}%",
            solid.total.unit.show(total(*part), 2),
            100.0 * total(*part) / all
        );
        row(
            if under == Some(*part) { Tone::Selected } else { Tone::Plain },
            spread(&solid.parts[*part].name, &figures, columns.into()),
        )
    };
    scene.worst.iter().map(line).collect()
}
