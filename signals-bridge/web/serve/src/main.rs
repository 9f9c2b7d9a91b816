//! Builds the browser demo, and serves it on loopback.

#![forbid(unsafe_code)]

use std::{
    env, fs,
    net::Ipv4Addr,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use tiny_http::{Header, Response, Server};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
const USAGE: &str = "usage: serve [PORT]     builds and serves the demo; port 0 picks a free one
       serve build NAME builds one package into target/site";

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [] => serve(8080),
        [port] => serve(port.parse().context(USAGE)?),
        [verb, package] if verb == "build" => build(package).map(drop),
        _ => bail!(USAGE),
    }
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("")
}

/// Compiles a package, and gives the folder that then holds its wasm and its JavaScript bindings.
fn build(package: &str) -> Result<PathBuf> {
    let target_dir = workspace().join("target");
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(workspace())
        .args(["build", "--release", "--lib", "--target", TARGET, "--package", package])
        .arg("--target-dir")
        .arg(&target_dir)
        .status()
        .context("could not run cargo")?;
    ensure!(
        status.success(),
        "the build failed; if the target is missing, run `rustup target add {TARGET}`"
    );

    let site = target_dir.join("site");
    Bindgen::new()
        .input_path(target_dir.join(TARGET).join(format!("release/{package}.wasm")))
        .web(true)?
        .omit_default_module_path(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&site)?;
    Ok(site)
}

fn serve(port: u16) -> Result<()> {
    let (built, written) = (build("demo")?, workspace().join("demo/static"));
    let server = Server::http((Ipv4Addr::LOCALHOST, port)).map_err(|cause| {
        anyhow!("could not listen on port {port}: {cause}; give another port as the argument")
    })?;
    println!("Open http://{}/ in two tabs. Ctrl-C stops the server.", server.server_addr());

    for request in server.incoming_requests() {
        let (file, kind) = match request.url().split('?').next().unwrap_or_default() {
            "/" => (written.join("index.html"), "text/html; charset=utf-8"),
            "/worker.js" => (written.join("worker.js"), "text/javascript"),
            "/demo.js" => (built.join("demo.js"), "text/javascript"),
            "/demo_bg.wasm" => (built.join("demo_bg.wasm"), "application/wasm"),
            _ => {
                let _ = request.respond(Response::empty(404));
                continue;
            }
        };
        let body = fs::read(&file).with_context(|| format!("could not read {}", file.display()))?;
        let kind = Header::from_bytes("Content-Type", kind).expect("the types are ASCII");
        // A tab that closes mid-download is no reason to stop.
        let _ = request.respond(Response::from_data(body).with_header(kind));
    }
    Ok(())
}
