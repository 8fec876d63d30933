use standoff_core::formula::{Answer, Function};
use standoff_core::outcome::Map;
use standoff_core::units::Quantity;
use standoff_core::{Context, Key, Scope, Trial};
use standoff_fractal::FractalFigure;

use crate::{assert_close, assert_refused, number, warns};

fn figure(study: &str) -> Trial<'static> {
    Trial::new(&FractalFigure, &study.replace("; ", "\n"))
}

fn giving(rows: impl Fn(f64) -> Vec<[f64; 4]> + Send + Sync + 'static) -> Function {
    Function::new("mine", move |arguments| {
        let rows = rows(arguments[0].si()).into_iter().map(|row| row.map(Quantity::from).into());
        Ok(Answer::Rows(rows.collect()))
    })
}

fn lines(map: &Map) -> usize {
    map.paths.iter().map(|path| path.points.len() - 1).sum()
}

#[test]
fn box_counting_finds_the_dimension_of_the_pieces() {
    let measure = Context::new().with_scope(Scope::Metrics(["measured_dimension".into()].into()));
    for style in ["coastline", "gasket"] {
        for dimension in [0.5319, 0.6028, 0.8143, 1.0, 1.0626, 1.1782, 1.4164, 1.5, 1.789, 2.0] {
            let study = format!("style = '{style}'; dimension = {dimension}");
            let outcome = figure(&study).run_in(&measure).unwrap();
            let exact = number(&outcome, "pieces").ln() / number(&outcome, "ratio").ln();
            assert_close(number(&outcome, "similarity_dimension"), exact, 1e-12);
            assert_close(number(&outcome, "measured_dimension"), exact, 0.03 * exact);
        }
    }
}

#[test]
fn box_counting_sees_overlap() {
    let twice =
        figure("generator = [[0, 0, 0.5, 0], [0.5, 0, 1, 0], [0, 0, 0.5, 0]]").run().unwrap();
    assert_close(number(&twice, "similarity_dimension"), 3f64.log2(), 1e-12);
    assert_close(number(&twice, "measured_dimension"), 1.0, 0.01);
    let crowded = figure("dimension = 3.333").run().unwrap();
    assert!(number(&crowded, "measured_dimension") < 2.05 && warns(&crowded, "overlap"));
}

#[test]
fn each_depth_is_a_frame_with_all_its_pieces() {
    let outcome = figure("dimension = 1.1782; depth = 4").run().unwrap();
    for depth in 0..=4 {
        let frame = outcome.map(&format!("depth-{depth}")).unwrap();
        assert_eq!((frame.paths.len(), lines(frame)), (1, 4 * 5usize.pow(depth)));
        assert_eq!(frame.sequence.as_deref(), Some("depth"));
    }
    assert_eq!(outcome.maps[0].paths, outcome.map("depth-2").unwrap().paths);
}

#[test]
fn a_gasket_keeps_its_share_of_the_square_and_halving_keeps_all() {
    let outcome = figure("style = 'gasket'; dimension = 1.893; depth = 4").run().unwrap();
    let cells = outcome.map("depth-4").unwrap().grids[0].values();
    let share = (8.0f64 / 9.0).powi(4);
    assert_close(cells.iter().sum::<f64>() / cells.len() as f64, share, 1e-12);
    assert_close(outcome.table("stages").unwrap().value("4", "area").unwrap(), share, 1e-12);

    let halved = figure("style = 'segments'; depth = 4").run().unwrap();
    let stages = halved.table("stages").unwrap();
    assert_eq!((stages.value("4", "pieces"), stages.value("4", "area")), (Ok(16.0), Ok(1.0)));
    assert_close(number(&halved, "measured_dimension"), 1.0, 1e-12);
}

#[test]
fn a_morph_starts_and_ends_on_its_two_figures() {
    let morph = "dimension = 1.1782; depth = 2; morph = { dimension = 0.8143, frames = 5 }";
    let outcome = figure(morph).run().unwrap();
    let end = figure("dimension = 0.8143; depth = 2").run().unwrap();
    assert_eq!(outcome.maps[0].paths, outcome.map("depth-2").unwrap().paths);
    assert_eq!(outcome.map("morph-5").unwrap().paths, end.map("depth-2").unwrap().paths);
    assert!(outcome.maps[..5].windows(2).all(|pair| pair[0].paths != pair[1].paths));
}

#[test]
fn depth_is_cut_back_to_the_limit_on_pieces() {
    let outcome = figure("dimension = 2; ratio = 10; depth = 20").run().unwrap();
    assert!(warns(&outcome, "depth 2, not 20"));
    assert!(outcome.map("depth-3").is_err());
    assert_refused(&figure("dimension = 1.5; depth = 1000"), "at most 20");
}

#[test]
fn a_script_gives_the_pieces_for_the_ratio() {
    let ends =
        giving(|ratio| vec![[0.0, 0.0, 1.0 / ratio, 0.0], [1.0 - 1.0 / ratio, 0.0, 1.0, 0.0]]);
    let outcome = figure("dimension = 0.5").function("generator", ends).run().unwrap();
    assert_eq!((number(&outcome, "ratio"), number(&outcome, "pieces")), (4.0, 2.0));
    assert_close(number(&outcome, "measured_dimension"), 0.5, 1e-9);
    assert!(outcome.warnings.is_empty());
}

#[test]
fn a_script_can_call_the_built_in_generator() {
    let inputs = figure("dimension = 1.5").inputs().unwrap();
    let built_in = inputs.formula(&Key::plain("generator")).unwrap();
    let koch = built_in.rows(&[3.0.into(), 4.0.into()]).unwrap();
    assert_close(koch[1][3].si(), 3f64.sqrt() / 6.0, 1e-15);
    assert!(built_in.rows(&[0.0.into(), 4.0.into()]).is_err());
}

#[test]
fn unequal_pieces_follow_morans_equation() {
    let trial = figure("dimension = 1.5; generator = [[0, 0, 0.5, 0], [0.75, 0, 1, 0]]");
    let outcome = trial.run().unwrap();
    let golden = ((1.0 + 5f64.sqrt()) / 2.0).log2();
    assert_close(number(&outcome, "similarity_dimension"), golden, 1e-12);
    assert_close(number(&outcome, "measured_dimension"), golden, 0.01);
    assert!(warns(&outcome, "not the 1.5"));
}

#[test]
fn impossible_figures_are_refused() {
    let scripted = |rows: Vec<[f64; 4]>| {
        figure("dimension = 1.5").function("generator", giving(move |_| rows.clone()))
    };
    assert_refused(&scripted(vec![[0.0, 0.0, f64::NAN, 0.0]]), "gave NaN");
    assert_refused(&scripted(vec![[0.0, 0.0, 1.0, 1.0]]), "`mine` has piece 1 of length 1.414");
    assert_refused(&scripted(vec![]), "has 0 pieces");
    assert_refused(&figure("generator = [[0, 0, 0, 0]]"), "piece 1 of length 0");
    assert_refused(&figure("generator = [[0, 0, 0.5]]"), "a list of 4");
    assert_refused(&figure(""), "`dimension` is missing");
    assert_refused(&figure("dimension = 1.1782; tolerance = 0"), "raise `tolerance`");
    assert_refused(&figure("dimension = 3; ratio = 100"), "more than 10000 pieces");
    assert_refused(&figure("dimension = 2.505; style = 'gasket'"), "6 squares do not fit");
    assert_refused(&figure("style = 'segments'; morph.dimension = 1"), "only one figure");
}
