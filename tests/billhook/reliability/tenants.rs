//! Every described operation is tried without a key, and by one tenant with the ids and codes of another.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::description::{Operation, operations, put};
use super::text;
use super::world::{Call, World, steps};
use crate::support::*;

/// How the paths begin that take no key. Each is a probe, or proves itself with a signature.
const PUBLIC: [&str; 5] = ["/customer-portal/{token}", "/files/{name}", "/health", "/ready", "/webhooks/stripe/"];

/// Fields that are named like references, but hold the client's own text.
const NOT_REFERENCES: [&str; 2] = ["external_salesforce_id", "provider_customer_id"];

/// These tables keep requests and answers as they were, so also an id that was refused.
const TRANSCRIPTS: [&str; 1] = ["api_logs"];

#[test]
fn every_operation_refuses_a_missing_unknown_or_revoked_key() {
    let (server, acme) = (Server::shared(), Server::shared().tenant(None));
    let keys = format!("/organizations/{}/api_keys", acme.id);
    let revoked = server.admin().post(&keys, json!({})).object();
    server.client("/api/v1", revoked["value"].as_str()).get("/taxes").ok();
    server.admin().call("DELETE", &format!("{keys}/{}", text(&revoked["lago_id"])), &json!({})).ok();

    for operation in operations("") {
        if !operation.needs_key() {
            assert!(PUBLIC.iter().any(|public| operation.path.starts_with(public)), "{operation} needs no key");
            continue;
        }
        let of_other_kind =
            if operation.path.starts_with("/admin") { acme.client.key.as_deref() } else { Some(ADMIN_KEY) };
        for key in [None, Some("unknown"), revoked["value"].as_str(), of_other_kind] {
            server.client("", key).call(&operation.method, &operation.path_with(["x"; 8]), &json!({})).expect(401);
        }
    }
}

#[test]
fn another_tenants_id_in_a_path_is_answered_like_one_that_does_not_exist() {
    let trial = Trial::new();
    for operation in operations("/api/v1") {
        let (own, foreign) = (trial.own.path_values(&operation), trial.other.path_values(&operation));
        let send = |values: &[String]| {
            let path = format!("{}?{}", operation.path_with(values), trial.own.query(&operation));
            trial.send(&Call { method: operation.method.clone(), path, body: trial.body_for(&operation, "new") })
        };
        if operation.method == "GET" {
            assert_eq!(send(&own).status, 200, "{operation} does not find the tenant's own object");
        }
        for position in (0..own.len()).filter(|&position| own[position] != foreign[position]) {
            let with = |value: String| send(&[&own[..position], &[value], &foreign[position + 1..]].concat());
            let (reply, control) = (with(foreign[position].clone()), with(uuid::Uuid::new_v4().to_string()));
            assert_eq!((reply.status, reply.body), (control.status, control.body), "{operation}");
        }
    }
    trial.conclude();
}

#[test]
fn another_tenants_id_in_a_query_finds_nothing_of_theirs() {
    let trial = Trial::new();
    for operation in operations("/api/v1").iter().filter(|operation| operation.method == "GET") {
        let path = operation.path_with(trial.own.path_values(operation));
        for name in operation.query_parameters() {
            let values = match trial.other.named(operation.path.rsplit('/').next().unwrap(), name) {
                Some(value) => vec![value],
                None if is_reference(name) => trial.other.kept.values().map(String::as_str).collect(),
                None => vec![OTHER_TAG],
            };
            for value in values {
                let path = format!("{path}?{}&{}={value}", trial.own.query(operation), name.replace("[]", "%5B%5D"));
                drop(trial.send(&Call { method: "GET".into(), path, body: json!({}) }));
            }
        }
    }
    trial.conclude();
}

#[test]
fn another_tenants_id_in_a_body_is_neither_followed_nor_stored() {
    let (trial, mut tried) = (Trial::new(), 0);
    for operation in operations("/api/v1").iter().filter(|operation| operation.method != "DELETE") {
        for way in operation.body_fields() {
            let mut names = way.iter().rev().copied().filter(|name| *name != "0");
            let Some(field) = names.next().filter(|field| is_reference(field)) else { continue };
            let owner = names.next().unwrap_or_default();
            let guess = || (!field.ends_with("_id")).then_some(trial.other.kept["billable_metric_code"].as_str());
            let value = trial.other.named(owner, field).or_else(guess);
            let value = value.unwrap_or_else(|| panic!("world.json has no {field} for {operation}"));
            tried += 1;
            let mut body = trial.body_for(operation, &format!("try{tried}"));
            put(&mut body, &way, value.into());
            let path = operation.path_with(trial.own.path_values(operation));
            drop(trial.send(&Call { method: operation.method.clone(), path, body }));
        }
    }
    assert!(tried > 100, "only {tried} references were found in the description");
    trial.conclude();
}

