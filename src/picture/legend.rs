//! The steps of a map's legend.

use standoff_core::outcome::{Axis, Map, Scale, Shading};
use standoff_core::text::significant;

use super::Span;

/// Values cut into at most as many steps as the ramp has shades.
#[derive(Clone, Debug, PartialEq)]
pub struct Legend {
    /// The least value of each step, in coherent SI, and its label.
    steps: Vec<(f64, String)>,
}

impl Legend {
    /// The shades in ASCII, from least to most.
    pub const RAMP: [char; 9] = ['.', ':', '-', '=', '+', '*', '%', '#', '@'];

    pub fn of(map: &Map) -> Self {
        let scale = map.value.scale;
        let floor = match map.shading {
            Shading::Silhouette => return Self { steps: vec![(f64::MIN_POSITIVE, String::new())] },
            Shading::Above(floor) => Some(floor),
            _ => None,
        };
        let drawable = |v: &&f64| v.is_finite() && (scale == Scale::Linear || **v > 0.0);
        let values = || map.grids.iter().flat_map(|grid| grid.values()).filter(drawable).copied();
        let largest =
            map.grids.iter().filter_map(|grid| grid.largest_in(grid.extent())).reduce(f64::max);
        let most = largest
            .filter(|most| drawable(&most))
            .unwrap_or_else(|| values().fold(f64::MIN, f64::max));
        let least = floor.unwrap_or_else(|| {
            let least = values().fold(f64::MAX, f64::min);
            if scale == Scale::Log { least.max(most * 1e-8) } else { least }
        });
        Self::between(
            &map.value,
            [least, most],
            floor,
            map.contours.first().map(|contour| contour.level),
        )
    }

    /// For values of `axis` from `least` to `most`, in coherent SI. Those below a `floor` have no shade.
    pub fn between(
        axis: &Axis,
        [least, most]: [f64; 2],
        floor: Option<f64>,
        deciding_level: Option<f64>,
    ) -> Self {
        let Axis { unit, scale, .. } = axis;
        let Some(span) =
            Span::of([least, most].map(|si| unit.count(si)), *scale).filter(|_| most >= least)
        else {
            let only = floor.map(|floor| (floor, significant(unit.count(floor), 3)));
            return Self { steps: vec![only.unwrap_or((f64::NEG_INFINITY, "0".to_owned()))] };
        };
        let step =
            |si: f64| (si, span.label(significant(unit.count(si), 4).parse().unwrap_or(0.0)));
        let mut edges: Vec<f64> =
            span.ticks(Self::RAMP.len()).into_iter().map(|tick| unit.of(tick).si()).collect();
        edges.retain(|edge| *edge > least + 1e-9 * least.abs() && *edge <= most);
        // The deciding level is always the edge of a step, so that no shade straddles it.
        if let Some(level) = deciding_level.filter(|level| *level > least && *level <= most) {
            let apart = |edge: &f64| {
                (span.fraction(unit.count(*edge)) - span.fraction(unit.count(level))).abs()
            };
            edges.retain(|edge| apart(edge) > 0.04);
            edges.insert(edges.partition_point(|edge| *edge < level), level);
        }
        edges.truncate(Self::RAMP.len() - 1);
        let first = match (floor, edges.first()) {
            (Some(floor), _) => step(floor),
            (None, Some(edge)) => (f64::NEG_INFINITY, format!("<{}", step(*edge).1)),
            (None, None) => (f64::NEG_INFINITY, step(most).1),
        };
        Self { steps: [first].into_iter().chain(edges.into_iter().map(step)).collect() }
    }

    /// The least value that is shaded.
    pub fn floor(&self) -> f64 {
        self.steps[0].0
    }

    /// The shade of `value`, as an index into the ramp.
    pub fn shade(&self, value: f64) -> Option<usize> {
        self.steps
            .partition_point(|(edge, _)| *edge <= value)
            .checked_sub(1)
            .map(|step| self.spread(step))
    }

    /// Each step's shade and the label of its least value.
    pub fn legend(&self) -> impl Iterator<Item = (usize, &str)> {
        self.steps.iter().enumerate().map(|(step, (_, label))| (self.spread(step), label.as_str()))
    }

    /// Few steps still use the whole ramp, and a lone one takes its middle.
    fn spread(&self, step: usize) -> usize {
        let top = Self::RAMP.len() - 1;
        (step * top).checked_div(self.steps.len() - 1).unwrap_or(top / 2)
    }
}
