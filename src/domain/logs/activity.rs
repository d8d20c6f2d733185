//! Which announcements the activity log keeps, and what it keeps of them.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use utoipa::IntoParams;

use crate::domain::Id;
use crate::domain::announcement::{Subject, Topic};
use crate::domain::error::Result;
use crate::domain::input::{Raw, Text};
use crate::domain::named::{Named, named};
use crate::domain::plan::Plan;
use crate::domain::time::Instant;

const EDITS: &[&str] = &["created", "updated", "deleted"];

/// The prefix of a type, the kind of resource that it is filed under, and its endings.
const LOGGED: &[(&str, &str, &[&str])] = &[
    ("applied_coupon", "Coupon", EDITS),
    ("billable_metric", "BillableMetric", EDITS),
    ("billing_entities", "BillingEntity", EDITS),
    ("coupon", "Coupon", EDITS),
    ("credit_note", "CreditNote", &["created", "generated", "refund_failure"]),
    ("customer", "Customer", EDITS),
    ("feature", "Feature", EDITS),
    ("invoice", "Invoice", &["drafted", "ready_to_finalize", "created", "one_off_created", "paid_credit_added"]),
    ("invoice", "Invoice", &["generated", "voided", "deleted"]),
    ("invoice", "Invoice", &["payment_status_updated", "payment_overdue", "payment_failure"]),
    ("payment", "Invoice", &["recorded"]),
    ("payment_receipt", "PaymentReceipt", &["created", "generated"]),
    ("payment_request", "PaymentRequest", &["created"]),
    ("plan", "Plan", EDITS),
    ("subscription", "Subscription", &["started", "updated", "terminated", "canceled", "incomplete"]),
    ("wallet", "Wallet", &["created", "updated"]),
    ("wallet_transaction", "Wallet", &["created", "updated", "payment_failure"]),
];

/// An invoice with more fees is logged without them.
pub const MAX_FEES: usize = 25;

#[derive(Debug, Serialize, Deserialize)]
pub struct Activity {
    pub id: Id,
    pub activity_type: String,
    pub source: ActivitySource,
    pub resource_type: String,
    pub resource_id: Id,
    pub external_customer_id: Option<String>,
    pub external_subscription_id: Option<String>,
    /// JSON, like `changes`.
    pub object: String,
    pub changes: Option<String>,
    pub logged_at: Instant,
}

/// An entry that is yet to be written.
pub struct NewActivity<'a> {
    pub topic: Topic,
    pub source: ActivitySource,
    pub resource_type: &'static str,
    pub subject: &'a Subject,
    pub external_customer_id: Option<String>,
    pub object: Cow<'a, str>,
    pub changes: Option<String>,
    pub logged_at: Instant,
}

named! {
    pub enum ActivitySource { Api = "api", System = "system" }
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct ActivityFilter {
    /// An instant, inclusive. A bare date is its midnight in UTC.
    pub from_date: Text,
    /// Likewise.
    pub to_date: Text,
    /// One, or an array, like the other plurals.
    pub activity_types: Raw,
    /// `api` or `system`.
    pub activity_sources: Raw,
    /// Matches nothing: no entry has a user.
    pub user_emails: Raw,
    pub external_customer_id: Text,
    pub external_subscription_id: Text,
    pub resource_ids: Raw,
    pub resource_types: Raw,
}

impl ActivityFilter {
    pub fn bounds(&self) -> Result<[Option<Instant>; 2]> {
        super::bounds(&self.from_date, &self.to_date)
    }
}

/// What the topic's entries are filed under, if it is logged at all.
pub fn resource_type(topic: Topic) -> Option<&'static str> {
    let (prefix, ending) = topic.name().split_once('.')?;
    let row = LOGGED.iter().find(|(logged, _, endings)| *logged == prefix && endings.contains(&ending));
    row.map(|(_, resource_type, _)| *resource_type)
}

pub fn shows_changes(topic: Topic) -> bool {
    topic.name().ends_with("updated") && resource_type(topic).is_some()
}

pub fn has_too_many_charges(plan: &Plan) -> bool {
    plan.charges.len() > 50 || plan.charges.iter().map(|charge| charge.filters.len()).sum::<usize>() > 100
}

/// The subject as the log shows it.
pub fn object(subject: &Subject) -> Result<Cow<'_, str>> {
    if subject.bulk.is_empty() {
        return Ok(Cow::Borrowed(&subject.object));
    }
    Ok(Value::Object(fields_without(subject, subject.bulk)?).to_string().into())
}

/// `{field: [old, new]}` for each field at the top that differs, but `updated_at`.
pub fn changes(before: &Subject, after: &Subject) -> Result<String> {
    let bulk = if after.bulk.is_empty() { before.bulk } else { after.bulk };
    let (old, new) = (fields_without(before, bulk)?, fields_without(after, bulk)?);
    let keys = old.keys().chain(new.keys()).filter(|key| *key != "updated_at");
    let pairs = keys.map(|key| (key, [&old, &new].map(|fields| fields.get(key).unwrap_or(&Value::Null))));
    let changed = pairs.filter(|(_, [old, new])| old != new).map(|(key, pair)| (key.clone(), json!(pair)));
    Ok(Value::Object(changed.collect()).to_string())
}

fn fields_without(subject: &Subject, path: &[&str]) -> Result<Map<String, Value>> {
    let mut fields = subject.fields()?;
    if let Some((last, parents)) = path.split_last()
        && let Some(parent) = parents.iter().try_fold(&mut fields, |fields, key| fields.get_mut(*key)?.as_object_mut())
    {
        parent.remove(*last);
    }
    Ok(fields)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subject(object: Value) -> Subject {
        Subject::new(Id::nil(), &object).unwrap()
    }

    #[test]
    fn changes_are_the_top_fields_that_differ() {
        let before = subject(json!({"name": "A", "same": 1, "gone": 2, "deep": {"a": 1}, "updated_at": "x"}));
        let after = subject(json!({"name": "B", "same": 1, "new": 3, "deep": {"a": 2}, "updated_at": "y"}));
        let wanted = json!({"name": ["A", "B"], "gone": [2, null], "new": [null, 3], "deep": [{"a": 1}, {"a": 2}]});
        assert_eq!(changes(&before, &after).unwrap(), wanted.to_string());
    }

    #[test]
    fn bulk_is_left_out_of_the_object_and_of_its_changes() {
        let small = subject(json!({"plan": {"code": "p", "charges": [1]}}));
        let large = subject(json!({"plan": {"code": "p", "charges": [1, 2]}})).bulky_if(true, &["plan", "charges"]);
        assert_eq!(object(&large).unwrap(), r#"{"plan":{"code":"p"}}"#);
        assert_eq!([changes(&small, &large).unwrap(), changes(&large, &small).unwrap()], ["{}", "{}"]);
    }

    #[test]
    fn every_logged_topic_has_a_subject() {
        for &topic in Topic::ALL.iter().filter(|&&topic| resource_type(topic).is_some()) {
            assert!(topic.kind().is_some(), "{topic}");
        }
    }
}
