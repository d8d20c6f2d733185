//! Two habits of Lago's router: a code in a path may hold raw slashes, and PATCH and PUT stand in for each other.
//! A request that matches no route as it is gets a second look with both in mind.

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::{Method, Uri};
use axum::response::{IntoResponse, Response};
use tower::ServiceExt;

use crate::domain::error::Error;

/// The collections whose members are named by codes that may hold slashes.
const CODED_COLLECTIONS: &[&str] = &[
    "add_ons",
    "billable_metrics",
    "charges",
    "coupons",
    "entitlements",
    "features",
    "fixed_charges",
    "invoice_custom_sections",
    "payment_providers",
    "plans",
    "pricing_units",
    "privileges",
    "taxes",
];

/// Bounds the search for a way to split a path.
const MAX_SEGMENTS: usize = 32;

/// The URI as the client sent it, of a request that was rewritten.
#[derive(Clone)]
pub struct SentUri(pub Uri);

struct Template {
    method: Method,
    segments: Vec<String>,
}

pub fn with_lenient_paths(router: Router, known: Vec<(Method, String)>) -> Router {
    let split = |path: &str| path.split('/').map(str::to_owned).collect();
    let mut templates: Vec<_> =
        known.into_iter().map(|(method, path)| Template { method, segments: split(&path) }).collect();
    // Sub-resources come first, so that `/plans/a/charges` is never the plan `a/charges`. A real PATCH beats a PUT.
    templates.sort_by_key(|template| (std::cmp::Reverse(template.segments.len()), template.method == Method::PUT));

    let (exact, templates) = (router.clone(), Arc::<[Template]>::from(templates));
    let retry = move |request: Request| second_look(exact.clone(), templates.clone(), request);
    router.method_not_allowed_fallback(retry.clone()).fallback(retry)
}

async fn second_look(router: Router, templates: Arc<[Template]>, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let segments: Vec<&str> = parts.uri.path().trim_end_matches('/').split('/').collect();
    let candidates =
        templates.iter().filter(|template| segments.len() <= MAX_SEGMENTS && template.accepts(&parts.method));
    let rewritten = candidates.into_iter().find_map(|template| {
        let path = fit(&template.segments, &segments, "")?.join("/");
        let uri = parts.uri.query().map_or(path.clone(), |query| format!("{path}?{query}"));
        Some(Request::builder().method(template.method.clone()).uri(uri))
    });
    let Some(Ok(mut request)) = rewritten.map(|request| request.body(body)) else {
        return Error::NotFound("resource").into_response();
    };
    *request.headers_mut() = parts.headers;
    request.extensions_mut().insert(SentUri(parts.uri));
    router.oneshot(request).await.into_response()
}

impl Template {
    fn accepts(&self, method: &Method) -> bool {
        let last = self.segments.last().map_or("", String::as_str);
        let is_one_thing = last.starts_with('{') || matches!(last, "lifetime_usage" | "metadata");
        let updates = |method: &Method| matches!(*method, Method::PUT | Method::PATCH);
        self.method == method || (is_one_thing && updates(&self.method) && updates(method))
    }
}

/// The path's segments as the template wants them, with parameters escaped so that the router takes them as such.
fn fit(template: &[String], path: &[&str], collection: &str) -> Option<Vec<String>> {
    let Some((wanted, template)) = template.split_first() else { return path.is_empty().then(Vec::new) };
    let is_parameter = wanted.starts_with('{');
    let widest = if is_parameter && CODED_COLLECTIONS.contains(&collection) { path.len() } else { 1 };
    (1..=widest).rev().find_map(|width| {
        let (taken, rest) = path.split_at_checked(width)?;
        let segment = taken.join("%2F");
        let fits = if is_parameter { !segment.is_empty() } else { segment == *wanted };
        let segment = if is_parameter { with_first_letter_escaped(segment) } else { segment };
        fits.then(|| Some([vec![segment], fit(template, rest, wanted)?].concat()))?
    })
}

/// So that `GET /events/batch` reads the event `batch`, though another method has a route of that name.
fn with_first_letter_escaped(segment: String) -> String {
    match segment.bytes().next().filter(u8::is_ascii_alphabetic).zip(segment.get(1..)) {
        Some((letter, rest)) => format!("%{letter:02X}{rest}"),
        None => segment,
    }
}
