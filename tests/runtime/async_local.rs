//! The async listeners that only the default flavour takes.

use std::cell::Cell;
use std::rc::Rc;

use futures::executor::block_on;
use signals_runtime::signals;

use crate::support::pause;

#[signals(async on_added(Rc<u32>) -> u32)]
#[derive(Default)]
struct Till {}

#[test]
fn a_listener_is_neither_clone_nor_send_and_keeps_its_captures() {
    struct Total(Cell<u32>);

    fn listen(till: &Till, listener: impl AsyncFn(&Rc<u32>) -> u32 + 'static) {
        till.on_added().connect(listener);
    }

    let (till, total) = (Till::default(), Total(Cell::new(0)));
    listen(&till, async move |amount| {
        let Total(sum) = &total;
        pause().await;
        sum.set(sum.get() + **amount);
        sum.get()
    });
    assert_eq!(block_on(till.emit().on_added(Rc::new(2))), [2]);
    assert_eq!(block_on(till.emit().on_added(Rc::new(3))), [5]);
}
