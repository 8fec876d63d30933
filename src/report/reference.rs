//! What `models`, `describe` and the generated manual pages say, all from the models' declarations.

use standoff_core::outcome::MetricSpec;
use standoff_core::schema::{Need, Spec};
use standoff_core::{Registered, Registry, Result};

use super::layout::{Page, columns, hanging};
use super::text::section;
use crate::study::Evaluation;
use crate::study::scripting::ScriptInput;
use crate::study::{keys, source};

/// What a parameter takes, in a sentence or two.
pub fn takes(spec: &Spec) -> String {
    let declared = &spec.declared;
    let mut parts = vec![declared.kind.describe()];
    if !spec.unit().is_one() {
        parts[0] = format!("{} ({})", parts[0], spec.unit().name());
    }
    parts.extend(spec.bounds());
    parts.extend(declared.valid.map(|(low, high)| format!("valid from {low} to {high}")));
    match declared.need {
        Need::Default(value) => parts.push(format!("default {value}")),
        Need::Optional => parts.push("optional".to_owned()),
        _ => {}
    }
    parts.join("; ")
}

/// A parameter's options, script signature and columns: each a name and what it means.
pub fn details(spec: &Spec) -> Vec<(String, String)> {
    let declared = &spec.declared;
    let options = declared
        .kind
        .options()
        .iter()
        .map(|option| (option.name.to_owned(), option.help.to_owned()));
    let signature =
        declared.signature.map(|signature| ("a function".to_owned(), signature.to_string()));
    let columns = declared.layout.iter().flat_map(|layout| layout.columns).map(|column| {
        let aliases = if column.aliases.is_empty() {
            String::new()
        } else {
            format!("; or {}", column.aliases.join(", "))
        };
        (
            format!("column {}", column.name),
            format!("{} ({}{aliases})", column.help.trim_end_matches('.'), column.kind.describe()),
        )
    });
    let mapping = declared.layout.map(|layout| {
        (
            format!("{}.COLUMN", layout.mapping.replace('*', "NAME")),
            "The file's own heading or unit for a column".to_owned(),
        )
    });
    options.chain(signature).chain(columns).chain(mapping).collect()
}

/// A model's own parameters: not the host's, nor the keys that map columns.
pub fn own_specs(model: &Registered) -> Result<Vec<Spec>> {
    let schema = model.schema(keys::declarations)?;
    let own = |spec: &&Spec| !keys::belongs_to_host(&spec.pattern) && !maps_a_column(spec);
    Ok(schema.specs().iter().filter(own).cloned().collect())
}

pub fn maps_a_column(spec: &Spec) -> bool {
    spec.pattern.to_string() != spec.declared.path
}

pub fn key_name(spec: &Spec) -> String {
    spec.declared.path.replace('*', "NAME")
}

/// Every model and built-in study.
pub fn models(registry: &Registry) -> String {
    let mut sections = Vec::new();
    for model in registry.models() {
        let examples: Vec<&str> =
            model.model().built_in_examples().iter().map(|example| example.name).collect();
        let mut lines = hanging("", model.model().about().summary, Page::of_output().body());
        if !examples.is_empty() {
            lines.extend(hanging("examples: ", &examples.join(", "), Page::of_output().body()));
        }
        sections.push(section(model.name(), lines));
    }
    let built_ins = source::built_ins(registry);
    let scripts: Vec<&str> = built_ins
        .iter()
        .filter(|study| study.path.starts_with(source::SCRIPTS))
        .map(|study| study.name)
        .collect();
    sections.push(section(
        "scripts",
        hanging("examples: ", &scripts.join(", "), Page::of_output().body()),
    ));
    sections.join("\n")
}

/// One model's keys, metrics, assumptions and sources, for a terminal.
pub fn describe(model: &Registered) -> Result<String> {
    let about = model.model().about();
    let parameter = |spec: &Spec| {
        let mut lines = vec![key_name(spec)];
        lines.extend(hanging("    ", spec.declared.help, Page::of_output().body()));
        lines.extend(hanging("    ", &takes(spec), Page::of_output().body()));
        lines.extend(details(spec).iter().flat_map(|(name, help)| {
            hanging("    - ", &format!("{name}: {help}"), Page::of_output().body())
        }));
        lines
    };
    let metric = |spec: &MetricSpec| {
        let name = if spec.unit == "1" {
            spec.name.to_owned()
        } else {
            format!("{} [{}]", spec.name, spec.unit)
        };
        [name].into_iter().chain(hanging("    ", spec.help, Page::of_output().body()))
    };
    let bullets = |texts: &[&str]| {
        texts
            .iter()
            .flat_map(|text| hanging("- ", text, Page::of_output().body()))
            .collect::<Vec<_>>()
    };
    let examples: Vec<_> = model
        .model()
        .built_in_examples()
        .iter()
        .map(|e| vec![format!("standoff new {} DIR", e.name)])
        .collect();
    let sections = [
        section(about.name, hanging("", about.summary, Page::of_output().body())),
        section("Keys", own_specs(model)?.iter().flat_map(parameter)),
        section("Metrics", model.metric_specs().iter().flat_map(metric)),
        section("Assumptions", bullets(about.assumptions)),
        section("Sources", bullets(about.sources)),
        section("Start from an example", columns(&examples, &[])),
    ];
    Ok(sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n"))
}

/// The keys and metrics of a script, from one `run` of it.
pub fn describe_script(run: &Evaluation) -> String {
    let key = |input: &ScriptInput| {
        let choices =
            (!input.choices.is_empty()).then(|| format!("one of {}", input.choices.join(", ")));
        let texts = [input.help.clone(), input.takes.clone()]
            .into_iter()
            .chain(choices)
            .filter(|text| !text.is_empty());
        hanging("", &input.key, Page::of_output().body())
            .into_iter()
            .chain(texts.flat_map(|text| hanging("    ", &text, Page::of_output().body())))
    };
    let bullets = |texts: Vec<String>| {
        texts.into_iter().flat_map(|text| hanging("- ", &text, Page::of_output().body()))
    };
    let limits = run.limits.iter().map(|judged| {
        format!("{}: {}, {}", judged.limit.name, judged.limit.metric, judged.bounds_text())
    });
    let sections = [
        section(&run.title, ["A script. These are the keys and metrics of one run of it."]),
        section("Keys", run.declared.iter().flat_map(key)),
        section(
            "Metrics",
            run.outcome.metrics.iter().flat_map(|metric| {
                hanging("", &metric.unit.heading(&metric.name), Page::of_output().body())
            }),
        ),
        section("Limits", bullets(limits.collect())),
        section("Assumptions", bullets(run.outcome.assumptions.clone())),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}
