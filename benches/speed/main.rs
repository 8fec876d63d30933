//! Times the release binary as its users meet it, at a usual size and at ten times that.
//!
//! `cargo bench --bench speed -- [NAME...] [--mesh FILE] [--map-baseline CMD] [--ray-baseline CMD]
//! [--fall-baseline CMD]`
//!
//! Goals are ratios within one run, since machines differ. A baseline is another program that does
//! the same job: the map's must print its seconds first, the falls' its falls a second first, and the
//! rays' is given a mesh and must print "N million rays/s".

mod bench;
mod flight;
mod inputs;
mod keys;

use std::path::PathBuf;

use bench::{Bench, Timing, shell};
use clap::Parser;

#[derive(Parser)]
struct Options {
    /// Only the groups with these names
    groups: Vec<String>,
    /// An OBJ file in metres to time as well
    #[arg(long)]
    mesh: Option<PathBuf>,
    /// A command that computes the launch map
    #[arg(long)]
    map_baseline: Option<String>,
    /// A command that casts rays through a mesh
    #[arg(long)]
    ray_baseline: Option<String>,
    /// A command that flies pieces to the ground, one at a time
    #[arg(long)]
    fall_baseline: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let options = Options::parse();
    let bench = Bench::new();
    let groups = [
        ("start-up", start_up as fn(&Bench, &Options)),
        ("map", map),
        ("places", places),
        ("flight", flight::time),
        ("clouds", clouds),
        ("mesh", mesh),
        ("fluxes", fluxes),
        ("sweeps", sweeps),
        ("scripts", scripts),
        ("keys", |bench, _| keys::key_to_frame(bench)),
    ];
    for (name, group) in groups.into_iter().filter(|(name, _)| {
        options.groups.is_empty() || options.groups.iter().any(|wanted| wanted == name)
    }) {
        println!("{name}");
        group(&bench, &options);
    }
}

fn ratio(label: &str, value: f64) {
    println!("  {label:<52} {value:>9.2}");
}

/// The number that `command` prints first.
fn first_number(command: &str) -> f64 {
    shell(command).split_whitespace().next().and_then(|word| word.parse().ok()).expect("a number")
}

fn start_up(bench: &Bench, _: &Options) {
    bench.time("convert a unit", &["convert", "4 in", "cm"]);
    bench.write("empty.rhai", "").time("an empty script", &["script", "empty.rhai"]);
    for study in ["iss-module", "lunar-charges", "lander-abort", "launch-coast"] {
        bench.time(&format!("run {study}"), &["run", study]);
    }
    bench.time("verify", &["verify"]);
}

fn map(bench: &Bench, options: &Options) {
    let usual = bench.time("run launch-toxic, 512 x 512", &["run", "launch-toxic"]);
    bench
        .time("run launch-toxic, 1620 x 1620", &["run", "launch-toxic", "--set", "map.cells=1620"]);
    if let Some(command) = &options.map_baseline {
        let seconds = first_number(command);
        ratio("the baseline's map alone, ms", 1e3 * seconds);
        ratio("times faster than the baseline", seconds / usual.seconds);
    }
    bench.time("run launch-rose", &["run", "launch-rose"]);
    bench.time(
        "720 wind limits of launch-coast",
        &["countdown", "launch-coast", "--once", "--criteria", "winds.csv"],
    );
}

fn places(bench: &Bench, _: &Options) {
    let [usual, large] = [100_000, 1_000_000].map(|count| {
        bench.write("places.csv", &inputs::places(count));
        bench.time(
            &format!("launch-coast with {count} places"),
            &["run", "launch-coast", "--set", "population.file=places.csv"],
        )
    });
    ratio("ten times the places, times the time", large.seconds / usual.seconds);
}

fn clouds(bench: &Bench, _: &Options) {
    for study in ["toxic-cloud", "toxic-spill", "toxic-solid-motor"] {
        bench.time(&format!("run {study}"), &["run", study]);
    }
    let [puff, plume, dense] = ["puff", "plume", "dense"].map(|zone| {
        let toxic = format!("toxic={{zone='{zone}', mixture_ratio=2.6, threshold='aegl-2'}}");
        bench.time(&format!("launch-puff with a {zone}"), &["run", "launch-puff", "--set", &toxic])
    });
    ratio("a plume, times the time of a puff", plume.seconds / puff.seconds);
    ratio("a dense gas, times the time of a puff", dense.seconds / puff.seconds);
}

/// The study of the ISS module, with `craft.obj` in its place.
const ON_MESH: [&str; 5] = [
    "iss-cylinder",
    "--unset",
    "part.module",
    "--set",
    "part.craft={mesh='craft.obj', unit='m', shield='whipple'}",
];

fn on_mesh<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&["run", "--format", "json"], &ON_MESH[..], more].concat()
}

