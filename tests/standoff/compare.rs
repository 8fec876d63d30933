//! What changed between two results.

use crate::harness::{Folder, project};

/// 2 a b + the sum of a table, of which a reviewed copy is in `old` with its report.
fn reviewed() -> Folder {
    let folder = Folder::new();
    let model = "publish_metric(\"risk\", 2 * input(\"a\", 1.0) * input(\"b\", 1.0) \
        + sum(read_table(input(\"extra\", \"\", #{ file: true })).column(\"x\")));";
    for place in ["old", "new"] {
        folder
            .write(&format!("{place}/model.rhai"), model)
            .write(&format!("{place}/extra.csv"), "x\n1\n");
        let study =
            "model = 'model.rhai'\nextra = 'extra.csv'\nlimit.cap = { metric = 'risk', max = 6 }\n";
        folder.write(&format!("{place}/study.toml"), study);
    }
    folder.run(&["run", "old/study.toml", "-o", "old/review.json"]).ok();
    folder.write("new/extra.csv", "x\n3\n");
    folder
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_move_is_shared_among_the_inputs_whether_the_earlier_side_is_a_study_or_a_report() {
    let folder = reviewed();
    for before in ["old/study.toml", "old/review.json"] {
        let out = squeezed(
            &folder
                .run(&["compare", before, "new/study.toml", "--set", "a=3", "--set", "b=2"])
                .exits(1)
                .out,
        );
        // Alone and last, a adds 4 and 8, and b 2 and 6.
        for words in [
            "from GO to NO-GO",
            "risk went from 3 to 15",
            "a +6 50% NO-GO",
            "b +4 33.3% GO",
            "extra +2 16.7% GO",
        ] {
            assert!(out.contains(words), "{words}\n{out}");
        }
        assert!(!out.contains("not explained"), "{out}");
    }
}

#[test]
fn a_file_that_is_gone_is_named_and_its_share_is_given_to_no_other_input() {
    let folder = reviewed();
    folder.write("old/extra.csv", "x\n3\n");
    let out = squeezed(
        &folder.run(&["compare", "old/review.json", "old/study.toml", "--set", "a=2"]).exits(1).out,
    );
    assert!(
        out.contains("a +2 50%")
            && out.contains("(not explained) +2 50%")
            && out.contains("files of extra"),
        "{out}"
    );
}

#[test]
fn a_looser_limit_and_a_new_acceptance_are_shown() {
    let changes = ["limit.cap.max=60", "accept.hidden-part.reason=<b>", "title=<script>"]
        .map(|change| ["--set", change])
        .concat();
    let folder = reviewed();
    let ran = folder.run(
        &[&["compare", "old/review.json", "new/study.toml", "-o", "c.html"], &changes[..]].concat(),
    );
    ran.ok().says("max 6 to max 60").says("accept.hidden-part.reason");
    let page = folder.read("c.html");
    assert!(page.contains("GO to GO") && page.contains("&lt;script&gt;") && !page.contains("<b>"));
}

#[test]
fn a_report_of_the_first_release_is_read_and_a_broken_one_is_refused() {
    let folder = reviewed();
    let first = project("tests/samples/result-1.json").display().to_string();
    folder.run(&["compare", &first, &first]).says("No given input differs");
    let whole = folder.read("old/review.json");
    folder.write("cut.json", &whole[..whole.len() / 2]).write("other.json", "{}");
    folder.run(&["compare", "cut.json", "new/study.toml"]).refused(&["ends too soon"]);
    folder
        .run(&["compare", "other.json", "new/study.toml"])
        .refused(&["not the report of one run"]);
}

#[test]
fn changes_that_cancel_are_listed_and_an_import_counts_with_its_script() {
    let folder = Folder::new();
    for (place, factor) in [("old", 1), ("new", 4)] {
        folder.write(&format!("{place}/lib.rhai"), format!("fn factor() {{ {factor} }}"));
        folder.write(
            &format!("{place}/m.rhai"),
            "import \"lib\" as lib; publish_metric(\"x\", lib::factor() * input(\"a\", 4.0));",
        );
    }
    let out =
        squeezed(&folder.run(&["compare", "old/m.rhai", "new/m.rhai", "--set", "a=1"]).ok().out);
    assert!(
        out.contains("since changes cancel")
            && out.contains("model +7.5")
            && out.contains("a -7.5"),
        "{out}"
    );
}
