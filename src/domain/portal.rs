//! The portal's forms. They name the only fields that customers may change themselves.

use serde::Deserialize;

use super::address::AddressInput;
use super::customer::{Customer, CustomerBillingInput, CustomerInput};
use super::input::{Nested, Text};
use super::named::named;
use super::wallet::TopUpInput;

named! {
    /// How a form ended, as the page is told after the redirect.
    pub enum FormOutcome { Saved = "saved", Ordered = "ordered", Refused = "refused" }
}

/// A blank field is cleared.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct DetailsForm {
    customer_type: Text,
    locale: Text,
    name: Text,
    legal_name: Text,
    firstname: Text,
    lastname: Text,
    tax_id: Text,
    email: Text,
    address: Nested<AddressInput>,
    shipping: Nested<AddressInput>,
}

impl DetailsForm {
    pub fn input(self, customer: &Customer) -> CustomerInput {
        let billing = CustomerBillingInput { document_locale: self.locale.blank_as_null(), ..Default::default() };
        CustomerInput {
            external_id: Text::Present(customer.external_id.clone()),
            customer_type: self.customer_type,
            name: self.name.blank_as_null(),
            legal_name: self.legal_name.blank_as_null(),
            firstname: self.firstname.blank_as_null(),
            lastname: self.lastname.blank_as_null(),
            tax_identification_number: self.tax_id.blank_as_null(),
            email: self.email.blank_as_null(),
            address: self.address.or_empty(),
            shipping_address: self.shipping,
            billing_configuration: Nested::Present(billing),
            ..CustomerInput::default()
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct CreditsForm {
    pub wallet_id: Text,
    credits: Text,
}

impl CreditsForm {
    pub fn input(self) -> TopUpInput {
        TopUpInput { wallet_id: self.wallet_id, paid_credits: self.credits.map(Into::into), ..TopUpInput::default() }
    }
}
