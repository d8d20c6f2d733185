use crate::support::*;

/// These fields of each row, with a month cut to `2026-01`.
fn report(acme: &Tenant, query: &str, fields: &[&str]) -> Value {
    let field = |row: &Value, name: &str| match name {
        "month" => json!(row[name].as_str().unwrap().strip_suffix("-01T00:00:00.000Z").unwrap()),
        _ => row[name].clone(),
    };
    let rows = acme.get(&format!("/analytics/{query}")).items();
    rows.iter().map(|row| Value::from_iter(fields.iter().map(|name| field(row, name)))).collect()
}

fn invoice(acme: &Tenant, customer: &str, cents: i64) -> Value {
    let fees = json!([{"add_on_code": "setup", "unit_amount_cents": cents}]);
    acme.post("/invoices", json!({"invoice": {"external_customer_id": customer, "fees": fees}})).object()
}

fn pay(acme: &Tenant, invoice: &Value, cents: i64) {
    let payment = json!({"invoice_id": invoice["lago_id"], "amount_cents": cents, "reference": "wire"});
    acme.post("/payments", json!({"payment": payment})).ok();
}

/// In January: 100.00 paid, 50.00 of which 20.00 is paid, and 70.00 EUR. In March: 10.00, and a refund of 30.00 on the
/// first. Three more invoices do not count.
fn quarter_of_invoices() -> (Tenant, Value) {
    let acme = Tenant::at("2026-01-10T00:00:00Z");
    acme.add_on("setup", json!({}));
    acme.customer("c1", json!({"currency": "USD", "net_payment_term": 30}));
    acme.customer("c2", json!({"currency": "EUR"}));
    acme.customer("partner", json!({"currency": "USD", "account_type": "partner"}));
    let (paid, partly_paid, _) = (invoice(&acme, "c1", 10_000), invoice(&acme, "c1", 5000), invoice(&acme, "c2", 7000));
    pay(&acme, &paid, 10_000);
    pay(&acme, &partly_paid, 2000);
    invoice(&acme, "partner", 1);
    for action in ["void", "lose_dispute"] {
        let id = invoice(&acme, "c1", 1)["lago_id"].clone();
        acme.post(&format!("/invoices/{}/{action}", id.as_str().unwrap()), json!({})).ok();
    }
    acme.clock("2026-03-10T00:00:00Z");
    invoice(&acme, "c1", 1000);
    let items = json!([{"fee_id": paid["fees"][0]["lago_id"], "amount_cents": 3000}]);
    let note = json!({"invoice_id": paid["lago_id"], "refund_amount_cents": 3000, "items": items});
    acme.post("/credit_notes", json!({"credit_note": note})).ok();
    (acme, partly_paid)
}

#[test]
fn gross_revenue_is_what_was_invoiced_less_refunds_in_the_invoices_month() {
    let (acme, _) = quarter_of_invoices();
    let gross = |query: &str| {
        report(&acme, &format!("gross_revenue?{query}"), &["month", "currency", "amount_cents", "invoices_count"])
    };
    let (euros, dollars, march) =
        (json!(["2026-01", "EUR", 7000, 1]), json!(["2026-01", "USD", 12_000, 2]), json!(["2026-03", "USD", 1000, 1]));
    for query in ["", "months=3", "months=99999999999", "billing_entity_code=acme", "billing_entity_code=unknown"] {
        assert_eq!(gross(query), json!([euros, dollars, march]), "{query}");
    }
    for query in ["months=2", "months=0", "months=many"] {
        assert_eq!(gross(query), json!([march]), "{query}");
    }
    assert_eq!(gross("currency=eur"), json!([euros]));
    assert_eq!(gross("external_customer_id=c1"), json!([dollars, march]));
    acme.post("/billing_entities", json!({"billing_entity": {"code": "idle", "name": "Idle"}})).ok();
    acme.delete("/customers/c2").ok();
    for query in ["external_customer_id=nobody", "external_customer_id=c2", "billing_entity_code=idle"] {
        assert_eq!(gross(query), json!([]), "{query}");
    }
    assert_eq!(report(&Tenant::at("2026-03-10T00:00:00Z"), "gross_revenue", &["month"]), json!([]));
}

#[test]
fn collection_is_by_payment_status_and_overdue_balances_by_due_date() {
    let (acme, partly_paid) = quarter_of_invoices();
    let fields = ["month", "payment_status", "currency", "amount_cents", "invoices_count"];
    assert_eq!(
        report(&acme, "invoice_collection", &fields),
        json!([
            ["2026-01", "pending", "EUR", 7000, 1],
            ["2026-01", "pending", "USD", 5000, 1],
            ["2026-01", "succeeded", "USD", 10_000, 1],
            ["2026-02", null, null, 0, 0],
            ["2026-03", "pending", "USD", 1000, 1],
        ])
    );
    assert_eq!(report(&acme, "invoice_collection?currency=EUR", &["month"]), json!([["2026-01"]]));

    let overdue = report(&acme, "overdue_balance?currency=USD", &["month", "amount_cents", "lago_invoice_ids"]);
    assert_eq!(overdue, json!([["2026-02", 3000, [partly_paid["lago_id"]]]]));
}

