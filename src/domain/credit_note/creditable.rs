//! What can still be credited on an invoice, and what a set of items comes to.

use std::collections::HashMap;

use super::{CreditItem, CreditNote, CreditStatus, Parts, Sums};
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::fee::Fee;
use crate::domain::input::Edit;
use crate::domain::invoice::{AppliedTax, InvoiceType, PaymentStatus, Statement, by_tax};
use crate::domain::money::{Cents, PreciseCents, percent_of, round, share};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

const DECIMALS: u32 = 5;
/// Amounts may be off by this much, since clients round differently.
const SLACK: Cents = Cents(1);
const TOO_HIGH: &str = "higher_than_remaining_invoice_amount";

/// An invoice, with the notes that it has already. Voided notes count too.
#[derive(Debug)]
pub struct Creditable {
    pub statement: Statement,
    pub notes: Vec<CreditNote>,
}

pub struct Estimate {
    pub sums: Sums,
    pub taxes: Cents,
    pub creditable: Cents,
    pub refundable: Cents,
    pub offsettable: Cents,
}

impl CreditItem {
    pub fn new(fee_id: Id, amount: PreciseCents) -> Self {
        Self { id: new_id(), fee_id, amount: round(amount, DECIMALS) }
    }
}

impl Creditable {
    pub fn left_of(&self, fee: &Fee) -> Cents {
        fee.amount_cents - credited(self.notes.iter().flat_map(|note| &note.items), fee)
    }

    /// An item for all that is left of each fee.
    pub fn all_that_is_left(&self) -> Vec<CreditItem> {
        let items = self.statement.fees.iter().map(|fee| CreditItem::new(fee.id, self.left_of(fee).precise()));
        items.filter(|item| item.amount > PreciseCents::ZERO).collect()
    }

    /// Items that come to this amount before tax, from the largest fees first.
    pub fn items_for(&self, mut amount: Cents) -> Vec<CreditItem> {
        let mut fees: Vec<&Fee> = self.statement.fees.iter().collect();
        fees.sort_by_key(|fee| -fee.amount_cents);
        let take = |fee: &Fee| {
            let taken = self.left_of(fee).min(amount);
            amount -= taken;
            taken.is_positive().then(|| CreditItem::new(fee.id, taken.precise()))
        };
        fees.into_iter().filter_map(take).collect()
    }

    /// What later invoices may still deduct for a progressive invoice, when they have taken this much already.
    pub fn left_to_deduct(&self, taken: Cents) -> Cents {
        let credited = self.notes.iter().filter(|note| note.credit_status != CreditStatus::Voided);
        let credited: Cents = credited.map(|note| note.credit_amount_cents).sum();
        (self.statement.invoice.fees_amount_cents - taken - credited).max(Cents::ZERO)
    }

    /// Stops at the first bad item.
    pub fn check_items(&self, items: &[CreditItem]) -> Result<()> {
        let mut left_by_fee = HashMap::new();
        for item in items {
            let fee = self.statement.fee(item.fee_id).ok_or(Error::NotFound("fee"))?;
            ensure(item.amount >= PreciseCents::ZERO, "amount_cents", code::INVALID_VALUE)?;
            let left = left_by_fee.entry(fee.id).or_insert_with(|| self.left_of(fee));
            *left -= Cents::round(item.amount);
            ensure(*left >= Cents::ZERO, "amount_cents", "higher_than_remaining_fee_amount")?;
        }
        Ok(())
    }

    /// The last note of an invoice makes up for the tax rounding of the earlier ones.
    pub fn sums(&self, items: &[CreditItem]) -> Sums {
        let mut sums = self.plain_sums(items);
        if self.statement.fees.iter().all(|fee| credited(items.iter(), fee) >= self.left_of(fee)) {
            sums.taxes -=
                self.notes.iter().map(|note| round(note.sums.taxes, 0) - note.sums.taxes).sum::<PreciseCents>();
        }
        sums
    }

    pub(super) fn plain_sums(&self, items: &[CreditItem]) -> Sums {
        let line = |item: &CreditItem| {
            let fee = self.statement.fee(item.fee_id)?;
            Some((fee, item.amount - share(fee.precise_coupons_cents, item.amount, fee.amount_cents.precise())))
        };
        let lines: Vec<(&Fee, PreciseCents)> = items.iter().filter_map(line).collect();
        let (gross, net): (PreciseCents, PreciseCents) =
            (items.iter().map(|item| item.amount).sum(), lines.iter().map(|line| line.1).sum());
        let taxes: PreciseCents = lines.iter().map(|(fee, net)| percent_of(*net, fee.taxes_rate())).sum();
        let applied_taxes = by_tax(&lines, |line| line.0).into_iter().map(|(tax, lines)| {
            let base: PreciseCents = lines.iter().map(|line| line.1).sum();
            let (base_cents, amount_cents) = (Cents::round(base), Cents::round(percent_of(base, tax.rate)));
            AppliedTax { id: new_id(), tax: tax.clone(), base_cents, amount_cents }
        });
        Sums {
            items: gross,
            coupons: round(gross - net, DECIMALS),
            taxes: round(taxes, DECIMALS),
            taxes_rate: round(share(PreciseCents::ONE_HUNDRED, taxes, net), DECIMALS),
            applied_taxes: applied_taxes.collect(),
        }
    }

    /// What all the remaining fees come to.
    pub fn creditable(&self) -> Cents {
        self.plain_sums(&self.all_that_is_left()).total()
    }

