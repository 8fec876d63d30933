//! glTF 2.0, as JSON or binary. A node's name is a group, and a mesh's an object.

use std::borrow::Cow;
use std::collections::HashSet;

use base64::Engine;
use glam::{DMat4, DVec3};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::{Mode, Semantic};
use gltf::{Accessor, Gltf, Node, Primitive, buffer};
use standoff_core::files::InputFile;
use standoff_core::{Inputs, Problem, Result};

use super::builder::{Builder, checked};
use super::{Label, Mesh};

/// Extensions that hold geometry, which would be missed.
const UNREAD: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "EXT_mesh_gpu_instancing"];

fn fault(file: &InputFile, cause: impl std::fmt::Display) -> Problem {
    Problem::new(format!("{}: {cause}", file.name()))
        .help("export it again as plain glTF 2.0, with no compression; is the file cut short?")
}

fn parse(file: &InputFile) -> Result<Gltf, Problem> {
    let bytes = file.contents();
    let is_binary = bytes.starts_with(b"glTF");
    let stated = bytes
        .get(8..)
        .and_then(|rest| rest.first_chunk())
        .map(|length| u32::from_le_bytes(*length));
    if is_binary && stated.is_none_or(|length| !(12..=bytes.len()).contains(&(length as usize))) {
        return Err(fault(file, "it is not as long as its header says"));
    }
    let text = if is_binary { Cow::default() } else { file.text() };
    let parsed =
        Gltf::from_slice_without_validation(if is_binary { bytes } else { text.as_bytes() });
    let Gltf { document, blob } = parsed.map_err(|error| fault(file, error))?;
    if let Some(name) = document.extensions_used().find(|name| UNREAD.contains(name)) {
        return Err(fault(file, format!("the extension {name} cannot be read")));
    }
    // The crate's own validation indexes a primitive's accessors before it has checked them.
    let json = document.into_json();
    let primitives = json.meshes.iter().flat_map(|mesh| &mesh.primitives);
    if primitives
        .flat_map(|one| one.attributes.values())
        .any(|at| at.value() >= json.accessors.len())
    {
        return Err(fault(file, "a mesh names an accessor that is not there"));
    }
    let document = gltf::Document::from_json(json).map_err(|error| fault(file, error))?;
    Ok(Gltf { document, blob })
}

/// Opens the files beside `file` that it keeps its numbers in.
pub fn open_buffers(file: &InputFile, inputs: &Inputs) -> Result<Vec<(String, InputFile)>> {
    let gltf = inputs.cached(file.sha256(), || Ok(parse(file)?))?;
    let mut opened = Vec::new();
    for buffer in gltf.buffers() {
        let buffer::Source::Uri(name) = buffer.source() else { continue };
        if name.starts_with("data:") {
            continue;
        }
        let path = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
        if path.contains(':')
            || path.starts_with(['/', '\\'])
            || path.split(['/', '\\']).any(|step| step == "..")
        {
            return Err(fault(file, format!("its buffer `{name}` is not in its own folder")).into());
        }
        opened.push((name.to_owned(), inputs.open(&file.path().with_file_name("").join(&*path))?));
    }
    Ok(opened)
}

pub fn read(file: &InputFile, opened: &[(String, InputFile)]) -> Result<Mesh> {
    let gltf = parse(file)?;
    let bytes = |buffer: gltf::Buffer| {
        let bytes = match buffer.source() {
            buffer::Source::Bin => gltf.blob.as_deref().map(Cow::Borrowed),
            buffer::Source::Uri(name) => match opened.iter().find(|(own, _)| own == name) {
                Some((_, file)) => Some(Cow::Borrowed(file.contents())),
                None => name.split_once("base64,").and_then(|(_, data)| {
                    base64::engine::general_purpose::STANDARD.decode(data).ok().map(Cow::Owned)
                }),
            },
        };
        let whole = bytes.filter(|bytes| bytes.len() >= buffer.length());
        whole.ok_or_else(|| fault(file, format!("buffer {} is not all there", buffer.index())))
    };
    let mut reader = Reader {
        buffers: gltf.buffers().map(bytes).collect::<Result<_, _>>()?,
        builder: Builder::default(),
    };
    let scene = gltf.default_scene().or_else(|| gltf.scenes().next());
    let scene = scene.ok_or_else(|| fault(file, "it has no scene"))?;
    let mut waiting: Vec<(Node, DMat4)> =
        scene.nodes().map(|node| (node, DMat4::IDENTITY)).collect();
    waiting.reverse();
    let mut seen = HashSet::new();
    while let Some((node, parent)) = waiting.pop() {
        if !seen.insert(node.index()) {
            return Err(fault(file, format!("node {} has two parents", node.index())).into());
        }
        let placement = parent
            * DMat4::from_cols_array_2d(&node.transform().matrix().map(|row| row.map(f64::from)));
        reader
            .node(&node, placement)
            .map_err(|cause| fault(file, format!("node {}: {cause}", node.index())))?;
        let children: Vec<Node> = node.children().collect();
        waiting.extend(children.into_iter().rev().map(|child| (child, placement)));
    }
    let unseen =
        gltf.nodes().filter(|node| node.mesh().is_some() && !seen.contains(&node.index())).count();
    let incomplete_because =
        (unseen > 0).then(|| format!("{unseen} of its nodes with a mesh are not in its scene"));
    Ok(Mesh { incomplete_because, ..reader.builder.finish() })
}

