//! Shadowing: which particles reach which surface of a spacecraft, found by casting rays.
//!
//! Points are drawn on the surfaces themselves, and a ray from each toward where its particle comes
//! from says whether anything is in the way. Rays or pixels spread over the whole spacecraft could
//! miss a small part altogether, and would give each part an error in proportion to its smallness.

mod attitude;
mod bvh;
mod facets;
mod lanes;
mod particles;
mod partition;
mod sampling;
mod scene;
mod sobol;
mod sun;
mod surface_sampler;
mod tracer;
mod walls;

pub(crate) use attitude::turns;
pub use attitude::{Attitude, Phase, Pointing, rotation};
pub use particles::{Particle, Sample};
pub use sampling::{Block, Request, Samples};
pub use scene::{Body, Role, Scene};
pub use sobol::Sobol;
use standoff_core::schema::Declaration;
use standoff_core::{Param, declare};
pub use tracer::{BATCH, Spot};
pub use walls::{Crossing, Crossings, WallTracer, Walls};

pub const SAMPLES: Param<u32> = Param::new(
    "sampling.samples",
    "About how many points to draw on shapes and meshes for each population of particles",
)
.at_least("1000")
.at_most("16000000")
.default("800000");
pub const PIXELS: Param<u32> =
    Param::new("sampling.pixels", "Pixels along the longer side of each view, or 96 at most in a report of text; no metric uses them")
        .at_least("4")
        .at_most("2000")
        .default("640");

pub fn parameters() -> Vec<Declaration> {
    [attitude::parameters(), declare![SAMPLES, PIXELS]].concat()
}
