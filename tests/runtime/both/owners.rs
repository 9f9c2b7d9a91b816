//! Signals in declared structs: generic ones, and owners behind a `RefCell`.

use std::cell::RefCell;
use std::rc::Rc;

use super::flavour::Inbox;
use crate::support::{Log, Tokens, keep, with};

declare! { (on_item(&T)) struct Feed<T> { item: T } }

declare! { (on_changed(&Self), on_counted(u32)) #[derive(Default)] struct Counter { count: u32 } }

impl Counter {
    fn increment(&mut self) {
        self.count += 1;
        self.emit().on_changed(self);
        self.emit().on_counted(self.count);
    }
}

#[test]
fn a_connection_outlives_what_the_arguments_borrow() {
    let (log, tokens) = (Log::new(), Tokens::default());
    let connection = {
        let text = String::from("borrowed");
        let feed = Feed { item: text.as_str(), signals: Default::default() };
        let token = tokens.token();
        let connection = feed.on_item().connect(with!([log] move |item: &&str| {
            keep(&token);
            log.push(item.len());
        }));
        feed.emit().on_item(&feed.item);
        assert!(connection.is_connected());
        connection
    };
    assert_eq!(log.take(), [8]);
    assert_eq!((connection.is_connected(), tokens.alive()), (false, 0));
    connection.disconnect();
}

#[test]
fn a_listener_reads_a_mutably_borrowed_owner_through_its_argument() {
    let (counter, log) = (Rc::new(RefCell::new(Counter::default())), Log::new());
    let read = with!([log] move |counter: &Counter| log.push(counter.count));
    counter.borrow().on_changed().connect(read);
    counter.borrow_mut().increment();
    assert_eq!(log.take(), [1]);
}

#[test]
fn a_queued_listener_borrows_the_owner_afterwards() {
    let (counter, inbox) = (Rc::new(RefCell::new(Counter::default())), Inbox::<Vec<u32>>::new());
    let owner = Rc::clone(&counter);
    counter
        .borrow()
        .on_counted()
        .connect_queued(&inbox, move |seen, _| seen.push(owner.borrow().count));
    counter.borrow_mut().increment();
    let mut seen = Vec::new();
    inbox.drain(&mut seen);
    assert_eq!(seen, [1]);
}
