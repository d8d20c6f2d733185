//! Past usage, read from the fees that were invoiced.

use super::{ChargeUsageView, UsageView};
use crate::domain::Id;
use crate::domain::billing::Bill;
use crate::domain::catalog::Catalog;
use crate::domain::error::{Error, Result};
use crate::domain::fee::{Fee, FeeType};
use crate::domain::invoice::Invoice;
use crate::domain::money::Cents;
use crate::domain::wire::Seconds;
use crate::store::{self, Tx};

impl UsageView {
    /// With a metric, only its charges are listed. As in Lago, the amounts are those of the whole invoice all the same.
    pub async fn past(tx: &mut Tx, bills: &[Bill], metric_id: Option<Id>) -> Result<Vec<Self>> {
        let (catalog, invoice_ids): (_, Vec<Id>) =
            (tx.catalog().await?, bills.iter().map(|bill| bill.invoice_id).collect());
        let fees = store::fees::of_invoices(tx, &invoice_ids).await?;
        let invoices = store::get_all::<Invoice>(tx, invoice_ids).await?;
        let view = |bill: &Bill| {
            let (invoice, range) =
                invoices.get(&bill.invoice_id).zip(bill.charges_range).ok_or(Error::NotFound("invoice"))?;
            let on_invoice = || fees.iter().filter(|fee| fee.invoice_id == Some(invoice.id));
            let usage = on_invoice()
                .filter(|fee| fee.fee_type == FeeType::Charge && fee.subscription_id == Some(bill.subscription_id));
            let taxes_amount_cents: Cents = on_invoice().map(|fee| fee.taxes_amount_cents).sum();
            Ok(Self {
                from_datetime: Seconds(range.from),
                to_datetime: Seconds(range.to),
                issuing_date: invoice.issuing_date,
                currency: invoice.currency,
                amount_cents: invoice.fees_amount_cents,
                projected_amount_cents: None,
                total_amount_cents: invoice.fees_amount_cents + taxes_amount_cents,
                taxes_amount_cents,
                lago_invoice_id: Some(invoice.id),
                charges_usage: by_charge(
                    usage.filter(|fee| metric_id.is_none_or(|id| id == fee.item.id)).collect(),
                    &catalog,
                )?,
            })
        };
        bills.iter().map(view).collect()
    }
}

fn by_charge(mut fees: Vec<&Fee>, catalog: &Catalog) -> Result<Vec<ChargeUsageView>> {
    fees.sort_by_key(|fee| fee.charge_id);
    fees.chunk_by(|one, next| one.charge_id == next.charge_id)
        .map(|fees| ChargeUsageView::billed(fees, catalog))
        .collect()
}
