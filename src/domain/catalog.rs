//! A tenant's reference data as one snapshot. Other objects point into it by id.

use std::collections::HashMap;

use serde::{Deserialize, Deserializer};

use super::Id;
use super::add_on::AddOn;
use super::billing_entity::BillingEntity;
use super::custom_section::CustomSection;
use super::error::{Error, Result};
use super::feature::Feature;
use super::input::List;
use super::metric::Metric;
use super::organization::Organization;
use super::payment_provider::PaymentProvider;
use super::pricing_unit::PricingUnit;
use super::tax::Tax;
use super::webhook::Endpoint;

#[derive(Debug, Deserialize)]
pub struct Catalog {
    pub organization: Organization,
    pub billing_entities: Registry<BillingEntity>,
    pub taxes: Registry<Tax>,
    pub metrics: Registry<Metric>,
    pub add_ons: Registry<AddOn>,
    pub features: Registry<Feature>,
    pub pricing_units: Registry<PricingUnit>,
    pub custom_sections: Registry<CustomSection>,
    pub webhook_endpoints: Registry<Endpoint>,
    pub payment_providers: Registry<PaymentProvider>,
}

impl Catalog {
    /// The oldest billing entity, which is made with the organization.
    pub fn default_entity(&self) -> Result<&BillingEntity> {
        self.billing_entities.iter().next().ok_or(Error::NotFound(BillingEntity::KIND))
    }

    /// The ids for a list's `billing_entity_codes[]` filter, if it has any. An unknown code is a 404.
    pub fn entity_filter(&self, codes: &List<String>) -> Result<Option<Vec<Id>>> {
        let mut ids = Vec::new();
        self.billing_entities.select(codes, &mut ids)?;
        Ok(Some(ids).filter(|ids| !ids.is_empty()))
    }

    /// The billing entity that a request names, or else the default one.
    pub fn entity_or_default(&self, code: Option<&str>) -> Result<&BillingEntity> {
        code.map_or_else(|| self.default_entity(), |code| self.billing_entities.require(code))
    }
}

/// Something that the catalog holds.
pub trait Entry {
    /// Its name in a 404: `tax` gives `tax_not_found`.
    const KIND: &'static str;

    fn id(&self) -> Id;
    fn code(&self) -> &str;
    fn is_deleted(&self) -> bool;
}

/// Implements [`Entry`] for a struct with the fields `id`, `code` and `deleted_at`.
macro_rules! catalog_entry {
    ($type:ty, $kind:literal) => {
        impl $crate::domain::catalog::Entry for $type {
            const KIND: &'static str = $kind;

            fn id(&self) -> $crate::domain::Id {
                self.id
            }

            fn code(&self) -> &str {
                &self.code
            }

            fn is_deleted(&self) -> bool {
                self.deleted_at.is_some()
            }
        }
    };
}

pub(crate) use catalog_entry;

/// All entries of one kind, oldest first. A deleted one is found only by the methods that say so,
/// so that deleting an entry detaches it from everything that lists its id.
#[derive(Debug)]
pub struct Registry<T> {
    entries: Vec<T>,
    by_id: HashMap<Id, usize>,
    by_code: HashMap<String, usize>,
}

impl<T: Entry> Registry<T> {
    pub fn new(entries: Vec<T>) -> Self {
        let positions = || entries.iter().zip(0..);
        let by_id = positions().map(|(entry, position)| (entry.id(), position)).collect();
        let live = positions().filter(|(entry, _)| !entry.is_deleted());
        let by_code = live.map(|(entry, position)| (entry.code().to_owned(), position)).collect();
        Self { entries, by_id, by_code }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.entries.iter().filter(|entry| !entry.is_deleted())
    }

    pub fn with_deleted(&self) -> &[T] {
        &self.entries
    }

    pub fn get(&self, id: Id) -> Option<&T> {
        self.get_even_deleted(id).ok().filter(|entry| !entry.is_deleted())
    }

    pub fn get_even_deleted(&self, id: Id) -> Result<&T> {
        self.by_id.get(&id).and_then(|&position| self.entries.get(position)).ok_or(Error::NotFound(T::KIND))
    }

    pub fn all_of<'a>(&'a self, ids: &'a [Id]) -> impl Iterator<Item = &'a T> {
        ids.iter().filter_map(|&id| self.get(id))
    }

    pub fn find(&self, code: &str) -> Option<&T> {
        self.entries.get(*self.by_code.get(code)?)
    }

    pub fn require(&self, code: &str) -> Result<&T> {
        self.find(code).ok_or(Error::NotFound(T::KIND))
    }

    /// Whether another entry has this one's code.
    pub fn is_code_taken(&self, entry: &T) -> bool {
        self.find(entry.code()).is_some_and(|other| other.id() != entry.id())
    }

    /// The ids of these codes, each once. Unknown codes are left out.
    pub fn known_ids(&self, codes: &[String]) -> Vec<Id> {
        let mut ids = Vec::new();
        for id in codes.iter().filter_map(|code| self.find(code)).map(T::id) {
            if !ids.contains(&id) {
                ids.push(id);
            }
        }
        ids
    }

    /// Replaces `ids` by those of the codes, if codes were sent. An unknown code is a 404.
    pub fn select(&self, codes: &List<String>, ids: &mut Vec<Id>) -> Result<()> {
        if let Some(codes) = &codes.0 {
            codes.iter().try_for_each(|code| self.require(code).map(drop))?;
            *ids = self.known_ids(codes);
        }
        Ok(())
    }
}

impl<T: Entry> Default for Registry<T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<'de, T: Entry + Deserialize<'de>> Deserialize<'de> for Registry<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(Option::<Vec<T>>::deserialize(deserializer)?.unwrap_or_default()))
    }
}
