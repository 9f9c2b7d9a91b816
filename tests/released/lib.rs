//! Uses each entry form and option of the released macro, which cargo-semver-checks cannot see.
//!
//! This file is never edited, and `.ci/semver` holds its checksum. If it fails, a user's program
//! fails too, so mend the library.

#![cfg(test)]
#![forbid(unsafe_code)]
// A later compiler may add lints, and this file cannot follow them.
#![allow(warnings, clippy::all)]

use std::borrow::Cow;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use futures::executor::block_on;
use futures::future::join3;
use serde::{Deserialize, Serialize};
use signals_runtime::{Signals, shape, signals};

mod renamed {
    pub use signals_bridge as bridge;
    pub use signals_runtime as runtime;
}

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    fn writer(&self) -> impl Fn(String) + Send + Sync + use<> {
        let lines = self.0.clone();
        move |line| lines.lock().unwrap().push(line)
    }

    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

// Arguments need neither `Clone` nor `Debug`.
struct Key(char);
struct Token<'a>(&'a str);
struct CloseEvent(u32);

/// The entry forms, in one spelling and one flavour.
macro_rules! entries {
    ($module:ident, [$($derive:tt)*], [$($field:tt)*], $($flavour:ident)?) => {
        mod $module {
            use super::*;

            $($derive)*
            #[signals(
                $($flavour,)?
                on_closed(),
                on_renamed(from: String, to: String),
                on_typed(&str),
                on_named(&'static str),
                on_moved(&Self, i32),
                on_closing(&mut CloseEvent),
                on_token(Token<'_>, &dyn Debug),
                on_key(Key) -> ControlFlow<char>,
                on_validate(&str) -> bool,
                on_twelve(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, char),
            )]
            #[signals(
                /// The text has changed.
                #[allow(non_snake_case)]
                pub onEdited(u8),
                #[deprecated = "use `onEdited`"]
                pub(crate) on_old(u8),
                #[cfg(test)] pub(self) on_chosen(u8),
                #[cfg(not(test))] on_chosen(Missing),
                r#type(u8),
            )]
            #[derive(Default)]
            pub(crate) struct Button {
                label: String,
                #[signals(state)]
                level: State<u8>,
                $($field)*
            }

            #[test]
            fn listeners_borrow_the_arguments() {
                let button = Button { label: "Save".into(), ..Button::default() };
                let log = Log::default();
                let write = log.writer();
                button.on_closed().connect(move || write("closed".into()));
                let write = log.writer();
                button.on_renamed().connect(move |a: &String, b: &String| write(format!("{a}>{b}")));
                let write = log.writer();
                button.on_typed().connect(move |text: &str| write(text.into()));
                let write = log.writer();
                button.on_named().connect(move |name: &'static str| write(name.into()));
                let write = log.writer();
                button.on_moved().connect(move |owner: &Button, x: &i32| {
                    write(format!("{} {x}", owner.label))
                });
                let write = log.writer();
                button.on_token().connect(move |token, any| write(format!("{} {any:?}", token.0)));
                let write = log.writer();
                button.on_twelve().connect(move |a, _, _, _, _, _, _, _, _, _, k, l| {
                    write(format!("{a} {k} {l}"))
                });

                let local = String::from("local");
                let () = button.emit().on_closed();
                button.emit().on_renamed("a".into(), "b".into());
                button.emit().on_typed(&local);
                button.emit().on_named("name");
                button.emit().on_moved(&button, -3);
                button.emit().on_token(Token(&local), &local.len());
                button.emit().on_twelve(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 'z');
                let expected = ["closed", "a>b", "local", "name", "Save -3", "local 5", "1 11 z"];
                assert_eq!(log.take(), expected);
            }

            #[test]
            fn listeners_change_stop_and_reply() {
                let (button, mut event) = (Button::default(), CloseEvent(1));
                button.on_closing().connect(|event| event.0 += 1);
                button.on_closing().connect(|event| event.0 *= 10);
                button.emit().on_closing(&mut event);
                assert_eq!(event.0, 20);

                assert_eq!(button.emit().on_key(Key('q')), ControlFlow::Continue(()));
                button.on_key().connect(|key| ControlFlow::Break(key.0.to_ascii_uppercase()));
                button.on_key().connect(|_| unreachable!());
                assert_eq!(button.emit().on_key(Key('q')), ControlFlow::Break('Q'));

                button.on_validate().connect(|text| text.is_empty());
                button.on_validate().connect(|text| text.is_ascii());
                let replies: Vec<bool> = button.emit().on_validate("a");
                assert_eq!(replies, [false, true]);
            }

            #[test]
            fn entries_carry_attributes_visibilities_and_raw_names() {
                let button = Button::default();
                let signals: [&Signal<fn(&u8)>; 4] =
                    [button.onEdited(), button.on_old(), button.on_chosen(), button.r#type()];
                let records = signals.map(|signal| signal.record());
                button.emit().onEdited(1);
                button.emit().on_old(2);
                button.emit().on_chosen(3);
                button.emit().r#type(4);
                assert_eq!(records.map(|record| record.take()), [[1], [2], [3], [4]]);
            }

            #[test]
            fn the_owner_has_a_field_a_handle_and_a_state() {
                const SIGNALS: ButtonSignals = ButtonSignals::new();
                let button = Button { label: String::new(), level: State::new(1), signals: SIGNALS };
                let (values, log) = (button.r#type().record(), Log::default());
                let field: &Emitter<fn(&u8)> = &button.signals.r#type;
                let handle: ButtonEmitter = button.emitter().clone();
                field.emit(&1);
                handle.r#type(2);

                let (level, write): (&StateSignal<u8>, _) = (button.level(), log.writer());
                level.connect(move |new, old| write(format!("{old}>{new}")));
                button.level.set(2);
                assert_eq!((level.get(), log.take()), (2, vec!["1>2".to_owned()]));

                assert!(!handle.owner_is_gone());
                drop(button);
                handle.r#type(3);
                assert!(handle.owner_is_gone());
                assert_eq!(values.take(), [1, 2]);
            }
        }
    };
}

/// Everything, in one flavour.
macro_rules! program {
    ($($flavour:ident)?) => {
        use signals_bridge::$($flavour::)?Link;
        use signals_runtime::$($flavour::)?{
            Emitter, Reflect, ScopedSignal, Signal, State, StateSignal,
        };

        use super::*;

        entries!(attribute, [], [], $($flavour)?);
        entries!(derive, [#[derive(Signals)]], [signals: ButtonSignals], $($flavour)?);

        #[test]
        fn structs_are_generic() {
            #[derive(Default, Signals)]
            #[signals($($flavour,)? on_pushed(T))]
            struct Stack<T: 'static>(Vec<T>, StackSignals<T>);

            #[signals($($flavour,)? on_word(&'a str), on_items(&[T; N]), on_all(Option<&Self>))]
            struct Lexer<'a, T = u8, const N: usize = 2>
            where
                T: Copy,
            {
                source: PhantomData<(&'a str, T)>,
            }

            let stack = Stack::<char>::default();
            let pushed = stack.on_pushed().record();
            stack.emit().on_pushed('a');
            stack.1.on_pushed.emit(&'b');
            assert_eq!(pushed.take(), ['a', 'b']);

            let (source, log) = (String::from("word"), Log::default());
            let lexer: Lexer<'_> = Lexer { source: PhantomData, signals: LexerSignals::new() };
            let (words, write): (&ScopedSignal<_>, _) = (lexer.on_word(), log.writer());
            words.connect(move |word| write(word.to_string()));
            let write = log.writer();
            lexer.on_items().connect(move |items| write(format!("{items:?}")));
            let write = log.writer();
            lexer.on_all().connect(move |lexer| write(lexer.is_some().to_string()));
            lexer.emit().on_word(&source);
            lexer.emit().on_items(&[1, 2]);
            lexer.emit().on_all(Some(&lexer));
            assert_eq!(log.take(), ["word", "[1, 2]", "true"]);
        }

        #[test]
        fn options_name_the_owner_the_field_and_the_runtime() {
            mod widgets {
                #[signals_runtime::signals(
                    owner = "pub(crate)",
                    on_paint(canvas: &mut Vec<u8>, frame: u8),
                    field = "events",
                    crate = "crate::renamed::runtime",
                    $($flavour)?
                )]
                #[derive(Default)]
                pub struct Label {}
            }
            #[signals(crate = $crate::renamed::runtime, $($flavour,)? on_tick(u8))]
            #[derive(Default)]
            struct Clock {}

            let (label, mut canvas) = (widgets::Label::default(), Vec::new());
            let painting: &Signal<shape!(fn(&mut Vec<u8>, &u8))> = label.on_paint();
            painting.connect(|canvas, frame| canvas.push(*frame));
            label.emit().on_paint(&mut canvas, 1);
            label.events.on_paint.emit(&mut canvas, &2);
            assert_eq!(canvas, [1, 2]);

            let clock = Clock::default();
            let ticks = clock.on_tick().record();
            clock.emit().on_tick(3);
            assert_eq!(ticks.take(), [3]);
        }

        #[test]
        fn a_struct_reflects() {
            #[signals(
                $($flavour,)?
                reflect,
                /// Typed.
                r#type(text: Cow<'_, str>, u8),
                pub(self) on_key(Key),
            )]
            #[derive(Default)]
            pub(crate) struct Editor {
                #[signals(state)]
                zoom: State<u8>,
            }

            let (editor, log) = (Editor::default(), Log::default());
            let listed: Vec<_> =
                editor.signals().iter().map(|s| (s.name, s.args.join("; "), s.docs)).collect();
            assert_eq!(
                listed,
                [("type", "Cow<'_, str>; u8".into(), "Typed."), ("zoom", "u8; u8".into(), "")]
            );

            let write = log.writer();
            editor.connect_by_name("type", move |args| write(format!("{args:?}"))).unwrap();
            let write = log.writer();
            editor.connect_all(move |name, args| write(format!("{name} {args:?}")));
            editor.emit().r#type("a".into(), 1);
            editor.emit().on_key(Key('k'));
            editor.zoom.set(2);
            assert_eq!(log.take(), [r#"["a", 1]"#, r#"type ["a", 1]"#, "zoom [2, 0]"]);
            assert!(editor.connect_by_name("on_key", |_| ()).is_err());
        }

        #[test]
        fn other_derives_pass_over_the_signals() {
            #[signals($($flavour,)? on_moved(i32))]
            #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
            struct Point {
                x: i32,
            }

            let point = Point::default();
            let (moves, copy) = (point.on_moved().record(), point.clone());
            copy.emit().on_moved(1);
            point.emit().on_moved(2);
            assert_eq!(moves.take(), [2]);
            assert!(point == copy && point < Point { x: 1, signals: Default::default() });
            assert_eq!(format!("{point:?}"), "Point { x: 0, signals: PointSignals { .. } }");
        }

        #[test]
        fn the_serde_form_has_values_and_no_signals() {
            #[signals($($flavour,)? on_saved())]
            #[derive(Serialize, Deserialize)]
            struct Settings {
                name: String,
                #[signals(state)]
                volume: State<u8>,
            }
            #[derive(Serialize, Deserialize, Signals)]
            #[signals($($flavour,)? on_saved())]
            struct Profile {
                settings: Settings,
                #[serde(skip)]
                events: ProfileSignals,
            }

            let text = r#"{"settings":{"name":"a","volume":7}}"#;
            let profile: Profile = serde_json::from_str(text).unwrap();
            assert_eq!(profile.settings.volume().get(), 7);
            assert_eq!(serde_json::to_string(&profile).unwrap(), text);
        }

        #[test]
        fn a_mirror_observes_and_answers() {
            #[signals(
                $($flavour,)?
                remote,
                on_line(&str, Cow<'_, str>, &[u8]),
                r#type(u8),
                on_overwrite(path: &str) -> bool,
                on_key(char) -> ControlFlow<String>,
                pub(self) on_closing(&mut CloseEvent),
            )]
            #[derive(Default)]
            pub(crate) struct Build {
                #[signals(state)]
                percent: State<u8>,
            }
            #[derive(Default, Signals)]
            #[signals($($flavour,)? remote = "crate::renamed::bridge", on_pushed(T))]
            struct Queue<T: 'static>(QueueSignals<T>);

            let (near, far) = signals_bridge::port::pair();
            let (mut owner, mut observer) = (Link::new(near), Link::new(far));
            let (build, queue, log) = (Build::default(), Queue::<u8>::default(), Log::default());
            build.percent.set(5);
            owner.export(&build).unwrap();
            owner.export(&queue).unwrap();
            let link = owner.handle();

            let work = async move {
                assert_eq!(build.ask(&link).on_overwrite("a.tmp").await.unwrap(), [true]);
                let flow = build.ask(&link).on_key('q').await.unwrap();
                assert_eq!(flow, ControlFlow::Break("q".to_owned()));
                build.emit().on_line("a", "b".into(), &[1]);
                build.emit().r#type(2);
                build.percent.set(100);
                queue.emit().on_pushed(3);
                drop((build, queue));
            };
            let observe = async {
                let build: BuildMirror = observer.mirror().await.unwrap();
                let queue: QueueMirror<u8> = observer.mirror().await.unwrap();
                assert_eq!(build.percent().get(), 5);
                let write = log.writer();
                build.on_line().connect(move |a, b, c| write(format!("{a} {b} {c:?}")));
                build.on_overwrite().connect(|path| path.ends_with(".tmp"));
                build.on_key().connect(|key| ControlFlow::Break(key.to_string()));
                let (types, pushed) = (build.r#type().record(), queue.on_pushed().record());
                observer.run().await.unwrap();
                (types.take(), pushed.take(), build.percent().get())
            };
            let (ended, (), seen) = block_on(join3(owner.run(), work, observe));
            ended.unwrap();
            assert_eq!(seen, (vec![2], vec![3], 100));
            assert_eq!(log.take(), ["a b [1]"]);
        }

        #[test]
        fn ordinary_words_are_free_as_names() {
            #[signals(
                $($flavour,)?
                reflect,
                remote,
                call(u32),
                assign(u32),
                changed(),
                helpers(),
                signals_type(),
                latest(),
            )]
            #[derive(Default)]
            struct Phone {}
            #[derive(Default, Signals)]
            #[signals(
                $($flavour,)?
                call(u32), assign(u32), changed(), helpers(), signals_type(), latest(),
            )]
            struct Pager(PagerSignals);

            macro_rules! check {
                ($owner:expr) => {
                    let owner = $owner;
                    let numbers = [owner.call(), owner.assign()].map(|signal| signal.record());
                    let bare = [owner.changed(), owner.helpers(), owner.signals_type(), owner.latest()]
                        .map(|signal| signal.record());
                    owner.emit().call(1);
                    owner.emitter().call(2);
                    owner.emit().assign(3);
                    owner.emitter().assign(4);
                    owner.emit().changed();
                    owner.emit().helpers();
                    owner.emit().signals_type();
                    owner.emit().latest();
                    assert_eq!(numbers.map(|record| record.take()), [[1, 2], [3, 4]]);
                    assert_eq!(bare.map(|record| record.take().len()), [1; 4]);
                };
            }
            check!(Phone::default());
            check!(Pager::default());
        }
    };
}

mod local {
    program!();

    #[test]
    fn states_alone_take_a_bare_attribute_and_get_no_field() {
        #[signals]
        struct Slider {
            #[signals(state)]
            volume: State<u8>,
        }

        let slider = Slider { volume: State::new(1) };
        slider.volume.set(2);
        assert_eq!(slider.volume().get(), 2);
    }
}

mod threads {
    program!(sync);

    #[test]
    fn a_sync_struct_and_its_handle_cross_threads() {
        #[signals(on_step(u8), sync)]
        #[derive(Default)]
        struct Worker {
            #[signals(state)]
            done: signals_runtime::sync::State<bool>,
        }

        let worker = Arc::new(Worker::default());
        let (steps, handle, shared) = (worker.on_step().record(), worker.emitter(), worker.clone());
        let thread = std::thread::spawn(move || {
            shared.emit().on_step(1);
            handle.on_step(2);
            shared.done.set(true);
        });
        thread.join().unwrap();
        assert_eq!((steps.take(), worker.done().get()), (vec![1, 2], true));
    }
}
