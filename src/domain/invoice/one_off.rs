//! One-off invoices: add-ons sold outside any subscription.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Invoice, InvoiceType, Statement};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::custom_section::{SectionChoice, SectionChoiceInput};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::fee::{Fee, FeeType, Item, first_filled};
use crate::domain::input::{Edit, Flag, Integer, List, Nested, Number, Text};
use crate::domain::money::{Cents, Units};
use crate::domain::payment_method::PaymentChoiceInput;
use crate::domain::period::Range;
use crate::domain::time::{Instant, parse_instant};

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct OneOffInput {
    pub external_customer_id: Text,
    /// By default the customer's.
    pub currency: Text,
    /// Must exist. The invoice belongs to the customer's billing entity.
    pub billing_entity_code: Text,
    pub purchase_order_number: Text,
    pub fees: List<OneOffFeeInput>,
    /// Does not charge the invoice through the payment provider, unless its payment is retried.
    pub skip_psp: Flag,
    pub payment_method: Nested<PaymentChoiceInput>,
    pub invoice_custom_section: Nested<SectionChoiceInput>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct OneOffFeeInput {
    pub add_on_code: Text,
    pub invoice_display_name: Text,
    pub description: Text,
    /// By default the add-on's amount.
    pub unit_amount_cents: Integer,
    /// By default 1.
    pub units: Number,
    pub from_datetime: Text,
    pub to_datetime: Text,
    /// Unknown codes are ignored.
    pub tax_codes: List<String>,
    /// The same as on the invoice.
    pub skip_psp: Flag,
}

impl OneOffInput {
    pub fn currency(&self, customer: &Customer) -> Result<Currency> {
        let (mut edit, mut currency) = (Edit::updating(), customer.currency);
        if self.currency.filled().is_some() {
            edit.optional_choice("currency", self.currency.clone(), &mut currency);
        }
        edit.finish()?;
        currency.ok_or_else(|| Error::invalid("currency", code::MANDATORY))
    }

    pub fn statement(&self, customer: &Customer, catalog: &Catalog, now: Instant) -> Result<Statement> {
        customer.check_entity(self.billing_entity_code.filled(), catalog)?;
        let mut invoice = Invoice::new(InvoiceType::OneOff, customer, self.currency(customer)?, catalog, now)?;
        invoice.purchase_order_number = self.purchase_order_number.filled().map(|number| number.trim().to_owned());
        if let Some(method) = self.payment_method.get() {
            invoice.payment_method.apply(method);
        }
        invoice.skips_provider = self.skip_psp.is_true() || self.fees.items().iter().any(|fee| fee.skip_psp.is_true());
        let mut sections = SectionChoice::default();
        if let Some(input) = self.invoice_custom_section.get() {
            sections.apply(input, &catalog.custom_sections);
        }
        invoice.choose_sections(&[&sections], customer, catalog);

        let fees =
            self.fees.items().iter().map(|fee| fee.fee(&invoice, customer, catalog)).collect::<Result<Vec<_>>>()?;
        if fees.is_empty() {
            return Err(Error::NotFound("fees"));
        }
        ensure(fees.iter().map(|fee| fee.amount_cents).sum::<Cents>() <= Cents::MAX, "fees", code::OUT_OF_RANGE)?;
        Ok(Statement::new(invoice, Vec::new(), fees))
    }
}

impl OneOffFeeInput {
    fn fee(&self, invoice: &Invoice, customer: &Customer, catalog: &Catalog) -> Result<Fee> {
        let add_on = catalog.add_ons.require(self.add_on_code.as_str().unwrap_or_default())?;
        let range = self.range(invoice.created_at).ok_or_else(|| Error::invalid("boundaries", "values_are_invalid"))?;
        let (mut edit, mut units, mut unit_amount) = (Edit::updating(), None, None);
        edit.optional_decimal("units", self.units, Units::ZERO..=Cents::MAX.precise(), &mut units);
        edit.optional_cents("unit_amount_cents", self.unit_amount_cents, 0, &mut unit_amount);
        let (units, unit_amount) = (units.unwrap_or(Units::ONE), unit_amount.unwrap_or(add_on.amount_cents).precise());
        let amount = unit_amount.saturating_mul(units);
        edit.reject_if(amount > Cents::MAX.precise(), "units", code::OUT_OF_RANGE);
        edit.finish()?;

        let item = Item {
            id: add_on.id,
            code: add_on.code.clone(),
            name: add_on.name.clone(),
            display_name: first_filled(
                [&self.invoice_display_name.clone().value(), &add_on.invoice_display_name],
                &add_on.name,
            ),
            description: add_on.description.clone(),
        };
        let fee = Fee {
            units,
            amount_cents: Cents::round(amount),
            precise_amount_cents: amount,
            precise_unit_amount: invoice.currency.to_major(unit_amount),
            description: self.description.clone().value().or_else(|| add_on.description.clone()),
            ..Fee::new(FeeType::AddOn, item, customer.id, invoice.currency, invoice.created_at)
        };
        let own_taxes = catalog.taxes.known_ids(self.tax_codes.items());
        Ok(fee.covering(range).taxed(customer.taxes(&[&own_taxes, &add_on.tax_ids], catalog)))
    }

    /// Both ends or neither, and in order.
    fn range(&self, now: Instant) -> Option<Range> {
        let range = match (self.from_datetime.filled(), self.to_datetime.filled()) {
            (None, None) => Range { from: now, to: now },
            (from, to) => Range { from: parse_instant(from?)?, to: parse_instant(to?)? },
        };
        (range.from <= range.to).then_some(range)
    }
}
