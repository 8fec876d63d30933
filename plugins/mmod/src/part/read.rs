//! From `[part.NAME]` tables to surfaces with shields.

use standoff_core::schema::Declaration;
use standoff_core::text::{some_of, suggest};
use standoff_core::units::{Area, KM, Length, MM};
use standoff_core::{All, Inputs, Param, Problems, Result, collect_all, declare};

use super::effective::{self, EffectiveAreas};
use super::{ExposedAs, Geometry, Inside, Part, Spacecraft, Surface, body};
use crate::codes::risk::{ODD_SIZE, TOO_FINE, TWO_SHIELDS};
use crate::geometry::{self, Attitude, Body, Role, Scene};
use crate::mesh::{Label, Mesh};
use crate::notes::Notes;
use crate::shield::{self, Shield};

const SHIELD: Param<String> =
    Param::new("part.*.shield", "The name of the shield on every surface that has none of its own");
const BY_GROUP: Param<String> = Param::new(
    "part.*.groups.*",
    "The shield on one group or object of a mesh, or one face of a shape",
)
.optional();
const BY_MATERIAL: Param<String> = Param::new(
    "part.*.materials.*",
    "The shield on one material of a mesh; it overrides a group's",
)
.optional();
const COUNT: Param<u32> =
    Param::new("part.*.count", "How many such parts there are; the copies cast no shadow")
        .at_least("1")
        .default("1");
const TOLERATED: Param<u32> =
    Param::new("part.*.tolerated", "How many penetrations by each threat one such part survives")
        .at_most("10000")
        .default("0");

pub fn parameters() -> Vec<Declaration> {
    let own = declare![SHIELD, BY_GROUP, BY_MATERIAL, COUNT, TOLERATED];
    [own, effective::parameters(), body::parameters(), geometry::parameters()].concat()
}

struct Reader<'a> {
    /// Which threats the study has.
    threats: [bool; 2],
    notes: &'a mut Notes,
    shields: Vec<Shield>,
    bodies: Vec<Body>,
    /// The regions of those bodies.
    regions: usize,
}

impl Spacecraft {
    pub fn read(inputs: &Inputs, threats: [bool; 2], notes: &mut Notes) -> Result<Self> {
        let mut reader = Reader { threats, notes, shields: vec![], bodies: vec![], regions: 0 };
        let parts = collect_all(inputs.each("part").iter().map(|member| reader.part(member)));
        let Reader { shields, bodies, .. } = reader;
        let geometry = (!bodies.is_empty()).then(|| read_geometry(inputs, &bodies)).transpose();
        let (parts, mut geometry) = (parts, geometry).all()?;
        let mut parts: Vec<Part> = parts.into_iter().flatten().collect();
        if parts.is_empty() {
            let help = "add a [part.NAME] with a `shape`, a `mesh` or an `effective_area`";
            return Err(inputs.problem_at("part", "no part is at risk").help(help).into());
        }
        if let Some(geometry) = &mut geometry {
            geometry.inside =
                Inside::read(inputs, &parts, &shields, geometry.scene.regions.len(), notes)?;
            measure(&mut parts, &geometry.scene, notes);
        }
        Ok(Self { parts, shields, geometry })
    }

    /// The same without the parts that only cast a shadow, if any may shade another. It has fewer
    /// samples, as it serves only for a bound.
    pub fn unshaded(&self) -> Result<Option<Self>> {
        const FEWER_SAMPLES: u32 = 16;
        let Some(geometry) = &self.geometry else { return Ok(None) };
        let bodies: Vec<Body> =
            geometry.bodies.iter().filter(|body| body.role != Role::ShadowOnly).cloned().collect();
        if bodies.is_empty() || bodies.len() == geometry.bodies.len() {
            return Ok(None);
        }
        let mut parts = self.parts.clone();
        for surface in parts.iter_mut().flat_map(|part| &mut part.surfaces) {
            if let ExposedAs::Region(region) = &mut surface.exposure {
                let before = &geometry.scene.regions[..*region];
                *region = before.iter().filter(|region| region.role != Role::ShadowOnly).count();
            }
        }
        let scene = geometry.cache.cached(&Scene::key(&bodies), || Scene::new(&bodies))?;
        let samples = geometry.samples / FEWER_SAMPLES;
        let inside = geometry
            .inside
            .keeping(|region| geometry.scene.regions[region].role != Role::ShadowOnly);
        let geometry = Some(Geometry { scene, bodies, inside, samples, ..geometry.clone() });
        Ok(Some(Self { parts, shields: self.shields.clone(), geometry }))
    }
}

