//! A web server on the loopback address that records requests, and spoils chosen replies.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Nothing in a test takes longer than this, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(240);

/// One way to spoil a reply.
#[derive(Clone)]
pub enum Fault {
    /// Half of the body, under the length of the whole.
    ShortBody,
    /// Half of the body, under its own length, so that only its format can tell.
    HalfBody,
    /// The connection is reset before any reply.
    Reset,
    /// Half of the body, and then silence until the client leaves.
    Stall,
    Status(u16),
    /// 429, with a `Retry-After` of this many seconds.
    TooManyRequests(u64),
    /// A web page, with the status 200.
    WebPage,
    /// A redirect to the same path under this scheme, host and port.
    Redirect(String),
    /// The body is changed by this function.
    Altered(fn(Vec<u8>) -> Vec<u8>),
}

impl Fault {
    /// The faults that any route must get over if they pass.
    pub fn passing() -> Vec<Self> {
        vec![
            Self::ShortBody,
            Self::HalfBody,
            Self::Reset,
            Self::Stall,
            Self::Status(500),
            Self::TooManyRequests(1),
            Self::WebPage,
        ]
    }
}

/// A request that has arrived. The names of its headers are in lower case.
#[derive(Clone, Debug)]
pub struct Seen {
    pub method: String,
    /// The path and the query.
    pub target: String,
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
    pub time: Instant,
}

pub struct Answer {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Answer {
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            headers: Vec::new(),
            body: body.into(),
        }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.headers.push((name.to_owned(), value.to_string()));
        self
    }
}

/// A fault for the requests whose target holds `words`: the first `spared` go free, and the next
/// `times` get it.
struct Rule {
    words: String,
    spared: usize,
    times: usize,
    fault: Fault,
}

#[derive(Default)]
struct State {
    rules: Vec<Rule>,
    seen: Vec<Seen>,
    faults_given: usize,
    being_answered: usize,
    most_at_once: usize,
}

pub struct Proxy {
    port: u16,
    state: Arc<Mutex<State>>,
}

