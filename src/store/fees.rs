//! Fees.

use rust_decimal::Decimal;

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::fee::{Fee, FeeFilter, FeeStatus};
use crate::domain::input::Text;
use crate::domain::money::{Cents, PreciseCents};
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};
use crate::domain::period::Range;
use crate::domain::subscription::Subscription;
use crate::domain::time::{Instant, parse_instant};

record!(Fee, "fees", "fee");

fn live(tx: &Tx) -> Select<Fee> {
    Select::new(tx).only("deleted_at IS NULL")
}

fn of_subscription(tx: &Tx, subscription: &Subscription) -> Select<Fee> {
    live(tx)
        .filter("external_subscription_id = $?", &subscription.external_id)
        .filter("subscription_id = $?", subscription.id)
}

pub async fn require(tx: &mut Tx, id: Id) -> Result<Fee> {
    live(tx).filter("id = $?", id).require(tx).await
}

pub async fn of_invoice(tx: &mut Tx, invoice_id: Id) -> Result<Vec<Fee>> {
    of_invoices(tx, &[invoice_id]).await
}

pub async fn of_invoices(tx: &mut Tx, invoice_ids: &[Id]) -> Result<Vec<Fee>> {
    Select::new(tx).filter("invoice_id = ANY($?)", invoice_ids).all(tx).await
}

/// The plan fee that pays for an instant.
pub async fn plan_fee_at(tx: &mut Tx, subscription: &Subscription, instant: Instant) -> Result<Option<Fee>> {
    let covering = of_subscription(tx, subscription).filter("covers_to >= $?", instant);
    covering.only("fee_type = 'subscription'").newest_first().first(tx).await
}

/// The fixed charge fees that were paid in advance for an instant.
pub async fn fixed_in_advance_at(tx: &mut Tx, subscription: &Subscription, instant: Instant) -> Result<Vec<Fee>> {
    of_subscription(tx, subscription)
        .filter("$? BETWEEN covers_from AND covers_to", instant)
        .only("fee_type = 'fixed_charge' AND pay_in_advance")
        .all(tx)
        .await
}

/// The paid fees that wait for an invoice, under a subscription's external id. With an instant, only those whose
/// period had ended by then.
pub async fn to_regroup(tx: &mut Tx, subscription: &Subscription, ended_by: Option<Instant>) -> Result<Vec<Fee>> {
    live(tx)
        .only("invoice_id IS NULL AND regroups AND payment_status = 'succeeded'")
        .filter("external_subscription_id = $?", &subscription.external_id)
        .filter("customer_id = $?", subscription.customer_id)
        .maybe("covers_to <= $?", ended_by)
        .all(tx)
        .await
}

/// The rounded and the precise sum of a subscription's fees for a period, as a commitment counts them. A fee belongs
/// to the period that holds its middle, since a change of timezone moves its ends.
pub async fn sum_for_period(tx: &mut Tx, subscription: &Subscription, period: Range) -> Result<(Cents, PreciseCents)> {
    let sql =
        "SELECT coalesce(sum(amount_cents), 0), coalesce(sum(precise_amount_cents), 0)::numeric(28, 8) FROM fees f
               WHERE organization_id = $1 AND external_subscription_id = $2 AND subscription_id = $3 AND covers_to >= $4
               AND covers_from + (covers_to - covers_from) / 2 BETWEEN $4 AND $5
               AND deleted_at IS NULL AND fee_type <> 'commitment' AND NOT EXISTS (SELECT FROM invoices
                   WHERE organization_id = $1 AND id = f.invoice_id AND invoice_type = 'progressive_billing')";
    let query = sqlx::query_as(sql).bind(tx.tenant.id).bind(&subscription.external_id).bind(subscription.id);
    let (rounded, precise): (Decimal, Decimal) =
        query.bind(period.from).bind(period.to).fetch_one(tx.connection().await?).await?;
    Ok((Cents::round(rounded), precise))
}

/// The charge fees of these subscriptions on draft and finalized subscription invoices. The running one's fees
/// from an instant on are left out: they are part of its current usage.
pub async fn invoiced_usage(
    tx: &mut Tx,
    chain_ids: &[Id],
    running: &Subscription,
    before: Option<Instant>,
) -> Result<Cents> {
    let sql = "SELECT coalesce(sum(f.amount_cents), 0) FROM fees f
               JOIN invoices i ON (i.organization_id, i.id) = (f.organization_id, f.invoice_id)
               WHERE f.organization_id = $1 AND f.external_subscription_id = $2 AND f.subscription_id = ANY($3)
               AND f.fee_type = 'charge' AND i.invoice_type = 'subscription' AND i.status IN ('draft', 'finalized')
               AND (f.subscription_id = $4 AND f.covers_to > $5) IS NOT TRUE";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(&running.external_id).bind(chain_ids).bind(running.id);
    Ok(Cents::round(query.bind(before).fetch_one(tx.connection().await?).await?))
}

/// As in Lago, a status that comes from the invoice leaves no time stamp.
pub async fn set_status_on_invoice(tx: &mut Tx, invoice_id: Id, status: FeeStatus) -> Result<()> {
    let query = sqlx::query("UPDATE fees SET payment_status = $3 WHERE organization_id = $1 AND invoice_id = $2");
    query.bind(tx.tenant.id).bind(invoice_id).bind(status.name()).execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn list(tx: &mut Tx, filter: &FeeFilter, paging: Paging) -> Result<Page<Fee>> {
    let instant = |text: &Text| text.filled().and_then(parse_instant);
    live(tx)
        .of_customer(filter.external_customer_id.filled())
        .maybe("external_subscription_id = $?", filter.external_subscription_id.filled())
        .maybe("event_transaction_id = $?", filter.event_transaction_id.filled())
        .maybe("currency = upper($?)", filter.currency.filled())
        .maybe("fee_type = $?", filter.fee_type.filled())
        .maybe("fee_type = 'charge' AND item->>'code' = $?", filter.billable_metric_code.filled())
        .maybe("payment_status = $?", filter.payment_status.filled())
        .maybe("created_at >= $?", instant(&filter.created_at_from))
        .maybe("created_at <= $?", instant(&filter.created_at_to))
        .maybe("payment_status = 'succeeded' AND payment_status_at >= $?", instant(&filter.succeeded_at_from))
        .maybe("payment_status = 'succeeded' AND payment_status_at <= $?", instant(&filter.succeeded_at_to))
        .maybe("payment_status = 'failed' AND payment_status_at >= $?", instant(&filter.failed_at_from))
        .maybe("payment_status = 'failed' AND payment_status_at <= $?", instant(&filter.failed_at_to))
        .maybe("payment_status = 'refunded' AND payment_status_at >= $?", instant(&filter.refunded_at_from))
        .maybe("payment_status = 'refunded' AND payment_status_at <= $?", instant(&filter.refunded_at_to))
        .order_by("created_at, id")
        .page(tx, paging)
        .await
}
