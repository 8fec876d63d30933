//! Power laws fitted to a script's own data.

use std::sync::Arc;

use rhai::{Array, Dynamic};
use standoff_core::numerics::fit::PiecewiseFit;
use standoff_core::text::significant;
use standoff_core::units::{Dimension, Quantity};

use super::Api;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::Session;
use crate::script::values::{from_quantity, series, show, to_quantity};

/// A law in SI, with the dimensions of its data.
#[derive(Clone)]
struct Fit {
    law: Arc<PiecewiseFit>,
    x: Dimension,
    y: Dimension,
}

impl Fit {
    fn new(x: &Array, y: &Array, segments: i64) -> Fallible<Self> {
        let (x, xs) = series(x)?;
        let (y, ys) = series(y)?;
        let law = PiecewiseFit::new(&xs, &ys, segments.try_into().unwrap_or(0)).map_err(raise)?;
        Ok(Self { law: law.into(), x, y })
    }

    fn exponents(&self) -> impl Iterator<Item = f64> {
        self.law
            .pieces
            .iter()
            .flat_map(|piece| &piece.law.exponents)
            .map(|exponent| exponent.value())
    }

    fn at(&self, session: &Session, x: &Dynamic) -> Fallible<Dynamic> {
        let x = to_quantity(x)?.expect(self.x).map_err(raise)?.si();
        if let (Some(first), Some(last)) = (self.law.pieces.first(), self.law.pieces.last())
            && !(first.from..=last.to).contains(&x)
        {
            let [from, to] = [first.from, last.to].map(|end| show(Quantity::new(end, self.x)));
            let text = format!("a fitted law was used outside its data, {from} to {to}");
            session.raise(crate::study::codes::FIT_EXTRAPOLATED.warning(text));
        }
        Ok(from_quantity(Quantity::new(self.law.at(x), self.y)))
    }
}

pub fn register(api: &mut Api) {
    api.printable("Fit", |fit: &mut Fit| {
        let exponents: Vec<String> =
            fit.exponents().map(|exponent| significant(exponent, 5)).collect();
        format!(
            "power law, exponent {}, R {}",
            exponents.join(" then "),
            significant(fit.law.quality.correlation, 3)
        )
    });
    let help = "Fits y = a x^b by least squares on logarithms. With `segments`, a continuous piecewise law that chooses its breaks.";
    api.add("fit_power_law(x, y, segments)", help, |x: Array, y: Array, segments: i64| {
        Fit::new(&x, &y, segments)
    })
    .also(|x: Array, y: Array| Fit::new(&x, &y, 1));
    let session = api.session();
    api.add(
        "fit.at(x)",
        "The fitted value, with its unit. Outside the data it adds a warning.",
        move |fit: &mut Fit, x: Dynamic| fit.at(&session, &x),
    );
    api.add("fit.exponent", "b, of a law in one segment.", |fit: &mut Fit| {
        match fit.exponents().collect::<Vec<_>>()[..] {
            [exponent] => Ok(exponent),
            _ => fail("a piecewise law has several exponents", "use `exponents`"),
        }
    });
    api.add("fit.exponents", "b of each segment.", |fit: &mut Fit| -> Array {
        fit.exponents().map(Dynamic::from).collect()
    });
    api.add("fit.correlation", "The size of R, in logarithms.", |fit: &mut Fit| {
        fit.law.quality.correlation
    });
    api.add("fit.p_value", "The chance of so good a fit to unrelated data.", |fit: &mut Fit| {
        fit.law.quality.p_value
    });
    api.add(
        "fit.worst_ratio",
        "The largest factor between the law and a point.",
        |fit: &mut Fit| fit.law.quality.worst_ratio,
    );
}
