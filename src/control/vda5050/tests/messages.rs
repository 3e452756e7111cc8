//! Headers, versions, topics and bad messages.

use serde_json::json;

use super::rig::{Rig, TOPICS};
use crate::control::vda5050::incoming::{BadMessage, State, parse};
use crate::control::vda5050::{MAX_MESSAGE_BYTES, check_topic_level};
use crate::model::condition::ConditionState;

#[test]
fn messages_have_the_version_of_the_vehicle_and_count_by_topic() {
    for (version, has_old_spelling) in [("2.0.0", true), ("2.1.0", false)] {
        let mut rig = Rig::new();
        (rig.version, rig.agv.has_news) = (version, true);
        for way in ["ab|c", "abc|", ""] {
            rig.plan(way);
            rig.run(0.5);
        }
        let counts: Vec<_> =
            rig.sent.iter().map(|(topic, it)| format!("{topic} {}", it["headerId"])).collect();
        assert_eq!(
            counts,
            ["order 0", "order 1", "instantActions 0"].map(|it| format!("{TOPICS}/{it}"))
        );
        for (_, message) in &rig.sent {
            assert_eq!([&message["version"], &message["serialNumber"]], [version, "0042"]);
            humantime::parse_rfc3339(message["timestamp"].as_str().unwrap()).unwrap();
            assert!(!message.to_string().contains("null"));
        }
        let position = &rig.orders()[0]["nodes"][1]["nodePosition"];
        assert_eq!(position.get("allowedDeviationXy").is_some(), has_old_spelling);
    }
}

#[test]
fn a_lost_order_is_sent_again_unchanged_until_a_state_shows_it() {
    let mut rig = Rig::new();
    rig.loss = 1.0;
    rig.plan("ab|c");
    rig.run(1.5);
    rig.plan("abc|");
    rig.run(1.0);
    rig.loss = 0.0;
    rig.run(20.0);
    let orders = rig.orders();
    assert_eq!(orders.iter().map(|it| &it["orderUpdateId"]).collect::<Vec<_>>(), [0, 0, 0, 0, 1]);
    assert!(orders[..4].iter().all(|order| order["nodes"] == orders[0]["nodes"]));
}

#[test]
fn a_bad_message_is_refused_with_its_cause_and_changes_nothing() {
    let mut rig = Rig::new();
    rig.plan("abc");
    rig.run(1.0);
    let good = rig.with_header(rig.agv.state());
    let with = |key: &str, value| {
        let mut state = good.clone();
        state[key] = value;
        state.to_string()
    };
    let cases = [
        (String::new(), "malformed"),
        ("[".repeat(100_000), "malformed"),
        (good.to_string()[..200].to_owned(), "malformed"),
        (with("nodeStates", json!(null)), "malformed"),
        (with("lastNodeSequenceId", json!(-2)), "malformed"),
        (with("operatingMode", json!("ASLEEP")), "ASLEEP"),
        (with("serialNumber", json!("7\n")), "another vehicle, acme/7 "),
        (with("padding", json!(" ".repeat(MAX_MESSAGE_BYTES))), "more than 1048576 bytes"),
    ];
    for (payload, cause) in cases {
        let error: BadMessage =
            parse::<State>(payload.as_bytes(), &rig.profile.address).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        for topic in ["state", "connection", "visualization"] {
            rig.adapter.take_message(
                &format!("{TOPICS}/{topic}"),
                payload.as_bytes(),
                false,
                rig.now,
            );
        }
        rig.tick();
        assert_eq!(rig.condition.state, ConditionState::Ready);
    }
    let far_ahead = serde_json::from_str(&with("lastNodeSequenceId", json!(u32::MAX))).unwrap();
    rig.publish("state", &far_ahead);
    rig.tick();
    assert_eq!((rig.confirmed(), rig.orders().len(), rig.cancels()), ((1, 0), 1, 0));
}

#[test]
fn a_vehicle_that_speaks_version_3_is_told_so() {
    for topic in ["vda5050/v3/acme/0042/connection", "uagv/v2/acme/0042/state"] {
        let mut rig = Rig::new();
        (rig.version, rig.loss) = ("3.0.0", 1.0);
        rig.restart_adapter();
        let message = rig.with_header(json!({"connectionState": "CONNECTION_BROKEN"})).to_string();
        rig.adapter.take_message(topic, message.as_bytes(), false, rig.now);
        rig.plan("ab");
        rig.run(10.0);
        rig.assert_condition(ConditionState::Disconnected, "VDA 5050 3.0.0, but only 2.0 and 2.1");
        assert!(rig.orders().is_empty());
    }
}

#[test]
fn a_name_is_one_level_of_a_topic() {
    for name in ["", "+", "#", "a/b", "$SYS", "a\0", &"a".repeat(201)] {
        assert!(check_topic_level(name).is_err(), "{name:?}");
    }
    assert_eq!(check_topic_level("Jörg & Söhne 1.0"), Ok(()));
}
