//! An invoice with its lines, and the steps that add it up: fees, deductions before tax, taxes, deductions after.

use serde::{Deserialize, Serialize};

use super::{AppliedTax, Invoice, InvoiceType, PaymentStatus};
use crate::domain::billing::Bill;
use crate::domain::credit_note::CreditNote;
use crate::domain::fee::{Fee, Item, TaxRate};
use crate::domain::money::{Cents, PreciseCents, percent_of, round, share};
use crate::domain::named::named;
use crate::domain::{Id, new_id};

#[derive(Debug, Default, Clone)]
pub struct Statement {
    pub invoice: Invoice,
    pub bills: Vec<Bill>,
    pub fees: Vec<Fee>,
    pub credits: Vec<Credit>,
}

/// Something that was deducted from an invoice.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Credit {
    pub id: Id,
    pub invoice_id: Id,
    pub kind: CreditKind,
    /// The applied coupon, the credit note or the progressive invoice.
    pub source_id: Id,
    pub item: Item,
    pub amount_cents: Cents,
}

named! {
    pub enum CreditKind { Coupon = "coupon", CreditNote = "credit_note", Progressive = "invoice" }
}

impl Statement {
    pub fn new(invoice: Invoice, mut bills: Vec<Bill>, fees: Vec<Fee>) -> Self {
        bills.iter_mut().for_each(|bill| bill.invoice_id = invoice.id);
        let mut statement = Self { invoice, bills, ..Self::default() };
        statement.set_fees(fees);
        statement
    }

    /// Starts the sums afresh with these fees. Together they are held within [`Cents::MAX`], as each one is.
    pub fn set_fees(&mut self, mut fees: Vec<Fee>) {
        let mut room = Cents::MAX;
        for fee in &mut fees {
            fee.invoice_id = Some(self.invoice.id);
            if fee.amount_cents > room {
                (fee.amount_cents, fee.precise_amount_cents) = (room, room.precise());
            }
            room -= fee.amount_cents;
        }
        self.invoice.fees_amount_cents = fees.iter().map(|fee| fee.amount_cents).sum();
        self.invoice.progressive_credit_cents = Cents::ZERO;
        (self.fees, self.credits) = (fees, Vec::new());
    }

    pub fn fee(&self, id: Id) -> Option<&Fee> {
        self.fees.iter().find(|fee| fee.id == id)
    }

    pub fn add_credit(&mut self, kind: CreditKind, source_id: Id, item: Item, amount_cents: Cents) {
        *match kind {
            CreditKind::Coupon => &mut self.invoice.coupons_amount_cents,
            CreditKind::CreditNote => &mut self.invoice.credit_notes_amount_cents,
            CreditKind::Progressive => &mut self.invoice.progressive_credit_cents,
        } += amount_cents;
        self.credits.push(Credit { id: new_id(), invoice_id: self.invoice.id, kind, source_id, item, amount_cents });
    }

    /// Each figure is rounded by itself from unrounded parts, so the parts need not add up to the whole.
    pub fn add_taxes(&mut self) {
        self.fees.iter_mut().for_each(Fee::add_up_taxes);
        // Fees that are paid already keep the tax that was paid on each.
        let is_paid = self.invoice.invoice_type == InvoiceType::AdvanceCharges;
        let tax_on =
            |fee: &Fee, rate| if is_paid { round(percent_of(fee.net(), rate), 0) } else { percent_of(fee.net(), rate) };
        let line = |(tax, fees): (&TaxRate, Vec<&Fee>)| AppliedTax {
            id: new_id(),
            tax: tax.clone(),
            base_cents: Cents::truncate(fees.iter().map(|fee| fee.net()).sum()),
            amount_cents: Cents::round(fees.iter().map(|fee| tax_on(fee, tax.rate)).sum()),
        };
        self.invoice.applied_taxes = by_tax(&self.fees, |fee| fee).into_iter().map(line).collect();
        self.invoice.taxes_amount_cents = Cents::round(self.fees.iter().map(|fee| tax_on(fee, fee.taxes_rate())).sum());
    }

    /// Takes as much of a credit note's balance as there is to pay.
    pub fn use_credit_note(&mut self, note: &mut CreditNote) {
        let (left, amount) = (self.invoice.left_to_pay(), self.invoice.left_to_pay().min(note.balance_amount_cents));
        if !amount.is_positive() {
            return;
        }
        for fee in &mut self.fees {
            let payable: PreciseCents = fee.net() + fee.taxes_amount_cents.precise() - fee.precise_credit_notes_cents;
            fee.precise_credit_notes_cents += round(share(payable, amount.precise(), left.precise()), 5);
        }
        note.consume(amount);
        let (code, name) = (note.number.clone(), note.invoice_number.clone());
        let item = Item { id: note.id, code, name, description: note.description.clone(), ..Item::default() };
        self.add_credit(CreditKind::CreditNote, note.id, item, amount);
    }

    /// The last step. With nothing left to pay, the invoice is paid.
    pub fn close_total(&mut self) {
        let invoice = &mut self.invoice;
        invoice.total_amount_cents = invoice.left_to_pay();
        if invoice.invoice_type == InvoiceType::AdvanceCharges {
            invoice.paid_amount_cents = invoice.total_amount_cents;
        }
        let is_paid = invoice.paid_amount_cents >= invoice.total_amount_cents;
        invoice.payment_status = if is_paid { PaymentStatus::Succeeded } else { PaymentStatus::Pending };
    }
}

/// The lines that each tax applies to, in the order in which the taxes first appear.
pub fn by_tax<'a, T>(lines: &'a [T], fee_of: impl Fn(&'a T) -> &'a Fee) -> Vec<(&'a TaxRate, Vec<&'a T>)> {
    let mut groups: Vec<(&TaxRate, Vec<&T>)> = Vec::new();
    for line in lines {
        for tax in &fee_of(line).taxes {
            match groups.iter_mut().find(|(known, _)| (known.tax_id, known.rate) == (tax.tax_id, tax.rate)) {
                Some((_, group)) => group.push(line),
                None => groups.push((tax, vec![line])),
            }
        }
    }
    groups
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::domain::tax::Tax;

    /// A statement of fees with these amounts, each with all of these tax rates.
    pub fn taxed(amounts: &[i64], rates: &[i64]) -> Statement {
        let taxes: Vec<_> =
            rates.iter().map(|&rate| Tax { id: new_id(), rate: rate.into(), ..Tax::default() }).collect();
        let fee = |&amount: &i64| Fee {
            id: new_id(),
            amount_cents: Cents(amount),
            precise_amount_cents: amount.into(),
            ..Fee::default()
        };
        let fees = amounts.iter().map(fee).map(|fee| fee.taxed(taxes.iter().collect())).collect();
        let mut statement = Statement::new(Invoice::default(), Vec::new(), fees);
        statement.add_taxes();
        statement.close_total();
        statement
    }

    #[test]
    fn the_invoices_tax_is_rounded_once_and_need_not_equal_its_parts() {
        let three_fees = taxed(&[105, 105, 105], &[10]);
        assert_eq!(
            (three_fees.fees[0].taxes_amount_cents, three_fees.invoice.taxes_amount_cents),
            (Cents(11), Cents(32))
        );

        let two_taxes = taxed(&[105], &[10, 10]).invoice;
        let lines: Vec<_> = two_taxes.applied_taxes.iter().map(|tax| tax.amount_cents.0).collect();
        assert_eq!((lines, two_taxes.total_amount_cents), (vec![11, 11], Cents(126)));
    }
}
