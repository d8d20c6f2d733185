//! What a transaction tells the world when it commits, through webhooks and the activity log.

use super::Id;
use super::named::named;

#[derive(Debug, Clone, PartialEq)]
pub struct Announcement {
    pub topic: Topic,
    /// The object concerned. It is shown as it is at the end of the transaction.
    pub subject_id: Id,
    /// Keys that the payload has beside the object's own.
    pub details: serde_json::Map<String, serde_json::Value>,
}

named! {
    pub enum Topic {
        AlertTriggered = "alert.triggered",
        AppliedCouponCreated = "applied_coupon.created",
        AppliedCouponDeleted = "applied_coupon.deleted",
        BillingEntityCreated = "billing_entities.created",
        BillingEntityUpdated = "billing_entities.updated",
        CouponCreated = "coupon.created",
        CouponDeleted = "coupon.deleted",
        CouponUpdated = "coupon.updated",
        CreditNoteCreated = "credit_note.created",
        CreditNoteGenerated = "credit_note.generated",
        CustomerCreated = "customer.created",
        CustomerDeleted = "customer.deleted",
        CustomerUpdated = "customer.updated",
        EventError = "event.error",
        EventsErrors = "events.errors",
        FeatureCreated = "feature.created",
        FeatureDeleted = "feature.deleted",
        FeatureUpdated = "feature.updated",
        FeeCreated = "fee.created",
        InvoiceCreated = "invoice.created",
        InvoiceDeleted = "invoice.deleted",
        InvoiceDisputeLost = "invoice.payment_dispute_lost",
        InvoiceDrafted = "invoice.drafted",
        InvoiceGenerated = "invoice.generated",
        InvoiceOneOffCreated = "invoice.one_off_created",
        InvoiceOverdue = "invoice.payment_overdue",
        InvoicePaidCreditAdded = "invoice.paid_credit_added",
        InvoicePaymentStatusUpdated = "invoice.payment_status_updated",
        InvoiceReadyToFinalize = "invoice.ready_to_finalize",
        InvoiceVoided = "invoice.voided",
        MetricCreated = "billable_metric.created",
        MetricDeleted = "billable_metric.deleted",
        MetricUpdated = "billable_metric.updated",
        PaymentRecorded = "payment.recorded",
        PlanCreated = "plan.created",
        PlanDeleted = "plan.deleted",
        PlanUpdated = "plan.updated",
        SubscriptionCanceled = "subscription.canceled",
        SubscriptionIncomplete = "subscription.incomplete",
        SubscriptionStarted = "subscription.started",
        SubscriptionTerminated = "subscription.terminated",
        SubscriptionTerminationAlert = "subscription.termination_alert",
        SubscriptionThresholdReached = "subscription.usage_threshold_reached",
        SubscriptionTrialEnded = "subscription.trial_ended",
        SubscriptionUpdated = "subscription.updated",
        WalletCreated = "wallet.created",
        WalletDepleted = "wallet.depleted_ongoing_balance",
        WalletTerminated = "wallet.terminated",
        WalletTransactionCreated = "wallet_transaction.created",
        WalletTransactionUpdated = "wallet_transaction.updated",
        WalletUpdated = "wallet.updated",
    }
}
