//! How much a coupon takes off, and how often.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::domain::currency::Currency;
use crate::domain::error::code;
use crate::domain::input::{Edit, Integer, Number, Text};
use crate::domain::money::{Cents, Percent, round};
use crate::domain::named::named;

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct CouponTerms {
    pub coupon_type: CouponType,
    pub amount_cents: Option<Cents>,
    pub amount_currency: Option<Currency>,
    pub percentage_rate: Option<Percent>,
    pub frequency: Frequency,
    /// How many invoices a recurring coupon discounts.
    pub frequency_duration: Option<i64>,
}

named! {
    #[derive(Default)]
    pub enum CouponType {
        #[default]
        FixedAmount = "fixed_amount",
        Percentage = "percentage",
    }
}

named! {
    #[derive(Default)]
    pub enum Frequency {
        #[default]
        Once = "once",
        Recurring = "recurring",
        Forever = "forever",
    }
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CouponTermsInput {
    pub amount_cents: Integer,
    pub amount_currency: Text,
    /// From 0 to 100.
    pub percentage_rate: Number,
    pub frequency: Text,
    /// How many invoices a recurring coupon discounts.
    pub frequency_duration: Integer,
}

impl CouponTermsInput {
    /// For overrides, where null keeps the coupon's value.
    pub(super) fn without_nulls(self) -> Self {
        Self {
            amount_cents: self.amount_cents.null_as_absent(),
            amount_currency: self.amount_currency.blank_as_null().null_as_absent(),
            percentage_rate: self.percentage_rate.null_as_absent(),
            frequency: self.frequency.blank_as_null().null_as_absent(),
            frequency_duration: self.frequency_duration.null_as_absent(),
        }
    }
}

impl CouponTerms {
    pub(super) fn edit(&mut self, edit: &mut Edit, input: CouponTermsInput) {
        edit.optional_cents("amount_cents", input.amount_cents, 1, &mut self.amount_cents);
        edit.optional_choice("amount_currency", input.amount_currency.blank_as_null(), &mut self.amount_currency);
        let rates = Percent::ZERO..=Percent::ONE_HUNDRED;
        edit.optional_decimal("percentage_rate", input.percentage_rate, rates, &mut self.percentage_rate);
        self.percentage_rate = self.percentage_rate.map(|rate| round(rate, 5));
        edit.choice("frequency", input.frequency, &mut self.frequency);
        let is_recurring = self.frequency == Frequency::Recurring;
        let durations = i64::from(is_recurring)..=i32::MAX.into();
        edit.optional_integer("frequency_duration", input.frequency_duration, durations, &mut self.frequency_duration);

        let is_typed = !edit.has_rejected("coupon_type");
        for (field, is_missing) in [
            ("amount_cents", self.is_fixed() && self.amount_cents.is_none()),
            ("amount_currency", self.is_fixed() && self.amount_currency.is_none()),
            ("percentage_rate", !self.is_fixed() && self.percentage_rate.is_none()),
        ] {
            edit.reject_if(is_typed && is_missing && !edit.has_rejected(field), field, code::MANDATORY);
        }
        if is_recurring && !edit.has_rejected("frequency_duration") {
            edit.reject_if(self.frequency_duration.is_none(), "frequency_duration", code::MANDATORY);
            edit.reject_if(self.frequency_duration.is_none(), "frequency_duration", code::NOT_A_NUMBER);
            edit.reject_if(self.frequency_duration == Some(0), "frequency_duration", code::OUT_OF_RANGE);
        }
    }

    pub fn is_fixed(&self) -> bool {
        self.coupon_type == CouponType::FixedAmount
    }
}
