// How the ISS module study's fractal dimensions, and the error of its fractal method, change with
// the orbit and the shield: the further work that the study recommends. Altitude only scales this
// debris flux, which leaves every dimension as it is, so it is the inclination that is varied.
let s = study("iss-module");
let inclinations = linspace(30.deg, 100.deg, 15);
let headings = ["name", "inclination [deg]", "limit", "flux", "speed", "error [%]"];
let table = new_table("dimensions", "Fractal dimensions for debris, and the error in penetrations", headings);
let chart = new_chart("error", "Error of the fractal method for debris", "inclination [deg]", "error [%]");
let worst = 0;

for shield in ["whipple", "stuffed"] {
    let errors = [];
    for inclination in inclinations {
        s.set("part.module.shield", shield);
        s.set("mission.inclination", inclination);
        s.set("method", "integral");
        let exact = s.run().metric("penetrations_debris");
        s.set("method", "fractal");
        let result = s.run();

        let error = result.metric("penetrations_debris") / exact - 1;
        let fits = result.table("fits");
        let dimensions = ["limit", "flux", "speed"].map(|law| abs(fits.row(`module.debris.${law}`).exponent));
        table.add([shield, inclination] + dimensions + [error]);
        errors.push(error);
        worst = max(worst, abs(error));
    }
    chart.line(shield, inclinations, errors);
}

publish_title("Fractal dimensions by orbit and shield");
publish_metric("worst_error", worst, "%");
publish(table);
publish(chart);
