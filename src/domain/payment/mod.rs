//! Payments: made by hand, or charged through a provider.

mod input;

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use self::input::PaymentInput;
use super::currency::Currency;
use super::invoice::Invoice;
use super::money::Cents;
use super::named::{Named, named};
use super::payable::{Payable, PayableId};
use super::payment_method::PaymentChoice;
use super::time::Instant;
use super::{Id, new_id};

/// The provider's code for a card that wants 3D Secure.
pub const AUTHENTICATION_REQUIRED: &str = "authentication_required";

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Payment {
    pub id: Id,
    pub customer_id: Id,
    /// One of the two is set: read them through [`Payment::payable`].
    pub invoice_id: Option<Id>,
    pub request_id: Option<Id>,
    pub currency: Currency,
    pub amount_cents: Cents,
    pub state: PaymentState,
    pub reference: Option<String>,
    /// `None` for a manual payment.
    pub charge: Option<ProviderCharge>,
    /// For a manual payment, when it was paid.
    pub created_at: Instant,
}

named! {
    #[derive(Default)]
    pub enum PaymentState {
        #[default]
        Pending = "pending",
        /// The provider has it, and will tell us how it ends.
        Processing = "processing",
        Succeeded = "succeeded",
        Failed = "failed",
    }
}

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct ProviderCharge {
    pub provider_id: Id,
    /// The provider's id for the customer.
    pub account_id: String,
    pub method_id: Option<Id>,
    pub intent_id: Option<String>,
    /// The provider's word for how far it is, while it is processing.
    pub progress: Option<String>,
    pub next_action: Option<Value>,
    pub error_code: Option<String>,
    /// Set until the provider's answer has been recorded.
    pub attempt: Option<Attempt>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Attempt {
    /// The request's body. Under one idempotency key it must never change.
    pub request: String,
    /// On the real clock, and before the first sending.
    pub recorded_at: Instant,
    pub sendings: u32,
    /// Whether the request lets the charge wait for 3D Secure.
    pub may_authenticate: bool,
}

impl ProviderCharge {
    pub fn new(provider_id: Id, account_id: String) -> Self {
        Self { provider_id, account_id, ..Self::default() }
    }
}

impl Payment {
    pub fn manual(invoice: &Invoice, amount_cents: Cents, reference: String, paid_at: Instant) -> Self {
        Self {
            id: new_id(),
            customer_id: invoice.customer_id,
            invoice_id: Some(invoice.id),
            currency: invoice.currency,
            amount_cents,
            state: PaymentState::Succeeded,
            reference: Some(reference),
            created_at: paid_at,
            ..Self::default()
        }
    }

    /// A pending payment of what is due.
    pub fn through_provider(payable: &Payable, charge: ProviderCharge, now: Instant) -> Self {
        let (invoice_id, request_id) = match payable.id() {
            PayableId::Invoice(id) => (Some(id), None),
            PayableId::Request(id) => (None, Some(id)),
        };
        Self {
            id: new_id(),
            customer_id: payable.customer_id(),
            invoice_id,
            request_id,
            currency: payable.currency(),
            amount_cents: payable.amount_to_collect(),
            charge: Some(charge),
            created_at: now,
            ..Self::default()
        }
    }

    pub fn payable(&self) -> PayableId {
        self.request_id.map_or(PayableId::Invoice(self.invoice_id.unwrap_or_default()), PayableId::Request)
    }

    /// Its connection, and its id there.
    pub fn intent(&self) -> Option<(Id, &str)> {
        let charge = self.charge.as_ref()?;
        Some((charge.provider_id, charge.intent_id.as_deref()?))
    }

    /// The provider's word while it is processing, else ours.
    pub fn status(&self) -> &str {
        let progress = self.charge.as_ref().and_then(|charge| charge.progress.as_deref());
        progress.filter(|_| self.state == PaymentState::Processing).unwrap_or(self.state.name())
    }

    /// Whether the provider may have made it without our knowing.
    pub fn is_unanswered(&self) -> bool {
        self.state == PaymentState::Pending && self.charge.as_ref().is_some_and(|charge| charge.attempt.is_some())
    }

    pub fn is_under_way(&self) -> bool {
        self.is_unanswered() || self.state == PaymentState::Processing
    }

    pub fn needed_authentication(&self) -> bool {
        self.charge.as_ref().is_some_and(|charge| charge.error_code.as_deref() == Some(AUTHENTICATION_REQUIRED))
    }

    /// The choice that picks its method again, if that is a stored one.
    pub fn same_method(&self) -> Option<PaymentChoice> {
        Some(PaymentChoice { payment_method_id: Some(self.charge.as_ref()?.method_id?), ..PaymentChoice::default() })
    }

    pub fn name_intent(&mut self, intent_id: &str) {
        if let Some(charge) = &mut self.charge {
            charge.intent_id = Some(intent_id.to_owned());
        }
    }

    /// Takes over what the provider says, unless that is older than what we know. Says whether the state has changed.
    pub fn note_intent(
        &mut self,
        intent_id: &str,
        state: PaymentState,
        status: &str,
        next_action: Option<Value>,
    ) -> bool {
        self.name_intent(intent_id);
        let has_moved = self.move_to(state);
        let is_current = has_moved || (self.state, state) == (PaymentState::Processing, PaymentState::Processing);
        if let Some(charge) = self.charge.as_mut().filter(|_| is_current) {
            (charge.progress, charge.next_action) = (Some(status.to_owned()), next_action);
        }
        has_moved
    }

    pub fn note_refusal(&mut self, code: Option<String>, intent_id: Option<&str>, stays_pending: bool) {
        if let Some(intent_id) = intent_id {
            self.name_intent(intent_id);
        }
        if let Some(charge) = &mut self.charge {
            charge.error_code = code;
        }
        if !stays_pending {
            self.move_to(PaymentState::Failed);
        }
    }

    /// Gives up a payment that the provider does not have.
    pub fn abandon(&mut self) {
        self.move_to(PaymentState::Failed);
    }

    /// A failed intent can still be paid. Otherwise a payment only moves forward.
    fn move_to(&mut self, state: PaymentState) -> bool {
        let may = match self.state {
            PaymentState::Pending | PaymentState::Processing => state > self.state,
            PaymentState::Failed => state == PaymentState::Succeeded,
            PaymentState::Succeeded => false,
        };
        if may {
            self.state = state;
        }
        may
    }
}

#[cfg(test)]
mod tests {
    use super::PaymentState::{Failed, Processing, Succeeded};
    use super::*;

    #[test]
    fn news_in_any_order_ends_in_the_same_state_and_each_change_counts_once() {
        for (news, state, changes) in [
            (&[Processing, Succeeded, Succeeded][..], Succeeded, 2),
            (&[Succeeded, Processing, Failed], Succeeded, 1),
            (&[Failed, Succeeded], Succeeded, 2),
            (&[Failed, Processing, Failed], Failed, 1),
        ] {
            let mut payment = Payment::default();
            let moves = news.iter().filter(|&&state| payment.note_intent("pi_1", state, "", None)).count();
            assert_eq!((payment.state, moves), (state, changes), "{news:?}");
        }
    }
}
