//! Hazard areas as notices to mariners and to airmen: a few corners each, with their times.

mod enclosure;

use jiff::{SignedDuration, Timestamp};
use kurbo::Point;
use standoff_core::outcome::{self, Polygon, ResultTable};
use standoff_core::schema::Declaration;
use standoff_core::units::{Length, MINUTE, Time};
use standoff_core::{All, Inputs, Param, Result, declare, row};

use crate::earth::Projection;
use crate::targets::aircraft::level_name;
use enclosure::{Corner, Enclosure};

const OPENS: Param<Timestamp> = Param::new(
    "notice.opens",
    "The earliest lift-off, which dates the notices; without it they count from T-0",
)
.optional();
const CLOSES: Param<Timestamp> =
    Param::new("notice.closes", "The latest lift-off, if it is another").optional();

pub fn parameters() -> Vec<Declaration> {
    declare![OPENS, CLOSES]
}

/// The first and the last time of lift-off.
#[derive(Clone, Copy, Debug)]
pub struct Window([Timestamp; 2]);

impl Window {
    pub fn read(inputs: &Inputs) -> Result<Option<Self>> {
        match (inputs.optional(&OPENS), inputs.optional(&CLOSES)).all()? {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(inputs.missing(&OPENS).into()),
            (Some(opens), Some(closes)) if closes < opens => Err(inputs
                .problem(&CLOSES, "it is before notice.opens")
                .help("both are in UTC unless they say")
                .into()),
            (Some(opens), closes) => Ok(Some(Self([opens, closes.unwrap_or(opens)]))),
        }
    }
}

/// Whom a notice is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Audience {
    Mariners,
    /// From the surface up to the `top` level that was computed.
    Airmen {
        top: Length,
    },
}

impl Audience {
    /// What its areas are called after.
    pub fn domain(self) -> &'static str {
        if self == Self::Mariners { "sea" } else { "air" }
    }

    /// Into how many parts its positions divide a degree: hundredths of a minute, or seconds.
    fn parts_of_degree(self) -> i64 {
        if self == Self::Mariners { 6000 } else { 3600 }
    }

    /// As in `28-38.47N 080-37.31W`, or `283828N 0803719W`.
    fn write(self, corner: Corner) -> String {
        let whole = self.parts_of_degree();
        let half = |parts: i64, digits: usize, [positive, negative]: [char; 2]| {
            let side = if parts < 0 { negative } else { positive };
            let degrees = parts.abs() / whole;
            let minutes = parts.abs() % whole / (whole / 60);
            let rest = parts.abs() % (whole / 60);
            match self {
                Self::Mariners => format!("{degrees:0digits$}-{minutes:02}.{rest:02}{side}"),
                Self::Airmen { .. } => format!("{degrees:0digits$}{minutes:02}{rest:02}{side}"),
            }
        };
        format!("{} {}", half(corner.north, 2, ['N', 'S']), half(corner.east, 3, ['E', 'W']))
    }

    fn times(self, window: Option<Window>, minutes: f64) -> String {
        // The extra 59 s rounds a window that closes within a minute outwards.
        let lasting = SignedDuration::from_secs(60 * minutes as i64 + 59);
        let dated = window
            .and_then(|Window([opens, closes])| Some((opens, closes.checked_add(lasting).ok()?)));
        let Some((from, to)) = dated else { return format!("FROM T-0 TO T+{minutes} MIN") };
        let (form, between) = match self {
            Self::Mariners => ("%d%H%MZ %^b %y", "TO"),
            Self::Airmen { .. } => ("%y%m%d%H%M", "-"),
        };
        format!("{} {between} {}", from.strftime(form), to.strftime(form))
    }
}

/// The areas that are closed to one audience.
pub struct Notice {
    pub audience: Audience,
    areas: Vec<Enclosure>,
    /// From lift-off until the last harmful piece has passed.
    lasts: Time,
}

impl Notice {
    /// The areas that hold every one of `outlines`; nothing if one cannot be drawn, as about a pole.
    pub fn around(
        audience: Audience,
        outlines: &[Vec<Point>],
        lasts: Time,
        projection: &Projection,
    ) -> Option<Self> {
        Some(Self {
            audience,
            areas: enclosure::around(outlines, audience.parts_of_degree(), projection)?,
            lasts,
        })
    }

    /// Its areas, for a map.
    pub fn polygons(&self) -> Vec<Polygon> {
        let polygon = |area: &Enclosure| Polygon {
            outer: area.outline.iter().map(|at| outcome::Point { x: at.x, y: at.y }).collect(),
            holes: Vec::new(),
        };
        self.areas.iter().map(polygon).collect()
    }
}

/// A row for each area of `notices`, with its text.
pub fn table(notices: &[Notice], window: Option<Window>) -> ResultTable {
    let table = ResultTable::new("notices", "Notices to mariners and airmen, 450.133").text("name");
    let mut table =
        table.quantity::<Time>("lasts", "min").text("times").text("heights").text("corners");
    for Notice { audience, areas, lasts } in notices {
        let minutes = lasts.to(MINUTE).ceil();
        let (heights, separator) = match audience {
            Audience::Mariners => (None, ", "),
            Audience::Airmen { top } => (Some(format!("SFC-{}", level_name(*top))), " - "),
        };
        for (index, area) in areas.iter().enumerate() {
            let corners: Vec<String> =
                area.corners.iter().map(|corner| audience.write(*corner)).collect();
            let name = format!("{} {}", audience.domain(), index + 1);
            table.push(row![
                name,
                minutes * MINUTE,
                audience.times(window, minutes),
                heights.clone(),
                corners.join(separator)
            ]);
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    const AIRMEN: Audience = Audience::Airmen { top: Length::ZERO };

    #[test]
    fn corners_and_times_are_written_as_each_audience_reads_them() {
        let corner = |north, east| Corner { north, east };
        let for_mariners = corner(28 * 6000 + 3847, -(80 * 6000 + 3731));
        let for_airmen = corner(28 * 3600 + 38 * 60 + 28, -(80 * 3600 + 37 * 60 + 19));
        assert_eq!(Audience::Mariners.write(for_mariners), "28-38.47N 080-37.31W");
        assert_eq!(AIRMEN.write(for_airmen), "283828N 0803719W");
        assert_eq!(AIRMEN.write(corner(-5, 7)), "000005S 0000007E");
        let window =
            Window(["2027-04-30T23:10Z", "2027-04-30T23:50:30Z"].map(|it| it.parse().unwrap()));
        assert_eq!(
            Audience::Mariners.times(Some(window), 20.0),
            "302310Z APR 27 TO 010011Z MAY 27"
        );
        assert_eq!(AIRMEN.times(Some(window), 20.0), "2704302310 - 2705010011");
    }
}
