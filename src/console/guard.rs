//! Who may see the site and command its robots.

use std::net::IpAddr;

const SHORTEST_TOKEN: usize = 16;

/// An HTTP status, and a sentence.
pub(crate) type Denial = (u16, &'static str);

#[derive(Clone, Debug, Default)]
pub(crate) struct Guard {
    token: Option<String>,
    /// Names that the console may be called by, beside its addresses and `localhost`.
    hosts: Vec<String>,
    read_only: bool,
}

/// The headers that a request is judged by, and the address that it came in on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit<'a> {
    pub local: IpAddr,
    pub host: Option<&'a str>,
    pub origin: Option<&'a str>,
    pub authorization: Option<&'a str>,
    pub content_type: Option<&'a str>,
}

impl Guard {
    /// Fails when it would be unsafe to listen on `address`.
    pub(crate) fn new(
        address: IpAddr,
        token: Option<String>,
        hosts: Vec<String>,
        read_only: bool,
    ) -> Result<Self, String> {
        let is_fit = |c: char| c.is_ascii_alphanumeric() || "-_.~+/=".contains(c);
        match &token {
            // Another name means that a proxy passes on requests from elsewhere.
            None if !address.to_canonical().is_loopback() || !hosts.is_empty() => Err(format!(
                "the console commands robots, so it {} only with a token. \
                 Make one with `openssl rand -hex 16 > FILE`, and set token_file",
                if hosts.is_empty() {
                    format!("listens on {address}")
                } else {
                    "answers to other hosts".to_owned()
                }
            )),
            Some(token) if token.len() < SHORTEST_TOKEN || !token.chars().all(is_fit) => {
                Err(format!(
                    "token_file must hold one token of at least {SHORTEST_TOKEN} letters, digits or -_.~+/="
                ))
            }
            _ => Ok(Self { token, hosts, read_only }),
        }
    }

    /// Every request. A page from elsewhere can make a browser call us, under our name or under its own.
    pub(crate) fn check_source(&self, visit: Visit) -> Result<(), Denial> {
        let host = visit.host.filter(|host| self.is_ours(host, visit.local));
        let host = host
            .ok_or((403, "this is not the console's host name; add it to the parameter hosts"))?;
        let is_ours = |origin: &str| {
            let name = origin.strip_prefix("http://").or_else(|| origin.strip_prefix("https://"));
            name.is_some_and(|name| name.eq_ignore_ascii_case(host))
        };
        if visit.origin.is_none_or(is_ours) {
            Ok(())
        } else {
            Err((403, "the request comes from another site's page"))
        }
    }

    /// Requests for data or with commands. The page itself tells nothing.
    pub(crate) fn check_token(&self, visit: Visit) -> Result<(), Denial> {
        let Some(token) = &self.token else { return Ok(()) };
        let given =
            visit.authorization.and_then(|it| it.strip_prefix("Bearer ")).unwrap_or_default();
        // Takes as long wherever they differ.
        let difference = token.bytes().zip(given.bytes()).fold(0, |bits, (a, b)| bits | (a ^ b));
        let is_right = std::hint::black_box(difference) == 0 && given.len() == token.len();
        if is_right { Ok(()) } else { Err((401, "this console needs its token")) }
    }

    pub(crate) fn check_command(&self, visit: Visit) -> Result<(), Denial> {
        if self.read_only {
            return Err((403, "this console is read-only"));
        }
        // No plain form can send this type.
        let kind = visit.content_type.and_then(|it| it.split(';').next()).unwrap_or_default();
        if kind.trim().eq_ignore_ascii_case("application/json") {
            Ok(())
        } else {
            Err((415, "a command must be application/json"))
        }
    }

    /// Any port will do, as a tunnel may change it.
    fn is_ours(&self, host: &str, local: IpAddr) -> bool {
        let has_port = |(_, port): &(&str, &str)| port.parse::<u16>().is_ok();
        let name = host.rsplit_once(':').filter(has_port).map_or(host, |(name, _)| name);
        let address = name.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(name);
        address.parse::<IpAddr>().is_ok_and(|it| it.is_loopback() || it == local.to_canonical())
            || self
                .hosts
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|it| it.eq_ignore_ascii_case(name))
    }
}
