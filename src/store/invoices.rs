//! Invoices, with their bills and credits.

use serde_json::json;

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::billing::Bill;
use crate::domain::error::Result;
use crate::domain::invoice::{Credit, Invoice, InvoiceFilter, InvoiceType, ListFilter, Statement};
use crate::domain::money::Cents;
use crate::domain::page::{Page, Paging};
use crate::domain::time::{Instant, add_days, utc_midnight};

record!(Invoice, "invoices", "invoice");
record!(Bill, "bills", "billing_period");
record!(Credit, "credits", "credit");

const VISIBLE: &str = "status IN ('draft', 'finalized', 'voided')";

pub async fn visible(tx: &mut Tx, id: Id) -> Result<Invoice> {
    Select::new(tx).filter("id = $?", id).only(VISIBLE).require(tx).await
}

pub async fn with_lines(tx: &mut Tx, invoice: Invoice) -> Result<Statement> {
    let bills = Select::new(tx).filter("invoice_id = $?", invoice.id).all(tx).await?;
    let credits = Select::new(tx).filter("invoice_id = $?", invoice.id).all(tx).await?;
    Ok(Statement { fees: super::fees::of_invoice(tx, invoice.id).await?, invoice, bills, credits })
}

pub async fn all_with_lines(tx: &mut Tx, invoices: Vec<Invoice>) -> Result<Vec<Statement>> {
    let ids: Vec<Id> = invoices.iter().map(|invoice| invoice.id).collect();
    let mut bills: Vec<Bill> = Select::new(tx).filter("invoice_id = ANY($?)", &ids).all(tx).await?;
    let mut credits: Vec<Credit> = Select::new(tx).filter("invoice_id = ANY($?)", &ids).all(tx).await?;
    let mut fees = super::fees::of_invoices(tx, &ids).await?;
    let statement = |invoice: Invoice| Statement {
        bills: bills.extract_if(.., |bill| bill.invoice_id == invoice.id).collect(),
        fees: fees.extract_if(.., |fee| fee.invoice_id == Some(invoice.id)).collect(),
        credits: credits.extract_if(.., |credit| credit.invoice_id == invoice.id).collect(),
        invoice,
    };
    Ok(invoices.into_iter().map(statement).collect())
}

pub async fn statement(tx: &mut Tx, id: Id) -> Result<Statement> {
    let invoice = super::get(tx, id).await?;
    with_lines(tx, invoice).await
}

pub async fn insert(tx: &mut Tx, statement: &Statement) -> Result<()> {
    super::insert(tx, &statement.invoice).await?;
    super::insert_all(tx, &statement.bills).await?;
    if statement.invoice.invoice_type == InvoiceType::AdvanceCharges {
        return super::update_all(tx, &statement.fees).await;
    }
    insert_lines(tx, statement).await
}

pub async fn insert_lines(tx: &mut Tx, statement: &Statement) -> Result<()> {
    super::insert_all(tx, &statement.fees).await?;
    super::insert_all(tx, &statement.credits).await
}

/// Removes a draft's fees and credits.
pub async fn delete_lines(tx: &mut Tx, invoice_id: Id) -> Result<()> {
    let sql = "WITH credits AS (DELETE FROM credits WHERE organization_id = $1 AND invoice_id = $2)
               DELETE FROM fees WHERE organization_id = $1 AND invoice_id = $2";
    sqlx::query(sql).bind(tx.tenant.id).bind(invoice_id).execute(tx.connection().await?).await?;
    Ok(())
}

/// The next number among the invoices of a customer whose lock the caller holds.
pub async fn next_of_customer(tx: &mut Tx, customer_id: Id) -> Result<i64> {
    let sql = "SELECT coalesce(max(sequential_id), 0) FROM invoices WHERE organization_id = $1 AND customer_id = $2";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(customer_id);
    // An invoice that waits to be written got its number here, so the query need not see it.
    let last: i64 = match tx.invoice_numbers.get(&customer_id) {
        Some(&last) => last,
        None => query.fetch_one(tx.bare_connection().await?).await?,
    };
    tx.invoice_numbers.insert(customer_id, last + 1);
    Ok(last + 1)
}

/// The next number among a billing entity's invoices. Its counter starts from the invoices that it has numbered.
pub async fn next_of_entity(tx: &mut Tx, entity_id: Id) -> Result<i64> {
    let sql =
        "INSERT INTO invoice_counters (organization_id, billing_entity_id, last_number) VALUES ($1, $2, 1 + coalesce(
                   (SELECT last_number FROM invoice_counters WHERE organization_id = $1 AND billing_entity_id = $2),
                   (SELECT count(sequential_id) FROM invoices
                    WHERE organization_id = $1 AND billing_entity_id = $2 AND NOT self_billed)))
               ON CONFLICT (organization_id, billing_entity_id)
               DO UPDATE SET last_number = invoice_counters.last_number + 1 RETURNING last_number";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(entity_id).fetch_one(tx.connection().await?).await?)
}

/// For a change of numbering scheme: the invoices that were numbered the other way count too.
pub async fn reset_entity_counter(tx: &mut Tx, entity_id: Id) -> Result<()> {
    let query = sqlx::query("DELETE FROM invoice_counters WHERE organization_id = $1 AND billing_entity_id = $2");
    query.bind(tx.tenant.id).bind(entity_id).execute(tx.connection().await?).await?;
    Ok(())
}

/// Oldest first.
pub async fn drafts_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Invoice>> {
    Select::new(tx).filter("customer_id = $?", customer_id).only("status = 'draft'").all(tx).await
}

/// The finalized invoices that wait to be charged, oldest first.
pub async fn pending_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Invoice>> {
    let own = Select::new(tx).filter("customer_id = $?", customer_id);
    own.only("status = 'finalized' AND payment_status = 'pending' AND NOT skips_provider").all(tx).await
}

