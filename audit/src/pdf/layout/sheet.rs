//! The items of a page in the order of drawing, with an index by height.

use std::collections::BTreeSet;
use std::ops::Index;

use super::item::Item;
use crate::pdf::budget::Budget;

/// Each item keeps its place, and one that is put together takes the place of one of its parts.
pub(super) struct Sheet<'b> {
    items: Vec<Option<Item>>,
    /// The baseline of each item in whole points, and its place.
    by_height: BTreeSet<(i32, usize)>,
    pub budget: &'b Budget,
}

impl<'b> Sheet<'b> {
    pub fn new(items: Vec<Item>, budget: &'b Budget) -> Self {
        let keys = items
            .iter()
            .enumerate()
            .map(|(at, item)| (level(item.baseline), at));
        Self {
            by_height: keys.collect(),
            items: items.into_iter().map(Some).collect(),
            budget,
        }
    }

    pub fn get(&self, at: usize) -> Option<&Item> {
        self.items.get(at)?.as_ref()
    }

    /// Removes the item at a place, where there must be one.
    pub fn take(&mut self, at: usize) -> Item {
        let item = self.items[at].take().expect("an item is taken once");
        self.by_height.remove(&(level(item.baseline), at));
        item
    }

    /// Removes the items at some places, and returns them in the order of drawing.
    pub fn take_all(&mut self, mut places: Vec<usize>) -> Vec<Item> {
        places.sort_unstable();
        places.into_iter().map(|at| self.take(at)).collect()
    }

    /// Puts an item in a place that has been emptied.
    pub fn put(&mut self, at: usize, item: Item) {
        self.budget
            .take_steps(item.text.len() + item.scripts.iter().map(String::len).sum::<usize>());
        self.by_height.insert((level(item.baseline), at));
        self.items[at] = Some(item);
    }

    /// The places of the items that pass a test, in the order of drawing.
    pub fn places(&self, test: impl Fn(&Item) -> bool) -> Vec<usize> {
        (0..self.items.len())
            .filter(|&at| self.get(at).is_some_and(&test))
            .collect()
    }

    /// The items whose baselines are between two heights, and perhaps a point beyond.
    pub fn between(&self, low: f32, high: f32) -> impl Iterator<Item = (usize, &Item)> {
        let keys = self
            .by_height
            .range((level(low), 0)..=(level(high).max(level(low)), usize::MAX));
        keys.take_while(|_| self.budget.take_steps(1))
            .map(|&(_, at)| (at, &self[at]))
    }

    /// The items that are drawn after the one at a place, nearest first.
    pub fn after(&self, at: usize) -> impl Iterator<Item = (usize, &Item)> {
        self.present(at + 1..self.items.len())
    }

    /// The items that are drawn before the one at a place, nearest first.
    pub fn before(&self, at: usize) -> impl Iterator<Item = (usize, &Item)> {
        self.present((0..at).rev())
    }

    fn present(&self, places: impl Iterator<Item = usize>) -> impl Iterator<Item = (usize, &Item)> {
        let places = places.take_while(|_| self.budget.take_steps(1));
        places.filter_map(|at| Some((at, self.get(at)?)))
    }

    pub fn into_items(self) -> Vec<Item> {
        self.items.into_iter().flatten().collect()
    }
}

impl Index<usize> for Sheet<'_> {
    type Output = Item;

    fn index(&self, at: usize) -> &Item {
        self.get(at).expect("the item has not been taken")
    }
}

fn level(height: f32) -> i32 {
    height.floor() as i32
}
