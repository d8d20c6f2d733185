//! Lago wraps every object and list in a root key. These macros declare the wrappers.

/// `request!(TaxRequest { tax: TaxInput })` reads `{"tax": {...}}`. Its `root()` is the input, or a 400.
/// Adding `with_a_known_field` also makes a 400 of a root that holds only unknown fields.
macro_rules! request {
    ($name:ident { $key:ident: $input:ident }) => {
        request!(@ $name, $key, $input, |_| true);
    };
    ($name:ident { $key:ident: $input:ident }, with_a_known_field) => {
        request!(@ $name, $key, $input, |input| *input != $input::default());
    };
    (@ $name:ident, $key:ident, $input:ident, $is_acceptable:expr) => {
        #[derive(Default, Deserialize, ToSchema)]
        pub(crate) struct $name {
            #[serde(default)]
            #[schema(required)]
            $key: Nested<$input>,
        }

        impl $name {
            pub(crate) fn root(self) -> Result<$input> {
                self.$key.filled().filter($is_acceptable).ok_or(Error::MissingParam(stringify!($key)))
            }
        }
    };
}

/// `answer!(TaxAnswer { tax: TaxView })` writes `{"tax": {...}}`. A handler returns `Ok(view.into())`.
macro_rules! answer {
    ($name:ident { $key:ident: $($view:tt)+ }) => {
        #[derive(Serialize, ToSchema)]
        pub(crate) struct $name {
            $key: $($view)+,
        }

        impl From<$($view)+> for $name {
            fn from($key: $($view)+) -> Self {
                Self { $key }
            }
        }

        answer!(@response $name);
    };
    (@response $name:ident) => {
        impl axum::response::IntoResponse for $name {
            fn into_response(self) -> axum::response::Response {
                Json(self).into_response()
            }
        }
    };
}

/// `page!(TaxPage { taxes: TaxView })` writes `{"taxes": [...], "meta": {...}}` from a [`Page`](crate::domain::page::Page).
macro_rules! page {
    ($name:ident { $key:ident: $view:ident }) => {
        #[derive(Serialize, ToSchema)]
        pub(crate) struct $name {
            $key: Vec<$view>,
            meta: Meta,
        }

        impl From<Page<$view>> for $name {
            fn from(page: Page<$view>) -> Self {
                Self { $key: page.items, meta: page.meta }
            }
        }

        answer!(@response $name);
    };
}

pub(crate) use {answer, page, request};
