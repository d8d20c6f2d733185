//! A stand-in for Stripe on loopback. It keeps objects and idempotency keys as Stripe does, and can be told to
//! misbehave. All tests share one listener; each has an account of its own, known by its secret key.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};
use std::thread;

use serde_json::{Value, json};

static ACCOUNTS: LazyLock<Mutex<HashMap<String, Arc<Mutex<Account>>>>> = LazyLock::new(Mutex::default);

pub static URL: LazyLock<String> = LazyLock::new(|| {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(thread::spawn(move || serve(stream)))));
    url
});

/// What happens to one call in place of plain success.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Twist {
    /// An error with this status and code, before anything is done.
    Error(u16, &'static str),
    /// The card is declined with this code.
    Decline(&'static str),
    /// The object is made with this status.
    Status(&'static str),
    /// It is done, and the connection is closed without an answer.
    LoseAnswer,
    /// It is done, and the connection stays open without an answer.
    Hang,
    /// It is done, and the answer takes a second.
    Slow,
    /// It is done, but a 500 is answered, now and for every repeat of the key.
    ErrorAfter,
}

#[derive(Debug, Clone)]
pub struct Request {
    /// Such as `POST customers`.
    pub line: String,
    pub key: Option<String>,
    pub params: BTreeMap<String, String>,
}

#[derive(Default)]
pub struct Account {
    pub requests: Vec<Request>,
    pub objects: Vec<Value>,
    pub keys: HashMap<String, (Request, u16, Value)>,
    pub twists: Vec<(String, Twist)>,
    hanging: Vec<TcpStream>,
}

pub struct Stripe {
    pub secret_key: String,
    account: Arc<Mutex<Account>>,
}

impl Stripe {
    pub fn open() -> Self {
        let stripe = Self { secret_key: format!("sk_test_{}", uuid::Uuid::new_v4().simple()), account: Arc::default() };
        ACCOUNTS.lock().unwrap().insert(stripe.secret_key.clone(), stripe.account.clone());
        stripe
    }

    pub fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap()
    }

    /// Twists the next call with this line.
    pub fn next(&self, line: &str, twist: Twist) {
        self.account().twists.push((line.to_owned(), twist));
    }

    pub fn requests(&self, line: &str) -> Vec<Request> {
        self.account().requests.iter().filter(|request| request.line == line).cloned().collect()
    }

    /// The parameters of the last call with this line.
    pub fn sent(&self, line: &str) -> Value {
        json!(self.requests(line).pop().unwrap_or_else(|| panic!("no {line}")).params)
    }

    /// The objects whose ids start like this, oldest first.
    pub fn all(&self, prefix: &str) -> Vec<Value> {
        self.account().all(prefix).cloned().collect()
    }

    /// The amount and status of each intent.
    pub fn intents(&self) -> Value {
        self.all("pi_").iter().map(|intent| json!([intent["amount"], intent["status"]])).collect()
    }

    /// Adds an object, or changes these keys of the one with its id.
    pub fn put(&self, object: Value) -> Value {
        self.account().put(object)
    }
}

impl Account {
    fn all<'a>(&'a self, prefix: &'a str) -> impl DoubleEndedIterator<Item = &'a Value> {
        self.objects.iter().filter(move |object| object["id"].as_str().unwrap().starts_with(prefix))
    }

    fn get(&self, id: &str) -> Option<Value> {
        self.objects.iter().find(|object| object["id"] == id).cloned()
    }

    fn put(&mut self, object: Value) -> Value {
        let Some(known) = self.objects.iter_mut().find(|known| known["id"] == object["id"]) else {
            self.objects.push(object.clone());
            return object;
        };
        *known = crate::support::merged(known.clone(), object);
        known.clone()
    }

    fn create(&mut self, prefix: &str, request: &Request, fields: Value) -> Value {
        let entries = request.params.iter();
        let metadata: BTreeMap<_, _> = entries
            .filter_map(|(key, value)| Some((key.strip_prefix("metadata[")?.strip_suffix(']')?, value)))
            .collect();
        let id = format!("{prefix}{}", self.all(prefix).count() + 1);
        self.put(crate::support::merged(json!({"id": id, "metadata": metadata}), fields))
    }

    fn list(&self, prefix: &str, key: &str, value: &str) -> Value {
        json!({"data": self.all(prefix).rev().filter(|object| object[key] == value).collect::<Vec<_>>()})
    }

    fn answer(&mut self, request: &Request, twist: Option<Twist>) -> (u16, Value) {
        if let Some(Twist::Error(status, code)) = twist {
            return (status, json!({"error": {"code": code, "message": format!("It is {code}.")}}));
        }
        match request.key.as_ref().and_then(|key| self.keys.get(key)) {
            Some((first, ..)) if first.params != request.params => {
                return (400, json!({"error": {"type": "idempotency_error"}}));
            }
            Some((_, status, body)) => return (*status, body.clone()),
            None => {}
        }
        let (status, body) = match (self.perform(request, twist), twist) {
            (None, _) => (404, json!({"error": {"code": "resource_missing", "message": "No such object."}})),
            (Some(_), Some(Twist::ErrorAfter)) => (500, json!({"error": {"type": "api_error"}})),
            (Some(intent), Some(Twist::Decline(code))) => {
                let error = json!({"code": code, "message": "Your card was declined."});
                let intent = self
                    .put(json!({"id": intent["id"], "status": "requires_payment_method", "last_payment_error": error}));
                (402, json!({"error": crate::support::merged(error, json!({"payment_intent": intent}))}))
            }
            (Some(object), _) => (200, object),
        };
        self.keys.extend(request.key.clone().map(|key| (key, (request.clone(), status, body.clone()))));
        (status, body)
    }

    fn perform(&mut self, request: &Request, twist: Option<Twist>) -> Option<Value> {
        let param = |name: &str| request.params.get(name).map(String::as_str);
        let status = |usual| if let Some(Twist::Status(status)) = twist { status } else { usual };
        let amount = param("amount").map(|amount| amount.parse::<i64>().unwrap());
        Some(match request.line.split([' ', '/']).collect::<Vec<_>>()[..] {
            ["POST", "webhook_endpoints"] => self.create("we_", request, json!({"secret": super::SIGNING_SECRET})),
            ["POST", "customers"] => self.create("cus_", request, json!({})),
            ["POST", "customers", id] => match param("invoice_settings[default_payment_method]") {
                Some(method) => self.put(json!({"id": id, "invoice_settings": {"default_payment_method": method}})),
                None => self.get(id)?,
            },
            ["GET", "customers", id, "payment_methods"] => self.list("pm_", "customer", id),
            ["GET", "customers", id, "payment_methods", method] => {
                self.get(method).filter(|method| method["customer"] == id)?
            }
            ["POST", "payment_intents"] => {
                let is_hold = param("capture_method") == Some("manual");
                let status = status(if is_hold { "requires_capture" } else { "succeeded" });
                let intent = json!({
                    "amount": amount, "amount_capturable": if is_hold { amount } else { Some(0) }, "status": status,
                    "currency": param("currency"), "customer": param("customer"),
                    "next_action": (status == "requires_action").then(|| json!({"type": "redirect_to_url"})),
                });
                self.create("pi_", request, intent)
            }
            ["GET", "payment_intents"] => self.list("pi_", "customer", param("customer")?),
            ["POST", "payment_intents", id, "cancel"] => {
                self.get(id).filter(|intent| intent["status"].as_str().unwrap().starts_with("requires_"))?;
                self.put(json!({"id": id, "status": "canceled"}))
            }
            ["POST", "checkout", "sessions"] => {
                let url = format!("https://checkout.example/{}", self.all("cs_").count() + 1);
                self.create("cs_", request, json!({"url": url, "status": "open"}))
            }
            ["GET", "checkout", "sessions", id] => self.get(id)?,
            ["POST", "customers", _, "funding_instructions"] => {
                let iban =
                    json!({"account_holder_name": "Acme", "bic": "SXPYDEHH", "iban": "DE00 1234", "country": "DE"});
                json!({"bank_transfer": {"financial_addresses": [{"type": "iban", "iban": iban}]}})
            }
            ["POST", "checkout", "sessions", id, "expire"] => self.put(json!({"id": id, "status": "expired"})),
            ["POST", "refunds"] => {
                let refund =
                    json!({"amount": amount, "payment_intent": param("payment_intent"), "status": status("succeeded")});
                self.create("re_", request, refund)
            }
            ["GET", "refunds"] => self.list("re_", "payment_intent", param("payment_intent")?),
            [_, _, id] => self.get(id)?,
            _ => panic!("Stripe has no {}", request.line),
        })
    }
}

fn serve(mut stream: TcpStream) -> Option<()> {
    let (request, secret_key) = read(&stream)?;
    let account = ACCOUNTS.lock().unwrap().get(&secret_key).cloned();
    let (status, body) = match account {
        None => (401, json!({"error": {"message": "Invalid API Key provided."}})),
        Some(account) => {
            let mut account = account.lock().unwrap();
            account.requests.push(request.clone());
            let twist =
                account.twists.iter().position(|(line, _)| *line == request.line).map(|at| account.twists.remove(at).1);
            let answer = account.answer(&request, twist);
            if twist == Some(Twist::Hang) {
                account.hanging.push(stream);
                return None;
            }
            drop(account);
            if twist == Some(Twist::Slow) {
                thread::sleep(std::time::Duration::from_secs(1));
            }
            Some(answer).filter(|_| twist != Some(Twist::LoseAnswer))?
        }
    };
    let body = body.to_string();
    write!(
        stream,
        "HTTP/1.1 {status} X\r\nRequest-Id: req_1\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .ok()
}

fn read(stream: &TcpStream) -> Option<(Request, String)> {
    let mut reader = BufReader::new(stream);
    let mut lines = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let first = lines.next()?;
    let header = |line: String| line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()));
    let mut headers: HashMap<_, _> = lines.filter_map(header).collect();
    assert_eq!(headers["stripe-version"], "2025-04-30.basil");
    let mut body = String::new();
    reader
        .take(headers.get("content-length").map_or(0, |length| length.parse().unwrap()))
        .read_to_string(&mut body)
        .ok()?;

    let (verb, target) = first.rsplit_once(' ')?.0.split_once(" /v1/")?;
    let (path, form) = target.split_once('?').unwrap_or((target, &body));
    let params = form_urlencoded::parse(form.as_bytes()).into_owned().collect();
    let request = Request { line: format!("{verb} {path}"), key: headers.remove("idempotency-key"), params };
    Some((request, headers["authorization"].strip_prefix("Bearer ")?.to_owned()))
}
