//! The Rhai prompt on a terminal or a pipe.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex};

use rustyline::error::ReadlineError;
use standoff_core::files::lock;
use standoff_core::{Context, Problem, Result};

use super::{ERROR, progress};
use crate::output::{self, Reader};
use crate::report::diagnostic::{self, Decoration};
use crate::script::Prompt;
use crate::study::Host;
use crate::study::scripting::Printing;

/// Reads and runs lines until the input ends. From a pipe, any error sets the exit status.
pub fn run(host: &Host, decoration: Decoration) -> Result<u8> {
    let failed = |error: ReadlineError| Problem::new(format!("cannot read the prompt: {error}"));
    let interactive = std::io::stdin().is_terminal();
    let mut editor = rustyline::DefaultEditor::new().map_err(failed)?;
    let mut prompt = Prompt::new(host, Printing::Command(Vec::new()));
    let running = Arc::new(Mutex::new(Context::new()));
    if interactive {
        output::remark(
            "Try: let s = study(\"launch-toxic\"); s.run()\nCtrl-C stops a line, and Ctrl-D leaves.",
        );
        let running = running.clone();
        progress::on_interrupt(move || lock(&running).cancel());
    }
    let mut text = String::new();
    let mut status = 0;
    loop {
        let lead = if !interactive {
            ""
        } else if text.is_empty() {
            "> "
        } else {
            ". "
        };
        match editor.readline(lead) {
            Ok(line) if text.is_empty() && matches!(line.trim(), "quit" | "exit") => {
                return Ok(status);
            }
            Ok(line) => text += &format!("{line}\n"),
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Eof) if text.is_empty() => return Ok(status),
            Err(ReadlineError::Eof) => {
                return Err(Problem::new("the input ends inside a bracket").into());
            }
            Err(error) => return Err(failed(error).into()),
        }
        if prompt.is_unfinished(&text) {
            continue;
        }
        let entered = std::mem::take(&mut text);
        let _ = editor.add_history_entry(entered.trim_end());
        let context = Context::new();
        *lock(&running) = context.clone();
        let (lines, result) = prompt.enter(&entered, &context);
        if output::print(lines.iter().map(|line| format!("{line}\n")).collect::<String>())?
            == Reader::Gone
        {
            return Ok(status);
        }
        if let Err(problems) = result {
            output::remark(diagnostic::render(&problems, decoration));
            status = if interactive { 0 } else { ERROR };
        }
    }
}
