//! The risk integral of Hladkyi and Sheiko 2023, equations 2 and 3, for one wind.
//!
//! It is computed in two ways. A [`PointIntegrator`] gives it at a point, and every verdict rests on
//! that. [`raster`] gives it on a whole grid at once, for pictures and contours.

mod area_average;
pub mod blend;
mod boundary_integral;
mod footprint;
pub mod raster;
mod raster_rows;
mod slices;
mod time_subdivision;
mod upper_bounds;

use kurbo::{Point, Rect};
use standoff_core::Result;

pub use area_average::AreaRisk;

use crate::flight::{FailureInterval, Flight};
use crate::geometry::{around, gap, in_units};
use crate::hazard::Harm;
use boundary_integral::Pending;
use footprint::Quadrature;
use time_subdivision::{Impacts, Integrand, Parts, TimeSpan};

/// Impacts more than this many standard deviations away are left out: a chance below 1e-26.
pub const HORIZON: f64 = 11.0;

/// So is whatever adds less than this share to the risk already found at a point.
const NEGLIGIBLE: f64 = 1e-6;

/// However high the risk already found, impacts within this many standard deviations are counted.
const LEAST_HORIZON: f64 = 4.0;

/// A risk below this share of the highest possible is too near the horizon to be accurate,
/// and is given as zero.
const LEAST_CHANCE: f64 = 1e-23;

/// Individual risk over the ground, in one wind.
pub struct Field<'a> {
    roots: Vec<TimeSpan<'a>>,
    periods: usize,
    /// The probability of a failure that can do harm.
    weight: f64,
    /// No risk is higher.
    highest: f64,
}

impl<'a> Field<'a> {
    /// The risk that `harm` brings from `flight`.
    pub fn new(flight: &'a Flight, harm: &'a Harm<'a>) -> Result<Self> {
        Self::widened(flight, harm, |_| 0.0)
    }

    /// The same with no standard deviation below `least_sigma` of its root's index. There is a root
    /// for each outcome of harm, and each landing or component of an interval of failure time.
    fn widened(
        flight: &'a Flight,
        harm: &'a Harm<'a>,
        least_sigma: impl Fn(usize) -> f64,
    ) -> Result<Self> {
        let tabled = flight.intervals.iter().flat_map(|interval| {
            let source = &flight.sources[interval.source];
            let components = source.components_at(interval.time(0.5));
            components.map(move |(index, weight)| {
                (Impacts::Tabled(source, index), interval.scaled(weight))
            })
        });
        let landings = flight.landings.iter().filter(|_| harm.has_zones()).map(|landing| {
            let period = flight.period_of(landing.breakup, landing.second);
            (Impacts::One(&landing.impact), FailureInterval::instant(period, landing.probability))
        });
        let mut roots = Vec::with_capacity(flight.intervals.len());
        for (impacts, interval) in tabled.chain(landings) {
            for (chance, harm) in harm.certain_outcomes() {
                let integrand = Integrand { impacts, harm, least_sigma: least_sigma(roots.len()) };
                roots.push(TimeSpan::new(integrand, interval.scaled(chance))?);
            }
        }
        let mut field = Self { roots, periods: flight.periods.len(), weight: 0.0, highest: 0.0 };
        field.highest = field.harmful().map(|span| span.weight * span.peak).sum();
        field.weight = field.harmful().map(|span| span.weight).sum();
        Ok(field)
    }

    /// The same with no spread below the `least_sigma` of its span, and whether that widened any.
    fn for_map(
        flight: &'a Flight,
        harm: &'a Harm<'a>,
        least_sigma: impl Fn(&TimeSpan) -> f64,
    ) -> Result<(Self, bool)> {
        let exact = Self::new(flight, harm)?;
        if exact.harmful().all(|span| least_sigma(span) <= span.finest.x.min(span.finest.y)) {
            return Ok((exact, false));
        }
        Ok((Self::widened(flight, harm, |index| least_sigma(&exact.roots[index]))?, true))
    }

    fn harmful(&self) -> impl Iterator<Item = &TimeSpan<'a>> {
        self.roots.iter().filter(|span| span.peak * span.weight > 0.0)
    }

    /// The ground outside which the risk is taken as nothing.
    pub fn reach(&self) -> Option<Rect> {
        let reach =
            |span: &TimeSpan| span.bounds.inflate(HORIZON * span.widest.x, HORIZON * span.widest.y);
        around(self.harmful().map(reach))
    }

    /// An integrator of the risk at points. Each thread needs its own.
    pub fn integrator(&self) -> PointIntegrator<'_, 'a> {
        PointIntegrator { field: self, nearest: Vec::new(), pending: Pending::default() }
    }
}

/// Measures a [`Field`] at points.
pub struct PointIntegrator<'f, 'a> {
    field: &'f Field<'a>,
    nearest: Vec<(f64, &'f TimeSpan<'a>)>,
    pending: Pending,
}

/// The risk at one point, as it builds up.
struct Sum<'p> {
    point: Point,
    risk: f64,
    pending: &'p mut Pending,
}