#[test]
fn mrr_includes_tax_sums_weekly_subscribers_and_spreads_a_quarter() {
    let acme = Tenant::at("2026-03-01T00:00:00Z");
    acme.tax("vat", 20.0);
    acme.clock("2026-04-01T00:00:00Z");
    acme.plan("monthly", json!({"pay_in_advance": true, "tax_codes": ["vat"]}));
    acme.plan(
        "weekly",
        json!({"pay_in_advance": true, "interval": "weekly", "amount_cents": 1000, "amount_currency": "EUR"}),
    );
    acme.plan(
        "quarterly",
        json!({"pay_in_advance": true, "interval": "quarterly", "amount_cents": 9100, "amount_currency": "GBP"}),
    );
    for (id, plan) in [("a", "monthly"), ("b", "weekly"), ("c", "weekly"), ("d", "quarterly")] {
        acme.subscribe(plan, json!({"external_customer_id": id, "external_id": id, "billing_time": "anniversary"}));
    }
    acme.clock("2026-06-20T00:00:00Z");
    assert_eq!(
        report(&acme, "mrr", &["month", "currency", "amount_cents"]),
        json!([
            ["2026-03", null, null],
            ["2026-04", "EUR", 8660],
            ["2026-04", "GBP", 3044],
            ["2026-04", "USD", 12_000],
            ["2026-05", "EUR", 8660],
            ["2026-05", "GBP", 3044],
            ["2026-05", "USD", 12_000],
            ["2026-06", "EUR", 8660],
            ["2026-06", "GBP", 3012],
            ["2026-06", "USD", 12_000],
        ])
    );
    assert_eq!(report(&acme, "mrr?months=1&currency=gbp", &["month", "amount_cents"]), json!([["2026-06", 3012]]));
}

/// A company in New York uses 10 `calls` at 2.00 in January and 30 in February, and on 4 February 5 `texts` at 1.00,
/// which are paid in advance without an invoice.
fn two_months_of_usage() -> Tenant {
    let acme = Tenant::at("2026-01-01T12:00:00Z");
    let charge = |code, amount| {
        let metric_id = &acme.metric(code, json!({}))["lago_id"];
        json!({"billable_metric_id": metric_id, "charge_model": "standard", "properties": {"amount": amount}})
    };
    let texts = merged(charge("texts", "1"), json!({"pay_in_advance": true, "invoiceable": false}));
    acme.plan("pro", json!({"amount_cents": 0, "charges": [charge("calls", "2"), texts]}));
    acme.customer("c1", json!({"timezone": "America/New_York", "country": "US", "customer_type": "company"}));
    acme.subscribe("pro", json!({}));
    acme.event("calls", json!({"v": 10}));
    acme.clock("2026-02-05T02:00:00Z");
    acme.event("calls", json!({"v": 30}));
    acme.event("texts", json!({"v": 5}));
    acme.clock("2026-03-02T00:00:00Z");
    acme
}

#[test]
fn invoiced_usage_is_by_the_month_of_the_fee_and_fees_without_an_invoice_are_gross_revenue() {
    let acme = two_months_of_usage();
    let invoiced = report(&acme, "invoiced_usage", &["month", "code", "amount_cents"]);
    assert_eq!(invoiced, json!([["2026-03", "calls", 6000], ["2026-02", "calls", 2000]]));
    let gross = report(&acme, "gross_revenue", &["month", "amount_cents", "invoices_count"]);
    assert_eq!(gross, json!([["2026-02", 2500, 1], ["2026-03", 6000, 1]]));
}

#[test]
fn usage_falls_on_the_local_day_that_ends_its_period_or_that_of_its_event() {
    let acme = two_months_of_usage();
    let fields = ["start_of_period_dt", "end_of_period_dt", "billable_metric_code", "units", "amount_cents"];
    let usage = |query: &str| report(&acme, &format!("usage?{query}"), &fields);
    let all = json!([
        ["2026-01-31", "2026-01-31", "calls", "10.0", 2000],
        ["2026-02-04", "2026-02-04", "texts", "5.0", 500],
        ["2026-02-28", "2026-02-28", "calls", "30.0", 6000],
    ]);
    let matching = "currency=usd&customer_type=company&customer_country=us&external_customer_id=c1\
                    &external_subscription_id=s1&plan_code=pro&is_billable_metric_recurring=false";
    assert_eq!([usage(""), usage(matching)], [all.clone(), all]);
    for (query, row) in [
        (
            "time_granularity=weekly&from_date=2026-02-01&to_date=2026-02-04",
            json!(["2026-02-02", "2026-02-08", "texts", "5.0", 500]),
        ),
        ("time_granularity=monthly&to_date=2026-01-31", json!(["2026-01-01", "2026-01-31", "calls", "10.0", 2000])),
        (
            "time_granularity=yearly&billable_metric_code=calls",
            json!(["2026-01-01", "2026-12-31", "calls", "40.0", 8000]),
        ),
    ] {
        assert_eq!(usage(query), json!([row]), "{query}");
    }
    let others = "currency=EUR customer_type=individual customer_country=FR external_customer_id=c2 \
                  external_subscription_id=s2 plan_code=other is_billable_metric_recurring=true";
    others.split(' ').for_each(|query| assert_eq!(usage(query), json!([]), "{query}"));

    acme.delete("/billable_metrics/texts").ok();
    assert_eq!(acme.get("/analytics/usage").each("is_billable_metric_deleted"), json!([false, true, false]));
    acme.get("/analytics/usage?time_granularity=hourly").invalid("time_granularity", "value_is_invalid");
    acme.get("/analytics/usage?from_date=soon").invalid("from_date", "invalid_date");
}
