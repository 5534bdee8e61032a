//! Records what circuits compute, by running them on words that are expressions.
//! What is constant is worked out on the way.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Mul, Sub};

use gatefold_dsp::blocks::Signal;
use gatefold_dsp::word::{ONE, Scalar, WideSum, Word, state};

use super::routine::Cell;

/// A word that the engine is shown from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// The register with this name.
    Register(&'static str),
    /// A signal of the rack.
    Signal(Signal),
    /// One of the words that the unit's runner gives.
    Port(usize),
    /// One that the runner looks up, by a code of six bits.
    Lookup(u8),
}

/// An operation of [`Word`], or a place that a word comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(i32),
    /// What a cell holds when a routine starts.
    Cell(Cell),
    Input(Input),
    Sum(Traced, Traced),
    Difference(Traced, Traced),
    /// The product's low word.
    Low(Traced, Traced),
    /// The product, floored by 30 bits.
    High(Traced, Traced),
    Least(Traced, Traced),
    Most(Traced, Traced),
    Pick(Traced, Traced, Traced),
    Octave(Traced),
    TopBit(Traced),
    /// The third plus the product of the first two, in their low 30 bits.
    Residue(Traced, Traced, Traced),
    /// The first, plus the floored product of a `Residue` and its carry.
    Carried(Traced, Traced),
    /// The delay memory's word, or 0 if `blank` is set, once the routine has
    /// stored this many words in that line.
    Load {
        address: Traced,
        blank: Traced,
        line: usize,
        stores: usize,
    },
}

impl Node {
    pub fn operands(self) -> Vec<Traced> {
        match self {
            Self::Constant(_) | Self::Cell(_) | Self::Input(_) => vec![],
            Self::Octave(a) | Self::TopBit(a) => vec![a],
            Self::Sum(a, b)
            | Self::Difference(a, b)
            | Self::Low(a, b)
            | Self::High(a, b)
            | Self::Least(a, b)
            | Self::Most(a, b)
            | Self::Carried(a, b)
            | Self::Load { address: a, blank: b, .. } => vec![a, b],
            Self::Pick(a, b, c) | Self::Residue(a, b, c) => vec![a, b, c],
        }
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Node, Traced>,
}

thread_local! {
    /// [`Word::of`] takes no context, so the expressions live here. Each is kept once.
    static GRAPH: RefCell<Graph> = RefCell::default();
}

/// Runs `work`, and then forgets its expressions.
pub(super) fn scope<T>(work: impl FnOnce() -> T) -> T {
    let result = work();
    GRAPH.take();
    result
}

/// An expression. Equal expressions are the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Traced(usize);

impl Traced {
    pub(super) fn new(node: Node) -> Self {
        GRAPH.with_borrow_mut(|Graph { nodes, known }| {
            *known.entry(node).or_insert_with(|| {
                nodes.push(node);
                Self(nodes.len() - 1)
            })
        })
    }

    pub(super) fn port(index: usize) -> Self {
        Self::new(Node::Input(Input::Port(index)))
    }

    pub(super) fn lookup(code: u8) -> Self {
        Self::new(Node::Input(Input::Lookup(code)))
    }

    pub(super) fn node(self) -> Node {
        GRAPH.with_borrow(|graph| graph.nodes[self.0])
    }

    pub(super) fn constant(self) -> Option<i32> {
        if let Node::Constant(bits) = self.node() { Some(bits) } else { None }
    }

    fn unary(self, fold: fn(Scalar) -> Scalar, node: fn(Self) -> Node) -> Self {
        self.constant().map_or_else(|| Self::new(node(self)), |a| Self::of(fold(Word::of(a)).0))
    }

    /// An operation whose operands may change places. It gives the one if the other
    /// is `neutral`, and `absorbing` if either is.
    fn commutative(
        self,
        other: Self,
        (neutral, absorbing): (i32, Option<i32>),
        fold: fn(Scalar, Scalar) -> Scalar,
        node: fn(Self, Self) -> Node,
    ) -> Self {
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) => Self::of(fold(Word::of(a), Word::of(b)).0),
            (Some(a), _) | (_, Some(a)) if Some(a) == absorbing => Self::of(a),
            (Some(a), _) if a == neutral => other,
            (_, Some(b)) if b == neutral => self,
            _ => Self::new(node(self, other)),
        }
    }
}

impl Add for Traced {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match other.node() {
            Node::Difference(to, from) if from == self => to,
            _ => self.commutative(other, (0, None), Add::add, Node::Sum),
        }
    }
}

impl Sub for Traced {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        match (self.constant(), other.constant()) {
            _ if self == other => Self::of(0),
            (Some(a), Some(b)) => Self::of(a.wrapping_sub(b)),
            (_, Some(0)) => self,
            _ => Self::new(Node::Difference(self, other)),
        }
    }
}

impl Mul for Traced {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.commutative(other, (1, Some(0)), Mul::mul, Node::Low)
    }
}

impl Word for Traced {
    type Sum = TracedSum<Self>;

    fn of(bits: i32) -> Self {
        Self::new(Node::Constant(bits))
    }

    fn times(self, by: Self) -> Self {
        self.commutative(by, (ONE, Some(0)), Word::times, Node::High)
    }

    fn within(self, low: Self, high: Self) -> Self {
        self.at_most(high).at_least(low)
    }

    fn at_most(self, high: Self) -> Self {
        self.commutative(high, (i32::MAX, None), Ord::min, Node::Least)
    }

    fn at_least(self, low: Self) -> Self {
        self.commutative(low, (i32::MIN, None), Ord::max, Node::Most)
    }

    fn pick(self, set: Self, clear: Self) -> Self {
        match self.constant() {
            Some(..0) => set,
            Some(0..) => clear,
            None if set == clear => set,
            None => Self::new(Node::Pick(self, set, clear)),
        }
    }

    fn octave(self) -> Self {
        self.unary(Word::octave, Node::Octave)
    }

    fn top_bit(self) -> Self {
        self.unary(Word::top_bit, Node::TopBit)
    }

    fn may_be_set(self) -> bool {
        self.constant().is_none_or(i32::is_negative)
    }

    fn and(self, other: Self) -> Self {
        match other.constant() {
            Some(..0) => self,
            Some(0..) => other,
            None => self.pick(other, Self::of(0)),
        }
    }

    fn or(self, other: Self) -> Self {
        match other.constant() {
            Some(..0) => other,
            Some(0..) => self,
            None => self.pick(self, other),
        }
    }
}

state! {
    /// A wide sum, which the engine adds to in two instructions.
    pub struct TracedSum<W> {
        value: W,
        residue: W,
    }
}

impl WideSum<Traced> for TracedSum<Traced> {
    fn value(self) -> Traced {
        self.value
    }

    fn add(&mut self, word: Traced, by: Traced) -> Traced {
        if [word, by].iter().any(|factor| matches!(factor.constant(), Some(0 | ONE))) {
            self.value = self.value + word.times(by);
        } else {
            self.residue = Traced::new(Node::Residue(word, by, self.residue));
            self.value = Traced::new(Node::Carried(self.value, self.residue));
        }
        self.value
    }

    fn take(&mut self) -> Traced {
        std::mem::replace(&mut self.value, Traced::of(0))
    }
}
