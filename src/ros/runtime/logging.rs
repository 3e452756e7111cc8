//! Sends `tracing` events to standard error, the ROS log file and `/rosout`.

use std::ffi::CString;
use std::fmt::{self, Write};
use std::sync::Mutex;
use std::time::UNIX_EPOCH;

use r2r::LogSeverity;
use r2r::rcl_interfaces::msg::Log;
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::rcl;
use crate::ros::qos;

struct RosLog {
    logger: String,
    c_logger: CString,
    rosout: Option<Mutex<r2r::Publisher<Log>>>,
}

/// r2r has no `/rosout` of its own. Going through rcutils keeps `--log-level` working.
pub(super) fn install(node: &mut r2r::Node) -> r2r::Result<()> {
    let wanted = rcl::has_rosout().then(|| node.create_publisher("/rosout", qos::ROSOUT));
    let logger = node.logger().to_owned();
    let c_logger = CString::new(logger.clone()).unwrap_or_default();
    let log = RosLog { logger, c_logger, rosout: wanted.transpose()?.map(Mutex::new) };
    let subscriber = tracing_subscriber::registry().with(log).with(LevelFilter::DEBUG);
    // This fails only for a second node in one process, which then shares the first one's log.
    tracing::subscriber::set_global_default(subscriber).ok();
    Ok(())
}

impl<S: Subscriber> Layer<S> for RosLog {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut text = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            match field.name() {
                "message" => write!(text, "{value:?}"),
                name => write!(text, " {name}={value:?}"),
            }
            .ok();
        });
        // r2r panics on a NUL, and other control characters could forge log lines.
        let text = text.replace(char::is_control, " ");
        let source = event.metadata();
        let (file, line) = (source.file().unwrap_or_default(), source.line().unwrap_or_default());
        let (severity, level) = match *source.level() {
            Level::ERROR => (LogSeverity::Error, Log::ERROR as u8),
            Level::WARN => (LogSeverity::Warn, Log::WARN as u8),
            Level::INFO => (LogSeverity::Info, Log::INFO as u8),
            _ => (LogSeverity::Debug, Log::DEBUG as u8),
        };
        r2r::log(&text, &self.logger, file, line, severity);
        if let Some(Ok(rosout)) = self.rosout.as_ref().map(Mutex::lock)
            && rcl::is_logged(&self.c_logger, level)
        {
            let entry = Log {
                stamp: r2r::Clock::to_builtin_time(&UNIX_EPOCH.elapsed().unwrap_or_default()),
                level,
                name: self.logger.clone(),
                msg: text,
                file: file.to_owned(),
                function: source.target().to_owned(),
                line,
            };
            // There is nowhere to report that logging failed.
            rosout.publish(&entry).ok();
        }
    }
}
