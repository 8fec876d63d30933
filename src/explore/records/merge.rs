//! Puts the shards of one run back together.

use std::path::{Path, PathBuf};

use standoff_core::{Problem, Problems, Result, collect_all};

use super::{Dialect, Reader, Shard, Tally};
use crate::output::{cannot_write, write_file_with};

/// Writes what the run would have written unsharded. `dialect` is what the output's name asks for.
pub fn merge(files: &[PathBuf], output: &Path, dialect: Dialect) -> Result<Tally> {
    let mut shards = collect_all(
        files
            .iter()
            .map(|path| Reader::open(path).and_then(|reader| Ok((reader.shard()?, reader)))),
    )?;
    check_set(&shards, dialect)?;
    shards.sort_by_key(|(shard, _)| shard.number);
    let first = &shards[0].1;
    let points = first.fact("points").and_then(|count| count.parse::<u64>().ok());
    let points = points.ok_or_else(|| {
        Problem::new(format!("{} does not say how many points it has", first.name()))
    })?;
    let head = first.unsharded_head();
    let mut tally = Tally::default();
    write_file_with(output, |file| {
        let mut write = |text: &str| {
            file.write_all(text.as_bytes()).map_err(|error| cannot_write(output, error))
        };
        write(&head)?;
        for index in 0..points {
            let turn = (index % shards.len() as u64) as usize;
            let (shard, reader) = &mut shards[turn];
            let Some((line, row)) = reader.next_row(&[])? else {
                let problem = Problem::new(format!(
                    "{} is unfinished: it stops before point {}",
                    reader.name(),
                    index + 1
                ));
                return Err(problem
                    .help(format!("finish it with --shard {shard} --resume"))
                    .into());
            };
            reader.expect(&row, Some(index))?;
            tally.count(&row);
            write(dialect.lead(index))?;
            write(&line)?;
        }
        for (_, reader) in &mut shards {
            reader.next_row(&[])?.map_or(Ok(()), |(_, row)| reader.expect(&row, None))?;
        }
        Ok(write(dialect.tail())?)
    })?;
    Ok(tally)
}

/// Refuses a set with a shard that is foreign, doubled or missing.
fn check_set(shards: &[(Shard, Reader)], dialect: Dialect) -> Result<()> {
    let (Shard { of, .. }, first) =
        shards.first().ok_or_else(|| Problem::new("there are no shards to merge"))?;
    let head = first.unsharded_head();
    let mut problems = Problems::new();
    for (at, (shard, reader)) in shards.iter().enumerate() {
        let name = reader.name();
        let other = first.name();
        if reader.unsharded_head() != head || shard.of != *of {
            let problem = Problem::new(format!(
                "{name} is foreign, from another run than {other}: {}",
                reader.difference(&first.head)
            ));
            problems
                .push(problem.help(
                    "run every shard with the same study, files, options and working folder",
                ));
        } else if let Some((_, twin)) = shards[..at].iter().find(|(earlier, _)| earlier == shard) {
            problems.push(
                Problem::new(format!("shard {shard} is doubled: {} and {name}", twin.name()))
                    .help("give each once"),
            );
        }
    }
    let missing: Vec<String> = (1..=*of)
        .filter(|number| shards.iter().all(|(shard, _)| shard.number != *number))
        .map(|n| format!("{n}/{of}"))
        .collect();
    if !missing.is_empty() {
        problems.push(
            Problem::new(format!("shard {} is missing", missing.join(", ")))
                .help("run it, and give its file too"),
        );
    }
    if first.dialect != dialect {
        problems.push(
            Problem::new("the output's format is not that of the shards")
                .help("give it the same extension"),
        );
    }
    problems.finish()
}
