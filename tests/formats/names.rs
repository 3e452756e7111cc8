//! The names that a map gives its places can be typed.

use assisted_planner::formats::{Syntax, graph_text};

use crate::common::{Folder, assert_contains, edited, fixture_text, map};

#[test]
fn a_unique_name_stands_for_its_id_and_an_id_comes_first() {
    let text = fixture_text("maps/routes.geojson");
    let text =
        edited(&text, r#"{"id": 2}"#, r#"{"id": 2, "metadata": {"name": "shed"}, "name": "4"}"#);
    let text = edited(&text, r#"{"id": 3}"#, r#"{"id": 3, "name": "yard", "label": "a\u0007"}"#);
    let graph = map(edited(&text, r#"{"id": 4}"#, r#"{"id": 4, "label": "yard"}"#)).unwrap();
    let id =
        |name| graph.find(name).map(|it| graph.vertex(it).id.as_str()).map_err(|e| e.to_string());
    assert_eq!([id("shed"), id("4")], [Ok("2"), Ok("4")]);
    assert_contains(&id("yard").unwrap_err(), r#"one of their ids, such as ["3", "4"]"#);
    assert_contains(&id("shde").unwrap_err(), r#"did you mean "shed"?"#);
    assert!(!id("7").unwrap_err().contains("did you mean"));
    for syntax in [Syntax::Yaml, Syntax::Json] {
        assert_eq!(map(graph_text(&graph, syntax)).unwrap(), graph);
    }
}

#[test]
fn lif_2_is_planned_by_station_and_series() {
    let folder = Folder::new();
    folder.write("plant", fixture_text("maps/plant-2.lif.json"));
    let plan = "plan plant --json --start gate --goal";
    for (rest, cost) in
        [("press", 60.0), ("s1 --convoy-type Works.tug", 60.0), ("n2 --convoy-type mop", 30.0)]
    {
        assert_eq!(folder.run(&format!("{plan} {rest}")).json()["cost"], cost, "{rest}");
    }
    folder.run(&format!("{plan} table")).assert_fails(2, r#"["n2", "n3"]"#);
    folder.run(&format!("{plan} n2 --convoy-type tog")).assert_fails(2, r#"did you mean "tug"?"#);
}
