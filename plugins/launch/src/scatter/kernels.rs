//! Flies the nodes of a cell, and interpolates them to kernels in small steps of time and beta.

use kurbo::Vec2;
use standoff_core::numerics::normal;
use standoff_core::units::Speed;

use super::cell::{Cell, between, quadratic, quadratic_slope};
use super::node::{self, APOGEE_SIGMAS, Spread, settling_height, share_of_sink};
use super::{Arrival, Crossings, Pieces, Release, Scatter, step_variance};
use crate::bivariate::Covariance;
use crate::gauss;
use crate::merge::{Merger, Resolution};

/// A step moves the impact by this many standard deviations, unless that would need too many.
const STEP_SIGMAS: f64 = 2.0;
const MOST_STEPS_A_SECOND: f64 = 3.0;
const MOST_BETA_STEPS: f64 = 10.0;

/// The widest step of the logarithm of beta. The wind's share of a spread changes by half as much.
const WIDEST_BETA_STEP: f64 = 0.22;

/// The fewest steps of time in a cell, over which the spread itself may change.
const FEWEST_STEPS: f64 = 4.0;

/// A level is clear once pieces that are this many standard deviations slow have passed.
const CLEAR_SIGMAS: f64 = 3.0;

/// A time of fall is lengthened by this factor for a level's clearing, which covers the integrator's error.
const CLEAR_MARGIN: f64 = 1.01;

/// The least speed downwards that counts against an aircraft, in m/s (second-hand, from RCC 321-07).
const LEAST_SINK: f64 = 1.0;

/// The spreads of one offset at one level, at three times by three betas.
type Nodes<'a> = [[&'a Spread; 3]; 3];

/// One step of failure time.
struct TimeStep {
    /// The whole second of flight that it lies in.
    second: u32,
    /// Its end, from lift-off.
    end: f64,
    probability: f64,
    /// The weights of the cell's three times in a value at its middle, and in the change over it.
    weights: [f64; 3],
    change_weights: [f64; 3],
    /// In one piece.
    propellant: f64,
}

/// One step of beta, for one offset and one level.
struct BetaStep {
    log_beta: f64,
    log_beta_width: f64,
    /// The expected number of its pieces in a break-up.
    count: f64,
    /// At each of the cell's three times: the spread, and how far its mean moves over the step.
    spreads: [Spread; 3],
    motions: [Vec2; 3],
    settling_height: f64,
}

/// Where the pieces of `cell` come down. The levels with the indices in `skipped` are left empty.
pub fn of(release: &Release, cell: &Cell, skipped: &[usize]) -> Scatter {
    let offsets = cell.offsets(release);
    let fractions = |width: f64| if width > 0.0 { &[0.0, 0.5, 1.0][..] } else { &[0.0] };
    let times = fractions(cell.duration());
    let betas = fractions(cell.log_beta_width());
    let places: Vec<[f64; 2]> =
        times.iter().flat_map(|time| betas.iter().map(|beta| [*time, *beta])).collect();
    let flown = node::fly(&release.sky, &cell.nodes(release, &places), &offsets);
    let nodes = |offset: usize, level: usize| -> Option<Nodes> {
        let at = |time: usize, beta: usize| {
            let node = time.min(times.len() - 1) * betas.len() + beta.min(betas.len() - 1);
            Some(&flown[node][offset].as_ref()?[level])
        };
        let row = |time: usize| Some([at(time, 0)?, at(time, 1)?, at(time, 2)?]);
        Some([row(0)?, row(1)?, row(2)?])
    };

    let [least, most] = release.class.beta.map(|beta| beta.si().ln());
    let beta_share = if most > least { cell.log_beta_width() / (most - least) } else { 1.0 };
    let lost_offsets = offsets.iter().enumerate().filter(|(at, _)| nodes(*at, 0).is_none());
    let lost_share: f64 = lost_offsets.map(|(_, offset)| offset.weight).sum();
    let probability = (release.probability)(cell.times[0], cell.times[1]);
    let mut scatter = Scatter {
        lost: probability * (release.class.count * beta_share * lost_share).min(1.0),
        ..Scatter::default()
    };
    for level in 0..release.sky.levels.len() {
        let count = release.class.count * beta_share;
        let landed = offsets.iter().enumerate().filter(|_| !skipped.contains(&level));
        let landed = landed.filter_map(|(at, one)| Some((count * one.weight, nodes(at, level)?)));
        Interpolation { release, cell, level, offsets: landed.collect() }.add_to(&mut scatter);
    }
    scatter
}

