//! Opening, changing and running studies.

use std::path::Path;
use std::sync::Arc;

use rhai::{Array, Dynamic, FnPtr, NativeCallContext};
use standoff_core::document::{Entry, Raw};
use standoff_core::files::InputFile;
use standoff_core::formula::calling_run;
use standoff_core::units::TemperatureScale;
use standoff_core::{Context, Inputs, Key, Problem, Result};

use super::Api;
use super::results::{SharedResult, SharedTable};
use crate::report::csv;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::Session;
use crate::script::temperature::OnScale;
use crate::script::values::{as_quantity, from_quantity, from_value, kind_of, texts};
use crate::script::{formula, timer};
use crate::study::keys::belongs_to_host;
use crate::study::{Change, Evaluation, Study, metrics_only, source};

/// How deep the lists and maps of a value may nest.
const MAX_NESTING: usize = 16;

pub fn register(api: &mut Api) {
    api.printable("Study", |study: &mut Study| format!("study {}", study.title()));
    let session = api.session();
    api.add(
        "study(name)",
        "Opens a study file or a script, relative to this script, or a built-in example.",
        move |name: &str| open(&session, name).map_err(raise),
    );
    let session = api.session();
    let help = "Replaces or adds a value: a quantity, text such as `\"6 in\"`, a list, an object map of keys, a table \
                in place of a file, or a function for a formula key. A closure keeps the values that it captured as they are now.";
    api.add(
        "study.set(key, value)",
        help,
        move |call: NativeCallContext,
              study: &mut Study,
              key: &str,
              value: Dynamic|
              -> Fallible<()> {
            let mut changed = study.clone();
            set(&session, &call, &mut changed, parse_key(key)?, value, 0)?;
            *study = changed;
            Ok(())
        },
    );
    api.add(
        "study.unset(key)",
        "Removes a value or a whole table.",
        |study: &mut Study, key: &str| study.apply(Change::unset(key)).map_err(raise),
    );
    api.add(
        "study.get(key)",
        "The value, or its default. It is an error if there is neither.",
        |study: &mut Study, key: &str| {
            let key = parse_key(key)?;
            let value = if study.is_script() && !belongs_to_host(&key) {
                script_input(study, &key)?
            } else {
                study.value(&key).map_err(raise)?.as_ref().map(from_value).transpose()?
            };
            value
                .map_or_else(|| fail(format!("`{key}` is not set"), "test it first with `has`"), Ok)
        },
    );
    api.add(
        "study.has(key)",
        "Whether the study gives that value or table.",
        |study: &mut Study, key: &str| -> Fallible<bool> {
            let key = parse_key(key)?;
            Ok(study.document().entries().iter().any(|entry| entry.key.starts_with(&key)))
        },
    );
    api.add(
        "study.names(key)",
        "The names in a collection, such as `\"shield\"`.",
        |study: &mut Study, key: &str| -> Fallible<Array> {
            Ok(study
                .inputs()
                .map_err(raise)?
                .0
                .each(key)
                .iter()
                .map(|member| member.name().into())
                .collect())
        },
    );
    api.add("study.title", "Its title.", |study: &mut Study| study.title());
    let help = "The formula that a key chooses, with the study's present values, to wrap or blend: `f.call(speed, angle, density)`.";
    let session = api.session();
    api.add("study.formula(key)", help, move |study: &mut Study, key: &str| -> Fallible<FnPtr> {
        let (inputs, _) = study.inputs().map_err(raise)?;
        let formula = inputs.formula(&parse_key(key)?).map_err(raise)?;
        let session = Arc::downgrade(&session);
        // Within a run its doubts go to that run. Called by the script itself, they are the script's.
        formula::callable(formula, move || {
            if let Some(session) = session.upgrade().filter(|_| calling_run().is_none()) {
                inputs.warnings().into_iter().for_each(|warning| session.raise(warning));
            }
        })
    });
    api.printable("Inputs", |_: &mut Inputs| "the inputs of a run".to_owned());
    let help = "In a formula that takes one more argument, `inputs`: the value that the calling run has, or its default.";
    api.add("inputs.get(key)", help, |inputs: &mut Inputs, key: &str| {
        match inputs.value(&parse_key(key)?).map_err(raise)? {
            Some(value) => from_value(value),
            None => fail(format!("`{key}` is not set"), "test it first with `has`"),
        }
    });
    api.add(
        "inputs.has(key)",
        "Whether the calling run gives that value or table.",
        |inputs: &mut Inputs, key: &str| parse_key(key).map(|key| inputs.gives(&key)),
    );
    api.add("call_formula(f, arguments)", "Calls `f` with a list, and with the run's inputs too if it takes them. For wrapping a function of either kind.", formula::call_formula);
    let session = api.session();
    api.add(
        "study.run()",
        "Runs it. Its warnings become the script's too.",
        move |study: &mut Study| answered(&session, |context| study.evaluate(context)),
    );
    let session = api.session();
    api.add(
        "study.run(metrics)",
        "Faster, for loops: the verdict and the metrics listed, with no tables or pictures.",
        move |study: &mut Study, names: Array| {
            let names = texts(&names)?;
            answered(&session, |context| study.evaluate(&metrics_only(context, names)))
        },
    );
}

