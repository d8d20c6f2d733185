//! Which use case each job runs.

use super::{alerts, billing, customer_effects, events, fixed_units, invoices, plans, subscriptions, usage, wallets};
use crate::domain::error::{Error, Result};
use crate::domain::job::Job;
use crate::store::Tx;

pub(super) async fn perform(tx: &mut Tx, job: Job) -> Result<()> {
    match job {
        Job::DeletePlan { plan_id } => subscriptions::delete_plan(tx, plan_id).await,
        Job::EndOnPlan { customer_id, plan_id } => subscriptions::end_on_plan(tx, customer_id, plan_id).await,
        Job::SettleDowngrades { plan_id } => subscriptions::settle_downgrades(tx, plan_id).await,
        Job::SettleDowngrade { customer_id, pending_id, plan_id } => {
            subscriptions::settle_downgrade(tx, customer_id, pending_id, plan_id).await
        }
        Job::ApplyFixedUnits { plan_id, edits } => fixed_units::apply_to_plan(tx, plan_id, edits).await,
        Job::ApplyOwnFixedUnits { customer_id, subscription_id, edits } => {
            fixed_units::apply_from_plan(tx, customer_id, subscription_id, edits).await
        }
        Job::CascadePlan { plan_id } => plans::cascade::advance(tx, plan_id).await,
        Job::EventsArrived(notice) => events::act_on_notices(tx, notice).await,
        Job::BillEvents { external_subscription_id } => events::bill_waiting(tx, external_subscription_id).await,
        Job::CheckpointUsage { subscription_id } => usage::checkpoint(tx, subscription_id).await,
        Job::ReportEventErrors { hour } => events::report_errors(tx, hour).await,
        Job::CheckThresholds { customer_id, subscription_id } => {
            billing::check_thresholds(tx, customer_id, subscription_id).await
        }
        Job::CheckAlerts { customer_id, subscription_id } => {
            alerts::check_usage(tx, customer_id, subscription_id).await
        }
        Job::RefreshWallets { customer_id } => wallets::refresh(tx, customer_id).await,
        Job::RevealPurchase { invoice_id } => wallets::reveal(tx, invoice_id).await,
        Job::RefreshDrafts { customer_id } => invoices::refresh_all(tx, customer_id).await,
        Job::RefreshDraftsOn { plan_ids } => invoices::refresh_on(tx, plan_ids).await,
        Job::RefreshDraftsUsing { id } => invoices::refresh_using(tx, id).await,
        Job::ApplyTerms { customer_id } => customer_effects::apply_terms(tx, customer_id).await,
        Job::Call { .. } => Err(Error::internal("a call is made by `service::calls`, outside any transaction")),
        Job::CloseCustomer { customer_id } => customer_effects::close(tx, customer_id).await,
    }
}