impl Sum<'_> {
    /// The square of the distance, in standard deviations, beyond which `span` adds nothing.
    fn square_horizon(&self, span: &TimeSpan) -> f64 {
        (2.0 * (span.weight / (NEGLIGIBLE * self.risk)).ln())
            .clamp(LEAST_HORIZON * LEAST_HORIZON, HORIZON * HORIZON)
    }

    fn add(&mut self, span: &TimeSpan, square_distance: f64) -> Result<()> {
        let square_horizon = self.square_horizon(span);
        if square_distance > square_horizon {
            return Ok(());
        }
        match span.kept_parts() {
            Some(parts) => {
                self.add_parts(span, parts.as_ref().map_err(Clone::clone)?, square_horizon)
            }
            None => self.add_parts(span, &span.make_parts()?, square_horizon),
        }
    }

    fn add_parts(&mut self, span: &TimeSpan, parts: &Parts, square_horizon: f64) -> Result<()> {
        let point = self.point;
        let horizon = square_horizon.sqrt();
        let here = Rect::from_points(point, point);
        match parts {
            Parts::Nodes(nodes) => {
                let sum = Quadrature { nodes, point, horizon, pending: self.pending };
                self.risk += pulp::Arch::new().dispatch(sum);
            }
            Parts::Spans(spans, middle) => {
                // With a spread far smaller than the zone, a point is mostly far from the edge during
                // the whole span, and so is harmed for certain or not at all.
                let spread = middle.most_sigmas(span.widest);
                let clearance =
                    middle.most_sigmas(span.motion).length() + horizon * spread.x.max(spread.y);
                let worth_asking =
                    span.zone_size() > 2.0 * clearance * span.finest.x.min(span.finest.y);
                let fragments_near = || {
                    span.has_fragments()
                        && in_units(gap(span.track, here), span.widest).length() < horizon
                };
                match worth_asking.then(|| middle.is_deep_inside(point, clearance)).flatten() {
                    Some(true) => self.risk += span.weight,
                    Some(false) if !fragments_near() => {}
                    _ => {
                        for span in spans {
                            self.add(span, span.square_distance(here))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

impl PointIntegrator<'_, '_> {
    /// The risk at `point`. `share` of each period's part in it is added to `by_period`.
    fn measure(&mut self, point: Point, share: f64, by_period: &mut [f64]) -> Result<f64> {
        let here = Rect::from_points(point, point);
        let distances = self.field.harmful().map(|span| (span.square_distance(here), span));
        self.nearest.clear();
        self.nearest.extend(distances.filter(|(square, _)| *square < HORIZON * HORIZON));
        // The nearest come first, so that the rest can be judged negligible.
        self.nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut sum = Sum { point, risk: 0.0, pending: &mut self.pending };
        for (square_distance, span) in &self.nearest {
            let before = sum.risk;
            sum.add(span, *square_distance)?;
            if let Some(period) = by_period.get_mut(span.period()) {
                *period += share * (sum.risk - before);
            }
        }
        Ok(if sum.risk < LEAST_CHANCE * self.field.highest { 0.0 } else { sum.risk })
    }

    /// The risk to `people` at `point`, whose casualties in each period are added to `by_period`.
    pub fn at_point(
        &mut self,
        point: Point,
        people: f64,
        by_period: &mut [f64],
    ) -> Result<AreaRisk> {
        let risk = self.measure(point, people, by_period)?;
        Ok(AreaRisk { mean: risk, worst: risk })
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;
    use pulp::Arch;
    use standoff_core::Context;
    use standoff_core::numerics::linspace;

    use super::footprint::Footprint;
    use super::raster_rows::{Layer, RasterRows, Shape};
    use super::*;
    use crate::geometry::{Cover, Outline};

    #[test]
    fn vector_instructions_change_no_bit() {
        let zone = Outline::disc(500.0, 0.01);
        let sigma = Vec2::new(90.0, 400.0);
        let nodes = [sigma, sigma * 9.0]
            .map(|sigma| (0.5, Footprint::new(Point::ORIGIN, sigma, 0.3, &zone, 30.0)));
        let axis: Vec<f64> = linspace(-3000.0, 2000.0, 75).collect();
        let strips = Layer {
            weight: 1.0,
            mean: Point::ORIGIN,
            sigma,
            reach: sigma * 6.0,
            shape: Shape::Strips(zone.strips(sigma)),
            bounds: zone.bounds().inflate(6.0 * sigma.x, 6.0 * sigma.y),
            fragment_area: 30.0,
            peak: 1.0,
        };
        let cover = Cover::new(&[(0.5, zone.clone())], zone.bounds(), sigma / 4.0);
        let layers =
            [Layer { shape: Shape::Cover(cover.into()), fragment_area: 0.0, ..strips }, strips];
        let compute = |arch: Arch| {
            let mut map = vec![0.0; axis.len() * axis.len()];
            let context = &Context::new();
            arch.dispatch(RasterRows {
                layers: &layers,
                unit: 1.0,
                x: &axis,
                y: &axis,
                values: &mut map,
                context,
            })
            .unwrap();
            let at = |x: &f64| {
                let point = Point::new(*x, 100.0);
                let pending = &mut Pending::default();
                arch.dispatch(Quadrature { nodes: &nodes, point, horizon: HORIZON, pending })
            };
            (map, axis.iter().map(at).collect::<Vec<_>>())
        };
        let widest = compute(Arch::new());
        assert!(widest.0.iter().any(|risk| *risk > 0.5) && widest.1.iter().any(|risk| *risk > 0.3));
        assert!(widest == compute(Arch::Scalar));
    }
}
