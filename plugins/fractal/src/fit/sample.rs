//! The points to be fitted, in the table's own units.

use standoff_core::table::{Heading, Table};
use standoff_core::text::significant;
use standoff_core::units::Unit;
use standoff_core::{All, Inputs, Result, collect_all};

use super::{CUMULATIVE, DATA, X, Y};

/// The most rows in a table to be fitted.
const MAX_POINTS: usize = 1_000_000;

/// One column.
pub struct Variable {
    pub name: String,
    pub unit: Unit,
    /// Counts of `unit`, since a coefficient means something only in stated units.
    pub values: Vec<f64>,
}

impl Variable {
    fn read(table: &Table, heading: &str, zero: Zero) -> Result<Self> {
        let (unit, quantities) = table.quantities(heading)?;
        let values: Vec<f64> = quantities.iter().map(|value| unit.count(value.si())).collect();
        let name = Heading::parse(heading).name;
        let (allowed, help): (fn(f64) -> bool, _) = match zero {
            Zero::Allowed => (|value| value >= 0.0, "a count cannot be negative"),
            Zero::Refused => (
                |value| value > 0.0,
                "a power law is fitted on logarithms, so it must be above zero",
            ),
        };
        let wrong = values.iter().enumerate().filter(|(_, value)| !allowed(**value)).take(5);
        collect_all::<()>(wrong.map(|(row, value)| {
            let message = format!("column `{name}`: cannot fit {}", significant(*value, 6));
            Err(table.row_problem(row, message).help(help).into())
        }))?;
        Ok(Self { name, unit, values })
    }

    /// A value of this column in coherent SI.
    pub fn si(&self, value: f64) -> f64 {
        self.unit.of(value).si()
    }
}

#[derive(Clone, Copy)]
enum Zero {
    Allowed,
    Refused,
}

/// The variables and the values to fit to them.
pub struct Sample {
    pub xs: Vec<Variable>,
    pub y: Variable,
    pub cumulative: bool,
    /// How many of the largest x were left out because their running sum is zero.
    pub empty_top: usize,
}

impl Sample {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let (table, x, y, cumulative) =
            (inputs.table(&DATA), inputs.get(&X), inputs.get(&Y), inputs.get(&CUMULATIVE)).all()?;
        if table.row_count() > MAX_POINTS {
            let message = format!("{} rows are too many to fit", table.row_count());
            let help = format!("bin or thin them to at most {MAX_POINTS}");
            return Err(inputs.problem(&DATA, message).help(help).into());
        }
        if cumulative && x.len() != 1 {
            let problem = inputs.problem(&CUMULATIVE, "a running sum needs exactly one variable");
            return Err(problem.help("name one column in `x`").into());
        }
        let xs = collect_all(x.iter().map(|x| Variable::read(&table, x, Zero::Refused)));
        let y = Variable::read(&table, &y, if cumulative { Zero::Allowed } else { Zero::Refused });
        let (xs, y) = (xs, y).all()?;
        let sample = Self { xs, y, cumulative, empty_top: 0 };
        Ok(if cumulative { sample.summed_upward() } else { sample })
    }

    /// One point for each different x, holding all the y at or above it.
    fn summed_upward(mut self) -> Self {
        let mut points: Vec<(f64, f64)> =
            self.xs[0].values.iter().copied().zip(self.y.values.iter().copied()).collect();
        points.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
        let mut total = 0.0;
        let sum = |tied: &[(f64, f64)]| {
            total += tied.iter().map(|point| point.1).sum::<f64>();
            (tied[0].0, total)
        };
        let sums: Vec<(f64, f64)> = points.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
        self.empty_top = sums.partition_point(|point| point.1 == 0.0);
        (self.xs[0].values, self.y.values) = sums[self.empty_top..].iter().rev().copied().unzip();
        self
    }

    /// The value of every variable at one point.
    pub fn point(&self, index: usize) -> Vec<f64> {
        self.xs.iter().map(|x| x.values[index]).collect()
    }

    /// "diameter 2.2 mm".
    pub fn describe(&self, index: usize) -> String {
        let one = |x: &Variable| format!("{} {}", x.name, x.unit.show(x.si(x.values[index]), 4));
        self.xs.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    /// "y in 1/m^2, x in cm".
    pub fn units(&self) -> String {
        let xs: Vec<&str> = self.xs.iter().map(|x| x.unit.name()).collect();
        let y = (!self.y.unit.is_one()).then(|| format!("y in {}", self.y.unit.name()));
        let x = self.xs.iter().any(|x| !x.unit.is_one()).then(|| format!("x in {}", xs.join(", ")));
        y.into_iter().chain(x).reduce(|y, x| format!("{y}, {x}")).unwrap_or("no units".into())
    }
}
