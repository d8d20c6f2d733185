//! Dumps: the backup and restore of `docs/operations.md`, and the databases of earlier releases.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use super::description::operations;
use super::world::World;
use crate::support::*;

/// Links are the same on any port, no webhook is sent, and nothing is swept away however old the data is.
fn still_server(setting: &str, place: &str) -> Server {
    let still = [("BILLHOOK_PUBLIC_URL", "http://billing.example"), ("BILLHOOK_NO_WORKERS", "true")];
    Server::start(World::command().envs(still).env(setting, place))
}

/// What a tenant's API showed.
#[derive(Serialize, Deserialize)]
struct Snapshot {
    organization_id: String,
    api_key: String,
    answers: BTreeMap<String, Value>,
}

impl Snapshot {
    /// Reads each kind of object and the start of each list.
    fn take(world: &World) -> Self {
        let mut readers = operations("/api/v1");
        readers.retain(|operation| operation.method == "GET" && !operation.path.ends_with("/portal_url"));
        let paths = readers.iter().map(|operation| {
            format!("{}?per_page=2&{}", operation.path_with(world.path_values(operation)), world.query(operation))
        });
        let answers = paths.map(|path| (path.clone(), world.tenant.get(&path).ok())).collect();
        Self { organization_id: world.tenant.id.clone(), api_key: world.tenant.client.key.clone().unwrap(), answers }
    }

    /// The server shows the same, perhaps with more fields, and bills the next month.
    fn assert_lives_on(&self, server: &Server) {
        let acme = Tenant::new(server.client("/api/v1", Some(&self.api_key)), self.organization_id.clone(), None);
        for (path, answer) in &self.answers {
            assert_has(&json!({path: acme.get(path).ok()}), json!({path: answer}));
        }
        acme.clock("2025-05-02T10:00:00Z");
        // 90.00 for the plan, 10.00 for two seats, a minimum of 1.00 for calls, and 0.50 for one user.
        let invoice = json!({
            "issuing_date": "2025-05-01", "sequential_id": 4,
            "fees_amount_cents": 10_150, "coupons_amount_cents": 600, "prepaid_credit_amount_cents": 500,
        });
        assert_has(&acme.get("/invoices").items()[0], invoice);
    }
}

#[track_caller]
fn shell(script: &str, variables: &[(&str, &str)]) {
    let mut command = Command::new("sh");
    let output =
        command.args(["-ec", script]).envs(variables.iter().copied()).current_dir(releases()).output().unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
}

/// Backs a running server up, and restores it elsewhere. `setting` is what says where a database is.
fn assert_restorable(setting: &str, [original, copy]: [&str; 2]) {
    let directory = tempfile::tempdir().unwrap();
    let serve = |place| still_server(setting, place);
    let succeeds = |command, place| {
        let file = directory.path().join("billhook.dump");
        Server::command().env(setting, place).arg(command).arg(file).output().unwrap().status.success()
    };
    let server = serve(original);
    let snapshot = Snapshot::take(&World::new(&server, "x"));
    assert!(!succeeds("backup", copy), "an empty database passed for a backup");
    assert!(succeeds("backup", original));
    assert!(!succeeds("backup", original), "a backup was overwritten");
    assert!(!succeeds("restore", original), "a database in use was overwritten");
    assert!(server.stop());

    assert!(succeeds("restore", copy));
    let server = serve(copy);
    snapshot.assert_lives_on(&server);
    assert!(server.stop());
}

#[test]
fn a_backup_of_a_running_server_restores_to_the_same_answers() {
    assert_restorable("DATABASE_URL", [&Database::empty().url, &Database::empty().url]);
}

#[test]
fn a_backup_of_the_private_postgres_restores_into_a_new_data_directory() {
    let directories = [(); 2].map(|()| tempfile::tempdir().unwrap());
    assert_restorable("BILLHOOK_DATA_DIR", directories.each_ref().map(|directory| directory.path().to_str().unwrap()));
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

/// With `BILLHOOK_WRITE_FIXTURE` set, this version's dump is first written anew.
#[test]
fn the_database_of_every_release_is_migrated_read_whole_and_billed_on() {
    if std::env::var_os("BILLHOOK_WRITE_FIXTURE").is_some() {
        write_fixture();
    }
    let files = fs::read_dir(releases()).unwrap().map(|entry| entry.unwrap().path());
    let dumps: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "sql")).collect();
    assert!(!dumps.is_empty());
    for dump in dumps {
        let database = Database::empty();
        let variables = [("URL", &*database.url), ("DUMP", dump.to_str().unwrap())];
        shell(r#"psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 --file "$DUMP" "$URL""#, &variables);
        let snapshot: Snapshot = serde_json::from_slice(&fs::read(dump.with_extension("json")).unwrap()).unwrap();
        snapshot.assert_lives_on(&still_server("DATABASE_URL", &database.url));
        database.assert_sound();
    }
}

fn write_fixture() {
    let (database, version) = (Database::empty(), env!("CARGO_PKG_VERSION"));
    let server = still_server("DATABASE_URL", &database.url);
    let world = World::new(&server, "x");
    leave_work_in_progress(&world);
    // Of the logs, a few entries are enough.
    world.tenant.get("/api_logs").ok();
    for (log, kept) in [("activity_logs", "id"), ("api_logs", "request_id")] {
        let kept = format!("{kept}::text NOT IN ('{}', '{}')", world.kept["activity_id"], world.kept["request_id"]);
        database.query(&format!("DELETE FROM {log} WHERE {kept}"));
    }
    let snapshot = serde_json::to_string(&Snapshot::take(&world)).unwrap();
    assert!(server.stop());

    let mut empty = database.tables();
    empty.retain(|table| database.query(&format!("SELECT 'row' FROM {table} LIMIT 1")).is_empty());
    assert_eq!(empty, [""; 0], "world.json must fill these tables too");
    fs::write(releases().join(format!("{version}.json")), snapshot + "\n").unwrap();
    // Comments name the machine's packages, and an older psql does not know `\restrict`.
    let dump = r#"pg_dump --no-owner --no-privileges "$URL" | grep -vE '^(--|$|\\(un)?restrict )' > "$VERSION.sql""#;
    shell(dump, &[("URL", &database.url), ("VERSION", version)]);
}

/// What only a busy database has: a usage checkpoint, an idempotency key, an event from Stripe, and an edit on its way to a plan's children.
fn leave_work_in_progress(world: &World) {
    let (tenant, kept) = (&world.tenant, &world.kept);
    let provider = json!({"code": "stripe", "name": "Second", "secret_key": world.stripe.secret_key});
    tenant.post("/payment_providers", json!({"payment_provider": provider})).ok();
    world.tell("customer.updated", json!({"id": "cus_1"}));
    let subscription = &kept["external_subscription_id"];
    let event = |n| json!({"transaction_id": n, "external_subscription_id": subscription, "code": kept["users_code"], "properties": {"v": "a"}});
    for batch in Vec::from_iter(0..1000).chunks(100) {
        tenant.client.post("/events/batch", json!({"events": batch.iter().map(event).collect::<Value>()})).ok();
    }
    let edit = json!({"plan": {"description": "Edited", "amount_cents": 11_000, "cascade_updates": true}}).to_string();
    let path = format!("/plans/{}", kept["plan_code"]);
    tenant.client.send("PUT", &path, &[("Idempotency-Key", "edit")], edit.as_bytes()).unwrap().ok();
}
