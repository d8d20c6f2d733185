//! What a customer sees and does in the portal.

use std::sync::Arc;

use chrono::TimeDelta;

use super::{App, agenda, customers, links, usage, wallets};
use crate::domain::analytics::Balance;
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::invoice::{Invoice, Parties};
use crate::domain::link::{Grant, Links, Target};
use crate::domain::page::{Page, Paging};
use crate::domain::portal::{CreditsForm, DetailsForm};
use crate::domain::subscription::Contract;
use crate::domain::time::Instant;
use crate::domain::usage::{Usage, UsageQuery};
use crate::domain::wallet::Wallet;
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
    pub wallets: Vec<Wallet>,
    pub search: Option<String>,
    pub invoices: Page<Invoice>,
}

impl Account {
    /// Of the page itself.
    pub fn address(&self) -> String {
        self.links.portal(self.customer.id)
    }
}

pub async fn link(tx: &mut Tx, external_customer_id: &str) -> Result<String> {
    let customer = store::customers::require(tx, external_customer_id).await?;
    Ok(Links { expires_at: Some(tx.now + LINK_LIFETIME), ..tx.links().await? }.portal(customer.id))
}

pub async fn open(app: &App, token: &str, search: Option<&str>, page: Option<&str>) -> Result<Account> {
    let (grant, mut tx) = links::open(app, token).await?;
    let (tx, paging) = (&mut tx, Paging { size: INVOICES_PER_PAGE, ..Paging::parse(page, None) });
    let customer = admitted(grant, store::get(tx, grant.id).await?)?;
    let catalog = tx.catalog().await?;
    Ok(Account {
        parties: Parties::new(&customer, &catalog)?,
        now: tx.now,
        links: Links { base: "..".into(), expires_at: grant.expires_at, ..tx.links().await? },
        balances: store::analytics::balances(tx, customer.id).await?,
        subscriptions: subscriptions(tx, &customer).await?,
        wallets: store::wallets::active_of(tx, customer.id).await?,
        search: search.map(str::to_owned),
        invoices: store::invoices::issued_to(tx, customer.id, search.map(str::trim), paging).await?,
        customer,
        catalog,
    })
}

pub async fn edit_details(app: &App, token: &str, form: DetailsForm) -> Result<()> {
    let (mut tx, customer) = lock(app, token).await?;
    customers::upsert(&mut tx, form.input(&customer)).await?;
    super::commit(&mut tx).await
}

pub async fn buy_credits(app: &App, token: &str, form: CreditsForm) -> Result<()> {
    let (mut tx, customer) = lock(app, token).await?;
    let own_wallets = store::wallets::active_of(&mut tx, customer.id).await?;
    ensure(own_wallets.iter().any(|wallet| Some(wallet.id) == form.wallet_id.id()), "wallet_id", code::INVALID)?;
    let (_, purchases) = wallets::transact(&mut tx, form.input()).await?;
    ensure(!purchases.is_empty(), "credits", code::MANDATORY)?;
    super::commit(&mut tx).await
}

async fn lock(app: &App, token: &str) -> Result<(Tx, Customer)> {
    let (grant, reading) = links::open(app, token).await?;
    let mut tx = app.writing(reading.tenant);
    let customer = admitted(grant, agenda::lock_by_id(&mut tx, grant.id).await?)?;
    Ok((tx, customer))
}

/// Deleting a customer ends its links.
fn admitted(grant: Grant, customer: Customer) -> Result<Customer> {
    let is_admitted = grant.target == Target::Portal && customer.deleted_at.is_none();
    is_admitted.then_some(customer).ok_or(Error::NotFound("link"))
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
