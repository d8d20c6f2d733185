//! Makes up the life of one customer from a seed, and plays it.

use chrono::{DateTime, TimeDelta, Utc};
use fastrand::Rng;

use super::{cents, list};
use crate::support::*;

const TIMEZONES: [&str; 6] =
    ["UTC", "Asia/Tokyo", "America/Los_Angeles", "Europe/Paris", "Asia/Kathmandu", "America/Santiago"];
const PLANS: [&str; 3] = ["a", "b", "c"];

pub struct Life {
    seed: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    OneJump,
    ShortJumps,
}

pub struct Played {
    pub tenant: Tenant,
    /// The tags of the events that were sent while the subscription was active.
    pub events: Vec<String>,
    rng: Rng,
    now: DateTime<Utc>,
    pace: Pace,
}

impl Life {
    pub fn random(seed: u64) -> Self {
        Self { seed }
    }

    pub fn play(&self, pace: Pace) -> Played {
        let mut rng = Rng::with_seed(self.seed);
        let now = DateTime::from_timestamp(rng.i64(1_700_000_000..1_780_000_000), 0).unwrap();
        let mut life = Played { tenant: Tenant::at(&now.to_rfc3339()), events: Vec::new(), rng, now, pace };
        life.set_up();
        for _ in 0..24 {
            let gap = life.pick(&[0, 3600, 86_400, 40 * 86_400]);
            let seconds = life.rng.i64(0..=gap);
            life.wait(TimeDelta::seconds(seconds));
            life.act();
        }
        // A trailing termination and the longest grace period leave nothing unbilled.
        drop(life.tenant.delete("/subscriptions/s1"));
        life.wait(TimeDelta::days(5));
        life
    }
}

impl Played {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn wait(&mut self, time: TimeDelta) {
        let steps = if self.pace == Pace::ShortJumps { 5 } else { 1 };
        for step in 1..=steps {
            self.tenant.clock(&(self.now + TimeDelta::seconds(time.num_seconds() * step / steps)).to_rfc3339());
        }
        self.now += time;
    }

    fn set_up(&mut self) {
        self.tenant.tax("vat", 7.25);
        // Each event is a pricing group of its own, so every fee names the event that it bills.
        let charge =
            self.tenant.unit_charge("calls", json!({"properties": {"amount": "0.37", "pricing_group_keys": ["tag"]}}));
        for code in PLANS {
            let thresholds =
                if self.rng.u8(..4) == 0 { json!([{"amount_cents": 2500, "recurring": true}]) } else { json!([]) };
            let plan = json!({
                "interval": self.pick(&["weekly", "monthly", "monthly", "quarterly", "semiannual", "yearly"]),
                "amount_cents": self.rng.i64(0..20_000),
                "pay_in_advance": self.rng.bool(),
                "trial_period": self.pick(&[0, 0, 3, 45]),
                "bill_charges_monthly": self.rng.bool(),
                "bill_fixed_charges_monthly": self.rng.bool(),
                "usage_thresholds": thresholds,
                "charges": [charge],
            });
            self.tenant.plan(code, plan);
        }
        let terms = json!({"invoice_grace_period": self.pick(&[0, 0, 3])});
        let customer = json!({"currency": "USD", "timezone": self.pick(&TIMEZONES), "tax_codes": ["vat"], "billing_configuration": terms});
        self.tenant.customer("c1", customer);
        self.assign_plan();
    }

    fn act(&mut self) {
        match self.rng.u8(..20) {
            0..=8 => self.send_event(),
            9..=12 => self.assign_plan(),
            13 => drop(self.tenant.delete("/subscriptions/s1")),
            14 => {
                let timezone = self.pick(&TIMEZONES);
                self.tenant.customer("c1", json!({"timezone": timezone}));
            }
            15 => self.apply_coupon(),
            16 | 17 => self.grant_credits(),
            18 => self.credit_an_invoice(),
            _ => self.void_an_invoice(),
        }
    }

    fn assign_plan(&mut self) {
        let ending_at = (self.rng.u8(..4) == 0).then(|| self.now + TimeDelta::days(self.rng.i64(3..70)));
        let changes = json!({"billing_time": self.pick(&["calendar", "anniversary"]), "ending_at": ending_at});
        let code = self.pick(&PLANS);
        self.tenant.subscribe(code, changes);
    }

    fn send_event(&mut self) {
        let (tag, units) = (format!("e{}", self.events.len()), self.rng.u32(1..90));
        if self.tenant.get("/subscriptions/s1").status == 200 {
            self.tenant.event("calls", json!({"v": units, "tag": tag}));
            self.events.push(tag);
        }
    }

    fn apply_coupon(&mut self) {
        let code = format!("off{}", self.rng.u64(..));
        let coupon = json!({
            "name": code, "code": code, "coupon_type": "fixed_amount", "frequency": "once", "expiration": "no_expiration",
            "amount_cents": self.rng.i64(1..9000), "amount_currency": "USD",
        });
        self.tenant.post("/coupons", json!({"coupon": coupon})).ok();
        self.tenant
            .post("/applied_coupons", json!({"applied_coupon": {"external_customer_id": "c1", "coupon_code": code}}))
            .ok();
    }

    fn grant_credits(&mut self) {
        let credits = json!({"granted_credits": self.rng.u32(1..80).to_string()});
        let reply = match self.tenant.get("/wallets?external_customer_id=c1").items().first() {
            Some(wallet) => self.tenant.post(
                "/wallet_transactions",
                json!({"wallet_transaction": merged(credits, json!({"wallet_id": wallet["lago_id"]}))}),
            ),
            None => {
                let wallet = json!({"external_customer_id": "c1", "currency": "USD", "rate_amount": "1.5"});
                self.tenant.post("/wallets", json!({"wallet": merged(wallet, credits)}))
            }
        };
        reply.ok();
    }

    fn any_finalized_invoice(&mut self) -> Option<Value> {
        let (mut invoices, draw) = (self.tenant.invoices(), self.rng.usize(..));
        invoices.retain(|invoice| invoice["status"] == "finalized" && cents(invoice, "fees_amount_cents") > 0);
        invoices.get(draw.checked_rem(invoices.len())?).cloned()
    }

    /// Asks for a third of the first fee, which is refused if that much is not left.
    fn credit_an_invoice(&mut self) {
        let Some(invoice) = self.any_finalized_invoice() else { return };
        let fee = &list(&invoice, "fees")[0];
        let items = json!([{"fee_id": fee["lago_id"], "amount_cents": cents(fee, "amount_cents") / 3}]);
        let note = json!({"invoice_id": invoice["lago_id"], "items": items});
        let estimate = self.tenant.post("/credit_notes/estimate", json!({"credit_note": note}));
        let credit =
            json!({"credit_amount_cents": estimate.body["estimated_credit_note"]["max_creditable_amount_cents"]});
        let status = self.tenant.post("/credit_notes", json!({"credit_note": merged(note, credit)})).status;
        assert!(matches!(status, 200 | 422), "{status}");
    }

    fn void_an_invoice(&mut self) {
        if let Some(invoice) = self.any_finalized_invoice() {
            self.tenant.post(&format!("/invoices/{}/void", invoice["lago_id"].as_str().unwrap()), json!({})).ok();
        }
    }
}
