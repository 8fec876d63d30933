//! Cuts failure time and beta into cells, and chooses the offsets of each, by flying a few pieces.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;
use kurbo::Vec2;

use super::Release;
use super::node::{self, Node, Spread, Spreads};
use super::offsets::{Directions, Offset, Split};
use crate::bivariate::Covariance;
use crate::earth;
use crate::fall::Sky;

/// The longest cell and the shortest, in seconds.
const LONGEST: f64 = 24.0;
const SHORTEST: f64 = 1.0;

/// The widest cell and the narrowest, as the logarithm of a ratio of betas.
const WIDEST: f64 = 1.6;
const NARROWEST: f64 = 0.15;

/// A cell is cut if its quadratic misplaces an impact by this many standard deviations, or
/// misjudges a standard deviation by this share.
const MOST_MISPLACED: f64 = 0.2;
const MOST_MISJUDGED: f64 = 0.05;

/// It is also cut if a standard deviation changes over its times by more than e to this power, since
/// its offsets must suit them all.
const MOST_SPREADING: f64 = 1.0;

/// An error along the track only moves a failure in time. It is measured against the distance that
/// the impact moves in this many seconds, as well as against the spread.
const TIME_BLUR: f64 = 1.5;

/// The imparted velocity is probed this many standard deviations out...
const PROBE: f64 = 1.5;

/// ...early and late in the cell, towards its heavy end, whose pieces are thrown the farthest...
const PROBED_PLACES: [[f64; 2]; 2] = [[0.15, 0.85], [0.85, 0.85]];

/// ...and split along an axis on which the spread of impacts then changes by these shares.
const SPLITS: [(f64, Split); 3] =
    [(0.07, Split::Five), (0.25, Split::Eleven), (0.6, Split::TwentyOne)];

/// The most offsets of a cell. A break-up at one time has so few cells that it may have more.
const MOST_OFFSETS: usize = 320;
const MOST_OFFSETS_AT_ONE_TIME: usize = 1400;

/// Some times of failure and some betas.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub times: [f64; 2],
    pub log_betas: [f64; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Time,
    Beta,
}

fn at_level(spreads: &Spreads, level: usize) -> Vec<Option<Spread>> {
    spreads.iter().map(|levels| Some(levels.as_ref()?[level])).collect()
}

/// The value at `along`, from 0 to 1, between two `ends`.
pub fn between(ends: [f64; 2], along: f64) -> f64 {
    ends[0] + (ends[1] - ends[0]) * along
}

/// The weights of the values at 0, 1/2 and 1 in their quadratic at `along`.
pub fn quadratic(along: f64) -> [f64; 3] {
    let u = along;
    [(2.0 * u - 1.0) * (u - 1.0), 4.0 * u * (1.0 - u), u * (2.0 * u - 1.0)]
}

/// Their weights in its slope.
pub fn quadratic_slope(along: f64) -> [f64; 3] {
    [4.0 * along - 3.0, 4.0 - 8.0 * along, 4.0 * along - 1.0]
}

