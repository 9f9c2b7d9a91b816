//! Async entries in tasks that move between threads.

use std::any::Any;
use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;

use signals_runtime::signals;
use tokio::sync::Barrier;
use tokio::task::yield_now;

#[signals(
    sync,
    async on_asked() -> u8,
    async on_order(&mut Vec<String>) -> ControlFlow<&'static str>,
    async on_mixed(&mut String, Cow<'_, str>, &'static str, &(dyn Any + Send + Sync), &[&str]) -> Box<dyn Any + Send>,
)]
#[derive(Default)]
struct Shop {}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_emit_of_any_shape_can_be_spawned() {
    let shop = Arc::new(Shop::default());
    let stock = Arc::new(String::from("tea"));
    shop.on_order().connect_weak(&stock, async |stock, order| {
        yield_now().await;
        order.push(stock.clone());
        ControlFlow::Break("sold out")
    });
    shop.on_mixed().connect(async |text, first, second, _, rest| {
        yield_now().await;
        text.extend([first, second, rest[0]]);
        Box::new(()) as Box<dyn Any + Send>
    });
    let (owner, handle) = (Arc::clone(&shop), shop.emitter());
    let task = tokio::spawn(async move {
        let (mut order, mut text) = (Vec::new(), String::new());
        let reply = owner.emit().on_order(&mut order).await;
        handle.on_mixed(&mut text, Cow::Borrowed(&order[0]), "-", &0, &[&order[0]]).await;
        (reply, text)
    });
    assert_eq!(task.await.unwrap(), (ControlFlow::Break("sold out"), "tea-tea".into()));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn racing_emits_call_a_once_listener_once() {
    for _ in 0..100 {
        let (shop, barrier) = (Shop::default(), Arc::new(Barrier::new(4)));
        shop.on_asked().connect(async move || {
            barrier.wait().await;
            0
        });
        shop.on_asked().connect_once(async || 1);
        shop.on_asked().listen().once().connect(async || 2).unwrap();
        let spawn = |handle: ShopEmitter| tokio::spawn(async move { handle.on_asked().await });
        let mut replies = Vec::new();
        for task in [(); 4].map(|()| spawn(shop.emitter())) {
            replies.extend(task.await.unwrap());
        }
        replies.sort_unstable();
        assert_eq!(replies, [0, 0, 0, 0, 1, 2]);
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_aborted_task_spends_no_later_listener() {
    let (shop, started) = (Shop::default(), Arc::new(Barrier::new(2)));
    let (barrier, handle) = (Arc::clone(&started), shop.emitter());
    shop.on_asked().connect_once(async move || {
        barrier.wait().await;
        std::future::pending().await
    });
    shop.on_asked().connect_once(async || 2);
    let task = tokio::spawn(async move { handle.on_asked().await });
    started.wait().await;
    task.abort();
    assert!(task.await.unwrap_err().is_cancelled());
    assert_eq!(shop.emit().on_asked().await, [2]);
}
