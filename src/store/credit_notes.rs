//! Credit notes.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::credit_note::{CreditNote, CreditNoteFilter, Creditable};
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, ListFilter};
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};

record!(CreditNote, "credit_notes", "credit_note");

pub async fn finalized(tx: &mut Tx, id: Id) -> Result<CreditNote> {
    Select::new(tx).filter("id = $?", id).only("NOT is_draft").require(tx).await
}

pub async fn of_invoice(tx: &mut Tx, invoice_id: Id) -> Result<Vec<CreditNote>> {
    Select::new(tx).filter("invoice_id = $?", invoice_id).all(tx).await
}

pub async fn creditable(tx: &mut Tx, invoice: Invoice) -> Result<Creditable> {
    let notes = of_invoice(tx, invoice.id).await?;
    Ok(Creditable { statement: super::invoices::with_lines(tx, invoice).await?, notes })
}

/// The notes whose balance can pay this invoice, oldest first.
pub async fn available_for(tx: &mut Tx, invoice: &Invoice) -> Result<Vec<CreditNote>> {
    Select::new(tx)
        .filter("customer_id = $?", invoice.customer_id)
        .filter("currency = $?", invoice.currency.name())
        .filter("invoice_id <> $?", invoice.id)
        .only("balance_amount_cents > 0 AND NOT is_draft")
        .order_by("created_at, id")
        .all(tx)
        .await
}

/// Removes the notes of a draft invoice, and returns them.
pub async fn take_drafts(tx: &mut Tx, invoice_id: Id) -> Result<Vec<CreditNote>> {
    let drafts = of_invoice(tx, invoice_id).await?;
    if !drafts.is_empty() {
        let query = sqlx::query("DELETE FROM credit_notes WHERE organization_id = $1 AND invoice_id = $2 AND is_draft");
        query.bind(tx.tenant.id).bind(invoice_id).execute(tx.connection().await?).await?;
    }
    Ok(drafts)
}

pub async fn list(
    tx: &mut Tx,
    common: &ListFilter,
    filter: &CreditNoteFilter,
    paging: Paging,
) -> Result<Page<CreditNote>> {
    let entity_ids = tx.catalog().await?.entity_filter(&common.billing_entity_codes)?;
    super::invoices::listed(tx, common)
        .only("NOT is_draft")
        .maybe(
            "invoice_id IN (SELECT id FROM invoices WHERE organization_id = $1 AND billing_entity_id = ANY($?))",
            entity_ids,
        )
        .maybe(
            "invoice_id IN (SELECT id FROM invoices WHERE organization_id = $1 AND self_billed = $?)",
            common.self_billed.value(),
        )
        .maybe("credit_amount_cents + refund_amount_cents + offset_amount_cents >= $?", common.amount_from.valid())
        .maybe("credit_amount_cents + refund_amount_cents + offset_amount_cents <= $?", common.amount_to.valid())
        .maybe("reason = ANY($?)", filter.reason.words())
        .maybe("credit_status = ANY($?)", filter.credit_status.words())
        .maybe("refund_status = ANY($?)", filter.refund_status.words())
        .maybe("invoice_number = $?", filter.invoice_number.filled())
        .newest_first()
        .page(tx, paging)
        .await
}
