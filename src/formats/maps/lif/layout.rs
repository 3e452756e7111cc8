//! Reads from a LIF file what the VDA 5050 orders of one vehicle type need.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};
use std::path::Path;

use super::nurbs::Nurbs;
use super::types::{self, Keys, ON_EDGE, ON_NODE, listed};
use super::{Node, is_lif, layouts, read_nodes, terms};
use crate::formats::document::Value;
use crate::formats::error::{FormatError, Result};
use crate::formats::maps::Content;
use crate::formats::maps::arcs::vertex_at;
use crate::formats::maps::unused::Unused;
use crate::formats::source::Source;
use crate::model::lif::{LifEdge, LifLayout, LifNode, RequiredAction};

const NOT_LIF: &str = "this is no LIF file, and orders need the ids of its nodes and edges; give \
    the layout itself, not a scenario that names it";

/// `vehicle_type` may be left out where the file has no more than one.
pub(crate) fn read_lif_layout(path: &Path, vehicle_type: Option<&str>) -> Result<LifLayout> {
    let source = Source::read(path)?;
    match Content::of(&source)? {
        Content::Map(document) if is_lif(document.root()) => read(document.root(), vehicle_type),
        _ => Err(FormatError::new(path, NOT_LIF)),
    }
}

fn read(root: Value<'_>, chosen: Option<&str>) -> Result<LifLayout> {
    // The reader of the road graph warns of these.
    let mut unused = Unused::default();
    let layouts = layouts(root, &mut unused)?;
    types::check(root, &layouts, [chosen; 2], &mut unused)?;
    let (builder, nodes) = read_nodes(&layouts, [chosen; 2])?;
    let all = |key| layouts.iter().flat_map(move |layout| layout.any_items(key));
    if chosen.is_none() {
        check_one_type(root, all("nodes"), all("edges"))?;
    }
    let mut layout = LifLayout::default();
    for (entry, Node { position, .. }) in all("nodes").zip(&nodes) {
        let own = properties(entry, ON_NODE, chosen)?;
        let node = LifNode {
            position: *position,
            map_id: entry.optional_name("mapId")?.map(str::to_owned),
            theta: field(own, &["theta"], angle)?,
            actions: required_actions(own)?,
        };
        layout.nodes.insert(entry.require("nodeId")?.name()?.to_owned(), node);
    }
    for entry in all("edges").map(|edge| edge.called("edge")) {
        let start = &nodes[vertex_at(&builder, entry, "startNodeId")?.index()];
        let end = &nodes[vertex_at(&builder, entry, "endNodeId")?.index()];
        let terms = terms(entry, chosen, 0.0, &mut None)?;
        if let Some(terms) = terms.filter(|_| start.admits[0] && end.admits[0]) {
            let edge = read_edge(entry, properties(entry, ON_EDGE, chosen)?, [start, end])?;
            layout.add_edge(LifEdge { max_speed: terms.speed_limit, ..edge });
        }
    }
    Ok(layout)
}

/// Another type's curves and actions could lead a vehicle astray.
fn check_one_type<'d>(
    root: Value<'d>,
    nodes: impl Iterator<Item = Value<'d>>,
    edges: impl Iterator<Item = Value<'d>>,
) -> Result<()> {
    let mut known = BTreeSet::new();
    for (entry, keys) in nodes.map(|it| (it, ON_NODE)).chain(edges.map(|it| (it, ON_EDGE))) {
        known.extend(listed(entry, keys)?.into_iter().map(|(it, _)| it.full_name()));
    }
    if known.len() > 1 {
        let some: Vec<_> = known.iter().take(20).collect();
        return Err(root.error(format!("choose one of the vehicle types {some:?}")));
    }
    Ok(())
}

fn properties<'d>(entry: Value<'d>, keys: Keys, chosen: Option<&str>) -> Result<Option<Value<'d>>> {
    let mut all = listed(entry, keys)?.into_iter();
    Ok(all.find(|(it, _)| chosen.is_none_or(|name| it.is_called(name))).map(|(_, own)| own))
}

