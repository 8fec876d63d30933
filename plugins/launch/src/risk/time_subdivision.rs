//! Intervals of failure time, cut until the impact moves only a little within each.
//!
//! An impact point can sweep thousands of standard deviations between two rows of a table. Spans
//! form a tree that is grown only where somebody stands, so that costs little.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use kurbo::{Point, Rect, Vec2};
use standoff_core::Result;

use super::footprint::Footprint;
use super::slices::Precision;
use crate::flight::{FailureInterval, Impact, ImpactSource};
use crate::gauss;
use crate::geometry::{Outline, gap, in_units};
use crate::hazard::Harm;

/// The most change, in standard deviations, that one quadrature rule is asked to follow.
const MOST_CHANGE: f64 = 4.0;

/// The most parts that a span is cut into at once.
const MOST_PARTS: f64 = 4.0;

/// Spans this deep in the tree keep no parts, which bounds its memory.
const KEPT_DEPTH: u32 = 4;

/// Spans this deep are not cut again: they lie across a jump in a script's zone.
const MOST_DEPTH: u32 = 20;

/// How closely a zone's outline follows its formula, in standard deviations. The chance of harm
/// then errs by about this times the depth of the tail, which is 0.1 % at 5 deviations.
const OUTLINE_TOLERANCE: f64 = 2e-4;

/// The same for a flown piece, whose place is itself known less closely.
const FLOWN_OUTLINE_TOLERANCE: f64 = 2e-3;

/// The rules of [`gauss`] are sized for a density that changes e-fold in 1/7 of a deviation. A change
/// of shape is put on that scale as the distance that would change the chance as much: so many
/// deviations for each e-fold growth of the spread, and for a zone that grows by its own size. Both
/// are empirical, and held by the tests against an independent integrator.
const SIGMAS_PER_SPREADING: f64 = 6.0;
const SIGMAS_PER_ZONE_GROWTH: f64 = 9.0;

/// The depth of tail that a quadrature is sized for, as a multiple of the 7 deviations of [`gauss`].
/// Places, which the verdict rests on, get about 8. A map gets about 4, as it pays for every node.
const PLACE_DEPTH: f64 = 1.15;
const MAP_DEPTH: f64 = 0.6;

/// The impact of a failure at one instant, in metres.
pub struct Instant {
    pub mean: Point,
    pub sigma: Vec2,
    pub correlation: f64,
    pub zone: Outline,
    pub fragment_area: f64,
}

impl Instant {
    /// No point is more likely than this to be harmed.
    pub fn peak(&self) -> f64 {
        let spread = TAU * self.sigma.x * self.sigma.y * (1.0 - self.correlation.powi(2)).sqrt();
        ((self.zone.area() + self.fragment_area) / spread).min(1.0)
    }

    fn footprint(&self) -> Footprint {
        Footprint::new(self.mean, self.sigma, self.correlation, &self.zone, self.fragment_area)
    }
}

/// One normal of impacts.
#[derive(Clone, Copy)]
pub enum Impacts<'a> {
    /// The component of a source with this index, which moves with the time of failure.
    Tabled(&'a ImpactSource, usize),
    /// That of a flown piece with propellant. Only its zones count here.
    One(&'a Impact),
}

/// The function of failure time that is integrated: one normal of impacts, and its harm.
#[derive(Clone, Copy)]
pub struct Integrand<'a> {
    pub impacts: Impacts<'a>,
    pub harm: Harm<'a>,
    /// A spread below this is widened to it.
    pub least_sigma: f64,
}

impl Integrand<'_> {
    pub fn impact_at(&self, time: f64) -> Impact {
        match self.impacts {
            Impacts::Tabled(source, component) => source.component_at(component, time),
            Impacts::One(impact) => *impact,
        }
    }

    /// The standard deviations of one of its impacts, once widened.
    pub fn sigma(&self, impact: &Impact) -> Vec2 {
        let sigma = impact.sigma_metres();
        Vec2::new(sigma.x.max(self.least_sigma), sigma.y.max(self.least_sigma))
    }

    /// The zone of `harm` about one of its impacts, to within `tolerance` metres.
    pub fn zone(&self, harm: &Harm, impact: &Impact, tolerance: f64) -> Result<Outline> {
        match self.impacts {
            Impacts::Tabled(source, _) => harm.zone(source, impact, tolerance),
            Impacts::One(_) => harm.zone_of_piece(impact, tolerance),
        }
    }

    pub fn at(&self, time: f64) -> Result<Instant> {
        let impact = self.impact_at(time);
        let sigma = self.sigma(&impact);
        let correlation = impact.correlation;
        let finest = sigma.x.min(sigma.y) * (1.0 - correlation.abs()).sqrt();
        let tolerance = match self.impacts {
            Impacts::Tabled(..) => OUTLINE_TOLERANCE,
            Impacts::One(_) => FLOWN_OUTLINE_TOLERANCE,
        };
        let zone = self.zone(&self.harm, &impact, tolerance * finest)?;
        Ok(Instant {
            mean: impact.mean_metres(),
            sigma,
            correlation,
            zone,
            fragment_area: self.fragment_area(),
        })
    }

    fn fragment_area(&self) -> f64 {
        match self.impacts {
            Impacts::Tabled(source, _) => self.harm.fragment_area(source).si(),
            Impacts::One(_) => 0.0,
        }
    }
}

