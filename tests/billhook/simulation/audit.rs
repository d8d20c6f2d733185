//! What must hold for the invoices of any life. Nothing here knows how they were computed.

use std::collections::BTreeMap;

use chrono::DateTime;

use super::{cents, list};
use crate::support::*;

fn second(object: &Value, key: &str) -> Option<i64> {
    Some(DateTime::parse_from_rfc3339(object[key].as_str()?).unwrap().timestamp())
}

fn sum<'a>(objects: impl IntoIterator<Item = &'a Value>, key: &str) -> i64 {
    objects.into_iter().map(|object| cents(object, key)).sum()
}

/// The ranges that close a subscription's usage run from its start to its end, each beginning where the last one stopped.
pub fn ranges_tile(invoices: &[Value]) {
    let mut billed_until = BTreeMap::new();
    let mut ends = BTreeMap::new();
    for invoice in invoices {
        for (period, subscription) in list(invoice, "billing_periods").iter().zip(list(invoice, "subscriptions")) {
            let closes = ["subscription_periodic", "subscription_terminating"]
                .iter()
                .any(|reason| period["invoicing_reason"] == *reason);
            let range = second(period, "charges_from_datetime").zip(second(period, "charges_to_datetime"));
            let Some((from, to)) = range.filter(|_| closes) else { continue };
            let id = subscription["lago_id"].to_string();
            let next =
                billed_until.insert(id.clone(), to).map(|until| until + 1).or(second(subscription, "started_at"));
            assert_eq!(Some(from), next, "{period}");
            ends.insert(id, second(subscription, "terminated_at").unwrap());
        }
    }
    for (id, end) in ends {
        assert!(
            (end - 1..=end).contains(&billed_until[&id]),
            "subscription {id} is billed until {}, not {end}",
            billed_until[&id]
        );
    }
}

pub fn each_event_is_billed_once(invoices: &[Value], events: &[String]) {
    let closing = invoices.iter().filter(|invoice| invoice["invoice_type"] == "subscription");
    let mut billed: Vec<&str> = closing
        .flat_map(|invoice| list(invoice, "fees"))
        .filter_map(|fee| fee["item"]["grouped_by"]["tag"].as_str())
        .collect();
    billed.sort_by_key(|tag| tag[1..].parse::<u32>().unwrap());
    assert_eq!(billed, events);
}

pub fn totals_equal_their_parts(invoices: &[Value]) {
    for invoice in invoices {
        let amount = |key: &str| cents(invoice, &format!("{key}_amount_cents"));
        let credited = |kind: &str| {
            sum(list(invoice, "credits").iter().filter(|credit| credit["item"]["type"] == kind), "amount_cents")
        };
        assert_eq!(amount("fees"), sum(list(invoice, "fees"), "amount_cents"));
        let credits = [amount("progressive_billing_credit"), amount("coupons"), amount("credit_notes")];
        assert_eq!(credits, ["invoice", "coupon", "credit_note"].map(credited));
        assert_eq!(amount("sub_total_excluding_taxes"), amount("fees") - credits[0] - credits[1]);
        assert_eq!(amount("taxes"), sum(list(invoice, "applied_taxes"), "amount_cents"));
        assert_eq!(
            amount("total"),
            amount("sub_total_excluding_taxes") + amount("taxes") - credits[2] - amount("prepaid_credit")
        );
        assert!(amount("total") >= 0);
    }
}

pub fn numbers_have_no_gap(invoices: &[Value]) {
    let mut numbers: Vec<i64> = invoices.iter().map(|invoice| cents(invoice, "sequential_id")).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, (1..).take(invoices.len()).collect::<Vec<_>>());
}

/// Every cent of a coupon, a credit note or a wallet is either still there or on exactly one invoice.
pub fn credits_are_conserved(tenant: &Tenant, invoices: &[Value]) {
    let live = || invoices.iter().filter(|invoice| invoice["status"] == "finalized");
    let taken_by = |invoices: Vec<&Value>, id: &Value| {
        let credits = invoices.into_iter().flat_map(|invoice| list(invoice, "credits"));
        sum(credits.filter(|credit| credit["item"]["lago_item_id"] == *id), "amount_cents")
    };
    for coupon in tenant.get("/applied_coupons").items() {
        let used = taken_by(live().collect(), &coupon["lago_coupon_id"]);
        assert_eq!(used + cents(&coupon, "amount_cents_remaining"), cents(&coupon, "amount_cents"), "{coupon}");
    }
    // A void does not give a credit note's balance back.
    for note in tenant.get("/credit_notes?per_page=1000").items() {
        let used = taken_by(invoices.iter().collect(), &note["lago_id"]);
        assert_eq!(
            used + cents(&note, "balance_amount_cents"),
            cents(&note, "credit_amount_cents"),
            "{}",
            note["number"]
        );
    }
    for wallet in tenant.get("/wallets?external_customer_id=c1").items() {
        let path =
            format!("/wallets/{}/wallet_transactions?transaction_status=granted", wallet["lago_id"].as_str().unwrap());
        let grants = tenant.get(&path).items().into_iter().filter(|grant| grant["lago_voided_invoice_id"].is_null());
        let granted: f64 = grants.map(|grant| grant["amount"].as_str().unwrap().parse::<f64>().unwrap()).sum();
        assert_eq!(
            sum(live(), "prepaid_credit_amount_cents") + cents(&wallet, "balance_cents"),
            (granted * 100.0).round() as i64
        );
    }
}

/// The invoices without what is random in them: ids, and the prefix of numbers.
pub fn essence(invoices: &[Value]) -> Value {
    fn strip(value: &Value) -> Value {
        let is_random = |key: &str| {
            key.starts_with("lago_") || key.ends_with("_url") || matches!(key, "number" | "slug" | "code" | "name")
        };
        match value {
            Value::Object(fields) => fields
                .iter()
                .filter(|(key, _)| !is_random(key))
                .map(|(key, value)| (key.clone(), strip(value)))
                .collect(),
            Value::Array(items) => items.iter().map(strip).collect(),
            other => other.clone(),
        }
    }
    invoices.iter().map(strip).collect()
}
