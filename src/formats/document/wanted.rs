//! What a key wants, for messages: its unit, or an example.

/// Such as `a number of seconds`.
pub(super) fn number(key: &str) -> &'static str {
    match key {
        "x" | "y" | "length" | "clearance" | "coordinates" => "a number of metres",
        "speed" | "speed_limit" | "abs_speed_limit" | "maxSpeed" | "maximumSpeed" => {
            "a number of metres per second"
        }
        "extra_time" | "convoy_time" | "service_time" | "abs_time_taken" | "convoy_delay"
        | "service_delay" | "repair_ends" | "available_at" => "a number of seconds",
        _ => "a number",
    }
}

/// For the value of this key or, where that is a list, for each of its entries.
pub(super) fn mapping(key: &str) -> String {
    match entry(key).filter(|example| example.starts_with('{')) {
        Some(example) => format!("a mapping such as {example}"),
        None => "a mapping of keys to values".to_owned(),
    }
}

pub(super) fn list(key: &str) -> String {
    entry(key).map_or("a list".to_owned(), |example| format!("a list such as [{example}]"))
}

fn entry(key: &str) -> Option<&'static str> {
    Some(match key {
        "vertices" => "{id: dock, x: 0, y: 0}",
        "edges" => "{from: dock, to: bay}",
        "impediments" => "{from: dock, to: bay, convoy_delay: 30, service_delay: 5}",
        "convoy" | "convoys" => "{start: dock, goal: bay}",
        "service_vehicles" => "{name: sweeper, start: dock}",
        "nodePosition" => "{\"x\": 0, \"y\": 0}",
        "repairs" => "spill, pallet",
        "names" => "gate, north_gate",
        "coordinates" => "0, 0",
        "lanes" => "[0, 1, {}]",
        _ => return None,
    })
}

/// For an unknown key that other tools have, under another name or in another form.
pub(super) fn instead_of(key: &str) -> Option<(&'static str, &'static str)> {
    Some(match key {
        "z" | "floor" => ("level", "a floor is named by `level`"),
        "bidirectional" | "directed" => ("one_way", "an edge is two-way unless it has `one_way`"),
        _ => return None,
    })
}
