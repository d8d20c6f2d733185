//! Coupons, credit notes and wallets, told as stories about the customer `c1`.

mod coupons;
mod notes;
mod top_ups;
mod wallets;

use crate::support::*;

const NOW: &str = "2025-03-01T10:00:00Z";

/// A tenant with the customer `c1`, and the plan `p` of 100.00 a month in advance.
fn shop() -> Tenant {
    let acme = Tenant::at(NOW);
    acme.customer("c1", json!({"currency": "USD"}));
    acme.plan("p", json!({"pay_in_advance": true}));
    acme
}

fn path(collection: &str, object: &Value, action: &str) -> String {
    format!("/{collection}/{}{action}", object["lago_id"].as_str().unwrap())
}

impl Tenant {
    /// 10.00 USD, once.
    pub fn coupon(&self, code: &str, changes: Value) -> Reply {
        let defaults = json!({
            "name": code, "code": code, "coupon_type": "fixed_amount", "frequency": "once",
            "amount_cents": 1000, "amount_currency": "USD",
        });
        self.post("/coupons", json!({"coupon": merged(defaults, changes)}))
    }

    pub fn apply_coupon(&self, code: &str) -> Reply {
        self.post("/applied_coupons", json!({"applied_coupon": {"external_customer_id": "c1", "coupon_code": code}}))
    }

    /// At 1.00 USD a credit.
    pub fn wallet(&self, code: &str, changes: Value) -> Value {
        let defaults = json!({"external_customer_id": "c1", "code": code, "currency": "USD", "rate_amount": "1"});
        self.post("/wallets", json!({"wallet": merged(defaults, changes)})).object()
    }

    pub fn transact(&self, wallet: &Value, credits: Value) -> Reply {
        let transaction = merged(json!({"wallet_id": wallet["lago_id"]}), credits);
        self.post("/wallet_transactions", json!({"wallet_transaction": transaction}))
    }

    /// A wallet's balance and its ongoing balance.
    fn balances(&self, wallet: &Value) -> [i64; 2] {
        let wallet = self.get(&path("wallets", wallet, "")).object();
        ["balance_cents", "ongoing_balance_cents"].map(|key| wallet[key].as_i64().unwrap())
    }

    /// A note for this amount of the invoice's first fee, all in one part.
    fn note_on(&self, invoice: &Value, part: &str, amount: i64) -> Reply {
        let items = json!([{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": amount}]);
        let note = json!({"invoice_id": invoice["lago_id"], format!("{part}_amount_cents"): amount, "items": items});
        self.post("/credit_notes", json!({"credit_note": note}))
    }

    fn pay(&self, invoice_id: &Value, amount: i64) -> Reply {
        self.post(
            "/payments",
            json!({"payment": {"invoice_id": invoice_id, "amount_cents": amount, "reference": "wire"}}),
        )
    }

    /// The total of every invoice, oldest first.
    fn totals(&self) -> Value {
        self.invoices().iter().map(|invoice| invoice["total_amount_cents"].clone()).collect()
    }
}

#[test]
fn coupons_come_before_tax_then_credit_notes_then_wallets() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    acme.note_on(&acme.invoices()[0], "credit", 3000).ok();
    acme.tax("vat", 20.0);
    acme.customer("c1", json!({"tax_codes": ["vat"]}));
    acme.coupon("gift", json!({})).ok();
    acme.apply_coupon("gift").ok();
    acme.wallet("w", json!({"granted_credits": "50"}));
    acme.clock("2025-04-01T10:00:00Z");
    assert_has(
        &acme.invoices()[1],
        json!({
            "coupons_amount_cents": 1000, "taxes_amount_cents": 1800, "credit_notes_amount_cents": 3000,
            "prepaid_granted_credit_amount_cents": 5000, "total_amount_cents": 2800,
        }),
    );
}

#[test]
fn a_preview_counts_credits_and_spends_none() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"granted_credits": "50"}));
    acme.coupon("gift", json!({})).ok();
    let coupons = json!([{"code": "gift"}, {"code": "idea", "coupon_type": "percentage", "percentage_rate": "10"}]);
    let request = json!({"customer": {"external_id": "c1"}, "plan_code": "p", "coupons": coupons});
    let totals = |coupons, total| json!({"coupons_amount_cents": coupons, "total_amount_cents": total});
    assert_has(&acme.post("/invoices/preview", request.clone()).object(), totals(1900, 3100));

    acme.apply_coupon("gift").ok();
    assert_has(&acme.post("/invoices/preview", request).object(), totals(1000, 4000));
    assert_eq!(acme.balances(&wallet), [5000, 5000]);
    assert_eq!(acme.get("/applied_coupons").each("amount_cents_remaining"), json!([1000]));
}
