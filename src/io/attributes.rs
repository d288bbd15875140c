//! The columns of values that a file gives its edges or its vertices.

use std::collections::BTreeMap;
use std::prelude::rust_2024::*;

use super::memory;
use super::names::{Interner, Pool};
use super::numbers::{Numbers, is_missing, looks_numeric};

/// A name without its letter case, its punctuation or a unit in brackets.
pub(super) fn key(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).take(100).flat_map(char::to_lowercase).collect()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    names: Interner,
    columns: Vec<Column>,
    texts: Pool,
    /// Further names of columns.
    aliases: BTreeMap<String, u32>,
    /// By column and item, the texts of those [`Column::Numbers`] that a float may have rounded.
    spellings: BTreeMap<(u32, usize), u32>,
}

#[derive(Clone, Debug)]
pub(super) enum Column {
    /// `(item, text)`. Once sealed they ascend, with one for an item at most.
    Texts(Vec<(u32, u32)>),
    /// One for every item.
    Numbers(Numbers),
}

/// A column and a text for it, which many items can share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub(super) column: u32,
    text: u32,
}

impl Attributes {
    pub(super) fn column(&mut self, name: &str) -> u32 {
        let column = self.names.intern(name);
        if column as usize == self.columns.len() {
            memory::require_to_double(self.columns.len(), 256);
            memory::push(&mut self.columns, Column::Texts(Vec::new()));
        }
        column
    }

    pub(super) fn value(&mut self, column: u32, text: &str) -> Value {
        Value { column, text: self.texts.push(text) }
    }

    /// A later value replaces an earlier one.
    pub(super) fn set(&mut self, item: usize, value: Value) {
        if let Column::Texts(cells) = &mut self.columns[value.column as usize] {
            memory::push(cells, (item as u32, value.text));
        }
    }

    pub(super) fn set_text(&mut self, item: usize, name: &str, text: &str) {
        let column = self.column(name);
        let value = self.value(column, text);
        self.set(item, value);
    }

    /// For the latest item. If it has another value already, it keeps a sign of both, which is no number.
    pub(super) fn add_text(&mut self, item: usize, name: &str, text: &str) {
        let column = self.column(name);
        let earlier = match &self.columns[column as usize] {
            Column::Texts(cells) => cells.last().filter(|cell| cell.0 as usize == item),
            Column::Numbers(_) => None,
        };
        let value = match earlier.map(|cell| self.texts.get(cell.1)) {
            None => self.value(column, text),
            Some(earlier) if earlier == text || earlier.ends_with(", …") => return,
            Some(earlier) => {
                self.value(column, &(String::from_iter(earlier.chars().take(100)) + ", …"))
            }
        };
        self.set(item, value);
    }

    pub(super) fn set_numbers(&mut self, name: &str, numbers: Numbers) {
        let column = self.column(name);
        self.columns[column as usize] = Column::Numbers(numbers);
    }

    /// Keeps how a number was written, if a float may not hold it, so that an exact reader can tell.
    pub(super) fn note_spelling(&mut self, item: usize, name: &str, text: &str) {
        if text.len() > f64::DIGITS as usize || text.contains(['e', 'E', '/']) {
            let place = (self.column(name), item);
            memory::require_to_double(self.spellings.len(), 64);
            self.spellings.insert(place, self.texts.push(text));
        }
    }

    /// Must come between setting and reading.
    pub(super) fn seal(&mut self) {
        for cells in self.text_columns() {
            if cells.is_sorted_by(|a, b| a.0 < b.0) {
                continue;
            }
            memory::require(size_of_val(&cells[..]));
            cells.reverse();
            cells.sort_by_key(|cell| cell.0);
            cells.dedup_by_key(|cell| cell.0);
        }
    }

    /// Keeps the texts of the items that have a new number.
    pub(super) fn renumber(&mut self, numbers: &[Option<u32>]) {
        for cells in self.text_columns() {
            cells.retain_mut(|(item, _)| {
                numbers[*item as usize].map(|number| *item = number).is_some()
            });
        }
    }

    fn text_columns(&mut self) -> impl Iterator<Item = &mut Vec<(u32, u32)>> {
        self.columns
            .iter_mut()
            .filter_map(|column| if let Column::Texts(cells) = column { Some(cells) } else { None })
    }

