//! The notes and doubts of `lunar-ejecta` and `lander-abort`.

/// Those of `lunar-ejecta`.
pub mod ejecta {
    standoff_core::codes! {
        SLOW_SOIL = doubt(
            "soil-speed-from-equations",
            "The soil's speed comes from the paper's equations 35 and 36, which give under half the speeds of its own table.",
            "Give the charge an `ejecta_speed`.",
        );
        CRATER = doubt(
            "crater-extrapolated",
            "A charge lies outside the 1/8 to 6 lb for which the paper gives craters.",
            "Check its mass, and leave a wide margin.",
        );
        CASE_LEFT_OUT = doubt(
            "case-hits-left-out",
            "A charge has no chance of a hit by its case, so those hits are not counted.",
            "Give it a `case_hit_probability`, which may be 0.",
        );
        OUT_OF_RANGE = note("out-of-soil-range", "The target is farther than the soil flies at the charge's speed.");
        CURVED_GROUND = doubt(
            "curved-ground",
            "The soil flies, or the target stands, too far for the ground to be flat; or soil would reach the target only over curved ground, and is not counted.",
            "Move the target well beyond the soil's range.",
        );
        TOP = bounded(
            "hits-on-top",
            "As in the paper, only hits on the side of the target count. It is tried with a top as deep as the target is wide.",
            "Move the charges farther away.",
        );
        AS_PUBLISHED = bounded(
            "as-published",
            "The paper's own method gives other hits on the orbiter than elliptic flight in the body's gravity does, which is tried.",
            "Set method = \"corrected\".",
        );
        ORBITER_SPEED = bounded(
            "orbiter-speed",
            "As in the paper, the orbiter stands still. It is tried at the speed of a circular orbit, at which it sweeps up more fragments.",
            "Raise the orbit, or fire when the orbiter is elsewhere.",
        );
        SOIL_IN_ORBIT = doubt(
            "soil-reaches-orbiter",
            "Soil flies as high as the orbiter, and `orbiter_hits` counts only the cases.",
            "Check the charge's `ejecta_speed`.",
        );
    }
}

/// Those of `lander-abort`.
pub mod abort {
    standoff_core::codes! {
        OPEN_ENDED = doubt(
            "open-ended-hazard",
            "An abort at the profile's first row is hazardous, so the hazard may begin earlier.",
            "Add earlier rows to the profile.",
        );
        INCONSISTENT = doubt(
            "inconsistent-profile",
            "The descent's propellant rises toward touchdown, or its sink rate and its altitude disagree by a factor of 2 about how far it comes down.",
            "Give the propellant that is left, and check the units of each column.",
        );
        ODD_LAW = doubt(
            "pressure-law-not-monotonic",
            "A script's pressure law rises with distance, or falls with more propellant. The search for hazard windows may then miss one.",
            "Give the greatest pressure at or beyond each distance.",
        );
        BEFORE_STAGING = note("impact-before-staging", "In the latest aborts the stages strike the ground together. Those aborts are counted as hazardous.");
        LAX_GOAL = note("lax-safety-goal", "The safety goal is met even if a hit is certain. Expected hits are still judged.");
    }
}
