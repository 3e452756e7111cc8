//! What must be done before a node exists.

use std::path::Path;

use super::error::NodeError;
use super::rcl;

/// The files that follow `--params-file` on the command line.
pub(crate) fn parameter_files() -> Vec<String> {
    let arguments: Vec<_> = std::env::args_os().map(|a| a.to_string_lossy().into_owned()).collect();
    arguments.windows(2).filter(|a| a[0] == "--params-file").map(|a| a[1].clone()).collect()
}

/// Fast DDS holds fewer messages than our queues ask for, unless a profile says otherwise.
pub(super) fn lift_history_limits() {
    const VARIABLE: &str = "FASTRTPS_DEFAULT_PROFILES_FILE";
    let prefixes = std::env::var_os("AMENT_PREFIX_PATH").unwrap_or_default();
    let mut profiles = std::env::split_paths(&prefixes)
        .map(|prefix| prefix.join("share/assisted_planner/config/fastdds.xml"));
    let has_their_own =
        std::env::var_os(VARIABLE).is_some() || Path::new("DEFAULT_FASTRTPS_PROFILES.xml").exists();
    if !has_their_own && let Some(profile) = profiles.find(|file| file.exists()) {
        rcl::set_variable(VARIABLE, profile.as_os_str());
    }
}

/// r2r panics when rcl refuses the command line or a parameter file.
pub(super) fn create_context() -> Result<r2r::Context, NodeError> {
    if let Some(file) = parameter_files().iter().find(|file| !Path::new(file).exists()) {
        return Err(NodeError::BadInput(format!("the parameter file {file} does not exist")));
    }
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let context = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let cause = match context {
        Ok(Ok(context)) => return Ok(context),
        // The only failure that r2r returns is that of the logging.
        Ok(Err(_)) => {
            "its log folder, ROS_LOG_DIR or else ROS_HOME/log, cannot be written".to_owned()
        }
        Err(panic) => panic.downcast::<String>().map(|cause| *cause).unwrap_or_default(),
    };
    Err(NodeError::BadInput(format!("ROS 2 cannot start: {cause}")))
}
