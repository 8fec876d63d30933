//! Shields: for any impact, the smallest particle that makes one fail.

pub mod hubble;
pub mod keys;
pub mod material;

mod behind;
mod equation;
mod read;
mod single;
mod spaced;
mod whipple;

use std::sync::Mutex;

pub use behind::{Cover, InnerWall};
use equation::Equation;
pub use equation::{DENSEST_FITTED, Derating, SLOWEST_FITTED};
pub use read::Weight;
use standoff_core::files::lock;
use standoff_core::formula::{Answer, Function};
use standoff_core::outcome::Warning;
use standoff_core::text::suggest;
use standoff_core::units::{Area, Density, Length, Measure, Speed};
use standoff_core::{All, Inputs, Param, Problem, Result};

use crate::codes::shield::{DENSE, THIN_BUMPER};
use crate::notes::Notes;
use crate::particle::Impact;
use material::Design;
use spaced::{Adequacy, HighSpeedLaw};

/// A `[shield.NAME]` of a study.
#[derive(Clone, Debug)]
pub struct Shield {
    pub name: String,
    /// Nothing if the study does not say what it is made of.
    pub weight: Option<Weight>,
    equation: Equation,
}

impl Shield {
    pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Self> {
        Self::from_design(Design { inputs, overrides: &[] }, notes)
    }

    pub fn from_design(design: Design<'_>, notes: &mut Notes) -> Result<Self> {
        let formula = design.inputs.get(&keys::EQUATION)?;
        let (equation, weight) =
            (design.equation(&formula, notes), design.weight(&formula)).all()?;
        Ok(Self { name: design.inputs.name().to_owned(), weight, equation })
    }

    /// A shield that every particle at or above `diameter` passes.
    pub fn sieve(diameter: Length) -> Self {
        Self {
            name: "any-impact".to_owned(),
            weight: None,
            equation: Equation::AnyImpact(diameter),
        }
    }

    /// Whether its limit depends on how much stray light is allowed.
    pub fn is_for_stray_light(&self) -> bool {
        matches!(self.equation, Equation::TestScaled { .. })
    }

    /// Whether a call is slow enough to be worth avoiding.
    pub fn is_scripted(&self) -> bool {
        matches!(self.equation, Equation::Script(_))
    }

    /// Whether it is `whipple-1993`, which `whipple` replaces where particles are dense.
    pub fn is_whipple_1993(&self) -> bool {
        matches!(self.equation, Equation::Whipple(_))
    }

    /// Whether it is a built-in equation that was fitted to shots.
    pub fn is_fitted(&self) -> bool {
        !matches!(self.equation, Equation::Script(_) | Equation::AnyImpact(_))
    }

    /// Its limit on a part of this `surface`. Only stray light depends on the arguments.
    pub fn on(&self, surface: Area, degradation: f64) -> Limit<'_> {
        Limit { shield: self, degraded_surface: surface * degradation, derating: None }
    }

    /// The surface and degradation for [`Self::on`], where there is no part.
    pub fn own_setting(&self, inputs: &Inputs) -> Result<(Area, f64)> {
        if self.is_for_stray_light() {
            (inputs.get(&keys::SURFACE_AREA), inputs.top().get(&keys::DEGRADATION)).all()
        } else {
            Ok((Area::ZERO, 1.0))
        }
    }

    /// The doubt that particles of `density` are heavier than any its equation was fitted to.
    pub fn doubt_of_density(&self, density: Density) -> Option<Warning> {
        self.equation.overrates(density).then(|| {
            let density = density.quantity().show("g/cm^3");
            DENSE.warning(format!(
                "shield {} may be overrated against particles of {density}",
                self.name
            ))
        })
    }

    /// Whether the bumper or the spacing is too small for the particle that the equation says is
    /// stopped head-on at `speed`, or at the peak of the curve if that is faster.
    pub fn shortfall(&self, speed: Speed, density: Density) -> Option<Shortfall> {
        let Adequacy { bumper, spacing } = self.equation.adequacy(speed, density)?;
        let (what, share) =
            if bumper < spacing { ("bumper", bumper) } else { ("spacing", spacing) };
        (share < 1.0).then(|| {
            let name = &self.name;
            let percent = (100.0 * share).floor();
            let text = format!(
                "shield {name} may be overrated: its {what} is {percent} % of what it needs"
            );
            Shortfall { share, doubt: THIN_BUMPER.warning(text) }
        })
    }
}

