//! Files saved with released formats. These samples are never rewritten: a new format adds new ones.

use serde_json::Value;

use crate::harness::{Folder, assert_close, project, run};

fn sample(name: &str) -> String {
    project("tests/samples").join(name).display().to_string()
}

/// Every key of `old` is in `new`, with the same kind of value.
fn assert_keeps_keys(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), _) => old.iter().for_each(|(key, old)| {
            assert_keeps_keys(
                old,
                new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone")),
                &format!("{path}.{key}"),
            )
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).take(1).for_each(|(old, new)| assert_keeps_keys(old, new, path))
        }
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
    }
}

#[test]
fn a_study_of_format_1_gives_the_result_that_was_saved_with_it() {
    let saved: Value =
        serde_json::from_str(&std::fs::read_to_string(sample("result-1.json")).unwrap()).unwrap();
    let ran = run(&["run", &sample("study-1.toml"), "--format", "json"]).exits(0);
    assert_keeps_keys(&saved, &ran.json(), "");
    assert_close(
        ran.metric("distance"),
        saved["metrics"]["distance"]["value"].as_f64().unwrap(),
        1e-6,
    );
}

#[test]
fn a_journal_of_format_1_replays_and_can_be_appended_to() {
    let folder = Folder::new();
    folder.write("j.jsonl", std::fs::read(sample("journal-1.jsonl")).unwrap());
    folder
        .run(&["replay", "j.jsonl"])
        .ok()
        .says(" GO ")
        .says(" NO-GO ")
        .says(" HOLD ")
        .says("note: ");
    folder.run(&["countdown", "launch-cleared", "--once", "--journal", "j.jsonl"]).ok();
    folder.run(&["replay", "j.jsonl"]).ok();
}

#[test]
fn shards_of_format_1_merge() {
    for extension in ["csv", "json"] {
        let folder = Folder::new();
        let all = format!("all.{extension}");
        let [one, two] = [1, 2].map(|shard| sample(&format!("points-1-shard-{shard}.{extension}")));
        folder.run(&["merge", &two, &one, "--output", &all]).ok();
        assert_eq!(folder.read(&all).lines().filter(|line| line.contains("go")).count(), 3);
    }
}

#[test]
fn a_journal_of_release_0_1_lists_what_this_release_judges_otherwise() {
    let ran = run(&["replay", &sample("journal-1-judged-otherwise.jsonl")]).exits(3);
    ran.says("start: ")
        .says(" stop")
        .says("judges 1 otherwise")
        .says("GO in 0.1.0, HOLD in ")
        .says("unmodelled-failures");
}

#[test]
fn a_journal_and_rows_of_release_0_2_open() {
    let ran = run(&["replay", &sample("journal-1-approvals.jsonl")]);
    assert_ne!(ran.status, Some(2), "{}", ran.err);
    ran.says("acknowledged: places.csv has changed").says("accepted unmodelled-failures");
    let folder = Folder::new();
    folder.run(&["merge", &sample("points-1-caveats.csv"), "--output", "all.csv"]).ok();
    assert!(folder.read("all.csv").contains("old-environment"));
}
