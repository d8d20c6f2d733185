//! Which announcements are webhooks, and what their bodies hold.

use serde_json::{Map, Value, json};

use crate::domain::Id;
use crate::domain::announcement::{Announcement, Subject, Topic};
use crate::domain::error::{Error, Result};
use crate::domain::named::Named;

/// Events of Lago's that may not exist here. An endpoint can list them, so that its settings carry over.
const FOREIGN_TYPES: &[&str] = &[
    "customer.accounting_provider_created",
    "customer.accounting_provider_error",
    "customer.crm_provider_created",
    "customer.crm_provider_error",
    "customer.tax_provider_error",
    "customer.vies_check",
    "dunning_campaign.finished",
    "fee.tax_provider_error",
    "integration.provider_error",
    "invoice.add_on_added",
    "invoice.resynced",
];

/// Webhooks that are no view of their subject: they hold the announcement's details alone, under this object type.
const REPORTS: &[(&str, &str)] = &[
    ("alert.triggered", "triggered_alert"),
    ("credit_note.refund_failure", "credit_note_payment_provider_refund_error"),
    ("customer.checkout_url_generated", "payment_provider_customer_checkout_url"),
    ("customer.payment_provider_error", "payment_provider_customer_error"),
    ("event.error", "event_error"),
    ("events.errors", "events_errors"),
    ("invoice.payment_failure", "payment_provider_invoice_payment_error"),
    ("payment_provider.error", "payment_provider_error"),
    ("payment_request.payment_failure", "payment_provider_payment_request_payment_error"),
    ("wallet_transaction.payment_failure", "payment_provider_wallet_transaction_payment_error"),
];

/// The other topics are for the activity log only.
pub(super) fn is_sent(topic: Topic) -> bool {
    !matches!(topic, Topic::CustomerDeleted | Topic::PaymentRecorded)
        && !matches!(topic.prefix(), "applied_coupon" | "billing_entities" | "coupon")
}

/// Whether an entry of `event_types` means this topic.
pub(super) fn is_type_of(topic: Topic, name: &str) -> bool {
    topic.name() == if name == "credit_note.provider_refund_failure" { "credit_note.refund_failure" } else { name }
}

pub(super) fn is_known_type(name: &str) -> bool {
    FOREIGN_TYPES.contains(&name) || Topic::ALL.iter().any(|&topic| is_sent(topic) && is_type_of(topic, name))
}

/// The parts of a view that an event leaves out. A JWT repeats the body in a header, where room is scarce.
fn omitted(topic: Topic) -> &'static [&'static str] {
    use Topic::*;
    match topic {
        InvoiceOneOffCreated | InvoicePaidCreditAdded | InvoiceOverdue => {
            &["subscriptions", "billing_periods", "credits"]
        }
        InvoicePaymentStatusUpdated => &["subscriptions", "billing_periods", "credits", "applied_taxes"],
        InvoiceGenerated | InvoiceDisputeLost => {
            &["subscriptions", "billing_periods", "credits", "applied_taxes", "fees"]
        }
        CreditNoteGenerated => &["items", "applied_taxes"],
        PlanCreated | PlanUpdated => &["fixed_charges"],
        PlanDeleted => &["fixed_charges", "entitlements"],
        SubscriptionStarted | SubscriptionUpdated => &[],
        _ if topic.prefix() == "subscription" => &["entitlements"],
        _ => &[],
    }
}

/// The body of the webhook: compact JSON that is also safe inside HTML.
pub fn payload(organization_id: Id, announcement: &Announcement, subject: Option<&Subject>) -> Result<String> {
    let (object_type, object) = content(announcement, subject)?;
    let (webhook_type, object_type) = (json!(announcement.topic), json!(object_type));
    let body = format!(
        r#"{{"webhook_type":{webhook_type},"object_type":{object_type},"organization_id":"{organization_id}",{object_type}:{object}}}"#
    );
    // In JSON these characters occur only inside strings.
    Ok(body.replace('<', r"\u003c").replace('>', r"\u003e").replace('&', r"\u0026"))
}

fn content(announcement: &Announcement, subject: Option<&Subject>) -> Result<(&'static str, Value)> {
    let (topic, details) = (announcement.topic, announcement.details.clone());
    if let Some((_, object_type)) = REPORTS.iter().find(|(name, _)| *name == topic.name()) {
        return Ok((object_type, details.into()));
    }
    let mut object: Map<_, _> = subject.ok_or_else(|| Error::internal(format!("{topic} has no subject")))?.fields()?;
    object.retain(|key, _| !omitted(topic).contains(&key.as_str()));
    let (object_type, mut object) = match topic {
        Topic::InvoiceDisputeLost => ("payment_dispute_lost", Map::from_iter([("invoice".to_owned(), object.into())])),
        _ => (topic.prefix(), object),
    };
    object.extend(details);
    Ok((object_type, object.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::time::at;

    fn body(topic: Topic, object: Value, details: Value) -> String {
        let (id, details) = (Id::nil(), details.as_object().unwrap().clone());
        let announcement = Announcement { topic, subject_id: id, details, at: at("2025-01-01"), snapshot: None };
        payload(id, &announcement, Some(&Subject::new(id, &object).unwrap())).unwrap()
    }

    #[test]
    fn the_body_is_compact_and_escapes_markup() {
        assert_eq!(
            body(Topic::CustomerCreated, json!({"name": "<b>A & B</b>"}), json!({})),
            r#"{"webhook_type":"customer.created","object_type":"customer","organization_id":"00000000-0000-0000-0000-000000000000","customer":{"name":"\u003cb\u003eA \u0026 B\u003c/b\u003e"}}"#
        );
    }

    #[test]
    fn each_type_of_event_has_its_own_shape() {
        let (object, details) = (json!({"id": 1, "fees": [], "entitlements": []}), json!({"more": 2}));
        for (topic, object_type, shown) in [
            (Topic::InvoiceCreated, "invoice", json!({"id": 1, "fees": [], "entitlements": [], "more": 2})),
            (Topic::SubscriptionThresholdReached, "subscription", json!({"id": 1, "fees": [], "more": 2})),
            (
                Topic::InvoiceDisputeLost,
                "payment_dispute_lost",
                json!({"invoice": {"id": 1, "entitlements": []}, "more": 2}),
            ),
            (Topic::EventsErrors, "events_errors", json!({"more": 2})),
        ] {
            let body: Value = serde_json::from_str(&body(topic, object.clone(), details.clone())).unwrap();
            assert_eq!((&body["object_type"], &body[object_type]), (&json!(object_type), &shown), "{topic}");
        }
    }

    #[test]
    fn every_webhook_is_a_report_or_has_a_subject() {
        for &topic in Topic::ALL.iter().filter(|&&topic| is_sent(topic)) {
            assert!(topic.kind().is_some() || REPORTS.iter().any(|(name, _)| *name == topic.name()), "{topic}");
        }
    }
}
