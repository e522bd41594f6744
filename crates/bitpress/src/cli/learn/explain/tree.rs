//! A code's tree, in lines of text and as a picture. Where a word starts another, a symbol stands
//! at a branch.

use super::svg::{ACCENT, Anchor, Canvas, GREY, INK, MARGIN, PALE, TINT, text_width};
use super::{symbol::Symbol, tables::Script};
use crate::cli::learn::page::{Page, clip, spaced};
use anyhow::{Result, ensure};
use huffman::code::{self, NodeId, Table, Tree};

/// Enough for a word for each of 10,000 symbols.
const MAX_SHOWN_NODES: usize = 20_000;
const MAX_LABEL_CHARACTERS: usize = 40;
const LEVEL_HEIGHT: f64 = 72.0;
const NODE_HEIGHT: f64 = 28.0;
const LINE_HEIGHT: f64 = 17.0;
const GAP: f64 = 14.0;

#[derive(Default)]
struct Node {
    /// By bit. Each comes after its parent.
    children: [Option<usize>; 2],
    symbols: Vec<Symbol>,
    weight: String,
}

impl Node {
    fn children(&self) -> impl DoubleEndedIterator<Item = (bool, usize)> + use<> {
        [false, true].into_iter().zip(self.children).filter_map(|(bit, child)| Some((bit, child?)))
    }

    fn label(&self) -> String {
        clip(&spaced(&self.symbols), MAX_LABEL_CHARACTERS)
    }
}

/// The root is the first node.
pub(super) struct Trie {
    nodes: Vec<Node>,
    script: Script,
}

impl Trie {
    pub(super) fn of_table(table: &Table<Symbol>, script: Script) -> Self {
        let mut nodes = vec![Node::default()];
        for (symbol, word) in table.iter() {
            let end = word.iter().fold(0, |node, bit| {
                let next = nodes.len();
                let child = *nodes[node].children[usize::from(bit)].get_or_insert(next);
                nodes.resize_with(next.max(child + 1), Node::default);
                child
            });
            nodes[end].symbols.push(symbol.clone());
        }
        Self { nodes, script }
    }

    /// `weight` labels each node.
    pub(super) fn of_tree(tree: &Tree<Symbol>, weight: impl Fn(NodeId) -> String) -> Self {
        let (mut ids, mut nodes) = (Vec::from_iter(tree.root()), Vec::new());
        while let Some(&id) = ids.get(nodes.len()) {
            let children = [false, true].map(|bit| {
                ids.push(tree.child(id, bit)?);
                Some(ids.len() - 1)
            });
            let symbols = if let code::Node::Leaf(symbol) = tree.node(id) {
                vec![symbol.clone()]
            } else {
                vec![]
            };
            nodes.push(Node { children, symbols, weight: weight(id) });
        }
        Self { nodes, script: Script::Binary }
    }

