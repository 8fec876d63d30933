//! The integral of a product of power laws, piece by piece.

use standoff_core::numerics::fit::PiecewiseFit;

/// y = a x^b, held as ln a and b.
#[derive(Clone, Copy, Debug)]
pub struct Law {
    pub ln_coefficient: f64,
    pub exponent: f64,
}

impl Law {
    pub fn new(coefficient: f64, exponent: f64) -> Self {
        Self { ln_coefficient: coefficient.ln(), exponent }
    }

    pub fn at(self, x: f64) -> f64 {
        (self.ln_coefficient + self.exponent * x.ln()).exp()
    }

    /// This law of the result of `inner`.
    fn after(self, inner: Self) -> Self {
        let ln_coefficient = self.ln_coefficient + self.exponent * inner.ln_coefficient;
        Self { ln_coefficient, exponent: self.exponent * inner.exponent }
    }

    fn times(self, other: Self) -> Self {
        let ln_coefficient = self.ln_coefficient + other.ln_coefficient;
        Self { ln_coefficient, exponent: self.exponent + other.exponent }
    }

    /// It is infinite if the law is too steep at a `low` of zero.
    pub fn integral(self, low: f64, high: f64) -> f64 {
        let power = self.exponent + 1.0;
        let span = (high / low).ln();
        // Taken from the end at which x y is larger, so that nothing overflows on the way.
        let end = if power > 0.0 { high } else { low };
        match power.abs() {
            0.0 => self.ln_coefficient.exp() * span,
            steepness => {
                (self.ln_coefficient + power * end.ln()).exp() * -(-steepness * span).exp_m1()
                    / steepness
            }
        }
    }
}

/// Laws with the x at which each gives way to the next.
#[derive(Clone, Debug)]
pub struct Laws {
    breaks: Vec<f64>,
    laws: Vec<Law>,
}

impl From<Law> for Laws {
    fn from(law: Law) -> Self {
        Self { breaks: Vec::new(), laws: vec![law] }
    }
}

impl From<&PiecewiseFit> for Laws {
    fn from(fit: &PiecewiseFit) -> Self {
        let laws = fit.pieces.iter().map(|piece| Law {
            ln_coefficient: piece.law.ln_coefficient.value(),
            exponent: piece.law.exponents[0].value(),
        });
        Self { breaks: fit.pieces[1..].iter().map(|p| p.from).collect(), laws: laws.collect() }
    }
}

impl Laws {
    pub fn at(&self, x: f64) -> Law {
        self.laws[self.breaks.partition_point(|start| *start <= x)]
    }
}

/// The fluence above the critical diameter, averaged over the speeds of `span` with their weights.
pub fn mean_fluence(limit: &Laws, flux: &Laws, weights: &Laws, [low, high]: [f64; 2]) -> f64 {
    let meets = |law: &Law| {
        let Law { ln_coefficient, exponent } = *law;
        flux.breaks.iter().map(move |size| ((size.ln() - ln_coefficient) / exponent).exp())
    };
    let breaks = limit.laws.iter().flat_map(meets);
    let breaks = breaks.chain(limit.breaks.iter().chain(&weights.breaks).copied());
    let mut ends: Vec<f64> = breaks.filter(|v| *v > low && *v < high).chain([low, high]).collect();
    ends.sort_by(f64::total_cmp);
    let mut fluence = 0.0;
    let mut total_weight = 0.0;
    for piece in ends.windows(2) {
        let middle = piece[0].midpoint(piece[1]);
        let limit = limit.at(middle);
        let weight = weights.at(middle);
        let product = flux.at(limit.at(middle)).after(limit).times(weight);
        fluence += product.integral(piece[0], piece[1]);
        total_weight += weight.integral(piece[0], piece[1]);
    }
    fluence / total_weight
}

/// The factor on the fluence from a limit that also goes as (degrees + 1)^`angle_exponent`,
/// averaged evenly from 0 to 90 degrees.
pub fn mean_over_angles(angle_exponent: f64, flux_exponent: f64) -> f64 {
    Law::new(1.0, angle_exponent * flux_exponent).integral(1.0, 91.0) / 90.0
}
