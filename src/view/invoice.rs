//! Invoices.

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_tax::InvoiceTaxView;
use super::customer::CustomerView;
use super::fee::FeeView;
use super::invoice_parts::{
    BillingPeriodView, CreditView, InvoiceMetadataView, InvoiceSectionView, ReachedThresholdView,
};
use super::subscription::SubscriptionView;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::fee::Fee;
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, PaymentStatus, Statement};
use crate::domain::link::{Links, Target};
use crate::domain::money::Cents;
use crate::domain::subscription::Contract;
use crate::domain::wire::Seconds;
use crate::store::{self, Tx};

/// Lago's version of the rules by which totals are computed.
const VERSION_NUMBER: u8 = 4;

#[derive(Debug, Serialize, ToSchema)]
pub struct InvoiceView {
    /// Null in a preview.
    lago_id: Option<Uuid>,
    billing_entity_code: String,
    sequential_id: Option<i64>,
    number: String,
    purchase_order_number: Option<String>,
    issuing_date: NaiveDate,
    payment_due_date: NaiveDate,
    net_payment_term: i64,
    invoice_type: InvoiceType,
    status: InvoiceStatus,
    payment_status: PaymentStatus,
    payment_dispute_lost_at: Option<Seconds>,
    payment_overdue: bool,
    currency: Currency,
    fees_amount_cents: Cents,
    progressive_billing_credit_amount_cents: Cents,
    coupons_amount_cents: Cents,
    sub_total_excluding_taxes_amount_cents: Cents,
    taxes_amount_cents: Cents,
    sub_total_including_taxes_amount_cents: Cents,
    credit_notes_amount_cents: Cents,
    prepaid_credit_amount_cents: Cents,
    prepaid_granted_credit_amount_cents: Option<Cents>,
    prepaid_purchased_credit_amount_cents: Option<Cents>,
    total_amount_cents: Cents,
    total_paid_amount_cents: Cents,
    total_offsetted_credit_note_amount_cents: Cents,
    total_due_amount_cents: Cents,
    version_number: u8,
    self_billed: bool,
    file_url: Option<String>,
    xml_url: Option<String>,
    web_url: Option<String>,
    created_at: Seconds,
    updated_at: Seconds,
    voided_at: Option<Seconds>,
    customer: CustomerView,
    metadata: Vec<InvoiceMetadataView>,
    applied_taxes: Vec<InvoiceTaxView>,
    /// This and the fields below are left out of lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    subscriptions: Option<Vec<SubscriptionView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    billing_periods: Option<Vec<BillingPeriodView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fees: Option<Vec<FeeView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    credits: Option<Vec<CreditView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    applied_invoice_custom_sections: Option<Vec<InvoiceSectionView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    applied_usage_thresholds: Option<Vec<ReachedThresholdView>>,
    /// Always empty: these are errors of tax providers.
    #[serde(skip_serializing_if = "Option::is_none")]
    error_details: Option<Vec<String>>,
}

impl InvoiceView {
    pub async fn load(tx: &mut Tx, invoice: Invoice) -> Result<Self> {
        let statement = store::invoices::with_lines(tx, invoice).await?;
        Self::full(tx, &statement).await
    }

    pub async fn full(tx: &mut Tx, statement: &Statement) -> Result<Self> {
        let customer: Customer = store::get(tx, statement.invoice.customer_id).await?;
        let contracts = store::subscriptions::of_bills(tx, &statement.bills).await?;
        Self::of_parties(tx, statement, &customer, contracts).await
    }

    /// As [`Self::full`], where the customer and the billed subscriptions are at hand.
    pub async fn of_parties(
        tx: &mut Tx,
        statement: &Statement,
        customer: &Customer,
        mut contracts: Vec<Contract>,
    ) -> Result<Self> {
        let catalog = tx.catalog().await?;
        contracts.sort_by_cached_key(Contract::display_name);
        let period = |contract: &Contract| {
            let bill = statement.bills.iter().find(|bill| bill.subscription_id == contract.subscription.id)?;
            Some(BillingPeriodView::new(bill, contract))
        };
        Ok(Self {
            file_url: file_url(&statement.invoice, &tx.links().await?),
            billing_periods: Some(contracts.iter().filter_map(period).collect()),
            subscriptions: Some(SubscriptionView::of_customer(tx, customer, &contracts).await?),
            ..Self::with_lines(statement, customer, &contracts, &catalog, true)?
        })
    }

    /// As lists show them.
    pub async fn all(tx: &mut Tx, invoices: &[Invoice]) -> Result<Vec<Self>> {
        let (catalog, customer_ids): (_, Vec<Id>) =
            (tx.catalog().await?, invoices.iter().map(|invoice| invoice.customer_id).collect());
        let customers = store::get_all::<Customer>(tx, customer_ids).await?;
        let links = tx.links().await?;
        let view = |invoice: &Invoice| {
            let customer = customers.get(&invoice.customer_id).ok_or(Error::NotFound("customer"))?;
            Ok(Self { file_url: file_url(invoice, &links), ..Self::new(invoice, customer, &catalog)? })
        };
        invoices.iter().map(view).collect()
    }

