//! The invoice that sells credits, and the credit notes that it may get.

use super::{TransactionSource, Wallet, WalletTransaction};
use crate::domain::catalog::Catalog;
use crate::domain::credit_note::{CreditItem, Parts};
use crate::domain::custom_section::SectionChoice;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::fee::{CREDIT_NAME, Fee, FeeType, Item, first_filled};
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, PaymentStatus, Statement};
use crate::domain::money::Cents;
use crate::domain::payment_method::PaymentChoice;

const NOT_CREDITABLE: Error = Error::NotAllowed("invalid_type_or_status");

impl WalletTransaction {
    /// The untaxed invoice of this purchase.
    pub fn statement(&self, wallet: &Wallet, customer: &Customer, catalog: &Catalog) -> Result<Statement> {
        let mut invoice = Invoice::new(InvoiceType::Credit, customer, wallet.currency, catalog, self.created_at)?;
        if self.requires_successful_payment {
            invoice.status = InvoiceStatus::Open;
        }
        let rule = wallet.active_rule(self.created_at).filter(|_| self.source != TransactionSource::Manual);
        let choices = [Some(self.payment_method), rule.map(|rule| rule.payment_method), Some(wallet.payment_method)];
        invoice.payment_method =
            choices.into_iter().flatten().find(|choice| *choice != PaymentChoice::default()).unwrap_or_default();
        let has_sections = self.custom_sections != SectionChoice::default();
        let sections = if has_sections { &self.custom_sections } else { &wallet.custom_sections };
        invoice.choose_sections(&[sections], customer, catalog);

        let name = first_filled([&self.labels.name], CREDIT_NAME);
        let (code, description) = (CREDIT_NAME.to_owned(), Some(CREDIT_NAME.to_owned()));
        let item = Item { id: self.id, code, display_name: name.clone(), name, description };
        let fee = Fee {
            units: self.credits,
            // As in Lago, cut to whole minor units.
            precise_unit_amount: wallet.currency.to_major(wallet.currency.to_minor(wallet.rate).trunc()),
            amount_cents: self.amount_cents,
            precise_amount_cents: self.amount_cents.precise(),
            ..Fee::new(FeeType::Credit, item, customer.id, wallet.currency, self.created_at)
        };
        Ok(Statement::new(invoice, Vec::new(), vec![fee]))
    }

    /// A paid purchase can be refunded as far as it is unspent, and an unpaid one only offset whole.
    /// An estimate has no parts.
    pub fn check_note(
        &self,
        wallet: &Wallet,
        invoice: &Invoice,
        items: &[CreditItem],
        parts: Option<Parts>,
    ) -> Result<()> {
        let is_paid = invoice.payment_status == PaymentStatus::Succeeded;
        // Credits that have arrived would stay in the wallet if their invoice, marked as unpaid again, were offset.
        if !wallet.is_active() || (self.is_settled() && !is_paid) {
            return Err(NOT_CREDITABLE);
        }
        let wanted: Cents = items.iter().map(|item| Cents::round(item.amount)).sum();
        ensure(
            !is_paid || wanted <= self.remaining_cents.unwrap_or_default(),
            "amount_cents",
            "higher_than_wallet_balance",
        )?;
        let Some(Parts { credit, refund, offset }) = parts else { return Ok(()) };
        if is_paid {
            ensure(credit.is_zero(), "credit_amount_cents", "cannot_credit_invoice")?;
            return ensure(offset.is_zero(), "offset_amount_cents", "higher_than_remaining_invoice_amount");
        }
        if offset.is_zero() || (credit + refund).is_positive() {
            return Err(NOT_CREDITABLE);
        }
        ensure(offset == invoice.total_amount_cents, "offset_amount_cents", "not_equal_to_total_amount")?;
        ensure(wanted == offset, "base", "does_not_match_item_amounts")
    }
}