fn is_reference(name: &str) -> bool {
    let last_word = name.trim_end_matches("[]").rsplit('_').next().unwrap();
    matches!(last_word, "id" | "ids" | "code" | "codes") && !NOT_REFERENCES.contains(&name)
}

static DATABASE: LazyLock<Database> = LazyLock::new(Database::empty);
static SERVER: LazyLock<Server> = LazyLock::new(|| World::server(&DATABASE));

const OTHER_TAG: &str = "theirs";

/// Two tenants with the same kinds of things. The first one sends the requests.
struct Trial {
    own: World,
    other: World,
    others_rows: Vec<String>,
    others_ids: BTreeSet<String>,
}

impl Trial {
    fn new() -> Self {
        let (own, other) = (World::new(&SERVER, "mine"), World::new(&SERVER, OTHER_TAG));
        eventually(|| other.tenant.get("/webhook_deliveries?status=pending").items().is_empty().then_some(()));
        let others_rows = rows(&other);
        let (mut others_ids, own_ids) = (ids_in(&others_rows.concat()), ids_in(&rows(&own).concat()));
        // A digest of equal things is equal.
        others_ids.retain(|id| !own_ids.contains(id) || other.kept.values().any(|kept| kept == id));
        Self { own, other, others_rows, others_ids }
    }

    /// A valid body, if the world was made with a request that has the same root.
    fn body_for(&self, operation: &Operation, tag: &str) -> Value {
        let roots: BTreeSet<_> = operation.body_fields().iter().filter_map(|way| way.first().copied()).collect();
        let path = operation.path_with(self.own.path_values(operation));
        let fits =
            |call: &Call| call.body.as_object().is_some_and(|body| body.keys().all(|key| roots.contains(&**key)));
        let calls = steps().into_iter().map(|step| self.own.call(&step, tag)).filter(fits);
        calls.min_by_key(|call| call.path != path).map_or(json!({}), |call| call.body)
    }

    /// Sends a request, and asserts that the answer shows no id of the other tenant's that it did not hold.
    #[track_caller]
    fn send(&self, call: &Call) -> Reply {
        let (reply, request) = (self.own.send(call), format!("{} {} {}", call.method, call.path, call.body));
        assert!(reply.status < 500, "{request} answered {}", reply.status);
        let is_transcript = TRANSCRIPTS.iter().any(|table| call.path.contains(table));
        for id in ids_in(&String::from_utf8_lossy(&reply.bytes)).intersection(&self.others_ids) {
            assert!(is_transcript || request.contains(id), "{request} shows {id}");
        }
        reply
    }

    #[track_caller]
    fn conclude(&self) {
        assert!(rows(&self.other) == self.others_rows, "the other tenant's rows have changed");
        for row in rows(&self.own) {
            assert!(ids_in(&row).is_disjoint(&self.others_ids), "this points into the other tenant: {row}");
        }
    }
}

/// All of a tenant's rows, as text.
fn rows(world: &World) -> Vec<String> {
    let (database, id) = (&*DATABASE, &world.tenant.id);
    let mut tables = database.query(
        "SELECT table_name::text FROM information_schema.columns \
         WHERE table_schema = 'public' AND column_name = 'organization_id'",
    );
    tables.retain(|table| !TRANSCRIPTS.contains(&table.as_str()));
    let select = |table| format!("SELECT '{table} ' || t::text FROM {table} t WHERE organization_id = '{id}'");
    database.query(&(tables.iter().map(select).collect::<Vec<_>>().join(" UNION ALL ") + " ORDER BY 1"))
}

fn ids_in(text: &str) -> BTreeSet<String> {
    let words = text.split(|character: char| !character.is_ascii_hexdigit() && character != '-');
    words.filter(|word| word.len() == 36).map(str::to_owned).collect()
}
