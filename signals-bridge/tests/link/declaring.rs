//! Every kind of declaration travels, and its expansion fires no lint.

#![forbid(
    dead_code,
    unused_variables,
    unused_mut,
    unreachable_code,
    missing_debug_implementations,
    non_snake_case,
    private_interfaces
)]
#![deny(clippy::pedantic, missing_docs, deprecated)]

use std::{borrow::Cow, marker::PhantomData, ops::ControlFlow, path::Path};

use serde::{Deserialize, Serialize};
use signals_bridge::{Error, Link, port::pair};
use signals_runtime::{Signals, State, signals, sync};
use tokio::task::spawn_local;

use crate::support::run;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    x: i32,
    y: i32,
}

/// Has none of serde's traits.
#[derive(Debug)]
pub(crate) struct Cursor;

#[signals(
    remote,
    closed(),
    moved(to: Point, label: &str),
    listed(&[u8], &Path, &Point),
    typed(Cow<'_, str>),
    r#type(u8),
    #[cfg(test)]
    tested(u8),
    #[cfg(not(test))]
    tested(Missing),
    #[deprecated]
    old(u8),
    pub(crate) drawn(&mut Cursor),
    validate(text: &str) -> bool,
    key(char) -> ControlFlow<String>,
)]
#[derive(Debug, Default)]
pub struct Editor {
    #[signals(state)]
    zoom: State<f32>,
    #[cfg(not(test))]
    #[signals(state)]
    absent: State<Missing>,
}

#[test]
fn signals_states_and_requests_reach_the_mirror() {
    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        let editor = Editor::default();
        editor.zoom.set(1.5);
        owner.export(&editor).unwrap();
        let link = owner.handle();
        let owner = spawn_local(owner.run());

        let mirror: EditorMirror = observer.mirror().await.unwrap();
        assert_eq!(mirror.zoom().get().to_bits(), 1.5f32.to_bits());
        let (closed, moved) = (mirror.closed().record(), mirror.moved().record());
        let (listed, zoom) = (mirror.listed().record(), mirror.zoom().record());
        let (kind, tested) = (mirror.r#type().record(), mirror.tested().record());
        let typed = signals_runtime::Emitter::<fn(&str)>::new();
        let (texts, forward) = (typed.signal().record(), typed.downgrade());
        mirror.typed().connect(move |text| forward.emit(text));
        mirror.validate().connect(str::is_empty);
        mirror.validate().connect(|text| text.len() < 3);
        mirror.key().connect(|key| match key {
            'q' => ControlFlow::Break("quit".into()),
            _ => ControlFlow::Continue(()),
        });
        let observer = spawn_local(observer.run());

        let point = Point { x: 1, y: -2 };
        editor.emit().moved(point.clone(), "a \"b\"\n");
        editor.emit().listed(&[1, 2], Path::new("a/b"), &point);
        editor.emit().typed("é".into());
        editor.emit().r#type(1);
        editor.emit().tested(2);
        editor.emit().old(3);
        editor.emit().drawn(&mut Cursor);
        editor.zoom.set(0.1);
        editor.emit().closed();
        let ask = editor.ask(&link);
        assert_eq!(ask.validate("ab").await.unwrap(), [false, true]);
        assert_eq!(ask.key('q').await.unwrap(), ControlFlow::Break("quit".into()));
        assert_eq!(ask.key('a').await.unwrap(), ControlFlow::Continue(()));
        drop(editor);
        owner.await.unwrap().unwrap();
        observer.await.unwrap().unwrap();

        assert_eq!(moved.take(), [(point.clone(), "a \"b\"\n".into())]);
        assert_eq!(listed.take(), [(vec![1, 2], "a/b".into(), point)]);
        assert_eq!(texts.take(), ["é"]);
        assert_eq!((kind.take(), tested.take(), closed.take()), (vec![1], vec![2], vec![()]));
        assert_eq!(zoom.take(), [0.1]);
    });
}

#[signals(sync, remote, stepped(u64), confirm(u64) -> bool)]
#[derive(Debug, Default)]
pub struct Worker {
    #[signals(state)]
    status: sync::State<String>,
}

