use super::NOW;
use crate::support::*;

/// The tenant's deliveries, newest first, once each has been attempted and has this status.
#[track_caller]
fn once_all(tenant: &Tenant, status: &str) -> Vec<Value> {
    let has_come = |delivery: &Value| delivery["status"] == status && delivery["last_attempt_at"].is_string();
    eventually(|| Some(tenant.get("/webhook_deliveries").items()).filter(|all| all.iter().all(has_come)))
}

fn server(database: &Database, settings: &[(&str, &str)]) -> Server {
    Server::start(Server::command().env("DATABASE_URL", &database.url).envs(settings.iter().copied()))
}

#[test]
fn a_failed_delivery_is_retried_with_the_same_key_and_body() {
    let (acme, receiver) = (Tenant::at(NOW), Receiver::answering(Some(500)));
    acme.endpoint(&receiver.url, json!({"event_types": ["customer.created"]}));
    acme.customer("c1", json!({"name": "Before"}));
    assert_has(&once_all(&acme, "pending")[0], json!({"http_status": 500, "response": "noted"}));
    acme.customer("c1", json!({"name": "After"}));

    receiver.answer(204);
    let delivery = once_all(&acme, "succeeded").remove(0);
    assert_has(
        &delivery,
        json!({"http_status": 204, "next_attempt_at": null, "payload": {"customer": {"name": "Before"}}}),
    );
    for post in receiver.wait_for(2) {
        assert_eq!(
            (json!(post.headers["x-lago-unique-key"]), post.body),
            (delivery["lago_id"].clone(), delivery["payload"].clone())
        );
    }
}

#[test]
fn a_redirect_is_a_failure_and_what_was_given_up_can_be_sent_again() {
    let server = server(&Database::empty(), &[("BILLHOOK_WEBHOOK_ATTEMPTS", "1")]);
    let (acme, receiver) = (server.tenant(Some(NOW)), Receiver::answering(Some(307)));
    acme.endpoint(&receiver.url, json!({}));
    acme.customer("c1", json!({}));
    let failed = once_all(&acme, "failed").remove(0);
    assert_has(&failed, json!({"http_status": 307, "attempts": 1, "next_attempt_at": null}));
    assert_eq!(receiver.posts().len(), 1);

    receiver.answer(200);
    let resend = format!("/webhook_deliveries/{}/resend", failed["lago_id"].as_str().unwrap());
    server.tenant(None).post(&resend, json!({})).not_found("webhook_delivery");
    assert_eq!(acme.post(&resend, json!({})).object()["status"], "pending");
    once_all(&acme, "succeeded");
    assert_eq!(json!(receiver.posts()[1].headers["x-lago-unique-key"]), failed["lago_id"]);
    assert!(acme.get("/webhook_deliveries?status=failed").items().is_empty());
}

#[test]
fn loopback_is_refused_by_address_and_by_name_unless_it_is_allowed() {
    let server = server(&Database::empty(), &[("BILLHOOK_WEBHOOK_ALLOW_PRIVATE", "false")]);
    let (acme, receiver) = (server.tenant(Some(NOW)), Receiver::answering(Some(200)));
    for host in ["127.0.0.1", "localhost", "0x7f.1", "[::ffff:127.0.0.1]"] {
        acme.endpoint(&receiver.url.replace("127.0.0.1", host), json!({}));
    }
    acme.customer("c1", json!({}));
    let refused = json!({"http_status": null, "response": "the address is not public, and BILLHOOK_WEBHOOK_ALLOW_PRIVATE is not set"});
    assert_has(&json!(once_all(&acme, "pending")), json!([refused, refused, refused, refused]));
    assert!(receiver.posts().is_empty());
    let metrics = String::from_utf8(server.client("", None).get("/metrics").bytes).unwrap();
    assert!(metrics.contains("billhook_webhooks_failing 4\n"), "{metrics}");
}

#[test]
fn endpoints_that_never_answer_hold_up_no_other() {
    let server = server(&Database::empty(), &[("BILLHOOK_WEBHOOK_TIMEOUT_SECONDS", "600")]);
    let (acme, silent) = (server.tenant(None), Receiver::answering(None));
    for path in 0..9 {
        acme.endpoint(&format!("{}{path}", silent.url), json!({"signature_algo": "hmac"}));
    }
    let healthy = acme.listen(json!({"signature_algo": "hmac"}));
    for number in 0..40 {
        acme.customer(&format!("c{number}"), json!({}));
    }
    silent.wait_for(9);
    assert_eq!(healthy.wait_for(40).len(), 40);
}

#[test]
fn a_delivery_outlives_the_process_that_was_sending_it() {
    let database = Database::empty();
    let first = Server::on(&database);
    let (acme, receiver) = (first.tenant(None), Receiver::answering(None));
    acme.endpoint(&receiver.url, json!({}));
    acme.customer("c1", json!({}));
    receiver.wait_for(1);
    drop(first);

    receiver.answer(200);
    // Stands for waiting until the lease is over.
    database.query("UPDATE webhook_deliveries SET next_attempt_at = next_attempt_at - interval '1 minute'");
    let second = Server::on(&database);
    assert_eq!(once_all(&acme.via(&second), "succeeded")[0]["attempts"], 2);
}

#[test]
fn replicas_do_not_send_a_webhook_twice() {
    let database = Database::empty();
    let servers = [Server::on(&database), Server::on(&database)];
    let acme = servers[0].tenant(None);
    let receiver = acme.listen(json!({"signature_algo": "hmac"}));
    for number in 0..50 {
        acme.customer(&format!("c{number}"), json!({}));
    }
    once_all(&acme, "succeeded");
    assert_eq!(receiver.posts().len(), 50);
}

#[test]
fn a_deleted_endpoint_takes_its_deliveries_with_it() {
    let (acme, receiver) = (Tenant::at(NOW), Receiver::answering(Some(500)));
    let endpoint = acme.endpoint(&receiver.url, json!({}));
    acme.customer("c1", json!({}));
    let delivery = format!("/webhook_deliveries/{}", once_all(&acme, "pending")[0]["lago_id"].as_str().unwrap());
    acme.get(&delivery).ok();
    acme.delete(&format!("/webhook_endpoints/{}", endpoint["lago_id"].as_str().unwrap())).ok();
    acme.get(&delivery).not_found("webhook_delivery");
}
