//! The node that serves the operator's page.

use std::net::{IpAddr, TcpListener};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};
use std::{fs, io};

use futures::FutureExt;

use super::feeds::Feeds;
use super::services::Services;
use crate::console::server::Server;
use crate::console::{Answer, Command, Guard, Mirror};
use crate::ros::convert::unless_empty;
use crate::ros::parameters::{Parameters, Reader, in_home, invalid, read_plan_topic};
use crate::ros::runtime::{self, NodeError};

const PATIENCE: Duration = Duration::from_secs(20);

struct Config {
    /// `None` for the listening socket that is its standard input.
    address: Option<IpAddr>,
    port: u16,
    token_file: Option<String>,
    hosts: Vec<String>,
    read_only: bool,
    plan_topic: String,
}

/// Runs the `console` node until a signal stops it.
pub fn console_node() -> ExitCode {
    runtime::run("console", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, read_parameters)?;
        let (listener, guard) = listen(&config)?;
        let mut feeds = Feeds::subscribe(runtime, &config.plan_topic)?;
        let services = Arc::new(Services::open(runtime, "", PATIENCE)?);
        let execute = move |command| execute(Arc::clone(&services), command).boxed();
        // Versions are used up more slowly than microseconds.
        let first_version = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64;
        let mirror = Mirror::new(first_version, config.read_only);
        let server = Arc::new(Server::new(guard, mirror, Box::new(execute)));

        let address = listener.local_addr()?;
        listener.set_nonblocking(true)?;
        let listener =
            runtime.tasks().block_on(async { tokio::net::TcpListener::from_std(listener) })?;
        runtime.tasks().spawn(Arc::clone(&server).serve(listener));
        tracing::info!("the console is at http://{address}");
        while runtime.spin(Duration::from_millis(50)) {
            parameters.serve();
            feeds.deliver(runtime, &server);
        }
        Ok(())
    })
}

/// The log keeps what operators have had done.
async fn execute(services: Arc<Services>, command: Command) -> Answer {
    let is_preview = matches!(&command, Command::Plan(plan) if plan.dry_run);
    let answer = services.execute(command).await;
    if answer.ok && !is_preview {
        tracing::info!("on an operator's command: {}", answer.message);
    }
    answer
}

/// Nothing is bound unless the guard allows it.
fn listen(config: &Config) -> Result<(TcpListener, Guard), NodeError> {
    let token = config.token_file.as_deref().map(read_token).transpose()?;
    let guard = |address| {
        Guard::new(address, token, config.hosts.clone(), config.read_only)
            .map_err(NodeError::BadInput)
    };
    let Some(address) = config.address else {
        let listener = TcpListener::from(io::stdin().as_fd().try_clone_to_owned()?);
        let not_one =
            |error| invalid("address", format!("standard input is no TCP socket: {error}"));
        let guard = guard(listener.local_addr().map_err(not_one)?.ip())?;
        return Ok((listener, guard));
    };
    let (guard, port) = (guard(address)?, config.port);
    let listener = TcpListener::bind((address, port)).map_err(|error| {
        NodeError::BadInput(format!(
            "cannot listen on {address}, port {port}: {error}. Set address or port"
        ))
    })?;
    Ok((listener, guard))
}

fn read_token(path: &str) -> Result<String, NodeError> {
    let text = fs::read_to_string(in_home(path))
        .map_err(|error| invalid("token_file", format!("cannot read {path}: {error}")))?;
    Ok(text.trim_start_matches('\u{feff}').trim().to_owned())
}

fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let about =
        "The IP address to listen on, or stdin for a listening socket given as standard input.";
    let address = match reader.fixed().text("address", "127.0.0.1", about)?.as_str() {
        "stdin" => None,
        "localhost" => Some(IpAddr::from([127, 0, 0, 1])),
        text => Some(text.parse().map_err(|_| {
            invalid("address", format!("{text:?} is not an IP address such as 127.0.0.1; the port is a parameter of its own"))
        })?),
    };
    let port =
        reader.fixed().number("port", 8750.0, 0.0..=65535.0, "The TCP port. 0: any free one.")?;
    // Any node can read a parameter, so the token itself is not one.
    let token_file =
        reader.fixed().text("token_file", "", "A file with the token that browsers must give.")?;
    Ok(Config {
        address,
        port: port as u16,
        token_file: unless_empty(&token_file),
        hosts: reader.fixed().names(
            "hosts",
            &[],
            "Host names by which the console may be reached.",
        )?,
        read_only: reader.fixed().flag("read_only", false, "Refuse every command.")?,
        plan_topic: read_plan_topic(reader)?,
    })
}
