//! Credit notes: those that clients ask for, those that billing makes, and their use on later invoices.

use super::collection::refunds;
use super::{agenda, customers, invoices, wallets};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::credit_note::{CreditItem, CreditNote, CreditNoteInput, Creditable, Estimate, Parts, UnusedDays};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::fee::Fee;
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, Statement};
use crate::domain::money::Cents;
use crate::domain::subscription::Contract;
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: CreditNoteInput) -> Result<CreditNote> {
    let (customer, invoice) = invoices::lock(tx, input.invoice_id.id().unwrap_or_default()).await?;
    if invoice.status == InvoiceStatus::Voided {
        return Err(Error::NotAllowed("invalid_type_or_status"));
    }
    let mut creditable = store::credit_notes::creditable(tx, invoice).await?;
    let is_purchase = creditable.statement.invoice.invoice_type == InvoiceType::Credit;
    if is_purchase {
        let items = input.items(&creditable, |amount| amount)?;
        wallets::check_note(tx, &creditable.statement.invoice, &items, Some(input.parts()?)).await?;
    }
    let note = input.note(&creditable, tx.now)?;
    record(tx, &note).await?;
    if is_purchase {
        wallets::refund(tx, &note).await?;
    }
    apply_offset(tx, &customer, &mut creditable.statement.invoice, &note).await.map(|()| note)
}

pub async fn estimate(tx: &mut Tx, input: CreditNoteInput) -> Result<(Invoice, Vec<CreditItem>, Estimate)> {
    let invoice = store::invoices::visible(tx, input.invoice_id.id().unwrap_or_default()).await?;
    let creditable = store::credit_notes::creditable(tx, invoice).await?;
    let items = input.items(&creditable, |amount| amount.trunc())?;
    if creditable.statement.invoice.invoice_type == InvoiceType::Credit {
        wallets::check_note(tx, &creditable.statement.invoice, &items, None).await?;
    }
    let estimate = creditable.estimate(&items);
    Ok((creditable.statement.invoice, items, estimate))
}

/// Changes a note under its customer's lock.
pub async fn edit(tx: &mut Tx, id: Id, change: impl FnOnce(&mut CreditNote) -> Result<()>) -> Result<CreditNote> {
    let customer_id = store::credit_notes::finalized(tx, id).await?.customer_id;
    agenda::lock_by_id(tx, customer_id).await?;
    let mut note = CreditNote { updated_at: tx.now, ..store::credit_notes::finalized(tx, id).await? };
    change(&mut note)?;
    store::update(tx, &note).await.map(|()| note)
}

/// Credits what a subscription that has just ended had paid for the rest of its period.
/// Returns the id of the note, if there is one.
pub async fn for_unused_time(tx: &mut Tx, customer: &Customer, contract: &Contract) -> Result<Option<Id>> {
    let days = UnusedDays::of(contract, customers::timezone(tx, customer).await?);
    let Some((days, end)) = days.zip(contract.subscription.terminated_at) else { return Ok(None) };
    let fee = store::fees::plan_fee_at(tx, &contract.subscription, end).await?;
    let Some((invoice_id, fee)) = fee.and_then(|fee| Some((fee.invoice_id?, fee))) else { return Ok(None) };
    let invoice: Invoice = store::get(tx, invoice_id).await?;
    if !matches!(invoice.status, InvoiceStatus::Draft | InvoiceStatus::Finalized) {
        return Ok(None);
    }
    let mut creditable = store::credit_notes::creditable(tx, invoice).await?;
    let Some(note) = creditable.note_for_unused(days, &fee, tx.now) else { return Ok(None) };
    record(tx, &note).await?;
    apply_offset(tx, customer, &mut creditable.statement.invoice, &note).await.map(|()| Some(note.id))
}

/// Credits what a progressive invoice billed above the period's final usage.
pub async fn for_excess(tx: &mut Tx, progressive: &Creditable, excess: Cents) -> Result<()> {
    let items = progressive.items_for(excess);
    let total = progressive.sums(&items).total();
    if total.is_positive() { record(tx, &progressive.note(items, Parts::credit(total), tx.now)).await } else { Ok(()) }
}

/// One note for what is given back of an invoice that is being voided, and a void one for the rest.
pub async fn for_void(tx: &mut Tx, invoice: Invoice, parts: Parts) -> Result<()> {
    // The credits of a purchase stay in their wallet, so there is nothing to give back.
    if invoice.invoice_type == InvoiceType::Credit {
        return ensure(parts.total().is_zero(), "credit_refund_amount", "total_amount_exceeds_invoice_amount");
    }
    let mut creditable = store::credit_notes::creditable(tx, invoice).await?;
    if let Some(note) = creditable.note_for_void(parts, tx.now)? {
        record(tx, &note).await?;
        creditable.notes.push(note);
    }
    match creditable.note_for_rest(tx.now) {
        Some(rest) => record(tx, &rest).await,
        None => Ok(()),
    }
}

/// Moves a draft invoice's notes to its new fees. If it has just been finalized, so are they.
pub async fn follow_draft(
    tx: &mut Tx,
    customer: &Customer,
    statement: Statement,
    old_fees: &[Fee],
) -> Result<Statement> {
    let drafts = store::credit_notes::take_drafts(tx, statement.invoice.id).await?;
    let mut creditable = Creditable { statement, notes: Vec::new() };
    for draft in drafts {
        let note = creditable.rescaled(&draft, old_fees);
        if note.total().is_positive() {
            record(tx, &note).await?;
            apply_offset(tx, customer, &mut creditable.statement.invoice, &note).await?;
            creditable.notes.push(note);
        }
    }
    Ok(creditable.statement)
}

/// Pays an invoice with the balances of the customer's notes, oldest first.
pub async fn pay_with(tx: &mut Tx, statement: &mut Statement) -> Result<()> {
    if !statement.invoice.left_to_pay().is_positive() {
        return Ok(());
    }
    let mut used = Vec::new();
    for mut note in store::credit_notes::available_for(tx, &statement.invoice).await? {
        if statement.invoice.left_to_pay().is_positive() {
            statement.use_credit_note(&mut note);
            used.push(CreditNote { updated_at: tx.now, ..note });
        }
    }
    store::update_all(tx, &used).await
}

async fn record(tx: &mut Tx, note: &CreditNote) -> Result<()> {
    if !note.is_draft {
        tx.announce(Topic::CreditNoteCreated, note.id);
    }
    store::insert(tx, note).await?;
    refunds::start(tx, note).await
}

async fn apply_offset(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice, note: &CreditNote) -> Result<()> {
    if note.is_draft || note.offset_amount_cents.is_zero() {
        return Ok(());
    }
    invoice.offset_amount_cents += note.offset_amount_cents;
    invoices::settle_if_paid(tx, customer, invoice).await
}
