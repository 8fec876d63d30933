//! Times the launch model at its usual sizes and at ten times those: `cargo bench -p standoff-launch`.

use std::fmt::Write;

use divan::Bencher;
use standoff_core::{AnyModel, Context, Scope, Trial};
use standoff_launch::Launch;

fn main() {
    divan::main();
}

fn example(name: &str) -> Trial<'static> {
    let found = Launch.built_in_examples().into_iter().find(|example| example.name == name);
    Trial::example(&Launch, &found.expect("an example of that name"))
}

/// Times reading and computing, with the files already parsed, as each point of a sweep has them.
fn time(bencher: Bencher, trial: &Trial, scope: Scope) {
    let inputs = trial.inputs().unwrap();
    let context = Context::new().with_scope(scope);
    bencher.bench_local(|| Launch.prepare(&inputs).unwrap()(&context).unwrap());
}

fn cheap_metrics() -> Scope {
    Scope::Metrics([].into())
}

const EXAMPLES: [&str; 4] = ["launch-toxic", "launch-coast", "launch-puff", "launch-rose"];

#[divan::bench(args = EXAMPLES, max_time = 2)]
fn everything(bencher: Bencher, name: &str) {
    time(bencher, &example(name), Scope::Everything);
}

#[divan::bench(args = EXAMPLES, max_time = 1)]
fn verdict(bencher: Bencher, name: &str) {
    time(bencher, &example(name), cheap_metrics());
}

/// The toxic example with its map over 128 by 32 km.
#[divan::bench(args = [2, 512, 1620], max_time = 2)]
fn map_side(bencher: Bencher, cells: u32) {
    let trial = example("launch-toxic")
        .set("map.downrange=['-8 km', '120 km']")
        .set("map.crossrange=['-16 km', '16 km']")
        .set(format!("map.cells={cells}"));
    time(bencher, &trial, Scope::Everything);
}

/// The coast example with places spread evenly over its danger zone and around it.
#[divan::bench(args = [200, 100_000, 1_000_000], max_time = 3)]
fn places(bencher: Bencher, count: u32) {
    let mut places = "downrange [km],crossrange [km],population\n".to_owned();
    for index in 0..count {
        let [along, across] =
            [0.754_877_666, 0.569_840_291].map(|step| (step * f64::from(index)).fract());
        writeln!(places, "{},{},10", 130.0 * along - 10.0, 40.0 * across - 20.0).unwrap();
    }
    time(bencher, &example("launch-coast").file("coast-places.csv", places), cheap_metrics());
}