fn read_geometry(inputs: &Inputs, bodies: &[Body]) -> Result<Geometry> {
    let scene = inputs.cached(&Scene::key(bodies), || Scene::new(bodies));
    let samples = inputs.get(&geometry::SAMPLES);
    let pixels = inputs.get(&geometry::PIXELS);
    let (scene, attitude, samples, pixels) =
        (scene, Attitude::read(inputs), samples, pixels).all()?;
    Ok(Geometry {
        scene,
        bodies: bodies.to_vec(),
        inside: Inside::default(),
        attitude,
        samples,
        pixels,
        cache: inputs.clone(),
    })
}

/// Gives the parts their areas, and doubts sizes that suggest a wrong unit.
fn measure(parts: &mut [Part], scene: &Scene, notes: &mut Notes) {
    let mut blurred = Vec::new();
    for part in parts {
        let mut fine = Area::ZERO;
        for surface in &mut part.surfaces {
            let ExposedAs::Region(region) = surface.exposure else { continue };
            surface.area = Some(scene.regions[region].area);
            part.lit_surface += scene.regions[region].area;
            if scene.regions[region].grain < scene.resolution() {
                fine += scene.regions[region].area;
            }
        }
        let is_tiny = part.lit_surface.sqrt() < scene.resolution() * 100.0;
        if part.has_geometry() && (is_tiny || fine > part.lit_surface / 2.0) {
            blurred.push(part.name.as_str());
        }
    }
    if !blurred.is_empty() {
        notes.raise(
            TOO_FINE
                .warning(format!("too fine beside the rest to be traced: {}", some_of(&blurred))),
        );
    }
    let size = Length::from_si((scene.bounds[1] - scene.bounds[0]).max_element());
    if size < 10.0 * MM || size > 0.5 * KM {
        notes.raise(
            ODD_SIZE.warning(format!("the spacecraft is {size} across: are its units right?")),
        );
    }
}