pub(super) fn answered(
    session: &Session,
    run: impl FnOnce(&Context) -> Result<Evaluation>,
) -> Fallible<SharedResult> {
    let evaluation = timer::in_models(|| run(&session.context())).map_err(raise)?;
    session.take_caveats(&evaluation);
    Ok(Arc::new(evaluation))
}

pub(super) fn parse_key(text: &str) -> Fallible<Key> {
    text.parse::<Key>().map_err(raise)
}

/// The value at `key` of a study whose model is a script. Its default is known only from a run.
fn script_input(study: &Study, key: &Key) -> Fallible<Option<Dynamic>> {
    fn value(raw: &Raw) -> Dynamic {
        let text = raw.to_string();
        match (raw, TemperatureScale::split(&text)) {
            (Raw::Flag(flag), _) => (*flag).into(),
            (Raw::List(items), _) => items.iter().map(value).collect::<Array>().into(),
            (_, Some((degrees, scale))) => Dynamic::from(OnScale::new(degrees, scale)),
            _ => text.parse().map_or_else(|_| text.clone().into(), from_quantity),
        }
    }
    if let Some(entry) = study.document().get(key) {
        return Ok(Some(value(&entry.raw)));
    }
    let run =
        timer::in_models(|| study.evaluate(&metrics_only(&Context::new(), []))).map_err(raise)?;
    Ok(run
        .inputs
        .iter()
        .find(|input| input.key == key.to_string())
        .map(|input| value(&Raw::parse(&input.value))))
}

fn open(session: &Session, name: &str) -> Result<Study> {
    let files = session.files();
    let path = source::locate(session.host.registry(), &session.folder, Path::new(name), |path| {
        files.open(path).is_ok()
    })?;
    Study::open(&session.host, &files, &path)
}

fn set(
    session: &Arc<Session>,
    call: &NativeCallContext,
    study: &mut Study,
    key: Key,
    value: Dynamic,
    depth: usize,
) -> Fallible<()> {
    if depth < MAX_NESTING
        && let Some(fields) = value.clone().try_cast::<rhai::Map>()
    {
        return fields.into_iter().try_for_each(|(name, inner)| {
            set(session, call, study, key.child(&name), inner, depth + 1)
        });
    }
    let raw = to_raw(session, call, &value, 0)?;
    study.set(Entry::new(key.clone(), raw, session.call_site(call), &session.folder));
    // The mistake is reported now, at its line, and even if the study is never run.
    if !study.is_script() {
        let (_, problems) = study.inputs().map_err(raise)?;
        let about_it = |problem: &&Problem| problem.key.as_deref() == Some(&key.to_string());
        problems.iter().find(about_it).map_or(Ok(()), |problem| Err(raise(problem.clone())))?;
    }
    Ok(())
}

pub(super) fn to_raw(
    session: &Arc<Session>,
    call: &NativeCallContext,
    value: &Dynamic,
    depth: usize,
) -> Fallible<Raw> {
    let value = value.flatten_clone();
    if let Some(quantity) = as_quantity(&value) {
        return Ok(if quantity.dimension().is_none() {
            Raw::Number(quantity.si())
        } else {
            Raw::Quantity(quantity)
        });
    }
    if let Ok(items) = value.as_array_ref()
        && depth < MAX_NESTING
    {
        return items
            .iter()
            .map(|item| to_raw(session, call, item, depth + 1))
            .collect::<Fallible<_>>()
            .map(Raw::List);
    }
    if let Some(table) = value.read_lock::<SharedTable>() {
        return Ok(Raw::File(InputFile::new(
            format!("table {}.csv", table.name),
            csv::table(&table),
        )));
    }
    match (value.as_bool(), value.is_string(), value.clone().try_cast::<FnPtr>()) {
        (Ok(flag), ..) => Ok(Raw::Flag(flag)),
        (_, true, _) => Ok(Raw::Text(value.to_string())),
        (.., Some(pointer)) => formula::from_pointer(session, call, pointer).map(Raw::Function),
        _ => fail(
            format!("a study cannot hold {}", kind_of(&value)),
            "give a quantity, text, a list, a table or a function",
        ),
    }
}
