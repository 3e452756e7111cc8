//! How to reach the broker: its parameters, the password and TLS.

use std::net::IpAddr;
use std::time::Duration;
use std::{env, fs};

use rumqttc::tokio_native_tls::native_tls::{Certificate, Identity, TlsConnector};
use rumqttc::{MqttOptions, TlsConfiguration, Transport};

use crate::ros::parameters::{Reader, given_to, in_home, invalid};
use crate::ros::runtime::NodeError;

const PASSWORD_VARIABLE: &str = "VDA5050_PASSWORD";
const KEEP_ALIVE: Duration = Duration::from_secs(5);
/// The most that MQTT allows. A message past the client's limit would end the connection, and a
/// retained one every later connection too, so the adapter refuses large ones itself.
const LARGEST_PACKET: usize = 268_435_455;

/// Any node can read a parameter, and launch files get shared.
pub(super) fn refuse_password_parameter(node_name: &str) -> Result<(), NodeError> {
    if given_to(node_name).contains_key("password") {
        return Err(invalid(
            "password",
            format!("use password_file, or the variable {PASSWORD_VARIABLE}"),
        ));
    }
    Ok(())
}

pub(super) struct Broker {
    host: String,
    port: u16,
    client_id: String,
    username: String,
    password_file: String,
    tls: bool,
    ca_file: String,
    cert_file: String,
    key_file: String,
}

impl Broker {
    pub fn read(reader: &mut Reader) -> Result<Self, NodeError> {
        let tls =
            reader.fixed().flag("tls", false, "Use TLS, and check the broker's certificate.")?;
        let about = "The broker's port. 0: 1883, or 8883 with TLS.";
        let port = match reader.fixed().number("port", 0.0, 0.0..=65535.0, about)? as u16 {
            0 if tls => 8883,
            0 => 1883,
            port => port,
        };
        let mut text = |name, default, about| reader.fixed().text(name, default, about);
        let broker = Self {
            host: text("broker", "127.0.0.1", "The broker's host name or address.")?,
            port,
            client_id: text("client_id", "", "The MQTT client id. Empty: from the node's name.")?,
            username: text("username", "", "For the broker. Empty: none.")?,
            password_file: text(
                "password_file",
                "",
                "Empty: the variable VDA5050_PASSWORD, if set.",
            )?,
            tls,
            ca_file: text("ca_file", "", "PEM certificates to trust. Empty: the system's.")?,
            cert_file: text("cert_file", "", "This client's PEM certificate, if it needs one.")?,
            key_file: text("key_file", "", "That certificate's PKCS #8 PEM key.")?,
        };
        broker.check().map(|()| broker)
    }

    fn check(&self) -> Result<(), NodeError> {
        let is_name = self.host.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
        if self.host.is_empty() || !is_name && self.host.parse::<IpAddr>().is_err() {
            // Not quoted: a URL may hold a password.
            return Err(invalid(
                "broker",
                "give a host name or address alone; port, tls and username are parameters of their own",
            ));
        }
        if !self.tls
            && [&self.ca_file, &self.cert_file, &self.key_file].iter().any(|it| !it.is_empty())
        {
            return Err(invalid(
                "tls",
                "set it to true, or give no ca_file, cert_file or key_file",
            ));
        }
        if self.cert_file.is_empty() != self.key_file.is_empty() {
            return Err(invalid("cert_file", "give both it and key_file, or neither"));
        }
        Ok(())
    }

    pub fn options(&self, node_name: &str) -> Result<MqttOptions, NodeError> {
        let default_id = || format!("assisted_planner{}", node_name.replace('/', "-"));
        let id = if self.client_id.is_empty() { default_id() } else { self.client_id.clone() };
        let mut options = MqttOptions::new(id, &self.host, self.port);
        options.set_keep_alive(KEEP_ALIVE).set_max_packet_size(LARGEST_PACKET, LARGEST_PACKET);
        let password = self.password()?;
        if self.username.is_empty() && !password.is_empty() {
            return Err(invalid("username", "a password is given, so give a user name too"));
        }
        let is_local =
            self.host.parse().map_or(self.host == "localhost", |it: IpAddr| it.is_loopback());
        if !password.is_empty() && !self.tls && !is_local {
            tracing::warn!("without tls, anyone on the network can read the broker's password");
        }
        if !self.username.is_empty() {
            options.set_credentials(&self.username, password);
        }
        if self.tls {
            options.set_transport(Transport::Tls(TlsConfiguration::NativeConnector(
                self.connector()?,
            )));
        }
        Ok(options)
    }

    fn password(&self) -> Result<String, NodeError> {
        if self.password_file.is_empty() {
            return Ok(env::var(PASSWORD_VARIABLE).unwrap_or_default());
        }
        // The path is not quoted, since it may be the password itself, given by mistake.
        let text = fs::read_to_string(in_home(&self.password_file))
            .map_err(|error| invalid("password_file", format!("cannot read that file: {error}")))?;
        Ok(text.trim_start_matches('\u{feff}').lines().next().unwrap_or_default().to_owned())
    }

    fn connector(&self) -> Result<TlsConnector, NodeError> {
        let read = |name, path: &str| {
            fs::read(in_home(path))
                .map_err(|error| invalid(name, format!("cannot read {path}: {error}")))
        };
        let mut builder = TlsConnector::builder();
        if !self.ca_file.is_empty() {
            let trusted =
                Certificate::stack_from_pem(&read("ca_file", &self.ca_file)?).unwrap_or_default();
            if trusted.is_empty() {
                return Err(invalid(
                    "ca_file",
                    format!("{} holds no PEM certificate", self.ca_file),
                ));
            }
            builder.disable_built_in_roots(true);
            for certificate in trusted {
                builder.add_root_certificate(certificate);
            }
        }
        if !self.cert_file.is_empty() {
            let (certificate, key) =
                (read("cert_file", &self.cert_file)?, read("key_file", &self.key_file)?);
            let cause = |error| {
                format!("expected a PEM certificate, and its PKCS #8 PEM key in key_file: {error}")
            };
            builder.identity(
                Identity::from_pkcs8(&certificate, &key)
                    .map_err(|error| invalid("cert_file", cause(error)))?,
            );
        }
        builder.build().map_err(|error| invalid("tls", error))
    }
}
