//! `[accept.CODE]`: doubts that a study accepts in writing.

use standoff_core::outcome::{Code, CodeKind, Severity, Warning};
use standoff_core::schema::Declaration;
use standoff_core::text::{significant, suggest};
use standoff_core::{All, Inputs, Key, Param, Result, collect_all, declare};

const ACCEPT: &str = "accept";

const REASON: Param<String> =
    Param::new("accept.*.reason", "Why the doubt with this code need not forbid a GO");
const UP_TO: Param<f64> =
    Param::new("accept.*.up_to", "The greatest size of the doubt that is accepted")
        .at_least("0")
        .optional();

/// What stands for the reason in the lines that a report offers, and is no reason itself.
const PLACEHOLDER: &str = "WHY";

pub fn declarations() -> Vec<Declaration> {
    declare![REASON, UP_TO]
}

/// Whether `key` is one of an acceptance. A script may have other inputs under the same name.
pub fn owns(key: &Key) -> bool {
    [REASON.path(), UP_TO.path()].into_iter().any(|path| key.matches(&Key::plain(path)))
}

/// One doubt that a study accepts.
#[derive(Clone, Debug)]
pub struct Acceptance {
    code: String,
    reason: String,
    up_to: Option<f64>,
}

/// The study's acceptances. Each must name one of `codes`, or one that `is_scripted`.
pub fn read(
    inputs: &Inputs,
    codes: impl Fn() -> Vec<Code>,
    is_scripted: impl Fn(&str) -> bool,
) -> Result<Vec<Acceptance>> {
    let read = |member: &Inputs| {
        let name = member.name();
        let codes = codes();
        let refused = |message: String| member.problem_at("accept.*", message);
        let known = match codes.iter().find(|code| code.name == name) {
            Some(code) if code.kind == CodeKind::FirmDoubt => {
                Err(refused("this doubt cannot be accepted".to_owned()).help(code.cure).into())
            }
            None if !is_scripted(name) => {
                let doubts =
                    codes.iter().filter(|code| code.kind != CodeKind::Note).map(|code| code.name);
                Err(refused(format!("no doubt has the code `{name}`"))
                    .help(suggest(name, doubts))
                    .into())
            }
            _ => Ok(()),
        };
        let ((), reason, up_to) = (known, member.get(&REASON), member.optional(&UP_TO)).all()?;
        if reason.trim() == PLACEHOLDER || !reason.contains(char::is_alphanumeric) {
            let problem = member.problem(&REASON, "it gives no reason");
            return Err(problem
                .help("say who has looked into the doubt, and what they found")
                .into());
        }
        if up_to > Some(1.0) && codes.iter().any(|code| code.name == name && code.size_is_share) {
            let problem = member.problem(&UP_TO, "this doubt's size is a share, so at most 1");
            return Err(problem.help("write 5 % as 0.05").into());
        }
        Ok(Acceptance { code: name.to_owned(), reason, up_to })
    };
    collect_all(inputs.each(ACCEPT).iter().map(read))
}

/// Marks the doubts among `warnings` that `acceptances` cover, and says why of those that they do not.
pub fn apply(acceptances: &[Acceptance], warnings: &mut [Warning]) {
    // A doubt that a script has from a study brings that study's acceptance with it.
    let brought = |doubt: &Warning| {
        let reason = doubt.reason.clone().filter(|_| doubt.is_doubt())?;
        Some(Acceptance { code: doubt.code.clone(), reason, up_to: doubt.accepted_up_to })
    };
    let brought: Vec<Acceptance> = warnings.iter().filter_map(brought).collect();
    for Acceptance { code, reason, up_to } in acceptances.iter().chain(&brought) {
        let is_named = |warning: &Warning| {
            warning.is_doubt() && warning.can_be_accepted && warning.code == *code
        };
        let size = together(warnings, code).and_then(|all| all.size);
        let shortfall = match (up_to, size) {
            (Some(most), Some(size)) if size > most * (1.0 + 1e-9) => Some(format!(
                "its size is {}, and the study accepts only {}",
                significant(size, 3),
                significant(*most, 9)
            )),
            (Some(_), None) => Some("it has no size, so `up_to` cannot cover it".to_owned()),
            _ => None,
        };
        for warning in warnings.iter_mut().filter(|warning| is_named(warning)) {
            match &shortfall {
                Some(why) => {
                    warning.text += &format!(" ({why})");
                    warning.reason = None;
                }
                None => {
                    warning.severity = Severity::Accepted;
                    warning.reason = Some(reason.clone());
                    warning.accepted_up_to = *up_to;
                }
            }
        }
    }
}

/// The doubts of one `code` as one. Their sizes add up, but of alternatives the worst counts.
pub fn together(warnings: &[Warning], code: &str) -> Option<Warning> {
    let doubts = warnings.iter().filter(|warning| warning.is_doubt() && warning.code == code);
    doubts.cloned().reduce(|mut all, next| {
        let add = |(a, b): (f64, f64)| if next.is_alternative { a.max(b) } else { a + b };
        all.size = all.size.zip(next.size).map(add);
        all
    })
}

/// The lines that would accept `doubt`, to paste into a study; none if it cannot be accepted.
pub fn lines_for(doubt: &Warning) -> Vec<String> {
    if !(doubt.is_doubt() && doubt.can_be_accepted) {
        return Vec::new();
    }
    let rounded_up = |size: f64| {
        let step = 10_f64.powf(size.log10().floor() - 1.0);
        significant((size / step - 1e-9).ceil() * step, 3)
    };
    let cap =
        doubt.size.filter(|size| *size > 0.0).map(|size| format!("up_to = {}", rounded_up(size)));
    [format!("[{ACCEPT}.{}]", doubt.code), format!("reason = \"{PLACEHOLDER}\"")]
        .into_iter()
        .chain(cap)
        .collect()
}
