//! Drafts: computing them again, finalizing them, and throwing them away.

use futures_util::FutureExt;

use super::issue::conclude;
use super::{add_up, lock, save};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::{Customer, Terms};
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, Parties, Statement};
use crate::domain::job::Job;
use crate::domain::subscription::Contract;
use crate::service::{agenda, billing, credit_notes, wallets};
use crate::store::{self, Tx};

pub async fn refresh(tx: &mut Tx, id: Id) -> Result<Statement> {
    match lock(tx, id).await? {
        (_, invoice) if invoice.invoice_type != InvoiceType::Subscription => {
            Err(Error::Forbidden("feature_unavailable"))
        }
        (customer, invoice) if invoice.is_draft() => recompute(tx, &customer, invoice).await,
        (_, invoice) => store::invoices::with_lines(tx, invoice).await,
    }
}

pub async fn finalize(tx: &mut Tx, id: Id) -> Result<Statement> {
    match lock(tx, id).await? {
        (customer, invoice) if invoice.is_draft() => finalize_locked(tx, &customer, invoice).await,
        _ => Err(Error::NotFound("invoice")),
    }
}

pub async fn finalize_locked(tx: &mut Tx, customer: &Customer, mut draft: Invoice) -> Result<Statement> {
    draft.end_grace(&customer.terms(&*tx.catalog().await?)?, tx.now);
    wallets::refresh_if_any(tx, customer.id).await?;
    recompute(tx, customer, draft).await
}

/// Replaces a draft's fees by those that its bills come to now. If it is no longer marked as a draft, that finalizes it.
async fn recompute(tx: &mut Tx, customer: &Customer, invoice: Invoice) -> Result<Statement> {
    let (catalog, mut statement) = (tx.catalog().await?, store::invoices::with_lines(tx, invoice).await?);
    let (old_fees, id) = (std::mem::take(&mut statement.fees), statement.invoice.id);
    store::invoices::delete_lines(tx, id).await?;

    let contracts = store::subscriptions::of_bills(tx, &statement.bills).await?;
    let choices: Vec<_> = contracts.iter().map(|contract| &contract.subscription.custom_sections).collect();
    statement.invoice.choose_sections(&choices, customer, &catalog);
    statement.invoice.parties = Parties::new(customer, &catalog)?;
    billing::fill(tx, customer, &mut statement, &contracts.iter().collect::<Vec<_>>()).boxed().await?;
    add_up(tx, customer, &mut statement).boxed().await?;
    if !statement.invoice.is_draft() {
        conclude(tx, customer, &mut statement.invoice).await?;
    }
    save(tx, customer, &mut statement.invoice).await?;
    store::invoices::insert_lines(tx, &statement).await?;
    credit_notes::follow_draft(tx, customer, statement, &old_fees).await
}

/// Returns the draft as it was. Its period is not billed again.
pub async fn delete(tx: &mut Tx, id: Id) -> Result<Statement> {
    let (customer, mut invoice) = lock(tx, id).await?;
    if !invoice.is_draft() {
        return Err(Error::NotAllowed("not_deletable"));
    }
    invoice.status = InvoiceStatus::Deleted;
    save(tx, &customer, &mut invoice).await?;
    let statement = store::invoices::with_lines(tx, invoice).await?;
    store::credit_notes::take_drafts(tx, id).await?;
    store::invoices::delete_lines(tx, id).await?;
    wallets::refresh_if_any(tx, customer.id).await?;
    tx.announce(Topic::InvoiceDeleted, id);
    tx.show_as(id, &statement);
    Ok(statement)
}

/// Refreshes a customer's drafts. With no customer, gives each that has drafts a job of its own.
pub async fn refresh_all(tx: &mut Tx, customer_id: Option<Id>) -> Result<()> {
    let Some(customer_id) = customer_id else {
        let all = store::drafts::customers(tx).await?;
        return refresh_later(tx, all).await;
    };
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    for draft in store::invoices::drafts_of(tx, customer_id).await? {
        recompute(tx, &customer, draft).await?;
    }
    Ok(())
}

pub async fn refresh_on(tx: &mut Tx, plan_ids: Vec<Id>) -> Result<()> {
    let customer_ids = store::drafts::customers_on(tx, plan_ids).await?;
    refresh_later(tx, customer_ids).await
}

pub async fn refresh_using(tx: &mut Tx, id: Id) -> Result<()> {
    let customer_ids = store::drafts::customers_using(tx, id).await?;
    refresh_later(tx, customer_ids).await
}

async fn refresh_later(tx: &mut Tx, customer_ids: Vec<Id>) -> Result<()> {
    let jobs = customer_ids.into_iter().map(|id| Job::RefreshDrafts { customer_id: Some(id) });
    store::work::enqueue_all(tx, jobs.collect()).await
}

/// Finalizes the locked customer's drafts that bill a subscription which `is_affected` picks.
pub async fn finalize_all(tx: &mut Tx, customer: &Customer, is_affected: impl Fn(&Contract) -> bool) -> Result<()> {
    for draft in store::invoices::drafts_of(tx, customer.id).await? {
        let statement = store::invoices::with_lines(tx, draft).await?;
        if store::subscriptions::of_bills(tx, &statement.bills).await?.iter().any(&is_affected) {
            finalize_locked(tx, customer, statement.invoice).await?;
        }
    }
    Ok(())
}

/// Dates the locked customer's drafts by its present terms, and finalizes those whose grace period is now over.
pub async fn redate_all(tx: &mut Tx, customer: &Customer) -> Result<()> {
    let terms = customer.terms(&*tx.catalog().await?)?;
    for mut draft in store::invoices::drafts_of(tx, customer.id).await? {
        // As in Lago, a customer's own new term waits for the finalization.
        let net_payment_term = customer.net_payment_term.map_or(terms.net_payment_term, |_| draft.net_payment_term);
        draft.grant_grace(&Terms { net_payment_term, ..terms });
        if draft.deadline().is_some_and(|deadline| deadline <= tx.now) {
            finalize_locked(tx, customer, draft).await?;
        } else {
            save(tx, customer, &mut draft).await?;
        }
    }
    Ok(())
}
