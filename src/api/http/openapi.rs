//! Completes the description that the routes generate, and serves it. What follows from a route's path or
//! answer is added here, so that no route has to repeat it.

use std::sync::LazyLock;

use axum::Router;
use axum::http::{Method, header};
use axum::routing::get;
use serde_json::{Value, json};
use utoipa::openapi::path::{Operation, Parameter, ParameterBuilder, ParameterIn, PathItem};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, InfoBuilder, License, OpenApi, Ref, RefOr, Required, ResponseBuilder, Schema};
use utoipa::{PartialSchema, ToSchema};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::error::ErrorAnswer;

/// In place of the reference's own, with which long names push a phone's page sideways.
const STYLE: &str = "html { box-sizing: border-box } *, ::before, ::after { box-sizing: inherit } \
    body { margin: 0; background: #fafafa } .opblock-tag { overflow-wrap: anywhere } .opblock, .models { overflow-x: auto }";

/// `/openapi.json`, and the reference at `/docs` with its assets bundled.
pub fn pages() -> Router {
    static JSON: LazyLock<String> = LazyLock::new(|| crate::api::openapi().to_string());
    let serve_json = async || ([(header::CONTENT_TYPE, "application/json")], JSON.as_str());
    let reference =
        SwaggerUi::new("/docs").config(Config::from("/openapi.json").validator_url("none").use_base_layout());
    let serve_style = || std::future::ready(([(header::CONTENT_TYPE, "text/css")], STYLE));
    Router::new().route("/openapi.json", get(serve_json)).route("/docs/index.css", get(serve_style)).merge(reference)
}

/// The description as others get it.
pub fn published(description: OpenApi) -> Value {
    let mut json = json!(complete(description));
    super::plain_schemas::unwrap_inputs(&mut json);
    json
}

pub static METHODS: [Method; 5] = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];

fn complete(mut description: OpenApi) -> OpenApi {
    description.info = InfoBuilder::new()
        .title("Billhook")
        .version(env!("CARGO_PKG_VERSION"))
        .description(Some(env!("CARGO_PKG_DESCRIPTION")))
        .license(Some(License::new("MIT")))
        .build();
    let components = description.components.get_or_insert_default();
    components.schemas.insert(ErrorAnswer::name().into_owned(), ErrorAnswer::schema());
    for key in ["api_key", "admin_key"] {
        components.add_security_scheme(key, SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    }
    for (path, PathItem { get, post, put, patch, delete, .. }) in &mut description.paths.paths {
        for (method, operation) in METHODS.iter().zip([get, post, put, patch, delete]) {
            if let Some(operation) = operation {
                name(operation, method, path);
                add_parameters(operation, method, path);
                add_responses(operation);
            }
        }
    }
    description
}

fn name(operation: &mut Operation, method: &Method, path: &str) {
    let (key, resource) = match (path.strip_prefix("/api/v1/"), path.strip_prefix("/admin/v1/")) {
        (Some(rest), _) => (Some("api_key"), rest.split('/').next().unwrap_or(rest)),
        (_, Some(_)) => (Some("admin_key"), "admin"),
        _ => (None, "server"),
    };
    let words = path.trim_start_matches("/api/v1").replace('/', "_").replace('{', "by_").replace('}', "");
    operation.operation_id = Some(format!("{}{words}", method.as_str().to_lowercase()));
    operation.tags = Some(vec![resource.to_owned()]);
    operation.security = key.map(|key| vec![SecurityRequirement::new(key, [""; 0])]);
}

fn add_parameters(operation: &mut Operation, method: &Method, path: &str) {
    let in_path = path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let mut parameters: Vec<_> = in_path.map(|name| parameter(name, ParameterIn::Path, String::schema())).collect();
    for declared in operation.parameters.take().unwrap_or_default() {
        let RefOr::T(declared) = declared else { continue };
        let is_list = matches!(&declared.schema, Some(RefOr::Ref(schema)) if schema.ref_location.contains("/List"));
        let mut plain = match is_list {
            true => parameter(&format!("{}[]", declared.name), ParameterIn::Query, Vec::<String>::schema()),
            false => parameter(&declared.name, ParameterIn::Query, String::schema()),
        };
        plain.description = declared.description;
        parameters.push(plain);
    }
    if answers_with_a_page(operation) {
        parameters.extend(["page", "per_page"].map(|name| parameter(name, ParameterIn::Query, i64::schema())));
    }
    if !method.is_safe() && path.starts_with("/api/v1/") {
        parameters.push(parameter(super::idempotency::KEY, ParameterIn::Header, String::schema()));
    }
    operation.parameters = (!parameters.is_empty()).then(|| parameters.into_iter().map(RefOr::T).collect());
}

fn parameter(name: &str, place: ParameterIn, schema: RefOr<Schema>) -> Parameter {
    let required = if place == ParameterIn::Path { Required::True } else { Required::False };
    ParameterBuilder::new().name(name).parameter_in(place).required(required).schema(Some(schema)).build()
}

/// By convention, the name of a paginated answer ends in `Page`.
fn answers_with_a_page(operation: &Operation) -> bool {
    serde_json::to_string(&operation.responses).is_ok_and(|responses| responses.contains("Page\""))
}

fn add_responses(operation: &mut Operation) {
    for response in operation.responses.responses.values_mut() {
        if let RefOr::T(response) = response
            && response.description.is_empty()
        {
            response.description = "Success".to_owned();
        }
    }
    let envelope = Content::new(Some(Ref::from_schema_name(ErrorAnswer::name())));
    let error = ResponseBuilder::new().description("An error").content("application/json", envelope).build();
    operation.responses.responses.insert("default".to_owned(), error.into());
}
