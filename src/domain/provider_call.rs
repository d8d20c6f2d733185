//! Background work that talks to a payment provider, and therefore runs outside any transaction.

use serde::{Deserialize, Serialize};

use super::Id;
use super::payable::PayableId;
use super::payment_method::PaymentChoice;
use super::time::Instant;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Call {
    /// Creates the customer at the provider, or brings its details there up to date.
    SyncCustomer {
        customer_id: Id,
    },
    /// Takes over the method that a newly linked account has already.
    ImportMethod {
        customer_id: Id,
    },
    /// Makes a page on which the customer can save a method, and announces it.
    OfferCheckout {
        customer_id: Id,
    },
    /// Asks where the customer is to send its bank transfers.
    FetchBankDetails {
        customer_id: Id,
    },
    /// Picks a method and records a payment, if anything is due.
    Collect {
        payable: PayableId,
        choice: Option<PaymentChoice>,
    },
    /// Sends a recorded payment until its outcome is known.
    Charge {
        payment_id: Id,
    },
    /// Asks what has become of a payment that is processing.
    Recheck {
        payment_id: Id,
    },
    Refund {
        refund_id: Id,
    },
    /// Cancels a pre-authorization. Without `intent_id`, the answer to it was lost.
    ReleaseHold {
        hold: Hold,
        intent_id: Option<String>,
    },
    /// Acts on an event whose signature was good.
    HandleEvent {
        provider_id: Id,
        body: String,
    },
    RegisterWebhook {
        provider_id: Id,
    },
    /// Tidies up at the provider. A refusal means that there is nothing left to do.
    Tidy {
        provider_id: Id,
        chore: Chore,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Chore {
    CancelIntent { id: String },
    DescribeIntent { id: String, description: String },
    ExpireSession { id: String },
    DeleteWebhook { id: String },
}

/// What it takes to find a pre-authorization again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hold {
    pub id: Id,
    pub provider_id: Id,
    pub account_id: String,
    /// On the real clock.
    pub placed_at: Instant,
}