/// `ends` in equal parts no longer than `most`, with each cut moved by `snap`.
fn parts(ends: [f64; 2], most: f64, snap: fn(f64) -> f64) -> Vec<[f64; 2]> {
    let count = ((ends[1] - ends[0]) / most).ceil().max(1.0);
    let inner = (1..count as u32).map(|cut| snap(between(ends, f64::from(cut) / count)));
    let cuts: Vec<f64> = [ends[0]].into_iter().chain(inner).chain([ends[1]]).collect();
    cuts.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

impl Cell {
    /// The cells to start from.
    pub fn first(release: &Release) -> Vec<Self> {
        let log_betas = parts(release.class.beta.map(|beta| beta.si().ln()), WIDEST, |cut| cut);
        let of_times = |times| log_betas.iter().map(move |&log_betas| Self { times, log_betas });
        parts(release.times, LONGEST, f64::round).into_iter().flat_map(of_times).collect()
    }

    pub fn duration(&self) -> f64 {
        self.times[1] - self.times[0]
    }

    pub fn log_beta_width(&self) -> f64 {
        self.log_betas[1] - self.log_betas[0]
    }

    /// Its nodes at some fractions of its times and of its betas.
    pub fn nodes<'a>(&self, release: &'a Release, places: &[[f64; 2]]) -> Vec<Node<'a>> {
        let middle = release.trajectory.at(between(self.times, 0.5));
        let sideways = middle.velocity.cross(earth::up(middle.position));
        // Below 1 m/s along the ground, the flight has no direction of its own.
        let across =
            if sideways.length() > 1.0 { sideways } else { release.sky.projection.crossrange };
        let node = |[time, beta]: &[f64; 2]| {
            let beta = between(self.log_betas, *beta).exp();
            Node::new(release, between(self.times, *time), beta, across)
        };
        places.iter().map(node).collect()
    }

    /// The spread at the lowest level of each of `offsets`, at each of `places`.
    fn probe(
        &self,
        release: &Release,
        places: &[[f64; 2]],
        offsets: &[Offset],
    ) -> Vec<Vec<Option<Spread>>> {
        let flown = node::fly(&release.sky.lowest_only(), &self.nodes(release, places), offsets);
        flown.iter().map(|spreads| at_level(spreads, 0)).collect()
    }

    /// What the motion of the impact adds to the spread against which errors are measured.
    fn time_blur(&self, first: &Spread, last: &Spread) -> Covariance {
        let seconds = self.duration().max(TIME_BLUR);
        Covariance::along((last.mean() - first.mean()) * (TIME_BLUR / seconds))
    }

    /// For each level of `sky`, the variable in which the crossing is not a quadratic, if there is one.
    fn roughness(&self, release: &Release, sky: &Sky) -> Vec<Option<Variable>> {
        const QUARTERS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
        let outermost = release.turn.map(|turn| Offset {
            turn: Directions::one(turn.angle.min(FRAC_PI_2), 1.0),
            ..Offset::CENTRAL
        });
        let offsets: Vec<Offset> = [Offset::CENTRAL].into_iter().chain(outermost).collect();
        // The last place has the highest apogee of a climb.
        let places = [
            &QUARTERS.map(|time| [time, 0.5])[..],
            &QUARTERS.map(|beta| [0.5, beta]),
            &[[1.0, 1.0]],
        ];
        let flown = node::fly(sky, &self.nodes(release, &places.concat()), &offsets);
        let of_level = |(level, height): (usize, &f64)| {
            let probed: Vec<Vec<Option<Spread>>> =
                flown.iter().map(|spreads| at_level(spreads, level)).collect();
            if !probed.iter().flatten().flatten().any(|spread| spread.reaches(*height)) {
                return None;
            }
            let blur =
                probed[0][0].zip(probed[4][0]).map(|(first, last)| self.time_blur(&first, &last));
            let is_rough = |line: &[Vec<Option<Spread>>]| {
                (0..offsets.len()).any(|at| {
                    !is_quadratic(line.iter().map(|node| node[at]), blur.unwrap_or_default())
                })
            };
            let area = |spread: Spread| spread.normal().covariance.determinant();
            let spreading = probed[0][0]
                .zip(probed[4][0])
                .map_or(0.0, |(first, last)| (area(first) / area(last)).ln().abs() / 4.0);
            if self.duration() > 1.5 * SHORTEST
                && (spreading > MOST_SPREADING || is_rough(&probed[..5]))
            {
                Some(Variable::Time)
            } else {
                (self.log_beta_width() > 2.0 * NARROWEST && is_rough(&probed[5..10]))
                    .then_some(Variable::Beta)
            }
        };
        sky.levels.iter().enumerate().map(of_level).collect()
    }

    /// The indices of the levels above the lowest that would need it to be cut further.
    pub fn abrupt_levels(&self, release: &Release) -> Vec<usize> {
        if release.sky.levels.len() == 1 {
            return Vec::new();
        }
        let roughness = self.roughness(release, &release.sky);
        (1..roughness.len()).filter(|level| roughness[*level].is_some()).collect()
    }

    /// Its parts, within each of which the crossing of the lowest level is a quadratic of time and of
    /// the logarithm of beta.
    pub fn refined(&self, release: &Release) -> Vec<Self> {
        let Some(variable) = self.roughness(release, &release.sky.lowest_only())[0] else {
            return vec![*self];
        };
        let halves = if variable == Variable::Time {
            let cut = between(self.times, 0.5).round();
            [[self.times[0], cut], [cut, self.times[1]]].map(|times| Self { times, ..*self })
        } else {
            let [least, most] = self.log_betas;
            let cut = least.midpoint(most);
            [[least, cut], [cut, most]].map(|log_betas| Self { log_betas, ..*self })
        };
        halves.iter().flat_map(|half| half.refined(release)).collect()
    }

    /// Offsets that are each small enough for the impact to follow them linearly.
    pub fn offsets(&self, release: &Release) -> Vec<Offset> {
        let imparted = |step: DVec3| Offset { mean: step * PROBE, ..Offset::CENTRAL };
        let turned = release.turn.into_iter().flat_map(|turn| {
            let direction = move |around| Directions::one(turn.angle.min(FRAC_PI_2), around);
            [0.0, FRAC_PI_2, PI, -FRAC_PI_2]
                .map(|around| Offset { turn: direction(around), ..Offset::CENTRAL })
        });
        let probes: Vec<Offset> = [Offset::CENTRAL]
            .into_iter()
            .chain(DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).map(imparted))
            .chain(turned)
            .collect();
        let probed = self.probe(release, &PROBED_PLACES, &probes);
        let blur = probed[0][0]
            .zip(probed[1][0])
            .map(|(early, late)| self.time_blur(&early, &late))
            .unwrap_or_default();

        let mut turn_reach = 0.0_f64;
        let mut nonlinearities = [0.0_f64; 3];
        for spreads in &probed {
            let Some(central) = spreads[0] else { continue };
            let covariance = central.normal().covariance + blur;
            let (imparted, turned) = spreads[1..].split_at(6);
            for spread in turned.iter().flatten() {
                turn_reach = turn_reach.max(covariance.distance(spread.mean() - central.mean()));
            }
            for (most, either_way) in nonlinearities.iter_mut().zip(imparted.chunks(2)) {
                let changes = either_way
                    .iter()
                    .flatten()
                    .map(|one| misjudgement(covariance, one.normal().covariance + blur));
                *most = changes.fold(*most, f64::max);
            }
        }
        let turn = release.turn.map_or(vec![Directions::STRAIGHT], |turn| {
            Directions::of(turn, turn_reach * (turn.angle / FRAC_PI_2).max(1.0))
        });
        let most = if self.duration() > 0.0 { MOST_OFFSETS } else { MOST_OFFSETS_AT_ONE_TIME };
        Offset::product(&turn, splits(nonlinearities, most / turn.len()))
    }
}

