//! What GDAL notes about a GeoTIFF's values, in a tag of the file or in files beside it.

use standoff_core::files::InputFile;
use standoff_core::{Inputs, Problem, Result};

use super::geotiff::REWRITE;

/// The text of each element of `xml` whose opening tag has `mark`.
fn texts<'a>(xml: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    let elements = xml.split('<').filter_map(|element| element.split_once('>'));
    elements
        .filter(move |(tag, _)| !tag.starts_with('/') && tag.contains(mark))
        .map(|(_, text)| text.trim())
}

/// The unit of the values, which may be empty. It is an error if they have a scale or an offset.
/// `marks` are how `xml` tags those three.
fn unit_in(xml: &str, [scale, offset, unit]: [&str; 3]) -> Result<String, Problem> {
    let differs = |mark, plain: f64| texts(xml, mark).any(|text| text.parse() != Ok(plain));
    if differs(scale, 1.0) || differs(offset, 0.0) {
        return Err(Problem::new("its values have a scale or an offset").help(REWRITE));
    }
    Ok(texts(xml, unit).collect())
}

/// The unit that a GeoTIFF's own `metadata` gives its values.
pub fn unit_within(metadata: &str) -> Result<String, Problem> {
    unit_in(metadata, ["role=\"scale\"", "role=\"offset\"", "role=\"unittype\""])
}

/// The unit that the `.aux.xml` file beside `file` gives. It is an error if that file or a `.msk` file
/// changes what the values mean, or where they lie.
pub fn unit_beside(inputs: &Inputs, file: &InputFile) -> Result<String> {
    let own = file.unpacked_path().extension().unwrap_or_default().to_string_lossy().into_owned();
    let beside = |ending: &str| inputs.companion(file, &format!("{own}.{ending}"));
    if let Some(mask) = beside("msk")? {
        let problem = Problem::new(format!("{} masks some cells, and is not read", mask.name()));
        return Err(problem
            .help("give those cells a no-data value: `gdalwarp -dstnodata -1`")
            .into());
    }
    let Some(notes) = beside("aux.xml")? else { return Ok(String::new()) };
    let xml = notes.text();
    if texts(&xml, "GeoTransform").next().is_some() {
        return Err(Problem::new(format!("{} moves the grid", notes.name())).help(REWRITE).into());
    }
    Ok(unit_in(&xml, ["Scale", "Offset", "UnitType"])
        .map_err(|problem| problem.within(notes.name()))?)
}
