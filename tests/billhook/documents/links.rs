use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::*;

#[test]
fn download_answers_at_once_with_the_link_and_refuses_xml() {
    let (acme, stranger) = (acme(json!({}), json!({})), Tenant::at("2026-03-01T00:00:00Z"));
    let invoice = one_off(&acme, json!([{}]));
    let (note, receipt) = (credit(&acme, &invoice, 100, 100), pay(&acme, &invoice, 100));
    for (kind, document) in [("invoice", invoice), ("credit_note", note), ("payment_receipt", receipt)] {
        let (collection, number) = (format!("{kind}s"), document["number"].as_str().unwrap());
        for action in ["download", "download_pdf"] {
            assert_eq!(act(&acme, &collection, &document, action).object()["file_url"], document["file_url"]);
            act(&stranger, &collection, &document, action).not_found(kind);
        }
        act(&acme, &collection, &document, "download_xml").refused(405, "e_invoicing_not_supported");
        let headers = follow(&document["file_url"]).headers;
        assert_eq!(headers["content-disposition"], format!("inline; filename=\"{number}.pdf\""));
    }
}

#[test]
fn a_draft_has_no_file_until_it_is_finalized() {
    let acme = acme(json!({}), json!({"billing_configuration": {"invoice_grace_period": 3}}));
    acme.plan("pro", json!({"pay_in_advance": true}));
    acme.subscribe("pro", json!({}));
    let draft = acme.get("/invoices").items().remove(0);
    assert_eq!(draft["file_url"], Value::Null);
    act(&acme, "invoices", &draft, "download").not_found("invoice");

    acme.clock("2026-03-05T00:00:00Z");
    assert_reads(&text_of(&act(&acme, "invoices", &draft, "download").object()), &["|ACME-001-001|"]);
}

#[test]
fn only_the_whole_token_opens_a_file() {
    let acme = acme(json!({}), json!({}));
    let invoice = one_off(&acme, json!([{}]));
    let (address, token) = invoice["file_url"].as_str().unwrap().split_once("?token=").unwrap();
    let portal = acme.get("/customers/c1/portal_url").object();
    let portal_token = portal["portal_url"].as_str().unwrap().rsplit('/').next().unwrap();
    for wrong in ["", &token[1..], &token.to_lowercase(), invoice["lago_id"].as_str().unwrap(), portal_token] {
        follow(&json!(format!("{address}?token={wrong}"))).not_found("link");
    }
}

#[test]
fn a_document_is_announced_as_generated_once() {
    let acme = acme(json!({}), json!({}));
    let logged = || acme.get("/activity_logs?activity_types[]=invoice.generated").items().len();
    let unheard = one_off(&acme, json!([{}]));
    assert_eq!(logged(), 0);
    for _ in 0..2 {
        act(&acme, "invoices", &unheard, "download").ok();
        assert_eq!(logged(), 1);
    }

    let _receiver = acme.listen(json!({}));
    let invoice = one_off(&acme, json!([{}]));
    let (note, receipt) = (credit(&acme, &invoice, 100, 100), pay(&acme, &invoice, 100));
    for (kind, document) in [("invoice", invoice), ("credit_note", note), ("payment_receipt", receipt)] {
        let sent = || json!(acme.webhooks(&format!("{kind}.generated")));
        assert_has(&sent(), json!([{"file_url": document["file_url"]}]));
        act(&acme, &format!("{kind}s"), &document, "download").ok();
        assert_has(&sent(), json!([{"file_url": document["file_url"]}]));
    }
}

#[test]
fn a_logo_is_served_and_printed_until_it_is_removed() {
    let mut picture = Vec::new();
    let mut encoder = png::Encoder::new(&mut picture, 2, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&[255, 0, 0, 255, 0, 0, 0, 0]).unwrap();
    let acme = acme(json!({"logo": format!("data:image/png;base64,{}", STANDARD.encode(&picture))}), json!({}));
    let invoice = one_off(&acme, json!([{}]));
    let is_printed = || String::from_utf8_lossy(&follow(&invoice["file_url"]).bytes).contains("/Subtype /Image");

    let url = edit_entity(&acme, json!({"city": "Leeds"}))["logo_url"].clone();
    let served = follow(&url);
    assert!(served.bytes == picture && served.headers["content-type"] == "image/png" && is_printed());

    edit_entity(&acme, json!({"logo": "data:image/png;base64,AAAA"}));
    assert!(!is_printed() && text_of(&invoice).starts_with("|Invoice|Acme|"));

    assert_eq!(edit_entity(&acme, json!({"logo": null}))["logo_url"], Value::Null);
    follow(&url).not_found("logo");
}

#[test]
fn links_start_with_the_public_url_and_work_on_every_replica() {
    let acme = acme(json!({}), json!({}));
    let mut command = Server::command();
    command.env("DATABASE_URL", &Server::shared_database().url).env("BILLHOOK_PUBLIC_URL", "https://billing.example/");
    let replica = Server::start(&mut command);
    let invoice = one_off(&acme.via(&replica), json!([{}]));
    let path = invoice["file_url"].as_str().unwrap().strip_prefix("https://billing.example").unwrap();
    assert_eq!(Server::shared().client(path, None).get("").status, 200);
}

#[test]
fn a_font_file_that_cannot_be_used_stops_the_start() {
    let not_a_font = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let output = Server::command().env("BILLHOOK_PDF_FONTS", not_a_font).arg("openapi").output().unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("Cargo.toml is not a TrueType or OpenType font"));
}
