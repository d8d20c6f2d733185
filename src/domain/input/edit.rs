//! Applies input fields to an object, collecting every violation on the way.

use std::ops::RangeInclusive;

use rust_decimal::Decimal;

use super::{Field, Integer, Number, Reading, Text, is_blank};
use crate::domain::error::{Result, Violations, code};
use crate::domain::money::Cents;
use crate::domain::named::Named;
use crate::domain::time::{Instant, parse_instant};

/// The creation or update of one object. Each method writes a valid field to its target, or notes why it is not valid.
/// A method without `optional` in its name takes a mandatory field, which a creation must send.
#[derive(Debug)]
pub struct Edit {
    creating: bool,
    violations: Violations,
}

impl Edit {
    pub fn new(creating: bool) -> Self {
        Self { creating, violations: Violations::default() }
    }

    pub fn creating() -> Self {
        Self::new(true)
    }

    pub fn updating() -> Self {
        Self::new(false)
    }

    pub fn is_creating(&self) -> bool {
        self.creating
    }

    pub fn reject(&mut self, field: &str, code: &str) {
        self.violations.add(field, code);
    }

    /// For the few fields where Lago repeats a code.
    pub fn reject_again(&mut self, field: &str, code: &str) {
        self.violations.add_again(field, code);
    }

    pub fn reject_if(&mut self, broken: bool, field: &str, code: &str) {
        if broken {
            self.reject(field, code);
        }
    }

    pub fn has_rejected(&self, field: &str) -> bool {
        !self.violations.codes(field).is_empty()
    }

    /// Whether a mandatory field is null, or absent from a creation.
    pub fn lacks<T>(&self, input: &Field<T>) -> bool {
        input.get().is_none() && (self.creating || !input.is_absent())
    }

    pub fn finish(self) -> Result<()> {
        self.violations.into_result()
    }

    pub fn text(&mut self, field: &str, input: Text, target: &mut String) {
        match self.mandatory(input) {
            Some(Some(text)) if !is_blank(&text) => *target = text,
            Some(_) => self.reject(field, code::MANDATORY),
            None => {}
        }
    }

    pub fn max_length(&mut self, field: &str, text: Option<&str>, characters: usize) {
        self.reject_if(text.is_some_and(|text| text.chars().count() > characters), field, code::TOO_LONG);
    }

    pub fn choice<T: Named>(&mut self, field: &str, input: Text, target: &mut T) {
        match self.mandatory(input).map(|word| T::parse(&word?)) {
            Some(Some(choice)) => *target = choice,
            Some(None) => self.reject(field, T::UNKNOWN),
            None => {}
        }
    }

    /// A choice that has a default, so a creation may leave it out.
    pub fn defaulted_choice<T: Named>(&mut self, field: &str, input: Text, target: &mut T) {
        if !input.is_absent() {
            self.choice(field, input, target);
        }
    }

    pub fn optional_choice<T: Named>(&mut self, field: &str, input: Text, target: &mut Option<T>) {
        match input.map(|word| T::parse(&word)) {
            Field::Present(None) => self.reject(field, T::UNKNOWN),
            choice => *target = choice.sent().map_or(*target, Option::flatten),
        }
    }

    pub fn integer(&mut self, field: &str, input: Integer, range: RangeInclusive<i64>, target: &mut i64) {
        self.number(field, input, range, target);
    }

    pub fn optional_integer(
        &mut self,
        field: &str,
        input: Integer,
        range: RangeInclusive<i64>,
        target: &mut Option<i64>,
    ) {
        self.optional_number(field, input, range, target);
    }

    pub fn decimal(&mut self, field: &str, input: Number, range: RangeInclusive<Decimal>, target: &mut Decimal) {
        self.number(field, input, range, target);
    }

    pub fn optional_decimal(
        &mut self,
        field: &str,
        input: Number,
        range: RangeInclusive<Decimal>,
        target: &mut Option<Decimal>,
    ) {
        self.optional_number(field, input, range, target);
    }

    /// An amount of at least `min` minor units.
    pub fn cents(&mut self, field: &str, input: Integer, min: i64, target: &mut Cents) {
        self.number(field, input, min..=Cents::MAX.0, &mut target.0);
    }

    pub fn optional_cents(&mut self, field: &str, input: Integer, min: i64, target: &mut Option<Cents>) {
        self.optional_number(field, input.map(|amount| amount.map(Cents)), Cents(min)..=Cents::MAX, target);
    }

    /// An optional instant that must lie ahead.
    pub fn future_instant(&mut self, field: &str, input: Text, now: Instant, target: &mut Option<Instant>) {
        if let Some(text) = input.blank_as_null().sent() {
            *target = text.as_deref().and_then(parse_instant).filter(|instant| *instant > now);
            self.reject_if(text.is_some() && target.is_none(), field, code::INVALID_DATE);
        }
    }

    fn number<T: PartialOrd>(
        &mut self,
        field: &str,
        input: Field<Reading<T>>,
        range: RangeInclusive<T>,
        target: &mut T,
    ) {
        let Some(reading) = self.mandatory(input) else { return };
        if let Some(number) = self.within(field, reading.unwrap_or(Err(code::NOT_A_NUMBER)), range) {
            *target = number;
        }
    }

    fn optional_number<T: PartialOrd>(
        &mut self,
        field: &str,
        input: Field<Reading<T>>,
        range: RangeInclusive<T>,
        target: &mut Option<T>,
    ) {
        if let Some(reading) = input.sent() {
            *target = reading.and_then(|reading| self.within(field, reading, range));
        }
    }

    fn within<T: PartialOrd>(&mut self, field: &str, reading: Reading<T>, range: RangeInclusive<T>) -> Option<T> {
        let checked = reading.and_then(|number| range.contains(&number).then_some(number).ok_or(code::OUT_OF_RANGE));
        checked.inspect_err(|code| self.reject(field, code)).ok()
    }

    /// What was sent for a mandatory field. On creation, absent is as bad as null.
    fn mandatory<T>(&self, input: Field<T>) -> Option<Option<T>> {
        input.sent().or(self.creating.then_some(None))
    }
}
