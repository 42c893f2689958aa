//! Times regalloc2 on the functions in a file, and weighs what it inserts. Prints one JSON object.

mod function;

use function::{Numbers, Subject};
use regalloc2::{
    run_with_ctx, Algorithm, Ctx, Function, Inst, MachineEnv, Output, RegallocOptions,
};
use std::time::{Duration, Instant};

/// Each edit counts once, as does each operand in a slot.
fn weighted_cost(subject: &Subject, output: &Output) -> f64 {
    let edits: f64 = output
        .edits
        .iter()
        .map(|(point, _)| subject.frequencies[point.inst().index()])
        .sum();
    // The first instruction only stands for the function's entry.
    let operands = (1..subject.num_insts()).map(|index| {
        let in_slots = output
            .inst_allocs(Inst::new(index))
            .iter()
            .filter(|place| place.is_stack());
        subject.frequencies[index] * in_slots.count() as f64
    });
    edits + operands.sum::<f64>()
}

fn measure(subjects: &[Subject], machine: &MachineEnv, algorithm: Algorithm) -> String {
    // One context serves all functions, as it does in a compiler that reuses its memory.
    let mut context = Ctx::default();
    let mut options = RegallocOptions {
        verbose_log: false,
        validate_ssa: true,
        algorithm,
    };
    let mut cost = 0.0;
    for subject in subjects {
        match run_with_ctx(subject, machine, &options, &mut context) {
            Ok(output) => cost += weighted_cost(subject, output),
            Err(error) => return format!("{{\"error\": \"{error}\"}}"),
        }
    }
    options.validate_ssa = false;
    let mut times = Vec::new();
    let start = Instant::now();
    while times.len() < 3 || start.elapsed() < Duration::from_secs(1) {
        let before = Instant::now();
        for subject in subjects {
            std::hint::black_box(run_with_ctx(subject, machine, &options, &mut context).is_ok());
        }
        times.push(before.elapsed());
    }
    times.sort();
    format!(
        "{{\"ms\": {}, \"cost\": {cost}}}",
        times[times.len() / 2].as_secs_f64() * 1000.0
    )
}

fn main() {
    let path = std::env::args().nth(1).expect("give the file of functions");
    let text = std::fs::read_to_string(path).expect("cannot read the file of functions");
    let mut numbers = Numbers(text.split_ascii_whitespace());
    let machine = MachineEnv {
        preferred_regs_by_class: std::array::from_fn(|_| numbers.registers()),
        non_preferred_regs_by_class: std::array::from_fn(|_| numbers.registers()),
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    };
    let subjects = numbers.list(Subject::read);
    let ion = measure(&subjects, &machine, Algorithm::Ion);
    let fast = measure(&subjects, &machine, Algorithm::Fastalloc);
    println!("{{\"ion\": {ion}, \"fastalloc\": {fast}}}");
}
