//! The notes and doubts of `launch` and `toxic-cloud`.

/// Those of the wind, which both models raise.
pub mod wind {
    standoff_core::codes! {
        VARIABLE = note("variable-wind", "The wind has no one direction, so the toxic zone covers every direction that it may have.");
        OTHER_WIND = bounded(
            "other-wind",
            "The wind file holds a second wind: a peak or a trend in the report, another record of the same time, another tower, a column that is not read, or a direction of 0 that may mean variable. It is tried in place of the first.",
            "Wait for a report that settles it, or keep only the record that counts. Head a column of gusts `gust`, and write north as 360.",
        );
        SPEED_RESOLUTION = bounded(
            "wind-resolution",
            "A reported speed is rounded. The wind is tried half a step slower and half a step faster.",
            "The verdict turns on less than the last digit of the report. Use a finer measurement, or wait for a better wind.",
        );
        UNREADABLE = firm(
            "unreadable-wind",
            "Part of the latest wind record cannot be read, or the record may be cut short.",
            "Mend the file or wait for the next report.",
        );
        ESTIMATED = doubt(
            "estimated-wind",
            "The latest report says that its wind was estimated, and not measured. Nothing bounds its error.",
            "Use a measured wind, or type the wind with a sector and a gust that cover the estimate.",
        );
        UNKNOWN_ZONE = note("unknown-time-zone", "The wind table's times are in a zone that gives no offset from UTC. A countdown holds until the study gives one, as in `wind.columns.time = \"[UTC-5]\"`.");
    }
}