struct Reader<'a> {
    buffers: Vec<Cow<'a, [u8]>>,
    builder: Builder,
}

impl Reader<'_> {
    fn node(&mut self, node: &Node, placement: DMat4) -> Result<(), String> {
        let Some(mesh) = node.mesh() else { return Ok(()) };
        if node.skin().is_some() {
            return Err("a skinned mesh needs its pose applied".to_owned());
        }
        if node
            .weights()
            .or(mesh.weights())
            .is_some_and(|weights| weights.iter().any(|weight| *weight != 0.0))
        {
            return Err("a morphed mesh needs its shape applied".to_owned());
        }
        let name = |name: Option<&str>| name.unwrap_or_default().to_owned();
        for primitive in mesh.primitives() {
            *self.builder.label() = Label {
                group: name(node.name()),
                object: name(mesh.name()),
                material: name(primitive.material().name()),
            };
            self.primitive(&primitive, placement)?;
        }
        Ok(())
    }

    fn primitive(&mut self, primitive: &Primitive, placement: DMat4) -> Result<(), String> {
        let positions =
            primitive.get(&Semantic::Positions).ok_or("a primitive has no positions")?;
        if (positions.data_type(), positions.dimensions()) != (DataType::F32, Dimensions::Vec3) {
            return Err("its positions are not three floating-point numbers".to_owned());
        }
        let place = |bytes: &[u8]| {
            let (floats, _) = bytes.as_chunks::<4>();
            checked(placement.transform_point3(
                [0, 1, 2].map(|k| f64::from(f32::from_le_bytes(floats[k]))).into(),
            ))
        };
        let vertices: Vec<DVec3> = self.items(&positions)?.map(place).collect::<Result<_, _>>()?;
        let corners = match primitive.indices() {
            None => vertices,
            Some(indices) => {
                let vertex = |bytes: &[u8]| {
                    let index =
                        bytes.iter().rfold(0, |index, byte| index << 8 | usize::from(*byte));
                    vertices
                        .get(index)
                        .copied()
                        .ok_or_else(|| format!("there is no vertex {index}"))
                };
                self.items(&indices)?.map(vertex).collect::<Result<_, _>>()?
            }
        };
        let builder = &mut self.builder;
        match primitive.mode() {
            Mode::Triangles if !corners.len().is_multiple_of(3) => {
                Err("its last triangle lacks a corner".to_owned())
            }
            Mode::Triangles => corners.chunks(3).try_for_each(|three| builder.add_polygon(three)),
            Mode::TriangleStrip => {
                corners.windows(3).try_for_each(|three| builder.add_polygon(three))
            }
            Mode::TriangleFan => corners
                .windows(2)
                .skip(1)
                .try_for_each(|two| builder.add([corners[0], two[0], two[1]])),
            _ => {
                builder.mesh.lines += 1;
                Ok(())
            }
        }
    }

    /// The bytes of each item of `accessor`. The crate's own reader panics on a wrong size.
    fn items(&self, accessor: &Accessor) -> Result<impl Iterator<Item = &[u8]>, String> {
        let view = accessor
            .view()
            .filter(|_| accessor.sparse().is_none())
            .ok_or("a sparse accessor cannot be read")?;
        let size = accessor.size();
        let stride = view.stride().unwrap_or(size).max(size);
        let buffer = &self.buffers[view.buffer().index()];
        let bytes =
            (|| buffer.get(view.offset()..)?.get(..view.length())?.get(accessor.offset()..))();
        let has_room = |bytes: &&[u8]| (bytes.len() + stride - size) / stride >= accessor.count();
        let bytes = bytes.filter(has_room).ok_or("an accessor runs past its buffer")?;
        Ok(bytes.chunks(stride).take(accessor.count()).map(move |item| &item[..size]))
    }
}
