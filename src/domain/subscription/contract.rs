//! A subscription together with its plan: its trial, its period boundaries, and when it next needs attention.

use chrono::TimeDelta;
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::{Status, Subscription, UnitsEdit};
use crate::domain::Id;
use crate::domain::fee::first_filled;
use crate::domain::period::{Cycle, Interval, Period};
use crate::domain::place::Timezone;
use crate::domain::plan::{FixedCharge, Plan, Revision};
use crate::domain::threshold::UsageThreshold;
use crate::domain::time::{Instant, TICK, add_days, utc_midnight};

/// How many days before `ending_at` a termination alert goes out.
const ALERT_DAYS: [i64; 2] = [45, 15];

#[derive(Debug, Clone)]
pub struct Contract {
    pub subscription: Subscription,
    pub plan: Plan,
}

impl Contract {
    pub fn plan_cycle(&self, timezone: Timezone) -> Cycle {
        self.subscription.cycle(self.plan.interval, timezone)
    }

    pub fn charges_cycle(&self, timezone: Timezone) -> Cycle {
        self.subscription.cycle(self.plan.charges_interval(), timezone)
    }

    pub fn fixed_charges_cycle(&self, timezone: Timezone) -> Cycle {
        self.subscription.cycle(self.plan.fixed_charges_interval(), timezone)
    }

    /// The shortest of the three cycles. Each of its periods opens with an invoice.
    pub fn invoicing_cycle(&self, timezone: Timezone) -> Cycle {
        let is_split = [self.plan.charges_interval(), self.plan.fixed_charges_interval()].contains(&Interval::Monthly);
        self.subscription.cycle(if is_split { Interval::Monthly } else { self.plan.interval }, timezone)
    }

    /// The first period whose opening has not been billed. Nothing is caught up for the days before creation.
    pub fn next_invoiced_period(&self, timezone: Timezone) -> Period {
        let (subscription, cycle) = (&self.subscription, self.invoicing_cycle(timezone));
        let first_day = || {
            // One that is made on a billing day is billed if work falls due once more on that day.
            let (made_at, made_on) = (subscription.created_at, timezone.date(subscription.created_at));
            let is_in_time = timezone.date(timezone.due(made_at, made_at)) == made_on;
            add_days(made_on, -i64::from(is_in_time)).max(timezone.date(subscription.start()))
        };
        cycle.after(subscription.opened_period(cycle).unwrap_or_else(|| cycle.on(first_day())))
    }

    /// Notes which period a running subscription started in, so that a change of timezone cannot move the start into
    /// another one.
    pub fn pin_first_period(&mut self, timezone: Timezone) {
        let start = self.subscription.start();
        let (month, usage) = (self.invoicing_cycle(timezone).at(start), self.charges_cycle(timezone).at(start));
        let subscription = &mut self.subscription;
        if subscription.is_active()
            && subscription.billing.last_boundary.is_none()
            && subscription.created_at <= month.end
        {
            subscription.billing.last_boundary = Some(month.first_day);
            subscription.billing.usage_until = Some(usage.start - TICK);
        }
    }

    /// When the next period is to be billed, unless that has to wait.
    pub fn next_boundary(&self, timezone: Timezone) -> Option<Instant> {
        let is_billed = self.subscription.is_active() && !self.subscription.billing.awaits_downgrade;
        is_billed.then(|| self.next_invoiced_period(timezone).start)
    }

    /// The successor that takes over at the next boundary. It waits for the end of the plan's period, even if
    /// charges are billed monthly.
    pub fn downgrade_at_next_boundary(&self, timezone: Timezone) -> Option<Id> {
        let boundary = self.next_invoiced_period(timezone).first_day;
        self.subscription.next_id.filter(|_| self.plan_cycle(timezone).on(boundary).first_day == boundary)
    }

    pub fn display_name(&self) -> String {
        first_filled([&self.subscription.name, &self.plan.invoice_display_name], &self.plan.name)
    }

