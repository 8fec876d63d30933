//! What makes a script a study: metrics, limits and pictures of its own.

use rhai::{Array, Dynamic};
use standoff_core::outcome::{Limit, Metric, Severity, Warning};
use standoff_core::units::{TemperatureScale, Unit};

use super::Api;
use super::results::{SharedChart, SharedMap, SharedResult, SharedTable};
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::{Session, unpublished_no_go};
use crate::script::temperature::{self, Difference, OnScale};
use crate::script::values::{parse_unit, read_quantity, to_quantity};
use crate::study::Verdict;
use crate::study::scripting::Printing;

pub fn register(api: &mut Api) {
    let session = api.session();
    api.add(
        "args()",
        "The arguments after the file in `standoff script FILE ARG...`, as texts.",
        move || -> Array {
            match &session.printing {
                Printing::Command(arguments) => arguments.iter().map(Into::into).collect(),
                _ => Array::new(),
            }
        },
    );
    let session = api.session();
    api.add("publish_title(text)", "Names the study.", move |title: &str| {
        session.published().title = Some(title.to_owned())
    });
    let session = api.session();
    let other = api.session();
    api.add(
        "publish_metric(name, value, unit)",
        "Gives a metric; the first is the headline. The unit to show it in may be left out.",
        move |name: &str, value: Dynamic, unit: &str| {
            // A report has no scales, and shows a temperature in kelvins.
            let unit = if TemperatureScale::named(unit).is_some() { "K" } else { unit };
            metric(&session, name, &value, &parse_unit(unit)?)
        },
    )
    .also(move |name: &str, value: Dynamic| {
        metric(&other, name, &value, &Unit::usual(to_quantity(&value)?.dimension()))
    });
    let session = api.session();
    api.add(
        "publish_limit(name, metric, bounds)",
        "Holds a metric already published to `#{ min: ..., max: ... }`.",
        move |name: &str, metric: &str, bounds: rhai::Map| limit(&session, name, metric, &bounds),
    );
    let session = api.session();
    let help = "Takes over a result's metrics and limits as `NAME.metric`, so that its verdict counts in the script's. A NO-GO point of a sweep or a sample counts too, unless the script sets a limit on `NAME.no_go` or `NAME.probability_no_go`.";
    api.add("publish_result(name, result)", help, move |name: &str, result: SharedResult| {
        adopt(&session, name, &result)
    });
    let sessions = [api.session(), api.session(), api.session()];
    let [tables, charts, maps] = sessions;
    api.add(
        "publish(item)",
        "Gives a table, a chart or a map: the script's own, or one of a result.",
        move |table: SharedTable| {
            add(&mut tables.published().outcome.tables, &table, |table| &mut table.name);
        },
    )
    .also(move |chart: SharedChart| {
        add(&mut charts.published().outcome.charts, &chart, |chart| &mut chart.name)
    })
    .also(move |map: SharedMap| add(&mut maps.published().outcome.maps, &map, |map| &mut map.name));
    let session = api.session();
    api.add(
        "warn(text)",
        "Adds a note beside the verdict, which it does not change.",
        move |text: &str| session.raise(Warning::caution(text)),
    );
    let session = api.session();
    api.add(
        "hold(text)",
        "Adds a doubt that forbids a GO, and that no study can accept.",
        move |text: &str| session.raise(Warning::hold(text)),
    );
    let session = api.session();
    let help = "Adds a doubt that forbids a GO unless `[accept.CODE]` accepts it. Write its code in quotes, as `\"old-survey\"`.";
    api.add("doubt(code, text)", help, move |code: &str, text: &str| doubt(&session, code, text));
    let session = api.session();
    api.add(
        "not_judged(text)",
        "Names something that the verdict leaves out.",
        move |text: &str| session.published().outcome.leave_unjudged(text),
    );
    let session = api.session();
    api.add("assume(text)", "States an assumption in the reports.", move |text: &str| {
        session.published().outcome.assume(text)
    });
}

fn doubt(session: &Session, code: &str, text: &str) -> Fallible<()> {
    if code.is_empty()
        || !code
            .bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-')
    {
        return fail(
            format!("`{code}` is not a code"),
            "use lower-case letters, digits and hyphens",
        );
    }
    let mut warning = Warning::hold(text);
    warning.code = code.to_owned();
    warning.can_be_accepted = true;
    session.raise(warning);
    Ok(())
}

