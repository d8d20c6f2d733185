//! Customers.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::record::column;
use super::{Record, Select, Tx, record};
use crate::domain::Id;
use crate::domain::customer::{Customer, CustomerFilter};
use crate::domain::error::Result;
use crate::domain::page::{Page, Paging};
use crate::domain::time::Instant;

record!(Customer, "customers", "customer");

/// A customer with its due time, which no later save may write.
#[derive(Serialize, Deserialize)]
struct NewCustomer {
    #[serde(flatten)]
    customer: Customer,
    due_at: Option<Instant>,
}

impl Record for NewCustomer {
    const TABLE: &'static str = Customer::TABLE;
    const KIND: &'static str = Customer::KIND;

    fn id(&self) -> Id {
        self.customer.id
    }
}

pub async fn insert(tx: &mut Tx, customer: &Customer) -> Result<()> {
    super::insert(tx, &NewCustomer { customer: customer.clone(), due_at: customer.due_at }).await
}

fn live(tx: &Tx, external_id: &str) -> Select<Customer> {
    Select::new(tx).filter("external_id = $?", external_id).only("deleted_at IS NULL")
}

pub async fn find(tx: &mut Tx, external_id: &str) -> Result<Option<Customer>> {
    live(tx, external_id).first(tx).await
}

pub async fn require(tx: &mut Tx, external_id: &str) -> Result<Customer> {
    live(tx, external_id).require(tx).await
}

pub async fn lock(tx: &mut Tx, external_id: &str) -> Result<Option<Customer>> {
    live(tx, external_id).locked().first(tx).await
}

/// Finds a deleted customer too.
pub async fn lock_by_id(tx: &mut Tx, id: Id) -> Result<Customer> {
    Select::new(tx).filter("id = $?", id).locked().require(tx).await
}

/// The customers that are linked to this account of a payment provider.
pub async fn at_provider(tx: &mut Tx, provider_id: Id, account_id: &str) -> Result<Vec<Customer>> {
    let linked = Select::new(tx).filter("provider->>'customer_id' = $?", account_id).only("deleted_at IS NULL");
    linked.filter("(provider->>'provider_id')::uuid = $?", provider_id).all(tx).await
}

pub async fn external_ids(tx: &mut Tx, ids: Vec<Id>) -> Result<HashMap<Id, String>> {
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    let sql = "SELECT id, external_id FROM customers WHERE organization_id = $1 AND id = ANY($2)";
    let query = sqlx::query_as(sql).bind(tx.tenant.id).bind(ids);
    Ok(query.fetch_all(tx.connection_for(sql).await?).await?.into_iter().collect())
}

pub async fn list(tx: &mut Tx, filter: CustomerFilter, paging: Paging) -> Result<Page<Customer>> {
    const SEARCH: &str = "name ILIKE $? OR firstname ILIKE $? OR lastname ILIKE $? OR legal_name ILIKE $? \
                          OR external_id ILIKE $? OR email ILIKE $?";
    let mut select = Select::new(tx)
        .only("deleted_at IS NULL")
        .search(SEARCH, filter.search_term.as_deref())
        .maybe("external_id = $?", filter.external_id)
        .among("account_type = ANY($?)", &filter.account_types)
        .maybe("billing_entity_id = ANY($?)", filled(filter.billing_entity_ids))
        .among("address->>'country' = ANY($?)", &filter.countries)
        .maybe("address->>'state' = ANY($?)", filled(filter.states))
        .maybe("address->>'zipcode' = ANY($?)", filled(filter.zipcodes))
        .among("currency = ANY($?)", &filter.currencies)
        .among("customer_type = ANY($?)", filter.customer_type.as_slice())
        .maybe("(customer_type IS NOT NULL) = $?", filter.has_customer_type)
        .maybe("(tax_identification_number IS NOT NULL) = $?", filter.has_tax_identification_number);
    let (mut present, mut absent) = (Vec::new(), Vec::new());
    for (key, value) in filter.metadata {
        match value {
            Some(value) => present.push(json!([{"key": key, "value": value}]).to_string()),
            None => absent.push(json!([{"key": key}]).to_string()),
        }
    }
    select = select.maybe("metadata @> ALL($?::jsonb[])", filled(present));
    select = select.maybe("NOT metadata @> ANY($?::jsonb[])", filled(absent));
    select.newest_first().page(tx, paging).await
}

fn filled<T>(values: Vec<T>) -> Option<Vec<T>> {
    Some(values).filter(|values| !values.is_empty())
}

/// A number for each of these new customers, in ascending order. A conflict if one of their external ids is taken.
pub async fn claim_numbers(tx: &mut Tx, customers: &[Customer]) -> Result<Vec<i64>> {
    let mut external_ids = column(customers, |customer| customer.external_id.as_str());
    external_ids.sort_unstable();
    let query = sqlx::query_scalar("SELECT claim_customer_numbers($1, $2)").bind(tx.tenant.id).bind(external_ids);
    Ok(query.fetch_one(tx.connection_for(Customer::TABLE).await?).await?)
}

/// Whether the customer has anything that fixes its currency.
pub async fn is_in_use(tx: &mut Tx, id: Id) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM subscriptions WHERE organization_id = $1 AND customer_id = $2)
               OR EXISTS (SELECT FROM wallets WHERE organization_id = $1 AND customer_id = $2)
               OR EXISTS (SELECT FROM applied_coupons WHERE organization_id = $1 AND customer_id = $2
                          AND terms->>'amount_currency' IS NOT NULL)
               OR EXISTS (SELECT FROM invoices WHERE organization_id = $1 AND customer_id = $2)";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(id).fetch_one(tx.connection().await?).await?)
}
