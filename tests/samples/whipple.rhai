// The 1993 Whipple equation written out, for the ISS module's shield.
fn whipple(speed, angle, density) {
    let c = cos(min(angle, 65.deg));
    let rho = density.to("g/cc");
    let wall = 0.188.inch.to("cm");
    let low = |v| ((wall * sqrt(62 / 40) + 0.063.inch.to("cm")) / (0.6 * c ** (5/3) * sqrt(rho) * v ** (2/3))) ** (18/19);
    let high = |v| 3.918 * wall ** (2/3) * (4.inch.to("cm") * 62 / 70 / rho) ** (1/3) * 2.8 ** (-1/9) * (v * c) ** (-2/3);
    let v = speed.to("km/s");
    let along = (v * c - 3) / 4;
    let size = if along <= 0 { low.call(v) } else if along >= 1 { high.call(v) }
        else { low.call(3 / c) * (1 - along) + high.call(7 / c) * along };
    size.cm
}
