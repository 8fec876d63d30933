// Whether the soil of a seismic survey pierces a habitat's hull, beside what nature throws at it.
// `lunar-ejecta` counts the hits, and `ballistic-limit` says which the hull stops. All is illustrative.
import "standoff/risk" as risk;

let habitat = study("lunar-habitat");
habitat.set("shield.hull.wall.thickness", input("wall", 7.mm));

let survey = study("lunar-survey");
survey.set("target.width", habitat.get("part.habitat.length"));
survey.set("target.height", habitat.get("part.habitat.diameter"));
survey.set("soil.particle_mass", input("stone", 0.45.g));
// A hit is no failure here, so the survey's own limits give way to this script's.
survey.unset("limit");
survey.unset("orbiter");
let thrown = survey.run();

let hull = study("ballistic-limit");
hull.unset("shield");
for key in ["equation", "bumper.thickness", "bumper.material", "stuffing", "spacing", "wall.thickness", "wall.material"] {
    hull.set(`shield.hull.${key}`, habitat.get(`shield.hull.${key}`));
}

// Whether a particle of `mass` and `density` pierces the hull head-on. No equation was fitted below
// 1 km/s, so a slower one is given that speed.
fn pierces(hull, mass, density, speed) {
    hull.set("particle.density", density);
    hull.set("particle.speed", max(speed, quantity("1 km/s")));
    mass >= hull.run().table("shields").row("hull").critical_mass
}

let stone = survey.get("soil.particle_mass");
let by_charge = new_table("charges", "Hits on the habitat, and those that pierce it", ["name", "speed [m/s]", "hits", "penetrations"]);
let by_survey = 0.0;
for charge in thrown.table("soil").rows {
    let count = survey.get(`charge.${charge.name}.count`);
    let soil = if pierces(hull, stone, quantity("3 g/cm^3"), charge.speed) { charge.soil_hits } else { 0.0 };
    // The hull's equation was not fitted to steel, so every piece of a case is taken to pierce it.
    let penetrations = count * (soil + charge.case_hits);
    by_charge.add([charge.name, charge.speed, count * (charge.soil_hits + charge.case_hits), penetrations]);
    by_survey += penetrations;
}

publish_title("A habitat near a seismic survey (illustrative)");
publish_metric("risk_survey", risk::at_least_one(by_survey));
publish_metric("penetrations_survey", by_survey);
publish_limit("survey", "risk_survey", #{ max: input("budget", 0.01) });
publish_result("nature", habitat.run());
assume("All of the soil flies as stones of one mass, and of 3 g/cm^3.");
publish(by_charge);
