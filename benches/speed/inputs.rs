//! Large inputs, made the same way every time.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use std::path::Path;

/// Places spread evenly over the ground that the coast launch flies over.
pub fn places(count: u32) -> String {
    let mut text = "name,downrange [km],crossrange [km],population\n".to_owned();
    for place in 0..count {
        let [along, across] = [2_f64, 3.0].map(|prime| (f64::from(place) * prime.sqrt()).fract());
        let _ = writeln!(
            text,
            "P{place},{:.3},{:.3},{}",
            450.0 * along - 20.0,
            120.0 * across - 60.0,
            1 + place % 40
        );
    }
    text
}

/// A body with tanks and two wings, which shadow one another, in about `triangles` triangles.
pub fn spacecraft(triangles: usize) -> String {
    let ellipsoids = [
        ([0.0, 0.0, 0.0], [6.0, 2.0, 2.0]),
        ([-3.0, 0.0, 2.5], [1.0, 1.0, 1.0]),
        ([3.0, 0.0, -2.5], [1.5, 0.8, 0.8]),
        ([0.0, 6.0, 0.0], [1.5, 4.5, 0.05]),
        ([0.0, -6.0, 0.0], [1.5, 4.5, 0.05]),
    ];
    let steps = (triangles as f64 / 10.0).sqrt().round() as usize;
    let mut text = String::new();
    let grid = |side: usize| (0..side).flat_map(move |i| (0..side).map(move |j| (i, j)));
    for (number, (centre, radii)) in ellipsoids.iter().enumerate() {
        for (i, j) in grid(steps + 1) {
            let polar = PI * (i as f64 + 0.01) / (steps as f64 + 0.02);
            let turn = TAU * j as f64 / steps as f64;
            let unit = [polar.cos(), polar.sin() * turn.cos(), polar.sin() * turn.sin()];
            let [x, y, z] = [0, 1, 2].map(|axis| centre[axis] + radii[axis] * unit[axis]);
            let _ = writeln!(text, "v {x:.6} {y:.6} {z:.6}");
        }
        for (i, j) in grid(steps) {
            let near = 1 + number * (steps + 1).pow(2) + i * (steps + 1) + j;
            let far = near + steps + 1;
            let _ = writeln!(text, "f {near} {} {}\nf {near} {} {far}", near + 1, far + 1, far + 1);
        }
    }
    text
}

/// An OBJ file's vertices and faces alone, which any program can read.
pub fn bare_mesh(path: &Path) -> String {
    let text = std::fs::read_to_string(path).expect("the mesh");
    let kept = text.lines().filter(|line| line.starts_with("v ") || line.starts_with("f "));
    kept.map(|line| {
        line.split_whitespace()
            .filter_map(|word| word.split('/').next())
            .collect::<Vec<_>>()
            .join(" ")
            + "\n"
    })
    .collect()
}

/// A flux in the layout of ORDEM: 612 directions by 23 speeds, each with 5 classes at 11 sizes, and none empty.
pub fn ordem_cells() -> String {
    let columns = || {
        ["NK", "LD", "MD", "HD", "IN"]
            .into_iter()
            .flat_map(|class| (10..=60).step_by(5).map(move |size| (class, size)))
    };
    let mut text = "Element az_low az_high el_low el_high vel_low vel_high".to_owned();
    text.extend(columns().map(|(class, size)| format!(" Flux_{class}{size}")));
    for cell in 0..36 * 17 * 23 {
        let azimuth = 10 * (cell / 23 % 36) - 180;
        let [low, high] = [0, 1].map(|edge| f64::from(cell / 23 / 36 + edge) * 180.0 / 17.0 - 90.0);
        let speed = cell % 23;
        let flux =
            0.05 * (-(f64::from(azimuth) / 70.0).powi(2) - ((low + high) / 40.0).powi(2)).exp();
        text += &format!(
            "\n{} {azimuth} {} {low:.3} {high:.3} {speed} {}",
            cell + 1,
            azimuth + 10,
            speed + 1
        );
        text.extend(
            columns().map(|(_, size)| {
                format!(" {:.4E}", flux * 10_f64.powf(0.25 * f64::from(10 - size)))
            }),
        );
    }
    text + "\n"
}
