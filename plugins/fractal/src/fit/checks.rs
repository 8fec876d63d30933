//! The study's fits, recomputed.

use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Example, Result, Trial};

use super::{CRATERS, DEBRIS_FLUENCE, DEBRIS_SPEEDS, METEOROID_FLUX, PowerLawFit, SHIELD_LIMIT};
use crate::cite;

/// A fit as it is printed. Each figure has its tolerance in per cent.
struct Printed {
    subject: &'static str,
    section: &'static str,
    example: Example,
    figures: [(&'static str, f64, f64); 4],
    /// The input of its data that is fitted to the study's results, if there is one.
    calibrated: Option<&'static str>,
}

const STUFFING: &str = "The stuffing is fitted, and the wall and meteoroid densities are assumed";

const FITS: [Printed; 5] = [
    Printed {
        subject: "Craters",
        section: "section 2.3.3",
        example: CRATERS,
        figures: figures([(0.0713, 0.1), (-2.505, 0.1), (0.922, 0.1), (3.03e-9, 0.5)]),
        calibrated: None,
    },
    Printed {
        subject: "Meteoroid flux",
        section: "section 2.1.1",
        example: METEOROID_FLUX,
        figures: figures([(7.625e-8, 0.5), (-1.1782, 0.1), (0.995, 0.1), (1.79e-36, 10.0)]),
        calibrated: None,
    },
    Printed {
        subject: "Debris fluence",
        section: "section 2.1.2",
        example: DEBRIS_FLUENCE,
        figures: figures([(2.8435e-4, 0.5), (-2.1308, 0.1), (0.99, 0.5), (1.5e-30, 10.0)]),
        calibrated: Some("The solar flux is not printed; 106 sfu is fitted to the study's results"),
    },
    Printed {
        subject: "Debris speeds",
        section: "section 2.4.1",
        example: DEBRIS_SPEEDS,
        figures: figures([(8.177e-4, 0.1), (1.4172, 0.1), (0.985, 0.1), (1.3e-45, 10.0)]),
        calibrated: None,
    },
    Printed {
        subject: "Stuffed shield limit",
        section: "section 2.3.5",
        example: SHIELD_LIMIT,
        figures: figures([(6.81, 1.0), (-0.5319, 0.5), (0.515, 0.1), (1.4e-29, 10.0)]),
        calibrated: Some(STUFFING),
    },
];

const fn figures([a, b, r, p]: [(f64, f64); 4]) -> [(&'static str, f64, f64); 4] {
    [
        ("coefficient", a.0, a.1),
        ("exponent", b.0, b.1),
        ("correlation", r.0, r.1),
        ("p_value", p.0, p.1),
    ]
}

pub fn all() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for fit in &FITS {
        let outcome = Trial::example(&PowerLawFit, &fit.example).run()?;
        for (metric, printed, percent) in fit.figures {
            let name = format!("{}: {metric}", fit.subject);
            let ours = outcome.value(metric)?;
            let check =
                Check::new(name, cite(fit.section), printed, ours, Tolerance::Percent(percent));
            checks.push(match fit.calibrated {
                Some(what) => check.calibrated(what),
                None => check,
            });
        }
    }
    let shield = Trial::example(&PowerLawFit, &SHIELD_LIMIT).run()?;
    checks.push(
        Check::new(
            "Stuffed shield limit: exponent of angle",
            cite("section 2.3.5"),
            0.2679,
            shield.table("terms")?.value("angle_plus_one", "value")?,
            Tolerance::Percent(0.5),
        )
        .calibrated(STUFFING),
    );
    Ok(checks)
}
