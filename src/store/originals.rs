//! Rows as they were before a transaction first updated them, from which the activity log tells what changed.

use std::collections::HashMap;

use super::record::from_json;
use super::{Record, Tx};
use crate::domain::Id;
use crate::domain::error::Result;

/// The tables whose objects have an activity that ends in `updated`.
const TABLES: &[&str] = &[
    "billing_entities",
    "coupons",
    "customers",
    "features",
    "invoices",
    "metrics",
    "plans",
    "subscriptions",
    "wallet_transactions",
    "wallets",
];

/// Rows as JSON, which is parsed only if it is asked for.
#[derive(Default)]
pub(super) struct Originals(HashMap<(&'static str, Id), String>);

impl Originals {
    pub fn are_kept_of(table: &str) -> bool {
        TABLES.contains(&table)
    }

    pub fn keep(&mut self, table: &'static str, id: Id, row: String) {
        self.0.entry((table, id)).or_insert(row);
    }
}

/// Those of these records that the transaction has updated, as they were.
pub fn originals<T: Record>(tx: &Tx, ids: &[Id]) -> Result<Vec<T>> {
    ids.iter().filter_map(|&id| tx.originals.0.get(&(T::TABLE, id))).map(|row| from_json(row)).collect()
}
