//! Shields: for any impact, the smallest particle that makes one fail.

pub mod hubble;
pub mod keys;
pub mod material;

mod read;
mod single;
mod spaced;

use std::sync::Mutex;

pub use read::Weight;
use standoff_core::files::lock;
use standoff_core::formula::{Answer, Function, Scripted};
use standoff_core::outcome::Warning;
use standoff_core::text::suggest;
use standoff_core::units::{
    Angle, Area, Density, GRAM_PER_CC, KM_PER_SECOND, Length, Measure, Speed,
};
use standoff_core::{All, Inputs, Param, Problem, Result};

use crate::codes::shield::{DENSE, THIN_BUMPER};
use crate::notes::Notes;
use crate::particle::Impact;
use hubble::TestShot;
use material::Design;
use spaced::Adequacy;

#[derive(Clone, Debug)]
enum Equation {
    Whipple(spaced::Whipple),
    Fabric(spaced::Fabric),
    TripleWall(spaced::TripleWall),
    SingleWall(single::SingleWall),
    SinglePlate { thickness: Length, k: f64 },
    Nysmith([Length; 3]),
    HoleSize { thickness: Length, hole: Length },
    TestScaled { shot: TestShot, allowed: f64 },
    AnyImpact(Length),
    Script(Scripted),
}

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

    /// Its limit on a part of this `surface`. Only stray light depends on the arguments.
    pub fn on(&self, surface: Area, degradation: f64) -> Limit<'_> {
        Limit { shield: self, degraded_surface: surface * degradation }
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
        // Stone and aluminium melt on a bumper as the test projectiles did; titanium and steel do not.
        const DENSEST: Density = GRAM_PER_CC.times(4.0);
        use Equation::{Fabric, HoleSize, Nysmith, TripleWall, Whipple};
        let is_fitted = matches!(
            self.equation,
            Whipple(_) | Fabric(_) | TripleWall(_) | Nysmith(_) | HoleSize { .. }
        );
        (is_fitted && density > DENSEST).then(|| {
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
        const ALUMINIUM: Density = GRAM_PER_CC.times(2.7);
        let impact = Impact::new(speed.max(7.0 * KM_PER_SECOND), Angle::ZERO, density);
        let Adequacy { bumper, spacing } = match &self.equation {
            Equation::Whipple(whipple) => {
                whipple.adequacy(whipple.critical_diameter(impact), density)
            }
            Equation::Fabric(fabric) => {
                Adequacy::by_mass(fabric.bumpers, fabric.critical_diameter(impact), density)
            }
            Equation::Nysmith(sizes @ [bumper, ..]) => {
                let diameter = hubble::nysmith_limit(*sizes, impact.speed);
                Adequacy::by_mass(ALUMINIUM * *bumper, diameter, density)
            }
            _ => return None,
        };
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
}

impl Limit<'_> {
    /// The smallest particle that makes the shield fail: finite, and above zero.
    pub fn critical_diameter(self, impact: Impact) -> Result<Length> {
        let diameter = match &self.shield.equation {
            Equation::Whipple(shield) => shield.critical_diameter(impact),
            Equation::Fabric(shield) => shield.critical_diameter(impact),
            Equation::TripleWall(shield) => shield.critical_diameter(impact),
            Equation::SingleWall(shield) => shield.critical_diameter(impact),
            Equation::SinglePlate { thickness, k } => {
                hubble::single_plate_limit(*thickness, *k, impact)
            }
            Equation::Nysmith(sizes) => hubble::nysmith_limit(*sizes, impact.speed),
            Equation::HoleSize { thickness, hole } => {
                hubble::hole_size_limit(*thickness, *hole, impact.speed)
            }
            Equation::TestScaled { shot, allowed } => {
                shot.scaled_to(self.degraded_surface * *allowed, impact)
            }
            Equation::AnyImpact(diameter) => *diameter,
            Equation::Script(function) => function.amount(&[
                impact.speed.quantity(),
                impact.angle().quantity(),
                impact.density.quantity(),
            ])?,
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
