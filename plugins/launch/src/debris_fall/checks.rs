//! The checks of a fall: the atmosphere, a vacuum impact, times of descent, and two real flights.

use glam::DVec3;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::units::{Angle, Density, KM, Length, METRE, SECOND};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Problem, Result, Trial};

use super::{COLUMBIA, DebrisFall};
use crate::atmosphere::standard_density;
use crate::earth::{Projection, earth_fixed, east_north_up};
use crate::fall::{Air, AirSample, Crossing, NO_DRAG, Piece, Sky};
use crate::site::{position, project};

const SECOND_INTEGRATOR: &str = "The figure is from a separate integrator of the same equations.";

pub fn all() -> Result<Vec<Check>> {
    Ok([atmosphere(), vacuum()?, descents()?, columbia()?].concat())
}

fn atmosphere() -> Vec<Check> {
    let check = |(km, published): (f64, f64)| {
        let name = format!("Density at {km} km");
        Check::new(
            name,
            "US Standard Atmosphere, 1976",
            Density::from_si(published),
            standard_density(km * KM),
            Tolerance::Percent(0.01),
        )
    };
    [(0.0, 1.225), (11.0, 0.364_802), (30.0, 0.018_410_2), (80.0, 1.845_8e-5)].map(check).to_vec()
}

/// One piece in the standard atmosphere at rest, from above Cape Canaveral.
struct LonePiece {
    height: f64,
    /// East, north and up.
    velocity: DVec3,
    beta: f64,
}

impl LonePiece {
    fn origin() -> Position {
        position(28.5, -80.5)
    }

    fn frame() -> SiteFrame {
        SiteFrame { origin: Self::origin(), azimuth: Angle::ZERO }
    }

    /// Where it comes down through `level`, under gravity with this `j2`.
    fn through(&self, level: f64, j2: f64) -> Result<Crossing> {
        let air = Air::new(0.0, AirSample::standard);
        let projection = Projection::new(Self::frame());
        let piece = Piece {
            position: earth_fixed(Self::origin(), self.height),
            velocity: east_north_up(Self::origin()) * self.velocity,
            beta: self.beta,
        };
        let levels = [0.0, level];
        let fall = Sky { j2, ..Sky::new(&air, &projection, &levels) }.fly(&[piece]).remove(0);
        let crossing = fall.ok_or(Problem::new("the piece never came down"))?.crossings[1];
        Ok(Crossing { at: crossing.at + projection.correction(crossing.at), ..crossing })
    }
}

fn vacuum() -> Result<Vec<Check>> {
    const SOURCE: &str = "A vacuum impact from 65 km, with no J2";
    let impact =
        LonePiece { height: 65e3, velocity: DVec3::new(2000.0, 0.0, 1100.0), beta: NO_DRAG }
            .through(0.0, 0.0)?;
    let miss = (impact.at - project(LonePiece::frame(), position(28.311_322, -74.411_454)))
        .length()
        * METRE;
    // Thaicom 8 flew due east. At cut-off it was 92.3 km downrange.
    let stage =
        LonePiece { height: 65_790.0, velocity: DVec3::new(2100.8, 0.0, 949.6), beta: NO_DRAG }
            .through(0.0, crate::earth::J2)?;
    let range = 92.3 * KM + stage.at.to_vec2().length() * METRE;
    Ok(vec![
        Check::new("Distance from 28.311322 N, 74.411454 W", SOURCE, Length::ZERO, miss, Tolerance::absolute(20.0 * METRE))
            .self_consistent("The point is from a separate integrator, with which OpenVerne agrees within 200 m."),
        Check::new("Time of that fall", SOURCE, 305.37 * SECOND, impact.time * SECOND, Tolerance::Percent(0.01)).self_consistent(SECOND_INTEGRATOR),
        Check::new("Vacuum impact of Thaicom 8's first stage", "Telemetry read from the webcast, at 160 s", 671.0 * KM, range, Tolerance::Percent(1.0))
            .shown_in("km")
            .self_consistent("The figure is from a separate integrator. The stage landed near 644 km, after braking."),
    ])
}

fn descents() -> Result<Vec<Check>> {
    let check = |(beta, seconds): (f64, f64)| {
        let time = LonePiece { height: 60e3, velocity: DVec3::ZERO, beta }
            .through(9144.0, crate::earth::J2)?
            .time;
        let name = format!("Fall from rest at 60 km to 30,000 ft, at {beta} kg/m^2");
        Ok(Check::new(
            name,
            "US Standard Atmosphere, 1976",
            seconds * SECOND,
            time * SECOND,
            Tolerance::Percent(0.5),
        )
        .self_consistent(SECOND_INTEGRATOR))
    };
    [(5.0, 901.0), (15.0, 530.0), (100.0, 227.0)].into_iter().map(check).collect()
}

fn columbia() -> Result<Vec<Check>> {
    const SOURCE: &str = "The Columbia accident of 2003 (second-hand)";
    const COARSE: &str = "Coarse: the break-up lasted two minutes, and the wind is left out.";
    let outcome = Trial::example(&DebrisFall, &COLUMBIA).set("map.cells=2").run()?;
    let check = |(name, class, km): (&str, &str, f64)| {
        let part = |column| outcome.table("fragments")?.value::<Length>(class, column);
        let range = Length::from_si(part("east")?.si().hypot(part("north")?.si()));
        Ok(Check::new(name, SOURCE, km * KM, range, Tolerance::Percent(15.0))
            .shown_in("km")
            .note(COARSE))
    };
    [
        ("Range of 220 lb/ft^2, against a published calculation", "engine parts", 659.0),
        ("Range of 3 lb/ft^2, against the near end of the dense debris", "tiles", 160.0),
    ]
    .into_iter()
    .map(check)
    .collect()
}
