//! The shapes of the metadata routes of plans, credit notes and wallets.

use std::collections::BTreeMap;

use super::http::prelude::*;
use crate::domain::metadata::MetadataInput;

/// Unlike other root keys, this one may be absent.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct MetadataRequest {
    pub metadata: Nested<MetadataInput>,
}

answer!(MetadataAnswer { metadata: Option<BTreeMap<String, Option<String>>> });
