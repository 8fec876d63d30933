//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use standoff_core::units::{Quantity, Time};

use crate::explore::Ranking;
use crate::explore::records::Shard;
use crate::report::Format;
use crate::study::scripting::Sandbox;

const EXIT_STATUS: &str =
    "Exit status: 0 GO or no limits, 1 NO-GO, 2 error, 3 HOLD (cannot be judged).
STUDY is a .toml or .rhai file, - for standard input, or a built-in example: `standoff models` lists them.";

/// A terminal console and scripting host for spaceflight hazard analysis
#[derive(Debug, Parser)]
#[command(name = "standoff", bin_name = "standoff", version, after_help = EXIT_STATUS, subcommand_precedence_over_arg = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Studies to open in the console; with none, the built-in examples
    #[arg(value_name = "STUDY")]
    pub studies: Vec<PathBuf>,
    /// Replace or add a value of the study, as in --set "wind.speed=12 kt"
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Draw with ASCII alone
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Draw lines without Braille dots, for a font that lacks them
    #[arg(long, global = true)]
    pub no_braille: bool,
    /// Whether to use colour; `auto` heeds NO_COLOR and the terminal
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", num_args = 0..=1, default_missing_value = "always")]
    pub color: ColorChoice,
    /// Append a log to this file
    #[arg(long, global = true, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Log more; repeat for more still
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
    /// Threads to compute on [default: one a core]. Results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Let scripts read this folder too
    #[arg(long, global = true, value_name = "FOLDER")]
    pub allow: Vec<PathBuf>,
    /// How long a script may run [default: "20 s"]
    #[arg(long, global = true, value_name = "TIME", value_parser = duration)]
    pub script_time: Option<Duration>,
    /// How much memory a script's process may use [default: 1024]
    #[arg(long, global = true, value_name = "MiB", value_parser = clap::value_parser!(u64).range(32..=1 << 24))]
    pub script_memory: Option<u64>,
    /// How deep a script's calls may nest [default: 100]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    pub script_depth: Option<u16>,
}

impl Common {
    pub fn sandbox(&self) -> Sandbox {
        let usual = Sandbox::default();
        Sandbox {
            time: self.script_time.unwrap_or(usual.time),
            memory: self.script_memory.unwrap_or(usual.memory),
            depth: self.script_depth.map_or(usual.depth, usize::from),
            allowed: self.allow.clone(),
        }
    }
}

