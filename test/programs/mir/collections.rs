// Optimised Rust: niches that give loads a range, inlined iterators, collections and formatting.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(f64),
    Word(String),
    Sign(char),
}

fn tokens(text: &str) -> Vec<Token> {
    text.split_whitespace()
        .map(|piece| match (piece.parse(), piece.chars().next()) {
            (Ok(number), _) => Token::Number(number),
            (_, Some(sign)) if !sign.is_alphabetic() => Token::Sign(sign),
            _ => Token::Word(piece.to_uppercase()),
        })
        .collect()
}

#[inline(never)]
fn evaluate(tokens: &[Token], names: &HashMap<String, f64>) -> Option<f64> {
    let mut stack = VecDeque::new();
    for token in tokens {
        let value = match token {
            Token::Number(number) => *number,
            Token::Word(word) => *names.get(word)?,
            Token::Sign('+') => stack.pop_back()? + stack.pop_back()?,
            Token::Sign('*') => stack.pop_back()? * stack.pop_back()?,
            Token::Sign(_) => return None,
        };
        stack.push_back(value);
    }
    stack.pop_front()
}

#[inline(never)]
fn or_abort(value: &Option<u64>) -> u64 {
    value.unwrap_or_else(|| std::process::abort())
}

fn main() {
    let seed = or_abort(&Some(std::env::args().count() as u64));
    let mut numbers: Vec<u128> = (1..200)
        .scan(seed as u128, |state, step| {
            *state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645) ^ step;
            Some(*state >> 40)
        })
        .collect();
    numbers.sort_unstable();
    let mut groups = BTreeMap::new();
    for (index, number) in numbers.iter().enumerate() {
        *groups.entry((number % 7) as u8).or_insert(0usize) += index;
    }

    let names = HashMap::from([("X".to_string(), seed as f64 + 0.5)]);
    let mut report = String::new();
    for text in ["1 2 + x *", "x y +", "3 4 ?"] {
        let tokens = tokens(text);
        writeln!(report, "{:?} = {:?}", tokens, evaluate(&tokens, &names)).unwrap();
    }
    println!("{}{:?} {}", report, groups, numbers[100]);
}
