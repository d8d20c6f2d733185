//! Postal addresses.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::input::{Edit, Text};
use super::place::Country;

#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Address {
    pub address_line1: Option<String>,
    pub address_line2: Option<String>,
    pub city: Option<String>,
    pub zipcode: Option<String>,
    pub state: Option<String>,
    pub country: Option<Country>,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct AddressInput {
    pub address_line1: Text,
    pub address_line2: Text,
    pub city: Text,
    pub zipcode: Text,
    pub state: Text,
    /// An ISO 3166-1 alpha-2 code, in any case.
    pub country: Text,
}

impl Address {
    /// An unknown country is reported under `country_field`.
    pub fn apply(&mut self, edit: &mut Edit, country_field: &str, input: AddressInput) {
        input.address_line1.apply(&mut self.address_line1);
        input.address_line2.apply(&mut self.address_line2);
        input.city.apply(&mut self.city);
        input.zipcode.apply(&mut self.zipcode);
        input.state.apply(&mut self.state);
        edit.optional_choice(country_field, input.country.uppercased(), &mut self.country);
    }
}

impl AddressInput {
    pub fn blanks_as_null(self) -> Self {
        Self {
            address_line1: self.address_line1.blank_as_null(),
            address_line2: self.address_line2.blank_as_null(),
            city: self.city.blank_as_null(),
            zipcode: self.zipcode.blank_as_null(),
            state: self.state.blank_as_null(),
            country: self.country.blank_as_null(),
        }
    }
}
