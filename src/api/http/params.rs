//! Reads a request's parameters: the path, and the query and JSON body as one namespace.

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

pub use super::body::read_body;
use crate::domain::error::{Error, Result};
use crate::domain::input;
use crate::domain::page::Paging;
use crate::service::App;

const BODY_RULE: &str = "The body must be JSON in UTF-8";
const MAX_FORM_BYTES: usize = 32 << 10;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The keys of the body and of the query. Where both have a key, the query's wins.
/// The body is read as JSON whatever its content type says.
pub struct Params<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Params<T> {
    type Rejection = Error;

    async fn from_request(request: Request, _: &App) -> Result<Self> {
        let params = all_params(request).await?.into();
        input::read(&params).map(Self).map_err(|error| Error::Malformed(error.to_string()))
    }
}

/// As [`Params`], for a route that is large and frequent enough to take its input apart without copying it.
pub struct RawParams(pub Map<String, Value>);

impl FromRequest<App> for RawParams {
    type Rejection = Error;

    async fn from_request(request: Request, _: &App) -> Result<Self> {
        all_params(request).await.map(Self)
    }
}

async fn all_params(request: Request) -> Result<Map<String, Value>> {
    let (parts, body) = request.into_parts();
    let mut params = parse_body(&read_body(body).await?)?;
    let query = parts.uri.query().unwrap_or_default();
    if percent_decode_str(query).decode_utf8().is_err() {
        return Err(not_utf8("The query must be in UTF-8", &parse_query(query).into()));
    }
    params.extend(parse_query(query));
    input::limits::check(&params).map(|()| params)
}

pub(super) fn parse_body(body: &[u8]) -> Result<Map<String, Value>> {
    let body = body.strip_prefix(BYTE_ORDER_MARK).unwrap_or(body).trim_ascii();
    if body.is_empty() {
        return Ok(Map::new());
    }
    match serde_json::from_slice(body) {
        Ok(Value::Object(params)) => Ok(params),
        Ok(_) => Ok(Map::new()),
        Err(error) => Err(match serde_json::from_str(&String::from_utf8_lossy(body)) {
            Ok(mended) => not_utf8(BODY_RULE, &mended),
            Err(_) => Error::Malformed(format!("{BODY_RULE}: {error}")),
        }),
    }
}

/// Reads `a=1`, `list[]=1`, `map[key]=1` and `map[key][]=1`. Of a repeated plain key, the last value stands.
pub(super) fn parse_query(query: &str) -> Map<String, Value> {
    let mut params = Map::new();
    for (name, value) in form_urlencoded::parse(query.as_bytes()) {
        let value = Value::from(value);
        let (name, is_list) = name.strip_suffix("[]").map_or((&*name, false), |name| (name, true));
        let slot = match name.strip_suffix(']').and_then(|name| name.split_once('[')) {
            Some((map, key)) => entry_of(params.entry(map).or_insert(Value::Null), key),
            None => params.entry(name).or_insert(Value::Null),
        };
        match slot {
            Value::Array(items) if is_list => items.push(value),
            _ if is_list => *slot = Value::Array(vec![value]),
            _ => *slot = value,
        }
    }
    params
}

/// One plain parameter of the query, for a route that cannot take [`Params`].
pub fn query_text(parts: &Parts, key: &str) -> Option<String> {
    parse_query(parts.uri.query()?).get(key)?.as_str().map(str::to_owned)
}

fn entry_of<'a>(map: &'a mut Value, key: &str) -> &'a mut Value {
    if !map.is_object() {
        *map = Value::Object(Map::new());
    }
    &mut map[key]
}

/// `mended` has replacement characters where the input was not UTF-8.
fn not_utf8(rule: &str, mended: &Value) -> Error {
    Error::Malformed(format!("{rule}: `{}` is in another encoding", garbled_field("", mended).unwrap_or_default()))
}

fn garbled_field<'a>(field: &'a str, value: &'a Value) -> Option<&'a str> {
    let is_garbled = |text: &str| text.contains(char::REPLACEMENT_CHARACTER);
    match value {
        Value::String(text) => is_garbled(text).then_some(field),
        Value::Array(items) => items.iter().find_map(|item| garbled_field(field, item)),
        Value::Object(fields) => fields
            .iter()
            .find_map(|(key, value)| if is_garbled(key) { Some(&**key) } else { garbled_field(key, value) }),
        _ => None,
    }
}

/// The fields of an HTML form. It comes from outside the tenant, so it may only be small.
pub struct Form<T>(pub T);

impl<T: DeserializeOwned> FromRequest<App> for Form<T> {
    type Rejection = Error;

    async fn from_request(request: Request, _: &App) -> Result<Self> {
        let body = read_body(request.into_body()).await?;
        if body.len() > MAX_FORM_BYTES {
            return Err(Error::TooLarge);
        }
        let fields = parse_query(&String::from_utf8_lossy(&body));
        input::limits::check(&fields)?;
        input::read(&fields.into()).map(Self).map_err(|error| Error::Malformed(error.to_string()))
    }
}

/// The parameters of the path, decoded. A path that cannot be decoded names nothing.
pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<App> for Path<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        match axum::extract::Path::from_request_parts(parts, app).await {
            Ok(axum::extract::Path(params)) if !parts.uri.path().contains("%00") => Ok(Self(params)),
            _ => Err(Error::NotFound("resource")),
        }
    }
}

impl FromRequestParts<App> for Paging {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        Ok(Self::parse(query_text(parts, "page").as_deref(), query_text(parts, "per_page").as_deref()))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn brackets_in_a_query_make_lists_and_maps() {
        let query = "a=1&a=2&s%5B%5D=x&s[]=y&m[k]=v&m[list][]=1&m[list][]=2&c=x,y";
        let params = json!({"a": "2", "s": ["x", "y"], "m": {"k": "v", "list": ["1", "2"]}, "c": "x,y"});
        assert_eq!(Value::Object(parse_query(query)), params);
    }
}
