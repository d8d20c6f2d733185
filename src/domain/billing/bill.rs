//! Decides what a subscription is billed for on an occasion.

use super::{Bill, Dues, Proration, Reason, Span};
use crate::domain::period::{Cycle, Period, Range};
use crate::domain::place::Timezone;
use crate::domain::subscription::{Contract, Ending, Subscription};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// Also the new side of a plan change.
    Start,
    TrialEnd,
    /// The opening of the next period that has not been billed.
    Boundary,
    /// Termination, or the old side of a plan change.
    End,
    /// A charge or fixed charge that is invoiced alone, in advance.
    AdvanceCharge,
    Progressive,
}

impl Bill {
    /// The bill is not yet on an invoice.
    pub fn new(contract: &Contract, occasion: Occasion, timezone: Timezone, now: Instant) -> Self {
        let moment = Moment::new(contract, occasion, timezone, now);
        let (charges, fixed) = (contract.charges_cycle(timezone), contract.fixed_charges_cycle(timezone));
        let dues = moment.dues();
        let plan = &contract.plan;
        Self {
            id: new_id(),
            invoice_id: Id::nil(),
            subscription_id: contract.subscription.id,
            reason: moment.reason(),
            once: moment.once(),
            subscription_range: moment.plan_span().range,
            charges_range: moment.shown(charges, dues.usage.is_some() && !plan.charges.is_empty()),
            fixed_charges_range: moment.shown(fixed, dues.fixed_in_arrears.is_some() && !plan.fixed_charges.is_empty()),
            dues,
        }
    }

    /// The bill of an invoice that gathers paid fees, beside the one for a boundary or an end.
    pub fn for_regrouping(&self, usage: Range) -> Self {
        let dues = Dues { timezone: self.dues.timezone, ..Dues::default() };
        let (charges_range, fixed_charges_range) = (Some(usage), None);
        let reason = Reason::Regrouping;
        Self {
            id: new_id(),
            reason,
            once: None,
            subscription_range: usage,
            charges_range,
            fixed_charges_range,
            dues,
            ..*self
        }
    }
}

impl Contract {
    /// Makes the bill for an occasion, and notes it as billed.
    pub fn bill(&mut self, occasion: Occasion, timezone: Timezone, now: Instant) -> Bill {
        let bill = Bill::new(self, occasion, timezone, now);
        if occasion == Occasion::Boundary {
            self.subscription.billing.last_boundary = Some(self.next_invoiced_period(timezone).first_day);
            let progress = &mut self.subscription.billing;
            progress.usage_until = bill.dues.usage.map(|usage| usage.period.end).or(progress.usage_until);
        }
        let progress = &mut self.subscription.billing;
        if bill.dues.plan_fee.is_some() {
            progress.fee_until = Some(bill.subscription_range.to);
            progress.paid_at_start |= occasion == Occasion::Start;
        }
        if occasion == Occasion::Progressive {
            progress.last_progressive_at = Some(now);
        }
        bill
    }
}

/// An occasion, placed in the subscription's periods.
struct Moment<'a> {
    contract: &'a Contract,
    subscription: &'a Subscription,
    occasion: Occasion,
    timezone: Timezone,
    now: Instant,
    /// The period of the invoicing cycle that the occasion falls in.
    month: Period,
    /// Whether the periods that ended when `month` began are closed by this bill.
    closes_ended_periods: bool,
}

impl<'a> Moment<'a> {
    fn new(contract: &'a Contract, occasion: Occasion, timezone: Timezone, now: Instant) -> Self {
        let subscription = &contract.subscription;
        let month = match occasion {
            Occasion::Boundary => contract.next_invoiced_period(timezone),
            Occasion::AdvanceCharge => contract.invoicing_cycle(timezone).at(now),
            _ => subscription.running_period(contract.invoicing_cycle(timezone), now),
        };
        // An end on the day of a boundary that was not billed takes its place, and the hours after it are free.
        let is_unbilled_boundary = timezone.date(now) == month.first_day
            && subscription.start() < month.start
            && subscription.opened_period(contract.invoicing_cycle(timezone)) != Some(month);
        let closes_ended_periods = match (occasion, subscription.ending) {
            (Occasion::Boundary, _) | (Occasion::End, Some(Ending::Downgrade)) => true,
            (Occasion::End, Some(Ending::Final)) => is_unbilled_boundary,
            _ => false,
        };
        Self { contract, subscription, occasion, timezone, now, month, closes_ended_periods }
    }

    fn reason(&self) -> Reason {
        match self.occasion {
            Occasion::Start | Occasion::TrialEnd => Reason::Starting,
            Occasion::Boundary => Reason::Periodic,
            Occasion::End => Reason::Terminating,
            Occasion::AdvanceCharge => Reason::AdvanceCharge,
            Occasion::Progressive => Reason::Progressive,
        }
    }

    fn once(&self) -> Option<String> {
        match self.occasion {
            Occasion::Start => Some("start".to_owned()),
            Occasion::TrialEnd => Some("trial end".to_owned()),
            Occasion::Boundary => Some(self.month.first_day.to_string()),
            Occasion::End => Some("end".to_owned()),
            Occasion::AdvanceCharge | Occasion::Progressive => None,
        }
    }