#[test]
fn a_sync_link_runs_on_another_thread() {
    let (near, far) = pair();
    let worker = Worker::default();
    let mut owner = signals_bridge::sync::Link::new(near);
    owner.export(&worker).unwrap();
    let link = owner.handle();
    let owner = owner.run();
    let owner = std::thread::spawn(|| run(owner));

    let mut observer = signals_bridge::sync::Link::new(far);
    let mirror: WorkerMirror = run(observer.mirror()).unwrap();
    let steps = mirror.stepped().record();
    mirror.confirm().connect(|step| *step == 999);
    let observer = observer.run();
    let observer = std::thread::spawn(|| run(observer));

    (0..1000).for_each(|step| worker.emit().stepped(step));
    worker.status.set("done".into());
    assert_eq!(run(worker.ask(&link).confirm(999)).unwrap(), [true]);
    assert_eq!(mirror.status().get(), "done");
    assert!(steps.take().into_iter().eq(0..1000));
    drop(worker);
    owner.join().unwrap().unwrap();
    observer.join().unwrap().unwrap();
}

#[derive(Debug, Signals)]
#[signals(remote, pushed(T), all(&[T]), choose(Vec<T>) -> Option<T>, #[cfg(test)] popped(T))]
pub struct Stack<'a, T, Unsent = (), const N: usize = 2> {
    #[signals(state)]
    top: State<Option<T>>,
    events: StackSignals<'a, T, Unsent, N>,
    unsent: PhantomData<&'a Unsent>,
}

#[test]
fn a_generic_struct_needs_serde_only_for_what_travels() -> Result<(), Error> {
    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        let (top, events) = (State::new(Some(7)), StackSignals::new());
        let stack: Stack<'_, u8, std::time::Instant> = Stack { top, events, unsent: PhantomData };
        owner.export(&stack)?;
        stack.emit().all(&[1, 2]);
        let choice = stack.ask(&owner.handle()).choose(vec![3, 4]);
        spawn_local(owner.run());

        let mirror: StackMirror<'_, u8, std::time::Instant> = observer.mirror().await?;
        let all = mirror.all().record();
        mirror.choose().connect(|items| items.last().copied());
        spawn_local(observer.run());
        assert_eq!(choice.await?, [Some(4)]);
        assert_eq!((mirror.top().get(), all.take()), (Some(7), vec![vec![1, 2]]));
        Ok(())
    })
}

#[signals(remote)]
#[derive(Debug)]
pub struct Thermometer {
    #[signals(state)]
    degrees: State<i8>,
}

#[test]
fn a_struct_with_states_alone_travels() -> Result<(), Error> {
    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        let thermometer = Thermometer { degrees: State::new(-3) };
        owner.export(&thermometer)?;
        spawn_local(owner.run());
        assert_eq!(observer.mirror::<ThermometerMirror>().await?.degrees().get(), -3);
        Ok(())
    })
}

mod renamed {
    pub use signals_bridge as bridge;
    pub use signals_runtime as runtime;
}

macro_rules! declare {
    ($name:ident, $signal:ident($($argument:ident: $ty:ty),*)) => {
        #[signals(crate = "renamed::runtime", remote = "renamed::bridge", $signal($($argument: $ty),*) -> u8)]
        #[derive(Debug, Default)]
        pub struct $name {}
    };
}

#[test]
fn it_works_renamed_from_a_macro_and_beside_clashing_names() {
    #[derive(Debug)]
    struct Vec;
    #[derive(Debug)]
    struct Result;
    declare!(Door, knock(frame: &str, call: u8, link: u8));

    assert_eq!(format!("{Vec:?} {Result:?}"), "Vec Result");
    run(async {
        let door = Door::default();
        let (mirror, link) = crate::joined::<DoorMirror>(&door).await.unwrap();
        mirror.knock().connect(|_, call, link| call - link);
        assert_eq!(door.ask(&link).knock("", 5, 2).await.unwrap(), [3]);
    });
}

#[signals(remote, ended())]
struct OnlyMirrored {
    #[signals(state)]
    volume: State<f64>,
}

#[test]
fn a_struct_that_is_only_mirrored_is_not_dead_code() {
    run(async {
        let player = crate::Player::default();
        let (mirror, _) = crate::joined::<OnlyMirroredMirror>(&player).await.unwrap();
        player.emit().ended();
        assert_eq!(mirror.ended().next().await, Some(()));
    });
}
