// One verdict for a whole mission: the public at launch, and the spacecraft at launch and on orbit.
// The launcher, its coast and the budget are all illustrative.
import "standoff/risk" as risk;

let launch = study("launch-coast");
let orbit = study("iss-module");
orbit.set("part.module.shield", input("shield", "stuffed"));
orbit.set("mission.duration", input("duration", 10.yr));
// A real budget would import an ORDEM or MASTER flux instead.
orbit.set("accept.old-environment.reason", "Illustrative: the flux of the ISS study is kept");
let ascent = launch.run();

let at_launch = launch.get("vehicle.failure_probability");
let on_orbit = risk::at_least_one(risk::penetrations(orbit.run()));
let loss = risk::any_of([at_launch, on_orbit]);

publish_title("Mission risk budget (illustrative)");
publish_metric("loss_of_mission", loss);
publish_limit("budget", "loss_of_mission", #{ max: input("budget", 0.025) });
publish_result("launch", ascent); // its limits on the risk to the public count too
assume("Any failure of the first stage, and any penetration, ends the mission.");

let shares = new_table("budget", "Chance of losing the mission", ["name", "chance", "share [%]"]);
shares.add(["launch", at_launch, at_launch / loss]);
shares.add(["orbit", on_orbit, on_orbit / loss]);
publish(shares);
publish(ascent.map());
