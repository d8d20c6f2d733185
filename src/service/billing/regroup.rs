//! Gathers fees that were paid without an invoice onto one.

use super::{Part, blank};
use crate::domain::billing::Reason;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::InvoiceType;
use crate::domain::payment::Payment;
use crate::service::invoices;
use crate::store::{self, Tx};

/// At a boundary only the fees of periods that have ended; at a subscription's end, all.
pub async fn paid_fees(tx: &mut Tx, customer: &Customer, parts: &[Part<'_>]) -> Result<()> {
    let (mut fees, mut gathered) = (Vec::new(), Vec::new());
    for (contract, bill) in parts {
        // An earlier plan's fees may have been paid since it ended.
        let regroups = contract.plan.charges.iter().any(|charge| charge.regroup_paid_fees.is_some());
        let Some(usage) = bill.charges_range.filter(|_| regroups || contract.subscription.previous_id.is_some()) else {
            continue;
        };
        let ended_by = (bill.reason == Reason::Periodic).then_some(tx.now);
        let paid = store::fees::to_regroup(tx, &contract.subscription, ended_by).await?;
        if !paid.is_empty() {
            fees.extend(paid);
            gathered.push((*contract, bill.for_regrouping(usage)));
        }
    }
    if fees.is_empty() {
        return Ok(());
    }
    let mut statement = blank(tx, customer, InvoiceType::AdvanceCharges, gathered).await?;
    statement.set_fees(fees);
    invoices::issue(tx, customer, &mut statement).await?;
    let invoice = &statement.invoice;
    store::insert(
        tx,
        &Payment::manual(invoice, invoice.total_amount_cents, "Charges paid in advance".to_owned(), tx.now),
    )
    .await
}
