// Fits a debris flux to a table, and gives it to the ISS module in place of the built-in one.
// Small and large debris follow different laws, so the fit has two segments.
let data = read_table("data/debris-counts.csv");
let sizes = data.column("diameter");
let fit = fit_power_law(sizes, data.column("flux"), input("segments", 2));

let s = study("iss-module");
let built_in = s.run().metric("penetrations_debris");
s.set("debris.environment", |diameter| fit.at(diameter));
let result = s.run();

publish_title("The ISS module in a fitted debris flux (illustrative)");
publish_metric("pnp_debris", result.metric("pnp_debris"));
publish_metric("times_built_in", result.metric("penetrations_debris") / built_in);
publish_metric("worst_ratio", fit.worst_ratio);

let chart = new_chart("flux", `Debris flux: ${fit}`, "diameter [mm]", "flux [1/m^2/yr]");
chart.line("fit", sizes, sizes.map(|size| fit.at(size)));
chart.points("data", sizes, data.column("flux"));
chart.log_x();
chart.log_y();
publish(chart);