/// Those of a toxic release, which both models raise.
pub mod toxic {
    standoff_core::codes! {
        CALM = bounded(
            "calm-wind",
            "Below 1 m/s a cloud is computed at 1 m/s in every direction, though its dose goes on rising as the wind drops. Twice the dose is tried.",
            "Wait for more wind, or clear more ground.",
        );
        STABILITY = bounded(
            "assumed-stability",
            "The study gives no stability class, so the one with the longest zone is used; or it gives one that does not occur at that wind speed. The others that the wind speed allows, whose zones may be wider, are tried. Of an observed class, its neighbours are.",
            "Give a wind.stability that suits the wind.",
        );
        NO_REFLECTION = bounded(
            "no-ground-reflection",
            "The study turns ground reflection off, which halves the dose. It is tried with reflection.",
            "Remove toxic.ground_reflection.",
        );
        SHORT_EXPOSURE = bounded(
            "short-exposure",
            "The dose is counted for a limited time, so a cloud that arrives later is missed. It is tried with no limit.",
            "Remove toxic.exposure.",
        );
        OUTSIDE_FITS = bounded(
            "outside-puff-fits",
            "A distance lies outside the 100 m to 10 km to which the puff's spread was fitted. Twice the dose is tried, which is about as low as Gaussian models read in field trials.",
            "Leave more margin, or check the result with a model that holds at that distance.",
        );
        THRESHOLD = bounded(
            "casualty-threshold",
            "A casualty is a serious injury, not only a death, and the threshold is higher than the level of lasting harm. AEGL-2 for 10 minutes is tried, or 1 psi for blast.",
            "Set toxic.threshold = \"aegl-2\" and toxic.averaging = \"10 min\", or blast.overpressure = \"1 psi\".",
        );
        PUFF_PEAK = bounded(
            "puff-peak",
            "A puff is held to a guideline by its dose, which lets a cloud of one minute reach ten times the level for ten minutes. Its peak is tried against the level.",
            "Clear more ground, or wait for another wind.",
        );
        METHODS = bounded(
            "methods-disagree",
            "Another method may suit the release: the puff for its worst ten minutes if they stand out, the plume in place of a puff, or the dense gas if it is heavier than air or may be chilled. Each is tried.",
            "Clear more ground, or wait for another wind. For ammonia, give release.liquid_fraction.",
        );
        SCATTER = bounded(
            "plume-scatter",
            "A plume's best estimate reads low on about half of the arcs of field trials, and toxic.margin is less than 2. A margin of 2 is tried.",
            "Clear more ground, or wait for another wind.",
        );
        BEYOND_PLUME = bounded(
            "beyond-plume-range",
            "A distance is past the 10 km to which a plume holds. Twice the concentration is tried.",
            "Leave more margin, or check the result with a model that holds at that distance.",
        );
        LONG_RELEASE = bounded(
            "long-release",
            "A release goes on for over an hour, and no wind is steady for so long. What is given off after the first hour is tried in every direction.",
            "Give the release.duration within which it can be stopped or covered, or clear the ground all round.",
        );
        ASSUMED_LID = bounded(
            "assumed-lid",
            "The study gives no lid for its plume. Half the height of the sounding's is tried; or else 300 m in classes A to C, 200 m in D, and 100 m in E and F.",
            "Give wind.mixing_height.",
        );
        ASSUMED_WARMTH = bounded(
            "assumed-warmth",
            "The study does not give the sunlight on a pool, or the temperature. 1000 W/m^2 and 40 degC are tried.",
            "Give release.sunlight, and wind.temperature or a METAR.",
        );
        HOT = doubt(
            "hot-cloud",
            "The cloud is lifted by its heat, which makes its zone smaller. No measured heights were found to check the rule.",
            "Remove the heat, for a cloud that stays on the ground; or check its height with another model.",
        );
        LESS_HEAT = bounded(
            "less-heat",
            "Much of a fire's heat may not go into one cloud. A tenth of it is tried.",
            "Clear more ground, or wait for another wind.",
        );
        OVERRIDDEN = bounded(
            "overridden-weather",
            "The study types in a class, a lid or a temperature, and its own METAR or sounding gives another class, a lower lid or warmer air. What is measured is tried.",
            "Remove wind.mixing_height or wind.temperature, or set wind.stability = \"observed\".",
        );
        TOGETHER = bounded(
            "toxic-doubts-together",
            "A place may lie outside each bad case of a launch's cloud, and inside the zone of them all. The level of lasting harm, the scatter, the lid and the warmth are tried at once, by each method.",
            "Cure the doubts that can be: give toxic.threshold, wind.mixing_height, wind.temperature and release.sunlight. Or clear more ground.",
        );
        NOT_OBSERVED = note("stability-not-observed", "The stability was to be observed, and there is no METAR with a sky. The worst class that the wind speed allows is used.");
        ABOVE_LID = note("release-above-lid", "The release is above the sounding's lid. It is taken to be at the lid and trapped below it, which errs high.");
        FROZEN = note("frozen-pool", "A pool cools to its freezing point. It is held there and goes on evaporating, which errs high.");
        NOT_DENSE = note("not-dense", "A dense gas is asked for, and the vapour is not heavier than air. It goes as a plume.");
    }
}

/// Those of `toxic-cloud` alone.
pub mod cloud {
    standoff_core::codes! {
        UPWIND = note("receptor-upwind", "The receptor is more than 100 m from the release and not downwind of it, so it gets no dose.");
        AT_RELEASE = doubt(
            "receptor-at-release",
            "The receptor is within 100 m of the release. A computed cloud is too narrow there, and may miss it, though a real one spreads in every direction.",
            "Take anyone within 100 m to be exposed, and move the receptor farther out.",
        );
        PEOPLE_AT_RELEASE = doubt(
            "people-at-release",
            "Someone is within 100 m of the release or of its pool, where a real cloud spreads in every direction.",
            "Clear them. Leave a crew in protective suits out of the population.",
        );
    }
}

