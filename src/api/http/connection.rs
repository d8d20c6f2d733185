//! Accepts connections, and closes those whose clients are too slow.

use std::convert::Infallible;
use std::io;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::body::Bytes;
use axum::http::{HeaderValue, header};
use axum::response::Response;
use axum::serve::Listener;
use axum::{BoxError, Router};
use hyper::Request;
use hyper::body::{Body, Frame, Incoming, SizeHint};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::Sleep;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tower::Service;

/// How long a client may go on sending a request that has been refused already.
const LINGER: Duration = Duration::from_secs(2);

/// Serves until `stop`, then finishes the requests in progress. `patience` is the time that a client has for each of:
/// sending its next headers, sending a body, and taking more of an answer.
pub async fn serve(mut listener: TcpListener, router: Router, patience: Duration, stop: CancellationToken) {
    let connections = TaskTracker::new();
    while let Some((stream, _)) = stop.run_until_cancelled(Listener::accept(&mut listener)).await {
        // A token of its own, so that connections do not contend for the shared one.
        connections.spawn(converse(stream, router.clone(), patience, stop.child_token()));
    }
    drop(listener);
    connections.close();
    connections.wait().await;
}

async fn converse(mut stream: TcpStream, router: Router, patience: Duration, stop: CancellationToken) {
    drop(stream.set_nodelay(true));
    #[cfg(target_os = "linux")]
    drop(socket2::SockRef::from(&stream).set_tcp_user_timeout(Some(patience)));
    {
        let is_unread = Arc::new(AtomicBool::new(false));
        let service = service_fn(|request| answer(router.clone(), request, patience, is_unread.clone()));
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(patience);
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), service));
        if stop.run_until_cancelled(connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            return drop(connection.await);
        }
    }
    // Closing with unread input would reset the connection, and the client would never see the refusal.
    let mut nowhere = tokio::io::sink();
    let discard = tokio::time::timeout(LINGER, tokio::io::copy(&mut stream, &mut nowhere));
    stop.run_until_cancelled(discard).await;
}

/// A connection cannot go on after a body that was left unread. The answer says so, or the client would send its next
/// request into the void.
async fn answer(
    mut router: Router,
    request: Request<Incoming>,
    patience: Duration,
    is_unread: Arc<AtomicBool>,
) -> Result<Response, Infallible> {
    is_unread.store(!request.body().is_end_stream(), Ordering::Relaxed);
    let timed = |body| TimedBody { body, patience, deadline: None, is_unread: is_unread.clone() };
    let mut response = super::trace::log_request(request.map(timed), |request| router.call(request)).await;
    if is_unread.load(Ordering::Relaxed) {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    Ok(response)
}

/// A body that fails with [`io::ErrorKind::TimedOut`] unless all of it comes in time.
struct TimedBody {
    body: Incoming,
    patience: Duration,
    /// Set by the first wait.
    deadline: Option<Pin<Box<Sleep>>>,
    is_unread: Arc<AtomicBool>,
}

impl Body for TimedBody {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Self { body, patience, deadline, is_unread } = self.get_mut();
        match Pin::new(body).poll_frame(context) {
            Poll::Pending => {
                let deadline = deadline.get_or_insert_with(|| Box::pin(tokio::time::sleep(*patience)));
                deadline.as_mut().poll(context).map(|()| Some(Err(io::Error::from(io::ErrorKind::TimedOut).into())))
            }
            Poll::Ready(None) => {
                is_unread.store(false, Ordering::Relaxed);
                Poll::Ready(None)
            }
            ready => ready.map_err(Into::into),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
