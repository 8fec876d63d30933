//! Formats that a reader of text may be given by mistake, each with the way to convert it.

use super::InputFile;
use crate::Problem;

const UNPACK: &str = "unpack it; of compressed files, gzip is read as it is";
const TO_GEOJSON: &str = "convert it: `ogr2ogr -t_srs EPSG:4326 out.geojson FILE`";
const TO_GEOTIFF: &str =
    "convert a grid of people with `gdal_translate FILE out.tif`, and save a table as CSV";
const TO_CSV: &str = "save the table as CSV";

/// The first bytes of each format, its name, and the cure.
const FORMATS: [(&[u8], &str, &str); 19] = [
    (b"SQLite format 3\0", "a GeoPackage or another SQLite database", TO_GEOJSON),
    (b"fgb\x03", "a FlatGeobuf file", TO_GEOJSON),
    (b"PAR1\x15", "a Parquet file", "save a table as CSV, and shapes as GeoJSON"),
    (b"CDF\x01", "a NetCDF file", TO_GEOTIFF),
    (b"CDF\x02", "a NetCDF file", TO_GEOTIFF),
    (b"\x89HDF", "an HDF5 or NetCDF-4 file", TO_GEOTIFF),
    (b"EHFA_HEADER_TAG", "an ERDAS Imagine file", TO_GEOTIFF),
    (b"GRIB\0", "a GRIB file", "take out the values at your site: `wgrib2 FILE -csv out.csv`"),
    (b"BUFR\0", "a BUFR file", "decode it with ecCodes, and save the table as CSV"),
    (b"II*\0", "a TIFF file", "only population.file and population.grid take a GeoTIFF"),
    (b"MM\0*", "a TIFF file", "only population.file and population.grid take a GeoTIFF"),
    (b"\xd0\xcf\x11\xe0", "an Excel 97 workbook", TO_CSV),
    (b"PK\x03\x04", "a workbook or a zip archive", "save the table as CSV, or unpack the archive"),
    (b"%PDF-", "a PDF document", TO_CSV),
    (b"BZh91AY", "a bzip2 file", UNPACK),
    (b"\xfd7zXZ\0", "an xz file", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"\x1f\x9d\x90", "a Unix .Z file", UNPACK),
];

impl InputFile {
    /// An error unless it holds text. A well-known binary format is named, with the way to convert it.
    pub fn require_text(&self) -> Result<(), Problem> {
        let problem =
            |rest: &str| Problem::new(format!("{} is not a text file{rest}", self.name()));
        match FORMATS.iter().find(|(signature, ..)| self.contents().starts_with(signature)) {
            Some((_, name, cure)) => Err(problem(&format!(", but {name}")).help(*cure)),
            None if self.text().bytes().take(4096).any(|byte| byte == 0) => {
                Err(problem("").help(TO_CSV))
            }
            None => Ok(()),
        }
    }
}
