//! Stripe's form encoding: `a[b]=1` for an object, and `a[0]=1` for a list.

use std::fmt::Display;

/// The encoded parameters of a request.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Form(pub String);

impl Form {
    pub fn set(self, name: &str, value: impl Display) -> Self {
        let mut encoder = form_urlencoded::Serializer::for_suffix(self.0, 0);
        Self(encoder.append_pair(name, &value.to_string()).finish())
    }

    pub fn maybe(self, name: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |form, value| form.set(name, value))
    }

    pub fn list(self, name: &str, values: impl IntoIterator<Item = impl Display>) -> Self {
        values.into_iter().enumerate().fold(self, |form, (index, value)| form.set(&format!("{name}[{index}]"), value))
    }

    pub fn object<'a>(self, name: &str, fields: impl IntoIterator<Item = (&'a str, impl Display)>) -> Self {
        fields.into_iter().fold(self, |form, (key, value)| form.set(&format!("{name}[{key}]"), value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_one_value_and_nesting_uses_brackets() {
        let form = Form::default().set("name", "A&amount=1 é").list("l", [1, 2]).object("o", [("k", true)]);
        assert_eq!(form.0, "name=A%26amount%3D1+%C3%A9&l%5B0%5D=1&l%5B1%5D=2&o%5Bk%5D=true");
    }
}