impl Proxy {
    /// Answers each request with a function.
    pub fn answering(answer: impl Fn(&Seen) -> Answer + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::new((state.clone(), answer));
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let shared = shared.clone();
                std::thread::spawn(move || serve(stream, &shared.0, &shared.1));
            }
        });
        Self { port, state }
    }

    /// Passes each request on to a server on the loopback address. `Host` still names the proxy.
    pub fn to(port: u16) -> Self {
        Self::answering(move |seen| forward(seen, port))
    }

    /// The address of `path`, which is empty or starts with a slash.
    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}{path}", self.port)
    }

    /// Spoils the next `times` replies to requests whose target holds `words`.
    pub fn inject(&self, words: &str, times: usize, fault: Fault) {
        self.inject_after(0, words, times, fault);
    }

    /// As [`Self::inject`], once `spared` such requests have been answered well.
    pub fn inject_after(&self, spared: usize, words: &str, times: usize, fault: Fault) {
        self.state.lock().unwrap().rules.push(Rule {
            words: words.to_owned(),
            spared,
            times,
            fault,
        });
    }

    /// Forgets its faults and its requests.
    pub fn reset(&self) {
        let mut state = self.state.lock().unwrap();
        state.rules.clear();
        state.seen.clear();
        state.faults_given = 0;
    }

    /// The requests whose target holds `words`.
    pub fn requests(&self, words: &str) -> Vec<Seen> {
        let state = self.state.lock().unwrap();
        let matching = state.seen.iter().filter(|seen| seen.target.contains(words));
        matching.cloned().collect()
    }

    /// How many replies it has spoilt. A test asserts this, or its faults might never have struck.
    pub fn faults_given(&self) -> usize {
        self.state.lock().unwrap().faults_given
    }

    /// The most requests that it has been answering at one time.
    pub fn most_at_once(&self) -> usize {
        self.state.lock().unwrap().most_at_once
    }

    /// Waits until it has spoilt a reply. After a stall, this is the moment to kill the client.
    pub fn wait_for_fault(&self) {
        let start = Instant::now();
        while self.faults_given() == 0 {
            assert!(start.elapsed() < PATIENCE, "no request met its fault");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl State {
    fn fault_for(&mut self, seen: &Seen) -> Option<Fault> {
        let mut rules = self.rules.iter_mut();
        let rule = rules.find(|rule| rule.times > 0 && seen.target.contains(&rule.words))?;
        if rule.spared > 0 {
            rule.spared -= 1;
            return None;
        }
        rule.times -= 1;
        self.faults_given += 1;
        Some(rule.fault.clone())
    }
}

fn serve(
    mut stream: TcpStream,
    state: &Mutex<State>,
    answer: &impl Fn(&Seen) -> Answer,
) -> Option<()> {
    stream.set_read_timeout(Some(PATIENCE)).ok()?;
    let seen = read_request(&stream)?;
    let fault = {
        let mut state = state.lock().unwrap();
        state.seen.push(seen.clone());
        state.being_answered += 1;
        state.most_at_once = state.most_at_once.max(state.being_answered);
        state.fault_for(&seen)
    };
    let mut reply = match &fault {
        Some(Fault::Reset) => Answer::new(200, ""),
        Some(Fault::Status(status)) => Answer::new(*status, "refused by the test"),
        Some(Fault::TooManyRequests(seconds)) => Answer::new(429, "").with("Retry-After", seconds),
        Some(Fault::WebPage) => Answer::new(200, "<!DOCTYPE html><html>Please sign in</html>"),
        Some(Fault::Redirect(base)) => {
            Answer::new(307, "").with("Location", format!("{base}{}", seen.target))
        }
        _ => answer(&seen),
    };
    state.lock().unwrap().being_answered -= 1;

    let mut length = reply.body.len();
    match fault {
        Some(Fault::Reset) => return reset(&stream),
        Some(Fault::ShortBody | Fault::Stall) => reply.body.truncate(length / 2),
        Some(Fault::HalfBody) => {
            length /= 2;
            reply.body.truncate(length);
        }
        Some(Fault::Altered(alter)) => {
            reply.body = alter(reply.body);
            length = reply.body.len();
        }
        _ => {}
    }

    let mut head = format!("HTTP/1.1 {} -\r\n", reply.status);
    for (name, value) in &reply.headers {
        head += &format!("{name}: {value}\r\n");
    }
    head += &format!("Content-Length: {length}\r\nConnection: close\r\n\r\n");
    stream
        .write_all(&[head.as_bytes(), &reply.body].concat())
        .ok()?;
    if matches!(fault, Some(Fault::Stall)) {
        stream.read_to_end(&mut Vec::new()).ok()?;
    }
    Some(())
}

/// Makes the closing of `stream` a reset, by giving it no time to linger.
fn reset(stream: &TcpStream) -> Option<()> {
    socket2::SockRef::from(stream)
        .set_linger(Some(Duration::ZERO))
        .ok()
}

/// Reads the first line of a message, and its headers.
fn read_head(reader: &mut impl BufRead) -> Option<(Vec<String>, HashMap<String, String>)> {
    let mut lines = reader.lines();
    let first = lines.next()?.ok()?;
    let mut headers = HashMap::new();
    while let Some((name, value)) = lines.next()?.ok()?.split_once(':') {
        headers.insert(name.to_lowercase(), value.trim().to_owned());
    }
    Some((first.split(' ').map(str::to_owned).collect(), headers))
}

fn read_request(stream: &TcpStream) -> Option<Seen> {
    let mut reader = BufReader::new(stream);
    let (words, headers) = read_head(&mut reader)?;
    let length = headers
        .get("content-length")
        .map_or(0, |text| text.parse().unwrap());
    let mut body = vec![0; length];
    reader.read_exact(&mut body).ok()?;
    Some(Seen {
        method: words.first()?.clone(),
        target: words.get(1)?.clone(),
        headers,
        body,
        time: Instant::now(),
    })
}

/// HTTP/1.0 has no chunks, so the reply is all that comes until the server closes.
fn forward(seen: &Seen, port: u16) -> Answer {
    let mut request = format!("{} {} HTTP/1.0\r\n", seen.method, seen.target);
    for (name, value) in seen
        .headers
        .iter()
        .filter(|(name, _)| *name != "connection")
    {
        request += &format!("{name}: {value}\r\n");
    }
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream
        .write_all(&[request.as_bytes(), b"\r\n", &seen.body].concat())
        .unwrap();

    let mut reader = BufReader::new(stream);
    let (words, mut headers) = read_head(&mut reader).unwrap();
    let mut body = Vec::new();
    reader.read_to_end(&mut body).unwrap();
    headers.retain(|name, _| !["content-length", "connection"].contains(&name.as_str()));
    Answer {
        status: words[1].parse().unwrap(),
        headers: headers.into_iter().collect(),
        body,
    }
}
