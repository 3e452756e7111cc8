//! Who publishes on a topic, and whether a reliable subscription can hear them.

use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};

use crate::fleet::fingerprint;
use crate::ros::runtime::{NodeError, Runtime};

pub(super) struct Publishers {
    /// Full, and remapped.
    topic: String,
}

impl Publishers {
    /// r2r can neither resolve a name nor tell a subscription's, so the command line's rules are applied here.
    pub(super) fn of(name: &str, runtime: &Runtime) -> Result<Self, NodeError> {
        let (namespace, node) = (runtime.node.namespace()?, runtime.node.name()?);
        let full = |name: &str| match name.strip_prefix('~') {
            Some(rest) => format!("{}/{node}{rest}", namespace.trim_end_matches('/')),
            None if name.starts_with('/') => name.to_owned(),
            None => format!("{}/{name}", namespace.trim_end_matches('/')),
        };
        let arguments: Vec<_> =
            std::env::args_os().map(|it| it.to_string_lossy().into_owned()).collect();
        let rules = arguments.windows(2).filter(|pair| pair[0] == "-r" || pair[0] == "--remap");
        let remapped = rules.filter_map(|pair| pair[1].split_once(":=")).find(|(from, _)| {
            let from = from.strip_prefix(&format!("{node}:")).unwrap_or(from);
            full(from.trim_start_matches("rostopic://")) == full(name)
        });
        Ok(Self { topic: full(remapped.map_or(name, |(_, to)| to)) })
    }

    pub(super) fn any(&self, runtime: &Runtime) -> bool {
        runtime
            .node
            .get_publishers_info_by_topic(&self.topic, false)
            .is_ok_and(|all| !all.is_empty())
    }

    /// A number for each latched one, which stays the same for as long as it lives.
    pub(super) fn latched(&self, runtime: &Runtime) -> Vec<u64> {
        let all = runtime.node.get_publishers_info_by_topic(&self.topic, false).unwrap_or_default();
        let latched =
            all.iter().filter(|it| it.qos_profile.durability == DurabilityPolicy::TransientLocal);
        latched.map(|it| fingerprint(it.endpoint_gid)).collect()
    }

    /// A sentence about the first one that DDS will not connect.
    pub(super) fn unheard(&self, wanted_type: &str, runtime: &Runtime) -> Option<String> {
        let all = runtime.node.get_publishers_info_by_topic(&self.topic, false).ok()?;
        all.iter().find_map(|it| {
            let cause = if it.topic_type != wanted_type {
                format!("it publishes {}, and must publish {wanted_type}", it.topic_type)
            } else if it.qos_profile.reliability == ReliabilityPolicy::BestEffort {
                "it publishes best effort, and must publish reliably".to_owned()
            } else {
                return None;
            };
            let namespace = it.node_namespace.trim_end_matches('/');
            Some(format!("cannot hear {namespace}/{} on {}: {cause}", it.node_name, self.topic))
        })
    }
}
