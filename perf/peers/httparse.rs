//! Times httparse. The command line and the output are described in ./build.
use std::hint::black_box;
use std::io::Read;
use std::mem::MaybeUninit;
use std::time::{Duration, Instant};

const MAX_FIELDS: usize = 64;
const HEADS_BETWEEN_CLOCK_READS: usize = 4096;

/// Returns the head's length and its number of fields. An uninitialised table is httparse's fastest way.
fn parse(bytes: &[u8], responses: bool) -> (usize, usize) {
    let mut fields = [MaybeUninit::uninit(); MAX_FIELDS];
    if responses {
        let mut head = httparse::Response::new(&mut []);
        let status = httparse::ParserConfig::default()
            .parse_response_with_uninit_headers(&mut head, bytes, &mut fields);
        (status.expect("malformed head").unwrap(), black_box(&head).headers.len())
    } else {
        let mut head = httparse::Request::new(&mut []);
        let status = head.parse_with_uninit_headers(bytes, &mut fields);
        (status.expect("malformed head").unwrap(), black_box(&head).headers.len())
    }
}

fn nanos_per_head(heads: &[&[u8]], responses: bool, duration: Duration) -> f64 {
    let mut cycle = heads.iter().cycle();
    let mut parsed = 0;
    let start = Instant::now();
    while start.elapsed() < duration {
        for head in cycle.by_ref().take(HEADS_BETWEEN_CLOCK_READS) {
            black_box(parse(black_box(head), responses));
        }
        parsed += HEADS_BETWEEN_CLOCK_READS;
    }
    start.elapsed().as_nanos() as f64 / parsed as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().collect();
    let [_, kind, iterations, millis] = args.as_slice() else {
        return Err("usage: httparse request|response ITERATIONS MILLISECONDS < heads".into());
    };
    let responses = kind == "response";
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input)?;

    let (mut rest, mut heads, mut fields) = (input.as_slice(), Vec::new(), 0);
    while !rest.is_empty() {
        let (length, field_count) = parse(rest, responses);
        heads.push(&rest[..length]);
        rest = &rest[length..];
        fields += field_count;
    }
    println!("{} {}", heads.len(), fields);
    for _ in 0..iterations.parse()? {
        println!("{}", nanos_per_head(&heads, responses, Duration::from_millis(millis.parse()?)));
    }
    Ok(())
}
