// The thinnest rear wall that gives the ISS module a PNP of 0.995, for each of its two shields.
let goal = input("pnp", 0.995);
let s = study("iss-module");
let table = new_table("walls", "The thinnest wall that meets the goal", ["name", "wall [mm]", "shield_mass [kg]"]);

for shield in ["whipple", "stuffed"] {
    s.set("part.module.shield", shield);
    let found = s.solve(`shield.${shield}.wall.thickness`, 1.mm, 30.mm, "pnp", goal);
    publish_metric(`${shield}_wall`, found.metric("solution"), "mm");
    table.add([shield, found.metric("solution"), found.metric("shield_mass")]);
}

publish_title(`The thinnest ISS module wall for PNP ${goal}`);
publish(table);
