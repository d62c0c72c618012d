//! Results on standard output; summaries and progress on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use minwise_job::{Job, Progress, Stage};
use minwise_kwise::{Family, Guarantee};
use serde_json::{Value, json};

use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Reporting")]
pub(crate) struct Reporter {
    /// Print the result as one JSON object on standard output
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Print no summary and no progress; warnings and errors remain
    #[arg(long, short, global = true)]
    quiet: bool,
}

impl Reporter {
    pub(crate) fn summary(&self, lines: &[String]) {
        if !self.quiet {
            lines.iter().for_each(|line| to_stderr(line));
        }
    }

    /// Prints `object` if JSON was asked for.
    pub(crate) fn json(&self, object: &Value) -> Result<(), Failure> {
        if !self.json {
            return Ok(());
        }
        // serde_json escapes only the control characters below the space.
        let json = escape_with(&object.to_string(), |it| {
            format!("\\u{:04x}", u32::from(it))
        });
        to_stdout(|out| writeln!(out, "{json}"))
    }

    /// Gives `job` a bar, which starts afresh for each stage. It goes when the [`Watch`] is dropped.
    pub(crate) fn watch(&self, job: Job) -> (Job, Watch) {
        let watch = Watch(Arc::default());
        if self.quiet || !io::stderr().is_terminal() {
            return (job, watch);
        }
        let shown = Arc::downgrade(&watch.0);
        let report = move |progress: Progress| {
            let Some(shown) = shown.upgrade() else { return };
            let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
            shown.take_if(|(stage, _)| *stage != progress.stage);
            let (_, bar) = shown.get_or_insert_with(|| {
                let template = match progress.total {
                    Some(_) => "{spinner} {msg} {wide_bar} {percent}% {elapsed}, {eta} left",
                    // Only a pipe has no total, and its unit is the byte.
                    None => "{spinner} {msg} {decimal_bytes} {elapsed}",
                };
                let bar = show(progress.total.unwrap_or(0), template, progress.stage.name());
                bar.force_draw();
                (progress.stage, bar)
            });
            bar.set_position(progress.done);
        };
        (job.with_progress(report), watch)
    }

    pub(crate) fn spinner(&self, message: &'static str) -> ProgressBar {
        match self.quiet {
            true => ProgressBar::hidden(),
            false => show(0, "{spinner} {msg} {elapsed}", message),
        }
    }
}

/// The bar of the stage that a job is in.
pub(crate) struct Watch(Arc<Mutex<Option<(Stage, ProgressBar)>>>);

impl Watch {
    /// Shows no more bars.
    pub(crate) fn end(&mut self) {
        self.0 = Arc::default();
    }

    /// Takes the bar off the terminal until the job next reports, so that something else can be printed.
    pub(crate) fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// An indicator that shows only on a terminal, and goes when it is dropped.
fn show(length: u64, template: &str, message: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("a valid template");
    let bar = ProgressBar::new(length)
        .with_style(style)
        .with_message(message);
    if !bar.is_hidden() {
        bar.enable_steady_tick(std::time::Duration::from_millis(100));
    }
    bar.with_finish(ProgressFinish::AndClear)
}

pub(crate) fn warn(message: &str) {
    to_stderr(&format!("warning: {message}"));
}

pub(crate) fn to_stdout(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(|cause| Failure::io("stdout", &cause))
}

/// Writes one line.
pub(crate) fn to_stderr(line: &str) {
    // If this fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", escape(line));
}

/// File names, ids and records may hold control characters, which a terminal would obey.
pub(crate) fn escape(text: &str) -> String {
    escape_with(text, |it| it.escape_default().to_string())
}

fn escape_with(text: &str, spell: impl Fn(char) -> String) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        let sets_direction = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || sets_direction {
            escaped += &spell(character);
        } else {
            escaped.push(character);
        }
    }
    escaped
}

pub(crate) fn guarantee_json(guarantee: &Guarantee) -> Value {
    json!({
        "kind": guarantee.kind(),
        "error": guarantee.error(),
        "statement": guarantee.to_string(),
    })
}

/// The seed length: a whole number if it is one, and otherwise to two decimals.
pub(crate) fn seed_bits(family: &impl Family) -> Value {
    let space = family.seed_space();
    space
        .string_bits()
        .map_or(json!((100.0 * space.bits()).round() / 100.0), Value::from)
}

/// `1 document`, `21,672 documents`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", indicatif::HumanCount(count as u64))
}
