//! Adds an invoice up, numbers it and stores it.

use futures_util::FutureExt;

use super::touch;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, OneOffInput, Statement};
use crate::service::{agenda, collection, coupons, credit_notes, customers, payment_methods, wallets};
use crate::store::holdings::Holdings;
use crate::store::{self, Tx};

/// Issues a new invoice of the locked customer, whose fees are set: as a draft, hidden or finalized, as its status says.
pub async fn issue(tx: &mut Tx, customer: &Customer, statement: &mut Statement) -> Result<()> {
    add_up(tx, customer, statement).boxed().await?;
    let invoice = &mut statement.invoice;
    match invoice.status {
        InvoiceStatus::Draft => {
            tx.announce(Topic::InvoiceDrafted, invoice.id);
            tx.announce(Topic::InvoiceReadyToFinalize, invoice.id);
        }
        InvoiceStatus::Finalized => conclude(tx, customer, invoice).await?,
        _ => collection::start(tx, customer, invoice).await?,
    }
    touch(tx, customer, invoice).await?;
    tx.show_as(statement.invoice.id, &*statement);
    store::invoices::insert(tx, statement).await
}

/// From the fees to the total: the progressive credit and coupons, taxes, then credit notes and wallets.
/// Whatever is deducted is used up in the same transaction.
pub async fn add_up(tx: &mut Tx, customer: &Customer, statement: &mut Statement) -> Result<()> {
    credit_progressive(tx, statement).await?;
    let is_draft = statement.invoice.is_draft();
    let holds = match statement.invoice.takes_credits() || is_draft {
        true => store::holdings::of_customer(tx, customer.id).await?,
        false => Holdings::default(),
    };
    if holds.coupons && !is_draft {
        coupons::discount(tx, statement).await?;
    }
    statement.add_taxes();
    if holds.credit_notes && !is_draft {
        credit_notes::pay_with(tx, statement).await?;
    }
    if holds.wallets {
        wallets::pay(tx, statement).boxed().await?;
    }
    statement.close_total();
    Ok(())
}

/// Deducts what the period's latest progressive invoice has billed. If usage has fallen since, the
/// difference becomes a credit note, which this invoice can use at once.
async fn credit_progressive(tx: &mut Tx, statement: &mut Statement) -> Result<()> {
    let following = statement.bills.iter().filter(|bill| bill.dues.follows_progressive);
    let ranges: Vec<_> = following.filter_map(|bill| Some((bill.subscription_id, bill.dues.usage?.range))).collect();
    for (subscription_id, usage) in ranges {
        let candidates = store::invoices::progressive(tx, &[subscription_id], usage.from).await?;
        let Some(latest) = candidates.into_iter().find(|invoice| invoice.created_at <= usage.to) else { continue };
        let taken = store::invoices::taken_from(tx, latest.id).await?;
        let earlier = store::credit_notes::creditable(tx, latest).await?;
        let excess = statement.credit_progressive(&earlier.statement, earlier.left_to_deduct(taken));
        if excess.is_positive() && !statement.invoice.is_draft() {
            credit_notes::for_excess(tx, &earlier, excess).await?;
        }
    }
    Ok(())
}

/// Numbers an invoice that has been added up, unless it has nothing to bill and the customer wants no such invoices.
pub async fn conclude(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    let catalog = tx.catalog().await?;
    let may_close = matches!(invoice.invoice_type, InvoiceType::Subscription | InvoiceType::OneOff);
    if may_close && invoice.fees_amount_cents.is_zero() && !customer.terms(&catalog)?.finalizes_zero_invoices {
        invoice.status = InvoiceStatus::Closed;
        return Ok(());
    }
    let entity = customer.entity(&catalog)?;
    let in_entity = match entity.counts_its_invoices() && !invoice.self_billed {
        true => Some(store::invoices::next_of_entity(tx, entity.id).await?),
        false => None,
    };
    let in_customer = store::invoices::next_of_customer(tx, customer.id).await?;
    let topic = match invoice.invoice_type {
        InvoiceType::OneOff => Topic::InvoiceOneOffCreated,
        InvoiceType::Credit => Topic::InvoicePaidCreditAdded,
        _ => Topic::InvoiceCreated,
    };
    tx.announce(topic, invoice.id);
    invoice.assign_number(in_customer, in_entity, customer, &catalog, tx.now)?;
    collection::start(tx, customer, invoice).await
}

pub async fn create_one_off(tx: &mut Tx, input: OneOffInput) -> Result<Statement> {
    let mut customer = agenda::require(tx, input.external_customer_id.as_str().unwrap_or_default()).await?;
    let mut statement = input.statement(&customer, &*tx.catalog().await?, tx.now)?;
    payment_methods::check(tx, input.payment_method.get()).await?;
    customers::bill_in(tx, &mut customer, statement.invoice.currency).await?;
    issue(tx, &customer, &mut statement).await.map(|()| statement)
}
