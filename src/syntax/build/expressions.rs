//! Expressions: the grammar's flat row of operands and operators, folded by Java's precedence.

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Builder, Pair, Parts, optional, text};
use crate::syntax::Span;
use crate::syntax::parse::Rule;
use crate::syntax::tree::{BinaryOperator, Call, Expression, ExpressionKind, Name, Sign, TypeKind, UnaryOperator};

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(Op::infix(Rule::assign, Assoc::Right))
        .op(Op::infix(Rule::choice, Assoc::Right))
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(left(Rule::bit_or))
        .op(left(Rule::bit_xor))
        .op(left(Rule::bit_and))
        .op(left(Rule::equality))
        .op(left(Rule::relational) | Op::postfix(Rule::instance_test))
        .op(left(Rule::shift))
        .op(left(Rule::additive))
        .op(left(Rule::multiplicative))
        .op(Op::prefix(Rule::sign) | Op::prefix(Rule::pre_increment) | Op::prefix(Rule::cast))
        .op(Op::postfix(Rule::selection) | Op::postfix(Rule::index) | Op::postfix(Rule::post_increment))
});

const OPERATORS: [(&str, BinaryOperator); 17] = [
    ("+", BinaryOperator::Add),
    ("-", BinaryOperator::Subtract),
    ("*", BinaryOperator::Multiply),
    ("/", BinaryOperator::Divide),
    ("%", BinaryOperator::Remainder),
    ("<<", BinaryOperator::ShiftLeft),
    (">>", BinaryOperator::ShiftRight),
    (">>>", BinaryOperator::ShiftRightUnsigned),
    ("&", BinaryOperator::And),
    ("|", BinaryOperator::Or),
    ("^", BinaryOperator::Xor),
    ("==", BinaryOperator::Equal),
    ("!=", BinaryOperator::NotEqual),
    ("<", BinaryOperator::Less),
    ("<=", BinaryOperator::LessOrEqual),
    (">", BinaryOperator::Greater),
    (">=", BinaryOperator::GreaterOrEqual),
];

struct Operand {
    tree: Box<Expression>,
    /// With any parentheses around it.
    extent: Span,
}

impl Operand {
    fn new(span: Span, kind: ExpressionKind) -> Self {
        Self { tree: Box::new(Expression { span, kind }), extent: span }
    }
}

