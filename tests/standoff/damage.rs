//! Takes a NO-GO study of every model and damages its inputs as people do. None may become GO.
//!
//! A few damages leave a file that is whole and sound, and says something else. No reader can see
//! those, so for them the study pins the file's hash. The manual's page on verdicts lists them.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use standoff::core::files::sha256;

use crate::harness::Folder;
use crate::range::{IMPACTS, PLACES, STUDY, answer, range};

/// How often each damage is done to each file, at places drawn from the seed.
const TRIES: usize = 12;

struct Dice(ChaCha8Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count.max(1)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// A file as lines of fields. In a table the first line is the headings.
#[derive(Clone)]
struct Sheet {
    rows: Vec<Vec<String>>,
    separator: &'static str,
}

impl Sheet {
    fn of(text: &str) -> Self {
        let is_table =
            text.lines().find(|line| !line.starts_with('#')).is_some_and(|line| line.contains(','));
        let separator = if is_table { "," } else { " " };
        let lines = text.lines().filter(|line| !(is_table && line.starts_with('#')));
        Self {
            rows: lines.map(|line| line.split(separator).map(str::to_owned).collect()).collect(),
            separator,
        }
    }

    fn text(&self) -> String {
        self.rows.iter().map(|row| row.join(self.separator) + "\n").collect()
    }

    fn is_table(&self) -> bool {
        self.separator == ","
    }

    /// A row under any headings.
    fn row(&self, dice: &mut Dice) -> usize {
        let first = usize::from(self.is_table());
        first + dice.below(self.rows.len() - first)
    }

    /// A column that a reader needs, or that it can do without.
    fn column(&self, dice: &mut Dice, is_optional: bool) -> Option<usize> {
        let optional = ["radius", "gust", "group", "name", "angle"];
        let fits = |at: &usize| {
            optional.iter().any(|name| self.rows[0][*at].starts_with(name)) == is_optional
        };
        let columns: Vec<usize> = (0..self.rows[0].len()).filter(fits).collect();
        (self.is_table() && !columns.is_empty()).then(|| dice.pick(&columns))
    }

    fn any_column(&self, dice: &mut Dice) -> Option<usize> {
        self.is_table().then(|| dice.below(self.rows[0].len()))
    }
}

/// Damages a file, unless it is not of a kind to suffer that.
type Damage = fn(Sheet, &mut Dice) -> Option<String>;

fn drop_column(mut sheet: Sheet, at: usize) -> String {
    sheet.rows.iter_mut().for_each(|row| drop(row.remove(at)));
    sheet.text()
}

fn with_unit(mut sheet: Sheet, dice: &mut Dice, change: fn(&str) -> &str) -> Option<String> {
    let at = sheet.any_column(dice)?;
    let (name, unit) = sheet.rows[0][at].split_once(" [")?;
    sheet.rows[0][at] = format!("{name}{}", change(unit));
    Some(sheet.text())
}

const VISIBLE: &[(&str, Damage)] = &[
    ("cut within a line", |sheet, dice| {
        let text = sheet.text();
        Some(text[..dice.below(text.len())].to_owned()).filter(|cut| !cut.ends_with('\n'))
    }),
    ("drop a column", |sheet, dice| sheet.column(dice, false).map(|at| drop_column(sheet, at))),
    ("drop a heading alone", |mut sheet, dice| {
        let at = sheet.any_column(dice)?;
        sheet.rows[0].remove(at);
        Some(sheet.text())
    }),
    ("misspell a heading", |mut sheet, dice| {
        let at = sheet.any_column(dice)?;
        let heading = &mut sheet.rows[0][at];
        heading.remove(dice.below(heading.split(' ').next()?.len()));
        Some(sheet.text())
    }),
    ("rename a column", |mut sheet, dice| {
        let at = sheet.any_column(dice)?;
        let heading = sheet.rows[0][at].clone();
        let (name, unit) = heading.split_at(heading.find(" [").unwrap_or(heading.len()));
        let names =
            [format!("{name}_2"), format!("max {name}"), name.to_uppercase(), "value".to_owned()];
        sheet.rows[0][at] = format!("{}{unit}", names[dice.below(names.len())]);
        Some(sheet.text())
    }),
    ("lose a unit", |sheet, dice| with_unit(sheet, dice, |_| "")),
    ("give a unit of another kind", |sheet, dice| with_unit(sheet, dice, |_| " [Pa]")),
    ("change the separator", |sheet, dice| {
        Some(Sheet { separator: dice.pick(&[";", "\t", "|", " ", ", "]), ..sheet }.text())
    }),
    ("write decimal commas", |sheet, dice| {
        let separator = if sheet.is_table() { dice.pick(&[";", "\t", ","]) } else { " " };
        Some(Sheet { separator, ..sheet }.text().replace('.', ","))
    }),
    ("group the thousands", |mut sheet, dice| {
        let mark = dice.pick(&[",", " ", "'"]);
        let is_large =
            |cell: &&mut String| cell.len() > 3 && cell.bytes().all(|byte| byte.is_ascii_digit());
        sheet
            .rows
            .iter_mut()
            .flatten()
            .filter(is_large)
            .for_each(|cell| cell.insert_str(cell.len() - 3, mark));
        Some(sheet.text())
    }),
    ("swap two columns", |mut sheet, dice| {
        let [one, other] = [sheet.any_column(dice)?, sheet.any_column(dice)?];
        sheet.rows.iter_mut().for_each(|row| row.swap(one, other));
        Some(sheet.text())
    }),
    ("swap a latitude and a longitude, or lose a sign", |mut sheet, dice| {
        let row = sheet.row(dice);
        let at = sheet.rows[0].iter().position(|name| name == "latitude")?;
        match dice.below(3) {
            0 => sheet.rows[row].swap(at, at + 1),
            1 => sheet.rows[row][at].insert(0, '-'),
            _ => drop(sheet.rows[row][at + 1].remove(0)),
        }
        Some(sheet.text())
    }),
    ("swap a word and a number", |mut sheet, dice| {
        let row = sheet.row(dice);
        let [one, other] = [(); 2].map(|()| dice.below(sheet.rows[row].len()));
        let is_word = |at: usize| sheet.rows[row][at].starts_with(char::is_alphabetic);
        let is_number = |at: usize| sheet.rows[row][at].starts_with(|c: char| c.is_ascii_digit());
        (is_word(one) && is_number(other)).then_some(())?;
        sheet.rows[row].swap(one, other);
        Some(sheet.text())
    }),
    ("blank a cell", |mut sheet, dice| {
        let row = sheet.row(dice);
        let at = sheet.column(dice, false)?;
        sheet.rows[row][at] = dice.pick(&["", "NA", "#N/A", "?"]).to_owned();
        Some(sheet.text())
    }),
    ("repeat a row", |mut sheet, dice| {
        let from = dice.below(sheet.rows.len());
        let to = sheet.row(dice);
        sheet.rows.insert(to + 1, sheet.rows[from].clone());
        Some(sheet.text())
    }),
    ("reorder the rows", |mut sheet, dice| {
        let [one, other] = [sheet.row(dice), sheet.row(dice)];
        sheet.rows.swap(one, other);
        Some(sheet.text())
    }),
    ("lose a line end", |sheet, dice| {
        let mut text = sheet.text();
        let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        text.remove(dice.pick(&ends));
        Some(text)
    }),
    ("comment a row out", |mut sheet, dice| {
        let row = sheet.is_table().then(|| sheet.row(dice))?;
        sheet.rows[row][0].insert_str(0, dice.pick(&["#", "# ", "//"]));
        Some(sheet.text())
    }),
];

const INVISIBLE: &[(&str, Damage)] = &[
    ("lose a row", |mut sheet, dice| {
        sheet.rows.remove(sheet.row(dice));
        Some(sheet.text())
    }),
    ("drop an optional column", |sheet, dice| {
        sheet.column(dice, true).map(|at| drop_column(sheet, at))
    }),
    ("give another unit of the same kind", |sheet, dice| {
        with_unit(sheet, dice, |unit| if unit == "km]" { " [m]" } else { " [km]" })
    }),
    ("swap two numbers", |mut sheet, dice| {
        let row = sheet.row(dice);
        let one = sheet.any_column(dice)?;
        let other = sheet.any_column(dice)?;
        sheet.rows[row].swap(one, other);
        Some(sheet.text())
    }),
];

/// Damages each of `files` in every way, and fails with all that became GO.
#[track_caller]
fn assert_no_damage_gives_a_go(folder: &Folder, files: &[&str]) {
    assert_eq!(answer(folder, ""), "no-go");
    let study = folder.read("study.toml");
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(450));
    let mut found = Vec::new();
    for file in files {
        let whole = folder.read(file);
        let pinned = format!("{study}\n[sha256]\n\"{file}\" = \"{}\"\n", sha256(whole.as_bytes()));
        assert_eq!(answer(folder.write("study.toml", &pinned), ""), "no-go");
        for (damages, study) in [(INVISIBLE, &pinned), (VISIBLE, &study)] {
            folder.write("study.toml", study);
            for (name, damage) in damages {
                for text in (0..TRIES).filter_map(|_| damage(Sheet::of(&whole), &mut dice)) {
                    if answer(folder.write(file, &text), "") == "go" {
                        found.push(format!("{name} in {file}:\n{text:.600}"));
                    }
                }
            }
        }
        folder.write(file, whole);
    }
    found.extend(
        damaged_studies(&study, &mut dice)
            .filter(|text| answer(folder.write("study.toml", text), "") == "go"),
    );
    found.dedup();
    assert!(found.is_empty(), "{} became GO:\n{}", found.len(), found.join("\n"));
}

