//! What a transaction tells the world when it commits, through webhooks and the activity log.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::Id;
use super::customer::Customer;
use super::error::{Error, Result};
use super::invoice::Statement;
use super::named::{Named, named};
use super::time::Instant;

#[derive(Debug, Clone)]
pub struct Announcement {
    pub topic: Topic,
    /// The object concerned. Without a snapshot, it is shown as it is at the end of the transaction.
    pub subject_id: Id,
    /// Keys that the webhook has beside the object's own.
    pub details: Map<String, Value>,
    /// On the tenant's clock.
    pub at: Instant,
    pub snapshot: Option<Snapshot>,
}

/// A subject that was at hand when it was announced, and so need not be loaded again.
#[derive(Debug, Clone)]
pub enum Snapshot {
    Invoice(Arc<Statement>),
    Rendered(Arc<Subject>),
}

/// What an announcement is about, as the API shows it.
#[derive(Debug)]
pub struct Subject {
    pub id: Id,
    /// JSON.
    pub object: String,
    /// What the activity log files it under.
    pub resource_id: Id,
    pub customer_id: Option<Id>,
    /// Known where the customer was at hand.
    pub external_customer_id: Option<String>,
    pub external_subscription_id: Option<String>,
    /// The path to a list that is too long for the activity log, if there is one.
    pub bulk: &'static [&'static str],
}

impl Subject {
    pub fn new(id: Id, view: &impl Serialize) -> Result<Self> {
        let object = serde_json::to_string(view).map_err(Error::internal)?;
        let (customer_id, external_customer_id, external_subscription_id) = (None, None, None);
        Ok(Self { id, object, resource_id: id, customer_id, external_customer_id, external_subscription_id, bulk: &[] })
    }

    pub fn of_customer(self, customer_id: Id) -> Self {
        Self { customer_id: Some(customer_id), ..self }
    }

    pub fn of_known(self, customer: &Customer) -> Self {
        Self { external_customer_id: Some(customer.external_id.clone()), ..self.of_customer(customer.id) }
    }

    pub fn filed_under(self, resource_id: Id) -> Self {
        Self { resource_id, ..self }
    }

    pub fn bulky_if(self, is_bulky: bool, bulk: &'static [&'static str]) -> Self {
        if is_bulky { Self { bulk, ..self } } else { self }
    }

    pub fn fields(&self) -> Result<Map<String, Value>> {
        serde_json::from_str(&self.object).map_err(Error::internal)
    }
}

impl From<Subject> for Snapshot {
    fn from(subject: Subject) -> Self {
        Self::Rendered(Arc::new(subject))
    }
}

impl From<&Statement> for Snapshot {
    fn from(statement: &Statement) -> Self {
        Self::Invoice(Arc::new(statement.clone()))
    }
}

impl Topic {
    /// The part before the dot.
    pub fn prefix(self) -> &'static str {
        self.name().split('.').next().unwrap_or_default()
    }

    /// None for a topic whose details say everything.
    pub fn kind(self) -> Option<Kind> {
        Kind::parse(self.prefix())
    }
}

named! {
    /// The kinds of subject, by the prefix of their topics. `view::subject` renders each.
    pub enum Kind {
        AppliedCoupon = "applied_coupon",
        BillingEntity = "billing_entities",
        Coupon = "coupon",
        CreditNote = "credit_note",
        Customer = "customer",
        Feature = "feature",
        Fee = "fee",
        Invoice = "invoice",
        Metric = "billable_metric",
        Payment = "payment",
        PaymentReceipt = "payment_receipt",
        PaymentRequest = "payment_request",
        Plan = "plan",
        Subscription = "subscription",
        Wallet = "wallet",
        WalletTransaction = "wallet_transaction",
    }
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
        CreditNoteRefundFailure = "credit_note.refund_failure",
        CustomerCheckoutUrl = "customer.checkout_url_generated",
        CustomerCreated = "customer.created",
        CustomerDeleted = "customer.deleted",
        CustomerProviderCreated = "customer.payment_provider_created",
        CustomerProviderError = "customer.payment_provider_error",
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
        InvoicePaymentFailure = "invoice.payment_failure",
        InvoicePaymentStatusUpdated = "invoice.payment_status_updated",
        InvoiceReadyToFinalize = "invoice.ready_to_finalize",
        InvoiceVoided = "invoice.voided",
        MetricCreated = "billable_metric.created",
        MetricDeleted = "billable_metric.deleted",
        MetricUpdated = "billable_metric.updated",
        PaymentProviderError = "payment_provider.error",
        PaymentReceiptCreated = "payment_receipt.created",
        PaymentReceiptGenerated = "payment_receipt.generated",
        PaymentRecorded = "payment.recorded",
        PaymentRequestCreated = "payment_request.created",
        PaymentRequestFailure = "payment_request.payment_failure",
        PaymentRequestStatusUpdated = "payment_request.payment_status_updated",
        PaymentRequiresAction = "payment.requires_action",
        PaymentSucceeded = "payment.succeeded",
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
        WalletTransactionPaymentFailure = "wallet_transaction.payment_failure",
        WalletTransactionUpdated = "wallet_transaction.updated",
        WalletUpdated = "wallet.updated",
    }
}