impl Builder<'_> {
    pub(super) fn expression(&self, pair: Pair) -> Option<Expression> {
        let span = self.span(&pair);
        let row = pair.into_inner();
        // A chain of n operators may be n levels deep.
        let levels = row.clone().filter(|pair| !is_primary(pair.as_rule())).count() + 1;
        let folded = self.nested(levels, span, || {
            PRECEDENCE
                .map_primary(|primary| self.primary(primary))
                .map_prefix(|operator, operand| self.prefix(operator, operand?))
                .map_postfix(|operand, operator| self.postfix(operand?, operator))
                .map_infix(|left, operator, right| self.infix(left?, operator, right?))
                .parse(row)
        });
        Some(*folded?.tree)
    }

    pub(super) fn expressions(&self, list: Pair) -> Option<Vec<Expression>> {
        list.into_inner().map(|pair| self.initialiser(pair)).collect()
    }

    pub(super) fn initialiser(&self, pair: Pair) -> Option<Expression> {
        if pair.as_rule() != Rule::array_initialiser {
            return self.expression(pair);
        }
        Some(Expression { span: self.span(&pair), kind: ExpressionKind::ArrayInitialiser(self.expressions(pair)?) })
    }

    fn primary(&self, pair: Pair) -> Option<Operand> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::group => {
                return Some(Operand { tree: Box::new(self.expression(Parts::of(pair).any()?)?), extent: span });
            }
            Rule::this => ExpressionKind::This,
            Rule::super_word => ExpressionKind::Super(None),
            Rule::mention => self.member_of(None, Parts::of(pair))?,
            Rule::creation => self.creation(span, Parts::of(pair))?,
            Rule::object => match text(&pair)[1..].parse() {
                _ if !self.is_command => return self.refuse(span, "`#` names an object only in the debugger"),
                Ok(number) => ExpressionKind::Object(number),
                Err(_) => return self.refuse(span, "no object has so large a number"),
            },
            _ => ExpressionKind::Literal(self.literal(&pair)?),
        };
        Some(Operand::new(span, kind))
    }

    fn prefix(&self, operator: Pair, Operand { tree: operand, extent }: Operand) -> Option<Operand> {
        let span = self.span(&operator).to(extent);
        let kind = match text(&operator) {
            "+" => ExpressionKind::Unary { operator: UnaryOperator::Plus, operand },
            "-" => ExpressionKind::Unary { operator: UnaryOperator::Negate, operand },
            "~" => ExpressionKind::Unary { operator: UnaryOperator::Complement, operand },
            "!" => ExpressionKind::Unary { operator: UnaryOperator::Not, operand },
            "++" | "--" => increment(&operator, operand)?,
            _ => ExpressionKind::Cast { to: Box::new(self.marked_type(Parts::of(operator).any()?)?), operand },
        };
        Some(Operand::new(span, kind))
    }

    fn postfix(&self, Operand { tree: operand, extent }: Operand, operator: Pair) -> Option<Operand> {
        let (span, mut parts) = (extent.to(self.span(&operator)), Parts::of(operator.clone()));
        let kind = match operator.as_rule() {
            Rule::post_increment => increment(&operator, operand)?,
            Rule::index => ExpressionKind::Index { array: operand, index: Box::new(self.expression(parts.any()?)?) },
            Rule::instance_test => match (self.marked_type(parts.any()?)?, parts.any()) {
                (_, Some(pattern)) => {
                    return self.unsupported(self.span(&pattern), "patterns aren't supported: cast after `instanceof`");
                }
                (class, None) => ExpressionKind::InstanceOf { operand, class: Box::new(class) },
            },
            _ if parts.take(Rule::this).is_some() => {
                return self.unsupported(span, "inner classes aren't supported, nor a qualified `this`: write `this`");
            }
            _ if parts.take(Rule::super_word).is_some() => match dotted_name(&operand) {
                Some(path) => ExpressionKind::Super(Some(path)),
                None => return self.refuse(span, "only an interface's name can stand before `.super`"),
            },
            _ => self.member_of(Some(operand), parts)?,
        };
        Some(Operand::new(span, kind))
    }

    fn infix(&self, left: Operand, operator: Pair, right: Operand) -> Option<Operand> {
        let (span, left, right, symbol) = (left.extent.to(right.extent), left.tree, right.tree, text(&operator));
        let kind = match operator.as_rule() {
            Rule::assign => {
                ExpressionKind::Assign { target: left, operator: binary(&symbol[..symbol.len() - 1]), value: right }
            }
            Rule::choice => {
                let then = Box::new(self.expression(Parts::of(operator).any()?)?);
                ExpressionKind::Conditional { condition: left, then, otherwise: right }
            }
            rule @ (Rule::and | Rule::or) => ExpressionKind::Logical { is_and: rule == Rule::and, left, right },
            _ => ExpressionKind::Binary { operator: binary(symbol)?, left, right },
        };
        Some(Operand::new(span, kind))
    }

    /// A name, a field or a call.
    fn member_of(&self, object: Option<Box<Expression>>, mut parts: Parts) -> Option<ExpressionKind> {
        let type_arguments = optional(parts.take(Rule::type_arguments), |list| self.type_arguments(list))?;
        let name = self.name(parts.any()?);
        Some(match (parts.any(), object) {
            (Some(arguments), object) => {
                let (receiver, arguments) = (object.map(|object| *object), self.expressions(arguments)?);
                ExpressionKind::Call(Box::new(Call { receiver, type_arguments, name, arguments }))
            }
            _ if type_arguments.is_some() => return self.refuse(name.span, "only a call takes type arguments"),
            (None, Some(object)) => ExpressionKind::Field { object, name },
            (None, None) => ExpressionKind::Name(name),
        })
    }

    fn creation(&self, span: Span, mut parts: Parts) -> Option<ExpressionKind> {
        let mut created = Parts::of(parts.any()?);
        let marks = self.marks(&mut created);
        let class = self.element(&mut created, marks)?;
        let is_brackets = |pair: &Pair| matches!(pair.as_rule(), Rule::length | Rule::dimension);
        let brackets: Vec<Pair> = std::iter::from_fn(|| parts.0.next_if(is_brackets)).collect();
        if !brackets.is_empty() {
            let mut array = Box::new(self.array_of(class, brackets.iter().cloned())?);
            let lengths = self.lengths(brackets)?;
            let initialiser =
                optional(parts.take(Rule::array_initialiser), |list| self.initialiser(list).map(Box::new))?;
            if let (Some(written), TypeKind::Array { owner, .. }) = (parts.any(), &mut array.kind) {
                *owner = self.owner(written);
            }
            if lengths.is_empty() == initialiser.is_none() {
                return self.refuse(span, "a new array takes either a length or its elements in braces");
            }
            return Some(ExpressionKind::NewArray { array, lengths, initialiser });
        }
        let arguments = match (parts.any(), parts.any(), &class.kind) {
            (_, Some(_), _) => {
                return self.unsupported(class.span, "anonymous classes aren't supported: declare a class with a name");
            }
            (Some(arguments), None, TypeKind::Named { .. }) => self.expressions(arguments)?,
            (None, None, TypeKind::Named { arguments: Some(_), .. }) => {
                self.sign(Sign::Context, span);
                self.replace(Span { start: span.end, ..span }, "()");
                Vec::new()
            }
            (None, None, TypeKind::Named { .. }) => {
                return self.refuse(span, "`new` needs `()` after the class's name");
            }
            _ => return self.refuse(span, "`new` makes an object or an array, and this is neither"),
        };
        Some(ExpressionKind::New { class: Box::new(class), arguments })
    }

    fn lengths(&self, brackets: Vec<Pair>) -> Option<Vec<Expression>> {
        let given = brackets.iter().take_while(|pair| pair.as_rule() == Rule::length).count();
        if let Some(late) = brackets[given..].iter().find(|pair| pair.as_rule() == Rule::length) {
            return self.refuse(self.span(late), "a length can't follow empty brackets");
        }
        let inside = brackets.into_iter().flat_map(Pair::into_inner);
        inside.filter(|pair| pair.as_rule() == Rule::expression).map(|length| self.expression(length)).collect()
    }
}

fn is_primary(rule: Rule) -> bool {
    matches!(rule, Rule::number | Rule::mention | Rule::this | Rule::group | Rule::string | Rule::character)
}

fn binary(symbol: &str) -> Option<BinaryOperator> {
    OPERATORS.iter().find(|&&(spelling, _)| spelling == symbol).map(|&(_, operator)| operator)
}

fn increment(operator: &Pair, target: Box<Expression>) -> Option<ExpressionKind> {
    let is_prefix = operator.as_rule() == Rule::pre_increment;
    Some(ExpressionKind::Increment { target, operator: binary(&text(operator)[1..])?, is_prefix })
}

fn dotted_name(expression: &Expression) -> Option<Vec<Name>> {
    match &expression.kind {
        ExpressionKind::Name(name) => Some(vec![name.clone()]),
        ExpressionKind::Field { object, name } => Some([dotted_name(object)?, vec![name.clone()]].concat()),
        _ => None,
    }
}
