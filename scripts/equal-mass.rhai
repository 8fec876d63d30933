// A new shield and the Whipple shield, each at its best for the mass and depth of the stuffed one.
// The new one has two metal bumpers. Its equation is ILLUSTRATIVE: it is a share of the multi-shock
// shield's, as one might assume before there are test shots.
import "standoff/shields" as shields;
import "standoff/risk" as risk;

let credit = input("credit", 0.5, #{ min: 0, max: 1, help: "0 stops 60 % of the diameter that multi-shock does, and 1 all of it" });
let posts = input("posts", quantity("0.05 g/cm^2"), #{ min: "0 g/cm^2", help: "The mass of what holds the second bumper" });

let stuffed = study("iss-module");
let spacing = stuffed.get("shield.stuffed.spacing");
let mass = shields::sheet_mass(stuffed, "shield.stuffed.bumper") + stuffed.get("shield.stuffed.stuffing")
    + shields::sheet_mass(stuffed, "shield.stuffed.wall");
stuffed.set("accept.old-environment.reason", "A comparison within the flux of the ISS study");
stuffed.set("limit.mass", #{ metric: "shield_mass", max: 1.000001 * mass * stuffed.get("part.module.effective_area.surface") });

// `whipple` allows for a thin bumper, so the search cannot get strength for nothing.
let whipple = stuffed;
whipple.set("shield.whipple", #{ equation: "whipple", spacing: spacing });

let double = stuffed;
double.set("shield.double", #{ equation: "multi-shock", bumpers: quantity("1 g/cm^2"), spacing: spacing });
for key in ["thickness", "density", "yield_strength"] {
    double.set(`shield.double.wall.${key}`, stuffed.get(`shield.stuffed.wall.${key}`));
}
// Both functions see the values of each run that the search tries.
let multi_shock = double.formula("shield.double.equation");
double.set("shield.double.equation", shields::scaled(multi_shock, 0.6 + 0.4 * credit));
double.set("shield.double.mass", |inputs| inputs.get("shield.double.bumpers") + posts + shields::sheet_mass(inputs, "shield.double.wall"));

let designs = [
    #{ name: "double", study: double, vary: ["bumpers=0.3 g/cm^2..2 g/cm^2", "wall.thickness=1 mm..8 mm"] },
    #{ name: "whipple", study: whipple, vary: ["bumper.thickness=1 mm..6 mm", "wall.thickness=1 mm..8 mm"] },
    #{ name: "stuffed", study: stuffed, vary: [] },
];
let table = new_table("shields", `Shields of ${mass.show("g/cm^2")}`, ["name", "pnp", "penetrations", "wall [mm]", "mass [kg]"]);
let chart = new_chart("limits", "Ballistic limits, head on", "speed [km/s]", "critical diameter [cm]");
let speeds = linspace("1 km/s", "15 km/s", 57);
for design in designs {
    let s = design.study;
    let shield = `shield.${design.name}`;
    s.set("part.module.shield", design.name);
    if !design.vary.is_empty() {
        let best = s.minimise("risk", design.vary.map(|range| `${shield}.${range}`));
        for range in design.vary {
            let key = `${shield}.${range.split("=")[0]}`;
            s.set(key, best.metric(`solution.${key}`));
        }
    }
    let result = s.run();
    publish_metric(`pnp_${design.name}`, result.metric("pnp"));
    table.add([design.name, result.metric("pnp"), risk::penetrations(result), s.get(`${shield}.wall.thickness`), result.metric("shield_mass")]);
    let equation = s.formula(`${shield}.equation`);
    chart.line(design.name, speeds, speeds.map(|speed| equation.call(speed, 0.deg, quantity("2.8 g/cc"))));
}

publish_title("Three shields of equal mass (illustrative)");
assume("The double bumper's equation is a share of another's, and rests on no test.");
publish(table);
publish(chart);
