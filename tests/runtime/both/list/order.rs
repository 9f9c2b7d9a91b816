//! The order that `listen()` asks for.

use proptest::prelude::*;
use proptest::{collection, option};

use super::*;
use crate::support::{Log, seeded};

type Names = Emitter<fn() -> &'static str>;

/// Connects a listener that replies with its name, under some rules.
macro_rules! add {
    ($emitter:ident, $name:literal $(, $rule:ident($($id:literal)?))*) => {
        observe(&$emitter).listen()$(.$rule($($id)?))*.connect(|| $name)
    };
}

#[test]
fn first_and_last_outrank_earlier_and_later_plain_listeners() -> Result<(), OrderError> {
    let emitter = Names::new();
    add!(emitter, "a")?;
    add!(emitter, "y", last())?;
    add!(emitter, "1", first())?;
    add!(emitter, "b", id("b"))?;
    add!(emitter, "z", last())?;
    add!(emitter, "2", first())?;
    observe(&emitter).connect(|| "c");
    assert_eq!(emitter.collect().concat(), "12abcyz");
    Ok(())
}

#[test]
fn before_and_after_name_existing_listeners() -> Result<(), OrderError> {
    let emitter = Names::new();
    add!(emitter, "a", id("a"))?;
    add!(emitter, "c", id("c"))?;
    add!(emitter, "b", after("a"), before("c"))?;
    add!(emitter, "0", before("c"), before("a"))?;
    assert_eq!(emitter.collect().concat(), "0abc");
    Ok(())
}

#[test]
fn an_id_may_be_named_before_its_listener_exists() -> Result<(), OrderError> {
    let emitter = Names::new();
    add!(emitter, "c", after("b"))?;
    add!(emitter, "a", before("b"))?;
    assert_eq!(emitter.collect().concat(), "ca");
    add!(emitter, "b", id("b"))?;
    assert_eq!(emitter.collect().concat(), "abc");
    Ok(())
}

#[test]
fn before_and_after_outrank_first_and_last() -> Result<(), OrderError> {
    let emitter = Names::new();
    add!(emitter, "b", id("first"), first())?;
    add!(emitter, "d", id("last"), last())?;
    add!(emitter, "e", after("last"))?;
    add!(emitter, "a", before("first"))?;
    add!(emitter, "c")?;
    assert_eq!(emitter.collect().concat(), "abcde");
    Ok(())
}

#[test]
fn a_last_listener_is_last_again_once_its_target_has_gone() -> Result<(), OrderError> {
    let emitter = Names::new();
    let target = add!(emitter, "t", id("target"))?;
    add!(emitter, "a")?;
    add!(emitter, "z", last(), before("target"))?;
    assert_eq!(emitter.collect().concat(), "zta");
    target.disconnect();
    assert_eq!(emitter.collect().concat(), "az");
    add!(emitter, "b")?;
    assert_eq!(emitter.collect().concat(), "abz");
    Ok(())
}

#[test]
fn a_duplicate_id_is_refused_until_its_holder_is_gone() -> Result<(), OrderError> {
    let emitter = Names::new();
    let holder = add!(emitter, "a", id("x"))?;
    let error = add!(emitter, "b", id("x")).unwrap_err();
    assert_eq!(error, OrderError::DuplicateId("x".into()));
    assert!(error.to_string().contains("\"x\""));
    assert_eq!(emitter.collect(), ["a"]);
    holder.disconnect();
    add!(emitter, "c", id("x"))?;
    assert_eq!(emitter.collect(), ["c"]);
    Ok(())
}

#[test]
fn a_weak_listener_whose_target_is_gone_holds_no_id() -> Result<(), OrderError> {
    let emitter = Names::new();
    observe(&emitter).listen().id("x").connect_weak(&Ptr::new(()), |()| "gone")?;
    add!(emitter, "new", id("x"))?;
    assert_eq!(emitter.collect(), ["new"]);
    Ok(())
}

