//! Upper bounds on the risk over a piece of ground, which cost far less than its integral.

use kurbo::{Circle, Point, Rect, Shape};
use standoff_core::Result;

use super::time_subdivision::{Parts, TimeSpan};
use super::{AreaRisk, HORIZON, PointIntegrator};

impl TimeSpan<'_> {
    /// It adds no more than this to the risk anywhere in `place`.
    fn ceiling(&self, place: Rect) -> f64 {
        match self.square_distance(place) {
            square if square > HORIZON * HORIZON => 0.0,
            square => self.weight * self.peak * (-square / 2.0).exp(),
        }
    }

    /// The same for `disc`, from each of its impacts in turn unless it is below `slight` as it is.
    fn close_ceiling(&self, disc: Circle, slight: f64) -> Result<f64> {
        let rough = self.ceiling(disc.bounding_box());
        let Some(parts) = (rough > slight).then(|| self.kept_parts()).flatten() else {
            return Ok(rough);
        };
        let close: f64 = match parts.as_ref().map_err(Clone::clone)? {
            Parts::Spans(spans, _) => {
                spans.iter().map(|span| span.close_ceiling(disc, slight)).sum::<Result<f64>>()?
            }
            Parts::Nodes(nodes) => nodes.iter().map(|(weight, at)| weight * at.ceiling(disc)).sum(),
        };
        Ok(close.min(rough))
    }
}

impl PointIntegrator<'_, '_> {
    /// The risk is nowhere above this within `place`.
    pub fn ceiling(&self, place: Rect) -> f64 {
        self.field.harmful().map(|span| span.ceiling(place)).sum()
    }

    /// The same for `disc`, closer and at about the cost of the risk at a point. Parts of the flight
    /// that can add no more than `slight` are not looked into.
    pub fn close_ceiling(&self, disc: Circle, slight: f64) -> Result<f64> {
        self.field.harmful().map(|span| span.close_ceiling(disc, slight)).sum()
    }

    /// Bounds on the risk over a disc, given the `risk` at its `centre`, with no integral.
    ///
    /// Moving a person by `e` standard deviations multiplies a normal tail that lies `z` out by less
    /// than exp(e (z + 0.8)), where 0.8 is sqrt(2 / pi) rounded up. A tail of chance p lies no
    /// farther out than z = sqrt(2 ln(1 / p)). The mean of exp(x cos a) over a disc is below
    /// exp(x^2 / 8).
    pub fn ceiling_around(&self, centre: Point, radius: f64, risk: f64) -> AreaRisk {
        // A span that can add less than this share of the risk is counted at its own ceiling.
        const SLIGHT: f64 = 1e-3;
        let disc = Rect::from_center_size(centre, (2.0 * radius, 2.0 * radius));
        let mut ceiling = 0.0;
        let mut slight = 0.0;
        let mut weight = 0.0;
        let mut finest = f64::INFINITY;
        for span in self.field.harmful() {
            let most = span.ceiling(disc);
            ceiling += most;
            if most <= SLIGHT * risk {
                slight += most;
            } else {
                weight += span.weight;
                finest = finest.min(span.finest.x).min(span.finest.y);
            }
        }
        if risk == 0.0 {
            return AreaRisk { mean: ceiling, worst: ceiling };
        }
        let rise = radius / finest * ((2.0 * (weight / risk).max(1.0).ln()).sqrt() + 0.8);
        let bound = |exponent: f64| (risk * exponent.exp() + slight).min(ceiling).max(risk);
        AreaRisk { mean: bound(rise.min(rise * rise / 8.0)), worst: bound(rise) }
    }
}
