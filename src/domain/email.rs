//! E-mail addresses. A field holds one, or several separated by commas.

use super::input::{Edit, Text};

/// Writes the cleaned addresses to the target. An empty text is kept as it is.
pub fn apply(edit: &mut Edit, input: Text, target: &mut Option<String>) {
    let email = input.map(|text| cleaned(&text));
    let is_valid = |list: &str| list.split(',').all(|address| is_address(address.trim()));
    edit.reject_if(email.filled().is_some_and(|list| !is_valid(list)), "email", "invalid_email_format");
    email.apply(target);
}

/// Undoes what copying from a document does to an address.
fn cleaned(text: &str) -> String {
    let clean = |character| match character {
        '\u{a0}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        other => Some(other),
    };
    text.chars().filter_map(clean).collect::<String>().trim().to_owned()
}

fn is_address(text: &str) -> bool {
    let is_word = |word: &str, signs: &str| {
        !word.is_empty() && word.chars().all(|character| character.is_alphanumeric() || signs.contains(character))
    };
    let is_label = |label: &str| is_word(label, "-") && !label.starts_with('-') && !label.ends_with('-');
    text.split_once('@').is_some_and(|(local, domain)| {
        local.split('.').all(|word| is_word(word, "!#$%&'*+/=?^_`{|}~-"))
            && domain.contains('.')
            && domain.split('.').all(is_label)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_cleaned_and_need_a_dotted_domain() {
        for (sent, stored) in [
            (" a+b@x.example ", Some("a+b@x.example")),
            ("a@x.example, b@y.example", Some("a@x.example, b@y.example")),
            ("a\u{200b}@x\u{2013}y.example", Some("a@x-y.example")),
            ("", Some("")),
            ("a@localhost", None),
            ("a@x.example,", None),
            ("a b@x.example", None),
            ("a@b@x.example", None),
            ("a@x.example\nBcc: b@y.example", None),
        ] {
            let (mut edit, mut email) = (Edit::updating(), None);
            apply(&mut edit, Text::Present(sent.to_owned()), &mut email);
            assert_eq!(edit.finish().ok().and(email).as_deref(), stored, "{sent:?}");
        }
    }
}
