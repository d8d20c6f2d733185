use super::path;
use crate::support::*;

fn shop() -> Tenant {
    let acme = Tenant::at("2025-03-10T10:00:00Z");
    acme.tax("vat", 20.0);
    acme.add_on("book", json!({"tax_codes": ["vat"]}));
    acme.customer("c1", json!({"currency": "USD", "net_payment_term": 2}));
    acme
}

fn sell(acme: &Tenant, customer: &str, fee: Value) -> Reply {
    acme.post(
        "/invoices",
        json!({"invoice": {"external_customer_id": customer, "fees": [merged(json!({"add_on_code": "book"}), fee)]}}),
    )
}

fn pay(acme: &Tenant, invoice: &Value, amount: i64) -> Reply {
    acme.post(
        "/payments",
        json!({"payment": {"invoice_id": invoice["lago_id"], "amount_cents": amount, "reference": "wire"}}),
    )
}

#[test]
fn a_refused_invoice_uses_no_number() {
    let acme = shop();
    sell(&acme, "nobody", json!({})).not_found("customer");
    sell(&acme, "c1", json!({"add_on_code": "none"})).not_found("add_on");
    sell(&acme, "c1", json!({"units": -1})).invalid("units", "value_is_out_of_range");
    sell(&acme, "c1", json!({"units": "1e15"})).invalid("units", "value_is_out_of_range");
    sell(&acme, "c1", json!({"from_datetime": "2025-03-01"})).invalid("boundaries", "values_are_invalid");
    let invoice = sell(&acme, "c1", json!({"units": "2.5", "unit_amount_cents": 333})).object();
    assert_has(&invoice, json!({"sequential_id": 1, "fees_amount_cents": 833, "total_amount_cents": 1000}));
}

#[test]
fn numbering_by_billing_entity_goes_on_from_the_invoices_that_exist() {
    let acme = shop();
    acme.customer("c2", json!({"currency": "USD"}));
    acme.put("/billing_entities/acme", json!({"billing_entity": {"document_number_prefix": "inv"}})).ok();
    assert_eq!(sell(&acme, "c2", json!({})).object()["number"], "INV-002-001");
    acme.put("/billing_entities/acme", json!({"billing_entity": {"document_numbering": "per_billing_entity"}})).ok();
    assert_eq!(sell(&acme, "c1", json!({})).object()["number"], "INV-202503-002");
    acme.clock("2025-04-01T00:00:00Z");
    assert_has(&sell(&acme, "c2", json!({})).object(), json!({"number": "INV-202504-003", "sequential_id": 2}));
}

#[test]
fn an_invoice_is_overdue_from_the_day_after_its_due_date_until_it_is_paid() {
    let acme = shop();
    let invoice = sell(&acme, "c1", json!({})).object();
    let state = || acme.get(&path(&invoice, "")).object();
    acme.clock("2025-03-12T23:59:59Z");
    assert_eq!(state()["payment_overdue"], false);
    acme.clock("2025-03-13T00:00:00Z");
    pay(&acme, &invoice, 200).ok();
    assert_has(&state(), json!({"payment_overdue": true, "payment_status": "pending", "total_due_amount_cents": 1000}));
    pay(&acme, &invoice, 1001).invalid("amount_cents", "value_is_out_of_range");
    pay(&acme, &invoice, 1000).ok();
    assert_has(
        &state(),
        json!({"payment_overdue": false, "payment_status": "succeeded", "fees": [{"payment_status": "succeeded"}]}),
    );
}

#[test]
fn a_voided_invoice_keeps_its_amounts_and_owes_nothing() {
    let acme = shop();
    let invoice = sell(&acme, "c1", json!({})).object();
    let too_much = json!({"generate_credit_note": true, "refund_amount": 1});
    acme.post(&path(&invoice, "/void"), too_much)
        .invalid("credit_refund_amount", "total_amount_exceeds_invoice_amount");
    let voided =
        acme.post(&path(&invoice, "/void"), json!({"generate_credit_note": true, "credit_amount": 300})).object();
    assert_has(&voided, json!({"status": "voided", "total_amount_cents": 1200, "total_due_amount_cents": 0}));
    let notes = json!([{"total_amount_cents": 900, "credit_status": "voided"}, {"total_amount_cents": 300, "balance_amount_cents": 300}]);
    assert_has(&acme.get("/credit_notes").object(), notes);
    acme.post(&path(&invoice, "/void"), json!({})).refused(405, "not_voidable");
    pay(&acme, &invoice, 1).refused(403, "feature_unavailable");
}

#[test]
fn a_credit_note_cannot_give_back_more_than_there_is() {
    let acme = shop();
    let invoice = sell(&acme, "c1", json!({})).object();
    let credit = |item: i64, parts: Value| {
        let note = json!({"invoice_id": invoice["lago_id"], "items": [{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": item}]});
        acme.post("/credit_notes", json!({"credit_note": merged(note, parts)}))
    };
    credit(500, json!({"credit_amount_cents": 500})).invalid("base", "does_not_match_item_amounts");
    credit(500, json!({"refund_amount_cents": 600})).invalid("refund_amount_cents", "cannot_refund_unpaid_invoice");
    assert_has(
        &credit(500, json!({"offset_amount_cents": 600})).object(),
        json!({"taxes_amount_cents": 100, "sequential_id": 1}),
    );
    credit(501, json!({"credit_amount_cents": 601})).invalid("amount_cents", "higher_than_remaining_fee_amount");
    credit(500, json!({"offset_amount_cents": 600})).ok();
    assert_has(
        &acme.get(&path(&invoice, "")).object(),
        json!({"payment_status": "succeeded", "total_due_amount_cents": 0}),
    );
}

#[test]
fn the_list_is_filtered_by_customer_amount_status_text_and_metadata() {
    let acme = shop();
    acme.customer("c2", json!({"currency": "USD", "name": "100% Otter"}));
    let first = sell(&acme, "c1", json!({})).object();
    sell(&acme, "c2", json!({"units": 2})).ok();
    acme.put(
        &path(&first, ""),
        json!({"invoice": {"payment_status": "failed", "metadata": [{"key": "po", "value": "7"}]}}),
    )
    .ok();
    for (query, totals) in [
        ("external_customer_id=c2", json!([2400])),
        ("amount_from=1200&amount_to=2399", json!([1200])),
        ("payment_status=failed", json!([1200])),
        ("statuses[]=draft", json!([])),
        ("search_term=0%25%20otter", json!([2400])),
        ("metadata[po]=7", json!([1200])),
        ("metadata[po]=", json!([2400])),
        ("issuing_date_from=someday", json!([2400, 1200])),
    ] {
        assert_eq!(acme.get(&format!("/invoices?{query}")).each("total_amount_cents"), totals, "{query}");
    }
    assert_eq!(acme.get("/fees?fee_type=add_on&payment_status=failed").each("amount_cents"), json!([1000]));
}
