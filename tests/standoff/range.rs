//! A small launch study of one's own, and ways to ask for its verdict without a process.

use standoff::core::{Context, Scope};
use standoff::study::{Change, Evaluation, Host, Verdict};

use crate::harness::Folder;

pub const STUDY: &str = r#"model = "launch"
site = { latitude = "28.49 deg", longitude = "-80.58 deg", azimuth = "110 deg" }
vehicle = { failure_probability = 0.05, stage_time = "60 s", failure_times = "early-peak" }
failure.any = { share = 1.0, impacts = "impacts.csv" }
wind.file = "wind.txt"
toxic.zone = "half-ellipse"
blast.tnt_fraction = 0.28
population.file = "places.csv"
"#;

pub const IMPACTS: &str = "\
time [s],downrange [km],crossrange [km],sigma_downrange [km],sigma_crossrange [km],propellant [t]
0,0,0,0.08,0.08,60
20,2.5,0,0.3,0.2,48
40,16,0,1.2,0.8,36
60,52,0,3.6,2.4,24
";

pub const PLACES: &str = "\
name,latitude,longitude,population,radius [km],group
Harbour,28.41,-80.61,9000,1.5,
Beach camp,28.462,-80.565,25,0,
Next pad,28.52,-80.59,40,0,personnel
";

/// The study above, which is GO in this wind from the west and NO-GO in 16 kt from the north.
pub fn range() -> Folder {
    let folder = Folder::new();
    folder.write("study.toml", STUDY).write("impacts.csv", IMPACTS).write("places.csv", PLACES);
    folder.write("wind.txt", "METAR XPAD 201155Z 27008KT 9999 FEW030 22/15 Q1018=\n");
    folder
}

/// The folder's `study.toml` with `changes`, which `;` separates; or the text of its errors.
pub fn evaluate(folder: &Folder, changes: &str) -> Result<Evaluation, String> {
    let run = || {
        let mut study = Host::new(standoff::registry()).open(folder.path("study.toml"))?;
        for change in changes.split(';').map(str::trim).filter(|change| !change.is_empty()) {
            study.apply(Change::set(change))?;
        }
        study.evaluate(&Context::new().with_scope(Scope::Metrics([].into())))
    };
    run().map_err(|problems| problems.to_string())
}

/// The verdict in a word: `go`, `no-go`, `none`, `error`, or for a HOLD the codes of its doubts.
pub fn answer(folder: &Folder, changes: &str) -> String {
    let Ok(evaluation) = evaluate(folder, changes) else { return "error".to_owned() };
    if evaluation.verdict != Verdict::Hold {
        return evaluation.verdict.name().to_owned();
    }
    let doubts = evaluation.outcome.warnings.iter().filter(|warning| warning.is_doubt());
    let mut codes: Vec<&str> = doubts.map(|doubt| doubt.code.as_str()).collect();
    codes.sort_unstable();
    codes.dedup();
    codes.join(" ")
}