/// What a span is made of.
pub enum Parts<'a> {
    /// Shorter spans, and the footprint at the middle of them all.
    Spans(Vec<TimeSpan<'a>>, Footprint),
    /// The nodes of a quadrature, with their probabilities.
    Nodes(Vec<(f64, Footprint)>),
}

/// A node of the quadrature over the time of failure.
#[derive(Clone, Copy)]
pub struct TimeNode {
    pub probability: f64,
    /// In seconds.
    pub time: f64,
}

/// An interval of failure time, with bounds on what a failure within it can do.
pub struct TimeSpan<'a> {
    integrand: Integrand<'a>,
    interval: FailureInterval,
    depth: u32,
    /// The size of the largest zone of the span at the root.
    zone_size: f64,
    /// The probability of a failure within it.
    pub weight: f64,
    /// It holds the zone of every mean impact.
    pub bounds: Rect,
    /// It holds every mean impact.
    pub track: Rect,
    /// Its spread is nowhere narrower than the unslanted one with these standard deviations...
    pub finest: Vec2,
    /// ...and nowhere wider than this one.
    pub widest: Vec2,
    /// The logarithm of the factor by which its spread changes.
    spreading: f64,
    /// No failure within it is more likely than this to harm any one point.
    pub peak: f64,
    /// How far the zone's edge moves, in metres along each axis.
    pub motion: Vec2,
    parts: OnceLock<Result<Parts<'a>>>,
}

impl<'a> TimeSpan<'a> {
    /// A root of the tree.
    pub fn new(integrand: Integrand<'a>, interval: FailureInterval) -> Result<Self> {
        Self::at_depth(integrand, interval, 0, 0.0)
    }

    fn at_depth(
        integrand: Integrand<'a>,
        interval: FailureInterval,
        depth: u32,
        size: f64,
    ) -> Result<Self> {
        let at = |along: f64| integrand.at(interval.time(along));
        let first = &at(0.0)?;
        let later = match integrand.impacts {
            Impacts::Tabled(..) => Some([at(0.5)?, at(1.0)?]),
            Impacts::One(_) => None,
        };
        let [middle, last] = later.as_ref().map_or([first; 2], |later| later.each_ref());
        let instants = [first, middle, last];
        let boxes = instants.map(|instant| instant.zone.bounds());
        let zones = boxes[0].union(boxes[1]).union(boxes[2]);
        let track = Rect::from_points(first.mean, last.mean).union_pt(middle.mean);
        let growth = edge_shift(&first.zone, &middle.zone) + edge_shift(&middle.zone, &last.zone);
        let a = first.sigma;
        let b = last.sigma;
        let least = Vec2::new(a.x.min(b.x), a.y.min(b.y));
        let most = Vec2::new(a.x.max(b.x), a.y.max(b.y));
        let slant = first.correlation.abs().max(last.correlation.abs());
        let finest = least * (1.0 - slant).sqrt();
        let slanting = (first.correlation.atanh() - last.correlation.atanh()).abs();
        let area = instants.iter().map(|instant| instant.zone.area()).fold(0.0, f64::max);
        Ok(Self {
            integrand,
            interval,
            depth,
            zone_size: size.max(zones.width()).max(zones.height()),
            weight: interval.probability(),
            bounds: Rect::new(
                track.x0 + zones.x0.min(0.0),
                track.y0 + zones.y0.min(0.0),
                track.x1 + zones.x1.max(0.0),
                track.y1 + zones.y1.max(0.0),
            ),
            track,
            finest,
            widest: most * (1.0 + slant).sqrt(),
            // Under a strong slant, a change of the ratio of the two deviations turns a thin ellipse.
            spreading: (most.x / least.x).max(most.y / least.y).ln() / (1.0 - slant).sqrt()
                + slanting,
            peak: ((area + first.fragment_area) / (TAU * finest.x * finest.y)).min(1.0),
            motion: track.size().to_vec2() + growth,
            parts: OnceLock::new(),
        })
    }

