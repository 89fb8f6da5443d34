//! What each evaluable functor computes. [`Function`] describes them.

use super::Number::{self, Float, Int};
use super::floats::{self, float_operand, logarithm, to_integer, unary};
use super::{Random, integers, mixed};
use rustix::time::{ClockId, clock_gettime};
use std::cmp::Ordering::{Greater, Less};
use std::f64::consts;
use tllp_abi::{Function, small};
use tllp_machine::{Machine, Result, Word, c_math};

/// There must be as many operands as the function's arity. Their values may be taken.
#[inline]
pub fn apply(function: Function, m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    definition(function)(m, args)
}

fn definition(function: Function) -> fn(&mut Machine, &mut [Number]) -> Result<Number> {
    match function {
        Function::Add => mixed::add,
        Function::Subtract => mixed::subtract,
        Function::Multiply => mixed::multiply,
        Function::Divide => floats::divide,
        Function::Quotient => integers::quotient,
        Function::Rem => integers::remainder,
        Function::Div => integers::floored_quotient,
        Function::Mod => integers::modulo,
        Function::Negate => mixed::negate,
        Function::Identity | Function::Eval => |_, x| Ok(x[0].take()),
        Function::Abs => mixed::absolute,
        Function::Sign => mixed::sign,
        Function::Min => |_, x| mixed::extreme(x, Less),
        Function::Max => |_, x| mixed::extreme(x, Greater),
        Function::Succ => integers::successor,
        Function::Plus => mixed::add,
        Function::Gcd => integers::gcd,
        Function::Lcm => integers::lcm,
        Function::Power => mixed::power,
        Function::GeneralPower => mixed::general_power,
        Function::Powm => integers::modular_power,
        Function::Sqrt => |_, x| unary(x, f64::sqrt),
        Function::Exp => |_, x| unary(x, f64::exp),
        Function::Log => |_, x| logarithm(&x[0], f64::ln).map(Float),
        Function::LogToBase => floats::logarithm_to_base,
        Function::Log2 => |_, x| logarithm(&x[0], f64::log2).map(Float),
        Function::Log10 => |_, x| logarithm(&x[0], f64::log10).map(Float),
        Function::ShiftLeft => integers::shift_left,
        Function::ShiftRight => integers::shift_right,
        Function::And => |m, x| integers::binary(m, x, |a, b| Some(a & b), |_, a, b| Ok(a & b)),
        Function::Or => |m, x| integers::binary(m, x, |a, b| Some(a | b), |_, a, b| Ok(a | b)),
        Function::Xor => |m, x| integers::binary(m, x, |a, b| Some(a ^ b), |_, a, b| Ok(a ^ b)),
        Function::Complement => integers::complement,
        Function::Msb => integers::highest_bit,
        Function::Lsb => integers::lowest_bit,
        Function::Popcount => integers::count_bits,
        Function::Getbit => integers::get_bit,
        Function::Float => |_, x| x[0].to_float().map(Float),
        Function::Integer => |_, x| to_integer(&mut x[0], f64::round),
        Function::Round => |m, x| to_integer(float_operand(m, x)?, small::round_half_up),
        Function::Truncate => |m, x| to_integer(float_operand(m, x)?, |x| x),
        Function::Trunc => |_, x| to_integer(&mut x[0], |x| x),
        Function::Floor => |m, x| to_integer(float_operand(m, x)?, f64::floor),
        Function::Ceil => |_, x| to_integer(&mut x[0], f64::ceil),
        Function::Ceiling => |m, x| to_integer(float_operand(m, x)?, f64::ceil),
        Function::FloatIntegerPart => floats::integer_part,
        Function::FloatFractionalPart => floats::fractional_part,
        Function::Copysign => |_, x| floats::binary(x, f64::copysign),
        Function::Nexttoward => |_, x| floats::binary(x, floats::next_toward),
        Function::Sin => |_, x| unary(x, f64::sin),
        Function::Cos => |_, x| unary(x, f64::cos),
        Function::Tan => |_, x| unary(x, f64::tan),
        Function::Cot => |_, x| unary(x, floats::cotangent),
        Function::Asin => |_, x| unary(x, f64::asin),
        Function::Acos => |_, x| unary(x, f64::acos),
        Function::Atan => |_, x| unary(x, f64::atan),
        Function::Acot => |_, x| unary(x, |x| x.recip().atan()),
        Function::Atan2 => floats::angle,
        Function::AtanOfPoint => floats::angle,
        Function::Sinh => |_, x| unary(x, f64::sinh),
        Function::Cosh => |_, x| unary(x, f64::cosh),
        Function::Tanh => |_, x| unary(x, f64::tanh),
        Function::Asinh => |_, x| unary(x, |x| c_math::asinh(x)),
        Function::Acosh => |_, x| unary(x, |x| c_math::acosh(x)),
        Function::Atanh => |_, x| unary(x, floats::inverse_tanh),
        Function::Pi => |_, _| Ok(Float(consts::PI)),
        Function::E => |_, _| Ok(Float(consts::E)),
        Function::Inf => |_, _| Ok(Float(f64::INFINITY)),
        Function::Nan => |_, _| Ok(Float(f64::NAN)),
        Function::Epsilon => |_, _| Ok(Float(f64::EPSILON)),
        Function::MaxInteger => |_, _| Ok(Int(i64::MAX)),
        Function::MinInteger => |_, _| Ok(Int(i64::MIN)),
        Function::MaxTaggedInteger => |_, _| Ok(Int(Word::MAX_INT)),
        Function::MinTaggedInteger => |_, _| Ok(Int(Word::MIN_INT)),
        Function::Random => integers::random,
        Function::RandomFloat => |m, _| Ok(Float(m.extension_mut::<Random>().fraction())),
        Function::Cputime => processor_seconds,
        Function::Realtime => |m, _| {
            m.flags.has_read_clock = true;
            Ok(Int(clock_gettime(ClockId::Realtime).tv_sec))
        },
        Function::Erf => |_, x| unary(x, |x| c_math::erf(x)),
        Function::Erfc => |_, x| unary(x, |x| c_math::erfc(x)),
        Function::Lgamma => |_, x| unary(x, |x| c_math::lgamma(x)),
        Function::Numerator => |m, x| integers::operand(m, &mut x[0]).map(Number::from),
        Function::Denominator => |m, x| integers::operand(m, &mut x[0]).map(|_| Int(1)),
        Function::ExactDivide => mixed::exact_divide,
        Function::MixedPower => mixed::mixed_power,
        Function::WithSign => mixed::with_sign,
        Function::IntegerPart => |_, x| if x[0].is_float() { unary(x, f64::trunc) } else { Ok(x[0].take()) },
        Function::FractionalPart => |_, x| if x[0].is_float() { unary(x, f64::fract) } else { Ok(Int(0)) },
    }
}

fn processor_seconds(m: &mut Machine, _: &mut [Number]) -> Result<Number> {
    m.flags.has_read_clock = true;
    let time = clock_gettime(ClockId::ProcessCPUTime);
    Ok(Float(time.tv_sec as f64 + time.tv_nsec as f64 / 1e9))
}
