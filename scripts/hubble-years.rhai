// Hubble's chance of no critical penetration against years in orbit, at three levels of stray light.
let sweep = study("hubble").sweep(["straylight.degradation=1,10,100", "mission.duration=1 yr..15 yr:15"], ["pnp"]);
let points = sweep.table("points");

publish_title("Hubble's risk by years and degradation");
publish_metric("pnp_15_years_severe", points.rows[-1].pnp);
publish(sweep.chart("pnp"));
publish(points);
