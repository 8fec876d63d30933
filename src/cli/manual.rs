//! The pages of the manual that the program writes, so that they cannot disagree with it.

use clap::CommandFactory;
use standoff_core::outcome::{Code, CodeKind};
use standoff_core::schema::Spec;
use standoff_core::units::{UNITS, Unit};
use standoff_core::{Problem, Registry, Result, Schema};

use super::args::{Cli, Page};
use crate::report::reference::{details, key_name, own_specs, takes};
use crate::study::keys;
use crate::validation::Validation;

pub fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "standoff", &mut script);
    script
}

pub fn page(registry: &Registry, page: Page) -> Result<Vec<u8>> {
    let (name, title, body) = match page {
        Page::Man => {
            return Ok(man()
                .map_err(|error| Problem::new(format!("cannot write the man page: {error}")))?);
        }
        Page::Parameters => ("parameters", "Parameters and metrics", parameters(registry)?),
        Page::Functions => (
            "functions",
            "Script functions",
            format!(
                "\nSee [scripting](scripting.md) for a tutorial.\n{}",
                crate::script::reference()
            ),
        ),
        Page::Codes => ("codes", "Notes and doubts", codes(registry)),
        Page::Units => ("units", "Units", units()),
        Page::Validation => {
            let models = super::information::validations(registry, &[])?;
            (
                "validation",
                "Validation",
                [VALIDATION.to_owned()]
                    .into_iter()
                    .chain(models.iter().map(Validation::to_markdown))
                    .collect(),
            )
        }
    };
    Ok(format!("# {title}\n\nWritten by `standoff manual {name}`.\n{body}").into_bytes())
}

const VALIDATION: &str = "
`standoff verify` recomputes these checks on your machine, and exits 1 if one fails. `--details` shows each.

| State | Means |
|---|---|
| reproduced | We get a figure that the source prints, from inputs that it prints. Only this counts as validation |
| known erratum | The source is wrong, for a known reason. Ours is held to the right value, in the tolerance column |
| calibrated | It rests on an input that the source does not print, which was fitted or chosen with its results in view |
| self-consistent | The figure in the Published column is our own, such as a formula worked by hand. It checks the build, not the model |
| not reproduced | We get another figure, and do not know why. Ours is held to the value in the tolerance column |

Agreement with a paper is not certification, and no regulator has approved this program.
";

fn man() -> std::io::Result<Vec<u8>> {
    let mut command = Cli::command();
    let mut page = Vec::new();
    command.build();
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    for command in command
        .get_subcommands()
        .filter(|command| !command.is_hide_set() && command.get_name() != "help")
    {
        let own = command.clone().mut_args(|argument| {
            if argument.is_global_set() { argument.hide(true) } else { argument }
        });
        let part = clap_mangen::Man::new(own);
        let mut text = Vec::new();
        part.render_synopsis_section(&mut text)?;
        part.render_description_section(&mut text)?;
        part.render_options_section(&mut text)?;
        page.extend(format!(".SH \"STANDOFF {}\"\n", command.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&text).replace(".SH ", ".SS ").bytes());
    }
    Ok(page)
}

fn cell(text: &str) -> String {
    text.replace('|', "\\|").replace('*', "\\*").replace('<', "&lt;")
}

fn key_table(specs: &[Spec]) -> String {
    let row = |spec: &Spec| {
        let more: String = details(spec)
            .iter()
            .map(|(name, help)| format!("<br>`{name}`: {}", cell(help)))
            .collect();
        format!(
            "| `{}` | {} | {}{more} |\n",
            key_name(spec),
            cell(&takes(spec)),
            cell(spec.declared.help)
        )
    };
    format!(
        "| Key | Takes | Meaning |\n|---|---|---|\n{}",
        specs.iter().map(row).collect::<String>()
    )
}

fn parameters(registry: &Registry) -> Result<String> {
    let mut page = format!(
        "\n`NAME` is a name of your choice. A key that is neither optional nor has a default is needed whenever the\n\
         chosen formulas read it. `standoff describe MODEL` prints the same.\n\n## Every study\n\n{}",
        key_table(Schema::new(keys::declarations())?.specs())
    );
    for model in registry.models() {
        let about = model.model().about();
        page += &format!(
            "\n## `{}`\n\n{}.\n\n{}",
            about.name,
            about.summary.trim_end_matches('.'),
            key_table(&own_specs(model)?)
        );
        page += "\n| Metric | Shown in | Meaning |\n|---|---|---|\n";
        page.extend(model.metric_specs().iter().map(|spec| {
            format!("| `{}` | {} | {} |\n", spec.name, cell(spec.unit), cell(spec.help))
        }));
    }
    Ok(page)
}

const CODES: &str = "
Every warning has one of these codes. [Verdicts](verdicts.md) says how they bear on a GO, and how to accept a doubt.

| Kind | Means |
|---|---|
| note | The result is right, or errs on the safe side |
| doubt | The true risk may be higher, so what would be GO is HOLD |
| bounded doubt | Its bad case is tried, and it stands only if a limit would then break. Its size is how many times that limit it would use |
| firm doubt | It cannot be accepted |
";

fn codes(registry: &Registry) -> String {
    let row = |code: &Code| {
        let kind = match code.kind {
            CodeKind::Note => "note",
            CodeKind::BoundedDoubt => "bounded doubt",
            CodeKind::FirmDoubt => "firm doubt",
            _ => "doubt",
        };
        format!("| `{}` | {kind} | {} | {} |\n", code.name, cell(code.meaning), cell(code.cure))
    };
    let section = |(heading, codes): (String, Vec<Code>)| {
        let rows: String = codes.iter().map(row).collect();
        format!("\n## {heading}\n\n| Code | Kind | When | Cure |\n|---|---|---|---|\n{rows}")
    };
    let common =
        ("Every study".to_owned(), [standoff_core::codes::ALL, crate::study::codes::ALL].concat());
    let models = registry
        .models()
        .iter()
        .map(|model| (format!("`{}`", model.name()), model.model().warning_codes()));
    let sections = [common].into_iter().chain(models).filter(|(_, codes)| !codes.is_empty());
    [CODES.to_owned()].into_iter().chain(sections.map(section)).collect()
}

fn units() -> String {
    let row = |unit: &standoff_core::units::UnitDefinition| {
        let names: Vec<String> = unit.names.iter().map(|name| format!("`{name}`")).collect();
        format!(
            "| {} | {} |\n",
            names.join(" "),
            cell(&Unit::si(unit.size.dimension()).show(unit.size.si(), 14))
        )
    };
    format!(
        "\nMultiply with `*`, `·`, `-` or a space, divide with `/`, and raise with `^`, `**` or a bare or superscript digit:\n\
         `ft-lbf`, `mg·min/m^3`, `g/cm³`, `m s-1`, `m^(1/3)`. Products and quotients read from left to right. Angle is a\n\
         dimension. Letter case is forgiven unless it could mean another unit (`Mg`, `kn`). `ton`, `nm`, `month` and `gal` are\n\
         refused as ambiguous. A temperature may be written as `20 degC` or `68 °F`, but those scales cannot be part of\n\
         a unit. `5 ft 3 in`, `4°45'`, `1/8 lb` and `1 1/2 in` are read too; a fraction must be one over a number, or in thirds or\n\
         halvings, and no speed. `psig` is refused, since the air's pressure is not known. `standoff convert \"4 in\" cm` converts.\n\n| Spellings | In SI |\n|---|---|\n{}",
        UNITS.iter().map(row).collect::<String>()
    )
}
