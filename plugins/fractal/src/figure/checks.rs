//! The study's figures, and box counting against dimensions that are known exactly.

use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Context, Result, Scope, Trial};

use super::{COASTLINE, FractalFigure};
use crate::cite;

/// The figure, its dimension, ratio and pieces, its error in per cent, and the last printed place
/// of that error.
const PRINTED: [(&str, f64, [f64; 2], f64, f64); 10] = [
    ("2.1.3-1", 1.1782, [4.0, 5.0], 2.0, 1.0),
    ("2.1.3-2", 2.1308, [2.0, 4.0], 4.0, 1.0),
    ("2.3.1-2", 0.6028, [10.0, 4.0], 0.3, 0.1),
    ("2.3.2-2", 1.789, [3.0, 7.0], 1.0, 1.0),
    ("2.3.3-2", 2.505, [2.0, 6.0], 2.0, 1.0),
    ("2.3.4-8", 0.8143, [9.0, 6.0], 0.33, 0.05),
    ("2.3.5-8", 0.5319, [8.0, 3.0], 1.4, 0.1),
    ("2.4.1-2", 1.4164, [4.0, 7.0], 1.3, 0.1),
    ("2.4.2-2", 1.0626, [7.0, 8.0], 1.1, 0.1),
    ("2.4.3-2", 3.333, [2.0, 10.0], 0.25, 0.05),
];

pub fn all() -> Result<Vec<Check>> {
    let trial = |dimension: f64| {
        Trial::example(&FractalFigure, &COASTLINE).set(format!("dimension={dimension}"))
    };
    let wanting = |metric: &str| Context::new().with_scope(Scope::Metrics([metric.into()].into()));
    let mut checks = Vec::new();
    for (figure, dimension, [ratio, pieces], error, place) in PRINTED {
        // The study names no tolerance. It accepts 4 % once, and passes over 3.1 % elsewhere.
        let tolerance = if error > 2.5 { 0.05 } else { 0.025 };
        let outcome =
            trial(dimension).set(format!("tolerance={tolerance}")).run_in(&wanting("ratio"))?;
        let figures = [
            ("ratio", ratio, 0.0),
            ("pieces", pieces, 0.0),
            ("ratio_error", error / 100.0, place / 100.0),
        ];
        for (metric, printed, room) in figures {
            let name = format!("Dimension {dimension}: {metric}");
            let source = format!("figure {figure}");
            let ours = outcome.value(metric)?;
            let check = Check::new(name, cite(&source), printed, ours, Tolerance::absolute(room));
            let chosen =
                format!("The tolerance is not printed; {tolerance} is chosen to give this figure");
            checks.push(check.calibrated(chosen));
        }
    }
    for (name, style, ratio, pieces) in [
        ("Cantor dust", "coastline", 3, 2),
        ("Koch curve", "coastline", 3, 4),
        ("Sierpinski carpet", "gasket", 3, 8),
    ] {
        let exact = f64::from(pieces).ln() / f64::from(ratio).ln();
        let trial = trial(exact).set(format!("ratio={ratio}")).set(format!("style={style}"));
        let ours = trial.run_in(&wanting("measured_dimension"))?.value("measured_dimension")?;
        let name = format!("{name}: box counting");
        let source = format!("log {pieces} / log {ratio}");
        checks.push(
            Check::new(name, source, exact, ours, Tolerance::Percent(2.0))
                .self_consistent("Two of our own methods, against an exact dimension"),
        );
    }
    Ok(checks)
}
