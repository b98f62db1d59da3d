//! `jeval serve`, over HTTP.

use std::io::Write;
use std::net::TcpStream;
use std::thread;
use std::time::{Duration, Instant};

use crate::support::{Server, jeval};

#[test]
fn it_serves_on_loopback_what_the_command_draws() {
    let server = Server::start();
    let (host, port) = server.address.split_once(':').unwrap();
    assert_eq!(host, "127.0.0.1");
    let reply = server.get("/plot?expr=x%2By&x=0..1");
    assert!(reply.head.contains("image/svg+xml"));
    assert_eq!(reply.body, jeval(&["plot", "x+y", "--x", "0..1", "-o", "-"]).output);
    assert_eq!(server.get("/code?expr=1%2B2").body, ".retNum 3.0\n");
    jeval(&["serve", "--port", port]).assert_fails(2, "cannot listen");
}

#[test]
fn a_bad_formula_is_a_400_with_its_report() {
    let server = Server::start();
    for (formula, cause) in
        [("", "empty"), ("sin(", "never closed"), ("x + z", "`z`"), ("A x", "`A`"), ("ans", "`ans`")]
    {
        let reply = server.plot(formula);
        assert!(reply.status == 400 && reply.body.contains(cause) && reply.head.contains("text/plain"), "{reply:?}");
    }
    assert!(server.plot("π + nope").head.contains("jeval-error-span: 4-8"));
    for target in ["/plot", "/plot?expr=%FF%00%", "/plot?expr=x&x=1..0", "/code?expr=("] {
        assert_eq!(server.get(target).status, 400, "{target}");
    }
}

#[test]
fn a_formula_stays_text_in_the_svg() {
    let formula = "x<1 & 1 # </title><script>alert(1)</script>]]>";
    let reply = Server::start().plot(&format!("{formula}\0\u{FFFF}"));
    let document = roxmltree::Document::parse(&reply.body).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    assert_eq!(document.descendants().find(|node| node.has_tag_name("title")).unwrap().text(), Some(formula));
}

#[test]
fn odd_requests_are_refused_and_the_server_lives_on() {
    let server = Server::start();
    let mut unfinished = TcpStream::connect(&server.address).unwrap();
    unfinished.write_all(b"GET / HT").unwrap();
    assert_eq!(server.plot(&"1".repeat(20_000)).status, 414);
    assert_eq!(server.send(&format!("GET / HTTP/1.1\r\nLong: {}", "a".repeat(70_000))).status, 431);
    assert_eq!(server.send("POST /plot HTTP/1.0\r\nContent-Length: 99999999999\r\n\r\n").status, 405);
    assert_eq!(server.send("nonsense\r\n\r\n").status, 400);
    assert_eq!(server.get("/../Cargo.toml").status, 404);
    assert_eq!(server.plot(&format!("{}x{}", "(".repeat(1001), ")".repeat(1001))).status, 400);
    assert_eq!(server.plot(&format!("{}x{}", "abs(".repeat(1000), ")".repeat(1000))).status, 200);
}

#[test]
fn long_runs_are_refused_in_time_while_others_are_served() {
    let server = Server::start();
    let timed_refusal = |formula: &str, most: Duration| {
        let (start, reply) = (Instant::now(), server.plot(formula));
        assert!(reply.status == 400 && reply.body.contains("limit error"), "{reply:?}");
        assert!(start.elapsed() < most, "{formula} took {:?}", start.elapsed());
        Instant::now()
    };
    timed_refusal("while (1) {}", Duration::from_secs(1));
    // Within the step budget, so only the deadline stops it. The margin is for a busy machine.
    let slow = "sum(k in 1..9000, (1e300 + k*1e290) % (y + 0.1))";
    thread::scope(|scope| {
        let refused = scope.spawn(|| timed_refusal(slow, Duration::from_secs(3)));
        thread::sleep(Duration::from_millis(50));
        assert_eq!(server.plot("x").status, 200);
        assert!(Instant::now() < refused.join().unwrap());
    });
}

#[test]
fn on_loopback_it_answers_only_to_the_names_of_loopback() {
    let server = Server::start();
    let status = |target: &str, host: &str| {
        server.send(&format!("GET {target} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n")).status
    };
    for host in ["localhost", "LocalHost:9", "127.0.0.1:9", "[::1]:9"] {
        assert_eq!(status("/", host), 200, "{host}");
    }
    for host in ["example.test", "localhost.example.test", "127.0.0.1.example.test:80", "localhost\r\nHost: a.test"] {
        assert_eq!(status("/code?expr=1", host), 403, "{host}");
    }
    assert_eq!(status("http://example.test/", "localhost"), 403);
}