    pub fn refundable(&self) -> Cents {
        if self.can_refund() { self.paid_and_kept().min(self.creditable()).max(Cents::ZERO) } else { Cents::ZERO }
    }

    /// A status set by hand pays nothing, and a full payment that is marked otherwise is in doubt.
    fn can_refund(&self) -> bool {
        let invoice = &self.statement.invoice;
        let is_in_doubt = invoice.paid_amount_cents == invoice.total_amount_cents
            && invoice.payment_status != PaymentStatus::Succeeded;
        invoice.paid_amount_cents.is_positive() && !is_in_doubt
    }

    fn paid_and_kept(&self) -> Cents {
        self.statement.invoice.paid_amount_cents - self.earlier(|note| note.refund_amount_cents)
    }

    fn earlier(&self, part: impl Fn(&CreditNote) -> Cents) -> Cents {
        self.notes.iter().map(part).sum()
    }

    pub fn estimate(&self, items: &[CreditItem]) -> Estimate {
        let sums = self.sums(items);
        let (mut total, mut taxes) = (sums.total(), Cents::round(sums.taxes));
        if total - taxes > sums.sub_total() {
            total -= SLACK;
        } else if total - taxes < sums.sub_total() && taxes.is_positive() {
            taxes -= SLACK;
        }
        let creditable = if self.statement.invoice.invoice_type == InvoiceType::Credit { Cents::ZERO } else { total };
        let offsettable = total.min(self.statement.invoice.amount_due());
        let refundable = sums.total().min(self.refundable());
        Estimate { sums, taxes, creditable, refundable, offsettable }
    }

    /// Checks the parts that a client asks for, and reports all that is wrong together.
    pub fn check_parts(&self, items: &[CreditItem], parts: Parts) -> Result<()> {
        let (invoice, fees, mut edit) = (&self.statement.invoice, &self.statement.fees, Edit::creating());
        let taxes = fees.iter().map(|fee| percent_of(fee.amount_cents.precise(), fee.taxes_rate())).sum();
        let ceiling = invoice.fees_amount_cents + Cents::round(taxes);
        let uncredited = ceiling - self.earlier(|note| note.credit_amount_cents + note.offset_amount_cents);
        let gap = parts.total() - self.sums(items).total();

        edit.reject_if(gap > SLACK || -gap > SLACK, "base", "does_not_match_item_amounts");
        if parts.refund.is_positive() {
            edit.reject_if(!self.can_refund(), "refund_amount_cents", "cannot_refund_unpaid_invoice");
            let is_too_high = invoice.paid_amount_cents.is_positive() && parts.refund > self.paid_and_kept();
            edit.reject_if(is_too_high, "refund_amount_cents", TOO_HIGH);
        }
        edit.reject_if(parts.credit > uncredited + SLACK, "credit_amount_cents", TOO_HIGH);
        edit.reject_if(
            parts.offset.is_positive() && parts.offset > uncredited.min(invoice.amount_due()),
            "offset_amount_cents",
            TOO_HIGH,
        );
        edit.reject_if(parts.total() > ceiling - self.earlier(CreditNote::total) + SLACK, "base", TOO_HIGH);
        edit.reject_if(!parts.total().is_positive(), "base", "total_amount_must_be_positive");
        edit.finish()
    }

    /// The next note of the invoice.
    pub fn note(&self, items: Vec<CreditItem>, parts: Parts, now: Instant) -> CreditNote {
        let invoice = &self.statement.invoice;
        let mut note = CreditNote {
            id: new_id(),
            customer_id: invoice.customer_id,
            invoice_id: invoice.id,
            sequential_id: self.notes.iter().map(|note| note.sequential_id).max().unwrap_or_default() + 1,
            issuing_date: invoice.parties.timezone.date(now),
            currency: invoice.currency,
            sums: self.sums(&items),
            items,
            created_at: now,
            updated_at: now,
            ..CreditNote::default()
        };
        note.divide(parts);
        // The cent of rounding must not take a part past what it can be.
        note.refund_amount_cents = note.refund_amount_cents.min(self.paid_and_kept().max(parts.refund));
        note.offset_amount_cents = note.offset_amount_cents.min(invoice.amount_due());
        note.follow(invoice);
        note
    }

    /// A draft note for the same share of a fee, after the draft invoice was computed again.
    pub fn rescaled(&self, draft: &CreditNote, old_fees: &[Fee]) -> CreditNote {
        let rescale = |item: &CreditItem| {
            let old = old_fees.iter().find(|fee| fee.id == item.fee_id)?;
            let new = self.statement.fees.iter().find(|new| new.bills_the_same_as(old))?;
            Some(CreditItem::new(new.id, share(item.amount, new.amount_cents.precise(), old.amount_cents.precise())))
        };
        let items: Vec<_> = draft.items.iter().filter_map(rescale).collect();
        let total = self.sums(&items).total();
        let offset = if draft.offset_amount_cents.is_positive() {
            total.min(self.statement.invoice.amount_due())
        } else {
            Cents::ZERO
        };
        let note = self.note(items, Parts { offset, ..Parts::credit(total - offset) }, draft.created_at);
        let (description, metadata) = (draft.description.clone(), draft.metadata.clone());
        CreditNote { id: draft.id, reason: draft.reason, description, metadata, ..note }
    }
}

/// What these items take from a fee, each rounded.
fn credited<'a>(items: impl Iterator<Item = &'a CreditItem>, fee: &Fee) -> Cents {
    items.filter(|item| item.fee_id == fee.id).map(|item| Cents::round(item.amount)).sum()
}