/// Adds a copy of `item`, numbering its name if that is taken.
fn add<T: Clone>(items: &mut Vec<T>, item: &T, name: fn(&mut T) -> &mut String) {
    let mut item = item.clone();
    let stem = name(&mut item).clone();
    for number in 2.. {
        if items.iter_mut().all(|other| name(other) != name(&mut item)) {
            break;
        }
        *name(&mut item) = format!("{stem}_{number}");
    }
    items.push(item);
}

fn metric(session: &Session, name: &str, value: &Dynamic, unit: &Unit) -> Fallible<()> {
    session
        .published()
        .temperature_differences
        .extend(value.is::<Difference>().then(|| name.to_owned()));
    let value = to_quantity(value)?;
    value.expect(unit.dimension()).map_err(raise)?;
    if !value.si().is_finite() {
        return fail(
            format!("the metric `{name}` is {}", value.si()),
            "look for a division by zero or the root of a negative number",
        );
    }
    push_metric(session, Metric::new(name, value, unit.name()))
}

fn push_metric(session: &Session, metric: Metric) -> Fallible<()> {
    let outcome = &mut session.published().outcome;
    if outcome.metric(&metric.name).is_ok() {
        return fail(
            format!("the metric `{}` is already published", metric.name),
            "give each its own name",
        );
    }
    outcome.metrics.push(metric);
    Ok(())
}

fn limit(session: &Session, name: &str, metric: &str, bounds: &rhai::Map) -> Fallible<()> {
    let dimension = session.published().outcome.metric(metric).map_err(raise)?.value.dimension();
    let mut limit = Limit::on(metric, name, "the script");
    for (side, bound) in bounds {
        let is_on_scale =
            bound.is::<OnScale>() || TemperatureScale::split(&bound.to_string()).is_some();
        if is_on_scale
            && session.published().temperature_differences.iter().any(|own| own == metric)
        {
            return temperature::refuse_scale();
        }
        let bound = read_quantity(bound)?.expect(dimension).map_err(raise)?;
        limit = match side.as_str() {
            "min" => limit.at_least(bound),
            "max" => limit.at_most(bound),
            _ => {
                return fail(format!("unknown bound `{side}`"), "a limit has `min`, `max` or both");
            }
        };
    }
    if bounds.is_empty() {
        return fail("the limit has no bound", "give it `min`, `max` or both");
    }
    session.published().outcome.limits.push(limit);
    Ok(())
}

fn adopt(session: &Session, name: &str, result: &SharedResult) -> Fallible<()> {
    for mut metric in result.outcome.metrics.iter().cloned() {
        metric.name = format!("{name}.{}", metric.name);
        push_metric(session, metric)?;
    }
    let published = &mut *session.published();
    // A sweep or a sample has no limits of its own. Its verdict is that of its worst point.
    if result.outcome.metric("no_go").is_ok_and(|count| count.value.si() > 0.0)
        && result.limits.is_empty()
    {
        let is_sample = result.outcome.metric("probability_no_go").is_ok();
        let metric = format!("{name}.{}", if is_sample { "probability_no_go" } else { "no_go" });
        let limit =
            Limit::on(metric, format!("{name}.points"), "the study's limits at every point");
        published.default_limits.push(limit.at_most(0.0));
    }
    let outcome = &mut published.outcome;
    if result.verdict == Verdict::NoGo {
        outcome.not_judged.retain(|what| *what != unpublished_no_go(&result.title));
    }
    for mut limit in result.limits.iter().map(|judged| judged.limit.clone()) {
        (limit.name, limit.metric) =
            (format!("{name}.{}", limit.name), format!("{name}.{}", limit.metric));
        outcome.limits.push(limit);
    }
    result.outcome.assumptions.iter().for_each(|text| outcome.assume(format!("{name}: {text}")));
    if result.verdict == Verdict::Hold
        && outcome.warnings.iter().all(|warning| warning.severity != Severity::Hold)
    {
        outcome.warnings.push(Warning::hold(format!("{name} cannot be judged")));
    }
    Ok(())
}
