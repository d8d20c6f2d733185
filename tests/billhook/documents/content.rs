use super::*;

#[test]
fn an_invoice_shows_both_parties_and_every_step_from_the_tiers_to_the_total() {
    let seller = json!({
        "legal_name": "Acme Ltd", "city": "Leeds", "zipcode": "LS1", "country": "GB", "net_payment_term": 30,
        "billing_configuration": {"invoice_footer": "Thank you"},
    });
    let metadata =
        json!([{"key": "Cost centre", "value": "7", "display_in_invoice": true}, {"key": "Hidden", "value": "8"}]);
    let acme = acme(seller, json!({"tax_identification_number": "US12", "metadata": metadata}));
    let section = json!({"name": "Bank", "code": "bank", "display_name": "Pay to", "details": "IBAN 1\nBIC 2"});
    acme.post("/invoice_custom_sections", json!({"invoice_custom_section": section})).ok();
    let _ = (acme.tax("City", 5.0), acme.tax("VAT", 20.0));
    acme.customer("c1", json!({"tax_codes": ["City", "VAT"], "invoice_custom_section_codes": ["bank"]}));
    let coupon = json!({"name": "Launch", "code": "launch", "coupon_type": "fixed_amount", "amount_cents": 1500,
                        "amount_currency": "USD", "frequency": "once", "expiration": "no_expiration"});
    acme.post("/coupons", json!({"coupon": coupon})).ok();
    acme.post("/applied_coupons", json!({"applied_coupon": {"external_customer_id": "c1", "coupon_code": "launch"}}))
        .ok();
    let wallet = json!({"external_customer_id": "c1", "currency": "USD", "rate_amount": "1", "granted_credits": "50"});
    acme.post("/wallets", json!({"wallet": wallet})).ok();

    let tiers = json!([
        {"from_value": 0, "to_value": 1000, "per_unit_amount": "0.1", "flat_amount": "5"},
        {"from_value": 1001, "to_value": null, "per_unit_amount": "0.025", "flat_amount": "0"},
    ]);
    let metric_id = &acme.metric("Calls", json!({}))["lago_id"];
    let charge = json!({"billable_metric_id": metric_id, "charge_model": "graduated", "properties": {"graduated_ranges": tiers}});
    acme.plan("Pro", json!({"charges": [charge]}));
    acme.subscribe("Pro", json!({"purchase_order_number": "PO-9"}));
    acme.event("Calls", json!({"v": 1400}));
    acme.clock("2026-04-01T01:00:00Z");

    let text = text_of(&acme.get("/invoices").items()[0]);
    assert_reads(
        &text,
        &[
            "|Invoice|",
            "|Invoice number|ACME-001-001|Purchase order|PO-9|Issue date|Apr 1, 2026|Payment term|30 days|Cost centre|7|",
            "|From|Bill to|Acme Ltd|Globex|Leeds, LS1|Tax ID US12|United Kingdom|",
            "|$200.00|Due May 1, 2026|",
            "|Mar 1, 2026 – Mar 31, 2026|Pro|1|$100.00|5% + 20%|$100.00|Calls|1,400|5% + 20%|$115.00|",
            "|From 0 to 1,000|1,000|$0.10|$100.00|From 0 to 1,000 · Flat fee|$5.00|1,001 and above|400|$0.025|$10.00|",
            "|Discount · Launch|−$15.00|Subtotal before tax|$200.00|VAT (20% of $200.00)|$40.00|City (5% of $200.00)|$10.00|",
            "|Subtotal with tax|$250.00|Free credits|−$50.00|Total|$200.00|Pay to|IBAN 1|BIC 2|Thank you|",
        ],
    );
    assert!(!text.contains("Hidden"));
}