pub async fn last_made_at(tx: &mut Tx, customer_id: Id) -> Result<Option<Instant>> {
    let sql = "SELECT max(created_at) FROM invoices WHERE organization_id = $1 AND customer_id = $2";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(customer_id).fetch_one(tx.connection().await?).await?)
}

/// The customers' invoices that are to be finalized or marked as overdue by now, oldest first.
pub async fn past_deadline(tx: &mut Tx, customer_ids: Vec<Id>) -> Result<Vec<Invoice>> {
    let today = tx.now.date_naive();
    Select::new(tx)
        .filter("customer_id = ANY($?)", customer_ids)
        // One whose deadline had passed when it was made is booked for the next midnight.
        .filter("due_at <= $?", utc_midnight(add_days(today, 1)))
        .filter("coalesce(finalizes_on, payment_due_date + 1) <= $?", today)
        .all(tx)
        .await
}

/// These subscriptions' finalized progressive invoices, newest first, from an instant on.
pub async fn progressive(tx: &mut Tx, subscription_ids: &[Id], since: Instant) -> Result<Vec<Invoice>> {
    let billed = "id IN (SELECT invoice_id FROM bills WHERE organization_id = $1 AND subscription_id = ANY($?)
                         AND once IS NULL AND reason = 'progressive_billing')";
    let live = Select::new(tx).filter(billed, subscription_ids).only("status = 'finalized'");
    live.filter("created_at >= $?", since).newest_first().all(tx).await
}

/// What invoices that are not void have deducted from an applied coupon, a credit note or a progressive invoice.
pub async fn taken_from(tx: &mut Tx, source_id: Id) -> Result<Cents> {
    let sql = "SELECT coalesce(sum(c.amount_cents), 0)::bigint FROM credits c
               JOIN invoices i ON (i.organization_id, i.id) = (c.organization_id, c.invoice_id)
               WHERE c.organization_id = $1 AND c.source_id = $2 AND i.status <> 'voided'";
    Ok(Cents(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(source_id).fetch_one(tx.connection().await?).await?))
}

/// The bills that name a usage range, of a customer's subscriptions with this external id, latest range first.
pub async fn usage_bills(
    tx: &mut Tx,
    external_customer_id: &str,
    external_id: &str,
    paging: Paging,
) -> Result<Page<Bill>> {
    let customer_id = super::customers::find(tx, external_customer_id).await?.map(|customer| customer.id);
    let chain = super::subscriptions::chain(tx, external_id).await?;
    let ids: Vec<Id> = chain
        .iter()
        .filter(|link| Some(link.customer_id) == customer_id && link.started_at.is_some())
        .map(|link| link.id)
        .collect();
    Select::new(tx)
        .filter("subscription_id = ANY($?)", ids)
        .only("charges_range IS NOT NULL")
        .only("EXISTS (SELECT FROM invoices WHERE organization_id = $1 AND id = t.invoice_id AND status <> 'deleted')")
        .order_by("(charges_range->>'from')::timestamptz DESC, id DESC")
        .page(tx, paging)
        .await
}

/// The customer's numbered invoices, newest first, or those whose number holds a term.
pub async fn issued_to(tx: &mut Tx, customer_id: Id, term: Option<&str>, paging: Paging) -> Result<Page<Invoice>> {
    let numbered = Select::new(tx).filter("customer_id = $?", customer_id).only("sequential_id IS NOT NULL");
    numbered.search("number ILIKE $?", term).order_by("issuing_date DESC, sequential_id DESC").page(tx, paging).await
}

pub async fn list(tx: &mut Tx, common: &ListFilter, filter: &InvoiceFilter, paging: Paging) -> Result<Page<Invoice>> {
    let entity_ids = tx.catalog().await?.entity_filter(&common.billing_entity_codes)?;
    let mut select = listed(tx, common)
        .only(VISIBLE)
        .maybe("billing_entity_id = ANY($?)", entity_ids)
        .maybe("self_billed = $?", common.self_billed.value())
        .maybe("total_amount_cents >= $?", common.amount_from.valid())
        .maybe("total_amount_cents <= $?", common.amount_to.valid())
        .maybe("status = ANY($?)", filter.statuses()?)
        .maybe("payment_status = ANY($?)", filter.payment_statuses())
        .maybe("invoice_type = ANY($?)", filter.invoice_type.words())
        .maybe("payment_overdue = $?", filter.payment_overdue.value())
        .maybe("(dispute_lost_at IS NOT NULL) = $?", filter.payment_dispute_lost.value());
    for (key, value) in filter.metadata.get().into_iter().flatten() {
        select = match value.filled() {
            Some(value) => select.filter("metadata @> $?", json!([{"key": key, "value": value}])),
            None => select.filter("NOT metadata @> $?", json!([{"key": key}])),
        };
    }
    select.order_by("issuing_date DESC, created_at DESC, id DESC").page(tx, paging).await
}

/// The filters that invoices and credit notes have the same columns for.
pub(super) fn listed<T: super::Record>(tx: &Tx, filter: &ListFilter) -> Select<T> {
    let [from, to] = filter.issuing_dates();
    let mentions =
        "id::text ILIKE $? OR number ILIKE $? OR customer_id IN (SELECT id FROM customers WHERE organization_id = $1
                    AND concat_ws(E'\\n', name, firstname, lastname, legal_name, external_id, email) ILIKE $?)";
    Select::new(tx)
        .of_customer(filter.external_customer_id.filled())
        .maybe("currency = $?", filter.currency.filled())
        .maybe("issuing_date >= $?", from)
        .maybe("issuing_date <= $?", to)
        .search(mentions, filter.search_term.filled())
}
