//! Payments, and what hangs on them: receipts, refunds and payment links.

use super::{Select, Tx, record};
use crate::domain::error::Result;
use crate::domain::page::{Page, Paging};
use crate::domain::payable::{Payable, PayableId, PaymentLink};
use crate::domain::payment::Payment;
use crate::domain::payment_receipt::PaymentReceipt;
use crate::domain::payment_request::{PaymentRequest, PaymentRequestFilter};
use crate::domain::refund::Refund;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

record!(Payment, "payments", "payment");
record!(PaymentReceipt, "payment_receipts", "payment_receipt");
record!(PaymentRequest, "payment_requests", "payment_request");
record!(PaymentLink, "payment_links", "payment_link");
record!(Refund, "refunds", "refund");

/// The payments of these invoices, directly or through a request.
const FOR_INVOICES: &str =
    "customer_id IN (SELECT customer_id FROM invoices WHERE organization_id = $1 AND id = ANY($?))
    AND (invoice_id = ANY($?) OR request_id IN (SELECT id FROM payment_requests
        WHERE organization_id = $1 AND customer_id = t.customer_id AND invoice_ids && $?))";

pub async fn list(
    tx: &mut Tx,
    external_customer_id: Option<&str>,
    invoice_id: Option<Id>,
    paging: Paging,
) -> Result<Page<Payment>> {
    let of_customer = Select::new(tx).of_customer(external_customer_id);
    of_customer.maybe(FOR_INVOICES, invoice_id.map(|id| vec![id])).newest_first().page(tx, paging).await
}

/// Oldest first, with those made through a request.
pub async fn of_invoices(tx: &mut Tx, invoice_ids: Vec<Id>) -> Result<Vec<Payment>> {
    Select::new(tx).filter(FOR_INVOICES, invoice_ids).order_by("created_at, id").all(tx).await
}

/// Every payment that touches one of the payable's invoices, oldest first.
pub async fn touching(tx: &mut Tx, payable: &Payable) -> Result<Vec<Payment>> {
    of_invoices(tx, payable.invoices().iter().map(|invoice| invoice.id).collect()).await
}

pub async fn find(tx: &mut Tx, id: Id) -> Result<Option<Payment>> {
    Select::new(tx).filter("id = $?", id).first(tx).await
}

pub async fn by_intent(tx: &mut Tx, intent_id: &str) -> Result<Option<Payment>> {
    Select::new(tx).filter("charge->>'intent_id' = $?", intent_id).first(tx).await
}

pub async fn payable(tx: &mut Tx, id: PayableId) -> Result<Payable> {
    match id {
        PayableId::Invoice(id) => Ok(Payable::Invoice(Box::new(super::get(tx, id).await?))),
        PayableId::Request(id) => {
            let request: PaymentRequest = super::get(tx, id).await?;
            let invoices = Select::new(tx).filter("id = ANY($?)", &request.invoice_ids).all(tx).await?;
            Ok(Payable::Request(request, invoices))
        }
    }
}

pub async fn requests(tx: &mut Tx, filter: &PaymentRequestFilter, paging: Paging) -> Result<Page<PaymentRequest>> {
    let entity_ids = tx.catalog().await?.entity_filter(&filter.billing_entity_codes)?;
    Select::new(tx)
        .of_customer(filter.external_customer_id.filled())
        .maybe("payment_status = $?", filter.payment_status.filled())
        .maybe("currency = $?", filter.currency.filled())
        .maybe("billing_entity_id = ANY($?)", entity_ids)
        .newest_first()
        .page(tx, paging)
        .await
}

pub async fn receipts(tx: &mut Tx, invoice_id: Option<Id>, paging: Paging) -> Result<Page<PaymentReceipt>> {
    let payment_ids: Option<Vec<Id>> = match invoice_id {
        Some(id) => Some(of_invoices(tx, vec![id]).await?.iter().map(|payment| payment.id).collect()),
        None => None,
    };
    Select::new(tx).maybe("payment_id = ANY($?)", payment_ids).newest_first().page(tx, paging).await
}

pub async fn count_receipts(tx: &mut Tx, customer_id: Id) -> Result<i64> {
    Select::<PaymentReceipt>::new(tx).filter("customer_id = $?", customer_id).count(tx).await
}

/// The links that can still be paid.
fn open(tx: &Tx, real_now: Instant) -> Select<PaymentLink> {
    Select::new(tx).only("NOT is_withdrawn").filter("expires_at > $?", real_now)
}

pub async fn open_links(tx: &mut Tx, invoice_id: Id, real_now: Instant) -> Result<Vec<PaymentLink>> {
    open(tx, real_now).filter("invoice_id = $?", invoice_id).all(tx).await
}

pub async fn open_links_at(tx: &mut Tx, provider_id: Id, real_now: Instant) -> Result<Vec<PaymentLink>> {
    open(tx, real_now).filter("provider_id = $?", provider_id).all(tx).await
}

/// Whether the organization has ever asked for a payment URL.
pub async fn uses_links(tx: &mut Tx) -> Result<bool> {
    Select::<PaymentLink>::new(tx).exists(tx).await
}

/// By the provider's id, or by ours while the provider's is not known.
pub async fn find_refund(tx: &mut Tx, provider_refund_id: &str, id: Option<Id>) -> Result<Option<Refund>> {
    match Select::new(tx).filter("provider_refund_id = $?", provider_refund_id).first(tx).await? {
        Some(refund) => Ok(Some(refund)),
        None => Select::new(tx).filter("id = $?", id).only("provider_refund_id IS NULL").first(tx).await,
    }
}

/// Notes an event of a provider. Says whether it is new.
pub async fn accept_event(tx: &mut Tx, provider_id: Id, event_id: &str) -> Result<bool> {
    let sql = "INSERT INTO provider_events (organization_id, id, provider_id, event_id) VALUES ($1, $2, $3, $4)
               ON CONFLICT DO NOTHING";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(new_id()).bind(provider_id).bind(event_id);
    Ok(query.execute(tx.connection().await?).await?.rows_affected() > 0)
}
