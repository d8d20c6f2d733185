//! The credit note for time that was paid in advance, when a subscription ends before its period does.

use super::{CreditItem, CreditNote, CreditReason, Creditable, Parts};
use crate::domain::billing::Proration;
use crate::domain::fee::Fee;
use crate::domain::money::{Cents, PreciseCents, share};
use crate::domain::place::Timezone;
use crate::domain::subscription::{Contract, Ending, UnusedTime};
use crate::domain::time::{Instant, count_dates};

/// How the days of the period that a subscription ends in divide.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UnusedDays {
    unused: Proration,
    used: Proration,
    handling: UnusedTime,
}

impl UnusedDays {
    /// None if the subscription has not ended, has not paid for this period, or wants no credit note.
    pub fn of(contract: &Contract, timezone: Timezone) -> Option<Self> {
        let subscription = &contract.subscription;
        let (end, is_upgrade) = (subscription.terminated_at?, subscription.ending == Some(Ending::Upgrade));
        let is_paid = contract.plan.pay_in_advance && subscription.billing.fee_until >= Some(end);
        let handling = subscription.on_termination_credit_note.unwrap_or(UnusedTime::Credit);
        if !is_paid || handling == UnusedTime::Skip || subscription.ending == Some(Ending::Downgrade) {
            return None;
        }
        let (period, last_day) = (subscription.running_period(contract.plan_cycle(timezone), end), timezone.date(end));
        let trial_end = contract.trial_end().map(|end| timezone.date(end));
        let unused = match trial_end.filter(|trial_end| *trial_end >= last_day) {
            Some(trial_end) => count_dates(trial_end, period.last_day),
            None => count_dates(last_day, period.last_day) - i64::from(!is_upgrade),
        };
        let first_paid_day =
            period.first_day.max(timezone.date(subscription.start())).max(trial_end.unwrap_or(period.first_day));
        let part = |days: i64| Proration { days: days.clamp(0, period.days()), period_days: period.days() };
        // After an upgrade the money is wanted for the new plan's invoice.
        let handling = if is_upgrade { UnusedTime::Credit } else { handling };
        Some(Self { unused: part(unused), used: part(count_dates(first_paid_day, last_day)), handling })
    }
}

impl Creditable {
    /// `fee` is the subscription fee of that period.
    pub fn note_for_unused(&self, days: UnusedDays, fee: &Fee, now: Instant) -> Option<CreditNote> {
        let plan_amount = fee.details.plan_amount_cents?;
        let item = |amount: PreciseCents| [CreditItem::new(fee.id, amount.trunc_with_scale(5))];
        let unused = days.unused.at_day_price(plan_amount).min(fee.amount_cents.precise());
        let unused = Some(unused - (fee.amount_cents - self.left_of(fee)).precise())
            .filter(|left| *left > PreciseCents::ZERO)?;
        let total = self.plain_sums(&item(unused)).total();

        let invoice = &self.statement.invoice;
        let with_taxes = fee.precise_amount_cents - fee.precise_coupons_cents + fee.precise_taxes();
        let paid =
            share(invoice.paid_amount_cents.precise(), with_taxes, invoice.sub_total_including_taxes().precise());
        let used = self.plain_sums(&item(days.used.at_day_price(plan_amount))).total();
        let refund = Cents::round(paid - used.precise()).min(total).min(self.refundable()).max(Cents::ZERO);
        // What cannot be offset, since other credits paid the invoice, stays with the customer as credit.
        let offset = (total - refund).min(invoice.amount_due());
        let parts = match days.handling {
            UnusedTime::Refund => Parts { refund, ..Parts::credit(total - refund) },
            UnusedTime::Offset => Parts { refund, offset, credit: total - refund - offset },
            UnusedTime::Credit | UnusedTime::Skip => Parts::credit(total),
        };
        total.is_positive().then(|| CreditNote {
            reason: CreditReason::OrderCancellation,
            ..self.note(item(unused).into(), parts, now)
        })
    }
}
