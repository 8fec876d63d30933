//! The pictures, tables and chart of a figure.

use standoff_core::outcome::{Axis, Chart, Extent, Grid, Map, Mark, ResultTable, Spacing};
use standoff_core::text::significant;
use standoff_core::{Context, Problem, Result, row};

use super::boxes::BoxCount;
use super::piece::{Generator, Piece, tidied};
use super::{Case, MAX_PIECES, Morph, Style};

/// The morph if there is one, the figure as it reads best, then every depth as a frame.
pub fn maps(case: &Case, context: &Context) -> Result<Vec<Map>> {
    let style = case.style;
    let generator = &case.design.generator;
    let mut maps = match &case.morph {
        Some(morph) => morph_frames(case, morph, context)?,
        None => Vec::new(),
    };
    let mut views = vec![("figure", subject(case), style.seed())];
    if style == Style::Coastline {
        views.push(("side", "One side".to_owned(), &[Piece::SIDE]));
    }
    for (name, subject, seed) in views {
        let depth = style.legible_depth(generator, seed, case.depth);
        let pieces = generator.grow(seed, depth);
        let frame = frame(style, [&pieces])?;
        maps.push(style.draw(name, format!("{subject}, depth {depth}"), &pieces, frame)?);
    }

    let mut stages = vec![style.seed().to_vec()];
    for depth in 0..case.depth {
        stages.push(generator.refine(&stages[depth]));
    }
    let title = |depth: usize| format!("Depth {depth} of {}", case.depth);
    maps.extend(film(style, "depth", 0, &stages, title, context)?);
    Ok(maps)
}

fn subject(case: &Case) -> String {
    let dimension = case.design.generator.similarity_dimension();
    let noun = match case.style {
        Style::Segments => return "A rectangle halved".to_owned(),
        Style::Gasket => "Gasket",
        Style::Coastline if dimension < 1.0 - 1e-9 => "Dust",
        Style::Coastline => "Coastline",
    };
    format!("{noun} of dimension {}", significant(dimension, 4))
}

fn frame<'a>(style: Style, stages: impl IntoIterator<Item = &'a Vec<Piece>>) -> Result<Extent> {
    let extents = stages.into_iter().filter_map(|pieces| style.extent(pieces));
    let whole = Extent::around(extents.flat_map(Extent::corners));
    Ok(whole.ok_or_else(|| Problem::new("the figure has nothing to draw"))?)
}

/// Maps that share one frame, named `sequence-N` with N counted from `first`.
fn film(
    style: Style,
    sequence: &str,
    first: usize,
    stages: &[Vec<Piece>],
    title: impl Fn(usize) -> String,
    context: &Context,
) -> Result<Vec<Map>> {
    let frame = frame(style, stages)?;
    let picture = |(index, pieces): (usize, &Vec<Piece>)| {
        context.advance(index, stages.len())?;
        let name = format!("{sequence}-{}", first + index);
        let mut map = style.draw(&name, title(index), pieces, frame)?;
        map.sequence = Some(sequence.to_owned());
        if map.grids.is_empty() {
            map.grids.push(backdrop(frame)?);
        }
        Ok(map)
    };
    stages.iter().enumerate().map(picture).collect()
}

/// An empty field over `frame`. It keeps the scale steady while the lines on it change.
fn backdrop(Extent { min, max }: Extent) -> Result<Grid> {
    let halves =
        |low: f64, high: f64| Spacing::new(0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high, 2);
    Grid::new(halves(min.x, max.x), halves(min.y, max.y), vec![0.0; 4])
}

fn morph_frames(case: &Case, morph: &Morph, context: &Context) -> Result<Vec<Map>> {
    let style = case.style;
    let seed = case.style.seed();
    let ends = [&case.design.generator, &morph.to.generator];
    let budget = MAX_PIECES / seed.len() / morph.frames;
    let affordable =
        ends.iter().fold(case.depth, |depth, end| depth.min(end.deepest(budget).max(1)));
    let [from, to] = ends.map(|end| style.legible_depth(end, seed, affordable));
    let depth = from.max(to);
    let blend = |index: usize| {
        let Generator(mut pieces) =
            ends[0].blend(ends[1], index as f64 / (morph.frames - 1) as f64);
        pieces.retain(|piece| piece.length() > 0.0);
        Generator(pieces)
    };
    let blends: Vec<Generator> = (0..morph.frames).map(blend).collect();
    let stages: Vec<Vec<Piece>> = blends.iter().map(|blend| blend.grow(seed, depth)).collect();
    let title = |index: usize| {
        let dimension = significant(blends[index].similarity_dimension(), 4);
        format!("Morph {} of {}: dimension {dimension}", index + 1, morph.frames)
    };
    film(style, "morph", 1, &stages, title, context)
}

pub fn tables(case: &Case) -> Vec<ResultTable> {
    let generator = &case.design.generator;
    let mut stages = ResultTable::new("stages", "Pieces at each depth, for a side of 1")
        .text("name")
        .number("pieces")
        .number("longest")
        .number(if case.style == Style::Coastline { "length" } else { "area" });
    let power = if case.style == Style::Gasket { 2 } else { 1 };
    let growth: f64 = generator.0.iter().map(|piece| piece.length().powi(power)).sum();
    let sides = case.style.seed().len() as f64;
    for depth in 0..=case.depth as i32 {
        let count = sides * (generator.count() as f64).powi(depth);
        let longest = generator.scale().powi(depth);
        stages.push(row![depth.to_string(), count, longest, sides * growth.powi(depth)]);
    }

    let pieces =
        ResultTable::new("generator", "The pieces that replace a side from (0, 0) to (1, 0)");
    let mut pieces = ["x0", "y0", "x1", "y1"].into_iter().fold(pieces, ResultTable::number);
    for piece in &generator.0 {
        pieces.push(piece.ends().map(|along| tidied(along).into()).into());
    }
    vec![stages, pieces]
}

pub fn box_chart(boxes: &BoxCount) -> Chart {
    let title = format!("Box counting: dimension {}", significant(boxes.dimension(), 4));
    let fitted = boxes.counts.iter().map(|(size, _)| (*size, boxes.fit.law.at(&[*size])));
    Chart::new("boxes", title, Axis::number("box size").log(), Axis::number("boxes").log())
        .with(Mark::Line, "fit", fitted)
        .with(Mark::Points, "counted", boxes.counts.iter().copied())
}
