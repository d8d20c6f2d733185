//! Wallets. Each is found by its id, or by its code under its customer.

mod metadata;
mod transactions;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use super::http::prelude::*;
use crate::domain::wallet::{WalletFilter, WalletInput};
use crate::service::wallets::{self, WalletRef};
use crate::store;
use crate::view::wallet::WalletView;

pub fn routes() -> Routes {
    routes![
        create,
        list,
        show,
        update,
        terminate,
        create_for_customer,
        list_of_customer,
        show_by_code,
        update_by_code,
        terminate_by_code
    ]
    .merge(metadata::routes())
    .merge(transactions::routes())
}

request!(WalletRequest { wallet: WalletInput });
answer!(WalletAnswer { wallet: WalletView });
page!(WalletPage { wallets: WalletView });

/// The parameters of either kind of path to a wallet.
#[derive(Default, Deserialize)]
#[serde(default)]
struct WalletPath {
    lago_id: Option<String>,
    external_customer_id: String,
    wallet_code: String,
}

impl FromRequestParts<App> for WalletRef {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let Path(WalletPath { lago_id, external_customer_id, wallet_code }) =
            Path::from_request_parts(parts, app).await?;
        Ok(lago_id.map_or(Self::Code { external_customer_id, code: wallet_code }, |id| Self::Id(parse_id(&id))))
    }
}

/// Create a wallet. The answer shows it before its initial credits.
#[utoipa::path(post, path = "/wallets", request_body = WalletRequest, responses((status = 200, body = WalletAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<WalletRequest>) -> Result<WalletAnswer> {
    let wallet = wallets::create(&mut tx, request.root()?).await?;
    Ok(WalletView::one(&mut tx, wallet).await?.into())
}

/// List wallets.
#[utoipa::path(get, path = "/wallets", params(WalletFilter), responses((status = 200, body = WalletPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(filter): Params<WalletFilter>) -> Result<WalletPage> {
    if let Some(external_id) = filter.external_customer_id.as_str() {
        store::customers::require(&mut tx, external_id).await?;
    }
    let page = store::wallets::list(&mut tx, &filter, paging).await?;
    Ok(page.with(WalletView::all(&mut tx, &page.items).await?).into())
}

/// Read a wallet.
#[utoipa::path(get, path = "/wallets/{lago_id}", responses((status = 200, body = WalletAnswer)))]
async fn show(mut tx: RequestTx, address: WalletRef) -> Result<WalletAnswer> {
    let wallet = wallets::find(&mut tx, &address).await?;
    Ok(WalletView::one(&mut tx, wallet).await?.into())
}

/// Update a wallet.
#[utoipa::path(put, path = "/wallets/{lago_id}", request_body = WalletRequest, responses((status = 200, body = WalletAnswer)))]
async fn update(mut tx: RequestTx, address: WalletRef, Params(request): Params<WalletRequest>) -> Result<WalletAnswer> {
    let wallet = wallets::update(&mut tx, &address, request.root()?).await?;
    Ok(WalletView::one(&mut tx, wallet).await?.into())
}

/// Terminate a wallet. Its balance stays on show, and pays nothing.
#[utoipa::path(delete, path = "/wallets/{lago_id}", responses((status = 200, body = WalletAnswer)))]
async fn terminate(mut tx: RequestTx, address: WalletRef) -> Result<WalletAnswer> {
    let wallet = wallets::terminate(&mut tx, &address).await?;
    Ok(WalletView::one(&mut tx, wallet).await?.into())
}

/// Create a wallet for a customer.
#[utoipa::path(
    post, path = "/customers/{external_customer_id}/wallets",
    request_body = WalletRequest, responses((status = 200, body = WalletAnswer)),
)]
async fn create_for_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    Params(request): Params<WalletRequest>,
) -> Result<WalletAnswer> {
    let external_customer_id = Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    let wallet = wallets::create(&mut tx, WalletInput { external_customer_id, ..request.root()? }).await?;
    Ok(WalletView::one(&mut tx, wallet).await?.into())
}

/// List a customer's wallets.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/wallets",
    params(WalletFilter), responses((status = 200, body = WalletPage)),
)]
async fn list_of_customer(
    tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(filter): Params<WalletFilter>,
) -> Result<WalletPage> {
    list(tx, paging, Params(WalletFilter { external_customer_id: Text::Present(external_id), ..filter })).await
}

/// Read a wallet by its code.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/wallets/{wallet_code}",
    responses((status = 200, body = WalletAnswer)),
)]
async fn show_by_code(tx: RequestTx, address: WalletRef) -> Result<WalletAnswer> {
    show(tx, address).await
}

/// Update a wallet by its code.
#[utoipa::path(
    put, path = "/customers/{external_customer_id}/wallets/{wallet_code}",
    request_body = WalletRequest, responses((status = 200, body = WalletAnswer)),
)]
async fn update_by_code(tx: RequestTx, address: WalletRef, request: Params<WalletRequest>) -> Result<WalletAnswer> {
    update(tx, address, request).await
}

/// Terminate a wallet by its code.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/wallets/{wallet_code}",
    responses((status = 200, body = WalletAnswer)),
)]
async fn terminate_by_code(tx: RequestTx, address: WalletRef) -> Result<WalletAnswer> {
    terminate(tx, address).await
}
