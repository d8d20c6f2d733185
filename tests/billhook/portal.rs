use crate::support::*;

/// The customer `c1`, on 100.00 a month in advance and 2.00 a call, since 1 April.
fn subscribed(server: &Server) -> Tenant {
    let acme = server.tenant(Some("2026-04-01T00:00:00Z"));
    let metric_id = &acme.metric("calls", json!({"name": "Calls"}))["lago_id"];
    let charge = json!({"billable_metric_id": metric_id, "charge_model": "standard", "properties": {"amount": "2"}});
    acme.plan("pro", json!({"name": "Pro", "pay_in_advance": true, "charges": [charge]}));
    acme.customer("c1", json!({"name": "Globex"}));
    acme.subscribe("pro", json!({}));
    acme
}

fn wallet(acme: &Tenant, customer: &str) -> Value {
    let wallet = json!({"external_customer_id": customer, "currency": "USD", "rate_amount": "2", "granted_credits": "40",
                        "paid_top_up_min_amount_cents": 1000});
    acme.post("/wallets", json!({"wallet": wallet})).object()
}

struct Portal(Client);

impl Portal {
    fn of(acme: &Tenant, customer: &str) -> Self {
        let link = acme.get(&format!("/customers/{customer}/portal_url")).object();
        Self(Client::new(link["portal_url"].as_str().unwrap().to_owned(), None))
    }

    fn html(&self, query: &str) -> String {
        let reply = self.0.get(query);
        assert_eq!(reply.status, 200);
        String::from_utf8(reply.bytes).unwrap()
    }

    /// Gives the notice that the form ends with, or else the status.
    fn submit(&self, form: &str, fields: &str) -> String {
        let reply = self.0.send("POST", form, &[], fields.as_bytes()).unwrap();
        let location = reply.headers.get("location").map(|location| location.to_str().unwrap());
        location.map_or(reply.status.to_string(), |location| location.rsplit('=').next().unwrap().to_owned())
    }

    fn first_file(&self) -> Value {
        let html = self.html("");
        let path = html.split("href=\"..").nth(1).unwrap().split('"').next().unwrap();
        json!(format!("{}{path}", Server::shared().url))
    }
}