#[test]
fn packages_volumes_percentages_groups_and_minimums_are_explained() {
    let acme = acme(json!({}), json!({}));
    let volume = json!([{"from_value": 0, "to_value": null, "per_unit_amount": "0.5", "flat_amount": "10"}]);
    let charges = [
        ("package", json!({"amount": "8", "package_size": 100, "free_units": 100}), 0),
        ("volume", json!({"volume_ranges": volume}), 0),
        ("percentage", json!({"rate": "2", "fixed_amount": "0.3"}), 0),
        ("standard", json!({"amount": "0.01", "pricing_group_keys": ["region"]}), 1000),
    ];
    let charge = |(model, properties, minimum): &(&str, Value, i64)| {
        let metric_id = &acme.metric(model, json!({}))["lago_id"];
        json!({"billable_metric_id": metric_id, "charge_model": model, "properties": properties, "min_amount_cents": minimum})
    };
    acme.plan("Pro", json!({"charges": Value::from_iter(charges.iter().map(charge))}));
    acme.subscribe("Pro", json!({}));
    charges.iter().for_each(|(code, ..)| drop(acme.event(code, json!({"v": 250, "region": "eu"}))));
    acme.clock("2026-04-01T01:00:00Z");

    assert_reads(
        &text_of(&acme.get("/invoices").items()[0]),
        &[
            "|package|250|$16.00|Free units|100|$0.00|$0.00|Packages of 100|2|$8.00|$16.00|",
            "|volume|250|$135.00|Volume price|250|$0.50|$125.00|Flat fee|$10.00|",
            "|percentage|250|$5.30|Rate on the amount|250|2%|$5.00|Fee per transaction|1|$0.30|$0.30|",
            "|standard · eu|250|$0.01|$2.50|standard · eu · Difference to the minimum spend|1|$7.50|$7.50|",
            "|Tax (0%)|$0.00|Total|$266.30|",
        ],
    );
}

#[test]
fn hundreds_of_lines_run_over_numbered_pages_that_each_repeat_the_header() {
    let acme = acme(json!({}), json!({}));
    let fees = (1..=300).map(|line| json!({"description": format!("Line {line}")}));
    let pages = pdf_pages(&one_off(&acme, fees.collect())["file_url"]);

    assert!(pages.len() > 5);
    for (page, number) in pages.iter().zip(1..) {
        assert!(!page.contains("|Line ") || page.contains("|Description|Units|Unit price|Amount|Setup|"), "{page}");
        assert!(page.ends_with(&format!("{number} / {}|", pages.len())), "{page}");
    }
    let lines: Vec<String> = (1..=300).map(|line| format!("|Line {line}|")).collect();
    assert_reads(&pages.concat(), &lines.iter().map(String::as_str).chain(["|Total|$3,000.00|"]).collect::<Vec<_>>());
}

#[test]
fn hostile_and_endless_text_is_printed_whole_as_text() {
    let name = r"Ωμέγα Жук Łódź 臺灣 ) Tj ET \ endstream <b>";
    let acme = acme(json!({}), json!({"name": name, "city": "bell\u{7}and 😀"}));
    let pages = pdf_pages(&one_off(&acme, json!([{"description": "ж".repeat(20_000)}]))["file_url"]);
    assert_reads(&pages[0], &[name, "|bell and \u{FFFD}|"]);
    assert!(pages.len() > 3);
    assert_eq!(pages.concat().matches('ж').count(), 20_000);
}

#[test]
fn a_document_is_in_the_customers_locale_or_else_the_billing_entitys() {
    let acme = acme(json!({"billing_configuration": {"document_locale": "fr"}}), json!({}));
    for (locale, title, date, total) in [
        (None, "Facture", "01/03/2026", "1 234,50 US$"),
        (Some("en"), "Invoice", "Mar 1, 2026", "$1,234.50"),
        (Some("de"), "Rechnung", "01.03.2026", "1.234,50 US$"),
        (Some("nb"), "Faktura", "01.03.2026", "1 234,50 US$"),
        (Some("sv"), "Faktura", "2026-03-01", "1 234,50 US$"),
        (Some("it"), "Fattura", "01/03/2026", "1.234,50 US$"),
        (Some("es"), "Factura", "01/03/2026", "1.234,50 US$"),
        (Some("pt-BR"), "Fatura", "01/03/2026", "US$ 1.234,50"),
        (Some("zh-TW"), "發票", "2026年3月1日", "US$1,234.50"),
    ] {
        acme.customer("c1", json!({"billing_configuration": {"document_locale": locale}}));
        let text = text_of(&one_off(&acme, json!([{"unit_amount_cents": 123_450}])));
        assert_reads(&text, &[&format!("|{title}|"), date, total]);
        assert!(!text.contains('\u{FFFD}'), "{text}");
    }
}

