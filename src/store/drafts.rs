//! Finds the customers whose draft invoices an edit may have changed.

use super::Tx;
use crate::domain::Id;
use crate::domain::error::Result;

/// The drafts `i`, each with the subscriptions `s` that it bills.
macro_rules! customers_of_drafts {
    ($rest:literal) => {
        concat!(
            "SELECT DISTINCT i.customer_id FROM invoices i
             JOIN bills b ON b.organization_id = $1 AND b.invoice_id = i.id
             JOIN subscriptions s ON s.organization_id = $1 AND s.id = b.subscription_id
             WHERE i.organization_id = $1 AND i.status = 'draft' AND ",
            $rest
        )
    };
}

pub async fn customers(tx: &mut Tx) -> Result<Vec<Id>> {
    let sql = "SELECT DISTINCT customer_id FROM invoices WHERE organization_id = $1 AND status = 'draft'";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).fetch_all(tx.connection().await?).await?)
}

pub async fn customers_on(tx: &mut Tx, plan_ids: Vec<Id>) -> Result<Vec<Id>> {
    let query = sqlx::query_scalar(customers_of_drafts!("s.plan_id = ANY($2)"));
    Ok(query.bind(tx.tenant.id).bind(plan_ids).fetch_all(tx.connection().await?).await?)
}

/// The id is that of a tax, a metric, an add-on or a billing entity. It occurs nowhere else, so a search of the text
/// finds it: in the fees if it was in use, and in the plan, the customer or its billing entity if it is now.
pub async fn customers_using(tx: &mut Tx, id: Id) -> Result<Vec<Id>> {
    let sql = customers_of_drafts!(
        "strpos(concat(
             (SELECT string_agg(concat(item, taxes), '') FROM fees WHERE organization_id = $1 AND invoice_id = i.id),
             (SELECT concat(charges, fixed_charges, minimum_commitment, tax_ids) FROM plans
              WHERE organization_id = $1 AND id = s.plan_id),
             (SELECT tax_ids FROM customers WHERE organization_id = $1 AND id = i.customer_id),
             (SELECT concat(id, tax_ids) FROM billing_entities WHERE organization_id = $1 AND id = i.billing_entity_id)
         ), $2::uuid::text) > 0"
    );
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(id).fetch_all(tx.connection().await?).await?)
}
