//! The spacecraft from ahead, beside and above, shaded by penetrations per area.
//!
//! Every pixel meets the same few particles. That is coarser than the integral, but it is smooth,
//! so that shadows and edges show.

use glam::DVec3;
use rayon::prelude::*;
use standoff_core::outcome::{Axis, Grid, Map, Plane, Spacing};
use standoff_core::units::{Fluence, Length};
use standoff_core::{Context, Result};

use crate::geometry::{Particle, Scene, Sobol, Tracer};
use crate::part::Geometry;
use crate::risk::Sampled;

/// Particles of each population.
const PARTICLES: usize = 64;

struct View {
    name: &'static str,
    title: &'static str,
    /// The body's axes that run across and up the picture.
    axes: [usize; 2],
    toward_viewer: DVec3,
}

const VIEWS: [View; 3] = [
    View { name: "front", title: "Risk seen from ahead", axes: [1, 2], toward_viewer: DVec3::X },
    View {
        name: "side",
        title: "Risk seen from starboard",
        axes: [0, 2],
        toward_viewer: DVec3::NEG_Y,
    },
    View { name: "top", title: "Risk seen from above", axes: [0, 1], toward_viewer: DVec3::Z },
];

pub fn per_area_axis() -> Axis {
    Axis::new::<Fluence>("penetrations", "1/m^2").log()
}

pub fn maps(geometry: &Geometry, sampled: &[Sampled<'_>], context: &Context) -> Result<Vec<Map>> {
    let sobol = Sobol::new(0);
    let particles = |sampled: &Sampled<'_>| -> Vec<Particle> {
        (0..PARTICLES).map(|index| sampled.samples.particles.particle(index, &sobol).0).collect()
    };
    let showers: Vec<_> = sampled.iter().map(|sampled| (sampled, particles(sampled))).collect();
    VIEWS.iter().map(|view| view.map(geometry, &showers, context)).collect()
}

impl View {
    fn map(
        &self,
        geometry: &Geometry,
        showers: &[(&Sampled<'_>, Vec<Particle>)],
        context: &Context,
    ) -> Result<Map> {
        let scene = &geometry.scene;
        let [min, max] = scene.bounds;
        let centre = min.midpoint(max);
        let size = max - min;
        let widest = size[self.axes[0]].max(size[self.axes[1]]).max(size.max_element() / 1e3);
        let step = widest / f64::from(geometry.pixels);
        let [across, up] = self.axes.map(|axis| {
            let count = (size[axis] / step - 1e-6).ceil().max(1.0) + 2.0;
            let reach = step * (count - 1.0) / 2.0;
            let [first, last] = [centre[axis] - reach, centre[axis] + reach].map(Length::from_si);
            Spacing::new(first, last, count as usize)
        });
        let row = |row: usize| {
            context.checkpoint()?;
            let mut tracer = scene.tracer();
            let pixel = |x: f64| {
                let mut point = centre;
                (point[self.axes[0]], point[self.axes[1]]) = (x, up.node(row));
                self.risk_at(point, scene, &mut tracer, showers).unwrap_or(f64::NAN)
            };
            Ok(across.nodes().map(pixel).collect())
        };
        let rows: Vec<Vec<f64>> =
            (0..up.count()).into_par_iter().map(row).collect::<Result<_>>()?;
        let names = ["x, to ram", "y, to port", "z, to zenith"];
        let [x, y] = self.axes.map(|axis| Axis::new::<Length>(names[axis], "m"));
        let mut map = Map::new(self.name, self.title, Plane::Drawing, [x, y, per_area_axis()]);
        map.grids.push(Grid::new(across, up, rows.concat())?);
        Ok(map)
    }

    /// The penetrations per area of the side that is seen at `point`, if anything is there.
    fn risk_at(
        &self,
        point: DVec3,
        scene: &Scene,
        tracer: &mut Tracer<'_>,
        showers: &[(&Sampled<'_>, Vec<Particle>)],
    ) -> Option<f64> {
        let (region, spot) = scene.seen_at(point, self.toward_viewer)?;
        let mut sum = 0.0;
        for (sampled, particles) in showers {
            let Some(owner) = &sampled.owners[region] else { return Some(0.0) };
            let facing = || particles.iter().filter(|(one, _)| spot.normal().dot(one.from) > 0.0);
            let open = tracer.trace(facing().map(|(arrival, _)| (&spot, arrival.from)));
            for (particle, _) in facing().zip(open).filter(|(_, is_open)| *is_open) {
                let sample = sampled.samples.particles.strike(particle, spot.normal());
                sum += sampled.per_area(owner, &sample);
            }
        }
        Some(sum / PARTICLES as f64)
    }
}
