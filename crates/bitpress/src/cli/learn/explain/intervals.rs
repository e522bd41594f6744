//! The intervals of arithmetic coding: their ends in print, and the picture of their narrowing.

use super::svg::{ACCENT, Anchor, Canvas, GREY, INK, MARGIN, PALE, TINT, text_width};
use super::symbol::Symbol;
use crate::cli::learn::page::clip;
use arith::textbook::{Fraction, Interval, Model};

const MAX_EXACT_CHARACTERS: usize = 16;
const MAX_DRAWN_STEPS: usize = 40;
const MAX_LABELLED_PARTS: usize = 64;
const BAR_WIDTH: f64 = 760.0;
const BAR_HEIGHT: f64 = 30.0;
const ROW_HEIGHT: f64 = 92.0;
/// The least room between two numbers above a bar.
const LABEL_GAP: f64 = 10.0;
const LABEL_HEIGHT: f64 = 22.0;

/// A symbol, and the interval once it is coded.
pub(super) struct Step {
    pub(super) symbol: Symbol,
    pub(super) interval: Interval,
}

/// The low end, the high end and the width: exact if short, or else rounded and marked so.
pub(super) fn numbers(interval: &Interval) -> [String; 3] {
    let exact = [interval.low(), interval.high(), interval.width()];
    let places = (4.0 - interval.width().to_f64().log10()) as usize;
    exact.map(|number| {
        let text = number.to_string();
        if text.len() <= MAX_EXACT_CHARACTERS { text } else { format!("≈{number:.places$}") }
    })
}

/// A bar for each interval, stretched to full width, with the next symbol's part tinted.
pub(super) fn draw(
    model: &Model<Symbol>,
    steps: &[Step],
    code: Option<(Fraction, String)>,
) -> Canvas {
    let drawn = &steps[..steps.len().min(MAX_DRAWN_STEPS)];
    let unit = Interval::unit();
    let bars = [&unit].into_iter().chain(drawn.iter().map(|step| &step.interval));
    let bottom = MARGIN + ROW_HEIGHT * drawn.len() as f64 + BAR_HEIGHT + LABEL_HEIGHT;
    let (width, height) = (BAR_WIDTH + 2.0 * MARGIN, bottom + LABEL_HEIGHT + MARGIN);
    let mut canvas = Canvas::new("The intervals of arithmetic coding", width, height);
    let x = |share: f64| MARGIN + BAR_WIDTH * share;

    for (row, interval) in bars.enumerate() {
        let top = MARGIN + ROW_HEIGHT * row as f64 + LABEL_HEIGHT;
        let (middle, under) = (top + BAR_HEIGHT / 2.0, top + BAR_HEIGHT);
        let [low, high, _] = numbers(interval);
        canvas.text((x(0.0), top - LABEL_HEIGHT / 2.0), Anchor::Start, INK, &low);
        canvas.text((x(1.0), top - LABEL_HEIGHT / 2.0), Anchor::End, INK, &high);
        label_boundaries(&mut canvas, model, interval, drawn.get(row), top);
        for (symbol, part) in model.parts(&unit) {
            let (left, right) = (x(part.low().to_f64()), x(part.high().to_f64()));
            let is_next = drawn.get(row).is_some_and(|next| next.symbol == *symbol);
            let fill = if is_next { TINT } else { PALE };
            canvas.rectangle((left, top), (right - left, BAR_HEIGHT), 0.0, fill);
            let (label, centre) = (symbol.to_string(), (left + right) / 2.0);
            if text_width(&label) <= right - left {
                canvas.text((centre, middle), Anchor::Middle, INK, &label);
            } else if is_next {
                canvas.text((centre, under + LABEL_HEIGHT / 2.0), Anchor::Middle, INK, &label);
            }
            if is_next {
                let next_top = top + ROW_HEIGHT - LABEL_HEIGHT;
                canvas.line((left, under), (x(0.0), next_top), GREY);
                canvas.line((right, under), (x(1.0), next_top), GREY);
            }
        }
        if let Some((value, _)) = &code {
            let at = x(interval.locate(value));
            canvas.rectangle((at - 3.5, under - 3.5), (7.0, 7.0), 3.5, ACCENT);
        }
    }

    let mut caption = code.map_or(String::new(), |(_, name)| format!("● {}", clip(&name, 56)));
    if drawn.len() < steps.len() {
        caption += &format!(" (first {MAX_DRAWN_STEPS} steps)");
    }
    canvas.text((x(0.0), bottom + LABEL_HEIGHT), Anchor::Start, ACCENT, &caption);
    canvas
}

/// Writes above a bar as many of its inner boundaries as fit, first those of the next symbol's part.
fn label_boundaries(
    canvas: &mut Canvas,
    model: &Model<Symbol>,
    interval: &Interval,
    next: Option<&Step>,
    top: f64,
) {
    let [low, high, _] = numbers(interval);
    let mut taken = vec![0.0..text_width(&low), BAR_WIDTH - text_width(&high)..BAR_WIDTH];
    let unit = Interval::unit();
    let mut parts = Vec::from_iter(model.parts(&unit).zip(model.parts(interval)));
    parts.sort_by_key(|((symbol, _), _)| next.is_none_or(|next| next.symbol != **symbol));
    for ((_, share), (_, part)) in parts.into_iter().take(MAX_LABELLED_PARTS) {
        let [low, high, _] = numbers(&part);
        for (share, text) in [(share.low(), low), (share.high(), high)] {
            let (centre, half) = (BAR_WIDTH * share.to_f64(), text_width(&text) / 2.0);
            if taken.iter().all(|it| {
                centre + half + LABEL_GAP < it.start || it.end + LABEL_GAP < centre - half
            }) {
                canvas.text(
                    (MARGIN + centre, top - LABEL_HEIGHT / 2.0),
                    Anchor::Middle,
                    GREY,
                    &text,
                );
                taken.push(centre - half..centre + half);
            }
        }
    }
}
