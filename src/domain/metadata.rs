//! Free-form labels on plans, credit notes and wallets.

use std::collections::BTreeMap;

pub type Metadata = BTreeMap<String, Option<String>>;