/// A bumper or a spacing that is too small.
#[derive(Clone, Debug)]
pub struct Shortfall {
    /// The share of the critical diameter for which it would be enough.
    pub share: f64,
    pub doubt: Warning,
}

/// A shield in its place.
#[derive(Clone, Copy)]
pub struct Limit<'a> {
    pub shield: &'a Shield,
    degraded_surface: Area,
    pub derating: Option<Derating>,
}

impl Limit<'_> {
    /// How it goes at high speeds at the angle of `cosine`, if that is known.
    pub fn at_high_speed(self, cosine: f64) -> Option<HighSpeedLaw> {
        match &self.shield.equation {
            _ if self.derating.is_some() => None,
            Equation::Whipple(_) => Some(whipple::Whipple::at_high_speed(cosine)),
            Equation::Fabric(fabric) => Some(fabric.at_high_speed(cosine)),
            _ => None,
        }
    }

    pub fn derated(self, derating: Option<Derating>) -> Self {
        Self { derating, ..self }
    }

    /// The smallest particle that makes the shield fail: finite, and above zero.
    pub fn critical_diameter(self, impact: Impact) -> Result<Length> {
        let equation = &self.shield.equation;
        let diameter = match self.derating {
            Some(derating) => equation.derated(impact, self.degraded_surface, derating)?,
            None => equation.critical_diameter(impact, self.degraded_surface)?,
        };
        if diameter > Length::ZERO && diameter.si().is_finite() {
            return Ok(diameter);
        }
        Err(self.impossible(diameter, impact).into())
    }

    #[cold]
    fn impossible(self, diameter: Length, impact: Impact) -> Problem {
        let speed = impact.speed.quantity().show("km/s");
        let angle = impact.angle();
        let what = format!("gave a critical diameter of {diameter} at {speed} and {angle}");
        match &self.shield.equation {
            Equation::Script(function) => function.problem(what),
            _ => Problem::new(format!("shield `{}` {what}", self.shield.name))
                .help("check its sizes and their units"),
        }
    }
}

/// The view of the shield that the key `param` of `inputs` names.
pub fn named(inputs: &Inputs, param: &Param<String>, name: &str) -> Result<Inputs> {
    let shield = inputs.top().member(name);
    if shield.is_given(&keys::EQUATION) || shield.has_section("shield.*") {
        return Ok(shield);
    }
    let known = inputs.top().each("shield");
    let problem = inputs.problem(param, format!("there is no shield `{name}`"));
    Err(problem.help(suggest(name, known.iter().map(Inputs::name))).into())
}

/// A built-in equation, for a script to wrap or blend.
fn as_function(inputs: &Inputs) -> Result<Function> {
    let mut notes = Notes::default();
    let shield = Shield::read(inputs, &mut notes)?;
    notes.raise_in(inputs);
    let run = inputs.clone();
    let last_density = Mutex::new(None);
    let (surface, degradation) = shield.own_setting(inputs)?;
    Ok(Function::new(inputs.name(), move |arguments| {
        let [speed, angle, density] = arguments else {
            return Err(Problem::new("a shield takes a speed, an angle and a density").into());
        };
        let impact = Impact::new(speed.typed()?, angle.typed()?, density.typed()?);
        // Its doubts depend on the particles' density, of which a run has only a few.
        if lock(&last_density).replace(impact.density) != Some(impact.density) {
            let shortfall = shield.shortfall(Speed::ZERO, impact.density).map(|found| found.doubt);
            shortfall
                .into_iter()
                .chain(shield.doubt_of_density(impact.density))
                .for_each(|doubt| run.raise(doubt));
        }
        let diameter = shield.on(surface, degradation).critical_diameter(impact)?;
        Ok(Answer::One(diameter.quantity()))
    }))
}