    pub fn trial_end(&self) -> Option<Instant> {
        let days = self.plan.trial_period.filter(|days| *days > Decimal::ZERO)?;
        let seconds = days.checked_mul(86_400.into())?.to_i64()?;
        self.subscription.first_started_at?.checked_add_signed(TimeDelta::try_seconds(seconds)?)
    }

    pub fn is_in_trial(&self, now: Instant) -> bool {
        self.subscription.trial_ended_at.is_none() && self.trial_end().is_some_and(|end| end > now)
    }

    /// The end of a trial that has not been recorded as ended.
    pub fn open_trial_end(&self) -> Option<Instant> {
        self.trial_end().filter(|_| self.subscription.trial_ended_at.is_none())
    }

    /// A subscription ends when the local date of its `ending_at` begins.
    pub fn planned_end(&self, timezone: Timezone) -> Option<Instant> {
        self.subscription.ending_at.map(|ending_at| timezone.midnight(ending_at))
    }

    /// A pending subscription starts when its local date begins, unless it waits for a predecessor.
    pub fn planned_start(&self, timezone: Timezone) -> Option<Instant> {
        let waits_for_date = self.subscription.status == Status::Pending && self.subscription.previous_id.is_none();
        waits_for_date.then(|| timezone.midnight(self.subscription.subscription_at))
    }

    pub fn termination_alerts(&self) -> impl Iterator<Item = Instant> {
        let before = |ending_at: Instant| ALERT_DAYS.map(|days| utc_midnight(add_days(ending_at.date_naive(), -days)));
        self.subscription.ending_at.into_iter().flat_map(before)
    }

    /// When something next happens to the subscription by itself. Always later than `now`.
    pub fn next_due(&self, timezone: Timezone, now: Instant) -> Option<Instant> {
        if !self.subscription.is_active() {
            let expiry = self.subscription.expiry().map(|expiry| expiry.max(now + TICK));
            return self.planned_start(timezone).map(|start| timezone.due(start, now)).or(expiry);
        }
        // A backdated start, or a change of timezone, can put the boundary into the past.
        let boundary = self.next_boundary(timezone).map(|boundary| match self.subscription.billing.last_boundary {
            None if timezone.date(now) == timezone.date(boundary) => timezone.due(boundary, now),
            _ => boundary.max(now + TICK),
        });
        let ends = [self.planned_end(timezone), self.open_trial_end()].into_iter().flatten();
        ends.map(|end| timezone.due(end, now))
            .chain(self.termination_alerts().filter(|alert| *alert > now))
            .chain(boundary)
            .min()
    }

    /// Takes the revised child plan, which has absorbed the subscription's own units. Returns the units to be dated.
    pub fn move_to(&mut self, revision: Revision) -> Vec<UnitsEdit> {
        let units = &mut self.subscription.fixed_units;
        units.own.clear();
        let mut edits = revision.units_edits();
        // An edit of the catalog plan that is still on its way will no longer find this subscription.
        let is_behind =
            |charge: &&FixedCharge| units.history(charge).last().is_none_or(|last| last.units != charge.units);
        for fixed_charge_id in revision.after.fixed_charges.iter().filter(is_behind).map(FixedCharge::origin_id) {
            if edits.iter().all(|edit| edit.fixed_charge_id != fixed_charge_id) {
                edits.push(UnitsEdit { fixed_charge_id, immediately: false });
            }
        }
        self.plan = revision.after;
        edits
    }

    /// The subscription's own thresholds, else its plan's, else the parent plan's.
    pub fn thresholds<'a>(&'a self, parent: Option<&'a Plan>) -> &'a [UsageThreshold] {
        let of_plans = [Some(&self.plan), parent].into_iter().flatten().map(|plan| &plan.usage_thresholds);
        let mut sets = std::iter::once(&self.subscription.usage_thresholds).chain(of_plans);
        let applicable = sets.find(|set| !set.is_empty()).filter(|_| !self.subscription.progressive_billing_disabled);
        applicable.map_or(&[], Vec::as_slice)
    }
}
