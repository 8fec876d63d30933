//! Whether a file's positions are on WGS-84, by what it says of its datum.

use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::Table;

use crate::codes::people::DATUM;

/// WGS-84, and the datums that agree with it to about 2 m, by name.
const LIKE_WGS84: [&str; 16] = [
    "wgs84",
    "wgs1984",
    "crs84",
    "nad83",
    "nad1983",
    "northamerican1983",
    "etrs89",
    "etrs1989",
    "gda94",
    "gda1994",
    "gda2020",
    "itrf",
    "jgd2000",
    "jgd2011",
    "terrestrialreferencesystem1989",
    "geocentricofaustralia",
];

/// The EPSG numbers of longitude and latitude on those.
pub const EPSG_NUMBERS: [u32; 11] =
    [4326, 4979, 4269, 4152, 4617, 4759, 6318, 4258, 4283, 7844, 6668];

/// Words that lead to the name of a datum, in a heading or a comment.
const LEADS: [&str; 5] = ["datum", "crs", "epsg", "srid", "srs"];

/// Older datums that a comment may name with no such word.
const OLDER: [&str; 7] = ["nad27", "nad1927", "ed50", "osgb36", "pulkovo", "sk42", "agd66"];

fn letters_and_digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

/// Whether the datum called `name` agrees with WGS-84 to about 2 m.
pub fn is_like_wgs84(name: &str) -> bool {
    // `TOWGS84` gives the shift from some other datum.
    let plain = letters_and_digits(name).replace("towgs84", "").replace("datum", "");
    LIKE_WGS84.iter().any(|like| plain.contains(like))
        || EPSG_NUMBERS.iter().any(|number| plain.contains(&number.to_string()))
}

/// The doubt, unless `name`, which `file` gives as its datum, is as good as WGS-84.
pub fn check(file: &InputFile, name: &str) -> Option<Warning> {
    let plain = letters_and_digits(name);
    // A projection is named after its datum too, as in `WGS 84 / UTM zone 17N`.
    let is_projected =
        ["projcs", "projcrs", "utm", "mercator"].iter().any(|word| plain.contains(word));
    let shown: String = name.trim().chars().take(60).collect();
    (is_projected || !is_like_wgs84(name)).then(|| {
        DATUM.warning(format!("{} is on `{shown}`, and is read as WGS-84", file.short_name()))
    })
}

/// The same for a table, which may name its datum in a column or above its headings.
pub fn check_table(table: &Table) -> Option<Warning> {
    let mut columns = table.unread_columns().filter(|column| column.heading().mentions(&LEADS));
    let in_column = columns.find_map(|column| {
        (0..table.row_count()).find_map(|row| check(table.file(), column.text(row)?))
    });
    let names_one = |line: &&str| {
        let lower = line.to_lowercase();
        let plain = letters_and_digits(line);
        lower.split(|c: char| !c.is_alphabetic()).any(|word| LEADS.contains(&word))
            || OLDER.iter().any(|name| plain.contains(name))
    };
    in_column.or_else(|| {
        table.preamble().lines().filter(names_one).find_map(|line| check(table.file(), line))
    })
}