#[test]
fn a_cycle_is_refused_and_changes_nothing() -> Result<(), OrderError> {
    let emitter = Names::new();
    add!(emitter, "a", id("a"), before("b"))?;
    add!(emitter, "b", id("b"), before("c"))?;
    add!(emitter, "-", id("bystander"), after("b"))?;
    let Err(OrderError::Cycle(mut ids)) = add!(emitter, "!", id("c"), before("a")) else {
        panic!("the cycle was not found");
    };
    ids.sort();
    assert_eq!(ids, ["a", "b", "c"]);
    assert!(matches!(add!(emitter, "!", id("s"), after("s")), Err(OrderError::Cycle(_))));
    add!(emitter, "c", id("c"))?;
    assert_eq!(emitter.collect().concat(), "ab-c");
    Ok(())
}

#[test]
fn a_once_listener_connects_itself_again_under_its_id() {
    fn arm(emitter: &Ptr<Emitter<fn(&u32)>>, log: Log<u32>) {
        let weak = Ptr::downgrade(emitter);
        let listener = move |n: &u32| {
            log.push(*n);
            arm(&weak.upgrade().unwrap(), log);
        };
        observe(emitter).listen().id("x").connect_once(listener).unwrap();
    }
    let (emitter, log) = (Ptr::new(Emitter::new()), Log::new());
    arm(&emitter, log.clone());
    (1..=3).for_each(|n| emitter.emit(&n));
    assert_eq!(log.take(), [1, 2, 3]);
}

#[test]
fn the_builder_ends_in_any_connect_method() -> Result<(), OrderError> {
    let (emitter, target) = (Names::new(), Ptr::new("weak"));
    let listen = || observe(&emitter).listen();
    listen().last().once().connect_weak(&target, |name| *name)?;
    listen().once().connect_with_handle(|own| if own.is_connected() { "on" } else { "off" })?;
    listen().first().once().connect_once(|| "once")?;
    assert_eq!(emitter.collect(), ["once", "off", "weak"]);
    assert_eq!(observe(&emitter).listener_count(), 0);
    Ok(())
}

#[test]
fn before_puts_a_listener_directly_ahead_of_its_target_in_a_list_of_any_length() {
    for others in [0, 200] {
        let emitter = Names::new();
        (0..others).for_each(|_| drop(add!(emitter, "", first())));
        add!(emitter, "t", id("t")).unwrap();
        add!(emitter, "p", id("p"), before("t")).unwrap();
        add!(emitter, "q", before("t")).unwrap();
        add!(emitter, "r", before("p")).unwrap();
        assert_eq!(emitter.collect().concat(), "rpqt");
    }
}

#[derive(Clone, Debug)]
struct Wish {
    id: Option<u8>,
    before: Option<u8>,
    after: Option<u8>,
    /// -1 is `first`, and 1 is `last`.
    rank: i8,
}

impl Wish {
    fn must_precede(&self, other: &Self) -> bool {
        (self.before.is_some() && self.before == other.id)
            || (other.after.is_some() && other.after == self.id)
    }

    fn connect(
        &self,
        emitter: &Emitter<fn() -> usize>,
        n: usize,
    ) -> Result<Connection, OrderError> {
        let mut listen = match self.rank {
            -1 => observe(emitter).listen().first(),
            0 => observe(emitter).listen(),
            _ => observe(emitter).listen().last(),
        };
        if let Some(id) = self.id {
            listen = listen.id(id.to_string());
        }
        if let Some(id) = self.before {
            listen = listen.before(id.to_string());
        }
        if let Some(id) = self.after {
            listen = listen.after(id.to_string());
        }
        listen.connect(move || n)
    }
}

/// Each step connects a listener, and may then disconnect one.
fn steps() -> impl Strategy<Value = Vec<(Wish, Option<usize>)>> {
    let id = |chance| option::weighted(chance, 0..5_u8);
    let wish = (id(0.5), id(0.25), id(0.25), -1..=1_i8)
        .prop_map(|(id, before, after, rank)| Wish { id, before, after, rank });
    collection::vec((wish, option::weighted(0.35, 0..16_usize)), 1..16)
}

