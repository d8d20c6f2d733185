//! An HTTP client whose replies are checked as they are read.

use std::sync::Mutex;

use serde_json::{Value, json};
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

use super::Server;

#[derive(Clone)]
pub struct Client {
    pub base: String,
    pub key: Option<String>,
    agent: Agent,
}

impl Client {
    pub fn new(base: String, key: Option<&str>) -> Self {
        let config = Agent::config_builder().http_status_as_error(false).proxy(None).max_redirects(0);
        Self { base, key: key.map(str::to_owned), agent: config.build().into() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], b"").unwrap()
    }

    pub fn post(&self, path: &str, body: Value) -> Reply {
        self.call("POST", path, &body)
    }

    pub fn call(&self, method: &str, path: &str, body: &Value) -> Reply {
        self.send(method, path, &[("Content-Type", "application/json")], body.to_string().as_bytes()).unwrap()
    }

    /// Fails only if no answer comes.
    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Result<Reply, ureq::Error> {
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.base));
        if let Some(key) = &self.key {
            request = request.header("Authorization", format!("Bearer {key}"));
        }
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (parts, mut body) = self.agent.run(request.body(body)?)?.into_parts();
        let bytes = body.with_config().read_to_vec()?;
        let body = serde_json::from_slice(&bytes).unwrap_or(Value::Null);
        Ok(Reply {
            request: format!("{method} {path}"),
            status: parts.status.as_u16(),
            headers: parts.headers,
            body,
            bytes,
        })
    }
}

/// A tenant's client. On a sandbox, each successful write waits for the background work that it causes.
pub struct Tenant {
    pub id: String,
    pub client: Client,
    now: Mutex<Option<String>>,
}

impl Tenant {
    pub fn at(instant: &str) -> Self {
        Server::shared().tenant(Some(instant))
    }

    pub fn new(client: Client, id: String, now: Option<&str>) -> Self {
        Self { id, client, now: Mutex::new(now.map(str::to_owned)) }
    }

    /// The same tenant, through another server on its database.
    pub fn via(&self, server: &Server) -> Self {
        let client = server.client("/api/v1", self.client.key.as_deref());
        Self::new(client, self.id.clone(), self.now.lock().unwrap().as_deref())
    }

    pub fn get(&self, path: &str) -> Reply {
        self.client.get(path)
    }

    pub fn post(&self, path: &str, body: Value) -> Reply {
        self.write("POST", path, body)
    }

    pub fn put(&self, path: &str, body: Value) -> Reply {
        self.write("PUT", path, body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Reply {
        self.write("PATCH", path, body)
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.write("DELETE", path, json!({}))
    }

    pub fn write(&self, method: &str, path: &str, body: Value) -> Reply {
        let reply = self.client.call(method, path, &body);
        if let Some(now) = self.now().filter(|_| reply.status == 200) {
            self.clock(&now);
        }
        reply
    }

    /// Where the test clock stands.
    pub fn now(&self) -> Option<String> {
        self.now.lock().unwrap().clone()
    }

    /// Moves the test clock.
    #[track_caller]
    pub fn clock(&self, instant: &str) {
        let answer = self.client.post("/test_clock", json!({"test_clock": {"now": instant}})).ok();
        assert_eq!(answer["job_errors"], 0, "background work failed by {instant}");
        *self.now.lock().unwrap() = Some(instant.to_owned());
    }
}

#[derive(Debug)]
#[must_use = "say which answer is expected"]
pub struct Reply {
    request: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Value,
    pub bytes: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{} answered {}", self.request, self.body);
        self.body
    }

    #[track_caller]
    pub fn ok(self) -> Value {
        self.expect(200)
    }

    /// What a 200 has under its root key.
    #[track_caller]
    pub fn object(self) -> Value {
        let Value::Object(body) = self.ok() else { panic!("the answer is not a JSON object") };
        body.into_iter().find(|(key, _)| key != "meta").expect("a root key").1
    }

    /// The items of a list.
    #[track_caller]
    pub fn items(self) -> Vec<Value> {
        self.object().as_array().expect("a list").clone()
    }

    /// One field of each item of a list.
    #[track_caller]
    pub fn each(self, field: &str) -> Value {
        self.items().iter().map(|item| item[field].clone()).collect()
    }

    /// A 422 with just this code under just this field.
    #[track_caller]
    pub fn invalid(self, field: &str, code: &str) {
        assert_eq!(self.expect(422)["error_details"], json!({field: [code]}));
    }

    #[track_caller]
    pub fn not_found(self, kind: &str) {
        self.refused(404, &format!("{kind}_not_found"));
    }

    #[track_caller]
    pub fn refused(self, status: u16, code: &str) {
        assert_eq!(self.expect(status)["code"], code);
    }
}

/// Asserts that `actual` has everything that `wanted` has. Objects may have more keys; lists must be as long.
#[track_caller]
pub fn assert_has(actual: &Value, wanted: Value) {
    assert_eq!(cut_to(actual, &wanted), wanted);
}

fn cut_to(actual: &Value, shape: &Value) -> Value {
    match (actual, shape) {
        (Value::Object(actual), Value::Object(shape)) => {
            shape.iter().filter_map(|(key, shape)| Some((key.clone(), cut_to(actual.get(key)?, shape)))).collect()
        }
        (Value::Array(actual), Value::Array(shapes)) => {
            let shapes =
                shapes.iter().chain(shapes.last().into_iter().cycle()).chain([&Value::Null].into_iter().cycle());
            actual.iter().zip(shapes).map(|(item, shape)| cut_to(item, shape)).collect()
        }
        _ => actual.clone(),
    }
}
