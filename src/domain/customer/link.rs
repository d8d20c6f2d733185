//! A customer's place at a payment provider.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Customer;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::{Field, Flag, List, Text};
use crate::domain::named::{Named, named};
use crate::domain::payment_provider::{PaymentProvider, ProviderType, is_token};

#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProviderLink {
    pub provider_id: Id,
    /// False while the customer only names its provider, with no account there and none asked for.
    pub is_linked: bool,
    /// The provider's id for the customer.
    pub customer_id: Option<String>,
    pub method_types: Vec<MethodType>,
    pub default_method_id: Option<Id>,
    #[serde(default)]
    pub bank_details: Option<BankDetails>,
}

/// Where a customer that pays by bank transfer sends the money.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct BankDetails {
    pub currency: Currency,
    pub text: String,
}

named! {
    pub enum MethodType {
        Card = "card",
        SepaDebit = "sepa_debit",
        UsBankAccount = "us_bank_account",
        BacsDebit = "bacs_debit",
        Link = "link",
        Boleto = "boleto",
        Crypto = "crypto",
        CustomerBalance = "customer_balance",
    }
}

impl MethodType {
    pub fn can_be_saved(self) -> bool {
        !matches!(self, Self::Crypto | Self::CustomerBalance)
    }

    fn parse_all(names: &[String]) -> Result<Vec<Self>> {
        const FIELD: &str = "provider_payment_methods";
        let mut types = Vec::new();
        for name in names {
            let kind = Self::parse(name).ok_or_else(|| Error::invalid(FIELD, code::INVALID))?;
            if !types.contains(&kind) {
                types.push(kind);
            }
        }
        ensure(!types.contains(&Self::Link) || types.contains(&Self::Card), FIELD, code::INVALID)?;
        let is_mixed = types.contains(&Self::CustomerBalance) && types.len() > 1;
        ensure(!is_mixed, FIELD, "customer_balance cannot be combined with other payment methods").map(|()| types)
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ProviderLinkInput {
    /// `stripe`. Null unlinks the customer and deletes its payment methods.
    pub payment_provider: Text,
    /// May be left out if there is only one connection.
    pub payment_provider_code: Text,
    pub provider_customer_id: Text,
    /// Creates the customer at the provider, if no id is given.
    pub sync_with_provider: Flag,
    /// Does that before answering.
    pub sync: Flag,
    /// By default `card`. An empty list changes nothing.
    pub provider_payment_methods: List<String>,
}

impl Customer {
    /// The customer's connection, unless that has been deleted.
    pub fn connection<'a>(&'a self, catalog: &'a Catalog) -> Option<(&'a ProviderLink, &'a PaymentProvider)> {
        let link = self.provider.as_ref()?;
        Some((link, catalog.payment_providers.get(link.provider_id)?))
    }

    pub fn default_method_id(&self) -> Option<Id> {
        self.provider.as_ref()?.default_method_id
    }

    pub fn set_default_method(&mut self, id: Option<Id>) {
        if let Some(link) = &mut self.provider {
            link.default_method_id = id;
        }
    }

    /// Whose payment methods the customer has: those of this connection and this account.
    pub fn provider_account(&self) -> Option<(Id, &str)> {
        let link = self.provider.as_ref()?;
        Some((link.provider_id, link.customer_id.as_deref()?))
    }

    /// Its link, if it pays by bank transfer into an account that it has.
    pub fn transfer_link<'a>(&'a self, catalog: &'a Catalog) -> Option<&'a ProviderLink> {
        let (link, _) = self.connection(catalog)?;
        (link.customer_id.is_some() && link.method_types.contains(&MethodType::CustomerBalance)).then_some(link)
    }

    pub fn bank_details<'a>(&'a self, currency: Currency, catalog: &'a Catalog) -> Option<&'a str> {
        let details = self.transfer_link(catalog)?.bank_details.as_ref()?;
        (details.currency == currency).then_some(details.text.as_str())
    }

    pub(super) fn link(&mut self, input: ProviderLinkInput, catalog: &Catalog) -> Result<()> {
        let (old, code) =
            (self.connection(catalog).map(|(link, _)| link.clone()), input.payment_provider_code.filled());
        let provider_id = match (input.payment_provider.clone().blank_as_null(), &old) {
            (Field::Null, _) | (Field::Absent, None) => {
                self.provider = None;
                return Ok(());
            }
            (Field::Present(name), _) if ProviderType::parse(&name).is_none() => {
                return Err(Error::invalid("base", "payment_provider_not_found"));
            }
            (_, Some(old)) if code.is_none() => old.provider_id,
            _ => catalog.payment_providers.pick(code)?.id,
        };
        let fresh = ProviderLink { provider_id, method_types: vec![MethodType::Card], ..ProviderLink::default() };
        let link = old.filter(|old| old.provider_id == provider_id).unwrap_or(fresh).edited(input)?;
        let is_new_customer = self.sequential_id == 0;
        self.provider = (link.is_linked || !is_new_customer).then_some(link);
        Ok(())
    }
}

impl ProviderLink {
    fn edited(mut self, input: ProviderLinkInput) -> Result<Self> {
        if !input.provider_payment_methods.items().is_empty() {
            self.method_types = MethodType::parse_all(input.provider_payment_methods.items())?;
        }
        if let Some(id) = input.provider_customer_id.filled().filter(|id| Some(*id) != self.customer_id.as_deref()) {
            ensure(is_token(id), "provider_customer_id", code::INVALID)?;
            (self.customer_id, self.default_method_id, self.bank_details) = (Some(id.to_owned()), None, None);
        }
        self.is_linked |= self.customer_id.is_some() || input.sync_with_provider.is_true();
        Ok(self)
    }
}