/// A time with its unit, from a millisecond to a hundred years.
pub fn duration(text: &str) -> Result<Duration, String> {
    let time = text.parse::<Quantity>().and_then(Quantity::typed::<Time>);
    match time.map_err(|error| format!("{error}; write it like \"20 min\""))?.si() {
        seconds if (1e-3..=3.2e9).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("it must be from 1 ms to 100 yr".to_owned()),
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run a study: its verdict, metrics and an ASCII map
    Run {
        #[command(flatten)]
        study: StudyArgs,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// Find every mistake in a study and its files, without computing
    Check(StudyArgs),
    /// Run a Rhai script
    Script {
        /// The script, or the name of a built-in one
        file: PathBuf,
        /// Change one of its inputs
        #[arg(long, value_name = "NAME=VALUE")]
        set: Vec<String>,
        /// Texts for the script's args()
        #[arg(value_name = "ARG", allow_negative_numbers = true)]
        arguments: Vec<String>,
    },
    /// A Rhai prompt
    Repl,
    /// Run a study over ranges, lists or a table of cases
    Sweep(SweepArgs),
    /// Find where a metric has a value, or its least within the study's limits
    Solve(SolveArgs),
    /// Draw from a study's [uncertainty] table: percentiles, chances, and which inputs matter
    Sample(SampleArgs),
    /// Show what changed between two studies or saved JSON results, and why
    Compare(CompareArgs),
    /// Join the shards of a sweep or a sample
    Merge {
        /// Every shard's file, in any order
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The whole run's file
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Watch a study's files during a count: a live GO, NO-GO or HOLD
    Countdown(CountdownArgs),
    /// Check a countdown's journal, and compute every entry again
    Replay {
        /// The journal
        journal: PathBuf,
    },
    /// Recompute every validation check on this machine
    Verify {
        /// Only these models
        #[arg(value_name = "MODEL")]
        models: Vec<String>,
        #[arg(long, default_value = "text")]
        format: VerifyFormat,
        /// Show every check, and not only those that fail
        #[arg(long)]
        details: bool,
    },
    /// List the models and the built-in examples
    Models,
    /// Show a model's keys, metrics and assumptions
    Describe {
        /// The model's name; or a script, which is run to find them
        model: String,
    },
    /// Copy a built-in example into a folder, to start from
    New {
        /// The example's name
        example: String,
        /// The folder, which is made if need be
        dir: PathBuf,
    },
    /// Convert a quantity to another unit
    Convert {
        /// A number and its unit, such as "4 in"
        #[arg(allow_hyphen_values = true)]
        quantity: String,
        /// The unit wanted [default: SI]
        unit: Option<String>,
    },
    /// Print a script that completes commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print a page of the manual that is generated from the program
    Manual {
        /// The page
        page: Page,
    },
    #[command(name = crate::worker::COMMAND, hide = true)]
    Worker,
}

#[derive(Debug, Args)]
pub struct StudyArgs {
    /// A study file, a script, or the name of a built-in example
    pub study: PathBuf,
    /// Replace or add a value, as in --set "wind.speed=12 kt"
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// Remove a value or a table, before any --set
    #[arg(long, value_name = "PATH")]
    pub unset: Vec<String>,
}

#[derive(Debug, Args)]
pub struct ReportArgs {
    /// The form of what is printed
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write a file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// The one map, chart or table to print or write
    #[arg(long, value_name = "NAME")]
    pub pick: Option<String>,
}

#[derive(Debug, Args)]
pub struct CompareArgs {
    /// The earlier study, script, example or .json report
    pub before: PathBuf,
    /// The later one, whose verdict gives the exit status
    pub after: PathBuf,
    /// Replace or add a value of the later study
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// A metric whose move to explain; repeats [default: those that limits judge]
    #[arg(long, value_name = "METRIC", value_delimiter = ',')]
    pub metric: Vec<String>,
    /// The form of what is printed
    #[arg(long, default_value = "text")]
    pub format: CompareFormat,
    /// Also write a .html or .txt file
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum CompareFormat {
    Text,
    Html,
}

#[derive(Debug, Args)]
pub struct BatchArgs {
    /// A metric to give, or TABLE/ROW/COLUMN; repeats
    #[arg(long, value_name = "METRIC", value_delimiter = ',')]
    pub metric: Vec<String>,
    /// Write a file: .csv or .json for a row a point, written as they come; .html, .svg or .txt for a report
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Run only the I-th of every N points, for `merge` to join
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Keep the rows that the output file already has, and go on
    #[arg(long, requires = "output")]
    pub resume: bool,
    /// The one map, chart or table of a report to print or write
    #[arg(long, value_name = "NAME")]
    pub pick: Option<String>,
}

#[derive(Debug, Args)]
pub struct SweepArgs {
    #[command(flatten)]
    pub study: StudyArgs,
    /// "PATH=2 in..12 in:21", "PATH=1 mm..1 m:7:log" or "PATH=a,b,c"; repeats, the last varying fastest
    #[arg(long, value_name = "PATH=VALUES", required_unless_present = "cases")]
    pub vary: Vec<String>,
    /// A CSV file with a key at the head of each column and a case in each row
    #[arg(long, value_name = "FILE")]
    pub cases: Option<PathBuf>,
    /// The form of what is printed [default: csv, unless there is an output file]
    #[arg(long)]
    pub format: Option<SweepFormat>,
    #[command(flatten)]
    pub batch: BatchArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SweepFormat {
    /// A row a point
    Csv,
    /// A row a point, in SI
    Json,
    /// A chart, or for two ranges a heat map, and the first rows
    #[value(alias = "text", alias = "map")]
    Chart,
}

#[derive(Debug, Args)]
#[command(group(clap::ArgGroup::new("aim").required(true)))]
pub struct SolveArgs {
    #[command(flatten)]
    pub study: StudyArgs,
    /// A key and the range to search, "PATH=1 mm..30 mm"; repeats with --minimise
    #[arg(long, value_name = "PATH=FROM..TO", required = true)]
    pub vary: Vec<String>,
    /// Find where the metric has this value
    #[arg(long, value_name = "METRIC=VALUE", group = "aim")]
    pub until: Option<String>,
    /// Find the least of the metric that keeps the study's limits
    #[arg(long, alias = "minimize", value_name = "METRIC", group = "aim")]
    pub minimise: Option<String>,
    /// Find the greatest
    #[arg(long, alias = "maximize", value_name = "METRIC", group = "aim")]
    pub maximise: Option<String>,
    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Debug, Args)]
pub struct SampleArgs {
    #[command(flatten)]
    pub study: StudyArgs,
    /// How many to draw
    #[arg(long, value_name = "N", default_value = "1000")]
    pub samples: u64,
    /// The same seed gives the same samples
    #[arg(long, value_name = "S", default_value = "1")]
    pub seed: u64,
    /// How to find which inputs matter
    #[arg(long, default_value = "sobol")]
    pub ranking: Ranking,
    /// The form of the summary that is printed
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub batch: BatchArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum VerifyFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Page {
    /// Every model's keys and metrics, in Markdown
    Parameters,
    /// The functions of scripts, in Markdown
    Functions,
    /// The code of every note and doubt, with its cure, in Markdown
    Codes,
    /// The units, in Markdown
    Units,
    /// The validation checks, in Markdown
    Validation,
    /// The commands, as a man page
    Man,
}

#[derive(Debug, Args)]
pub struct CountdownArgs {
    /// A study file, a script, or the name of a built-in example
    #[arg(required_unless_present = "follow")]
    pub study: Option<PathBuf>,
    /// Replace or add a value, as in --set "wind.file=metar.txt"
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// The time of launch: 2027-04-03T14:30Z, 14:30 in UTC, or "45 min" from now
    #[arg(long, value_name = "TIME")]
    pub t0: Option<String>,
    /// HOLD when an observation's own time is older than this [default: the journal's, or else "20 min"]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub max_age: Option<Duration>,
    /// On a restart, approve the files as they are now, though they differ from the journal's
    #[arg(long, requires = "journal")]
    pub acknowledge: bool,
    /// Append every evaluation, and the files that it read, to this journal
    #[arg(long, value_name = "FILE")]
    pub journal: Option<PathBuf>,
    /// Only watch the journal that another countdown is writing
    #[arg(long, value_name = "JOURNAL", conflicts_with_all = ["study", "set", "t0", "max_age", "journal"])]
    pub follow: Option<PathBuf>,
    /// Print a line for each evaluation, in place of the screen
    #[arg(long)]
    pub plain: bool,
    /// Evaluate one time, and exit 0, 1 or 3
    #[arg(long)]
    pub once: bool,
    /// Write the wind limits to this CSV file, as flight commit criteria
    #[arg(long, value_name = "FILE")]
    pub criteria: Option<PathBuf>,
    /// Start the clock at this time. The screen and the journal say REHEARSAL
    #[arg(long, value_name = "TIME")]
    pub rehearse: Option<String>,
    /// How often to look at the files, up to "1 s"
    #[arg(long, value_name = "TIME", default_value = "250 ms", value_parser = duration)]
    pub poll: Duration,
}
