//! The plotter's HTTP server. One thread handles the connections, and `routes` runs on a pool beside it.

mod routes;

use std::io;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{self, JoinError};
use tokio::{runtime, time};

use crate::failure::{Failure, Outcome};
use crate::output;

/// The request line and headers together. No body is ever read.
const MOST_REQUEST_BYTES: usize = 64 << 10;
const MOST_WORKERS: usize = 32;
/// Counted from a request's arrival, so that waiting for a worker is part of it.
const PLOT_TIME: Duration = Duration::from_millis(700);
const REQUEST_TIME: Duration = Duration::from_secs(10);
const CONNECTION_TIME: Duration = Duration::from_secs(120);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

pub fn serve(address: SocketAddr) -> Outcome {
    let unusable = |error: io::Error| Failure::Usage(format!("cannot listen on {address}: {error}"));
    let is_private = address.ip().to_canonical().is_loopback();
    let runtime = runtime::Builder::new_current_thread().enable_all().max_blocking_threads(MOST_WORKERS).build();
    runtime.map_err(unusable)?.block_on(async {
        let listener = TcpListener::bind(address).await.map_err(unusable)?;
        output::print(&format!("The plotter is at http://{}/\n", listener.local_addr().map_err(unusable)?))?;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => drop(task::spawn(time::timeout(CONNECTION_TIME, converse(stream, is_private)))),
                // Out of file descriptors, most likely, until some connection ends.
                Err(_) => time::sleep(ACCEPT_PAUSE).await,
            }
        }
    })
}

async fn converse(stream: TcpStream, is_private: bool) -> hyper::Result<()> {
    http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(REQUEST_TIME)
        .max_buf_size(MOST_REQUEST_BYTES)
        .half_close(true)
        .serve_connection(TokioIo::new(stream), service_fn(move |request| answer(request, is_private)))
        .await
}

async fn answer(request: Request<Incoming>, is_private: bool) -> Result<Response<String>, JoinError> {
    let (deadline, (head, _)) = (Instant::now() + PLOT_TIME, request.into_parts());
    if is_private && !routes::is_for_this_machine(&head) {
        return Ok(routes::foreign_host());
    }
    task::spawn_blocking(move || routes::respond(&head.method, &head.uri, deadline)).await
}
