//! Random changes, made to a list and to a plain `Vec`, and replayed by every listener.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::support::{fail, seeded};

#[derive(Clone, Debug)]
enum Step {
    Push(u32),
    Pop,
    Insert(usize, u32),
    Remove(usize),
    Set(usize, u32),
    Update(usize),
    Extend(Vec<u32>),
    Splice(usize, usize, Vec<u32>),
    Replace(Vec<u32>),
    Retain(u32),
    Clear,
    Connect {
        is_immediate: bool,
    },
    Panic,
    Batch(Vec<Step>),
    WhileLent(Vec<Step>),
    /// The next listener to be called takes these steps.
    InListener(Vec<Step>),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let (item, index) = (|| 0..100_u32, || 0..6_usize);
    let items = || vec(item(), 0..5);
    let plain = prop_oneof![
        item().prop_map(Step::Push),
        Just(Step::Pop),
        (index(), item()).prop_map(|(index, item)| Step::Insert(index, item)),
        index().prop_map(Step::Remove),
        (index(), item()).prop_map(|(index, item)| Step::Set(index, item)),
        index().prop_map(Step::Update),
        items().prop_map(Step::Extend),
        (index(), 0..3_usize, items()).prop_map(|(at, len, new)| Step::Splice(at, at + len, new)),
        items().prop_map(Step::Replace),
        (2..4_u32).prop_map(Step::Retain),
        Just(Step::Clear),
        any::<bool>().prop_map(|is_immediate| Step::Connect { is_immediate }),
        Just(Step::Panic),
    ];
    let step = plain.prop_recursive(3, 20, 4, |step| {
        let steps = vec(step, 0..5);
        prop_oneof![
            steps.clone().prop_map(Step::Batch),
            steps.clone().prop_map(Step::WhileLent),
            steps.prop_map(Step::InListener),
        ]
    });
    vec(step, 0..20)
}

type Shared<T> = Arc<Mutex<T>>;

#[derive(Clone)]
struct World {
    list: WeakStateVec<u32>,
    reader: flavour::VecReader<u32>,
    total: flavour::Computed<u32>,
    plain: Shared<Vec<u32>>,
    /// Each listener's copy, unless it was disconnected by a panic in its first call.
    copies: Shared<Vec<Shared<Vec<u32>>>>,
    scripts: Shared<VecDeque<Vec<Step>>>,
    /// A failed assertion would pass for one of the planned panics.
    faults: Log<String>,
}

impl World {
    fn expect(&self, holds: bool, what: &str) {
        _ = (!holds).then(|| self.faults.push(what.to_owned()));
    }

    /// Changes the plain `Vec` as the list is about to be, if the range is within it.
    fn plan(&self, start: usize, end: usize, added: &[u32]) -> Option<Vec<u32>> {
        let mut plain = self.plain.lock().unwrap();
        (end <= plain.len()).then(|| plain.splice(start..end, added.to_vec()).collect())
    }

    fn run(&self, steps: &[Step]) {
        steps.iter().for_each(|step| self.step(step));
    }

    fn step(&self, step: &Step) {
        let (list, before) = (&self.list, self.plain.lock().unwrap().clone());
        self.expect(self.reader.to_vec() == before, "a change is stored at once");
        self.expect(self.total.get() == before.iter().sum::<u32>(), "a dependant is fresh");
        let len = before.len();
        let change = |start, end, added: &[u32], call: &dyn Fn(Option<u32>)| {
            if let Some(removed) = self.plan(start, end, added) {
                call(removed.first().copied());
            }
        };
        match *step {
            Step::Push(item) => change(len, len, &[item], &|_| list.push(item)),
            Step::Pop => {
                change(len.max(1) - 1, len, &[], &|last| self.expect(list.pop() == last, "pop"));
            }
            Step::Insert(at, item) => change(at, at, &[item], &|_| list.insert(at, item)),
            Step::Remove(at) => {
                change(at, at + 1, &[], &|item| self.expect(list.remove(at) == item, "remove"));
            }
            Step::Set(at, item) => change(at, at + 1, &[item], &|_| list.set(at, item)),
            Step::Update(at) => {
                let next = before.get(at).map_or(0, |item| item + 1);
                change(at, at + 1, &[next], &|_| _ = list.update(at, |item| *item += 1));
            }
            Step::Extend(ref new) => change(len, len, new, &|_| list.extend(new.clone())),
            Step::Splice(at, end, ref new) => {
                change(at, end, new, &|_| list.splice(at..end, new.clone()));
            }
            Step::Replace(ref new) => change(0, len, new, &|_| list.replace(new.clone())),
            Step::Retain(divisor) => {
                self.plain.lock().unwrap().retain(|item| item % divisor != 0);
                list.retain(|item| item % divisor != 0);
            }
            Step::Clear => change(0, len, &[], &|_| list.clear()),
            Step::Connect { is_immediate } => self.connect(is_immediate, before),
            Step::Panic => fail("planned"),
            Step::Batch(ref steps) => batch(|| self.run(steps)),
            Step::WhileLent(ref steps) => self.reader.with(|lent| {
                self.run(steps);
                self.expect(lent == before, "lent items stay as they are");
            }),
            Step::InListener(ref steps) => self.scripts.lock().unwrap().push_back(steps.clone()),
        }
    }

    fn connect(&self, is_immediate: bool, items: Vec<u32>) {
        let copy = Arc::new(Mutex::new(if is_immediate { Vec::new() } else { items }));
        let (world, own) = (self.clone(), copy.clone());
        let listener = move |at: &usize, removed: &[u32], added: &[u32]| {
            let (mut copy, range) = (own.lock().unwrap(), *at..at + removed.len());
            world.expect(copy.get(range.clone()) == Some(removed), "a splice fits the copy");
            copy.splice(range, added.to_vec());
            drop(copy);
            let script = world.scripts.lock().unwrap().pop_front();
            world.run(&script.unwrap_or_default());
        };
        if is_immediate {
            self.reader.connect_immediately(listener);
        } else {
            self.reader.connect(listener);
        }
        self.copies.lock().unwrap().push(copy);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn replaying_the_splices_gives_the_list(steps in steps(), listeners in 0..3) {
        let list = list(&[1, 2, 3]);
        let world = World {
            list: list.downgrade(),
            reader: list.reader(),
            total: list.map(|items| items.iter().sum()),
            plain: Arc::new(list.to_vec().into()),
            copies: Shared::default(),
            scripts: Shared::default(),
            faults: Log::new(),
        };
        (0..listeners).for_each(|_| world.connect(false, list.to_vec()));
        for step in &steps {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| world.step(step))) {
                prop_assert_eq!(panic.downcast_ref(), Some(&"planned"));
            }
            let plain = world.plain.lock().unwrap().clone();
            prop_assert_eq!((world.faults.take(), &list.to_vec()), (vec![], &plain));
            for copy in &*world.copies.lock().unwrap() {
                prop_assert_eq!(&*copy.lock().unwrap(), &plain);
            }
        }
    }
}
