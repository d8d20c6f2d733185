//! Renders what announcements are about. The subjects of one kind are loaded together.

use std::collections::HashMap;

use serde::Serialize;

use super::billing_entity::BillingEntityView;
use super::coupon::{AppliedCouponView, CouponView};
use super::credit_note::CreditNoteView;
use super::customer::CustomerView;
use super::feature::FeatureView;
use super::fee::FeeView;
use super::invoice::InvoiceView;
use super::metric::MetricView;
use super::payment::PaymentView;
use super::payment_receipt::PaymentReceiptView;
use super::payment_request::PaymentRequestView;
use super::plan::PlanView;
use super::subscription::SubscriptionView;
use super::wallet::WalletView;
use super::wallet_transaction::WalletTransactionView;
use crate::domain::Id;
use crate::domain::announcement::{Kind, Subject};
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Statement;
use crate::domain::logs::activity::{MAX_FEES, has_too_many_charges};
use crate::domain::plan::Plan;
use crate::domain::subscription::Contract;
use crate::domain::wallet::{Wallet, WalletTransaction};
use crate::store::{self, Record, Tx};

/// Which subjects, and in which state.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Current(&'a [Id]),
    /// As they were before the transaction updated them. Those that it did not update are left out.
    Original(&'a [Id]),
}

impl Wanted<'_> {
    async fn load<T: Record>(self, tx: &mut Tx) -> Result<Vec<T>> {
        match self {
            Self::Current(ids) => Ok(store::get_all::<T>(tx, ids.to_vec()).await?.into_values().collect()),
            Self::Original(ids) => store::originals(tx, ids),
        }
    }
}

pub async fn render(tx: &mut Tx, kind: Kind, wanted: Wanted<'_>) -> Result<Vec<Subject>> {
    let catalog = tx.catalog().await?;
    match kind {
        Kind::BillingEntity => {
            let links = tx.links().await?;
            each(&wanted.load(tx).await?, |entity| Ok(BillingEntityView::full(entity, &catalog, &links)))
        }
        Kind::Feature => each(&wanted.load(tx).await?, |feature| Ok(FeatureView::new(feature))),
        Kind::Metric => each(&wanted.load(tx).await?, |metric| Ok(MetricView::new(metric))),
        Kind::Customer => {
            let customers = wanted.load::<Customer>(tx).await?;
            let subjects = each(&customers, |customer| CustomerView::full(customer, &catalog))?;
            Ok(subjects.into_iter().zip(&customers).map(|(subject, customer)| subject.of_known(customer)).collect())
        }
        Kind::CreditNote => {
            let notes = wanted.load(tx).await?;
            let views = CreditNoteView::all(tx, &notes).await?;
            paired(&notes, views, |note, subject| subject.of_customer(note.customer_id))
        }
        Kind::Fee => {
            let fees = wanted.load(tx).await?;
            let views = FeeView::all(tx, &fees).await?;
            paired(&fees, views, |fee, subject| subject.of_customer(fee.customer_id))
        }
        Kind::Payment => {
            let payments = wanted.load(tx).await?;
            let views = PaymentView::all(tx, &payments).await?;
            paired(&payments, views, |payment, subject| {
                subject.of_customer(payment.customer_id).filed_under(payment.payable().id())
            })
        }
        Kind::PaymentReceipt => {
            let receipts = wanted.load(tx).await?;
            let views = PaymentReceiptView::all(tx, &receipts).await?;
            paired(&receipts, views, |receipt, subject| subject.of_customer(receipt.customer_id))
        }
        Kind::PaymentRequest => {
            let requests = wanted.load(tx).await?;
            let views = PaymentRequestView::all(tx, &requests).await?;
            paired(&requests, views, |request, subject| subject.of_customer(request.customer_id))
        }
        Kind::Invoice => {
            let found = wanted.load(tx).await?;
            let statements = store::invoices::all_with_lines(tx, found).await?;
            invoices(tx, &Vec::from_iter(&statements)).await
        }
        Kind::Coupon => {
            let coupons = wanted.load(tx).await?;
            paired(&coupons, CouponView::all(tx, &coupons).await?, |_, subject| subject)
        }
        Kind::AppliedCoupon => {
            let applied = wanted.load(tx).await?;
            let views = AppliedCouponView::all(tx, &applied).await?;
            paired(&applied, views, |one, subject| subject.of_customer(one.customer_id).filed_under(one.coupon_id))
        }
        Kind::Wallet => {
            let wallets = wanted.load(tx).await?;
            let views = WalletView::all(tx, &wallets).await?;
            paired(&wallets, views, |wallet, subject| subject.of_customer(wallet.customer_id))
        }
        Kind::WalletTransaction => wallet_transactions(tx, wanted).await,
        Kind::Plan => plans(tx, wanted).await,
        Kind::Subscription => subscriptions(tx, wanted).await,
    }
}

