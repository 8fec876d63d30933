use standoff_core::files::InputFile;
use standoff_core::formula::{Answer, Argument, Formula, Function, Returns, Signature};
use standoff_core::inputs::Usage;
use standoff_core::outcome::MetricSpec;
use standoff_core::schema::Declaration;
use standoff_core::table::Column;
use standoff_core::units::{Length, METRE};
use standoff_core::{
    All, Context, Inputs, Model, ModelInfo, Outcome, Param, Result, Schema, Trial, choice,
    collect_all, declare,
};

choice! {
    enum Law {
        /// The post's own height.
        Plain = "plain",
    }
}

const LAW: Signature = Signature {
    arguments: &[Argument::of::<Length>("height")],
    returns: Returns::Amount(Argument::of::<Length>("height")),
};
const EXTRA: Column<Length> = Column::new("extra", "");
const HEIGHT: Param<Length> = Param::new("post.*.height", "").above("0 m").valid("1 m", "9 m");
const RULE: Param<Formula<Law>> = Param::new("post.*.law", "").signature(&LAW).default("plain");
const NEVER_READ: Param<u32> = Param::new("spare", "").optional();
const EXTRAS: Param<InputFile> =
    Param::new("extras.file", "").table("extras.columns", &[EXTRA.spec()]).optional();
const TOTAL: MetricSpec = MetricSpec::new::<Length>("total", "");

/// Adds up the heights of some posts.
struct Posts;

impl Model for Posts {
    type Case = Length;

    fn info(&self) -> ModelInfo {
        ModelInfo { name: "posts", summary: "", sources: &[], assumptions: &[] }
    }

    fn parameters(&self) -> Vec<Declaration> {
        declare![HEIGHT, RULE, NEVER_READ, EXTRAS]
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![TOTAL]
    }

    fn read(&self, inputs: &Inputs) -> Result<Length> {
        let height = |post: &Inputs| match (post.get(&HEIGHT), post.get(&RULE)).all()? {
            (height, Formula::BuiltIn(Law::Plain)) => Ok(height),
            (height, Formula::Script(function)) => function.amount(&[height.into()]),
        };
        let extras = if inputs.is_given(&EXTRAS) {
            inputs.table(&EXTRAS).and_then(|table| table.column(&EXTRA))
        } else {
            Ok(Vec::new())
        };
        let (heights, extras) =
            (collect_all(inputs.each("post").iter().map(height)), extras).all()?;
        Ok(heights.into_iter().chain(extras).sum())
    }

    fn run(&self, total: &Length, context: &Context) -> Result<Outcome> {
        context.checkpoint()?;
        let mut outcome = Outcome::new();
        outcome.add(&TOTAL, *total);
        Ok(outcome)
    }
}

fn posts() -> Trial<'static> {
    Trial::new(
        &Posts,
        "spare = 3\n[post.a]\nheight = \"2 m\"\n[post.\"b.c\"]\nheight = \"300 cm\"\n",
    )
}

fn total(trial: Trial) -> f64 {
    trial.run().unwrap().value::<Length>("total").unwrap().to(METRE)
}

#[test]
fn members_are_read_by_name_and_can_be_changed_or_added() {
    assert_eq!(total(posts()), 5.0);
    assert_eq!(
        total(
            posts()
                .set("post.\"b.c\".height=4 m")
                .set("post.new={ height = '1 m' }")
                .unset("post.a")
        ),
        5.0
    );
}

#[test]
fn every_problem_is_found_at_once_with_its_key() {
    let problems = posts()
        .set("post.a.height=0 m")
        .set("post.d.law=plane")
        .set("spair=1")
        .set("spare=1.5")
        .set("extras.file=none.csv")
        .run()
        .unwrap_err();
    let keys: Vec<&str> = problems.iter().map(|problem| problem.key.as_deref().unwrap()).collect();
    assert_eq!(
        keys,
        ["spare", "post.a.height", "post.d.law", "spair", "post.d.height", "extras.file"]
    );
    assert!(problems.iter().all(|problem| problem.site.is_some()));
}

#[test]
fn an_empty_member_is_not_passed_over() {
    assert!(
        Trial::new(&Posts, "[post.a]\n")
            .run()
            .unwrap_err()
            .to_string()
            .contains("study.toml:1: `post.a.height` is missing")
    );
}

#[test]
fn what_is_read_is_recorded() {
    let inputs = posts().set("post.a.height=20 m").inputs().unwrap();
    Posts.read(&inputs).unwrap();
    let usage =
        |key: &str| inputs.readings().into_iter().find(|reading| reading.key == key).unwrap().usage;
    assert_eq!(
        [usage("spare"), usage("post.a.height"), usage("post.a.law")],
        [Usage::Unused, Usage::Given, Usage::Default]
    );
    assert_eq!(
        inputs.warnings()[0].text,
        "post.a.height = 20 m is outside the model's range of validity, 1 m to 9 m"
    );
}

#[test]
fn a_study_maps_headings_and_units_but_cannot_contradict_the_file() {
    let with = |text: &str, mapping: &str| {
        posts()
            .file("e.csv", text)
            .set("extras.file=e.csv")
            .set(format!("extras.columns.extra={mapping}"))
    };
    assert_eq!(total(with("id,h\n1,2\n", "h [km]")), 2005.0);
    assert_eq!(total(with("extra\n2\n", "'[km]'")), 2005.0);
    assert_eq!(total(with("extra\n2\n", "[km]")), 2005.0);
    assert!(
        with("h [m]\n2\n", "h [km]")
            .run()
            .unwrap_err()
            .to_string()
            .contains("the file says m, the study km")
    );
}

#[test]
fn a_function_in_a_formulas_place_is_held_to_its_signature() {
    let scaled = |factor: f64| {
        posts().function(
            "post.a.law",
            Function::new("f", move |given| Ok(Answer::One(given[0].scaled(factor)))),
        )
    };
    assert_eq!(total(scaled(2.0)), 7.0);
    assert!(scaled(-1.0).run().is_err() && scaled(f64::NAN).run().is_err());
}

#[test]
fn a_cancelled_run_gives_no_outcome() {
    let context = Context::new();
    context.cancel();
    assert!(posts().run_in(&context).unwrap_err().is_cancelled());
}

#[test]
fn a_wrong_declaration_is_found_when_the_schema_is_built() {
    const TOO_HIGH: Param<Length> = Param::new("a", "").at_most("1 m").default("2 m");
    const WRONG_UNIT: Param<Length> = Param::new("a", "").above("1 kg");
    for declarations in [declare![TOO_HIGH], declare![WRONG_UNIT], declare![HEIGHT, HEIGHT]] {
        assert!(Schema::new(declarations).is_err());
    }
}
