//! The rules that stored data keeps across rows, where no constraint can hold them.

use sqlx::AssertSqlSafe;

use super::Db;
use crate::domain::Id;
use crate::domain::error::Result;

/// How many of a rule's breaches are named.
const EXAMPLES: usize = 20;

/// Each rule, and a query for the tenant and id of every row that breaks it.
const RULES: &[(&str, &str)] = &[
    (
        "an invoice's fee total is the sum of its fees",
        "SELECT i.organization_id, i.id FROM invoices i
         LEFT JOIN fees f ON (f.organization_id, f.invoice_id) = (i.organization_id, i.id) AND f.deleted_at IS NULL
         WHERE i.status <> 'deleted'
         GROUP BY 1, 2 HAVING i.fees_amount_cents <> coalesce(sum(f.amount_cents), 0)",
    ),
    (
        "an invoice's deductions are the sums of its credits",
        "SELECT i.organization_id, i.id FROM invoices i
         LEFT JOIN credits c ON (c.organization_id, c.invoice_id) = (i.organization_id, i.id)
         WHERE i.status <> 'deleted'
         GROUP BY 1, 2 HAVING (i.coupons_amount_cents, i.credit_notes_amount_cents, i.progressive_credit_cents) <> (
             coalesce(sum(c.amount_cents) FILTER (WHERE c.kind = 'coupon'), 0),
             coalesce(sum(c.amount_cents) FILTER (WHERE c.kind = 'credit_note'), 0),
             coalesce(sum(c.amount_cents) FILTER (WHERE c.kind = 'invoice'), 0))",
    ),
    (
        "an invoice's offset is the sum of its credit notes' offsets",
        "SELECT i.organization_id, i.id FROM invoices i
         LEFT JOIN credit_notes n ON (n.organization_id, n.invoice_id) = (i.organization_id, i.id) AND NOT n.is_draft
         GROUP BY 1, 2 HAVING i.offset_amount_cents <> coalesce(sum(n.offset_amount_cents), 0)",
    ),
    (
        "a customer's invoice numbers have no gap",
        "SELECT organization_id, customer_id FROM invoices
         GROUP BY 1, 2 HAVING min(sequential_id) <> 1 OR max(sequential_id) <> count(sequential_id)",
    ),
    (
        // Invoices from a time when the entity numbered by customer count too.
        "a billing entity's invoice numbers have no gap",
        "SELECT organization_id, billing_entity_id FROM invoices WHERE NOT self_billed
         GROUP BY 1, 2 HAVING max(entity_sequential_id) > count(sequential_id)",
    ),
    (
        "a credit note's balance is its credit less what invoices have used",
        "SELECT n.organization_id, n.id FROM credit_notes n
         LEFT JOIN credits c ON (c.organization_id, c.source_id) = (n.organization_id, n.id)
         GROUP BY 1, 2 HAVING coalesce(sum(c.amount_cents), 0) > n.credit_amount_cents OR n.balance_amount_cents <>
             CASE WHEN n.credit_status = 'voided' THEN 0 ELSE n.credit_amount_cents - coalesce(sum(c.amount_cents), 0) END",
    ),
    (
        "what is left of a coupon's amount is that amount less its credits on invoices that are not void",
        "SELECT a.organization_id, a.id FROM applied_coupons a
         WHERE remaining_cents <> (terms->>'amount_cents')::bigint - (
             SELECT coalesce(sum(c.amount_cents), 0) FROM credits c
             JOIN invoices i ON (i.organization_id, i.id) = (c.organization_id, c.invoice_id)
             WHERE (c.organization_id, c.source_id) = (a.organization_id, a.id) AND i.status <> 'voided')",
    ),
    (
        "an invoice's prepaid credit is what wallets paid for it",
        "SELECT i.organization_id, i.id FROM invoices i
         LEFT JOIN wallet_transactions t
             ON (t.organization_id, t.invoice_id) = (i.organization_id, i.id) AND t.kind = 'invoiced'
         GROUP BY 1, 2 HAVING i.prepaid_granted_cents + i.prepaid_purchased_cents <> coalesce(sum(t.amount_cents), 0)",
    ),
    (
        "a wallet's balance is the sum of its transactions, and what is left of its top-ups",
        "SELECT w.organization_id, w.id FROM wallets w
         LEFT JOIN wallet_transactions t ON (t.organization_id, t.wallet_id) = (w.organization_id, w.id)
         GROUP BY 1, 2 HAVING w.balance_cents <> coalesce(sum(ledger_effect(t)), 0)
                           OR w.balance_cents <> coalesce(sum(t.remaining_cents), 0)",
    ),
    (
        "a customer's receipt numbers have no gap",
        "SELECT organization_id, customer_id FROM payment_receipts
         GROUP BY 1, 2 HAVING min(sequential_id) <> 1 OR max(sequential_id) <> count(*)",
    ),
    (
        "the ranges of usage that a subscription was billed for do not overlap",
        "SELECT DISTINCT organization_id, subscription_id FROM (
             SELECT organization_id, subscription_id, opens,
                    lag(closes) OVER (PARTITION BY organization_id, subscription_id ORDER BY opens, closes) AS billed_to
             FROM bills, LATERAL (SELECT (dues #>> '{usage,range,from}')::timestamptz,
                                         (dues #>> '{usage,range,to}')::timestamptz) usage (opens, closes)
             WHERE reason IN ('subscription_periodic', 'subscription_terminating') AND opens IS NOT NULL) ranges
         WHERE opens <= billed_to",
    ),
    (
        "an active or pending subscription has a time at which it is next due",
        "SELECT organization_id, id FROM subscriptions
         WHERE due_at IS NULL AND (status = 'active' OR (status = 'pending' AND previous_id IS NULL))",
    ),
    (
        "a customer is due no later than anything it has",
        "SELECT DISTINCT c.organization_id, c.id FROM customers c JOIN (
             SELECT organization_id, customer_id, due_at FROM subscriptions
             UNION ALL SELECT organization_id, customer_id, due_at FROM wallets
             UNION ALL SELECT organization_id, customer_id, due_at FROM invoices) owned
         ON (owned.organization_id, owned.customer_id) = (c.organization_id, c.id)
         WHERE owned.due_at < coalesce(c.due_at, 'infinity')",
    ),
];

pub struct Finding {
    pub rule: &'static str,
    pub breaches: i64,
    /// The tenant and id of the first few rows that break the rule.
    pub examples: Vec<(Id, Id)>,
}

/// Tries every rule on all tenants. It reads one snapshot and blocks no request or job.
pub async fn run(db: &Db) -> Result<Vec<Finding>> {
    let begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL statement_timeout = 0";
    let (mut snapshot, mut findings) = (db.pool.begin_with(begin).await?, Vec::new());
    for (rule, breaking) in RULES {
        let sql = format!("SELECT *, count(*) OVER () FROM ({breaking}) breaking ORDER BY 1, 2 LIMIT {EXAMPLES}");
        let rows: Vec<(Id, Id, i64)> = sqlx::query_as(AssertSqlSafe(sql)).fetch_all(&mut *snapshot).await?;
        let breaches = rows.first().map_or(0, |&(.., count)| count);
        findings.push(Finding { rule, breaches, examples: rows.iter().map(|&(tenant, id, _)| (tenant, id)).collect() });
    }
    Ok(findings)
}
