//! The risk integral: expected penetrations of each surface, and the chance of surviving them.

mod assess;
mod breakdown;
pub mod case;
mod effective;
mod response;
mod sampled;
mod table;
mod tally;

pub use assess::{Assessment, AssessmentOptions};
pub use breakdown::{ANGLE_BINS, AZIMUTHS, Breakdown, ELEVATIONS, SPEED_STEP};
pub use case::Case;
pub use sampled::Sampled;
pub use tally::{Survival, Tally};
