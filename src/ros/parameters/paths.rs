//! Parameters that name files.

use std::env;
use std::path::PathBuf;

/// From the parameter `state_file`. The default is named after the domain and the node, so that
/// nodes side by side share none.
pub(crate) fn state_path(state_file: &str, node_name: &str) -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    match state_file {
        "none" => None,
        "" => {
            let ros_home = variable("ROS_HOME").map_or_else(|| in_home("~/.ros"), PathBuf::from);
            let domain = variable("ROS_DOMAIN_ID").unwrap_or_else(|| "0".into());
            let file = format!("assisted_planner/domain_{}{node_name}.json", domain.display());
            Some(ros_home.join(file))
        }
        path => Some(in_home(path)),
    }
}

/// Expands a leading `~/`, which no shell does in a parameter.
pub(crate) fn in_home(path: &str) -> PathBuf {
    let home = || env::home_dir().unwrap_or_default();
    path.strip_prefix("~/").map_or_else(|| path.into(), |rest| home().join(rest))
}