fn fluxes(bench: &Bench, _: &Options) {
    bench
        .write("craft.obj", &inputs::spacecraft(15_000))
        .write("IGLOOFLUX_SC.OUT", &inputs::ordem_cells());
    let built_in = bench.time("mesh risk, 15,000 triangles", &on_mesh(&[]));
    let ordem = "debris={environment='ordem', file='IGLOOFLUX_SC.OUT'}";
    let imported =
        bench.time("  in 14,076 cells of ORDEM", &on_mesh(&["--unset", "debris", "--set", ordem]));
    ratio("  times the built-in environment", imported.seconds / built_in.seconds);
}

fn samples(report: &str) -> f64 {
    let report: serde_json::Value = serde_json::from_str(report).expect("a report");
    report["metrics"]["samples"]["value"].as_f64().expect("a count")
}

fn mesh(bench: &Bench, options: &Options) {
    let own = options.mesh.iter().map(|path| {
        (
            path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            inputs::bare_mesh(path),
        )
    });
    let made =
        [15_000, 150_000].map(|count| (format!("{count} triangles"), inputs::spacecraft(count)));
    for (name, text) in made.into_iter().chain(own) {
        let Timing { seconds, output } =
            bench.write("craft.obj", &text).time(&format!("mesh risk, {name}"), &on_mesh(&[]));
        let metrics =
            &serde_json::from_str::<serde_json::Value>(&output).expect("a report")["metrics"];
        let number = |metric: &str, field: &str| metrics[metric][field].as_f64().expect("a number");
        let error = ["penetrations_debris", "penetrations_meteoroids"]
            .map(|metric| 100.0 * number(metric, "error") / number(metric, "value"));
        let rate = samples(&output) / seconds / 1e6;
        // A baseline times its casting alone. Leaving out the reading, the tree and the maps, this is ours.
        let more = bench.time(
            "  with five times the samples",
            &on_mesh(&["--set", "sampling.samples=2000000"]),
        );
        let marginal = (samples(&more.output) - samples(&output)) / (more.seconds - seconds) / 1e6;
        ratio("  stated error, %", error[0].max(error[1]));
        ratio("  million samples a second, of the whole run", rate);
        ratio("  million samples a second, of the sampling", marginal);
        if let Some(command) = &options.ray_baseline {
            let said = shell(&format!("{command} '{}'", bench.path("craft.obj").display()));
            let rays: f64 = said
                .split(" million")
                .next()
                .and_then(|before| before.rsplit(' ').next()?.parse().ok())
                .expect("a rate");
            ratio("  the baseline's million rays a second", rays);
            ratio("  the whole run's rate, times the baseline's", rate / rays);
            ratio("  the sampling's rate, times the baseline's", marginal / rays);
        }
    }
}

fn sweeps(bench: &Bench, _: &Options) {
    let sweep = |points: u32, threads: &str| {
        let vary = format!("shield.whipple.spacing=2 in..12 in:{points}");
        let label = format!("sweep iss-module, {points} points, {threads} thread(s)");
        bench
            .time(
                &label,
                &[
                    "sweep",
                    "iss-module",
                    "--vary",
                    &vary,
                    "--threads",
                    threads,
                    "--output",
                    "points.csv",
                ],
            )
            .seconds
    };
    let [one, two, _, _] = [(10_000, "1"), (10_000, "2"), (100_000, "2"), (1_000_000, "2")]
        .map(|(points, threads)| sweep(points, threads));
    ratio("thousand points a second on two threads", 10.0 / two);
    ratio("two threads, times one", one / two);
}

fn scripts(bench: &Bench, _: &Options) {
    for calls in [100_000, 1_000_000] {
        let text = format!(
            "let v = quantity(\"7 km/s\"); let f = |speed| 0.9.cm * (speed / v) ** (-2/3); for i in 0..{calls} {{ f.call(v * 1.5); }}"
        );
        bench.write("calls.rhai", &text).time(
            &format!("{calls} calls of a closure over quantities"),
            &["script", "calls.rhai"],
        );
    }
    bench
        .write("craft.obj", &inputs::spacecraft(15_000))
        .write("own.rhai", include_str!("../../tests/samples/whipple.rhai"));
    let native = bench.time("mesh risk, built-in Whipple equation", &on_mesh(&[]));
    let scripted = bench.time(
        "mesh risk, the same as a script",
        &on_mesh(&["--set", "script=own.rhai", "--set", "shield.whipple.equation=whipple"]),
    );
    ratio("scripted, times built in", scripted.seconds / native.seconds);
    let live =
        bench.write("live.rhai", include_str!("../../tests/samples/live-whipple.rhai")).time(
            "mesh risk, as a script that reads the run's inputs",
            &on_mesh(&["--set", "script=live.rhai", "--set", "shield.whipple.equation=live"]),
        );
    ratio("live, times built in", live.seconds / native.seconds);
}
