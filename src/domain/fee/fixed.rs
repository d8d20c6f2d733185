//! Prices fixed charges from a subscription's dated units.

use super::Fee;
use crate::domain::billing::{Proration, Span};
use crate::domain::money::{Cents, Major, Units, round};
use crate::domain::place::Timezone;
use crate::domain::plan::FixedCharge;
use crate::domain::pricing::Price;
use crate::domain::subscription::UnitsFrom;
use crate::domain::time::{Instant, add_days, count_dates};

/// The last units of the period, or if prorated each value for its days.
pub fn in_arrears(charge: &FixedCharge, history: &[UnitsFrom], span: Span, timezone: Timezone) -> Price {
    price(charge, until(history, span.range.to), span, timezone)
}

/// The units that the period opens with.
pub fn in_advance(charge: &FixedCharge, history: &[UnitsFrom], span: Span, timezone: Timezone) -> Price {
    price(charge, until(history, span.range.from), span, timezone)
}

fn until(history: &[UnitsFrom], instant: Instant) -> &[UnitsFrom] {
    history.get(..history.partition_point(|value| value.from <= instant)).unwrap_or_default()
}

fn price(charge: &FixedCharge, history: &[UnitsFrom], Span { range, period }: Span, timezone: Timezone) -> Price {
    let closing = history.last().map_or(Units::ZERO, |value| value.units);
    if !charge.prorated {
        return charge.pricing.price_units(closing);
    }
    // After a change of timezone a range can begin some hours before its period.
    let first_day = timezone.date(range.from).max(period.first_day);
    let starts = history.iter().map(|value| timezone.date(value.from).max(first_day));
    let ends = starts.clone().skip(1).chain([add_days(timezone.date(range.to), 1)]);
    let parts = history.iter().zip(starts.zip(ends)).map(|(value, (start, end))| {
        round(Proration { days: (end - start).num_days(), period_days: period.days() }.of(value.units), 6)
    });
    charge.pricing.price_prorated(parts.sum(), closing)
}

/// A change of units in the middle of a period that is paid in advance. A decrease is not refunded.
pub struct Increase {
    /// What the period has been billed for, if it has been billed at all.
    pub billed: Option<Units>,
    pub units: Units,
}

impl Increase {
    pub fn price(&self, charge: &FixedCharge, span: Span, timezone: Timezone, now: Instant) -> Price {
        let units = self.units - self.billed.unwrap_or_default();
        if units <= Units::ZERO {
            return Price::default();
        }
        let cost = |units: Units| charge.pricing.price_units(units).amount;
        let whole = (cost(self.units) - self.billed.map_or(Major::ZERO, cost)).max(Major::ZERO);
        let days_left = count_dates(timezone.date(now), span.period.last_day);
        let amount = if charge.prorated {
            Proration { days: days_left, period_days: span.period.days() }.of(whole)
        } else {
            whole
        };
        Price {
            units,
            amount,
            unit_amount: round(amount.checked_div(units).unwrap_or_default(), 15),
            ..Price::default()
        }
    }
}

impl Fee {
    /// On a plan change, takes off what the earlier plan's prorated fees for the same add-on have paid for this range.
    pub fn deduct_unused(&mut self, earlier: &[Self], timezone: Timezone) {
        let Some(range) = self.covers() else { return };
        let unused = |old: &Self| {
            let is_alike =
                old.item.id == self.item.id && old.details.charge.as_ref().is_some_and(|charge| charge.prorated);
            let paid = old.covers().filter(|paid| is_alike && range.to <= paid.to)?;
            let part = Proration {
                days: timezone.days(range.from, range.to),
                period_days: timezone.days(old.created_at, paid.to),
            };
            Some(Cents::round(part.of(old.amount_cents.precise())))
        };
        let unused: Cents = earlier.iter().filter_map(unused).sum();
        self.amount_cents = (self.amount_cents - unused).max(Cents::ZERO);
        self.precise_amount_cents = (self.precise_amount_cents - unused.precise()).max(Major::ZERO);
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;
    use serde_json::json;

    use super::*;
    use crate::domain::Id;
    use crate::domain::period::{BillingTime, Cycle, Interval};
    use crate::domain::pricing::{ChargeModel, Pricing, PropertyRules};
    use crate::domain::time::at;

    fn seats(prorated: bool) -> FixedCharge {
        let properties = json!({"amount": "10"}).as_object().unwrap().clone();
        FixedCharge {
            id: Id::nil(),
            parent_id: None,
            add_on_id: Id::nil(),
            code: "seats".into(),
            invoice_display_name: None,
            pricing: Pricing::parse(ChargeModel::Standard, properties, PropertyRules::FixedCharge).unwrap(),
            units: Units::ZERO,
            pay_in_advance: false,
            prorated,
            tax_ids: Vec::new(),
            created_at: at("2025-01-01"),
        }
    }

    fn june() -> Span {
        let period = Cycle::new(Interval::Monthly, BillingTime::Calendar, at("2025-01-01"), Timezone::default())
            .at(at("2025-06-01"));
        Span { range: period.range(), period }
    }

    #[test]
    fn in_arrears_the_last_units_count_unless_prorated() {
        let history = [(5, "2025-05-01"), (8, "2025-06-21T09:00:00Z"), (99, "2025-07-01")];
        let history = history.map(|(units, from)| UnitsFrom { units: units.into(), from: at(from) });
        for (prorated, amount) in [(false, dec!(80)), (true, dec!(60))] {
            let price = in_arrears(&seats(prorated), &history, june(), Timezone::default());
            assert_eq!((price.units, price.amount), (dec!(8), amount));
        }
    }

    #[test]
    fn in_advance_only_units_above_those_billed_cost_anything() {
        for (prorated, billed, units, amount) in [(true, 5, 8, 10), (false, 10, 6, 0), (false, 10, 12, 20)] {
            let increase = Increase { billed: Some(billed.into()), units: units.into() };
            let price = increase.price(&seats(prorated), june(), Timezone::default(), at("2025-06-21T12:00:00Z"));
            assert_eq!(price.amount, amount.into(), "{billed} to {units}");
        }
    }
}
