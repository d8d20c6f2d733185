//! Payments through Stripe, against the stand-in of [`stripe`].

mod activation;
mod authorization;
mod collection;
mod connections;
mod customers;
mod faults;
mod links;
mod refunds;
mod requests;
pub mod stripe;
mod wallets;

use std::ops::Deref;
use std::sync::LazyLock;

use aws_lc_rs::hmac;

use self::stripe::{Stripe, Twist};
use crate::support::*;

const NOW: &str = "2025-03-01T10:00:00Z";
const SIGNING_SECRET: &str = "whsec_for_tests";
pub const ENCRYPTION_KEY: &str = "0123456789abcdef0123456789abcdef";
const CHARGE: &str = "POST payment_intents";

static DATABASE: LazyLock<Database> = LazyLock::new(Database::empty);
static SERVER: LazyLock<Server> = LazyLock::new(|| server(&DATABASE, 30));

fn server(database: &Database, timeout_seconds: u32) -> Server {
    Server::start(Server::command().envs([
        ("DATABASE_URL", database.url.as_str()),
        ("BILLHOOK_STRIPE_URL", &stripe::URL),
        ("BILLHOOK_STRIPE_TIMEOUT_SECONDS", &timeout_seconds.to_string()),
        ("BILLHOOK_ENCRYPTION_KEY", ENCRYPTION_KEY),
    ]))
}

fn id(object: &Value) -> &str {
    object["lago_id"].as_str().unwrap()
}

/// A sandbox with a Stripe connection and a webhook endpoint.
pub struct Shop {
    pub tenant: Tenant,
    pub stripe: Stripe,
}

impl Deref for Shop {
    type Target = Tenant;

    fn deref(&self) -> &Tenant {
        &self.tenant
    }
}

impl Shop {
    fn on(server: &Server, test_clock_at: Option<&str>) -> Self {
        let shop = Self { tenant: server.tenant(test_clock_at), stripe: Stripe::open() };
        shop.listen(json!({"signature_algo": "hmac"}));
        let provider = json!({"code": "stripe", "name": "Stripe", "secret_key": shop.stripe.secret_key});
        shop.post("/payment_providers", json!({"payment_provider": provider})).ok();
        shop.add_on("setup", json!({}));
        shop
    }

    fn empty() -> Self {
        Self::on(&SERVER, Some(NOW))
    }

    fn new() -> Self {
        Self::empty().with_card()
    }

    /// Adds the customer `c1`, who is `cus_1` at Stripe and has the card `pm_1`.
    fn with_card(self) -> Self {
        self.stripe.put(json!({"id": "cus_1"}));
        self.stripe.put(json!({"id": "pm_1", "type": "card", "customer": "cus_1"}));
        self.customer(
            "c1",
            json!({"billing_configuration": {"payment_provider": "stripe", "provider_customer_id": "cus_1"}}),
        );
        eventually(|| self.methods().pop());
        self
    }

    fn methods(&self) -> Vec<Value> {
        self.get("/customers/c1/payment_methods").items()
    }

    /// A one-off invoice of 10.00 USD for `c1`. Unlike other writes, it does not wait for background work.
    fn issue(&self, changes: Value) -> Value {
        let invoice = json!({"external_customer_id": "c1", "currency": "USD", "fees": [{"add_on_code": "setup"}]});
        self.client.post("/invoices", json!({"invoice": merged(invoice, changes)})).object()
    }

    /// As [`Self::issue`], after the first attempt to collect it.
    fn bill(&self, changes: Value) -> Value {
        let invoice = self.issue(changes);
        self.settle();
        self.reread(&invoice)
    }

    /// Waits for first attempts, and says how many calls wait for another.
    fn settle(&self) -> Value {
        self.client.post("/test_clock", json!({"test_clock": {"now": self.now()}})).ok()["job_errors"].clone()
    }

    fn await_retries(&self) {
        eventually(|| (self.settle() == 0).then_some(()));
    }

    fn reread(&self, invoice: &Value) -> Value {
        self.get(&format!("/invoices/{}", id(invoice))).object()
    }

    /// The payment status and the amount paid.
    fn standing(&self, invoice: &Value) -> Value {
        let invoice = self.reread(invoice);
        json!([invoice["payment_status"], invoice["total_paid_amount_cents"]])
    }

    fn act_on(&self, invoice: &Value, action: &str) -> Reply {
        self.post(&format!("/invoices/{}/{action}", id(invoice)), json!({}))
    }

    fn pay_by_hand(&self, invoice: &Value, amount: i64) {
        let payment = json!({"invoice_id": id(invoice), "amount_cents": amount, "reference": "wire"});
        self.client.post("/payments", json!({"payment": payment})).ok();
        self.settle();
    }

    fn refund(&self, invoice: &Value, amount: i64) -> Value {
        let items = json!([{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": amount}]);
        let note =
            json!({"invoice_id": id(invoice), "reason": "order_change", "refund_amount_cents": amount, "items": items});
        let note = self.client.post("/credit_notes", json!({"credit_note": note})).object();
        self.settle();
        note
    }

    fn refund_status(&self, note: &Value) -> Value {
        self.get(&format!("/credit_notes/{}", id(note))).object()["refund_status"].clone()
    }

    /// Sends a new event, as Stripe would.
    pub fn tell(&self, event_type: &str, object: Value) {
        assert_eq!(self.deliver(&event(event_type, object), SIGNING_SECRET, 0), 200);
        self.settle();
    }

    /// Gives an intent another status, and tells of it.
    fn finish(&self, intent_id: &str, status: &str) {
        let outcome = if status == "requires_payment_method" { "payment_failed" } else { status };
        self.tell(&format!("payment_intent.{outcome}"), self.stripe.put(json!({"id": intent_id, "status": status})));
    }

    #[expect(clippy::disallowed_methods, reason = "signatures age on the real clock")]
    fn deliver(&self, event: &Value, secret: &str, age_seconds: i64) -> u16 {
        let time = chrono::Utc::now().timestamp() - age_seconds;
        let tag =
            hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()), format!("{time}.{event}").as_bytes());
        let hex: String = tag.as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
        let client = Client::new(self.client.base.replace("/api/v1", "/webhooks/stripe/"), None);
        let header = [("Stripe-Signature", &*format!("t={time},v1={hex}"))];
        let reply =
            client.send("POST", &format!("{}?code=stripe", self.id), &header, event.to_string().as_bytes()).unwrap();
        assert_eq!(reply.bytes, b"");
        reply.status
    }
}

fn event(event_type: &str, object: Value) -> Value {
    json!({"id": format!("evt_{}", uuid::Uuid::new_v4()), "type": event_type, "created": 1_741_000_000, "data": {"object": object}})
}
