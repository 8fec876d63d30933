//! The ways in which a sounding may not be of the air that the pieces fall through.

use standoff_core::geo::Position;
use standoff_core::outcome::Warning;
use standoff_core::units::{KM, Length};

use super::sounding::{Ascent, Sounding};
use crate::codes::aloft::{ABOVE_TOP, CUT_SHORT, DISTANT, UNPLACED};
use crate::site::rough_distance;

/// A station farther than this has other weather. It is about half the spacing of the world's network.
const FARTHEST: Length = KM.times(200.0);

/// The jet streams lie below this height, and so does nine tenths of the air.
const JET_STREAM_TOP: Length = KM.times(15.0);

/// The deepest layer with no wind that is passed over: at either end, and between two levels.
const DEEPEST_END_GAP: Length = KM.times(0.6);
const DEEPEST_GAP: Length = KM.times(6.5);

/// Where the air is needed.
#[derive(Clone, Copy, Debug)]
pub struct Coverage {
    /// Nothing if the study does not say where it is.
    pub site: Option<Position>,
    /// The height of the highest break-up, or the most that a cloud may rise to.
    pub highest: Length,
}

/// The doubts and the notes about `sounding`, which is of the file called `name`.
pub fn of(
    name: &str,
    ascent: &Ascent,
    sounding: &Sounding,
    ground: Length,
    coverage: Coverage,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    match ascent.position.zip(coverage.site).map(|(station, site)| rough_distance(station, site)) {
        Some(distance) if distance > FARTHEST => {
            let text = format!("The sounding of {name} is from {:.0} km away", distance.to(KM));
            warnings.push(DISTANT.warning(text).with_size(distance.to(KM)));
        }
        Some(_) => {}
        None if coverage.site.is_none() => warnings.push(UNPLACED.warning(format!(
            "The study gives no site, so the distance to the sounding of {name} is not checked"
        ))),
        None => warnings.extend(ascent.station.as_ref().map(|station| {
            UNPLACED.warning(format!(
                "{name} does not say where {station} is: check that it is the site's station"
            ))
        })),
    }

    let shortfall = shortfall(ascent, sounding, ground, coverage);
    let top = sounding.top();
    warnings
        .extend(shortfall.map(|how| CUT_SHORT.warning(format!("The sounding of {name} {how}"))));
    if coverage.highest > top {
        warnings.push(ABOVE_TOP.warning(format!(
            "Above {}, the top of the sounding, its wind is held and its error is widened",
            km(top)
        )));
    }
    warnings
}

fn km(height: Length) -> String {
    format!("{:.1} km", height.to(KM))
}

/// How `sounding` lacks winds that are needed, if it does.
pub fn shortfall(
    ascent: &Ascent,
    sounding: &Sounding,
    ground: Length,
    coverage: Coverage,
) -> Option<String> {
    let needed = coverage.highest.min(JET_STREAM_TOP);
    let top = sounding.top();
    let mut layers = sounding.heights().zip(sounding.heights().skip(1));
    let is_gap = |(low, high): &(Length, Length)| high.min(needed) - *low > DEEPEST_GAP;
    // A table of one's own may be as sparse as its author knows it can be, unless it has blanks.
    let is_measured = ascent.station.is_some() || ascent.position.is_some();
    let has_blanks = |(low, high): &(Length, Length)| {
        sounding.windless.iter().any(|height| (low..high).contains(&height))
    };
    let gap = layers.find(|layer| is_gap(layer) && (is_measured || has_blanks(layer)));
    if ascent.is_cut_short {
        Some(format!("is cut short at {}", km(top)))
    } else if needed - top > DEEPEST_END_GAP {
        Some(format!("has no wind above {}, and it is needed to {}", km(top), km(coverage.highest)))
    } else if sounding.bottom() - ground > DEEPEST_END_GAP {
        Some(format!(
            "has no wind below {}, and the ground is at {}",
            km(sounding.bottom()),
            km(ground)
        ))
    } else {
        gap.map(|(low, high)| format!("has no wind from {} to {}", km(low), km(high)))
    }
}
