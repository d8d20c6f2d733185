//! What the edit or deletion of a metric or an add-on does to every live plan. The caller holds the catalog's lock.

use super::save_all;
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::metric::Metric;
use crate::domain::plan::Plan;
use crate::store::{self, Tx};

pub async fn remove_metric(tx: &mut Tx, metric_id: Id) -> Result<()> {
    change_users(tx, metric_id, |plan| plan.charges.retain(|charge| charge.metric_id != metric_id)).await
}

/// Takes the keys and values that the metric no longer declares out of charge filters.
pub async fn trim_filters(tx: &mut Tx, metric: &Metric) -> Result<()> {
    change_users(tx, metric.id, |plan| plan.trim_filters(metric)).await
}

pub async fn remove_add_on(tx: &mut Tx, add_on_id: Id) -> Result<()> {
    change_users(tx, add_on_id, |plan| plan.fixed_charges.retain(|charge| charge.add_on_id != add_on_id)).await
}

async fn change_users(tx: &mut Tx, used_id: Id, change: impl Fn(&mut Plan)) -> Result<()> {
    // Catalog plans come first: once they are locked, no new child can copy their old state.
    for children in [false, true] {
        let mut after = Id::nil();
        loop {
            let mut plans = store::plans::lock_users(tx, used_id, children, after).await?;
            let Some(last) = plans.last() else { break };
            after = last.id;
            plans.retain_mut(|plan| {
                let (charges, fixed_charges) = (plan.charges.clone(), plan.fixed_charges.clone());
                change(plan);
                plan.charges != charges || plan.fixed_charges != fixed_charges
            });
            save_all(tx, &plans).await?;
        }
    }
    Ok(())
}
