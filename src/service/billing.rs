//! The moments at which a subscription is invoiced.

use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::subscription::Contract;
use crate::store::Tx;

pub async fn start(_: &mut Tx, _: &Customer, _: &mut Contract) -> Result<()> {
    Ok(())
}
pub async fn trial_end(_: &mut Tx, _: &Customer, _: &mut Contract) -> Result<()> {
    Ok(())
}
pub async fn termination(_: &mut Tx, _: &Customer, _: &mut Contract) -> Result<()> {
    Ok(())
}
pub async fn plan_change(_: &mut Tx, _: &Customer, _: &mut Contract, _: &mut Contract) -> Result<()> {
    Ok(())
}
pub async fn units_changed(_: &mut Tx, _: &Customer, _: &mut Contract, _: &[Id]) -> Result<()> {
    Ok(())
}
pub async fn boundary(tx: &mut Tx, customer: &Customer, due: Vec<&mut Contract>) -> Result<()> {
    let timezone = super::customers::timezone(tx, customer).await?;
    for contract in due {
        contract.subscription.billing.last_boundary = Some(contract.next_invoiced_period(timezone).first_day);
    }
    Ok(())
}
