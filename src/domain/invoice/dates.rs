//! An invoice's dates: issuing, due, the end of a draft's grace period, and overdue.

use super::{Invoice, InvoiceStatus, PaymentStatus};
use crate::domain::customer::Terms;
use crate::domain::issuer::{IssuingAdjustment, IssuingAnchor};
use crate::domain::place::Timezone;
use crate::domain::time::{Date, Instant, add_days, utc_midnight};

impl Invoice {
    pub fn set_dates(&mut self, issuing_date: Date, net_payment_term: i64) {
        (self.issuing_date, self.net_payment_term) = (issuing_date, net_payment_term);
        self.payment_due_date = add_days(issuing_date, net_payment_term);
    }

    /// Dates an invoice that gets the grace period, and makes it a draft if there is one.
    pub fn grant_grace(&mut self, terms: &Terms) {
        if terms.grace_period > 0 {
            self.status = InvoiceStatus::Draft;
        }
        let shift = match (self.is_periodic, terms.issuing_anchor, terms.issuing_adjustment) {
            (true, IssuingAnchor::NextPeriodStart, IssuingAdjustment::KeepAnchor) => 0,
            (true, IssuingAnchor::CurrentPeriodEnd, IssuingAdjustment::KeepAnchor) => -1,
            (true, IssuingAnchor::CurrentPeriodEnd, _) if terms.grace_period == 0 => -1,
            _ => terms.grace_period,
        };
        self.set_dates(add_days(self.billed_on, shift), terms.net_payment_term);
        self.finalizes_on = self.is_draft().then(|| add_days(self.billed_on, terms.grace_period));
    }

    /// Turns a draft into an invoice that is to be finalized now.
    pub fn end_grace(&mut self, terms: &Terms, now: Instant) {
        let keeps_date = self.is_periodic && terms.issuing_adjustment == IssuingAdjustment::KeepAnchor;
        self.issuing_date = if keeps_date { self.issuing_date } else { terms.timezone.date(now) };
        // As in Lago, a customer's new term moves the due date, but not the `net_payment_term` that is shown.
        self.payment_due_date = add_days(self.issuing_date, terms.net_payment_term);
        (self.status, self.finalizes_on) = (InvoiceStatus::Finalized, None);
    }

    /// When a draft is to be finalized, or an unpaid invoice becomes overdue. As in Lago, both go by UTC dates.
    pub fn deadline(&self) -> Option<Instant> {
        let awaits_payment = self.payment_status != PaymentStatus::Succeeded && self.dispute_lost_at.is_none();
        match self.status {
            InvoiceStatus::Draft => self.finalizes_on,
            InvoiceStatus::Finalized if awaits_payment && !self.payment_overdue => {
                Some(add_days(self.payment_due_date, 1))
            }
            _ => None,
        }
        .map(utc_midnight)
    }

    /// Brings what follows from the other fields up to date, before the invoice is saved.
    pub fn touch(&mut self, timezone: Timezone, now: Instant) {
        let is_settled = self.payment_status == PaymentStatus::Succeeded || self.dispute_lost_at.is_some();
        self.payment_overdue &= self.status == InvoiceStatus::Finalized && !is_settled;
        self.due_at = self.deadline().map(|deadline| timezone.due(deadline, now));
        self.updated_at = now;
    }
}

#[cfg(test)]
mod tests {
    use super::IssuingAdjustment::{AlignWithFinalization, KeepAnchor};
    use super::IssuingAnchor::{CurrentPeriodEnd, NextPeriodStart};
    use super::*;

    #[test]
    fn the_issuing_date_follows_the_grace_period_and_the_two_settings() {
        for (is_periodic, issuing_anchor, issuing_adjustment, grace_period, date) in [
            (true, NextPeriodStart, AlignWithFinalization, 3, "2025-03-04"),
            (true, NextPeriodStart, KeepAnchor, 3, "2025-03-01"),
            (true, CurrentPeriodEnd, AlignWithFinalization, 3, "2025-03-04"),
            (true, CurrentPeriodEnd, AlignWithFinalization, 0, "2025-02-28"),
            (true, CurrentPeriodEnd, KeepAnchor, 3, "2025-02-28"),
            (false, CurrentPeriodEnd, KeepAnchor, 3, "2025-03-04"),
        ] {
            let mut invoice = Invoice { is_periodic, billed_on: "2025-03-01".parse().unwrap(), ..Invoice::default() };
            invoice.grant_grace(&Terms { issuing_anchor, issuing_adjustment, grace_period, ..Terms::default() });
            assert_eq!(invoice.issuing_date.to_string(), date, "{issuing_anchor} {issuing_adjustment} {grace_period}");
            assert_eq!(invoice.is_draft(), grace_period > 0);
        }
    }
}
