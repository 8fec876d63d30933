//! Chooses the grids on which a field is computed.

use kurbo::{Point, Rect};
use standoff_core::outcome::Spacing;
use standoff_core::schema::Declaration;
use standoff_core::units::Length;
use standoff_core::{All, Inputs, Param, Result, declare};

use crate::geometry::around;
use crate::risk::raster::{Extent, Nodes, PeakKind};

const DOWNRANGE: Param<[Length; 2]> = Param::new(
    "map.downrange",
    "The first and last downrange of the maps; without it, they hold the whole danger zone",
)
.at_least("-20000 km")
.at_most("20000 km")
.unit("km")
.optional();
const CROSSRANGE: Param<[Length; 2]> =
    Param::new("map.crossrange", "Their first and last crossrange")
        .at_least("-20000 km")
        .at_most("20000 km")
        .unit("km")
        .optional();
const CELLS: Param<Vec<u32>> = Param::new(
    "map.cells",
    "The cells along each side of a map, or downrange and crossrange; without it 512, or 256 for a rose",
)
.at_least("2")
.at_most("4096")
.optional();

/// Up to this many winds are mapped one by one.
pub const FEW_WINDS: usize = 4;

/// A map takes in the ground whose risk is down to this factor below what is notable.
const MARGIN: f64 = 100.0;

/// Contour nodes are this many to a standard deviation, unless that is more than so many to a zone.
const NODES_PER_SIGMA: f64 = 1.5;
const MOST_NODES_PER_ZONE: f64 = 200.0;

/// Away from where it is needed, the step between nodes grows by this share of the distance.
const GRADING: f64 = 0.2;

/// If that gives too many nodes, every step is made this much longer, again and again.
const COARSENING: f64 = 1.3;

pub fn parameters() -> Vec<Declaration> {
    declare![DOWNRANGE, CROSSRANGE, CELLS]
}

/// What a study asks of its maps.
#[derive(Clone, Copy, Debug)]
pub struct GridLayout {
    ranges: [Option<[Length; 2]>; 2],
    cells: Option<[usize; 2]>,
}

impl GridLayout {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let range = |param: &Param<[Length; 2]>| match inputs.optional(param)? {
            Some([first, last]) if (last - first).si() < 1e-3 => Err(inputs
                .problem(param, "the range does not rise")
                .help("put the lower value first")
                .into()),
            range => Ok(range),
        };
        let cells = inputs.optional(&CELLS).and_then(|cells| match cells.as_deref() {
            None => Ok(None),
            Some(&[side]) => Ok(Some([side as usize; 2])),
            Some(&[along, across]) => Ok(Some([along as usize, across as usize])),
            Some(_) => Err(inputs
                .problem(&CELLS, "expected one number or two")
                .help("as in 512, or [1024, 256]")
                .into()),
        });
        let (downrange, crossrange, cells) =
            (range(&DOWNRANGE), range(&CROSSRANGE), cells).all()?;
        Ok(Self { ranges: [downrange, crossrange], cells })
    }

    /// The axes of a picture of a field that is the sum over `winds` winds: the whole, then finer
    /// insets wherever its cells are too coarse. The field is dangerous from `level`.
    pub fn pictures(&self, extents: &[Extent], level: f64, winds: usize) -> Vec<[Spacing; 2]> {
        // Frame what could be dangerous, or failing that what is highest, down to well below it.
        let highest = extents.iter().map(|extent| extent.peak).fold(0.0, f64::max);
        let notable = level.min(highest / MARGIN);
        let ground = |is_shown: &dyn Fn(&Extent) -> bool| {
            let is_notable =
                |extent: &Extent| extent.peak > notable || extent.peak_kind == PeakKind::Local;
            let shown = extents.iter().filter(|extent| is_notable(extent) && is_shown(extent));
            around(shown.filter_map(|extent| extent.reaching(notable / MARGIN)))
        };
        let whole =
            ground(&|_| true).unwrap_or(Rect::new(-1e3, -1e3, 1e3, 1e3)).union_pt(Point::ORIGIN);
        let [x, y] = self.ranges.map(|range| range.map(|ends| ends.map(Length::si)));
        let [x0, x1] = x.unwrap_or([whole.x0, whole.x1]);
        let [y0, y1] = y.unwrap_or([whole.y0, whole.y1]);
        let mut frame = Rect::new(x0, y0, x1, y1);
        let axes = |frame: Rect, [along, across]: [usize; 2]| {
            [Spacing::new(frame.x0, frame.x1, along), Spacing::new(frame.y0, frame.y1, across)]
        };
        let mut pictures = vec![axes(frame, self.cells.unwrap_or([side_for(winds); 2]))];
        // An inset is worth its cost if its cells have at most a quarter of the area of the last.
        while let [.., [x, y]] = pictures[..]
            && pictures.len() < 3
            && let Some(coarse) =
                ground(&|extent| extent.finest.x < x.step() || extent.finest.y < y.step())
            && let inset = coarse.intersect(frame)
            && let cells = side_for(winds) / 2
            && inset.area() > 0.0
            && inset.area() < (cells * cells) as f64 * x.step() * y.step() / 4.0
        {
            frame = inset;
            pictures.push(axes(frame, [cells; 2]));
        }
        pictures
    }
}

/// The field of a rose is smooth, and costs more.
fn side_for(winds: usize) -> usize {
    if winds <= FEW_WINDS { 512 } else { 256 }
}

/// Nodes for tracing contours down to `level`, closest where the field changes fastest. They do not
/// depend on what the study asks of its maps, so neither does the danger area.
pub fn contour_nodes(extents: &[Extent], level: f64, winds: usize) -> Option<Nodes> {
    let reaching =
        extents.iter().filter_map(|extent| Some((extent, extent.reaching(level / 2.0)?)));
    let needs = |axis: fn(Point) -> f64| {
        let need = |(extent, ground): (&Extent, Rect)| Need {
            from: axis(Point::new(ground.x0, ground.y0)),
            to: axis(Point::new(ground.x1, ground.y1)),
            step: (axis(extent.finest.to_point()) / NODES_PER_SIGMA)
                .max(extent.zone_size / MOST_NODES_PER_ZONE),
        };
        reaching.clone().map(need).collect::<Vec<_>>()
    };
    let most = 2 * side_for(winds);
    Some(Nodes { x: graded(&needs(|at| at.x), most)?, y: graded(&needs(|at| at.y), most)? })
}

/// A span of an axis, and the step that it needs.
struct Need {
    from: f64,
    to: f64,
    step: f64,
}

/// At most `most` nodes over all `needs`, in steps that grow gently away from the finest.
fn graded(needs: &[Need], most: usize) -> Option<Vec<f64>> {
    const FEWEST: f64 = 128.0;
    let first = needs.iter().map(|need| need.from).reduce(f64::min)?;
    let last = needs.iter().map(|need| need.to).reduce(f64::max)?;
    let step_at = |at: f64| {
        let steps = needs
            .iter()
            .map(|need| need.step + GRADING * (need.from - at).max(at - need.to).max(0.0));
        steps.fold((last - first) / FEWEST, f64::min)
    };
    (0..).find_map(|attempt| {
        let next = |at: &f64| (*at < last).then(|| at + step_at(*at) * COARSENING.powi(attempt));
        let nodes: Vec<f64> = std::iter::successors(Some(first), next).take(most + 1).collect();
        (nodes.len() <= most).then_some(nodes)
    })
}
