//! What the server answers.

use std::net::IpAddr;
use std::time::Instant;

use hyper::header::{ALLOW, CONTENT_SECURITY_POLICY, CONTENT_TYPE, HOST, HeaderValue, X_CONTENT_TYPE_OPTIONS};
use hyper::http::request::Parts;
use hyper::http::uri::Authority;
use hyper::{Method, Response, StatusCode, Uri};
use jeval::Compiler;

use crate::failure::{Failure, Outcome};
use crate::plot::{Options, Plot, Range};

const PAGE: &str = concat!(
    include_str!("page.html"),
    "<style>\n",
    include_str!("page.css"),
    "</style>\n<script type=\"module\">\n",
    include_str!("page.js"),
    "</script>\n"
);
const PAGE_POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
                           img-src blob: data:; connect-src 'self'";
/// Whatever repeats a formula may run no script.
const DATA_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const HTML: &str = "text/html; charset=utf-8";
const SVG: &str = "image/svg+xml; charset=utf-8";
const TEXT: &str = "text/plain; charset=utf-8";
/// Where the first mistake is in the formula: `START-END`, as JavaScript indexes a string.
const ERROR_SPAN: &str = "jeval-error-span";
const MOST_QUERY_BYTES: usize = 16 << 10;

/// Whether every host that a request names is this machine's loopback. A web page can point a name of its own at
/// 127.0.0.1 (DNS rebinding), and only the name gives it away. The port is free, so that tunnels work.
pub fn is_for_this_machine(request: &Parts) -> bool {
    let is_loopback = |authority: &Authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|ip: IpAddr| ip.to_canonical().is_loopback())
    };
    let mut named = request.headers.get_all(HOST).iter().map(|value| Authority::try_from(value.as_bytes()));
    request.uri.authority().is_none_or(is_loopback) && named.all(|host| host.as_ref().is_ok_and(is_loopback))
}

pub fn foreign_host() -> Response<String> {
    let message = "this server answers only as localhost; start it with `--host 0.0.0.0` to answer to any name\n";
    response(StatusCode::FORBIDDEN, TEXT, message.into())
}

pub fn respond(method: &Method, uri: &Uri, deadline: Instant) -> Response<String> {
    if method != Method::GET && method != Method::HEAD {
        let mut refusal = response(StatusCode::METHOD_NOT_ALLOWED, TEXT, "only GET and HEAD are served\n".into());
        refusal.headers_mut().insert(ALLOW, HeaderValue::from_static("GET, HEAD"));
        return refusal;
    }
    let query = Query(uri.query().unwrap_or_default());
    if query.0.len() > MOST_QUERY_BYTES {
        let message = format!("the query is longer than the limit of {} KiB\n", MOST_QUERY_BYTES >> 10);
        return response(StatusCode::URI_TOO_LONG, TEXT, message);
    }
    let (kind, body) = match uri.path() {
        "/" => (HTML, Ok(PAGE.into())),
        "/plot" => (SVG, plot(&query, deadline)),
        "/code" => (TEXT, code(&query)),
        _ => return response(StatusCode::NOT_FOUND, TEXT, "there is no such page\n".into()),
    };
    body.map_or_else(|failure| bad_request(&failure), |body| response(StatusCode::OK, kind, body))
}

fn plot(query: &Query<'_>, deadline: Instant) -> Outcome<String> {
    let (x, y, z) = (query.range("x")?, query.range("y")?, query.range("z")?);
    let options = Options { x, y, z, deadline: Some(deadline), ..Options::default() };
    Ok(Plot::compute(&[&query.get("expr")], &options)?.svg())
}

fn code(query: &Query<'_>) -> Outcome<String> {
    Ok(Compiler::new().compile(&query.get("expr"))?.encode())
}

fn bad_request(failure: &Failure) -> Response<String> {
    let mut refusal = response(StatusCode::BAD_REQUEST, TEXT, failure.text(false));
    if let Some(span) = failure.error().map(jeval::Error::utf16_span)
        && let Ok(value) = format!("{}-{}", span.start, span.end).try_into()
    {
        refusal.headers_mut().insert(ERROR_SPAN, value);
    }
    refusal
}

fn response(status: StatusCode, kind: &'static str, body: String) -> Response<String> {
    let mut response = Response::new(body);
    *response.status_mut() = status;
    let policy = if kind == HTML { PAGE_POLICY } else { DATA_POLICY };
    for (name, value) in [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, policy), (X_CONTENT_TYPE_OPTIONS, "nosniff")]
    {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

struct Query<'a>(&'a str);

impl Query<'_> {
    /// Empty if it is missing.
    fn get(&self, name: &str) -> String {
        let mut pairs = form_urlencoded::parse(self.0.as_bytes());
        pairs.find(|(key, _)| key == name).map(|(_, value)| value.into()).unwrap_or_default()
    }

    fn range(&self, name: &str) -> Outcome<Option<Range>> {
        let text = self.get(name);
        if text.trim().is_empty() {
            return Ok(None);
        }
        Range::parse(&text).map(Some).map_err(|cause| Failure::Usage(format!("in the range of {name}: {cause}")))
    }
}
