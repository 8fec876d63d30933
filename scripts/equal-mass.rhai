// A new shield against the Whipple and the stuffed Whipple, all at the same mass and depth.
// The new one has two metal bumpers. Its equation is ILLUSTRATIVE: it is taken to lie between the
// Whipple and the multi-shock curves, as one might assume before there are test shots.
import "standoff/shields" as shields;
import "standoff/risk" as risk;

let credit = input("credit", 0.5); // 0 is no better than a Whipple shield, 1 as good as multi-shock

let s = study("iss-module");
let stuffed = "shield.stuffed";
let bumpers = shields::sheet_mass(s, `${stuffed}.bumper`) + s.get(`${stuffed}.stuffing`);
let mass = bumpers + shields::sheet_mass(s, `${stuffed}.wall`);
let spacing = s.get(`${stuffed}.spacing`);

// The Whipple shield spends the stuffing's mass on its wall.
let whipple = study("iss-module");
let wall = (mass - shields::sheet_mass(s, "shield.whipple.bumper")) / s.get("shield.whipple.wall.density");
whipple.set("shield.whipple", #{ spacing: spacing, wall: #{ thickness: wall } });

// The new shield spends it on a second bumper.
let multi = study("iss-module");
multi.set("shield.multi", #{ equation: "multi-shock", bumpers: bumpers, spacing: spacing });
for key in ["thickness", "density", "yield_strength"] {
    multi.set(`shield.multi.wall.${key}`, s.get(`${stuffed}.wall.${key}`));
}
let blend = shields::blend(whipple.formula("shield.whipple.equation"), multi.formula("shield.multi.equation"), credit);
let double = study("iss-module");
double.set("shield.double.equation", blend);

let studies = #{ double: double, whipple: whipple, stuffed: s };
let table = new_table("shields", `Shields of ${mass.show("g/cm^2")}`, ["name", "pnp", "penetrations"]);
let chart = new_chart("limits", "Ballistic limits, head on", "speed [km/s]", "critical diameter [cm]");
let speeds = linspace("1 km/s", "15 km/s", 57);
for name in ["double", "whipple", "stuffed"] {
    let s = studies[name];
    s.set("part.module.shield", name);
    let result = s.run();
    publish_metric(`pnp_${name}`, result.metric("pnp"));
    table.add([name, result.metric("pnp"), risk::penetrations(result)]);
    let equation = s.formula(`shield.${name}.equation`);
    chart.line(name, speeds, speeds.map(|speed| equation.call(speed, 0.deg, quantity("2.8 g/cc"))));
}

publish_title("Three shields of equal mass (illustrative)");
assume("The double bumper's equation is a blend of two others, and rests on no test.");
publish(table);
publish(chart);
