//! How a Gaussian cloud is spread in height, between the ground and a lid.

use std::f64::consts::TAU;

use standoff_core::units::Length;

/// A source and what bounds its cloud.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The height of the source, which is not above the lid.
    pub height: Length,
    pub lid: Option<Length>,
}

fn image(offset: Length, sigma: Length) -> f64 {
    (-0.5 * (offset / sigma).powi(2)).exp()
}

impl Layer {
    /// The sum of exp(-offset^2 / 2 sigma^2) at a height of `above` over the source and its images
    /// in the ground and the lid.
    pub fn images(self, above: Length, sigma: Length) -> f64 {
        if above == Length::ZERO {
            return 2.0 * self.repeated(self.height, sigma);
        }
        self.repeated((self.height - above).abs(), sigma)
            + self.repeated(self.height + above, sigma)
    }

    /// The same if the ground takes up all that reaches it.
    pub fn unreflected(self, above: Length, sigma: Length) -> f64 {
        let in_lid = self.lid.map_or(0.0, |lid| image(2.0 * lid - self.height - above, sigma));
        image(self.height - above, sigma) + in_lid
    }

    /// The sum over an image at `offset` and its repeats at every second lid.
    fn repeated(self, offset: Length, sigma: Length) -> f64 {
        match self.lid {
            None => image(offset, sigma),
            // Mixed evenly up to the lid, to 1 part in 1e8.
            Some(lid) if sigma > 2.0 * lid => TAU.sqrt() * (sigma / lid) / 2.0,
            Some(lid) => {
                // An image this much farther than the source adds less than 1e-17 of its part.
                let farthest = offset + 9.0 * sigma;
                let offsets = (-7..=7).map(|n| offset + 2.0 * f64::from(n) * lid);
                offsets.filter(|own| own.abs() <= farthest).map(|own| image(own, sigma)).sum()
            }
        }
    }
}
