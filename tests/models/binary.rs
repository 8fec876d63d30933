//! A binary with two models that exist only to test the host.

use standoff::core::outcome::MetricSpec;
use standoff::core::schema::Declaration;
use standoff::core::units::{Length, METRE};
use standoff::core::validation::{Check, Tolerance};
use standoff::core::{
    All, Context, Inputs, Model, ModelInfo, Outcome, Param, Registry, Result, declare,
};

const A: Param<f64> = Param::new("a", "The first variable");
const B: Param<f64> = Param::new("b", "The second variable");
const C: Param<f64> = Param::new("c", "The third variable");
const Y: MetricSpec = MetricSpec::new::<f64>("y", "The function's value");

/// Ishigami and Homma's function, whose Sobol indices are known exactly.
struct Ishigami;

impl Model for Ishigami {
    type Case = (f64, f64, f64);

    fn info(&self) -> ModelInfo {
        ModelInfo { name: "ishigami", summary: "A test function", sources: &[], assumptions: &[] }
    }

    fn parameters(&self) -> Vec<Declaration> {
        declare![A, B, C]
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![Y]
    }

    fn read(&self, inputs: &Inputs) -> Result<Self::Case> {
        (inputs.get(&A), inputs.get(&B), inputs.get(&C)).all()
    }

    fn run(&self, (a, b, c): &Self::Case, _: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        outcome.add(&Y, a.sin() + 7.0 * b.sin().powi(2) + 0.1 * c.powi(4) * a.sin());
        Ok(outcome)
    }
}

/// A model with a wrong constant, and a fault.
struct Miscopied;

/// The nautical mile is 1852 m.
const NAUTICAL_MILE: Length = Length::from_si(1825.0);

impl Model for Miscopied {
    type Case = ();

    fn info(&self) -> ModelInfo {
        ModelInfo { name: "miscopied", summary: "A wrong model", sources: &[], assumptions: &[] }
    }

    fn parameters(&self) -> Vec<Declaration> {
        Vec::new()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        Vec::new()
    }

    fn checks(&self) -> Result<Vec<Check>> {
        Ok(vec![Check::new(
            "60 nmi",
            "By definition",
            111_120.0 * METRE,
            60.0 * NAUTICAL_MILE,
            Tolerance::Percent(0.1),
        )])
    }

    fn read(&self, _: &Inputs) -> Result<()> {
        Ok(())
    }

    fn run(&self, (): &(), _: &Context) -> Result<Outcome> {
        panic!("a fault in the model")
    }
}

fn main() -> std::process::ExitCode {
    standoff::main(Registry::new().with(|registry| {
        registry.add(Ishigami);
        registry.add(Miscopied);
    }))
}
