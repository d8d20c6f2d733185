mod content;
mod links;

use crate::support::*;

/// A tenant with the prefix `ACME`, the add-on `setup` and the customer `c1`.
fn acme(entity: Value, customer: Value) -> Tenant {
    let acme = Tenant::at("2026-03-01T00:00:00Z");
    edit_entity(&acme, merged(json!({"document_number_prefix": "ACME"}), entity));
    acme.add_on("setup", json!({"name": "Setup"}));
    acme.customer("c1", merged(json!({"name": "Globex", "currency": "USD"}), customer));
    acme
}

fn edit_entity(acme: &Tenant, changes: Value) -> Value {
    acme.put("/billing_entities/acme", json!({"billing_entity": changes})).object()
}

/// An invoice of these fees of the add-on.
fn one_off(acme: &Tenant, fees: Value) -> Value {
    let fees = fees.as_array().unwrap().iter().map(|fee| merged(json!({"add_on_code": "setup"}), fee.clone()));
    acme.post("/invoices", json!({"invoice": {"external_customer_id": "c1", "fees": Value::from_iter(fees)}})).object()
}

fn credit(acme: &Tenant, invoice: &Value, item_cents: i64, total_cents: i64) -> Value {
    let items = json!([{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": item_cents}]);
    let note = json!({"invoice_id": invoice["lago_id"], "credit_amount_cents": total_cents, "items": items});
    acme.post("/credit_notes", json!({"credit_note": note})).object()
}

/// Gives the receipt.
fn pay(acme: &Tenant, invoice: &Value, cents: i64) -> Value {
    let payment = json!({"invoice_id": invoice["lago_id"], "amount_cents": cents, "reference": "Wire 7"});
    acme.post("/payments", json!({"payment": payment})).ok();
    acme.get("/payment_receipts").items().remove(0)
}

fn act(acme: &Tenant, collection: &str, document: &Value, action: &str) -> Reply {
    acme.post(&format!("/{collection}/{}/{action}", document["lago_id"].as_str().unwrap()), json!({}))
}

fn text_of(document: &Value) -> String {
    pdf_pages(&document["file_url"]).concat()
}
