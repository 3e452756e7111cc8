//! Serves the page, the mirror and the commands over HTTP.

use std::convert::Infallible;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures::future::BoxFuture;
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, header};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{copy, sink};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::commands::{Answer, Command};
use super::guard::{Denial, Guard, Visit};
use super::mirror::Mirror;

const MOST_CONNECTIONS: usize = 64;
const MOST_COMMANDS: usize = 8;
const LARGEST_HEAD: usize = 16 * 1024;
const LARGEST_BODY: usize = 4 * 1024;
/// For a request's head or body to arrive, and for an idle connection.
const PATIENCE: Duration = Duration::from_secs(10);
/// A connection takes requests for this long, and then gets as long again to finish the last.
const LIFETIME: Duration = Duration::from_secs(60);
/// For a client to finish a request that has been refused already.
const LINGER: Duration = Duration::from_secs(2);

const JSON: &str = "application/json";
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const PAGE: &[(&str, &str)] = files![
    "index.html",
    "style.css",
    "icon.svg",
    "actions.js",
    "camera.js",
    "dom.js",
    "gestures.js",
    "link.js",
    "main.js",
    "paint.js",
    "panel.js",
    "plans.js",
    "scene.js",
    "search.js",
    "site.js",
    "store.js",
    "words.js"
];

type Response = hyper::Response<Full<Bytes>>;
type Execute = Box<dyn Fn(Command) -> BoxFuture<'static, Answer> + Send + Sync>;

pub(crate) struct Server {
    guard: Guard,
    mirror: Mutex<Mirror>,
    execute: Execute,
    commands: Semaphore,
}

impl Server {
    pub(crate) fn new(guard: Guard, mirror: Mirror, execute: Execute) -> Self {
        Self { guard, mirror: Mutex::new(mirror), execute, commands: Semaphore::new(MOST_COMMANDS) }
    }

    pub(crate) fn mirror(&self) -> MutexGuard<'_, Mirror> {
        self.mirror.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) async fn serve(self: Arc<Self>, listener: TcpListener) {
        let connections = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        loop {
            match listener.accept().await {
                // One past the limit is closed at once.
                Ok((mut stream, _)) => {
                    if let Ok(slot) = Arc::clone(&connections).try_acquire_owned() {
                        let server = Arc::clone(&self);
                        tokio::spawn(async move {
                            server.converse(&mut stream).await;
                            // Closing with bytes unread is a reset, which may lose the answer.
                            timeout(LINGER, copy(&mut stream, &mut sink())).await.ok();
                            drop(slot);
                        });
                    }
                }
                Err(error) => {
                    tracing::warn!("cannot accept a connection: {error}");
                    sleep(Duration::from_secs(1)).await;
                }
            }
        }
    }

    async fn converse(&self, stream: &mut TcpStream) {
        let Ok(local) = stream.local_addr() else { return };
        stream.set_nodelay(true).ok();
        let service = service_fn(|request| async move {
            let answer = self.answer(request, local.ip()).await;
            Ok::<_, Infallible>(answer.unwrap_or_else(|(status, why)| refusal(status, why)))
        });
        let mut builder = http1::Builder::new();
        builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(LARGEST_HEAD);
        let mut connection = pin!(builder.serve_connection(TokioIo::new(stream), service));
        if timeout(LIFETIME, connection.as_mut()).await.is_err() {
            connection.as_mut().graceful_shutdown();
            timeout(LIFETIME, connection).await.ok();
        }
    }

    async fn answer(&self, request: Request<Incoming>, local: IpAddr) -> Result<Response, Denial> {
        let (head, body) = request.into_parts();
        // A header that is not text matches nothing.
        let text = |name| head.headers.get(name).map(|value| value.to_str().unwrap_or_default());
        let visit = Visit {
            local,
            host: text(header::HOST),
            origin: text(header::ORIGIN),
            authorization: text(header::AUTHORIZATION),
            content_type: text(header::CONTENT_TYPE),
        };
        self.guard.check_source(visit)?;
        let path = head.uri.path();
        if path.starts_with("/api/") {
            self.guard.check_token(visit)?;
        }
        match (&head.method, path) {
            (&Method::POST, "/api/command") => {
                self.guard.check_command(visit)?;
                self.command(body).await
            }
            (&Method::GET, "/api/changes") => {
                let since = head.uri.query().and_then(|it| it.strip_prefix("since=")?.parse().ok());
                Ok(response(200, JSON, self.mirror().since(since.unwrap_or(0), Instant::now())))
            }
            (&Method::GET, "/api/map") => {
                let map = self.mirror().map().map(|map| Bytes::from_owner(Arc::clone(&map.text)));
                Ok(response(200, JSON, map.ok_or((404, "the planner has no map yet"))?))
            }
            (&Method::GET | &Method::HEAD, _) => file(path).ok_or((404, "there is no such page")),
            _ => Err((405, "that method is not allowed here")),
        }
    }

    async fn command(&self, body: Incoming) -> Result<Response, Denial> {
        let body = timeout(PATIENCE, Limited::new(body, LARGEST_BODY).collect()).await;
        let body = body.map_err(|_| (408, "the command did not arrive in time"))?;
        let body = body.map_err(|_| (413, "a command may have at most 4096 bytes"))?.to_bytes();
        let command: Command = match serde_json::from_slice(&body) {
            Ok(command) => command,
            Err(error) => return Ok(refusal(400, &format!("this is not a command: {error}"))),
        };
        if command.has_nul() {
            return Err((400, "a name must not contain a NUL"));
        }
        // DDS would deliver it whenever the planner is back, long after anyone expects it.
        if self.mirror().is_stale(Instant::now()) {
            return Err((503, "the planner is not answering, so the command was not sent"));
        }
        let _turn = self
            .commands
            .try_acquire()
            .map_err(|_| (429, "too many commands are waiting; try again"))?;
        Ok(answered(200, &(self.execute)(command).await))
    }
}

fn file(path: &str) -> Option<Response> {
    let name =
        path.strip_prefix('/').map(|name| if name.is_empty() { "index.html" } else { name })?;
    let &(name, text) = PAGE.iter().find(|(known, _)| *known == name)?;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some(response(200, kind, text))
}

fn refusal(status: u16, why: &str) -> Response {
    answered(status, &Answer::new("refused", why))
}

fn answered(status: u16, answer: &Answer) -> Response {
    response(status, JSON, serde_json::to_vec(answer).expect("every key is a string"))
}

fn response(status: u16, kind: &'static str, body: impl Into<Bytes>) -> Response {
    hyper::Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, kind)
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::CONTENT_SECURITY_POLICY, POLICY)
        .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header("cross-origin-resource-policy", "same-origin")
        .body(Full::new(body.into()))
        .expect("the status and the headers are constants")
}
