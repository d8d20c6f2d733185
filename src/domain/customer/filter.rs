//! The filters of the customer list.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use utoipa::IntoParams;

use super::{AccountType, CustomerType};
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result};
use crate::domain::input::{List, Nested, Text};
use crate::domain::named::{Named, named};
use crate::domain::place::Country;

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct CustomerQuery {
    /// A part of a name, the external id or the e-mail address, in any case.
    search_term: Text,
    /// Exact. It turns `search_term` off.
    external_id: Text,
    account_type: List<String>,
    billing_entity_codes: List<String>,
    countries: List<String>,
    states: List<String>,
    zipcodes: List<String>,
    currencies: List<String>,
    customer_type: Text,
    has_customer_type: Text,
    has_tax_identification_number: Text,
    /// `metadata[key]=value`. An empty value asks for customers without the key.
    #[param(value_type = Option<String>)]
    metadata: Nested<BTreeMap<String, Text>>,
}

/// What a customer must match. An empty list, like `None`, does not filter.
#[derive(Debug)]
pub struct CustomerFilter {
    pub search_term: Option<String>,
    pub external_id: Option<String>,
    pub account_types: Vec<AccountType>,
    pub billing_entity_ids: Vec<Id>,
    pub countries: Vec<Country>,
    pub states: Vec<String>,
    pub zipcodes: Vec<String>,
    pub currencies: Vec<Currency>,
    pub customer_type: Option<CustomerType>,
    pub has_customer_type: Option<bool>,
    pub has_tax_identification_number: Option<bool>,
    /// The value of each key, or `None` for a key that must be absent.
    pub metadata: Vec<(String, Option<String>)>,
}

impl CustomerQuery {
    pub fn into_filter(self, catalog: &Catalog) -> Result<CustomerFilter> {
        let mut billing_entity_ids = Vec::new();
        catalog.billing_entities.select(&self.billing_entity_codes, &mut billing_entity_ids)?;
        let external_id = self.external_id.blank_as_null().value();
        let metadata = self.metadata.or_empty().into_iter();
        let mut words = Words::default();
        let filter = CustomerFilter {
            search_term: self.search_term.blank_as_null().value().filter(|_| external_id.is_none()),
            external_id,
            account_types: words.all("account_type", &self.account_type),
            billing_entity_ids,
            countries: words.all("countries", &self.countries),
            states: self.states.into_items(),
            zipcodes: self.zipcodes.into_items(),
            currencies: words.all("currencies", &self.currencies),
            customer_type: words.one("customer_type", &self.customer_type),
            has_customer_type: words.truth("has_customer_type", &self.has_customer_type),
            has_tax_identification_number: words
                .truth("has_tax_identification_number", &self.has_tax_identification_number),
            metadata: metadata.map(|(key, value)| (key, value.blank_as_null().value())).collect(),
        };
        if filter.customer_type.is_some() && filter.has_customer_type == Some(false) {
            words.reject("customer_type", json!(["must be nil when has_customer_type is false"]));
        }
        words.finish().map(|()| filter)
    }
}

named! {
    enum Truth { True = "true", False = "false" }
}

/// Reads filters that take words from a closed set. Their errors are sentences, and in a list are keyed by position.
#[derive(Default)]
struct Words(Map<String, Value>);

impl Words {
    fn one<T: Named>(&mut self, field: &str, input: &Text) -> Option<T> {
        let word = T::parse(input.filled()?);
        if word.is_none() {
            self.reject(field, expectation::<T>());
        }
        word
    }

    fn truth(&mut self, field: &str, input: &Text) -> Option<bool> {
        self.one(field, input).map(|word: Truth| word == Truth::True)
    }

    fn all<T: Named>(&mut self, field: &str, input: &List<String>) -> Vec<T> {
        let unknown = input.items().iter().enumerate().filter(|(_, word)| T::parse(word).is_none());
        // The sentence can be far longer than the word that it answers.
        let errors: Map<_, _> = unknown.take(100).map(|(index, _)| (index.to_string(), expectation::<T>())).collect();
        if !errors.is_empty() {
            self.reject(field, errors.into());
        }
        input.items().iter().filter_map(|word| T::parse(word)).collect()
    }

    fn reject(&mut self, field: &str, errors: Value) {
        self.0.insert(field.to_owned(), errors);
    }

    fn finish(self) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        Err(Error::invalid_with(self.0))
    }
}

fn expectation<T: Named>() -> Value {
    json!([format!("must be one of: {}", T::names().join(", "))])
}
