// How fast the lander must stage for the fragment hazard to be confined to the end of the descent.
let window = input("window", 40.s);
let s = study("lander-abort");
let found = s.solve("staging_time", 0.5.s, 4.s, "fragment_hazard_start", window);

publish_title(`Staging time for a fragment hazard in the last ${window} only`);
publish_metric("staging_time", found.metric("solution"));
publish_metric("pressure_hazard_start", found.metric("pressure_hazard_start"));
publish(s.sweep("staging_time", linspace(0.5.s, 4.s, 15), ["fragment_hazard_start"]).chart());
publish(found.map());
