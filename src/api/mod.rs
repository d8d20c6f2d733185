//! The HTTP interface: a module of routes for each resource, and in [`http`] what they all share.

mod absent;
mod add_ons;
mod admin;
mod alerts;
mod analytics;
mod billing_entities;
mod coupons;
mod credit_notes;
mod custom_sections;
mod customers;
mod documents;
mod estimates;
mod events;
mod features;
mod fees;
mod health;
mod http;
mod invoices;
mod lifetime_usage;
mod logs;
mod metadata;
mod metrics;
mod organizations;
mod payment_methods;
mod payment_providers;
mod payment_receipts;
mod payment_requests;
mod payment_urls;
mod payments;
mod plan_entitlements;
mod plans;
mod portal;
mod pricing_units;
mod prometheus;
mod subscriptions;
mod taxes;
mod test_clock;
mod usage;
mod wallets;
mod webhook_endpoints;
mod webhooks;

use std::sync::Arc;

use axum::{Router, middleware};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use self::http::Routes;
use self::http::traffic::Traffic;
use crate::service::App;

/// The routes under `/api/v1`.
const RESOURCES: &[fn() -> Routes] = &[
    add_ons::routes,
    alerts::routes,
    analytics::routes,
    billing_entities::routes,
    coupons::routes,
    credit_notes::routes,
    custom_sections::routes,
    customers::routes,
    documents::routes,
    estimates::routes,
    events::routes,
    features::routes,
    fees::routes,
    invoices::routes,
    lifetime_usage::routes,
    logs::routes,
    metrics::routes,
    organizations::routes,
    payment_methods::routes,
    payment_providers::routes,
    payment_receipts::routes,
    payment_requests::routes,
    payment_urls::routes,
    payments::routes,
    plan_entitlements::routes,
    plans::routes,
    portal::routes,
    pricing_units::routes,
    subscriptions::routes,
    taxes::routes,
    test_clock::routes,
    usage::routes,
    wallets::routes,
    webhook_endpoints::routes,
    webhooks::routes,
];

fn tenant_routes() -> Routes {
    RESOURCES.iter().map(|routes| routes()).fold(Routes::default(), Routes::merge)
}

fn assemble(tenant_routes: Routes, admin_routes: Routes) -> Routes {
    let keyed = tenant_routes.under(http::API_ROOT).merge(admin_routes.under("/admin/v1"));
    let open = health::routes().merge(documents::public_routes()).merge(portal::public_routes());
    keyed.merge(open).merge(payment_providers::inbound_routes())
}

pub fn openapi() -> serde_json::Value {
    http::openapi::published(assemble(tenant_routes(), admin::routes()).describe())
}

/// Serves until `stop`, then finishes the requests in progress.
pub async fn serve(listener: TcpListener, app: App, stop: CancellationToken) {
    let patience = app.settings.limits.client_timeout();
    http::connection::serve(listener, router(app), patience, stop).await;
}

fn router(app: App) -> Router {
    let traffic = Arc::new(Traffic::new(app.settings.limits.max_requests.into()));
    let transaction = middleware::from_fn_with_state(app.clone(), http::transaction::wrap);
    let admin_key = middleware::from_fn_with_state(app.clone(), http::auth::require_admin);
    let routes = assemble(
        http::rate_limit::apply(tenant_routes().behind(|route| route.route_layer(transaction.clone())), &app),
        admin::routes().behind(|route| route.route_layer(admin_key.clone())),
    );
    let known = routes.methods_and_paths();
    http::routing::with_lenient_paths(routes.into_router().with_state(app.clone()), known)
        .merge(http::openapi::pages())
        .merge(absent::pages())
        .merge(prometheus::page(app, traffic.clone()))
        .layer(middleware::from_fn_with_state(traffic, http::traffic::admit))
}