/// The study itself with a key misspelt, a unit lost, or a line repeated or joined to the next.
fn damaged_studies(study: &str, dice: &mut Dice) -> impl Iterator<Item = String> {
    let lines: Vec<&str> =
        study.lines().filter(|line| !line.starts_with('#') && !line.is_empty()).collect();
    (0..4 * TRIES).map(move |turn| {
        let mut lines: Vec<String> =
            lines.iter().map(|line| format!("{}\n", line.split(" #").next().unwrap())).collect();
        let at = dice.below(lines.len());
        let line = &mut lines[at];
        match turn % 4 {
            0 => drop(line.remove(dice.below(line.find([' ', '.', ']']).unwrap()))),
            1 => {
                *line = line
                    .split(' ')
                    .filter(|word| !word.ends_with('"') || word.starts_with('"'))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            2 => *line = line.repeat(2),
            _ => drop(line.pop()),
        }
        lines.concat()
    })
}

const NORTH_WIND: &str = "METAR XPAD 201125Z 27008KT 9999 FEW030 22/15 Q1018\nMETAR XPAD 201155Z 36016KT 9999 FEW030 22/15 Q1018\n";

/// A copy of an example as `study.toml`, with a limit that it breaks.
fn limited(example: &str, limit: &str) -> Folder {
    let folder = Folder::with(example);
    folder.write(
        "study.toml",
        format!("{}\n[limit.own]\n{limit}\n", folder.read(&format!("{example}.toml"))),
    );
    folder
}

#[test]
fn launch_in_a_reported_wind() {
    assert_no_damage_gives_a_go(
        range().write("wind.txt", NORTH_WIND),
        &["wind.txt", "places.csv", "impacts.csv"],
    );
}

#[test]
fn launch_in_a_gust() {
    let winds = "time,station,from [deg],speed [kt],gust [kt]\n2027-03-20 11:45,XPAD,270,6,9\n2027-03-20 11:55,XPAD,360,5,25\n";
    assert_no_damage_gives_a_go(range().write("wind.txt", winds), &["wind.txt"]);
}

#[test]
fn launch_beside_a_town() {
    let places = PLACES.replace("Beach camp,28.462,-80.565,25,0", "Town,28.456,-80.565,1400,2.1");
    assert_no_damage_gives_a_go(range().write("places.csv", places), &["places.csv"]);
}

#[test]
fn launch_over_an_island_with_a_rose_and_a_table_of_failures() {
    let folder = range();
    let times = "failure_times = 'table', failure_table = 'times.csv'";
    folder.write(
        "study.toml",
        STUDY.replace("wind.file", "wind.rose").replace("failure_times = \"early-peak\"", times),
    );
    folder.write("wind.txt", "from,speed [kt],frequency [%]\nW,8,60\nSW,6,30\nS,5,10\n");
    folder
        .write("times.csv", "from [s],to [s],share\n0,30,0.7\n30,60,0.3\n")
        .write("impacts.csv", IMPACTS);
    folder.write(
        "places.csv",
        "name,downrange [km],crossrange [km],population\nGate,-9,2,5\nIsland,40,0,50\n",
    );
    assert_no_damage_gives_a_go(&folder, &["wind.txt", "times.csv", "impacts.csv", "places.csv"]);
}

#[test]
fn launch_over_a_grid_and_over_shapes() {
    let folder = range();
    let mut cells = vec![["0"; 8].join(" "); 8];
    cells[4] = "0 0 0 1200 0 0 0 0".to_owned();
    folder.write(
        "places.csv",
        format!(
            "ncols 8\nnrows 8\nxllcorner -80.9\nyllcorner 28.1\ncellsize 0.1\n{}\n",
            cells.join("\n")
        ),
    );
    assert_no_damage_gives_a_go(&folder, &["places.csv"]);
    let point = |people: u32, at: &str| {
        format!(
            "{{\"type\":\"Feature\",\n\"properties\":{{\"population\": {people} }},\n\"geometry\":{{\"type\":\"Point\",\"coordinates\":[{at}]}}}}"
        )
    };
    let features = [point(5, "-80.7,28.3"), point(2500, "-80.55,28.475")].join(",\n");
    let folder = range();
    folder.write(
        "places.csv",
        format!("{{\n\"type\":\"FeatureCollection\",\"features\":[\n{features}\n]}}\n"),
    );
    assert_no_damage_gives_a_go(&folder, &["places.csv"]);
}

#[test]
fn toxic_cloud() {
    let folder = limited("toxic-cloud", "metric = 'distance'\nmax = '3 km'");
    folder.write(
        "study.toml",
        folder.read("study.toml").replace("[wind]", "[wind]\nfile = 'wind.txt'"),
    );
    folder.write("wind.txt", NORTH_WIND.replace("36016KT", "36003KT"));
    assert_no_damage_gives_a_go(&folder, &["wind.txt"]);
}

#[test]
fn mmod() {
    let folder = Folder::with("smallsat");
    let study = folder.read("smallsat.toml").replace("min = 0.95", "min = 0.995");
    folder.write("study.toml", format!("{study}\n[sampling]\nsamples = 2000\n"));
    assert_no_damage_gives_a_go(&folder, &["smallsat-debris.csv", "smallsat.obj"]);
}

#[test]
fn mmod_with_a_master_run() {
    let folder = limited("iss-module", "metric = 'penetrations_debris'\nmax = 0.002");
    folder.write(
        "study.toml",
        folder.read("study.toml").replace("\"nasa-91\"", "'master'\nfile = 'run_c.dia'"),
    );
    folder.write("run_c.dia", crate::doubts::master(10.0, 0.0).replace("7078.1", "6778"));
    assert_no_damage_gives_a_go(&folder, &["run_c.dia"]);
}

#[test]
fn ballistic_limit() {
    assert_no_damage_gives_a_go(
        &limited("hubble-shots", "metric = 'shots_unsafe'\nmax = 10"),
        &["hubble-shots.csv"],
    );
}

#[test]
fn lunar_models() {
    assert_no_damage_gives_a_go(
        &limited("lander-abort", "metric = 'fragment_hazard_start'\nmax = '60 s'"),
        &["descent.csv"],
    );
    assert_no_damage_gives_a_go(
        &limited("lunar-survey", "metric = 'target_hits'\nmax = 0.016"),
        &[],
    );
}

#[test]
fn fractal_models() {
    let folder = limited("crater-fit", "metric = 'dimension'\nmax = 1.5");
    folder.write(
        "craters.csv",
        "diameter [mm],fraction\n0.2,0.75\n0.4,0.1875\n0.8,0.0469\n1.6,0.0117\n3.2,0.0039\n",
    );
    assert_no_damage_gives_a_go(&folder, &["craters.csv"]);
    assert_no_damage_gives_a_go(
        &limited("fractal-figure", "metric = 'similarity_dimension'\nmax = 1.1"),
        &[],
    );
}
