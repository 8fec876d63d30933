//! The concentration at one point as a cloud passes over it, outdoors and indoors.

use standoff_core::numerics::bisect;
use standoff_core::units::{Density, Dose, Frequency, Time};

use super::Emission;

/// An emission as it arrives: diluted, delayed and blurred.
#[derive(Clone, Copy, Debug)]
pub struct Passage<'a> {
    /// The concentration summed over all time.
    pub dose: Dose,
    /// The time that the wind takes from the source.
    pub travel: Time,
    /// The standard deviation of that time.
    pub blur: Time,
    pub emission: &'a Emission,
}

impl Passage<'_> {
    /// The same with every concentration multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        Self { dose: self.dose * factor, ..self }
    }

    pub fn peak(&self) -> Density {
        Density::from_si(self.dose.si() * self.emission.peak(self.blur.si()))
    }

    /// The dose of a passage of the same shape that has this `peak`.
    pub fn dose_at_peak(&self, peak: Density) -> Dose {
        Dose::from_si(peak.si() / self.emission.peak(self.blur.si()))
    }

    /// How long the peak would have to last to do the harm of the whole passage.
    pub fn duration(&self) -> Time {
        Time::from_si(self.emission.duration(self.blur.si()))
    }

    /// The concentration at `time` from the start of the release.
    pub fn concentration(&self, time: Time) -> Density {
        Density::from_si(
            self.dose.si() * self.emission.blurred((time - self.travel).si(), self.blur.si()),
        )
    }

    /// The concentration from before it arrives until it has gone, at times close enough to join by lines.
    pub fn outdoors(&self) -> Vec<(Time, Density)> {
        let times = self.emission.sample_times(self.blur.si()).into_iter();
        let times = times.map(|seconds| self.travel + Time::from_si(seconds));
        times.map(|time| (time, self.concentration(time))).collect()
    }

    /// The concentration at those times in a room that takes in `air_changes` of its volume.
    pub fn indoors(&self, air_changes: Frequency) -> Vec<(Time, Density)> {
        let mut inside = Density::ZERO;
        let follow = |pair: &[(Time, Density)]| {
            let changes = air_changes.si() * (pair[1].0 - pair[0].0).si();
            let outside = (pair[0].1 + pair[1].1) / 2.0;
            inside += (outside - inside) * -(-changes).exp_m1();
            (pair[1].0, inside)
        };
        self.outdoors().windows(2).map(follow).collect()
    }

    pub fn peak_indoors(&self, air_changes: Frequency) -> Density {
        self.indoors(air_changes)
            .into_iter()
            .map(|(_, inside)| inside)
            .fold(Density::ZERO, Density::max)
    }

    /// When the concentration first rises above `level` and last falls below it, if it does.
    pub fn time_above(&self, level: Density) -> Option<[Time; 2]> {
        let history = self.outdoors();
        let is_over = |sample: &(Time, Density)| sample.1 > level;
        let first = history.iter().position(is_over)?;
        let last = history.iter().rposition(is_over)?;
        let crossing = |over: usize, under: usize| {
            let holds = |seconds: f64| self.concentration(Time::from_si(seconds)) > level;
            Time::from_si(bisect(history[over].0.si(), history[under].0.si(), holds))
        };
        Some([
            crossing(first, first.saturating_sub(1)),
            crossing(last, (last + 1).min(history.len() - 1)),
        ])
    }
}
