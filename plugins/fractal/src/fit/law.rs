//! The fitted law, in whichever form the study asks for.

use standoff_core::numerics::fit::{
    FitError, Piece, PiecewiseFit, PowerLaw, PowerLawFit, Quality, Series,
};
use standoff_core::{Inputs, Result};

use super::sample::Sample;
use super::{DATA, SEGMENTS, X};

pub enum Law {
    /// One or more segments in one variable.
    Chain(PiecewiseFit),
    /// One law in several variables.
    Several(PowerLawFit),
}

impl Law {
    pub fn fit(sample: &Sample, segments: usize, inputs: &Inputs) -> Result<Self> {
        let xs: Vec<&[f64]> = sample.xs.iter().map(|x| x.values.as_slice()).collect();
        let law = match xs[..] {
            [x] => PiecewiseFit::new(x, &sample.y.values, segments).map(Self::Chain),
            _ if segments == 1 => PowerLawFit::new(&xs, &sample.y.values).map(Self::Several),
            _ => {
                let problem = inputs.problem(&SEGMENTS, "a piecewise law has exactly one variable");
                return Err(problem.help("name one column in `x`, or use one segment").into());
            }
        };
        let law = law.map_err(|error| {
            let explained = error.explain(|series| match series {
                Series::X(index) => format!("`{}`", sample.xs[index].name),
                Series::Y => format!("`{}`", sample.y.name),
            });
            let path = match error {
                FitError::Segments(_) | FitError::TooManySegments { .. } => SEGMENTS.path(),
                FitError::Constant(_) | FitError::Dependent(_) | FitError::Variables(_) => X.path(),
                _ => DATA.path(),
            };
            inputs.problem_at(path, explained.message).maybe_help(explained.help)
        })?;
        if !law.first().coefficient().is_normal() {
            let problem = inputs.problem(&DATA, "the coefficient is past what a number can hold");
            return Err(problem.help("give x in a unit that makes its values nearer 1").into());
        }
        Ok(law)
    }

    /// The whole law, or its first segment.
    pub fn first(&self) -> &PowerLaw {
        match self {
            Self::Chain(fit) => &fit.pieces[0].law,
            Self::Several(fit) => &fit.law,
        }
    }

    /// The segments of a law in one variable.
    pub fn pieces(&self) -> &[Piece] {
        match self {
            Self::Chain(fit) => &fit.pieces,
            Self::Several(_) => &[],
        }
    }

    pub fn quality(&self) -> &Quality {
        match self {
            Self::Chain(fit) => &fit.quality,
            Self::Several(fit) => &fit.quality,
        }
    }

    pub fn at(&self, x: &[f64]) -> f64 {
        match self {
            Self::Chain(fit) => fit.at(x[0]),
            Self::Several(fit) => fit.law.at(x),
        }
    }
}
