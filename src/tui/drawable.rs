//! A result with its maps prepared, so that drawing a frame computes nothing.

use std::sync::Arc;

use crate::picture::{Scene, SolidScene};
use crate::study::Evaluation;

/// An evaluation that is ready to draw.
#[derive(Debug)]
pub struct Drawable {
    pub evaluation: Evaluation,
    /// One for each map.
    pub scenes: Vec<Scene>,
    /// One for each solid.
    pub solid_scenes: Vec<SolidScene>,
}

impl Drawable {
    pub fn of(evaluation: Evaluation) -> Arc<Self> {
        Arc::new(Self {
            scenes: evaluation.outcome.maps.iter().map(Scene::of).collect(),
            solid_scenes: evaluation.outcome.solids.iter().map(SolidScene::of).collect(),
            evaluation,
        })
    }
}
