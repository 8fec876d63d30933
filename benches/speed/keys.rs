//! The time from a key going into a pseudo-terminal to the end of the frame that answers it.

use std::io::{Read, Write};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::bench::{BINARY, Bench};
use crate::inputs;

const PRESSES: usize = 300;

/// A gap in the output that is taken as the end of a frame.
const QUIET: Duration = Duration::from_millis(20);

/// Less than any frame of a zoomed map, and more than a draw that changes nothing.
const LEAST_FRAME: usize = 200;

const CRAFT: &str = r#"
model = "mmod"
mission = { altitude = "400 km", inclination = "51.6 deg", start = 2002-01-01, duration = "1 yr" }
debris = { environment = "nasa-91", solar_flux = "70 sfu", density = "2.8 g/cm^3" }
meteoroids = { environment = "grun", density = "1 g/cm^3" }
shield.count = { equation = "any-impact", diameter = "1 mm" }
part.craft = { mesh = "craft.obj", unit = "m", shield = "count" }
"#;

/// A picture on the Map tab, and the two keys that change it in turn.
struct Picture<'a> {
    arguments: &'a [&'a str],
    /// Words that are on the screen once it is drawn.
    title: &'a str,
    /// What its column of checks says.
    checks: &'a str,
    keys: [u8; 2],
}

pub fn key_to_frame(bench: &Bench) {
    // A long sweep, started from the Inputs tab, keeps every core busy.
    let long_sweep = "3jjjjv150 deg..160 deg:200000\r";
    let map = Picture {
        arguments: &["launch-coast"],
        title: "Worst places",
        checks: " self",
        keys: *b"+-",
    };
    let craft =
        Picture { arguments: &["craft.toml"], title: "Worst parts", checks: " ok", keys: *b"LL" };
    bench.write("craft.toml", CRAFT).write("craft.obj", &inputs::spacecraft(150_000));
    for (cols, rows) in [(80, 24), (250, 77)] {
        for (name, picture, keys) in [
            ("zooming a map, idle", &map, ""),
            ("zooming a map, computing", &map, long_sweep),
            ("turning 150,000 triangles", &craft, ""),
        ] {
            let mut times =
                frames(bench, PtySize { rows, cols, ..PtySize::default() }, picture, keys);
            times.sort();
            let [median, slow] =
                [50, 99].map(|percent| 1e3 * times[times.len() * percent / 100].as_secs_f64());
            println!(
                "  {:<52} {median:>9.1} ms, 99 % within {slow:.1} ms",
                format!("{name}, at {cols}x{rows}")
            );
        }
    }
}

fn frames(bench: &Bench, size: PtySize, picture: &Picture<'_>, first_keys: &str) -> Vec<Duration> {
    let pair = native_pty_system().openpty(size).expect("a pseudo-terminal");
    let mut command = CommandBuilder::new(BINARY);
    command.args(picture.arguments);
    command.cwd(bench.path(""));
    [("TERM", "xterm-256color"), ("LC_ALL", "C.UTF-8")]
        .into_iter()
        .for_each(|(name, value)| command.env(name, value));
    let mut child = pair.slave.spawn_command(command).expect("the binary");
    let mut output = pair.master.try_clone_reader().expect("its output");
    let mut keys = pair.master.take_writer().expect("its input");
    let (sender, arrivals) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = [0; 1 << 16];
        while output.read(&mut bytes).is_ok_and(|count| {
            count > 0 && sender.send((Instant::now(), bytes[..count].to_vec())).is_ok()
        }) {}
    });
    let [rows, columns] = [size.rows, size.cols].map(|cells| cells.try_into().expect("a size"));
    let mut screen = vt100::Parser::new(rows, columns, 0);
    let mut wait_for = |words: &str| {
        while !screen.screen().contents().contains(words) {
            screen.process(
                &arrivals
                    .recv_timeout(Duration::from_secs(60))
                    .unwrap_or_else(|_| panic!("no {words}"))
                    .1,
            );
        }
    };
    // The last thing that the console computes is the word in its column of checks.
    wait_for(picture.checks);
    keys.write_all(first_keys.as_bytes()).expect("the keys");
    wait_for(if first_keys.is_empty() { "" } else { "RUNNING" });
    keys.write_all(if first_keys.is_empty() { b"2" } else { b"p2" }).expect("the keys");
    wait_for(picture.title);

    let press = |number: usize| {
        while arrivals.recv_timeout(QUIET).is_ok() {}
        let pressed = Instant::now();
        let mut bytes = 0;
        keys.write_all(&[picture.keys[number % 2]]).expect("a key");
        let mut last = pressed;
        while let Ok((time, more)) =
            arrivals.recv_timeout(if bytes < LEAST_FRAME { 500 * QUIET } else { QUIET })
        {
            // What follows a whole frame after a pause is the next periodic draw.
            if bytes < LEAST_FRAME
                || more.len() >= LEAST_FRAME
                || time - last < Duration::from_millis(1)
            {
                last = time;
            }
            bytes += more.len();
        }
        last - pressed
    };
    let times = (0..PRESSES).map(press).collect();
    let _ = child.kill().map(|()| child.wait());
    times
}
