//! A tenant with one of everything, made by the requests of `tests/fixtures/world.json`.
//!
//! In a step, `{tag}` makes codes unique, and any other `{name}` is a value that an earlier step has kept.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::process::Command;

use serde::Deserialize;

use super::description::Operation;
use super::{NOW, text};
use crate::payments::stripe::{self, Stripe};
use crate::payments::{ENCRYPTION_KEY, Shop};
use crate::support::*;

#[derive(Deserialize)]
pub struct Step {
    call: String,
    #[serde(default)]
    body: Value,
    #[serde(default)]
    pub needs_stripe: bool,
    /// JSON pointers into the answer, by name.
    #[serde(default)]
    keep: BTreeMap<String, String>,
}

pub fn steps() -> Vec<Step> {
    serde_json::from_str(include_str!("../../fixtures/world.json")).unwrap()
}

pub struct World {
    pub shop: Shop,
    /// Its ids and codes, by names such as `plan_code`.
    pub kept: BTreeMap<String, String>,
    receiver: Receiver,
}

pub struct Call {
    pub method: String,
    pub path: String,
    pub body: Value,
}

impl Deref for World {
    type Target = Shop;

    fn deref(&self) -> &Shop {
        &self.shop
    }
}

impl World {
    /// The command of a server that can hold a world: one that reaches the stand-in for Stripe.
    pub fn command() -> Command {
        let mut command = Server::command();
        command.envs([("BILLHOOK_STRIPE_URL", stripe::URL.as_str()), ("BILLHOOK_ENCRYPTION_KEY", ENCRYPTION_KEY)]);
        command
    }

    pub fn server(database: &Database) -> Server {
        Server::start(Self::command().env("DATABASE_URL", &database.url))
    }

    pub fn new(server: &Server, tag: &str) -> Self {
        let shop = Shop { tenant: server.tenant(Some(NOW)), stripe: Stripe::open() };
        shop.stripe.put(json!({"id": "cus_1"}));
        shop.stripe.put(json!({"id": "pm_1", "type": "card", "customer": "cus_1"}));
        let mut world = Self { shop, kept: BTreeMap::new(), receiver: Receiver::answering(Some(200)) };
        let mut now = NOW.to_owned();
        for step in steps() {
            let call = world.call(&step, tag);
            let answer = world.send(&call).ok();
            now = call.body["test_clock"]["now"].as_str().map_or(now, str::to_owned);
            world.clock(&now);
            for (name, pointer) in step.keep {
                let value = answer.pointer(&pointer).unwrap_or_else(|| panic!("{} has no {pointer}", call.path));
                world.kept.insert(name, text(value).to_owned());
            }
        }
        world
    }

    /// The step with its blanks filled. Under a new tag it makes another object of the same kind.
    pub fn call(&self, step: &Step, tag: &str) -> Call {
        let fill = |template: &str| {
            let kept = self.kept.iter().map(|(name, value)| (name.as_str(), value.as_str()));
            let values =
                kept.chain([("tag", tag), ("receiver", &self.receiver.url), ("stripe_key", &self.stripe.secret_key)]);
            values.fold(template.to_owned(), |filled, (name, value)| filled.replace(&format!("{{{name}}}"), value))
        };
        let (method, path) = step.call.split_once(' ').unwrap();
        let body = serde_json::from_str(&fill(&step.body.to_string())).unwrap();
        Call { method: method.to_owned(), path: fill(path), body }
    }

    pub fn send(&self, call: &Call) -> Reply {
        self.tenant.client.call(&call.method, &call.path, &call.body)
    }

    /// The kept value that a parameter or field refers to. A bare `code` or `id` is that of its `owner`.
    pub fn named(&self, owner: &str, field: &str) -> Option<&str> {
        let (owner, field) = (singular(owner), singular(field.trim_end_matches("[]")));
        let name = match field.as_str() {
            "lago_id" | "id" | "parent_id" => format!("{owner}_id"),
            "code" => format!("{owner}_code"),
            "external_id" => format!("external_{owner}_id"),
            _ => field,
        };
        let fitting = self.kept.iter().filter(|(kept, _)| name == **kept || name.ends_with(&format!("_{kept}")));
        fitting.max_by_key(|(kept, _)| kept.len()).map(|(_, value)| value.as_str())
    }

    /// The values that this world has for the parameters of a path.
    pub fn path_values(&self, operation: &Operation) -> Vec<String> {
        let is_of_subscription = operation.path.starts_with("/subscriptions");
        let value = |(owner, name): (&str, &str)| match (owner, name) {
            ("metadata", "key") => "tier".to_owned(),
            ("customers", _) if operation.path.contains("/payment_methods") => self.kept["payer"].clone(),
            _ if operation.path.ends_with("/fundings") => self.kept["spending"].clone(),
            ("filters", _) if is_of_subscription => self.kept["own_filter_id"].clone(),
            _ => {
                self.named(owner, name).unwrap_or_else(|| panic!("world.json has no {name} for {operation}")).to_owned()
            }
        };
        operation.path_parameters().into_iter().map(value).collect()
    }

    /// A query that holds what the operation cannot do without.
    pub fn query(&self, operation: &Operation) -> String {
        let needed = match operation.path.as_str() {
            path if path.starts_with("/customers/") && path.ends_with("_usage") => "external_subscription_id",
            "/wallets" => "external_customer_id",
            _ => return String::new(),
        };
        format!("{needed}={}", self.kept[needed])
    }
}

fn singular(word: &str) -> String {
    match word {
        "taxes" => "tax".to_owned(),
        _ if word.ends_with("ies") => word.replace("ies", "y"),
        _ => word.strip_suffix('s').unwrap_or(word).to_owned(),
    }
}