    pub fn integrand(&self) -> &Integrand<'a> {
        &self.integrand
    }

    /// The period of flight that it lies in.
    pub fn period(&self) -> usize {
        self.interval.period
    }

    /// The size of its largest zone.
    pub fn zone_size(&self) -> f64 {
        self.zone_size
    }

    /// How closely its place is known, and so is worth drawing.
    pub fn precision(&self) -> Precision {
        match self.integrand.impacts {
            Impacts::Tabled(..) => Precision::Exact,
            Impacts::One(_) => Precision::Rough,
        }
    }

    /// Whether anything falls in pieces.
    pub fn has_fragments(&self) -> bool {
        self.integrand.fragment_area() > 0.0
    }

    /// The square of the least distance from any of its zones to `place`, in standard deviations.
    #[inline(always)]
    pub fn square_distance(&self, place: Rect) -> f64 {
        in_units(gap(self.bounds, place), self.widest).hypot2()
    }

    /// How much a point's chance can change along it, as a distance in standard deviations.
    pub fn change(&self) -> f64 {
        let growth = (self.motion - self.track.size().to_vec2()).length();
        // A zone far smaller than the spread still changes the chance through its area.
        let swelling =
            if growth > 0.0 { SIGMAS_PER_ZONE_GROWTH * growth / self.zone_size } else { 0.0 };
        in_units(self.motion, self.finest).length()
            + SIGMAS_PER_SPREADING * self.spreading
            + swelling
    }

    /// Its parts, if it is near enough to the root to keep them.
    #[inline(always)]
    pub fn kept_parts(&self) -> Option<&Result<Parts<'a>>> {
        (self.depth < KEPT_DEPTH).then(|| self.parts.get_or_init(|| self.make_parts()))
    }

    /// Its parts, made afresh.
    pub fn make_parts(&self) -> Result<Parts<'a>> {
        if let Some(spans) = self.cut(MOST_CHANGE)? {
            return Ok(Parts::Spans(
                spans,
                self.integrand.at(self.interval.time(0.5))?.footprint(),
            ));
        }
        let footprint = |TimeNode { probability, time }| {
            Ok((probability, self.integrand.at(time)?.footprint()))
        };
        Ok(Parts::Nodes(self.nodes(PLACE_DEPTH).map(footprint).collect::<Result<_>>()?))
    }

    /// Every node of its quadrature for a map.
    pub fn map_nodes(&self) -> Result<Vec<TimeNode>> {
        // A map visits every span, and a few long rules need fewer nodes than many short ones.
        match self.cut(4.0 * MOST_CHANGE)? {
            Some(spans) => {
                Ok(spans.iter().map(Self::map_nodes).collect::<Result<Vec<_>>>()?.concat())
            }
            None => Ok(self.nodes(MAP_DEPTH).collect()),
        }
    }

    fn cut(&self, most_change: f64) -> Result<Option<Vec<Self>>> {
        let count = (self.change() / most_change).ceil().min(MOST_PARTS);
        if count <= 1.0 || self.depth >= MOST_DEPTH {
            return Ok(None);
        }
        let part = |index: u32| {
            let interval =
                self.interval.part(f64::from(index) / count, f64::from(index + 1) / count);
            Self::at_depth(self.integrand, interval, self.depth + 1, self.zone_size)
        };
        (0..count as u32).map(part).collect::<Result<_>>().map(Some)
    }

    fn nodes(&self, tail_depth: f64) -> impl Iterator<Item = TimeNode> {
        let change = if self.depth >= MOST_DEPTH { 0.0 } else { self.change() };
        gauss::nodes_for(tail_depth * change, 1).map(|(along, weight)| {
            let probability = weight * self.interval.duration() * self.interval.density(along);
            TimeNode { probability, time: self.interval.time(along) }
        })
    }
}

/// How far the edge of a zone moves in becoming another, along each axis.
fn edge_shift(from: &Outline, to: &Outline) -> Vec2 {
    let a = from.bounds();
    let b = to.bounds();
    let sides = [Vec2::new(a.x0 - b.x0, a.y0 - b.y0), Vec2::new(a.x1 - b.x1, a.y1 - b.y1)];
    // A script may move a polygon's vertices and leave its bounds alone.
    let alike = !from.is_curved() && !to.is_curved() && from.pieces().len() == to.pieces().len();
    let vertices =
        from.pieces().iter().zip(to.pieces()).filter(|_| alike).map(|(a, b)| a.p0 - b.p0);
    let larger =
        |most: Vec2, next: Vec2| Vec2::new(most.x.max(next.x.abs()), most.y.max(next.y.abs()));
    sides.into_iter().chain(vertices).fold(Vec2::ZERO, larger)
}
