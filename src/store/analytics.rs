//! The sums behind the reports, read live from invoices and fees.

use serde::de::DeserializeOwned;
use sqlx::AssertSqlSafe;

use super::Tx;
use super::record::from_json_rows;
use crate::domain::Id;
use crate::domain::analytics::{
    Balance, BilledUsage, Collection, GrossRevenue, InvoicedUsage, Overdue, PlanRevenue, Selection, UsageReport,
};
use crate::domain::error::Result;
use crate::domain::named::Named;

/// The invoices that monthly reports count. `$5` is the first day of the report, and `$6` the day after its last.
const COUNTED: &str = "
    SELECT * FROM invoices
    WHERE organization_id = $1 AND NOT self_billed AND dispute_lost_at IS NULL AND status <> 'deleted'
      AND ($2::text IS NULL OR currency = $2) AND ($3::uuid IS NULL OR billing_entity_id = $3)";

/// A condition that an index serves must not hide behind `IS NULL OR`, so it is in the statement only if it applies.
fn only_if(applies: bool, condition: &'static str) -> &'static str {
    if applies { condition } else { "" }
}

async fn monthly<T: DeserializeOwned>(tx: &mut Tx, selection: &Selection, rows: &'static str) -> Result<Vec<T>> {
    let of_customer = only_if(selection.customer_id.is_some(), "AND customer_id = $4");
    let sql = format!(
        "WITH counted AS NOT MATERIALIZED ({COUNTED} {of_customer}) SELECT row_to_json(r)::text FROM ({rows}) r"
    );
    let query = sqlx::query_scalar(AssertSqlSafe(sql))
        .bind(tx.tenant.id)
        .bind(&selection.currency)
        .bind(selection.billing_entity_id)
        .bind(selection.customer_id)
        .bind(selection.first_month)
        .bind(selection.end());
    from_json_rows(query.fetch_all(tx.connection().await?).await?)
}

pub async fn gross_revenue(tx: &mut Tx, selection: &Selection) -> Result<Vec<GrossRevenue>> {
    let rows = "
        SELECT date_trunc('month', day::timestamp)::date AS month, currency, billing_entity_id,
               sum(amount) AS amount, sum(invoices) AS invoices_count
        FROM (SELECT issuing_date AS day, currency, billing_entity_id, total_amount_cents AS amount, 1 AS invoices
              FROM counted WHERE status = 'finalized'
              UNION ALL
              SELECT i.issuing_date, i.currency, i.billing_entity_id, -n.refund_amount_cents, 0
              FROM counted i JOIN credit_notes n ON n.organization_id = $1 AND n.invoice_id = i.id
              WHERE i.status = 'finalized'
              UNION ALL
              SELECT (f.created_at AT TIME ZONE 'UTC')::date, f.currency, c.billing_entity_id, f.amount_cents, 0
              FROM fees f JOIN customers c ON c.organization_id = $1 AND c.id = f.customer_id
              WHERE f.organization_id = $1 AND f.invoice_id IS NULL AND f.deleted_at IS NULL
                AND c.account_type <> 'partner' AND ($2 IS NULL OR f.currency = $2)
                AND ($3 IS NULL OR c.billing_entity_id = $3) AND ($4 IS NULL OR c.id = $4)) revenue
        WHERE day >= $5 AND day < $6 GROUP BY 1, 2, 3 ORDER BY 1, 2, 3";
    monthly(tx, selection, rows).await
}

pub async fn collection(tx: &mut Tx, selection: &Selection) -> Result<Vec<Collection>> {
    let rows = "
        SELECT date_trunc('month', issuing_date::timestamp)::date AS month, payment_status, currency,
               sum(total_amount_cents) AS amount, count(*) AS invoices_count
        FROM counted WHERE status = 'finalized' AND issuing_date >= $5 AND issuing_date < $6
        GROUP BY 1, 2, 3 ORDER BY 1, 2, 3";
    let blank = |month| Collection { month, ..Collection::default() };
    Ok(selection.fill(monthly(tx, selection, rows).await?, |row| row.month, blank))
}

pub async fn invoiced_usage(tx: &mut Tx, selection: &Selection) -> Result<Vec<InvoicedUsage>> {
    let rows = "
        SELECT date_trunc('month', f.created_at AT TIME ZONE 'UTC')::date AS month, f.item->>'code' AS code, f.currency,
               sum(f.amount_cents - f.precise_coupons_cents) AS amount
        FROM counted i JOIN fees f ON f.organization_id = $1 AND f.invoice_id = i.id
        WHERE f.fee_type = 'charge' AND f.created_at >= $5::timestamp AT TIME ZONE 'UTC'
          AND f.created_at < $6::timestamp AT TIME ZONE 'UTC'
        GROUP BY 1, 2, 3 ORDER BY 1 DESC, 4 DESC, 2, 3";
    monthly(tx, selection, rows).await
}

pub async fn overdue(tx: &mut Tx, selection: &Selection) -> Result<Vec<Overdue>> {
    let rows = "
        SELECT date_trunc('month', payment_due_date::timestamp)::date AS month, currency, billing_entity_id,
               sum(total_amount_cents - paid_amount_cents - offset_amount_cents) AS amount,
               array_agg(id ORDER BY id) AS invoice_ids
        FROM counted WHERE payment_overdue AND payment_due_date >= $5 AND payment_due_date < $6
        GROUP BY 1, 2, 3 ORDER BY 1, 2, 3";
    monthly(tx, selection, rows).await
}

/// A fee reaches at most 13 months from its invoice. An hour is taken off its range for a change of the clocks.
pub async fn plan_revenue(tx: &mut Tx, selection: &Selection) -> Result<Vec<PlanRevenue>> {
    let rows = "
        SELECT currency, interval, pay_in_advance, issuing_date, days, round(sum(amount), 12) AS amount
        FROM (SELECT f.currency, p.interval, f.pay_in_advance, i.issuing_date,
                     greatest(1, ceil((extract(epoch FROM f.covers_to - f.covers_from) - 3600) / 86400))::int AS days,
                     (f.amount_cents - f.precise_coupons_cents + f.taxes_amount_cents)
                         / CASE p.interval WHEN 'weekly' THEN count(*) OVER same_month ELSE 1 END AS amount
              FROM counted i
              JOIN fees f ON f.organization_id = $1 AND f.invoice_id = i.id AND f.fee_type = 'subscription'
              JOIN subscriptions s ON s.organization_id = $1 AND s.id = f.subscription_id
              JOIN plans p ON p.organization_id = $1 AND p.id = s.plan_id
              WHERE i.status = 'finalized' AND i.issuing_date >= $5 - 400 AND i.issuing_date < $6 + 400
              WINDOW same_month AS (PARTITION BY s.customer_id, s.external_id, p.interval,
                                                 date_trunc('month', i.issuing_date::timestamp))) fee
        GROUP BY 1, 2, 3, 4, 5";
    monthly(tx, selection, rows).await
}

/// Instants are cut to a quarter of an hour, within which no timezone's date changes. The dates are only narrowed
/// here, to a day more on each side.
pub async fn billed_usage(tx: &mut Tx, report: &UsageReport) -> Result<Vec<BilledUsage>> {
    let of_customer = only_if(report.external_customer_id.is_some(), "AND c.external_id = $7 AND c.deleted_at IS NULL");
    let of_subscription = only_if(report.external_subscription_id.is_some(), "AND f.external_subscription_id = $8");
    let sql = format!("
        SELECT row_to_json(r)::text FROM (
            SELECT date_bin('15 minutes', moment, 'epoch') AS at, coalesce(c.timezone, e.issuer->>'timezone') AS timezone,
                   f.item->>'id' AS metric_id, f.item->>'code' AS code, f.currency, sum(f.amount_cents) AS amount,
                   round(least(1e27, sum(CASE WHEN f.true_up_parent_id IS NULL THEN f.units ELSE 0 END)), 15) AS units
            FROM fees f
            CROSS JOIN LATERAL (SELECT CASE WHEN f.pay_in_advance THEN f.created_at ELSE f.covers_to END) t (moment)
            JOIN customers c ON c.organization_id = $1 AND c.id = f.customer_id
            JOIN billing_entities e ON e.organization_id = $1 AND e.id = c.billing_entity_id
            LEFT JOIN invoices i ON i.organization_id = $1 AND i.id = f.invoice_id
            WHERE f.organization_id = $1 AND f.fee_type = 'charge' AND f.deleted_at IS NULL AND c.account_type <> 'partner'
              AND (i.id IS NULL OR i.status IN ('draft', 'finalized', 'closed') AND i.invoice_type <> 'progressive_billing')
              AND ($2::date IS NULL OR moment >= ($2 - 1)::timestamp AT TIME ZONE 'UTC')
              AND ($3::date IS NULL OR moment < ($3 + 2)::timestamp AT TIME ZONE 'UTC')
              AND ($4::text IS NULL OR f.currency = $4)
              AND ($5::text IS NULL OR c.customer_type = $5)
              AND ($6::text IS NULL OR c.address->>'country' = $6)
              {of_customer} {of_subscription}
              AND ($9::text IS NULL OR f.plan_id IN (SELECT id FROM plans WHERE organization_id = $1 AND code = $9))
            GROUP BY 1, 2, 3, 4, 5) r");
    let query = sqlx::query_scalar(AssertSqlSafe(sql))
        .bind(tx.tenant.id)
        .bind(report.from_date)
        .bind(report.to_date)
        .bind(report.currency.map(Named::name))
        .bind(report.customer_type.map(Named::name))
        .bind(report.customer_country.map(Named::name))
        .bind(&report.external_customer_id)
        .bind(&report.external_subscription_id)
        .bind(&report.plan_code);
    from_json_rows(query.fetch_all(tx.connection().await?).await?)
}

pub async fn balances(tx: &mut Tx, customer_id: Id) -> Result<Vec<Balance>> {
    let sql = "
        SELECT row_to_json(r)::text FROM (
            SELECT currency, sum(total_amount_cents)::bigint AS invoiced,
                   coalesce(sum(due) FILTER (WHERE payment_status <> 'succeeded'), 0)::bigint AS outstanding,
                   coalesce(sum(due) FILTER (WHERE payment_overdue), 0)::bigint AS overdue
            FROM invoices, greatest(0, total_amount_cents - paid_amount_cents - offset_amount_cents) due
            WHERE organization_id = $1 AND customer_id = $2 AND status = 'finalized' GROUP BY 1 ORDER BY 1) r";
    from_json_rows(
        sqlx::query_scalar(sql).bind(tx.tenant.id).bind(customer_id).fetch_all(tx.connection().await?).await?,
    )
}