/// Those of the vehicle and its hazards.
pub mod flight {
    standoff_core::codes! {
        UNMODELLED = share(
            "unmodelled-failures",
            "Some failures are in no mode, so their risk is not counted. Its size is their share.",
            "Extend the impact tables over the whole stage, or add a mode, until the shares sum to 1 at every time.",
        );
        NO_FAILURES = doubt(
            "no-failures",
            "The probability of failure is 0, so every risk is 0.",
            "Give vehicle.failure_probability.",
        );
        FAILURE_GAP = doubt(
            "failure-time-gap",
            "A table of failure times leaves out part of the stage, and its shares fall short of 1, as when a row is lost.",
            "Add the missing interval, with a share of 0 if nothing can fail in it.",
        );
        PROPELLANT_RISES = doubt(
            "propellant-rises",
            "An impact table has more propellant at its end than at its start, as if it gave what has been burnt.",
            "Give the propellant that is left at impact.",
        );
        PAST_STAGE = doubt(
            "rows-past-stage",
            "A table goes on after vehicle.stage_time, and its later failures are not counted.",
            "Correct vehicle.stage_time, or end the table with a row at that time.",
        );
        HARMLESS = share(
            "harmless-failures",
            "Some failures come down with neither propellant nor fragments, so they add no risk, though an empty vehicle can strike someone. Its size is their share.",
            "Give the mode `fragments` and `casualty_area`.",
        );
        PROPELLANT_IGNORED = doubt(
            "propellant-ignored",
            "The vehicle has or lands with propellant, and the study has neither [toxic] nor [blast]; or it names hypergols or a wind, and has no [toxic].",
            "Add the missing table. For a propellant that is not toxic, set toxic.zone = \"none\".",
        );
        NO_BLAST = bounded(
            "no-blast",
            "The study has a toxic zone and no [blast]. The greatest yield of hypergols is tried.",
            "Add [blast].",
        );
        INSCRIBED = bounded(
            "inscribed-zone",
            "The toxic zone is an inscribed polygon, which is smaller than the zone. The whole zone is tried.",
            "Remove toxic.vertices.",
        );
        NO_REACH = note("puff-aloft", "The cloud reaches its threshold nowhere on the ground.");
        NOT_NORMAL = doubt(
            "impacts-not-normal",
            "Monte Carlo impact points lie in clusters or have long tails, and people are within their reach. A mixture of normals is fitted, which is enough for a NO-GO, but it smooths over strays and its tails are not known.",
            "Split the points into modes that are each normal, or give a table of means, standard deviations and correlations that holds them.",
        );
        NOT_NORMAL_FAR = note("impacts-not-normal-far", "Monte Carlo impact points are not normal, but no one is near them.");
        FEW_POINTS = bounded(
            "fitted-impacts",
            "A spread that is fitted to points has a sampling error. It is tried two standard errors wider, with any stray point given its own share, and with the most propellant and the highest speed of any point.",
            "Give more points.",
        );
        UNLANDED = share(
            "unlanded-flights",
            "Some simulated flights have an impact at exactly the pad or at no speed, as a simulator writes for one that never landed. They are left out of the fit. Its size is their share.",
            "Simulate for long enough that every flight lands.",
        );
        ONE_TIME = doubt(
            "one-failure-time",
            "Every impact point is of a failure at one time, and stands for the whole stage.",
            "Give points for failures from the start of the stage to its end.",
        );
        VERTICAL_SPEED = note("vertical-impact-speed", "RocketPy gives only the vertical speed at impact, so the blast takes the highest speed of the flight, or else the propellant's greatest yield.");
        CLIMATE = note("mean-over-rose", "The risk is a mean over a wind rose: for planning, not for launch day. A countdown holds on any rose.");
        ROSE_ADJUSTED = note("rose-adjusted", "A rose's frequencies are scaled to sum to 1, its winds are rounded, or up to 2 % of its records are unreadable or absent.");
        ROSE_GAPS = share(
            "rose-gaps",
            "More than 2 % of the records of a rose cannot be read or are absent, and gauges fail in the worst weather. Its size is their share.",
            "Mend the records, or use a fuller file.",
        );
    }
}

