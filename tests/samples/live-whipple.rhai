// The 1993 Whipple equation written out, with the sizes of the run that calls it.
fn live(speed, angle, density, inputs) {
    let c = cos(min(angle, 65.deg));
    let rho = density.to("g/cc");
    let wall = inputs.get("shield.whipple.wall.thickness").to("cm");
    let bumper = inputs.get("shield.whipple.bumper.thickness").to("cm");
    let spacing = inputs.get("shield.whipple.spacing").to("cm");
    let low = |v| ((wall * sqrt(62 / 40) + bumper) / (0.6 * c ** (5/3) * sqrt(rho) * v ** (2/3))) ** (18/19);
    let high = |v| 3.918 * wall ** (2/3) * (spacing * 62 / 70 / rho) ** (1/3) * 2.8 ** (-1/9) * (v * c) ** (-2/3);
    let v = speed.to("km/s");
    let along = (v * c - 3) / 4;
    let size = if along <= 0 { low.call(v) } else if along >= 1 { high.call(v) }
        else { low.call(3 / c) * (1 - along) + high.call(7 / c) * along };
    size.cm
}