#[test]
fn the_title_and_the_notices_say_what_kind_of_invoice_it_is() {
    let australian = acme(json!({"country": "AU"}), json!({}));
    assert!(text_of(&one_off(&australian, json!([{}]))).starts_with("|Tax invoice|"));

    let with_partner = acme(json!({}), json!({"account_type": "partner"}));
    assert_reads(
        &text_of(&one_off(&with_partner, json!([{}]))),
        &["|Self-billing invoice|", "|From|Bill to|Globex|Acme|"],
    );

    let acme = acme(json!({}), json!({}));
    acme.tax("eu_reverse_charge", 0.0);
    let invoice = one_off(&acme, json!([{"tax_codes": ["eu_reverse_charge"]}]));
    act(&acme, "invoices", &invoice, "void").ok();
    assert_reads(&text_of(&invoice), &["|Voided|", "|Reverse charge: the recipient accounts for the VAT.|"]);

    let wallet = json!({"external_customer_id": "c1", "currency": "USD", "rate_amount": "2", "paid_credits": "50"});
    acme.post("/wallets", json!({"wallet": wallet})).ok();
    let purchase = text_of(&acme.get("/invoices?invoice_type=credit").items()[0]);
    assert_reads(&purchase, &["|Advance invoice|", "|Prepaid credits|50|$2.00|$100.00|Total|$100.00|"]);
}

#[test]
fn a_credit_note_and_a_receipt_refer_to_their_invoice() {
    let acme = acme(json!({}), json!({}));
    acme.tax("VAT", 20.0);
    let invoice = one_off(&acme, json!([{"tax_codes": ["VAT"]}]));

    assert_reads(
        &text_of(&credit(&acme, &invoice, 500, 600)),
        &[
            "|Credit note|",
            "|Credit note number|ACME-001-001-CN001|Invoice number|ACME-001-001|",
            "|Acme|Globex|$6.00|Credited to your balance|",
            "|Setup|20%|$5.00|",
            "|Subtotal before tax|$5.00|VAT (20% of $5.00)|$1.00|Total|$6.00|Credited to your balance|$6.00|",
        ],
    );
    assert_reads(
        &text_of(&pay(&acme, &invoice, 400)),
        &[
            "|Receipt|",
            "-RCPT-000001|Issue date|Mar 1, 2026|Payment reference|Wire 7|",
            "|Acme|Globex|$4.00|Paid Mar 1, 2026|",
            "|Invoice ACME-001-001|$12.00|",
            "|Amount paid|$4.00|",
        ],
    );
}

#[test]
fn later_changes_leave_the_file_as_it_was() {
    let acme = acme(json!({}), json!({}));
    let invoice = one_off(&acme, json!([{}]));
    let before = follow(&invoice["file_url"]).bytes;

    edit_entity(&acme, json!({"legal_name": "Renamed"}));
    acme.customer("c1", json!({"name": "Renamed", "billing_configuration": {"document_locale": "de"}}));
    acme.put("/add_ons/setup", json!({"add_on": {"name": "Renamed"}})).ok();
    pay(&acme, &invoice, 1000);
    acme.delete("/customers/c1").ok();
    assert!(follow(&invoice["file_url"]).bytes == before);
}

#[test]
fn a_recurring_metric_lists_its_changes_by_date() {
    let acme = acme(json!({}), json!({}));
    let metric_id = &acme.metric("Seats", json!({"recurring": true}))["lago_id"];
    let charge = json!({"billable_metric_id": metric_id, "charge_model": "standard", "properties": {"amount": "10"}});
    acme.plan("Pro", json!({"charges": [charge]}));
    acme.subscribe("Pro", json!({}));
    for (date, change) in [("03-20", 5), ("04-03", 2), ("04-03", 1), ("04-10", 4), ("04-10", -4), ("04-21", -2)] {
        acme.clock(&format!("2026-{date}T12:00:00Z"));
        acme.event("Seats", json!({"v": change}));
    }
    acme.clock("2026-05-01T01:00:00Z");
    let april = text_of(&acme.get("/invoices").items()[0]);
    assert_reads(&april, &["|Seats|6|", "|Apr 3, 2026|+3|Apr 21, 2026|"]);
    assert!(!april.contains("Mar 20"), "{april}");
}