/// Whether `new` would close a cycle among listeners that have none.
fn closes_cycle<'a>(new: &'a Wish, mut unseen: Vec<&'a Wish>) -> bool {
    let mut later = vec![new];
    while let Some(wish) = later.pop() {
        if wish.must_precede(new) {
            return true;
        }
        later.extend(unseen.extract_if(.., |other| wish.must_precede(other)));
    }
    false
}

/// So many connects with no emit between them that they share a sort.
fn long_steps() -> impl Strategy<Value = Vec<(Wish, Option<usize>)>> {
    let id = |chance| option::weighted(chance, 0..150_u8);
    let wish = (id(0.6), id(0.7), id(0.7), -1..=1_i8).prop_map(|(id, before, after, rank)| Wish {
        id,
        before,
        after,
        rank,
    });
    collection::vec((wish, option::weighted(0.2, 0..200_usize)), 300..400)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: seeded().cases / 50, ..seeded() })]

    #[test]
    fn a_long_list_refuses_exactly_the_cycles_and_keeps_every_rule(steps in long_steps()) {
        let emitter = Emitter::new();
        let mut live: Vec<(usize, Connection)> = Vec::new();
        for (new, (wish, victim)) in steps.iter().enumerate() {
            let others: Vec<&Wish> = live.iter().map(|(n, _)| &steps[*n].0).collect();
            let is_duplicate = wish.id.is_some() && others.iter().any(|other| other.id == wish.id);
            let outcome = wish.connect(&emitter, new);
            prop_assert_eq!(outcome.is_err(), is_duplicate || closes_cycle(wish, others));
            live.extend(outcome.map(|connection| (new, connection)));
            if let Some(victim) = victim.filter(|_| !live.is_empty()) {
                live.remove(victim % live.len()).1.disconnect();
            }
        }
        let mut order = emitter.collect();
        for (position, &early) in order.iter().enumerate() {
            prop_assert!(!order[position..].iter().any(|&late| steps[late].0.must_precede(&steps[early].0)));
        }
        order.sort_unstable();
        prop_assert_eq!(order, Vec::from_iter(live.iter().map(|(n, _)| *n)));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_rule_holds_and_the_rest_keep_their_order(steps in steps()) {
        let emitter = Emitter::new();
        let mut live: Vec<(usize, Connection)> = Vec::new();
        // Listeners that a `before` or an `after` has ever tied to another.
        let mut tied = vec![false; steps.len()];
        for (new, (wish, victim)) in steps.iter().enumerate() {
            let others: Vec<&Wish> = live.iter().map(|(n, _)| &steps[*n].0).collect();
            let is_duplicate = wish.id.is_some() && others.iter().any(|other| other.id == wish.id);
            let is_cycle = closes_cycle(wish, others);
            match wish.connect(&emitter, new) {
                Ok(connection) => {
                    prop_assert!(!is_duplicate && !is_cycle);
                    live.push((new, connection));
                }
                Err(OrderError::DuplicateId(_)) => prop_assert!(is_duplicate),
                Err(_) => prop_assert!(is_cycle),
            }
            for (a, b) in live.iter().flat_map(|a| live.iter().map(move |b| (a.0, b.0))) {
                if steps[a].0.must_precede(&steps[b].0) {
                    (tied[a], tied[b]) = (true, true);
                }
            }
            if let Some(victim) = victim.filter(|_| !live.is_empty()) {
                live.remove(victim % live.len()).1.disconnect();
            }

            let mut order = emitter.collect();
            for (position, &early) in order.iter().enumerate() {
                for &late in &order[position + 1..] {
                    prop_assert!(!steps[late].0.must_precede(&steps[early].0), "{order:?}");
                }
            }
            let free = order.iter().filter(|n| !tied[**n]);
            prop_assert!(free.is_sorted_by_key(|n| (steps[*n].0.rank, *n)), "{order:?}");
            order.sort_unstable();
            prop_assert_eq!(order, Vec::from_iter(live.iter().map(|(n, _)| *n)));
        }
    }
}
