//! The example plugin as release 0.1 had it. It must go on compiling and running as it is: do not
//! edit it to follow a change of the public interface.

use std::f64::consts::PI;
use std::process::ExitCode;

use standoff::core::formula::{Argument, Formula, Returns, Signature};
use standoff::core::outcome::{
    Axis, Contour, Grid, Limit, Map, Marker, MarkerKind, MetricSpec, Plane, Point, Scale, Spacing,
};
use standoff::core::schema::Declaration;
use standoff::core::units::{Angle, Energy, Length, METRE, Mass, SpecificEnergy};
use standoff::core::validation::{Check, Tolerance};
use standoff::core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Registry, Result, choice,
    declare, measure,
};

measure!(
    /// Energy received per area.
    Exposure, "kJ/m^2", [1, 0, -2, 0, 0, 0]
);

choice! {
    /// How much of the heat gets through the air.
    enum Air {
        /// All of it: the heat only spreads out.
        InverseSquare = "inverse-square",
    }
}

const TRANSMISSION: Signature = Signature {
    arguments: &[Argument::of::<Length>("distance")],
    returns: Returns::Amount(Argument::of::<f64>("share")),
};

const FUEL: Param<Mass> =
    Param::new("fuel.mass", "The propellant that burns").above("0 kg").valid("1 t", "500 t");
const HEAT: Param<SpecificEnergy> =
    Param::new("fuel.heat", "Its heat of combustion").above("0 J/kg").default("12 MJ/kg");
const RADIATED: Param<f64> = Param::new("fuel.radiated", "The share of the heat that is radiated")
    .fraction()
    .default("0.25");
const AIR: Param<Formula<Air>> = Param::new("air.transmission", "What the air lets through")
    .signature(&TRANSMISSION)
    .default("inverse-square");
const DISTANCE: Param<Length> =
    Param::new("viewer.distance", "How far north the viewer is").above("0 m");

const EXPOSURE: MetricSpec =
    MetricSpec::new::<Exposure>("exposure", "The heat that reaches the viewer");

/// The exposure that the model allows unless a study sets its own limit called `burns`.
const ALLOWED: Exposure = Exposure::from_si(100e3);

const STUDY: &str = "model = \"fireball\"\nfuel.mass = \"20 t\"\nviewer.distance = \"150 m\"\n";

struct Fireball;

struct Case {
    radiated: Energy,
    air: Formula<Air>,
    distance: Length,
}

impl Case {
    /// A point source, radiating evenly over a sphere.
    fn exposure(&self, distance: Length) -> Result<Exposure> {
        let share = match &self.air {
            Formula::BuiltIn(Air::InverseSquare) => 1.0,
            Formula::Script(function) => function.amount(&[distance.into()])?,
        };
        Ok(Exposure::from_si(share * self.radiated.si() / (4.0 * PI * (distance * distance).si())))
    }

    fn map(&self, context: &Context) -> Result<Map> {
        let side = Spacing::new(-2.0 * self.distance, 2.0 * self.distance, 100);
        let mut values = Vec::new();
        for (row, east) in side.nodes().enumerate() {
            context.advance(row, side.count())?;
            for north in side.nodes() {
                values.push(self.exposure(north.hypot(east) * METRE)?.si());
            }
        }
        let grid = Grid::new(side, side, values)?;
        let axes = [
            Axis::new::<Length>("north", "m"),
            Axis::new::<Length>("east", "m"),
            Axis::new::<Exposure>("exposure", "kJ/m^2").log(),
        ];
        let mut map = Map::new("exposure", "Radiant exposure", Plane::ground(Angle::ZERO), axes);
        map.contours.push(Contour::new("burns", ALLOWED, grid.regions_above(ALLOWED, Scale::Log)?));
        map.markers.push(Marker::new(
            MarkerKind::Place,
            "viewer",
            Point::new(self.distance, Length::ZERO),
        ));
        map.grids.push(grid);
        Ok(map)
    }
}

impl Model for Fireball {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "fireball",
            summary: "The heat that a fireball radiates onto a viewer",
            sources: &[],
            assumptions: &["The fireball is a point."],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        declare![FUEL, HEAT, RADIATED, AIR, DISTANCE]
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![EXPOSURE]
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let (fuel, heat, share, air, distance) = (
            inputs.get(&FUEL),
            inputs.get(&HEAT),
            inputs.get(&RADIATED),
            inputs.get(&AIR),
            inputs.get(&DISTANCE),
        )
            .all()?;
        Ok(Case { radiated: heat * fuel * share, air, distance })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        outcome.add(&EXPOSURE, case.exposure(case.distance)?);
        outcome.limits.push(Limit::on(EXPOSURE.name, "burns", "an assumed limit").at_most(ALLOWED));
        if context.wants_details() {
            outcome.maps.push(case.map(context)?);
        }
        Ok(outcome)
    }

    fn examples(&self) -> Vec<Example> {
        vec![Example { name: "fireball", files: &[("fireball.toml", STUDY)] }]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        let case = Case {
            radiated: Energy::from_si(4.0 * PI),
            air: Formula::BuiltIn(Air::InverseSquare),
            distance: METRE,
        };
        let (expected, ours) = (Exposure::from_si(1.0), case.exposure(METRE)?);
        Ok(vec![Check::new(
            "4 pi joules at 1 m",
            "The area of a sphere",
            expected,
            ours,
            Tolerance::Percent(1e-9),
        )])
    }
}

fn register(registry: &mut Registry) {
    registry.add(Fireball);
}

fn main() -> ExitCode {
    standoff::main(standoff::registry().with(register))
}
