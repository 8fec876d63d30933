//! The small commands: `verify`, `new` and `convert`.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};
use standoff_core::text::suggest;
use standoff_core::units::{Quantity, TemperatureScale, Unit};
use standoff_core::{Problem, Registry, Result, collect_all};

use super::args::VerifyFormat;
use super::printed;

use crate::study::{Verdict, source};
use crate::validation::{self, Detail, Validation};

/// What the columns of `verify` mean.
const KEY_TO_COUNTS: &str = "\
Only a figure that is reproduced from its source counts as validation. Errata
are the source's mistakes; a calibrated figure rests on a fitted input; a
self-consistent one is our own. Those not reproduced differ for no known reason.
--details lists every check.
";

/// The checks of the models called `names`, or of all.
pub fn validations(registry: &Registry, names: &[String]) -> Result<Vec<Validation>> {
    let named = collect_all(names.iter().map(|name| Ok(registry.model(name)?.clone())))?;
    let models = if names.is_empty() { registry.models() } else { &named };
    Ok(models.par_iter().map(|model| Validation::of(model)).collect())
}

pub fn verify(
    registry: &Registry,
    names: &[String],
    format: VerifyFormat,
    detail: Detail,
) -> Result<u8> {
    let all = validations(registry, names)?;
    let failed: Vec<&str> = all
        .iter()
        .filter(|validation| !validation.holds())
        .map(|validation| validation.model)
        .collect();
    printed(match format {
        VerifyFormat::Json => {
            let models: Value = all.iter().map(Validation::to_json).collect();
            format!(
                "{:#}\n",
                json!({ "format": 1, "version": crate::VERSION, "holds": failed.is_empty(), "models": models })
            )
        }
        VerifyFormat::Text => {
            let end = match failed[..] {
                [] => {
                    format!(
                        "Standoff {} gives its expected figures on this machine.\n\n{KEY_TO_COUNTS}",
                        crate::VERSION
                    )
                }
                _ => format!("FAILED: {}. Do not rely on this binary.\n", failed.join(", ")),
            };
            let details = all.iter().filter_map(|model| model.to_text(detail));
            details.chain([validation::counts(&all), end]).collect::<Vec<_>>().join("\n")
        }
    })?;
    Ok(if failed.is_empty() { Verdict::Go } else { Verdict::NoGo }.exit_status())
}

pub fn new(registry: &Registry, name: &str, folder: &Path) -> Result<u8> {
    let all = source::built_ins(registry);
    let unknown = || {
        Problem::new(format!("no example `{name}`"))
            .help(suggest(name, all.iter().map(|example| example.name)))
    };
    let example = all.iter().find(|example| example.name == name).ok_or_else(unknown)?;
    printed(
        example
            .copy_into(folder)?
            .iter()
            .map(|path| format!("{}\n", path.display()))
            .collect::<String>(),
    )
}

pub fn convert(quantity: &str, unit: Option<&str>) -> Result<u8> {
    let quantity: Quantity = quantity.parse()?;
    if let Some(scale) = unit.and_then(TemperatureScale::named) {
        return printed(format!("{}\n", scale.show(quantity.typed()?, 14)));
    }
    let usual = Unit::usual(quantity.dimension());
    let unit = unit
        .map(|text| text.parse::<Unit>().map_err(|error| error.where_wanted(text, &usual)))
        .transpose()?;
    let unit = unit.unwrap_or_else(|| Unit::si(quantity.dimension()));
    if unit.dimension() != quantity.dimension() {
        let from = quantity.dimension().describe();
        let to = unit.dimension().describe();
        let help = format!("choose a unit such as `{}`", quantity.dimension().usual_unit());
        return Err(Problem::new(format!("cannot convert {from} to {to}")).help(help).into());
    }
    printed(format!("{}\n", unit.show(quantity.si(), 14)))
}
