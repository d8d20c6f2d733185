//! Receipts: one for each payment that succeeded.

use serde::{Deserialize, Serialize};

use super::customer::Customer;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct PaymentReceipt {
    pub id: Id,
    pub customer_id: Id,
    pub payment_id: Id,
    /// Counts the customer's receipts.
    pub sequential_id: i64,
    pub number: String,
    pub created_at: Instant,
}

impl PaymentReceipt {
    pub fn new(customer: &Customer, payment_id: Id, sequential_id: i64, now: Instant) -> Self {
        let number = format!("{}-RCPT-{sequential_id:06}", customer.slug);
        Self { id: new_id(), customer_id: customer.id, payment_id, sequential_id, number, created_at: now }
    }
}
