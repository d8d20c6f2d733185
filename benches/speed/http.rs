//! A minimal keep-alive HTTP client, cheap enough to share the cores with the server, and load made with it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// Where requests go, and with which key.
#[derive(Clone)]
pub struct Target {
    pub address: String,
    pub key: String,
}

pub struct Connection {
    stream: BufReader<TcpStream>,
    key: String,
    answer: Vec<u8>,
}

impl Connection {
    /// A GET if the body is empty, else a POST. Anything but a 200 ends the benchmark.
    pub fn send(&mut self, path: &str, body: &str) -> &[u8] {
        let (method, key, length) = (if body.is_empty() { "GET" } else { "POST" }, &self.key, body.len());
        let head = format!(
            "Host: bench\r\nAuthorization: Bearer {key}\r\nContent-Type: application/json\r\nContent-Length: {length}"
        );
        self.stream
            .get_mut()
            .write_all(format!("{method} {path} HTTP/1.1\r\n{head}\r\n\r\n{body}").as_bytes())
            .unwrap();

        let mut lines = (&mut self.stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let status = lines.next().expect("the server closed the connection");
        let length = lines.filter_map(|line| line.strip_prefix("content-length: ")?.parse().ok()).last();
        self.answer.resize(length.unwrap_or(0), 0);
        self.stream.read_exact(&mut self.answer).unwrap();
        assert!(status.contains(" 200 "), "{method} {path}: {status} {}", String::from_utf8_lossy(&self.answer));
        &self.answer
    }
}

impl Target {
    pub fn connect(&self) -> Connection {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_nodelay(true).unwrap();
        Connection { stream: BufReader::with_capacity(1 << 16, stream), key: self.key.clone(), answer: Vec::new() }
    }

    /// Sends the bodies numbered `0..count` on four connections.
    pub fn send_all(&self, path: &str, count: u64, body: impl Fn(u64) -> String + Sync) {
        let next = AtomicU64::new(0);
        self.on_connections(4, |connection| {
            while let Some(number) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|number| *number < count) {
                if count >= 5000 && number % (count / 5) == 0 {
                    crate::progress(&format!("{path}: {number} of {count}"));
                }
                connection.send(path, &body(number));
            }
        });
    }

    /// Requests a second and the 99th percentile of their times, on 32 connections, after a warm-up.
    pub fn load(&self, path: &str, body: impl Fn(u64) -> String + Sync) -> (f64, Duration) {
        const MEASURED: Duration = Duration::from_secs(10);
        let (next, start) = (AtomicU64::new(0), Instant::now() + Duration::from_secs(3));
        let times = self.on_connections(32, |connection| {
            let mut times = Vec::new();
            while Instant::now() < start + MEASURED {
                let (body, sent) = (body(next.fetch_add(1, Ordering::Relaxed)), Instant::now());
                connection.send(path, &body);
                times.extend((sent >= start).then(|| sent.elapsed()));
            }
            times
        });
        let times = times.concat();
        (times.len() as f64 / MEASURED.as_secs_f64(), percentile(times, 99))
    }

    fn on_connections<T: Send>(&self, count: usize, work: impl Fn(&mut Connection) -> T + Sync) -> Vec<T> {
        thread::scope(|scope| {
            let threads: Vec<_> = (0..count).map(|_| scope.spawn(|| work(&mut self.connect()))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        })
    }
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort_unstable();
    times[times.len() * percent / 100]
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}
