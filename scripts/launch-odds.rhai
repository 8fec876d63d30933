// The chance that the coast launch is NO-GO, given a forecast wind and an uncertain failure
// probability. The forecast and the spreads are illustrative.
let s = study("launch-coast");
s.set("uncertainty", #{
    "wind.from": #{ distribution: "normal", mean: input("from", 30.deg), sigma: 40.deg },
    "wind.speed": #{ distribution: "triangular", min: 2.kt, mode: 14.kt, max: 28.kt },
    "vehicle.failure_probability": #{ distribution: "lognormal", median: 0.02, factor: 1.5 },
});
let odds = s.sample(input("samples", 200), 1);

publish_title("The chance of a NO-GO on the coast (illustrative)");
publish_metric("probability_no_go", odds.metric("probability_no_go"));
publish(odds.table("limits"));
publish(odds.table("ranking.expected_casualties"));
publish(odds.chart("histogram.expected_casualties"));