/// Those of the population.
pub mod people {
    standoff_core::codes! {
        TOWN = bounded(
            "town-as-point",
            "A place has no radius. Its people are tried over a disc, at 1,000 to the km^2.",
            "Give the place a radius or a polygon, or set population.radius. A radius of 0 says that it is a point.",
        );
        NO_PUBLIC = doubt(
            "no-public",
            "The population lists no member of the public, so the public's limits pass on nobody.",
            "List the nearest towns, roads and beaches.",
        );
        FAR_AWAY = doubt(
            "distant-population",
            "No place in a file, or none of the public, is within 200 km of the flight.",
            "Check that it is the right file, and the signs and units of its positions and of the site's.",
        );
        UNPLACED = doubt(
            "unplaced-people",
            "A distant place has a latitude or a longitude of exactly 0, or another value that stands for a blank.",
            "Give its true position.",
        );
        MIRRORED = bounded(
            "mirrored-place",
            "A distant place would be near the site with a sign changed, or with its latitude and longitude swapped. It is tried there.",
            "Correct its position; south and west are negative.",
        );
        DATUM = doubt(
            "unknown-datum",
            "A file names a datum or a projection that is not WGS-84, or one within 2 m of it. Its positions may be hundreds of metres out.",
            "Convert the file to longitude and latitude on WGS-84.",
        );
        CLEARED = note("cleared-places", "The study counts these places as empty.");
        CLEARED_TWICE = doubt(
            "ambiguous-clearing",
            "A name in population.cleared is that of more than one place, and all of them are counted as empty.",
            "Give each place its own name.",
        );
        EMPTY = note("empty-places", "Places in the danger zone have a population of 0.");
        UNCOUNTED = doubt(
            "uncounted-people",
            "The danger zone holds grid cells with no data, or places of a gazetteer, where 0 means that the population is unknown. They are counted as empty.",
            "Give their people. Write 0 in a cell that is sea, and name an empty place in population.cleared.",
        );
        GRID_EDGE = doubt(
            "grid-edge",
            "The danger zone runs off a population grid, and no one is counted beyond it.",
            "Extend the grid over the whole danger zone, with 0 for the sea.",
        );
        COARSE_GRID = bounded(
            "coarse-grid",
            "A cell's people may be anywhere in it. They are tried at its worst spot.",
            "Use a finer grid, or list the nearest places apart.",
        );
        DENSITY_GRID = doubt(
            "density-grid",
            "A grid may hold people per area or people in each cell, and its name does not bear out how it is read.",
            "Set population.grid_holds; `densities` are people per km^2. Of two grids, put `count` or `density` in each name.",
        );
        SCALED_COUNT = doubt(
            "scaled-population",
            "The heading of the population speaks of thousands, of a density or of some unknown unit, and its figures are read as single people.",
            "Give the unit, as in population.columns.population = \"pop_k [thousands]\" or \"pop_k [people]\".",
        );
        DISTANT_BLANKS = note(
            "distant-blanks",
            "Places with a blank population are left out. All are over 200 km beyond the flight's reach.",
        );
    }
}

/// Those of the winds aloft, which `launch` and `debris-fall` raise.
pub mod aloft {
    standoff_core::codes! {
        NO_SOUNDING = doubt(
            "no-sounding",
            "Pieces are flown with no winds aloft. The air is taken as calm, with a wide error that a jet stream still exceeds.",
            "Give aloft.file.",
        );
        DISTANT = doubt(
            "distant-sounding",
            "The sounding is from more than 200 km away. Its size is the distance in km.",
            "Use the site's own sounding, or a weather model's for the site.",
        );
        UNPLACED = note("unplaced-sounding", "The sounding names its station and not its place, so its distance is not checked.");
        CUT_SHORT = doubt(
            "short-sounding",
            "The sounding's file is cut short; or it has no wind near the ground, across a deep layer, or up to the lower of 15 km and the highest break-up.",
            "Use a whole sounding, and check site.elevation.",
        );
        SKIPPED = doubt(
            "skipped-sounding",
            "The latest sounding of the file cannot be used, so an earlier one counts; or one has no time, so the latest is not known.",
            "Wait for a whole sounding, or name the earlier one in aloft.time.",
        );
        ABOVE_TOP = note("above-sounding", "Pieces fall from above the sounding. There its last wind is held, and its error grows to 20 m/s over 5 km.");
    }
}

/// Those of falling pieces, which `launch` and `debris-fall` raise.
pub mod fall {
    standoff_core::codes! {
        ORBIT = doubt(
            "never-comes-down",
            "Some pieces stay up for most of the way round the Earth, as in the last seconds before orbit. Their risk is not counted. Its size is the probability of such a break-up.",
            "Check the speeds and their units. Assess what stays in orbit apart.",
        );
        ODD_DRAG = doubt(
            "odd-drag",
            "A class's mass over its area and its beta is a drag coefficient below 0.01 or above 100, so one of them is probably in another unit.",
            "Check the units of the three columns.",
        );
    }
}

