//! A webhook endpoint on loopback, which keeps what it is sent and answers as it is told.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use super::{Tenant, merged};

pub struct Receiver {
    pub url: String,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// With none, requests are left unanswered.
    status: Option<u16>,
    posts: Vec<Post>,
    unanswered: Vec<TcpStream>,
}

#[derive(Debug, Clone)]
pub struct Post {
    /// By their names in lower case.
    pub headers: HashMap<String, String>,
    pub text: String,
    pub body: Value,
}

impl Receiver {
    pub fn answering(status: Option<u16>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let state = Arc::new(Mutex::new(State { status, ..State::default() }));
        let shared = state.clone();
        thread::spawn(move || listener.incoming().flatten().for_each(|stream| _ = serve(stream, &shared)));
        Self { url, state }
    }

    pub fn answer(&self, status: u16) {
        self.state.lock().unwrap().status = Some(status);
    }

    pub fn posts(&self) -> Vec<Post> {
        self.state.lock().unwrap().posts.clone()
    }

    /// The posts, once there are at least this many.
    #[track_caller]
    pub fn wait_for(&self, count: usize) -> Vec<Post> {
        eventually(|| Some(self.posts()).filter(|posts| posts.len() >= count))
    }
}

fn serve(mut stream: TcpStream, state: &Mutex<State>) -> Option<()> {
    let mut reader = BufReader::new(&stream);
    let lines = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let header = |line: String| line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()));
    let headers: HashMap<_, _> = lines.filter_map(header).collect();
    let mut text = String::new();
    reader
        .take(headers.get("content-length").map_or(0, |length| length.parse().unwrap()))
        .read_to_string(&mut text)
        .ok()?;

    let mut state = state.lock().unwrap();
    state.posts.push(Post { headers, body: serde_json::from_str(&text).unwrap_or_default(), text });
    match state.status {
        Some(status) => write!(
            stream,
            "HTTP/1.1 {status} X\r\nLocation: /moved\r\nConnection: close\r\nContent-Length: 5\r\n\r\nnoted"
        )
        .ok()?,
        None => state.unanswered.push(stream),
    }
    Some(())
}

/// Waits for something that the server does on the real clock.
#[track_caller]
pub fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(found) = look() {
            return found;
        }
        thread::sleep(Duration::from_millis(50));
    }
    panic!("it never happened");
}

impl Tenant {
    pub fn endpoint(&self, url: &str, changes: Value) -> Value {
        self.post("/webhook_endpoints", json!({"webhook_endpoint": merged(json!({"webhook_url": url}), changes)}))
            .object()
    }

    /// A new receiver that is this tenant's endpoint.
    pub fn listen(&self, changes: Value) -> Receiver {
        let receiver = Receiver::answering(Some(200));
        self.endpoint(&receiver.url, changes);
        receiver
    }

    /// The objects of the webhooks of one type so far, oldest first.
    pub fn webhooks(&self, webhook_type: &str) -> Vec<Value> {
        let deliveries = self.get(&format!("/webhook_deliveries?webhook_type={webhook_type}")).items();
        let object = |payload: &Value| payload[payload["object_type"].as_str().unwrap()].clone();
        deliveries.iter().rev().map(|delivery| object(&delivery["payload"])).collect()
    }
}
