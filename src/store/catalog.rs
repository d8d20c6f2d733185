//! Loads a tenant's catalog, and caches it. A cached catalog is checked against the tenant's
//! `catalog_version` once in every transaction that uses it.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use sqlx::AssertSqlSafe;

use super::record::from_json;
use super::{Db, Tx, record};
use crate::domain::Id;
use crate::domain::add_on::AddOn;
use crate::domain::billing_entity::BillingEntity;
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::CustomSection;
use crate::domain::error::{Error, Result};
use crate::domain::feature::Feature;
use crate::domain::metric::Metric;
use crate::domain::organization::Organization;
use crate::domain::payment_provider::PaymentProvider;
use crate::domain::pricing_unit::PricingUnit;
use crate::domain::tax::Tax;
use crate::domain::tenant::Tenant;
use crate::domain::webhook::Endpoint;
use crate::lock::locked;

record!(Organization, "organizations", "organization", in_catalog);
record!(BillingEntity, "billing_entities", "billing_entity", in_catalog);
record!(Tax, "taxes", "tax", in_catalog);
record!(Metric, "metrics", "billable_metric", in_catalog);
record!(AddOn, "add_ons", "add_on", in_catalog);
record!(Feature, "features", "feature", in_catalog);
record!(PricingUnit, "pricing_units", "pricing_unit", in_catalog);
record!(PaymentProvider, "payment_providers", "payment_provider", in_catalog);
record!(CustomSection, "custom_sections", "invoice_custom_section", in_catalog);
record!(Endpoint, "webhook_endpoints", "webhook_endpoint", in_catalog);

/// The tables that are lists in [`Catalog`], under the same names.
const TABLES: &[&str] = &[
    "billing_entities",
    "taxes",
    "metrics",
    "add_ons",
    "features",
    "pricing_units",
    "custom_sections",
    "webhook_endpoints",
    "payment_providers",
];

const CACHED_TENANTS: usize = 512;

/// One statement, so that the version and all tables come from one snapshot.
static LOAD: LazyLock<String> = LazyLock::new(|| {
    let list = |table| {
        format!(", '{table}', (SELECT json_agg(t ORDER BY created_at, id) FROM {table} t WHERE organization_id = $1)")
    };
    let lists: String = TABLES.iter().map(list).collect();
    format!(
        "SELECT catalog_version, json_build_object(\
         'organization', (SELECT t FROM organizations t WHERE organization_id = $1){lists})::text \
         FROM tenants WHERE organization_id = $1"
    )
});

#[derive(Default)]
pub(super) struct CatalogCache(Mutex<HashMap<Id, Versioned>>);

#[derive(Clone)]
pub struct Versioned {
    pub version: Id,
    pub catalog: Arc<Catalog>,
}

impl CatalogCache {
    /// The catalog that this process last saw, which may be stale.
    pub fn get(&self, tenant_id: Id) -> Option<Versioned> {
        locked(&self.0).get(&tenant_id).cloned()
    }

    fn put(&self, tenant_id: Id, entry: Versioned) {
        let mut cache = locked(&self.0);
        if let Some(&any) = cache.keys().next().filter(|_| cache.len() >= CACHED_TENANTS) {
            cache.remove(&any);
        }
        cache.insert(tenant_id, entry);
    }
}

/// What a transaction knows of the catalog.
#[derive(Default)]
pub(super) struct CatalogState {
    pub loaded: Option<Arc<Catalog>>,
    /// The transaction has changed the version, so what it reads is not for others to see.
    changed: bool,
}

/// The catalog, locked against other editors until the transaction ends. Every edit starts with this,
/// also that of a plan, so that edits see each other's results.
pub async fn lock(tx: &mut Tx) -> Result<Arc<Catalog>> {
    let sql = "SELECT FROM tenants WHERE organization_id = $1 FOR NO KEY UPDATE";
    sqlx::query(sql).bind(tx.tenant.id).execute(tx.connection().await?).await?;
    current(tx).await
}

/// The catalog that this process last saw, for a caller that checks its version in some other way.
pub fn last_seen(db: &Db, tenant: Tenant) -> Option<Versioned> {
    db.catalogs.get(tenant.id)
}

/// The current catalog with its version. The transaction ends here, and gives back its connection.
pub async fn fresh(mut tx: Tx) -> Result<Versioned> {
    current(&mut tx).await?;
    last_seen(&tx.db, tx.tenant).ok_or_else(|| Error::Conflict("the catalog has left the cache".into()))
}

/// Takes the cached catalog if it has this version, which another statement of the transaction has just read.
pub(super) fn confirm(tx: &mut Tx, version: Id) {
    let cached = tx.db.catalogs.get(tx.tenant.id).filter(|cached| cached.version == version);
    tx.catalog.loaded = cached.map(|cached| cached.catalog);
}

pub(super) async fn mark_changed(tx: &mut Tx) -> Result<()> {
    if !tx.catalog.changed {
        let sql = "UPDATE tenants SET catalog_version = gen_random_uuid() WHERE organization_id = $1";
        sqlx::query(sql).bind(tx.tenant.id).execute(tx.connection().await?).await?;
    }
    tx.catalog = CatalogState { loaded: None, changed: true };
    Ok(())
}

pub(super) async fn current(tx: &mut Tx) -> Result<Arc<Catalog>> {
    let catalog = match cached(tx).await? {
        Some(catalog) => catalog,
        None => load(tx).await?,
    };
    Ok(tx.catalog.loaded.insert(catalog).clone())
}

async fn cached(tx: &mut Tx) -> Result<Option<Arc<Catalog>>> {
    let Some(cached) = tx.db.catalogs.get(tx.tenant.id).filter(|_| !tx.catalog.changed) else { return Ok(None) };
    let query = sqlx::query_scalar("SELECT catalog_version FROM tenants WHERE organization_id = $1").bind(tx.tenant.id);
    let version: Id = query.fetch_one(tx.connection().await?).await?;
    Ok((version == cached.version).then_some(cached.catalog))
}

async fn load(tx: &mut Tx) -> Result<Arc<Catalog>> {
    let query = sqlx::query_as(AssertSqlSafe(LOAD.as_str())).bind(tx.tenant.id);
    let row: Option<(Id, String)> = query.fetch_optional(tx.connection().await?).await?;
    let (version, json) = row.ok_or(Error::NotFound("organization"))?;
    let catalog: Arc<Catalog> = Arc::new(from_json(&json)?);
    if !tx.catalog.changed {
        tx.db.catalogs.put(tx.tenant.id, Versioned { version, catalog: catalog.clone() });
    }
    Ok(catalog)
}