/// The work on one level of one cell.
struct Interpolation<'a> {
    release: &'a Release<'a>,
    cell: &'a Cell,
    level: usize,
    /// The expected number of pieces in each offset, and its nodes.
    offsets: Vec<(f64, Nodes<'a>)>,
}

impl Interpolation<'_> {
    fn height(&self) -> f64 {
        self.release.sky.levels[self.level]
    }

    fn is_ground(&self) -> bool {
        self.height() == self.release.sky.air.ground
    }

    fn add_to(&self, scatter: &mut Scatter) {
        let resolution = self.release.resolutions[self.level];
        let mut merger = Merger::new(resolution);
        let mut clear_time = 0.0_f64;
        if let Some((_, typical)) = self.offsets.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            let step_sigmas = if resolution == Resolution::FINE { 1.0 } else { 1.5 } * STEP_SIGMAS;
            let time_steps = self.time_steps(typical, step_sigmas);
            let beta_steps = self.beta_steps(typical, time_steps.len(), step_sigmas);
            for steps in time_steps.chunk_by(|a, b| a.second == b.second) {
                let mut in_second = Merger::new(Resolution::COARSE);
                for step in steps.iter().filter(|step| step.probability > 0.0) {
                    for (pieces, passed) in
                        beta_steps.iter().filter_map(|beta| self.pieces(step, beta))
                    {
                        let label = pieces.attributes.label();
                        merger.add(&pieces, label);
                        if self.is_ground() {
                            in_second.add(&pieces, label);
                        }
                        clear_time = clear_time.max(passed);
                    }
                }
                scatter
                    .by_second
                    .extend((self.is_ground()).then(|| (steps[0].second, in_second.finish())));
            }
        }
        scatter.levels.push(Crossings { pieces: merger.finish(), clear_time });
    }

    /// Steps that each move the `typical` offset by about `step_sigmas`. On the ground, none crosses
    /// from one whole second of flight into the next.
    fn time_steps(&self, typical: &Nodes, step_sigmas: f64) -> Vec<TimeStep> {
        let Cell { times: [start, end], .. } = *self.cell;
        let duration = self.cell.duration();
        let [first, middle, last] = typical.map(|betas| betas[1]);
        let reach = middle.normal().covariance.distance(last.mean() - first.mean());
        let mut cuts = vec![start];
        if self.is_ground() {
            let each_second =
                (reach / step_sigmas / duration).ceil().clamp(1.0, MOST_STEPS_A_SECOND);
            let inner = (start * each_second) as u32 + 1..(end * each_second).ceil() as u32;
            cuts.extend(inner.map(|cut| f64::from(cut) / each_second).filter(|_| duration > 0.0));
        } else {
            // While the apogee is near the level, the sink there changes from second to second.
            let is_near = |one: &&Spread| {
                one.apogee - self.height() < 2.0 * settling_height(one.settled_sink)
            };
            let wanted =
                if [first, last].iter().any(is_near) { duration } else { reach / step_sigmas };
            let count =
                if duration > 0.0 { wanted.min(duration).max(FEWEST_STEPS).ceil() } else { 1.0 };
            cuts.extend((1..count as u32).map(|cut| start + duration * f64::from(cut) / count));
        }
        cuts.push(end);
        let fraction = |seconds: f64| if duration > 0.0 { seconds / duration } else { 0.0 };
        let step = |pair: &[f64]| {
            let middle = pair[0].midpoint(pair[1]);
            let along = fraction(middle - start);
            let on_board = self.release.trajectory.at(middle).propellant;
            TimeStep {
                second: middle as u32,
                end: pair[1] + self.release.turn.map_or(0.0, |turn| turn.duration),
                probability: (self.release.probability)(pair[0], pair[1]),
                weights: quadratic(along),
                change_weights: quadratic_slope(along)
                    .map(|slope| slope * fraction(pair[1] - pair[0])),
                propellant: on_board * self.release.class.propellant_share,
            }
        };
        cuts.windows(2).map(step).collect()
    }

    /// The steps of beta of every offset.
    fn beta_steps(&self, typical: &Nodes, time_steps: usize, step_sigmas: f64) -> Vec<BetaStep> {
        let motion = (typical[2][1].mean() - typical[0][1].mean()) / time_steps as f64;
        let reach = |[light, middle, heavy]: &[&Spread; 3]| {
            (middle.normal().covariance + Covariance::along(motion))
                .distance(heavy.mean() - light.mean())
        };
        let reach = typical.iter().map(reach).fold(0.0, f64::max);
        let width = self.cell.log_beta_width();
        let count = (reach.max(STEP_SIGMAS * width / WIDEST_BETA_STEP) / step_sigmas)
            .ceil()
            .clamp(1.0, MOST_BETA_STEPS);
        let step = |index: u32, (pieces, nodes): &(f64, Nodes)| {
            let along = (f64::from(index) + 0.5) / count;
            let log_beta = between(self.cell.log_betas, along);
            let terminal_speed = self.release.sky.air.terminal_speed(log_beta.exp(), self.height());
            BetaStep {
                log_beta,
                log_beta_width: width / count,
                count: pieces / count,
                spreads: nodes.map(|betas| Spread::blend(betas, quadratic(along))),
                motions: nodes
                    .map(|betas| Spread::blend(betas, quadratic_slope(along)).mean() / count),
                settling_height: settling_height(terminal_speed),
            }
        };
        self.offsets
            .iter()
            .flat_map(|offset| (0..count as u32).map(move |index| step(index, offset)))
            .collect()
    }

    /// The pieces of one step of each, if any reach the level, and when the last have passed.
    fn pieces(&self, time: &TimeStep, beta: &BetaStep) -> Option<(Pieces, f64)> {
        let class = self.release.class;
        let spread = Spread::blend(beta.spreads.each_ref(), time.weights);
        let change = Spread::blend(beta.spreads.each_ref(), time.change_weights);
        let mut arrival = Arrival {
            speed: spread.speed as f32,
            time: spread.time as f32,
            drift_time: spread.drift_time.max(0.0) as f32,
            log_beta: beta.log_beta as f32,
            ..Arrival::default()
        };
        let mut weight = time.probability * beta.count;
        // The lightest piece of the step drifts for longer than its middle one, as the root of beta.
        let slowest = (spread.time + spread.drift_time * beta.log_beta_width / 4.0) * CLEAR_MARGIN;
        let passed =
            time.end + slowest + change.time.abs() / 2.0 + CLEAR_SIGMAS * spread.time_sigma;
        if self.is_ground() {
            let harmful = class.harmful_share(Speed::from_si(spread.fastest), beta.log_beta_width);
            let area = class.casualty_area_at(spread.glide.max(0.0));
            arrival.slowness = (1.0 / spread.settled_sink.max(LEAST_SINK)) as f32;
            arrival.harmful = harmful as f32;
            arrival.casualty_area = (harmful * area.si()) as f32;
            arrival.propellant = time.propellant as f32;
            arrival.fastest = spread.fastest.max(0.0) as f32;
        } else {
            let sigma = spread.apogee_sigma.hypot(change.apogee / 12_f64.sqrt());
            let drop = ApogeeMargin { mean: spread.apogee - self.height(), sigma };
            let (share, slowness) = drop.crossing(spread.settled_sink, beta.settling_height)?;
            weight *= share;
            arrival.slowness = slowness as f32;
        }

        let mut normal = spread.normal();
        let [early, middle, late] = beta.motions;
        let [of_early, of_middle, of_late] = time.weights;
        for motion in [change.mean(), early * of_early + middle * of_middle + late * of_late] {
            let variance = step_variance(normal.covariance.square_distance(motion));
            normal.covariance = normal.covariance + Covariance::along(motion) * variance;
        }
        Some((Pieces { weight, normal, attributes: arrival }, passed))
    }
}

/// The height of some pieces' apogees above a level, which is normal.
struct ApogeeMargin {
    mean: f64,
    sigma: f64,
}

impl ApogeeMargin {
    /// The share of the pieces that rise above the level, if any do, and the mean of one over their
    /// sink as they come down through it.
    fn crossing(&self, settled_sink: f64, settling_height: f64) -> Option<(f64, f64)> {
        let slowness = |drop: f64| {
            1.0 / (settled_sink * share_of_sink(drop / settling_height)).max(LEAST_SINK)
        };
        let reach = APOGEE_SIGMAS * self.sigma;
        if self.mean + reach <= 0.0 {
            return None;
        }
        if self.mean - reach >= 0.0 {
            return Some((1.0, slowness(self.mean)));
        }
        // The slowness is infinite at no drop, as one over its root. In that root it is smooth.
        let top = (self.mean + reach).sqrt();
        let mut weights = 0.0;
        let mut sum = 0.0;
        for (along, weight) in gauss::rule(8) {
            let drop = (top * along).powi(2);
            let weight = weight * along * normal::density((drop - self.mean) / self.sigma);
            weights += weight;
            sum += weight * slowness(drop);
        }
        Some((normal::above(-self.mean / self.sigma), sum / weights))
    }
}
