//! Serves the queue at `/signals`, and its dashboard at `/`.

use std::{env, error::Error, net::Ipv4Addr, path::Path, process::ExitCode};

use axum::Router;
use jobs::Service;
use signals_bridge::port::Accept;
use tokio::net::TcpListener;
use tower_http::services::ServeDir;

const USAGE: &str = "usage: server [PORT] [--idle]
PORT is 8080 by default, and 0 picks a free one. With --idle, only clients add jobs.";

fn router(service: Service) -> Router {
    let serve = async move |port| {
        if let Err(error) = service.serve(port).await {
            eprintln!("a client was lost: {error}");
        }
    };
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    Router::new()
        .route("/signals", Accept::new().route(serve))
        .nest_service("/signals-bridge", ServeDir::new(package.join("../../signals-bridge/js/src")))
        .fallback_service(ServeDir::new(package.join("web")))
}

async fn run() -> Result<(), Box<dyn Error>> {
    let (mut port, mut is_idle) = (8080, false);
    for argument in env::args().skip(1) {
        match argument.as_str() {
            "--idle" => is_idle = true,
            number => port = number.parse().map_err(|_| USAGE)?,
        }
    }
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .await
        .map_err(|error| format!("cannot listen on port {port}: {error}"))?;
    println!("The jobs are simulated. The dashboard is at http://{}", listener.local_addr()?);

    let service = Service::default();
    if !is_idle {
        tokio::spawn(service.clone().keep_busy());
    }
    Ok(axum::serve(listener, router(service)).await?)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    run().await.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
