//! Over real sockets, with a server that is killed and restarted.

use std::{net::SocketAddr, sync::Arc};

use signals_bridge::{
    Channel, Error, Limits, Secret, Status,
    port::{Dial, Redial, Serve, Server},
    sync::Link,
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpListener,
    task::{JoinHandle, JoinSet},
};

use super::{Clock, ClockMirror, GAP, QUICK};
use crate::support::{Faults, SHORT, limits, run, until};

#[derive(Clone, Copy)]
enum Transport {
    Tcp,
    WebSocket,
}

const BOTH: [Transport; 2] = [Transport::Tcp, Transport::WebSocket];

impl Transport {
    async fn listen(self, options: Serve) -> Server {
        let options = options.on_fault(|_| {});
        match self {
            Self::Tcp => options.tcp().await.unwrap(),
            Self::WebSocket => options.websocket().await.unwrap(),
        }
    }

    fn redial(self, dial: Dial, address: SocketAddr) -> Redial {
        let port = match self {
            Self::Tcp => dial.redial_tcp(address),
            Self::WebSocket => dial.redial_websocket(format!("ws://{address}")),
        };
        port.backoff(QUICK, QUICK * 4)
    }
}

/// Aborting the task closes the listener and every connection, without a goodbye.
fn serve(mut server: Server, clock: &Arc<Clock>, limits: Limits) -> JoinHandle<()> {
    let clock = Arc::downgrade(clock);
    tokio::spawn(async move {
        let mut links = JoinSet::new();
        loop {
            let mut link = Link::with_limits(server.accept().await.unwrap(), limits);
            if let Some(clock) = clock.upgrade() {
                link.export(&*clock).unwrap();
                links.spawn(link.run());
            }
        }
    })
}

async fn kill(server: JoinHandle<()>) {
    server.abort();
    assert!(server.await.unwrap_err().is_cancelled());
}

fn clock(hour: u8) -> Arc<Clock> {
    Arc::new(Clock { hour: hour.into(), ..Clock::default() })
}

#[test]
fn a_mirror_outlives_a_killed_server_and_one_that_shuts_down() {
    for transport in BOTH {
        run(async {
            let server = transport.listen(Serve::on_port(0)).await;
            let (address, mut owner) = (server.local_addr(), clock(0));
            let mut server = serve(server, &owner, Limits::default());
            let (mut link, faults) =
                (Link::new(transport.redial(Dial::new(), address)), Faults::default());
            link.on_fault(faults.handler());
            let (status, handle) = (link.status(), link.handle());
            let mirror: ClockMirror = link.mirror().await.unwrap();
            let (hours, minutes) = (mirror.hour().record(), mirror.minute().record());
            let chimes = mirror.chimed().record();
            let client = tokio::spawn(link.run());

            for hour in 1..=4 {
                if hour % 2 == 0 {
                    drop(owner);
                    until(|| status.get() != Status::Connected).await;
                }
                kill(server).await;
                until(|| matches!(status.get(), Status::Reconnecting { attempt: 3.., .. })).await;
                owner = clock(hour);
                owner.alarms.extend(0..hour);
                let listener = transport.listen(Serve::on_port(address.port())).await;
                server = serve(listener, &owner, Limits::default());
                until(|| status.get() == Status::Connected).await;

                assert_eq!((hours.take(), minutes.take()), (vec![hour], vec![]));
                assert_eq!(mirror.alarms().to_vec(), Vec::from_iter(0..hour));
                assert_eq!(faults.take(), [GAP]);
                let chime = mirror.chimed().next();
                owner.emit().chimed(hour.into());
                chime.await;
            }
            assert_eq!(chimes.take(), [1, 2, 3, 4]);
            handle.close();
            client.await.unwrap().unwrap();
            assert_eq!(status.get(), Status::Ended);
        });
    }
}

#[test]
fn mirror_waits_for_a_server_that_starts_late_and_names_the_last_cause() {
    for transport in BOTH {
        run(async {
            let address = transport.listen(Serve::on_port(0)).await.local_addr();
            let impatient = limits(|limits| limits.handshake_timeout = 5 * SHORT);
            let mut link = Link::with_limits(transport.redial(Dial::new(), address), impatient);
            let error = link.mirror::<ClockMirror>().await.unwrap_err();
            assert!(matches!(error, Error::Timeout { .. }) && error.is_retryable(), "{error}");
            assert!(error.to_string().contains("refused"), "{error}");

            let mut link = Link::new(transport.redial(Dial::new(), address));
            let (status, owner) = (link.status(), clock(7));
            let start = async {
                until(|| status.get() != Status::Connecting).await;
                let server = transport.listen(Serve::on_port(address.port())).await;
                drop(serve(server, &owner, Limits::default()));
            };
            let (mirror, ()) = tokio::join!(link.mirror::<ClockMirror>(), start);
            assert_eq!((mirror.unwrap().hour().get(), status.get()), (7, Status::Connected));
        });
    }
}

