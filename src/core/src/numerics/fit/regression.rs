//! One power law in one or several variables.
//!
//! The centred columns are made orthogonal by modified Gram-Schmidt, with y carried along. Unlike
//! the normal equations that keeps its accuracy when variables are nearly dependent, and it shows
//! which variable is at fault when they are wholly so.

use super::{Estimate, FitError, PowerLaw, Quality, Series, is_constant, logarithms, mean};

/// The most variables in a law.
pub const MAX_VARIABLES: usize = 32;

/// A variable is dependent if the others leave less than this share of its spread.
const LEAST_OWN_SPREAD: f64 = 1e-7;

/// A power law and how well it fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerLawFit {
    /// The law.
    pub law: PowerLaw,
    /// How well it fits.
    pub quality: Quality,
}

impl PowerLawFit {
    /// Fits `y` to the `variables`, each of which has a value for every point.
    pub fn new(variables: &[&[f64]], y: &[f64]) -> Result<Self, FitError> {
        let count = variables.len();
        if !(1..=MAX_VARIABLES).contains(&count) {
            return Err(FitError::Variables(count));
        }
        let columns = variables.iter().enumerate();
        let columns = columns.map(|(index, x)| logarithms(Series::X(index), x, y.len()));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let ln_y = logarithms(Series::Y, y, y.len())?;
        if y.len() < count + 2 {
            return Err(FitError::TooFewPoints { points: y.len(), needed: count + 2 });
        }

        let basis = Basis::of(&columns)?;
        let mut residuals = centred(&ln_y);
        let shares = basis.remove_from(&mut residuals);
        let quality = Quality::new(&ln_y, &residuals, count + 1);

        // Each estimate is a weighted sum of the shares, which are independent and equally sure.
        let weights = |variable: usize| basis.recipes.iter().map(move |recipe| recipe[variable]);
        let exponent = |variable: usize| {
            let weights: Vec<f64> = weights(variable).collect();
            Estimate::new(dot(&weights, &shares), dot(&weights, &weights), &quality)
        };
        let centres: Vec<f64> = columns.iter().map(|column| mean(column)).collect();
        let offsets: Vec<f64> = basis.recipes.iter().map(|recipe| dot(recipe, &centres)).collect();
        let ln_coefficient = Estimate::new(
            mean(&ln_y) - dot(&offsets, &shares),
            1.0 / y.len() as f64 + dot(&offsets, &offsets),
            &quality,
        );
        let exponents = (0..count).map(exponent).collect();
        Ok(Self { law: PowerLaw { ln_coefficient, exponents }, quality })
    }
}

/// Orthonormal directions that span the centred columns.
struct Basis {
    directions: Vec<Vec<f64>>,
    /// How much of each column makes up each direction.
    recipes: Vec<Vec<f64>>,
}

impl Basis {
    fn of(columns: &[Vec<f64>]) -> Result<Self, FitError> {
        let mut basis = Self { directions: Vec::new(), recipes: Vec::new() };
        for (index, column) in columns.iter().enumerate() {
            if is_constant(column) {
                return Err(FitError::Constant(Series::X(index)));
            }
            let mut direction = centred(column);
            let spread = dot(&direction, &direction).sqrt();
            let shares = basis.remove_from(&mut direction);
            let own_spread = dot(&direction, &direction).sqrt();
            if own_spread <= LEAST_OWN_SPREAD * spread {
                return Err(FitError::Dependent(Series::X(index)));
            }
            let mut recipe = vec![0.0; columns.len()];
            recipe[index] = 1.0;
            for (share, earlier) in shares.iter().zip(&basis.recipes) {
                subtract(&mut recipe, *share, earlier);
            }
            direction.iter_mut().chain(&mut recipe).for_each(|value| *value /= own_spread);
            basis.directions.push(direction);
            basis.recipes.push(recipe);
        }
        Ok(basis)
    }

    /// Takes each direction out of `values`, and says how much of each there was.
    fn remove_from(&self, values: &mut [f64]) -> Vec<f64> {
        let remove = |direction: &Vec<f64>| {
            let share = dot(direction, values);
            subtract(values, share, direction);
            share
        };
        self.directions.iter().map(remove).collect()
    }
}

fn centred(values: &[f64]) -> Vec<f64> {
    let centre = mean(values);
    values.iter().map(|value| value - centre).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(from: &mut [f64], times: f64, values: &[f64]) {
    from.iter_mut().zip(values).for_each(|(from, value)| *from -= times * value);
}
