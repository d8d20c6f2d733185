//! Quick looks at whether a customer has coupons, credit notes, wallets or alerts, so that those without pay
//! one query for all of them.

use sqlx::FromRow;

use super::Tx;
use crate::domain::Id;
use crate::domain::error::Result;

/// What a customer has that could pay an invoice.
#[derive(Debug, Default, Clone, Copy, FromRow)]
pub struct Holdings {
    pub coupons: bool,
    pub credit_notes: bool,
    pub wallets: bool,
}

pub async fn of_customer(tx: &mut Tx, id: Id) -> Result<Holdings> {
    let sql = "SELECT
        EXISTS (SELECT FROM applied_coupons WHERE organization_id = $1 AND customer_id = $2 AND terminated_at IS NULL) coupons,
        EXISTS (SELECT FROM credit_notes WHERE organization_id = $1 AND customer_id = $2 AND balance_amount_cents > 0) credit_notes,
        EXISTS (SELECT FROM wallets WHERE organization_id = $1 AND customer_id = $2 AND terminated_at IS NULL) wallets";
    Ok(sqlx::query_as(sql).bind(tx.tenant.id).bind(id).fetch_one(tx.connection_for(sql).await?).await?)
}

/// What follows a subscription's usage.
#[derive(Debug, FromRow)]
pub struct Watchers {
    pub subscription_id: Id,
    pub customer_id: Id,
    pub alerts: bool,
    pub wallets: bool,
}

/// Leaves out the subscriptions that have none.
pub async fn watchers(tx: &mut Tx, subscription_ids: &[Id]) -> Result<Vec<Watchers>> {
    let sql = "SELECT * FROM (SELECT id subscription_id, customer_id,
                   EXISTS (SELECT FROM alerts WHERE organization_id = $1 AND external_subscription_id = s.external_id) alerts,
                   EXISTS (SELECT FROM wallets WHERE organization_id = $1 AND customer_id = s.customer_id
                           AND terminated_at IS NULL) wallets
                   FROM subscriptions s WHERE organization_id = $1 AND id = ANY($2)) found
               WHERE alerts OR wallets";
    Ok(sqlx::query_as(sql).bind(tx.tenant.id).bind(subscription_ids).fetch_all(tx.connection().await?).await?)
}
