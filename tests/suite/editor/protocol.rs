//! The life cycle, and messages and texts that make no sense.

use serde_json::{Value, json};

use super::{Client, NONE, Session};
use crate::support::{Sandbox, project_root};

#[test]
fn the_life_cycle_is_kept() {
    let sandbox = Sandbox::new();
    let mut client = Client::spawn(&sandbox.path(""), &[]);
    client.open("early.pl", "p(X).");
    assert_eq!(client.request("workspace/symbol", json!({"query": ""}))["error"]["code"], -32002);
    let mut client = client.initialize(json!({"dialect": "gnu"}));
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
    assert!(client.notes[0]["params"]["message"].as_str().unwrap().contains("`gnu`"));
    assert_eq!(client.request("shutdown", Value::Null), json!({"jsonrpc": "2.0", "id": 4, "result": null}));
    assert_eq!(client.request("workspace/symbol", json!({"query": ""}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = Client::spawn(&sandbox.path(""), &[]).initialize(Value::Null);
    client.send_bytes(b"Content-Length: 18446744073709551615\r\n\r\n{");
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_served() {
    let mut session = Session::new(&[("p.pl", "p.\n")]);
    let client = &mut session.client;
    for (body, code) in
        [("{\"id\": 1,", -32700), ("", -32700), ("[]", -32600), ("{\"id\": 1.5, \"method\": \"x\"}", -32600)]
    {
        client.send(body);
        assert_eq!(client.response()["error"]["code"], code, "{body}");
    }
    client.send_bytes(b"stray \xff text\nContent-Length: x\r\n\r\nContent-Length: 1\r\n\r\n{}");
    assert_eq!(client.response()["error"]["code"], -32700);
    assert_eq!(client.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({"position": -1}))["error"]["code"], -32602);
    client.notify("textDocument/didOpen", json!(7));
    client.notify("$/cancelRequest", json!({"id": 99}));
    client.edit("never_opened.pl", (0, 0), (0, 0), "x");
    assert_eq!(client.ask_at("hover", "missing.pl", (0, 0)), Value::Null);
    assert_eq!(client.ask_at("definition", "p.pl", (900, 900)), json!([]));
    client.edit("p.pl", (900, 5), (0, 0), "q.\n");
    assert_eq!(session.diagnostics("p.pl"), NONE);
}

/// `ask_at` fails on the error that a panic would be answered with.
#[test]
fn any_damage_to_a_text_is_survived() {
    const SCRAPS: [&str; 16] =
        ["'", "\"", "(", ")", "[", "]", "/*", ".", ". ", "\n", "é𝄞", "0'", ":-", "`", "#|", ",@"];
    let (mut session, mut random) = (Session::new(&[]), fastrand::Rng::with_seed(1));
    for name in ["petri_net.tllp", "handshake.tokio", "packages.tao"] {
        let original = std::fs::read_to_string(project_root().join("examples").join(name)).unwrap();
        session.open(name, "");
        for _ in 0..60 {
            let mut text = original.clone();
            for _ in 0..4 {
                let start = text.floor_char_boundary(random.usize(..text.len()));
                let end = text.floor_char_boundary(start + random.usize(..20));
                text.replace_range(start..end, random.choice(SCRAPS).unwrap());
            }
            session.replace(name, &text);
            for method in ["documentSymbol", "definition", "references", "documentHighlight", "completion"] {
                session.client.ask_at(method, name, (random.u32(..text.lines().count() as u32), random.u32(..30)));
            }
        }
    }
}
