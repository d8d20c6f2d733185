//! How an invoice is to be paid.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::Id;
use super::input::Text;
use super::named::{Named, named};
use super::time::Instant;

/// A card or the like, which the provider keeps. Which one is the default is noted on the customer.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PaymentMethod {
    pub id: Id,
    pub customer_id: Id,
    pub provider_id: Id,
    pub provider_method_id: String,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

/// What a customer has to pay with, as far as a request's choice is concerned.
#[derive(Debug, Default, Clone, Copy)]
pub struct Means {
    pub has_provider: bool,
    pub has_default: bool,
    /// Whether the id that the request names is a method of the organization.
    pub method_exists: bool,
    /// Whether it is one of this customer.
    pub owns_method: bool,
}

/// The choice made on a subscription, a wallet or a one-off invoice.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
pub struct PaymentChoice {
    /// With none, the customer's default method.
    pub payment_method_id: Option<Uuid>,
    pub payment_method_type: Collection,
}

named! {
    #[derive(Default)]
    pub enum Collection {
        /// Collected through the customer's payment provider.
        #[default]
        Provider = "provider",
        /// Not collected: the customer pays by itself.
        Manual = "manual",
    }
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct PaymentChoiceInput {
    pub payment_method_id: Text,
    pub payment_method_type: Text,
}

impl PaymentChoiceInput {
    pub const INVALID: &str = "invalid_payment_method";

    pub fn collection(&self) -> Option<Collection> {
        Collection::parse(self.payment_method_type.as_str()?)
    }

    /// Whether it is valid, or would be if its id named a method.
    pub fn is_well_formed(&self) -> bool {
        self.is_valid(true) || self.is_valid(false)
    }

    /// `method_exists` says whether the id names a payment method of the organization.
    pub fn is_valid(&self, method_exists: bool) -> bool {
        let names_method = self.payment_method_id.filled().is_some();
        match self.payment_method_type.filled().map(Collection::parse) {
            None => !names_method,
            Some(Some(Collection::Provider)) => !names_method || method_exists,
            Some(Some(Collection::Manual)) => !method_exists,
            Some(None) => false,
        }
    }
}

impl PaymentChoice {
    /// With the customer's default method spelled out, so that two choices can be compared.
    pub fn effective(self, default_id: Option<Id>) -> Self {
        let id = self.payment_method_id.or(default_id).filter(|_| self.payment_method_type == Collection::Provider);
        Self { payment_method_id: id, ..self }
    }

    /// Takes over the keys that a valid input has.
    pub fn apply(&mut self, input: &PaymentChoiceInput) {
        if let Some(collection) = input.collection() {
            self.payment_method_type = collection;
        }
        if !input.payment_method_id.is_absent() {
            self.payment_method_id =
                input.payment_method_id.id().filter(|_| self.payment_method_type == Collection::Provider);
        }
    }
}

impl From<&PaymentChoiceInput> for PaymentChoice {
    fn from(input: &PaymentChoiceInput) -> Self {
        let mut choice = Self::default();
        choice.apply(input);
        choice
    }
}