fn each<T: Record, V: Serialize>(records: &[T], view: impl Fn(&T) -> Result<V>) -> Result<Vec<Subject>> {
    records.iter().map(|record| Subject::new(record.id(), &view(record)?)).collect()
}

/// The views are in the order of the records.
fn paired<T: Record>(
    records: &[T],
    views: Vec<impl Serialize>,
    file: impl Fn(&T, Subject) -> Subject,
) -> Result<Vec<Subject>> {
    records.iter().zip(views).map(|(record, view)| Ok(file(record, Subject::new(record.id(), &view)?))).collect()
}

/// In the order of the statements.
pub async fn invoices(tx: &mut Tx, statements: &[&Statement]) -> Result<Vec<Subject>> {
    let customer_ids: Vec<Id> = statements.iter().map(|statement| statement.invoice.customer_id).collect();
    let customers = store::get_all::<Customer>(tx, customer_ids).await?;
    let bills: Vec<_> = statements.iter().flat_map(|statement| statement.bills.iter().cloned()).collect();
    let contracts = store::subscriptions::of_bills(tx, &bills).await?;
    let contracts: HashMap<Id, &Contract> =
        contracts.iter().map(|contract| (contract.subscription.id, contract)).collect();

    let mut subjects = Vec::new();
    for statement in statements {
        let customer = customers.get(&statement.invoice.customer_id).ok_or(Error::NotFound("customer"))?;
        let billed: Vec<_> =
            statement.bills.iter().filter_map(|bill| Some((*contracts.get(&bill.subscription_id)?).clone())).collect();
        let subject =
            Subject::new(statement.invoice.id, &InvoiceView::of_parties(tx, statement, customer, billed).await?)?;
        subjects.push(subject.of_known(customer).bulky_if(statement.fees.len() > MAX_FEES, &["fees"]));
    }
    Ok(subjects)
}

/// A wallet transaction is announced with its wallet, and filed under it.
async fn wallet_transactions(tx: &mut Tx, wanted: Wanted<'_>) -> Result<Vec<Subject>> {
    let mut subjects = Vec::new();
    for transaction in wanted.load::<WalletTransaction>(tx).await? {
        let wallet: Wallet = store::get(tx, transaction.wallet_id).await?;
        let subject =
            Subject::new(transaction.id, &WalletTransactionView::with_wallet(tx, &wallet, transaction).await?)?;
        subjects.push(subject.of_customer(wallet.customer_id).filed_under(wallet.id));
    }
    Ok(subjects)
}

async fn plans(tx: &mut Tx, wanted: Wanted<'_>) -> Result<Vec<Subject>> {
    let (catalog, mut subjects) = (tx.catalog().await?, Vec::new());
    for plan in wanted.load::<Plan>(tx).await? {
        let parent = store::plans::parent_of(tx, &plan).await?;
        let subject = Subject::new(plan.id, &PlanView::full(&plan, parent.as_ref(), &catalog)?)?;
        subjects.push(subject.bulky_if(has_too_many_charges(&plan), &["charges"]));
    }
    Ok(subjects)
}

async fn subscriptions(tx: &mut Tx, wanted: Wanted<'_>) -> Result<Vec<Subject>> {
    let (catalog, found) = (tx.catalog().await?, wanted.load(tx).await?);
    let mut contracts = store::subscriptions::with_plans(tx, found).await?;
    let customer_ids: Vec<Id> = contracts.iter().map(|contract| contract.subscription.customer_id).collect();
    let customers = store::get_all::<Customer>(tx, customer_ids).await?;

    let mut subjects = Vec::new();
    for contract in &mut contracts {
        // An override also changes the subscription's own plan.
        if let (Wanted::Original(_), Some(plan)) = (wanted, store::originals(tx, &[contract.plan.id])?.pop()) {
            contract.plan = plan;
        }
        let customer = customers.get(&contract.subscription.customer_id).ok_or(Error::NotFound("customer"))?;
        subjects.push(subscription(
            &SubscriptionView::full(tx, customer, contract).await?,
            customer,
            contract,
            &catalog,
        )?);
    }
    Ok(subjects)
}

/// A subscription is announced with its customer.
pub fn subscription(
    view: &SubscriptionView,
    customer: &Customer,
    contract: &Contract,
    catalog: &Catalog,
) -> Result<Subject> {
    #[derive(Serialize)]
    struct WithCustomer<'a> {
        #[serde(flatten)]
        view: &'a SubscriptionView,
        customer: CustomerView,
    }
    let Contract { subscription, plan } = contract;
    let subject =
        Subject::new(subscription.id, &WithCustomer { view, customer: CustomerView::embedded(customer, catalog)? })?;
    let subject = Subject { external_subscription_id: Some(subscription.external_id.clone()), ..subject };
    Ok(subject.of_known(customer).bulky_if(has_too_many_charges(plan), &["plan", "charges"]))
}
