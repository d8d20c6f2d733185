//! Follow-up work. A job is written in the transaction that causes it, and must be safe to run twice.

use serde::{Deserialize, Serialize};

use super::Id;
use super::event::Notice;
use super::provider_call::Call;
use super::subscription::UnitsEdit;
use super::time::Instant;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Job {
    /// Ends the subscriptions of a plan marked for deletion and of its children, then deletes them all.
    DeletePlan { plan_id: Id },
    /// One customer's part of [`Job::DeletePlan`].
    EndOnPlan { customer_id: Id, plan_id: Id },
    /// Carries the oldest of a plan's unfinished cascades to its next batch of children.
    CascadePlan { plan_id: Id },
    /// After a change of price: runs or cancels the pending downgrades to and from the plan.
    SettleDowngrades { plan_id: Id },
    /// One customer's part of [`Job::SettleDowngrades`].
    SettleDowngrade { customer_id: Id, pending_id: Id, plan_id: Id },
    /// Carries changed units to the plan's running subscriptions.
    ApplyFixedUnits { plan_id: Id, edits: Vec<UnitsEdit> },
    /// One subscription's part of [`Job::ApplyFixedUnits`].
    ApplyOwnFixedUnits { customer_id: Id, subscription_id: Id, edits: Vec<UnitsEdit> },
    /// Finds out what newly stored events call for.
    EventsArrived(Notice),
    /// Bills the events that wait for their pay-in-advance fees.
    BillEvents { external_subscription_id: String },
    /// Folds a busy subscription's new events into its checkpoints, so that no reader has to.
    CheckpointUsage { subscription_id: Id },
    /// Announces the faulty events that were received in the hour from this instant.
    ReportEventErrors { hour: Instant },
    /// Invoices usage early if it has passed a threshold.
    CheckThresholds { customer_id: Id, subscription_id: Id },
    /// Checks a subscription's alerts against its usage.
    CheckAlerts { customer_id: Id, subscription_id: Id },
    /// Computes the ongoing balances of a customer's wallets, and runs their threshold rules.
    RefreshWallets { customer_id: Id },
    /// Finalizes the invoice of a wallet purchase that was hidden until it was paid.
    RevealPurchase { invoice_id: Id },
    /// Computes draft invoices again: those of one customer, or all.
    RefreshDrafts { customer_id: Option<Id> },
    /// Likewise the drafts that bill one of these plans.
    RefreshDraftsOn { plan_ids: Vec<Id> },
    /// Likewise the drafts that this tax, metric, add-on or billing entity has a part in.
    RefreshDraftsUsing { id: Id },
    /// After a change of timezone or invoicing terms: moves the dates of one customer's work and drafts, or of all.
    ApplyTerms { customer_id: Option<Id> },
    /// Talks to a payment provider. The calls of one owner make their first attempts in order.
    Call { owner_id: Id, call: Call },
    /// Ends everything that a deleted customer had.
    CloseCustomer { customer_id: Id },
}
