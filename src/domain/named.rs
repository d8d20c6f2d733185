//! Closed sets of words, such as intervals and statuses, spelled the same in JSON and in the database.

use serde::{Deserialize, Deserializer, de};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};

use super::error::code;

pub trait Named: Copy + 'static {
    const ALL: &'static [Self];
    /// The validation code for a word outside the set.
    const UNKNOWN: &'static str = code::INVALID;

    fn name(self) -> &'static str;

    fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|member| member.name() == name)
    }

    fn names() -> Vec<&'static str> {
        Self::ALL.iter().map(|member| member.name()).collect()
    }
}

/// Declares an enum whose variants are words: `named! { pub enum Side { Left = "left", Right = "right" } }`.
/// `enum Side or "code"` sets the validation code for an unknown word.
macro_rules! named {
    ($(#[$meta:meta])* $vis:vis enum $name:ident $(or $unknown:literal)? {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis enum $name { $($(#[$variant_meta])* $variant),+ }

        impl $crate::domain::named::Named for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            $(const UNKNOWN: &'static str = $unknown;)?

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        $crate::domain::named::spelled_by_name!($name);
    };
}

/// Gives a [`Named`] type its `Display`, its JSON form and its schema.
macro_rules! spelled_by_name {
    ($name:ident) => {
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($crate::domain::named::Named::name(*self))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str($crate::domain::named::Named::name(*self))
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                $crate::domain::named::deserialize(deserializer)
            }
        }

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                $crate::domain::named::schema(<Self as $crate::domain::named::Named>::names())
            }
        }

        impl utoipa::ToSchema for $name {}
    };
}

pub(crate) use {named, spelled_by_name};

pub(crate) fn deserialize<'de, T: Named, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let word = String::deserialize(deserializer)?;
    T::parse(&word).ok_or_else(|| de::Error::custom(format_args!("unknown word {word:?}")))
}

pub(crate) fn schema(words: Vec<&'static str>) -> RefOr<Schema> {
    ObjectBuilder::new().schema_type(Type::String).enum_values(Some(words)).into()
}
