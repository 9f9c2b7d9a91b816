//! Generic structs, which get no added bounds.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::flavour::{Connection, Signal, State};
use crate::support::Log;

/// Implements nothing.
struct Bare<'a>(&'a str);

declare! {
    #[signals(on_pushed(T), on_full([u8; N]), on_top() -> Option<T>)]
    struct Stack<'unused, T, Unused: ?Sized = str, const N: usize = 2> {
        signals: StackSignals<'unused, T, Unused, N>,
        unused: PhantomData<&'unused Unused>,
    }
}

impl<T> Stack<'_, T> {
    fn new() -> Self {
        Self { signals: Default::default(), unused: PhantomData }
    }

    fn count_pushes(&self, log: &Log) -> Connection {
        let write = log.writer();
        self.on_pushed().connect(move |_| write("pushed".into()))
    }
}

#[test]
fn a_parameter_need_not_be_static_or_implement_anything() {
    let (local, log) = (String::from("local"), Log::default());
    let stack = Stack::<Bare<'_>>::new();
    let counting = stack.count_pushes(&log);
    let write = log.writer();
    stack.on_pushed().connect(move |item| write(item.0.into()));
    stack.on_top().connect(|| Some(Bare("top")));

    stack.emit().on_pushed(Bare(&local));
    counting.disconnect();
    stack.emitter().clone().on_pushed(Bare(&local));
    assert_eq!(log.take(), ["pushed", "local", "local"]);
    assert_eq!(stack.emit().on_top().remove(0).unwrap().0, "top");
}

#[test]
fn the_generated_types_keep_the_defaults() {
    let stack = Stack::<u8>::new();
    let full = stack.on_full().record();
    let handle: StackEmitter<'_, u8> = stack.emitter();
    handle.on_full([1, 2]);
    assert_eq!(full.take(), [[1, 2]]);
}

#[test]
fn a_lifetime_that_no_signal_uses_stays_covariant() {
    fn shorten<'short>(stack: Stack<'static, u8>) -> Stack<'short, u8> {
        stack
    }
    assert!(!shorten(Stack::new()).on_pushed().has_listeners());
}

#[test]
fn listeners_may_keep_what_has_the_structs_lifetime() {
    declare! {
        #[signals(on_word(&'a str) -> &'a str, on_items(Vec<&'a T>, &T) -> usize)]
        struct Lexer<'a, T: ?Sized> { signals: LexerSignals<'a, T>, source: &'a T }
    }
    let source = String::from("one two");
    let lexer = Lexer { signals: LexerSignals::new(), source: source.as_str() };
    lexer.on_word().connect(|word| &word[..3]);
    lexer.on_items().connect(|items, one| items[0].len() + one.len());
    assert_eq!(lexer.emit().on_word(lexer.source), ["one"]);
    assert_eq!(lexer.emit().on_items(vec![lexer.source], "x"), [8]);
}

#[test]
fn self_means_the_struct_at_any_depth() {
    trait Keyed {
        type Id;
    }
    declare! {
        #[signals(on_split(Vec<Self>, <Self as Keyed>::Id) -> Option<Self>, on_item(I::Item))]
        struct Node<I: Iterator> where I::Item: Debug, Self: Keyed {
            signals: NodeSignals<I>,
            items: I,
        }
    }
    impl<I: Iterator<Item: Debug>> Keyed for Node<I> {
        type Id = u8;
    }
    let node = |items| Node { signals: NodeSignals::new(), items };
    let root = node(0..1);
    let items = root.on_item().record();
    root.on_split().connect(move |parts, id| Some(node(parts[0].items.end..*id)));
    assert_eq!(root.emit().on_split(vec![node(0..2)], 5).remove(0).unwrap().items, 2..5);
    root.emit().on_item(9);
    assert_eq!(items.take(), [9]);
}

#[test]
fn self_works_in_a_length_and_in_a_state() {
    declare! {
        #[signals(on_row([u8; Self::WIDTH]))]
        #[derive(Default)]
        struct Tree { signals: TreeSignals, #[signals(state)] children: State<Vec<Self>> }
    }
    impl Tree {
        const WIDTH: usize = 2;
    }
    let tree = Tree::default();
    let rows = tree.on_row().record();
    tree.emit().on_row([1, 2]);
    tree.children.set(vec![Tree::default()]);
    assert_eq!((rows.take(), tree.children().with(Vec::len)), (vec![[1, 2]], 1));
}

#[test]
fn an_unsized_last_field_stays_last() {
    declare! {
        #[signals(on_read(u8))]
        struct Tail<T> where T: ?Sized { signals: TailSignals<T>, tail: T }
    }
    fn has_listeners<T: ?Sized>(tail: &Tail<T>) -> bool {
        tail.on_read().has_listeners()
    }
    let tail = Tail { signals: TailSignals::new(), tail: 1 };
    tail.on_read().connect(|_| ());
    assert!(has_listeners(&tail) && tail.tail == 1);
}

#[test]
fn a_trait_exposes_the_signal_of_a_generic_struct() {
    trait Source<T> {
        fn changed(&self) -> &Signal<fn(&T)>;
    }
    impl<T> Source<T> for Stack<'_, T> {
        fn changed(&self) -> &Signal<fn(&T)> {
            self.on_pushed()
        }
    }
    let stack = Stack::<u8>::new();
    let changes = (&stack as &dyn Source<u8>).changed().record();
    stack.emit().on_pushed(1);
    assert_eq!(changes.take(), [1]);
}
