//! How much work the index does, counted in looks at the row.

use std::cell::Cell;
use std::collections::VecDeque;

use super::*;

/// Slots in a row, and a count of how often one was looked at.
#[derive(Default)]
struct Counted {
    slots: Vec<Option<u32>>,
    runs: Vec<usize>,
    looks: Cell<usize>,
}

impl Positions for Counted {
    fn len(&self) -> usize {
        self.slots.len()
    }

    fn slot_at(&self, position: usize) -> Option<u32> {
        self.looks.set(self.looks.get() + 1);
        self.slots[position]
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.slots.swap(a, b);
        self.runs.swap(a, b);
    }

    fn resize(&mut self, len: usize) {
        self.slots.resize(len, None);
        self.runs.resize(len, 0);
    }

    fn run_at(&self, position: usize) -> usize {
        self.runs[position]
    }

    fn set_run(&mut self, position: usize, run: usize) {
        assert_eq!(self.slots[position], None);
        self.runs[position] = run;
    }
}

fn add(index: &mut Table, row: &mut Counted, rank: Rank) -> Key {
    let key = index.reserve(row, Some(Rules { rank, ..Rules::default() })).unwrap();
    let position = index.position(key).unwrap();
    row.resize(row.len().max(position + 1));
    assert_eq!(row.slots[position].replace(key.slot), None);
    row.runs[position] = 0;
    key
}

fn remove(index: &mut Table, row: &mut Counted, key: Key) {
    let position = index.position(key).unwrap();
    row.slots[position] = None;
    index.release(key.slot);
    index.note_vacancy(row, position);
    if index.is_sparse(row.len()) {
        index.compact(row);
    }
}

/// The listeners that an emit finds, each with the number of steps that it took to get there.
fn walk(row: &Counted) -> impl Iterator<Item = (u32, usize)> {
    let step = |&position: &usize| Some(position + row.runs.get(position)?.max(&1));
    let positions = std::iter::successors(Some(0), step).enumerate();
    positions.filter_map(|(steps, position)| Some(((*row.slots.get(position)?)?, steps)))
}

#[test]
fn churn_takes_constant_work_and_bounded_room_with_any_tail() {
    const ROUNDS: usize = 10_000;
    for (plain, last) in [(1_000, 0), (1_000, 1), (1_000, 1_000), (0, 1_000)] {
        let (mut index, mut row) = (Table::new(0), Counted::default());
        let mut keys: VecDeque<Key> =
            (0..plain).map(|_| add(&mut index, &mut row, Rank::Plain)).collect();
        for _ in 0..last {
            add(&mut index, &mut row, Rank::Last);
        }
        for _ in 0..ROUNDS {
            keys.push_back(add(&mut index, &mut row, Rank::Plain));
            remove(&mut index, &mut row, keys.pop_front().unwrap());
            assert!(row.len() <= 3 * index.len());
        }
        assert!(row.looks.get() < 10 * ROUNDS, "{plain} and {last}: {:?}", row.looks);
    }
}

#[test]
fn an_emit_skips_the_listeners_that_have_left_in_a_few_steps() {
    for rank in [Rank::First, Rank::Plain, Rank::Last] {
        let (mut index, mut row) = (Table::new(0), Counted::default());
        add(&mut index, &mut row, Rank::First);
        let keys: Vec<Key> = (0..3_000).map(|_| add(&mut index, &mut row, rank)).collect();
        index.prepare_emit(&mut row);
        // Behind a long tail, this leaves a long gap.
        let plain = add(&mut index, &mut row, Rank::Plain);
        remove(&mut index, &mut row, plain);
        for key in keys {
            index.prepare_emit(&mut row);
            let (slot, steps) = walk(&row).nth(1).unwrap();
            assert!(slot == key.slot && steps <= SHORT_RUN / 2, "{rank:?}: {steps}");
            remove(&mut index, &mut row, key);
        }
        assert!(row.looks.get() < 20 * 3_000, "{rank:?}: {:?}", row.looks);
    }
}

#[test]
fn an_emit_that_skips_runs_misses_no_listener() {
    let (mut index, mut row, mut keys) = (Table::new(0), Counted::default(), Vec::new());
    for round in 0..6_000_usize {
        let rank = if round % 7 < 3 { Rank::Last } else { Rank::Plain };
        keys.push(add(&mut index, &mut row, rank));
        if round % 40 == 0 && keys.len() > 200 {
            let start = round * 7_919 % (keys.len() - 39);
            keys.drain(start..start + 40).for_each(|key| remove(&mut index, &mut row, key));
        }
        index.prepare_emit(&mut row);
        assert_eq!(walk(&row).count(), keys.len());
    }
}
