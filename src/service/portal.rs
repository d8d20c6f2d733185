//! Gathers what a customer sees in the portal.

use std::sync::Arc;

use chrono::TimeDelta;

use super::{App, links, usage};
use crate::domain::analytics::Balance;
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, Parties};
use crate::domain::link::{Links, Target};
use crate::domain::page::{Page, Paging};
use crate::domain::subscription::Contract;
use crate::domain::time::Instant;
use crate::domain::usage::{Usage, UsageQuery};
use crate::store::{self, Tx};

const LINK_LIFETIME: TimeDelta = TimeDelta::hours(12);
const INVOICES_PER_PAGE: i64 = 12;

pub struct Account {
    pub customer: Customer,
    pub parties: Parties,
    pub catalog: Arc<Catalog>,
    pub now: Instant,
    /// They are relative to the page, and expire with it.
    pub links: Links,
    pub balances: Vec<Balance>,
    /// An active one has its usage.
    pub subscriptions: Vec<(Contract, Option<Usage>)>,
    pub search: Option<String>,
    pub invoices: Page<Invoice>,
}

pub async fn link(tx: &mut Tx, external_customer_id: &str) -> Result<String> {
    let customer = store::customers::require(tx, external_customer_id).await?;
    Ok(Links { expires_at: Some(tx.now + LINK_LIFETIME), ..tx.links().await? }.portal(customer.id))
}

pub async fn open(app: &App, token: &str, search: Option<&str>, page: Option<&str>) -> Result<Account> {
    let (grant, mut tx) = links::open(app, token).await?;
    let (tx, paging) = (&mut tx, Paging { size: INVOICES_PER_PAGE, ..Paging::parse(page, None) });
    let customer: Customer = store::get(tx, grant.id).await?;
    if grant.target != Target::Portal || customer.deleted_at.is_some() {
        return Err(Error::NotFound("link"));
    }
    let catalog = tx.catalog().await?;
    Ok(Account {
        parties: Parties::new(&customer, &catalog)?,
        now: tx.now,
        links: Links { base: "..".into(), expires_at: grant.expires_at, ..tx.links().await? },
        balances: store::analytics::balances(tx, customer.id).await?,
        subscriptions: subscriptions(tx, &customer).await?,
        search: search.map(str::to_owned),
        invoices: store::invoices::issued_to(tx, customer.id, search.map(str::trim), paging).await?,
        customer,
        catalog,
    })
}

async fn subscriptions(tx: &mut Tx, customer: &Customer) -> Result<Vec<(Contract, Option<Usage>)>> {
    let (open, mut shown) = (store::subscriptions::open_of(tx, customer.id).await?, Vec::new());
    for contract in store::subscriptions::with_plans(tx, open).await? {
        let Contract { subscription, plan } = &contract;
        let usage = match subscription.is_active() && !plan.charges.is_empty() {
            true => Some(usage::current_of(tx, customer, subscription, plan, &UsageQuery::default()).await?),
            false => None,
        };
        shown.push((contract, usage));
    }
    Ok(shown)
}
