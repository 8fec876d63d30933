//! Sweeps, solves and samples from a script.

use std::sync::Arc;

use rhai::{Array, Dynamic, NativeCallContext};
use standoff_core::Problem;

use super::Api;
use super::studies::{answered, parse_key, to_raw};
use crate::explore::{Aim, Plan, Question, Ranking, Variation, sweep};
use crate::script::errors::{Fallible, raise};
use crate::script::session::Session;
use crate::script::values::{read_quantity, texts};
use crate::study::Study;

pub fn register(api: &mut Api) {
    let session = api.session();
    let help = "Runs every combination, in parallel. `vary` lists texts as `--vary` takes them. The result has the table \
                `points`, and a chart or map of each metric listed. A point that fails is a row with its `error`, and forbids a GO.";
    api.add(
        "study.sweep(vary, metrics)",
        help,
        move |study: &mut Study, vary: Array, metrics: Array| {
            ask(
                &session,
                study,
                &Question::Sweep { vary: texts(&vary)?, metrics: texts(&metrics)? },
            )
        },
    );
    let session = api.session();
    api.add(
        "study.sweep(key, values, metrics)",
        "The same, over a list of values for one key.",
        move |call: NativeCallContext,
              study: &mut Study,
              key: &str,
              values: Array,
              metrics: Array| {
            let values = values
                .iter()
                .map(|value| to_raw(&session, &call, value, 0))
                .collect::<Fallible<_>>()?;
            let variation =
                Variation::list(parse_key(key)?, values, session.call_site(&call), &session.folder);
            let plan = Plan::new(study, vec![variation], &texts(&metrics)?).map_err(raise)?;
            answered(&session, |context| sweep::evaluation(&plan, context))
        },
    );
    let session = api.session();
    let help = "The result at the value of `key`, from `low` to `high`, where `metric` is `target`. That value is its metric `solution`.";
    api.add(
        "study.solve(key, low, high, metric, target)",
        help,
        move |study: &mut Study,
              key: &str,
              low: Dynamic,
              high: Dynamic,
              metric: &str,
              target: Dynamic| {
            let vary = vec![format!("{key}={}..{}", read_quantity(&low)?, read_quantity(&high)?)];
            ask(
                &session,
                study,
                &Question::Solve {
                    vary,
                    aim: Aim::Until(format!("{metric}={}", read_quantity(&target)?)),
                },
            )
        },
    );
    let aims = [
        ("study.minimise(metric, vary)", Aim::Minimise as fn(String) -> Aim),
        ("study.maximise(metric, vary)", Aim::Maximise),
    ];
    for (usage, aim) in aims {
        let session = api.session();
        api.add(usage, "The best result that keeps the study's limits. Each value found is its metric `solution.KEY`.", move |study: &mut Study, metric: &str, vary: Array| {
            ask(&session, study, &Question::Solve { vary: texts(&vary)?, aim: aim(metric.to_owned()) })
        });
    }
    let session = api.session();
    let other = api.session();
    let help = "Draws from the study's `uncertainty` table, and gives the summary that `standoff sample` prints. Its table `samples` \
        has each draw, with its metrics and verdict. With a list of `metrics`, which may be left out, no ranking is made.";
    api.add(
        "study.sample(samples, seed, metrics)",
        help,
        move |study: &mut Study, samples: i64, seed: i64, metrics: Array| {
            ask(&session, study, &sample(samples, seed, texts(&metrics)?, Ranking::None)?)
        },
    )
    .also(move |study: &mut Study, samples: i64, seed: i64| {
        ask(&other, study, &sample(samples, seed, Vec::new(), Ranking::Sobol)?)
    });
}

fn sample(samples: i64, seed: i64, metrics: Vec<String>, ranking: Ranking) -> Fallible<Question> {
    let samples =
        samples.try_into().map_err(|_| raise(Problem::new("the number of samples is negative")))?;
    Ok(Question::Sample { samples, seed: seed as u64, metrics, ranking })
}

fn ask(
    session: &Arc<Session>,
    study: &Study,
    question: &Question,
) -> Fallible<super::results::SharedResult> {
    answered(session, |context| question.answer_in(study, &session.folder, context))
}
