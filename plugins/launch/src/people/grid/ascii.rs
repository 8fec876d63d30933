//! An ESRI ASCII grid.

use std::collections::BTreeMap;

use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::layout::Layout;
use crate::coordinates::CoordinateSystem;
use crate::people::list::MOST_PEOPLE;

/// The most cells in a file.
const MOST_CELLS: f64 = 1e8;

const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// Whether `file` starts as a grid does.
pub fn is_grid(file: &InputFile) -> bool {
    let text = file.opening();
    let first = text.split_whitespace().next().unwrap_or_default();
    file.extension() == "asc"
        || KEYWORDS[..6].iter().any(|keyword| keyword.eq_ignore_ascii_case(first))
}

/// Some systems write a decimal comma, and none a thousands separator.
fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").replace('\u{2212}', "-").parse()).ok()
}

fn shortened(word: &str) -> String {
    word.chars().take(24).collect()
}

struct Header<'a> {
    file: &'a InputFile,
    /// Each keyword's value and line.
    values: BTreeMap<&'static str, (f64, usize)>,
}

impl Header<'_> {
    /// The first of `keywords` that is given, if it `holds`.
    fn get(
        &self,
        keywords: &[&str],
        holds: impl Fn(f64) -> bool,
        help: &str,
    ) -> Result<f64, Problem> {
        match keywords.iter().find_map(|keyword| self.values.get_key_value(keyword)) {
            Some((_, (value, _))) if holds(*value) => Ok(*value),
            Some((keyword, (_, line))) => Err(self
                .file
                .problem_on_line(*line, format!("`{keyword}` is out of bounds"))
                .help(help)),
            None => Err(self
                .file
                .problem_on_line(1, format!("the grid has no `{}`", keywords[0]))
                .help("add it to the header")),
        }
    }

    /// The count of cells, their size and the lower edge, along one axis that spans `bounds` in degrees.
    fn axis(
        &self,
        [count, size, corner, centre]: [&str; 4],
        bounds: [f64; 2],
        system: &CoordinateSystem,
    ) -> Result<[f64; 3], Problem> {
        let degrees = "the grid must be in degrees with x the longitude, or in UTM with a .prj file; reproject it";
        let is_utm = matches!(system, CoordinateSystem::Utm(_));
        let count = self.get(
            &[count],
            |count| count >= 1.0 && count.fract() == 0.0,
            "it is a whole number from 1",
        )?;
        let size =
            self.get(&["cellsize", size], |size| size > 0.0 && (is_utm || size <= 10.0), degrees)?;
        let offset = if self.values.contains_key(corner) { 0.0 } else { size / 2.0 };
        let fits = |edge: f64| {
            edge >= bounds[0] - size
                && edge + count * size <= bounds[1] + size
                && count * size <= 360.0 + size
        };
        Ok([
            count,
            size,
            self.get(&[corner, centre], |edge| is_utm || fits(edge - offset), degrees)? - offset,
        ])
    }
}

/// Its cells from the north-west, row by row; NaN is no data.
pub fn read(file: &InputFile, system: &CoordinateSystem) -> Result<(Layout, Vec<f32>)> {
    file.require_text()?;
    let text = file.text();
    let lines = text.lines().zip(1..);
    let mut words = lines
        .flat_map(|(text, line)| text.split_whitespace().map(move |word| (word, line)))
        .peekable();
    let mut header = Header { file, values: BTreeMap::new() };
    while let Some((word, line)) = words.next_if(|(word, _)| number(word).is_none()) {
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        let entry = keyword.zip(words.next().and_then(|(value, _)| number(value)));
        if entry
            .is_none_or(|(keyword, value)| header.values.insert(keyword, (value, line)).is_some())
        {
            let problem = file.problem_on_line(
                line,
                format!("`{}` does not start a new line of a grid's header", shortened(word)),
            );
            return Err(problem
                .help("each is a keyword, such as ncols or cellsize, and a number")
                .into());
        }
    }
    let [columns, width, west] =
        header.axis(["ncols", "dx", "xllcorner", "xllcenter"], [-180.0, 360.0], system)?;
    let [rows, height, south] =
        header.axis(["nrows", "dy", "yllcorner", "yllcenter"], [-90.0, 90.0], system)?;
    header.get(
        &["nrows"],
        |rows| rows * columns <= MOST_CELLS,
        "a grid may have 100 million cells; crop it",
    )?;
    let no_data = header.values.get("nodata_value").map_or(-9999.0, |(value, _)| *value);
    let count = (rows * columns) as usize;
    let mut people = Vec::with_capacity(count.min(text.len()));
    for (word, line) in words {
        people.push(match number(word) {
            Some(value) if value.is_nan() || value as f32 == no_data as f32 => f32::NAN,
            Some(value) if (0.0..MOST_PEOPLE).contains(&value) => value as f32,
            _ => {
                let problem = file.problem_on_line(
                    line,
                    format!("`{}` is not a number of people", shortened(word)),
                );
                return Err(problem
                    .help("a cell with no data holds the header's NODATA_value")
                    .into());
            }
        });
    }
    if people.len() != count {
        let message =
            format!("the grid has {} values, but its header promises {count}", people.len());
        return Err(file
            .problem_on_line(text.lines().count(), message)
            .help("is the file cut short?")
            .into());
    }
    let corner = [west, south + rows * height];
    let layout = Layout {
        system: system.clone(),
        rows: rows as usize,
        columns: columns as usize,
        corner,
        cell: [width, height],
    };
    Ok((layout.checked().map_err(|problem| problem.within(file.name()))?, people))
}
