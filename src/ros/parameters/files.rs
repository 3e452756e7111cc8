//! Which of the parameters on the command line and in its files are meant for this node.

use std::collections::BTreeMap;

use r2r::ParameterValue as Value;

use crate::ros::runtime::{parameter_files, parameter_sections};

/// As in rclcpp, a later section overrides an earlier one. `node` is the full name.
pub(crate) fn given_to(node: &str) -> BTreeMap<String, Value> {
    let sections = parameter_sections(&std::env::args_os().collect::<Vec<_>>()).into_iter();
    sections.filter(|section| names(&section.nodes, node)).flat_map(|it| it.values).collect()
}

/// Warns of each file that has parameters which this node `knows`, but only for other nodes.
pub(super) fn warn_of_files_for_others(node: &str, knows: impl Fn(&str) -> bool) {
    for file in parameter_files() {
        let mut sections = parameter_sections(&["--ros-args", "--params-file", &file]);
        sections.retain(|section| section.values.iter().any(|(name, _)| knows(name)));
        if !sections.is_empty() && !sections.iter().any(|section| names(&section.nodes, node)) {
            let others: Vec<_> = sections.iter().map(|section| section.nodes.as_str()).collect();
            tracing::warn!("{file} is for {}, so {node} takes nothing from it", others.join(", "));
        }
    }
}

/// `*` stands for one part of a name, and `**` for any number.
/// Beyond what rclcpp accepts, a bare name matches in every namespace.
fn names(pattern: &str, node: &str) -> bool {
    let parts = |name| str::split(name, '/').filter(|part| !part.is_empty()).collect::<Vec<_>>();
    node.rsplit('/').next() == Some(pattern) || fits(&parts(pattern), &parts(node))
}

fn fits(pattern: &[&str], name: &[&str]) -> bool {
    match (pattern, name) {
        (["**", rest @ ..], _) => (0..=name.len()).any(|skipped| fits(rest, &name[skipped..])),
        ([wanted, rest @ ..], [part, parts @ ..]) => {
            (*wanted == "*" || wanted == part) && fits(rest, parts)
        }
        _ => pattern.is_empty() && name.is_empty(),
    }
}
