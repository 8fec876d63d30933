//! How a source gives off its mass over time, and how that looks once the wind has smeared it.
//!
//! Spreading along the wind smooths an emission with a normal curve in time. The *blur* is that curve's
//! standard deviation, in seconds. The smoothed shape depends on it alone, so the peak and the duration
//! are tabulated against it, to within 1 %.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use standoff_core::numerics::normal;
use standoff_core::units::{Frequency, MINUTE, Mass, MassRate, Time};

/// A plume takes a mass that is released at once to last this long, as ALOHA does.
pub const SHORTEST_PLUME: Time = MINUTE;

/// A step of the rate is felt for this many blurs either side.
const REACH: f64 = 6.0;

/// The table has so many blurs, from this many seconds up in these steps of their logarithm.
const NODES: usize = 60;
const LEAST_BLUR: f64 = 0.1;
const NODE_STEP: f64 = 0.25;

/// Each round of the search for the peak narrows it by a third.
const PEAK_ROUNDS: usize = 8;

/// A steady rate, which lasts from the end of the step before.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub end: Time,
    pub rate: MassRate,
}

/// The mass that `steps` give off.
pub fn mass_of(steps: &[Step]) -> Mass {
    let starts = [Time::ZERO].into_iter().chain(steps.iter().map(|step| step.end));
    starts.zip(steps).map(|(start, step)| step.rate * (step.end - start)).sum()
}

/// A step with its rate as a share of the whole mass in a second, and its times in seconds.
#[derive(Clone, Copy, Debug)]
struct Pulse {
    start: f64,
    end: f64,
    share_rate: f64,
}

/// The table's entry for one blur.
#[derive(Clone, Copy, Debug)]
struct Node {
    log_peak: f64,
    log_duration: f64,
}

/// A mass, and the rate at which it is given off.
#[derive(Debug)]
pub struct Emission {
    pub mass: Mass,
    /// None for a mass that is given off in an instant.
    pulses: Vec<Pulse>,
    /// The substance's n, which weighs the concentrations of a duration.
    load_exponent: f64,
    table: Vec<OnceLock<Node>>,
}

impl Emission {
    pub fn instant(mass: Mass, load_exponent: f64) -> Self {
        Self::of(mass, Vec::new(), load_exponent)
    }

    /// From `steps` whose ends rise.
    pub fn stepped(steps: &[Step], load_exponent: f64) -> Self {
        let starts = [Time::ZERO].into_iter().chain(steps.iter().map(|step| step.end));
        let timed = starts.zip(steps).filter(|(_, step)| step.rate > MassRate::ZERO);
        let mass = mass_of(steps);
        let pulse = |(start, step): (Time, &Step)| Pulse {
            start: start.si(),
            end: step.end.si(),
            share_rate: step.rate.si() / mass.si(),
        };
        Self::of(mass, timed.map(pulse).collect(), load_exponent)
    }

    fn of(mass: Mass, pulses: Vec<Pulse>, load_exponent: f64) -> Self {
        Self { mass, pulses, load_exponent, table: vec![OnceLock::new(); NODES] }
    }

    /// When the last of it is given off.
    pub fn end(&self) -> Time {
        Time::from_si(self.pulses.last().map_or(0.0, |pulse| pulse.end))
    }

    /// The mass that is given off by `time`.
    pub fn mass_by(&self, time: Time) -> Mass {
        let to_come =
            |pulse: &Pulse| pulse.share_rate * (pulse.end - pulse.start.max(time.si())).max(0.0);
        self.mass * (1.0 - self.pulses.iter().map(to_come).sum::<f64>()).max(0.0)
    }

    /// The steps of the `span` of time in which most is given off, counted from its start.
    pub fn busiest(&self, span: Time) -> Vec<Step> {
        let given_off = |start: &Time| (self.mass_by(*start + span) - self.mass_by(*start)).si();
        let starts = self
            .pulses
            .iter()
            .flat_map(|pulse| [pulse.start, pulse.end - span.si()])
            .map(Time::from_si);
        let start = starts.max_by(|a, b| given_off(a).total_cmp(&given_off(b))).unwrap_or_default();
        let corners: Vec<(Time, MassRate)> = self.corners().collect();
        let within =
            corners.chunks_exact(2).filter(|ends| ends[1].0 > start && ends[0].0 < start + span);
        let start = within.clone().next().map_or(start, |first| start.max(first[0].0));
        within.map(|ends| Step { end: (ends[1].0 - start).min(span), rate: ends[1].1 }).collect()
    }