    /// The columns that have some value.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Column)> + Clone {
        let named = (0..).zip(&self.columns).map(|(index, column)| (self.names.get(index), column));
        named.filter(|(_, column)| !matches!(column, Column::Texts(cells) if cells.is_empty()))
    }

    /// The names of all columns, even of those without a value.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.names.len() as u32).map(|column| self.names.get(column))
    }

    pub(super) fn name(&self, column: u32) -> &str {
        self.names.get(column)
    }

    /// Lets the column `name` be found as `alias`, unless another has that alias.
    pub(super) fn add_alias(&mut self, alias: &str, name: &str) {
        let column = self.column(name);
        self.aliases.entry(alias.into()).or_insert(column);
    }

    /// A column with some value, by its exact name or an alias.
    fn exact(&self, name: &str) -> Option<u32> {
        let has_values = |&column: &u32| !matches!(&self.columns[column as usize], Column::Texts(cells) if cells.is_empty());
        self.names.find(name).filter(has_values).or_else(|| self.aliases.get(name).copied())
    }

    /// The column's own name, given that, an alias, or anything with the same [`key`].
    pub(super) fn resolve(&self, name: &str) -> Option<&str> {
        let wanted = key(name);
        if let Some(column) = self.exact(name).or_else(|| self.aliases.get(&wanted).copied()) {
            return Some(self.names.get(column));
        }
        let mut names = self.iter().map(|(other, _)| other);
        names.find(|other| !wanted.is_empty() && key(other) == wanted)
    }

    /// Whether `name` is the column that has this alias.
    pub(super) fn has_alias(&self, name: &str, alias: &str) -> bool {
        self.aliases.get(alias).is_some_and(|&column| self.names.get(column) == name)
    }

    /// As [`resolve`](Self::resolve) finds it.
    pub(super) fn find(&self, name: &str) -> Option<&Column> {
        Some(&self.columns[self.exact(self.resolve(name)?)? as usize])
    }

    /// By the exact name of the column, or an alias.
    pub(super) fn text(&self, name: &str, item: usize) -> Option<&str> {
        let column = self.exact(name)?;
        let Column::Texts(cells) = &self.columns[column as usize] else {
            return self.spellings.get(&(column, item)).map(|&text| self.texts.get(text));
        };
        let place = cells.binary_search_by_key(&item, |cell| cell.0 as usize).ok()?;
        Some(self.texts.get(cells[place].1))
    }

    /// The texts of a column that are not blank, each with its item. It is named as for [`text`](Self::text).
    pub(super) fn cells<'a>(
        &'a self,
        name: &str,
    ) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        let cells = match self.exact(name).map(|column| &self.columns[column as usize]) {
            Some(Column::Texts(cells)) => &cells[..],
            _ => &[],
        };
        cells
            .iter()
            .map(|&(item, text)| (item as usize, self.texts.get(text)))
            .filter(|(_, text)| !text.trim_start().is_empty())
    }

    /// Whether a column that a reader parsed has a number that is finite and not 0.
    pub(super) fn has_finite_nonzero(&self, name: &str) -> bool {
        match self.find(name) {
            Some(Column::Numbers(Numbers::Whole(all))) => all.iter().any(|&whole| whole != 0),
            Some(Column::Numbers(Numbers::Real(all))) => {
                all.iter().any(|&real| real != 0.0 && real.is_finite())
            }
            _ => false,
        }
    }

    pub(super) fn holds_numbers(&self, name: &str) -> bool {
        self.holds(name, looks_numeric)
    }

    /// Numbers, or amounts in another form, such as `0:05`, `3 km` or `$4`.
    pub(super) fn holds_amounts(&self, name: &str) -> bool {
        self.holds(name, |text| {
            let bare = text.trim_start_matches(['$', '€', '£', '¥', '[', '~', '-', ' ']);
            looks_numeric(text) || bare.starts_with(|c: char| c.is_ascii_digit())
        })
    }

    /// Whether most of a column's first values are such. A stray word must not hide a column of numbers.
    fn holds(&self, name: &str, accepts: fn(&str) -> bool) -> bool {
        if self
            .exact(name)
            .is_some_and(|it| matches!(self.columns[it as usize], Column::Numbers(_)))
        {
            return true;
        }
        let sample = self.cells(name).filter(|(_, text)| !is_missing(text)).take(100);
        2 * sample.clone().filter(|(_, text)| accepts(text)).count() > sample.count()
    }
}