    fn dues(&self) -> Dues {
        let Self { contract, subscription, occasion, timezone, .. } = *self;
        let (charges, fixed) = (contract.charges_cycle(timezone), contract.fixed_charges_cycle(timezone));
        let closing = |cycle| {
            self.closes(cycle).then(|| self.covered(self.looking_back(cycle))).filter(|span| !span.range.is_empty())
        };
        let usage = if occasion == Occasion::Progressive {
            Some(self.covered(self.running(charges)))
        } else {
            closing(charges)
        };
        let goes_on = occasion == Occasion::Boundary
            || (occasion == Occasion::End && subscription.ending == Some(Ending::Downgrade));
        let opens_fixed_period = occasion == Occasion::Start || (occasion == Occasion::Boundary && self.opens(fixed));
        Dues {
            timezone,
            plan_fee: self.owes_plan_fee().then(|| self.plan_fee()),
            usage,
            renewal: usage.filter(|_| goes_on).map(|_| self.running(charges).range()),
            ends_in_upgrade: self.ends_in_upgrade(),
            carried_metric_ids: Vec::new(),
            fixed_in_arrears: closing(fixed),
            fixed_in_advance: opens_fixed_period.then(|| self.covered(self.running(fixed))),
            commitment: self.commitment(),
            follows_progressive: usage
                .is_some_and(|usage| subscription.billing.last_progressive_at >= Some(usage.range.from)),
        }
    }

    fn running(&self, cycle: Cycle) -> Period {
        cycle.on(self.month.first_day)
    }

    /// Whether a period of the cycle begins with the current month.
    fn opens(&self, cycle: Cycle) -> bool {
        self.running(cycle).first_day == self.month.first_day
    }

    /// Whether a period of the cycle is settled on this occasion.
    fn closes(&self, cycle: Cycle) -> bool {
        self.occasion == Occasion::End || (self.occasion == Occasion::Boundary && self.opens(cycle))
    }

    /// The period of the cycle that what is billed in arrears refers to.
    fn looking_back(&self, cycle: Cycle) -> Period {
        let is_running = match self.occasion {
            Occasion::End => !(self.closes_ended_periods && self.opens(cycle)),
            occasion => occasion == Occasion::Progressive,
        };
        if is_running { self.running(cycle) } else { cycle.before(self.running(cycle)) }
    }

    fn covered(&self, period: Period) -> Span {
        Span { range: self.subscription.coverage(period), period }
    }

    /// Where the other kind of charge is billed monthly, this kind has a range only in the first month of
    /// its period, or when it is billed.
    fn shown(&self, cycle: Cycle, is_billed: bool) -> Option<Range> {
        (self.opens(cycle) || is_billed).then(|| self.covered(self.looking_back(cycle)).range)
    }

    /// The plan's own fee counts whole days, so its range starts at midnight.
    fn in_whole_days(&self, period: Period) -> Span {
        let start = self.subscription.start();
        let is_cut_short = self.occasion == Occasion::End
            && !(self.closes_ended_periods
                && self.subscription.ending == Some(Ending::Final)
                && self.opens(self.plan_cycle()));
        let to = self.subscription.terminated_at.filter(|_| is_cut_short).map_or(period.end, |end| end.min(period.end));
        Span { range: Range { from: period.start.max(self.timezone.midnight(start)), to: to.max(start) }, period }
    }

    fn plan_cycle(&self) -> Cycle {
        self.contract.plan_cycle(self.timezone)
    }

    fn plan_span(&self) -> Span {
        let cycle = self.plan_cycle();
        self.in_whole_days(if self.contract.plan.pay_in_advance {
            self.running(cycle)
        } else {
            self.looking_back(cycle)
        })
    }

    fn owes_plan_fee(&self) -> bool {
        let Self { contract, subscription, timezone, now, .. } = *self;
        let trial_ends_today = contract.trial_end().is_some_and(|end| timezone.date(end) == timezone.date(now));
        if contract.is_in_trial(now) && !trial_ends_today {
            return false;
        }
        let is_backdated = timezone.date(subscription.start()) < timezone.date(subscription.created_at);
        match (contract.plan.pay_in_advance, self.occasion) {
            (true, Occasion::TrialEnd) if subscription.billing.paid_at_start => false,
            (true, Occasion::Start | Occasion::TrialEnd) => subscription.billing.fee_until < Some(now),
            (true, Occasion::Boundary) => {
                self.opens(self.plan_cycle()) || (subscription.billing.fee_until.is_none() && !is_backdated)
            }
            (true, _) => false,
            (false, _) => self.closes(self.plan_cycle()),
        }
    }

    /// The days of the start, of the trial's end and of the termination are all paid whole.
    fn plan_fee(&self) -> Proration {
        let Span { range, period } = self.plan_span();
        let trial_end = self.contract.trial_end();
        let days = match trial_end {
            Some(end) if end >= range.to => 0,
            _ => self.timezone.days(trial_end.map_or(range.from, |end| end.max(range.from)), range.to),
        };
        // The upgrade day belongs to the new plan.
        Proration { days: (days - i64::from(self.ends_in_upgrade())).max(0), period_days: period.days() }
    }

    fn ends_in_upgrade(&self) -> bool {
        self.occasion == Occasion::End && self.subscription.ending == Some(Ending::Upgrade)
    }

    /// A plan paid in advance has no commitment to check before it has been paid for once.
    fn commitment(&self) -> Option<Span> {
        let has_begun = !self.contract.plan.pay_in_advance || self.subscription.billing.fee_until.is_some();
        (has_begun && self.closes(self.plan_cycle())).then(|| self.in_whole_days(self.looking_back(self.plan_cycle())))
    }
}
