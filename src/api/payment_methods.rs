//! A customer's payment methods.

use super::http::prelude::*;
use crate::service::payment_methods;
use crate::store;
use crate::view::payment_method::PaymentMethodView;

pub fn routes() -> Routes {
    routes![list, set_as_default, delete]
}

answer!(PaymentMethodAnswer { payment_method: PaymentMethodView });
page!(PaymentMethodPage { payment_methods: PaymentMethodView });

/// List a customer's payment methods, newest first.
#[utoipa::path(get, path = "/customers/{external_customer_id}/payment_methods", responses((status = 200, body = PaymentMethodPage)))]
async fn list(mut tx: RequestTx, Path(external_id): Path<String>, paging: Paging) -> Result<PaymentMethodPage> {
    let (catalog, customer) = (tx.catalog().await?, store::customers::require(&mut tx, &external_id).await?);
    let page = paging.of(store::payment_methods::of_customer(&mut tx, customer.id).await?);
    Ok(page.try_map(|method| PaymentMethodView::new(&method, &customer, &catalog))?.into())
}

/// Make a payment method the customer's default.
#[utoipa::path(put, path = "/customers/{external_customer_id}/payment_methods/{lago_id}/set_as_default",
    responses((status = 200, body = PaymentMethodAnswer)))]
async fn set_as_default(
    mut tx: RequestTx,
    Path((external_id, id)): Path<(String, String)>,
) -> Result<PaymentMethodAnswer> {
    let (customer, method) = payment_methods::set_as_default(&mut tx, &external_id, parse_id(&id)).await?;
    Ok(PaymentMethodView::new(&method, &customer, &*tx.catalog().await?)?.into())
}

/// Delete a payment method. It stays at the provider.
#[utoipa::path(delete, path = "/customers/{external_customer_id}/payment_methods/{lago_id}",
    responses((status = 200, body = PaymentMethodAnswer)))]
async fn delete(mut tx: RequestTx, Path((external_id, id)): Path<(String, String)>) -> Result<PaymentMethodAnswer> {
    let (customer, method) = payment_methods::delete(&mut tx, &external_id, parse_id(&id)).await?;
    Ok(PaymentMethodView::new(&method, &customer, &*tx.catalog().await?)?.into())
}