impl Reader<'_> {
    /// Nothing for a part that only casts a shadow.
    fn part(&mut self, inputs: &Inputs) -> Result<Option<Part>> {
        let is_effective = inputs.has_section("part.*.effective_area");
        let ways = [is_effective, inputs.is_given(&body::SHAPE), inputs.is_given(&body::MESH)];
        if ways.into_iter().filter(|is_given| *is_given).count() != 1 {
            let message = "it needs exactly one of `shape`, `mesh` and `effective_area`";
            return Err(inputs.problem_at("part.*", message).into());
        }
        let is_internal = inputs.get(&body::INTERNAL)?;
        if is_effective && is_internal {
            let problem = inputs.problem(
                &body::INTERNAL,
                "an effective area has no place, and so no walls in front",
            );
            return Err(problem
                .help("give the part a `shape`, or a shield that has the walls in it")
                .into());
        }
        let mut cylinder = None;
        let mut lit_surface = Area::ZERO;
        let surfaces = if is_effective {
            self.effective(inputs, &mut lit_surface)
        } else {
            let body = body::read(inputs, self.notes)?;
            let mesh = body.mesh.clone();
            let first = self.regions;
            let is_shadow_only = body.role == Role::ShadowOnly;
            cylinder = (body.source == "cylinder").then_some(body.placement.matrix3);
            self.regions += mesh.patches.len();
            self.bodies.push(body);
            if is_shadow_only {
                self.notes.assume("A part that only casts a shadow stops all that meets it.");
                return Ok(None);
            }
            self.placed(inputs, &mesh, first)
        };
        let (count, tolerated, surfaces) =
            (inputs.get(&COUNT), inputs.get(&TOLERATED), surfaces).all()?;
        let name = inputs.name().to_owned();
        Ok(Some(Part {
            name,
            is_mesh: inputs.is_given(&body::MESH),
            is_internal,
            count,
            tolerated,
            lit_surface,
            surfaces,
            cylinder,
        }))
    }

    fn effective(&mut self, inputs: &Inputs, lit_surface: &mut Area) -> Result<Vec<Surface>> {
        let (areas, shield) =
            (EffectiveAreas::read(inputs, self.threats), self.shield(inputs, &SHIELD)).all()?;
        if self.shields[shield].is_for_stray_light() {
            *lit_surface = areas.lit_surface(inputs)?;
        }
        if areas.surface.is_none() && self.shields[shield].weight.is_some() {
            self.notes.assume("Where a part states no surface, its meteoroid area is weighed.");
        }
        let area = areas.surface.or(areas.meteoroids);
        let exposure = ExposedAs::Effective(areas.exposed);
        Ok(vec![Surface { label: Label::default(), shield, area, exposure }])
    }

    /// The surfaces of a mesh whose patches are the regions from `first` on.
    fn placed(&mut self, inputs: &Inputs, mesh: &Mesh, first: usize) -> Result<Vec<Surface>> {
        let labels = || mesh.patches.iter().map(|patch| &patch.label);
        let groups = labels().flat_map(|label| label.groups().chain([label.object.as_str()]));
        let (by_group, by_material) = (
            self.assigned(inputs, "group", &BY_GROUP, groups),
            self.assigned(
                inputs,
                "material",
                &BY_MATERIAL,
                labels().map(|label| label.material.as_str()),
            ),
        )
            .all()?;
        let find = |shields: &[(String, usize)], name: &str| {
            shields.iter().find(|(own, _)| own == name).map(|(_, shield)| *shield)
        };
        let own = |label: &Label| {
            find(&by_material, &label.material)
                .or_else(|| label.groups().find_map(|group| find(&by_group, group)))
                .or_else(|| find(&by_group, &label.object))
        };
        for label in labels().filter(|label| find(&by_group, &label.group).is_none()) {
            let mut shields = label.groups().filter_map(|group| find(&by_group, group));
            if shields.next().is_some_and(|first| shields.any(|other| other != first)) {
                let text = format!(
                    "the groups `{}` of {} have different shields",
                    label.group,
                    inputs.name()
                );
                self.notes.raise(TWO_SHIELDS.warning(text));
            }
        }
        let mut bare: Vec<String> = labels().filter(|l| own(l).is_none()).map(describe).collect();
        bare.dedup();
        if !bare.is_empty() && !inputs.is_given(&SHIELD) {
            let message = format!("there is no shield on {}", some_of(&bare));
            let help = "give the part a `shield`, or name one under `groups` or `materials`";
            return Err(inputs.problem_at("part.*", message).help(help).into());
        }
        let usual = if bare.is_empty() { 0 } else { self.shield(inputs, &SHIELD)? };
        let surface = |(region, label): (usize, &Label)| Surface {
            label: label.clone(),
            shield: own(label).unwrap_or(usual),
            area: None,
            exposure: ExposedAs::Region(region),
        };
        Ok((first..).zip(labels()).map(surface).collect())
    }

    /// The shields that the study gives to groups or materials, each of which must exist.
    fn assigned<'m>(
        &mut self,
        inputs: &Inputs,
        noun: &str,
        param: &Param<String>,
        known: impl Iterator<Item = &'m str> + Clone,
    ) -> Result<Vec<(String, usize)>> {
        let mut shields = Vec::new();
        let mut problems = Problems::new();
        for member in inputs.each(param.path().trim_end_matches(".*")) {
            let name = member.name();
            if !known.clone().any(|known| known == name) {
                let mut names: Vec<_> = known.clone().filter(|name| !name.is_empty()).collect();
                names.dedup();
                let problem = member.problem(param, format!("the part has no {noun} `{name}`"));
                problems.push(problem.help(suggest(name, names)));
            }
            shields
                .extend(problems.keep(self.shield(&member, param)).map(|at| (name.to_owned(), at)));
        }
        problems.finish().map(|()| shields)
    }

    /// The index of the shield that `param` names, which is read on first use.
    fn shield(&mut self, inputs: &Inputs, param: &Param<String>) -> Result<usize> {
        let name = inputs.get(param)?;
        if let Some(known) = self.shields.iter().position(|shield| shield.name == name) {
            return Ok(known);
        }
        self.shields.push(Shield::read(&shield::named(inputs, param, &name)?, self.notes)?);
        Ok(self.shields.len() - 1)
    }
}

fn describe(label: &Label) -> String {
    let names = [("group", &label.group), ("group", &label.object), ("material", &label.material)];
    let named = names.into_iter().find(|(_, name)| !name.is_empty());
    named.map_or("its unnamed faces".to_owned(), |(noun, name)| format!("{noun} `{name}`"))
}