/// The value under any of a field's names: LIF 2.0 has renamed some.
fn field<'d, T>(
    own: Option<Value<'d>>,
    names: &[&str],
    read: impl FnOnce(Value<'d>) -> Result<T>,
) -> Result<Option<T>> {
    let value = names.iter().find_map(|name| own?.get(name));
    value.filter(|value| value.as_text() != Some("")).map(read).transpose()
}

fn angle(value: Value<'_>) -> Result<f64> {
    let radians = value.number()?;
    Ok(if radians.abs() <= PI { radians } else { (radians + PI).rem_euclid(TAU) - PI })
}

fn one_of(value: Value<'_>, words: &[&str]) -> Result<String> {
    let word = value.name()?.to_uppercase();
    if words.contains(&word.as_str()) { Ok(word) } else { Err(value.expected(&words.join(" or "))) }
}

fn read_edge(entry: Value<'_>, own: Option<Value<'_>>, ends: [&Node; 2]) -> Result<LifEdge> {
    let name = |key| Ok(entry.require(key)?.name()?.to_owned());
    // Editors write 0 for a limit that was never set.
    let limit = |names| Ok(field(own, names, Value::number)?.filter(|&limit| limit > 0.0));
    // As in the road graph, the straight line stands in for an invalid curve.
    let nurbs = own.and_then(|own| Nurbs::read(own.get("trajectory")?).ok()?);
    let mut centre_line = nurbs.as_ref().map(Nurbs::centre_line).unwrap_or_default();
    if centre_line.len() < 2 {
        centre_line = ends.map(|end| end.position).to_vec();
    }
    let flag = |value: Value| value.as_flag().ok_or_else(|| value.expected("true or false"));
    // LIF 2.0 lists the orientations that are allowed, and says when to turn the other way round.
    let first_orientation = own.and_then(|own| own.any_items("mobileRobotOrientations").next());
    let first_orientation = first_orientation.map(angle).transpose()?;
    let turns_first = field(own, &["reachOrientationBeforeEntering"], flag)?;
    Ok(LifEdge {
        id: name("edgeId")?,
        from: name("startNodeId")?,
        to: name("endNodeId")?,
        centre_line,
        curve: nurbs.as_ref().map(Nurbs::curve),
        max_speed: None,
        max_rotation_speed: limit(&["maxRotationSpeed", "maximumRotationSpeed"])?,
        min_height: limit(&["minHeight", "minimumHeight", "minimumLoadHandlingDeviceHeight"])?,
        max_height: limit(&["maxHeight", "maximumHeight", "maximumMobileRobotHeight"])?,
        orientation: field(own, &["vehicleOrientation"], angle)?.or(first_orientation),
        orientation_type: field(own, &["orientationType"], |it| {
            one_of(it, &["GLOBAL", "TANGENTIAL"])
        })?,
        rotation_allowed: field(own, &["rotationAllowed"], flag)?
            .or(turns_first.map(|first| !first)),
        actions: required_actions(own)?,
    })
}

fn required_actions(own: Option<Value<'_>>) -> Result<Vec<RequiredAction>> {
    let parameter = |entry: Value| {
        let value = entry.require("value")?;
        let text = value.as_text().ok_or_else(|| value.expected("text"))?;
        Ok((entry.require("key")?.name()?.to_owned(), text.to_owned()))
    };
    let action = |entry: Value| {
        Ok(RequiredAction {
            action_type: entry.require("actionType")?.name()?.to_owned(),
            blocking_type: one_of(entry.require("blockingType")?, &["NONE", "SOFT", "HARD"])?,
            parameters: entry
                .optional_items("actionParameters")?
                .map(parameter)
                .collect::<Result<_>>()?,
        })
    };
    own.into_iter().flat_map(types::required_actions).map(action).collect()
}
