#include <cfenv>
#include <string>

#include "tests/virtual_device/ptx/decode.hpp"

// An instruction with several results or stages becomes a short sequence of simple operations.
namespace shoal::virtual_device {
namespace {

Operation require(const Statement& statement, const std::optional<Operation>& operation) {
  if (!operation) statement.reject();
  return *operation;
}

int take_rounding(Statement& statement) {
  if (statement.take("rz")) return FE_TOWARDZERO;
  if (statement.take("rm")) return FE_DOWNWARD;
  if (statement.take("rp")) return FE_UPWARD;
  statement.take("rn");
  return FE_TONEAREST;
}

Operation find_operation(Statement& statement, Type type) {
  if (type.kind != Type::kFloat) {
    return require(statement, find_integer_operation(statement.remainder(), type));
  }
  const bool flush = statement.take("ftz");
  return require(statement, find_float_operation(statement.remainder(), type, flush));
}

void emit_saturation(const Statement& statement, KernelBuilder& builder, Type type,
                     Register value) {
  if (type.kind != Type::kFloat) statement.reject();
  builder.emit_compute(require(statement, find_float_operation("sat", type, false)), value,
                       {value});
}

void decode_plain(Statement& statement, KernelBuilder& builder) {
  const Type type = statement.take_type();
  const bool saturates = statement.take("sat");
  const int rounding = take_rounding(statement);
  const Operation operation = find_operation(statement, type);
  if (statement.operand_count() != operation.arity + 1) statement.reject();
  Registers sources{};
  for (unsigned i = 0; i < operation.arity; ++i) {
    sources[i] = builder.source(statement.operand(i + 1), type);
  }
  const Register result = builder.result(statement.operand(0));
  builder.emit_compute(operation, result, sources, rounding);
  if (saturates) emit_saturation(statement, builder, type, result);
}

void decode_conversion(Statement& statement, KernelBuilder& builder) {
  const Type from = statement.take_type();
  const Type to = statement.take_type();
  const bool flush = statement.take("ftz");
  const bool saturates = statement.take("sat");
  const int rounding = take_rounding(statement);
  const std::string_view to_whole = statement.take_one_of({"rni", "rzi", "rmi", "rpi"});
  statement.finish(2);

  Register value = builder.source(statement.operand(1), from);
  if (!to_whole.empty()) {
    const Operation round = require(statement, find_float_operation(to_whole, from, flush));
    value = builder.emit_compute(round, builder.temporary(), {value});
  }
  const Register result = builder.result(statement.operand(0));
  builder.emit_compute(require(statement, find_conversion(to, from, flush)), result, {value},
                       rounding);
  const bool clamps_anyway = from.kind == Type::kFloat && to.kind != Type::kFloat;
  if (saturates && !clamps_anyway) emit_saturation(statement, builder, to, result);
}

// lo, ls, hi and hs are other names for the comparisons of unsigned integers.
Operation find_comparison(Statement& statement, Type type) {
  constexpr std::string_view kSynonyms[][2] = {
      {"lo", "setp.lt"}, {"ls", "setp.le"}, {"hi", "setp.gt"}, {"hs", "setp.ge"}};
  for (const auto& [synonym, name] : kSynonyms) {
    if (type.kind == Type::kUnsigned && statement.take(synonym)) {
      return require(statement, find_integer_operation(name, type));
    }
  }
  return find_operation(statement, type);
}

// setp.compare.combine p|q, a, b, c: p = combine(t, c) and q = combine(!t, c), for t = a compare b.
void decode_comparison(Statement& statement, KernelBuilder& builder) {
  const Type type = statement.take_type();
  const std::string_view combine = statement.take_one_of({"and", "or", "xor"});
  const Operation compare = find_comparison(statement, type);
  if (statement.operand_count() != (combine.empty() ? 3 : 4)) statement.reject();
  const Registers sources{builder.source(statement.operand(1), type),
                          builder.source(statement.operand(2), type)};
  const std::vector<std::string_view>& results = statement.operand(0).names;
  if (combine.empty() && results.size() == 1) {
    builder.emit_compute(compare, builder.result(results[0]), sources);
    return;
  }

  builder.freeze_guard();
  const auto logic = [&](std::string_view name, Register a, Register b = kZero) {
    return builder.emit_integer(name, kPredicateType, builder.temporary(), {a, b});
  };
  const Register holds = builder.emit_compute(compare, builder.temporary(), sources);
  const Register other =
      combine.empty() ? kZero : logic("mov", builder.source(statement.operand(3)));
  for (std::size_t i = 0; i < results.size(); ++i) {
    builder.emit_integer(combine.empty() ? "or" : combine, kPredicateType,
                         builder.result(results[i]), {i == 0 ? holds : logic("not", holds), other});
  }
}

// add.cc, addc, sub.cc, subc, mad.cc and madc.
void decode_carry_chain(Statement& statement, KernelBuilder& builder, bool carries_out) {
  const Type type = statement.take_type();
  const std::string_view mnemonic = statement.mnemonic();
  const bool multiplies = mnemonic.starts_with("mad");
  const std::string half(multiplies ? statement.take_one_of({"lo", "hi"}) : "");
  statement.finish(multiplies ? 4 : 3);

  Registers terms{builder.source(statement.operand(1)), builder.source(statement.operand(2))};
  if (multiplies) {
    terms = {builder.emit_integer("mul." + half, type, builder.temporary(), terms),
             builder.source(statement.operand(3))};
  }
  if (mnemonic.ends_with('c')) terms[2] = builder.carry_flag();
  const std::string stem = mnemonic.starts_with("sub") ? "sub" : "add";
  const Register sum = builder.emit_integer(stem + "/result", type, builder.temporary(), terms);
  if (carries_out) builder.emit_integer(stem + "/carry", type, builder.carry_flag(), terms);
  builder.emit_integer("mov", type, builder.result(statement.operand(0)), {sum});
}

// mov d, {a, b} and mov {a, b}, d; the first element has the lowest bits.
void decode_packing(Statement& statement, KernelBuilder& builder) {
  const Type type = statement.take_type();
  statement.finish(2);
  const bool unpacks = statement.operand(0).is_list;
  const std::vector<std::string_view>& elements = statement.operand(unpacks ? 0 : 1).names;
  if (elements.size() != 2 && elements.size() != 4) statement.reject();
  const std::size_t width = type.bits / elements.size();
  const Register length = builder.constant(width);
  Register whole = unpacks ? builder.source(statement.operand(1)) : builder.source(elements[0]);
  for (std::size_t i = unpacks ? 0 : 1; i < elements.size(); ++i) {
    const Register start = builder.constant(i * width);
    if (unpacks) {
      builder.emit_integer("bfe", kU64, builder.result(elements[i]), {whole, start, length});
    } else {
      const bool is_last = i + 1 == elements.size();
      const Register result = is_last ? builder.result(statement.operand(0)) : builder.temporary();
      whole = builder.emit_integer("bfi", type, result,
                                   {builder.source(elements[i]), whole, start, length});
    }
  }
}

}  // namespace

void decode_arithmetic(Statement& statement, KernelBuilder& builder) {
  const std::string_view mnemonic = statement.mnemonic();
  const bool carries_in = mnemonic == "addc" || mnemonic == "subc" || mnemonic == "madc";
  const bool may_carry = carries_in || mnemonic == "add" || mnemonic == "sub" || mnemonic == "mad";
  const bool carries_out = may_carry && statement.take("cc");
  if (carries_in || carries_out) {
    decode_carry_chain(statement, builder, carries_out);
  } else if (mnemonic == "cvt") {
    decode_conversion(statement, builder);
  } else if (mnemonic == "setp") {
    decode_comparison(statement, builder);
  } else if (mnemonic == "mov" && (statement.operand(0).is_list || statement.operand(1).is_list)) {
    decode_packing(statement, builder);
  } else {
    decode_plain(statement, builder);
  }
}

}  // namespace shoal::virtual_device
