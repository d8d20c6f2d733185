use aws_lc_rs::hmac;
use aws_lc_rs::signature::{RSA_PKCS1_2048_8192_SHA256, UnparsedPublicKey};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};

use super::NOW;
use crate::support::*;

fn decode_lines(text: &str) -> Vec<u8> {
    STANDARD.decode(text.lines().filter(|line| !line.starts_with("-----")).collect::<String>()).unwrap()
}

#[test]
fn a_jwt_holds_the_exact_body_and_is_verified_by_the_published_key() {
    let acme = Tenant::at(NOW);
    let receiver = acme.listen(json!({}));
    acme.customer("c1", json!({"name": "Müller & <Söhne>"}));
    let post = receiver.wait_for(1).remove(0);
    assert!(post.text.contains(r"Müller \u0026 \u003cSöhne\u003e"), "{}", post.text);
    assert_eq!(
        [&post.headers["x-lago-signature-algorithm"], &post.headers["content-type"]],
        ["jwt", "application/json"]
    );

    let published = String::from_utf8(acme.get("/webhooks/public_key").bytes).unwrap();
    assert_eq!((published.find('\n'), published.ends_with('\n')), (Some(60), true));
    let pem = String::from_utf8(decode_lines(&published)).unwrap();
    assert!(pem.starts_with("-----BEGIN PUBLIC KEY-----\n"), "{pem}");

    let (signed, signature) = post.headers["x-lago-signature"].rsplit_once('.').unwrap();
    let key = UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, decode_lines(&pem));
    key.verify(signed.as_bytes(), &URL_SAFE_NO_PAD.decode(signature).unwrap()).unwrap();
    let parts: Vec<Value> =
        signed.split('.').map(|part| serde_json::from_slice(&URL_SAFE_NO_PAD.decode(part).unwrap()).unwrap()).collect();
    assert_eq!(parts, [json!({"alg": "RS256"}), json!({"data": post.text, "iss": Server::shared().url})]);
}

#[test]
fn replicas_publish_one_key_and_only_to_tenants() {
    let database = Database::empty();
    let servers = [Server::on(&database), Server::on(&database)];
    let [first, second] = std::thread::scope(|scope| {
        let ask = |server| scope.spawn(move || Server::tenant(server, None).get("/webhooks/json_public_key").object());
        servers.each_ref().map(ask).map(|asked| asked.join().unwrap())
    });
    assert!(first["public_key"].is_string());
    assert_eq!(first, second);
    servers[0].client("/api/v1", None).get("/webhooks/public_key").expect(401);
}

#[test]
fn an_hmac_is_made_with_the_tenants_present_key() {
    let acme = Tenant::at(NOW);
    let receiver = acme.listen(json!({"signature_algo": "hmac"}));
    let is_signed_with = |post: &Post, key: &Value| {
        let key = hmac::Key::new(hmac::HMAC_SHA256, key["hmac_key"].as_str().unwrap().as_bytes());
        STANDARD.encode(hmac::sign(&key, post.text.as_bytes())) == post.headers["x-lago-signature"]
    };
    let old = acme.get("/webhooks/hmac_key").object();
    assert_ne!(old, Tenant::at(NOW).get("/webhooks/hmac_key").object());
    acme.customer("c1", json!({}));
    assert!(is_signed_with(&receiver.wait_for(1)[0], &old));

    let new = acme.post("/webhooks/hmac_key/rotate", json!({})).object();
    acme.customer("c2", json!({}));
    let post = &receiver.wait_for(2)[1];
    assert!(is_signed_with(post, &new) && !is_signed_with(post, &old));
}
