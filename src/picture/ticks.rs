//! The span of an axis, and round numbers along it.

use standoff_core::outcome::Scale;
use standoff_core::text::significant;

/// The largest of 1, 2 or 5 times a power of ten that is at most `value`.
pub fn round_down(value: f64) -> f64 {
    let decade = power_of_ten((value * (1.0 + 1e-12)).log10().floor() as i32);
    [5.0, 2.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|round| *round <= value * (1.0 + 1e-12))
        .unwrap_or(decade)
}

/// Exactly the number that `1e{exponent}` reads as.
pub fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(f64::NAN)
}

/// A range of values, in display units, on a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
    pub scale: Scale,
}

impl Span {
    /// The most decades shown on a logarithmic axis. Tails reach 1e-300, and would flatten the rest.
    const MAX_DECADES: f64 = 16.0;

    /// The span of the values that can be drawn on `scale`, widened if they are all one.
    pub fn of(values: impl IntoIterator<Item = f64>, scale: Scale) -> Option<Self> {
        let drawable =
            values.into_iter().filter(|v| v.is_finite() && (scale == Scale::Linear || *v > 0.0));
        let (low, high) = drawable.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let (low, high) = match scale {
            _ if high - low > 1e-12 * high.abs() => (low, high),
            Scale::Log => (low / 2.0, high * 2.0),
            Scale::Linear if low == 0.0 => (0.0, 1.0),
            Scale::Linear => (low - 0.1 * low.abs(), high + 0.1 * high.abs()),
        };
        let low =
            if scale == Scale::Log { low.max(high / 10_f64.powf(Self::MAX_DECADES)) } else { low };
        Some(Self { low, high, scale })
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn fraction(self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear => (value - self.low) / (self.high - self.low),
            Scale::Log => (value / self.low).ln() / (self.high / self.low).ln(),
        }
    }

    /// Round values inside the span, `most` of them at most.
    pub fn ticks(self, most: usize) -> Vec<f64> {
        let most = most.max(2);
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(*value));
        if self.scale == Scale::Log && self.high / self.low >= 8.0 {
            let decades = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
            let ticks = |steps: &[f64], stride: i32| -> Vec<f64> {
                let chosen = decades.clone().filter(|decade| decade.rem_euclid(stride) == 0);
                chosen
                    .flat_map(|d| steps.iter().map(move |s| s * power_of_ten(d)))
                    .filter(inside)
                    .collect()
            };
            let fine = [ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0, 3.0], 1)];
            let mut choices = fine.into_iter().chain((1..40).map(|stride| ticks(&[1.0], stride)));
            return choices.find(|ticks| ticks.len() <= most).unwrap_or_default();
        }
        let least = round_down((self.high - self.low) / most as f64);
        let ticks = |step: f64| -> Vec<f64> {
            let first = (self.low / step).floor();
            (0..3 * most + 3).map(|n| (first + n as f64) * step).filter(inside).collect()
        };
        let steps = std::iter::successors(Some(least), |step| Some(round_down(step * 2.6)));
        steps.take(4).map(ticks).find(|ticks| ticks.len() <= most).unwrap_or_default()
    }

    /// A tick's label.
    pub fn label(self, value: f64) -> String {
        match self.scale {
            Scale::Log if value < 0.01 && value > 0.0 && self.low < 1e-3 => {
                format!("{:e}", significant(value, 3).parse().unwrap_or(value))
            }
            _ if value.abs() < 1e-9 * (self.high - self.low) && self.scale == Scale::Linear => {
                "0".to_owned()
            }
            _ => significant(value, 9),
        }
    }
}
