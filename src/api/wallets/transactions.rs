//! Wallet transactions.

use crate::api::http::prelude::*;
use crate::domain::error::ensure;
use crate::domain::wallet::{TopUpInput, TransactionFilter, TransactionFlow, WalletTransaction};
use crate::service::wallets::{self, WalletRef};
use crate::store;
use crate::view::wallet_transaction::{DrawView, WalletTransactionView};

pub fn routes() -> Routes {
    routes![create, list, show, fundings, consumptions]
}

request!(TopUpRequest { wallet_transaction: TopUpInput });
answer!(WalletTransactionAnswer { wallet_transaction: WalletTransactionView });
answer!(WalletTransactionList { wallet_transactions: Vec<WalletTransactionView> });
page!(WalletTransactionPage { wallet_transactions: WalletTransactionView });
page!(FundingPage { wallet_transaction_fundings: DrawView });
page!(ConsumptionPage { wallet_transaction_consumptions: DrawView });

/// Buy, grant or void credits.
#[utoipa::path(
    post, path = "/wallet_transactions",
    request_body = TopUpRequest, responses((status = 200, body = WalletTransactionList)),
)]
async fn create(mut tx: RequestTx, Params(request): Params<TopUpRequest>) -> Result<WalletTransactionList> {
    let (wallet, transactions) = wallets::transact(&mut tx, request.root()?).await?;
    Ok(WalletTransactionView::all(&mut tx, &wallet, &transactions).await?.into())
}

/// List a wallet's transactions.
#[utoipa::path(
    get, path = "/wallets/{lago_id}/wallet_transactions",
    params(TransactionFilter), responses((status = 200, body = WalletTransactionPage)),
)]
async fn list(
    mut tx: RequestTx,
    address: WalletRef,
    paging: Paging,
    Params(filter): Params<TransactionFilter>,
) -> Result<WalletTransactionPage> {
    let wallet = wallets::find(&mut tx, &address).await?;
    let page = store::wallets::transactions(&mut tx, wallet.id, &filter, paging).await?;
    Ok(page.with(WalletTransactionView::all(&mut tx, &wallet, &page.items).await?).into())
}

/// Read a wallet transaction.
#[utoipa::path(get, path = "/wallet_transactions/{lago_id}", responses((status = 200, body = WalletTransactionAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<WalletTransactionAnswer> {
    let transaction = store::get(&mut tx, parse_id(&id)).await?;
    Ok(WalletTransactionView::one(&mut tx, transaction).await?.into())
}

async fn draws(mut tx: RequestTx, id: &str, flow: TransactionFlow, paging: Paging) -> Result<Page<DrawView>> {
    let transaction: WalletTransaction = store::get(&mut tx, parse_id(id)).await?;
    ensure(transaction.kind.flow() == flow, "transaction_type", "invalid_transaction_type")?;
    let page = store::wallets::draws(&mut tx, transaction.id, paging).await?;
    Ok(page.with(DrawView::all(&mut tx, &transaction, &page.items).await?))
}

/// List the inbound transactions that an outbound one drew on.
#[utoipa::path(get, path = "/wallet_transactions/{lago_id}/fundings", responses((status = 200, body = FundingPage)))]
async fn fundings(tx: RequestTx, Path(id): Path<String>, paging: Paging) -> Result<FundingPage> {
    Ok(draws(tx, &id, TransactionFlow::Outbound, paging).await?.into())
}

/// List the outbound transactions that drew on an inbound one.
#[utoipa::path(get, path = "/wallet_transactions/{lago_id}/consumptions", responses((status = 200, body = ConsumptionPage)))]
async fn consumptions(tx: RequestTx, Path(id): Path<String>, paging: Paging) -> Result<ConsumptionPage> {
    Ok(draws(tx, &id, TransactionFlow::Inbound, paging).await?.into())
}
