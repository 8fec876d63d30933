//! Runs the binary in a scratch folder, and times it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_standoff");

/// A command is repeated for about this long, and its best time is taken.
const PATIENCE: Duration = Duration::from_secs(3);
const MOST_RUNS: usize = 40;

pub struct Timing {
    pub seconds: f64,
    pub output: String,
}

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        fs::write(self.path(name), text).expect("room for an input");
        self
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        let output = fs::File::create(self.path("output")).expect("room for the output");
        command.args(arguments).current_dir(self.0.path()).stdout(output).stderr(Stdio::null());
        command
    }

    /// Prints the best time of a whole process, and its peak memory.
    pub fn time(&self, label: &str, arguments: &[&str]) -> Timing {
        let begun = Instant::now();
        let (mut best, megabytes) = self.watched(arguments);
        for _ in (1..MOST_RUNS)
            .take_while(|run| begun.elapsed() < PATIENCE * if *run < 3 { 5 } else { 1 })
        {
            let mut command = self.command(arguments);
            let started = Instant::now();
            command.status().expect("the binary");
            best = best.min(started.elapsed());
        }
        println!("  {label:<52} {:>9.1} ms {megabytes:>6} MB", 1e3 * best.as_secs_f64());
        Timing {
            seconds: best.as_secs_f64(),
            output: fs::read_to_string(self.path("output")).expect("the output"),
        }
    }

    /// One run, with its peak memory as Linux last reported it.
    fn watched(&self, arguments: &[&str]) -> (Duration, u64) {
        let started = Instant::now();
        let mut peak = 0;
        let mut child = self.command(arguments).spawn().expect("the binary");
        loop {
            let status =
                fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes = status.lines().find_map(|line| {
                line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok()
            });
            peak = kilobytes.unwrap_or(peak);
            if let Some(status) = child.try_wait().expect("the child") {
                assert!(
                    matches!(status.code(), Some(0 | 1 | 3)),
                    "standoff {} failed",
                    arguments.join(" ")
                );
                return (started.elapsed(), peak / 1000);
            }
            std::thread::sleep((started.elapsed() / 50).min(Duration::from_millis(20)));
        }
    }
}

/// What a command line prints.
pub fn shell(command: &str) -> String {
    let output = Command::new("sh")
        .args(["-c", command])
        .stderr(Stdio::inherit())
        .output()
        .expect("a shell");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