#[test]
fn the_portal_shows_subscriptions_usage_wallets_and_invoices() {
    let acme = subscribed(Server::shared());
    wallet(&acme, "c1");
    acme.event("calls", json!({"v": 15}));
    acme.clock("2026-04-10T12:00:00Z");
    let portal = Portal::of(&acme, "c1");
    assert_reads(
        &portal.html(""),
        &[
            "<h1>Globex</h1>",
            "Total invoiced</dt><dd>$100.00<",
            "Overdue</dt><dd>$100.00<",
            "$100.00 a month",
            "Renews May 1, 2026",
            "So far</dt><dd>$30.00<",
            "Projected</dt><dd>$90.00<",
            r#"class="so-far" width="33.3%""#,
            ">$80.00<",
            "After current usage</dt><dd>$50.00<",
            "Smallest top-up</dt><dd>$10.00<",
            "-001-001<",
        ],
    );
    assert_reads(&pdf_pages(&portal.first_file())[0], &["|Total|$100.00|"]);

    let headers = portal.0.get("").headers;
    assert!(headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none';"));
    assert_eq!(headers["referrer-policy"], "no-referrer");
}

#[test]
fn invoices_are_paged_and_searched_and_drafts_stay_hidden() {
    let acme = subscribed(Server::shared());
    acme.clock("2027-04-02T00:00:00Z");
    acme.customer("c1", json!({"billing_configuration": {"invoice_grace_period": 5}}));
    acme.clock("2027-05-02T00:00:00Z");
    let portal = Portal::of(&acme, "c1");
    let rows = |query| portal.html(query).matches(r#"class="number""#).count();
    assert_eq!(
        ["", "?page=2", "?page=99999999999999999999", "?search=001-01", "?search=%25"].map(rows),
        [12, 1, 0, 4, 0]
    );
}

#[test]
fn a_link_and_its_downloads_last_twelve_hours_or_until_the_customer_is_deleted() {
    let acme = subscribed(Server::shared());
    let portal = Portal::of(&acme, "c1");
    let file = portal.first_file();
    acme.clock("2026-04-01T11:59:59Z");
    let newer = Portal::of(&acme, "c1");
    assert_eq!([portal.0.get("").status, follow(&file).status], [200, 200]);

    acme.clock("2026-04-01T12:00:00Z");
    assert_eq!([portal.0.get("").status, follow(&file).status, newer.0.get("").status], [404, 404, 200]);
    assert_eq!(portal.submit("/details", "name=Late"), "404");

    acme.delete("/customers/c1").ok();
    assert_eq!(newer.submit("/details", "name=Back"), "404");
    acme.get("/customers/c1/portal_url").not_found("customer");
    acme.customer("c1", json!({}));
    assert_eq!(newer.0.get("").status, 404);
}

#[test]
fn a_token_opens_one_customer_of_one_tenant() {
    let (acme, other) = (subscribed(Server::shared()), Tenant::at("2026-04-01T00:00:00Z"));
    other.customer("c1", json!({"name": "Initech"}));
    acme.customer("c2", json!({"name": "Initech"}));
    let [own, foreign, neighbour] = [(&acme, "c1"), (&other, "c1"), (&acme, "c2")].map(|(of, id)| Portal::of(of, id));
    for portal in [&foreign, &neighbour] {
        assert_reads(&portal.html(""), &["<h1>Initech</h1>", "No invoices."]);
    }

    let ((address, token), foreign_token) =
        (own.0.base.rsplit_once('/').unwrap(), foreign.0.base.rsplit('/').next().unwrap());
    let (spliced, file) = (format!("{}{}", &foreign_token[..44], &token[44..]), own.first_file());
    for wrong in ["x", &token[..token.len() - 2], &spliced, file.as_str().unwrap().rsplit('=').next().unwrap()] {
        let reply = follow(&json!(format!("{address}/{wrong}")));
        assert!(reply.status == 404 && String::from_utf8(reply.bytes).unwrap().contains("no longer valid"));
    }
}

#[test]
fn markup_in_names_and_searches_stays_text() {
    let (acme, hostile) = (subscribed(Server::shared()), r#""><script>alert(1)</script>"#);
    acme.customer("c1", json!({"name": hostile, "city": hostile, "shipping_address": {"city": hostile}}));
    acme.put("/billable_metrics/calls", json!({"billable_metric": {"name": hostile}})).ok();
    acme.put("/subscriptions/s1", json!({"subscription": {"name": hostile}})).ok();
    let html = Portal::of(&acme, "c1").html("?search=%22%3E%3Cscript%3E&notice=%3Cscript%3E");
    assert!(!html.contains("<script") && html.contains("<h1>&quot;&gt;&lt;script&gt;alert(1)&lt;/script&gt;</h1>"));
}

#[test]
fn customers_edit_their_details_and_nothing_else() {
    let acme = subscribed(Server::shared());
    let portal = Portal::of(&acme, "c1");
    let fields =
        "name=&legal_name=Globex+SA&locale=fr&tax_id=FR1&address[country]=FR&shipping[city]=Lyon&customer_type=company";
    assert_eq!(portal.submit("/details", &format!("{fields}&net_payment_term=999&external_id=c2")), "saved");
    assert_eq!(portal.submit("/details", "legal_name=Other&email=nonsense"), "refused");
    assert_eq!(portal.submit("/details", "legal_name=%00"), "422");
    assert_eq!(portal.submit("/details", &format!("legal_name={}", "x".repeat(40_000))), "413");
    assert_has(
        &json!(acme.get("/customers").items()),
        json!([{
            "external_id": "c1", "name": null, "legal_name": "Globex SA", "tax_identification_number": "FR1", "country": "FR",
            "shipping_address": {"city": "Lyon"}, "customer_type": "company", "net_payment_term": null,
        }]),
    );
    assert_reads(&portal.html("?notice=saved"), &[r#"lang="fr""#, "Vos coordonnées sont enregistrées."]);
}

#[test]
fn customers_buy_credits_for_their_own_wallets_within_the_limits() {
    let acme = subscribed(Server::shared());
    acme.customer("c2", json!({}));
    let (own, others, portal) = (wallet(&acme, "c1"), wallet(&acme, "c2"), Portal::of(&acme, "c1"));
    let buy = |wallet: &Value, credits: &str| {
        portal.submit("/credits", &format!("wallet_id={}&credits={credits}", wallet["lago_id"].as_str().unwrap()))
    };
    for (wallet, credits) in [(&others, "10"), (&own, "4&ignore_paid_top_up_limits=true"), (&own, "0"), (&own, "-9")] {
        assert_eq!(buy(wallet, credits), "refused", "{credits}");
    }
    assert_eq!(buy(&own, "10&granted_credits=500"), "ordered");
    acme.clock("2026-04-01T00:00:00Z");
    assert_eq!(acme.get("/invoices?invoice_type=credit").each("total_amount_cents"), json!([2000]));
    assert_eq!(acme.get("/wallets?external_customer_id=c1").each("balance_cents"), json!([8000]));
}

#[test]
fn no_token_reaches_the_log() {
    let (log, database) = (tempfile::NamedTempFile::new().unwrap(), Database::empty());
    let mut command = Server::command();
    command.env("DATABASE_URL", &database.url).env("BILLHOOK_LOG", "debug").stderr(log.reopen().unwrap());
    let server = Server::start(&mut command);
    let acme = subscribed(&server);
    let (portal, file) = (Portal::of(&acme, "c1"), acme.get("/invoices").items()[0]["file_url"].clone());
    assert_eq!([portal.0.get("").status, portal.0.get("/unknown").status, follow(&file).status], [200, 404, 200]);
    assert!(server.stop());

    let log = std::fs::read_to_string(log.path()).unwrap();
    assert!(log.contains("/customer-portal/{token}") && log.contains("/files/"));
    for link in [&portal.0.base, file.as_str().unwrap()] {
        assert!(!log.contains(link.rsplit(['/', '=']).next().unwrap()));
    }
}