/// The splits that these `nonlinearities` ask for, the greatest first, in `most` parts at most.
fn splits(nonlinearities: [f64; 3], most: usize) -> [Split; 3] {
    let mut order = [0, 1, 2];
    order.sort_by(|a, b| nonlinearities[*b].total_cmp(&nonlinearities[*a]));
    let mut splits = [Split::Whole; 3];
    for (least, split) in SPLITS {
        for axis in order.into_iter().filter(|axis| nonlinearities[*axis] > least) {
            let mut finer = splits;
            finer[axis] = split;
            if finer.iter().map(|split| split.count()).product::<usize>() <= most {
                splits = finer;
            }
        }
    }
    splits
}

/// The greatest share by which a standard deviation of `other` differs from that of `own`, in any
/// direction, as a logarithm.
fn misjudgement(own: Covariance, other: Covariance) -> f64 {
    // The eigenvalues of `other` over `own` have this mean and this product.
    let mean = (own.yy * other.xx - 2.0 * own.xy * other.xy + own.xx * other.yy)
        / (2.0 * own.determinant());
    let product = other.determinant() / own.determinant();
    let greater = mean + (mean * mean - product).max(0.0).sqrt();
    greater.ln().max((greater / product).ln()) / 2.0
}

/// Whether five spreads in even steps follow the quadratic through the first, the middle and the
/// last. They do if none comes down, and do not if only some do.
fn is_quadratic(line: impl Iterator<Item = Option<Spread>>, blur: Covariance) -> bool {
    let landed: Vec<Spread> = line.flatten().collect();
    let [first, early, middle, late, last] = &landed[..] else { return landed.is_empty() };
    [(early, 0.25), (late, 0.75)].into_iter().all(|(flown, along)| {
        let guess = Spread::blend([first, middle, last], quadratic(along));
        let covariance = flown.normal().covariance + blur;
        let miss: Vec2 = guess.mean() - flown.mean();
        covariance.distance(miss) < MOST_MISPLACED
            && misjudgement(covariance, guess.normal().covariance + blur) < MOST_MISJUDGED
    })
}