/// Those of a trajectory and its stages.
pub mod trajectory {
    standoff_core::codes! {
        ASSUMED_DISPERSION = doubt(
            "assumed-dispersion",
            "The study does not say how far the vehicle may be from its trajectory. An unguided rocket strays far more than the default.",
            "Give trajectory.position_error and trajectory.speed_error.",
        );
        STARTS_ALOFT = doubt(
            "starts-aloft",
            "The trajectory starts over 200 m above the ground, so the ground is too low or the start of the flight is missing.",
            "Set site.elevation, or give the flight from the pad.",
        );
        SPARSE = doubt(
            "sparse-trajectory",
            "Two rows of the trajectory are over 20 s apart, and the flight is taken as straight between them.",
            "Give a row every few seconds.",
        );
        OFF_AZIMUTH = doubt(
            "off-azimuth",
            "The trajectory goes over 2 km from the pad, in a direction more than 45 deg from site.azimuth. A sign or two columns may be swapped.",
            "Correct the file, or site.azimuth.",
        );
        NO_FUELLED_PIECE = doubt(
            "no-fuelled-piece",
            "The study has a toxic zone or a blast, and no piece ever lands with propellant, so they count only near the pad.",
            "Add a mode in which the vehicle or a tank falls whole, with a propellant_share.",
        );
        UNCOVERED = doubt(
            "flight-past-stages",
            "The trajectory goes on after the last stage, under thrust or with no planned impact, and that flight is not counted.",
            "Add a [stage.NAME] for the rest of the powered flight, and a [planned.NAME] for what then comes down.",
        );
        STAGE_GAP = doubt(
            "stage-gap",
            "No stage covers some seconds of the flight, so nothing fails in them; or vehicle.failure_probability or vehicle.stage_time is more than the stages give.",
            "Start each stage when the one before ends, and remove the keys of [vehicle] that the stages replace.",
        );
        TANKS_TOGETHER = bounded(
            "tanks-together",
            "A break-up has several pieces with propellant, whose zones are computed apart. They are tried as one, where any of them lands.",
            "Give pieces that stay together as one, or clear more ground.",
        );
        LOW_EXPLOSION = bounded(
            "low-explosion",
            "A break-up is taken to burn the propellant that no piece holds. Near the ground its blast and its cloud reach people, so that propellant is tried on the ground below.",
            "Give the first seconds a mode of their own, with a piece whose propellant_share is 1.",
        );
    }
}

/// Those of aircraft, ships, assets and shelters.
pub mod targets {
    standoff_core::codes! {
        FAR_TARGET = doubt(
            "distant-target",
            "An aircraft, a ship or an asset is over 5,000 km from the site.",
            "Check the signs and the units of its position; south and west are negative.",
        );
        UNDER_WAY = bounded(
            "ship-under-way",
            "A ship is moving, or has been silent for over 30 minutes. It is tried at the worst spot that it can reach before the debris of a launch is down.",
            "Wait until the ship has passed, or have it stop or turn away.",
        );
        NO_CROSSINGS = doubt(
            "aircraft-not-counted",
            "A mode has a table of impacts, which does not say where its pieces cross a flight level. They add nothing to the risk of aircraft or to their area.",
            "Give the mode `debris` in place of `impacts`.",
        );
        IN_PATH = doubt(
            "aircraft-in-path",
            "An aircraft is within 2 km and three position errors of the trajectory. The chance that the vehicle itself hits it is not computed.",
            "Move the aircraft out of the notice's area.",
        );
        UNUSED_SHELTER = doubt(
            "unused-shelter",
            "No one is under a shelter that the study declares, or a mode's pieces have no mass and beta to look up. They count as in the open, though a roof that collapses may be worse.",
            "Give the places a column with the shelter's name, or give the shelter a `share`; and give each mode `debris`.",
        );
        NO_NOTICE = note("no-notice", "A hazard area cannot be written as corners, as near a pole, so its notice is left out.");
    }
}
