//! The notes and doubts that the host raises, whatever the model.

standoff_core::codes! {
    NOT_FINITE = firm("not-finite", "A metric is infinite or not a number.", "Look for an input that is extreme, or in the wrong unit.");
    NO_VALUE = firm(
        "no-value",
        "A limit is on a metric to which this run gives no value.",
        "Give the inputs that the metric needs, or remove the limit.",
    );
    WITHIN_ERROR = doubt(
        "within-error",
        "A metric keeps its limit by less than its numerical error.",
        "Gain margin; in `mmod`, raise sampling.samples.",
    );
    UNUSED_OVERRIDE = doubt(
        "unused-override",
        "A value that was set from outside the file is not read, so the result is not that of the value.",
        "Remove what takes its place, with --unset; or do not set it.",
    );
    UNSEEN_BY_FORMULA = doubt(
        "formula-ignores-value",
        "A value that is swept, solved for or set after the equation changes a shield's mass, but its scripted equation does not read it. A thinner wall would then seem as safe.",
        "Let the function take `inputs` and read the key, or wrap a built-in formula.",
    );
    UNUSED_PIN = doubt(
        "unused-pin",
        "The study pins a file that this run does not read, so another may have taken its place.",
        "Pin the file that is read, under the path by which the study names it.",
    );
    LIMIT_REPLACED = note("limit-replaced", "The study replaces one of its model's limits. If its own is looser, the verdict lists the model's as not judged.");
    FIT_EXTRAPOLATED = doubt(
        "fit-extrapolated",
        "A script used a fitted law outside the range of its data.",
        "Fit it to data that cover the range in which it is used.",
    );
    POINTS_FAILED = firm("points-failed", "Some points of a sweep or a sample could not be run.", "Mend the cause, or narrow the range.");
    POINTS_IN_DOUBT = doubt(
        "points-in-doubt",
        "Some points of a sweep or a sample have doubts of their own, or lack a metric.",
        "Mend or accept those doubts in the study that is swept.",
    );
    POINTS_WARN = note("points-warn", "Some points of a sweep or a sample have notes. The rows hold them all.");
    DISTRIBUTION_CUT = note("distribution-cut", "Part of an uncertain input's distribution is physically impossible, and is not drawn from.");
    FEW_OBSERVATIONS = note("beyond-observations", "An empirical distribution draws nothing beyond its observations, so a sample says nothing of rarer values.");
    SEARCH = note("search-limited", "A solve ended at a step or at the end of its range, or could not search part of it. The solution is run and judged in full.");
}
