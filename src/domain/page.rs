//! Pagination, the same for every list.

use serde::Serialize;
use utoipa::ToSchema;

/// The page that a request asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Paging {
    pub page: i64,
    pub size: i64,
}

impl Paging {
    const DEFAULT_SIZE: i64 = 100;
    const UNREADABLE_SIZE: i64 = 25;
    /// A larger `per_page` counts as this one. `meta` shows the resulting pages.
    pub const MAX_SIZE: i64 = 10_000;

    /// Reads `page` and `per_page` by their leading digits, as Lago does.
    pub fn parse(page: Option<&str>, per_page: Option<&str>) -> Self {
        let size = match per_page.map(leading_number) {
            None | Some(Some(0)) => Self::DEFAULT_SIZE,
            Some(None) => Self::UNREADABLE_SIZE,
            Some(Some(size)) => size.min(Self::MAX_SIZE),
        };
        Self { page: page.and_then(leading_number).unwrap_or(1).max(1), size }
    }

    pub fn offset(self) -> i64 {
        (self.page - 1).saturating_mul(self.size)
    }

    /// Cuts this page out of a list held in memory.
    pub fn of<T>(self, all: impl IntoIterator<Item = T>) -> Page<T> {
        let (mut items, mut total) = (Vec::new(), 0);
        for item in all {
            if (0..self.size).contains(&(total - self.offset())) {
                items.push(item);
            }
            total += 1;
        }
        Page { items, meta: self.meta(total) }
    }

    pub fn meta(self, total_count: i64) -> Meta {
        let total_pages = (total_count + self.size - 1) / self.size;
        let current_page = if total_count == 0 { 0 } else { self.page };
        Meta {
            current_page,
            next_page: (current_page < total_pages).then(|| current_page + 1),
            prev_page: (current_page > 1).then(|| current_page - 1),
            total_pages,
            total_count,
        }
    }
}

fn leading_number(text: &str) -> Option<i64> {
    let digits =
        text.split(|character: char| !character.is_ascii_digit()).next().filter(|digits| !digits.is_empty())?;
    Some(digits.parse().unwrap_or(i64::MAX))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
pub struct Meta {
    /// 0 when there are no results.
    pub current_page: i64,
    pub next_page: Option<i64>,
    pub prev_page: Option<i64>,
    pub total_pages: i64,
    pub total_count: i64,
}

#[derive(Debug)]
pub struct Page<T> {
    pub items: Vec<T>,
    pub meta: Meta,
}

impl<T> Page<T> {
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(convert).collect(), meta: self.meta }
    }

    pub fn try_map<U, E>(self, convert: impl FnMut(T) -> Result<U, E>) -> Result<Page<U>, E> {
        Ok(Page { items: self.items.into_iter().map(convert).collect::<Result<_, E>>()?, meta: self.meta })
    }

    /// The same page, with its items in another form.
    pub fn with<U>(&self, items: Vec<U>) -> Page<U> {
        Page { items, meta: self.meta }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_page_parameters_fall_back_as_in_lago() {
        for (page, per_page, read) in [
            (None, None, (1, 100)),
            (Some("0"), Some("0"), (1, 100)),
            (Some("-2"), Some("-2"), (1, 25)),
            (Some("x"), Some(""), (1, 25)),
            (Some("3"), Some("7"), (3, 7)),
        ] {
            let paging = Paging::parse(page, per_page);
            assert_eq!((paging.page, paging.size), read, "{page:?} {per_page:?}");
        }
    }

    #[test]
    fn meta_links_to_the_neighbouring_pages() {
        for (count, page, items, links) in [
            (0, 4, vec![], (0, None, None, 0)),
            (5, 1, vec![0, 1], (1, Some(2), None, 3)),
            (5, 3, vec![4], (3, None, Some(2), 3)),
            (5, 9, vec![], (9, None, Some(8), 3)),
        ] {
            let Page { items: found, meta } = Paging { page, size: 2 }.of(0..count);
            assert_eq!((found, (meta.current_page, meta.next_page, meta.prev_page, meta.total_pages)), (items, links));
        }
    }
}
