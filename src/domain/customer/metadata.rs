//! The few labels of a customer or an invoice.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Flag, Text};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CustomerMetadata {
    pub id: Id,
    pub key: String,
    pub value: String,
    pub display_in_invoice: bool,
    pub created_at: Instant,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CustomerMetadataInput {
    /// The `lago_id` of the entry to change. Without it, the key decides.
    pub id: Text,
    pub key: Text,
    pub value: Text,
    pub display_in_invoice: Flag,
}

impl CustomerMetadata {
    pub const MAX_ENTRIES: usize = 5;

    /// The entries that were sent. Each takes over the old entry with its id, or else the one with its key.
    pub fn replaced(
        old: &[CustomerMetadata],
        inputs: Vec<CustomerMetadataInput>,
        now: Instant,
    ) -> Result<Vec<CustomerMetadata>> {
        let named: Vec<Id> = inputs.iter().filter_map(|input| input.id.id()).collect();
        let mut entries: Vec<CustomerMetadata> = Vec::new();
        for input in inputs {
            let free = || old.iter().filter(|old| entries.iter().all(|entry| entry.id != old.id));
            let by_key = || free().find(|old| input.key.as_str() == Some(&old.key) && !named.contains(&old.id));
            let previous = free().find(|old| input.id.id() == Some(old.id)).or_else(by_key);
            let (id, created_at) = previous.map_or_else(|| (new_id(), now), |old| (old.id, old.created_at));
            let display_in_invoice = input.display_in_invoice.is_true();
            let mut entry = CustomerMetadata { id, created_at, display_in_invoice, ..CustomerMetadata::default() };

            let mut edit = Edit::creating();
            edit.text("key", input.key, &mut entry.key);
            edit.max_length("key", Some(&entry.key), 20);
            edit.reject_if(entries.iter().any(|other| other.key == entry.key), "key", code::TAKEN);
            edit.text("value", input.value, &mut entry.value);
            edit.max_length("value", Some(&entry.value), 100);
            edit.finish()?;
            entries.push(entry);
        }
        Ok(entries)
    }
}