    /// How many words can start one string of bits.
    pub(super) fn most_symbols_on_a_path(&self) -> usize {
        let mut most = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            most[index] = node.symbols.len()
                + node.children().map(|(_, child)| most[child]).max().unwrap_or(0);
        }
        most[0]
    }

    pub(super) fn print(&self, page: &mut Page) {
        if self.nodes.len() > MAX_SHOWN_NODES {
            return page.line(format!("  It has {} nodes, too many to show.", self.nodes.len()));
        }
        // Each node, with what begins its own line and what begins those under it.
        let mut pending = vec![(&self.nodes[0], "  ".to_owned(), "  ".to_owned())];
        while let Some((node, own, under)) = pending.pop() {
            let label = match (node.label(), &node.weight) {
                (label, weight) if label.is_empty() && weight.is_empty() => "•".to_owned(),
                (label, weight) if weight.is_empty() => label,
                (label, weight) => format!("{label} ({weight})").trim_start().to_owned(),
            };
            page.line(own + &label);
            for ((bit, child), (corner, rail)) in
                node.children().rev().zip([('└', ' '), ('├', '│')])
            {
                let own = format!("{under}{corner}─{}─ ", self.script.mark(bit));
                pending.push((&self.nodes[child], own, format!("{under}{rail}    ")));
            }
        }
    }

    /// Each node's word, in preorder.
    fn words(&self) -> Vec<(usize, String)> {
        let (mut words, mut pending) = (Vec::new(), vec![(0, String::new())]);
        while let Some((index, word)) = pending.pop() {
            let longer = |(bit, child)| (child, format!("{word}{}", self.script.mark(bit)));
            pending.extend(self.nodes[index].children().rev().map(longer));
            words.push((index, word));
        }
        words
    }

    pub(super) fn draw(&self) -> Result<Canvas> {
        let nodes = &self.nodes;
        ensure!(
            nodes.len() <= MAX_SHOWN_NODES,
            "a tree of up to {MAX_SHOWN_NODES} nodes can be drawn"
        );
        let words = self.words();
        // What is in a node's box, and then the lines under it.
        let labels =
            |node: &Node, word: &str| match (node.symbols.is_empty(), node.children().next()) {
                (false, None) => [node.label(), word.into(), node.weight.clone()],
                (false, Some(_)) => [node.label(), String::new(), String::new()],
                (true, _) => [node.weight.clone(), String::new(), String::new()],
            };
        let box_width = |label: &str| (text_width(label) + GAP).max(NODE_HEIGHT);

        // Leaves stand side by side, each with room for the widest branch, and a branch stands midway
        // between its children.
        let min_width = nodes.iter().map(|node| box_width(&node.weight)).fold(0.0, f64::max);
        let (mut places, mut right) = (vec![(0.0, 0.0); nodes.len()], MARGIN);
        for (index, word) in &words {
            places[*index] = (right, MARGIN + NODE_HEIGHT / 2.0 + LEVEL_HEIGHT * word.len() as f64);
            if nodes[*index].children().next().is_none() {
                let width = labels(&nodes[*index], word)
                    .iter()
                    .map(|it| box_width(it))
                    .fold(min_width, f64::max)
                    + GAP;
                places[*index].0 += width / 2.0;
                right += width;
            }
        }
        for (index, node) in nodes.iter().enumerate().rev() {
            if let (Some((_, first)), Some((_, last))) =
                (node.children().next(), node.children().next_back())
            {
                places[index].0 = (places[first].0 + places[last].0) / 2.0;
            }
        }

        let bottom = places.iter().map(|&(_, y)| y).fold(0.0, f64::max) + 3.0 * LINE_HEIGHT;
        let mut canvas = Canvas::new("The tree of a code", right + MARGIN, bottom + MARGIN);
        for (index, word) in &words {
            let (node, (x, y)) = (&nodes[*index], places[*index]);
            for (bit, child) in node.children() {
                let (to_x, to_y) = places[child];
                canvas.line((x, y), (to_x, to_y - NODE_HEIGHT / 2.0), GREY);
                let beside =
                    ((x + to_x) / 2.0 + if bit { 10.0 } else { -10.0 }, y + 0.33 * LEVEL_HEIGHT);
                canvas.text(beside, Anchor::Middle, ACCENT, &self.script.mark(bit).to_string());
            }
            let [label, word, weight] = labels(node, word);
            let (radius, fill) =
                if node.symbols.is_empty() { (NODE_HEIGHT / 2.0, PALE) } else { (3.0, TINT) };
            let (width, height) = (box_width(&label), NODE_HEIGHT);
            canvas.rectangle((x - width / 2.0, y - height / 2.0), (width, height), radius, fill);
            let lines = [(0.0, INK, label), (1.5, ACCENT, word), (2.5, GREY, weight)];
            for (line, colour, text) in lines.into_iter().filter(|(.., text)| !text.is_empty()) {
                canvas.text((x, y + line * LINE_HEIGHT), Anchor::Middle, colour, &text);
            }
        }
        Ok(canvas)
    }
}
