//! Invoices. Once finalized, an invoice changes only in how it is paid.

mod dates;
mod filter;
mod letterhead;
mod one_off;
mod progressive;
mod statement;

use serde::{Deserialize, Serialize};

pub use self::filter::{InvoiceFilter, ListFilter};
pub use self::letterhead::{Parties, Party, Section};
pub use self::one_off::OneOffInput;
pub use self::progressive::{LifetimeUsage, Milestone, ReachedThreshold};
#[cfg(test)]
pub(crate) use self::statement::tests::taxed;
pub use self::statement::{Credit, CreditKind, Statement, by_tax};
use super::catalog::Catalog;
use super::currency::Currency;
use super::customer::{AccountType, Customer, CustomerMetadata};
use super::error::Result;
use super::fee::TaxRate;
use super::money::Cents;
use super::named::named;
use super::payment_method::PaymentChoice;
use super::time::{Date, Instant};
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Invoice {
    pub id: Id,
    pub customer_id: Id,
    pub billing_entity_id: Id,
    pub invoice_type: InvoiceType,
    pub status: InvoiceStatus,
    pub number: String,
    /// Counts the customer's invoices.
    pub sequential_id: Option<i64>,
    /// Counts the billing entity's invoices, where they are numbered that way.
    pub entity_sequential_id: Option<i64>,
    pub self_billed: bool,
    pub purchase_order_number: Option<String>,
    pub currency: Currency,
    pub fees_amount_cents: Cents,
    pub progressive_credit_cents: Cents,
    pub coupons_amount_cents: Cents,
    pub taxes_amount_cents: Cents,
    pub credit_notes_amount_cents: Cents,
    pub prepaid_granted_cents: Cents,
    pub prepaid_purchased_cents: Cents,
    pub total_amount_cents: Cents,
    pub paid_amount_cents: Cents,
    /// What credit notes have taken off the amount due.
    pub offset_amount_cents: Cents,
    pub applied_taxes: Vec<AppliedTax>,
    /// The local date of the occasion that it bills.
    pub billed_on: Date,
    /// Whether that occasion is a period boundary.
    pub is_periodic: bool,
    pub issuing_date: Date,
    pub payment_due_date: Date,
    pub net_payment_term: i64,
    /// The UTC date on which a draft is finalized.
    pub finalizes_on: Option<Date>,
    pub payment_status: PaymentStatus,
    pub payment_overdue: bool,
    pub payment_method: PaymentChoice,
    /// It is charged only when that is asked for.
    pub skips_provider: bool,
    pub dispute_lost_at: Option<Instant>,
    pub parties: Parties,
    pub sections: Vec<Section>,
    /// The thresholds that caused a progressive invoice.
    pub thresholds: Vec<ReachedThreshold>,
    pub metadata: Vec<CustomerMetadata>,
    /// When it is next to be finalized, or marked as overdue.
    pub due_at: Option<Instant>,
    pub created_at: Instant,
    pub updated_at: Instant,
    pub voided_at: Option<Instant>,
}

/// One tax, over all the fees that have it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AppliedTax {
    pub id: Id,
    pub tax: TaxRate,
    pub base_cents: Cents,
    pub amount_cents: Cents,
}

named! {
    #[derive(Default)]
    pub enum InvoiceType {
        #[default]
        Subscription = "subscription",
        OneOff = "one_off",
        /// A purchase of wallet credits.
        Credit = "credit",
        /// Gathers fees that were paid without an invoice.
        AdvanceCharges = "advance_charges",
        Progressive = "progressive_billing",
    }
}

named! {
    #[derive(Default)]
    pub enum InvoiceStatus {
        Draft = "draft",
        #[default]
        Finalized = "finalized",
        Voided = "voided",
        /// Hidden and unnumbered until it is paid.
        Open = "open",
        /// Hidden for good: it had nothing to bill, or the payment that it waited for failed.
        Closed = "closed",
        /// A draft that was thrown away.
        Deleted = "deleted",
    }
}

named! {
    #[derive(Default)]
    pub enum PaymentStatus {
        #[default]
        Pending = "pending",
        Succeeded = "succeeded",
        Failed = "failed",
    }
}

impl Invoice {
    /// An empty invoice, dated today, that is to be finalized at once.
    pub fn new(
        invoice_type: InvoiceType,
        customer: &Customer,
        currency: Currency,
        catalog: &Catalog,
        now: Instant,
    ) -> Result<Self> {
        let (terms, entity) = (customer.terms(catalog)?, customer.entity(catalog)?);
        let mut invoice = Self {
            id: new_id(),
            customer_id: customer.id,
            billing_entity_id: entity.id,
            invoice_type,
            number: format!("{}-DRAFT", entity.issuer.document_number_prefix),
            self_billed: customer.account_type == AccountType::Partner,
            currency,
            billed_on: terms.timezone.date(now),
            parties: Parties::new(customer, catalog)?,
            created_at: now,
            updated_at: now,
            ..Self::default()
        };
        invoice.set_dates(invoice.billed_on, terms.net_payment_term);
        invoice.choose_sections(&[], customer, catalog);
        Ok(invoice)
    }

    pub fn is_draft(&self) -> bool {
        self.status == InvoiceStatus::Draft
    }

    pub fn is_visible(&self) -> bool {
        matches!(self.status, InvoiceStatus::Draft | InvoiceStatus::Finalized | InvoiceStatus::Voided)
    }

    /// Whether coupons, credit notes and wallets apply.
    pub fn takes_credits(&self) -> bool {
        matches!(self.invoice_type, InvoiceType::Subscription | InvoiceType::Progressive) && !self.is_draft()
    }

    pub fn sub_total_excluding_taxes(&self) -> Cents {
        self.fees_amount_cents - self.progressive_credit_cents - self.coupons_amount_cents
    }

    pub fn sub_total_including_taxes(&self) -> Cents {
        self.sub_total_excluding_taxes() + self.taxes_amount_cents
    }

    pub fn prepaid_credit(&self) -> Cents {
        self.prepaid_granted_cents + self.prepaid_purchased_cents
    }

    /// The total, as far as the invoice has been added up.
    pub fn left_to_pay(&self) -> Cents {
        self.sub_total_including_taxes() - self.credit_notes_amount_cents - self.prepaid_credit()
    }

    pub fn amount_due(&self) -> Cents {
        let due = self.total_amount_cents - self.paid_amount_cents - self.offset_amount_cents;
        if self.status == InvoiceStatus::Voided { Cents::ZERO } else { due.max(Cents::ZERO) }
    }

    /// Gives the invoice its number. `in_entity` is its place among the billing entity's invoices, if they are
    /// numbered that way.
    pub fn assign_number(
        &mut self,
        in_customer: i64,
        in_entity: Option<i64>,
        customer: &Customer,
        catalog: &Catalog,
        now: Instant,
    ) -> Result<()> {
        let issuer = &customer.entity(catalog)?.issuer;
        let prefix = &issuer.document_number_prefix;
        self.number = match in_entity {
            Some(count) => format!("{prefix}-{}-{count:03}", issuer.timezone.date(now).format("%Y%m")),
            None => format!("{prefix}-{:03}-{in_customer:03}", customer.sequential_id),
        };
        (self.sequential_id, self.entity_sequential_id) = (Some(in_customer), in_entity);
        self.status = InvoiceStatus::Finalized;
        Ok(())
    }
}