    pub async fn preview(
        tx: &mut Tx,
        statement: &Statement,
        customer: &Customer,
        contracts: &[Contract],
    ) -> Result<Self> {
        let catalog = tx.catalog().await?;
        Ok(Self {
            lago_id: None,
            payment_status: PaymentStatus::Pending,
            applied_taxes: InvoiceTaxView::all(&statement.invoice, false),
            subscriptions: Some(SubscriptionView::of_customer(tx, customer, contracts).await?),
            ..Self::with_lines(statement, customer, contracts, &catalog, false)?
        })
    }

    fn with_lines(
        statement: &Statement,
        customer: &Customer,
        contracts: &[Contract],
        catalog: &Catalog,
        is_stored: bool,
    ) -> Result<Self> {
        let invoice = &statement.invoice;
        let fee = |fee: &Fee| {
            let mut subscriptions = contracts.iter().map(|contract| &contract.subscription);
            let view =
                FeeView::new(fee, customer, subscriptions.find(|one| Some(one.id) == fee.subscription_id), catalog);
            if is_stored { view } else { view.unsaved() }
        };
        let credit = |credit| CreditView::new(credit, invoice);
        Ok(Self {
            fees: Some(statement.fees.iter().map(fee).collect()),
            credits: Some(
                statement
                    .credits
                    .iter()
                    .map(credit)
                    .map(|view| if is_stored { view } else { view.unsaved() })
                    .collect(),
            ),
            applied_invoice_custom_sections: Some(InvoiceSectionView::all(invoice)),
            applied_usage_thresholds: (invoice.invoice_type == InvoiceType::Progressive)
                .then(|| ReachedThresholdView::all(invoice)),
            error_details: Some(Vec::new()),
            ..Self::new(invoice, customer, catalog)?
        })
    }

    pub fn new(invoice: &Invoice, customer: &Customer, catalog: &Catalog) -> Result<Self> {
        let unless_zero = |amount: Cents| amount.is_positive().then_some(amount);
        Ok(Self {
            lago_id: Some(invoice.id),
            billing_entity_code: catalog.billing_entities.get_even_deleted(invoice.billing_entity_id)?.code.clone(),
            sequential_id: invoice.sequential_id,
            number: invoice.number.clone(),
            purchase_order_number: invoice.purchase_order_number.clone(),
            issuing_date: invoice.issuing_date,
            payment_due_date: invoice.payment_due_date,
            net_payment_term: invoice.net_payment_term,
            invoice_type: invoice.invoice_type,
            status: invoice.status,
            payment_status: invoice.payment_status,
            payment_dispute_lost_at: invoice.dispute_lost_at.map(Seconds),
            payment_overdue: invoice.payment_overdue,
            currency: invoice.currency,
            fees_amount_cents: invoice.fees_amount_cents,
            progressive_billing_credit_amount_cents: invoice.progressive_credit_cents,
            coupons_amount_cents: invoice.coupons_amount_cents,
            sub_total_excluding_taxes_amount_cents: invoice.sub_total_excluding_taxes(),
            taxes_amount_cents: invoice.taxes_amount_cents,
            sub_total_including_taxes_amount_cents: invoice.sub_total_including_taxes(),
            credit_notes_amount_cents: invoice.credit_notes_amount_cents,
            prepaid_credit_amount_cents: invoice.prepaid_credit(),
            prepaid_granted_credit_amount_cents: unless_zero(invoice.prepaid_granted_cents),
            prepaid_purchased_credit_amount_cents: unless_zero(invoice.prepaid_purchased_cents),
            total_amount_cents: invoice.total_amount_cents,
            total_paid_amount_cents: invoice.paid_amount_cents,
            total_offsetted_credit_note_amount_cents: invoice.offset_amount_cents,
            total_due_amount_cents: invoice.amount_due(),
            version_number: VERSION_NUMBER,
            self_billed: invoice.self_billed,
            file_url: None,
            xml_url: None,
            web_url: None,
            created_at: Seconds(invoice.created_at),
            updated_at: Seconds(invoice.updated_at),
            voided_at: invoice.voided_at.map(Seconds),
            customer: CustomerView::embedded(customer, catalog)?,
            metadata: InvoiceMetadataView::all(invoice),
            applied_taxes: InvoiceTaxView::all(invoice, true),
            subscriptions: None,
            billing_periods: None,
            fees: None,
            credits: None,
            applied_invoice_custom_sections: None,
            applied_usage_thresholds: None,
            error_details: None,
        })
    }
}

/// An invoice has a PDF once it has a number.
fn file_url(invoice: &Invoice, links: &Links) -> Option<String> {
    invoice.sequential_id.map(|_| links.pdf(Target::Invoice, invoice.id, &invoice.number))
}
