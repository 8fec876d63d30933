//! Power laws fitted to a script's own data.

use std::sync::Arc;

use rhai::{Array, Dynamic};
use standoff_core::numerics::fit::{PiecewiseFit, PowerLaw, PowerLawFit, Quality};
use standoff_core::text::significant;
use standoff_core::units::{Dimension, Quantity};

use super::Api;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::Session;
use crate::script::values::{from_quantity, series, show, to_quantity};

/// A fitted law, in SI.
enum Law {
    /// In one variable.
    Piecewise(PiecewiseFit),
    Several(PowerLawFit),
}

/// A variable of a fit, and the least and the greatest of its data in SI.
struct Variable {
    dimension: Dimension,
    range: [f64; 2],
}

#[derive(Clone)]
struct Fit {
    law: Arc<Law>,
    variables: Arc<[Variable]>,
    y: Dimension,
}

/// The items of `value` if it is a list, or else itself.
fn one_or_several(value: &Dynamic) -> Array {
    value.as_array_ref().map_or_else(|_| vec![value.clone()], |items| items.clone())
}

impl Fit {
    /// `x` is the values of one variable, or a list of those of each.
    fn new(x: &Array, y: &Array, segments: i64) -> Fallible<Self> {
        let columns: Vec<Array> = if x.first().is_some_and(Dynamic::is_array) {
            x.iter().map(one_or_several).collect()
        } else {
            vec![x.clone()]
        };
        let columns: Vec<(Dimension, Vec<f64>)> =
            columns.iter().map(series).collect::<Fallible<_>>()?;
        let (y, ys) = series(y)?;
        let xs: Vec<&[f64]> = columns.iter().map(|(_, values)| values.as_slice()).collect();
        let law = match xs[..] {
            [xs] => {
                PiecewiseFit::new(xs, &ys, segments.try_into().unwrap_or(0)).map(Law::Piecewise)
            }
            _ if segments == 1 => PowerLawFit::new(&xs, &ys).map(Law::Several),
            _ => return fail("a law in several variables has one segment", "leave `segments` out"),
        };
        let variable = |(dimension, values): &(Dimension, Vec<f64>)| {
            let range = values
                .iter()
                .fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(*x), high.max(*x)]);
            Variable { dimension: *dimension, range }
        };
        Ok(Self {
            law: law.map_err(raise)?.into(),
            variables: columns.iter().map(variable).collect(),
            y,
        })
    }

    /// The law of each segment.
    fn laws(&self) -> Vec<&PowerLaw> {
        match &*self.law {
            Law::Piecewise(fit) => fit.pieces.iter().map(|piece| &piece.law).collect(),
            Law::Several(fit) => vec![&fit.law],
        }
    }

    fn quality(&self) -> &Quality {
        match &*self.law {
            Law::Piecewise(fit) => &fit.quality,
            Law::Several(fit) => &fit.quality,
        }
    }

    fn exponents(&self) -> impl Iterator<Item = f64> {
        self.laws().into_iter().flat_map(|law| &law.exponents).map(|exponent| exponent.value())
    }

    /// `x`, which has a quantity for each variable, in SI.
    fn point(&self, x: &Dynamic) -> Fallible<Vec<f64>> {
        let x = one_or_several(x);
        if x.len() != self.variables.len() {
            return fail(
                format!("the law has {} variables, not {}", self.variables.len(), x.len()),
                "give a list with a value of each",
            );
        }
        let si = |(x, variable): (&Dynamic, &Variable)| {
            Ok(to_quantity(x)?.expect(variable.dimension).map_err(raise)?.si())
        };
        x.iter().zip(&*self.variables).map(si).collect()
    }

    fn at(&self, session: &Session, x: &Dynamic) -> Fallible<Dynamic> {
        let x = self.point(x)?;
        for (x, Variable { dimension, range }) in x.iter().zip(&*self.variables) {
            if !(range[0] * (1.0 - 1e-12)..=range[1] * (1.0 + 1e-12)).contains(x) {
                let [from, to] = range.map(|end| show(Quantity::new(end, *dimension)));
                let text = format!("a fitted law was used outside its data, {from} to {to}");
                session.raise(crate::study::codes::FIT_EXTRAPOLATED.warning(text));
            }
        }
        let y = match &*self.law {
            Law::Piecewise(fit) => fit.at(x[0]),
            Law::Several(fit) => fit.law.at(&x),
        };
        Ok(from_quantity(Quantity::new(y, self.y)))
    }

    /// The coefficient, when the variables are counted in `units`, which are in SI.
    fn coefficient(&self, units: &[f64]) -> Fallible<Dynamic> {
        match self.laws()[..] {
            [law] => Ok(from_quantity(Quantity::new(law.at(units), self.y))),
            _ => fail(
                "a piecewise law has several coefficients",
                "use `at`, or fit each range on its own",
            ),
        }
    }
}

pub fn register(api: &mut Api) {
    api.printable("Fit", |fit: &mut Fit| {
        let exponents: Vec<String> =
            fit.exponents().map(|exponent| significant(exponent, 5)).collect();
        format!(
            "power law, exponent {}, R {}",
            exponents.join(if fit.variables.len() > 1 { " and " } else { " then " }),
            significant(fit.quality().correlation, 3)
        )
    });
    let help = "Fits y = a x^b by least squares on logarithms. With `segments`, a continuous piecewise law that chooses its breaks. With a list of lists as `x`, y = a x1^b1 x2^b2 and so on.";
    api.add("fit_power_law(x, y, segments)", help, |x: Array, y: Array, segments: i64| {
        Fit::new(&x, &y, segments)
    })
    .also(|x: Array, y: Array| Fit::new(&x, &y, 1));
    let session = api.session();
    api.add(
        "fit.at(x)",
        "The fitted value, with its unit. For several variables, `x` is a list. Outside the data it adds a doubt.",
        move |fit: &mut Fit, x: Dynamic| fit.at(&session, &x),
    );
    api.add("fit.exponent", "b, of a law in one segment.", |fit: &mut Fit| {
        match fit.exponents().collect::<Vec<_>>()[..] {
            [exponent] => Ok(exponent),
            _ => fail("this law has several exponents", "use `exponents`"),
        }
    });
    api.add("fit.exponents", "b of each segment, or of each variable.", |fit: &mut Fit| -> Array {
        fit.exponents().map(Dynamic::from).collect()
    });
    api.add(
        "fit.coefficient",
        "a, in the unit of y, with each x counted in SI.",
        |fit: &mut Fit| fit.coefficient(&vec![1.0; fit.variables.len()]),
    );
    api.add(
        "fit.coefficient(unit)",
        "a in y = a (x / unit)^b: `fit.coefficient(1.cm)`. For several variables, a list.",
        |fit: &mut Fit, unit: Dynamic| fit.coefficient(&fit.point(&unit)?),
    );
    api.add("fit.correlation", "The size of R, in logarithms.", |fit: &mut Fit| {
        fit.quality().correlation
    });
    api.add("fit.p_value", "The chance of so good a fit to unrelated data.", |fit: &mut Fit| {
        fit.quality().p_value
    });
    api.add(
        "fit.worst_ratio",
        "The largest factor between the law and a point.",
        |fit: &mut Fit| fit.quality().worst_ratio,
    );
}