    /// The corners of the graph of its rate against time.
    pub fn corners(&self) -> impl Iterator<Item = (Time, MassRate)> {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for Pulse { start, end, share_rate } in self.pulses.iter().copied() {
            if let Some((before, _)) = corners.last().copied().filter(|(before, _)| *before < start)
            {
                corners.extend([(before, 0.0), (start, 0.0)]);
            }
            corners.extend([(start, share_rate), (end, share_rate)]);
        }
        corners.into_iter().map(|(seconds, share)| {
            (Time::from_si(seconds), MassRate::from_si(share * self.mass.si()))
        })
    }

    /// Its highest rate at the source, as a share of its mass.
    pub fn highest_fractional_rate(&self) -> Frequency {
        Frequency::from_si(self.pulses.iter().map(|pulse| pulse.share_rate).fold(0.0, f64::max))
    }

    /// The share of its mass that passes in a second, `seconds` after its start would have.
    pub(super) fn blurred(&self, seconds: f64, blur: f64) -> f64 {
        if self.pulses.is_empty() {
            return normal::density(seconds / blur) / blur;
        }
        let first = self.pulses.partition_point(|pulse| pulse.end < seconds - REACH * blur);
        let felt =
            self.pulses[first..].iter().take_while(|pulse| pulse.start < seconds + REACH * blur);
        let not_begun = |edge: f64| normal::above((seconds - edge) / blur);
        // Most pulses start as the one before ends, and so share that term.
        let mut before = (f64::NAN, 0.0);
        let add = |pulse: &Pulse| {
            let at_start = if pulse.start == before.0 { before.1 } else { not_begun(pulse.start) };
            before = (pulse.end, not_begun(pulse.end));
            pulse.share_rate * (before.1 - at_start)
        };
        felt.map(add).sum()
    }

    /// The times, half a blur apart, that are near a step of the rate. Between those it is steady.
    pub(super) fn sample_times(&self, blur: f64) -> Vec<f64> {
        let edges = self.pulses.iter().flat_map(|pulse| [pulse.start, pulse.end]);
        let mut times: Vec<f64> = Vec::new();
        for edge in edges.chain(self.pulses.is_empty().then_some(0.0)) {
            let next = times.last().map_or(f64::NEG_INFINITY, |last| last + blur / 2.0);
            let first = next.max(edge - REACH * blur);
            let count = ((edge + REACH * blur - first) / (blur / 2.0) + 1.0).max(0.0) as u32;
            times.extend((0..count).map(|index| first + f64::from(index) * blur / 2.0));
        }
        times
    }

    /// The greatest share of its mass that passes in a second.
    pub(super) fn peak(&self, blur: f64) -> f64 {
        match self.pulses[..] {
            [] => 1.0 / (TAU.sqrt() * blur),
            [only] => {
                let half = (only.end - only.start) / (2.0 * blur);
                only.share_rate * (1.0 - 2.0 * normal::above(half))
            }
            _ => self.looked_up(blur, |node| node.log_peak),
        }
    }

    /// The seconds for which the peak would have to last to do the same harm.
    pub(super) fn duration(&self, blur: f64) -> f64 {
        self.looked_up(blur, |node| node.log_duration)
    }

    /// A `column` of the table at `blur`, by a Catmull-Rom cubic, so that a zone's edge has no kinks.
    fn looked_up(&self, blur: f64, column: fn(&Node) -> f64) -> f64 {
        let place = ((blur / LEAST_BLUR).ln() / NODE_STEP).clamp(1.0, (NODES - 3) as f64);
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|offset| column(self.node(place as usize - 1 + offset)));
        let t = place.fract();
        let bend = 2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a);
        (b + 0.5 * t * (c - a + t * bend)).exp()
    }

    fn node(&self, index: usize) -> &Node {
        self.table[index].get_or_init(|| {
            let blur = LEAST_BLUR * (NODE_STEP * index as f64).exp();
            let sample = |time: f64| (time, self.blurred(time, blur));
            let samples: Vec<(f64, f64)> =
                self.sample_times(blur).into_iter().map(sample).collect();
            let best = samples.iter().fold((0.0, 0.0), |a, b| if b.1 > a.1 { *b } else { a });
            let peak = self.peak_near(best.0, blur).max(best.1);
            let load = |rate: f64| (rate / peak).powf(self.load_exponent);
            let loads = samples
                .windows(2)
                .map(|pair| (pair[1].0 - pair[0].0) * load(pair[0].1).midpoint(load(pair[1].1)));
            Node { log_peak: peak.ln(), log_duration: loads.sum::<f64>().ln() }
        })
    }

    /// The highest blurred rate within a sample's spacing of `time`.
    fn peak_near(&self, time: f64, blur: f64) -> f64 {
        let mut low = time - blur / 2.0;
        let mut high = time + blur / 2.0;
        for _ in 0..PEAK_ROUNDS {
            let third = (high - low) / 3.0;
            if self.blurred(low + third, blur) < self.blurred(high - third, blur) {
                low += third;
            } else {
                high -= third;
            }
        }
        self.blurred(low.midpoint(high), blur)
    }
}
