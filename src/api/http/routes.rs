//! A list of routes, from which both the router and the OpenAPI description are made.
//!
//! Routing needs only each path and method. The schemas take megabytes, so they are built when someone asks for them.

use axum::Router;
use axum::handler::Handler;
use axum::http::Method;
use axum::routing::{MethodFilter, MethodRouter, on};
use utoipa::__dev::SchemaReferences;
use utoipa::openapi::path::{HttpMethod, Operation};
use utoipa::openapi::{Components, OpenApi, RefOr, Schema};

use crate::service::App;

/// `routes![create, list]` are the routes of handlers that have a `#[utoipa::path]`.
macro_rules! routes {
    ($($handler:ident),+ $(,)?) => {
        pastey::paste! { $crate::api::http::Routes::default()$(.with([<__path_ $handler>], $handler))+ }
    };
}

pub(crate) use routes;

#[derive(Default)]
pub struct Routes(Vec<Route>);

struct Route {
    method: HttpMethod,
    path: String,
    handler: MethodRouter<App>,
    operation: fn() -> Operation,
    add_schemas: fn(&mut Vec<(String, RefOr<Schema>)>),
}

impl Routes {
    pub fn with<P, H, T>(mut self, _description: P, handler: H) -> Self
    where
        P: utoipa::Path + SchemaReferences,
        H: Handler<T, App>,
        T: 'static,
    {
        for method in P::methods() {
            let handler = on(spellings(&method).1, handler.clone());
            self.0.push(Route { method, path: P::path(), handler, operation: P::operation, add_schemas: P::schemas });
        }
        self
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn under(mut self, prefix: &str) -> Self {
        self.0.iter_mut().for_each(|route| route.path.insert_str(0, prefix));
        self
    }

    /// Puts each handler behind some middleware.
    pub fn behind(self, wrap: impl Fn(MethodRouter<App>) -> MethodRouter<App>) -> Self {
        Self(self.0.into_iter().map(|route| Route { handler: wrap(route.handler), ..route }).collect())
    }

    pub fn methods_and_paths(&self) -> Vec<(Method, String)> {
        self.0.iter().map(|route| (spellings(&route.method).0, route.path.clone())).collect()
    }

    pub fn into_router(self) -> Router<App> {
        self.0.into_iter().fold(Router::new(), |router, route| router.route(&route.path, route.handler))
    }

    pub fn describe(self) -> OpenApi {
        let (mut description, mut components) = (OpenApi::default(), Components::new());
        for route in self.0 {
            let mut schemas = Vec::new();
            (route.add_schemas)(&mut schemas);
            components.schemas.extend(schemas);
            description.paths.add_path_operation(route.path, vec![route.method], (route.operation)());
        }
        description.components = Some(components);
        description
    }
}

fn spellings(method: &HttpMethod) -> (Method, MethodFilter) {
    match method {
        HttpMethod::Get => (Method::GET, MethodFilter::GET),
        HttpMethod::Post => (Method::POST, MethodFilter::POST),
        HttpMethod::Put => (Method::PUT, MethodFilter::PUT),
        HttpMethod::Patch => (Method::PATCH, MethodFilter::PATCH),
        HttpMethod::Delete => (Method::DELETE, MethodFilter::DELETE),
        HttpMethod::Head => (Method::HEAD, MethodFilter::HEAD),
        HttpMethod::Options => (Method::OPTIONS, MethodFilter::OPTIONS),
        HttpMethod::Trace => (Method::TRACE, MethodFilter::TRACE),
    }
}