#[test]
fn a_wrong_secret_is_not_tried_again() {
    for transport in BOTH {
        run(async {
            let secret = |text| Secret::new(text).unwrap();
            let server = transport.listen(Serve::on_port(0).secret(secret("oats"))).await;
            let port = transport.redial(Dial::new().secret(secret("rye")), server.local_addr());
            let _server = serve(server, &clock(0), Limits::default());
            let mut link = Link::new(port);
            let error = link.mirror::<ClockMirror>().await.unwrap_err();
            assert!(!error.is_retryable() && error.to_string().contains("wrong secret"), "{error}");
            assert_eq!(link.status().get(), Status::Connecting);
        });
    }
}

#[test]
fn a_busy_proxy_is_tried_again_and_a_denial_is_not() {
    for denial in [401, 403] {
        run(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let port = Transport::WebSocket.redial(Dial::new(), listener.local_addr().unwrap());
            let proxy = async {
                for code in [502, 503, 429, denial] {
                    let (mut stream, mut request) = (listener.accept().await.unwrap().0, vec![]);
                    while !request.ends_with(b"\r\n\r\n") {
                        request.push(stream.read_u8().await.unwrap());
                    }
                    let response = format!("HTTP/1.1 {code} No\r\nContent-Length: 0\r\n\r\n");
                    stream.write_all(response.as_bytes()).await.unwrap();
                }
            };
            let error = tokio::join!(Link::new(port).run(), proxy).0.unwrap_err();
            assert!(error.to_string().contains(&denial.to_string()), "{error}");
        });
    }
}

#[test]
fn a_client_that_its_server_dropped_for_an_overflow_comes_back() {
    for transport in BOTH {
        run(async {
            let (server, owner) = (transport.listen(Serve::on_port(0)).await, clock(0));
            let mut link = Link::new(transport.redial(Dial::new(), server.local_addr()));
            let _server = serve(server, &owner, limits(|limits| limits.max_queued_bytes = 1000));
            let faults = Faults::default();
            link.on_fault(faults.handler());
            let mirror: ClockMirror = link.mirror().await.unwrap();
            tokio::spawn(link.run());
            (0..=100).for_each(|hour| owner.hour.set(hour));
            until(|| mirror.hour().get() == 100).await;
            assert_eq!(faults.take(), [GAP]);
        });
    }
}

#[test]
fn an_address_that_cannot_be_read_fails_at_once() {
    run(async {
        let dial = Dial::new();
        let urls = ["", "not a url", "http://127.0.0.1:1"].map(|url| dial.redial_websocket(url));
        for port in urls.into_iter().chain([dial.redial_tcp("no port")]) {
            let error = Link::new(port).mirror::<ClockMirror>().await.unwrap_err();
            assert!(!error.is_retryable(), "{error}");
        }
    });
}

#[test]
fn any_closure_can_dial_for_a_spawned_link() {
    run(async {
        let (server, owner) = (Transport::Tcp.listen(Serve::on_port(0)).await, clock(3));
        let (address, dial) = (server.local_addr(), Dial::new());
        let _server = serve(server, &owner, Limits::default());
        let lending = tokio::spawn(async move {
            let mut link = Link::new(Redial::new(async move || dial.tcp(address).await));
            let mirror: ClockMirror = link.mirror().await.unwrap();
            tokio::spawn(link.run());
            mirror.hour().get()
        });
        let port = Redial::new(move || async move { Dial::new().tcp(address).await });
        let mut link = Link::new(Box::new(port));
        let mirror: ClockMirror = link.mirror().await.unwrap();
        tokio::spawn(link.run());
        assert_eq!((lending.await.unwrap(), mirror.hour().get()), (3, 3));
    });
}

#[test]
fn a_channel_says_that_it_cannot_redial() {
    run(async {
        let (server, channel) = (Transport::Tcp.listen(Serve::on_port(0)).await, Channel::new());
        channel.on_fault(|_| {});
        let port = channel.add_port(Dial::new().redial_tcp(server.local_addr()));
        tokio::task::spawn_local(channel.run());
        let error = port.closed().await.unwrap_err();
        assert!(matches!(&error, Error::Usage(why) if why.contains("`Link`")), "{error}");
    });
}
