//! The vehicle types of a LIF file, and what it says for each on a node or an edge.

use std::collections::BTreeSet;

use crate::formats::document::Value;
use crate::formats::error::{Result, quoted};
use crate::formats::maps::unused::Unused;
use crate::model::nearest_match;

/// The key of LIF 1.0, and that of 2.0.
pub(super) type Keys = [&'static str; 2];

pub(super) const ON_NODE: Keys = ["vehicleTypeNodeProperties", "mobileRobotTypeNodeProperties"];
pub(super) const ON_EDGE: Keys = ["vehicleTypeEdgeProperties", "mobileRobotTypeEdgeProperties"];

/// LIF 1.0 gives a type an id. 2.0 gives a manufacturer and a series.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct VehicleType<'d> {
    manufacturer: Option<&'d str>,
    name: &'d str,
}

impl VehicleType<'_> {
    /// By `SERIES` or by `MANUFACTURER.SERIES`.
    pub fn is_called(self, chosen: &str) -> bool {
        let series = self.manufacturer.and_then(|m| chosen.strip_prefix(m)?.strip_prefix('.'));
        chosen == self.name || series == Some(self.name)
    }

    pub fn full_name(self) -> String {
        self.manufacturer.map_or(self.name.to_owned(), |maker| format!("{maker}.{}", self.name))
    }
}

/// Each type that a node or an edge lists, with its properties there.
pub(super) fn listed(entry: Value<'_>, keys: Keys) -> Result<Vec<(VehicleType<'_>, Value<'_>)>> {
    let mut found = Vec::new();
    for properties in entry.optional_items(keys[0])?.chain(entry.optional_items(keys[1])?) {
        let Some(series) = properties.get("mobileRobotTypes") else {
            let name = properties.require("vehicleTypeId")?.name()?;
            found.push((VehicleType { manufacturer: None, name }, properties));
            continue;
        };
        for one in series.items()? {
            let name = one.require("seriesName")?.name()?;
            let manufacturer = one.optional_name("manufacturer")?;
            found.push((VehicleType { manufacturer, name }, properties));
        }
    }
    Ok(found)
}

/// Refuses a chosen type that the file lacks, and notes what it forbids that plans will not heed.
pub(super) fn check<'d>(
    root: Value<'d>,
    layouts: &[Value<'d>],
    chosen: [Option<&str>; 2],
    unused: &mut Unused<'d>,
) -> Result<()> {
    let (mut known, mut counts) = (BTreeSet::new(), Vec::new());
    let is_in_use = |t: VehicleType<'_>| chosen.iter().any(|c| c.is_none_or(|c| t.is_called(c)));
    for (list, keys) in [("nodes", ON_NODE), ("edges", ON_EDGE)] {
        for entry in layouts.iter().flat_map(|layout| layout.any_items(list)) {
            let types = listed(entry, keys)?;
            known.extend(types.iter().map(|&(vehicle_type, _)| vehicle_type));
            counts.push((entry, types.len()));
            for (_, properties) in types.into_iter().filter(|&(t, _)| is_in_use(t)) {
                note_restrictions(properties, unused);
            }
        }
    }
    for name in chosen.into_iter().flatten() {
        check_known(root, &known, name)?;
    }
    let for_some = counts.into_iter().filter(|&(_, count)| (1..known.len()).contains(&count));
    for (entry, _) in for_some.filter(|_| chosen.contains(&None)) {
        let consequence = "a role without its `convoy_type` or `service_type` drives everywhere";
        unused.note(Some(entry), "the limit to some vehicle types", consequence);
    }
    Ok(())
}

fn check_known(root: Value<'_>, known: &BTreeSet<VehicleType<'_>>, name: &str) -> Result<()> {
    let meant: Vec<_> = known.iter().filter(|t| t.is_called(name)).map(|t| t.full_name()).collect();
    if meant.len() == 1 {
        return Ok(());
    } else if meant.len() > 1 {
        return Err(
            root.error(format!("the vehicle type {} may be any of {meant:?}", quoted(name)))
        );
    }
    let names: Vec<_> = known.iter().map(|known| known.full_name()).collect();
    let candidates = names.iter().map(String::as_str).chain(known.iter().map(|known| known.name));
    let hint = nearest_match(name, candidates);
    let hint = hint.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
    let listed: Vec<_> = names.iter().take(20).map(|name| quoted(name)).collect();
    let cause = format!("no vehicle type {} among [{}]{hint}", quoted(name), listed.join(", "));
    Err(root.error(cause))
}

fn note_restrictions<'d>(properties: Value<'d>, unused: &mut Unused<'d>) {
    const HEIGHTS: [&str; 6] = [
        "maxHeight",
        "minHeight",
        "maximumHeight",
        "minimumHeight",
        "maximumMobileRobotHeight",
        "minimumLoadHandlingDeviceHeight",
    ];
    let load = properties.get("loadRestriction").filter(|load| {
        let forbids = |key| load.get(key).and_then(Value::as_flag) == Some(false);
        forbids("loaded") || forbids("unloaded") || load.any_items("loadSetNames").count() > 0
    });
    unused.note(load, "`loadRestriction`", "a vehicle may drive there with any load, or none");
    let mut heights = HEIGHTS.into_iter().filter_map(|key| properties.get(key));
    let height = heights.find(|limit| limit.as_number().is_some_and(|metres| metres > 0.0));
    unused.note(height, "a limit such as `maxHeight`", "a vehicle of any height may drive there");
    let turn = ["rotationAtStartNodeAllowed", "rotationAtEndNodeAllowed"]
        .into_iter()
        .filter_map(|key| properties.get(key))
        .find(|allowed| ["NONE", "CW", "CCW"].into_iter().any(|word| is_word(*allowed, word)));
    let what = "`rotationAtStartNodeAllowed` or `rotationAtEndNodeAllowed`";
    unused.note(turn, what, "a route may turn, or turn round, at any node");
    let required = required_actions(properties).next();
    unused.note(required, "a required entry of `actions`", "no time is allowed for it");
    let corridor = properties.get("corridor").filter(|corridor| corridor.has_content());
    unused.note(corridor, "`corridor`", "routes keep to the edge's own line");
}

pub(super) fn required_actions(properties: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let is_required = |kind| is_word(kind, "REQUIRED");
    (properties.any_items("actions"))
        .filter(move |action| action.get("requirementType").is_some_and(is_required))
}

/// In any case, since a rule that is missed for its spelling would be dropped without a word.
fn is_word(value: Value<'_>, word: &str) -> bool {
    value.as_text().is_some_and(|text| text.eq_ignore_ascii_case(word))
}
