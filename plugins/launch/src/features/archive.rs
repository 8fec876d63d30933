//! A zip archive that holds one KML document, as a KMZ file does, or one shapefile.

use std::io::Cursor;
use std::path::Path;

use standoff_core::Problem;
use standoff_core::files::{InputFile, MAX_UNPACKED_BYTES, read_unpacked};
use standoff_core::text::some_of;
use zip::ZipArchive;

use super::{Shapefile, Shapes};

/// Whether `file` is a zip archive, and is not named as a workbook, which is one too.
pub fn is_archive(file: &InputFile) -> bool {
    file.contents().starts_with(b"PK\x03\x04")
        && !["xlsx", "xlsm", "ods", "csv"].contains(&file.extension().as_str())
}

pub fn unpack(file: &InputFile) -> Result<Shapes, Problem> {
    let damaged = |error: zip::result::ZipError| {
        Problem::new(format!("cannot unpack {}: {error}", file.name()))
            .help("fetch the file again, or unpack it yourself")
    };
    let mut archive = ZipArchive::new(Cursor::new(file.contents())).map_err(damaged)?;
    let mut names = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        names.push(String::from_utf8_lossy(member.name_raw()).into_owned());
    }
    let has_extension = |name: &str, extension: &str| name.to_lowercase().ends_with(extension);
    // macOS adds a file of its own settings for each member.
    let layers: Vec<&String> = names
        .iter()
        .filter(|name| has_extension(name, ".kml") || has_extension(name, ".shp"))
        .filter(|name| !name.starts_with("__MACOSX/"))
        .collect();
    let [layer] = layers[..] else {
        let held = if layers.is_empty() { "none".to_owned() } else { some_of(&layers) };
        let message = format!("{} must hold one .kml or .shp file, and holds {held}", file.name());
        return Err(Problem::new(message).help("unpack it, and name the file to read"));
    };
    let mut member = |extension: &str| {
        let wanted = Path::new(layer).with_extension(extension).display().to_string();
        let Some(index) = names.iter().position(|name| name.eq_ignore_ascii_case(&wanted)) else {
            return Ok(None);
        };
        let name = format!("{}/{wanted}", file.name());
        let packed = archive.by_index(index).map_err(damaged)?;
        if packed.size() > MAX_UNPACKED_BYTES {
            let message = format!("{name} unpacks to over {} MiB", MAX_UNPACKED_BYTES >> 20);
            return Err(Problem::new(message).help("unpack it, and keep the part that you need"));
        }
        Ok(Some(InputFile::new(&name, read_unpacked(&name, packed)?)))
    };
    let missing = || {
        Problem::new(format!("cannot find {layer} in {}", file.name())).help("unpack it yourself")
    };
    if has_extension(layer, ".kml") {
        return Ok(Shapes::Kml(member("kml")?.ok_or_else(missing)?));
    }
    Ok(Shapes::Shapefile(Shapefile {
        shapes: member("shp")?.ok_or_else(missing)?,
        attributes: member("dbf")?,
        projection: member("prj")?,
        code_page: member("cpg")?,
    }))
}
